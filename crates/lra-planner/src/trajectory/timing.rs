//! How to time a path.

use std::time::Duration;

use lra_model::{Request, Robot};

use super::profile::Limit;
use crate::error::Error;

/// The velocity and the acceleration of a joint that has no such limit: slow, and so safe.
const FALLBACK: f64 = 1.0;
/// Limits are cut to this, so that their squares stay finite.
const HIGHEST: f64 = 1e9;

/// The settings of a [`Trajectory`](crate::Trajectory).
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Timing {
    pub(super) period: Duration,
    pub(super) max_deviation: f64,
    velocity_scaling: Option<f64>,
    acceleration_scaling: Option<f64>,
    default_velocity: Option<f64>,
    default_acceleration: Option<f64>,
}

impl Default for Timing {
    fn default() -> Self {
        Self {
            period: Duration::from_millis(10),
            max_deviation: f64::INFINITY,
            velocity_scaling: None,
            acceleration_scaling: None,
            default_velocity: None,
            default_acceleration: None,
        }
    }
}

impl Timing {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// The default settings, with the scaling factors of a request.
    pub fn for_request(request: &Request) -> Self {
        Self::new()
            .velocity_scaling(request.velocity_scaling)
            .acceleration_scaling(request.acceleration_scaling)
    }

    /// The time between points, from a microsecond to a minute; 10 ms by default.
    pub fn period(self, period: Duration) -> Self {
        Self { period, ..self }
    }

    /// The share of each velocity limit to use, above 0 and up to 1. The default is that of the
    /// robot's `joint_limits.yaml`, or else 1.
    pub fn velocity_scaling(self, share: impl Into<Option<f64>>) -> Self {
        Self { velocity_scaling: share.into(), ..self }
    }

    /// As [`velocity_scaling`](Self::velocity_scaling), for the acceleration limits.
    pub fn acceleration_scaling(self, share: impl Into<Option<f64>>) -> Self {
        Self { acceleration_scaling: share.into(), ..self }
    }

    /// Passes each waypoint within this distance in joint space; 0 stops at every corner. By
    /// default a blend may take up to half of each line that it joins.
    pub fn max_deviation(self, distance: f64) -> Self {
        Self { max_deviation: distance, ..self }
    }

    /// The velocity limit of joints that have none. Unless it is given, it is 1 rad/s or 1 m/s,
    /// with a warning.
    pub fn default_velocity(self, limit: impl Into<Option<f64>>) -> Self {
        Self { default_velocity: limit.into(), ..self }
    }

    /// The acceleration limit of joints that have none, as in a URDF alone. Unless it is given, it
    /// is 1 rad/s² or 1 m/s², with a warning.
    pub fn default_acceleration(self, limit: impl Into<Option<f64>>) -> Self {
        Self { default_acceleration: limit.into(), ..self }
    }

    /// Reports a setting that is out of range, as [`Planner::trajectory`](crate::Planner::trajectory)
    /// would.
    pub fn validate(&self) -> Result<(), Error> {
        let (share, positive) = ("above 0 and up to 1", "finite and above 0");
        let (period, least) = (Some(self.period.as_secs_f64()), f64::MIN_POSITIVE);
        let rules = [
            ("period", period, 1e-6..=60.0, "from 0.000001 to 60 s"),
            ("maximum deviation", Some(self.max_deviation), 0.0..=f64::INFINITY, "0 or more"),
            ("velocity scaling", self.velocity_scaling, least..=1.0, share),
            ("acceleration scaling", self.acceleration_scaling, least..=1.0, share),
            ("default velocity", self.default_velocity, least..=f64::MAX, positive),
            ("default acceleration", self.default_acceleration, least..=f64::MAX, positive),
        ];
        for (name, value, range, rule) in rules {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                return Err(Error::Invalid(format!("the {name} is {value}, but must be {rule}")));
            }
        }
        Ok(())
    }

    /// The scaled limits of these variables.
    pub(super) fn limits(
        &self,
        robot: &Robot,
        variables: &[usize],
        warnings: &mut Vec<String>,
    ) -> Vec<Limit> {
        let own = || variables.iter().map(|&variable| &robot.variables()[variable]);
        let mut complete = |kind: &str, limits: Vec<Option<f64>>, default: Option<f64>| {
            let lacking = own().zip(&limits).filter(|(_, limit)| limit.is_none());
            let names: Vec<_> = lacking.map(|(variable, _)| variable.name.as_str()).collect();
            if default.is_none() && !names.is_empty() {
                warnings.push(format!(
                    "no {kind} limit is known for {}, so {FALLBACK} is used; \
                     give a joint_limits.yaml or a default {kind}",
                    names.join(", ")
                ));
            }
            limits.into_iter().map(move |limit| limit.or(default).unwrap_or(FALLBACK).min(HIGHEST))
        };
        let velocities = own().map(|variable| variable.max_velocity).collect();
        let accelerations = own().map(|variable| variable.max_acceleration).collect();
        let velocities = complete("velocity", velocities, self.default_velocity);
        let accelerations = complete("acceleration", accelerations, self.default_acceleration);
        let shares = [
            self.velocity_scaling.or(robot.default_velocity_scaling()),
            self.acceleration_scaling.or(robot.default_acceleration_scaling()),
        ];
        let [of_velocity, of_acceleration] = shares.map(|share| share.unwrap_or(1.0));
        let scaled = |(&variable, (mut velocity, mut acceleration)): (&usize, (f64, f64))| {
            let drives = robot.joints().iter().filter_map(|joint| joint.drive);
            for mimic in drives.filter(|drive| drive.variable == variable) {
                let own =
                    |limit: Option<f64>| limit.unwrap_or(f64::INFINITY) / mimic.multiplier.abs();
                velocity = velocity.min(own(mimic.max_velocity));
                acceleration = acceleration.min(own(mimic.max_acceleration));
            }
            Limit { velocity: velocity * of_velocity, acceleration: acceleration * of_acceleration }
        };
        variables.iter().zip(velocities.zip(accelerations)).map(scaled).collect()
    }
}
