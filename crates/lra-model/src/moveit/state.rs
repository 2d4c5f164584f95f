//! `RobotState`, `JointState` and `MultiDOFJointState`.

use std::collections::BTreeMap;

use nalgebra::UnitQuaternion;

use super::frames::{Frames, frame_id};
use super::{paired, read_pose, rotation};
use crate::fields::planning_scene::{JOINT_STATE, MULTI_DOF_JOINT_STATE, ROBOT_STATE};
use crate::scene::Context;
use crate::yaml::{Data, Node};
use crate::{Pose, Result, Robot, VirtualJointKind, pose};

/// What follows `joint/` in the names of a planar and of a floating joint's variables.
const PLANAR: [&str; 3] = ["x", "y", "theta"];
const FLOATING: [&str; 7] = ["trans_x", "trans_y", "trans_z", "rot_x", "rot_y", "rot_z", "rot_w"];

#[derive(Default)]
pub(super) struct State<'a> {
    pub(super) joints: BTreeMap<String, f64>,
    /// The velocities of those joints, where they are given.
    pub(super) velocities: BTreeMap<String, f64>,
    pub(super) accelerations: BTreeMap<String, f64>,
    /// The names of joints that the robot lacks.
    pub(super) unknown: Vec<Node<'a>>,
    /// Whether it leaves out joints, and attached objects, on purpose.
    pub(super) is_diff: bool,
    /// Whether it names any joint at all.
    pub(super) has_joints: bool,
    pub(super) attached: Vec<Node<'a>>,
    /// The virtual joint's variables in the joint state: each name, its last part and its value.
    base_variables: Vec<(Node<'a>, &'static str, f64)>,
    multi_dof: Option<Node<'a>>,
}

impl<'a> State<'a> {
    /// Reads the state under a key of a message.
    pub(super) fn read(message: Node<'a>, key: &str, robot: &Robot) -> Result<Self> {
        message.get(key).map_or(Ok(Self::default()), |node| Self::of_robot(node, robot))
    }

    pub(super) fn of_robot(node: Node<'a>, robot: &Robot) -> Result<Self> {
        let joints =
            ROBOT_STATE.check(node)?.optional("joint_state", |n| Self::of_joints(n, robot));
        let mut state = joints?.unwrap_or_default();
        state.is_diff = node.optional("is_diff", Node::flag)?.unwrap_or(false);
        state.attached = node.items("attached_collision_objects")?;
        if let Some(joints) = node.get("multi_dof_joint_state") {
            let listed = paired(MULTI_DOF_JOINT_STATE.check(joints)?, "joint_names", "transforms")?;
            state.multi_dof = (!listed.is_empty()).then_some(joints);
            state.has_joints |= !listed.is_empty();
        }
        Ok(state)
    }

    /// A `JointState`, which leaves all else as it is.
    pub(super) fn of_joints(node: Node<'a>, robot: &Robot) -> Result<Self> {
        let positions = paired(JOINT_STATE.check(node)?, "name", "position")?;
        let rates = |key: &str| match node.items(key)? {
            items if items.is_empty() => Ok(items),
            items => paired(node, "name", key).map(|_| items),
        };
        let (velocities, accelerations) = (rates("velocity")?, rates("acceleration")?);
        let mut state =
            Self { is_diff: true, has_joints: !positions.is_empty(), ..Self::default() };
        for (place, (name, position)) in positions.into_iter().enumerate() {
            let text = name.text()?;
            let number =
                |node: Node| node.number().map_err(|e| e.within(format!("joint `{text}`")));
            if robot.variable_index(&text).is_some() {
                let value = number(position)?;
                if state.joints.insert(text.clone(), value).is_some_and(|old| old != value) {
                    return Err(name.invalid(format!("joint `{text}` has two values")));
                }
                // Drivers give NaN for what they do not measure.
                let is_known = |node: &&Node| !matches!(node.data(), Data::Real(v) if v.is_nan());
                if let Some(&velocity) = velocities.get(place).filter(is_known) {
                    state.velocities.insert(text.clone(), number(velocity)?);
                }
                if let Some(&acceleration) = accelerations.get(place).filter(is_known) {
                    state.accelerations.insert(text.clone(), number(acceleration)?);
                }
            } else if robot.joint_id(&text).is_some() {
                // A mimic joint follows its leader, whatever is said of it.
            } else if let Some((joint, part)) = variable_of_multi_dof(&text, robot) {
                let value = number(position)?;
                if robot.joint_id(joint).is_none() {
                    state.base_variables.push((name, part, value));
                } else if value != 0.0 && part != "rot_w" {
                    return Err(name.unsupported(held(joint)));
                }
            } else {
                state.unknown.push(name);
            }
        }
        Ok(state)
    }

    /// The velocities and the accelerations, once this state has replaced an earlier one. A joint that
    /// it places moves as it says, and any other as before.
    pub(super) fn rates_over(&self, before: &Context) -> [BTreeMap<String, f64>; 2] {
        [(&before.velocities, &self.velocities), (&before.accelerations, &self.accelerations)].map(
            |(old, new)| {
                let kept = old.iter().filter(|(joint, _)| !self.joints.contains_key(*joint));
                kept.chain(new).map(|(joint, rate)| (joint.clone(), *rate)).collect()
            },
        )
    }

