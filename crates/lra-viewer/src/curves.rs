//! The joints' curves over a trajectory, as shares of their limits.

use lra_planner::{Error, Robot, Timing, Trajectory};

/// The instants that are plotted.
const INSTANTS: u32 = 480;
pub(crate) const QUANTITIES: [&str; 4] = ["position", "velocity", "acceleration", "jerk"];

#[derive(Debug)]
pub(crate) struct Curves {
    pub joint_names: Vec<String>,
    /// For each of the [`QUANTITIES`], a curve for each joint.
    pub plots: [Vec<Curve>; 4],
}

#[derive(Debug)]
pub(crate) struct Curve {
    /// At even steps of time. The limits are at -1 and 1; where there are none, the extremes are.
    pub shares: Vec<f32>,
    pub has_limit: bool,
}

impl Curves {
    /// They are those of the splines that a controller would run.
    pub(crate) fn new(
        robot: &Robot,
        trajectory: &Trajectory,
        timing: &Timing,
    ) -> Result<Self, Error> {
        let times =
            (0..=INSTANTS).map(|own| trajectory.duration() * f64::from(own) / f64::from(INSTANTS));
        let values = trajectory.at_times(times)?;
        let ranges = timing.ranges(robot, &trajectory.joint_names)?;
        let curve = |order: usize, joint: usize| {
            let own = || values.iter().map(|instant| instant[joint][order]);
            let (low, high) = ranges[joint][order];
            let has_limit = (high - low).is_finite();
            let peak = own().fold(0.0, |most: f64, value| most.max(value.abs()));
            let (middle, half) =
                if has_limit { (low.midpoint(high), (high - low) / 2.0) } else { (0.0, peak) };
            Curve {
                shares: own().map(|value| ((value - middle) / half.max(1e-12)) as f32).collect(),
                has_limit,
            }
        };
        let plots =
            [0, 1, 2, 3].map(|order| (0..ranges.len()).map(|joint| curve(order, joint)).collect());
        Ok(Self { joint_names: trajectory.joint_names.clone(), plots })
    }
}

#[cfg(test)]
mod tests {
    use lra_planner::Options;

    use super::*;

    #[test]
    fn a_quick_motion_reaches_its_limits_and_does_not_pass_them() {
        let (mut planner, request) = lra_planner::demo().unwrap();
        let timing = Timing::new().default_acceleration(6.0);
        let trajectory =
            planner.plan_timed(&request, &timing, &Options::new()).unwrap().trajectory.unwrap();
        let Curves { plots, .. } = Curves::new(planner.robot(), &trajectory, &timing).unwrap();
        for plot in &plots[1..3] {
            let peak = plot
                .iter()
                .flat_map(|curve| &curve.shares)
                .fold(0.0, |most: f32, own| most.max(own.abs()));
            assert!((0.95..=1.0001).contains(&peak), "{peak}");
        }
        assert!(plots[2][0].has_limit && !plots[3][0].has_limit);
    }
}
