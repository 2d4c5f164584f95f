//! Finds the pairs of parts that may meet in the first batch of a motion.

use fearless_simd::prelude::*;

use super::narrow::Gap;
use super::{Filter, Suspect};
use crate::lanes::{Mask, Poses, Vectors};
use crate::motion::Motion;
use crate::mounts::ClusterPair;
use crate::solid::Cell;
use crate::world::{Pair, World};

impl Filter {
    /// After [`Self::find_obstacles`], lists the pairs of parts that may meet in these `lanes`. A
    /// motion that stands still has no `half` stretch, and no use of charts: a state's suspects
    /// must include a body that lies inside another.
    #[inline(never)]
    pub(super) fn find_parts<S: Simd>(
        &mut self,
        simd: S,
        world: &World,
        motion: &Motion,
        half: f64,
        lanes: Mask,
    ) {
        if world.checks_itself {
            simd.vectorize(
                #[inline(always)]
                || self.list_parts(simd, world, motion, half, lanes),
            );
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn list_parts<S: Simd>(
        &mut self,
        simd: S,
        world: &World,
        motion: &Motion,
        half: f64,
        asked: Mask,
    ) {
        for group in &world.mounts.pairs {
            let [a, b] = group.clusters;
            let lanes = self.clusters[a].meets(simd, &self.clusters[b]) & asked;
            if lanes != 0 {
                self.list_group(simd, world, (motion, half), group, lanes);
            }
        }
    }

    /// Looks at one cluster from the other, where neighbours move far less than they do in the world.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn list_group<S: Simd>(
        &mut self,
        simd: S,
        world: &World,
        (motion, half): (&Motion, f64),
        group: &ClusterPair,
        asked: Mask,
    ) {
        let (mounts, mut pairs) = (&world.mounts, group.pairs.clone());
        let chart_of = |index: usize| world.pairs[index].chart.as_deref().filter(|_| half > 0.0);
        let is_clear = |index: usize| chart_of(index).is_some_and(|chart| chart.clears(motion));
        while pairs.start < pairs.end && is_clear(pairs.start) {
            pairs.start += 1;
        }
        if pairs.is_empty() {
            return;
        }
        let (moving, fixed) =
            (&mounts.clusters[group.clusters[0]], &mounts.clusters[group.clusters[1]]);
        let rates = motion.rates(&mounts.between[group.levers.clone()]);
        let growth = (rates.stray(half) + rates.drift) as f32 + 2.0 * self.slack + self.berth;
        let (own, other) = (
            Poses::load(simd, &self.poses[moving.frame]),
            Poses::load(simd, &self.poses[fixed.frame]),
        );
        let whole = nears_cell(&own, &other, moving.centre, &fixed.cell, moving.radius + growth);
        if whole & asked == 0 {
            return;
        }
        for index in pairs {
            let pair = &*world.pairs[index];
            let (root, cell) = (&mounts.parts[pair.moving].root, &mounts.parts[pair.fixed].cell);
            let mut lanes =
                nears_cell(&own, &other, root.centre, cell, root.outer + growth) & asked;
            if let Some(chart) = chart_of(index).filter(|_| lanes != 0) {
                lanes = chart.doubts(motion, lanes);
            }
            if lanes != 0 {
                self.suspects.push(Suspect { pair: Pair::Parts(index as u32), rates, lanes });
            }
        }
    }
}

/// The lanes in which a point of one frame may come within `radius` of a box in the `other`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn nears_cell<S: Simd>(
    own: &Poses<S>,
    other: &Poses<S>,
    point: [f32; 3],
    cell: &Cell,
    radius: f32,
) -> Mask {
    let point = own.point(point);
    let step = other.unrotate(own.step(point) - other.step(point));
    let offset = other.inverse_point(point) - Vectors::splat(point.x.simd, cell.centre);
    Gap::new(offset.beyond(cell.half), step).open(radius)
}
