//! What a motion keeps to, besides being free.

use lra_model::constraint::{Constraints, Line, SpeedLimit};
use serde::{Deserialize, Serialize};

use crate::error::Error;

/// What a [`Path`](crate::Path) or a [`Trajectory`](crate::Trajectory) keeps to at every point. Checking
/// it proves all this too, and timing it keeps all this.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Rules {
    /// For the whole motion. Each that is on a link names it.
    #[serde(skip_serializing_if = "Constraints::is_empty")]
    pub constraints: Constraints,
    /// The parts in which a link moves straight, in order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lines: Vec<StraightPart>,
    /// For the whole of a trajectory. It names its link.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub speed_limit: Option<SpeedLimit>,
}

/// A part of a motion that keeps to a line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StraightPart {
    /// The waypoint, or the point of a trajectory, at which it begins, counted from 0.
    pub first: usize,
    /// The one at which it ends.
    pub last: usize,
    /// The line.
    #[serde(flatten)]
    pub line: Line,
}

impl StraightPart {
    /// The part from the waypoint `first` to the waypoint `last`.
    pub fn new(first: usize, last: usize, line: Line) -> Self {
        Self { first, last, line }
    }
}

impl Rules {
    /// Whether it asks for nothing.
    pub fn is_empty(&self) -> bool {
        self.constraints.is_empty() && self.lines.is_empty() && self.speed_limit.is_none()
    }

    /// Checks that the lines lie within a motion of this many points.
    pub(crate) fn validate(&self, points: usize) -> Result<(), Error> {
        for StraightPart { first, last, line } in &self.lines {
            if first > last || *last >= points {
                let most = points.saturating_sub(1);
                return Err(Error::Invalid(format!(
                    "a line runs from point {first} to {last}, but must run forward between 0 and {most}"
                )));
            }
            line.validate()?;
        }
        Ok(())
    }
}
