//! What planning a task returns, and the JSON file that holds it.

use lra_model::{Action, Step, Task};
use serde::{Deserialize, Serialize};

use super::path::Path;
use super::plan::{Plan, Status};
use super::trajectory::Trajectory;
use super::version::Version;
use crate::error::Error;

/// The answer to a [`Task`](crate::Task).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TaskPlan {
    #[serde(default)]
    version: Version,
    /// `Solved`, or else how the step that failed ended.
    #[serde(default = "solved")]
    pub status: Status,
    /// Which step failed, and why, in words.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// The position of that step in the task, counted from 0. Messages count from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failed_step: Option<usize>,
    /// What came of that step, with the state at fault.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failure: Option<Plan>,
    /// One for each step of the task; none unless it was solved.
    pub steps: Vec<PlannedStep>,
    /// The time that planning took.
    #[serde(default)]
    pub seconds: f64,
    /// What a user should know, each with its step.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

fn solved() -> Status {
    Status::Solved
}

/// One step of a [`TaskPlan`]. It has exactly one of `path`, `attach` and `detach`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PlannedStep {
    /// The step's name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The motion.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub path: Option<Path>,
    /// That motion in time, from rest to rest. It has the path's ends and keeps its rules.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trajectory: Option<Trajectory>,
    /// The position among the step's goals of the one that the motion reaches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub goal: Option<usize>,
    /// An obstacle that the gripper closes on or lets go of in this motion, and so may touch.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub may_touch: Option<Grip>,
    /// An object that is carried from here on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attach: Option<Grip>,
    /// One that stays where it is from here on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub detach: Option<Release>,
}

/// An object, and the links that hold it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Grip {
    /// The object's name.
    pub object: String,
    /// The link that carries it.
    pub link: String,
    /// The other links that may touch it.
    #[serde(default)]
    pub touch_links: Vec<String>,
}

/// An object that is let go.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Release {
    /// The object's name.
    pub object: String,
}

impl TaskPlan {
    /// A task that consists of these steps, to [check](crate::Planner::check_task).
    pub fn new(steps: Vec<PlannedStep>) -> Self {
        let (version, message, failed_step, failure, seconds, warnings) = Default::default();
        Self {
            version,
            status: Status::Solved,
            message,
            failed_step,
            failure,
            steps,
            seconds,
            warnings,
        }
    }

    /// Whether every step is planned, and proved.
    pub fn is_solved(&self) -> bool {
        self.status == Status::Solved
    }

    /// Whether it moves, attaches and detaches in the steps in which a task does.
    pub fn is_for(&self, task: &Task) -> bool {
        let is_alike = |(own, asked): (&PlannedStep, &Step)| match asked.action {
            Action::Attach { .. } => own.attach.is_some(),
            Action::Detach(_) => own.detach.is_some(),
            _ => own.path.is_some(),
        };
        self.steps.len() == task.steps.len() && self.steps.iter().zip(&task.steps).all(is_alike)
    }

    /// The seconds that its trajectories take, one after another.
    pub fn duration(&self) -> f64 {
        let timed = self.steps.iter().filter_map(|step| step.trajectory.as_ref());
        timed.fold(0.0, |sum, trajectory| sum + trajectory.duration())
    }

    /// Reads one that was written as JSON. `None` if the file has no `steps`, and so may hold a
    /// [`Path`].
    pub fn load(file: impl AsRef<std::path::Path>) -> Result<Option<Self>, Error> {
        let (file, text) = (file.as_ref(), lra_model::read_text(&file)?);
        Self::from_json(&text).map_err(|error| Error::in_file(file, error))
    }

    /// As [`Self::load`], from text.
    pub fn from_json(text: &str) -> Result<Option<Self>, Error> {
        #[derive(Deserialize)]
        struct Outline {
            steps: Option<serde::de::IgnoredAny>,
        }
        if !serde_json::from_str::<Outline>(text).is_ok_and(|own| own.steps.is_some()) {
            return Ok(None);
        }
        let task: Self = lra_model::from_json(text)?;
        task.validate().map(|()| Some(task))
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        for (index, step) in self.steps.iter().enumerate() {
            let kinds = [step.path.is_some(), step.attach.is_some(), step.detach.is_some()];
            let needs_path = step.trajectory.is_some() || step.may_touch.is_some();
            if kinds.into_iter().filter(|&own| own).count() != 1 || needs_path && !kinds[0] {
                let step = step_label(index, step.name.as_deref());
                return Err(Error::Invalid(format!(
                    "{step}: expected one of `path`, `attach` and `detach`, and a trajectory only \
                     beside a path"
                )));
            }
        }
        Ok(())
    }
}

impl From<Path> for PlannedStep {
    fn from(path: Path) -> Self {
        Self { path: Some(path), ..Self::default() }
    }
}

/// As in "step 2 (`lift`)".
pub(crate) fn step_label(index: usize, name: Option<&str>) -> String {
    let name = name.map(|name| format!(" (`{name}`)")).unwrap_or_default();
    format!("step {}{name}", index + 1)
}
