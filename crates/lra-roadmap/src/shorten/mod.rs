//! Shortens a path by searching again, over points along it and near it.

mod band;

use lra_core::{EdgeId, Graph, Successor, VertexId};
use rustc_hash::FxHashSet;

use self::band::Band;
use crate::oracle::{Check, Rigour};
use crate::query::{Evaluated, Query, Stop};
use crate::roadmap::{Knowledge, Stored};
use crate::space::JointSpace;

/// No link passes over more than this many points.
const SPAN: usize = 7;

/// Which points a round proposes, besides the waypoints.
#[derive(Clone, Copy)]
enum Proposal {
    /// None, so waypoints can only be left out.
    Nothing,
    /// A point on each link, so that corners can be cut.
    Cuts,
    /// A twin of each waypoint, part of the way to where the [`Band`] would have it.
    Band,
    /// A twin of each waypoint, with some joints pulled toward the line between its neighbours.
    Joints,
}

/// The rounds that follow the first, over and over.
const CYCLE: [Proposal; 8] = {
    use Proposal::{Band, Cuts, Joints};
    [Band, Cuts, Band, Band, Joints, Band, Cuts, Band]
};

/// How long to go on.
#[derive(Clone, Copy)]
pub(crate) struct Schedule {
    rounds: usize,
    /// What each link costs besides its length, as a share of the path's length. A gain that is
    /// smaller earns no waypoint, and no proof.
    toll: f64,
    /// It stops early once three rounds together gain less than this share of the length.
    least_gain: f64,
}

impl Schedule {
    pub(crate) const FIRST: Self = Self { rounds: 9, toll: 4e-3, least_gain: 0.03 };
    /// For a path that an earlier answer gave most of its shape.
    pub(crate) const REPAIR: Self = Self { rounds: 3, toll: 8e-3, least_gain: 0.0 };
    pub(crate) const POLISH: Self = Self { rounds: 24, toll: 3e-4, least_gain: 0.0 };

    /// The same for a stretch that is this share of a path's length.
    pub(crate) fn for_share(self, share: f64) -> Self {
        Self { toll: self.toll / share.clamp(1e-3, 1.0), ..self }
    }
}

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
    progress: Vec<f64>,
    /// How far the twin of each waypoint is from it.
    moves: Vec<f64>,
    verdicts: Vec<([usize; 2], Check)>,
    shorter: Vec<u32>,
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
        let proposals = [Proposal::Nothing].into_iter().chain(CYCLE.into_iter().cycle());
        let mut earlier = [f64::INFINITY; 3];
        for (round, proposal) in proposals.take(schedule.rounds).enumerate() {
            if path.len() == 2 {
                break;
            }
            self.progress.clear();
            self.progress.push(0.0);
            for (index, pair) in path.windows(2).enumerate() {
                self.progress.push(self.progress[index] + query.graph.distance(pair[0], pair[1]));
            }
            let length = self.progress[path.len() - 1];
            if std::mem::replace(&mut earlier[round % 3], length)
                < length * (1.0 + schedule.least_gain)
            {
                break;
            }
            self.propose(proposal, query.graph, &mut query.rng, path);
            let states = self.states.chunks_exact_mut(query.graph.space.dimension());
            for (_, twin) in self.points.iter().zip(states).filter(|own| own.0.on.is_none()) {
                query.judge.oracle.steer(query.graph.space.axes(), twin);
            }
            let span = match proposal {
                Proposal::Nothing => SPAN,
                Proposal::Cuts => 3,
                Proposal::Band | Proposal::Joints => 4,
            };
            self.search(query, path, span, schedule.toll)?;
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
                self.band.pull(graph, path, &self.progress, &mut self.moves);
                0.1 + 0.4 * rng.f64()
            }
            Proposal::Joints => {
                self.pull_joints(graph, rng, path);
                0.5 + 0.5 * rng.f64()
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
                let share = 0.15 + 0.7 * rng.f64();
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
        for (vertices, along) in path.windows(3).zip(self.progress.windows(3)) {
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
        let Self { points, states, blocked, band, progress, verdicts, shorter, .. } = self;
        let Query { graph, judge, .. } = query;
        let (before, last) = (progress[path.len() - 1], points.len() - 1);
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
