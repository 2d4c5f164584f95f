//! Sweeps each cluster through the first batch of a motion, and finds the obstacles that it may meet.

use fearless_simd::{f32x8, prelude::*};

use super::narrow::Gap;
use super::{Filter, Suspect};
use crate::lanes::{LANES, Mask, Poses, Row, StoredPoses, Vectors};
use crate::motion::{Motion, Rates};
use crate::mounts::Cluster;
use crate::obstacle::Obstacle;
use crate::world::{Pair, World};

/// Covers the rounding of sums of positive terms in `f32`.
const ROUNDED_UP: f32 = 1.001;

/// In each lane, a ball that goes from `centre - step` to `centre + step`, and holds a body.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SweptBall {
    centre: [Row; 3],
    step: [Row; 3],
}

/// What is known of a cluster in the present motion.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SweptCluster {
    ball: SweptBall,
    /// In each lane, a ball of this radius about the centre holds it throughout the stretch.
    span: Row,
    rates: Rates,
    /// What is added to a radius for the stray, the drift, the rounding and the berth.
    growth: f32,
    /// Whether the balls of its parts have been worked out.
    is_open: bool,
}

impl SweptBall {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new<S: Simd>(poses: &Poses<S>, centre: [f32; 3]) -> Self {
        let centre = poses.point(centre);
        Self { centre: centre.store(), step: poses.step(centre).store() }
    }

    /// The lanes in which its centre may come within `radius` of an obstacle's box.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn nears<S: Simd>(&self, simd: S, obstacle: &Obstacle, radius: f32) -> Mask {
        let pose = Poses::still(simd, &obstacle.pose);
        let centre = pose.inverse_point(Vectors::load(simd, &self.centre));
        let step = pose.unrotate(Vectors::load(simd, &self.step));
        Gap::new(centre.beyond(obstacle.half), step).open(radius)
    }
}

impl SweptCluster {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sweep<S: Simd>(&mut self, simd: S, poses: &StoredPoses, cluster: &Cluster, growth: f32) {
        let poses = Poses::load(simd, poses);
        let centre = poses.point(cluster.centre);
        let step = poses.step(centre);
        self.ball = SweptBall { centre: centre.store(), step: step.store() };
        self.span = Row((step.dot(step).sqrt() + (cluster.radius + growth)).to_array());
        (self.growth, self.is_open) = (growth, false);
    }

    /// The lanes in which it may meet another.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn meets<S: Simd>(&self, simd: S, other: &Self) -> Mask {
        let between =
            Vectors::load(simd, &self.ball.centre) - Vectors::load(simd, &other.ball.centre);
        let spans = self.span.load(simd) + other.span.load(simd);
        !(between.dot(between).simd_gt(spans * spans).to_bitmask() as Mask)
    }

    /// The corners of a box around the balls of all lanes, grown by `wish`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn extent<S: Simd>(&self, simd: S, wish: f32) -> ([f32; 3], [f32; 3]) {
        let Vectors { x, y, z } = Vectors::load(simd, &self.ball.centre);
        let radius = self.span.load(simd) + wish;
        (
            [(x - radius).reduce_min(), (y - radius).reduce_min(), (z - radius).reduce_min()],
            [(x + radius).reduce_max(), (y + radius).reduce_max(), (z + radius).reduce_max()],
        )
    }
}

