//! Geometry in eight `f32` lanes, each lane one stretch of a motion.
//!
//! Everything here is inlined into the one function that is compiled for each instruction set. With
//! debug assertions that function would take minutes to compile, so such builds do not inline.

use std::f32::consts::{FRAC_1_PI, PI};
use std::ops::{Add, Mul, Sub};

use fearless_simd::{f32x8, prelude::*};

use crate::skeleton::Frame;

pub(crate) const LANES: usize = 8;

/// One bit for each lane.
pub(crate) type Mask = u8;

/// Lanes at rest in memory.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Row(pub [f32; LANES]);

impl Row {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn load<S: Simd>(&self, simd: S) -> f32x8<S> {
        f32x8::load_array_ref(simd, &self.0)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Vectors<S: Simd> {
    pub x: f32x8<S>,
    pub y: f32x8<S>,
    pub z: f32x8<S>,
}

impl<S: Simd> Vectors<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn splat(simd: S, [x, y, z]: [f32; 3]) -> Self {
        Self { x: f32x8::splat(simd, x), y: f32x8::splat(simd, y), z: f32x8::splat(simd, z) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn load(simd: S, [x, y, z]: &[Row; 3]) -> Self {
        Self { x: x.load(simd), y: y.load(simd), z: z.load(simd) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn store(self) -> [Row; 3] {
        [Row(self.x.to_array()), Row(self.y.to_array()), Row(self.z.to_array())]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn dot(self, other: Self) -> f32x8<S> {
        self.x.mul_add(other.x, self.y.mul_add(other.y, self.z * other.z))
    }

    /// `self * factor + rest`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn mul_add(self, factor: impl SimdInto<f32x8<S>, S> + Copy, rest: Self) -> Self {
        let x = self.x.mul_add(factor, rest.x);
        Self { x, y: self.y.mul_add(factor, rest.y), z: self.z.mul_add(factor, rest.z) }
    }

    /// `self × other + rest`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn cross_add(self, other: Self, rest: Self) -> Self {
        Self {
            x: self.y.mul_add(other.z, (-self.z).mul_add(other.y, rest.x)),
            y: self.z.mul_add(other.x, (-self.x).mul_add(other.z, rest.y)),
            z: self.x.mul_add(other.y, (-self.y).mul_add(other.x, rest.z)),
        }
    }

    /// What is left after clamping to a centred box.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn beyond(self, [x, y, z]: [f32; 3]) -> Self {
        self - Self { x: self.x.min(x).max(-x), y: self.y.min(y).max(-y), z: self.z.min(z).max(-z) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn select(mask: fearless_simd::mask32x8<S>, yes: Self, no: Self) -> Self {
        let x = mask.select(yes.x, no.x);
        Self { x, y: mask.select(yes.y, no.y), z: mask.select(yes.z, no.z) }
    }
}

impl<S: Simd> Add for Vectors<S> {
    type Output = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}

impl<S: Simd> Sub for Vectors<S> {
    type Output = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }
}

impl<S: Simd> Mul<f32x8<S>> for Vectors<S> {
    type Output = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mul(self, factor: f32x8<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }
}

/// A frame at the middle of each lane's stretch, and its twist times half that stretch.
#[derive(Clone, Copy)]
pub(crate) struct Poses<S: Simd> {
    x: Vectors<S>,
    y: Vectors<S>,
    z: Vectors<S>,
    origin: Vectors<S>,
    angular: Vectors<S>,
    linear: Vectors<S>,
}

pub(crate) type StoredPoses = [[Row; 3]; 6];

impl<S: Simd> Poses<S> {
    /// A frame that stands still, given by its axes and its origin.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn still(simd: S, [x, y, z, origin]: &[[f32; 3]; 4]) -> Self {
        Self {
            x: Vectors::splat(simd, *x),
            y: Vectors::splat(simd, *y),
            z: Vectors::splat(simd, *z),
            origin: Vectors::splat(simd, *origin),
            angular: Vectors::splat(simd, [0.0; 3]),
            linear: Vectors::splat(simd, [0.0; 3]),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn load(simd: S, rows: &StoredPoses) -> Self {
        Self {
            x: Vectors::load(simd, &rows[0]),
            y: Vectors::load(simd, &rows[1]),
            z: Vectors::load(simd, &rows[2]),
            origin: Vectors::load(simd, &rows[3]),
            angular: Vectors::load(simd, &rows[4]),
            linear: Vectors::load(simd, &rows[5]),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn store(&self, rows: &mut StoredPoses) {
        (rows[0], rows[1], rows[2]) = (self.x.store(), self.y.store(), self.z.store());
        rows[3] = self.origin.store();
        (rows[4], rows[5]) = (self.angular.store(), self.linear.store());
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rotate(&self, [x, y, z]: [f32; 3]) -> Vectors<S> {
        self.x.mul_add(x, self.y.mul_add(y, self.z * f32x8::splat(self.z.x.simd, z)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn unrotate(&self, vector: Vectors<S>) -> Vectors<S> {
        Vectors { x: self.x.dot(vector), y: self.y.dot(vector), z: self.z.dot(vector) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn point(&self, [x, y, z]: [f32; 3]) -> Vectors<S> {
        self.x.mul_add(x, self.y.mul_add(y, self.z.mul_add(z, self.origin)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn inverse_point(&self, point: Vectors<S>) -> Vectors<S> {
        self.unrotate(point - self.origin)
    }

    /// How far the frame's point that is now at `point` goes in half a stretch, to first order.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn step(&self, point: Vectors<S>) -> Vectors<S> {
        self.angular.cross_add(point, self.linear)
    }

    /// The child frame whose joint has `value`, and changes by `step` in half a stretch.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn child(&self, frame: &Frame, value: f32x8<S>, step: f32x8<S>) -> Self {
        let [x, y, z, origin] = frame.narrowed;
        let (x, y, z, origin) =
            (self.rotate(x), self.rotate(y), self.rotate(z), self.point(origin));
        let spin = z * step;
        if frame.prismatic {
            Self { x, y, z, origin: z.mul_add(value, origin), linear: self.linear + spin, ..*self }
        } else {
            let (sin, cos) = sin_cos(value);
            let (x, y) = (x.mul_add(cos, y * sin), x.mul_add(-sin, y * cos));
            let (angular, linear) = (self.angular + spin, origin.cross_add(spin, self.linear));
            Self { x, y, z, origin, angular, linear }
        }
    }

    /// This frame and its motion, in a frame that stands still.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn seen_from_still(&self, pose: &[[f32; 3]; 4]) -> Self {
        let other = Self::still(self.x.x.simd, pose);
        Self {
            x: other.unrotate(self.x),
            y: other.unrotate(self.y),
            z: other.unrotate(self.z),
            origin: other.inverse_point(self.origin),
            angular: other.unrotate(self.angular),
            linear: other.unrotate(self.step(other.origin)),
        }
    }

    /// This frame and its motion, as someone who rides on `other` sees them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn seen_from(&self, other: &Self) -> Self {
        let angular = self.angular - other.angular;
        Self {
            x: other.unrotate(self.x),
            y: other.unrotate(self.y),
            z: other.unrotate(self.z),
            origin: other.inverse_point(self.origin),
            angular: other.unrotate(angular),
            linear: other.unrotate(angular.cross_add(other.origin, self.linear - other.linear)),
        }
    }
}

/// Within 4e-7 for angles up to 20 rad.
#[cfg_attr(not(debug_assertions), inline(always))]
fn sin_cos<S: Simd>(angle: f32x8<S>) -> (f32x8<S>, f32x8<S>) {
    // Adding this rounds to a whole number; the parts of π multiply such a number exactly.
    const ROUND: f32 = 12_582_912.0;
    const PI_HIGH: f32 = 3.140_625;
    const PI_LOW: f32 = (std::f64::consts::PI - PI_HIGH as f64) as f32;
    const _: () = assert!(PI_HIGH < PI);
    let turns = (angle * FRAC_1_PI + ROUND) - ROUND;
    let odd = (turns - ((turns * 0.5 + ROUND) - ROUND) * 2.0).abs();
    let sign = odd.mul_add(-2.0, 1.0);
    let x = turns.mul_add(-PI_LOW, turns.mul_add(-PI_HIGH, angle));
    let square = x * x;
    let mut sin = square.mul_add(-1.0 / 39_916_800.0, 1.0 / 362_880.0);
    for coefficient in [-1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0] {
        sin = sin.mul_add(square, coefficient);
    }
    let mut cos = square.mul_add(1.0 / 479_001_600.0, -1.0 / 3_628_800.0);
    for coefficient in [1.0 / 40_320.0, -1.0 / 720.0, 1.0 / 24.0, -0.5, 1.0] {
        cos = cos.mul_add(square, coefficient);
    }
    (sin * (x * sign), cos * sign)
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn error_from<S: Simd>(simd: S, first: f32) -> f64 {
        let angles = f32x8::from_fn(simd, |lane| first + lane as f32 * 1e-4);
        let (sin, cos) = sin_cos(angles);
        let error = |lane: usize| {
            let (true_sin, true_cos) = f64::from(angles[lane]).sin_cos();
            (f64::from(sin[lane]) - true_sin).abs().max((f64::from(cos[lane]) - true_cos).abs())
        };
        (0..LANES).map(error).fold(0.0, f64::max)
    }

    #[test]
    fn sines_are_as_accurate_as_the_slack_assumes() {
        for level in crate::SimdLevel::available() {
            for step in -12_500..12_500 {
                let error = dispatch!(level.0, simd => error_from(simd, step as f32 * 16e-4));
                assert!(error < 4e-7, "{level}: {error} at step {step}");
            }
        }
    }
}
