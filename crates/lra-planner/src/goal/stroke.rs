//! The short lines that begin and end a motion.

use lra_model::Stroke;
use lra_model::constraint::{Line, LineTolerance};

use super::track::{self, Followed, Run, Terms};
use crate::error::Error;
use crate::workspace::{Refusal, Workspace};

/// The passes after the first: for an approach, where another state for the goal is the better hope,
/// and for a retreat.
const RETRIES: (usize, usize) = (2, 48);

/// A stroke whose link is settled.
#[derive(Clone)]
pub(crate) struct Lead {
    stroke: Stroke,
    link: String,
    tolerance: LineTolerance,
}

impl Lead {
    /// `what` is as in "the retreat".
    pub(crate) fn new(
        stroke: &Stroke,
        link: String,
        tolerance: LineTolerance,
        what: &str,
    ) -> Result<Self, Error> {
        let checked = stroke.offset().and(tolerance.validate());
        checked.map_err(|error| Error::Invalid(format!("in {what}, {error}")))?;
        Ok(Self { stroke: stroke.clone(), link, tolerance })
    }

    /// Follows it from a free state.
    pub(crate) fn retreat(
        &self,
        workspace: &mut Workspace,
        state: &[f64],
    ) -> Result<Followed, Error> {
        self.follow(workspace, state, 1.0, RETRIES.1)
    }

    /// The run that ends with it in a free state, found by going backward; or why there is none.
    pub(super) fn approach(
        &self,
        workspace: &mut Workspace,
        state: &[f64],
    ) -> Result<Result<Run, Refusal>, Error> {
        let Followed { mut run, stop, .. } = self.follow(workspace, state, -1.0, RETRIES.0)?;
        run.line.poses.reverse();
        run.waypoints.reverse();
        Ok(stop.map_or(Ok(run), Err))
    }

    fn follow(
        &self,
        workspace: &mut Workspace,
        state: &[f64],
        times: f64,
        retries: usize,
    ) -> Result<Followed, Error> {
        let Workspace { robot, scene, problem, .. } = *workspace;
        let poses = problem.stroke_ends(robot, scene, &self.stroke, &self.link, state, times)?;
        let line = Line::new(&self.link, poses.into(), self.tolerance);
        let followed =
            track::follow(workspace, line, state, Terms { retries, ..Terms::default() })?;
        if let (Some(last), None) = (followed.run.waypoints.last(), &followed.stop) {
            // A search will begin or end there. It is proved free already.
            let _ = workspace.checker.endpoint(last);
        }
        Ok(followed)
    }
}
