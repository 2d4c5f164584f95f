//! Reads a request against a robot: which joints move, and what its states mean.

mod ranges;
mod rules;

use lra_model::{JointKind, PlannedJoints, Request, Robot, Scene, StateSpec};
use lra_roadmap::{Axis, JointSpace};

pub(crate) use self::ranges::Ranges;
pub(crate) use self::rules::{link_or_default, moves};
use crate::error::Error;
use crate::output::path::Path;
use crate::output::rules::Rules;

/// Limits are cut to this many radians or metres, where `f64` is still accurate to 1e-10.
const FAR: f64 = 1e6;

/// The joints that move, and where all joints start.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Problem {
    /// Positions in [`Robot::variables`].
    pub variables: Vec<usize>,
    /// The start, as a state of the whole robot.
    pub state: Vec<f64>,
    /// What the motion must keep to. It has lines only if it comes from a path.
    pub rules: Rules,
}

impl Problem {
    pub(crate) fn new(robot: &Robot, scene: &Scene, request: &Request) -> Result<Self, Error> {
        let planned = request.planned_joints(robot, scene)?;
        let state = request.start_state(robot, &planned)?;
        let mut variables = planned.variables().to_vec();
        let has_any = !variables.is_empty();
        variables.retain(|&variable| !robot.variables()[variable].is_passive);
        if variables.is_empty() {
            let kind = if has_any { "joints but passive ones" } else { "moving joints" };
            return Err(Error::Invalid(format!("there are no {kind} to plan for")));
        }
        let problem = Self { variables, state, rules: Rules::default() };
        Ok(Self { rules: problem.rules_of(robot, scene, request)?, ..problem })
    }

    /// The problem whose joints are those of `path`, and whose start is its first waypoint.
    pub(crate) fn of_path(robot: &Robot, path: &Path) -> Result<Self, Error> {
        path.validate()?;
        let mut variables = Vec::new();
        for name in &path.joint_names {
            let variable = robot.variable_index(name).ok_or_else(|| unknown_joint(robot, name))?;
            if variables.contains(&variable) {
                return Err(Error::Invalid(format!("the path names the joint `{name}` twice")));
            }
            variables.push(variable);
        }
        Ok(Self { variables, state: whole_state(robot, &path.start())?, rules: path.rules.clone() })
    }

    /// The values of the planned joints at the start.
    pub(crate) fn start(&self) -> Vec<f64> {
        self.variables.iter().map(|&variable| self.state[variable]).collect()
    }

    /// A path of these joints, with no waypoints yet.
    pub(crate) fn empty_path(&self, robot: &Robot) -> Path {
        let name = |variable: usize| robot.variables()[variable].name.clone();
        let mut path = Path::new(self.variables.iter().map(|&v| name(v)).collect(), Vec::new());
        let held = (0..self.state.len()).filter(|variable| !self.variables.contains(variable));
        path.held = held.map(|variable| (name(variable), self.state[variable])).collect();
        path.rules = Rules { lines: Vec::new(), ..self.rules.clone() };
        path
    }
}

/// The space of these variables.
pub(crate) fn space(robot: &Robot, variables: &[usize]) -> Result<JointSpace, Error> {
    let axis = |&variable: &usize| match robot.variables()[variable].limits {
        None if repeats(robot, variable) => Axis::Circular,
        None => Axis::Bounded(-FAR, FAR),
        Some((low, high)) => Axis::Bounded(low.clamp(-FAR, FAR), high.clamp(-FAR, FAR)),
    };
    Ok(JointSpace::new(variables.iter().map(axis).collect())?)
}

/// Whether a full turn brings a variable's joint, and all that mimic it, back to where they were.
pub(crate) fn repeats(robot: &Robot, variable: usize) -> bool {
    robot.joints().iter().all(|joint| {
        let drive = joint.drive.filter(|drive| drive.variable == variable);
        drive.is_none_or(|d| joint.kind != JointKind::Prismatic && d.multiplier.fract() == 0.0)
    })
}

/// A state of the whole robot. Joints that `state` leaves out have their default values.
pub(crate) fn whole_state(robot: &Robot, state: &StateSpec) -> Result<Vec<f64>, Error> {
    let mut whole = robot.default_state();
    for (variable, value) in PlannedJoints::for_state(robot, state)?.values(state, "the state")? {
        whole[variable] = value;
    }
    Ok(whole)
}

fn unknown_joint(robot: &Robot, name: &str) -> Error {
    Error::unknown("moving joint", name, robot.variables().iter().map(|variable| &variable.name))
}
