//! Mends an earlier answer that something has come to block.

use crate::query::{Query, Stop};
use crate::roadmap::Knowledge;
use crate::shorten::{Schedule, Shortener};

impl Query<'_> {
    /// An earlier answer to this query, with a short detour round the stretch that is blocked now.
    /// `None` if there is no such answer, if a straight line may have opened, or if a brief
    /// attempt finds no detour.
    pub(crate) fn mend(&mut self, answers: &[Vec<u32>]) -> Result<Option<Vec<u32>>, Stop> {
        let is_ours =
            |old: &&Vec<u32>| old[0] == self.start && self.goals.contains(&old[old.len() - 1]);
        let Some(old) = answers.iter().rfind(is_ours) else { return Ok(None) };
        let is = |pair: &[u32], test: fn(Knowledge) -> bool| {
            let mut links = self.graph.links.iter();
            links.any(|link| test(link.knowledge) && pair.iter().all(|v| link.ends.contains(v)))
        };
        let is_blocked = |pair: &[u32]| is(pair, |own| matches!(own, Knowledge::Blocked(_)));
        let is_unproved = |pair: &[u32]| !is(pair, |own| own == Knowledge::Free);
        let needs_detour = old.windows(2).any(is_blocked)
            && self.goals.iter().all(|&goal| is_blocked(&[self.start, goal]));
        let stretch =
            old.windows(2).position(is_unproved).zip(old.windows(2).rposition(is_unproved));
        let Some((first, last)) = stretch.filter(|_| needs_detour) else { return Ok(None) };

        let start = std::mem::replace(&mut self.start, old[first]);
        let goals = std::mem::replace(&mut self.goals, vec![old[last + 1]]);
        let detour = self.grow_briefly();
        (self.start, self.goals) = (start, goals);
        let Some(mut detour) = detour? else { return Ok(None) };
        let share = self.graph.length(&detour) / self.graph.length(old);
        Shortener::default().run(self, &mut detour, Schedule::REPAIR.for_share(share))?;
        Ok(Some([&old[..first], &detour, &old[last + 2..]].concat()))
    }
}
