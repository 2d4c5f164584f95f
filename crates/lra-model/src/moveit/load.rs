//! The way from a file or a message to a [`Request`].

use std::path::Path;

use serde::Serialize;

use super::read_request;
use crate::yaml::Document;
use crate::{Error, Request, Result, Robot, Scene, text};

impl Request {
    /// Reads a MoveIt motion plan request in YAML.
    ///
    /// The scene supplies the frames that it refers to, and the joints that its start leaves out.
    /// Both `start` and `hold` name every variable that has a value, planned or not.
    pub fn load(path: impl AsRef<Path>, robot: &Robot, scene: &Scene) -> Result<Self> {
        let path = path.as_ref();
        let read = |text| read_request(Document::parse(text)?.root(), path, robot, scene);
        read(text::read_text(path)?).map_err(|error| error.in_file(path))
    }

    /// As [`load`](Self::load), for a `MotionPlanRequest` in memory: any value that serializes with
    /// the field names of its ROS definition.
    pub fn from_message(message: &impl Serialize, robot: &Robot, scene: &Scene) -> Result<Self> {
        let document = Document::of_message(message)?;
        read_request(document.root(), Path::new(""), robot, scene).map_err(Error::without_line)
    }
}
