//! Proves splines free, by wrapping runs of them in pieces that a closure can decide.
//!
//! A piece is a parabola with a spread. The spread bounds the Bernstein coefficients of the
//! splines' difference from the parabola, and so that difference itself. A piece that is blocked is
//! halved, which cuts its spread to an eighth.

use std::ops::Range;

use crate::polynomial::{self, quintic};
use crate::samples::Samples;

/// A run whose joints' spreads would add up to more than this is halved without asking.
const COARSE: f64 = 3e-3;
/// A blocked piece whose spreads add up to less than this is truly blocked.
const FINE: f64 = 1e-10;
/// Bounds the rounding of a spread, as a share of the values that it comes from.
const ROUNDING: f64 = 1e-14;

/// All states within `spread` of a quadratic Bézier curve, joint by joint.
///
/// A closure that is given one returns `None` only if all those states are free. Otherwise it
/// returns a share of the curve, from 0 to 1, near which one may not be. It may take some state of
/// the piece to be free, since pieces come in the order of a motion that begins free.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Piece<'a> {
    /// The curve's start, corner and end.
    pub controls: [&'a [f64]; 3],
    /// One distance for each joint.
    pub spread: &'a [f64],
}

impl<'a> Piece<'a> {
    /// The states within `spread` of the curve with these control states.
    pub fn new(controls: [&'a [f64]; 3], spread: &'a [f64]) -> Self {
        Self { controls, spread }
    }
}

/// Decides a [`Piece`].
pub(crate) type BlockedAt<'a, E> = &'a mut dyn FnMut(Piece) -> Result<Option<f64>, E>;

impl Samples {
    /// A time at which the splines are blocked, in the first of them that is. `None` proves free all
    /// that end by the time `until`, given that the first point is. `with_lines` adds the straight
    /// lines between the points.
    pub fn first_blocked<E>(
        &self,
        until: f64,
        with_lines: bool,
        blocked_at: BlockedAt<E>,
    ) -> Result<Option<f64>, E> {
        let ended = self.times().partition_point(|&time| time <= until).saturating_sub(1);
        Prover::new(self, with_lines, blocked_at).run(0..ended)
    }
}

pub(crate) struct Prover<'a, E> {
    samples: &'a Samples,
    /// Whether the straight lines between the points must be free too.
    has_chords: bool,
    blocked_at: BlockedAt<'a, E>,
    controls: [Vec<f64>; 3],
    spread: Vec<f64>,
}

impl<'a, E> Prover<'a, E> {
    pub(crate) fn new(
        samples: &'a Samples,
        has_chords: bool,
        blocked_at: BlockedAt<'a, E>,
    ) -> Self {
        let spread = vec![0.0; samples.joints()];
        Self { samples, has_chords, blocked_at, controls: [(); 3].map(|()| spread.clone()), spread }
    }

    /// A time at which one of these splines is blocked.
    pub(crate) fn run(&mut self, splines: Range<usize>) -> Result<Option<f64>, E> {
        match splines.len() {
            0 => return Ok(None),
            1 => return self.single(splines.start),
            _ if self.wrap(splines.clone()) && self.ask()?.is_none() => return Ok(None),
            _ => {}
        }
        let middle = splines.start.midpoint(splines.end);
        match self.run(splines.start..middle)? {
            None => self.run(middle..splines.end),
            blocked => Ok(blocked),
        }
    }

    fn ask(&mut self) -> Result<Option<f64>, E> {
        (self.blocked_at)(Piece::new(self.controls.each_ref().map(Vec::as_slice), &self.spread))
    }

