//! `MotionPlanRequest`.

use std::collections::BTreeMap;
use std::path::Path;

use nalgebra::Vector3;

use super::frames::Frames;
use super::objects::{World, identity};
use super::shapes::{primitive, shapes};
use super::state::State;
use super::{has_items, read_rotation};
use crate::yaml::Node;
use crate::{
    AttachedObject, Error, Geometry, Goal, PoseGoal, Request, Result, Robot, Scene, Shape,
    StateSpec, pose, request, words,
};

const KEYS: &str = "workspace_parameters start_state goal_constraints path_constraints \
    trajectory_constraints reference_trajectories pipeline_id planner_id group_name \
    num_planning_attempts allowed_planning_time max_velocity_scaling_factor \
    max_acceleration_scaling_factor cartesian_speed_limited_link \
    cartesian_speed_end_effector_link max_cartesian_speed smoothness_level";

/// Inverse kinematics ends at a tolerance above zero, in metres and in radians.
const LEAST_TOLERANCE: f64 = 1e-6;

/// The request that starts in a planning scene's current state.
pub(crate) fn current_state(root: Node, robot: &Robot) -> Result<Option<Request>> {
    let joints = State::read(root, "robot_state", robot)?.joints;
    Ok((!joints.is_empty()).then(|| starting_at(&joints, robot)))
}

fn starting_at(joints: &BTreeMap<String, f64>, robot: &Robot) -> Request {
    let known =
        robot.variables().iter().filter_map(|variable| joints.get_key_value(&variable.name));
    let hold: Vec<_> = known.map(|(name, value)| (name.clone(), *value)).collect();
    let start = (!hold.is_empty()).then(|| StateSpec::Joints(hold.clone()));
    Request { start, hold, ..Request::default() }
}

pub(crate) fn read_request(
    root: Node,
    file: &Path,
    robot: &Robot,
    scene: &Scene,
) -> Result<Request> {
    if root.get("world").is_some() || root.get("objects").is_some() {
        return Err(Error::invalid("this is a scene, where a motion plan request was expected"));
    }
    refuse_path_constraints(root.only(KEYS)?)?;
    let state = State::read(root, "start_state", robot)?;
    let mut joints = scene.context.joints.clone();
    joints.extend(state.joints.clone());
    let mut request = starting_at(&joints, robot);

    if let Some(group) = root.get("group_name").filter(|_| robot.has_srdf())
        && !group.text()?.is_empty()
    {
        request.group = Some(group.check(robot.require_group(&group.text()?))?.name.clone());
    }
    let frames = Frames::new(robot, scene)?;
    let goals = root.required("goal_constraints")?;
    for constraints in goals.list()? {
        request.goals.extend(read_goals(constraints, &frames)?);
    }
    if request.goals.is_empty() {
        return Err(goals.invalid("there is no goal"));
    }
    request.warnings.extend(check_unknown_joints(&state, &request, robot)?);
    check_fits_scene(root, &state, World::new(frames, Some(file)), scene)?;
    // MoveIt takes 0 for "not set".
    let scaling = |node: Node| match node.number()? {
        0.0 => Ok(None),
        _ => request::scaling(node).map(Some),
    };
    request.velocity_scaling = root.optional("max_velocity_scaling_factor", scaling)?.flatten();
    request.acceleration_scaling =
        root.optional("max_acceleration_scaling_factor", scaling)?.flatten();
    Ok(request)
}

fn refuse_path_constraints(root: Node) -> Result<()> {
    let constraints = ["path_constraints", "trajectory_constraints"].map(|key| root.get(key));
    if let Some(node) = constraints.into_iter().flatten().find(|&node| has_items(node)) {
        return Err(node.unsupported("constraints along the path are not supported"));
    }
    match root.get("max_cartesian_speed") {
        Some(speed) if speed.number()? > 0.0 => {
            Err(speed.unsupported("a limit on Cartesian speed is not supported"))
        }
        _ => Ok(()),
    }
}

