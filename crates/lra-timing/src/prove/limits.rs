//! Proves that splines keep the joints' limits at every instant.

use std::fmt;

use crate::limit::Limit;
use crate::polynomial::{derivative, outside, quintic};
use crate::samples::{Interpolation, Samples};

/// A rate may be above its limit by this share, and a position beyond its own by this much.
const TOLERANCE: f64 = 1e-6;
const POSITION_TOLERANCE: f64 = 1e-9;

/// A rate that changes at once by less than this, and by less than its limit allows in a millionth
/// of the spline, is taken to be continuous.
const SMALLEST_JUMP: f64 = 1e-4;

/// What a limit is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Quantity {
    Position,
    Velocity,
    Acceleration,
    Jerk,
}

impl fmt::Display for Quantity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(["position", "velocity", "acceleration", "jerk"][*self as usize])
    }
}

/// An instant at which a joint is beyond a limit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Excess {
    /// In seconds.
    pub time: f64,
    /// The joint's place.
    pub joint: usize,
    /// Which limit.
    pub quantity: Quantity,
    /// What it reaches. That is infinite where the derivative below it jumps.
    pub value: f64,
    /// The limit, on the side that is passed.
    pub limit: f64,
}

impl Samples {
    /// An excess in the first spline that has one. `None` proves that there is none, to one part in
    /// a million. `limits` has one item for each joint.
    pub fn first_excess(&self, limits: &[Limit]) -> Option<Excess> {
        assert_eq!(limits.len(), self.joints(), "each joint needs its limits");
        if let [time] = *self.times() {
            let mut still = Self::new(self.joints(), Interpolation::Linear);
            for time in [0.0, 1.0] {
                still.push(time, |joint| self.point(0)[joint]);
            }
            return still.first_excess(limits).map(|excess| Excess { time, ..excess });
        }
        (0..self.splines()).find_map(|spline| {
            let step = self.step(spline);
            let of_joint = |(joint, limit)| self.excess(spline, step, joint, limit);
            limits.iter().enumerate().filter_map(of_joint).min_by(|a, b| a.time.total_cmp(&b.time))
        })
    }

    fn excess(&self, spline: usize, step: f64, joint: usize, limit: &Limit) -> Option<Excess> {
        let [from, to] = self.ends(spline, joint, step);
        let (offsets, origin) = (quintic(from, to), self.point(spline)[joint][0]);
        let velocity: [f64; 5] = derivative(&offsets, step);
        let acceleration: [f64; 4] = derivative(&velocity, step);
        let jerk: [f64; 3] = derivative(&acceleration, step);
        let excess = |quantity, share: f64, value, limit| Excess {
            time: self.times()[spline] + share * step,
            joint,
            quantity,
            value,
            limit,
        };
        let (low, high) = limit.range;
        let range = (low - POSITION_TOLERANCE, high + POSITION_TOLERANCE);
        if let Some((share, value)) = outside(offsets.map(|offset| origin + offset), range) {
            let limit = if value < low.midpoint(high) { low } else { high };
            return Some(excess(Quantity::Position, share, value, limit));
        }
        let within = |limit: f64| (-limit * (1.0 + TOLERANCE), limit * (1.0 + TOLERANCE));
        let rate = |quantity, found: Option<(f64, f64)>, limit: f64| {
            found.map(|(share, value)| excess(quantity, share, value, limit.copysign(value)))
        };
        let [fastest, hardest, sharpest] = limit.rates();
        rate(Quantity::Velocity, outside(velocity, within(fastest)), fastest)
            .or_else(|| {
                rate(Quantity::Acceleration, outside(acceleration, within(hardest)), hardest)
            })
            .or_else(|| rate(Quantity::Jerk, outside(jerk, within(sharpest)), sharpest))
            .or_else(|| {
                let (quantity, share, jump, limit) = self.jump(spline, step, joint, limit)?;
                Some(excess(quantity, share, f64::INFINITY.copysign(jump), limit.copysign(jump)))
            })
    }

    /// Lines change their velocity at once at each point, and cubics their acceleration. Gives the
    /// limit that this breaks at an end of a spline, that end's share, and the size of the jump.
    fn jump(
        &self,
        spline: usize,
        step: f64,
        joint: usize,
        limit: &Limit,
    ) -> Option<(Quantity, f64, f64, f64)> {
        let order = match self.interpolation() {
            Interpolation::Quintic => return None,
            Interpolation::Cubic => 2,
            Interpolation::Linear => 1,
        };
        let limits = [(Quantity::Acceleration, limit.acceleration), (Quantity::Jerk, limit.jerk)];
        let (quantity, limit) = limits.into_iter().skip(order - 1).find(|own| own.1.is_finite())?;
        let rate = |spline: usize, step: f64, end: usize| {
            self.ends(spline, joint, step)[end][order] / step.powi(order as i32)
        };
        // The arm is steady before the first point and after the last.
        let before = spline.checked_sub(1).map_or(0.0, |last| rate(last, self.step(last), 1));
        let after = if spline + 1 == self.splines() { -rate(spline, step, 1) } else { 0.0 };
        let jumps = [(0.0, rate(spline, step, 0) - before), (1.0, after)];
        let (share, jump) = jumps
            .into_iter()
            .find(|(_, jump)| jump.abs() > (TOLERANCE * limit * step).min(SMALLEST_JUMP))?;
        Some((quantity, share, jump, limit))
    }
}
