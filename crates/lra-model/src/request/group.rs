//! Settles which joints a request moves, and where they start.

use super::planned::{by_name, states_named};
use super::{Goal, PlannedJoints, Request, RequestError, StateSpec};
use crate::constraint::Constraints;
use crate::{Group, Robot, Scene, words};

type Result<T> = std::result::Result<T, RequestError>;

impl Request {
    /// Settles the joints that move. They are the first of these that applies:
    ///
    /// 1. the request's group;
    /// 2. the joints that its goals name;
    /// 3. the group that has its named states;
    /// 4. for poses and a start by name, those of the start's joints that bear on the goals;
    /// 5. the set (all joints, or a group) with as many joints as its states have values.
    ///
    /// If two groups suit it alike, the error names both. The scene tells which link carries an
    /// object that a goal is for.
    pub fn planned_joints<'a>(&self, robot: &'a Robot, scene: &Scene) -> Result<PlannedJoints<'a>> {
        if let Some(name) = &self.group {
            if !robot.has_srdf() {
                return Err(RequestError::Invalid(format!("the group `{name}` needs an SRDF")));
            }
            let known = robot.groups().iter().map(|group| &group.name);
            return PlannedJoints::of_groups(robot, Vec::from_iter(robot.group(name)))?
                .ok_or_else(|| RequestError::unknown("group", name, known));
        }
        let count = self.goal_states().chain(&self.start).find_map(|state| match state {
            StateSpec::Values(values) => Some(values.len()),
            _ => None,
        });
        let named = variables_named(robot, self.goal_states(), "the goal")?;
        if !named.is_empty() && count.is_none_or(|count| count == named.len()) {
            return Ok(PlannedJoints::of_variables(robot, named));
        }
        if let Some(planned) = self.by_named_states(robot, scene, count)? {
            return Ok(planned);
        }
        let has_poses = self.goal_states().count() < self.goals.len();
        match (count, &self.start) {
            (None, Some(StateSpec::Joints(_))) if has_poses => self.for_poses(robot, scene),
            _ => PlannedJoints::of_count(robot, count.unwrap_or(robot.variables().len())),
        }
    }

    /// The start, with one value for each of [`Robot::variables`]. Each planned joint must be given
    /// a value: a motion from a guess would not begin where the robot is.
    pub fn start_state(&self, robot: &Robot, planned: &PlannedJoints) -> Result<Vec<f64>> {
        let missing = || RequestError::Invalid("the request has no start".to_owned());
        let start = self.start.as_ref().ok_or_else(missing)?;
        let values = self.start_values(robot, planned)?;
        if let Some(&lacking) = planned.variables().iter().find(|&&own| !gives(&values, own)) {
            let start = match start {
                StateSpec::Named(name) => format!("the start `{name}`"),
                _ => "the start".to_owned(),
            };
            let name = planned.name(lacking);
            return Err(RequestError::Invalid(format!(
                "{start} has no value for the joint `{name}`"
            )));
        }
        let mut state = robot.default_state();
        values.into_iter().for_each(|(variable, value)| state[variable] = value);
        Ok(state)
    }

    /// The values that `hold` and then `start` give, by position in [`Robot::variables`]. Unlike
    /// [`start_state`](Self::start_state), this settles the group only if the start needs one.
    pub fn known_start(&self, robot: &Robot, scene: &Scene) -> Result<Vec<(usize, f64)>> {
        let planned = match &self.start {
            None | Some(StateSpec::Joints(_)) => PlannedJoints::of_variables(robot, Vec::new()),
            Some(_) => self.planned_joints(robot, scene)?,
        };
        self.start_values(robot, &planned)
    }

    fn start_values(&self, robot: &Robot, planned: &PlannedJoints) -> Result<Vec<(usize, f64)>> {
        let mut values = by_name(robot, &self.hold, "the held state")?;
        if let Some(start) = &self.start {
            values.extend(planned.values(start, "the start")?);
        }
        Ok(values)
    }

    fn goal_states(&self) -> impl Iterator<Item = &StateSpec> {
        self.goals.iter().filter_map(|goal| match goal {
            Goal::State(state) => Some(state),
            Goal::Pose(_) => None,
        })
    }

    /// The group that has the named goals, or else the named start. If several do, the rest of the
    /// request may rule some out.
    fn by_named_states<'a>(
        &self,
        robot: &'a Robot,
        scene: &Scene,
        count: Option<usize>,
    ) -> Result<Option<PlannedJoints<'a>>> {
        let suits = |group: &&Group| count.is_none_or(|count| count == group.variables.len());
        let (mut groups, mut names) = (Vec::new(), Vec::new());
        for state in self.goal_states().chain(&self.start) {
            let StateSpec::Named(name) = state else { continue };
            let states = states_named(robot, name)?;
            let has_it = |group: &Group| states.iter().any(|state| state.group == group.name);
            if groups.is_empty() {
                groups.extend(robot.groups().iter().filter(suits).filter(|group| has_it(group)));
            }
            narrow(&mut groups, has_it);
            if !names.contains(&name) {
                names.push(name);
            }
        }
        if groups.len() > 1 {
            let moving = self.bearing_on_poses(robot, scene)?;
            narrow(&mut groups, |group| group.variables.iter().any(|own| moving.contains(own)));
            narrow(&mut groups, |group| {
                let planned = PlannedJoints::of_variables(robot, group.variables.clone());
                self.start_state(robot, &planned).is_ok()
            });
        }
        PlannedJoints::of_groups(robot, groups).map_err(|error| {
            RequestError::Invalid(format!(
                "{} is a state of several groups: {error}",
                words::list(names)
            ))
        })
    }

    /// Of the joints that the start names, those that bear on the pose goals. If those name no link,
    /// the largest group among them that has a tip, or else all of them.
    fn for_poses<'a>(&self, robot: &'a Robot, scene: &Scene) -> Result<PlannedJoints<'a>> {
        let mut named = variables_named(robot, &self.start, "the start")?;
        let moving = self.bearing_on_poses(robot, scene)?;
        let names_links =
            self.goals.iter().any(|goal| matches!(goal, Goal::Pose(own) if own.link.is_some()));
        if names_links && named.iter().any(|variable| moving.contains(variable)) {
            named.retain(|variable| moving.contains(variable));
            return Ok(PlannedJoints::of_variables(robot, named));
        }
        let suits = |group: &&Group| {
            let is_named = |variable| named.contains(variable);
            group.tip.is_some()
                && !group.variables.is_empty()
                && group.variables.iter().all(is_named)
        };
        let mut groups: Vec<_> = robot.groups().iter().filter(suits).collect();
        let largest = groups.iter().map(|group| group.variables.len()).max();
        groups.retain(|group| Some(group.variables.len()) == largest);
        let planned = PlannedJoints::of_groups(robot, groups)?;
        Ok(planned.unwrap_or_else(|| PlannedJoints::of_variables(robot, named)))
    }

    /// The variables that move a link that a pose goal names, or that it gives a range.
    fn bearing_on_poses(&self, robot: &Robot, scene: &Scene) -> Result<Vec<usize>> {
        let mut joints = Vec::new();
        for goal in &self.goals {
            let Goal::Pose(goal) = goal else { continue };
            let Constraints { joints: ranges, positions, orientations } = goal.constraints();
            let links = positions.iter().map(|own| &own.link);
            for link in links.chain(orientations.iter().map(|own| &own.link)).flatten() {
                joints.extend(robot.joints_above(scene.carried_frame(robot, link)?.0));
            }
            let ranged = ranges.iter().filter_map(|range| robot.joint_id(&range.joint));
            joints.extend(ranged.map(|joint| &robot.joints()[joint.index()]));
        }
        Ok(joints.iter().filter_map(|joint| Some(joint.drive?.variable)).collect())
    }
}

/// Keeps the groups that pass a test, unless none does.
fn narrow(groups: &mut Vec<&Group>, passes: impl Fn(&Group) -> bool) {
    if groups.iter().any(|group| passes(group)) {
        groups.retain(|group| passes(group));
    }
}

fn gives(values: &[(usize, f64)], variable: usize) -> bool {
    values.iter().any(|value| value.0 == variable)
}

/// The variables that these states give by name, ascending.
fn variables_named<'s>(
    robot: &Robot,
    states: impl IntoIterator<Item = &'s StateSpec>,
    what: &str,
) -> Result<Vec<usize>> {
    let mut named = Vec::new();
    for state in states {
        if let StateSpec::Joints(values) = state {
            named.extend(by_name(robot, values, what)?.into_iter().map(|value| value.0));
        }
    }
    named.sort_unstable();
    named.dedup();
    Ok(named)
}
