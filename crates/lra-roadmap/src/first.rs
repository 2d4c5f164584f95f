//! What a path gets when it is first found: more work, the more of it is detour.

use crate::grow::Attempt;
use crate::query::{Query, Stop};
use crate::shorten::{Schedule, Shortener};

/// A path gets a rival if it is this many times as long as the straight line: with one goal, and with
/// several. Then it may get one for each, up to so many.
const DETOURS: [f64; 2] = [2.0, 1.8];
const MOST_RIVALS: usize = 5;
/// The checks of the first rival, and of each later one.
const RIVAL_CHECKS: [u64; 2] = [50, 250];
/// Shortening is worth at least this share of the checks that finding the path took.
const WORTH: f64 = 0.3;

impl Query<'_> {
    /// Shortens `best`, or a rival that turns out better. It may grow those only if `may_grow`.
    pub(crate) fn shorten_first(
        &mut self,
        shortener: &mut Shortener,
        best: &mut Vec<u32>,
        may_grow: bool,
    ) -> Result<(), Stop> {
        let worth = self.judge.edges_evaluated + (WORTH * self.judge.growing_checks as f64) as u64;
        shortener.run(self, best, Schedule::ROUGH)?;
        // On a thin sheet a rival is dear, and seldom differs.
        let has_room =
            self.graph.space.dimension() > 1 && self.judge.oracle.longest_step().is_infinite();
        let (mut other, has_several) = (Shortener::default(), self.goals.len() > 1);
        for round in 0..if may_grow && has_room { self.goals.len().min(MOST_RIVALS) } else { 0 } {
            let length = self.graph.length(best);
            if length < DETOURS[usize::from(has_several)] * self.straight_length() {
                break;
            }
            let kind = if round == 0 { Attempt::ForwardRival } else { Attempt::Rival };
            let checks = RIVAL_CHECKS[round.min(1)];
            let Some(mut rival) = self.grow_rival(length, checks, kind)? else { continue };
            other.run(self, &mut rival, Schedule::ROUGH)?;
            if self.graph.length(&rival) < length {
                *best = rival;
                std::mem::swap(shortener, &mut other);
            }
        }
        shortener.resume(
            self,
            best,
            if has_several { Schedule::THOROUGH } else { Schedule::FINISH },
        )?;
        shortener.resume(
            self,
            best,
            Schedule::within(worth.saturating_sub(self.judge.edges_evaluated)),
        )
    }
}
