//! What a search needs to know of a graph.

use std::fmt;

/// Names a vertex. Any value works; small, dense ones are looked up fastest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VertexId(pub u32);

/// Names an edge. Any value works, however sparse.
///
/// Edges that share an id, such as the two directions of an undirected edge, are evaluated once
/// and share the answer. They must have the same estimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeId(pub u32);

macro_rules! index_type {
    ($name:ident) => {
        impl $name {
            /// The id as an index into a slice.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(formatter)
            }
        }
    };
}
index_type!(VertexId);
index_type!(EdgeId);

/// An edge, in the direction in which a path would follow it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    /// The id that the graph gave it.
    pub id: EdgeId,
    /// The vertex that it leaves.
    pub source: VertexId,
    /// The vertex that it enters.
    pub target: VertexId,
    /// The graph's lower bound on its weight.
    pub estimate: f64,
}

/// An edge that leaves a given vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Successor {
    /// The edge's id.
    pub id: EdgeId,
    /// The vertex that it enters.
    pub target: VertexId,
    /// A lower bound on its weight: zero or more. An infinite estimate hides the edge.
    pub estimate: f64,
    /// Whether the edge is known to be free at exactly its estimate.
    pub is_known_free: bool,
    /// The chance that the edge is free, from 0 to 1.
    pub prior: f32,
}

impl Successor {
    /// An edge that must be evaluated before a path can use it.
    #[inline]
    pub const fn new(id: EdgeId, target: VertexId, estimate: f64) -> Self {
        Self { id, target, estimate, is_known_free: false, prior: 1.0 }
    }

    /// Gives the chance that the edge is free, from 0 to 1, in place of 1.
    ///
    /// A prior only orders the work: an edge is evaluated at 1, and can be used at 0. It is heeded
    /// by [`Selector::FailFast`](crate::Selector), [`Lookahead::Chance`](crate::Lookahead) and
    /// [`Options::caution`](crate::Options::caution).
    #[inline]
    #[must_use]
    pub const fn prior(mut self, chance: f32) -> Self {
        self.prior = chance;
        self
    }

    /// Says whether the edge is known to be free at exactly its estimate. Such an edge is never
    /// passed to the evaluator, is not counted as evaluated, and uses up no lookahead.
    #[inline]
    #[must_use]
    pub const fn known_free(mut self, is_known_free: bool) -> Self {
        self.is_known_free = is_known_free;
        self
    }
}

/// A directed graph, stored or generated on demand. Loops and parallel edges are allowed.
///
/// ```
/// use lra_core::{Edge, EdgeId, Graph, Options, Query, Search, Successor, VertexId};
///
/// /// From any number, add one or double it.
/// struct Arithmetic;
///
/// impl Graph for Arithmetic {
///     fn successors(&self, VertexId(n): VertexId, mut visit: impl FnMut(Successor)) {
///         visit(Successor::new(EdgeId(2 * n), VertexId(n + 1), 1.0));
///         visit(Successor::new(EdgeId(2 * n + 1), VertexId(2 * n), 1.0));
///     }
/// }
///
/// let query = Query::new(VertexId(1), VertexId(100));
/// let mut avoid_24 = |edge: Edge| edge.target != VertexId(24);
/// let mut search = Search::new();
/// assert_eq!(search.run(&Arithmetic, query, &mut avoid_24, &Options::new())?.cost, 13.0);
/// # Ok::<(), lra_core::SearchError>(())
/// ```
pub trait Graph {
    /// Calls `visit` with each edge that leaves `vertex`. Leave out edges known to be blocked.
    ///
    /// A search calls this at most once for each vertex. `visit` calls neither the heuristic nor
    /// the evaluator, so a graph that grows behind a `RefCell` may hold its borrow throughout.
    fn successors(&self, vertex: VertexId, visit: impl FnMut(Successor));

    /// Whether `vertex` exists. A search refuses a start that does not.
    fn contains(&self, _vertex: VertexId) -> bool {
        true
    }
}
