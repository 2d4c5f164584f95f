//! The planner, and what can be asked of it.

mod check;
mod edit;
mod plan;
mod straight;
mod trajectory;
mod verify;

use std::path::Path;
use std::sync::{Arc, Weak};

use lra_collision::CollisionModel;
use lra_model::{PointCloud, Robot, Scene};
use lra_roadmap::DiscRoadmap;

use crate::cell::{self, fixed::FixedKey, memory::Memory};
use crate::error::Error;
use crate::workspace::Setting;

/// Plans for one robot, in a scene that may change.
///
/// It keeps its roadmap and its verdicts from query to query, and forgets those that a change of
/// the scene could affect. For another thread, make another planner [`with_model`](Self::with_model).
#[derive(Debug)]
pub struct Planner {
    setting: Setting,
    memory: Option<Memory>,
    /// The point clouds that have been through the self filter.
    filtered: Vec<Weak<PointCloud>>,
    fixed: Option<(FixedKey, DiscRoadmap)>,
}

impl Planner {
    /// Prepares the robot, which takes tens of milliseconds.
    pub fn new(robot: impl Into<Arc<Robot>>, scene: impl Into<Arc<Scene>>) -> Result<Self, Error> {
        Ok(Self::with_model(Arc::new(CollisionModel::new(robot)?), scene))
    }

    /// A planner for a robot that is already prepared. This costs next to nothing.
    pub fn with_model(model: Arc<CollisionModel>, scene: impl Into<Arc<Scene>>) -> Self {
        let setting = Setting { model, scene: scene.into() };
        Self { setting, memory: None, filtered: Vec::new(), fixed: None }
    }

    /// The prepared robot, to share with other planners.
    pub fn model(&self) -> &Arc<CollisionModel> {
        &self.setting.model
    }

    /// The robot.
    pub fn robot(&self) -> &Robot {
        self.setting.model.robot()
    }

    /// The scene.
    pub fn scene(&self) -> &Scene {
        &self.setting.scene
    }

    /// The scene, to change or replace. The next query works out what changed, by objects' names.
    pub fn scene_mut(&mut self) -> &mut Scene {
        Arc::make_mut(&mut self.setting.scene)
    }

    /// Writes the roadmap, with fingerprints of the robot and the scene that its verdicts are about.
    pub fn save_roadmap(&self, file: impl AsRef<Path>) -> Result<(), Error> {
        cell::file::save(self.memory.as_ref(), self.robot(), file.as_ref())
    }

    /// Replaces the roadmap by a saved one, which must be for this robot's joints. The verdicts
    /// about objects that have changed since are forgotten. On an error the planner is unchanged.
    pub fn load_roadmap(&mut self, file: impl AsRef<Path>) -> Result<(), Error> {
        self.memory = cell::file::load(&self.setting, file.as_ref())?;
        Ok(())
    }
}
