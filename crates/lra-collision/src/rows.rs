//! The obstacles' boxes, eight at a time, as the filter reads them.

use fearless_simd::{mask32x8, prelude::*};

use crate::lanes::{LANES, Mask, Row};
use crate::math::narrow;
use crate::obstacle::Obstacle;

/// The boxes of eight obstacles, and which of them each part must keep away from.
#[derive(Debug)]
pub(crate) struct ObstacleRow {
    low: [Row; 3],
    high: [Row; 3],
    pub watched: Vec<Mask>,
    /// The lanes that hold an obstacle.
    used: Mask,
}

impl ObstacleRow {
    /// Enters the obstacle of the next `index`, which no part watches yet, and returns its row.
    pub(crate) fn push<'a>(
        rows: &'a mut Vec<Self>,
        index: usize,
        obstacle: &Obstacle,
        parts: usize,
    ) -> &'a mut Self {
        if index / LANES == rows.len() {
            let (low, high) = Default::default();
            rows.push(Self { low, high, watched: vec![0; parts], used: 0 });
        }
        let (row, bounds) = (&mut rows[index / LANES], obstacle.bounds());
        row.used |= 1 << (index % LANES);
        for axis in 0..3 {
            row.low[axis].0[index % LANES] = narrow(bounds.low)[axis];
            row.high[axis].0[index % LANES] = narrow(bounds.high)[axis];
        }
        row
    }

    /// The obstacles whose boxes are not proved apart from one with these corners.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn meets<S: Simd>(&self, simd: S, (low, high): &([f32; 3], [f32; 3])) -> Mask {
        let mut apart = mask32x8::splat(simd, false);
        for axis in 0..3 {
            apart |= self.low[axis].load(simd).simd_gt(high[axis])
                | self.high[axis].load(simd).simd_lt(low[axis]);
        }
        !(apart.to_bitmask() as Mask) & self.used
    }

    /// The row that holds an obstacle.
    pub(crate) fn of(rows: &mut [Self], obstacle: usize) -> &mut Self {
        &mut rows[obstacle / LANES]
    }

    pub(crate) fn watch(&mut self, part: usize, obstacle: usize, is_watched: bool) {
        let bit = 1 << (obstacle % LANES);
        self.watched[part] = self.watched[part] & !bit | if is_watched { bit } else { 0 };
    }
}
