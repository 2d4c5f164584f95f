//! Requests and their goals, between Python and Rust.

use std::time::Duration;

use lra_planner::model::StateTolerance;
use lra_planner::model::constraint::{
    AxisTolerances, Constraints, JointRange, LineTolerance, Parameterization, Region, SpeedLimit,
};
use lra_planner::{Goal, Pose, PoseGoal, Request, Shape, StateSpec, Stroke, Upright};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};

use crate::convert::{fields, from_plain_data, joint_values, plain_data, pose, state};
use crate::error::{Result, invalid};
use crate::scene;

/// The start, the goals, the group, the held joints, and all else by name if any is given.
#[derive(FromPyObject)]
pub(crate) struct RequestParts<'py>(
    Option<Bound<'py, PyAny>>,
    Bound<'py, PyList>,
    Option<String>,
    Bound<'py, PyDict>,
    Option<MoreParts<'py>>,
);

/// The fields of an `lra.Request` that say how to plan and time it.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct MoreParts<'py> {
    timeout: Option<f64>,
    velocity_scaling: Option<f64>,
    acceleration_scaling: Option<f64>,
    start_velocity: Option<Bound<'py, PyAny>>,
    start_acceleration: Option<Bound<'py, PyAny>>,
    clearance: Option<f64>,
    period: Option<f64>,
    default_jerk: Option<f64>,
    linear: bool,
    via: Vec<Bound<'py, PyAny>>,
    retreat: Option<StrokeParts>,
    line_tolerance: [f64; 2],
    keep_upright: Option<UprightParts>,
    path_constraints: Option<Bound<'py, PyAny>>,
    max_speed: Option<f64>,
    max_speed_link: Option<String>,
}

/// The fields of an `lra.Stroke`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct StrokeParts {
    direction: [f64; 3],
    distance: f64,
    frame: Option<String>,
    link: Option<String>,
}

impl StrokeParts {
    pub(crate) fn read(self) -> Stroke {
        let mut stroke = Stroke::new(self.direction, self.distance);
        (stroke.frame, stroke.link) = (self.frame, self.link);
        stroke
    }
}

/// The fields of an `lra.Upright`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct UprightParts {
    link: Option<String>,
    tolerance: f64,
    axis: Option<[f64; 3]>,
}

/// The state, the tolerances below and above by joint, and that of the other joints.
#[derive(FromPyObject)]
struct StateGoalParts<'py>(Bound<'py, PyAny>, Vec<(String, [f64; 2])>, f64);

/// The fields of an `lra.PoseGoal`, as plain values.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct PoseGoalParts<'py> {
    pose: Vec<f64>,
    link: Option<String>,
    position_tolerance: f64,
    orientation_tolerance: f64,
    offset: [f64; 3],
    regions: Vec<(Bound<'py, scene::Shape>, Vec<f64>)>,
    axis_tolerances: Option<[f64; 3]>,
    parameterization: String,
    frame: Option<String>,
    frame_pose: Vec<f64>,
    joints: Vec<(String, [f64; 2])>,
    also: Vec<Bound<'py, PyAny>>,
    approach: Option<StrokeParts>,
}

