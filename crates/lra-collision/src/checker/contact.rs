//! Estimates how the joints bear on the contact that ended a check. No proof rests on this.

use super::Checker;
use super::steering::{from_piece, from_spheres};
use crate::exact::Nearest;
use crate::filter::Witness;
use crate::math::{narrow, widen};
use crate::mounts::Mount;
use crate::world::Pair;

/// The share of a motion by which the estimate is taken before its contact, and looks past it.
const AROUND: f64 = 1.0 / 32.0;
/// A sphere meets the surface that was nearest to it this many half stretches earlier.
const BACK: f64 = 0.2;

impl Checker {
    /// After a motion that was not free: a linear estimate of the clearance between the two bodies
    /// that met `at` that share of it.
    ///
    /// Returns the clearance that it predicts at the motion's end, as a share of the length of the
    /// arm that moves, and writes its derivative by each variable to `gradient`. It comes from the
    /// enclosing spheres, and is a hint for choosing the next motion to try.
    pub fn clearance_near(&mut self, at: f64, gradient: &mut [f64]) -> Option<f64> {
        let pair = self.filter.last_culprit.filter(|_| gradient.len() == self.dimension)?;
        let (start, length) = self.filter.stretch;
        let witness = self.filter.witness.filter(|own| start + length * own.at == at);
        let (nearest, time) = match witness {
            Some(witness) => (self.witnessed(pair, witness), at),
            None => {
                let Self { world, filter, placements, motion, .. } = self;
                let (sides, time) = (world.sides(pair), (at - AROUND).max(0.0));
                let last = sides.moving.frame.max(sides.fixed_frame);
                motion.place(&world.model.skeleton, time, 1..=last, placements);
                filter.work += 600;
                (self.nearest_spheres(pair, 2.0 * AROUND)?, time)
            }
        };
        let margin = match witness {
            Some(Witness { lane, .. }) => self.margin_of(pair, || {
                let part = self.mounts_of(pair).0;
                narrow(self.filter.frame(part.frame, lane).0.point(widen(part.spheres[0].centre)))
            }),
            None => self.margin_of(pair, || self.centre_of(pair)),
        };
        let (mut clearance, share) = (nearest.distance - margin, self.world.arm.recip());
        gradient.fill(0.0);
        self.slopes(pair, nearest, witness.map(|own| own.lane), |frame, place, slope| {
            let joint = &self.motion.joints[frame];
            gradient[place] += slope * self.world.model.skeleton.frames[frame].multiplier * share;
            clearance += slope * (joint.value(1.0) - joint.value(time));
        });
        Some(clearance * share).filter(|clearance| clearance.is_finite())
    }

    /// The moving part of a pair as the filter has it, and the other if that is a part too.
    fn mounts_of(&self, pair: Pair) -> (&Mount, Option<&Mount>) {
        let parts = &self.world.mounts.parts;
        match pair {
            Pair::Scene { part, .. } => (&parts[part as usize], None),
            Pair::Parts(index) => {
                let pair = &self.world.pairs[index as usize];
                (&parts[pair.moving], Some(&parts[pair.fixed]))
            }
        }
    }

    /// The sphere that ended the last check, against the surface that it has just come through.
    fn witnessed(&self, pair: Pair, Witness { lane, sphere, .. }: Witness) -> Nearest {
        let (moving, fixed) = self.mounts_of(pair);
        let (sphere, (pose, twist)) =
            (&moving.spheres[sphere as usize], self.filter.frame(moving.frame, lane));
        let (point, radius) = (pose.point(widen(sphere.centre)), f64::from(sphere.outer));
        let piece = &self.world.sides(pair).fixed[0];
        let (other, step) = match fixed.map(|own| self.filter.frame(own.frame, lane)) {
            Some((pose, own)) => (pose, twist.at(point) - own.at(point)),
            None => (piece.frame_from_piece, twist.at(point)),
        };
        let back = step * BACK;
        let (before, limit) = (
            other.inverse_point(point - back),
            2.0 * (radius + back.length()) + self.world.horizon + self.world.sides(pair).margin,
        );
        let (distance, normal) = match fixed {
            Some(fixed) => from_spheres(&fixed.spheres, before, limit),
            None => from_piece(piece, before, limit),
        };
        let normal = other.rotation * normal;
        Nearest { distance: distance - radius + normal.dot(back), point, normal }
    }
}
