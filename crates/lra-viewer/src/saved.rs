//! The files that can be played: a path, a plan, or the steps of a task.

use lra_planner::model::{from_json, read_text};
use lra_planner::{Path, Plan, PlannedStep, TaskPlan};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::Error;

const VERSION: u32 = 1;

#[derive(Debug)]
pub(crate) enum Saved {
    Steps(Vec<PlannedStep>),
    /// A plan that has no path, but may have a state to show.
    Failure(Box<Plan>),
}

/// What tells the kinds of file apart.
#[derive(Deserialize)]
#[serde(expecting = "an object with `joint_names` and `waypoints`, or with `steps`")]
struct Outline {
    version: Option<u32>,
    status: Option<String>,
    #[serde(default)]
    waypoints: Vec<IgnoredAny>,
}

impl Saved {
    pub(crate) fn load(file: &std::path::Path) -> Result<Self, Error> {
        Self::parse(&read_text(file)?).map_err(|error| Error::in_file(file, error))
    }

    pub(crate) fn of_task(task: TaskPlan) -> Self {
        let Some(mut failure) = task.failure else { return Self::Steps(task.steps) };
        failure.message = task.message;
        Self::Failure(Box::new(failure))
    }

    pub(crate) fn parse(text: &str) -> Result<Self, lra_planner::Error> {
        let outline: Outline = from_json(text)?;
        if let Some(version) = outline.version.filter(|&version| version != VERSION) {
            return Err(lra_planner::Error::Invalid(format!(
                "this file has version {version}, and this release reads version {VERSION}"
            )));
        }
        Ok(if let Some(task) = TaskPlan::from_json(text)? {
            Self::of_task(task)
        } else if outline.waypoints.is_empty() && outline.status.is_some_and(|s| s != "solved") {
            Self::Failure(from_json(text)?)
        } else {
            Self::Steps(vec![from_json::<Path>(text)?.into()])
        })
    }
}
