//! One run of a search: all that the algorithms have in common. It calls the user's code, checks
//! and remembers the answers, counts, and watches the deadline.

use std::time::{Duration, Instant};

use crate::explored::{Explored, LinkIndex, NodeIndex};
use crate::verdicts::Verdicts;
use crate::{
    CancelToken, Counters, Edge, EdgeEvaluator, Goal, Graph, Observer, Options, Outcome, Query,
    SearchError, Selector, Successor, VertexId,
};

/// The work assumed of an evaluation that reports none.
pub(crate) const DEFAULT_WORK: u64 = 10_000;
/// The work between two readings of the clock. An evaluation of unknown cost always earns one.
const WORK_PER_CLOCK_READING: u64 = DEFAULT_WORK;
/// The work of expanding or rewiring a node, besides its links.
const NODE_WORK: u64 = 120;
/// The work of following one link.
const LINK_WORK: u64 = 10;
/// How far below its estimate a true weight may be, as a fraction, and pass as rounding.
const WEIGHT_ROUNDING: f64 = 1e-9;

/// The caller's types, bundled so that the algorithms need one type parameter.
pub(crate) trait Problem {
    type Graph: Graph;
    type Goal: Goal;
    type Heuristic: FnMut(VertexId) -> f64;
    type Evaluator: EdgeEvaluator<Error = Self::Error>;
    type Observer: Observer;
    type Error;
}

impl<G: Graph, T: Goal, H: FnMut(VertexId) -> f64, E: EdgeEvaluator, O: Observer> Problem
    for (G, T, H, E, O)
{
    type Graph = G;
    type Goal = T;
    type Heuristic = H;
    type Evaluator = E;
    type Observer = O;
    type Error = E::Error;
}

/// Why an algorithm returns without a path.
pub(crate) enum Stop<E> {
    Ended(Outcome),
    Failed(SearchError<E>),
}

/// What a search has spent on the graph, in the units of an evaluation's work.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GraphWork {
    /// How many different vertices it has expanded.
    pub(crate) vertices: u64,
    /// On expanding each of them for the first time.
    pub(crate) exploring: u64,
    /// On rewiring, and on expanding them again.
    pub(crate) repairing: u64,
}

pub(crate) type Step<T, P> = Result<T, Stop<<P as Problem>::Error>>;

pub(crate) struct Run<'a, P: Problem> {
    pub(crate) graph: &'a P::Graph,
    pub(crate) query: Query<P::Goal, P::Heuristic>,
    pub(crate) evaluator: &'a mut P::Evaluator,
    pub(crate) observer: &'a mut P::Observer,
    pub(crate) options: &'a Options,
    pub(crate) explored: &'a mut Explored,
    pub(crate) verdicts: &'a mut Verdicts,
    pub(crate) counters: Counters,
    pub(crate) graph_work: GraphWork,
    pub(crate) evaluation_time: Duration,
    pub(crate) work_until_clock_reading: u64,
}