/// A state often lists joints that this URDF leaves out, such as wheels. One is taken for a slip
/// of the pen only if a planned joint then has no value.
fn check_unknown_joints(state: &State, request: &Request, robot: &Robot) -> Result<Option<String>> {
    let names = state.unknown.iter().map(|name| name.text()).collect::<Result<Vec<_>>>()?;
    let group = request.group.as_ref().and_then(|name| robot.group(name));
    let in_group = group.into_iter().flat_map(|group| &group.variables);
    let in_goals = request.goals.iter().flat_map(|goal| match goal {
        Goal::State(StateSpec::Joints(joints)) => &joints[..],
        _ => &[],
    });
    let planned = in_group.map(|&at| &robot.variables()[at].name).chain(in_goals.map(|j| &j.0));
    for missing in planned.filter(|&name| !state.joints.contains_key(name)) {
        if let Some((slip, likeness)) = words::nearest(missing, names.iter().map(String::as_str))
            && (!state.is_diff || likeness > 0.7)
            && let Some(at) = names.iter().position(|name| name == slip)
        {
            return Err(state.unknown[at].place(words::unknown("joint", slip, [missing.as_str()])));
        }
    }
    let warning =
        || format!("the start names joints that the robot lacks: {}", words::list(&names));
    Ok((!names.is_empty()).then(warning))
}

/// Where the robot stands and what it carries belong to the scene; a request may only repeat them.
fn check_fits_scene(root: Node, state: &State, mut world: World, scene: &Scene) -> Result<()> {
    let base = state.world_from_base(&world.frames, &mut world.warnings)?;
    if base.is_some_and(|base| !pose::same(&base, &scene.world_from_base)) {
        let start = root.required("start_state")?;
        return Err(start.get("multi_dof_joint_state").unwrap_or(start).unsupported(
            "the robot stands elsewhere than in the scene; give both the same transform",
        ));
    }
    for &node in &state.attached {
        world.attach(node)?;
        let (id, carried) = (identity(node.required("object")?)?.0, &world.frames.scene.attached);
        let is_known = |held| scene.attached.iter().any(|other| is_same(held, other));
        if !carried.iter().all(is_known) {
            return Err(node.unsupported(format!(
                "`{id}` is attached in the request only; attach it in the scene's `robot_state`"
            )));
        } else if carried.len() != scene.attached.len() {
            return Err(node.unsupported(format!(
                "`{id}` is detached in the request only; detach it in the scene's `robot_state`"
            )));
        }
    }
    Ok(())
}

fn is_same(a: &AttachedObject, b: &AttachedObject) -> bool {
    let (first, second) = (&a.object, &b.object);
    let is_same_part = |(x, y): (&Geometry, &Geometry)| {
        x.shape == y.shape && pose::same(&(first.pose * x.pose), &(second.pose * y.pose))
    };
    (&a.link, &first.name, first.geometry.len()) == (&b.link, &second.name, second.geometry.len())
        && first.geometry.iter().zip(&second.geometry).all(is_same_part)
}

fn read_goals(node: Node, frames: &Frames) -> Result<Vec<Goal>> {
    node.only("name joint_constraints position_constraints orientation_constraints visibility_constraints")?;
    if let Some(visibility) = node.items("visibility_constraints")?.first() {
        return Err(visibility.unsupported("this kind of goal is not supported"));
    }
    let joints = node.items("joint_constraints")?;
    let (positions, orientations) =
        (node.items("position_constraints")?, node.items("orientation_constraints")?);
    match (&joints[..], &positions[..], &orientations[..]) {
        ([], [], []) => Err(node.invalid("a goal has no constraints")),
        (_, [], []) => Ok(vec![joint_goal(&joints, frames.robot)?]),
        ([], &[position], [] | [_]) => pose_goals(position, orientations.first().copied(), frames),
        _ => Err(node.unsupported(
            "a goal is either `joint_constraints`, or one of `position_constraints` with at most \
             one of `orientation_constraints`",
        )),
    }
}

