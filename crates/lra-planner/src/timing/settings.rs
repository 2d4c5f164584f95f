//! How to time a path.

use std::time::Duration;

use lra_model::{Request, Robot, StateSpec, Variable};
use lra_timing::{Limit, Start};

use crate::error::Error;

/// The velocity and the acceleration of a joint that has no such limit: slow, and so safe.
const FALLBACK: f64 = 1.0;
/// Limits are cut to this, so that their squares stay finite.
const HIGHEST: f64 = 1e9;

/// A joint that is not planned stands still if its rates are no more than this, a sensor's noise.
const STILL: f64 = 0.01;

/// The settings of a [`Trajectory`](crate::Trajectory).
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Timing {
    period: Option<Duration>,
    pub(super) max_deviation: f64,
    velocity_scaling: Option<f64>,
    acceleration_scaling: Option<f64>,
    default_velocity: Option<f64>,
    default_acceleration: Option<f64>,
    default_jerk: Option<f64>,
    pub(crate) reshape: bool,
    start_velocity: Option<StateSpec>,
    start_acceleration: Option<StateSpec>,
}

impl Default for Timing {
    fn default() -> Self {
        Self {
            period: None,
            max_deviation: f64::INFINITY,
            velocity_scaling: None,
            acceleration_scaling: None,
            default_velocity: None,
            default_acceleration: None,
            default_jerk: None,
            reshape: false,
            start_velocity: None,
            start_acceleration: None,
        }
    }
}

impl Timing {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// The default settings, with all that a request says of its trajectory: the scaling factors,
    /// the period, the default jerk, and how its start is moving.
    pub fn for_request(request: &Request) -> Self {
        Self::new().over(request)
    }

    /// These settings, and the request's where these have none.
    pub(crate) fn over(&self, request: &Request) -> Self {
        Self {
            period: self.period.or(request.period),
            velocity_scaling: self.velocity_scaling.or(request.velocity_scaling),
            acceleration_scaling: self.acceleration_scaling.or(request.acceleration_scaling),
            default_jerk: self.default_jerk.or(request.default_jerk),
            start_velocity: self.start_velocity.clone().or_else(|| request.start_velocity.clone()),
            start_acceleration: self
                .start_acceleration
                .clone()
                .or_else(|| request.start_acceleration.clone()),
            ..*self
        }
    }

    pub(crate) fn step(&self) -> Duration {
        self.period.unwrap_or(Duration::from_millis(10))
    }

    /// The time between points, from a microsecond to a minute; 10 ms by default.
    pub fn period(self, period: Duration) -> Self {
        Self { period: Some(period), ..self }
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

    /// The jerk limit of joints that have none. Unless it is given, their acceleration may change
    /// fully from one point to the next, though never at once.
    pub fn default_jerk(self, limit: impl Into<Option<f64>>) -> Self {
        Self { default_jerk: limit.into(), ..self }
    }

    /// Lets [`Planner::trajectory`](crate::Planner::trajectory) leave the path between its ends for
    /// a quicker curve, as [`Planner::plan_timed`](crate::Planner::plan_timed) does.
    pub fn reshape(self, reshape: bool) -> Self {
        Self { reshape, ..self }
    }

    /// Begins with these velocities: by the joints' names, or one for each joint of the path.
    pub fn start_velocity(self, velocity: impl Into<Option<StateSpec>>) -> Self {
        Self { start_velocity: velocity.into(), ..self }
    }

    /// Begins with these accelerations, likewise.
    pub fn start_acceleration(self, acceleration: impl Into<Option<StateSpec>>) -> Self {
        Self { start_acceleration: acceleration.into(), ..self }
    }

    /// Reports a setting that is out of range, as [`Planner::trajectory`](crate::Planner::trajectory)
    /// would.
    pub fn validate(&self) -> Result<(), Error> {
        let (share, positive) = ("above 0 and up to 1", "finite and above 0");
        let (period, least) = (Some(self.step().as_secs_f64()), f64::MIN_POSITIVE);
        let rules = [
            ("period", period, 1e-6..=60.0, "from 0.000001 to 60 s"),
            ("maximum deviation", Some(self.max_deviation), 0.0..=f64::INFINITY, "0 or more"),
            ("velocity scaling", self.velocity_scaling, least..=1.0, share),
            ("acceleration scaling", self.acceleration_scaling, least..=1.0, share),
            ("default velocity", self.default_velocity, least..=f64::MAX, positive),
            ("default acceleration", self.default_acceleration, least..=f64::MAX, positive),
            ("default jerk", self.default_jerk, least..=f64::MAX, positive),
        ];
        for (name, value, range, rule) in rules {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                return Err(Error::Invalid(format!("the {name} is {value}, but must be {rule}")));
            }
        }
        Ok(())
    }

