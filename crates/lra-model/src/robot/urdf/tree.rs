//! Connects a URDF's links and joints into a tree, and resolves its mimic joints.

use std::collections::HashMap;

use nalgebra::{Unit, Vector3};

use super::place::Place;
use crate::robot::draft::{Draft, JointLimits};
use crate::robot::visuals::Visual;
use crate::robot::{Description, Drive, Joint, JointId, JointKind, Link, LinkId, Robot, Variable};
use crate::{Geometry, Pose, Result, words};

pub(super) struct LinkEntry<'a> {
    pub(super) place: Place<'a>,
    pub(super) name: &'a str,
    pub(super) collisions: Vec<Geometry>,
    pub(super) visuals: Vec<Visual>,
}

pub(super) struct JointEntry<'a> {
    pub(super) place: Place<'a>,
    pub(super) name: &'a str,
    pub(super) kind: JointKind,
    pub(super) parent: &'a str,
    pub(super) child: &'a str,
    pub(super) origin: Pose,
    pub(super) axis: Unit<Vector3<f64>>,
    pub(super) limits: JointLimits,
    pub(super) mimic: Option<Mimic<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Mimic<'a> {
    pub(super) leader: &'a str,
    pub(super) multiplier: f64,
    pub(super) offset: f64,
}

type Index<'a> = HashMap<&'a str, usize>;

pub(super) fn connect(
    root: Place,
    mut links: Vec<LinkEntry>,
    joints: &[JointEntry],
) -> Result<Draft> {
    let link_index = index("link", links.iter().map(|link| (link.name, link.place)))?;
    let joint_index = index("joint", joints.iter().map(|joint| (joint.name, joint.place)))?;
    let order = depth_first(root, &links, joints, &link_index)?;

    let mut robot = Description::default();
    let mut link_ids = HashMap::new();
    let mut variable_index = HashMap::new();
    for &(link, joint) in &order {
        let link = &mut links[link];
        let parent_joint = robot.links.len().checked_sub(1).map(JointId::new);
        link_ids.insert(link.name, LinkId::new(robot.links.len()));
        let collisions = std::mem::take(&mut link.collisions);
        robot.links.push(Link { name: link.name.to_owned(), parent_joint, collisions });
        robot.visuals.of_links.push(std::mem::take(&mut link.visuals));
        if let Some((entry, joint)) = joint.zip(parent_joint)
            && entry.kind != JointKind::Fixed
            && entry.mimic.is_none()
        {
            variable_index.insert(entry.name, robot.variables.len());
            robot.variables.push(Variable {
                name: entry.name.to_owned(),
                joint,
                limits: None,
                max_velocity: None,
                max_acceleration: None,
                max_jerk: None,
                is_passive: false,
            });
        }
    }
    for entry in order.iter().filter_map(|&(_, joint)| joint) {
        let Mimic { leader, multiplier, offset } = follow_mimics(entry, joints, &joint_index)?;
        let mut joint = Joint {
            name: entry.name.to_owned(),
            kind: entry.kind,
            parent: link_ids[entry.parent],
            child: link_ids[entry.child],
            parent_from_joint: entry.origin,
            axis: entry.axis,
            drive: variable_index.get(leader).map(|&variable| Drive {
                variable,
                multiplier,
                offset,
                max_velocity: None,
                max_acceleration: None,
                max_jerk: None,
            }),
        };
        if joint.drive.is_none() {
            // The mimic of a fixed joint stays at its offset.
            joint.parent_from_joint = joint.parent_from_child(offset);
            joint.kind = JointKind::Fixed;
        }
        robot.joints.push(joint);
    }
    let limits = order.iter().filter_map(|&(_, joint)| Some(joint?.limits)).collect();
    Ok(Draft { robot: Robot(robot), limits })
}

fn index<'a>(what: &str, entries: impl Iterator<Item = (&'a str, Place<'a>)>) -> Result<Index<'a>> {
    let mut index = HashMap::new();
    for (position, (name, place)) in entries.enumerate() {
        if index.insert(name, position).is_some() {
            return Err(place.invalid(format!("{what} `{name}` is defined twice")));
        }
    }
    Ok(index)
}

