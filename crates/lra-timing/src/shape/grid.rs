//! The knots of a clamped cubic B-spline, each at a whole number of periods.
//!
//! With `n` intervals it has `n + 3` control points. The first three fix its position, velocity
//! and acceleration at the start, and the last three those at the end.

/// A weighted sum of four control points in a row.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stencil {
    pub first: usize,
    pub weights: [f64; 4],
}

impl Stencil {
    /// `points` holds `joints` values for each control point.
    #[inline]
    pub(super) fn of(&self, points: &[f64], joints: usize, joint: usize) -> f64 {
        let own = &points[self.first * joints + joint..][..3 * joints + 1];
        let [a, b, c, d] = self.weights;
        a * own[0] + b * own[joints] + c * own[2 * joints] + d * own[3 * joints]
    }
}

/// How long the quickest changes take, in seconds: of the acceleration, and of the velocity.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    pub ramp: f64,
    pub run_up: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Grid {
    /// In periods, from 0.
    pub steps: Vec<usize>,
    pub period: f64,
    /// In seconds, with the first and the last four times each.
    knots: Vec<f64>,
}

impl Grid {
    /// At most `intervals` over `total` periods, shortest where the arm speeds up and slows down.
    pub(super) fn new(
        total: usize,
        intervals: usize,
        period: f64,
        pace: Pace,
        is_moving: bool,
    ) -> Self {
        let (count, duration) = (intervals.min(total), total as f64 * period);
        let ramp = pace.ramp.max(period).min(duration / count as f64);
        let mut tail = vec![ramp];
        if pace.run_up > 2.0 * ramp && pace.run_up + ramp < 0.3 * duration {
            tail.extend([pace.run_up.midpoint(ramp), pace.run_up, pace.run_up + ramp]);
        }
        // A moving arm may have to change its acceleration at once.
        let head: Vec<_> = is_moving
            .then_some(period)
            .filter(|_| ramp > period)
            .into_iter()
            .chain(tail.clone())
            .collect();
        let mut times = vec![0.0];
        match count.checked_sub(head.len() + tail.len()) {
            Some(inner @ 1..) => {
                let (from, to) = (head[head.len() - 1], duration - tail[tail.len() - 1]);
                times.extend(&head);
                times.extend((1..inner).map(|own| from + (to - from) * own as f64 / inner as f64));
                times.extend(tail.iter().rev().map(|time| duration - time));
            }
            _ => times.extend((1..count).map(|own| duration * own as f64 / count as f64)),
        }
        let mut steps = vec![0];
        for (index, time) in times.iter().enumerate().skip(1) {
            let wanted = (time / period).round() as usize;
            steps.push(wanted.clamp(steps[index - 1] + 1, total - (count - index)));
        }
        steps.push(total);
        let knot = |index: usize| steps[index.saturating_sub(3).min(count)] as f64 * period;
        Self { knots: (0..count + 7).map(knot).collect(), steps, period }
    }

    pub(super) fn intervals(&self) -> usize {
        self.steps.len() - 1
    }

    pub(super) fn total(&self) -> usize {
        self.steps[self.intervals()]
    }

    pub(super) fn duration(&self) -> f64 {
        self.total() as f64 * self.period
    }

    /// The time about which a control point acts.
    pub(super) fn centre(&self, point: usize) -> f64 {
        self.knots[point + 1..point + 4].iter().sum::<f64>() / 3.0
    }

    /// The share of the whole time for which a control point stands.
    pub(super) fn weight(&self, point: usize) -> f64 {
        (self.knots[point + 4] - self.knots[point]) / (4.0 * self.duration())
    }

    /// A control point of the derivative of this `order`, which stays among them all.
    pub(super) fn derivative(&self, order: usize, index: usize) -> Stencil {
        let first = index.min(self.intervals() - 1);
        Stencil { first, weights: self.weights(order, index, first) }
    }

    fn weights(&self, order: usize, index: usize, first: usize) -> [f64; 4] {
        if order == 0 {
            return std::array::from_fn(|own| f64::from(first + own == index));
        }
        let scale = (4 - order) as f64 / (self.knots[index + 4] - self.knots[index + order]);
        let [before, after] = [index, index + 1].map(|own| self.weights(order - 1, own, first));
        std::array::from_fn(|own| scale * (after[own] - before[own]))
    }

    /// The position at a time, by de Boor's rule.
    pub(super) fn position(&self, time: f64) -> Stencil {
        let after = self.knots[4..self.intervals() + 3].partition_point(|&knot| knot <= time);
        let (knots, mut weights) = (&self.knots[after..], [1.0, 0.0, 0.0, 0.0]);
        for degree in 1..4 {
            let mut carried = 0.0;
            for own in 0..degree {
                let (left, right) = (time - knots[4 + own - degree], knots[4 + own] - time);
                let share = weights[own] / (left + right);
                (weights[own], carried) = (carried + right * share, left * share);
            }
            weights[degree] = carried;
        }
        Stencil { first: after, weights }
    }

    /// The first three control points of a joint that begins in this state.
    pub(super) fn opening(&self, [position, velocity, acceleration]: [f64; 3]) -> [f64; 3] {
        let (first, second) = (self.knots[4], self.knots[5]);
        let next = position + velocity * first / 3.0;
        [position, next, next + (velocity + acceleration * first / 2.0) * second / 3.0]
    }
}
