//! Why a search could not run.

use std::convert::Infallible;

use crate::{EdgeId, VertexId};

/// A fault in a search's input, or the failure `E` of its evaluator. Finding no path is an
/// [`Outcome`](crate::Outcome), not an error.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SearchError<E = Infallible> {
    /// The evaluator failed.
    #[error("edge {edge} could not be evaluated")]
    Evaluator {
        /// The edge that it was asked about.
        edge: EdgeId,
        /// Its error.
        source: E,
    },
    /// The graph gave a negative or NaN estimate.
    #[error("edge {edge} has the estimate {estimate}, which must be zero or more")]
    InvalidEstimate {
        /// The edge.
        edge: EdgeId,
        /// Its estimate.
        estimate: f64,
    },
    /// The graph gave a prior that is no probability.
    #[error("edge {edge} has the prior {prior}, which must be from 0 to 1")]
    InvalidPrior {
        /// The edge.
        edge: EdgeId,
        /// Its prior.
        prior: f32,
    },
    /// The evaluator gave a NaN weight, or one below the estimate by more than rounding.
    #[error("edge {edge} has the weight {weight}, which must be at least its estimate {estimate}")]
    InvalidWeight {
        /// The edge.
        edge: EdgeId,
        /// The evaluator's answer.
        weight: f64,
        /// The graph's estimate.
        estimate: f64,
    },
    /// The heuristic gave a negative or NaN value.
    #[error("the heuristic of vertex {vertex} is {value}, which must be zero or more")]
    InvalidHeuristic {
        /// The vertex.
        vertex: VertexId,
        /// The heuristic's answer.
        value: f64,
    },
    /// The start is not in the graph.
    #[error("the start, vertex {0}, is not in the graph")]
    UnknownStart(VertexId),
    /// An option is out of range.
    #[error("the {option} is {value}, but must be {expected}")]
    InvalidOption {
        /// The option's name.
        option: &'static str,
        /// What it was set to.
        value: f64,
        /// Its range.
        expected: &'static str,
    },
}

/// Text that spells no [`Algorithm`](crate::Algorithm), [`Selector`](crate::Selector) or
/// [`Lookahead`](crate::Lookahead).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected {expected}, found `{found}`")]
pub struct ParseOptionError {
    pub(crate) expected: &'static str,
    pub(crate) found: String,
}
