use lra_core::SearchError;

/// The limits of a fixed roadmap.
pub(crate) const MOST_VERTICES: usize = 2_000_000;
pub(crate) const MOST_EDGES: u64 = 50_000_000;

/// Bad input. Finding no path is no error: [`Route::outcome`](crate::Route::outcome) tells of it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A space has no axes, or the axis of this index has bounds that are not finite and in order.
    #[error("axis {0} of the joint space is missing, or its bounds are not finite and in order")]
    Axis(usize),
    /// A state has the wrong number of values, or one of them lies outside its axis.
    #[error("the state {0:?} is not in the joint space")]
    State(Vec<f64>),
    /// A link names a vertex, given here, that the roadmap lacks.
    #[error("the roadmap has no vertex {0}")]
    Vertex(u32),
    /// The number of vertices is zero or above [`DiscRoadmap::MOST_VERTICES`](crate::DiscRoadmap).
    #[error("a roadmap needs 1 to {most} vertices, not {0}", most = MOST_VERTICES)]
    VertexCount(usize),
    /// The radius is not a positive number.
    #[error("the radius must be a number above 0, not {0}")]
    Radius(f64),
    /// The radius would give about this many edges, which is too many.
    #[error(
        "the roadmap would have about {0} edges, and the limit is {most}; use a smaller radius",
        most = MOST_EDGES
    )]
    EdgeCount(u64),
    /// An option of the search is out of range.
    #[error(transparent)]
    Search(#[from] SearchError),
}
