use std::path::PathBuf;

use lra_model::RequestError;

use crate::output::fault::Fault;

/// Bad input, or a cancelled call. A query that has no answer is no error: see
/// [`Status`](crate::Status).
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A robot, a scene or a file is malformed.
    #[error(transparent)]
    Model(#[from] lra_model::Error),
    /// The robot or the scene cannot be checked for collisions.
    #[error(transparent)]
    Collision(#[from] lra_collision::Error),
    /// The roadmap or the search cannot run as asked.
    #[error(transparent)]
    Roadmap(#[from] lra_roadmap::Error),
    /// Nothing has this name.
    #[error("there is no {kind} `{name}`{}", choices(.known))]
    #[non_exhaustive]
    Unknown {
        /// What was looked for: `joint`, `link`, `group`, `state` or `object`.
        kind: &'static str,
        /// The name given.
        name: String,
        /// The names that exist.
        known: Vec<String>,
    },
    /// A state has too many or too few values.
    #[error("{what} has {found} values, but needs {}: {}", .joints.len(), .joints.join(", "))]
    #[non_exhaustive]
    ValueCount {
        /// Which state.
        what: String,
        /// How many it has.
        found: usize,
        /// The joints that need a value.
        joints: Vec<String>,
    },
    /// A request, a path or an option makes no sense, for the reason given.
    #[error("{0}")]
    Invalid(String),
    /// A path that must be free is not.
    #[error("the path is not free: {}", .0.message)]
    NotFree(Box<Fault>),
    /// A saved path or roadmap cannot be used.
    #[error("{}: {cause}", .file.display())]
    #[non_exhaustive]
    File {
        /// The file.
        file: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// A call that has no [`Status`](crate::Status) to give ran out of time.
    #[error("the time ran out")]
    Timeout,
    /// The [`CancelToken`](crate::CancelToken) was cancelled.
    #[error("cancelled")]
    Cancelled,
}

fn choices(known: &[String]) -> String {
    const SHOWN: usize = 20;
    match known.len() {
        0 => String::new(),
        1..=SHOWN => format!("; the choices are {}", known.join(", ")),
        _ => format!("; the choices include {}", known[..SHOWN].join(", ")),
    }
}

impl From<lra_timing::Error> for Error {
    fn from(error: lra_timing::Error) -> Self {
        Self::Invalid(error.to_string())
    }
}

impl From<RequestError> for Error {
    fn from(error: RequestError) -> Self {
        match error {
            RequestError::Unknown { kind, name, known } => Self::Unknown { kind, name, known },
            RequestError::ValueCount { what, found, joints } => {
                Self::ValueCount { what, found, joints }
            }
            other => Self::Invalid(other.to_string()),
        }
    }
}

impl Error {
    pub(crate) fn unknown<'a>(
        kind: &'static str,
        name: &str,
        known: impl Iterator<Item = &'a String>,
    ) -> Self {
        Self::Unknown { kind, name: name.to_owned(), known: known.cloned().collect() }
    }

    /// Bad input, with the step of a task that it is in.
    pub(crate) fn in_step(self, step: &str) -> Self {
        match self {
            Self::Cancelled | Self::Timeout => self,
            _ => Self::Invalid(format!("{step}: {self}")),
        }
    }

    pub(crate) fn in_file(file: &std::path::Path, cause: impl ToString) -> Self {
        Self::File { file: file.to_owned(), cause: cause.to_string() }
    }
}
