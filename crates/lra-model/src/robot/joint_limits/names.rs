//! Which joint each entry of a `joint_limits.yaml` is for.

use crate::robot::{JointId, Robot};
use crate::yaml::Node;
use crate::{Result, words};

/// Entries with their joints, and the keys of entries for joints that the robot lacks.
type Resolved<'a> = (Vec<(Node<'a>, JointId)>, Vec<&'a str>);

/// One file often serves several arms, or an arm with and without its gripper, so an entry may be
/// for no joint. It is refused if it seems meant for one that would otherwise go without.
pub(super) fn resolve<'a>(
    entries: &[Node<'a>],
    robot: &Robot,
    arguments: &[(String, String)],
) -> Result<Resolved<'a>> {
    let mut entry_of: Vec<Option<Node>> = vec![None; robot.joints().len()];
    let (mut found, mut unknown) = (Vec::new(), Vec::new());
    for &entry in entries {
        let Some(joint) = joint_of(entry, robot, arguments)? else {
            unknown.push(entry);
            continue;
        };
        if let Some(other) = entry_of[joint.index()].replace(entry) {
            return Err(entry.invalid(format!("`{}` is for the same joint; keep one", other.key)));
        }
        found.push((entry, joint));
    }
    let without =
        robot.variables().iter().filter(|variable| entry_of[variable.joint.index()].is_none());
    let without: Vec<&str> = without.map(|variable| &*variable.name).collect();
    if found.is_empty()
        && let Some(first) = unknown.first()
    {
        let error = words::unknown("joint", first.key, without);
        return Err(first.place(error.within("the file names no joint of this robot")));
    }
    for entry in &unknown {
        if let Some(meant) = without.iter().find(|name| seems_meant(entry.key, name)) {
            return Err(entry.invalid(format!(
                "the robot has no such joint, and the file has no limits for `{meant}`; did you mean that?"
            )));
        }
    }
    Ok((found, unknown.iter().map(|entry| entry.key).collect()))
}

/// A launch file fills in the `$(var prefix)` of a name. We take the xacro argument of that name,
/// or else nothing, or else whatever makes it the name of exactly one joint.
fn joint_of(entry: Node, robot: &Robot, arguments: &[(String, String)]) -> Result<Option<JointId>> {
    let pieces = known_pieces(entry.key, arguments);
    let exact = robot.joint_id(entry.key).or_else(|| robot.joint_id(&pieces.concat()));
    if exact.is_some() || pieces.len() == 1 {
        return Ok(exact);
    }
    let moving = robot.joints().iter().filter(|joint| joint.drive.is_some());
    let names: Vec<_> =
        moving.map(|joint| &*joint.name).filter(|name| fits(name, &pieces)).collect();
    match names[..] {
        [] => Ok(None),
        [name] => Ok(robot.joint_id(name)),
        _ => Err(entry.invalid(format!(
            "this could be any of {}; give the variable as a xacro argument",
            words::list(names)
        ))),
    }
}

/// The text around the substitutions that have no value, with the others filled in.
fn known_pieces(key: &str, arguments: &[(String, String)]) -> Vec<String> {
    let (mut pieces, mut piece, mut rest) = (Vec::new(), String::new(), key);
    while let Some((before, after)) = rest.split_once('$')
        && let Some(inside) = after.strip_prefix(['(', '{'])
        && let Some((substitution, after)) = inside.split_once([')', '}'])
    {
        piece.push_str(before);
        let variable = substitution.split_whitespace().next_back();
        match arguments.iter().rfind(|(name, _)| Some(&**name) == variable) {
            Some((_, value)) => piece.push_str(value),
            None => pieces.push(std::mem::take(&mut piece)),
        }
        rest = after;
    }
    pieces.push(piece + rest);
    pieces
}

/// Whether a name is these pieces, with anything between them.
fn fits(name: &str, pieces: &[String]) -> bool {
    let [first, middle @ .., last] = pieces else { return false };
    let inside = name.strip_prefix(&**first).and_then(|rest| rest.strip_suffix(&**last));
    inside.is_some_and(|inside| {
        middle.iter().try_fold(inside, |rest, piece| Some(rest.split_once(&**piece)?.1)).is_some()
    })
}

/// Whether two names differ by a prefix, or by a slip of the pen that leaves their digits alone.
fn seems_meant(key: &str, name: &str) -> bool {
    let adds_prefix = |long: &str, short: &str| {
        long.strip_suffix(short).is_some_and(|prefix| prefix.ends_with(['_', '/', '-', '.', ':']))
    };
    let is_slip = || {
        key.matches(char::is_numeric).eq(name.matches(char::is_numeric))
            && words::nearest(key, [name]).is_some_and(|(_, likeness)| likeness >= 0.8)
    };
    adds_prefix(key, name) || adds_prefix(name, key) || is_slip()
}
