//! The points of a trajectory, and the splines that a controller lays through them.

use crate::polynomial::{self, quintic};

/// How a controller joins two points, which depends on what they state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interpolation {
    /// Positions alone: straight lines at constant speed.
    Linear,
    /// Positions and velocities.
    Cubic,
    /// Positions, velocities and accelerations.
    Quintic,
}

/// The points of a trajectory. Their times, in seconds, must rise by a nanosecond or more.
#[derive(Clone, Debug, PartialEq)]
pub struct Samples {
    joints: usize,
    interpolation: Interpolation,
    times: Vec<f64>,
    /// For each point and joint: the position, the velocity and the acceleration.
    values: Vec<[f64; 3]>,
}

impl Samples {
    /// No points yet.
    pub fn new(joints: usize, interpolation: Interpolation) -> Self {
        Self { joints, interpolation, times: Vec::new(), values: Vec::new() }
    }

    /// Adds a point. `joint` gives the position, velocity and acceleration of each joint, of which
    /// the interpolation may use only some.
    pub fn push(&mut self, time: f64, joint: impl FnMut(usize) -> [f64; 3]) {
        self.times.push(whole_nanoseconds(time));
        self.values.extend((0..self.joints).map(joint));
    }

    /// Goes on with `next`, whose first point is taken to be this one's last.
    pub fn append(&mut self, next: &Self) {
        let began = self.duration();
        for (index, time) in next.times.iter().enumerate().skip(1) {
            self.push(began + time, |joint| next.point(index)[joint]);
        }
    }

    /// The time of each point.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The time of the last point.
    pub fn duration(&self) -> f64 {
        self.times.last().copied().unwrap_or(0.0)
    }

    /// The position, velocity and acceleration of each joint at one of the points.
    #[inline]
    pub fn point(&self, index: usize) -> &[[f64; 3]] {
        &self.values[index * self.joints..][..self.joints]
    }

    /// The positions at one of the points.
    pub fn positions(&self, index: usize) -> Vec<f64> {
        self.point(index).iter().map(|joint| joint[0]).collect()
    }

    /// The position, velocity, acceleration and jerk of each joint at any time, as the controller
    /// has them. Before the first point and after the last they are as at that point.
    pub fn at(&self, time: f64) -> Vec<[f64; 4]> {
        if self.splines() == 0 {
            return self.values.iter().map(|&[q, v, a]| [q, v, a, 0.0]).collect();
        }
        let index = self.spline_at(time);
        let step = self.step(index);
        let share = ((time - self.times[index]) / step).clamp(0.0, 1.0);
        let joint = |joint: usize| {
            let offsets = self.offsets(index, joint);
            let velocity: [f64; 5] = polynomial::derivative(&offsets, step);
            let acceleration: [f64; 4] = polynomial::derivative(&velocity, step);
            let jerk: [f64; 3] = polynomial::derivative(&acceleration, step);
            [
                self.point(index)[joint][0] + polynomial::value(offsets, share),
                polynomial::value(velocity, share),
                polynomial::value(acceleration, share),
                polynomial::value(jerk, share),
            ]
        };
        (0..self.joints).map(joint).collect()
    }

    /// The last point at or before a time, short of the last of all.
    pub fn spline_at(&self, time: f64) -> usize {
        let after = self.times.partition_point(|&own| own <= time);
        after.min(self.splines()).saturating_sub(1)
    }

    /// Each joint's position along the spline that begins at a point, as a polynomial in the share of
    /// that spline. The coefficients begin with the constant.
    pub fn polynomials(&self, spline: usize) -> Vec<[f64; 6]> {
        let polynomial = |(joint, first): (usize, &[f64; 3])| {
            let mut own = polynomial::powers(self.offsets(spline, joint));
            own[0] += first[0];
            own
        };
        self.point(spline).iter().enumerate().map(polynomial).collect()
    }

    pub(crate) fn joints(&self) -> usize {
        self.joints
    }

    pub(crate) fn interpolation(&self) -> Interpolation {
        self.interpolation
    }

    pub(crate) fn splines(&self) -> usize {
        self.times.len().saturating_sub(1)
    }

    /// How long a spline lasts. Messages count whole nanoseconds, which a difference of times blurs.
    #[inline]
    pub(crate) fn step(&self, spline: usize) -> f64 {
        whole_nanoseconds(self.times[spline + 1] - self.times[spline])
    }

    /// A joint's value, and its derivatives by the share, at both ends of a spline that lasts
    /// `step`. Values count from the spline's first, which keeps their differences exact.
    #[inline]
    pub(crate) fn ends(&self, spline: usize, joint: usize, step: f64) -> [[f64; 3]; 2] {
        let first = spline * self.joints + joint;
        let (from, to) = (self.values[first], self.values[first + self.joints]);
        let (way, rises) = (to[0] - from[0], [from[1] * step, to[1] * step]);
        let (rises, bends) = match self.interpolation {
            Interpolation::Linear => ([way; 2], [0.0; 2]),
            Interpolation::Cubic => {
                let [a, b] = rises;
                (rises, [6.0 * way - 4.0 * a - 2.0 * b, 2.0 * a + 4.0 * b - 6.0 * way])
            }
            Interpolation::Quintic => (rises, [from[2] * step * step, to[2] * step * step]),
        };
        [[0.0, rises[0], bends[0]], [way, rises[1], bends[1]]]
    }

    /// How far a joint is from where a spline begins, along that spline.
    pub(crate) fn offsets(&self, spline: usize, joint: usize) -> [f64; 6] {
        let [from, to] = self.ends(spline, joint, self.step(spline));
        quintic(from, to)
    }
}

#[inline]
fn whole_nanoseconds(seconds: f64) -> f64 {
    (seconds * 1e9).round() / 1e9
}
