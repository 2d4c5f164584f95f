//! Reads joint values by name.

use lra_model::Robot;

use crate::error::Error;

/// Limits are cut to this many radians or metres, where `f64` is still accurate to 1e-10.
pub(super) const FAR: f64 = 1e6;

/// Refuses a goal that [`by_name`] would empty of its meaning: one that names a mimic without its
/// leader, or only fixed joints.
pub(super) fn ensure_moves(
    robot: &Robot,
    values: &[(String, f64)],
    what: &str,
) -> Result<(), Error> {
    let names = || values.iter().map(|value| &value.0);
    for name in names() {
        let Some(joint) = robot.joint_id(name) else { continue };
        let drive = robot.joints()[joint.index()].drive;
        let fault = match drive.map(|drive| &robot.variables()[drive.variable].name) {
            Some(leader) if !names().any(|own| own == leader) => format!("mimics `{leader}`"),
            None if names().all(|own| robot.variable_index(own).is_none()) => "is fixed".to_owned(),
            _ => continue,
        };
        return Err(Error::Invalid(format!("{what} names the joint `{name}`, which {fault}")));
    }
    Ok(())
}

/// Joints that are fixed, or follow another, are passed over.
pub(super) fn by_name(
    robot: &Robot,
    values: &[(String, f64)],
    what: &str,
) -> Result<Vec<(usize, f64)>, Error> {
    let value = |(name, value): &(String, f64)| match robot.variable_index(name) {
        Some(variable) => Some(finite(robot, (variable, *value), what)),
        None if robot.joint_id(name).is_some() => None,
        None => Some(Err(unknown_joint(robot, name))),
    };
    values.iter().filter_map(value).collect()
}

pub(super) fn finite(
    robot: &Robot,
    (variable, value): (usize, f64),
    what: &str,
) -> Result<(usize, f64), Error> {
    if value.abs() <= FAR {
        return Ok((variable, value));
    }
    let name = &robot.variables()[variable].name;
    Err(Error::Invalid(format!(
        "{what} gives `{name}` the value {value:e}, which is no number within ±{FAR:e}"
    )))
}

pub(super) fn unknown_joint(robot: &Robot, name: &str) -> Error {
    Error::unknown("moving joint", name, robot.variables().iter().map(|variable| &variable.name))
}
