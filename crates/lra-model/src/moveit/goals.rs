//! `Constraints`, as the goals of a request and along its path.

use nalgebra::{Translation3, Vector3, Vector4};

use super::frames::frame_id;
use super::shapes::{primitive, shapes};
use super::{constant, paired, read_rotation};
use crate::constraint::{AxisTolerances, Constraints, JointRange, Parameterization, Region};
use crate::fields::motion_plan_request::{CONSTRAINTS, JOINT, ORIENTATION, POSITION, VOLUME};
use crate::request::unbounded;
use crate::yaml::Node;
use crate::{
    Goal, Pose, PoseGoal, Request, RequestError, Result, Robot, Scene, Shape, StateSpec,
    StateTolerance,
};

/// Inverse kinematics ends at a tolerance above zero, in metres and in radians.
const LEAST_TOLERANCE: f64 = 1e-6;

pub(super) struct GoalReader<'a> {
    pub(super) robot: &'a Robot,
    pub(super) scene: &'a Scene,
    /// `root_from_link` at the request's start.
    pub(super) link_poses: Vec<Pose>,
}

impl GoalReader<'_> {
    /// Adds one goal to the request, or one for each region of the first position constraint.
    pub(super) fn read(&self, node: Node, request: &mut Request) -> Result<()> {
        let joints = self.joints(&CONSTRAINTS.check(node)?.items("joint_constraints")?)?;
        let mut parts = node.each("position_constraints", |own| self.position(own))?;
        for turned in node.each("orientation_constraints", |own| self.orientation(own))? {
            let is_its_place = |own: &&mut PoseGoal| {
                own.orientation.is_none()
                    && (&own.link, &own.frame) == (&turned.link, &turned.frame)
            };
            match parts.iter_mut().find(is_its_place) {
                Some(placed) => {
                    *placed = PoseGoal {
                        offset: placed.offset,
                        regions: std::mem::take(&mut placed.regions),
                        ..turned
                    }
                }
                None => parts.push(turned),
            }
        }
        if !parts.is_empty() {
            let goal = PoseGoal { joints, also: parts.split_off(1), ..parts.remove(0) };
            request.goals.extend(one_for_each_region(goal).into_iter().map(Goal::Pose));
        } else if joints.is_empty() {
            return Err(node.invalid("a goal has no constraints"));
        } else {
            let state = joints.iter().map(|range| (range.joint.clone(), range.position));
            let state = StateSpec::Joints(state.collect());
            let free = StateTolerance::new(state.clone(), f64::MAX);
            let hold =
                |all: StateTolerance, own: JointRange| all.joint(own.joint, own.below, own.above);
            request.tolerances.push(joints.into_iter().fold(free, hold));
            request.goals.push(Goal::State(state));
        }
        Ok(())
    }

    /// What must hold along the path. All the regions of one constraint are alternatives.
    pub(super) fn along_path(&self, node: Node) -> Result<Constraints> {
        let joints = self.joints(&CONSTRAINTS.check(node)?.items("joint_constraints")?)?;
        let mut all = Constraints { joints, ..Constraints::default() };
        let placed = node.each("position_constraints", |own| self.position(own))?;
        let turned = node.each("orientation_constraints", |own| self.orientation(own))?;
        placed.iter().chain(&turned).for_each(|own| all.extend(own.constraints()));
        Ok(all)
    }

    fn joints(&self, constraints: &[Node]) -> Result<Vec<JointRange>> {
        let (robot, mut ranges) = (self.robot, Vec::<JointRange>::new());
        let mut followers = Vec::new();
        for &constraint in constraints {
            let name = JOINT.check(constraint)?.required("joint_name")?;
            let (text, value) = (name.text()?, constraint.required("position")?.number());
            let value = value.map_err(|error| error.within(format_args!("joint `{text}`")))?;
            let joint = &robot.joints()[name.check(robot.require_joint(&text))?.index()];
            if ranges.iter().any(|other| other.joint == text) {
                return Err(name.invalid(format!("joint `{text}` is constrained twice")));
            }
            if robot.variable_index(&text).is_none() {
                followers
                    .push((name, joint.drive.map(|own| &robot.variables()[own.variable].name)));
            }
            let [below, above] = ["tolerance_below", "tolerance_above"].map(|key| {
                constraint.get(key).map_or(Ok(0.0), |node| match unbounded(node)? {
                    tolerance @ 0.0.. => Ok(tolerance),
                    tolerance => Err(node.invalid(format!("{tolerance} is not 0 or more"))),
                })
            });
            ranges.push(JointRange::new(text, value, below?, above?));
        }
        // A mimic joint may be listed beside the joint that it follows.
        for (name, leader) in followers {
            if !ranges.iter().any(|range| Some(&range.joint) == leader) {
                name.check(robot.require_variable(&name.text()?))?;
            }
        }
        Ok(ranges)
    }

    /// A goal whose regions are in the world.
    fn position(&self, node: Node) -> Result<PoseGoal> {
        let mut goal = self.framed(POSITION.check(node)?)?;
        let offset = node.optional("target_point_offset", |node| node.components::<3>("x y z"))?;
        goal.offset = offset.unwrap_or_default().into();
        let volume = VOLUME.check(node.required("constraint_region")?)?;
        let solids = shapes(volume, "primitives", "primitive_poses", primitive)?;
        for (solid, (node, _)) in
            solids.into_iter().zip(paired(volume, "primitives", "primitive_poses")?)
        {
            let region = Region::new(not_flat(solid.shape)).at(goal.frame_pose * solid.pose);
            node.check(region.validate())?;
            goal.regions.push(region);
        }
        if goal.regions.is_empty() {
            return Err(volume.invalid("a constraint needs a box, a sphere or a cylinder here"));
        }
        Ok(goal)
    }

    fn orientation(&self, node: Node) -> Result<PoseGoal> {
        let mut goal = self.framed(ORIENTATION.check(node)?)?;
        let quaternion = node.required("orientation")?;
        let length = Vector4::from(quaternion.components::<4>("x y z w")?).norm();
        if length > 0.0 && (length - 1.0).abs() > 1e-3 {
            return Err(quaternion.invalid(format!(
                "its length is {length:.4}; MoveIt would take the identity instead, where you may \
                 mean it normalised, so give it a length of 1"
            )));
        }
        goal.orientation = Some(goal.frame_pose.rotation * read_rotation(quaternion)?);
        let keys = ["x", "y", "z"].map(|axis| format!("absolute_{axis}_axis_tolerance"));
        if keys.iter().any(|key| node.get(key).is_some()) {
            let [x, y, z] = keys.map(|key| node.get(&key).map_or(Ok(0.0), unbounded));
            let radians = [x?, y?, z?].map(|tolerance| tolerance.abs().max(LEAST_TOLERANCE));
            let kinds = ["xyz_euler_angles", "rotation_vector"];
            let parameterization =
                match node.optional("parameterization", |own| constant(own, &kinds))? {
                    Some(1) => Parameterization::RotationVector,
                    _ => Parameterization::EulerXyz,
                };
            goal.axis_tolerances = Some(AxisTolerances::new(radians, parameterization));
            goal.orientation_tolerance = radians.into_iter().fold(f64::MAX, f64::min);
        }
        Ok(goal)
    }

    /// A goal for a constraint's link and in its frame, which asks for nothing yet.
    fn framed(&self, node: Node) -> Result<PoseGoal> {
        let Self { robot, scene, .. } = *self;
        let link = node.required("link_name")?;
        link.check(scene.carried_frame(robot, &link.id()?).map_err(RequestError::into_error))?;
        let mut goal = PoseGoal::at_position([0.0; 3].into()).for_link(link.id()?);
        goal.position_tolerance = f64::MAX;
        let Some(frame) = frame_id(node)? else { return Ok(goal) };
        let name = frame.id()?;
        let (carrier, pose) =
            frame.check(scene.frame(robot, &name).map_err(RequestError::into_error))?;
        let world_from =
            |link: crate::LinkId| scene.world_from_base * self.link_poses[link.index()];
        goal.frame_pose = carrier.map_or(pose, |link| world_from(link) * pose);
        let can_move = |link| robot.joints_above(link).any(|joint| joint.drive.is_some());
        goal.frame = carrier.is_some_and(can_move).then_some(name);
        Ok(goal)
    }
}

