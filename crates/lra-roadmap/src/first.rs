//! What a path gets when it is first found: more work, the more of it is detour.

use crate::grow::Attempt;
use crate::query::{Query, Stop};
use crate::shorten::{Schedule, Shortener};

/// A path that is this many times as long as the straight line gets a rival of this many checks.
const FIRST_RIVAL: (f64, u64) = (2.0, 50);
/// With several goals, one that is still this long gets another for each, up to so many in all.
const LATER_RIVALS: (f64, u64) = (2.2, 250);
const MOST_RIVALS: usize = 5;
/// With several goals the rounds also go on this many times as long, since finding them cost more.
const SEVERAL: f64 = 1.7;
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
        let has_rivals = may_grow && self.graph.space.dimension() > 1;
        let mut other = Shortener::default();
        for round in 0..if has_rivals { self.goals.len().min(MOST_RIVALS) } else { 0 } {
            let ((detour, checks), kind) = if round == 0 {
                (FIRST_RIVAL, Attempt::ForwardRival)
            } else {
                (LATER_RIVALS, Attempt::Rival)
            };
            let length = self.graph.length(best);
            if length < detour * self.straight_length() {
                break;
            }
            let Some(mut rival) = self.grow_rival(length, checks, kind)? else { continue };
            other.run(self, &mut rival, Schedule::ROUGH)?;
            if self.graph.length(&rival) < length {
                *best = rival;
                std::mem::swap(shortener, &mut other);
            }
        }
        let factor = if self.goals.len() > 1 { SEVERAL } else { 1.0 };
        shortener.resume(self, best, Schedule::FINISH.times(factor))?;
        shortener.resume(
            self,
            best,
            Schedule::within(worth.saturating_sub(self.judge.edges_evaluated)),
        )
    }
}
