//! Finds the pairs whose outermost spheres may meet in a batch.

use fearless_simd::{f32x16, prelude::*};

use super::{Filter, Suspect};
use crate::lanes::{LANES, Mask, Poses, Row, StoredPoses, Vectors};
use crate::motion::Motion;
use crate::world::{Pair, World};

/// In each lane, a ball that holds a part throughout that lane's stretch.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SweptBall {
    centre: [Row; 3],
    radius: Row,
}

impl Filter {
    /// Works out the swept ball of a part whose frame has been placed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn sweep_ball<S: Simd>(&mut self, simd: S, world: &World, part: usize, stray: f32) {
        let (root, frame) = (&world.parts[part].spheres[0], world.parts[part].frame);
        let stored: &StoredPoses = &self.poses[frame];
        let poses = Poses::load(simd, stored);
        let centre = poses.point(root.centre);
        let step = poses.step(centre);
        let radius = step.dot(step).sqrt() + (root.outer + stray + self.slack + self.berth);
        self.balls[part] = SweptBall { centre: centre.store(), radius: Row(radius.to_array()) };
    }

    /// Lists as suspects all pairs that swept balls do not keep apart, or as far as the `wish` from
    /// an obstacle.
    #[inline(never)]
    pub(super) fn find_suspects<S: Simd>(
        &mut self,
        simd: S,
        world: &World,
        motion: &Motion,
        half: f64,
        wish: f32,
    ) {
        simd.vectorize(
            #[inline(always)]
            || self.sweep_balls(simd, world, motion, half, wish),
        );
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sweep_balls<S: Simd>(
        &mut self,
        simd: S,
        world: &World,
        motion: &Motion,
        half: f64,
        wish: f32,
    ) {
        for &part in &world.moving_parts {
            let rates = motion.rates(&world.parts[part].levers);
            self.sweep_ball(simd, world, part, (rates.stray(half) + rates.drift) as f32);
            let ball = &self.balls[part];
            let (centre, radius) = (Vectors::load(simd, &ball.centre), ball.radius.load(simd));
            let mut extent = None;
            for (index, row) in world.rows.iter().enumerate() {
                let mut near = row.watched[part];
                if near == 0 {
                    continue;
                }
                let (low, high) = match extent {
                    Some(known) => known,
                    None => *extent.insert(extent_of(centre, radius + wish)),
                };
                for axis in 0..3 {
                    let apart = row.low[axis].load(simd).simd_gt(high[axis])
                        | row.high[axis].load(simd).simd_lt(low[axis]);
                    near &= !(apart.to_bitmask() as Mask);
                }
                while near != 0 {
                    let index = index * LANES + near.trailing_zeros() as usize;
                    near &= near - 1;
                    let obstacle = &world.obstacles[index];
                    let local = Poses::still(simd, &obstacle.pose).inverse_point(centre);
                    let growth = obstacle.piece.rounding as f32
                        + (obstacle.margin as f32).max(wish)
                        + obstacle.slack;
                    if !clears(local.beyond(obstacle.half), radius + growth) {
                        let pair = Pair::Scene { part: part as u32, obstacle: index as u32 };
                        self.suspects.push(Suspect { pair, rates, lanes: 0 });
                    }
                }
            }
        }
        for (index, pair) in world.pairs.iter().enumerate() {
            let (a, b) = (&self.balls[pair.moving], &self.balls[pair.fixed]);
            let between = Vectors::load(simd, &a.centre) - Vectors::load(simd, &b.centre);
            if !clears(between, a.radius.load(simd) + b.radius.load(simd)) {
                let pair = Pair::Parts(index as u32);
                let rates = motion.rates(world.levers(pair));
                self.suspects.push(Suspect { pair, rates, lanes: 0 });
            }
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn clears<S: Simd>(between: Vectors<S>, radius: f32x16<S>) -> bool {
    between.dot(between).simd_gt(radius * radius).all_true()
}

/// The corners of a box around the balls of all lanes.
#[cfg_attr(not(debug_assertions), inline(always))]
fn extent_of<S: Simd>(centre: Vectors<S>, radius: f32x16<S>) -> ([f32; 3], [f32; 3]) {
    let Vectors { x, y, z } = centre;
    (
        [(x - radius).reduce_min(), (y - radius).reduce_min(), (z - radius).reduce_min()],
        [(x + radius).reduce_max(), (y + radius).reduce_max(), (z + radius).reduce_max()],
    )
}
