//! How to answer a query.

use std::time::{Duration, Instant};

use lra_core::CancelToken;

/// How to answer a query. The default shortens the first path found, and has no deadline.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Settings {
    pub(crate) search: lra_core::Options,
    pub(crate) deadline: Option<Instant>,
    pub(crate) cancel_token: Option<CancelToken>,
    pub(crate) patience: Option<u64>,
    pub(crate) seed: u64,
    pub(crate) raw: bool,
    pub(crate) is_narrow: bool,
    pub(crate) densify: bool,
    pub(crate) refine: Duration,
}

impl Settings {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the algorithm and its options. Their deadline and cancel token give way to ours.
    pub fn search(self, search: lra_core::Options) -> Self {
        Self { search, ..self }
    }

    /// Gives up at this time. Without one, a query that has no path may never end.
    pub fn deadline(self, deadline: impl Into<Option<Instant>>) -> Self {
        Self { deadline: deadline.into(), ..self }
    }

    /// Gives up once this token is cancelled.
    pub fn cancel_token(self, token: impl Into<Option<CancelToken>>) -> Self {
        Self { cancel_token: token.into(), ..self }
    }

    /// Gives up, as if the deadline had passed, once attempts to grow a path have made this many
    /// checks. Unlike a deadline, this ends a query at the same point on every machine.
    pub fn patience(self, checks: impl Into<Option<u64>>) -> Self {
        Self { patience: checks.into(), ..self }
    }

    /// Grows by shorter steps, for an oracle whose margins make the passages narrow.
    pub fn narrow(self, is_narrow: bool) -> Self {
        Self { is_narrow, ..self }
    }

    /// Seeds every random choice.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Returns the first path that the search finds, neither shortened nor refined.
    pub fn raw(self, raw: bool) -> Self {
        Self { raw, ..self }
    }

    /// While a fixed roadmap holds no path, adds batches of vertices to it for this query, until
    /// it has twice as many. Most lie around the start and the goals, and verdicts are kept.
    pub fn densify(self, densify: bool) -> Self {
        Self { densify, ..self }
    }

    /// Looks for shorter paths for this long after the first is shortened.
    pub fn refine(self, refine: Duration) -> Self {
        Self { refine, ..self }
    }
}