/// Each link with the joint that carries it, in the order that MoveIt and Pinocchio use.
fn depth_first<'a>(
    root: Place,
    links: &[LinkEntry],
    joints: &'a [JointEntry<'a>],
    link_index: &Index,
) -> Result<Vec<(usize, Option<&'a JointEntry<'a>>)>> {
    let mut carriers: Vec<Option<&JointEntry>> = vec![None; links.len()];
    let mut children = vec![Vec::new(); links.len()];
    for joint in joints {
        let find = |name| {
            link_index.get(name).copied().ok_or_else(|| {
                let error = words::unknown("link", name, links.iter().map(|link| link.name));
                joint.place.mark(error.within(format_args!("joint `{}`", joint.name)))
            })
        };
        let (parent, child) = (find(joint.parent)?, find(joint.child)?);
        if let Some(other) = carriers[child].replace(joint) {
            return Err(joint.place.invalid(format!(
                "link `{}` is the child of both `{}` and `{}`; joints must form a tree, with no cycle",
                joint.child, other.name, joint.name
            )));
        }
        children[parent].push((joint.name, child));
    }

    let roots: Vec<usize> = (0..links.len()).filter(|&link| carriers[link].is_none()).collect();
    let mut order = Vec::with_capacity(links.len());
    let mut reached = vec![false; links.len()];
    let mut stack = roots.clone();
    while let Some(link) = stack.pop() {
        order.push((link, carriers[link]));
        reached[link] = true;
        children[link].sort_unstable();
        stack.extend(children[link].iter().rev().map(|&(_, child)| child));
    }
    if let Some(link) = reached.iter().position(|reached| !reached) {
        let upward =
            std::iter::successors(carriers[link], |joint| carriers[link_index[joint.parent]]);
        let mut cycle: Vec<_> = upward.skip(links.len()).take(links.len()).collect();
        cycle.sort_by_key(|joint| joint.name);
        cycle.dedup_by_key(|joint| joint.name);
        let cause =
            format!("a cycle of joints: {}", words::list(cycle.iter().map(|joint| joint.name)));
        return Err(cycle.first().map_or(root, |joint| joint.place).invalid(cause));
    }
    match roots[..] {
        [] => Err(root.invalid("the robot has no <link>")),
        [_] => Ok(order),
        [_, second, ..] => Err(links[second].place.invalid(format!(
            "no joint connects the links {}; a robot has one root",
            words::list(roots.iter().map(|&link| links[link].name))
        ))),
    }
}

/// A generator that prefixes every name often forgets those in `<mimic>`: `left_tip` then follows
/// `finger`, where only `left_finger` exists. Returns a warning for each that it mends.
pub(super) fn restore_mimic_prefixes(joints: &mut [JointEntry]) -> Vec<String> {
    let names: Vec<&str> = joints.iter().map(|joint| joint.name).collect();
    let mut warnings = Vec::new();
    for JointEntry { name, mimic, .. } in joints {
        let Some(mimic) = mimic.as_mut().filter(|mimic| !names.contains(&mimic.leader)) else {
            continue;
        };
        let has_our_prefix = |other: &&&str| {
            let prefix = other.strip_suffix(mimic.leader).unwrap_or_default();
            prefix.ends_with(['_', '/']) && name.starts_with(prefix) && *other != name
        };
        if let [&leader] = names.iter().filter(has_our_prefix).collect::<Vec<_>>()[..] {
            warnings.push(format!(
                "joint `{name}` mimics `{}`, which does not exist; it follows `{leader}`",
                mimic.leader
            ));
            mimic.leader = leader;
        }
    }
    warnings
}

/// The joint at the end of a chain of mimics, and how `joint` follows it.
fn follow_mimics<'a>(
    joint: &JointEntry<'a>,
    joints: &[JointEntry<'a>],
    index: &Index,
) -> Result<Mimic<'a>> {
    let mut whole = Mimic { leader: joint.name, multiplier: 1.0, offset: 0.0 };
    let mut current = joint;
    for _ in 0..=joints.len() {
        let Some(step) = current.mimic else { return Ok(whole) };
        let Some(&leader) = index.get(step.leader) else {
            let error = words::unknown("joint", step.leader, joints.iter().map(|joint| joint.name));
            return Err(current
                .place
                .mark(error.within(format_args!("joint `{}`: <mimic>", current.name))));
        };
        whole = Mimic {
            leader: step.leader,
            multiplier: whole.multiplier * step.multiplier,
            offset: whole.multiplier * step.offset + whole.offset,
        };
        current = &joints[leader];
    }
    Err(current
        .place
        .invalid(format!("joint `{}` mimics itself, through a cycle of <mimic>", current.name)))
}
