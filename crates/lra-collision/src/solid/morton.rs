//! Sorts points along a Z-order curve, so that those in each box of an octree form a run.

use crate::math::{Bounds, Vector};

/// The bits of a code, a third of them for each axis.
pub(super) const BITS: u32 = 24;
/// The sort takes two passes, each over half of them.
const DIGITS: usize = 1 << (BITS / 2);

/// Each byte, with two zeros after each of its bits.
const SPREAD: [u32; 256] = {
    let (mut table, mut byte) = ([0; 256], 1);
    while byte < 256 {
        table[byte] = table[byte / 2] << 3 | (byte & 1) as u32;
        byte += 1;
    }
    table
};

/// `point` of each of `items`, which all lie in `bounds`, in the order of their codes; and those.
pub(super) fn sorted<T>(
    items: &[T],
    bounds: Bounds,
    point: impl Fn(&T) -> Vector,
) -> (Vec<Vector>, Vec<u32>) {
    let scale = 128.0 / bounds.half().max_element().max(1e-12);
    let (mut lows, mut highs) = (vec![0_u32; DIGITS], vec![0_u32; DIGITS]);
    let digits = |code: u32| (code as usize % DIGITS, code as usize / DIGITS % DIGITS);
    let code = |item: &T| {
        let Vector { x, y, z } = (point(item) - bounds.low) * scale;
        let spread = |value: f64| SPREAD[usize::from(value as u8)];
        let code = spread(x) << 2 | spread(y) << 1 | spread(z);
        lows[digits(code).0] += 1;
        highs[digits(code).1] += 1;
        code
    };
    let mut codes: Vec<u32> = items.iter().map(code).collect();
    for counts in [&mut lows, &mut highs] {
        counts.iter_mut().fold(0, |before, count| before + std::mem::replace(count, before));
    }
    let mut by_low = vec![(0_u32, 0_u32); items.len()];
    for (&code, index) in codes.iter().zip(0..) {
        let place = &mut lows[digits(code).0];
        by_low[*place as usize] = (code, index);
        *place += 1;
    }
    let mut order = vec![0_u32; items.len()];
    for (code, index) in by_low {
        let place = &mut highs[digits(code).1];
        (codes[*place as usize], order[*place as usize]) = (code, index);
        *place += 1;
    }
    (order.iter().map(|&index| point(&items[index as usize])).collect(), codes)
}
