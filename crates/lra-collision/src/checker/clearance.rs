//! Has motions keep a clearance from the scene, and tells how much of it they are proved to keep.

use super::{Checker, Effort};
use crate::math::{narrow, widen};
use crate::verdict::{Body, SkipReason, Verdict};
use crate::wish::Nook;
use crate::world::Pair;

/// In a nook, a part keeps this share of the distance that it has there.
const SHARE: f64 = 0.86;
/// A nook's radius is this many clearances, or the part's own radius if that is more.
const REACH: f64 = 12.0;
/// Spheres that are within this share of the robot's reach of the clearance make a nook too, in
/// which the exact shapes decide.
const NEAR: f64 = 3e-3;
/// A distance below this is given up altogether.
const LEAST: f64 = 2e-5;

/// A proved lower bound on the distance between what moves and the scene.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clearance {
    /// In metres.
    pub distance: f64,
    /// The link or attached object, and the obstacle, that keep it from being much more. `None` if
    /// no such pair was met.
    pub bodies: Option<[Body; 2]>,
}

impl Checker {
    /// From now on, a motion that comes nearer to an obstacle than `distance` is blocked, except
    /// near those of `ends` that are nearer themselves. States are checked as before.
    ///
    /// The ends must be free. The distance is cut to the one given to [`Self::with_clearance`].
    pub fn keep_clear<'a>(&mut self, distance: f64, ends: impl IntoIterator<Item = &'a [f64]>) {
        self.wish.distance = distance.max(0.0).min(self.world.horizon / 2.0);
        self.wish.nooks.clear();
        self.wish.leeway = 1.0;
        for end in ends {
            if self.wish.distance > 0.0 && self.stand(end) {
                let Self { world, filter, motion, wish, .. } = self;
                let pairs = filter.near_pairs(world, motion, wish.distance + NEAR * world.reach);
                pairs.into_iter().for_each(|pair| self.add_nook(pair, self.wish.distance));
            }
        }
    }

    /// Makes the places where less is kept half as wide again. A curve that is cut from a path then
    /// has the same rights as the path, however it is divided into pieces.
    pub fn widen_nooks(&mut self) {
        self.wish.leeway = 1.5;
    }

    /// Gives up as much of the clearance, and only in such places, as makes this line free.
    /// Returns whether any had to go, or the verdict on a line that is not free even so.
    pub fn make_way(&mut self, from: &[f64], to: &[f64]) -> Result<bool, Verdict> {
        let (mut has_given, mut state) = (false, from.to_vec());
        loop {
            let verdict = self.onward(from, to, Effort::Full);
            let (contact, pair) = match (verdict, self.filter.last_culprit) {
                (Verdict::Free, _) => return Ok(has_given),
                (Verdict::Blocked(contact), Some(pair)) => (contact, pair),
                _ => return Err(verdict),
            };
            let kept = self
                .wish
                .nooks_of(pair)
                .map(|nook| nook.distance)
                .fold(self.wish.of(pair), f64::min);
            for (own, (from, to)) in state.iter_mut().zip(from.iter().zip(to)) {
                *own = from + contact.at * (to - from);
            }
            let has_nook = self.stand(&state) && self.is_in_nook(pair);
            if self.wish.of(pair) == 0.0 || has_nook && kept == 0.0 {
                return Err(verdict);
            }
            self.add_nook(pair, if has_nook { SHARE * kept } else { self.wish.distance });
            has_given = true;
        }
    }

    /// The least distance that any motion called free since [`Self::keep_clear`] has kept.
    pub fn clearance(&self) -> Clearance {
        let resting =
            self.world.skipped.iter().find(|own| matches!(own.reason, SkipReason::Resting(_)));
        if let Some(resting) = resting {
            return Clearance { distance: 0.0, bodies: Some(resting.bodies) };
        }
        let nooks = self
            .wish
            .nooks
            .iter()
            .map(|nook| (nook.distance.max(self.world.sides(nook.pair).margin), nook.pair));
        match nooks.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((distance, pair)) => Clearance {
                distance: distance.min(self.wish.distance),
                bodies: Some(self.world.bodies(pair)),
            },
            None => Clearance { distance: self.wish.distance, bodies: None },
        }
    }

    /// As [`Self::clearance`], for a path all of whose lines were called free. If it keeps the whole
    /// clearance, this looks for a pair that comes within about twice that, or proves that none does.
    pub fn clearance_of(&mut self, waypoints: &[Vec<f64>]) -> Clearance {
        let kept = self.clearance();
        if kept.bodies.is_some() || kept.distance == 0.0 {
            return kept;
        }
        self.wish.distance *= 2.0;
        let line = |index: usize| [index.saturating_sub(1), index].map(|end| &waypoints[end]);
        let mut lines = (usize::from(waypoints.len() > 1)..waypoints.len()).map(line);
        let checks_itself = std::mem::take(&mut self.world.checks_itself);
        let verdict = lines.find_map(|[from, to]| {
            Some(self.onward(from, to, Effort::Quick)).filter(|own| !own.is_free())
        });
        (self.wish.distance, self.world.checks_itself) = (kept.distance, checks_itself);
        match verdict {
            None => Clearance { distance: 2.0 * kept.distance, bodies: None },
            Some(verdict) => Clearance { bodies: verdict.contact().map(|own| own.bodies), ..kept },
        }
    }

    /// Where the part of a pair is, after [`Self::stand`].
    pub(super) fn centre_of(&self, pair: Pair) -> [f32; 3] {
        let part = self.world.sides(pair).moving;
        narrow(self.placements[part.frame].root_from_frame.point(widen(part.spheres[0].centre)))
    }

    fn is_in_nook(&self, pair: Pair) -> bool {
        let centre = widen(self.centre_of(pair));
        self.wish
            .nooks_of(pair)
            .any(|nook| centre.distance(widen(nook.centre)) < f64::from(nook.radius))
    }

    /// Lets a pair keep no more than `most`, nor more than it has, near where it stands.
    fn add_nook(&mut self, pair: Pair, most: f64) {
        let (centre, sides) = (self.centre_of(pair), self.world.sides(pair));
        let pose = self.placements[sides.moving.frame].root_from_frame;
        let nearest = self.exact.nearest(&sides.moving.pieces, sides.fixed, pose, most / SHARE);
        let distance = nearest.map_or(most, |own| (SHARE * own.distance).min(most));
        let radius = (REACH * self.wish.distance).max(sides.moving.ball.radius) as f32;
        let distance = if distance >= LEAST { distance } else { 0.0 };
        self.wish.nooks.push(Nook { pair, centre, radius, distance });
    }
}
