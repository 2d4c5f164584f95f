//! States, poses and paths, between Python and Rust.

use std::collections::BTreeMap;

use lra_planner::nalgebra::{Matrix4, Point3, Quaternion, Rotation3, RowVector4, UnitQuaternion};
use lra_planner::{Path, Pose, StateSpec};
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray2, PyReadonlyArray2};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Result, invalid};

/// How far the entries of a matrix may be from those of a rigid transform, as after printing.
const ROUNDING: f64 = 1e-3;

pub(crate) type Matrix<'py> = Bound<'py, PyArray2<f64>>;

/// A name, a dictionary of joints, or a list of values.
pub(crate) fn state(state: &Bound<PyAny>) -> PyResult<StateSpec> {
    if state.is_instance_of::<PyString>() {
        state.extract().map(StateSpec::Named)
    } else if let Ok(joints) = state.cast::<PyDict>() {
        joint_values(joints).map(StateSpec::Joints)
    } else {
        state.extract().map(StateSpec::Values)
    }
}

pub(crate) fn joint_values(joints: &Bound<PyDict>) -> PyResult<Vec<(String, f64)>> {
    joints.iter().map(|(name, value)| Ok((name.extract()?, value.extract()?))).collect()
}

/// A position; a position and a quaternion x, y, z, w; or the rows of a 4 × 4 matrix.
pub(crate) fn pose(values: &[f64]) -> Result<Pose> {
    if let Some(value) = values.iter().find(|value| !value.is_finite()) {
        return Err(invalid(format!("a pose holds the value {value}")));
    }
    match *values {
        [x, y, z] => Ok(Pose::translation(x, y, z)),
        [x, y, z, qx, qy, qz, qw] => {
            let rotation = UnitQuaternion::try_new(Quaternion::new(qw, qx, qy, qz), 1e-6);
            let zero = || invalid("a zero quaternion is no rotation; the identity has w = 1");
            Ok(Pose::from_parts([x, y, z].into(), rotation.ok_or_else(zero)?))
        }
        _ if values.len() == 16 => rigid(&Matrix4::from_row_slice(values)),
        _ => Err(invalid(format!("{} values are no pose", values.len()))),
    }
}

fn rigid(matrix: &Matrix4<f64>) -> Result<Pose> {
    if (matrix.row(3) - RowVector4::new(0.0, 0.0, 0.0, 1.0)).amax() > ROUNDING {
        return Err(invalid("the last row of a pose must be 0, 0, 0, 1"));
    }
    let linear = matrix.fixed_view::<3, 3>(0, 0).into_owned();
    if !(linear.tr_mul(&linear).is_identity(ROUNDING) && linear.determinant() > 0.0) {
        return Err(invalid("a pose must only turn and move, but this scales, shears or mirrors"));
    }
    let mut rotation = UnitQuaternion::from(Rotation3::from_matrix_unchecked(linear));
    rotation.renormalize();
    Ok(Pose::from_parts([matrix.m14, matrix.m24, matrix.m34].into(), rotation))
}

pub(crate) fn pose_to_python<'py>(py: Python<'py>, pose: &Pose) -> Matrix<'py> {
    let matrix = pose.to_homogeneous();
    Array2::from_shape_fn((4, 4), |place| matrix[place]).into_pyarray(py)
}

pub(crate) fn rows_to_python<'py>(py: Python<'py>, rows: &[Vec<f64>], width: usize) -> Matrix<'py> {
    Array2::from_shape_fn((rows.len(), width), |(row, column)| rows[row][column]).into_pyarray(py)
}

pub(crate) fn points_to_python<'py>(py: Python<'py>, points: &[Point3<f64>]) -> Matrix<'py> {
    Array2::from_shape_fn((points.len(), 3), |(row, axis)| points[row][axis]).into_pyarray(py)
}

/// An `lra.Path`.
pub(crate) fn path(path: &Bound<PyAny>) -> PyResult<Path> {
    let py = path.py();
    let waypoints: PyReadonlyArray2<f64> = path.getattr(intern!(py, "waypoints"))?.extract()?;
    let waypoints = waypoints.as_array().outer_iter().map(|row| row.to_vec()).collect();
    let held: BTreeMap<_, _> = path.getattr(intern!(py, "held"))?.extract()?;
    let rules = Some(path.getattr(intern!(py, "rules"))?).filter(|own| !own.is_none());
    let mut path = Path::new(path.getattr(intern!(py, "joint_names"))?.extract()?, waypoints);
    path.held = held;
    path.rules = rules.as_ref().map(from_plain_data).transpose()?.unwrap_or_default();
    Ok(path)
}

/// The dictionaries and lists that a value's JSON stands for.
pub(crate) fn plain_data<'py>(
    py: Python<'py>,
    value: &impl Serialize,
) -> PyResult<Bound<'py, PyAny>> {
    let text = serde_json::to_string(value).map_err(invalid)?;
    py.import("json")?.call_method1("loads", (text,))
}

pub(crate) fn from_plain_data<T: DeserializeOwned>(data: &Bound<PyAny>) -> PyResult<T> {
    let text: String = data.py().import("json")?.call_method1("dumps", (data,))?.extract()?;
    Ok(serde_json::from_str(&text).map_err(invalid)?)
}

/// A dictionary of keyword arguments. It returns from the enclosing function on an error.
macro_rules! fields {
    ($py:expr, { $($name:literal: $value:expr),* $(,)? }) => {{
        let fields = pyo3::types::PyDict::new($py);
        $(fields.set_item(pyo3::intern!($py, $name), $value)?;)*
        fields
    }};
}
pub(crate) use fields;
