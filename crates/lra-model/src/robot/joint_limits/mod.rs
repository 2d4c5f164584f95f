//! MoveIt's `joint_limits.yaml`. A limit that it gives is kept, or the file is refused.

mod names;
mod quantity;

use self::quantity::quantity;
use super::draft::{Draft, JointLimits, lower};
use super::{JointKind, Robot, spelling};
use crate::fields::{Table, joint_limits as ledger};
use crate::yaml::{Data, Node};
use crate::{Result, words, yaml};

/// `arguments` fill in the `$(var name)` of a joint's name.
pub(super) fn apply(
    root: Node,
    draft: &mut Draft,
    arguments: &[(String, String)],
    hard_limits: bool,
) -> Result<()> {
    let (levels, joints) = find_joints(root)?;
    let mut reader = Reader { hard_limits, notes: Vec::new() };
    for (depth, &level) in levels.iter().enumerate() {
        reader.check_keys(level, &ledger::FILE, levels.get(depth + 1).map(|inner| inner.key))?;
        refuse_strays(level, &draft.robot)?;
        let robot = &mut draft.robot.0;
        for (key, share) in [
            ("default_velocity_scaling_factor", &mut robot.velocity_scaling),
            ("default_acceleration_scaling_factor", &mut robot.acceleration_scaling),
        ] {
            *share = lower(*share, level.optional(key, yaml::scaling)?);
        }
        for entry in level.optional("cartesian_limits", Node::map)?.into_iter().flatten() {
            robot.cartesian_limits.push((entry.key.to_owned(), entry.number()?));
        }
    }
    let entries = match joints.data() {
        Data::Null => Vec::new(),
        _ => joints.map()?.filter(|entry| !matches!(entry.data(), Data::Null)).collect(),
    };
    for &entry in &entries {
        ledger::JOINT.check(entry)?;
    }
    let (found, unknown) = names::resolve(&entries, &draft.robot, arguments)?;
    for (entry, id) in found {
        refuse_strays(entry, &draft.robot)?;
        let joint = &draft.robot.joints()[id.index()];
        if joint.kind != JointKind::Fixed {
            let read = reader.joint(entry, joint.kind, &mut draft.limits[id.index()]);
            read.map_err(|error| error.within(format_args!("joint `{}`", entry.key)))?;
        }
    }
    if !unknown.is_empty() {
        let names = words::list(unknown);
        draft.warn(format!("the limits of joints that the robot lacks are skipped: {names}"));
    }
    for (note, keys) in reader.notes {
        draft.warn(format!("in the joint limits, {note}: {}", words::list(keys)));
    }
    Ok(())
}

/// The `joint_limits` of a file, and the maps that lead to it. In a ROS 2 parameter file, it lies
/// under the node's name and the parameter's prefix.
fn find_joints(root: Node) -> Result<(Vec<Node>, Node)> {
    fn search<'a>(
        above: &mut Vec<Node<'a>>,
        node: Node<'a>,
        found: &mut Vec<(Vec<Node<'a>>, Node<'a>)>,
    ) {
        above.push(node);
        for entry in node.entries() {
            if entry.key.rsplit(['.', '/']).next() != Some("joint_limits") {
                search(above, entry, found);
            } else if found.len() < 2 {
                found.push((above.clone(), entry));
            }
        }
        above.pop();
    }
    let mut found = Vec::new();
    search(&mut Vec::new(), root, &mut found);
    if let [(first, _), (second, joints)] = &found[..] {
        let [first, second] = [first, second]
            .map(|levels| levels.iter().map(|level| level.key).collect::<Vec<_>>().join("/"));
        return Err(
            joints.invalid(format!("the file has two, under `{first}/` and `{second}/`; keep one"))
        );
    }
    found.pop().map_or_else(|| Ok((vec![root], root.required("joint_limits")?)), Ok)
}

/// Refuses limits that would be passed over for where they stand: a joint's entry at the wrong
/// indentation, or a parameter written with dots.
fn refuse_strays(node: Node, robot: &Robot) -> Result<()> {
    let is_limit = |key: &str| spelling::honoured(&ledger::JOINT).any(|name| name == key);
    let is_stray = |entry: &Node| {
        let names_joint = robot.joint_id(entry.key).is_some() || entry.key.contains('$');
        let is_dotted = entry.key.contains("joint_limits.")
            || entry.key.contains(".default_") && entry.key.ends_with("_scaling_factor");
        is_dotted || names_joint && entry.entries().any(|inner| is_limit(inner.key))
    };
    match node.entries().find(is_stray) {
        Some(stray) => Err(stray.invalid(
            "this would be skipped: put each joint directly under one `joint_limits`, and write keys without dots",
        )),
        None => Ok(()),
    }
}

struct Reader<'a> {
    hard_limits: bool,
    /// Each warning once, with the keys of the entries that it holds for.
    notes: Vec<(String, Vec<&'a str>)>,
}

impl<'a> Reader<'a> {
    fn note(&mut self, note: impl Into<String>, key: &'a str) {
        let note = note.into();
        match self.notes.iter_mut().find(|(other, _)| *other == note) {
            Some((_, keys)) if keys.contains(&key) => {}
            Some((_, keys)) => keys.push(key),
            None => self.notes.push((note, vec![key])),
        }
    }

