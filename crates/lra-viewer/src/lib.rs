//! Shows a robot, its scene and its motion: in a window, as a PNG or as a GIF.
//!
//! ```no_run
//! use lra_planner::Options;
//! use lra_viewer::Viewer;
//!
//! let (mut planner, request) = lra_planner::demo()?;
//! let options = Options::new().trace(true);
//! let plan = planner.plan(&request, &options)?;
//! let mut viewer = Viewer::new(&planner, request, options)?.plan(&plan)?;
//! viewer.screenshot("reach.png")?;
//! viewer.open()?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `docs/viewer.md` in the repository describes the controls.

mod contacts;
mod curves;
mod draw;
mod encode;
mod error;
mod framing;
mod hand;
mod job;
mod layer;
mod motion;
mod outcome;
mod panel;
mod plots;
mod query;
mod roadmap;
mod saved;
mod session;
mod theme;
mod viewer;
mod watch;
mod window;

pub use crate::error::Error;
pub use crate::layer::Layer;
pub use crate::viewer::Viewer;
