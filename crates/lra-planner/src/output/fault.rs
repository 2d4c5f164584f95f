//! What is wrong with a state or a motion.

use serde::{Deserialize, Serialize};

/// What is wrong with a state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// Two bodies touch, or are closer than the padding. For a pose goal: it can be reached, but
    /// only in collision.
    #[non_exhaustive]
    Collision {
        /// Their names. The first is a link or an attached object.
        bodies: [String; 2],
        /// The values of the planned joints.
        state: Vec<f64>,
    },
    /// A joint is beyond a limit.
    #[non_exhaustive]
    Limit {
        /// Its name.
        joint: String,
        /// The limit.
        limit: f64,
        /// The values of the planned joints.
        state: Vec<f64>,
    },
    /// A joint of a trajectory moves faster, or changes its motion more sharply, than it may.
    #[non_exhaustive]
    Rate {
        /// Its name.
        joint: String,
        /// `velocity`, `acceleration` or `jerk`.
        quantity: String,
        /// The limit.
        limit: f64,
        /// The values of the planned joints.
        state: Vec<f64>,
    },
    /// A path constraint, a line or a limit on a link's speed is not kept.
    #[non_exhaustive]
    Constraint {
        /// `joint`, `position`, `orientation`, `line` or `speed`.
        constraint: String,
        /// The joint, link or attached object that it is for.
        name: String,
        /// The values of the planned joints.
        state: Vec<f64>,
    },
    /// A motion of a task does not join the one before it, or a trajectory does not end where its path does.
    #[non_exhaustive]
    Gap {
        /// The joint that would have to jump.
        joint: String,
        /// The values of the planned joints.
        state: Vec<f64>,
    },
    /// No state was found that puts the link at the pose, even with the obstacles ignored.
    OutOfReach,
}

impl Cause {
    /// The values of the planned joints in the state at fault, if there is one.
    pub fn state(&self) -> Option<&[f64]> {
        match self {
            Self::Collision { state, .. }
            | Self::Limit { state, .. }
            | Self::Rate { state, .. }
            | Self::Constraint { state, .. }
            | Self::Gap { state, .. } => Some(state),
            Self::OutOfReach => None,
        }
    }
}

/// Where a path first fails. All of the path up to `segment` and `share` is proved free.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fault {
    /// In a task, the position of the step, counted from 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub step: Option<usize>,
    /// The waypoint, counted from 0, after which it fails.
    pub segment: usize,
    /// How far toward the next waypoint, from 0 to 1.
    pub share: f64,
    /// In a trajectory, the time in seconds. There the proof ends at the point `segment`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// The place and the cause, in words.
    pub message: String,
    /// The cause.
    pub cause: Cause,
}

impl Fault {
    /// The one that comes first along a path.
    pub(crate) fn earliest(faults: impl IntoIterator<Item = Self>) -> Option<Self> {
        let place = |own: &Self| own.segment as f64 + own.share;
        faults.into_iter().min_by(|a, b| place(a).total_cmp(&place(b)))
    }
}