impl<P: Problem> Run<'_, P> {
    /// Forgets the previous search, and makes the start the only node.
    pub(crate) fn begin(&mut self) -> Step<(), P> {
        self.explored.begin(self.options.caution);
        self.verdicts.clear();
        self.check_limits()?;
        self.explored.meet(self.query.start);
        self.describe_nodes_from(0)
    }

    /// Counts an expansion of `node`, and makes sure that its outgoing links are listed.
    #[inline]
    pub(crate) fn expand(&mut self, node: NodeIndex) -> Step<(), P> {
        self.check_limits()?;
        if self.explored.nodes[node].is_listed {
            self.count_repair(self.explored.outgoing(node).len());
        } else {
            self.list_links(node)?;
            let work = NODE_WORK + LINK_WORK * self.explored.outgoing(node).len() as u64;
            self.graph_work.vertices += 1;
            self.graph_work.exploring += work;
            self.spend(work);
        }
        self.counters.expansions += 1;
        self.observer.expanded(self.explored.nodes[node].vertex);
        Ok(())
    }

    fn list_links(&mut self, node: NodeIndex) -> Step<(), P> {
        let vertex = self.explored.nodes[node].vertex;
        let first_new = self.explored.node_count();
        let mut invalid = None;
        self.explored.list(node, |explored| {
            self.graph.successors(vertex, |successor| {
                let Successor { id: edge, estimate, prior, .. } = successor;
                if !(0.0..=1.0).contains(&prior) {
                    invalid = Some(SearchError::InvalidPrior { edge, prior });
                } else if (0.0..f64::INFINITY).contains(&estimate) {
                    explored.add_link(node, successor);
                } else if estimate != f64::INFINITY {
                    invalid = Some(SearchError::InvalidEstimate { edge, estimate });
                }
            });
        });
        if let Some(error) = invalid {
            return Err(Stop::Failed(error));
        }
        self.describe_nodes_from(first_new)
    }

    fn describe_nodes_from(&mut self, first: u32) -> Step<(), P> {
        for index in first..self.explored.node_count() {
            let node = &mut self.explored.nodes[NodeIndex(index)];
            let vertex = node.vertex;
            node.is_goal = self.query.goal.is_goal(vertex);
            let value = if node.is_goal { 0.0 } else { (self.query.heuristic)(vertex) };
            if value.is_nan() || value < 0.0 {
                return Err(Stop::Failed(SearchError::InvalidHeuristic { vertex, value }));
            }
            node.heuristic = value;
        }
        Ok(())
    }

    /// Gives `link` its true weight if that is known without the evaluator, and says if it is.
    #[inline]
    pub(crate) fn recall(&mut self, link: LinkIndex) -> bool {
        let (edge, estimate) = (self.explored[link].edge, self.explored.plain_weight(link));
        if !self.explored[link].is_evaluated()
            && let Some(weight) = self.verdicts.weight(edge, estimate)
        {
            self.explored.set_true_weight(link, estimate.max(weight));
        }
        self.explored[link].is_evaluated()
    }

    /// The place in `path`, which runs toward the goal, of the link to evaluate next.
    #[inline]
    pub(crate) fn choose(&self, selector: Selector, path: &[LinkIndex]) -> Option<usize> {
        let mut open = (0..path.len()).filter(|&place| !self.explored[path[place]].is_evaluated());
        let risk = |place: usize| self.explored.risk(path[place]);
        match selector {
            Selector::FailFast if self.explored.has_priors() => {
                open.reduce(|first, next| if risk(next) > risk(first) { next } else { first })
            }
            Selector::Alternating if self.counters.edges_evaluated % 2 == 1 => open.next_back(),
            Selector::Backward => open.next_back(),
            Selector::Forward | Selector::Alternating | Selector::FailFast => open.next(),
        }
    }

    /// Gives `link` its true weight, and says whether that is more than the weight it had.
    #[inline]
    pub(crate) fn evaluate(&mut self, link: LinkIndex) -> Step<bool, P> {
        let before = self.explored[link].weight();
        if !self.recall(link) {
            self.check_limits()?;
            let estimate = self.explored.plain_weight(link);
            let weight = self.ask_evaluator(link, estimate)?;
            self.explored.set_true_weight(link, weight);
            self.verdicts.insert(
                self.explored[link].edge,
                estimate,
                weight,
                self.explored.link_count(),
            );
        }
        Ok(self.explored[link].weight() > before)
    }

    #[inline]
    fn ask_evaluator(&mut self, link: LinkIndex, estimate: f64) -> Step<f64, P> {
        let link = self.explored[link];
        let id = link.edge;
        let [source, target] = [link.source, link.target].map(|n| self.explored.nodes[n].vertex);
        let edge = Edge { id, source, target, estimate };

        let began = self.options.measure_times.then(Instant::now);
        let answer = self.evaluator.evaluate(edge);
        if let Some(began) = began {
            self.evaluation_time += began.elapsed();
        }
        let evaluation =
            answer.map_err(|source| Stop::Failed(SearchError::Evaluator { edge: id, source }))?;
        let weight = evaluation.weight.unwrap_or(estimate);
        if weight.is_nan() || weight < estimate * (1.0 - WEIGHT_ROUNDING) {
            return Err(Stop::Failed(SearchError::InvalidWeight { edge: id, weight, estimate }));
        }
        let weight = weight.max(estimate);

        let work = evaluation.work.unwrap_or(DEFAULT_WORK);
        self.spend(work.saturating_add(NODE_WORK));
        self.counters.evaluation_work = self.counters.evaluation_work.saturating_add(work);
        self.counters.edges_evaluated += 1;
        self.counters.edges_blocked += u64::from(weight == f64::INFINITY);
        self.observer.evaluated(edge, weight);
        Ok(weight)
    }

    /// Reports that the path to `node` was chosen for evaluation.
    #[inline]
    pub(crate) fn select(&mut self, node: NodeIndex, key: f64) {
        self.observer.selected(self.explored.nodes[node].vertex, key);
    }

    /// Counts that `node` lost its path, and is now entered by `link`, if any.
    #[inline]
    pub(crate) fn rewire(&mut self, node: NodeIndex, link: LinkIndex) {
        let nodes = &self.explored.nodes;
        let parent = (link != LinkIndex::NONE).then(|| nodes[self.explored[link].source].vertex);
        self.observer.rewired(nodes[node].vertex, parent);
        self.counters.rewirings += 1;
        self.count_repair(self.explored.nodes[node].incoming_count as usize);
    }

    /// Counts the work of going over a node and this many of its links once more.
    #[inline]
    pub(crate) fn count_repair(&mut self, links: usize) {
        let work = NODE_WORK + LINK_WORK * links as u64;
        self.graph_work.repairing += work;
        self.spend(work);
    }

    #[inline]
    fn spend(&mut self, work: u64) {
        self.work_until_clock_reading = self.work_until_clock_reading.saturating_sub(work);
    }

    #[inline]
    fn check_limits(&mut self) -> Step<(), P> {
        if self.options.cancel_token.as_ref().is_some_and(CancelToken::is_cancelled) {
            return Err(Stop::Ended(Outcome::Cancelled));
        }
        if self.work_until_clock_reading == 0 {
            self.work_until_clock_reading = WORK_PER_CLOCK_READING;
            if self.options.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Err(Stop::Ended(Outcome::TimedOut));
            }
        }
        Ok(())
    }
}
