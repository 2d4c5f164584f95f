//! Steps to be planned together, such as a pick and a place.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{Error, Goal, PoseGoal, Request, Result, StateSpec, Stroke};

/// Steps, each of which begins where the one before it ends.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Task {
    /// The SRDF group that moves, in steps that name none and are not for the gripper.
    pub group: Option<String>,
    /// Where the robot starts.
    pub start: Option<StateSpec>,
    /// Values for joints that the start leaves out, such as the gripper's.
    pub hold: Vec<(String, f64)>,
    /// What to do, in order.
    pub steps: Vec<Step>,
    /// The metres to keep from the scene wherever the way allows, in steps that do not say.
    pub clearance: Option<f64>,
    /// How long planning all of it may take, unless the planner's options set a timeout.
    pub timeout: Option<Duration>,
}

impl Task {
    /// These steps, with the group, the start, the held joints, the clearance and the timeout of a request.
    ///
    /// Its goals are left out. Its lines and constraints are refused, since each step has its own.
    pub fn of(request: &Request, steps: Vec<Step>) -> Result<Self> {
        if let Some(rule) = request.first_rule() {
            return Err(Error::invalid(format!(
                "the query has `{rule}`, which a task does not take: give it in each step that it is for"
            )));
        }
        let Request { group, start, hold, clearance, timeout, .. } = request.clone();
        Ok(Self { group, start, hold, steps, clearance, timeout })
    }

    /// These steps, from `start`.
    pub fn new(start: impl Into<StateSpec>, steps: Vec<Step>) -> Self {
        Self { start: Some(start.into()), steps, ..Self::default() }
    }
}

/// One step of a [`Task`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// What messages call it, besides its number.
    pub name: Option<String>,
    /// What it does.
    pub action: Action,
}

/// What a [`Step`] does. Its request has no start: the steps before it give that.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Action {
    /// Any motion that a request can ask for, a line included.
    Move(Request),
    /// A line by some distance. The request has no goal, and says how to move.
    Shift(Stroke, Request),
    /// Moves the joints that its goal names. Right before an object is attached, and right after one
    /// is detached, the links that hold that object may touch it.
    Gripper(Request),
    /// Has a link carry an object from where it is.
    #[non_exhaustive]
    Attach {
        /// The object's name.
        object: String,
        /// The link. `None` means the tip of the task's joints.
        link: Option<String>,
        /// The other links that may touch it. `None` means the hand: all that moves as one with the
        /// link, and all that is mounted on that.
        touch_links: Option<Vec<String>>,
    },
    /// Lets go of the object with this name, which stays where it is.
    Detach(String),
}

impl From<Action> for Step {
    fn from(action: Action) -> Self {
        Self { name: None, action }
    }
}

impl Step {
    /// A motion to any one of these goals. For more, give [`Action::Move`] a request.
    pub fn to(goals: impl IntoIterator<Item = Goal>) -> Self {
        Action::Move(Request { goals: goals.into_iter().collect(), ..Request::default() }).into()
    }

    /// A straight line to a pose.
    pub fn line(goal: PoseGoal) -> Self {
        let goals = vec![Goal::Pose(goal)];
        Action::Move(Request { goals, linear: true, ..Request::default() }).into()
    }

    /// A straight line by some distance.
    pub fn shift(stroke: Stroke) -> Self {
        Action::Shift(stroke, Request::default()).into()
    }

    /// Sets the gripper, by the names of its joints or of a state in the SRDF.
    pub fn gripper(state: StateSpec) -> Self {
        Action::Gripper(Request { goals: vec![Goal::State(state)], ..Request::default() }).into()
    }

    /// Has a link carry an object. See [`Action::Attach`] for the defaults.
    pub fn attach(
        object: impl Into<String>,
        link: Option<String>,
        touch_links: Option<Vec<String>>,
    ) -> Self {
        Action::Attach { object: object.into(), link, touch_links }.into()
    }

    /// Lets go of an object.
    pub fn detach(object: impl Into<String>) -> Self {
        Action::Detach(object.into()).into()
    }

    /// Gives it a name for messages.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Its request, if it moves, to add constraints or limits to.
    pub fn request_mut(&mut self) -> Option<&mut Request> {
        match &mut self.action {
            Action::Move(request) | Action::Shift(_, request) | Action::Gripper(request) => {
                Some(request)
            }
            Action::Attach { .. } | Action::Detach(_) => None,
        }
    }
}
