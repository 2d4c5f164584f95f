//! Random problems, and a plain reference that solves them.

use std::collections::BTreeSet;

use fastrand::Rng;
use lra_core::{
    AdjacencyGraph, Algorithm, Edge, EdgeId, Evaluation, Graph, Lookahead, Options, Outcome, Query,
    Search, SearchResult, Selector, Successor, VertexId,
};

pub(crate) const BLOCKED: f64 = f64::INFINITY;

/// A graph with the truth about its edges. Paths start at vertex 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct World {
    pub(crate) graph: AdjacencyGraph,
    /// By edge.
    pub(crate) weights: Vec<f64>,
    pub(crate) known_free: BTreeSet<EdgeId>,
    /// By edge; 1 for those past the end.
    pub(crate) priors: Vec<f32>,
    pub(crate) goals: Vec<VertexId>,
    /// By vertex.
    pub(crate) heuristic: Vec<f64>,
}

impl Graph for World {
    fn successors(&self, vertex: VertexId, mut visit: impl FnMut(Successor)) {
        self.graph.successors(vertex, |own| {
            visit(own.known_free(self.known_free.contains(&own.id)).prior(self.prior(own.id)));
        });
    }
}

impl World {
    pub(crate) fn new(vertex_count: u32, goals: Vec<VertexId>) -> Self {
        let graph = AdjacencyGraph::with_vertices(vertex_count as usize);
        Self { graph, goals, heuristic: vec![0.0; vertex_count as usize], ..Self::default() }
    }

    pub(crate) fn prior(&self, edge: EdgeId) -> f32 {
        self.priors.get(edge.index()).copied().unwrap_or(1.0)
    }

    /// Ties, zero weights, loops, parallel edges, loose estimates, known edges, any number of
    /// goals, and a heuristic that is admissible but often inconsistent.
    pub(crate) fn awkward(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let count = random.u32(1..40);
        let goals = (0..random.u32(..4)).map(|_| VertexId(random.u32(..count))).collect();
        let mut world = Self::new(count, goals);
        let (blocked, loose, known) = (0.7 * random.f64(), random.f64() - 0.5, random.f64() - 0.5);
        let (levels, span) = ([2, 4, 1000][random.usize(..3)], random.u32(1..=count));
        for _ in 0..random.u32(..6 * count) {
            let source = random.u32(..count);
            let (a, b) = (VertexId(source), VertexId((source + random.u32(..=span)) % count));
            let estimate = 0.1 * f64::from(random.u32(..levels));
            let id = match random.bool() {
                true => world.graph.add_edge(a, b, estimate),
                false => world.graph.add_undirected_edge(a, b, estimate),
            };
            world.weights.push(estimate);
            if random.f64() < blocked {
                world.weights[id.index()] = BLOCKED;
            } else if random.f64() < loose {
                world.weights[id.index()] += 0.1 * f64::from(random.u32(..levels));
            } else if random.f64() < known {
                world.known_free.insert(id);
            }
        }
        let exact = world.costs_to_goal(|edge| world.weights[edge.id.index()]);
        let lazy = world.costs_to_goal(|edge| edge.estimate);
        world.heuristic = match random.u8(..5) {
            0 => world.heuristic,
            1 => lazy,
            2 => exact,
            3 => exact.iter().map(|&cost| if random.bool() { cost } else { 0.0 }).collect(),
            _ => exact.iter().map(|cost| cost.min(1e3) * random.f64()).collect(),
        };
        // These say nothing true.
        if random.bool() {
            let prior = |_| [0.0, 1.0, random.f32(), random.f32()][random.usize(..4)];
            world.priors = world.weights.iter().map(prior).collect();
        }
        world
    }

    /// What the paper assumes: no ties, tight estimates, one goal and a consistent heuristic.
    pub(crate) fn without_ties(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let count = random.u32(4..60);
        let mut points = vec![(0.0, 0.0), (1.0, 1.0)];
        points.resize_with(count as usize, || (random.f64(), random.f64()));
        let distance = |a: u32, b: u32| {
            let (a, b) = (points[a as usize], points[b as usize]);
            f64::hypot(a.0 - b.0, a.1 - b.1)
        };
        let mut world = Self::new(count, vec![VertexId(1)]);
        let radius = (1.4 + random.f64()) / f64::from(count).sqrt();
        let (blocked, detour, is_directed) = (0.6 * random.f64(), random.f64(), random.bool());
        for (a, b) in (0..count).flat_map(|a| (0..count).map(move |b| (a, b))) {
            if distance(a, b) < radius && (a < b || (a > b && is_directed)) {
                let estimate = distance(a, b) * (1.0 + detour * random.f64());
                match is_directed {
                    true => world.graph.add_edge(VertexId(a), VertexId(b), estimate),
                    false => world.graph.add_undirected_edge(VertexId(a), VertexId(b), estimate),
                };
                world.weights.push(if random.f64() < blocked { BLOCKED } else { estimate });
            }
        }
        if random.bool() {
            world.heuristic = (0..count).map(|vertex| distance(vertex, 1)).collect();
        }
        world
    }

    /// Directed edges as (source, target, estimate, is free). The goal is vertex 1.
    pub(crate) fn from_edges(edges: &[(u32, u32, f64, bool)]) -> Self {
        let count = edges.iter().map(|edge| edge.0.max(edge.1) + 1).fold(2, u32::max);
        let mut world = Self::new(count, vec![VertexId(1)]);
        for &(source, target, estimate, is_free) in edges {
            world.graph.add_edge(VertexId(source), VertexId(target), estimate);
            world.weights.push(if is_free { estimate } else { BLOCKED });
        }
        world
    }

