//! What one joint may do.

/// What one joint may do, in radians or metres and in seconds. Infinity is no limit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limit {
    /// The lowest and the highest position.
    pub range: (f64, f64),
    /// The most, either way.
    pub velocity: f64,
    /// The most, either way.
    pub acceleration: f64,
    /// The most, either way.
    pub jerk: f64,
}

impl Limit {
    /// The limits of a joint that may take any position.
    pub fn new(velocity: f64, acceleration: f64, jerk: f64) -> Self {
        Self { range: (f64::NEG_INFINITY, f64::INFINITY), velocity, acceleration, jerk }
    }

    /// The same, from `low` to `high` only.
    #[must_use]
    pub fn within(self, low: f64, high: f64) -> Self {
        Self { range: (low, high), ..self }
    }

    /// The limits of the first, second and third derivative.
    pub(crate) fn rates(&self) -> [f64; 3] {
        [self.velocity, self.acceleration, self.jerk]
    }

    /// What is left to plan with, once the rounding of positions up to `size` has had its share.
    /// A spline's derivatives magnify that rounding by powers of the period.
    pub(crate) fn less_rounding(self, size: f64, period: f64) -> Option<Self> {
        let noise = 8.0 * f64::EPSILON * size;
        let left = |limit: f64, gain: f64, order: i32| {
            Some(limit - gain * noise / period.powi(order))
                .filter(|left| *left > limit / 2.0 || limit.is_infinite())
        };
        Some(Self {
            range: self.range,
            velocity: left(self.velocity, 4.0, 1)?,
            acceleration: left(self.acceleration, 12.0, 2)?,
            jerk: left(self.jerk, 120.0, 3)?,
        })
    }

    /// The highest acceleration that is of use on a move of this length, given the jerk limit.
    pub(crate) fn useful_acceleration(&self, distance: f64) -> f64 {
        let by_distance = (distance.max(1e-12) * self.jerk * self.jerk / 2.0).cbrt();
        self.acceleration.min((self.velocity * self.jerk).sqrt()).min(by_distance)
    }
}
