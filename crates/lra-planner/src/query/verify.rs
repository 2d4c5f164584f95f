//! Proves a trajectory from any planner, as a controller would run it.

use super::Planner;
use crate::error::Error;
use crate::options::Options;
use crate::output::fault::{Cause, Fault};
use crate::output::trajectory::Trajectory;
use crate::problem::Problem;
use crate::timing::settings::Timing;
use crate::workspace::{CLAMPED, Workspace};

/// A joint whose velocity or acceleration is no more than this is at rest.
const AT_REST: f64 = 1e-6;

impl Planner {
    /// Proves free, and within the joints' limits and its own rules, the splines that ROS 2's
    /// `joint_trajectory_controller` lays through a trajectory's points, or says where they first
    /// fail. They are quintic, or cubic or linear where the points state less. It must end at rest.
    ///
    /// The limits are the robot's own, unscaled, or else the defaults of `timing`. The warnings name
    /// those that are not known. Of the options it heeds what [`check`](Self::check) does.
    pub fn check_trajectory(
        &mut self,
        trajectory: &Trajectory,
        timing: &Timing,
        options: &Options,
    ) -> Result<(Option<Fault>, Vec<String>), Error> {
        let clock = options.start_clock();
        options.validate()?;
        timing.validate()?;
        let (samples, path) = (trajectory.samples()?, trajectory.to_path());
        let problem = Problem::of_path(self.robot(), &path)?;
        let mut warnings = self.filter_new_clouds(&problem.state, options)?;
        let mut limits = timing.known_limits(self.robot(), &problem.variables, &mut warnings);
        for limit in &mut limits {
            *limit = limit.within(limit.range.0 - CLAMPED, limit.range.1 + CLAMPED);
        }
        let (first, last) =
            (&trajectory.points[0], &trajectory.points[trajectory.points.len() - 1]);
        let names = self.robot().variables().iter().map(|variable| variable.name.as_str());
        let is_unsaid = |name: &&str| {
            !path.joint_names.iter().any(|own| own == name) && !path.held.contains_key(*name)
        };
        let unsaid: Vec<_> = names.filter(is_unsaid).collect();
        if !unsaid.is_empty() {
            warnings.push(format!(
                "nothing places {}, so each is taken to be as near to 0 as it can be",
                unsaid.join(", ")
            ));
        }
        if first.time > 0.0 {
            warnings.push(format!(
                "the way to the first point, in the {} s before it, is not checked",
                first.time
            ));
        }
        if first.velocities.iter().chain(&first.accelerations).any(|rate| rate.abs() > AT_REST) {
            warnings.push(
                "the first point is not at rest, so the arm must be moving as it says".to_owned(),
            );
        }

        let mut workspace = Workspace::new(&self.setting, &problem, options, &clock)?;
        let mut fault = workspace
            .first_fault(&path.waypoints[..1])?
            .map(|own| Fault { time: Some(first.time), ..own });
        if fault.is_none() {
            // An object may be set down there. If that state is blocked, the last spline finds out.
            let _ = workspace.checker.endpoint(&last.positions);
            fault = workspace.first_fault_in(&samples, &limits, false)?;
        }
        for part in &path.rules.lines {
            let earlier = fault.as_ref().map_or(part.last, |own| own.segment.min(part.last));
            if part.first < earlier {
                let own = Trajectory::new(
                    path.joint_names.clone(),
                    trajectory.points[part.first..=earlier].to_vec(),
                );
                fault = workspace.first_fault_along(&own.samples()?, part, &limits)?.or(fault);
            }
        }
        for part in &path.rules.lines {
            if fault.is_none() {
                let timed =
                    |own: Fault| Fault { time: Some(trajectory.points[own.segment].time), ..own };
                fault = workspace.unreached(&path.waypoints, part)?.map(timed);
            }
        }
        let still_moving = || {
            // Without a jerk limit, the acceleration may end at once.
            let jerks = |joint: &usize| limits[*joint].jerk.is_finite();
            let moving = |rates: &[f64], joint: &usize| rates[*joint].abs() > AT_REST;
            let speeding = (0..last.velocities.len()).find(|own| moving(&last.velocities, own));
            let pushing = (0..last.accelerations.len())
                .filter(jerks)
                .find(|own| moving(&last.accelerations, own));
            let (joint, quantity) = speeding
                .map(|own| (own, "velocity"))
                .or(pushing.map(|own| (own, "acceleration")))?;
            let joint = trajectory.joint_names[joint].clone();
            let message = format!(
                "at the last point, the {quantity} of joint `{joint}` is not zero, so it would end with a jolt"
            );
            let cause = Cause::Rate {
                joint,
                quantity: quantity.to_owned(),
                limit: 0.0,
                state: last.positions.clone(),
            };
            Some(Fault {
                step: None,
                segment: trajectory.points.len() - 1,
                share: 0.0,
                time: Some(last.time),
                message,
                cause,
            })
        };
        let fault = fault.or_else(still_moving);
        workspace.note_overrun(&path.waypoints);
        warnings.extend(workspace.take_warnings());
        Ok((fault, warnings))
    }
}
