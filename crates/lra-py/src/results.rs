//! Results, as the keyword arguments of their Python classes.

use std::path::PathBuf;

use lra_planner::model::write_atomically;
use lra_planner::{Cause, Fault, Path, Plan, Rules, Trajectory, TrajectoryPoint};
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::convert::{self, fields, rows_to_python};
use crate::error::{Result, invalid};

pub(crate) type Fields<'py> = Bound<'py, PyDict>;

pub(crate) fn path<'py>(py: Python<'py>, path: &Path) -> PyResult<Fields<'py>> {
    Ok(fields!(py, {
        "joint_names": PyTuple::new(py, &path.joint_names)?,
        "waypoints": rows_to_python(py, &path.waypoints, path.joint_names.len()),
        "held": &path.held,
        "rules": rules(py, &path.rules)?,
    }))
}

pub(crate) fn plan<'py>(py: Python<'py>, plan: &Plan) -> PyResult<Fields<'py>> {
    let all = fields!(py, {
        "status": plan.status.to_string(),
        "message": &plan.message,
        "cause": plan.cause.as_ref().map(|own| cause(py, own)).transpose()?,
        "goal": plan.goal,
        "share": plan.share,
        "clearance": plan.clearance,
        "clearance_between": plan.clearance_between.as_ref().map(|[a, b]| (a, b)),
        "seconds": plan.seconds,
        "edges_evaluated": plan.edges_evaluated,
        "roadmap_use": plan.roadmap_use.map(|own| own.to_string()),
        "warnings": PyTuple::new(py, &plan.warnings)?,
    });
    all.update(path(py, &plan.path)?.as_mapping())?;
    Ok(all)
}

pub(crate) fn trajectory<'py>(py: Python<'py>, trajectory: &Trajectory) -> PyResult<Fields<'py>> {
    let points = &trajectory.points;
    let table = |part: fn(&TrajectoryPoint) -> &[f64]| {
        let shape = (points.len(), points.first().map_or(0, |first| part(first).len()));
        Array2::from_shape_fn(shape, |(row, joint)| part(&points[row])[joint]).into_pyarray(py)
    };
    Ok(fields!(py, {
        "joint_names": &trajectory.joint_names,
        "times": PyArray1::from_iter(py, points.iter().map(|point| point.time)),
        "positions": table(|point| &point.positions),
        "velocities": table(|point| &point.velocities),
        "accelerations": table(|point| &point.accelerations),
        "held": &trajectory.held,
        "rules": rules(py, &trajectory.rules)?,
        "clearance": trajectory.clearance,
        "frame_id": &trajectory.frame_id,
        "warnings": &trajectory.warnings,
    }))
}

pub(crate) fn fault<'py>(py: Python<'py>, fault: &Fault) -> PyResult<Fields<'py>> {
    Ok(fields!(py, {
        "segment": fault.segment,
        "share": fault.share,
        "time": fault.time,
        "step": fault.step,
        "message": &fault.message,
        "cause": cause(py, &fault.cause)?,
    }))
}

fn rules<'py>(py: Python<'py>, rules: &Rules) -> PyResult<Option<Bound<'py, PyAny>>> {
    (!rules.is_empty()).then(|| convert::plain_data(py, rules)).transpose()
}

fn cause<'py>(py: Python<'py>, cause: &Cause) -> PyResult<Fields<'py>> {
    Ok(match cause {
        Cause::Collision { bodies: [a, b], state, .. } => {
            fields!(py, { "kind": "collision", "bodies": (a, b), "state": state })
        }
        Cause::Limit { joint, limit, state, .. } => {
            fields!(py, { "kind": "limit", "joint": joint, "limit": limit, "state": state })
        }
        Cause::Rate { joint, quantity, limit, state, .. } => {
            fields!(py, { "kind": "rate", "joint": joint, "quantity": quantity, "limit": limit, "state": state })
        }
        Cause::Constraint { constraint, name, state, .. } => {
            fields!(py, { "kind": "constraint", "constraint": constraint, "name": name, "state": state })
        }
        Cause::Gap { joint, state, .. } => {
            fields!(py, { "kind": "gap", "joint": joint, "state": state })
        }
        Cause::OutOfReach => fields!(py, { "kind": "out_of_reach" }),
        _ => fields!(py, { "kind": "other", "state": cause.state() }),
    })
}

#[pyfunction]
pub(crate) fn load_path(py: Python<'_>, file: PathBuf) -> Result<Fields<'_>> {
    Ok(path(py, &py.detach(|| Path::load(file))?)?)
}

#[pyfunction]
pub(crate) fn load_trajectory(py: Python<'_>, file: PathBuf) -> Result<Fields<'_>> {
    Ok(trajectory(py, &py.detach(|| Trajectory::load(file))?)?)
}

#[pyfunction]
pub(crate) fn save_path(py: Python, path: &Bound<PyAny>, file: PathBuf) -> Result<()> {
    let text = serde_json::to_string(&convert::path(path)?).map_err(invalid)? + "\n";
    Ok(py.detach(|| write_atomically(&file, text))?)
}

#[pyfunction]
pub(crate) fn save_trajectory(py: Python, json: &str, file: PathBuf) -> Result<()> {
    py.detach(|| Ok(serde_json::from_str::<Trajectory>(json).map_err(invalid)?.save(file)?))
}
