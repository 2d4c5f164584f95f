//! The request that the panel edits, with its ends as states of the whole robot.

use lra_planner::model::PlannedJoints;
use lra_planner::nalgebra::{Point3, UnitQuaternion};
use lra_planner::{Error, Goal, Path, Planner, Pose, Request, Robot, StateSpec};

/// A position in the world, and perhaps an orientation.
type Marker = (Point3<f64>, Option<UnitQuaternion<f64>>);

#[derive(Clone, Debug)]
pub(crate) struct Query {
    pub request: Request,
    /// The joints that a plan moves, as positions in [`Robot::variables`].
    pub planned: Vec<usize>,
    pub start: Vec<f64>,
    /// The first goal that is a state.
    pub goal: Option<Vec<f64>>,
    /// The goals that are poses.
    pub poses: Vec<Marker>,
}

impl Query {
    /// A request with no start begins in the robot's default state.
    pub(crate) fn new(planner: &Planner, mut request: Request) -> Result<Self, Error> {
        let robot = planner.robot();
        let mut held = robot.default_state();
        overlay(robot, &mut held, &StateSpec::Joints(request.hold.clone()));
        let given = request.start.get_or_insert_with(|| named(robot, &held, |_| true)).clone();
        let (planned, start) = match planner.start_of(&request) {
            Ok(path) => (variables(robot, &path), planner.whole_state(&path.start())?),
            // Nothing says yet which joints will move, so a start may name any of them.
            Err(_) if request.goals.is_empty() && request.group.is_none() => {
                let mut start = held;
                for (variable, value) in
                    PlannedJoints::for_state(robot, &given)?.values(&given, "the start")?
                {
                    start[variable] = value;
                }
                request.start = Some(named(robot, &start, |_| true));
                ((0..start.len()).collect(), start)
            }
            Err(error) => return Err(error),
        };
        let mut query = Self { request, planned, start, goal: None, poses: Vec::new() };
        query.poses = query.place_poses(planner)?;
        query.goal = query.first_goal(planner)?;
        Ok(query)
    }

    fn first_goal(&self, planner: &Planner) -> Result<Option<Vec<f64>>, Error> {
        let robot = planner.robot();
        let Some(goal) = self.request.goals.iter().find_map(|goal| match goal {
            Goal::State(state) => Some(state),
            Goal::Pose(_) => None,
        }) else {
            return Ok(None);
        };
        let mut state = self.start.clone();
        let planned = self.request.planned_joints(robot, planner.scene())?;
        for (variable, value) in planned.goal_values(goal, "the goal")? {
            state[variable] = value;
        }
        Ok(Some(state))
    }

    /// The position and orientation in the world of each pose goal that has a position, with the
    /// robot at the start.
    fn place_poses(&self, planner: &Planner) -> Result<Vec<Marker>, Error> {
        let (robot, scene) = (planner.robot(), planner.scene());
        let (links, mut markers) = (robot.link_poses(&self.start)?, Vec::new());
        for goal in &self.request.goals {
            let Goal::Pose(goal) = goal else { continue };
            for goal in std::iter::once(goal).chain(&goal.also).filter(|own| own.has_position()) {
                let frame =
                    goal.frame.as_deref().map(|name| scene.frame(robot, name)).transpose()?;
                let world_from_given = frame.map_or_else(Pose::identity, |(link, pose)| {
                    let pose = link
                        .map_or(pose, |link| scene.world_from_base * links[link.index()] * pose);
                    pose * goal.frame_pose.inverse()
                });
                let turn = goal.orientation.map(|own| world_from_given.rotation * own);
                markers.push((world_from_given * goal.position, turn));
            }
        }
        Ok(markers)
    }

    /// Whether a joint is planned, or is elsewhere in `state` than at the start.
    pub(crate) fn moves(&self, variable: usize, state: &[f64]) -> bool {
        self.planned.contains(&variable) || state[variable] != self.start[variable]
    }

    pub(crate) fn set_start(&mut self, robot: &Robot, state: &[f64]) {
        self.request.start = Some(named(robot, state, |_| true));
        (self.request.start_velocity, self.request.start_acceleration) = (None, None);
        if let Some(goal) = &mut self.goal {
            let is_held = |variable: &usize| !self.planned.contains(variable);
            (0..state.len()).filter(is_held).for_each(|variable| goal[variable] = state[variable]);
        }
        self.start = state.to_vec();
    }

    /// Without a group, a held joint that this goal moves becomes a planned one.
    pub(crate) fn set_goal(&mut self, robot: &Robot, state: &[f64]) {
        let moves = |variable| self.moves(variable, state);
        let (goal, moving) = (named(robot, state, moves), (0..state.len()).filter(|&v| moves(v)));
        if self.request.group.is_none() {
            self.planned = moving.collect();
        }
        self.request.start = Some(named(robot, &self.start, |_| true));
        self.request.goals = vec![Goal::State(goal)];
        self.request.tolerances.clear();
        self.poses.clear();
        self.goal = Some(state.to_vec());
    }
}

/// The positions of a path's joints in [`Robot::variables`].
pub(crate) fn variables(robot: &Robot, path: &Path) -> Vec<usize> {
    path.joint_names.iter().filter_map(|name| robot.variable_index(name)).collect()
}

/// `state` with `variables` at `values`.
pub(crate) fn with_values(state: &[f64], variables: &[usize], values: &[f64]) -> Vec<f64> {
    let mut state = state.to_vec();
    variables.iter().zip(values).for_each(|(&variable, &value)| state[variable] = value);
    state
}

/// Every joint of a whole state with its name.
pub(crate) fn by_name(robot: &Robot, state: &[f64]) -> Vec<(String, f64)> {
    let names = robot.variables().iter().map(|variable| variable.name.clone());
    names.zip(state.iter().copied()).collect()
}

fn named(robot: &Robot, state: &[f64], is_kept: impl Fn(usize) -> bool) -> StateSpec {
    let values = by_name(robot, state).into_iter().enumerate();
    StateSpec::Joints(values.filter(|(v, _)| is_kept(*v)).map(|(_, value)| value).collect())
}

/// Sets the joints that `values` gives by name.
fn overlay(robot: &Robot, state: &mut [f64], values: &StateSpec) {
    let StateSpec::Joints(values) = values else { return };
    for (name, value) in values {
        if let Some(variable) = robot.variable_index(name) {
            state[variable] = *value;
        }
    }
}
