//! What a user sees of a learned roadmap.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// What a learned roadmap did for a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RoadmapUse {
    /// It had the path.
    Recalled,
    /// It had a path that needed bending, a detour or shortening.
    Mended,
    /// It had none, and the query went on as without it.
    Failed,
}

impl std::fmt::Display for RoadmapUse {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(match self {
            Self::Recalled => "recalled",
            Self::Mended => "mended",
            Self::Failed => "failed",
        })
    }
}

/// A copy of a learned roadmap, to look at.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LearnedRoadmap {
    /// The joints that it plans.
    pub joint_names: Vec<String>,
    /// The values that the other joints had.
    pub held: BTreeMap<String, f64>,
    /// The link whose pose it looks goals up by.
    pub hand: String,
    /// The names of the objects that stood still.
    pub furniture: Vec<String>,
    /// States of the planned joints.
    pub vertices: Vec<Vec<f64>>,
    /// Straight lines between them. A joint without limits goes the short way round.
    pub edges: Vec<RoadmapEdge>,
}

/// An edge of a [`LearnedRoadmap`]. Its counts are halved now and then, so that old ones fade.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RoadmapEdge {
    /// Positions in the vertices.
    pub ends: [usize; 2],
    /// The chance that it is free. Objects that the planner's scene lacks are not held against it.
    pub belief: f64,
    /// How often it was evaluated, or a motion right beside it.
    pub tried: u32,
    /// How many of those were blocked.
    pub blocked: u32,
    /// The objects that blocked it most often, each with at least how often.
    pub blocked_by: Vec<(String, u32)>,
}

/// What learning came to.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LearningReport {
    /// How many examples were given.
    pub examples: usize,
    /// For how many of them a path was found that keeps the clearance.
    pub solved: usize,
    /// The names of the objects that stood still.
    pub furniture: Vec<String>,
    /// The size of the roadmap.
    pub vertices: usize,
    /// Its edges.
    pub edges: usize,
    /// The time taken.
    pub seconds: f64,
}
