//! A path, and the JSON file that holds one.

use std::collections::BTreeMap;

use lra_model::StateSpec;
use serde::{Deserialize, Serialize};

use super::rules::Rules;
use super::version::Version;
use crate::error::Error;

/// Straight lines between waypoints in joint space. Continuous joints are unwrapped.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Path {
    #[serde(default)]
    version: Version,
    /// The joints that move.
    pub joint_names: Vec<String>,
    /// One value for each of those joints, in radians or metres.
    pub waypoints: Vec<Vec<f64>>,
    /// The values of the other joints. One that is not listed is at zero, or its limit nearest that.
    #[serde(default)]
    pub held: BTreeMap<String, f64>,
    /// What it keeps to at every point, besides being free.
    #[serde(default, skip_serializing_if = "Rules::is_empty")]
    pub rules: Rules,
}

impl Path {
    /// A path that holds no other joints.
    pub fn new(joint_names: Vec<String>, waypoints: Vec<Vec<f64>>) -> Self {
        Self { joint_names, waypoints, ..Self::default() }
    }

    /// The Euclidean length in joint space.
    pub fn length(&self) -> f64 {
        length(&self.waypoints)
    }

    /// The first waypoint together with the held joints.
    pub fn start(&self) -> StateSpec {
        self.named(self.waypoints.first().map_or(&[], Vec::as_slice))
    }

    /// The last waypoint together with the held joints, as the start of the next request.
    pub fn end(&self) -> StateSpec {
        self.named(self.waypoints.last().map_or(&[], Vec::as_slice))
    }

    fn named(&self, waypoint: &[f64]) -> StateSpec {
        let held = self.held.iter().filter(|(name, _)| !self.joint_names.contains(name));
        let values = held.chain(self.joint_names.iter().zip(waypoint));
        StateSpec::Joints(values.map(|(name, &value)| (name.clone(), value)).collect())
    }

    /// Checks that there are waypoints, each with one finite value for each joint.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        if self.waypoints.is_empty() {
            return Err(Error::Invalid("the path has no waypoints".to_owned()));
        }
        for (index, waypoint) in self.waypoints.iter().enumerate() {
            let what = || format!("waypoint {index}");
            if waypoint.len() != self.joint_names.len() {
                let (found, joints) = (waypoint.len(), self.joint_names.clone());
                return Err(Error::ValueCount { what: what(), found, joints });
            }
            if let Some(place) = waypoint.iter().position(|value| !value.is_finite()) {
                let (joint, value) = (&self.joint_names[place], waypoint[place]);
                return Err(Error::Invalid(format!(
                    "{} gives `{joint}` the value {value}",
                    what()
                )));
            }
        }
        self.rules.validate(self.waypoints.len())
    }
}

/// The length of a path whose circular values are unwrapped.
pub(crate) fn length(waypoints: &[Vec<f64>]) -> f64 {
    waypoints.windows(2).fold(0.0, |length, pair| length + distance(&pair[0], &pair[1]))
}

pub(crate) fn distance(from: &[f64], to: &[f64]) -> f64 {
    from.iter().zip(to).map(|(from, to)| (to - from).powi(2)).sum::<f64>().sqrt()
}

/// The state at this `share` of the straight line, exact at both ends.
pub(crate) fn between(from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    let value =
        |(from, to): (&f64, &f64)| if share == 1.0 { *to } else { from + share * (to - from) };
    from.iter().zip(to).map(value).collect()
}
