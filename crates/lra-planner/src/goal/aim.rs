//! What one descent aims at, and how far a pose is from that.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use lra_model::Shape;
use lra_model::constraint::{OrientationConstraint, OrientationTolerance, Region};
use nalgebra::{Matrix3, Point3, UnitQuaternion, Vector3};

/// An axis is free if its tolerance is this share of all that it can turn. People write 3.14.
const FREE: f64 = 0.99;

/// What is left to go, and its derivative: how a velocity or a spin in the frame reduces it.
pub(super) type Miss = (Vector3<f64>, Matrix3<f64>);

/// Where a point should go.
#[derive(Clone, Copy)]
pub(super) enum Place<'a> {
    At(Point3<f64>),
    Within(&'a Region),
}

impl Place<'_> {
    /// A random point of the region.
    pub(super) fn random(region: &Region, rng: &mut fastrand::Rng) -> Self {
        let (half, round) = half_sides(region);
        let half = half.map(|side| side.min(1e3));
        Self::At(region.pose * Point3::from(random_point(round, rng).component_mul(&half)))
    }

    pub(super) fn miss(self, point: &Point3<f64>) -> Miss {
        let region = match self {
            Self::At(aim) => return (aim - point, Matrix3::identity()),
            Self::Within(region) => region,
        };
        let (half, round) = half_sides(region);
        let (miss, derivative) =
            beyond(-region.pose.inverse_transform_point(point).coords, half, round);
        (miss, derivative * region.pose.rotation.inverse().to_rotation_matrix())
    }
}

/// How a link should turn.
#[derive(Clone, Copy)]
pub(super) enum Turn<'a> {
    To(UnitQuaternion<f64>),
    /// Until each of the constraint's angles is within so much.
    Within(&'a OrientationConstraint, Vector3<f64>),
}

impl<'a> Turn<'a> {
    /// To the orientation itself, but for the axes that are free.
    pub(super) fn preferred(constraint: &'a OrientationConstraint) -> Self {
        let (room, round) = room(constraint);
        let free = room.zip_map(
            &full_turns(constraint),
            |own, full| if own >= FREE * full { PI } else { 0.0 },
        );
        if round > 0 || free == Vector3::zeros() {
            Self::To(constraint.orientation)
        } else {
            Self::Within(constraint, free)
        }
    }

    pub(super) fn within(constraint: &'a OrientationConstraint) -> Self {
        Self::Within(constraint, room(constraint).0)
    }

    /// To a random orientation within the tolerance.
    pub(super) fn random(constraint: &OrientationConstraint, rng: &mut fastrand::Rng) -> Self {
        let (room, round) = room(constraint);
        let room = room.inf(&full_turns(constraint));
        Self::To(constraint.turned_by(&random_point(round, rng).component_mul(&room)))
    }

    pub(super) fn miss(self, rotation: &UnitQuaternion<f64>) -> Miss {
        let (constraint, slack) = match self {
            Self::To(aim) => {
                return ((aim * rotation.inverse()).scaled_axis(), Matrix3::identity());
            }
            Self::Within(constraint, slack) => (constraint, slack),
        };
        let angles = constraint.angles(rotation);
        let (miss, derivative) = beyond(-angles, slack, room(constraint).1);
        let rates = constraint.parameterization().rates(&angles);
        (miss, derivative * rates * constraint.axes.inverse().to_rotation_matrix())
    }
}

/// Half the sides to aim within, and how many of the first axes are round.
fn half_sides(region: &Region) -> (Vector3<f64>, usize) {
    let (half, round) = match region.shape {
        Shape::Sphere { radius } => (Vector3::repeat(radius), 3),
        Shape::Cylinder { radius, length } => (Vector3::new(radius, radius, length / 2.0), 2),
        ref other => (other.extent().unwrap_or_default() / 2.0, 0),
    };
    (half.map(inside), round)
}

