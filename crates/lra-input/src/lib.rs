//! What the readers of LRA's files share: errors that know their place, bounds on input, decoding,
//! XML as ROS reads it, and finding the files that other files name.
//!
//! This crate serves `lra-model`, `lra-xacro` and `lra-geometry`. Use it through them: only what
//! they export again is kept from one release to the next.

pub mod error;
pub mod limits;
pub mod resolver;
pub mod text;
pub mod words;
pub mod xml;
pub mod yaml;

pub use crate::error::{Error, ErrorKind, Result};
