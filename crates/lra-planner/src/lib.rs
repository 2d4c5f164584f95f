//! A motion planner for robot arms whose every path is proved free.
//!
//! ```
//! use lra_planner::{Goal, Object, Options, Planner, Pose, Request, Robot, Scene, Shape, Timing};
//!
//! let urdf = r#"
//!     <robot name="gantry">
//!       <link name="floor"/> <link name="bridge"/>
//!       <link name="head"><collision><geometry><sphere radius="0.05"/></geometry></collision></link>
//!       <joint name="x" type="prismatic"><parent link="floor"/> <child link="bridge"/>
//!         <axis xyz="1 0 0"/> <limit lower="-1" upper="1"/></joint>
//!       <joint name="y" type="prismatic"><parent link="bridge"/> <child link="head"/>
//!         <axis xyz="0 1 0"/> <limit lower="-1" upper="1"/></joint>
//!     </robot>"#;
//! let mut scene = Scene::default();
//! scene.objects.push(Object::new("ball", Shape::Sphere { radius: 0.2 }, Pose::identity()));
//!
//! let mut planner = Planner::new(Robot::from_strings(urdf, None)?, scene)?;
//! let request = Request::new(vec![-0.5, 0.0], Goal::State(vec![0.5, 0.0].into()));
//! let plan = planner.plan(&request, &Options::new())?;
//! assert!(plan.is_solved() && plan.length > 1.1);
//!
//! let trajectory = planner.trajectory(&plan.path, &Timing::new(), &Options::new())?;
//! assert!(trajectory.to_ros_yaml().contains("time_from_start"));
//!
//! // The ball grows, so the old path fails and a new one is needed.
//! planner.add_object(Object::new("ball", Shape::Sphere { radius: 0.3 }, Pose::identity()))?;
//! assert!(planner.check(&plan.path, &Options::new())?.is_some());
//! assert!(planner.plan(&request, &Options::new())?.is_solved());
//! # Ok::<(), lra_planner::Error>(())
//! ```
//!
//! A solved [`Plan`] is free of collision at every point of its motion, against the collision
//! geometry of the URDF. A [`Planner`] keeps what it learns while its scene changes. Nothing here
//! prints: warnings come back as data, and logs go to `tracing`.

mod cell;
mod clock;
mod demo;
mod error;
mod goal;
mod motion;
mod options;
mod output;
mod problem;
mod query;
mod task;
mod timing;
mod workspace;

pub use lra_collision::{CollisionModel, SimdLevel, Srdf};
pub use lra_core::{Algorithm, CancelToken, Lookahead, Selector};
pub use lra_model as model;
pub use lra_model::{
    Action, Goal, Object, PointCloud, Pose, PoseGoal, Request, Robot, Scene, SceneFile, Shape,
    StateSpec, Step, Stroke, Task, Upright, nalgebra,
};

pub use crate::demo::{demo, demo_steps};
pub use crate::error::Error;
pub use crate::options::{Learning, Options};
pub use crate::output::fault::{Cause, Fault};
pub use crate::output::path::Path;
pub use crate::output::plan::{EvaluatedEdge, PartialPlan, Plan, Status, TimedPlan};
pub use crate::output::roadmap::{LearnedRoadmap, LearningReport, RoadmapEdge, RoadmapUse};
pub use crate::output::rules::{Rules, StraightPart};
pub use crate::output::task::{Grip, PlannedStep, Release, TaskPlan};
pub use crate::output::trajectory::{Trajectory, TrajectoryPoint};
pub use crate::query::Planner;
pub use crate::timing::settings::Timing;

/// The README's example must compile.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;
