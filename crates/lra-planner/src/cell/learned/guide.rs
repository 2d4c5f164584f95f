//! How far each vertex is from the places where queries often start, along the roadmap.
//!
//! The straight distance says little in a cell whose paths go round its furniture. With these
//! tables a search expands tens of vertices instead of thousands.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::Graph;

const MOST_GUIDES: usize = 12;
/// Guides lie this share of the scale apart, and serve starts within twice that.
const SPACING: f64 = 0.2;

/// A vertex's way to the guide's centre.
#[derive(Clone, Copy, Debug)]
struct Step {
    /// The vertex from which it ends in a straight line.
    last: u32,
    /// The length up to there.
    length: f32,
}

const NO_WAY: Step = Step { last: 0, length: f32::INFINITY };

#[derive(Clone, Debug)]
pub(crate) struct Guide {
    centre: u32,
    steps: Vec<Step>,
}

impl Guide {
    /// Guides to where most routes began.
    pub(super) fn all(graph: &Graph) -> Vec<Self> {
        let mut starts: Vec<_> =
            (0..graph.len()).filter(|&own| graph.vertex(own).starts > 0).collect();
        starts.sort_by_key(|&own| Reverse(graph.vertex(own).starts));
        let mut guides: Vec<Self> = Vec::new();
        for centre in starts {
            let is_apart = |own: &Self| {
                graph.distance(own.centre, graph.state(centre)) > SPACING * graph.scale
            };
            if guides.len() < MOST_GUIDES && guides.iter().all(is_apart) {
                let mut guide = Self { centre, steps: Vec::new() };
                guide.extend(graph);
                guides.push(guide);
            }
        }
        guides
    }

    pub(crate) fn nearest<'a>(
        guides: &'a [Self],
        graph: &Graph,
        start: &[f64],
    ) -> Option<&'a Self> {
        let distances = guides.iter().map(|own| (graph.distance(own.centre, start), own));
        let nearest = distances.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (nearest.0 <= 2.0 * SPACING * graph.scale).then_some(nearest.1)
    }

    /// Covers the vertices that are new, by Dijkstra's algorithm.
    pub(super) fn extend(&mut self, graph: &Graph) {
        let (centre, first) = (graph.state(self.centre), self.steps.len() as u32);
        self.steps.resize(graph.vertices.len(), NO_WAY);
        let total = |step: Step| f64::from(step.length) + graph.distance(step.last, centre);
        let mut open = BinaryHeap::new();
        for vertex in first..graph.len() {
            if graph.shortcut(vertex, centre).is_some() {
                self.steps[vertex as usize] = Step { last: vertex, length: 0.0 };
            }
            let older = graph.vertex(vertex).ways.iter().map(|way| way.to).filter(|&to| to < first);
            for own in older.chain([vertex]) {
                // Floats that are not negative sort as their bits do.
                open.push(Reverse((total(self.steps[own as usize]).to_bits(), own)));
            }
        }
        while let Some(Reverse((key, vertex))) = open.pop() {
            let step = self.steps[vertex as usize];
            if key != total(step).to_bits() {
                continue;
            }
            for way in &graph.vertex(vertex).ways {
                let length = step.length + graph.edges[way.edge as usize].length as f32;
                let offered = Step { length, ..step };
                if total(offered) < total(self.steps[way.to as usize]) {
                    self.steps[way.to as usize] = offered;
                    open.push(Reverse((total(offered).to_bits(), way.to)));
                }
            }
        }
    }

    /// About how long the way from a vertex to `start` is, if the roadmap has one.
    #[inline]
    pub(crate) fn distance(&self, graph: &Graph, vertex: u32, start: &[f64]) -> Option<f64> {
        let Step { last, length } = self.steps[vertex as usize];
        length.is_finite().then(|| f64::from(length) + graph.distance(last, start))
    }
}
