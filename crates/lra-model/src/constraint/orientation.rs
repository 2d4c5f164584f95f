//! How a link may be turned.

use std::str::FromStr;

use nalgebra::{Matrix3, UnitQuaternion, Vector3};
use serde::{Deserialize, Serialize};

use super::{ROUNDING, validate_rotation, validate_tolerance};
use crate::{Error, Pose, Result, words};

/// Euler's x and z are one axis where the cosine of y is no more than this.
const LOCKED: f64 = 1e-12;

/// How a miss in orientation is split into three angles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Parameterization {
    /// Turns about the goal's x axis, then the new y, then the new z. So a free z lets the link
    /// spin about its own z axis.
    #[default]
    EulerXyz,
    /// The axis of the miss times its angle, along the axes of the goal's frame. So a free z lets
    /// the link turn about the frame's z axis.
    RotationVector,
}

impl Parameterization {
    /// The three angles of a turn, each from -π to π. Where Euler's x and z are one axis, all of their
    /// turn is put down to x.
    pub fn angles(self, turn: &UnitQuaternion<f64>) -> Vector3<f64> {
        if self == Self::RotationVector {
            return turn.scaled_axis();
        }
        let matrix = turn.to_rotation_matrix().into_inner();
        let cosine = matrix.m11.hypot(matrix.m12);
        let y = matrix.m13.atan2(cosine);
        if cosine > LOCKED {
            Vector3::new((-matrix.m23).atan2(matrix.m33), y, (-matrix.m12).atan2(matrix.m11))
        } else {
            Vector3::new(matrix.m32.atan2(matrix.m22), y, 0.0)
        }
    }

    /// How these angles change with the turn's angular velocity.
    pub fn rates(self, angles: &Vector3<f64>) -> Matrix3<f64> {
        match self {
            Self::EulerXyz => euler_rates(angles),
            Self::RotationVector => vector_rates(angles),
        }
    }
}

/// Reads `euler_xyz` or `rotation_vector`.
impl FromStr for Parameterization {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_lowercase().replace('-', "_").as_str() {
            "euler_xyz" => Ok(Self::EulerXyz),
            "rotation_vector" => Ok(Self::RotationVector),
            _ => Err(words::unknown("parameterization", text, ["euler_xyz", "rotation_vector"])),
        }
    }
}

/// An allowed miss about each axis.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AxisTolerances {
    /// About x, y and z, to either side. π or more leaves an axis free.
    pub radians: [f64; 3],
    /// What the three angles are.
    pub parameterization: Parameterization,
}

impl AxisTolerances {
    /// Tolerances for the angles of this parameterization.
    pub fn new(radians: [f64; 3], parameterization: Parameterization) -> Self {
        Self { radians, parameterization }
    }
}

/// How far an orientation may be missed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum OrientationTolerance {
    /// By this many radians, about any axis.
    Angle(f64),
    /// By so much about each axis.
    Axes(AxisTolerances),
    /// By any turn that tilts the z axis of the [`axes`](OrientationConstraint::axes) by no more than
    /// this many radians.
    Tilt(f64),
}

impl OrientationTolerance {
    /// The same kind of tolerance, with each of its angles changed.
    #[must_use]
    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        match self {
            Self::Angle(radians) => Self::Angle(change(radians)),
            Self::Axes(own) => {
                Self::Axes(AxisTolerances { radians: own.radians.map(change), ..own })
            }
            Self::Tilt(radians) => Self::Tilt(change(radians)),
        }
    }
}

/// A link is turned nearly as given.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OrientationConstraint {
    /// The link, attached object or subframe; `None` means the tip of the planned joints.
    pub link: Option<String>,
    /// The frame of the orientation; `None` means the world.
    pub frame: Option<String>,
    /// `frame_from_link`, as it should be.
    pub orientation: UnitQuaternion<f64>,
    /// `frame_from_axes`, for the axes that a miss is measured about.
    pub axes: UnitQuaternion<f64>,
    /// The allowed miss.
    pub tolerance: OrientationTolerance,
}

impl OrientationConstraint {
    /// The tip has this orientation in the world.
    pub fn new(orientation: UnitQuaternion<f64>, tolerance: OrientationTolerance) -> Self {
        let mut constraint =
            Self { link: None, frame: None, orientation, axes: orientation, tolerance };
        if !constraint.is_euler() {
            constraint.axes = UnitQuaternion::identity();
        }
        constraint
    }

