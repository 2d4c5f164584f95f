//! How likely a motion is to be free, from how often its like were blocked.

/// Counts are halved at this many tries, so that beliefs follow a cell that changes.
const MOST_TRIES: u16 = 1024;
/// The ranges of shifts that are told apart: each begins at twice the one before.
const RANGES: usize = 8;
/// Where the first of them ends, in radians or metres.
const SMALLEST_SHIFT: f64 = 0.02;
/// A guess counts as this many tries.
const GUESS_WEIGHT: f32 = 4.0;

/// How often something was tried, and how often it was blocked.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub tried: u16,
    pub blocked: u16,
}

impl Tally {
    /// From counts that may be out of range.
    pub(crate) fn new(tried: u16, blocked: u16) -> Self {
        let tried = tried.min(MOST_TRIES - 1);
        Self { tried, blocked: blocked.min(tried) }
    }

    /// Counts a try, and says whether the counts were halved.
    fn count(&mut self, is_blocked: bool) -> bool {
        (self.tried, self.blocked) = (self.tried + 1, self.blocked + u16::from(is_blocked));
        let is_full = self.tried >= MOST_TRIES;
        if is_full {
            (self.tried, self.blocked) = (self.tried / 2, self.blocked / 2);
        }
        is_full
    }

    fn chance(self, guess: f32) -> f32 {
        let free = f32::from(self.tried - self.blocked);
        (free + GUESS_WEIGHT * guess) / (f32::from(self.tried) + GUESS_WEIGHT)
    }
}

/// What has happened to an edge, and to the motions that stood in for it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Record {
    pub tally: Tally,
    /// Places among the cell's culprits, each with how often it blocked. A new culprit wears the
    /// rarest down before it takes its place, so no count is too high.
    pub blame: [(u16, u16); 3],
}

impl Record {
    pub(crate) fn count(&mut self, is_blocked: bool, culprit: Option<u16>) {
        if let Some(culprit) = culprit {
            let rank = |own: &&mut (u16, u16)| (own.0 != culprit || own.1 == 0, own.1);
            match self.blame.iter_mut().min_by_key(rank) {
                Some(own) if own.0 == culprit || own.1 == 0 => {
                    *own = (culprit, own.1.saturating_add(1))
                }
                Some(rarest) => rarest.1 -= 1,
                None => {}
            }
        }
        if self.tally.count(is_blocked) {
            self.blame.iter_mut().for_each(|own| own.1 /= 2);
        }
    }

    /// The chance that it is free. What the culprits that are `absent` did is not held against it.
    pub(crate) fn chance(&self, absent: &[u16]) -> f32 {
        let excused = self.blame.iter().filter(|own| absent.contains(&own.0));
        let blocked = excused.fold(self.tally.blocked, |left, own| left.saturating_sub(own.1));
        Tally { blocked, ..self.tally }.chance(1.0)
    }
}

/// What a motion joins. A *twin* is a vertex that has been moved along with the goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Join {
    /// Two vertices: it is an edge itself.
    Edge,
    /// The goal and the door that led to it.
    GoalToDoor,
    /// The goal and a neighbour of that door.
    GoalToVertex,
    GoalToTwin,
    /// The goal and the start, where an edge joins their like.
    GoalToStart,
    /// The same, where none does.
    Blind,
    TwinToTwin,
    TwinToVertex,
    TwinToStart,
    /// A neighbour of a door that is near the start, and the start.
    VertexToStart,
    /// A vertex that is near the start itself, and the start.
    NearToStart,
}

const CLASSES: usize = (Join::NearToStart as usize + 1) * RANGES;

/// A kind of motion, and about how far its end was shifted from the roadmap's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Class {
    pub join: Join,
    range: u8,
}

impl Class {
    pub(crate) fn new(join: Join, shift: f64) -> Self {
        let range = ((shift / SMALLEST_SHIFT) as u32).checked_ilog2().map_or(0, |own| own + 1);
        Self { join, range: range.min(RANGES as u32 - 1) as u8 }
    }

    fn place(self) -> usize {
        self.join as usize * RANGES + usize::from(self.range)
    }
}

/// A tally for each [`Class`].
#[derive(Clone, Debug)]
pub(crate) struct Odds(pub [Tally; CLASSES]);

impl Default for Odds {
    fn default() -> Self {
        Self([Tally::default(); CLASSES])
    }
}

impl Odds {
    pub(crate) fn count(&mut self, class: Class, is_blocked: bool) {
        self.0[class.place()].count(is_blocked);
    }

    pub(crate) fn chance(&self, class: Class) -> f32 {
        let guess =
            if class.join == Join::Blind { 0.3 } else { 0.95 - 0.1 * f32::from(class.range) };
        self.0[class.place()].chance(guess)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_is_excused_what_an_absent_object_did() {
        let mut record = Record::default();
        for round in 0..100_000_u32 {
            // Object 7 blocks half the time, and many others now and then.
            let culprit = match round % 10 {
                0..5 => Some(7),
                5 => Some(10 + (round % 97) as u16),
                _ => None,
            };
            record.count(culprit.is_some(), culprit);
        }
        assert!((record.chance(&[]) - 0.4).abs() < 0.02, "{record:?}");
        assert!((record.chance(&[7]) - 0.9).abs() < 0.02, "{record:?}");
    }
}
