//! The SIMD filter: spheres prove most stretches of a motion free, and find most blocked motions.
//!
//! A batch is eight stretches of equal length. The first covers the motion. A stretch that stays
//! open is cut up for a later batch, which tests only the pairs that kept it open, or is handed on
//! as a [`Doubt`].

mod broad;
mod narrow;
mod neighbours;
mod question;
mod survey;
mod witness;

use std::f64::consts::TAU;
use std::ops::Range;

use fearless_simd::{Level, dispatch, prelude::*};

use self::broad::{SweptBall, SweptCluster};
use self::narrow::Stop;
pub(crate) use self::witness::Witness;
use crate::lanes::{LANES, Mask, Poses, Row, StoredPoses};
use crate::motion::{Motion, Rates};
use crate::skeleton::Frame;
use crate::tight::Tight;
use crate::verdict::{Contact, Verdict};
use crate::wish::Wish;
use crate::world::{Pair, World};

/// The filter takes motions whose revolute joints turn by at most this many radians in all.
pub(crate) const MOST_TURNING: f64 = 12.0;
/// Bounds the `f32` rounding that each joint adds to a position, as a share of the reach.
const ROUNDING: f64 = 1e-5;
/// A batch holds the pieces of at most this many stretches.
const PARENTS: usize = 3;

/// A pair that is open in some `lanes` of a batch.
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

#[derive(Clone, Debug)]
struct Batch {
    middles: [f64; LANES],
    /// Lanes past this many repeat the last.
    used: usize,
    half: f64,
    /// A run of [`Filter::carried`], of which those count that were open in `parents`.
    suspects: Range<usize>,
    parents: Mask,
}

/// A batch as it is being tested.
struct Trial<'a> {
    batch: &'a Batch,
    tight: Option<&'a Tight>,
    wish: &'a Wish,
    /// The lanes that no stop has made moot, and those in which some pair is open.
    lanes: Mask,
    open: Mask,
    /// Where its run of [`Filter::carried`] begins.
    first_open: usize,
    stop: Option<(Pair, Stop)>,
}

impl<'a> Trial<'a> {
    fn new(batch: &'a Batch, tight: Option<&'a Tight>, wish: &'a Wish, first_open: usize) -> Self {
        let lanes = Mask::MAX >> (LANES - batch.used);
        Self { batch, tight, wish, lanes, open: 0, first_open, stop: None }
    }
}

#[derive(Debug)]
pub(crate) struct Filter {
    pub level: Level,
    /// A distance that the spheres must keep to prove anything.
    pub berth: f32,
    /// Whether to go on after a contact, for an earlier one and for what comes before it.
    pub seeks_first: bool,
    /// After a run that was free, all pairs whose bounding balls meet.
    pub suspects: Vec<Suspect>,
    /// The pairs that stayed open in each batch.
    carried: Vec<Suspect>,
    /// After a run, the share of the motion from its beginning that is proved free.
    pub proved: f64,
    /// Where the last run's motion begins in the one that was asked about, and its share of that.
    pub stretch: (f64, f64),
    /// The lane of the last batch, and the sphere, that ended the last run if it was a quick one.
    pub witness: Option<Witness>,
    pub doubts: Vec<Doubt>,
    /// In about nanoseconds.
    pub work: u64,
    poses: Vec<StoredPoses>,
    clusters: Vec<SweptCluster>,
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
            seeks_first: false,
            suspects: Vec::with_capacity(32),
            carried: Vec::with_capacity(16),
            proved: 0.0,
            stretch: (0.0, 1.0),
            witness: None,
            clusters: vec![SweptCluster::default(); world.mounts.clusters.len()],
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
        self.sweep_still(simd, world);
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
        tight: Option<&Tight>,
        wish: &Wish,
    ) -> Verdict {
        self.slack = slack(world, motion);
        self.suspects.clear();
        self.carried.clear();
        self.doubts.clear();
        (self.proved, self.witness) = (0.0, None);
        self.batches.clear();
        let half = length / (2 * LANES) as f64;
        let middles = std::array::from_fn(|lane| (2 * lane + 1) as f64 * half);
        self.batches.push(Batch { middles, used: LANES, half, suspects: 0..0, parents: 0 });
        let mut next = 0;
        while let Some(batch) = self.batches.get(next).cloned() {
            let mut trial = Trial::new(&batch, tight, wish, self.carried.len());
            dispatch!(self.level, simd => self.test(simd, world, motion, &mut trial));
            if next == 0 {
                self.proved = 2.0 * half * f64::from((trial.open | !trial.lanes).trailing_zeros());
            }
            if let Some((pair, Stop { lane, is_hit, sphere })) = trial.stop {
                let lane = usize::from(lane);
                let contact = Contact { bodies: world.bodies(pair), at: batch.middles[lane] };
                self.last_culprit = Some(pair);
                self.witness = sphere.filter(|_| tight.is_some()).map(|sphere| Witness {
                    lane,
                    sphere,
                    at: contact.at,
                });
                return if is_hit { Verdict::Blocked(contact) } else { Verdict::Close(contact) };
            }
            self.cut_up(&batch, trial.first_open..self.carried.len());
            next += 1;
        }
        Verdict::Free
    }

    /// Tests a batch, and carries on the suspects that need shorter stretches.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn test<S: Simd>(&mut self, simd: S, world: &World, motion: &Motion, trial: &mut Trial) {
        let batch = trial.batch;
        let mut times = Row::default();
        times.0.iter_mut().zip(batch.middles).for_each(|(time, middle)| *time = middle as f32);
        for &frame in &world.moving_frames {
            self.place(simd, world, motion, frame, &times, batch.half as f32);
        }
        self.work += 40 * world.moving_frames.len() as u64;
        if batch.parents != 0 {
            for index in batch.suspects.clone() {
                let suspect = self.carried[index];
                if suspect.lanes & batch.parents != 0 {
                    self.question(simd, world, Suspect { lanes: Mask::MAX, ..suspect }, trial);
                }
            }
            return;
        }
        self.find_obstacles(simd, world, motion, batch.half, trial.wish.distance as f32);
        self.work += 150 + 60 * world.mounts.moving as u64;
        let culprit = |suspect: &Suspect| Some(suspect.pair) == self.last_culprit;
        if let Some(place) = self.suspects.iter().position(culprit) {
            self.suspects.swap(0, place);
        }
        let scene = self.suspects.len();
        for index in 0..scene {
            self.question(simd, world, self.suspects[index], trial);
        }
        if trial.lanes != 0 {
            self.find_parts(simd, world, motion, batch.half, trial.lanes);
            for index in scene..self.suspects.len() {
                self.question(simd, world, self.suspects[index], trial);
            }
        }
    }

    /// Queues batches that cover every lane of `batch` in which one of `suspects` is open.
    fn cut_up(&mut self, batch: &Batch, suspects: Range<usize>) {
        let mut open = self.carried[suspects.clone()].iter().fold(0, |all, one| all | one.lanes);
        while open != 0 {
            let left = open.count_ones() as usize;
            let taken = left.div_ceil(left.div_ceil(PARENTS));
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

/// A bound on the error that rounding leaves in the position of any sphere.
fn slack(world: &World, motion: &Motion) -> f32 {
    let skeleton = &world.model.skeleton;
    (ROUNDING * (skeleton.depth + 1) as f64 * (world.reach + motion.extension(skeleton))) as f32
}
