//! The vertices that one side has reached by free links.

use crate::roadmap::{Knowledge, Stored};
use crate::space::neighbours::{Neighbours, Probe};

#[derive(Clone, Copy)]
struct Node {
    vertex: u32,
    /// A root is its own parent.
    parent: u32,
}

pub(super) struct Tree {
    nodes: Vec<Node>,
    index: Neighbours,
    /// The first so many nodes are roots. There is at least one.
    pub roots: u32,
    /// About how many steps it has grown by.
    pub size: f64,
}

impl Tree {
    pub(super) fn new(graph: &Stored, roots: &[u32]) -> Self {
        let (nodes, index) = (Vec::with_capacity(32), Neighbours::new(&graph.space));
        let mut tree = Self { nodes, index, roots: roots.len() as u32, size: 0.0 };
        for (&vertex, parent) in roots.iter().zip(0..) {
            tree.index.insert(parent, graph.state(vertex));
            tree.nodes.push(Node { vertex, parent });
        }
        tree
    }

    /// Adds a state to which the line from `parent` is free, here and to the roadmap.
    pub(super) fn add(&mut self, graph: &mut Stored, parent: u32, state: &[f64]) -> u32 {
        let (node, vertex) = (self.nodes.len() as u32, graph.add(state));
        graph.link(self.nodes[parent as usize].vertex, vertex, Knowledge::Free);
        self.nodes.push(Node { vertex, parent });
        self.index.insert(node, state);
        node
    }

    pub(super) fn state<'g>(&self, graph: &'g Stored, node: u32) -> &'g [f64] {
        graph.state(self.nodes[node as usize].vertex)
    }

    pub(super) fn nearest(&self, state: &[f64], probe: &mut Probe) -> u32 {
        self.index.nearest(state, probe).unwrap_or(0)
    }

    /// The vertices from a node to its root.
    pub(super) fn way_home(&self, node: u32) -> impl Iterator<Item = u32> {
        let parent = |&node: &u32| Some(self.nodes[node as usize].parent).filter(|&up| up != node);
        std::iter::successors(Some(node), parent).map(|node| self.nodes[node as usize].vertex)
    }
}
