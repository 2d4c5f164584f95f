//! Shortens a path by searching again, over points along it and near it.

mod band;
mod schedule;

use lra_core::{EdgeId, Graph, Successor, VertexId};
use rustc_hash::FxHashSet;

use self::band::Band;
pub(crate) use self::schedule::Schedule;
use self::schedule::{Progress, Proposal, SPAN};
use crate::oracle::{Check, Rigour};
use crate::query::{Evaluated, Query, Stop};
use crate::roadmap::{Knowledge, Stored};
use crate::space::JointSpace;

/// How far the [`Band`] may move a waypoint at first, as a share of the path's length, and the least
/// and the most that this becomes.
const TRUST: [f64; 3] = [0.042, 0.02, 0.3];
/// The factors on that after a round in which all was free, and after one that was blocked and gained
/// next to nothing.
const TRUST_FACTORS: [f64; 2] = [1.7, 0.43];

/// A vertex of one round's graph. They are in the order of the path, and links go forward only.
#[derive(Clone, Copy)]
struct Point {
    /// Its vertex in the roadmap, once it has one.
    vertex: Option<u32>,
    /// The first and last of the path's links that it lies on; `None` for a twin, which follows
    /// its waypoint.
    on: Option<(usize, usize)>,
}

#[derive(Default)]
pub(crate) struct Shortener {
    points: Vec<Point>,
    states: Vec<f64>,
    blocked: FxHashSet<[u32; 2]>,
    band: Band,
    /// The length of the path up to each waypoint.
    along: Vec<f64>,
    /// How far the twin of each waypoint is from it.
    moves: Vec<f64>,
    verdicts: Vec<([usize; 2], Check)>,
    shorter: Vec<u32>,
    /// How far the band may move a waypoint, as a share of the length.
    trust: f64,
}

struct Round<'a> {
    space: &'a JointSpace,
    points: &'a [Point],
    states: &'a [f64],
    blocked: &'a FxHashSet<[u32; 2]>,
    span: usize,
    toll: f64,
}

impl Round<'_> {
    #[inline]
    fn state(&self, point: usize) -> &[f64] {
        &self.states[point * self.space.dimension()..][..self.space.dimension()]
    }

    #[inline]
    fn distance(&self, from: usize, to: usize) -> f64 {
        self.space.distance(self.state(from), self.state(to))
    }
}

impl Graph for Round<'_> {
    fn successors(&self, vertex: VertexId, mut visit: impl FnMut(Successor)) {
        let (from, a) = (vertex.index(), self.points[vertex.index()]);
        for (to, b) in self.points.iter().enumerate().skip(from + 1).take(self.span) {
            // A piece of a proved link needs no proof.
            let is_free = a.on.zip(b.on).is_some_and(|(a, b)| a.0.max(b.0) <= a.1.min(b.1));
            let is_own_twin = b.on.is_none() && to == from + 1;
            let ends = a.vertex.zip(b.vertex);
            if is_free
                || !(is_own_twin
                    || ends.is_some_and(|ends| self.blocked.contains(&<[u32; 2]>::from(ends))))
            {
                let id = EdgeId((from * SPAN + (to - from - 1)) as u32);
                let cost = self.distance(from, to) + self.toll;
                visit(Successor::new(id, VertexId(to as u32), cost).known_free(is_free));
            }
        }
    }
}

impl Shortener {
    /// One whose buffers need not grow for a path of a few waypoints.
    pub(crate) fn new() -> Self {
        let [states, along, moves] = [256, 32, 128].map(Vec::with_capacity);
        let blocked = FxHashSet::with_capacity_and_hasher(56, Default::default());
        let (points, verdicts, shorter) =
            (Vec::with_capacity(32), Vec::with_capacity(16), Vec::with_capacity(16));
        Self {
            points,
            states,
            blocked,
            band: Band::new(),
            along,
            moves,
            verdicts,
            shorter,
            trust: 0.0,
        }
    }

    /// Call this when vertices have been taken out of the roadmap.
    pub(crate) fn forget(&mut self) {
        self.blocked.clear();
    }

    /// `path` is free, and no longer than before, however this ends.
    pub(crate) fn run(
        &mut self,
        query: &mut Query,
        path: &mut Vec<u32>,
        schedule: Schedule,
    ) -> Result<(), Stop> {
        self.band.clear();
        self.resume(query, path, schedule)
    }

    /// As [`Self::run`], with the contacts that the last run met.
    pub(crate) fn resume(
        &mut self,
        query: &mut Query,
        path: &mut Vec<u32>,
        schedule: Schedule,
    ) -> Result<(), Stop> {
        let straight = query.graph.distance(path[0], path[path.len() - 1]);
        let (mut progress, evaluated) =
            (Progress::new(schedule, straight), query.judge.edges_evaluated);
        self.trust = TRUST[0];
        while path.len() > 2 {
            self.along.clear();
            self.along.push(0.0);
            for (index, pair) in path.windows(2).enumerate() {
                self.along.push(self.along[index] + query.graph.distance(pair[0], pair[1]));
            }
            let length = self.along[path.len() - 1];
            let Some(proposal) = progress.next(length, query.judge.edges_evaluated - evaluated)
            else {
                break;
            };
            self.propose(proposal, query.graph, &mut query.rng, path);
            let states = self.states.chunks_exact_mut(query.graph.space.dimension());
            for (_, twin) in self.points.iter().zip(states).filter(|own| own.0.on.is_none()) {
                query.judge.oracle.steer(query.graph.space.axes(), twin);
            }
            self.search(query, path, schedule.span(proposal), schedule.toll)?;
            if proposal == Proposal::Band && self.verdicts.is_empty() {
                self.trust = (self.trust * TRUST_FACTORS[0]).min(TRUST[2]);
            } else if proposal == Proposal::Band && query.graph.length(path) > 0.999 * length {
                self.trust = (self.trust * TRUST_FACTORS[1]).max(TRUST[1]);
            }
        }
        Ok(())
    }

