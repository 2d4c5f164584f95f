//! What a goal's ranges on joints mean for the planned ones.

use std::f64::consts::TAU;

use lra_model::constraint::{Constraints, JointRange};
use lra_model::{JointKind, PlannedJoints, Robot, StateSpec, StateTolerance};

use super::{Problem, repeats, unknown_joint};
use crate::error::Error;

/// A goal may miss by this much a value that it cannot change: that of a joint that is not planned,
/// of a mimic, or of a limit.
const SAME: f64 = 1e-4;

/// For each planned joint, the values that it may end in.
#[derive(Clone, Debug)]
pub(crate) struct Ranges {
    /// The goal's own value, or else the start's.
    pub preferred: Vec<f64>,
    /// The lowest and the highest; infinite if the goal leaves the joint free.
    pub bounds: Vec<(f64, f64)>,
}

impl Ranges {
    /// The values that meet all these ranges. Those on mimics narrow the joints that they follow.
    pub(crate) fn new(
        robot: &Robot,
        problem: &Problem,
        ranges: &[JointRange],
        what: &str,
    ) -> Result<Self, Error> {
        let mut preferred = problem.start();
        let mut bounds = vec![None; preferred.len()];
        let (own, mimics): (Vec<_>, Vec<_>) =
            ranges.iter().partition(|range| robot.variable_index(&range.joint).is_some());
        for JointRange { joint: name, position, below, above, .. } in own.into_iter().chain(mimics)
        {
            let joint = &robot.joints()
                [robot.joint_id(name).ok_or_else(|| unknown_joint(robot, name))?.index()];
            let Some(drive) = joint.drive else { continue };
            let place = problem.variables.iter().position(|&own| own == drive.variable);
            let place = place.filter(|_| drive.multiplier != 0.0);
            let now = place.map_or(problem.state[drive.variable], |place| preferred[place]);
            let now = drive.multiplier * now + drive.offset;
            let is_first = place.is_some_and(|place| bounds[place].is_none());
            let turns = joint.kind == JointKind::Continuous;
            let (below, above) = if turns && below + above >= TAU {
                (f64::INFINITY, f64::INFINITY)
            } else {
                (*below, *above)
            };
            // Whole turns do not count, so take the range that lies nearest the value so far.
            let middle = position + if below.is_finite() { (above - below) / 2.0 } else { 0.0 };
            let shift = if turns && !is_first { TAU * ((now - middle) / TAU).round() } else { 0.0 };
            let (low, high) = (position + shift - below, position + shift + above);
            let is_near = (low - SAME..=high + SAME).contains(&now);
            let Some(place) = place else {
                if is_near {
                    continue;
                }
                let is_passive = robot.variables()[drive.variable].is_passive;
                let fault = if is_passive { "passive" } else { "not among those planned" };
                return Err(Error::Invalid(format!(
                    "{what} moves the joint `{name}`, which is {fault}"
                )));
            };
            let [low, high, wanted] =
                [low, high, *position].map(|own| (own - drive.offset) / drive.multiplier);
            let (old_low, old_high) = bounds[place].unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
            let (low, high) = (low.min(high).max(old_low), low.max(high).min(old_high));
            if low <= high {
                preferred[place] =
                    if is_first { wanted } else { preferred[place] }.clamp(low, high);
                bounds[place] = Some((low, high));
            } else if !is_near {
                let leader = &robot.variables()[drive.variable].name;
                return Err(Error::Invalid(if leader == name {
                    format!("{what} gives the joint `{name}` ranges that share no value")
                } else {
                    format!(
                        "{what} wants `{name}` at {position}, but it mimics `{leader}`, which puts it at {now}"
                    )
                }));
            }
        }
        let bounds =
            bounds.into_iter().map(|own| own.unwrap_or((f64::NEG_INFINITY, f64::INFINITY)));
        Ok(Self { preferred, bounds: bounds.collect() })
    }

    /// The ranges of a goal that is a state. The joints that it leaves out prefer their start.
    pub(crate) fn of_state(
        robot: &Robot,
        problem: &Problem,
        planned: &PlannedJoints,
        goal: &StateSpec,
        tolerance: Option<&StateTolerance>,
        what: &str,
    ) -> Result<Self, Error> {
        let mut values = planned.goal_values(goal, what)?;
        for &variable in &problem.variables {
            if values.iter().all(|own| own.0 != variable) {
                values.push((variable, problem.state[variable]));
            }
        }
        let mut values: Vec<_> =
            values.iter().map(|own| (&robot.variables()[own.0].name, own.1)).collect();
        if let StateSpec::Joints(named) = goal {
            let followers = named.iter().filter(|own| robot.variable_index(&own.0).is_none());
            values.extend(followers.map(|own| (&own.0, own.1)));
        }
        let (listed, others) = tolerance.map_or((&[][..], 0.0), |own| (&own.joints, own.others));
        if let Some((name, _)) = listed.iter().find(|own| robot.joint_id(&own.0).is_none()) {
            return Err(unknown_joint(robot, name));
        }
        let range = |(name, value): (&String, f64)| {
            let [below, above] =
                listed.iter().find(|own| own.0 == *name).map_or([others; 2], |own| own.1);
            JointRange::new(name, value, below, above)
        };
        let mut constraints = Constraints::default();
        constraints.joints.extend(values.into_iter().map(range));
        constraints.validate().map_err(|error| Error::Invalid(format!("in {what}, {error}")))?;
        Self::new(robot, problem, &constraints.joints, what)
    }

    /// The width of the widest range.
    pub(crate) fn width(&self) -> f64 {
        self.bounds.iter().map(|(low, high)| high - low).fold(0.0, f64::max)
    }

    /// What the joints' limits leave of it, with continuous joints on the turn nearest their start.
    /// If they leave nothing, the error is the state that comes nearest.
    pub(crate) fn within_limits(
        mut self,
        robot: &Robot,
        problem: &Problem,
    ) -> Result<Self, Vec<f64>> {
        let mut is_empty = false;
        for ((value, (low, high)), &variable) in
            self.preferred.iter_mut().zip(&mut self.bounds).zip(&problem.variables)
        {
            match robot.variables()[variable].limits {
                Some((least, most)) => {
                    let nearest = value.clamp(least, most).clamp(*low, *high);
                    let is_beyond =
                        (nearest - nearest.clamp(least, most)).abs() > SAME * (1.0 + 1e-9);
                    *value = if is_beyond { nearest } else { nearest.clamp(least, most) };
                    (*low, *high) = (low.clamp(least, most), high.clamp(least, most));
                    is_empty |= is_beyond;
                }
                None if repeats(robot, variable) => {
                    let shift = TAU * ((problem.state[variable] - *value) / TAU).round();
                    (*value, *low, *high) = (*value + shift, *low + shift, *high + shift);
                }
                None => {}
            }
        }
        if is_empty { Err(self.preferred) } else { Ok(self) }
    }
}