    /// Whether [`angles`](Self::angles) are Euler's, and not a rotation vector.
    pub fn is_euler(&self) -> bool {
        self.parameterization() == Parameterization::EulerXyz
    }

    /// What its [`angles`](Self::angles) are.
    pub fn parameterization(&self) -> Parameterization {
        match self.tolerance {
            OrientationTolerance::Angle(_) => Parameterization::RotationVector,
            OrientationTolerance::Axes(own) => own.parameterization,
            OrientationTolerance::Tilt(_) => Parameterization::EulerXyz,
        }
    }

    /// The three angles that take the orientation to `frame_from_link`, each from -π to π.
    pub fn angles(&self, frame_from_link: &UnitQuaternion<f64>) -> Vector3<f64> {
        let turn = self.axes.inverse() * frame_from_link * self.orientation.inverse() * self.axes;
        let angles = self.parameterization().angles(&turn);
        match self.tolerance {
            // Where x and z are one axis, MoveIt holds their turn to the tolerances of both.
            OrientationTolerance::Axes(own)
                if self.is_euler()
                    && angles.x.abs() > own.radians[2]
                    && angles.y.cos() <= LOCKED =>
            {
                Vector3::new(0.0, angles.y, angles.x * angles.y.signum())
            }
            _ => angles,
        }
    }

    /// The orientation that has these [`angles`](Self::angles).
    pub fn turned_by(&self, angles: &Vector3<f64>) -> UnitQuaternion<f64> {
        let about = |axis| UnitQuaternion::new(Vector3::ith(axis, angles[axis]));
        let turn = if self.is_euler() {
            about(0) * about(1) * about(2)
        } else {
            UnitQuaternion::new(*angles)
        };
        self.axes * turn * self.axes.inverse() * self.orientation
    }

    /// By how many radians a link at this pose is beyond the tolerance; 0 if it is within.
    pub fn miss(&self, frame_from_link: &Pose) -> f64 {
        let angles = self.angles(&frame_from_link.rotation);
        match self.tolerance {
            OrientationTolerance::Angle(radians) => (angles.norm() - radians).max(0.0),
            OrientationTolerance::Tilt(radians) => {
                let up = self.axes * Vector3::z();
                let tilted = frame_from_link.rotation * self.orientation.inverse() * up;
                (tilted.cross(&up).norm().atan2(tilted.dot(&up)) - radians).max(0.0)
            }
            OrientationTolerance::Axes(own) => {
                (angles.abs() - Vector3::from(own.radians)).sup(&Vector3::zeros()).norm()
            }
        }
    }

    /// Whether a link at this pose meets it.
    pub fn is_met_by(&self, frame_from_link: &Pose) -> bool {
        self.miss(frame_from_link) <= ROUNDING
    }

    pub(super) fn validate(&self) -> Result<()> {
        validate_rotation(&self.orientation).and(validate_rotation(&self.axes))?;
        match self.tolerance {
            OrientationTolerance::Angle(radians) | OrientationTolerance::Tilt(radians) => {
                validate_tolerance(radians)
            }
            OrientationTolerance::Axes(own) => {
                own.radians.into_iter().try_for_each(validate_tolerance)
            }
        }
    }
}

/// How a spin changes Euler's angles. They grow without bound near y = ±π/2, so are cut there.
fn euler_rates(angles: &Vector3<f64>) -> Matrix3<f64> {
    let ((sin_x, cos_x), (sin_y, cos_y)) = (angles.x.sin_cos(), angles.y.sin_cos());
    let of_z = Vector3::new(0.0, -sin_x, cos_x) / cos_y.max(0.01);
    let rows = [Vector3::x() - of_z * sin_y, Vector3::new(0.0, cos_x, sin_x), of_z];
    Matrix3::from_columns(&rows).transpose()
}

/// How a spin changes a rotation vector: the inverse of SO(3)'s left Jacobian.
fn vector_rates(vector: &Vector3<f64>) -> Matrix3<f64> {
    let (half, cross) = (vector.norm() / 2.0, vector.cross_matrix());
    let second =
        if half < 1e-4 { 1.0 / 12.0 } else { (1.0 - half / half.tan()) / (4.0 * half * half) };
    Matrix3::identity() - cross / 2.0 + cross * cross * second
}
