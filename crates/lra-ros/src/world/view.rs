//! The world at one instant, to answer one request in.

use std::sync::Arc;

use lra_planner::model::{MessageKind, VirtualJointKind};
use lra_planner::{CollisionModel, Planner, Pose, Robot, Scene};

use crate::failure::{Code, Failure};
use crate::msg;

#[derive(Clone)]
pub(crate) struct View {
    pub model: Arc<CollisionModel>,
    pub scene: Scene,
    /// Counts the changes to the scene, the robot's own motion aside.
    pub version: u64,
}

impl View {
    pub(crate) fn robot(&self) -> &Robot {
        self.model.robot()
    }

    /// One that remembers nothing, so that a request always gets the same answer.
    pub(crate) fn planner(&self) -> Planner {
        Planner::with_model(Arc::clone(&self.model), self.scene.clone())
    }

    /// Changes the scene as a file with this content would.
    pub(crate) fn apply(
        &mut self,
        kind: MessageKind,
        message: &impl serde::Serialize,
    ) -> Result<(), String> {
        let warnings = self.scene.apply(self.model.robot(), kind, message);
        warnings.map_err(|error| error.to_string())?.iter().for_each(|own| log::warn!("{own}"));
        Ok(())
    }

    /// The frame that the robot's base moves in, if it moves.
    pub(crate) fn outer_frame(&self) -> Option<&str> {
        let joint =
            self.robot().virtual_joint().filter(|own| own.kind != VirtualJointKind::Fixed)?;
        Some(&joint.parent_frame)
    }

    pub(crate) fn root(&self) -> &str {
        &self.robot().links()[0].name
    }

    /// A name for the frame that the scene's poses are in.
    pub(crate) fn planning_frame(&self) -> &str {
        let is_at_origin = self.scene.world_from_base == Pose::identity();
        self.outer_frame().unwrap_or(if is_at_origin { self.root() } else { "world" })
    }

    /// The value of each of the robot's variables.
    pub(crate) fn state(&self) -> Vec<f64> {
        let values = self.robot().variables().iter().zip(self.robot().default_state());
        let known = self.scene.joint_positions();
        values
            .map(|(variable, default)| known.get(&variable.name).copied().unwrap_or(default))
            .collect()
    }

    /// `world_from_frame` for a link, an object, a subframe or a fixed frame.
    pub(crate) fn pose_of(&self, frame: &str) -> Result<Pose, Failure> {
        let code = Code::FrameTransformFailure;
        let (link, pose) =
            self.scene.frame(self.robot(), frame).map_err(|error| code.because(error))?;
        let Some(link) = link else { return Ok(pose) };
        let links = self.robot().link_poses(&self.state()).map_err(|error| code.because(error))?;
        Ok(self.scene.world_from_base * links[link.index()] * pose)
    }

    /// A pose that is given in a frame, in the world.
    pub(crate) fn placed(&self, frame: &str, pose: msg::Pose) -> Result<Pose, Failure> {
        Ok(self.pose_of(frame)?
            * pose.read().map_err(|cause| Code::InvalidGoalConstraints.because(cause))?)
    }
}