    /// For each of these joints, the lowest and highest position, velocity, acceleration and jerk
    /// that [`Planner::check_trajectory`](crate::Planner::check_trajectory) allows. Those that are not
    /// known are infinite.
    pub fn ranges(
        &self,
        robot: &Robot,
        joint_names: &[String],
    ) -> Result<Vec<[(f64, f64); 4]>, Error> {
        let ranges = |name: &String| {
            let known = robot.variables().iter().map(|variable| &variable.name);
            let variable = robot
                .variable_index(name)
                .ok_or_else(|| Error::unknown("moving joint", name, known))?;
            let Limit { range, velocity, acceleration, jerk, .. } =
                self.limit(robot, variable, f64::INFINITY);
            Ok([range, (-velocity, velocity), (-acceleration, acceleration), (-jerk, jerk)])
        };
        joint_names.iter().map(ranges).collect()
    }

    /// The scaled limits of these variables. A velocity or acceleration that has none gets a slow one.
    pub(crate) fn limits(
        &self,
        robot: &Robot,
        variables: &[usize],
        warnings: &mut Vec<String>,
    ) -> Vec<Limit> {
        for (order, kind) in ["velocity", "acceleration"].into_iter().enumerate() {
            let lacking = self.lacking(robot, variables, order);
            if !lacking.is_empty() {
                warnings.push(format!(
                    "no {kind} limit is known for {lacking}, so {FALLBACK} is used; \
                     give a joint_limits.yaml or a default {kind}"
                ));
            }
        }
        let shares = [
            self.velocity_scaling.or(robot.default_velocity_scaling()),
            self.acceleration_scaling.or(robot.default_acceleration_scaling()),
        ];
        let scaled = |&variable: &usize| {
            let mut limit = self.limit(robot, variable, FALLBACK);
            limit.velocity = limit.velocity.min(HIGHEST) * shares[0].unwrap_or(1.0);
            limit.acceleration = limit.acceleration.min(HIGHEST) * shares[1].unwrap_or(1.0);
            limit
        };
        variables.iter().map(scaled).collect()
    }

    /// The limits to hold another planner's trajectory to: those that are known, unscaled.
    pub(crate) fn known_limits(
        &self,
        robot: &Robot,
        variables: &[usize],
        warnings: &mut Vec<String>,
    ) -> Vec<Limit> {
        for (order, kind) in ["velocity", "acceleration", "jerk"].into_iter().enumerate() {
            let lacking = self.lacking(robot, variables, order);
            if !lacking.is_empty() {
                warnings
                    .push(format!("no {kind} limit is known for {lacking}, so none is checked"));
            }
        }
        variables.iter().map(|&variable| self.limit(robot, variable, f64::INFINITY)).collect()
    }

    /// A variable's velocity, acceleration and jerk limit, or else the defaults.
    fn rates(&self, variable: &Variable) -> [Option<f64>; 3] {
        [
            variable.max_velocity.or(self.default_velocity),
            variable.max_acceleration.or(self.default_acceleration),
            variable.max_jerk.or(self.default_jerk),
        ]
    }

