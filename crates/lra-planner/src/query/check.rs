//! Checks a given path, and finds where it first fails.

use lra_model::{Request, StateSpec};

use super::Planner;
use crate::error::Error;
use crate::options::Options;
use crate::output::fault::Fault;
use crate::output::path::Path;
use crate::problem::{self, Problem};
use crate::workspace::Workspace;

impl Planner {
    /// Proves a path free and within its joints' limits and its [rules](Path::rules) in the scene as it
    /// is now, or says where it first fails. Of the options it heeds the timeout, the cancel token and the self filter.
    pub fn check(&mut self, path: &Path, options: &Options) -> Result<Option<Fault>, Error> {
        Ok(self.check_with_warnings(path, options)?.0)
    }

    /// As [`check`](Self::check), with a warning for each pair that touches and is excused, and for
    /// each point cloud that lost points to the self filter.
    pub fn check_with_warnings(
        &mut self,
        path: &Path,
        options: &Options,
    ) -> Result<(Option<Fault>, Vec<String>), Error> {
        let clock = options.start_clock();
        options.validate()?;
        let problem = Problem::of_path(self.robot(), path)?;
        let mut warnings = self.filter_new_clouds(&problem.state, options)?;
        let mut workspace = Workspace::new(&self.setting, &problem, options, &clock)?;
        let fault = workspace.first_fault(&path.waypoints)?;
        workspace.note_overrun(&path.waypoints);
        if path.rules.speed_limit.is_some() {
            warnings.push("a path has no times, so its speed limit is not checked".to_owned());
        }
        warnings.extend(workspace.take_warnings());
        Ok((fault, warnings))
    }

    /// Adds to a path's rules those of a request, so that checking the path proves them and timing it
    /// keeps them. If the request is for a line, all of the path must keep to the
    /// line from its first pose, through the request's, to its last.
    pub fn add_rules(&self, path: &mut Path, request: &Request) -> Result<(), Error> {
        Problem::of_path(self.robot(), path)?.add_rules(self.robot(), self.scene(), request, path)
    }

    /// The start of a request, as a path of one waypoint. It tells which joints would be planned.
    pub fn start_of(&self, request: &Request) -> Result<Path, Error> {
        let problem = Problem::new(self.robot(), self.scene(), request)?;
        let mut path = problem.empty_path(self.robot());
        path.waypoints.push(problem.start());
        Ok(path)
    }

    /// One value for each of [`Robot::variables`](crate::Robot::variables), as
    /// [`Robot::link_poses`](crate::Robot::link_poses) takes them. Joints that `state` leaves out
    /// have their default values.
    pub fn whole_state(&self, state: &StateSpec) -> Result<Vec<f64>, Error> {
        problem::whole_state(self.robot(), state)
    }
}
