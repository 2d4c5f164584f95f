//! The states that meet a request's goals, with no path to them.

use lra_model::{Request, StateSpec};

use super::Planner;
use crate::error::Error;
use crate::goal::Goals;
use crate::options::Options;
use crate::output::path::distance;
use crate::problem::Problem;
use crate::workspace::Workspace;

impl Planner {
    /// Inverse kinematics: a few free states that meet a goal of the request, the nearest to its start
    /// first. The start only guides the search, and may be in collision. For a goal with an approach,
    /// the state is where that begins.
    pub fn goal_states(
        &mut self,
        request: &Request,
        options: &Options,
    ) -> Result<Vec<StateSpec>, Error> {
        let clock = options.start_clock_for(options.timeout_for(request));
        options.validate()?;
        let problem = Problem::new(self.robot(), self.scene(), request)?;
        self.filter_new_clouds(&problem.state, options)?;
        let mut workspace = Workspace::new(&self.setting, &problem, options, &clock)?;
        let mut goals = Goals::new(&mut workspace, request)?;
        goals.find_more(&mut workspace)?;
        let (start, mut states) = (problem.start(), goals.states);
        states.sort_by(|a, b| distance(a, &start).total_cmp(&distance(b, &start)));
        let mut path = problem.empty_path(self.robot());
        let named = |state| {
            path.waypoints = vec![state];
            path.end()
        };
        Ok(states.into_iter().map(named).collect())
    }
}
