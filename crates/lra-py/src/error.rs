//! Turns the libraries' errors into the exceptions of `lra._exceptions`.

use std::path::Path;

use lra_planner::model::ErrorKind;
use pyo3::{PyErr, import_exception};

import_exception!(lra._exceptions, InputError);
import_exception!(lra._exceptions, FileError);
import_exception!(lra._exceptions, Timeout);

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// An exception to raise. It lets `?` convert errors whose types are not ours.
pub(crate) struct Error(PyErr);

pub(crate) fn invalid(cause: impl ToString) -> Error {
    Error(InputError::new_err(cause.to_string()))
}

fn text(file: &Path) -> String {
    file.display().to_string()
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        error.0
    }
}

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<lra_planner::model::Error> for Error {
    fn from(error: lra_planner::model::Error) -> Self {
        let arguments = (error.cause().to_owned(), error.file().map(text), error.line());
        Self(match error.kind() {
            ErrorKind::Io | ErrorKind::NotFound => FileError::new_err(arguments),
            _ => InputError::new_err(arguments),
        })
    }
}

impl From<lra_planner::Error> for Error {
    fn from(error: lra_planner::Error) -> Self {
        match error {
            lra_planner::Error::Model(error) => error.into(),
            lra_planner::Error::File { file, cause, .. } => {
                Self(InputError::new_err((cause, text(&file))))
            }
            lra_planner::Error::Timeout => Self(Timeout::new_err(error.to_string())),
            _ => invalid(error),
        }
    }
}
