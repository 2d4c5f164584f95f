//! Robots and scenes for motion planning, read without ROS.
//!
//! ```
//! use lra_model::Robot;
//!
//! let urdf = r#"
//!     <robot name="pointer">
//!       <link name="base"/>
//!       <link name="rod"/>
//!       <joint name="slide" type="prismatic">
//!         <parent link="base"/> <child link="rod"/>
//!         <axis xyz="0 0 1"/> <limit lower="0" upper="1"/>
//!       </joint>
//!     </robot>"#;
//! let robot = Robot::from_strings(urdf, None)?;
//! let root_from_link = robot.link_poses(&[0.25])?;
//! assert_eq!(root_from_link[1].translation.z, 0.25);
//! # Ok::<(), lra_model::Error>(())
//! ```
//!
//! Lengths are in metres and angles in radians. Whatever a file holds that would change a plan is
//! either honoured or refused by name. The crate prints nothing: warnings are returned as data.

pub mod constraint;
mod fields;
mod json;
pub mod limits;
mod moveit;
mod pose;
mod request;
mod robot;
mod scene;
mod shape;
mod task;
mod trajectory;
mod yaml;

use lra_geometry::mesh;
pub use lra_geometry::{Mesh, Octomap, PointCloud};
pub use lra_input::text::{read_text, write_atomically};
pub use lra_input::{Error, ErrorKind, Result};
use lra_input::{error, resolver, text, words, xml};
use lra_xacro as xacro;
pub use nalgebra;
pub use urdf_rs;

pub use crate::json::from_json;
pub use crate::moveit::MessageKind;
pub use crate::pose::Pose;
pub use crate::request::{
    Goal, PlannedJoints, PoseGoal, Request, RequestError, StateSpec, StateTolerance, Stroke,
    Upright,
};
pub use crate::robot::{
    Drive, Group, Joint, JointId, JointKind, Link, LinkId, NamedState, Robot, RobotBuilder,
    RobotLoader, Variable, VirtualJoint, VirtualJointKind,
};
pub use crate::scene::file::SceneFile;
pub use crate::scene::{AttachedObject, Object, Scene};
pub use crate::shape::{Color, Geometry, Shape};
pub use crate::task::{Action, Step, Task};
pub use crate::trajectory::TrajectoryFile;
