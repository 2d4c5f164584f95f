//! A learned roadmap, as the hand moves along its edges.

use std::f64::consts::TAU;

use lra_planner::{Error, LearnedRoadmap, Planner, RoadmapEdge, StateSpec};

use crate::hand::{Hands, Polyline};

/// Of a larger roadmap, the edges that were tried most often are drawn.
const MOST_EDGES: usize = 1_500;

/// The trace of each edge of the planner's learned roadmap, with the belief that it is free.
pub(crate) fn traces(planner: &Planner) -> Result<Vec<(Polyline, f64)>, Error> {
    let Some(LearnedRoadmap { joint_names, held, vertices, mut edges, .. }) =
        planner.learned_roadmap()?
    else {
        return Ok(Vec::new());
    };
    let robot = planner.robot();
    let moving: Vec<_> = joint_names.iter().filter_map(|name| robot.variable_index(name)).collect();
    let hands = Hands::new(planner.model(), planner.scene().world_from_base, &moving);
    let rest = planner.whole_state(&StateSpec::Joints(held.into_iter().collect()))?;
    edges.sort_by_key(|edge| std::cmp::Reverse(edge.tried));
    let trace = |&RoadmapEdge { ends, belief, .. }: &RoadmapEdge| {
        let [from, mut to] =
            ends.map(|end| crate::query::with_values(&rest, &moving, &vertices[end]));
        for &variable in moving.iter().filter(|&&own| robot.variables()[own].limits.is_none()) {
            to[variable] -= TAU * ((to[variable] - from[variable]) / TAU).round();
        }
        hands.traces(&[from, to]).into_iter().map(move |trace| (trace, belief))
    };
    Ok(edges.iter().take(MOST_EDGES).flat_map(trace).collect())
}
