//! The fixed roadmap of the LRA\* paper: Halton points, joined within a radius.

use std::fmt;

use lra_core::{EdgeId, Goal, Graph, Query, Successor, VertexId};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::error::{self, Error};
use crate::space::halton::Halton;
use crate::space::neighbours::{Neighbours, Probe};
use crate::space::{Axis, JointSpace};

/// Vertices that are linked between two polls of the interruption.
const BLOCK: usize = 256;
/// A vertex that densifies is linked to at most so many of those within the radius, the nearest.
const MOST_LINKS: usize = 24;
/// Such a vertex lies in a cube around an end, whose half side is between these shares of the radius.
const SPREAD: (f64, f64) = (0.08, 1.0);
/// But one in so many lies anywhere.
const ANYWHERE: usize = 4;

/// Halton points with a seeded offset, each joined to all others within a radius.
pub struct DiscRoadmap {
    space: JointSpace,
    radius: f64,
    states: Vec<f64>,
    index: Neighbours,
    /// Where each vertex's run of `targets` begins, and last of all their number.
    first: Vec<u32>,
    /// Ascending within a run. An edge's id is its place here in the run of its lower end.
    targets: Vec<u32>,
}

impl DiscRoadmap {
    /// The most vertices that one may have.
    pub const MOST_VERTICES: usize = error::MOST_VERTICES;
    /// The most edges that one may be expected to have.
    pub const MOST_EDGES: u64 = error::MOST_EDGES;

    /// Reports a size or a radius that is out of range, as [`Self::build`] would.
    pub fn validate(vertices: usize, radius: f64) -> Result<(), Error> {
        if !(1..=Self::MOST_VERTICES).contains(&vertices) {
            Err(Error::VertexCount(vertices))
        } else if !(radius > 0.0 && radius.is_finite()) {
            Err(Error::Radius(radius))
        } else {
            Ok(())
        }
    }

    /// Builds it on rayon's threads, whose number changes nothing in it. Returns `None` as soon as
    /// `is_interrupted` says so.
    pub fn build(
        space: JointSpace,
        vertices: usize,
        radius: f64,
        seed: u64,
        is_interrupted: impl Fn() -> bool + Sync,
    ) -> Result<Option<Self>, Error> {
        Self::validate(vertices, radius)?;
        let ranges: Vec<_> = space.axes().iter().map(|axis| axis.range()).collect();
        let mut halton = Halton::new(ranges.len(), &mut fastrand::Rng::with_seed(seed));
        let (mut states, mut index) = (Vec::new(), Neighbours::new(&space));
        for vertex in 0..vertices {
            if vertex % BLOCK == 0 && is_interrupted() {
                return Ok(None);
            }
            states.extend(halton.next(&ranges));
            index.insert(vertex as u32, &states[vertex * ranges.len()..]);
        }
        let mut roadmap =
            Self { space, radius, states, index, first: vec![0], targets: Vec::new() };

        let near = |vertex: usize, probe: &mut Probe| {
            let mut near = roadmap.near(roadmap.state(vertex), probe);
            near.retain(|&other| other as usize != vertex);
            near
        };
        let sample = vertices.min(16);
        let degrees: usize = (0..sample).map(|v| near(v, &mut Probe::default()).len()).sum();
        let expected = degrees as u64 * vertices as u64 / (2 * sample as u64);
        if expected > Self::MOST_EDGES {
            return Err(Error::EdgeCount(expected));
        }
        let runs: Option<Vec<_>> = (0..vertices)
            .into_par_iter()
            .map_init(Probe::default, |probe, vertex| {
                (!is_interrupted()).then(|| near(vertex, probe))
            })
            .collect();
        let Some(runs) = runs else { return Ok(None) };
        for run in runs {
            roadmap.targets.extend(run);
            roadmap.first.push(roadmap.targets.len() as u32);
        }
        Ok(Some(roadmap))
    }

    /// The space that it lies in.
    pub fn space(&self) -> &JointSpace {
        &self.space
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.states.len() / self.space.dimension()
    }

    /// The number of edges, each of which can be followed both ways.
    pub fn edge_count(&self) -> usize {
        self.targets.len() / 2
    }

    /// The roadmap with a start and goals added, each joined to what lies within the radius.
    pub fn joined(&self, start: &[f64], goals: &[Vec<f64>]) -> Result<JoinedRoadmap<'_>, Error> {
        let ends: Vec<_> = [start.to_vec()].into_iter().chain(goals.iter().cloned()).collect();
        ends.iter().try_for_each(|end| self.space.validate(end))?;
        let (first_end, mut id) = (self.vertex_count() as u32, self.targets.len() as u32);
        let mut joined = JoinedRoadmap {
            roadmap: self,
            ends,
            goals: goals.len(),
            extra: FxHashMap::default(),
            next_id: 0,
        };
        for (state, end) in joined.ends.iter().zip(first_end..) {
            let is_goal = end != first_end;
            let direct = is_goal && self.space.distance(start, state) <= self.radius;
            for other in self
                .near(state, &mut Probe::default())
                .into_iter()
                .chain(direct.then_some(first_end))
            {
                let length = self.space.distance(state, joined.state(VertexId(other)));
                let (from, to) = if is_goal { (other, end) } else { (end, other) };
                let successor = Successor::new(EdgeId(id), VertexId(to), length);
                joined.extra.entry(from).or_default().push(successor);
                id += 1;
            }
        }
        joined.next_id = id;
        Ok(joined)
    }

    fn state(&self, vertex: usize) -> &[f64] {
        &self.states[vertex * self.space.dimension()..][..self.space.dimension()]
    }

    fn near(&self, state: &[f64], probe: &mut Probe) -> Vec<u32> {
        let mut near = Vec::new();
        self.index.within(state, self.radius, probe, |other| {
            if self.space.distance(state, self.state(other as usize)) <= self.radius {
                near.push(other);
            }
        });
        near.sort_unstable();
        near
    }

    fn run(&self, vertex: u32) -> (u32, &[u32]) {
        let [first, end] = [0, 1].map(|next| self.first[vertex as usize + next]);
        (first, &self.targets[first as usize..end as usize])
    }
}

