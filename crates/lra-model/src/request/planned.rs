//! The joints that a request moves, and what its names mean for them.

use super::{RequestError, StateSpec};
use crate::{Group, Joint, LinkId, NamedState, Robot, words};

type Result<T> = std::result::Result<T, RequestError>;
/// Positions in [`Robot::variables`], each with its value.
type Values = Vec<(usize, f64)>;

/// No value is beyond this many radians or metres, where `f64` is still accurate to 1e-10.
const FAR: f64 = 1e6;

/// The joints that move, with the group that states and the tip are looked up in.
///
/// [`Request::planned_joints`](crate::Request::planned_joints) settles them. A name that then has
/// two readings is an error that names both.
#[derive(Clone, Debug)]
pub struct PlannedJoints<'a> {
    robot: &'a Robot,
    variables: Vec<usize>,
    /// The group. If the request does not tell groups of the same joints apart, all of those.
    groups: Vec<&'a Group>,
}

impl<'a> PlannedJoints<'a> {
    /// The joints that give `state` a meaning on its own: all of them, unless it is a list of
    /// values that suits one group.
    pub fn for_state(robot: &'a Robot, state: &StateSpec) -> Result<Self> {
        match state {
            StateSpec::Values(values) => Self::of_count(robot, values.len()),
            _ => Ok(Self::of_variables(robot, (0..robot.variables().len()).collect())),
        }
    }

    pub(super) fn of_variables(robot: &'a Robot, variables: Vec<usize>) -> Self {
        let groups = robot.groups().iter().filter(|group| group.variables == variables).collect();
        Self { robot, variables, groups }
    }

    /// The joints of these groups, which must be the same. `None` if there is no group.
    pub(super) fn of_groups(robot: &'a Robot, groups: Vec<&'a Group>) -> Result<Option<Self>> {
        let Some(first) = groups.first() else { return Ok(None) };
        match groups.iter().find(|other| other.variables != first.variables) {
            None => Ok(Some(Self { robot, variables: first.variables.clone(), groups })),
            Some(other) => Err(RequestError::Invalid(format!(
                "the groups `{}` and `{}` suit the request alike; name the group",
                first.name, other.name
            ))),
        }
    }

    /// The one set of joints that has `count` members: all, or a group's. If there is none, the
    /// likeliest, against which the count is then reported.
    pub(super) fn of_count(robot: &'a Robot, count: usize) -> Result<Self> {
        let all: Vec<_> = (0..robot.variables().len()).collect();
        let fitting = robot.groups().iter().filter(|group| group.variables.len() == count);
        Ok(Self::of_groups(robot, fitting.collect())?.unwrap_or_else(|| {
            let sets = robot.groups().iter().map(|group| &group.variables).chain([&all]);
            let likeliest =
                sets.filter(|set| !set.is_empty()).min_by_key(|set| set.len().abs_diff(count));
            Self::of_variables(robot, likeliest.unwrap_or(&all).clone())
        }))
    }

    /// Positions in [`Robot::variables`], ascending.
    pub fn variables(&self) -> &[usize] {
        &self.variables
    }

    /// The values that a state gives, by position in [`Robot::variables`]. `what` is as in "the
    /// start". Joints that are fixed, or follow another, are passed over.
    pub fn values(&self, state: &StateSpec, what: &str) -> Result<Vec<(usize, f64)>> {
        match state {
            StateSpec::Values(values) if values.len() == self.variables.len() => {
                let pairs = self.variables.iter().copied().zip(values.iter().copied());
                pairs.map(|pair| finite(self.robot, pair, what)).collect()
            }
            StateSpec::Values(values) => {
                let joints = self.variables.iter().map(|&own| self.name(own).to_owned()).collect();
                Err(RequestError::ValueCount { what: what.to_owned(), found: values.len(), joints })
            }
            StateSpec::Joints(values) => {
                let values = by_name(self.robot, values, what)?;
                ensure_single(self.robot, &values, what).map(|()| values)
            }
            StateSpec::Named(name) => {
                Ok(self.named(name)?.iter().flat_map(|own| self.of(own)).collect())
            }
        }
    }