    /// Sets the piece to one that holds these splines, unless it would be too coarse.
    fn wrap(&mut self, splines: Range<usize>) -> bool {
        let Self { samples, controls, spread, .. } = self;
        let (times, middle) = (samples.times(), splines.start.midpoint(splines.end));
        let (began, duration) = (times[splines.start], times[splines.end] - times[splines.start]);
        let share = |point: usize| (times[point] - began) / duration;
        let (inner, quarter) = (share(middle), splines.start.midpoint(middle));
        // The parabola is `from + linear * s + quadratic * s²`, through the first, middle and last point.
        let parabola = |joint: usize| {
            let [from, via, to] =
                [splines.start, middle, splines.end].map(|p| samples.point(p)[joint][0]);
            let quadratic = ((to - from) - (via - from) / inner) / (1.0 - inner);
            (from, to - from - quadratic, quadratic)
        };
        let miss = |joint: usize| {
            let ((from, linear, quadratic), s) = (parabola(joint), share(quarter));
            (samples.point(quarter)[joint][0] - from - s * (linear + s * quadratic)).abs()
        };
        if (0..spread.len()).map(miss).sum::<f64>() > COARSE {
            return false;
        }
        for (joint, spread) in spread.iter_mut().enumerate() {
            let (from, linear, quadratic) = parabola(joint);
            let mut most = 0.0_f64;
            for spline in splines.clone() {
                let shares = [share(spline), share(spline + 1)];
                let (length, origin) = (shares[1] - shares[0], samples.point(spline)[joint][0]);
                let bend = 2.0 * quadratic * length * length;
                let ends = samples.ends(spline, joint, samples.step(spline));
                let [first, last] = [0, 1].map(|end| {
                    let ([value, own_rise, own_bend], s) = (ends[end], shares[end]);
                    let rise = (linear + 2.0 * s * quadratic) * length;
                    let gap = origin - from + value - s * (linear + s * quadratic);
                    [gap, own_rise - rise, own_bend - bend]
                });
                most = quintic(first, last).into_iter().fold(most, widest);
                if self.has_chords {
                    most = widest(most, first[0].abs().max(last[0].abs()) + bend.abs() / 8.0);
                }
            }
            *spread = most + ROUNDING * (from.abs() + linear.abs() + quadratic.abs());
            (controls[0][joint], controls[1][joint]) = (from, from + linear / 2.0);
            controls[2][joint] = samples.point(splines.end)[joint][0];
        }
        spread.iter().sum::<f64>() <= 2.0 * COARSE
    }

    fn single(&mut self, spline: usize) -> Result<Option<f64>, E> {
        let samples = self.samples;
        let (began, step) = (samples.times()[spline], samples.step(spline));
        let (from, to) = (samples.point(spline), samples.point(spline + 1));
        let curve = |joint: usize| samples.offsets(spline, joint).map(|own| from[joint][0] + own);
        let blocked = self.halve(&(0..from.len()).map(curve).collect::<Vec<_>>(), began, step)?;
        if blocked.is_some() || !self.has_chords {
            return Ok(blocked);
        }
        for (joint, (from, to)) in from.iter().zip(to).enumerate() {
            let line = [from[0], from[0].midpoint(to[0]), to[0]];
            self.controls.iter_mut().zip(line).for_each(|(control, value)| control[joint] = value);
        }
        self.spread.fill(0.0);
        Ok(self.ask()?.map(|share| began + share * step))
    }

    /// Proves part of one spline, given as each joint's polynomial.
    fn halve(&mut self, curves: &[[f64; 6]], began: f64, duration: f64) -> Result<Option<f64>, E> {
        let mut total = 0.0;
        for (joint, &curve) in curves.iter().enumerate() {
            let (from, to) = (curve[0], curve[5]);
            let corner = 2.0 * polynomial::value(curve, 0.5) - from.midpoint(to);
            let bend = 2.0 * (from - 2.0 * corner + to);
            let parabola =
                quintic([from, 2.0 * (corner - from), bend], [to, 2.0 * (to - corner), bend]);
            let most = curve.iter().zip(parabola).map(|(own, other)| own - other).fold(0.0, widest);
            let rounding = ROUNDING * (from.abs() + corner.abs() + to.abs());
            self.spread[joint] = most + rounding;
            total += (most - rounding).max(0.0);
            let controls = self.controls.iter_mut().zip([from, corner, to]);
            controls.for_each(|(control, value)| control[joint] = value);
        }
        if !self.spread.iter().all(|spread| spread.is_finite()) {
            return Ok(Some(began));
        } else if total <= COARSE {
            match self.ask()? {
                None => return Ok(None),
                Some(share) if total <= FINE => return Ok(Some(began + share * duration)),
                Some(_) => {}
            }
        }
        let halves = |half: usize| -> Vec<_> {
            curves.iter().map(|&curve| polynomial::split(curve, 0.5)[half]).collect()
        };
        match self.halve(&halves(0), began, duration / 2.0)? {
            None => self.halve(&halves(1), began + duration / 2.0, duration / 2.0),
            blocked => Ok(blocked),
        }
    }
}

/// The greater of `most` and the size of `value`. Unlike `max`, it keeps a NaN.
#[inline]
fn widest(most: f64, value: f64) -> f64 {
    if value.abs() > most || value.is_nan() { value.abs() } else { most }
}
