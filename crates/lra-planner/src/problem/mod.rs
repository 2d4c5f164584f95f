//! Reads a request against a robot: which joints move, and what its states mean.

mod group;
pub(crate) mod tip;
mod values;

use lra_model::{JointKind, Request, Robot, StateSpec};
use lra_roadmap::{Axis, JointSpace};

use self::group::{by_count, planned_variables};
use self::values::{FAR, by_name, ensure_moves, finite, unknown_joint};
use crate::error::Error;
use crate::output::path::Path;

/// A goal may name a joint that is not planned if it is this close to where that joint is.
const SAME: f64 = 1e-4;

/// The joints that move, and where all joints start.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Problem {
    /// Positions in [`Robot::variables`].
    pub variables: Vec<usize>,
    /// The start, as a state of the whole robot.
    pub state: Vec<f64>,
}

impl Problem {
    pub(crate) fn new(robot: &Robot, request: &Request) -> Result<Self, Error> {
        let missing = || Error::Invalid("the request has no start".to_owned());
        let start = request.start.as_ref().ok_or_else(missing)?;
        let variables = planned_variables(robot, request, start)?;
        if variables.is_empty() {
            return Err(Error::Invalid("there are no moving joints to plan for".to_owned()));
        }
        let mut problem = Self { variables, state: robot.default_state() };
        let mut values = by_name(robot, &request.hold, "the held state")?;
        values.extend(problem.values(robot, start, "the start")?);
        let lacks = |&&variable: &&usize| !values.iter().any(|value| value.0 == variable);
        if let (StateSpec::Joints(_), Some(&variable)) =
            (start, problem.variables.iter().find(lacks))
        {
            let name = &robot.variables()[variable].name;
            return Err(Error::Invalid(format!("the start has no value for the joint `{name}`")));
        }
        values.into_iter().for_each(|(variable, value)| problem.state[variable] = value);
        Ok(problem)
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
        Ok(Self { variables, state: whole_state(robot, &path.start())? })
    }

    /// The values of the planned joints at the start.
    pub(crate) fn start(&self) -> Vec<f64> {
        self.variables.iter().map(|&variable| self.state[variable]).collect()
    }

    /// The values of the planned joints at a goal. Those that it leaves out end where they start.
    pub(crate) fn goal(
        &self,
        robot: &Robot,
        goal: &StateSpec,
        what: &str,
    ) -> Result<Vec<f64>, Error> {
        if let StateSpec::Joints(values) = goal {
            ensure_moves(robot, values, what)?;
        }
        let mut planned = self.start();
        for (variable, value) in self.values(robot, goal, what)? {
            match self.variables.iter().position(|&own| own == variable) {
                Some(place) => planned[place] = value,
                None if (value - self.state[variable]).abs() <= SAME => {}
                None => {
                    let name = &robot.variables()[variable].name;
                    return Err(Error::Invalid(format!(
                        "{what} moves the joint `{name}`, which is not among those planned"
                    )));
                }
            }
        }
        Ok(planned)
    }

    /// A path of these joints, with no waypoints yet.
    pub(crate) fn empty_path(&self, robot: &Robot) -> Path {
        let name = |variable: usize| robot.variables()[variable].name.clone();
        let mut path = Path::new(self.variables.iter().map(|&v| name(v)).collect(), Vec::new());
        let held = (0..self.state.len()).filter(|variable| !self.variables.contains(variable));
        path.held = held.map(|variable| (name(variable), self.state[variable])).collect();
        path
    }

    fn values(
        &self,
        robot: &Robot,
        state: &StateSpec,
        what: &str,
    ) -> Result<Vec<(usize, f64)>, Error> {
        match state {
            StateSpec::Values(values) if values.len() == self.variables.len() => {
                let pairs = self.variables.iter().copied().zip(values.iter().copied());
                pairs.map(|pair| finite(robot, pair, what)).collect()
            }
            StateSpec::Values(values) => {
                let joints = self.empty_path(robot).joint_names;
                Err(Error::ValueCount { what: what.to_owned(), found: values.len(), joints })
            }
            StateSpec::Joints(values) => by_name(robot, values, what),
            StateSpec::Named(name) => {
                // Groups may share a name for their states: take the one that fits best.
                let misfit = |values: &&Vec<(usize, f64)>| {
                    let planned = values.iter().filter(|v| self.variables.contains(&v.0)).count();
                    (self.variables.len().saturating_sub(planned), values.len())
                };
                let states = robot.named_states().iter().filter(|state| state.name == *name);
                let known = robot.named_states().iter().map(|state| &state.name);
                let best = states.map(|state| &state.values).min_by_key(misfit);
                best.cloned().ok_or_else(|| Error::unknown("state", name, known))
            }
        }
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
    let variables = match state {
        StateSpec::Values(values) => by_count(robot, values.len())?,
        _ => (0..robot.variables().len()).collect(),
    };
    let mut problem = Problem { variables, state: robot.default_state() };
    for (variable, value) in problem.values(robot, state, "the state")? {
        problem.state[variable] = value;
    }
    Ok(problem.state)
}