    /// As [`values`](Self::values), but refuses a goal that would lose its meaning: a state of other
    /// joints than those planned, a mimic without its leader, or fixed joints alone.
    pub fn goal_values(&self, goal: &StateSpec, what: &str) -> Result<Vec<(usize, f64)>> {
        match goal {
            StateSpec::Named(name) => self.ensure_covers(name, what)?,
            StateSpec::Joints(values) => ensure_moves(self.robot, values, what)?,
            StateSpec::Values(_) => {}
        }
        self.values(goal, what)
    }

    /// The link that a pose goal is for unless it names one: the group's tip. Failing that, the link
    /// that all the joints move, followed through fixed joints until the robot ends or branches.
    pub fn tip(&self) -> Result<LinkId> {
        let alike = Self::of_variables(self.robot, self.variables.clone()).groups;
        for groups in [&self.groups, &alike] {
            let mut tips = groups.iter().filter_map(|group| Some((&group.name, group.tip?)));
            let Some((group, tip)) = tips.next() else { continue };
            let Some((other, other_tip)) = tips.find(|other| other.1 != tip) else {
                return Ok(tip);
            };
            let [tip, other_tip] =
                [tip, other_tip].map(|own| &self.robot.links()[own.index()].name);
            return Err(RequestError::Invalid(format!(
                "the goal could be for `{tip}`, the tip of `{group}`, or for `{other_tip}`, the tip \
                 of `{other}`; name the group or the link"
            )));
        }
        self.common_end().ok_or_else(|| {
            let cause = "the planned joints have several ends, so a pose goal must name its link";
            RequestError::Invalid(cause.to_owned())
        })
    }

    fn common_end(&self) -> Option<LinkId> {
        let robot = self.robot;
        let is_driven =
            |joint: &&Joint| joint.drive.is_some_and(|own| self.variables.contains(&own.variable));
        let driven = || robot.joints().iter().filter(is_driven);
        let mut tip = driven().next_back()?.child;
        if robot.joints_above(tip).filter(is_driven).count() != driven().count() {
            return None;
        }
        loop {
            let mut below = robot.joints().iter().filter(|joint| joint.parent == tip);
            match (below.next(), below.next()) {
                (Some(only), None) if only.drive.is_none() => tip = only.child,
                _ => return Some(tip),
            }
        }
    }

    /// The SRDF's states that a name stands for. That is the group's own. If it has none, they are
    /// those of the groups that share joints with it, such as its subgroups, or else of any group.
    fn named(&self, name: &str) -> Result<Vec<&'a NamedState>> {
        let all = states_named(self.robot, name)?;
        let is_own = |state: &&NamedState| self.groups.iter().any(|own| own.name == state.group);
        let is_related =
            |state: &&NamedState| self.variables.iter().any(|own| self.holds(state, *own));
        let mut states: Vec<_> = all.iter().copied().filter(is_own).collect();
        if states.is_empty() {
            states.extend(all.iter().copied().filter(is_related));
        }
        let are_foreign = states.is_empty();
        if are_foreign {
            states = all;
        }
        for (at, second) in states.iter().enumerate() {
            let overlaps = |first: &NamedState| {
                (0..self.robot.variables().len())
                    .any(|own| self.holds(first, own) && self.holds(second, own))
            };
            let is_rival = |first: &&&NamedState| {
                (are_foreign || overlaps(first)) && self.of(first) != self.of(second)
            };
            if let Some(first) = states[..at].iter().find(is_rival) {
                let (first, second) = (&first.group, &second.group);
                return Err(RequestError::Invalid(if first == second {
                    format!("the group `{first}` has two different states named `{name}`")
                } else {
                    format!(
                        "`{name}` could be the state of the group `{first}` or that of `{second}`; \
                         name the group, or give the joints' values"
                    )
                }));
            }
        }
        Ok(states)
    }

    fn ensure_covers(&self, name: &str, what: &str) -> Result<()> {
        let states = self.named(name)?;
        let is_left_out = |&&own: &&usize| !states.iter().any(|state| self.holds(state, own));
        let Some(&left_out) = self.variables.iter().find(is_left_out) else { return Ok(()) };
        Err(RequestError::Invalid(format!(
            "{what} `{name}` is a state of {}, which leaves out the planned joint `{}`",
            words::list(states.iter().map(|state| &state.group)),
            self.name(left_out)
        )))
    }

    /// Whether the group of a state holds a variable.
    fn holds(&self, state: &NamedState, variable: usize) -> bool {
        self.robot.group(&state.group).is_some_and(|group| group.variables.contains(&variable))
    }

    /// The values of a state, in order. As in MoveIt, those for joints of other groups do not count.
    fn of(&self, state: &NamedState) -> Values {
        let mut values = state.values.clone();
        values.retain(|value| self.holds(state, value.0));
        values.sort_by_key(|value| value.0);
        values
    }

    pub(super) fn name(&self, variable: usize) -> &'a str {
        &self.robot.variables()[variable].name
    }
}

