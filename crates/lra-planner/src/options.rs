//! How to plan.

use std::time::{Duration, Instant};

use lra_collision::SimdLevel;
use lra_core::{Algorithm, CancelToken, Lookahead, Selector};
use lra_model::Request;

use crate::clock::Clock;
use crate::error::Error;

/// The clearance, in metres, unless another is asked for.
const CLEARANCE: f64 = 0.01;
const TIMEOUT: Duration = Duration::from_secs(10);

/// What a learned roadmap's search gives for a path that is e times as likely to be free, as a
/// share of a typical path's length.
const CAUTION: f64 = 0.1;

/// The settings of a query.
///
/// With the same input and options a new planner gives the same path, unless a clock ends the run.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) search: lra_core::Options,
    pub(crate) fixed_roadmap: Option<(usize, f64)>,
    pub(crate) densify: bool,
    pub(crate) caution: f64,
    clearance: Option<f64>,
    pub(crate) raw: bool,
    pub(crate) refine: Duration,
    pub(crate) seed: u64,
    pub(crate) self_filter: Option<f64>,
    pub(crate) trace: bool,
    pub(crate) simd_level: SimdLevel,
    pub(crate) latitude: Latitude,
    timeout: Option<Duration>,
    counted_from: Option<Instant>,
    cancel_token: Option<CancelToken>,
}

/// How a step of a task differs from a query that stands alone.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Latitude {
    /// 0 ends as near the start as it can. Each higher number picks another state for the goal.
    pub choice: u64,
    /// Gives up after this many rounds of counted work, since there is something else to try.
    pub effort: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            search: lra_core::Options::new(),
            fixed_roadmap: None,
            densify: true,
            caution: CAUTION,
            clearance: None,
            raw: false,
            refine: Duration::ZERO,
            seed: 0,
            self_filter: Some(0.01),
            trace: false,
            simd_level: SimdLevel::default(),
            latitude: Latitude::default(),
            timeout: None,
            counted_from: None,
            cancel_token: None,
        }
    }
}

