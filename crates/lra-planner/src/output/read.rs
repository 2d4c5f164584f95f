//! Reads back the files that we write.

use super::path::Path;
use super::trajectory::Trajectory;
use crate::error::Error;

impl Path {
    /// Reads a path, a [`Plan`](crate::Plan) or a [`Trajectory`] that was written as JSON.
    pub fn load(file: impl AsRef<std::path::Path>) -> Result<Self, Error> {
        let (file, text) = (file.as_ref(), lra_model::read_text(&file)?);
        let timed = |error| serde_json::from_str::<Trajectory>(&text).map_err(|_| error);
        let path =
            serde_json::from_str(&text).or_else(|error| timed(error).map(|own| own.to_path()));
        let path: Self = path.map_err(|error| Error::in_file(file, error))?;
        path.validate().map_err(|error| Error::in_file(file, error))?;
        Ok(path)
    }
}
