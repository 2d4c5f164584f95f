//! Messages that change a scene. They go through the same readers as files do.

use std::collections::BTreeMap;

use serde::Serialize;

use super::frames::Frames;
use super::objects::World;
use super::scene::objects_of;
use super::state::State;
use crate::yaml::{Document, Node};
use crate::{Error, Pose, Result, Robot, Scene};

/// The type of a message that [`Scene::apply`] takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MessageKind {
    /// `moveit_msgs/PlanningScene`, whole or as a diff.
    PlanningScene,
    /// `moveit_msgs/PlanningSceneWorld`, which replaces all obstacles.
    PlanningSceneWorld,
    /// `moveit_msgs/CollisionObject`.
    CollisionObject,
    /// `moveit_msgs/AttachedCollisionObject`.
    AttachedCollisionObject,
    /// `moveit_msgs/RobotState`. Unless it is a diff, it replaces all attached objects.
    RobotState,
    /// `sensor_msgs/JointState`.
    JointState,
}

impl Scene {
    /// Changes the scene as MoveIt would on receiving a message, and returns what was odd in it.
    /// After an error the scene is as it was.
    ///
    /// The message is any value that serializes with the field names of its ROS definition. Fields
    /// may be left out. `docs/fields.md` says what becomes of each.
    ///
    /// ```
    /// use lra_model::{MessageKind, Robot, Scene};
    ///
    /// let robot = Robot::from_strings("<robot name='post'><link name='base'/></robot>", None)?;
    /// let ball = serde_json::json!({
    ///     "header": {"frame_id": "base"},
    ///     "id": "ball",
    ///     "pose": {"position": {"x": 0.5}},
    ///     "primitives": [{"type": 2, "dimensions": [0.1]}],
    /// });
    /// let mut scene = Scene::default();
    /// scene.apply(&robot, MessageKind::CollisionObject, &ball)?;
    /// assert_eq!(scene.objects[0].pose.translation.x, 0.5);
    /// # Ok::<(), lra_model::Error>(())
    /// ```
    pub fn apply(
        &mut self,
        robot: &Robot,
        kind: MessageKind,
        message: &impl Serialize,
    ) -> Result<Vec<String>> {
        let document = Document::of_message(message)?;
        let warnings;
        (*self, warnings) =
            changed(self, robot, kind, document.root()).map_err(Error::without_line)?;
        Ok(warnings)
    }

    /// The values of the robot's variables that states have given, by name.
    pub fn joint_positions(&self) -> &BTreeMap<String, f64> {
        &self.context.joints
    }

    /// The velocities that came with those values, per second.
    pub fn joint_velocities(&self) -> &BTreeMap<String, f64> {
        &self.context.velocities
    }

    /// `world_from_frame` for each of the `fixed_frame_transforms`.
    pub fn fixed_frames(&self) -> &BTreeMap<String, Pose> {
        &self.context.fixed
    }
}

fn changed(
    scene: &Scene,
    robot: &Robot,
    kind: MessageKind,
    message: Node,
) -> Result<(Scene, Vec<String>)> {
    let mut world = World::new(Frames::new(robot, scene)?, None);
    match kind {
        MessageKind::PlanningScene => world.planning_scene(message)?,
        MessageKind::PlanningSceneWorld => {
            world.frames.place_of.clear();
            objects_of(message)?.into_iter().try_for_each(|object| world.apply(object))?;
            world.octomap(message)?;
        }
        MessageKind::CollisionObject => world.apply(message)?,
        MessageKind::AttachedCollisionObject => world.attach(message)?,
        MessageKind::RobotState => {
            let attached = world.joints(&State::of_robot(message, robot)?)?;
            attached.into_iter().try_for_each(|held| world.attach(held))?;
        }
        MessageKind::JointState => drop(world.joints(&State::of_joints(message, robot)?)?),
    }
    world.finish()
}
