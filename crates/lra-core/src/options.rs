//! How to search.

use std::fmt;
use std::str::FromStr;
use std::time::Instant;

use crate::{CancelToken, ParseOptionError, SearchError};

/// A search algorithm. All return a path of the same cost, for different amounts of work.
///
/// Spelled `lra`, `astar`, `lwa`, `lazysp`, `lazysp-backward`, `lazysp-alternating` and
/// `lazysp-fail-fast`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Lazy Receding-Horizon A\*, which alone heeds the lookahead, the greediness and
    /// [`Options::selector`].
    #[default]
    Lra,
    /// A\*, evaluating edges as soon as it sees them. Without a heuristic, Dijkstra's algorithm.
    AStar,
    /// Lazy Weighted A\*: evaluates an edge just before it expands the edge's target.
    Lwa,
    /// LazySP: evaluates only edges of the cheapest path to a goal that is not yet ruled out.
    LazySp(Selector),
}

/// Which unevaluated edge of the best path is evaluated next.
///
/// Spelled `forward`, `backward`, `alternating` and `fail-fast`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Selector {
    /// The one nearest the start.
    #[default]
    Forward,
    /// The one nearest the goal.
    Backward,
    /// Each of those in turn.
    Alternating,
    /// The one with the lowest [prior](crate::Successor::prior), and of those the first. On a
    /// graph without priors this is [`Self::Forward`].
    FailFast,
}

impl Selector {
    /// Every selector.
    pub const ALL: &[Self] = &[Self::Forward, Self::Backward, Self::Alternating, Self::FailFast];
}

impl fmt::Display for Selector {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Forward => "forward",
            Self::Backward => "backward",
            Self::Alternating => "alternating",
            Self::FailFast => "fail-fast",
        })
    }
}

impl FromStr for Selector {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let name = text.trim().to_ascii_lowercase().replace('_', "-");
        Self::ALL.iter().copied().find(|selector| selector.to_string() == name).ok_or_else(|| {
            ParseOptionError {
                expected: "forward, backward, alternating or fail-fast",
                found: text.to_owned(),
            }
        })
    }
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &[Self] = &[
        Self::Lra,
        Self::AStar,
        Self::Lwa,
        Self::LazySp(Selector::Forward),
        Self::LazySp(Selector::Backward),
        Self::LazySp(Selector::Alternating),
        Self::LazySp(Selector::FailFast),
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Lra => "lra",
            Self::AStar => "astar",
            Self::Lwa => "lwa",
            Self::LazySp(Selector::Forward) => "lazysp",
            Self::LazySp(Selector::Backward) => "lazysp-backward",
            Self::LazySp(Selector::Alternating) => "lazysp-alternating",
            Self::LazySp(Selector::FailFast) => "lazysp-fail-fast",
        }
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Algorithm {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let name = text.trim().to_ascii_lowercase();
        let name = if name == "lazysp-forward" { "lazysp" } else { &name };
        Self::ALL.iter().copied().find(|algorithm| algorithm.name() == name).ok_or_else(|| {
            ParseOptionError {
                expected: "lra, astar, lwa, lazysp, lazysp-backward, lazysp-alternating or \
                           lazysp-fail-fast",
                found: text.to_owned(),
            }
        })
    }
}

/// How far LRA\* follows unevaluated edges before it evaluates one of them: the paper's α.
///
/// Spelled `4`, `inf`, `auto`, `length:0.5`, `chance:0.1` and `progress`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Lookahead {
    /// This many edges, at least one. One evaluates the edges that Lazy Weighted A\* does.
    Edges(u32),
    /// All the way to a goal. Evaluates the edges that forward LazySP does.
    Infinite,
    /// As far as the work on the graph stays small beside what evaluations cost, as reported by
    /// [`Evaluation::with_work`](crate::Evaluation::with_work). It reads no clock.
    #[default]
    Auto,
    /// Until the estimates of the unevaluated edges add up to this positive length.
    Length(f64),
    /// Until the chance that the unevaluated edges are all free, by their
    /// [priors](crate::Successor::prior), is below this, which is above 0 and up to 1.
    Chance(f64),
    /// Until the heuristic is lower than at the far end of any edge evaluated so far.
    Progress,
}

impl fmt::Display for Lookahead {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Edges(count) => count.fmt(formatter),
            Self::Infinite => formatter.pad("inf"),
            Self::Auto => formatter.pad("auto"),
            Self::Length(length) => formatter.pad(&format!("length:{length}")),
            Self::Chance(chance) => formatter.pad(&format!("chance:{chance}")),
            Self::Progress => formatter.pad("progress"),
        }
    }
}

