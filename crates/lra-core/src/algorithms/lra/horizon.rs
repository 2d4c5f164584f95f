//! Where the lazy band ends.

use super::tree::Reach;
use crate::run::{DEFAULT_WORK, GraphWork};
use crate::{Counters, Lookahead};

/// The least work on the graph that it takes to avoid an evaluation. Only the rest of an
/// evaluation's work can be saved, and the shares below are shares of that.
const AVOIDING_WORK: f64 = 600.0;
/// First expansions may cost this multiple of all evaluations. Each vertex has only one, and most
/// are needed at any lookahead, so this is generous.
const EXPLORING_SHARE: f64 = 2.0;
/// Repairs may cost this fraction of an evaluation for each evaluation made...
const REPAIR_PER_EVALUATION: f64 = 0.08;
/// ...and this fraction for each vertex expanded, since looking past a vertex may save one.
const REPAIR_PER_VERTEX: f64 = 0.22;
/// A lookahead of one evaluates an edge for each vertex that it expands. So vertices in excess of
/// the evaluations are a sign that looking ahead pays, and each earns this fraction more.
const REPAIR_PER_EXCESS_VERTEX: f64 = 0.6;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Horizon {
    edges: u32,
    length: f64,
    risk: f32,
    /// A path with an unevaluated link ends once its heuristic is below this.
    progress: f64,
    is_automatic: bool,
}

impl Horizon {
    pub(super) fn new(lookahead: Lookahead) -> Self {
        let unlimited = Self {
            edges: u32::MAX,
            length: f64::INFINITY,
            risk: f32::INFINITY,
            progress: 0.0,
            is_automatic: false,
        };
        match lookahead {
            Lookahead::Edges(edges) => Self { edges, ..unlimited },
            Lookahead::Length(length) => Self { length, ..unlimited },
            Lookahead::Chance(chance) => Self { risk: -chance.ln() as f32, ..unlimited },
            Lookahead::Progress => Self { progress: f64::INFINITY, ..unlimited },
            Lookahead::Infinite => unlimited,
            Lookahead::Auto => Self { is_automatic: true, ..unlimited },
        }
    }

    /// Whether the horizon tells one budget above zero from another.
    pub(super) fn needs_exact_budgets(&self) -> bool {
        !self.is_automatic
            && (self.edges != u32::MAX
                || self.length != f64::INFINITY
                || self.risk != f32::INFINITY)
    }

    /// Whether a path has used up the lookahead.
    #[inline]
    pub(super) fn is_reached_by(&self, reach: Reach, heuristic: f64) -> bool {
        reach.budget >= self.edges
            || reach.lazy_cost >= self.length
            || reach.risk > self.risk
            || (heuristic < self.progress && reach.budget > 0)
    }

    /// Notes the heuristic at the far end of a link that is evaluated.
    #[inline]
    pub(super) fn note_evaluation(&mut self, heuristic: f64) {
        self.progress = self.progress.min(heuristic);
    }

    /// Sets an automatic horizon to infinity while the work on the graph is within what the
    /// evaluations justify, and to one edge while it is not.
    #[inline]
    pub(super) fn adapt(&mut self, counters: &Counters, work: &GraphWork) {
        if !self.is_automatic {
            return;
        }
        let evaluations = counters.edges_evaluated as f64;
        let mean = match counters.edges_evaluated {
            0 => DEFAULT_WORK as f64,
            _ => counters.evaluation_work as f64 / evaluations,
        };
        let saving = mean - AVOIDING_WORK;
        // Both allowances are in evaluations, and count the one that is due.
        let exploring = EXPLORING_SHARE * (1.0 + evaluations);
        let vertices = work.vertices as f64;
        let repairing = 1.0
            + REPAIR_PER_EVALUATION * evaluations
            + REPAIR_PER_VERTEX * vertices
            + REPAIR_PER_EXCESS_VERTEX * (vertices - evaluations).max(0.0);
        let is_affordable = work.exploring as f64 <= saving * exploring
            && work.repairing as f64 <= saving * repairing;
        self.edges = if is_affordable { u32::MAX } else { 1 };
    }
}
