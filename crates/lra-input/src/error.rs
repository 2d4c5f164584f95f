//! The one error that every reader returns.

use std::fmt;
use std::path::{Path, PathBuf};

/// The result of reading or building a model.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The sort of fault behind an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// A mesh, include or package that a file names is nowhere to be found.
    NotFound,
    /// The input is malformed or contradicts itself.
    Invalid,
    /// The input asks for something that would change the answer and that we cannot honour.
    Unsupported,
    /// The input exceeds one of the [`limits`](crate::limits).
    TooLarge,
}

/// Bad input. Displays as `file:line: cause`, with as much of the place as is known.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    kind: ErrorKind,
    file: Option<PathBuf>,
    line: Option<usize>,
    cause: String,
}

impl Error {
    /// The sort of fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file at fault, unless the input came from memory.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What is wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    #[doc(hidden)]
    pub fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self { kind, file: None, line: None, cause: cause.into() }
    }

    #[doc(hidden)]
    pub fn invalid(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, cause)
    }

    #[doc(hidden)]
    pub fn unsupported(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, cause)
    }

    #[doc(hidden)]
    pub fn too_large(what: &str, limit: usize) -> Self {
        Self::new(ErrorKind::TooLarge, format!("exceeds the limit of {limit} {what}"))
    }

    /// Names the file, unless one is named already.
    #[doc(hidden)]
    pub fn in_file<'a>(mut self, file: impl Into<Option<&'a Path>>) -> Self {
        self.file = self.file.or_else(|| file.into().map(Path::to_owned));
        self
    }

    /// Places the error on a line. One that lies in another file keeps that place in its cause.
    #[doc(hidden)]
    pub fn at_line(mut self, line: usize) -> Self {
        if self.file.is_some() {
            self = Self::new(self.kind, self.to_string());
        }
        self.line.get_or_insert(line);
        self
    }

    /// Forgets the line, which is of no use when it counts through generated text.
    #[doc(hidden)]
    pub fn without_line(self) -> Self {
        Self { line: None, ..self }
    }

    /// Adds a line of advice to the cause.
    #[doc(hidden)]
    pub fn advising(mut self, advice: impl fmt::Display) -> Self {
        self.cause = format!("{}\n{advice}", self.cause);
        self
    }

    /// Says what was being read, as in "link `hand`".
    #[doc(hidden)]
    pub fn within(mut self, what: impl fmt::Display) -> Self {
        self.cause = format!("{what}: {}", self.cause);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}:{line}: ", file.display())?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.cause)
    }
}

/// Returns an [`ErrorKind::Invalid`] error with a formatted cause unless the condition holds.
#[macro_export]
macro_rules! ensure {
    ($condition:expr, $($cause:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error::invalid(format!($($cause)+)));
        }
    };
}
pub use ensure;
