//! The few `f64` geometric types that the whole crate shares.

use lra_model::Pose;
use nalgebra::Point3;
pub(crate) use parry3d_f64::math::{Matrix, Vector};

#[inline]
pub(crate) fn vector(point: &Point3<f64>) -> Vector {
    Vector::new(point.x, point.y, point.z)
}

/// A rotation, then a translation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rigid {
    pub rotation: Matrix,
    pub translation: Vector,
}

impl Rigid {
    pub(crate) const IDENTITY: Self =
        Self { rotation: Matrix::IDENTITY, translation: Vector::ZERO };

    pub(crate) fn shift(translation: Vector) -> Self {
        Self { translation, ..Self::IDENTITY }
    }

    /// The axes and the origin, in `f32`.
    pub(crate) fn narrowed(&self) -> [[f32; 3]; 4] {
        let Matrix { x_axis, y_axis, z_axis } = self.rotation;
        [x_axis, y_axis, z_axis, self.translation].map(narrow)
    }

    pub(crate) fn point(&self, point: Vector) -> Vector {
        self.rotation * point + self.translation
    }

    pub(crate) fn unrotate(&self, direction: Vector) -> Vector {
        let Matrix { x_axis, y_axis, z_axis } = self.rotation;
        Vector::new(x_axis.dot(direction), y_axis.dot(direction), z_axis.dot(direction))
    }

    pub(crate) fn inverse_point(&self, point: Vector) -> Vector {
        self.unrotate(point - self.translation)
    }

    pub(crate) fn inverse(&self) -> Self {
        Self { rotation: self.rotation.transpose(), translation: -self.unrotate(self.translation) }
    }
}

impl std::ops::Mul for Rigid {
    type Output = Self;

    #[inline]
    fn mul(self, inner: Self) -> Self {
        Self {
            rotation: self.rotation * inner.rotation,
            translation: self.point(inner.translation),
        }
    }
}

impl From<&Pose> for Rigid {
    fn from(pose: &Pose) -> Self {
        let (q, t) = (pose.rotation.coords, pose.translation.vector);
        let rotation = parry3d_f64::math::Rotation::from_xyzw(q.x, q.y, q.z, q.w).normalize();
        Self { rotation: Matrix::from_quat(rotation), translation: Vector::new(t.x, t.y, t.z) }
    }
}

/// The velocity of a rigid body: its point at `x` moves at `linear + angular × x`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Twist {
    pub angular: Vector,
    pub linear: Vector,
}

impl Twist {
    pub(crate) fn at(&self, point: Vector) -> Vector {
        self.linear + self.angular.cross(point)
    }

    /// The velocity relative to a body that moves by `other`, times `factor`.
    pub(crate) fn less(&self, other: &Self, factor: f64) -> Self {
        let angular = (self.angular - other.angular) * factor;
        Self { angular, linear: (self.linear - other.linear) * factor }
    }

    /// The same velocity in the coordinates of `frame`.
    pub(crate) fn seen_from(&self, frame: &Rigid) -> Self {
        let linear = frame.unrotate(self.at(frame.translation));
        Self { angular: frame.unrotate(self.angular), linear }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ball {
    pub centre: Vector,
    pub radius: f64,
}

impl Ball {
    /// A ball that holds all of `balls`, within a few percent of the smallest such.
    pub(crate) fn around(balls: &[Ball]) -> Self {
        let reach = |from: Vector, ball: &Ball| from.distance(ball.centre) + ball.radius;
        let bounds =
            Bounds::of(balls.iter().flat_map(|b| [b.centre - b.radius, b.centre + b.radius]));
        let mut centre = bounds.centre();
        let mut best = Ball { centre, radius: f64::INFINITY };
        for step in 0..24 {
            let far = balls.iter().map(|ball| (reach(centre, ball), ball));
            let Some((radius, far)) = far.max_by(|a, b| a.0.total_cmp(&b.0)) else {
                return Self::default();
            };
            if radius < best.radius {
                best = Ball { centre, radius };
            }
            if balls.len() == 1 {
                return *far;
            }
            centre +=
                (far.centre - centre).normalize_or_zero() * (radius / f64::from(6 + 2 * step));
        }
        best
    }
}

/// An axis-aligned box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub low: Vector,
    pub high: Vector,
}

impl Bounds {
    pub(crate) const EMPTY: Self = Self { low: Vector::INFINITY, high: Vector::NEG_INFINITY };

    pub(crate) fn of(points: impl IntoIterator<Item = Vector>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, p| all.join(Self { low: p, high: p }))
    }

    #[inline]
    pub(crate) fn join(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// A box along the axes that holds this one, once that is at `pose`.
    pub(crate) fn moved(&self, pose: &Rigid) -> Self {
        let (centre, half) = (pose.point(self.centre()), pose.rotation.abs() * self.half());
        Self { low: centre - half, high: centre + half }
    }

    /// It does not branch on the axes, since points may come in any order.
    #[inline]
    pub(crate) fn holds(&self, point: Vector) -> bool {
        (self.low - point).max(point - self.high).max_element() <= 0.0
    }

    pub(crate) fn meets(&self, other: &Self) -> bool {
        self.low.cmple(other.high).all() && other.low.cmple(self.high).all()
    }

    pub(crate) fn centre(&self) -> Vector {
        (self.low + self.high) * 0.5
    }

    pub(crate) fn half(&self) -> Vector {
        (self.high - self.low) * 0.5
    }

    pub(crate) fn distance(&self, point: Vector) -> f64 {
        (self.low - point).max(point - self.high).max(Vector::ZERO).length()
    }
}

#[inline]
pub(crate) fn narrow(vector: Vector) -> [f32; 3] {
    [vector.x as f32, vector.y as f32, vector.z as f32]
}

#[inline]
pub(crate) fn widen([x, y, z]: [f32; 3]) -> Vector {
    Vector::new(x.into(), y.into(), z.into())
}
