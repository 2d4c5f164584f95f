//! Objects that are grasped where they stand, with the robot at the start of a request.

use super::File;
use crate::{Error, Pose, Request, RequestError, Result, Robot, Scene};

impl File<'_> {
    pub(in crate::scene) fn has_grasps(self) -> bool {
        self.root
            .items("attached")
            .is_ok_and(|all| all.iter().any(|own| own.get("object").is_some()))
    }

    /// Poses in their links the grasped objects, which [`scene`](Self::scene) leaves in the world.
    pub(in crate::scene) fn grasp(
        self,
        scene: &mut Scene,
        robot: &Robot,
        request: &Request,
    ) -> Result<()> {
        let mut root_from_links: Option<Vec<Pose>> = None;
        for (at, item) in self.root.items("attached")?.into_iter().enumerate() {
            let Some(name) = item.get("object") else { continue };
            let poses = match &mut root_from_links {
                Some(poses) => poses,
                empty => empty.insert(name.check(links_at_start(scene, robot, request))?),
            };
            let Some(held) = scene.attached.get_mut(at) else { break };
            let world_from_link =
                scene.world_from_base * poses[robot.require_link(&held.link)?.index()];
            held.object.pose = world_from_link.inv_mul(&held.object.pose);
        }
        Ok(())
    }
}

fn links_at_start(scene: &Scene, robot: &Robot, request: &Request) -> Result<Vec<Pose>> {
    if request.start.is_none() {
        return Err(Error::invalid("grasping an object where it stands needs `query.start`"));
    }
    let mut state = robot.default_state();
    for (variable, value) in request.known_start(robot, scene).map_err(RequestError::into_error)? {
        state[variable] = value;
    }
    robot.link_poses(&state)
}
