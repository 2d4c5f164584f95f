use nalgebra::{Isometry3, Quaternion, Unit, UnitQuaternion, Vector3};

use crate::Result;
use crate::error::ensure;

/// A rigid transform in metres. `a_from_b` takes coordinates in frame `b` to frame `a`.
pub type Pose = Isometry3<f64>;

/// Normalises a quaternion given as x, y, z, w.
pub(crate) fn rotation([x, y, z, w]: [f64; 4]) -> Result<UnitQuaternion<f64>> {
    let quaternion = Quaternion::new(w, x, y, z);
    let norm = quaternion.norm();
    ensure!(norm.is_finite(), "the quaternion is not finite");
    ensure!(norm > 1e-6, "a zero quaternion is no rotation; the identity has w = 1");
    Ok(UnitQuaternion::new_normalize(quaternion))
}

pub(crate) fn new(position: [f64; 3], rotation: UnitQuaternion<f64>) -> Result<Pose> {
    let pose = Pose::from_parts(position.into(), rotation);
    validate(&pose).map(|()| pose)
}

/// The pose whose z = 0 plane is ax + by + cz + d = 0.
pub(crate) fn of_plane([a, b, c, d]: [f64; 4]) -> Result<Pose> {
    let length = Vector3::new(a, b, c).norm();
    ensure!(length > 1e-12 && length.is_finite(), "the normal of a plane must not be zero");
    let normal = Vector3::new(a, b, c) / length;
    // Spherical angles stay exact for a normal that points down, where the shortest arc does not.
    let (tilt, heading) = (normal.xy().norm().atan2(normal.z), normal.y.atan2(normal.x));
    new((normal * (-d / length)).into(), UnitQuaternion::from_euler_angles(0.0, tilt, heading))
}

pub(crate) fn validate(pose: &Pose) -> Result<()> {
    validate_coordinates(&pose.translation.vector)?;
    ensure!((pose.rotation.norm() - 1.0).abs() < 1e-6, "a rotation is not a unit quaternion");
    Ok(())
}

pub(crate) fn validate_axis(axis: &Unit<Vector3<f64>>) -> Result<()> {
    ensure!((axis.norm() - 1.0).abs() < 1e-9, "an axis is not a unit vector");
    Ok(())
}

pub(crate) fn validate_coordinates(point: &Vector3<f64>) -> Result<()> {
    lra_input::limits::validate_coordinates(point.as_slice())
}

/// Whether two poses differ by no more than printing them would explain.
pub(crate) fn same(a: &Pose, b: &Pose) -> bool {
    (a.translation.vector - b.translation.vector).norm() < 1e-6
        && a.rotation.angle_to(&b.rotation) < 1e-6
}
