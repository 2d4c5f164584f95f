//! The SIMD filter: spheres prove most stretches of a motion free, and find most blocked motions.
//!
//! A batch is sixteen stretches of equal length. The first covers the motion. A stretch that stays
//! open is cut up for a later batch, which tests only the pairs that kept it open, or is handed on
//! as a [`Doubt`].

mod broad;
mod narrow;
mod survey;

use std::f64::consts::TAU;
use std::ops::Range;

use fearless_simd::{Level, dispatch, prelude::*};

use self::broad::SweptBall;
use self::narrow::{Elements, Finding, Margins, Primitive, descend};
use crate::lanes::{LANES, Mask, Poses, Row, StoredPoses, Vectors};
use crate::motion::{Motion, Rates};
use crate::skeleton::Frame;
use crate::solid::Core;
use crate::verdict::{Contact, Verdict};
use crate::wish::Wish;
use crate::world::{Pair, World};

/// The filter takes motions whose revolute joints turn by at most this many radians in all.
pub(crate) const MOST_TURNING: f64 = 12.0;
/// Bounds the `f32` rounding that each joint adds to a position, as a share of the reach.
const ROUNDING: f64 = 1e-5;
/// A stretch is not cut up once nothing moves farther in half of it than this share of the reach.
const SHORTEST: f64 = 1e-3;
/// Nor is one cut up after this many batches, which bounds the time and the memory.
const MOST_BATCHES: usize = 1000;
/// Touching spheres go to the exact check once points stray by less than this share of the reach.
const FINE: f64 = 1e-3;

/// A pair that a batch must test, or that stayed open in some of its `lanes`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Suspect {
    pub pair: Pair,
    rates: Rates,
    lanes: Mask,
}

/// A stretch of the motion that the spheres cannot decide for one pair.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Doubt {
    pub pair: Pair,
    pub middle: f64,
    pub half: f64,
    /// The distance to keep, if that is more than the pair's own margin.
    pub wish: f64,
}

/// What to find out about one pair in a batch.
#[derive(Clone, Copy, Debug)]
struct Question {
    lanes: Mask,
    /// As in a [`Doubt`].
    wish: f64,
    /// Whether spheres that touch lead to a doubt, instead of ending the check.
    is_tight: bool,
    seeks_hits: bool,
}

#[derive(Clone, Debug)]
struct Batch {
    middles: [f64; LANES],
    /// Lanes past this many repeat the last.
    used: usize,
    half: f64,
    /// A run of [`Filter::suspects`], of which those count that were open in `parents`.
    suspects: Range<usize>,
    parents: Mask,
}

#[derive(Debug)]
pub(crate) struct Filter {
    pub level: Level,
    /// A distance that the spheres must keep to prove anything.
    pub berth: f32,
    /// After a run, these begin with all pairs whose bounding balls meet.
    pub suspects: Vec<Suspect>,
    pub doubts: Vec<Doubt>,
    /// In about nanoseconds.
    pub work: u64,
    poses: Vec<StoredPoses>,
    balls: Vec<SweptBall>,
    batches: Vec<Batch>,
    slack: f32,
    /// The pair behind the last verdict that was not free. It is tested first.
    pub last_culprit: Option<Pair>,
}

