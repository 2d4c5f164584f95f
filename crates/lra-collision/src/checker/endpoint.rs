//! The ends of a motion, where the robot may be close to things and a carried object may rest.

use super::Checker;
use crate::math::Rigid;
use crate::obstacle::Obstacle;
use crate::resting::{Rest, Shift};
use crate::rows::ObstacleRow;
use crate::tight::Tight;
use crate::verdict::{Body, SkipReason, Skipped, Verdict};
use crate::world::Pair;

/// Pairs whose spheres come within this share of the reach at an endpoint get exact checks,
/// unless a chart clears them there.
const NEAR: f64 = 0.0005;

#[derive(Debug, Default)]
pub(crate) struct Endpoints {
    pub tight: Tight,
    /// The frames' poses at each endpoint, kept if the robot carries anything.
    poses: Vec<Vec<Rigid>>,
    copies: Vec<StandIn>,
}

/// An obstacle that stands in for another, for one part that rests on it.
#[derive(Clone, Copy, Debug)]
struct StandIn {
    part: usize,
    /// Positions in the obstacles: its own, the one that it took over from, and the scene's.
    own: usize,
    replaced: usize,
    original: usize,
    shift: Shift,
}

impl Checker {
    /// Checks a state at which motions will begin or end, and prepares for them if it is free.
    ///
    /// [`Effort::Quick`](crate::Effort::Quick) keeps trying for the pairs that are close here. An
    /// attached object that rests on an obstacle here, at most 1 mm deep, is excused as
    /// [`SkipReason::Resting`] says.
    pub fn endpoint(&mut self, state: &[f64]) -> Verdict {
        let (copies, skipped) = (self.endpoints.copies.len(), self.world.skipped.clone());
        let mut tries = 2 * self.world.obstacles.len() * self.world.parts.len();
        let berth = (NEAR * self.world.reach) as f32;
        while let Err(pair) = self.touching(state, berth).and_then(|()| self.jumped()) {
            match pair {
                Some(Pair::Scene { part, obstacle }) if tries > 0 && self.rest(part, obstacle) => {}
                _ => {
                    let verdict = self.blocked_by(pair);
                    for copy in self.endpoints.copies.drain(copies..).rev() {
                        copy.set_in_force(&mut self.world.rows, false);
                        self.world.obstacles.pop();
                    }
                    (self.world.skipped, self.filter.last_culprit) = (skipped, None);
                    return verdict;
                }
            }
            tries -= 1;
        }
        for pair in self.filter.doubts.iter().map(|doubt| doubt.pair) {
            if !self.world.chart(pair).is_some_and(|chart| chart.clears(&self.motion)) {
                self.endpoints.tight.add(pair);
            }
        }
        if self.world.parts.len() > self.world.model.parts.len() {
            let poses = self.placements.iter().map(|placement| placement.root_from_frame);
            self.endpoints.poses.push(poses.collect());
        }
        Verdict::Free
    }

    /// Fails with a load that is free here only because its support was shifted past it.
    fn jumped(&mut self) -> Result<(), Option<Pair>> {
        let Self { world, exact, endpoints: Endpoints { copies, .. }, placements, .. } = self;
        let is_in_force = |copy: &&StandIn| copies.iter().all(|later| later.replaced != copy.own);
        for copy in copies.iter().filter(is_in_force).filter(|copy| copy.shift.depth > 0.0) {
            let (held, support) = (&world.parts[copy.part], &world.obstacles[copy.original].piece);
            let pose = placements[held.frame].root_from_frame;
            let mut rest = Rest { exact, load: &held.pieces, poses: &[pose], support };
            if !rest.suits(pose, copy.shift, world.up) {
                return Err(Some(Pair::Scene {
                    part: copy.part as u32,
                    obstacle: copy.own as u32,
                }));
            }
        }
        Ok(())
    }

    /// Replaces an obstacle, for one attached part, by a copy that is shifted just clear of it at
    /// every endpoint. Says whether there is such a shift.
    fn rest(&mut self, part: u32, obstacle: u32) -> bool {
        let Self { world, exact, endpoints, placements, .. } = self;
        let bodies = world.bodies(Pair::Scene { part, obstacle });
        if !matches!(bodies[0], Body::Attached(_)) {
            return false;
        }
        let replaced = obstacle as usize;
        let original = endpoints.copies.iter().find(|copy| copy.own == replaced);
        let original = original.map_or(replaced, |copy| copy.original);
        let (held, source) = (&world.parts[part as usize], &world.obstacles[original]);
        let earlier = endpoints.poses.iter().map(|poses| poses[held.frame]);
        let poses = earlier.chain([placements[held.frame].root_from_frame]);
        let poses: Vec<_> = poses.collect();
        let mut rest = Rest { exact, load: &held.pieces, poses: &poses, support: &source.piece };
        let Some(shift) = rest.shift(world.up) else { return false };
        let (depth, margin) = (shift.depth, rest.margin(shift, source.margin));
        let stand_in = Obstacle::new(source.object, rest.shifted(shift.vector()), margin);
        let copy =
            StandIn { part: part as usize, own: world.obstacles.len(), replaced, original, shift };
        ObstacleRow::push(&mut world.rows, copy.own, &stand_in, world.parts.len());
        copy.set_in_force(&mut world.rows, true);
        world.obstacles.push(stand_in);
        endpoints.copies.push(copy);
        let skip = Skipped { bodies, reason: SkipReason::Resting(depth) };
        match world.skipped.iter_mut().find(|known| known.bodies == bodies) {
            Some(Skipped { reason: SkipReason::Resting(most), .. }) => *most = most.max(depth),
            _ => world.skipped.push(skip),
        }
        true
    }
}

impl StandIn {
    fn set_in_force(self, rows: &mut [ObstacleRow], is_in_force: bool) {
        ObstacleRow::of(rows, self.replaced).watch(self.part, self.replaced, !is_in_force);
        ObstacleRow::of(rows, self.own).watch(self.part, self.own, is_in_force);
    }
}
