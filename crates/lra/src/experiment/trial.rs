//! One roadmap in one environment, searched in every way.

use std::fmt;
use std::hint::black_box;

use anyhow::{Result, ensure};
use lra_core::{
    Algorithm, Counters, Edge, Evaluation, Lookahead, Observer, Options, Query, Search,
    SearchResult, Selector, VertexId,
};

use super::roadmap::{Roadmap, distance};

/// How many environments or roadmaps may be drawn to find one that has a path.
pub(super) const ATTEMPTS: u32 = 1000;

/// A trial that lies in the unit square.
pub(super) struct Scene {
    /// Two opposite corners of each.
    pub(super) boxes: Vec<[(f64, f64); 2]>,
    /// By vertex.
    pub(super) points: Vec<(f64, f64)>,
}

/// The trials of an experiment, each of which has a path.
pub(super) trait Setup: Sync {
    /// A sentence for the report.
    fn description(&self) -> String;

    fn trials(&self) -> Vec<TrialId>;

    fn trial(&self, id: TrialId) -> Result<Trial<'_>>;

    /// What to draw, if the trial lies in a plane.
    fn scene(&self, _id: TrialId) -> Result<Option<Scene>> {
        Ok(None)
    }
}

#[derive(Clone, Copy)]
pub(super) struct TrialId {
    pub(super) environment: usize,
    pub(super) roadmap: usize,
}

/// An evaluator's answer, and the work that it took.
pub(super) struct Verdict {
    pub(super) is_free: bool,
    pub(super) work: u64,
}

type Evaluator<'a> = Box<dyn FnMut(&[f64], &[f64]) -> Verdict + 'a>;

pub(super) struct Trial<'a> {
    roadmap: Roadmap,
    evaluator: Evaluator<'a>,
    search: Search,
    selector: Selector,
}

impl<'a> Trial<'a> {
    /// `evaluator` judges the straight line between two states.
    pub(super) fn new(
        roadmap: Roadmap,
        evaluator: impl FnMut(&[f64], &[f64]) -> Verdict + 'a,
    ) -> Self {
        Self {
            roadmap,
            evaluator: Box::new(evaluator),
            search: Search::new(),
            selector: Selector::Forward,
        }
    }

    /// Gives LRA\* this selector in place of the paper's.
    pub(super) fn selecting(self, selector: Selector) -> Self {
        Self { selector, ..self }
    }

    /// Any algorithm gives the same answer, but some are quicker.
    pub(super) fn has_path(&mut self, algorithm: Algorithm) -> Result<bool> {
        Ok(self.solve(Variant::Baseline(algorithm), 1, &mut ())?.cost.is_finite())
    }

    fn solve(
        &mut self,
        variant: Variant,
        slowdown: u32,
        observer: &mut impl Observer,
    ) -> Result<&SearchResult> {
        let roadmap @ Roadmap { graph, start, goal, .. } = &self.roadmap;
        let query = Query::new(*start, *goal)
            .heuristic(|vertex| distance(roadmap.state(vertex), roadmap.state(*goal)));
        let mut evaluator = |edge: Edge| {
            // In one order, so that the verdict is the same whichever end a search comes from.
            let from = roadmap.state(edge.source.min(edge.target));
            let to = roadmap.state(edge.source.max(edge.target));
            for _ in 1..slowdown {
                black_box((self.evaluator)(black_box(from), to));
            }
            let Verdict { is_free, work } = (self.evaluator)(from, to);
            Evaluation::from(is_free).with_work(work * u64::from(slowdown))
        };
        let options = match variant {
            Variant::Lra(lookahead) => Options::new().lookahead(lookahead).selector(self.selector),
            Variant::Baseline(algorithm) => Options::new().algorithm(algorithm),
        };
        let options = options.measure_times(true);
        Ok(self.search.run_observed(graph, query, &mut evaluator, &options, observer)?)
    }
}

/// A way to search.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Variant {
    Lra(Lookahead),
    Baseline(Algorithm),
}

impl fmt::Display for Variant {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lra(lookahead) => formatter.pad(&format!("lra {lookahead}")),
            Self::Baseline(algorithm) => algorithm.fmt(formatter),
        }
    }
}

/// One search.
pub(super) struct Run {
    pub(super) cost: f64,
    pub(super) counters: Counters,
    pub(super) evaluation_seconds: f64,
    pub(super) graph_seconds: f64,
}

impl Run {
    pub(super) fn seconds(&self) -> f64 {
        self.evaluation_seconds + self.graph_seconds
    }
}

pub(super) struct Measured {
    pub(super) id: TrialId,
    /// By variant.
    pub(super) runs: Vec<Run>,
}

/// Times each variant, and checks that they agree.
pub(super) fn measure(
    id: TrialId,
    trial: &mut Trial,
    variants: &[Variant],
    slowdown: u32,
    on_search: impl Fn(),
) -> Result<Measured> {
    // This untimed search also sizes the buffers. It is unlike the first timed one, which would
    // otherwise find the branch predictor trained for it.
    let expected = trial.solve(Variant::Lra(Lookahead::Infinite), 1, &mut ())?.cost;
    let mut runs = Vec::new();
    for &variant in variants {
        let &SearchResult { cost, counters, times, .. } =
            trial.solve(variant, slowdown, &mut ())?;
        ensure!((cost - expected).abs() < 1e-9, "{variant} found the cost {cost}, not {expected}");
        let times = times.unwrap_or_default();
        let [evaluation_seconds, graph_seconds] =
            [times.evaluation, times.graph].map(|time| time.as_secs_f64());
        runs.push(Run { cost, counters, evaluation_seconds, graph_seconds });
        on_search();
    }
    Ok(Measured { id, runs })
}

/// The course of one search.
pub(super) struct Trace {
    pub(super) lookahead: Lookahead,
    /// Each evaluation in turn.
    pub(super) steps: Vec<Step>,
    pub(super) path: Vec<VertexId>,
}

pub(super) struct Step {
    /// The key of the frontier node that led to the evaluation.
    pub(super) f_value: f64,
    pub(super) edge: Edge,
    pub(super) is_free: bool,
}

#[derive(Default)]
struct Recorder {
    f_value: f64,
    steps: Vec<Step>,
}

impl Observer for Recorder {
    fn selected(&mut self, _: VertexId, key: f64) {
        self.f_value = key;
    }

    fn evaluated(&mut self, edge: Edge, weight: f64) {
        self.steps.push(Step { f_value: self.f_value, edge, is_free: weight.is_finite() });
    }
}

pub(super) fn trace(trial: &mut Trial, lookaheads: &[Lookahead]) -> Result<Vec<Trace>> {
    let trace = |&lookahead| {
        let mut recorder = Recorder::default();
        let path = trial.solve(Variant::Lra(lookahead), 1, &mut recorder)?.vertices.clone();
        Ok(Trace { lookahead, steps: recorder.steps, path })
    };
    lookaheads.iter().map(trace).collect()
}
