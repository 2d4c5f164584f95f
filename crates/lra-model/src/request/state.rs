//! States of the joints, as a file or a caller states them.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::ensure;
use crate::{Error, Result, words};

/// A state of the planned joints, in radians and metres.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum StateSpec {
    /// One value for each planned joint, in their order.
    Values(Vec<f64>),
    /// A state that the SRDF names.
    Named(String),
    /// Values by the names of their joints.
    Joints(Vec<(String, f64)>),
}

/// Reads `0.1,-2`, `elbow=0.1,wrist=-2` or the name of a state.
impl FromStr for StateSpec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let list = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(text);
        ensure!(!list.trim().is_empty(), "a state needs values separated by commas, or a name");
        let items = || list.split(',').map(str::trim);
        if list.contains('=') {
            let pair = |item: &str| match item.rsplit_once('=') {
                Some((name, value)) => Ok((name.trim().to_owned(), words::number(value)?)),
                None => Err(Error::invalid(format!("`{item}` is not of the form joint=value"))),
            };
            items().map(pair).collect::<Result<_>>().map(Self::Joints)
        } else if list.contains(',') {
            items().map(words::number).collect::<Result<_>>().map(Self::Values)
        } else if list.split_whitespace().all(|word| word.parse::<f64>().is_ok()) {
            list.split_whitespace().map(words::number).collect::<Result<_>>().map(Self::Values)
        } else {
            Ok(Self::Named(text.to_owned()))
        }
    }
}

impl From<Vec<f64>> for StateSpec {
    fn from(values: Vec<f64>) -> Self {
        Self::Values(values)
    }
}

/// How far from a goal that is a state the motion may end, if it cannot end in that state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StateTolerance {
    /// The goal that this loosens. Any other is met exactly.
    pub goal: StateSpec,
    /// Joints by name, each with the allowed miss below and above, in radians or metres.
    pub joints: Vec<(String, [f64; 2])>,
    /// The allowed miss of each other planned joint, to either side. `f64::MAX` leaves them free.
    pub others: f64,
}

impl StateTolerance {
    /// Lets every planned joint miss `goal` by this many radians or metres.
    pub fn new(goal: StateSpec, tolerance: f64) -> Self {
        Self { goal, joints: Vec::new(), others: tolerance }
    }

    /// Gives a joint tolerances of its own.
    #[must_use]
    pub fn joint(mut self, name: impl Into<String>, below: f64, above: f64) -> Self {
        self.joints.push((name.into(), [below, above]));
        self
    }
}
