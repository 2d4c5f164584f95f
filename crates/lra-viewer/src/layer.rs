//! The optional parts of a picture.

/// Something that is drawn only on demand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Layer {
    /// The hand's trace along each edge in [`Plan::trace`](lra_planner::Plan::trace), in one
    /// colour if free and another if not.
    Search,
    /// The robot's collision shapes, instead of its visuals.
    CollisionShapes,
    /// The spheres that were fitted around those shapes.
    Spheres,
    /// The hand's trace along the edges of the planner's learned roadmap, from the colour of a free
    /// edge to that of a blocked one as the belief in them falls.
    Roadmap,
    /// Plots of the joints' curves against their limits, while a trajectory plays.
    Curves,
}