impl Options {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// The search that picks every path; LRA\* by default.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { search: self.search.algorithm(algorithm), ..self }
    }

    /// How far LRA\* follows unevaluated edges.
    pub fn lookahead(self, lookahead: Lookahead) -> Self {
        Self { search: self.search.lookahead(lookahead), ..self }
    }

    /// Which edge of its best path LRA\* evaluates. By default it is the one likeliest to be
    /// blocked, and without a learned roadmap to say which that is, the first.
    pub fn selector(self, selector: Selector) -> Self {
        Self { search: self.search.selector(selector), ..self }
    }

    /// On a learned roadmap, trades length against the chance of being free: a path that is e times
    /// as likely may be longer by this share of a typical one. From 0 to 1; 0.1 by default.
    /// At 0 the search also goes on where it would stop to bend a path that was likely to be free.
    pub fn caution(self, share: f64) -> Self {
        Self { caution: share, ..self }
    }

    /// How many edges LRA\* evaluates before it chooses again; 1 by default.
    pub fn greediness(self, greediness: u32) -> Self {
        Self { search: self.search.greediness(greediness), ..self }
    }

    /// Lets each search return a path up to this factor longer than the shortest in its graph.
    pub fn suboptimality(self, factor: f64) -> Self {
        Self { search: self.search.suboptimality(factor), ..self }
    }

    /// Searches the paper's roadmap, of Halton points joined within a radius, and grows none.
    pub fn fixed_roadmap(self, vertices: usize, radius: f64) -> Self {
        Self { fixed_roadmap: Some((vertices, radius)), ..self }
    }

    /// Whether a fixed roadmap that holds no path gets batches of new vertices, up to as many as it
    /// has, before the query gives up. It does by default.
    pub fn densify(self, densify: bool) -> Self {
        Self { densify, ..self }
    }

    /// Keeps this many metres from the scene wherever the way allows, in place of the request's
    /// clearance or else 0.01. It is a wish: the motion is nearer only where an end is, or in a
    /// narrow passage, and no query fails for it. The scene's padding is the rule.
    pub fn clearance(self, metres: impl Into<Option<f64>>) -> Self {
        Self { clearance: metres.into(), ..self }
    }

    /// Returns the first path found, neither shortened nor refined.
    pub fn raw(self, raw: bool) -> Self {
        Self { raw, ..self }
    }

    /// Looks for shorter paths for this much longer, within the timeout.
    pub fn refine(self, refine: Duration) -> Self {
        Self { refine, ..self }
    }

    /// Gives up after this long; by default the request's [`timeout`](Request::timeout), or else
    /// 10 s. A path found by then is still returned.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Counts the timeout from this instant instead of from the call, so that it covers what the
    /// caller did before, such as loading.
    pub fn counted_from(self, instant: Instant) -> Self {
        Self { counted_from: Some(instant), ..self }
    }

    /// The timeout that planning for this request has.
    pub fn timeout_for(&self, request: &Request) -> Duration {
        self.timeout.or(request.timeout).unwrap_or(TIMEOUT)
    }

    /// Seeds every random choice; 0 by default.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Ends the call with [`Error::Cancelled`] once this token is cancelled.
    pub fn cancel_token(self, token: impl Into<Option<CancelToken>>) -> Self {
        Self { cancel_token: token.into(), ..self }
    }

    /// Sets how a point cloud that is new to the planner loses the robot's own body. If the cloud
    /// touches the robot at the start, its points within this many metres of the robot are dropped
    /// for good. The default is 0.01; `None` keeps every point.
    pub fn self_filter(self, margin: impl Into<Option<f64>>) -> Self {
        Self { self_filter: margin.into(), ..self }
    }

    /// Lists the edges that the search evaluates in [`Plan::trace`](crate::Plan::trace).
    pub fn trace(self, trace: bool) -> Self {
        Self { trace, ..self }
    }

    /// Checks collisions on this instruction set instead of the fastest.
    pub fn simd_level(self, simd_level: SimdLevel) -> Self {
        Self { simd_level, ..self }
    }

    /// Reports a setting that is out of range, as a query would.
    pub fn validate(&self) -> Result<(), Error> {
        self.search.validate().map_err(lra_roadmap::Error::from)?;
        if let Some((vertices, radius)) = self.fixed_roadmap {
            lra_roadmap::DiscRoadmap::validate(vertices, radius)?;
        }
        if let Some(metres) = self.clearance.filter(|own| !(0.0..=1e3).contains(own)) {
            return Err(Error::Invalid(format!(
                "the clearance is {metres}, but must be from 0 to 1000 m"
            )));
        }
        if !(0.0..=1.0).contains(&self.caution) {
            let caution = self.caution;
            return Err(Error::Invalid(format!(
                "the caution is {caution}, but must be from 0 to 1"
            )));
        }
        match self.self_filter {
            Some(margin) if !(0.0..f64::INFINITY).contains(&margin) => Err(Error::Invalid(
                format!("the self filter's margin is {margin}, but must be 0 or more"),
            )),
            _ => Ok(()),
        }
    }

    /// These options, and the request's where these have none.
    pub(crate) fn over(&self, request: &Request) -> Self {
        Self { clearance: self.clearance.or(request.clearance), ..self.clone() }
    }

    pub(crate) fn wished_clearance(&self) -> f64 {
        self.clearance.unwrap_or(CLEARANCE)
    }

    /// The same, with this timeout unless it has one.
    pub(crate) fn or_timeout(&self, timeout: Option<Duration>) -> Self {
        Self { timeout: self.timeout.or(timeout), ..self.clone() }
    }

    /// For one step of a call that has this clock, and whose point clouds are filtered.
    pub(crate) fn within(&self, clock: &Clock, latitude: Latitude) -> Self {
        let counted_from = self.counted_from.or(Some(clock.began));
        Self { counted_from, latitude, self_filter: None, trace: false, ..self.clone() }
    }

    /// The limits of a call that begins now.
    pub(crate) fn start_clock(&self) -> Clock {
        self.start_clock_for(self.timeout.unwrap_or(TIMEOUT))
    }

    pub(crate) fn start_clock_for(&self, timeout: Duration) -> Clock {
        let began = Instant::now();
        let deadline = self.counted_from.unwrap_or(began).checked_add(timeout);
        Clock { began, deadline, cancel_token: self.cancel_token.clone() }
    }
}

/// How much to [learn](crate::Planner::learn).
#[derive(Clone, Debug)]
#[must_use]
pub struct Learning {
    pub(crate) variants: usize,
    /// 0 stands for one for each core.
    pub(crate) threads: usize,
}

impl Default for Learning {
    fn default() -> Self {
        Self { variants: 2000, threads: 0 }
    }
}

impl Learning {
    const MOST_VARIANTS: usize = 1_000_000;

    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes up this many more problems, with goals between those of the examples or within their
    /// regions; 2,000 by default, and at most a million. The time grows with their number.
    pub fn variants(self, variants: usize) -> Self {
        Self { variants, ..self }
    }

    /// Works on this many threads, instead of one for each core. The roadmap is the same.
    pub fn threads(self, threads: impl Into<Option<usize>>) -> Self {
        Self { threads: threads.into().unwrap_or(0), ..self }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let (variants, most) = (self.variants, Self::MOST_VARIANTS);
        if variants > most {
            return Err(Error::Invalid(format!(
                "{variants} variants are more than the {most} allowed"
            )));
        }
        Ok(())
    }
}
