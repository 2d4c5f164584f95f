//! The entry point.

use std::time::{Duration, Instant};

use crate::algorithms::{AStar, LazySp, Lra, Lwa};
use crate::explored::{Explored, LinkIndex};
use crate::run::{GraphWork, Problem, Run, Step, Stop};
use crate::verdicts::Verdicts;
use crate::{
    Algorithm, Counters, EdgeEvaluator, Goal, Graph, Observer, Options, Outcome, Query,
    SearchError, SearchResult, Times, VertexId,
};

/// Runs searches, and keeps their buffers.
///
/// Reuse one: a run allocates only where it outgrows the runs before it, and does not pay for the
/// parts of the graph that it never reaches. No run learns anything from another. To carry
/// verdicts over, have the graph leave out blocked edges and mark free ones with
/// [`Successor::known_free`](crate::Successor::known_free).
#[derive(Debug, Default)]
pub struct Search {
    explored: Explored,
    verdicts: Verdicts,
    algorithms: Algorithms,
    path: Vec<LinkIndex>,
    result: SearchResult,
}

#[derive(Debug, Default)]
struct Algorithms {
    lra: Lra,
    astar: AStar,
    lwa: Lwa,
    lazy_sp: LazySp,
}

impl Algorithms {
    fn search<P: Problem>(&mut self, run: &mut Run<P>, path: &mut Vec<LinkIndex>) -> Step<(), P> {
        run.begin()?;
        match run.options.algorithm {
            Algorithm::Lra => self.lra.search(run, path),
            Algorithm::AStar => self.astar.search(run, path),
            Algorithm::Lwa => self.lwa.search(run, path),
            Algorithm::LazySp(selector) => self.lazy_sp.search(run, selector, path),
        }
    }
}

impl Search {
    /// A search with empty buffers.
    pub fn new() -> Self {
        Self::default()
    }

    /// Finds the cheapest free path that `query` asks for. Clone the result to keep it past the
    /// next run. Costs that differ by less than one part in 10¹² count as equal.
    pub fn run<E: EdgeEvaluator>(
        &mut self,
        graph: &impl Graph,
        query: Query<impl Goal, impl FnMut(VertexId) -> f64>,
        evaluator: &mut E,
        options: &Options,
    ) -> Result<&SearchResult, SearchError<E::Error>> {
        self.run_observed(graph, query, evaluator, options, &mut ())
    }

    /// As [`Self::run`], telling `observer` of each step.
    pub fn run_observed<G, T, H, E, O>(
        &mut self,
        graph: &G,
        query: Query<T, H>,
        evaluator: &mut E,
        options: &Options,
        observer: &mut O,
    ) -> Result<&SearchResult, SearchError<E::Error>>
    where
        G: Graph,
        T: Goal,
        H: FnMut(VertexId) -> f64,
        E: EdgeEvaluator,
        O: Observer,
    {
        options.check()?;
        let start = query.start;
        if !graph.contains(start) {
            return Err(SearchError::UnknownStart(start));
        }
        let began = options.measure_times.then(Instant::now);
        let mut run = Run::<(G, T, H, E, O)> {
            graph,
            query,
            evaluator,
            observer,
            options,
            explored: &mut self.explored,
            verdicts: &mut self.verdicts,
            counters: Counters::default(),
            graph_work: GraphWork::default(),
            evaluation_time: Duration::ZERO,
            work_until_clock_reading: 0,
        };
        self.result.outcome = match self.algorithms.search(&mut run, &mut self.path) {
            Ok(()) => Outcome::Found,
            Err(Stop::Ended(outcome)) => outcome,
            Err(Stop::Failed(error)) => return Err(error),
        };
        self.result.counters = run.counters;
        self.result.times = began.map(|began| Times {
            evaluation: run.evaluation_time,
            graph: began.elapsed().saturating_sub(run.evaluation_time),
        });
        self.write_path(start);
        Ok(&self.result)
    }

    fn write_path(&mut self, start: VertexId) {
        let result = &mut self.result;
        result.vertices.clear();
        result.edges.clear();
        if result.outcome != Outcome::Found {
            result.cost = f64::INFINITY;
            return;
        }
        result.cost = 0.0;
        result.vertices.push(start);
        for &link in &self.path {
            result.cost += self.explored.plain_weight(link);
            let link = &self.explored[link];
            debug_assert!(link.is_evaluated() && link.weight().is_finite());
            result.edges.push(link.edge);
            result.vertices.push(self.explored.nodes[link.target].vertex);
        }
    }
}