impl Filter {
    /// Works out the balls of the clusters that stand still, which have no berth in them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn sweep_still<S: Simd>(&mut self, simd: S, world: &World) {
        let mounts = &world.mounts;
        for (own, cluster) in self.clusters.iter_mut().zip(&mounts.clusters).skip(mounts.moving) {
            own.sweep(simd, &self.poses[0], cluster, self.slack);
        }
    }

    /// Works out the balls of the clusters that move, whose frames have been placed. This is
    /// [`Motion::rates`] for eight clusters at once.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sweep_clusters<S: Simd>(&mut self, simd: S, world: &World, motion: &Motion, half: f64) {
        let mounts = &world.mounts;
        let rows =
            mounts.clusters[..mounts.moving].chunks(LANES).zip(self.clusters.chunks_mut(LANES));
        for ((clusters, swept), levers) in rows.zip(&mounts.levers) {
            let [mut acceleration, mut speed, mut drift, mut extension] =
                [f32x8::splat(simd, 0.0); 4];
            for lever in levers {
                let (joint, carries) = (&motion.joints[lever.frame], lever.carries.load(simd));
                let (rate, spread) = (carries * joint.top_rate() as f32, joint.spread as f32);
                let change = (2.0 * joint.quadratic.abs()) as f32;
                if lever.prismatic {
                    acceleration = carries.mul_add(change, acceleration);
                    speed += rate;
                    drift = carries.mul_add(spread, drift);
                    extension = carries.mul_add(joint.top_value() as f32, extension);
                } else {
                    let length = carries.mul_add(extension, lever.lengths.load(simd));
                    let faster = length.mul_add(rate, speed);
                    acceleration += rate.mul_add(faster + speed, length * change);
                    (speed, drift) = (faster, length.mul_add(spread, drift));
                }
            }
            let (speed, acceleration, drift) =
                (speed, acceleration * ROUNDED_UP, drift * ROUNDED_UP);
            let growth =
                acceleration.mul_add((0.5 * half * half) as f32, drift) + (self.slack + self.berth);
            let (speed, acceleration, drift, growth) =
                (speed.to_array(), acceleration.to_array(), drift.to_array(), growth.to_array());
            for ((cluster, own), lane) in clusters.iter().zip(swept).zip(0..LANES) {
                own.sweep(simd, &self.poses[cluster.frame], cluster, growth[lane]);
                own.rates = Rates {
                    speed: speed[lane].into(),
                    acceleration: acceleration[lane].into(),
                    drift: drift[lane].into(),
                };
            }
        }
    }

    /// Works out the balls of a cluster's parts, unless they are known.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open<S: Simd>(&mut self, simd: S, world: &World, cluster: usize) {
        let (mounts, own) = (&world.mounts, &mut self.clusters[cluster]);
        if !std::mem::replace(&mut own.is_open, true) {
            let cluster = &mounts.clusters[cluster];
            let poses = Poses::load(simd, &self.poses[cluster.frame]);
            for &part in &mounts.members[cluster.members.clone()] {
                self.balls[part] = SweptBall::new(&poses, mounts.parts[part].root.centre);
            }
        }
    }

    /// Lists as suspects the parts and obstacles that swept balls do not keep as far apart as the
    /// margin or the `wish`.
    #[inline(never)]
    pub(super) fn find_obstacles<S: Simd>(
        &mut self,
        simd: S,
        world: &World,
        motion: &Motion,
        half: f64,
        wish: f32,
    ) {
        simd.vectorize(
            #[inline(always)]
            || {
                self.sweep_clusters(simd, world, motion, half);
                self.list_obstacles(simd, world, wish);
            },
        );
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn list_obstacles<S: Simd>(&mut self, simd: S, world: &World, wish: f32) {
        let moving = &world.mounts.clusters[..world.mounts.moving];
        for first in (0..moving.len()).step_by(LANES) {
            let (mut extents, count) =
                ([Default::default(); LANES], (moving.len() - first).min(LANES));
            for (extent, own) in extents.iter_mut().zip(&self.clusters[first..][..count]) {
                *extent = own.extent(simd, wish);
            }
            for (row_index, row) in world.rows.iter().enumerate() {
                // A byte for each cluster, with a bit for each obstacle.
                let mut near = 0_u64;
                for (lane, extent) in extents[..count].iter().enumerate() {
                    near |= u64::from(row.meets(simd, extent)) << (LANES * lane);
                }
                // Nothing here branches on a test, so that the tests overlap in time.
                let (mut lanes, mut left, mut near_still) = ([0; 64], near, 0_u64);
                let places = |bit: usize| (first + bit / LANES, row_index * LANES + bit % LANES);
                while left != 0 {
                    let bit = left.trailing_zeros() as usize;
                    left &= left - 1;
                    let (place, index) = places(bit);
                    let (own, Some(obstacle)) = (&self.clusters[place], world.obstacles.get(index))
                    else {
                        continue;
                    };
                    lanes[bit] = own.ball.nears(
                        simd,
                        obstacle,
                        moving[place].radius + own.growth + obstacle.growth(wish),
                    );
                    near_still |= u64::from(lanes[bit] != 0) << bit;
                }
                while near_still != 0 {
                    let bit = near_still.trailing_zeros() as usize;
                    near_still &= near_still - 1;
                    self.list_members(simd, world, places(bit), lanes[bit], wish);
                }
            }
        }
    }

    /// Lists those parts of a cluster that may be near an obstacle, as the whole may in these `lanes`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn list_members<S: Simd>(
        &mut self,
        simd: S,
        world: &World,
        (place, index): (usize, usize),
        lanes: Mask,
        wish: f32,
    ) {
        let (mounts, obstacle) = (&world.mounts, &world.obstacles[index]);
        let members = &mounts.members[mounts.clusters[place].members.clone()];
        let watched = |part: usize| {
            Mask::MAX * (world.rows[index / LANES].watched[part] >> (index % LANES) & 1)
        };
        let SweptCluster { rates, growth, .. } = self.clusters[place];
        let suspect = |part: usize, lanes: Mask| Suspect {
            pair: Pair::Scene { part: part as u32, obstacle: index as u32 },
            rates,
            lanes,
        };
        if let [only] = *members {
            return self.suspects.extend((watched(only) != 0).then(|| suspect(only, lanes)));
        }
        self.open(simd, world, place);
        let (growth, mut count) = (growth + obstacle.growth(wish), self.suspects.len());
        self.suspects.resize(count + members.len(), suspect(0, 0));
        for &part in members {
            let near =
                self.balls[part].nears(simd, obstacle, mounts.parts[part].root.outer + growth);
            let (own, lanes) = (&mut self.suspects[count], near & lanes & watched(part));
            (own.pair, own.lanes) = (suspect(part, 0).pair, lanes);
            count += usize::from(lanes != 0);
        }
        self.suspects.truncate(count);
    }
}
