//! The part of the graph that a search has seen.
//!
//! A *node* is a vertex that the search has met, and a *link* is one direction of an edge that
//! leaves an expanded node. Both are numbered in the order they were met, so tables of them grow
//! with the search and not with the graph. Only an expanded node can be a parent, so chaining each
//! link to its target gives all the predecessors that a repair needs.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use crate::{EdgeId, VertexId};

/// Vertex ids below this are looked up in a table, of 64 MB at most, and the rest by hashing.
const DENSE_IDS: usize = 1 << 24;
/// A lower prior counts as this, so that no prior can hide an edge.
const LEAST_PRIOR: f32 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NodeIndex(pub(crate) u32);

impl NodeIndex {
    pub(crate) const START: Self = Self(0);
    pub(crate) const NONE: Self = Self(u32::MAX);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LinkIndex(u32);

impl LinkIndex {
    pub(crate) const NONE: Self = Self(u32::MAX);
}

/// One value for each node.
#[derive(Debug)]
pub(crate) struct NodeTable<T>(Vec<T>);

impl<T> Default for NodeTable<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Clone> NodeTable<T> {
    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// Gives `value` to the nodes that were met since the last call.
    #[inline]
    pub(crate) fn cover(&mut self, explored: &Explored, value: T) {
        self.0.resize(explored.nodes.0.len(), value);
    }
}

impl<T> Index<NodeIndex> for NodeTable<T> {
    type Output = T;

    #[inline]
    fn index(&self, node: NodeIndex) -> &T {
        &self.0[node.0 as usize]
    }
}

impl<T> IndexMut<NodeIndex> for NodeTable<T> {
    #[inline]
    fn index_mut(&mut self, node: NodeIndex) -> &mut T {
        &mut self.0[node.0 as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) vertex: VertexId,
    pub(crate) heuristic: f64,
    pub(crate) is_goal: bool,
    /// Whether the graph has been asked for the outgoing links.
    pub(crate) is_listed: bool,
    pub(crate) incoming_count: u32,
    outgoing: (u32, u32),
    last_incoming: LinkIndex,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) edge: EdgeId,
    pub(crate) source: NodeIndex,
    pub(crate) target: NodeIndex,
    previous_incoming: LinkIndex,
    /// The weight, with its sign set once it is the true one. Links are most of a search's memory,
    /// and a separate flag would make them a third larger.
    signed_weight: f64,
}

impl Link {
    /// The estimate until the link is evaluated, then the true weight: infinite if blocked. Either
    /// includes the price of its risk.
    #[inline]
    pub(crate) fn weight(&self) -> f64 {
        self.signed_weight.abs()
    }

    #[inline]
    pub(crate) fn is_evaluated(&self) -> bool {
        self.signed_weight.is_sign_negative()
    }
}

/// What a link with a prior below 1 has besides.
#[derive(Clone, Copy, Debug, Default)]
struct Doubt {
    /// The negative logarithm of the prior, so that the risks along a path add up.
    risk: f32,
    /// The link's weight without the price of that risk.
    plain_weight: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Explored {
    pub(crate) nodes: NodeTable<Node>,
    links: Vec<Link>,
    /// By link, as far as the last that has a risk. A graph without priors pays for none.
    doubts: Vec<Doubt>,
    /// The price of a unit of risk.
    caution: f64,
    /// By vertex. An entry counts only if its node agrees, so stale ones need no clearing.
    dense_nodes: Vec<NodeIndex>,
    sparse_nodes: FxHashMap<VertexId, NodeIndex>,
}

impl Explored {
    pub(crate) fn begin(&mut self, caution: f64) {
        self.caution = caution;
        self.nodes.clear();
        self.links.clear();
        self.doubts.clear();
        self.sparse_nodes.clear();
    }

    #[inline]
    pub(crate) fn node_count(&self) -> u32 {
        self.nodes.0.len() as u32
    }

    #[inline]
    pub(crate) fn link_count(&self) -> usize {
        self.links.len()
    }

    /// The node of `vertex`, which is created if it is new.
    #[inline]
    pub(crate) fn meet(&mut self, vertex: VertexId) -> NodeIndex {
        if let Some(&node) = self.dense_nodes.get(vertex.index())
            && self.nodes.0.get(node.0 as usize).is_some_and(|node| node.vertex == vertex)
        {
            return node;
        }
        self.meet_slowly(vertex)
    }