/// Each group's state of this name. There is at least one.
pub(super) fn states_named<'a>(robot: &'a Robot, name: &str) -> Result<Vec<&'a NamedState>> {
    let states: Vec<_> = robot.named_states().iter().filter(|state| state.name == name).collect();
    if states.is_empty() {
        let known = robot.named_states().iter().map(|state| &state.name);
        return Err(RequestError::unknown("state", name, known));
    }
    Ok(states)
}

fn ensure_moves(robot: &Robot, values: &[(String, f64)], what: &str) -> Result<()> {
    let names = || values.iter().map(|value| &value.0);
    for name in names() {
        let Some(joint) = robot.joint_id(name) else { continue };
        let drive = robot.joints()[joint.index()].drive;
        let fault = match drive.map(|drive| &robot.variables()[drive.variable].name) {
            Some(leader) if !names().any(|own| own == leader) => format!("mimics `{leader}`"),
            None if names().all(|own| robot.variable_index(own).is_none()) => "is fixed".to_owned(),
            _ => continue,
        };
        return Err(RequestError::Invalid(format!(
            "{what} names the joint `{name}`, which {fault}"
        )));
    }
    Ok(())
}

/// Joints that are fixed, or follow another, are passed over.
pub(super) fn by_name(robot: &Robot, values: &[(String, f64)], what: &str) -> Result<Values> {
    let known = || robot.variables().iter().map(|variable| &variable.name);
    let value = |(name, value): &(String, f64)| match robot.variable_index(name) {
        Some(variable) => Some(finite(robot, (variable, *value), what)),
        None if robot.joint_id(name).is_some() => None,
        None => Some(Err(RequestError::unknown("moving joint", name, known()))),
    };
    values.iter().filter_map(value).collect()
}

/// Refuses a state that gives a joint two values.
fn ensure_single(robot: &Robot, values: &Values, what: &str) -> Result<()> {
    for (at, &(variable, second)) in values.iter().enumerate() {
        if let Some((_, first)) =
            values[..at].iter().find(|own| own.0 == variable && own.1 != second)
        {
            let name = &robot.variables()[variable].name;
            return Err(RequestError::Invalid(format!(
                "{what} gives `{name}` both {first} and {second}"
            )));
        }
    }
    Ok(())
}

fn finite(robot: &Robot, (variable, value): (usize, f64), what: &str) -> Result<(usize, f64)> {
    if value.abs() <= FAR {
        return Ok((variable, value));
    }
    let name = &robot.variables()[variable].name;
    Err(RequestError::Invalid(format!(
        "{what} gives `{name}` the value {value:e}, which is no number within ±{FAR:e}"
    )))
}
