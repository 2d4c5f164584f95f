//! The test that a link keeps to straight lines, and turns evenly along them.

use std::f64::consts::PI;
use std::sync::atomic::{AtomicUsize, Ordering};

use lra_model::constraint::{Line, LineTolerance};
use parry3d_f64::math::Rotation;

use super::glance::{Glance, TOLERATED};
use crate::math::{Rigid, Vector};

/// All that is within the tolerances of some leg of a line.
#[derive(Debug)]
pub(super) struct Tube {
    legs: Vec<Leg>,
    tolerance: LineTolerance,
    /// The leg that held the last stretch, which is tried first.
    latest: AtomicUsize,
}

/// At the share `s` the link is at `from + s * chord`, and has turned by `s * turn`.
#[derive(Debug)]
struct Leg {
    from: Vector,
    chord: Vector,
    rotation: Rotation,
    turn: Vector,
    /// Whether the share is told by the link's position, and not by how far it has turned.
    goes_by_position: bool,
}

impl Tube {
    pub(super) fn new(line: &Line) -> Self {
        let leg = |index: usize| {
            let (from, to) = (Rigid::from(&line.poses[index]), Rigid::from(&line.poses[index + 1]));
            Leg {
                from: from.translation,
                chord: to.translation - from.translation,
                rotation: Rotation::from_mat3(&from.rotation),
                turn: Vector::from_array(line.turn(index).into()),
                goes_by_position: line.goes_by_position(index),
            }
        };
        let legs = (0..line.poses.len() - 1).map(leg).collect();
        Self { legs, tolerance: line.tolerance, latest: AtomicUsize::new(0) }
    }

    pub(super) fn holds(&self, glance: &Glance) -> bool {
        let (first, count) = (self.latest.load(Ordering::Relaxed), self.legs.len());
        let mut order = (first..count).chain((0..first).rev());
        let found = order.find(|&index| self.legs[index].holds(glance, self.tolerance));
        found.inspect(|&index| self.latest.store(index, Ordering::Relaxed)).is_some()
    }
}

impl Leg {
    fn holds(&self, glance: &Glance, tolerance: LineTolerance) -> bool {
        let room = tolerance.position + TOLERATED - glance.stray;
        let length = self.chord.length();
        let along = self.chord / (length * length).max(f64::MIN_POSITIVE);
        let is_near = |point: Vector, share: f64, room: f64| {
            point.distance(self.from + share * self.chord) <= room
        };
        let is_in_tube =
            |end: Vector| is_near(end, along.dot(end - self.from).clamp(0.0, 1.0), room);
        if !glance.ends().into_iter().all(is_in_tube) {
            return false;
        }
        if tolerance.orientation >= PI {
            return true;
        }

        // Over the stretch the share is within `lag` of `share + s * gain`.
        let rotation = Rotation::from_mat3(&glance.rotation);
        let (share, gain, lag) = if self.goes_by_position {
            (along.dot(glance.origin - self.from), along.dot(glance.step), glance.stray / length)
        } else {
            let about = self.turn / self.turn.length_squared().max(f64::MIN_POSITIVE);
            (0.5 + about.dot(self.miss(rotation, 0.5)), about.dot(glance.spin), 0.0)
        };
        // It is kept from 0 to 1, which may cut the stretch short, or hold all of it at one end.
        let (inside, reach) = (0.5 - (share - 0.5).abs(), gain.abs() + lag);
        let (share, gain, lag) = if inside >= 0.0 {
            (share, gain, lag + (reach - inside).max(0.0))
        } else {
            (share.clamp(0.0, 1.0), 0.0, (reach + inside).max(0.0))
        };
        let miss = self.miss(rotation, share).length()
            + glance.spin.distance(gain * self.turn)
            + glance.wander
            + lag * self.turn.length();
        let [first, last] = glance.ends();
        let keeps_pace = |end, share| is_near(end, share, room - lag * length);
        miss <= tolerance.orientation + TOLERATED
            && (self.goes_by_position
                || keeps_pace(first, share - gain) && keeps_pace(last, share + gain))
    }

    /// The shortest turn, as axis times angle, from the rotation at a share to this one.
    fn miss(&self, rotation: Rotation, share: f64) -> Vector {
        let wanted = Rotation::from_scaled_axis(share * self.turn) * self.rotation;
        let miss = rotation * wanted.conjugate();
        let angle = 2.0 * miss.xyz().length().atan2(miss.w.abs());
        miss.xyz() * (angle.copysign(miss.w) / miss.xyz().length().max(f64::MIN_POSITIVE))
    }
}