    fn meet_slowly(&mut self, vertex: VertexId) -> NodeIndex {
        let new = NodeIndex(self.node_count());
        if vertex.index() >= DENSE_IDS {
            let node = *self.sparse_nodes.entry(vertex).or_insert(new);
            if node != new {
                return node;
            }
        } else {
            if vertex.index() >= self.dense_nodes.len() {
                self.dense_nodes.resize((vertex.index() + 1).next_power_of_two(), NodeIndex::NONE);
            }
            self.dense_nodes[vertex.index()] = new;
        }
        self.nodes.0.push(Node {
            vertex,
            heuristic: 0.0,
            is_goal: false,
            is_listed: false,
            incoming_count: 0,
            outgoing: (0, 0),
            last_incoming: LinkIndex::NONE,
        });
        new
    }

    /// Records the outgoing links of `source`, which `list` adds with [`Self::add_link`].
    #[inline]
    pub(crate) fn list(&mut self, source: NodeIndex, list: impl FnOnce(&mut Self)) {
        let first = self.links.len() as u32;
        list(self);
        let node = &mut self.nodes[source];
        node.outgoing = (first, self.links.len() as u32);
        node.is_listed = true;
    }

    #[inline(always)]
    pub(crate) fn add_link(&mut self, source: NodeIndex, successor: crate::Successor) {
        let target = self.meet(successor.target);
        let index = LinkIndex(self.links.len() as u32);
        let sign = if successor.is_known_free { -1.0 } else { 1.0 };
        self.nodes[target].incoming_count += 1;
        self.links.push(Link {
            edge: successor.id,
            source,
            target,
            signed_weight: successor.estimate.copysign(sign),
            previous_incoming: std::mem::replace(&mut self.nodes[target].last_incoming, index),
        });
        if successor.prior < 1.0 && !successor.is_known_free {
            let risk = -successor.prior.max(LEAST_PRIOR).ln();
            self.doubts.resize(index.0 as usize, Doubt::default());
            self.doubts.push(Doubt { risk, plain_weight: successor.estimate });
            self[index].signed_weight += self.caution * f64::from(risk);
        }
    }

    /// Whether any link so far has a risk.
    #[inline]
    pub(crate) fn has_priors(&self) -> bool {
        !self.doubts.is_empty()
    }

    /// The negative logarithm of a link's prior.
    #[inline]
    pub(crate) fn risk(&self, link: LinkIndex) -> f32 {
        self.doubts.get(link.0 as usize).map_or(0.0, |doubt| doubt.risk)
    }

    /// A link's weight as the graph or the evaluator gave it.
    #[inline]
    pub(crate) fn plain_weight(&self, link: LinkIndex) -> f64 {
        match self.doubts.get(link.0 as usize) {
            Some(doubt) if doubt.risk > 0.0 => doubt.plain_weight,
            _ => self[link].weight(),
        }
    }

    /// Marks a link as evaluated, at the evaluator's `weight`.
    #[inline]
    pub(crate) fn set_true_weight(&mut self, link: LinkIndex, weight: f64) {
        let mut price = 0.0;
        if let Some(doubt) = self.doubts.get_mut(link.0 as usize) {
            doubt.plain_weight = weight;
            price = self.caution * f64::from(doubt.risk);
        }
        self[link].signed_weight = -(weight + price).abs();
    }

    /// The links that leave `node`: none before its first expansion.
    #[inline]
    pub(crate) fn outgoing(
        &self,
        node: NodeIndex,
    ) -> impl ExactSizeIterator<Item = LinkIndex> + use<> {
        let (first, end) = self.nodes[node].outgoing;
        (first..end).map(LinkIndex)
    }

    /// The links that enter `node` from nodes that have ever been expanded.
    #[inline]
    pub(crate) fn incoming(&self, node: NodeIndex) -> impl Iterator<Item = (LinkIndex, &Link)> {
        let mut next = self.nodes[node].last_incoming;
        std::iter::from_fn(move || {
            let link = self.links.get(next.0 as usize)?;
            Some((std::mem::replace(&mut next, link.previous_incoming), link))
        })
    }
}

impl Index<LinkIndex> for Explored {
    type Output = Link;

    #[inline]
    fn index(&self, link: LinkIndex) -> &Link {
        &self.links[link.0 as usize]
    }
}

impl IndexMut<LinkIndex> for Explored {
    #[inline]
    fn index_mut(&mut self, link: LinkIndex) -> &mut Link {
        &mut self.links[link.0 as usize]
    }
}
