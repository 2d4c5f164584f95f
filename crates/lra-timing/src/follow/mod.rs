//! Times a path as it is: blends its corners, finds the fastest way along them, and limits its jerk.

mod blend;
mod profile;
mod smooth;

use self::blend::{Outline, Segment};
use self::profile::Pace;
use crate::error::{Error, MOST_POINTS};
use crate::limit::Limit;
use crate::polynomial;
use crate::prove::free::{BlockedAt, Prover};
use crate::prove::limits::Quantity;
use crate::samples::{Interpolation, Samples};
use crate::settings::Settings;

/// A quick motion along the straight lines between `waypoints`, which must be free, from rest to rest.
///
/// Corners are rounded where that is proved free, and elsewhere the arm stops. The result keeps the
/// limits, and both its splines and the lines between its points are free.
pub fn follow<E: From<Error>>(
    waypoints: &[Vec<f64>],
    settings: &Settings,
    blocked_at: BlockedAt<E>,
) -> Result<Samples, E> {
    follow_paced(waypoints, settings, None, blocked_at)
}

/// As [`follow`], with one more limit, such as on the speed of a tool. `pace` gets a state and the
/// joints' velocities, and returns the share of that limit that they use, in proportion to them.
///
/// It is asked at points of the path and before the jerk is limited, so the result keeps that limit only
/// nearly, and the caller must prove it.
pub fn follow_paced<E: From<Error>>(
    waypoints: &[Vec<f64>],
    settings: &Settings,
    mut pace: Option<Pace>,
    blocked_at: BlockedAt<E>,
) -> Result<Samples, E> {
    let mut limits = settings.working_limits(waypoints)?;
    for (joint, limit) in limits.iter_mut().enumerate() {
        let way = waypoints.windows(2).map(|pair| (pair[1][joint] - pair[0][joint]).abs());
        limit.acceleration = limit.useful_acceleration(way.sum());
    }
    let mut outline = Outline::new(waypoints, settings.max_deviation, blocked_at)?;
    // Each round shrinks a blend, and without blends the motion lies on the path.
    loop {
        let segments = outline.segments();
        let mut whole = Samples::new(limits.len(), Interpolation::Quintic);
        whole.push(0.0, |joint| [waypoints[0][joint], 0.0, 0.0]);
        let mut corners = Vec::new();
        for run in segments.split_inclusive(|own| own.stops).filter(|run| !run[0].is_point()) {
            let run = Run::new(run, &limits, &mut pace, settings.period, whole.duration())?;
            corners.extend(run.blocked_corners(blocked_at)?);
            corners.extend(run.missed_corners(settings.max_deviation));
            whole.append(&run.samples);
        }
        corners.sort_unstable();
        corners.dedup();
        if corners.is_empty() {
            return match whole.first_excess(&settings.limits) {
                None => Ok(whole),
                Some(excess) if excess.quantity == Quantity::Position => Err(Error::Input.into()),
                Some(_) => Err(Error::Period(settings.period).into()),
            };
        }
        corners.into_iter().try_for_each(|corner| outline.shrink(corner, blocked_at))?;
    }
}

/// The motion between two stops.
struct Run<'a> {
    segments: &'a [Segment],
    samples: Samples,
    /// The segment that each sample lay on before it was smoothed, and the width of that smoothing.
    places: Vec<usize>,
    width: usize,
}

