//! The first search of a query: the straight lines to the goals, and all that the roadmap holds.

use lra_core::{EdgeId, Graph, Successor, VertexId};

use crate::oracle::Rigour;
use crate::query::{Query, Stop};
use crate::roadmap::{Knowledge, Stored};

/// A start or goal that is new to the roadmap is linked to this many of its vertices.
const NEAREST: usize = 8;

/// The links that are not known to be blocked, by vertex.
struct Usable {
    /// Sorted: a vertex, and the way out of it.
    ways: Vec<(u32, Successor)>,
}

impl Usable {
    fn new(graph: &Stored) -> Self {
        let mut ways = Vec::new();
        for (link, id) in graph.links.iter().zip(0..) {
            if !matches!(link.knowledge, Knowledge::Blocked(_)) {
                let [a, b] = link.ends;
                let way = |to| Successor::new(EdgeId(id), VertexId(to), graph.distance(a, b));
                let is_free = link.knowledge == Knowledge::Free;
                ways.extend([(a, b), (b, a)].map(|(from, to)| (from, way(to).known_free(is_free))));
            }
        }
        ways.sort_by_key(|way| way.0);
        Self { ways }
    }
}

impl Graph for Usable {
    fn successors(&self, VertexId(vertex): VertexId, visit: impl FnMut(Successor)) {
        let from = self.ways[self.ways.partition_point(|way| way.0 < vertex)..].iter();
        from.take_while(|way| way.0 == vertex).map(|way| way.1).for_each(visit);
    }
}

impl Query<'_> {
    /// The shortest free path among the roadmap's links, once the start and goals are joined in.
    pub(crate) fn recall(&mut self) -> Result<Option<Vec<u32>>, Stop> {
        self.join_ends();
        let Self { graph, judge, start, goals, .. } = self;
        let (usable, mut verdicts) = (Usable::new(graph), Vec::new());
        let to_goal = |VertexId(vertex)| {
            goals.iter().map(|&goal| graph.distance(vertex, goal)).fold(f64::INFINITY, f64::min)
        };
        let query = lra_core::Query::new(VertexId(*start), |VertexId(v)| goals.contains(&v));
        let found = judge.search(
            &usable,
            query.heuristic(to_goal),
            &graph.space,
            |VertexId(vertex)| graph.state(vertex),
            Rigour::Full,
            |evaluated| verdicts.push((evaluated.edge.id, evaluated.check)),
        );
        let path = found.map(|path| path.map(|path| path.iter().map(|vertex| vertex.0).collect()));
        for (id, check) in verdicts {
            graph.links[id.index()].knowledge = check.into();
        }
        path
    }

    fn join_ends(&mut self) {
        let Self { graph, start, goals, .. } = self;
        let (mut is_linked, mut is_reached) = (vec![false; graph.len() as usize], Vec::new());
        for link in &graph.links {
            link.ends.iter().for_each(|&end| is_linked[end as usize] = true);
            if !matches!(link.knowledge, Knowledge::Blocked(_)) {
                is_reached.extend(link.ends);
            }
        }
        is_reached.sort_unstable();
        is_reached.dedup();
        for &goal in goals.iter() {
            let ends = [*start, goal];
            if !graph.links.iter().any(|link| ends.iter().all(|end| link.ends.contains(end))) {
                graph.link(*start, goal, Knowledge::Unknown);
            }
        }
        for &end in goals.iter().chain([&*start]).filter(|&&end| !is_linked[end as usize]) {
            let mut near: Vec<_> =
                is_reached.iter().map(|&v| (graph.distance(end, v), v)).collect();
            near.sort_by(|a, b| a.0.total_cmp(&b.0));
            for &(_, vertex) in near.iter().take(NEAREST) {
                graph.link(end, vertex, Knowledge::Unknown);
            }
        }
    }
}
