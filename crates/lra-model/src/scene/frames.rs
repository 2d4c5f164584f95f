//! The frames that a goal may name.

use super::Scene;
use crate::moveit::Frames;
use crate::{LinkId, Pose, RequestError, Robot};

impl Scene {
    /// The link that carries the frame of this name, and the frame's pose in it. With no link, the
    /// pose is in the world.
    ///
    /// The name is that of a link, an object, a subframe (`probe/point`) or a fixed frame. One that
    /// leads to two places is an error.
    pub fn frame(&self, robot: &Robot, name: &str) -> Result<(Option<LinkId>, Pose), RequestError> {
        let frame = Frames::new(robot, self).and_then(|frames| frames.resolve(name));
        let frame = frame.map_err(|error| RequestError::Invalid(error.to_string()))?;
        Ok(frame.carrier.map_or((None, frame.world_from_frame), |(link, pose)| (Some(link), pose)))
    }

    /// As [`frame`](Self::frame), for what a goal may move: a link, or what is attached to one.
    pub fn carried_frame(&self, robot: &Robot, name: &str) -> Result<(LinkId, Pose), RequestError> {
        if let Some(link) = robot.link_id(name) {
            return Ok((link, Pose::identity()));
        }
        match self.frame(robot, name) {
            Ok((Some(link), link_from_frame)) => Ok((link, link_from_frame)),
            Ok((None, _)) => Err(RequestError::Invalid(format!(
                "`{name}` is no link, and is not attached to one"
            ))),
            Err(_) => {
                let links = robot.links().iter().map(|link| &link.name);
                let loads = self.attached.iter().map(|held| &held.object.name);
                Err(RequestError::unknown("link", name, links.chain(loads)))
            }
        }
    }
}
