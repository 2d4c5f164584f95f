//! Finds free states that meet one goal.

use std::cmp::Ordering;

use lra_collision::{Body, Verdict};

use super::solver::Solver;
use super::stroke::Lead;
use super::track::Run;
use crate::error::Error;
use crate::output::fault::Cause;
use crate::output::path::distance;
use crate::workspace::{Refusal, Workspace};

/// States that are closer than this are one solution.
pub(super) const DISTINCT: f64 = 0.05;
/// A miss of this many metres and radians together is none.
pub(super) const EXACT: f64 = 1e-6;

/// A state that meets a goal, and the line that leads to it if the goal asks for one.
pub(super) type Found = (Vec<f64>, Option<Run>);

/// The search for one goal, which can be taken up again.
pub(super) struct GoalSearch<'a> {
    pub solver: Solver<'a>,
    pub approach: Option<Lead>,
    found: Vec<Vec<f64>>,
    /// The first state that met the goal, but was in collision; and the first that broke a constraint.
    collision: Option<Refusal>,
    breach: Option<Refusal>,
    /// The free states that could not be approached.
    dead_ends: Vec<Vec<f64>>,
    /// What stopped the first approach to a state that was free.
    unapproached: Option<Refusal>,
}

impl<'a> GoalSearch<'a> {
    pub(super) fn new(solver: Solver<'a>, approach: Option<Lead>) -> Self {
        Self {
            solver,
            approach,
            found: Vec::new(),
            collision: None,
            breach: None,
            dead_ends: Vec::new(),
            unapproached: None,
        }
    }

    /// Makes this many more tries, and returns the `most` new free states nearest the start, each with
    /// its approach.
    pub(super) fn run(
        &mut self,
        workspace: &mut Workspace,
        tries: usize,
        most: usize,
        what: &str,
    ) -> Result<Vec<Found>, Error> {
        let mut states = Vec::new();
        for _ in 0..tries {
            workspace.clock.may_go_on()?;
            states.extend(self.solver.attempt());
        }
        // The tolerances are used only where the pose itself gives nothing.
        let (before, start) = (self.found.len(), workspace.problem.start());
        let is_second_best = |miss: f64| before == 0 && miss > EXACT;
        let rank =
            |(state, miss): &(Vec<f64>, f64)| (is_second_best(*miss), distance(state, &start));
        // Another choice in a task is the first that turns up.
        let is_other_choice = workspace.options.latitude.choice > 0;
        if !is_other_choice {
            states.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal));
        }
        let (most, mut has_exact, mut new) =
            (if is_other_choice { 1 } else { most }, false, Vec::new());
        for (mut state, miss) in states {
            workspace.clock.may_go_on()?;
            if has_exact && is_second_best(miss) {
                break;
            }
            if self
                .found
                .iter()
                .chain(&self.dead_ends)
                .any(|known| distance(known, &state) < DISTINCT)
            {
                continue;
            }
            if let Some(own) = workspace.constraints.state(&state) {
                self.breach.get_or_insert_with(|| workspace.breach(own.constraint, &state, "best"));
                continue;
            }
            let admitted = match screen(workspace, &state)? {
                Verdict::Free => workspace.admit(&mut state, what)?,
                Verdict::Blocked(_) if self.collision.is_some() => continue,
                Verdict::Blocked(contact) => Err(workspace.collision(contact, &state, "best")),
                _ => return Err(workspace.clock.why_unknown()),
            };
            match admitted {
                Ok(()) => {
                    let approach =
                        self.approach.as_ref().map(|own| own.approach(workspace, &state));
                    match approach.transpose()?.transpose() {
                        Ok(run) => {
                            has_exact |= miss <= EXACT;
                            self.found.push(state.clone());
                            new.push((state, run));
                        }
                        Err(refusal) => {
                            self.unapproached.get_or_insert(refusal);
                            self.dead_ends.push(state);
                        }
                    }
                }
                Err(refusal) => self.collision = self.collision.take().or(Some(refusal)),
            }
            if self.found.len() - before == most {
                break;
            }
        }
        Ok(new)
    }

    /// Why no state has been found.
    pub(super) fn into_refusal(mut self, what: &str) -> Refusal {
        let tries = self.solver.tries;
        if let Some(Refusal { message, cause }) = self.unapproached {
            let message = format!(
                "{what} can be reached, but not approached, in {tries} tries: going back from it, {message}"
            );
            return Refusal { message, cause };
        }
        match self.collision.or(self.breach) {
            Some(Refusal { message, cause: cause @ Cause::Constraint { .. } }) => Refusal {
                message: format!(
                    "in {tries} tries, no state for {what} keeps the path constraints: {message}"
                ),
                cause,
            },
            Some(Refusal { message, cause }) => Refusal {
                message: format!(
                    "{what} is reachable only in collision, in {tries} tries: {message}"
                ),
                cause,
            },
            None => Refusal {
                message: format!(
                    "{what} is out of reach: in {tries} tries, {}",
                    self.solver.shortfall()
                ),
                cause: Cause::OutOfReach,
            },
        }
    }
}

/// Checks a state as an end of the motion, without leaving an excuse behind if it is blocked.
pub(super) fn screen(workspace: &mut Workspace, state: &[f64]) -> Result<Verdict, Error> {
    let verdict = workspace.checker.state(state);
    match verdict.contact().map(|contact| contact.bodies) {
        Some([Body::Attached(_), Body::Object(_)]) => {
            Ok(workspace.afresh()?.checker.endpoint(state))
        }
        _ => Ok(verdict),
    }
}
