//! Why a request does not fit a robot.

use crate::{Error, words};

/// A request that does not fit its robot, or that can be read in two ways.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RequestError {
    /// Nothing has this name.
    #[error("{}", words::unknown(.kind, .name, .known.iter().map(String::as_str)))]
    Unknown {
        /// What was looked for, such as `group`.
        kind: &'static str,
        /// The name given.
        name: String,
        /// The names that exist.
        known: Vec<String>,
    },
    /// A state has too many or too few values.
    #[error("{what} has {found} values, but needs {}: {}", .joints.len(), .joints.join(", "))]
    ValueCount {
        /// Which state.
        what: String,
        /// How many it has.
        found: usize,
        /// The joints that need a value.
        joints: Vec<String>,
    },
    /// Any other fault, in words.
    #[error("{0}")]
    Invalid(String),
}

impl RequestError {
    pub(crate) fn unknown<'a>(
        kind: &'static str,
        name: &str,
        known: impl Iterator<Item = &'a String>,
    ) -> Self {
        Self::Unknown { kind, name: name.to_owned(), known: known.cloned().collect() }
    }

    /// The same fault, as an error of a file.
    pub(crate) fn into_error(self) -> Error {
        Error::invalid(self.to_string())
    }
}
