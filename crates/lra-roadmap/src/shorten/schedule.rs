//! Which rounds a path gets, and when they end.

use self::Proposal::{Band, Cuts, Joints, Nothing};

/// No link passes over more than this many points.
pub(super) const SPAN: usize = 4;
/// The rounds whose gains are judged together.
const WINDOW: usize = 8;

/// Which points a round proposes, besides the waypoints.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Proposal {
    /// None, so waypoints can only be left out.
    Nothing,
    /// A point on each link, so that corners can be cut.
    Cuts,
    /// A twin of each waypoint, on the way to where the [`Band`](super::Band) would have it.
    Band,
    /// A twin of each waypoint, with some joints pulled toward the line between its neighbours.
    Joints,
}

/// How to shorten a path, and for how long.
#[derive(Clone, Copy)]
pub(crate) struct Schedule {
    /// The first rounds, and those that follow them over and over.
    opening: &'static [Proposal],
    cycle: &'static [Proposal],
    /// The rounds that any path gets, and those to add for one that is all detour.
    rounds: (f64, f64),
    /// A round that gains this share of the length is not counted, and one that gains less in part.
    free_gain: f64,
    /// It stops early once [`WINDOW`] rounds together gain less than this share of the length, or the
    /// searches have made this many evaluations.
    least_gain: f64,
    evaluations: u64,
    /// The most points that a link to or from a twin passes over.
    twin_span: usize,
    /// What each link costs besides its length, as a share of the path's length. A gain that is
    /// smaller earns no waypoint, and no proof.
    pub(super) toll: f64,
}

impl Schedule {
    pub(crate) const POLISH: Self = Self {
        opening: &[Nothing],
        cycle: &[Band, Cuts, Band, Band, Joints, Band, Cuts, Band],
        rounds: (24.0, 0.0),
        free_gain: f64::INFINITY,
        least_gain: 0.0,
        evaluations: u64::MAX,
        twin_span: SPAN,
        toll: 3e-4,
    };
    /// Enough to tell which of two new paths is the better.
    pub(crate) const ROUGH: Self = Self {
        opening: &[Nothing, Cuts],
        rounds: (0.5, 17.0),
        cycle: &[],
        toll: 2e-3,
        ..Self::POLISH
    };
    /// For the better one.
    pub(crate) const FINISH: Self = Self {
        opening: &[],
        cycle: &[Band, Band, Band, Cuts],
        rounds: (1.3, 14.0),
        free_gain: 0.024,
        least_gain: 0.16,
        twin_span: 2,
        toll: 3e-3,
        ..Self::POLISH
    };
    /// In its place for a query with several goals, which cost more to find.
    pub(crate) const THOROUGH: Self =
        Self { rounds: (2.2, 24.0), least_gain: 0.03, twin_span: 3, ..Self::FINISH };
    /// For a path that came from elsewhere.
    pub(crate) const GIVEN: Self = Self {
        opening: &[Nothing, Cuts],
        rounds: (6.0, 22.0),
        least_gain: 0.08,
        twin_span: 3,
        ..Self::FINISH
    };
    /// For a path that an earlier answer gave most of its shape.
    pub(crate) const REPAIR: Self =
        Self { opening: &[Nothing, Band, Cuts], cycle: &[], toll: 8e-3, ..Self::POLISH };

    /// For a path that is worth this many more evaluations, while they gain anything.
    pub(crate) fn within(evaluations: u64) -> Self {
        let rounds = (f64::INFINITY, 0.0);
        Self {
            opening: &[],
            rounds,
            least_gain: 0.01,
            evaluations,
            twin_span: 3,
            toll: 1e-3,
            ..Self::POLISH
        }
    }

    /// The same for a stretch that is this share of a path's length.
    pub(crate) fn for_share(self, share: f64) -> Self {
        Self { toll: self.toll / share.clamp(1e-3, 1.0), ..self }
    }

    pub(super) fn span(&self, proposal: Proposal) -> usize {
        match proposal {
            Nothing => SPAN,
            Cuts => 2,
            Band | Joints => self.twin_span,
        }
    }
}

/// How far a path has got through a schedule.
pub(super) struct Progress {
    schedule: Schedule,
    /// The distance between the path's ends.
    straight: f64,
    round: usize,
    spent: f64,
    /// The length before each of the last rounds.
    lengths: [f64; WINDOW],
}

impl Progress {
    pub(super) fn new(schedule: Schedule, straight: f64) -> Self {
        Self { schedule, straight, round: 0, spent: 0.0, lengths: [f64::INFINITY; WINDOW] }
    }

    /// The next round, for a path that now has this `length` and has taken these `evaluations`.
    pub(super) fn next(&mut self, length: f64, evaluations: u64) -> Option<Proposal> {
        let Schedule { opening, cycle, rounds, free_gain, least_gain, .. } = self.schedule;
        if let Some(last) = self.round.checked_sub(1) {
            let gain = 1.0 - length / self.lengths[last % WINDOW];
            self.spent += 1.0 - (gain / free_gain).min(1.0);
        }
        let earlier = std::mem::replace(&mut self.lengths[self.round % WINDOW], length);
        let has_rounds = self.spent < rounds.0 + rounds.1 * (1.0 - self.straight / length).max(0.0);
        let is_gaining = length > 0.0 && earlier >= length * (1.0 + least_gain);
        let proposal = opening.iter().chain(cycle.iter().cycle()).nth(self.round).copied();
        self.round += 1;
        proposal.filter(|_| has_rounds && is_gaining && evaluations < self.schedule.evaluations)
    }
}
