//! Mesh, point cloud and octomap files, as triangles, points and cubes in metres.
//!
//! ```
//! use lra_geometry::PointCloud;
//!
//! let cloud = PointCloud::new(vec![[0.5, 0.0, 0.2].into(), [f64::NAN; 3].into()], 0.01)?;
//! assert_eq!(cloud.points().len(), 1);
//! # Ok::<(), lra_geometry::Error>(())
//! ```
//!
//! Whatever a file holds that bears on its shape is honoured or refused by name, and no file can
//! make a reader panic or run without end.

mod cloud;
pub mod mesh;
mod octomap;
mod table;

pub use lra_input::{Error, ErrorKind, Result};

pub use crate::cloud::PointCloud;
pub use crate::mesh::Mesh;
pub use crate::octomap::Octomap;

/// Red, green, blue and opacity, each from 0 to 1.
pub type Color = [f32; 4];
