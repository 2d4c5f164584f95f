//! Estimates which way the joints should go to keep the constraints. No proof rests on this.

use std::f64::consts::{FRAC_PI_2, PI};

use lra_model::constraint::Parameterization;
use nalgebra::{Quaternion, UnitQuaternion};
use parry3d_f64::math::Rotation;

use super::ConstraintChecker;
use super::rule::{Kind, Zone};
use super::turn::{Limit, Turning};
use crate::math::{Matrix, Twist, Vector};
use crate::motion::Course;

/// The metres that one radian counts as.
const LEVER: f64 = 0.3;

/// A linear estimate of one bound of a constraint. A radian counts as 0.3 m.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Side<'a> {
    /// The metres that are left; negative if it is broken.
    pub room: f64,
    /// The room in the middle between this bound and the opposite one.
    pub most: f64,
    /// The derivative of the room by each variable.
    pub gradient: &'a [f64],
}

/// A quantity that must stay within `half` of zero, and how a spin and a velocity change it.
struct Band {
    value: f64,
    half: f64,
    slope: Twist,
}

impl ConstraintChecker {
    /// Tells `visit` of each bound of each constraint in a state, but not of the line's.
    pub fn survey(&mut self, state: &[f64], mut visit: impl FnMut(Side)) {
        let course = |place: usize| Course::line(state[place], state[place]);
        if self.rules.is_empty() || !self.follow(&[state], course) {
            return;
        }
        let Self { model, driven, rules, frames, motion, placements, .. } = self;
        let skeleton = &model.skeleton;
        motion.place(skeleton, 0.0, frames.iter().copied(), placements);
        self.glances += 2;
        let (mut gradient, mut bands) = (vec![0.0; self.dimension], Vec::new());
        let mut both_sides = |value: f64, half: f64, gradient: &mut [f64]| {
            visit(Side { room: half + value, most: half, gradient });
            gradient.iter_mut().for_each(|slope| *slope = -*slope);
            visit(Side { room: half - value, most: half, gradient });
            gradient.fill(0.0);
        };
        let place_of = |frame| driven.iter().find(|own| own.0 == frame).map(|own| own.1);
        for rule in rules.iter() {
            let (link, reference) = (rule.subject.link, rule.subject.reference);
            let root_from_link = placements[link.frame].root_from_frame * link.pose;
            let root_from_reference = placements[reference.frame].root_from_frame * reference.pose;
            let pose = root_from_reference.inverse() * root_from_link;
            match &rule.kind {
                Kind::Joint(range) => {
                    let Some(place) = place_of(range.frame) else { continue };
                    let (below, above) = (range.below.min(1e6), range.above.min(1e6));
                    let miss = range.miss(motion.joints[range.frame].constant);
                    gradient[place] = LEVER * skeleton.frames[range.frame].multiplier;
                    let value = miss - (above - below) / 2.0;
                    both_sides(LEVER * value, LEVER * below.midpoint(above), &mut gradient);
                }
                Kind::Position(zones) => of_zones(zones, pose.translation, &mut bands),
                Kind::Orientation(turning) => of_turning(turning, &pose.rotation, &mut bands),
                Kind::Line(_) => {}
            }
            for Band { value, half, slope } in bands.drain(..) {
                let [of_spin, of_velocity] =
                    [slope.angular, slope.linear].map(|own| root_from_reference.rotation * own);
                for (mut index, sign) in [(link.frame, 1.0), (reference.frame, -1.0)] {
                    while index != 0 {
                        let (frame, at) =
                            (&skeleton.frames[index], &placements[index].root_from_frame);
                        let (axis, arm) =
                            (at.rotation.z_axis, root_from_link.translation - at.translation);
                        let pull = if frame.prismatic {
                            of_velocity
                        } else {
                            of_spin + arm.cross(of_velocity)
                        };
                        if let Some(place) = place_of(index) {
                            gradient[place] += sign * frame.multiplier * axis.dot(pull);
                        }
                        index = frame.parent;
                    }
                }
                both_sides(value, half, &mut gradient);
            }
        }
    }
}

/// The bands of the zone that the point is deepest in.
fn of_zones(zones: &[Zone], point: Vector, bands: &mut Vec<Band>) {
    let Some(zone) = zones.iter().max_by(|a, b| a.depth(point).total_cmp(&b.depth(point))) else {
        return;
    };
    let local = zone.frame_from_zone.inverse_point(point);
    let directions = directions(local, zone.round).into_iter().zip(zone.half.to_array());
    bands.extend(directions.map(|(direction, half)| Band {
        value: direction.dot(local),
        half,
        slope: Twist { linear: zone.frame_from_zone.rotation * direction, angular: Vector::ZERO },
    }));
}

/// Three axes. If the first `round` share a radius, the first points toward `offset` among them.
fn directions(offset: Vector, round: usize) -> [Vector; 3] {
    match round {
        0 => Vector::AXES,
        2 => {
            let outward = offset.with_z(0.0).normalize_or(Vector::X);
            [outward, Vector::Z.cross(outward), Vector::Z]
        }
        _ => {
            let outward = offset.normalize_or(Vector::X);
            let (second, third) = outward.any_orthonormal_pair();
            [outward, second, third]
        }
    }
}

fn of_turning(turning: &Turning, rotation: &Matrix, bands: &mut Vec<Band>) {
    let mut add = |value: f64, limit: Limit, of_spin: Vector| {
        let slope = Twist { angular: LEVER * of_spin, linear: Vector::ZERO };
        if limit.angle < PI {
            bands.push(Band { value: LEVER * value, half: LEVER * limit.angle, slope });
        }
    };
    let split = |parameterization: Parameterization| {
        let own = Rotation::from_mat3(rotation);
        let miss = UnitQuaternion::new_unchecked(Quaternion::new(own.w, own.x, own.y, own.z));
        let angles = parameterization.angles(&miss);
        let rates = Matrix::from_cols_slice(parameterization.rates(&angles).as_slice());
        (Vector::from_array(angles.into()), rates)
    };
    match *turning {
        Turning::Tilt(limit) => {
            let up = rotation.z_axis;
            let [about, across, _] = directions(Vector::Z.cross(up), 2);
            add(up.truncate().length().atan2(up.z), limit, about);
            add(0.0, limit, across);
        }
        Turning::Angle(limit) => {
            let (miss, _) = split(Parameterization::RotationVector);
            directions(miss, 3).into_iter().for_each(|about| add(about.dot(miss), limit, about));
        }
        Turning::Euler(limits) => {
            let (angles, rates) = split(Parameterization::EulerXyz);
            for axis in (0..3).filter(|&axis| axis != 1 || limits[1].angle < FRAC_PI_2) {
                add(angles[axis], limits[axis], rates.row(axis));
            }
        }
        Turning::Vector(limits) => {
            let (angles, rates) = split(Parameterization::RotationVector);
            (0..3).for_each(|axis| add(angles[axis], limits[axis], rates.row(axis)));
        }
    }
}
