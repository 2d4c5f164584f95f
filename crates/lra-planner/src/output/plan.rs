//! What a query returns.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::fault::Cause;
use super::path::Path;
use super::roadmap::RoadmapUse;
use super::trajectory::Trajectory;

/// How a query ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The path is proved free.
    Solved,
    /// The start is in collision, out of limits, or breaks a path constraint.
    InvalidStart,
    /// So is every goal, or it is out of reach.
    InvalidGoal,
    /// The fixed roadmap holds no free path, a single joint has no way past, or a line is stopped.
    NoPath,
    /// The time ran out. There may be no path at all.
    Timeout,
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Solved => "solved",
            Self::InvalidStart => "invalid_start",
            Self::InvalidGoal => "invalid_goal",
            Self::NoPath => "no_path",
            Self::Timeout => "timeout",
        })
    }
}

/// One call of the search to its evaluator.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EvaluatedEdge {
    /// The values of the planned joints at one end.
    pub from: Vec<f64>,
    /// And at the other.
    pub to: Vec<f64>,
    /// Whether it was proved free.
    pub is_free: bool,
}

/// The answer to a query. As JSON, the fields of its path stand among its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// How the query ended.
    pub status: Status,
    /// Why there is no path, in words.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// What is wrong with an invalid start or goal, or what stops a line.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<Cause>,
    /// It has no waypoints unless the query was solved.
    #[serde(flatten)]
    pub path: Path,
    /// The path's Euclidean length in joint space.
    pub length: f64,
    /// If solved: a proved lower bound, in metres, on the distance between the scene and all that
    /// moves. It is not raised beyond twice the [clearance](crate::Options::clearance) asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub clearance: Option<f64>,
    /// The link or attached object, and the obstacle, that keep the clearance from being more.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub clearance_between: Option<[String; 2]>,
    /// The position in the request's goals of the one that the path reaches.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub goal: Option<usize>,
    /// If a line or a retreat cannot be followed to its end: the share of its length that can.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub share: Option<f64>,
    /// The time taken by all that depends on the scene or the query.
    pub seconds: f64,
    /// The searches' calls to their evaluator.
    pub edges_evaluated: u64,
    /// What the learned roadmap did for the query, if it was asked.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub roadmap_use: Option<RoadmapUse>,
    /// What a user should know, such as a value that was clamped or a pair that was skipped.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The evaluations in order, if [`Options::trace`](crate::Options::trace) asked for them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub trace: Vec<EvaluatedEdge>,
}

impl Plan {
    /// Whether it holds a path that is proved free.
    pub fn is_solved(&self) -> bool {
        self.status == Status::Solved
    }

    /// Takes the path away again, for the reason given.
    pub(crate) fn give_up(&mut self, status: Status, message: String) {
        (self.status, self.message, self.length, self.goal) = (status, Some(message), 0.0, None);
        (self.clearance, self.clearance_between) = (None, None);
        self.path.waypoints.clear();
        self.path.rules.lines.clear();
    }

    /// A plan that has not got anywhere yet.
    pub(crate) fn unfinished(path: Path) -> Self {
        Self {
            status: Status::Timeout,
            message: None,
            cause: None,
            path,
            length: 0.0,
            clearance: None,
            clearance_between: None,
            goal: None,
            share: None,
            seconds: 0.0,
            edges_evaluated: 0,
            roadmap_use: None,
            warnings: Vec::new(),
            trace: Vec::new(),
        }
    }
}

/// A plan, and the motion to run for it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TimedPlan {
    /// Its time and its warnings cover the trajectory too.
    pub plan: Plan,
    /// There is one if the plan is solved. It has the path's ends, and may stray from it between.
    pub trajectory: Option<Trajectory>,
}

/// A plan for a line, and as much of that line as is possible.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PartialPlan {
    /// Unless it is solved, it says what stops the line.
    pub plan: Plan,
    /// The motion up to there, proved like any other. It may end a hair from an obstacle, and has no
    /// waypoints if the start is invalid or the time ran out.
    pub path: Path,
    /// The share of the line's length that it covers, which is 1 only if the plan is solved.
    pub share: f64,
}