impl<'a> Run<'a> {
    /// It is slowed to a whole number of periods, so that its stop is a point.
    fn new(
        segments: &'a [Segment],
        limits: &[Limit],
        pace: &mut Option<Pace>,
        period: f64,
        began: f64,
    ) -> Result<Self, Error> {
        let phases = profile::fastest(segments, limits, pace);
        let duration: f64 = phases.iter().map(|phase| phase.duration).sum();
        let ramp = limits.iter().map(|own| own.acceleration / own.jerk).fold(0.0, f64::max);
        if duration.is_nan() || (began + duration + 2.0 * ramp) / period > MOST_POINTS {
            return Err(Error::TooLong(began + duration));
        }
        let steps = (duration / period - 1e-7).ceil().max(1.0);
        let (mut positions, mut places) = (segments[0].controls[0].clone(), vec![0]);
        let (mut index, mut phase_began) = (0, 0.0);
        for step in 1..steps as usize {
            let time = duration * step as f64 / steps;
            while index + 1 < phases.len() && time >= phase_began + phases[index].duration {
                phase_began += phases[index].duration;
                index += 1;
            }
            let phase = &phases[index];
            positions.extend(segments[phase.segment].at(phase.share_after(time - phase_began)));
            places.push(phase.segment);
        }
        positions.extend(&segments[segments.len() - 1].controls[2]);
        places.push(segments.len() - 1);
        let (samples, width) = smooth::smoothed(&positions, limits, period);
        Ok(Self { segments, samples, places, width })
    }

    /// The blends that bear on a spline. One that has none lies on a line of the path.
    fn blends(&self, spline: usize) -> impl Iterator<Item = &Segment> {
        let samples = [spline.saturating_sub(self.width + 1), spline + 1];
        let [first, last] = samples.map(|sample| self.places[sample.min(self.places.len() - 1)]);
        self.segments[first..=last].iter().filter(|segment| segment.corner.is_some())
    }

    /// The corners near which a spline, or the line between its points, is not proved free.
    fn blocked_corners<E>(&self, blocked_at: BlockedAt<E>) -> Result<Vec<usize>, E> {
        let (mut prover, mut corners) = (Prover::new(&self.samples, true, blocked_at), Vec::new());
        let is_bent = |spline: &usize| self.blends(*spline).next().is_some();
        let (mut next, count) = (0, self.samples.splines());
        while let Some(first) = (next..count).find(is_bent) {
            next = (first..count).find(|spline| !is_bent(spline)).unwrap_or(count);
            if let Some(time) = prover.run(first..next)? {
                let spline = self.samples.spline_at(time).clamp(first, next - 1);
                corners.extend(self.blends(spline).filter_map(|blend| blend.corner));
                // Its neighbours will change with it.
                next = spline + self.width + 3;
            }
        }
        Ok(corners)
    }

    /// The corners that the smoothing has taken the motion too far from.
    fn missed_corners(&self, max_deviation: f64) -> Vec<usize> {
        if max_deviation.is_infinite() {
            return Vec::new();
        }
        let mut missed: Vec<_> = self.segments.iter().filter_map(|own| own.corner).collect();
        for spline in 0..self.samples.splines() {
            let origin = self.samples.point(spline);
            let at = |share: f64| -> Vec<f64> {
                let offset = |joint| polynomial::value(self.samples.offsets(spline, joint), share);
                (0..origin.len()).map(|joint| origin[joint][0] + offset(joint)).collect()
            };
            for blend in self.blends(spline) {
                let Ok(place) = missed.binary_search(&blend.corner.unwrap_or(0)) else { continue };
                let is_near = |from: f64, to: f64| {
                    distance_to_line(&blend.controls[1], &at(from), &at(to)) <= max_deviation + 1e-9
                };
                let is_curve_near =
                    (0..8).any(|i| is_near(f64::from(i) / 8.0, f64::from(i + 1) / 8.0));
                if is_curve_near && is_near(0.0, 1.0) {
                    missed.remove(place);
                }
            }
        }
        missed
    }
}

fn distance_to_line(point: &[f64], from: &[f64], to: &[f64]) -> f64 {
    let joints = || point.iter().zip(from).zip(to).map(|((own, from), to)| (own - from, to - from));
    let along = joints().map(|(own, step)| own * step).sum::<f64>();
    let share =
        (along / joints().map(|(_, step)| step * step).sum::<f64>().max(1e-300)).clamp(0.0, 1.0);
    joints().map(|(own, step)| (own - share * step).powi(2)).sum::<f64>().sqrt()
}