/// The same for the angles of an orientation.
fn room(constraint: &OrientationConstraint) -> (Vector3<f64>, usize) {
    match constraint.tolerance {
        OrientationTolerance::Angle(radians) => (Vector3::repeat(inside(radians)), 3),
        OrientationTolerance::Axes(own) => (Vector3::from(own.radians).map(inside), 0),
        // On a sphere, the tilt is no more than the length of its two angles.
        OrientationTolerance::Tilt(radians) => (Vector3::new(radians, radians, TAU).map(inside), 2),
        _ => (Vector3::zeros(), 0),
    }
}

/// The most that each angle can be.
fn full_turns(constraint: &OrientationConstraint) -> Vector3<f64> {
    Vector3::new(PI, if constraint.is_euler() { FRAC_PI_2 } else { PI }, PI)
}

/// A descent ends on the edge of what it aims within, so that lies just inside a bound.
fn inside(bound: f64) -> f64 {
    bound - (0.01 * bound).min(1e-5)
}

/// A point with coordinates from -1 to 1, of which the first `round` lie in a ball.
fn random_point(round: usize, rng: &mut fastrand::Rng) -> Vector3<f64> {
    loop {
        let point = Vector3::from_fn(|_, _| 2.0 * rng.f64() - 1.0);
        if point.rows(0, round).norm() < 1.0 {
            return point;
        }
    }
}

/// The part of a miss that lies beyond `slack`, and its derivative by the miss. The first `round`
/// axes share their slack, as a radius.
fn beyond(miss: Vector3<f64>, slack: Vector3<f64>, round: usize) -> Miss {
    let (mut rest, mut derivative) = (Vector3::zeros(), Matrix3::zeros());
    let of_round = Vector3::from_fn(|axis, _| f64::from(u8::from(axis < round)));
    let radial = miss.component_mul(&of_round);
    if radial.norm() > slack.x {
        let (share, along) = (slack.x / radial.norm(), radial.normalize());
        rest = radial * (1.0 - share);
        derivative =
            Matrix3::from_diagonal(&of_round) * (1.0 - share) + along * along.transpose() * share;
    }
    for axis in (round..3).filter(|&axis| miss[axis].abs() >= slack[axis]) {
        rest[axis] = miss[axis] - slack[axis].copysign(miss[axis]);
        derivative[(axis, axis)] = 1.0;
    }
    (rest, derivative)
}

#[cfg(test)]
mod tests {
    use lra_model::Pose;
    use lra_model::constraint::{AxisTolerances, Parameterization};

    use super::*;

    #[test]
    fn derivatives_agree_with_differences() {
        let (mut rng, step) = (fastrand::Rng::with_seed(1), 1e-7);
        let mut vector = || random_point(3, &mut rng) * 2.0;
        let assert_agrees = |here: Miss, there: Miss, way: Vector3<f64>| {
            let slip = (here.0 - there.0) / step - here.1 * way;
            assert!(slip.norm() < 1e-3 * (1.0 + here.1.norm_squared()), "{slip:?}");
        };
        for _ in 0..100 {
            let (way, point, rotation) =
                (vector(), Point3::from(vector()), UnitQuaternion::new(vector()));
            for shape in [
                Shape::Box { size: [0.3, 2.0, 0.0].into() },
                Shape::Sphere { radius: 0.7 },
                Shape::Cylinder { radius: 0.5, length: 1.0 },
            ] {
                let region = Region::new(shape).at(Pose::new(vector(), vector()));
                let place = Place::Within(&region);
                assert_agrees(place.miss(&point), place.miss(&(point + way * step)), way);
            }
            let axes = [Parameterization::EulerXyz, Parameterization::RotationVector]
                .map(|kind| OrientationTolerance::Axes(AxisTolerances::new([0.1, 0.3, 1.0], kind)));
            for tolerance in axes.into_iter().chain([OrientationTolerance::Angle(0.4)]) {
                let constraint =
                    OrientationConstraint::new(UnitQuaternion::new(vector()), tolerance);
                let (turn, turned) =
                    (Turn::within(&constraint), UnitQuaternion::new(way * step) * rotation);
                assert_agrees(turn.miss(&rotation), turn.miss(&turned), way);
            }
        }
    }
}
