//! The fastest way along a run of segments, from rest to rest.
//!
//! This is reachability analysis (Pham and Pham 2018) on the square of the share's rate. A line is
//! solved exactly. A blend is cut into cells, in each of which that square is linear in the share.
//! A joint's acceleration is then linear in it too, so limits that hold at a cell's ends hold
//! throughout.

use super::blend::Segment;
use crate::limit::Limit;

/// The fewest and the most cells of a blend. The time lost to them falls as their number grows.
const CELLS: (usize, usize) = (8, 48);
/// Between those numbers, cells are this long in joint space.
const CELL_LENGTH: f64 = 2e-3;

/// The share of a further limit that the joints use in a state, at some velocities.
pub(crate) type Pace<'a> = &'a mut dyn FnMut(&[f64], &[f64]) -> f64;

/// A time in which the share of one segment has a constant second derivative, `push`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Phase {
    pub segment: usize,
    pub duration: f64,
    push: f64,
    share: f64,
    rate: f64,
}

impl Phase {
    /// The share, this long into the phase.
    pub(super) fn share_after(&self, time: f64) -> f64 {
        let time = time.min(self.duration);
        (self.share + time * (self.rate + 0.5 * time * self.push)).clamp(0.0, 1.0)
    }
}

/// One square of a rate may be at most `offset + slope *` the other. Neither number is negative.
#[derive(Clone, Copy)]
struct Bound {
    offset: f64,
    slope: f64,
}

/// A stretch of a segment, and what the limits ask of the squared rates at its two ends.
struct Cell {
    segment: usize,
    shares: [f64; 2],
    caps: [f64; 2],
    /// On each end, given the other.
    bounds: [Vec<Bound>; 2],
    /// What turns its last squared rate into the first of the next cell.
    handover: f64,
}

impl Cell {
    fn new(run: &[Segment], segment: usize, shares: [f64; 2], limits: &[Limit]) -> Self {
        let handover = match run.get(segment + 1) {
            Some(next) if shares[1] == 1.0 => (run[segment].stride(1.0) / next.stride(0.0)).powi(2),
            _ => 1.0,
        };
        let mut cell = Self {
            segment,
            shares,
            caps: [f64::INFINITY; 2],
            bounds: Default::default(),
            handover,
        };
        for (joint, limit) in limits.iter().enumerate() {
            let ends = shares.map(|share| run[segment].slopes(joint, share));
            let steepest = ends[0].0.abs().max(ends[1].0.abs());
            if steepest == 0.0 {
                continue;
            }
            for (end, (slope, bend)) in ends.into_iter().enumerate() {
                // The tangent at the steepest end stays below (velocity / slope)², which is convex.
                let cap =
                    (limit.velocity / steepest).powi(2) * (3.0 - 2.0 * slope.abs() / steepest);
                cell.caps[end] = cell.caps[end].min(cap);
                let push = slope / (2.0 * (shares[1] - shares[0]));
                let mut weights = [-push, push];
                weights[end] += bend;
                cell.keep(weights, limit.acceleration);
            }
        }
        // Each end is bounded by the other, so it is also bounded by itself.
        for first in &cell.bounds[0] {
            for last in cell.bounds[1].iter().filter(|last| first.slope * last.slope < 1.0) {
                let cap =
                    (first.offset + first.slope * last.offset) / (1.0 - first.slope * last.slope);
                cell.caps[0] = cell.caps[0].min(cap);
            }
        }
        cell
    }

    /// Keeps a further limit at its ends and its middle, by one cap for both ends.
    fn slow_to(&mut self, segment: &Segment, pace: Pace) {
        for share in [self.shares[0], self.shares[0].midpoint(self.shares[1]), self.shares[1]] {
            let state: Vec<_> = segment.at(share).collect();
            let slopes: Vec<_> = (0..state.len()).map(|own| segment.slopes(own, share).0).collect();
            let most = pace(&state, &slopes).powi(-2);
            self.caps = self.caps.map(|cap| cap.min(most));
        }
    }

    /// Keeps the sum of the two squared rates, with these weights, within `limit` either way.
    fn keep(&mut self, weights: [f64; 2], limit: f64) {
        let sizes = weights.map(f64::abs);
        if weights[0] * weights[1] >= 0.0 {
            // Where a joint turns round, the ends would compete. An equal cap on each is enough.
            self.caps = self.caps.map(|cap| cap.min(limit / (sizes[0] + sizes[1])));
            return;
        }
        for end in 0..2 {
            let bound = Bound { offset: limit / sizes[end], slope: sizes[1 - end] / sizes[end] };
            self.bounds[end].push(bound);
        }
    }

    /// The highest squared rate at one end, given that at the other.
    fn most(&self, end: usize, other: f64) -> f64 {
        let bounds = self.bounds[end].iter().map(|bound| bound.offset + bound.slope * other);
        bounds.fold(self.caps[end], f64::min)
    }

    /// The shares and squared rates at which a line stops speeding up, and begins to slow down.
    fn cruise(&self, first: f64, last: f64) -> [(f64, f64); 2] {
        let gain = self.bounds[1].iter().map(|bound| bound.offset).fold(f64::INFINITY, f64::min);
        let top = self.caps[0].min((first + last + gain) / 2.0).max(first).max(last);
        let reached = ((top - first) / gain).min(1.0);
        [(reached, top), ((1.0 - (top - last) / gain).max(reached), top)]
    }
}

/// The phases of the fastest motion along `run`, whose segments join without a kink.
pub(super) fn fastest(run: &[Segment], limits: &[Limit], pace: &mut Option<Pace>) -> Vec<Phase> {
    let mut cells = Vec::new();
    for (index, segment) in run.iter().enumerate() {
        let count = (segment.stride(0.0).midpoint(segment.stride(1.0)) / CELL_LENGTH) as usize;
        let count = if segment.corner.is_some() { count.clamp(CELLS.0, CELLS.1) } else { 1 };
        let shares = |cell: usize| [cell, cell + 1].map(|end| end as f64 / count as f64);
        cells.extend((0..count).map(|cell| Cell::new(run, index, shares(cell), limits)));
    }
    if let Some(pace) = pace {
        cells.iter_mut().for_each(|cell| cell.slow_to(&run[cell.segment], &mut **pace));
    }
    // The highest squared rate at each cell's end from which the robot can still stop.
    let (mut stoppable, mut next) = (vec![0.0; cells.len()], 0.0);
    for (cell, last) in cells.iter().zip(&mut stoppable).rev() {
        *last = cell.caps[1].min(next / cell.handover);
        next = cell.most(0, *last);
    }
    let (mut phases, mut first) = (Vec::new(), 0.0);
    for (cell, stoppable) in cells.iter().zip(stoppable) {
        let last = cell.most(1, first).min(stoppable);
        let mut knots = vec![(cell.shares[0], first), (cell.shares[1], last)];
        if run[cell.segment].corner.is_none() {
            knots.splice(1..1, cell.cruise(first, last));
        }
        for pair in knots.windows(2).filter(|pair| pair[1].0 > pair[0].0) {
            let ((share, from), (end, to)) = (pair[0], pair[1]);
            let (rate, push) = (from.sqrt(), (to - from) / (2.0 * (end - share)));
            let duration = 2.0 * (end - share) / (rate + to.sqrt());
            phases.push(Phase { segment: cell.segment, duration, push, share, rate });
        }
        first = last * cell.handover;
    }
    phases
}
