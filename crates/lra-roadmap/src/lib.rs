//! Joint spaces, and roadmaps in them for lazy search.
//!
//! ```
//! use lra_roadmap::{Axis, Check, JointSpace, Oracle, Rigour, Roadmap, Settings};
//!
//! /// A wall along x = 0 that ends at y = 0.5.
//! struct Wall;
//!
//! impl Oracle for Wall {
//!     fn check(&mut self, from: &[f64], to: &[f64], _: Rigour) -> Check {
//!         let at = from[0] / (from[0] - to[0]);
//!         let meets = (0.0..=1.0).contains(&at) && from[1] + at * (to[1] - from[1]) <= 0.5;
//!         if meets { Check::Blocked { at, culprit: None } } else { Check::Free }
//!     }
//! }
//!
//! let mut roadmap = Roadmap::new(JointSpace::new(vec![Axis::Bounded(-1.0, 1.0); 2])?);
//! let route = roadmap.plan(&[-0.5, 0.0], &[vec![0.5, 0.0]], &mut Wall, &Settings::new())?;
//! assert!(route.length > 2_f64.sqrt() && route.length < 1.6);
//! # Ok::<(), lra_roadmap::Error>(())
//! ```
//!
//! This crate proposes vertices, and `lra-core` picks the paths among them. It knows no geometry:
//! an [`Oracle`] says which motions are free. A [`Roadmap`] grows where a query needs it and keeps
//! its verdicts. A [`DiscRoadmap`] is the fixed roadmap of the LRA\* paper.

mod error;
mod first;
mod grow;
mod keep;
mod oracle;
mod plan;
mod query;
mod roadmap;
mod settings;
mod shorten;
mod space;

pub use crate::error::Error;
pub use crate::grow::disc::{DiscRoadmap, JoinedRoadmap};
pub use crate::oracle::{Check, Oracle, Rigour};
pub use crate::plan::Route;
pub use crate::roadmap::{Knowledge, Link, Roadmap};
pub use crate::settings::Settings;
pub use crate::space::{Axis, JointSpace};
