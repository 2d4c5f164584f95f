//! Times a path.

use super::Planner;
use crate::error::Error;
use crate::options::Options;
use crate::output::path::Path;
use crate::output::trajectory::Trajectory;
use crate::problem::Problem;
use crate::trajectory::{self, Timing};
use crate::workspace::Workspace;

impl Planner {
    /// The fastest motion along a path that keeps the joints' velocity and acceleration limits. It
    /// begins and ends at rest.
    ///
    /// Corners are blended where a blend can be proved free. Elsewhere, and where the path turns
    /// back, the robot stops. The straight lines between the points are proved free as well.
    ///
    /// A path that [`check`](Self::check) would fault is refused with [`Error::NotFree`]. Of the
    /// options it heeds the timeout, the cancel token and the self filter.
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
        let points = trajectory::points(&mut workspace, &path.waypoints, timing, &mut warnings)?;
        workspace.note_overrun(&path.waypoints);
        warnings.extend(workspace.take_warnings());
        let frame_id = self.robot().links()[0].name.clone();
        Ok(Trajectory::new(problem.empty_path(self.robot()), frame_id, points, warnings))
    }
}