impl fmt::Debug for DiscRoadmap {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "DiscRoadmap({} vertices, radius {})", self.vertex_count(), self.radius)
    }
}

/// A [`DiscRoadmap`] with a start and goals, as a graph to search. Estimates are lengths.
#[derive(Debug)]
pub struct JoinedRoadmap<'a> {
    roadmap: &'a DiscRoadmap,
    /// The start, then the goals, then what densifies, numbered after the roadmap's vertices.
    ends: Vec<Vec<f64>>,
    goals: usize,
    extra: FxHashMap<u32, Vec<Successor>>,
    next_id: u32,
}

impl JoinedRoadmap<'_> {
    /// The state of one of its vertices. Panics for any other.
    pub fn state(&self, vertex: VertexId) -> &[f64] {
        match vertex.index().checked_sub(self.roadmap.vertex_count()) {
            Some(end) => &self.ends[end],
            None => self.roadmap.state(vertex.index()),
        }
    }

    /// From the start to any goal, guided by the distance to the nearest.
    pub fn query(&self) -> Query<impl Goal, impl FnMut(VertexId) -> f64> {
        let start = VertexId(self.roadmap.vertex_count() as u32);
        let goals = start.index() + 1..=start.index() + self.goals;
        Query::new(start, move |vertex: VertexId| goals.contains(&vertex.index())).heuristic(
            |vertex| {
                let distance =
                    |goal: &Vec<f64>| self.roadmap.space.distance(self.state(vertex), goal);
                self.ends[1..=self.goals].iter().map(distance).fold(f64::INFINITY, f64::min)
            },
        )
    }

    /// Adds `count` vertices, mostly around the ends: it is there that a roadmap's vertices are too
    /// far apart to lead into a shelf. Edges keep their ids.
    pub(crate) fn densify(
        &mut self,
        count: usize,
        rng: &mut fastrand::Rng,
        is_interrupted: impl Fn() -> bool,
    ) {
        let DiscRoadmap { space, radius, .. } = self.roadmap;
        let (first, mut probe) = (self.roadmap.vertex_count() as u32, Probe::default());
        let mut index = Neighbours::new(space);
        let added = self.ends.iter().zip(first..).skip(1 + self.goals);
        added.for_each(|(state, vertex)| index.insert(vertex, state));
        for place in (0..count).take_while(|_| !is_interrupted()) {
            let centre = &self.ends
                [if rng.bool() { 0 } else { rng.usize(..self.goals.max(1)) + self.goals.min(1) }];
            let half = radius * SPREAD.0 * (SPREAD.1 / SPREAD.0).powf(rng.f64());
            let value = |(axis, centre): (&Axis, &f64)| {
                let (low, high) = match place % ANYWHERE {
                    0 => axis.range(),
                    _ => (axis.clamp(centre - half), axis.clamp(centre + half)),
                };
                axis.clamp(low + rng.f64() * (high - low))
            };
            let state: Vec<_> = space.axes().iter().zip(centre).map(value).collect();
            let mut others = self.roadmap.near(&state, &mut probe);
            index.within(&state, *radius, &mut probe, |other| others.push(other));
            let measured =
                |other: u32| (space.distance(&state, self.state(VertexId(other))), other);
            let mut near: Vec<_> = others.into_iter().map(measured).collect();
            if near.len() > MOST_LINKS {
                near.select_nth_unstable_by(MOST_LINKS, |a, b| a.0.total_cmp(&b.0));
                near.truncate(MOST_LINKS);
            }
            near.extend((first..=first + self.goals as u32).map(measured));
            let vertex = first + self.ends.len() as u32;
            for (length, other) in near.into_iter().filter(|own| own.0 <= *radius) {
                for (from, to) in [(vertex, other), (other, vertex)] {
                    let successor = Successor::new(EdgeId(self.next_id), VertexId(to), length);
                    self.extra.entry(from).or_default().push(successor);
                }
                self.next_id += 1;
            }
            index.insert(vertex, &state);
            self.ends.push(state);
        }
    }
}

impl Graph for JoinedRoadmap<'_> {
    fn successors(&self, VertexId(vertex): VertexId, mut visit: impl FnMut(Successor)) {
        let roadmap = self.roadmap;
        if (vertex as usize) < roadmap.vertex_count() {
            let (first, targets) = roadmap.run(vertex);
            for (&target, place) in targets.iter().zip(first..) {
                let id = if vertex < target {
                    place
                } else {
                    let (first, back) = roadmap.run(target);
                    first + back.partition_point(|&other| other < vertex) as u32
                };
                let [from, to] = [vertex, target].map(|end| roadmap.state(end as usize));
                visit(Successor::new(
                    EdgeId(id),
                    VertexId(target),
                    roadmap.space.distance(from, to),
                ));
            }
        }
        self.extra.get(&vertex).into_iter().flatten().copied().for_each(visit);
    }

    fn contains(&self, vertex: VertexId) -> bool {
        vertex.index() < self.roadmap.vertex_count() + self.ends.len()
    }
}