impl RequestParts<'_> {
    /// A tuple of one is a pose goal, one of three a state with tolerances, and all else a state.
    pub(crate) fn read(self) -> Result<Request> {
        let Self(start, goals, group, hold, more) = self;
        let mut request = Request::default();
        request.start = start.as_ref().map(state).transpose()?;
        for goal in goals {
            let goal = match goal.cast::<PyTuple>().map(|parts| parts.len()) {
                Ok(1) => Goal::Pose(pose_goal(&goal.get_item(0)?)?),
                Ok(_) => {
                    let StateGoalParts(own, joints, others) = goal.extract()?;
                    let mut tolerance = StateTolerance::new(state(&own)?, others);
                    tolerance.joints = joints;
                    request.tolerances.push(tolerance);
                    Goal::State(state(&own)?)
                }
                Err(_) => Goal::State(state(&goal)?),
            };
            request.goals.push(goal);
        }
        (request.group, request.hold) = (group, joint_values(&hold)?);
        let Some(more) = more else { return Ok(request) };
        (request.timeout, request.period) =
            (seconds("timeout", more.timeout)?, seconds("period", more.period)?);
        (request.velocity_scaling, request.acceleration_scaling) =
            (more.velocity_scaling, more.acceleration_scaling);
        request.start_velocity = more.start_velocity.as_ref().map(state).transpose()?;
        request.start_acceleration = more.start_acceleration.as_ref().map(state).transpose()?;
        (request.clearance, request.default_jerk) = (more.clearance, more.default_jerk);
        (request.linear, request.retreat) = (more.linear, more.retreat.map(StrokeParts::read));
        request.via = more.via.iter().map(pose_goal).collect::<Result<_>>()?;
        let [metres, radians] = more.line_tolerance;
        request.line_tolerance = LineTolerance::new(metres, radians.clamp(f64::MIN, f64::MAX));
        request.keep_upright = more.keep_upright.map(|parts| {
            let mut upright = Upright::within(parts.tolerance);
            (upright.link, upright.axis) = (parts.link, parts.axis.map(Into::into));
            upright
        });
        request.path_constraints =
            more.path_constraints.as_ref().map(from_plain_data).transpose()?.unwrap_or_default();
        request.speed_limit = more.max_speed.map(|speed| {
            more.max_speed_link.into_iter().fold(SpeedLimit::new(speed), SpeedLimit::for_link)
        });
        Ok(request)
    }
}

fn seconds(name: &str, value: Option<f64>) -> Result<Option<Duration>> {
    match value {
        Some(seconds @ 0.0..) => {
            Ok(Some(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)))
        }
        Some(other) => Err(invalid(format!("{name}={other}: expected seconds, 0 or more"))),
        None => Ok(None),
    }
}

fn pose_goal(parts: &Bound<PyAny>) -> Result<PoseGoal> {
    let parts: PoseGoalParts = parts.extract()?;
    let mut goal = PoseGoal::new(pose(&parts.pose)?);
    goal.orientation = goal.orientation.filter(|_| parts.pose.len() > 3);
    (goal.link, goal.offset) = (parts.link, parts.offset.into());
    (goal.frame, goal.frame_pose) = (parts.frame, pose(&parts.frame_pose)?);
    goal.position_tolerance = parts.position_tolerance;
    goal.orientation_tolerance = parts.orientation_tolerance;
    let parameterization = parts.parameterization.parse()?;
    goal.axis_tolerances =
        parts.axis_tolerances.map(|own| AxisTolerances::new(own, parameterization));
    for (shape, place) in parts.regions {
        let place = pose(&place)?;
        goal.regions.extend(
            shape.get().0.iter().map(|own| Region::new(own.shape.clone()).at(place * own.pose)),
        );
    }
    (goal.joints, goal.approach) = (ranges(parts.joints), parts.approach.map(StrokeParts::read));
    goal.also = parts.also.iter().map(pose_goal).collect::<Result<_>>()?;
    Ok(goal)
}

/// From the lowest and the highest value of each joint.
fn ranges(joints: Vec<(String, [f64; 2])>) -> Vec<JointRange> {
    let range = |(joint, [low, high]): (String, [f64; 2])| {
        let middle = low.midpoint(high);
        JointRange::new(joint, middle, middle - low, high - middle)
    };
    joints.into_iter().map(range).collect()
}

/// The data of an `lra.Constraints`.
#[pyfunction]
pub(crate) fn constraints<'py>(
    py: Python<'py>,
    poses: Vec<Bound<'py, PyAny>>,
    joints: Vec<(String, [f64; 2])>,
) -> Result<Bound<'py, PyAny>> {
    let mut all = Constraints::default();
    all.joints = ranges(joints);
    for pose in &poses {
        all.extend(pose_goal(pose)?.constraints());
    }
    all.validate()?;
    all.make_finite();
    Ok(plain_data(py, &all)?)
}