/// The goal is met exactly, which is within any tolerance.
fn joint_goal(constraints: &[Node], robot: &Robot) -> Result<Goal> {
    let mut values: Vec<(String, f64)> = Vec::new();
    let mut followers = Vec::new();
    for constraint in constraints {
        constraint.only("joint_name position tolerance_above tolerance_below weight")?;
        let name = constraint.required("joint_name")?;
        let (text, value) = (name.text()?, constraint.required("position")?.number());
        let value = value.map_err(|error| error.within(format_args!("joint `{text}`")))?;
        let joint = &robot.joints()[name.check(robot.require_joint(&text))?.index()];
        if values.iter().any(|(other, _)| *other == text) {
            return Err(name.invalid(format!("joint `{text}` has two goals")));
        } else if robot.variable_index(&text).is_some() {
            values.push((text, value));
        } else {
            followers
                .push((name, joint.drive.map(|drive| &robot.variables()[drive.variable].name)));
        }
    }
    // A mimic joint may be listed beside the joint that it follows.
    for (name, leader) in followers {
        if !values.iter().any(|(listed, _)| Some(listed) == leader) {
            name.check(robot.require_variable(&name.text()?))?;
        }
    }
    Ok(Goal::State(StateSpec::Joints(values)))
}

/// One goal for each region: the largest ball around its centre, so that it errs on the strict side.
fn pose_goals(position: Node, orientation: Option<Node>, frames: &Frames) -> Result<Vec<Goal>> {
    position.only("header link_name target_point_offset constraint_region weight")?;
    let link = position.required("link_name")?;
    link.check(frames.robot.require_link(&link.text()?))?;
    let mut goal = PoseGoal::at_position([0.0; 3].into()).for_link(link.text()?);
    if let Some(orientation) = orientation {
        orient(&mut goal, orientation, frames)?;
    }
    let offset = position.optional("target_point_offset", |node| node.components::<3>("x y z"))?;
    let offset = Vector3::from(offset.unwrap_or_default());
    if goal.orientation.is_none() && offset != Vector3::zeros() {
        return Err(position.unsupported("a `target_point_offset` needs an orientation constraint"));
    }
    let region = position.required("constraint_region")?;
    region.only("primitives primitive_poses meshes mesh_poses")?;
    let regions = shapes(region, "primitives", "primitive_poses", primitive)?;
    let frame = frames.of(position)?.unwrap_or_default();
    let mut goals = Vec::new();
    for Geometry { shape, pose, .. } in regions {
        if !matches!(shape, Shape::Box { .. } | Shape::Sphere { .. } | Shape::Cylinder { .. }) {
            continue;
        }
        let mut goal = goal.clone();
        let turned_offset = goal.orientation.unwrap_or_default() * offset;
        goal.position = ((frame * pose).translation.vector - turned_offset).into();
        let mut radius = shape.extent().unwrap_or_default().min() / 2.0;
        if offset != Vector3::zeros() {
            // Half of the room goes to the swing of the offset point.
            radius /= 2.0;
            let swing = (radius / offset.norm()).max(LEAST_TOLERANCE);
            goal.orientation_tolerance = goal.orientation_tolerance.min(swing);
        }
        goal.position_tolerance = radius.max(LEAST_TOLERANCE);
        goals.push(Goal::Pose(goal));
    }
    if goals.is_empty() {
        return Err(region.unsupported("a goal needs a box, a sphere or a cylinder here"));
    }
    Ok(goals)
}

fn orient(goal: &mut PoseGoal, node: Node, frames: &Frames) -> Result<()> {
    let axes = ["x", "y", "z"].map(|axis| format!("absolute_{axis}_axis_tolerance"));
    node.only(&format!("header orientation link_name parameterization weight {}", axes.join(" ")))?;
    if Some(node.required("link_name")?.text()?) != goal.link {
        return Err(node.unsupported("the position and the orientation must be of one link"));
    }
    let frame = frames.of(node)?.unwrap_or_default();
    goal.orientation = Some(frame.rotation * read_rotation(node.required("orientation")?)?);
    let given = axes.iter().filter_map(|key| node.get(key)).map(Node::number);
    if let Some(least) = given.collect::<Result<Vec<_>>>()?.into_iter().reduce(f64::min) {
        goal.orientation_tolerance = least.max(LEAST_TOLERANCE);
    }
    Ok(())
}
