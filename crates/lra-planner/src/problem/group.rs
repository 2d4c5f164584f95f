//! Settles which joints a request moves.

use lra_model::{Goal, Group, PoseGoal, Request, Robot, StateSpec};

use super::tip;
use super::values::by_name;
use crate::error::Error;

/// The request's group; else the joints that its goals name; else those that its states suit.
pub(super) fn planned_variables(
    robot: &Robot,
    request: &Request,
    start: &StateSpec,
) -> Result<Vec<usize>, Error> {
    let group = |name: &str| {
        let known = robot.groups().iter().map(|group| &group.name);
        robot.group(name).ok_or_else(|| Error::unknown("group", name, known))
    };
    match &request.group {
        Some(name) if !robot.has_srdf() => {
            return Err(Error::Invalid(format!("the group `{name}` needs an SRDF")));
        }
        Some(name) => return Ok(group(name)?.variables.clone()),
        None => {}
    }
    let goals = request.goals.iter().filter_map(|goal| match goal {
        Goal::State(state) => Some(state),
        Goal::Pose(_) => None,
    });
    let states = || goals.clone().chain([start]);
    let count = states().find_map(|state| match state {
        StateSpec::Values(values) => Some(values.len()),
        _ => None,
    });
    let mut named = Vec::new();
    for goal in goals.clone() {
        if let StateSpec::Joints(values) = goal {
            named.extend(by_name(robot, values, "the goal")?.into_iter().map(|value| value.0));
        }
    }
    named.sort_unstable();
    named.dedup();
    if !named.is_empty() && count.is_none_or(|count| count == named.len()) {
        return Ok(named);
    }
    for state in states() {
        let StateSpec::Named(name) = state else { continue };
        let own = robot.named_states().iter().filter(|state| state.name == *name);
        let suits = |group: &&Group| count.is_none_or(|count| count == group.variables.len());
        if let Some(group) = own.filter_map(|state| robot.group(&state.group)).find(suits) {
            return Ok(group.variables.clone());
        }
    }
    match (count, start) {
        (None, StateSpec::Joints(values)) if goals.count() < request.goals.len() => {
            for_poses(robot, request, values)
        }
        _ => by_count(robot, count.unwrap_or(robot.variables().len())),
    }
}

/// Of the joints that the start names, those that move the links of the pose goals. If those name
/// no link, the largest group among them that has a tip, or else all of them.
fn for_poses(
    robot: &Robot,
    request: &Request,
    start: &[(String, f64)],
) -> Result<Vec<usize>, Error> {
    let mut named: Vec<_> = by_name(robot, start, "the start")?.iter().map(|own| own.0).collect();
    named.sort_unstable();
    named.dedup();
    let mut moving = Vec::new();
    for goal in &request.goals {
        if let Goal::Pose(PoseGoal { link: Some(link), .. }) = goal {
            let joints = tip::joints_above(robot, tip::link_named(robot, link)?);
            moving.extend(joints.filter_map(|joint| Some(joint.drive?.variable)));
        }
    }
    if named.iter().any(|variable| moving.contains(variable)) {
        named.retain(|variable| moving.contains(variable));
        return Ok(named);
    }
    let suits = |group: &&Group| {
        group.tip.is_some() && group.variables.iter().all(|variable| named.contains(variable))
    };
    match robot.groups().iter().filter(suits).map(|group| group.variables.len()).max() {
        Some(count) if count > 0 => {
            let largest = |group: &&Group| suits(group) && group.variables.len() == count;
            Ok(only_one(robot.groups().iter().filter(largest))?.unwrap_or(named))
        }
        _ => Ok(named),
    }
}

/// The variables of these groups, which must be the same.
fn only_one<'a>(mut groups: impl Iterator<Item = &'a Group>) -> Result<Option<Vec<usize>>, Error> {
    let Some(first) = groups.next() else { return Ok(None) };
    match groups.find(|other| other.variables != first.variables) {
        None => Ok(Some(first.variables.clone())),
        Some(other) => Err(Error::Invalid(format!(
            "the groups `{}` and `{}` suit the request alike; name the group",
            first.name, other.name
        ))),
    }
}

/// The one set of joints that has `count` members: all, or a group's. If there is none, the
/// likeliest, against which the count is then reported.
pub(super) fn by_count(robot: &Robot, count: usize) -> Result<Vec<usize>, Error> {
    let all: Vec<_> = (0..robot.variables().len()).collect();
    if count == all.len() {
        return Ok(all);
    }
    let fitting = only_one(robot.groups().iter().filter(|group| group.variables.len() == count))?;
    Ok(fitting.unwrap_or_else(|| {
        let sets = robot.groups().iter().map(|group| &group.variables).chain([&all]);
        let sets = sets.filter(|set| !set.is_empty());
        sets.min_by_key(|set| set.len().abs_diff(count)).unwrap_or(&all).clone()
    }))
}
