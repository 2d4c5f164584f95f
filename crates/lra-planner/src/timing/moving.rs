//! Trajectories that begin in motion.

use lra_collision::Effort;
use lra_core::Outcome;
use lra_roadmap::{Roadmap, Settings};
use lra_timing::Samples;

use super::Timer;
use crate::error::Error;
use crate::output::fault::{Cause, Fault};
use crate::problem;
use crate::workspace::Refusal;

/// The shares of the clearance that a curve is sought with, in turn. An arm that is heading for
/// something may have no choice.
const SHARES: [f64; 2] = [0.4, 0.0];
/// The checks of a search for another path, and how many such paths are tried.
const PATIENCE: u64 = 10_000;
const OTHER_PATHS: u64 = 3;

impl Timer<'_, '_> {
    /// A motion to the end of a free path: without a stop if one is found, and else with one.
    pub(super) fn under_way(
        &mut self,
        waypoints: &[Vec<f64>],
        may_reshape: bool,
    ) -> Result<Result<Samples, Refusal>, Error> {
        let start = self.start.clone();
        let is_too_fast = |joint: usize| {
            let (limit, slack) = (self.limits[joint], 1.0 + 1e-6);
            start.velocities[joint].abs() > limit.velocity * slack
                || start.accelerations[joint].abs() > limit.acceleration * slack
        };
        let may_reshape = may_reshape && !(0..self.limits.len()).any(is_too_fast);
        if may_reshape && let Some(samples) = self.shaped(waypoints, &start)? {
            return Ok(Ok(samples));
        }
        let ends = [&waypoints[0], &waypoints[waypoints.len() - 1]];
        self.workspace.keep_clear(0.0, ends);
        let braking = self.braking(&waypoints[0])?;
        if may_reshape
            && let Some(samples) = self.by_another_way(waypoints, braking.as_ref().ok())?
        {
            return Ok(Ok(samples));
        }
        let mut samples = match braking {
            Ok(samples) => samples,
            Err(refusal) => return Ok(Err(refusal)),
        };
        // Back to the path, along the lines between the points of the stop if need be.
        self.workspace.keep_clear(0.0, ends);
        let mut onward: Vec<_> =
            (1..samples.times().len()).rev().map(|point| samples.positions(point)).collect();
        let next = usize::from(may_reshape && waypoints.len() > 1);
        match (0..=next).rev().find(|&own| {
            let (from, to) = (&onward[0], &waypoints[own]);
            self.workspace.constraints.motion(from, to, Effort::Quick).is_none()
                && self.workspace.checker.onward(from, to, Effort::Full).is_free()
        }) {
            Some(first) => drop(onward.splice(1.., waypoints[first..].iter().cloned())),
            None => onward.extend_from_slice(waypoints),
        }
        self.workspace.fit_clearance(&onward);
        let (seconds, rest) = (samples.duration(), self.at_rest(&onward, may_reshape)?);
        samples.append(&rest);
        // The stop was proved with no clearance.
        self.workspace.keep_clear(0.0, ends);
        self.workspace
            .warnings
            .push(format!("the arm comes to a stop, after {seconds} s, before it goes on"));
        Ok(Ok(samples))
    }

    /// Tries paths that lead on from where the arm would stop, and then less clearance.
    fn by_another_way(
        &mut self,
        waypoints: &[Vec<f64>],
        braking: Option<&Samples>,
    ) -> Result<Option<Samples>, Error> {
        let (start, ends) = (self.start.clone(), [&waypoints[0], &waypoints[waypoints.len() - 1]]);
        let stop = braking.map(|own| own.positions(own.times().len() - 1));
        let mut paths = vec![waypoints.to_vec()];
        for seed in 1..=OTHER_PATHS {
            let from = stop.as_ref().filter(|_| seed < OTHER_PATHS).unwrap_or(ends[0]);
            let Some(mut path) = self.other_path(from, ends[1], seed)? else { continue };
            path.insert(0, ends[0].clone());
            path.dedup();
            self.workspace.fit_clearance(&path);
            if let Some(samples) = self.shaped(&path, &start)? {
                return Ok(Some(samples));
            }
            paths.push(path);
        }
        for (share, path) in
            SHARES.iter().flat_map(|share| paths.iter().map(move |path| (share, path)))
        {
            self.workspace.keep_clear(share * self.workspace.clearance, ends);
            self.workspace.checker.widen_nooks();
            if let Some(samples) = self.shaped(path, &start)? {
                return Ok(Some(samples));
            }
        }
        Ok(None)
    }

    fn other_path(
        &mut self,
        from: &Vec<f64>,
        to: &Vec<f64>,
        seed: u64,
    ) -> Result<Option<Vec<Vec<f64>>>, Error> {
        let workspace = &mut *self.workspace;
        workspace.clock.may_go_on()?;
        workspace.keep_clear(workspace.clearance, [from, to]);
        let settings = Settings::new()
            .deadline(workspace.clock.deadline)
            .cancel_token(workspace.clock.cancel_token.clone())
            .patience(PATIENCE)
            .seed(workspace.options.seed.wrapping_add(seed));
        let mut roadmap =
            Roadmap::new(problem::space(workspace.robot, &workspace.problem.variables)?);
        let mut proof = workspace.proof(None)?;
        let route = roadmap.plan(from, std::slice::from_ref(to), &mut proof, &settings).ok();
        let route =
            route.filter(|own| own.outcome == Outcome::Found && own.waypoints.last() == Some(to));
        Ok(route.map(|own| own.waypoints))
    }

    /// A proved stop: within the scaled limits if there is one, and else within the robot's own.
    fn braking(&mut self, positions: &[f64]) -> Result<Result<Samples, Refusal>, Error> {
        let Self { workspace, timing, .. } = self;
        let unscaled = (*timing).clone().velocity_scaling(1.0).acceleration_scaling(1.0);
        let mut hardest =
            unscaled.limits(workspace.robot, &workspace.problem.variables, &mut Vec::new());
        super::cover(&mut hardest, &[positions.to_vec()]);
        let mut faults = Vec::new();
        for (limits, is_scaled) in [(&self.limits, true), (&hardest, false)] {
            let settings = lra_timing::Settings::new(limits.clone(), timing.step());
            let stops = match lra_timing::brake(positions, &self.start, &settings) {
                Err(_) if is_scaled => continue,
                stops => stops?,
            };
            for samples in stops {
                let Some(fault) = workspace.first_fault_in(&samples, limits, true)? else {
                    if !is_scaled {
                        let warning = "the start is too fast for the scaled limits, so the arm brakes within its own";
                        workspace.warnings.push(warning.to_owned());
                    }
                    return Ok(Ok(samples));
                };
                faults.push(fault);
            }
        }
        let Fault { message, cause, .. } = faults.swap_remove(faults.len() - 2);
        let message = match cause {
            Cause::Rate { .. } => {
                format!("the start's motion cannot be kept within the limits: {message}")
            }
            _ => format!("the arm cannot stop in time: braking as hard as it may, {message}"),
        };
        Ok(Err(Refusal { message, cause }))
    }
}