impl FromStr for Lookahead {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parsed = match text.trim().to_ascii_lowercase().as_str() {
            "inf" | "infinite" | "infinity" | "∞" => Some(Self::Infinite),
            "auto" => Some(Self::Auto),
            "progress" => Some(Self::Progress),
            other => match other.split_once(':') {
                Some(("length", own)) => own.parse().ok().filter(|&l| l > 0.0).map(Self::Length),
                Some(("chance", own)) => {
                    own.parse().ok().filter(|&c| is_chance(c)).map(Self::Chance)
                }
                _ => other.parse().ok().filter(|&count| count > 0).map(Self::Edges),
            },
        };
        parsed.ok_or_else(|| ParseOptionError {
            expected: "a number of edges from 1 up, inf, auto, progress, a length such as \
                       length:0.5, or a chance such as chance:0.1",
            found: text.to_owned(),
        })
    }
}

fn is_chance(value: f64) -> bool {
    value > 0.0 && value <= 1.0
}

/// The settings of a search. The default is optimal LRA\* with an automatic lookahead.
///
/// ```
/// use lra_core::{Lookahead, Options};
/// use std::time::{Duration, Instant};
///
/// let options = Options::new()
///     .lookahead(Lookahead::Edges(4))
///     .suboptimality(1.2)
///     .deadline(Instant::now() + Duration::from_secs(1));
/// assert!(options.validate().is_ok());
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) lookahead: Lookahead,
    pub(crate) selector: Selector,
    pub(crate) greediness: u32,
    pub(crate) caution: f64,
    pub(crate) suboptimality: f64,
    pub(crate) deadline: Option<Instant>,
    pub(crate) cancel_token: Option<CancelToken>,
    pub(crate) measure_times: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::default(),
            lookahead: Lookahead::default(),
            selector: Selector::FailFast,
            greediness: 1,
            caution: 0.0,
            suboptimality: 1.0,
            deadline: None,
            cancel_token: None,
            measure_times: false,
        }
    }
}

impl Options {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the algorithm.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Sets the lookahead of LRA\*.
    pub fn lookahead(self, lookahead: Lookahead) -> Self {
        Self { lookahead, ..self }
    }

    /// Sets which edge of its best path LRA\* evaluates; [`Selector::FailFast`] by default.
    pub fn selector(self, selector: Selector) -> Self {
        Self { selector, ..self }
    }

    /// Trades length against probability: finds the free path with the least
    /// `cost + caution × ln(1 / chance)`, where `chance` is the product of the
    /// [priors](crate::Successor::prior) of those of its edges that were not known to be free.
    ///
    /// The default, 0, finds the cheapest path. More prefers likely paths, and so evaluates fewer
    /// edges. The result's cost is still the sum of the true weights.
    pub fn caution(self, caution: f64) -> Self {
        Self { caution, ..self }
    }

    /// Lets LRA\* evaluate up to this many edges of a path before it chooses again: the paper's β.
    /// The default, 1, evaluates the fewest. A value above the lookahead acts as the lookahead.
    pub fn greediness(self, greediness: u32) -> Self {
        Self { greediness, ..self }
    }

    /// Accepts a path that costs up to this factor, 1 or more, times the cheapest. The saving
    /// comes from trusting the heuristic more, so it needs one.
    pub fn suboptimality(self, suboptimality: f64) -> Self {
        Self { suboptimality, ..self }
    }

    /// Gives up at this time, or never. An evaluation that is under way finishes first.
    pub fn deadline(self, deadline: impl Into<Option<Instant>>) -> Self {
        Self { deadline: deadline.into(), ..self }
    }

    /// Gives up once this token is cancelled.
    pub fn cancel_token(self, token: impl Into<Option<CancelToken>>) -> Self {
        Self { cancel_token: token.into(), ..self }
    }

    /// Fills in [`SearchResult::times`](crate::SearchResult::times), at the price of two readings
    /// of the clock for each evaluation.
    pub fn measure_times(self, measure_times: bool) -> Self {
        Self { measure_times, ..self }
    }

    /// Reports a setting that is out of range, as a search would.
    pub fn validate(&self) -> Result<(), SearchError> {
        self.check()
    }

    pub(crate) fn check<E>(&self) -> Result<(), SearchError<E>> {
        let (option, value, expected) = match self.lookahead {
            Lookahead::Edges(0) => ("lookahead", 0.0, "at least 1"),
            Lookahead::Length(length) if length.is_nan() || length <= 0.0 => {
                ("lookahead length", length, "above 0")
            }
            Lookahead::Chance(chance) if !is_chance(chance) => {
                ("lookahead chance", chance, "above 0 and up to 1")
            }
            _ if !(0.0..=1e100).contains(&self.caution) => {
                ("caution", self.caution, "from 0 to 1e100")
            }
            _ if self.greediness == 0 => ("greediness", 0.0, "at least 1"),
            _ if !(1.0..f64::INFINITY).contains(&self.suboptimality) => {
                ("suboptimality", self.suboptimality, "finite and at least 1")
            }
            _ => return Ok(()),
        };
        Err(SearchError::InvalidOption { option, value, expected })
    }
}
