//! Requests and their goals, between Python and Rust.

use std::time::Duration;

use lra_planner::model::StateTolerance;
use lra_planner::model::constraint::{AxisTolerances, JointRange, Parameterization, Region};
use lra_planner::{Goal, Pose, PoseGoal, Request, Shape, StateSpec};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};

use crate::convert::{fields, joint_values, pose, state};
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
    for (joint, [low, high]) in parts.joints {
        let middle = low.midpoint(high);
        goal.joints.push(JointRange::new(joint, middle, middle - low, high - middle));
    }
    goal.also = parts.also.iter().map(pose_goal).collect::<Result<_>>()?;
    Ok(goal)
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
    }))
}