    /// Where the state puts the root link, if it says. What it passes over is added to `warnings`.
    pub(super) fn world_from_base(
        &self,
        frames: &Frames,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Pose>> {
        let by_variables = self.base_by_variables(&frames.scene.world_from_base)?;
        let Some(joints) = self.multi_dof else { return Ok(by_variables) };
        let robot = frames.robot;
        let mut base: Option<(String, Pose)> = None;
        for (name, transform) in paired(joints, "joint_names", "transforms")? {
            let (text, transform) = (name.text()?, read_pose(transform)?);
            let moves = !pose::same(&transform, &Pose::identity());
            let kind = robot.virtual_joint().filter(|joint| joint.name == text).map(|j| j.kind);
            if robot.joint_id(&text).is_some() {
                if moves || robot.variable_index(&text).is_some() {
                    return Err(name.unsupported(held(&text)));
                }
            } else if kind.map_or(robot.has_srdf(), |kind| kind == VirtualJointKind::Fixed) {
                warnings.extend(moves.then(|| {
                    format!(
                        "the transform of `{text}` is passed over, as in MoveIt: only a planar or \
                         floating virtual joint of the SRDF places the robot"
                    )
                }));
            } else {
                let given = in_header_frame(joints, transform, frames)?;
                let is_planar = kind == Some(VirtualJointKind::Planar);
                let pose = if is_planar { flattened(&given) } else { given };
                if !pose::same(&pose, &given) {
                    warnings
                        .push(format!("`{text}` is planar, so its height and tilt are dropped"));
                }
                if let Some((other, _)) = base.filter(|(_, other)| !pose::same(other, &pose)) {
                    return Err(name.invalid(format!(
                        "either `{other}` or `{text}` could place the robot; give one, or an SRDF \
                         with the virtual joint"
                    )));
                }
                base = Some((text, pose));
            }
        }
        Ok(base.map(|(_, pose)| pose).or(by_variables))
    }

    /// Variables that are not given keep their values.
    fn base_by_variables(&self, current: &Pose) -> Result<Option<Pose>> {
        let Some(&(first, ..)) = self.base_variables.first() else { return Ok(None) };
        let joint_of =
            |name: Node| name.text().map(|text| Some(text.rsplit_once('/')?.0.to_owned()));
        let mut position: [f64; 3] = current.translation.vector.into();
        let mut parts: [f64; 4] = current.rotation.coords.into();
        for &(name, part, value) in &self.base_variables {
            if joint_of(name)? != joint_of(first)? {
                let (a, b) = (first.text()?, name.text()?);
                return Err(name.invalid(format!("either `{a}` or `{b}` could place the robot")));
            }
            let place = |names: &[&str]| names.iter().position(|&name| name == part);
            match (place(&PLANAR), place(&FLOATING)) {
                (Some(axis @ 0..2), _) | (_, Some(axis @ 0..3)) => position[axis] = value,
                (_, Some(place)) => parts[place - 3] = value,
                _ => parts = [0.0, 0.0, (value / 2.0).sin(), (value / 2.0).cos()],
            }
        }
        first.check(rotation(parts).and_then(|turn| pose::new(position, turn))).map(Some)
    }
}

fn held(joint: &str) -> String {
    format!("joint `{joint}` is held at its origin, and cannot take this transform")
}

/// Splits a name such as `mount/theta`. Without an SRDF, any joint may be the virtual one.
fn variable_of_multi_dof<'a>(name: &'a str, robot: &Robot) -> Option<(&'a str, &'static str)> {
    let (joint, part) = name.rsplit_once('/')?;
    let parts = match robot.virtual_joint().filter(|own| own.name == joint).map(|own| own.kind) {
        Some(VirtualJointKind::Planar) => PLANAR.to_vec(),
        Some(VirtualJointKind::Floating) => FLOATING.to_vec(),
        _ if robot.has_srdf() && robot.joint_id(joint).is_none() => return None,
        _ => [&PLANAR[..], &FLOATING].concat(),
    };
    Some((joint, parts.into_iter().find(|&known| known == part)?))
}

/// A transform in the frame of the message's header. MoveIt composes the two in another order
/// than tf does, so they must agree.
fn in_header_frame(joints: Node, transform: Pose, frames: &Frames) -> Result<Pose> {
    let Some(frame) = frame_id(joints)? else { return Ok(transform) };
    let name = frame.id()?;
    if !frames.robot.has_srdf() && !frames.knows(&name) {
        // Nothing else says what the planning frame is called.
        return Ok(transform);
    }
    let world_from_frame = frame.check(frames.resolve(&name))?.world_from_frame;
    let pose = world_from_frame * transform;
    if !pose::same(&pose, &(transform * world_from_frame.inverse())) {
        return Err(frame.unsupported(format!(
            "tf and MoveIt read a multi-DOF transform in the frame `{name}` as two different \
             poses; give it in the planning frame"
        )));
    }
    Ok(pose)
}

/// What a planar joint keeps of a transform.
fn flattened(pose: &Pose) -> Pose {
    let heading = UnitQuaternion::from_euler_angles(0.0, 0.0, pose.rotation.scaled_axis().z);
    Pose::from_parts([pose.translation.x, pose.translation.y, 0.0].into(), heading)
}
