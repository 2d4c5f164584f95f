//! Tests one suspect in a batch, and decides what becomes of the lanes that stay open.

use fearless_simd::prelude::*;

use super::narrow::{Elements, Finding, Margins, Primitive, Stop, descend};
use super::{Doubt, Filter, Suspect, Trial};
use crate::lanes::{Mask, Poses, Vectors};
use crate::mounts::Mount;
use crate::solid::Core;
use crate::wish::Wish;
use crate::world::{Pair, World};

/// A stretch is not cut up once nothing moves farther in half of it than this share of the reach.
const SHORTEST: f64 = 1e-3;
/// Nor is one cut up after this many batches, which bounds the time and the memory.
const MOST_BATCHES: usize = 1000;
/// Touching spheres go to the exact check once points stray by less than this share of the reach.
const FINE: f64 = 4e-3;

/// What to find out about one pair in a batch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Question {
    pub lanes: Mask,
    /// As in a [`Doubt`].
    pub wish: f64,
    /// Whether spheres that touch lead to a doubt, instead of ending the check.
    pub is_tight: bool,
    pub seeks_hits: bool,
}

impl Filter {
    /// Tests one pair, in those of its lanes that still matter.
    #[inline]
    pub(super) fn question<S: Simd>(
        &mut self,
        simd: S,
        world: &World,
        suspect: Suspect,
        trial: &mut Trial,
    ) {
        let (tight, wish, lanes) = (trial.tight, trial.wish, suspect.lanes & trial.lanes);
        if lanes == 0 {
            return;
        }
        let wished = wish.of(suspect.pair);
        let (in_nook, relaxed) = match wish.nooks_of(suspect.pair).next() {
            Some(_) => simd.vectorize(
                #[inline(always)]
                || self.in_nooks(simd, world, wish, suspect.pair),
            ),
            None => (0, wished),
        };
        let is_tight = tight.is_none_or(|tight| wished == 0.0 && tight.has(suspect.pair));
        for (lanes, wish, is_tight) in
            [(lanes & !in_nook, wished, is_tight), (lanes & in_nook, relaxed, true)]
        {
            let question =
                Question { lanes: lanes & trial.lanes, wish, is_tight, seeks_hits: true };
            if question.lanes == 0 {
                continue;
            }
            let finding = self.narrow(simd, world, suspect, trial.batch.half, question);
            self.work += 30 + 8 * u64::from(finding.tests);
            if finding.open != 0 {
                self.follow_up(world, suspect, finding, question, trial);
            }
        }
    }

