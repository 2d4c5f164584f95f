//! The convex hull of a set of points, known only by its extreme point in each direction.
//!
//! No faces are built, so no rounding in a hull algorithm can leave a vertex outside.

use fearless_simd::{Level, dispatch, f64x8, prelude::*};

use super::tree::{BoxTree, Cell};
use crate::math::{Bounds, Vector};

/// The coordinates of eight points.
type Row = [[f64; 8]; 3];

/// The centres and half sides of eight boxes.
type Boxes = (Row, Row);

/// Rows in a block. A block is passed over when its box cannot beat the best point so far.
const BLOCK: usize = 4;
/// Up to this many rows, one plain scan is faster than the blocks.
const SCAN: usize = 48;

#[derive(Debug)]
pub(crate) struct Hull {
    rows: Vec<Row>,
    /// The boxes of the blocks, in groups of eight, and those of the groups.
    blocks: Vec<Boxes>,
    groups: Vec<Boxes>,
}

fn rows(points: &[Vector]) -> impl Iterator<Item = Row> {
    points.chunks(8).map(|chunk| {
        std::array::from_fn(|axis| std::array::from_fn(|i| chunk[i.min(chunk.len() - 1)][axis]))
    })
}

fn boxes(bounds: &[Bounds]) -> Vec<Boxes> {
    let (centres, halves): (Vec<_>, Vec<_>) =
        bounds.iter().map(|own| (own.centre(), own.half())).unzip();
    rows(&centres).zip(rows(&halves)).collect()
}

impl Hull {
    /// `points` must not be empty.
    pub(crate) fn new(points: &[Vector]) -> Self {
        if points.len() <= 8 * SCAN {
            return Self { rows: rows(points).collect(), blocks: Vec::new(), groups: Vec::new() };
        }
        let mut points = points.to_vec();
        let tree = BoxTree::new(&mut points, 8 * BLOCK, |&p| Bounds { low: p, high: p });
        let (mut padded, mut blocks) = (Vec::new(), Vec::new());
        let mut stack = vec![tree.root()];
        while let Some(span) = stack.pop() {
            if tree.is_leaf(span) {
                padded.extend(points[span.range()].iter().cycle().take(8 * BLOCK));
                blocks.push(tree.cell(span).bounds());
            } else {
                stack.extend(tree.halves(span));
            }
        }
        let joined = |group: &[Bounds]| group.iter().copied().fold(Bounds::EMPTY, Bounds::join);
        let groups: Vec<_> = blocks.chunks(8).map(|own| Cell::from(joined(own)).bounds()).collect();
        Self { rows: rows(&padded).collect(), blocks: boxes(&blocks), groups: boxes(&groups) }
    }

    /// A point that lies farthest along `direction`.
    pub(crate) fn support(&self, level: Level, direction: Vector) -> Vector {
        let index = dispatch!(level, simd => self.extreme(simd, direction));
        let (row, lane) = (&self.rows[index / 8], index % 8);
        Vector::new(row[0][lane], row[1][lane], row[2][lane])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn extreme<S: Simd>(&self, simd: S, direction: Vector) -> usize {
        if self.blocks.is_empty() {
            return scan(simd, &self.rows, direction).1;
        }
        // The last row of boxes is filled up with copies of its last.
        let (last_block, last_group) = (self.rows.len() / BLOCK - 1, self.blocks.len() - 1);
        // Begin with a promising block, so that the sweep can pass over most of the others.
        let group = highest_box(simd, &self.groups, direction).min(last_group);
        let first =
            (8 * group + highest_box(simd, &self.blocks[group..=group], direction)).min(last_block);
        let (mut height, index) = scan(simd, &self.rows[first * BLOCK..][..BLOCK], direction);
        let mut best = first * BLOCK * 8 + index;
        for (row, groups) in self.groups.iter().enumerate() {
            for group in places(ceiling(simd, groups, direction).simd_gt(height).to_bitmask()) {
                let group = (8 * row + group).min(last_group);
                let higher = ceiling(simd, &self.blocks[group], direction).simd_gt(height);
                for block in places(higher.to_bitmask()) {
                    let block = (8 * group + block).min(last_block);
                    let (found, index) =
                        scan(simd, &self.rows[block * BLOCK..][..BLOCK], direction);
                    if found > height {
                        (height, best) = (found, block * BLOCK * 8 + index);
                    }
                }
            }
        }
        best
    }
}

/// The places of the bits that are set.
#[inline]
fn places(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}

/// The place of the box that reaches farthest along `direction`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn highest_box<S: Simd>(simd: S, rows: &[Boxes], direction: Vector) -> usize {
    let mut highest = Highest::new(simd);
    for boxes in rows {
        highest.offer(ceiling(simd, boxes, direction));
    }
    highest.best().1
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn dot<S: Simd>(simd: S, row: &Row, direction: Vector) -> f64x8<S> {
    let x = f64x8::load_array(simd, row[0]);
    let y = f64x8::load_array(simd, row[1]);
    let z = f64x8::load_array(simd, row[2]);
    x.mul_add(direction.x, y.mul_add(direction.y, z * direction.z))
}

/// The most that any point in each of eight boxes reaches along `direction`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn ceiling<S: Simd>(simd: S, (centres, halves): &Boxes, direction: Vector) -> f64x8<S> {
    dot(simd, centres, direction) + dot(simd, halves, direction.abs())
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn scan<S: Simd>(simd: S, rows: &[Row], direction: Vector) -> (f64, usize) {
    let mut highest = Highest::new(simd);
    for row in rows {
        highest.offer(dot(simd, row, direction));
    }
    highest.best()
}

/// The largest of the values offered, and its place among them.
struct Highest<S: Simd> {
    values: f64x8<S>,
    rows: f64x8<S>,
    next: f64x8<S>,
}

impl<S: Simd> Highest<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(simd: S) -> Self {
        let zero = f64x8::splat(simd, 0.0);
        Self { values: f64x8::splat(simd, f64::NEG_INFINITY), rows: zero, next: zero }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn offer(&mut self, values: f64x8<S>) {
        self.rows = values.simd_gt(self.values).select(self.next, self.rows);
        self.values = self.values.max(values);
        self.next += 1.0;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn best(&self) -> (f64, usize) {
        let value = self.values.reduce_max();
        let lane = self.values.simd_eq(value).to_bitmask().trailing_zeros() as usize % 8;
        (value, self.rows[lane] as usize * 8 + lane)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_support_is_the_farthest_point() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut random = || Vector::new(rng.f64(), rng.f64(), rng.f64()) - 0.5;
        for count in [1, 7, 8, 9, 384, 385, 1100, 5000] {
            let points: Vec<_> = (0..count).map(|_| random().normalize()).collect();
            let hull = Hull::new(&points);
            for level in crate::level::SimdLevel::available() {
                for _ in 0..50 {
                    let direction = random();
                    let best = points.iter().map(|p| p.dot(direction)).fold(f64::MIN, f64::max);
                    let found = hull.support(level.0, direction).dot(direction);
                    assert!((found - best).abs() < 1e-14, "{count} points");
                }
            }
        }
    }
}
