//! Limits the jerk of a motion that already keeps the other limits, by averaging it over time.
//!
//! Positions sampled at the period become the control points of a uniform cubic B-spline. Its
//! velocity, acceleration and jerk lie among their first, second and third differences. An average
//! of neighbouring samples has no larger differences than they do, and spreads each change of the
//! acceleration over its width.

use crate::limit::Limit;
use crate::samples::{Interpolation, Samples};

/// A motion from rest to rest, and how many samples each of its control points averages.
///
/// Its spline `i` depends only on the samples from `i - width - 1` to `i + 1`.
pub(super) fn smoothed(positions: &[f64], limits: &[Limit], period: f64) -> (Samples, usize) {
    let (joints, width) = (limits.len(), width(positions, limits, period));
    let averages: Vec<_> =
        (0..joints).map(|joint| averaged(track(positions, joints, joint), width)).collect();
    let mut samples = Samples::new(joints, Interpolation::Quintic);
    for point in 0..averages[0].len() + 2 {
        samples.push(point as f64 * period, |joint| {
            let own = &averages[joint];
            let [before, here, after] =
                [2, 1, 0].map(|lag| own[point.saturating_sub(lag).min(own.len() - 1)]);
            let bend = (after - here) - (here - before);
            [here + bend / 6.0, (after - before) / (2.0 * period), bend / (period * period)]
        });
    }
    (samples, width)
}

fn track(positions: &[f64], joints: usize, joint: usize) -> Vec<f64> {
    positions[joint..].iter().step_by(joints).copied().collect()
}

/// Nearly the least width that keeps every jerk limit.
fn width(positions: &[f64], limits: &[Limit], period: f64) -> usize {
    // Each joint's second differences, as multiples of the change that one period allows.
    let bends = |(joint, limit): (usize, &Limit)| -> Vec<f64> {
        let own = track(positions, limits.len(), joint);
        let at = |index: usize| own[index.min(own.len() - 1)];
        let bend =
            |index: usize| (at(index + 1) - at(index)) - (at(index) - at(index.saturating_sub(1)));
        (0..own.len()).map(|index| bend(index) / (limit.jerk * period.powi(3))).collect()
    };
    let limited = limits.iter().enumerate().filter(|(_, limit)| limit.jerk.is_finite());
    let bends: Vec<_> = limited.map(bends).collect();
    let keeps = |width: usize| {
        let allowed = width as f64 * (1.0 + 1e-7);
        bends.iter().all(|own| {
            own.iter().zip(own.iter().skip(width)).all(|(a, b)| (a - b).abs() <= allowed)
        })
    };
    let highest = bends.iter().flatten().fold(0.0_f64, |most, bend| most.max(bend.abs()));
    let mut width = (highest * (1.0 - 1e-7)).ceil().max(1.0) as usize;
    // Twice the first width always does.
    while !keeps(width) {
        width += width.div_ceil(8);
    }
    width
}

/// The moving averages of a track that stands still before and after. Both ends stay exact.
fn averaged(track: Vec<f64>, width: usize) -> Vec<f64> {
    if width == 1 {
        return track;
    }
    let (first, last) = (track[0], track[track.len() - 1]);
    let (low, high) =
        track.iter().fold((first, first), |(low, high), &own| (low.min(own), high.max(own)));
    // A compensated sum, since drift would end in a jolt.
    let (mut sum, mut lost) = (0.0_f64, 0.0);
    let mut add = |term: f64| {
        let next = sum + term;
        lost += if sum.abs() >= term.abs() { (sum - next) + term } else { (term - next) + sum };
        sum = next;
        sum + lost
    };
    let average = |index: usize| {
        add(track[index.min(track.len() - 1)] - first);
        (first + add(first - track[index.saturating_sub(width)]) / width as f64).clamp(low, high)
    };
    let mut averages: Vec<_> = (0..track.len() + width - 2).map(average).collect();
    averages.push(last);
    averages
}
