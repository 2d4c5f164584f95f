//! What to plan: a start and goals.

mod error;
mod group;
mod manner;
mod planned;
mod pose_goal;
mod state;

use std::path::Path;
use std::time::Duration;

use serde::{Deserialize, Serialize};

pub use self::error::RequestError;
pub use self::manner::{Stroke, Upright};
pub use self::planned::PlannedJoints;
pub use self::pose_goal::PoseGoal;
pub use self::state::{StateSpec, StateTolerance};
use crate::constraint::{Constraints, LineTolerance, SpeedLimit};
use crate::yaml::{Data, Document, Node};
use crate::{Result, text};

/// Where a motion may end.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[allow(clippy::large_enum_variant, reason = "a request has few goals")]
pub enum Goal {
    /// In a state of the joints.
    State(StateSpec),
    /// With a link at a pose.
    Pose(PoseGoal),
}

/// A query, as a file or a caller states it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Request {
    /// The SRDF group to plan for.
    pub group: Option<String>,
    /// Where the motion starts.
    pub start: Option<StateSpec>,
    /// Alternatives: the motion ends at any one of them.
    pub goals: Vec<Goal>,
    /// Values for joints that the start leaves out, such as those outside the group.
    pub hold: Vec<(String, f64)>,
    /// The share of each joint's velocity limit that a trajectory may use, above 0 and up to 1.
    pub velocity_scaling: Option<f64>,
    /// The same for acceleration.
    pub acceleration_scaling: Option<f64>,
    /// What loosens those of the goals that are states.
    #[serde(default)]
    pub tolerances: Vec<StateTolerance>,
    /// How long planning may take, unless the planner's options set a timeout.
    #[serde(default)]
    pub timeout: Option<Duration>,
    /// The joints' velocities at the start: by name, or one for each planned joint. `None`, and any
    /// joint that is left out, is at rest.
    #[serde(default)]
    pub start_velocity: Option<StateSpec>,
    /// Their accelerations, likewise.
    #[serde(default)]
    pub start_acceleration: Option<StateSpec>,
    /// The metres to keep from the scene wherever the way allows, unless the planner's options say.
    #[serde(default)]
    pub clearance: Option<f64>,
    /// The time between a trajectory's points, unless its timing says.
    #[serde(default)]
    pub period: Option<Duration>,
    /// The jerk limit of joints that have none, likewise.
    #[serde(default)]
    pub default_jerk: Option<f64>,
    /// What must hold at every point of the motion. One that names no link is for that of the first
    /// pose goal, or else for the tip.
    #[serde(default)]
    pub path_constraints: Constraints,
    /// One more such constraint, in plain terms.
    #[serde(default)]
    pub keep_upright: Option<Upright>,
    /// Whether the goal's link, or else the tip, must go straight to the goal and turn evenly.
    #[serde(default)]
    pub linear: bool,
    /// Poses that such a line passes through first. One with no orientation keeps the one before.
    #[serde(default)]
    pub via: Vec<PoseGoal>,
    /// A line to begin with.
    #[serde(default)]
    pub retreat: Option<Stroke>,
    /// How closely each line is kept, approaches and the retreat included.
    #[serde(default)]
    pub line_tolerance: LineTolerance,
    /// How fast a link may move in a trajectory.
    #[serde(default)]
    pub speed_limit: Option<SpeedLimit>,
    /// What was odd in the file that it came from.
    pub warnings: Vec<String>,
}

impl Request {
    /// A motion from `start` to `goal`.
    pub fn new(start: impl Into<StateSpec>, goal: Goal) -> Self {
        Self { start: Some(start.into()), goals: vec![goal], ..Self::default() }
    }

    /// The name of the first of its fields that says how the motion goes between its ends, if any does.
    pub fn first_rule(&self) -> Option<&'static str> {
        let rules = [
            ("linear", self.linear),
            ("via", !self.via.is_empty()),
            ("retreat", self.retreat.is_some()),
            ("line_tolerance", self.line_tolerance != LineTolerance::default()),
            ("keep_upright", self.keep_upright.is_some()),
            ("path_constraints", !self.path_constraints.is_empty()),
            ("max_speed", self.speed_limit.is_some()),
        ];
        rules.into_iter().find(|own| own.1).map(|own| own.0)
    }

    /// What loosens the goal at this index. Goals that are the same state take its tolerances in turn.
    pub fn tolerance_of(&self, index: usize) -> Option<&StateTolerance> {
        let goal @ Goal::State(state) = self.goals.get(index)? else { return None };
        let earlier = self.goals[..index].iter().filter(|own| *own == goal).count();
        self.tolerances.iter().filter(|own| own.goal == *state).nth(earlier)
    }

    /// The [`timeout`](Self::timeout) that a MoveIt request or a scene of ours states. This needs no
    /// robot, so it can limit the time that loading takes. A file that cannot be read states none.
    pub fn timeout_in(path: impl AsRef<Path>) -> Option<Duration> {
        // A pipe can be read only once.
        let path = Some(path.as_ref()).filter(|path| path.is_file())?;
        let mentions =
            |text: &String| text.contains("allowed_planning_time") || text.contains("timeout");
        let document = Document::parse(text::read_text(path).ok().filter(mentions)?).ok()?;
        let root = document.root();
        timeout(root.get("allowed_planning_time").or_else(|| root.get("query")?.get("timeout"))?)
            .ok()?
    }
}

/// A number that may be infinite, which is read as `f64::MAX` so that JSON can hold it.
pub(crate) fn unbounded(node: Node) -> Result<f64> {
    if matches!(*node.data(), Data::Real(f64::INFINITY)) { Ok(f64::MAX) } else { node.number() }
}

/// A time in seconds. MoveIt takes 0 or less for "not set".
pub(crate) fn timeout(node: Node) -> Result<Option<Duration>> {
    let seconds = unbounded(node)?;
    Ok((seconds > 0.0).then(|| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)))
}
