//! A cubic B-spline from a start in any motion to rest at a goal.

use super::grid::{Grid, Pace};
use crate::limit::Limit;
use crate::samples::{Interpolation, Samples};
use crate::settings::Start;

/// The most intervals of a curve. More gain little time, and cost in proportion.
const INTERVALS: usize = 17;
/// The fewest, which leave two control points to choose.
pub(super) const FEWEST: usize = 5;

/// What every curve for one motion has in common.
pub(super) struct Ends<'a> {
    pub waypoints: &'a [Vec<f64>],
    pub start: &'a Start,
    pub limits: &'a [Limit],
    pub period: f64,
}

impl Ends<'_> {
    pub(super) fn goal(&self) -> &[f64] {
        &self.waypoints[self.waypoints.len() - 1]
    }

    /// The pace of the joint that has the longest to go.
    pub(super) fn pace(&self) -> Pace {
        let way = |joint: usize| -> f64 {
            let limit = &self.limits[joint];
            let braking = self.start.velocities[joint].powi(2) / limit.acceleration;
            self.waypoints.windows(2).map(|own| (own[1][joint] - own[0][joint]).abs()).sum::<f64>()
                + braking
        };
        let time = |joint: usize| way(joint) / self.limits[joint].velocity;
        let joint =
            (0..self.limits.len()).max_by(|&a, &b| time(a).total_cmp(&time(b))).unwrap_or(0);
        let (limit, acceleration) =
            (self.limits[joint], self.limits[joint].useful_acceleration(way(joint)));
        Pace { ramp: acceleration / limit.jerk, run_up: limit.velocity / acceleration }
    }

    fn grid(&self, total: usize) -> Grid {
        // A path of many turns needs the control points for them.
        let intervals = INTERVALS.max(2 * self.waypoints.len() + 6).min(4 * INTERVALS);
        Grid::new(total.max(FEWEST), intervals, self.period, self.pace(), self.start.is_moving())
    }

    /// For each waypoint, the time to get there if the velocity could change at once.
    fn cruising_times(&self) -> Vec<f64> {
        let mut times = vec![0.0];
        for pair in self.waypoints.windows(2) {
            let time = |(joint, own): (usize, &Limit)| {
                (pair[1][joint] - pair[0][joint]).abs() / own.velocity
            };
            times.push(
                times[times.len() - 1]
                    + self.limits.iter().enumerate().map(time).fold(1e-12, f64::max),
            );
        }
        times
    }

    /// A first guess at the duration, in seconds.
    pub(super) fn duration(&self) -> f64 {
        let (Pace { ramp, run_up }, times) = (self.pace(), self.cruising_times());
        let cruising = times[times.len() - 1];
        let speeds = self.limits.iter().zip(&self.start.velocities);
        let braking = speeds.map(|(own, speed)| speed.abs() / own.acceleration).fold(0.0, f64::max);
        let moving =
            if cruising > run_up { cruising + run_up } else { 2.0 * (cruising * run_up).sqrt() };
        moving.max(braking + ramp) + ramp
    }
}

#[derive(Clone, Debug)]
pub(super) struct Curve {
    pub grid: Grid,
    /// One value for each joint of each control point.
    pub points: Vec<f64>,
    joints: usize,
}

impl Curve {
    /// A curve close to the waypoints, at roughly the right speed.
    pub(super) fn along(ends: &Ends) -> Self {
        let (grid, times) =
            (ends.grid((ends.duration() / ends.period).ceil() as usize), ends.cruising_times());
        let (Pace { ramp, run_up }, duration) = (ends.pace(), grid.duration());
        let rise = ((run_up + ramp) / duration).clamp(1e-3, 0.5);
        let speeds = ends.limits.iter().zip(&ends.start.velocities);
        let first =
            speeds.map(|(own, speed)| speed.abs() / own.velocity).fold(0.0, f64::max).min(1.0);
        // The area under a speed that goes from `first` to 1, stays there, and falls to 0.
        let area = |share: f64| {
            let (rising, falling) = (share.min(rise), (share - (1.0 - rise)).max(0.0));
            share
                - (1.0 - first) * rising * (1.0 - rising / (2.0 * rise))
                - falling * falling / (2.0 * rise)
        };
        Self::through(ends, grid, |share, joint| {
            let time = area(share) / area(1.0) * times[times.len() - 1];
            let next = times.partition_point(|&own| own < time).clamp(1, times.len() - 1);
            let (from, to) = (ends.waypoints[next - 1][joint], ends.waypoints[next][joint]);
            from + (to - from) * (time - times[next - 1]) / (times[next] - times[next - 1])
        })
    }

