//! Times a path.

use super::Planner;
use crate::error::Error;
use crate::options::Options;
use crate::output::fault::Fault;
use crate::output::path::Path;
use crate::output::trajectory::Trajectory;
use crate::problem::Problem;
use crate::timing::settings::Timing;
use crate::workspace::{Refusal, Workspace};

impl Planner {
    /// A quick motion along a path, within the joints' limits and the path's [rules](Path::rules). It
    /// ends at rest.
    ///
    /// Corners are rounded where that is proved free. Elsewhere, and where the path turns back, the
    /// robot stops. Both the splines that a controller lays through the points and the straight
    /// lines between them are proved. For a path that need not be kept to, see
    /// [`plan_timed`](Self::plan_timed) and [`Timing::reshape`].
    ///
    /// A path that [`check`](Self::check) would fault is refused with [`Error::NotFree`]. Of the
    /// options it heeds the clearance, the timeout, the cancel token and the self filter.
    pub fn trajectory(
        &mut self,
        path: &Path,
        timing: &Timing,
        options: &Options,
    ) -> Result<Trajectory, Error> {
        let clock = options.start_clock();
        let _span = tracing::debug_span!("trajectory", waypoints = path.waypoints.len()).entered();
        options.validate()?;
        timing.validate()?;
        let problem = Problem::of_path(self.robot(), path)?;
        let mut warnings = self.filter_new_clouds(&problem.state, options)?;
        let mut workspace = Workspace::new(&self.setting, &problem, options, &clock)?;
        if let Some(fault) = workspace.first_fault(&path.waypoints)? {
            return Err(Error::NotFree(Box::new(fault)));
        }
        workspace.fit_clearance(&path.waypoints);
        let timed = workspace.trajectory(path, timing, timing.reshape)?;
        let mut trajectory = timed.map_err(|Refusal { message, cause }| {
            Error::NotFree(Box::new(Fault {
                step: None,
                segment: 0,
                share: 0.0,
                time: None,
                message,
                cause,
            }))
        })?;
        workspace.note_overrun(&path.waypoints);
        warnings.extend(workspace.take_warnings());
        trajectory.warnings = warnings;
        Ok(trajectory)
    }
}
