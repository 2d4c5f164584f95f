//! The tests for constraints on orientations.
//!
//! Each is a convex condition on a column, a row or the quaternion of the miss, or a choice of two
//! such. So it is enough to test the two ends of that thing's tangent, with room for its stray.

use std::f64::consts::{FRAC_PI_2, PI};

use lra_model::constraint::{OrientationTolerance, Parameterization};
use parry3d_f64::math::Rotation;

use super::glance::{Glance, TOLERATED};
use crate::error::Error;
use crate::math::Vector;

/// A bound on an angle, to either side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limit {
    pub angle: f64,
    sine: f64,
    cosine: f64,
}

impl Limit {
    fn new(angle: f64) -> Self {
        let angle = (angle + TOLERATED).min(PI);
        Self { angle, sine: angle.sin(), cosine: angle.cos() }
    }

    /// Whether `atan2(y, x)` is within the bound for all that is within `stray` of the line between
    /// two points `[x, y]`. The wedge is where two half-planes meet, or their union if it is wide.
    fn holds_bearing(self, ends: [[f64; 2]; 2], stray: f64) -> bool {
        let is_inside =
            |side: f64| ends.iter().all(|[x, y]| self.sine * x - side * self.cosine * y > stray);
        match self.angle {
            PI.. => true,
            FRAC_PI_2.. => is_inside(1.0) || is_inside(-1.0),
            _ => is_inside(1.0) && is_inside(-1.0),
        }
    }
}

/// How a miss in orientation is bounded.
#[derive(Clone, Copy, Debug)]
pub(super) enum Turning {
    /// Its angle is.
    Angle(Limit),
    /// The angle by which it moves the z axis is.
    Tilt(Limit),
    /// Each of its angles about x, the new y and the new z is.
    Euler([Limit; 3]),
    /// Each part of its axis times its angle is.
    Vector([Limit; 3]),
}

impl Turning {
    pub(super) fn new(tolerance: OrientationTolerance) -> Result<Self, Error> {
        let unknown = || Err(Error::Constraint(format!("{tolerance:?} cannot be proved")));
        match tolerance {
            OrientationTolerance::Angle(angle) => Ok(Self::Angle(Limit::new(angle))),
            OrientationTolerance::Tilt(angle) => Ok(Self::Tilt(Limit::new(angle))),
            OrientationTolerance::Axes(axes) => match axes.parameterization {
                Parameterization::EulerXyz => Ok(Self::Euler(axes.radians.map(Limit::new))),
                Parameterization::RotationVector => Ok(Self::Vector(axes.radians.map(Limit::new))),
                _ => unknown(),
            },
            _ => unknown(),
        }
    }

    /// Whether it is proved for the whole stretch.
    pub(super) fn holds(&self, glance: &Glance) -> bool {
        let Glance { rotation, spin, wander, .. } = *glance;
        // How far a unit vector of either frame, seen from the other, gets from its tangent.
        let stray = wander + spin.length_squared() / 2.0;
        let tangent = |unit: Vector, spin: Vector| [-1.0, 1.0].map(|s| unit + s * spin.cross(unit));
        match *self {
            Self::Tilt(limit) => {
                let chord = 2.0 * (limit.angle / 2.0).sin();
                let is_near = |end: &Vector| end.distance(Vector::Z) + stray <= chord;
                limit.angle >= PI || tangent(rotation.z_axis, spin).iter().all(is_near)
            }
            Self::Euler([x, y, z]) => {
                let column = tangent(rotation.z_axis, spin);
                let row = tangent(rotation.row(0), -(rotation.transpose() * spin));
                x.holds_bearing(column.map(|end| [end.z, -end.y]), stray)
                    && (y.angle >= FRAC_PI_2 || column.iter().all(|e| e.x.abs() + stray <= y.sine))
                    && z.holds_bearing(row.map(|end| [end.x, -end.y]), stray)
            }
            Self::Angle(limit) => {
                let (ends, stray) = quaternions(glance);
                let sine = (limit.angle / 2.0).sin();
                limit.angle >= PI || ends.iter().all(|(axis, _)| axis.length() + stray <= sine)
            }
            Self::Vector(limits) => {
                let (ends, stray) = quaternions(glance);
                ends.iter().all(|&(axis, scalar)| {
                    let per_radian = sine_per_radian(scalar - stray);
                    let holds = |(limit, part): (&Limit, f64)| {
                        limit.angle >= PI || part.abs() + stray <= limit.angle * per_radian
                    };
                    limits.iter().zip(axis.to_array()).all(holds)
                })
            }
        }
    }
}

/// The vector and scalar parts of the two ends of the quaternion's tangent, and its stray.
fn quaternions(glance: &Glance) -> ([(Vector, f64); 2], f64) {
    let own = Rotation::from_mat3(&glance.rotation);
    let own = if own.w < 0.0 { -own } else { own };
    let (axis, half) = (own.xyz(), glance.spin / 2.0);
    let step = (half * own.w + half.cross(axis), -half.dot(axis));
    let ends = [-1.0, 1.0].map(|s| (axis + s * step.0, own.w + s * step.1));
    (ends, (glance.wander + half.length_squared()) / 2.0)
}

/// `sin(θ/2) / θ` for a quaternion whose scalar part is `cos(θ/2)`. It rises with that part and is
/// concave in it. Below -1 it is NaN, which fails every test.
fn sine_per_radian(scalar: f64) -> f64 {
    if scalar >= 1.0 {
        return 0.5;
    }
    let half = scalar.acos();
    half.sin() / (2.0 * half)
}
