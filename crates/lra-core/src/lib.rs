//! Shortest paths in graphs whose edges are expensive to evaluate.
//!
//! ```
//! use lra_core::{AdjacencyGraph, Edge, Options, Outcome, Query, Search, VertexId};
//!
//! let [home, bridge, ford, town] = [0, 1, 2, 3].map(VertexId);
//! let mut roads = AdjacencyGraph::new();
//! roads.add_undirected_edge(home, bridge, 1.0);
//! let flooded = roads.add_undirected_edge(bridge, town, 1.0);
//! roads.add_undirected_edge(home, ford, 2.0);
//! roads.add_undirected_edge(ford, town, 2.0);
//!
//! // The expensive question, asked at most once for each edge.
//! let mut is_open = |edge: Edge| edge.id != flooded;
//!
//! let mut search = Search::new();
//! let result = search.run(&roads, Query::new(home, town), &mut is_open, &Options::new())?;
//! assert_eq!(result.outcome, Outcome::Found);
//! assert_eq!(result.vertices, [home, ford, town]);
//! assert_eq!(result.cost, 4.0);
//! # Ok::<(), lra_core::SearchError>(())
//! ```
//!
//! A [`Graph`] gives each edge a cheap *estimate*, a lower bound on its weight. An
//! [`EdgeEvaluator`] gives the truth: blocked, free, or free at a higher weight. A [`Search`]
//! returns a cheapest path whose edges are all known to be free, and asks the evaluator only about
//! edges that look promising.
//!
//! The default [`Algorithm`] is LRA\* (Mandalika, Salzman and Srinivasa, *Lazy Receding Horizon
//! A\**, 2018). Its [`Lookahead`] says how far it follows estimates before it evaluates an edge:
//! further means fewer evaluations and more work on the graph. Its [`Selector`] says which
//! edge that is. Both can use [priors](Successor::prior): each edge's chance of being free.
//!
//! # Features
//!
//! - `graphml`: `GraphMl` reads and writes roadmaps in the format of the paper's authors.
//! - `petgraph`: `PetgraphAdapter` searches a `petgraph` graph in place.

mod adjacency;
mod algorithms;
mod cancel;
mod error;
mod evaluator;
mod explored;
mod graph;
#[cfg(feature = "graphml")]
mod graphml;
mod observer;
mod options;
#[cfg(feature = "petgraph")]
mod petgraph_adapter;
mod query;
mod queue;
mod result;
mod run;
mod search;
mod verdicts;

pub use adjacency::AdjacencyGraph;
pub use cancel::CancelToken;
pub use error::{ParseOptionError, SearchError};
pub use evaluator::{EdgeEvaluator, Evaluation, IntoEvaluation};
pub use graph::{Edge, EdgeId, Graph, Successor, VertexId};
#[cfg(feature = "graphml")]
pub use graphml::{GraphMl, GraphMlError};
pub use observer::Observer;
pub use options::{Algorithm, Lookahead, Options, Selector};
#[cfg(feature = "petgraph")]
pub use petgraph_adapter::PetgraphAdapter;
pub use query::{Goal, Query};
pub use result::{Counters, Outcome, SearchResult, Times};
pub use search::Search;
