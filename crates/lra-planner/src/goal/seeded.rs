//! Goal states one at a time, for a caller that knows where to look. Goals go by their places in
//! the request.

use lra_collision::Verdict;

use super::search::{EXACT, screen};
use super::solver::Solver;
use super::{Goals, name};
use crate::error::Error;
use crate::workspace::Workspace;

/// An arm of fewer joints cannot be expected to meet a pose without its tolerances.
const FULL_ARM: usize = 6;

impl<'a> Goals<'a> {
    /// A state near `seed` that meets a goal, obstacles aside. `None` too for a free goal state.
    pub(crate) fn solve_from(&mut self, goal: usize, seed: &[f64]) -> Option<Vec<f64>> {
        let (state, miss) = self.solver(goal)?.near(seed)?;
        (miss <= EXACT || state.len() < FULL_ARM).then_some(state)
    }

    /// The same from the next seed of its own; if `is_anywhere`, for any pose within the tolerances.
    pub(crate) fn solve_anew(&mut self, goal: usize, is_anywhere: bool) -> Option<Vec<f64>> {
        let solver = self.solver(goal)?;
        if is_anywhere {
            solver.loosen();
        }
        solver.attempt().map(|own| own.0)
    }

    /// Admits a state that meets a goal, if it is free and can be approached as the goal asks.
    /// Returns the place among the states of where a search for it may end.
    pub(crate) fn offer(
        &mut self,
        workspace: &mut Workspace,
        goal: usize,
        mut state: Vec<f64>,
    ) -> Result<Option<usize>, Error> {
        // Only what is carried can leave an excuse behind.
        let may_be_free =
            workspace.scene.attached.is_empty() || screen(workspace, &state)? == Verdict::Free;
        if !may_be_free || workspace.admit(&mut state, &name(goal, self.count))?.is_err() {
            return Ok(None);
        }
        let search = self.searches.iter().find(|own| own.0 == goal);
        let approach = search.and_then(|own| own.1.approach.as_ref());
        let Ok(run) = approach.map(|own| own.approach(workspace, &state)).transpose()?.transpose()
        else {
            return Ok(None);
        };
        self.states.push(run.as_ref().map_or(state, |own| own.waypoints[0].clone()));
        self.approaches.push(run);
        self.owners.push(goal);
        Ok(Some(self.states.len() - 1))
    }

    fn solver(&mut self, goal: usize) -> Option<&mut Solver<'a>> {
        self.searches.iter_mut().find(|own| own.0 == goal).map(|own| &mut own.1.solver)
    }
}
