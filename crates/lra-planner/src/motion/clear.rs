//! Keeps a path clear of the scene wherever the way allows, and finds how clear it is.

use lra_collision::Effort;
use lra_core::Outcome;
use lra_roadmap::{Roadmap, Settings};

use crate::error::Error;
use crate::output::path::{between, distance, length};
use crate::problem;
use crate::workspace::Workspace;

/// A search for a path that keeps the clearance everywhere gives up after this many checks.
pub(crate) const PATIENCE: u64 = 6_000;
/// And one for a way round a stretch that does not, after this many.
const DETOUR_PATIENCE: u64 = 1_000;
/// The shares of the clearance that such a way is sought with, in turn.
const SHARES: [f64; 4] = [1.0, 0.5, 0.25, 0.1];
/// A path is cut into stretches of about this share of its length, to find those that are close.
const STRETCH: f64 = 1.0 / 24.0;
/// A way round may be longer than what it replaces by this share of the whole path.
const DETOUR: f64 = 0.25;

impl Workspace<'_> {
    /// Has the checker ask for the clearance, but for what a free path leaves of it. Says whether
    /// the path is closer anywhere than its ends make it.
    pub(crate) fn fit_clearance(&mut self, waypoints: &[Vec<f64>]) -> bool {
        let ends = [&waypoints[0], &waypoints[waypoints.len() - 1]];
        self.keep_clear(self.clearance, ends);
        if self.clearance == 0.0 {
            return false;
        }
        self.checker.widen_nooks();
        let mut is_close = false;
        for pair in waypoints.windows(2) {
            match self.checker.make_way(&pair[0], &pair[1]) {
                Ok(has_given) if self.clock.may_go_on().is_ok() => is_close |= has_given,
                _ => {
                    self.keep_clear(0.0, ends);
                    return true;
                }
            }
        }
        is_close
    }

    /// A free path with its close stretches replaced by clearer ones, where there are any.
    pub(crate) fn widened(&mut self, waypoints: &[Vec<f64>]) -> Result<Vec<Vec<f64>>, Error> {
        let length = length(waypoints);
        // Each state, and whether it is a waypoint.
        let mut states = vec![(waypoints[0].clone(), true)];
        for pair in waypoints.windows(2) {
            let count = (distance(&pair[0], &pair[1]) / (STRETCH * length)).ceil().max(1.0) as u32;
            let state = |cut| between(&pair[0], &pair[1], f64::from(cut) / f64::from(count));
            states.extend((1..=count).map(|cut| (state(cut), cut == count)));
        }
        let ends = [&waypoints[0], &waypoints[waypoints.len() - 1]];
        self.keep_clear(self.clearance, ends);
        let mut is_close = |pair: &[(Vec<f64>, bool)]| {
            !self.checker.onward(&pair[0].0, &pair[1].0, Effort::Full).is_free()
        };
        let are_close: Vec<_> = states.windows(2).map(&mut is_close).collect();

        let (mut path, mut first) = (vec![waypoints[0].clone()], 0);
        for run in are_close.chunk_by(|a, b| a == b) {
            let stretch = &states[first..=first + run.len()];
            let (from, to) = (&stretch[0].0, &stretch[run.len()].0);
            let own: f64 = stretch.windows(2).map(|pair| distance(&pair[0].0, &pair[1].0)).sum();
            let detour =
                if run[0] { self.way_round(from, to, own + DETOUR * length, ends)? } else { None };
            match detour {
                Some(detour) => {
                    path.extend(detour);
                    path.dedup();
                }
                None => {
                    path.extend(stretch[1..].iter().filter(|own| own.1).map(|own| own.0.clone()))
                }
            }
            first += run.len();
        }
        Ok(path)
    }

    /// The clearest way between two free states that a brief search finds, up to a length.
    fn way_round(
        &mut self,
        from: &[f64],
        to: &[f64],
        longest: f64,
        ends: [&Vec<f64>; 2],
    ) -> Result<Option<Vec<Vec<f64>>>, Error> {
        let space = problem::space(self.robot, &self.problem.variables)?;
        let settings = Settings::new()
            .deadline(self.clock.deadline)
            .cancel_token(self.clock.cancel_token.clone())
            .patience(DETOUR_PATIENCE)
            .seed(self.options.seed);
        for share in SHARES {
            self.clock.may_go_on()?;
            self.keep_clear(share * self.clearance, ends);
            let mut proof = self.proof(None)?;
            let route =
                Roadmap::new(space.clone()).plan(from, &[to.to_vec()], &mut proof, &settings);
            // A joint that turns freely may have come out a whole turn away.
            let fits = |route: &lra_roadmap::Route| {
                route.outcome == Outcome::Found
                    && route.length <= longest
                    && route.waypoints.last().is_some_and(|last| last == to)
            };
            if let Some(route) = route.ok().filter(fits) {
                return Ok(Some(route.waypoints));
            }
        }
        Ok(None)
    }
}