impl Filter {
    /// Places what never moves, for which `motion` gives the joints.
    pub(crate) fn new(world: &World, motion: &Motion) -> Self {
        let mut filter = Self {
            level: Level::new(),
            berth: 0.0,
            suspects: Vec::with_capacity(128),
            doubts: Vec::new(),
            work: 0,
            poses: vec![StoredPoses::default(); motion.joints.len()],
            balls: vec![SweptBall::default(); world.parts.len()],
            batches: Vec::with_capacity(16),
            slack: slack(world, motion),
            last_culprit: None,
        };
        dispatch!(filter.level, simd => filter.place_all(simd, world, motion));
        filter
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn place_all<S: Simd>(&mut self, simd: S, world: &World, motion: &Motion) {
        Poses::still(simd, &Frame::ROOT.narrowed).store(&mut self.poses[0]);
        for frame in 1..self.poses.len() {
            self.place(simd, world, motion, frame, &Row::default(), 0.0);
        }
        for part in 0..world.parts.len() {
            self.sweep_ball(simd, world, part, 0.0);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn place<S: Simd>(
        &mut self,
        simd: S,
        world: &World,
        motion: &Motion,
        index: usize,
        times: &Row,
        half: f32,
    ) {
        let (frame, joint) = (&world.model.skeleton.frames[index], &motion.joints[index]);
        let mut constant = joint.constant;
        if !frame.prismatic && constant.abs() > TAU {
            constant %= TAU;
        }
        let (t, linear, quadratic) =
            (times.load(simd), joint.linear as f32, joint.quadratic as f32);
        let value = t.mul_add(quadratic, linear).mul_add(t, constant as f32);
        let step = t.mul_add(2.0 * quadratic, linear) * half;
        let child = Poses::load(simd, &self.poses[frame.parent]).child(frame, value, step);
        child.store(&mut self.poses[index]);
    }

    /// `Free` means free but for the [`Self::doubts`]. A motion that stands still has no `length`;
    /// any other has the length 1. If `tight` pairs are given, only they can be in doubt;
    /// and of those with obstacles, under a `wish`, only where they are in a nook.
    pub(crate) fn run(
        &mut self,
        world: &World,
        motion: &Motion,
        length: f64,
        tight: Option<&[Pair]>,
        wish: &Wish,
    ) -> Verdict {
        self.slack = slack(world, motion);
        self.suspects.clear();
        self.doubts.clear();
        self.batches.clear();
        let half = length / (2 * LANES) as f64;
        let middles = std::array::from_fn(|lane| (2 * lane + 1) as f64 * half);
        self.batches.push(Batch { middles, used: LANES, half, suspects: 0..0, parents: 0 });
        let mut next = 0;
        while let Some(batch) = self.batches.get(next).cloned() {
            let first_open =
                dispatch!(self.level, simd => self.test(simd, world, motion, &batch, tight, wish));
            match first_open {
                Ok(first) => self.cut_up(&batch, first..self.suspects.len()),
                Err(verdict) => return verdict,
            }
            next += 1;
        }
        Verdict::Free
    }

    /// Tests a batch, appends the suspects that need shorter stretches, and says where they begin.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn test<S: Simd>(
        &mut self,
        simd: S,
        world: &World,
        motion: &Motion,
        batch: &Batch,
        tight: Option<&[Pair]>,
        wish: &Wish,
    ) -> Result<usize, Verdict> {
        let times = Row(batch.middles.map(|middle| middle as f32));
        for &frame in &world.moving_frames {
            self.place(simd, world, motion, frame, &times, batch.half as f32);
        }
        self.work += 40 * world.moving_frames.len() as u64;
        let mut suspects = batch.suspects.clone();
        if batch.parents == 0 {
            self.find_suspects(simd, world, motion, batch.half, wish.distance as f32);
            self.work += 50 * world.moving_parts.len() as u64;
            suspects = 0..self.suspects.len();
            let culprit = |suspect: &Suspect| Some(suspect.pair) == self.last_culprit;
            if let Some(place) = self.suspects.iter().position(culprit) {
                self.suspects.swap(0, place);
            }
        }
        let first_open = self.suspects.len();
        for index in suspects {
            let suspect = self.suspects[index];
            if batch.parents != 0 && suspect.lanes & batch.parents == 0 {
                continue;
            }
            let (in_nook, relaxed) = self.in_nooks(simd, world, wish, suspect.pair);
            let wished = wish.of(suspect.pair);
            let is_tight = tight.is_none_or(|tight| wished == 0.0 && tight.contains(&suspect.pair));
            let mut question =
                Question { lanes: !in_nook, wish: wished, is_tight, seeks_hits: true };
            let mut left = Mask::MAX;
            while left != 0 {
                if question.lanes & left == 0 {
                    question =
                        Question { lanes: in_nook, wish: relaxed, is_tight: true, ..question };
                }
                left &= !question.lanes;
                let finding = self.narrow(simd, world, suspect, batch.half, question);
                self.work += 30 + 8 * u64::from(finding.tests);
                if finding.open != 0 {
                    self.follow_up(world, batch, suspect, finding, question, first_open)?;
                }
            }
        }
        Ok(first_open)
    }

    /// The lanes in which a pair is in one of its nooks, and the least distance that those ask for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_nooks<S: Simd>(&self, simd: S, world: &World, wish: &Wish, pair: Pair) -> (Mask, f64) {
        let (mut lanes, mut distance) = (0, wish.distance);
        let Pair::Scene { part, .. } = pair else { return (lanes, distance) };
        for nook in wish.nooks_of(pair) {
            let part = &world.parts[part as usize];
            let centre = Poses::load(simd, &self.poses[part.frame]).point(part.spheres[0].centre);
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
    fn narrow<S: Simd>(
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
        let masks = [question.lanes, if question.is_tight { 0 } else { Mask::MAX }];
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
                let (part, obstacle) =
                    (&world.parts[part as usize], &world.obstacles[obstacle as usize]);
                let poses = Poses::load(simd, &self.poses[part.frame])
                    .seen_from(&Poses::still(simd, &obstacle.pose));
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
                        return descend(&part.spheres, &poses, &target, margins, masks);
                    }
                };
                descend(&part.spheres, &poses, &elements, margins, masks)
            }
            Pair::Parts(index) => {
                let pair = &world.pairs[index as usize];
                let (moving, fixed) = (&world.parts[pair.moving], &world.parts[pair.fixed]);
                let poses = Poses::load(simd, &self.poses[moving.frame])
                    .seen_from(&Poses::load(simd, &self.poses[fixed.frame]));
                let margins = margins(0.0, 2.0 * self.slack);
                descend(&moving.spheres, &poses, &fixed.spheres.as_slice(), margins, masks)
            }
        }
    }

    /// Decides what becomes of the open lanes of one pair.
    fn follow_up(
        &mut self,
        world: &World,
        batch: &Batch,
        suspect: Suspect,
        finding: Finding,
        Question { wish, is_tight, .. }: Question,
        first_open: usize,
    ) -> Result<(), Verdict> {
        let Suspect { pair, rates, .. } = suspect;
        let is_short =
            rates.speed * batch.half <= SHORTEST * world.reach || self.batches.len() > MOST_BATCHES;
        let mut contact = |lanes: Mask| {
            self.last_culprit = Some(pair);
            let at = batch.middles[lanes.trailing_zeros() as usize];
            Contact { bodies: world.bodies(pair), at }
        };
        if finding.hit != 0 {
            return Err(Verdict::Blocked(contact(finding.hit)));
        } else if !is_tight && finding.touching != 0 {
            return Err(Verdict::Close(contact(finding.touching)));
        } else if !is_tight && is_short {
            return Err(Verdict::Close(contact(finding.open)));
        }
        let mut lanes = finding.open & (Mask::MAX >> (LANES - batch.used));
        if !is_short && (finding.touching == 0 || rates.stray(batch.half) > FINE * world.reach) {
            match self.suspects[first_open..].last_mut() {
                Some(last) if last.pair == pair => last.lanes |= lanes,
                _ => self.suspects.push(Suspect { lanes, ..suspect }),
            }
            return Ok(());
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
        Ok(())
    }

    /// Queues batches that cover every lane of `batch` in which one of `suspects` is open.
    fn cut_up(&mut self, batch: &Batch, suspects: Range<usize>) {
        let mut open = self.suspects[suspects.clone()].iter().fold(0, |all, one| all | one.lanes);
        while open != 0 {
            let left = open.count_ones() as usize;
            let taken = left.div_ceil(left.div_ceil(5));
            let cuts = LANES / taken;
            let half = batch.half / cuts as f64;
            let (mut middles, mut parents) = ([0.0; LANES], 0);
            for pieces in middles.chunks_exact_mut(cuts).take(taken) {
                let lane = open.trailing_zeros();
                (open, parents) = (open & (open - 1), parents | 1 << lane);
                let start = batch.middles[lane as usize] - batch.half;
                for (cut, middle) in pieces.iter_mut().enumerate() {
                    *middle = start + (2 * cut + 1) as f64 * half;
                }
            }
            let used = taken * cuts;
            let last = middles[used - 1];
            middles[used..].fill(last);
            self.batches.push(Batch { middles, used, half, suspects: suspects.clone(), parents });
        }
    }
}

impl Doubt {
    /// Whether a stretch of this `half` length that begins at `start` comes right after this one.
    fn follows(&self, start: f64, half: f64) -> bool {
        (self.middle + self.half - start).abs() <= 1e-6 * half
    }
}

/// A bound on the error that rounding leaves in the position of any sphere.
fn slack(world: &World, motion: &Motion) -> f32 {
    let skeleton = &world.model.skeleton;
    (ROUNDING * (skeleton.depth + 1) as f64 * (world.reach + motion.extension(skeleton))) as f32
}