    /// Spare keys are passed over as MoveIt passes over them, but for a slip that loses a limit.
    /// `inner` is the key that leads on to the joints.
    fn check_keys(&mut self, node: Node<'a>, table: &Table, inner: Option<&str>) -> Result<()> {
        for entry in table.check(node)?.entries() {
            let is_flag = matches!(entry.data(), Data::Null | Data::Bool(_));
            if is_flag
                || table.field(entry.key).is_some()
                || Some(entry.key) == inner
                || entry.key.ends_with("joint_limits")
            {
                continue;
            }
            let is_cut_short = |name: &&str| entry.key.len() > 6 && name.starts_with(entry.key);
            let meant = spelling::meant_by(entry.key, table, 0.75)
                .or_else(|| spelling::honoured(table).find(is_cut_short));
            if let Some(meant) = meant.filter(|meant| node.get(meant).is_none()) {
                return Err(node.at_key(entry.key, words::unknown("key", entry.key, [meant])));
            }
            self.note("keys that MoveIt does not read are skipped", entry.key);
        }
        Ok(())
    }

    fn joint(&mut self, node: Node<'a>, kind: JointKind, limits: &mut JointLimits) -> Result<()> {
        self.check_keys(node, &ledger::JOINT, None)?;
        self.positions(node, kind, limits)?;
        if !self.hard_limits && node.optional("has_soft_limits", Node::flag)? != Some(false) {
            soft_positions(node, limits)?;
        }
        for (name, limit) in [
            ("velocity", &mut limits.velocity),
            ("acceleration", &mut limits.acceleration),
            ("deceleration", &mut limits.deceleration),
            ("jerk", &mut limits.jerk),
        ] {
            *limit = self.rate(node, name, *limit)?;
        }
        if node.optional("has_velocity_limits", Node::flag)? != Some(false) {
            let backward = node.optional("min_velocity", quantity)?.filter(|&speed| speed < 0.0);
            limits.velocity = lower(limits.velocity, backward.map(f64::abs));
        }
        Ok(())
    }

    /// As in MoveIt, a bound replaces the URDF's whatever `has_position_limits` says. MoveIt skips
    /// those of a continuous joint; we do only where the flag or a pair of zeros disowns them.
    fn positions(
        &mut self,
        node: Node<'a>,
        kind: JointKind,
        limits: &mut JointLimits,
    ) -> Result<()> {
        let flag = node.optional("has_position_limits", Node::flag)?;
        let given =
            (node.optional("min_position", quantity)?, node.optional("max_position", quantity)?);
        if given == (None, None) {
            return Ok(());
        }
        if kind == JointKind::Continuous {
            if given == (Some(0.0), Some(0.0)) || flag == Some(false) {
                self.note("the positions of continuous joints are skipped, as in MoveIt", node.key);
                return Ok(());
            }
            if given.0.is_none() || given.1.is_none() {
                return Err(node.unsupported(
                    "a continuous joint needs both `min_position` and `max_position`, or neither",
                ));
            }
            self.note(
                "continuous joints are kept to the positions given, unlike in MoveIt",
                node.key,
            );
        }
        let old = limits.range.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
        let (low, high) = (given.0.unwrap_or(old.0), given.1.unwrap_or(old.1));
        if low > high {
            return Err(node.invalid(format!("{low} to {high} is no range of positions")));
        }
        if low == high {
            self.note("`min_position` equals `max_position`, so these cannot move", node.key);
        }
        limits.range = Some((low, high));
        Ok(())
    }

    /// Beside a true flag, a maximum replaces the URDF's. Nothing else raises or removes a limit.
    fn rate(&mut self, node: Node<'a>, name: &str, old: Option<f64>) -> Result<Option<f64>> {
        let flag = node.optional(&format!("has_{name}_limits"), Node::flag)?;
        let Some(maximum) = node.get(&format!("max_{name}")) else {
            if flag == Some(true) && old.is_none() {
                return Err(node.invalid(format!("`max_{name}` is missing")));
            }
            return Ok(old);
        };
        // Pilz's planner writes a deceleration as a negative number.
        let value =
            quantity(maximum).map(|value| if name == "deceleration" { value.abs() } else { value });
        if flag == Some(false) {
            if value.is_ok_and(|value| value > 0.0 && old.is_none_or(|old| value < old)) {
                self.note(
                    format!("`has_{name}_limits: false` turns off `max_{name}` of"),
                    node.key,
                );
            }
            return Ok(old);
        }
        match (flag, value?) {
            (Some(_), value) if value > 0.0 => Ok(Some(value)),
            (None, value) if value > 0.0 => Ok(lower(old, Some(value))),
            // The placeholder of MoveIt's Setup Assistant.
            (None, 0.0) => Ok(old),
            _ => Err(maximum.invalid("this must be above 0")),
        }
    }
}

/// The soft limits that ros2_control reads from such a file. A pair of zeros is a placeholder,
/// unless a flag stands by it.
fn soft_positions(node: Node, limits: &mut JointLimits) -> Result<()> {
    let soft = (
        node.optional("soft_lower_limit", quantity)?,
        node.optional("soft_upper_limit", quantity)?,
    );
    if soft == (None, None)
        || soft == (Some(0.0), Some(0.0)) && node.get("has_soft_limits").is_none()
    {
        return Ok(());
    }
    let (low, high) = limits.range.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
    let narrowed =
        (soft.0.map_or(low, |soft| soft.max(low)), soft.1.map_or(high, |soft| soft.min(high)));
    if narrowed.0 > narrowed.1 {
        return Err(node.invalid(format!(
            "the soft limits leave nothing of the range {low} to {high}; --hard-limits ignores them"
        )));
    }
    limits.range = Some(narrowed);
    Ok(())
}
