//! The obstacles' boxes, sixteen at a time, as the filter reads them.

use crate::lanes::{LANES, Mask, Row};
use crate::math::narrow;
use crate::obstacle::Obstacle;

/// The boxes of sixteen obstacles, and which of them each part must keep away from.
#[derive(Debug)]
pub(crate) struct ObstacleRow {
    pub low: [Row; 3],
    pub high: [Row; 3],
    pub watched: Vec<Mask>,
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
            rows.push(Self { low, high, watched: vec![0; parts] });
        }
        let (row, bounds) = (&mut rows[index / LANES], obstacle.bounds());
        for axis in 0..3 {
            row.low[axis].0[index % LANES] = narrow(bounds.low)[axis];
            row.high[axis].0[index % LANES] = narrow(bounds.high)[axis];
        }
        row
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