/// The fields of an `lra.Request`, with its goals in the tuples that [`RequestParts`] takes.
pub(crate) fn request_to_python<'py>(
    py: Python<'py>,
    request: &Request,
) -> PyResult<Bound<'py, PyDict>> {
    let start = request.start.as_ref().map(|start| state_to_python(py, start));
    let goals = request.goals.iter().enumerate().map(|(index, goal)| match goal {
        Goal::Pose(goal) => (pose_goal_to_python(py, goal)?,).into_bound_py_any(py),
        Goal::State(state) => match request.tolerance_of(index) {
            Some(own) => {
                (state_to_python(py, state)?, &own.joints, own.others).into_bound_py_any(py)
            }
            None => state_to_python(py, state),
        },
    });
    Ok(fields!(py, {
        "start": start.transpose()?,
        "goals": goals.collect::<PyResult<Vec<_>>>()?,
        "group": &request.group,
        "hold": &request.hold,
        "velocity_scaling": request.velocity_scaling,
        "acceleration_scaling": request.acceleration_scaling,
        "start_velocity": request.start_velocity.as_ref().map(|own| state_to_python(py, own)).transpose()?,
        "start_acceleration": request.start_acceleration.as_ref().map(|own| state_to_python(py, own)).transpose()?,
        "clearance": request.clearance,
        "period": request.period.map(|own| own.as_secs_f64()),
        "default_jerk": request.default_jerk,
        "linear": request.linear,
        "via": request.via.iter().map(|own| pose_goal_to_python(py, own)).collect::<PyResult<Vec<_>>>()?,
        "retreat": plain_data(py, &request.retreat)?,
        "line_tolerance": (request.line_tolerance.position, request.line_tolerance.orientation),
        "keep_upright": plain_data(py, &request.keep_upright)?,
        "path_constraints": plain_data(py, &Some(&request.path_constraints).filter(|own| !own.is_empty()))?,
        "max_speed": request.speed_limit.as_ref().map(|own| own.metres_per_second),
        "max_speed_link": request.speed_limit.as_ref().and_then(|own| own.link.as_ref()),
        "timeout": request.timeout.map(|own| own.as_secs_f64()),
    }))
}

fn state_to_python<'py>(py: Python<'py>, state: &StateSpec) -> PyResult<Bound<'py, PyAny>> {
    match state {
        StateSpec::Values(values) => values.into_bound_py_any(py),
        StateSpec::Named(name) => name.into_bound_py_any(py),
        StateSpec::Joints(joints) => {
            Ok(PyDict::from_sequence(&joints.into_bound_py_any(py)?)?.into_any())
        }
    }
}

fn pose_goal_to_python<'py>(py: Python<'py>, goal: &PoseGoal) -> PyResult<Bound<'py, PyDict>> {
    let seven = |pose: &Pose| -> Vec<f64> {
        pose.translation.vector.iter().chain(&pose.rotation.coords).copied().collect()
    };
    let rotation = goal.orientation.iter().flat_map(|rotation| rotation.coords.iter());
    let regions = goal.regions.iter().map(|region| match region.shape {
        Shape::Sphere { radius } => ("sphere", vec![radius], seven(&region.pose)),
        Shape::Cylinder { radius, length } => {
            ("cylinder", vec![radius, length], seven(&region.pose))
        }
        ref other => {
            ("box", other.extent().unwrap_or_default().as_slice().to_vec(), seven(&region.pose))
        }
    });
    let joints = goal
        .joints
        .iter()
        .map(|own| (&own.joint, (own.position - own.below, own.position + own.above)));
    let also = goal.also.iter().map(|other| pose_goal_to_python(py, other));
    Ok(fields!(py, {
        "pose": goal.position.iter().chain(rotation).collect::<Vec<_>>(),
        "link": &goal.link,
        "position_tolerance": goal.position_tolerance,
        "orientation_tolerance": goal.orientation_tolerance,
        "offset": goal.offset.as_slice(),
        "regions": regions.collect::<Vec<_>>(),
        "axis_tolerances": goal.axis_tolerances.map(|own| own.radians),
        "parameterization": match goal.axis_tolerances.map(|own| own.parameterization) {
            Some(Parameterization::RotationVector) => "rotation_vector",
            _ => "euler_xyz",
        },
        "frame": &goal.frame,
        "frame_pose": seven(&goal.frame_pose),
        "joints": joints.collect::<Vec<_>>(),
        "also": also.collect::<PyResult<Vec<_>>>()?,
        "approach": plain_data(py, &goal.approach)?,
    }))
}
