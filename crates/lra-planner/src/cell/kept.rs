//! A planner's learned roadmap, which goes on learning from its queries.

use std::borrow::Cow;
use std::sync::Arc;

use lra_model::Request;

use super::learned::{Experience, Learned};
use super::recall::{Diligence, Recalled, recall};
use crate::error::Error;
use crate::goal::Goals;
use crate::output::plan::Plan;
use crate::output::roadmap::RoadmapUse;
use crate::workspace::Workspace;

/// Planners share a roadmap until one learns, and each learns only when its next query comes. So
/// one that answers a single query copies nothing.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    learned: Arc<Learned>,
    /// What the last query has to teach.
    pending: Option<Experience>,
}

impl Cell {
    pub(crate) fn new(learned: Learned) -> Self {
        Self { learned: Arc::new(learned), pending: None }
    }

    /// The roadmap, with what the last query had to teach.
    pub(crate) fn learned(&self) -> Result<Cow<'_, Learned>, Error> {
        let mut learned = Cow::Borrowed(&*self.learned);
        if let Some(experience) = &self.pending {
            learned.to_mut().learn(experience)?;
        }
        Ok(learned)
    }

    /// Whether its edges are motions of the kind that a query asks for.
    pub(crate) fn suits(&self, workspace: &Workspace) -> bool {
        // Edges are proved free and nothing else.
        let Workspace { options, problem, constraints, .. } = workspace;
        constraints.is_empty()
            && options.fixed_roadmap.is_none()
            && problem.variables == self.learned.furniture.problem.variables
    }

    /// A path from the roadmap, if it has one. The goal states that it finds are added to `goals`.
    pub(crate) fn recall<'a>(
        &mut self,
        workspace: &mut Workspace<'a>,
        query: (&Request, &[f64]),
        goals: &mut Goals<'a>,
        plan: &mut Plan,
    ) -> Result<Option<Recalled>, Error> {
        if let Some(experience) = self.pending.take() {
            Arc::make_mut(&mut self.learned).learn(&experience)?;
        }
        let (recalled, experience) =
            recall(&self.learned, workspace, query, goals, Diligence::Full, plan)?;
        self.pending = Some(experience);
        Ok(recalled)
    }

    /// Keeps the path of a plan that the roadmap did not have.
    pub(crate) fn remember(&mut self, plan: &Plan) {
        let is_new = plan.roadmap_use.is_some_and(|own| own != RoadmapUse::Recalled);
        if let Some(pending) = self.pending.as_mut().filter(|_| is_new && plan.is_solved()) {
            pending.route = Some(plan.path.waypoints.clone());
        }
    }
}