    fn propose(
        &mut self,
        proposal: Proposal,
        graph: &Stored,
        rng: &mut fastrand::Rng,
        path: &[u32],
    ) {
        let (space, last) = (&graph.space, path.len() - 1);
        let strength = match proposal {
            Proposal::Band => {
                self.band.pull(
                    graph,
                    path,
                    &self.along,
                    self.trust * self.along[last],
                    &mut self.moves,
                );
                1.0
            }
            Proposal::Joints => {
                self.pull_joints(graph, rng, path);
                0.3 + 0.7 * rng.f64()
            }
            Proposal::Nothing | Proposal::Cuts => 0.0,
        };
        self.points.clear();
        self.states.clear();
        for (index, &vertex) in path.iter().enumerate() {
            let own = graph.state(vertex);
            self.points
                .push(Point { vertex: Some(vertex), on: Some((index.saturating_sub(1), index)) });
            self.states.extend_from_slice(own);
            if index < last && matches!(proposal, Proposal::Cuts) {
                self.points.push(Point { vertex: None, on: Some((index, index)) });
                let share = 0.4 + 0.2 * rng.f64();
                self.states.extend(space.between(own, graph.state(path[index + 1]), share));
            } else if index > 0 && index < last && strength > 0.0 {
                self.points.push(Point { vertex: None, on: None });
                let values = own.iter().zip(&self.moves[index * own.len()..]).zip(space.axes());
                self.states.extend(values.map(|((own, by), axis)| axis.clamp(own + strength * by)));
            }
        }
    }

    /// Sets the moves that put a random set of joints on the lines between the neighbours.
    fn pull_joints(&mut self, graph: &Stored, rng: &mut fastrand::Rng, path: &[u32]) {
        let (space, dimension) = (&graph.space, graph.space.dimension());
        let (surely, by_chance) =
            (rng.usize(..dimension), rng.u64(..) & (rng.u64(..) | rng.u64(..)));
        self.moves.clear();
        self.moves.resize(dimension, 0.0);
        for (vertices, along) in path.windows(3).zip(self.along.windows(3)) {
            let share = (along[1] - along[0]) / (along[2] - along[0]).max(f64::MIN_POSITIVE);
            let [before, own, after] = [0, 1, 2].map(|place| graph.state(vertices[place]));
            let steps = space.steps(own, before).zip(space.steps(own, after)).enumerate();
            self.moves.extend(steps.map(|(axis, (back, on))| {
                let is_pulled = axis == surely || by_chance >> (axis % 64) & 1 == 1;
                if is_pulled { back + share * (on - back) } else { 0.0 }
            }));
        }
    }

    /// Replaces `path` by the best one through the points, and keeps the verdicts.
    fn search(
        &mut self,
        query: &mut Query,
        path: &mut Vec<u32>,
        span: usize,
        toll: f64,
    ) -> Result<(), Stop> {
        let Self { points, states, blocked, band, along, verdicts, shorter, .. } = self;
        let Query { graph, judge, .. } = query;
        let (before, last) = (along[path.len() - 1], points.len() - 1);
        let round =
            Round { space: &graph.space, points, states, blocked, span, toll: toll * before };
        let to_goal = |point: VertexId| round.distance(point.index(), last) + round.toll;
        verdicts.clear();
        let found = judge.search(
            &round,
            lra_core::Query::new(VertexId(0), VertexId(last as u32)).heuristic(to_goal),
            &graph.space,
            |point| round.state(point.index()),
            Rigour::Quick,
            |Evaluated { edge, from, end, check, oracle }| {
                if let Check::Blocked { at, .. } = check {
                    band.learn(oracle, from, end, at);
                    verdicts.push(([edge.source.index(), edge.target.index()], check));
                }
            },
        )?;
        let Some(found) = found else { return Ok(()) };
        let length: f64 =
            found.windows(2).map(|p| round.distance(p[0].index(), p[1].index())).sum();
        let rounding = if found.len() < path.len() { 1e-12 } else { -1e-9 };
        if length <= before * (1.0 + rounding) {
            let dimension = graph.space.dimension();
            shorter.clear();
            shorter.extend(found.iter().map(|point| {
                let state = &states[point.index() * dimension..][..dimension];
                *points[point.index()].vertex.get_or_insert_with(|| graph.add(state))
            }));
            for pair in shorter.windows(2).filter(|pair| !path.windows(2).any(|old| old == *pair)) {
                graph.link(pair[0], pair[1], Knowledge::Free);
            }
            std::mem::swap(path, shorter);
        }
        for &([from, to], check) in verdicts.iter() {
            if let (Some(from), Some(to)) = (points[from].vertex, points[to].vertex) {
                blocked.insert([from, to]);
                graph.link(from, to, check.into());
            }
        }
        Ok(())
    }
}