/// Each goal's `position` is where its link is when the point is at the region's centre. Its plain
/// tolerances, which the region and the axes replace, are ones that keep the point in the region.
fn one_for_each_region(mut goal: PoseGoal) -> Vec<PoseGoal> {
    let regions = std::mem::take(&mut goal.regions);
    let turned_offset = goal.orientation.map_or(Vector3::zeros(), |turn| turn * goal.offset);
    let centred = |region: &Region| {
        let mut goal = goal.clone();
        let position = region.pose.translation.vector - turned_offset;
        goal.position = position.into();
        goal.position_tolerance = region.shape.extent().unwrap_or_default().min() / 2.0;
        if turned_offset != Vector3::zeros() {
            // Half of the room goes to the swing of the point.
            goal.position_tolerance /= 2.0;
            let swing = goal.position_tolerance / turned_offset.norm();
            goal.orientation_tolerance = goal.orientation_tolerance.min(swing);
        }
        let is_plain =
            matches!(region.shape, Shape::Sphere { .. }) && goal.offset == Vector3::zeros();
        if !is_plain {
            goal.regions.push(region.clone().at(Translation3::from(-position) * region.pose));
        }
        goal
    };
    if regions.is_empty() { vec![goal] } else { regions.iter().map(centred).collect() }
}

fn not_flat(shape: Shape) -> Shape {
    let (radius_of, side_of) =
        (|radius: f64| radius.max(LEAST_TOLERANCE), |side: f64| side.max(2.0 * LEAST_TOLERANCE));
    match shape {
        Shape::Box { size } => Shape::Box { size: size.map(side_of) },
        Shape::Sphere { radius } => Shape::Sphere { radius: radius_of(radius) },
        Shape::Cylinder { radius, length } => {
            Shape::Cylinder { radius: radius_of(radius), length: side_of(length) }
        }
        other => other,
    }
}
