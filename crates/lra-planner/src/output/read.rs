//! Reads back the files that we write.

use lra_model::from_json;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::path::Path;
use super::trajectory::Trajectory;
use crate::error::Error;

/// What tells a trajectory from a path.
#[derive(Deserialize)]
struct Outline {
    waypoints: Option<IgnoredAny>,
    points: Option<IgnoredAny>,
}

impl Path {
    /// Reads a path, a [`Plan`](crate::Plan) or a [`Trajectory`] that was written as JSON.
    pub fn load(file: impl AsRef<std::path::Path>) -> Result<Self, Error> {
        let (file, text) = (file.as_ref(), lra_model::read_text(&file)?);
        Self::from_json(&text).map_err(|error| Error::in_file(file, error))
    }

    /// As [`Self::load`], from text.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let path: Self = match from_json(text) {
            Ok(Outline { waypoints: None, points: Some(_) }) => {
                from_json::<Trajectory>(text)?.to_path()
            }
            _ => from_json(text)?,
        };
        path.validate().map(|()| path)
    }
}
