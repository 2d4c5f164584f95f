//! The flags that time a trajectory. Each needs the command's own flag for one, whose id is `timed`.

use std::time::Duration;

use anyhow::Result;
use lra_planner::{Options, Plan, Planner, Request, Timing, Trajectory};

use crate::options::seconds;

#[derive(clap::Args)]
#[command(next_help_heading = "Trajectory")]
pub(crate) struct TimingFlags {
    /// The time between its points [default: 0.01]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, requires = "timed", allow_negative_numbers = true)]
    period: Option<Duration>,
    /// The share of each velocity limit to use [default: the request's, joint_limits.yaml's, or 1]
    #[arg(long, value_name = "SHARE", requires = "timed", allow_negative_numbers = true)]
    velocity_scaling: Option<f64>,
    /// The same for the acceleration limits
    #[arg(long, value_name = "SHARE", requires = "timed", allow_negative_numbers = true)]
    acceleration_scaling: Option<f64>,
    /// Pass each waypoint within this distance; 0 stops at every corner [default: no limit]
    #[arg(long, value_name = "RADIANS", requires = "timed", allow_negative_numbers = true)]
    max_deviation: Option<f64>,
    #[command(flatten)]
    limits: LimitFlags,
}

/// Limits for the joints that the robot's files give none.
#[derive(clap::Args)]
#[command(next_help_heading = "Trajectory", about = None, long_about = None)]
pub(crate) struct LimitFlags {
    /// The velocity limit of joints that have none [default: 1; `check` checks none]
    #[arg(long, value_name = "LIMIT", requires = "timed", allow_negative_numbers = true)]
    default_velocity: Option<f64>,
    /// The acceleration limit of joints that have none, as in a URDF alone [default: 1; `check` checks none]
    #[arg(long, value_name = "LIMIT", requires = "timed", allow_negative_numbers = true)]
    default_acceleration: Option<f64>,
    /// The jerk limit of joints that have none [default: none, but acceleration never jumps]
    #[arg(long, value_name = "RAD_PER_S3", requires = "timed", allow_negative_numbers = true)]
    default_jerk: Option<f64>,
}

impl LimitFlags {
    pub(crate) fn is_empty(&self) -> bool {
        self.default_velocity.or(self.default_acceleration).or(self.default_jerk).is_none()
    }

    pub(crate) fn apply(&self, timing: Timing, request: &Request) -> Timing {
        timing
            .default_velocity(self.default_velocity)
            .default_acceleration(self.default_acceleration)
            .default_jerk(self.default_jerk.or(request.default_jerk))
    }
}

impl TimingFlags {
    /// The flags, over what the request says.
    pub(crate) fn timing(&self, request: &Request) -> Result<Timing> {
        let mut timing = self
            .limits
            .apply(Timing::for_request(request), request)
            .velocity_scaling(self.velocity_scaling.or(request.velocity_scaling))
            .acceleration_scaling(self.acceleration_scaling.or(request.acceleration_scaling));
        timing = self.period.into_iter().fold(timing, Timing::period);
        timing = self.max_deviation.into_iter().fold(timing, Timing::max_deviation);
        timing.validate()?;
        Ok(timing)
    }

    /// Plans, with a trajectory if one `is_wanted`.
    pub(crate) fn plan(
        &self,
        planner: &mut Planner,
        request: &Request,
        options: &Options,
        is_wanted: bool,
    ) -> Result<(Plan, Option<Trajectory>)> {
        if !is_wanted {
            return Ok((planner.plan(request, options)?, None));
        }
        let timed = planner.plan_timed(request, &self.timing(request)?, options)?;
        Ok((timed.plan, timed.trajectory))
    }
}
