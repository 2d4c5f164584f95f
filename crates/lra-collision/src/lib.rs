//! Proofs that a robot's motion is free of collision, and keeps its constraints.
//!
//! ```
//! use std::sync::Arc;
//! use lra_collision::{Checker, CollisionModel, Verdict};
//! use lra_model::{Object, Pose, Robot, Scene, Shape};
//!
//! let urdf = r#"
//!     <robot name="rod">
//!       <link name="base"/>
//!       <link name="rod"><collision>
//!         <origin xyz="0.5 0 0"/> <geometry><box size="1 0.001 0.001"/></geometry>
//!       </collision></link>
//!       <joint name="turn" type="continuous">
//!         <parent link="base"/> <child link="rod"/> <axis xyz="0 0 1"/>
//!       </joint>
//!     </robot>"#;
//! let model = Arc::new(CollisionModel::new(Robot::from_strings(urdf, None)?)?);
//!
//! let mut scene = Scene::default();
//! let plate = Shape::Box { size: [0.2, 0.001, 0.2].into() };
//! scene.objects.push(Object::new("plate", plate, Pose::translation(0.9, 0.0, 0.0)));
//!
//! // Variable 0 moves; any others would keep their values in the state given.
//! let mut checker = Checker::new(&model, &scene, &[0], &[1.0])?;
//! assert_eq!(checker.motion(&[1.0], &[0.01]), Verdict::Free);
//! assert!(matches!(checker.motion(&[1.0], &[-0.7]), Verdict::Blocked(_)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`CollisionModel`] holds all that depends on the robot alone, and is shared between threads.
//! A [`Checker`] adds a scene. [`Verdict::Free`] holds at every point of a motion, against the
//! robot's own collision geometry; `docs/guarantee.md` in the repository gives the proof.

mod chart;
mod checker;
mod constraint;
mod error;
mod exact;
mod filter;
mod lanes;
mod level;
mod math;
mod model;
mod motion;
mod mounts;
mod obstacle;
mod overlap;
mod pair;
mod part;
mod resting;
mod rows;
mod self_filter;
mod skeleton;
mod solid;
mod spheres;
mod srdf;
mod threads;
mod tight;
mod verdict;
mod wish;
mod world;

pub use crate::checker::{Checker, Clearance, Effort};
pub use crate::constraint::{Breach, ConstraintChecker, ConstraintId, Side};
pub use crate::error::Error;
pub use crate::level::SimdLevel;
pub use crate::model::CollisionModel;
pub use crate::srdf::Srdf;
pub use crate::verdict::{Body, Contact, SkipReason, Skipped, TOLERANCE, Verdict};

/// Whether this crate was compiled with optimisation and without debug assertions. Its SIMD code
/// needs both, and only the profile of the final program can give them.
pub const IS_OPTIMISED: bool = cfg!(not(any(unoptimised, debug_assertions)));
