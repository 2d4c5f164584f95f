//! The planner, and what can be asked of it.

mod cell;
mod check;
mod edit;
mod ends;
mod plan;
mod straight;
mod trajectory;
mod verify;

use std::sync::{Arc, Weak};

use lra_collision::CollisionModel;
use lra_model::{PointCloud, Robot, Scene};
use lra_roadmap::DiscRoadmap;

use crate::cell::{fixed::FixedKey, kept::Cell, memory::Memory};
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
    cell: Option<Cell>,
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
        Self { setting, memory: None, cell: None, filtered: Vec::new(), fixed: None }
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
}
