//! Jerk-limited trajectories, proved as a controller runs them.
//!
//! ```
//! use lra_timing::{Error, Limit, Piece, Settings, follow};
//!
//! let limit = Limit::new(1.0, 4.0, 40.0);
//! let settings = Settings::new(vec![limit; 2], std::time::Duration::from_millis(10));
//! let corner = [vec![0.0, 0.0], vec![1.0, 0.0], vec![1.0, 1.0]];
//! // Nothing is in the way. A real closure returns the share of the piece at which it is blocked.
//! let mut blocked_at = |_: Piece| Ok::<_, Error>(None);
//! let samples = follow(&corner, &settings, &mut blocked_at)?;
//! assert!(samples.duration() < 2.5 && samples.first_excess(&[limit; 2]).is_none());
//! # Ok::<(), Error>(())
//! ```
//!
//! This crate knows curves and limits, and no geometry: it asks a closure whether a [`Piece`] is
//! free. A controller joins the points of a trajectory by splines. All that is made here is a cubic
//! spline whose knots are among its points, so the controller's quintics give it back exactly.
//!
//! - [`follow`] keeps to a path, and succeeds for any free one.
//! - [`shape`] bends a path into a quicker curve, and can begin in motion.
//! - [`brake`] brings a moving arm to rest.
//! - [`Samples::first_excess`] and [`Samples::first_blocked`] prove any trajectory.

mod brake;
mod error;
mod follow;
mod limit;
mod polynomial;
mod prove;
mod samples;
mod settings;
mod shape;

pub use crate::brake::brake;
pub use crate::error::Error;
pub use crate::follow::{follow, follow_paced};
pub use crate::limit::Limit;
pub use crate::prove::free::Piece;
pub use crate::prove::limits::{Excess, Quantity};
pub use crate::samples::{Interpolation, Samples};
pub use crate::settings::{Settings, Start};
pub use crate::shape::contacts::Contacts;
pub use crate::shape::shape;