    /// The names of the variables that lack one of their [`Self::rates`].
    fn lacking(&self, robot: &Robot, variables: &[usize], order: usize) -> String {
        let own = variables.iter().map(|&variable| &robot.variables()[variable]);
        let lacking = own.filter(|variable| self.rates(variable)[order].is_none());
        lacking.map(|variable| variable.name.as_str()).collect::<Vec<_>>().join(", ")
    }

    /// A variable's limits, which keep those of the joints that mimic it too.
    fn limit(&self, robot: &Robot, variable: usize, fallback: f64) -> Limit {
        let own = &robot.variables()[variable];
        let [velocity, acceleration, jerk] = self.rates(own);
        let mut rates = [
            velocity.unwrap_or(fallback),
            acceleration.unwrap_or(fallback),
            jerk.unwrap_or(f64::INFINITY),
        ];
        let drives = robot.joints().iter().filter_map(|joint| joint.drive);
        for mimic in drives.filter(|drive| drive.variable == variable) {
            for (rate, limit) in
                rates.iter_mut().zip([mimic.max_velocity, mimic.max_acceleration, mimic.max_jerk])
            {
                *rate = rate.min(limit.unwrap_or(f64::INFINITY) / mimic.multiplier.abs());
            }
        }
        let (low, high) = own.limits.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
        Limit::new(rates[0], rates[1], rates[2]).within(low, high)
    }

    /// How these variables move at first. No other may.
    pub(crate) fn start(&self, robot: &Robot, variables: &[usize]) -> Result<Start, Error> {
        Ok(Start::new(
            rates(robot, variables, self.start_velocity.as_ref(), "velocity")?,
            rates(robot, variables, self.start_acceleration.as_ref(), "acceleration")?,
        ))
    }

    /// Whether the start is moving by more than a sensor's noise.
    pub(crate) fn is_under_way(&self, robot: &Robot, variables: &[usize]) -> Result<bool, Error> {
        let Start { velocities, accelerations, .. } = self.start(robot, variables)?;
        Ok(velocities.iter().chain(&accelerations).any(|rate| rate.abs() > STILL))
    }
}

/// One `kind` of rate of the start, for each of these variables.
fn rates(
    robot: &Robot,
    variables: &[usize],
    given: Option<&StateSpec>,
    kind: &str,
) -> Result<Vec<f64>, Error> {
    let names = || variables.iter().map(|&variable| robot.variables()[variable].name.clone());
    let values = match given {
        None => Vec::new(),
        Some(StateSpec::Joints(values)) => values.clone(),
        Some(StateSpec::Values(values)) if values.len() == variables.len() => {
            names().zip(values.clone()).collect()
        }
        Some(StateSpec::Values(values)) => {
            let (what, found) = (format!("the start's {kind}"), values.len());
            return Err(Error::ValueCount { what, found, joints: names().collect() });
        }
        Some(StateSpec::Named(name)) => {
            return Err(Error::Invalid(format!(
                "the start's {kind} is `{name}`, but must be numbers"
            )));
        }
    };
    let mut planned = vec![0.0; variables.len()];
    for (name, value) in values {
        let fault = |fault: &str| {
            Err(Error::Invalid(format!("the start gives `{name}` the {kind} {value}, {fault}")))
        };
        let variable = robot.variable_index(&name);
        match variable.and_then(|variable| variables.iter().position(|&own| own == variable)) {
            _ if !(-HIGHEST..=HIGHEST).contains(&value) => {
                return fault("which is no number within ±1e9");
            }
            Some(place) => planned[place] = value,
            None if robot.joint_id(&name).is_none() => return fault("but there is no such joint"),
            // A joint that mimics another follows it.
            None if variable.is_none() || value.abs() <= STILL => {}
            None => return fault("but it is not planned, and so must stand still"),
        }
    }
    Ok(planned)
}
