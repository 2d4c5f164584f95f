//! `MotionPlanRequest`.

use std::collections::BTreeMap;
use std::path::Path;

use super::frames::Frames;
use super::goals::GoalReader;
use super::objects::{World, identity};
use super::state::State;
use crate::constraint::SpeedLimit;
use crate::fields::motion_plan_request::{REQUEST, WORKSPACE};
use crate::yaml::Node;
use crate::{
    AttachedObject, Error, Geometry, Goal, Request, RequestError, Result, Robot, Scene, StateSpec,
    pose, request, words, yaml,
};

/// The request that starts in a planning scene's current state.
pub(crate) fn current_state(root: Node, robot: &Robot) -> Result<Option<Request>> {
    let State { joints, velocities, accelerations, .. } = State::read(root, "robot_state", robot)?;
    let (start_velocity, start_acceleration) = (rates(velocities), rates(accelerations));
    Ok((!joints.is_empty()).then(|| Request {
        start_velocity,
        start_acceleration,
        ..starting_at(&joints, robot)
    }))
}

/// `None` if all are zero.
fn rates(by_joint: BTreeMap<String, f64>) -> Option<StateSpec> {
    let moving: Vec<_> = by_joint.into_iter().filter(|(_, rate)| *rate != 0.0).collect();
    (!moving.is_empty()).then_some(StateSpec::Joints(moving))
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
    REQUEST.check(root)?.optional("workspace_parameters", |bounds| WORKSPACE.check(bounds))?;
    let is_linear = root.optional("planner_id", is_linear)?.unwrap_or(false);
    let state = State::read(root, "start_state", robot)?;
    let mut joints = scene.context.joints.clone();
    joints.extend(state.joints.clone());
    let mut request = starting_at(&joints, robot);
    [request.start_velocity, request.start_acceleration] =
        state.rates_over(&scene.context).map(rates);

    if let Some(group) = root.get("group_name").filter(|_| robot.has_srdf())
        && !group.text()?.is_empty()
    {
        request.group = Some(group.check(robot.require_group(&group.text()?))?.name.clone());
    }
    let frames = Frames::new(robot, scene)?;
    let mut start = robot.default_state();
    request
        .known_start(robot, scene)
        .map_err(RequestError::into_error)?
        .into_iter()
        .for_each(|(at, value)| start[at] = value);
    let reader = GoalReader { robot, scene, link_poses: robot.link_poses(&start)? };
    let goals = root.required("goal_constraints")?;
    for constraints in goals.list()? {
        reader.read(constraints, &mut request)?;
    }
    if request.goals.is_empty() {
        return Err(goals.invalid("there is no goal"));
    }
    request.path_constraints =
        root.optional("path_constraints", |own| reader.along_path(own))?.unwrap_or_default();
    (request.linear, request.speed_limit) = (is_linear, speed_limit(root, robot, scene)?);
    request.warnings.extend(check_unknown_joints(&state, &request, robot)?);
    check_fits_scene(root, &state, World::new(frames, Some(file)), scene)?;
    request.timeout = root.optional("allowed_planning_time", request::timeout)?.flatten();
    // MoveIt takes 0 for "not set".
    let scaling = |node: Node| match node.number()? {
        0.0 => Ok(None),
        _ => yaml::scaling(node).map(Some),
    };
    request.velocity_scaling = root.optional("max_velocity_scaling_factor", scaling)?.flatten();
    request.acceleration_scaling =
        root.optional("max_acceleration_scaling_factor", scaling)?.flatten();
    Ok(request)
}

/// Three ids of the Pilz planner prescribe the way of the tip.
fn is_linear(planner_id: Node) -> Result<bool> {
    let id = planner_id.text()?.trim().to_uppercase();
    if ["CIRC", "POLYLINE"].contains(&id.as_str()) {
        return Err(planner_id.unsupported(format!("a motion of the kind `{id}` is not supported")));
    }
    Ok(id == "LIN")
}

/// MoveIt takes 0 or less for "not set".
fn speed_limit(root: Node, robot: &Robot, scene: &Scene) -> Result<Option<SpeedLimit>> {
    let speed = root.optional("max_cartesian_speed", request::unbounded)?;
    let Some(speed) = speed.filter(|&own| own > 0.0 && own < f64::MAX) else { return Ok(None) };
    let mut limit = SpeedLimit::new(speed);
    for key in ["cartesian_speed_end_effector_link", "cartesian_speed_limited_link"] {
        if let Some(link) = root.get(key)
            && !link.id()?.is_empty()
        {
            link.check(scene.carried_frame(robot, &link.id()?).map_err(RequestError::into_error))?;
            limit.link = Some(link.id()?);
        }
    }
    Ok(Some(limit))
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
    let planned = planned.filter(|name| robot.variable_index(name).is_some());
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
