//! The files that can be played: a path, a plan, or a sequence of steps.

use lra_planner::model::{from_json, read_text};
use lra_planner::{Path, Plan};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::Error;

const VERSION: u32 = 1;

#[derive(Debug)]
pub(crate) enum Saved {
    Steps(Vec<Step>),
    /// A plan that has no path, but may have a state to show.
    Failure(Box<Plan>),
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Step {
    Path(Path),
    Attach {
        object: String,
        link: String,
        #[serde(default)]
        touch_links: Vec<String>,
    },
    Detach {
        object: String,
    },
}

/// What tells the kinds of file apart.
#[derive(Deserialize)]
#[serde(expecting = "an object with `joint_names` and `waypoints`, or with `steps`")]
struct Outline {
    version: Option<u32>,
    steps: Option<IgnoredAny>,
    status: Option<String>,
    #[serde(default)]
    waypoints: Vec<IgnoredAny>,
}

#[derive(Deserialize)]
struct Sequence {
    steps: Vec<Step>,
}

impl Saved {
    pub(crate) fn load(file: &std::path::Path) -> Result<Self, Error> {
        Self::parse(&read_text(file)?).map_err(|error| Error::in_file(file, error))
    }

    pub(crate) fn parse(text: &str) -> Result<Self, lra_planner::Error> {
        let outline: Outline = from_json(text)?;
        if let Some(version) = outline.version.filter(|&version| version != VERSION) {
            return Err(lra_planner::Error::Invalid(format!(
                "this file has version {version}, and this release reads version {VERSION}"
            )));
        }
        Ok(if outline.steps.is_some() {
            Self::Steps(from_json::<Sequence>(text)?.steps)
        } else if outline.waypoints.is_empty() && outline.status.is_some_and(|s| s != "solved") {
            Self::Failure(from_json(text)?)
        } else {
            Self::Steps(vec![Step::Path(from_json(text)?)])
        })
    }
}
