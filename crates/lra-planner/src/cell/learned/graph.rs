//! The vertices and edges of a learned roadmap.

use lra_roadmap::JointSpace;

use super::belief::Record;

/// A vertex within this share of the scale of a state may be joined to it.
const NEAR: f64 = 0.15;
/// So may one that has an edge to a door within this share of the way.
const ALIKE: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub ends: [u32; 2],
    pub length: f64,
    pub record: Record,
    /// Whether this process has proved it free of the furniture and of the robot itself, with the
    /// cell's clearance. No file can set this.
    pub is_proved: bool,
    /// The number of the last query whose answer needed it.
    pub last_needed: u64,
}

/// A way out of a vertex.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Way {
    pub to: u32,
    pub edge: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Vertex {
    pub ways: Vec<Way>,
    /// Whether a route began or ended here. Queries enter the roadmap near such doors.
    pub is_door: bool,
    /// How many routes began here.
    pub starts: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub space: JointSpace,
    states: Vec<f64>,
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge>,
    /// The length of a typical route, which all nearness is measured by.
    pub scale: f64,
}

impl Graph {
    pub(crate) fn new(space: JointSpace, scale: f64) -> Self {
        Self { space, states: Vec::new(), vertices: Vec::new(), edges: Vec::new(), scale }
    }

    pub(crate) fn len(&self) -> u32 {
        self.vertices.len() as u32
    }

    #[inline]
    pub(crate) fn state(&self, vertex: u32) -> &[f64] {
        let dimension = self.space.axes().len();
        &self.states[vertex as usize * dimension..][..dimension]
    }

    #[inline]
    pub(crate) fn vertex(&self, vertex: u32) -> &Vertex {
        &self.vertices[vertex as usize]
    }

    #[inline]
    pub(crate) fn distance(&self, vertex: u32, state: &[f64]) -> f64 {
        self.space.distance(self.state(vertex), state)
    }

    pub(crate) fn add(&mut self, state: &[f64]) -> u32 {
        self.states.extend_from_slice(state);
        self.vertices.push(Vertex::default());
        self.len() - 1
    }

    /// Adds an edge about which nothing is known.
    pub(crate) fn link(&mut self, ends: [u32; 2]) -> &mut Edge {
        let edge = self.edges.len() as u32;
        for (from, to) in [(ends[0], ends[1]), (ends[1], ends[0])] {
            self.vertices[from as usize].ways.push(Way { to, edge });
        }
        let (length, record) = (self.distance(ends[0], self.state(ends[1])), Record::default());
        self.edges.push(Edge { ends, length, record, is_proved: false, last_needed: 0 });
        &mut self.edges[edge as usize]
    }

    /// Whether a vertex may be joined straight to `state`: the edge that this would stand in for,
    /// if any, and how far `state` is from that edge's end, or else from the vertex.
    pub(crate) fn shortcut(&self, vertex: u32, state: &[f64]) -> Option<(Option<u32>, f64)> {
        let own = self.distance(vertex, state);
        let doors = self.vertex(vertex).ways.iter().filter(|way| self.vertex(way.to).is_door);
        let shifts = doors.map(|way| (Some(way.edge), self.distance(way.to, state)));
        let nearest = shifts.min_by(|a, b| a.1.total_cmp(&b.1));
        let is_near = own <= NEAR * self.scale;
        nearest.filter(|door| door.1 < ALIKE * own).or(is_near.then_some((None, own)))
    }

    /// The graph of the edges that pass a test, and of their ends.
    pub(crate) fn filtered(&self, keeps: impl Fn(&Edge) -> bool) -> Self {
        let (mut kept, mut numbers) =
            (Self::new(self.space.clone(), self.scale), vec![None; self.vertices.len()]);
        for edge in self.edges.iter().filter(|edge| keeps(edge)) {
            let ends = edge.ends.map(|old| {
                *numbers[old as usize].get_or_insert_with(|| {
                    let new = kept.add(self.state(old));
                    kept.vertices[new as usize] = Vertex { ways: Vec::new(), ..*self.vertex(old) };
                    new
                })
            });
            *kept.link(ends) = Edge { ends, ..*edge };
        }
        kept
    }
}