    /// The edges that a search evaluates, in order.
    pub(crate) fn sequence(&self, options: &Options) -> Vec<EdgeId> {
        self.solve(&mut Search::new(), options).1.iter().map(|edge| edge.id).collect()
    }

    pub(crate) fn evaluated(&self, options: &Options) -> BTreeSet<EdgeId> {
        self.sequence(options).into_iter().collect()
    }

    /// Bellman and Ford's algorithm, backwards from the goals.
    pub(crate) fn costs_to_goal(&self, weight: impl Fn(Edge) -> f64) -> Vec<f64> {
        let mut costs = vec![f64::INFINITY; self.graph.vertex_count()];
        self.goals.iter().for_each(|goal| costs[goal.index()] = 0.0);
        loop {
            let before = costs.clone();
            for edge in self.graph.edges() {
                let through = weight(edge) + costs[edge.target.index()];
                costs[edge.source.index()] = costs[edge.source.index()].min(through);
            }
            if costs == before {
                return costs;
            }
        }
    }

    /// Dijkstra's algorithm on the true weights, from the start.
    pub(crate) fn costs_from_start(&self) -> Vec<f64> {
        let mut costs = vec![f64::INFINITY; self.graph.vertex_count()];
        costs[0] = 0.0;
        let mut open: Vec<usize> = (0..costs.len()).collect();
        while let Some(at) =
            (0..open.len()).min_by(|&a, &b| costs[open[a]].total_cmp(&costs[open[b]]))
        {
            let vertex = open.swap_remove(at);
            self.graph.successors(VertexId(vertex as u32), |edge| {
                let through = costs[vertex] + self.weights[edge.id.index()];
                costs[edge.target.index()] = costs[edge.target.index()].min(through);
            });
        }
        costs
    }

    pub(crate) fn optimum(&self) -> f64 {
        let costs = self.costs_from_start();
        self.goals.iter().map(|goal| costs[goal.index()]).fold(f64::INFINITY, f64::min)
    }

    /// Searches, checks that the result is a free path and that no edge was asked about twice, and
    /// returns it with the edges that were evaluated, in order.
    pub(crate) fn solve(
        &self,
        search: &mut Search,
        options: &Options,
    ) -> (SearchResult, Vec<Edge>) {
        let mut asked = Vec::new();
        let mut evaluator = |edge: Edge| {
            asked.push(edge);
            Evaluation::weight(self.weights[edge.id.index()]).with_work(1 << (edge.id.0 % 12))
        };
        let query =
            Query::new(VertexId(0), &self.goals[..]).heuristic(|v| self.heuristic[v.index()]);
        let result = search.run(self, query, &mut evaluator, options).unwrap().clone();

        let ids: BTreeSet<_> = asked.iter().map(|edge| edge.id).collect();
        assert_eq!(ids.len(), asked.len(), "an edge was evaluated twice");
        assert_eq!(result.counters.edges_evaluated, asked.len() as u64);
        assert!(ids.is_disjoint(&self.known_free));
        if result.outcome == Outcome::Found {
            assert!(result.edges.iter().all(|id| ids.contains(id) || self.known_free.contains(id)));
            self.check_path(&result);
        } else {
            assert_eq!((result.outcome, result.cost), (Outcome::NoPath, f64::INFINITY));
            assert!(result.vertices.is_empty() && result.edges.is_empty());
        }
        (result, asked)
    }

    fn check_path(&self, result: &SearchResult) {
        assert_eq!(result.vertices[0], VertexId(0));
        assert!(self.goals.contains(result.vertices.last().unwrap()));
        assert_eq!(result.vertices.len(), result.edges.len() + 1);
        for (ends, &id) in result.vertices.windows(2).zip(&result.edges) {
            let mut exists = false;
            self.graph
                .successors(ends[0], |edge| exists |= (edge.id, edge.target) == (id, ends[1]));
            assert!(exists, "edge {id} does not join {ends:?}");
        }
        let cost: f64 = result.edges.iter().map(|id| self.weights[id.index()]).sum();
        assert!(cost.is_finite());
        assert_eq!(cost, result.cost);
    }
}

pub(crate) fn lra(lookahead: u32, greediness: u32) -> Options {
    Options::new().lookahead(Lookahead::Edges(lookahead)).greediness(greediness)
}

/// Every algorithm, and LRA* with every kind of lookahead and selector and several greediness values.
pub(crate) fn every_variant() -> Vec<Options> {
    let algorithms = Algorithm::ALL.iter().map(|&algorithm| Options::new().algorithm(algorithm));
    let counted = [(1, 1), (2, 1), (2, 2), (3, 1), (3, 7), (5, 1), (5, 3), (12, 1)];
    let others = [Lookahead::Infinite, Lookahead::Length(0.05), Lookahead::Length(0.35)];
    let events = [
        (Lookahead::Edges(3), 2),
        (Lookahead::Auto, 1),
        (Lookahead::Chance(0.3), 1),
        (Lookahead::Progress, 1),
    ];
    let selected = [Selector::Backward, Selector::Alternating, Selector::FailFast].map(|own| {
        events.map(|(event, count)| Options::new().selector(own).lookahead(event).greediness(count))
    });
    algorithms
        .chain(selected.into_iter().flatten())
        .chain(counted.map(|(lookahead, greediness)| lra(lookahead, greediness)))
        .chain(others.map(|lookahead| Options::new().lookahead(lookahead)))
        .collect()
}

pub(crate) fn infinite() -> Options {
    Options::new().lookahead(Lookahead::Infinite)
}