    /// The lanes in which a pair is in one of its nooks, and the least distance that those ask for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_nooks<S: Simd>(&self, simd: S, world: &World, wish: &Wish, pair: Pair) -> (Mask, f64) {
        let (mut lanes, mut distance) = (0, wish.distance);
        let Pair::Scene { part, .. } = pair else { return (lanes, distance) };
        for nook in wish.nooks_of(pair) {
            let part = &world.mounts.parts[part as usize];
            let centre = Poses::load(simd, &self.poses[part.frame]).point(part.root.centre);
            let (offset, radius) =
                (centre - Vectors::splat(simd, nook.centre), nook.radius * wish.leeway);
            let inside = offset.dot(offset).simd_lt(radius * radius).to_bitmask() as Mask;
            if inside != 0 {
                (lanes, distance) = (lanes | inside, distance.min(nook.distance));
            }
        }
        (lanes, distance)
    }

    /// A function of its own for each level, which its two callers share. Inlined, it would be
    /// compiled twice.
    #[inline(never)]
    pub(super) fn narrow<S: Simd>(
        &self,
        simd: S,
        world: &World,
        suspect: Suspect,
        half: f64,
        question: Question,
    ) -> Finding {
        simd.vectorize(
            #[inline(always)]
            || self.descend_pair(simd, world, suspect, half, question),
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn descend_pair<S: Simd>(
        &self,
        simd: S,
        world: &World,
        suspect: Suspect,
        half: f64,
        question: Question,
    ) -> Finding {
        let (parts, finding) = (
            &world.mounts.parts,
            Finding::new(question.lanes, question.is_tight, self.seeks_first),
        );
        // The broad phase has looked at the outermost sphere.
        let begin = |part: &Mount| (finding, usize::from(part.spheres.len() > 1));
        let margins = |margin: f32, slack: f32| {
            let touching = margin + slack + self.berth + suspect.rates.drift as f32;
            Margins {
                open: touching + suspect.rates.stray(half) as f32,
                touching,
                hit: if question.seeks_hits { margin - slack } else { f32::NEG_INFINITY },
            }
        };
        match suspect.pair {
            Pair::Scene { part, obstacle } => {
                let (part, obstacle) = (&parts[part as usize], &world.obstacles[obstacle as usize]);
                let poses =
                    Poses::load(simd, &self.poses[part.frame]).seen_from_still(&obstacle.pose);
                let margin = (obstacle.piece.rounding + obstacle.margin.max(question.wish)) as f32;
                let mut margins = margins(margin, self.slack + obstacle.slack);
                let elements = match &obstacle.piece.core {
                    Core::Mesh(mesh) => Elements::Mesh(mesh),
                    Core::Cloud(cloud) => Elements::Cloud(cloud),
                    core => {
                        // A cone is tested as the cylinder around it, which proves no hit.
                        if matches!(core, Core::Cone { .. }) {
                            margins.hit = f32::NEG_INFINITY;
                        }
                        let round = !matches!(core, Core::Box(_));
                        let target = Primitive { half: obstacle.half, round };
                        return descend(&part.spheres, &poses, &target, margins, begin(part));
                    }
                };
                descend(&part.spheres, &poses, &elements, margins, (finding, 0))
            }
            Pair::Parts(index) => {
                let pair = &world.pairs[index as usize];
                let (moving, fixed) = (&parts[pair.moving], &parts[pair.fixed]);
                let poses = Poses::load(simd, &self.poses[moving.frame])
                    .seen_from(&Poses::load(simd, &self.poses[fixed.frame]));
                let margins = margins(0.0, 2.0 * self.slack);
                descend(&moving.spheres, &poses, fixed, margins, (finding, 0))
            }
        }
    }

    /// Decides what becomes of the open lanes of one pair.
    fn follow_up(
        &mut self,
        world: &World,
        suspect: Suspect,
        finding: Finding,
        Question { wish, is_tight, .. }: Question,
        trial: &mut Trial,
    ) {
        let (Suspect { pair, rates, .. }, batch) = (suspect, trial.batch);
        let is_short =
            rates.speed * batch.half <= SHORTEST * world.reach || self.batches.len() > MOST_BATCHES;
        let mut lanes = finding.open;
        let given_up = Stop { lane: lanes.trailing_zeros() as u8, is_hit: false, sphere: None };
        trial.open |= lanes;
        if let Some(stop) = finding.stop.or((!is_tight && is_short).then_some(given_up)) {
            trial.lanes &= if self.seeks_first { (1 << stop.lane) - 1 } else { 0 };
            trial.stop = Some((pair, stop));
        }
        if trial.stop.is_some() {
            return;
        }
        if !is_short && (finding.touching == 0 || rates.stray(batch.half) > FINE * world.reach) {
            match self.carried[trial.first_open..].last_mut() {
                Some(last) if last.pair == pair => last.lanes |= lanes,
                _ => self.carried.push(Suspect { lanes, ..suspect }),
            }
            return;
        }
        while lanes != 0 {
            let (middle, half) = (batch.middles[lanes.trailing_zeros() as usize], batch.half);
            lanes &= lanes - 1;
            match self.doubts.last_mut() {
                // The next stretch on. The joined one is made to cover both, whatever the rounding.
                Some(last)
                    if (last.pair, last.wish) == (pair, wish)
                        && last.follows(middle - half, half) =>
                {
                    let (start, end) = (last.middle - last.half, middle + half);
                    (last.middle, last.half) = (start.midpoint(end), (end - start) / 2.0);
                }
                _ => self.doubts.push(Doubt { pair, middle, half, wish }),
            }
        }
    }
}

impl Doubt {
    /// Whether a stretch of this `half` length that begins at `start` comes right after this one.
    fn follows(&self, start: f64, half: f64) -> bool {
        (self.middle + self.half - start).abs() <= 1e-6 * half
    }
}