    /// Nearly the same curve, lasting this many periods.
    pub(super) fn lasting(&self, ends: &Ends, total: usize) -> Self {
        let (grid, old) = (ends.grid(total), self.grid.duration());
        let at = |share: f64, joint| {
            self.grid.position(share * old).of(&self.points, self.joints, joint)
        };
        let mut curve = Self::through(ends, grid, at);
        // A spline cuts the corners of its control points, so move them out by what it misses.
        let wanted = curve.points.clone();
        for point in (3..curve.grid.intervals()).cycle().take(2 * (curve.grid.intervals() - 3)) {
            let stencil = curve.grid.position(curve.grid.centre(point));
            for joint in 0..self.joints {
                let index = point * self.joints + joint;
                curve.points[index] +=
                    wanted[index] - stencil.of(&curve.points, self.joints, joint);
            }
        }
        curve
    }

    /// The curve whose free control points are what `at` gives for their share of the time.
    fn through(ends: &Ends, grid: Grid, at: impl Fn(f64, usize) -> f64) -> Self {
        let (joints, count) = (ends.limits.len(), grid.intervals());
        let value = |index: usize| match (index / joints, index % joints) {
            (point @ 0..3, joint) => grid.opening(opening(ends, joint))[point],
            (point, joint) if point >= count => ends.goal()[joint],
            (point, joint) => at(grid.centre(point) / grid.duration(), joint),
        };
        Self { points: (0..(count + 3) * joints).map(value).collect(), grid, joints }
    }

    /// Appends the state at a share of the time.
    pub(super) fn state_into(&self, share: f64, states: &mut Vec<f64>) {
        let stencil = self.grid.position(share * self.grid.duration());
        states.extend((0..self.joints).map(|joint| stencil.of(&self.points, self.joints, joint)));
    }

    /// A point for each period. Both ends are exact.
    pub(super) fn samples(&self, ends: &Ends) -> Samples {
        let Self { grid, points, joints } = self;
        let mut samples = Samples::new(*joints, Interpolation::Quintic);
        samples.push(0.0, |joint| opening(ends, joint));
        let mut cubics = vec![[0.0; 4]; *joints];
        for (interval, steps) in grid.steps.windows(2).enumerate() {
            let length = (steps[1] - steps[0]) as f64 * grid.period;
            let [position, end] =
                [steps[0], steps[1]].map(|step| grid.position(step as f64 * grid.period));
            let [bend, end_bend] = [interval, interval + 1].map(|own| grid.derivative(2, own));
            for (joint, cubic) in cubics.iter_mut().enumerate() {
                let [from, to, first, last] =
                    [position, end, bend, end_bend].map(|own| own.of(points, *joints, joint));
                let velocity = (to - from) / length - length * (first / 3.0 + last / 6.0);
                *cubic = [from, velocity, first, (last - first) / length];
            }
            for step in steps[0] + 1..=steps[1].min(grid.total() - 1) {
                let t = (step - steps[0]) as f64 * grid.period;
                samples.push(step as f64 * grid.period, |joint| {
                    let ([q, v, a, j], (low, high)) = (cubics[joint], ends.limits[joint].range);
                    let position = q + t * (v + t * (a / 2.0 + t * j / 6.0));
                    [position.clamp(low, high), v + t * (a + t * j / 2.0), a + t * j]
                });
            }
        }
        samples.push(grid.duration(), |joint| [ends.goal()[joint], 0.0, 0.0]);
        samples
    }
}

fn opening(ends: &Ends, joint: usize) -> [f64; 3] {
    [ends.waypoints[0][joint], ends.start.velocities[joint], ends.start.accelerations[joint]]
}
