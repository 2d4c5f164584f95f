//! What a trajectory must keep to.

use std::time::Duration;

use crate::error::Error;
use crate::limit::Limit;

/// The limits of the joints, and the time between points.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Settings {
    pub(crate) limits: Vec<Limit>,
    pub(crate) period: f64,
    pub(crate) max_deviation: f64,
}

impl Settings {
    /// Velocity and acceleration limits must be finite.
    pub fn new(limits: Vec<Limit>, period: Duration) -> Self {
        Self { limits, period: period.as_secs_f64(), max_deviation: f64::INFINITY }
    }

    /// Has [`follow`](crate::follow) pass each waypoint within this distance.
    pub fn max_deviation(self, max_deviation: f64) -> Self {
        Self { max_deviation, ..self }
    }

    /// The limits to plan with among these states, which leave room for rounding.
    pub(crate) fn working_limits(&self, states: &[Vec<f64>]) -> Result<Vec<Limit>, Error> {
        let fits = |state: &Vec<f64>| {
            state.len() == self.limits.len() && state.iter().all(|value| value.is_finite())
        };
        let is_usable = |limit: &Limit| {
            limit.rates().iter().all(|&rate| rate >= 0.0)
                && (limit.velocity + limit.acceleration).is_finite()
                && limit.range.0 <= limit.range.1
        };
        let is_sound = states.iter().all(fits) && self.limits.iter().all(is_usable);
        if !is_sound || states.is_empty() || self.limits.is_empty() || self.period == 0.0 {
            return Err(Error::Input);
        }
        let working = |(joint, limit): (usize, &Limit)| {
            let size = states.iter().map(|state| state[joint].abs()).fold(1e-3, f64::max);
            limit.less_rounding(size, self.period).ok_or(Error::Period(self.period))
        };
        self.limits.iter().enumerate().map(working).collect()
    }
}

/// How the joints are moving when a trajectory begins.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Start {
    /// One for each joint.
    pub velocities: Vec<f64>,
    /// One for each joint.
    pub accelerations: Vec<f64>,
}

impl Start {
    /// A start in motion.
    pub fn new(velocities: Vec<f64>, accelerations: Vec<f64>) -> Self {
        Self { velocities, accelerations }
    }

    /// A start at rest, for this many joints.
    pub fn at_rest(joints: usize) -> Self {
        Self::new(vec![0.0; joints], vec![0.0; joints])
    }

    /// Whether any joint has a velocity or an acceleration.
    pub fn is_moving(&self) -> bool {
        self.velocities.iter().chain(&self.accelerations).any(|&value| value != 0.0)
    }

    pub(crate) fn validate(&self, joints: usize) -> Result<(), Error> {
        let fits = |values: &[f64]| values.len() == joints && values.iter().all(|v| v.is_finite());
        (fits(&self.velocities) && fits(&self.accelerations)).then_some(()).ok_or(Error::Input)
    }
}
