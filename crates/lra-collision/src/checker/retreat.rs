//! Guesses how an arm gets out of a tight place: by drawing its hand back. No proof rests on this.

use nalgebra::{Matrix6, Vector6};

use super::Checker;
use crate::math::{Vector, widen};

/// The hand is drawn back by this share of the arm's length.
const BACK_SHARE: f64 = 0.365;
/// Turning the hand by a radian counts as much as missing by this share of the arm's length.
const STEADY: f64 = 0.115;
/// And turning a joint by one, as this share.
const DAMPING: f64 = 0.0707;
/// A joint that would reach a limit within this share of the step is left where it is.
const SOON: f64 = 0.3;

impl Checker {
    /// Writes a `step` from `state` that draws the outermost link back, and turns it little.
    /// Says whether it could. This is a hint for choosing a motion to try.
    ///
    /// With a `bearing` of 0 that link goes back along its own axis, and with 1 toward the axis of
    /// the first joint that turns.
    pub fn retreat(&mut self, state: &[f64], bearing: f64, step: &mut [f64]) -> bool {
        if !(step.len() == self.dimension && self.world.mounts.moving > 0 && self.stand(state)) {
            return false;
        }
        self.filter.work += 500;
        let mut columns = vec![Vector6::zeros(); step.len()];
        let way = self.way_back(bearing, &mut columns) * BACK_SHARE;
        let miss = Vector6::new(way.x, way.y, way.z, 0.0, 0.0, 0.0);
        let (robot, frames) = (self.world.model.robot(), &self.world.model.skeleton.frames);
        for is_last in [false, true] {
            let mut normal = Matrix6::from_diagonal_element(DAMPING.powi(2));
            columns.iter().for_each(|column| normal += column * column.transpose());
            let Some(pull) = normal.cholesky().map(|own| own.solve(&miss)) else { return false };
            let mut is_pinned = false;
            for &(frame, place) in self.world.driven.iter().filter(|_| !is_last) {
                let soon = state[place] + SOON * columns[place].dot(&pull);
                let limits = robot.variables()[frames[frame].variable].limits;
                if limits.is_some_and(|(low, high)| soon < low || soon > high) {
                    (columns[place], is_pinned) = (Vector6::zeros(), true);
                }
            }
            if !is_pinned {
                step.iter_mut().zip(&columns).for_each(|(step, column)| *step = column.dot(&pull));
                break;
            }
        }
        step.iter().all(|own| own.is_finite())
    }

    /// The direction for the hand, where it has been placed. Each variable's column gets the
    /// weighted velocity and spin that it gives the hand.
    fn way_back(&self, bearing: f64, columns: &mut [Vector6<f64>]) -> Vector {
        let Self { world, placements, .. } = self;
        let (frames, hand) = (&world.model.skeleton.frames, &world.mounts.clusters[0]);
        let wrist = placements[hand.frame].root_from_frame;
        let (point, mut inward, mut index) =
            (wrist.point(widen(hand.centre)), Vector::ZERO, hand.frame);
        while index != 0 {
            let (frame, pose) = (&frames[index], &placements[index].root_from_frame);
            if let Some(&(_, place)) = world.driven.iter().find(|own| own.0 == index) {
                let (axis, offset) = (pose.rotation.z_axis, point - pose.translation);
                let (velocity, spin) = if frame.prismatic {
                    (axis / world.arm, Vector::ZERO)
                } else {
                    inward = -offset.reject_from_normalized(axis);
                    (axis.cross(offset) / world.arm, axis * STEADY)
                };
                let column =
                    Vector6::new(velocity.x, velocity.y, velocity.z, spin.x, spin.y, spin.z);
                columns[place] += column * frame.multiplier;
            }
            index = frame.parent;
        }
        // Most hands turn about their own axis, and sit a little beside it.
        let (own, axis) = ((wrist.translation - point).normalize_or_zero(), wrist.rotation.z_axis);
        let own = if own.dot(axis).abs() > 0.7 { axis * own.dot(axis).signum() } else { own };
        own.lerp(inward.normalize_or_zero(), bearing).normalize_or_zero()
    }
}
