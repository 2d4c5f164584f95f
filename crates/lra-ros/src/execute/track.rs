//! How far along a trajectory the arm is. Its joints tell, not the clock: a controller may be
//! slowed, or run on a simulator's time.

use lra_planner::{Error, Trajectory};

/// The time between samples in seconds, unless there would be more than [`MOST_SAMPLES`].
const STEP: f64 = 0.005;
const MOST_SAMPLES: f64 = 100_000.0;
/// The arm may be this many seconds ahead of our clock, and this share of the time so far.
const AHEAD: (f64, f64) = (0.1, 0.1);

/// The greatest difference of any joint.
pub(super) fn gap(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |gap, (a, b)| (a - b).abs().max(gap))
}

pub(super) struct Track {
    pub trajectory: Trajectory,
    step: f64,
    samples: Vec<Vec<f64>>,
    /// The arm is past every sample before this one.
    passed: usize,
}

impl Track {
    pub(super) fn new(trajectory: Trajectory) -> Result<Self, Error> {
        let (first, duration) =
            (trajectory.points.first().map_or(0.0, |own| own.time), trajectory.duration());
        let step = STEP.max(duration / MOST_SAMPLES);
        let times = (0..=(duration / step).ceil() as usize)
            .map(|at| (at as f64 * step).min(duration).max(first));
        let positions = |joints: Vec<[f64; 4]>| joints.iter().map(|own| own[0]).collect();
        let samples = trajectory.at_times(times)?.into_iter().map(positions).collect();
        Ok(Self { trajectory, step, samples, passed: 0 })
    }

    /// The trajectory's time at the first place, of those still to come, that is nearest the arm.
    /// `None` if it is not within `tolerance` of any that it could have reached in `elapsed` seconds.
    pub(super) fn locate(&mut self, arm: &[f64], elapsed: f64, tolerance: f64) -> Option<f64> {
        let reachable = ((elapsed * (1.0 + AHEAD.1) + AHEAD.0) / self.step) as usize;
        let last = reachable.min(self.samples.len() - 1);
        let gap_at = |at: usize| gap(&self.samples[at], arm);
        let first = (self.passed..=last).find(|&at| gap_at(at) <= tolerance)?;
        let nearest = (first..last).find(|&at| gap_at(at + 1) > gap_at(at)).unwrap_or(last);
        self.passed = first;
        Some(nearest as f64 * self.step)
    }

    /// The last point that is not after this time.
    pub(super) fn point_at(&self, time: f64) -> usize {
        self.trajectory.points.partition_point(|own| own.time <= time).saturating_sub(1)
    }
}

/// The trajectory from one of its points on, with that point at time 0.
pub(super) fn from_point(trajectory: &Trajectory, first: usize) -> Trajectory {
    let mut rest =
        Trajectory::new(trajectory.joint_names.clone(), trajectory.points[first..].to_vec());
    rest.frame_id.clone_from(&trajectory.frame_id);
    let start = rest.points[0].time;
    rest.points.iter_mut().for_each(|point| point.time -= start);
    rest
}

#[cfg(test)]
mod tests {
    use lra_planner::TrajectoryPoint;

    use super::*;

    /// One joint goes out to 1 in a second, and back in another.
    fn out_and_back() -> Track {
        let point = |(time, value)| TrajectoryPoint::new(time, [vec![value], vec![], vec![]]);
        let points = [(0.0, 0.0), (1.0, 1.0), (2.0, 0.0)].map(point).into();
        Track::new(Trajectory::new(vec!["slide".into()], points)).unwrap()
    }

    #[test]
    fn a_slowed_arm_is_not_taken_to_be_on_its_way_back() {
        let mut track = out_and_back();
        for (value, expected) in [(0.5, 0.5), (1.0, 1.0), (0.5, 1.5)] {
            assert!((track.locate(&[value], 10.0, 0.1).unwrap() - expected).abs() < 0.01);
        }
    }

    #[test]
    fn an_arm_that_strays_or_runs_ahead_is_lost() {
        assert_eq!(out_and_back().locate(&[-0.2], 10.0, 0.1), None);
        assert_eq!(out_and_back().locate(&[0.8], 0.1, 0.1), None);
    }
}
