//! Boxes of whole cells, so that joining them is exact.

use nalgebra::{Point3, Vector3};

/// The cells along a side of the tree, which has sixteen levels. The origin is in the middle.
pub(super) const CELLS: u32 = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Block {
    low: [u32; 3],
    size: [u32; 3],
}

impl Block {
    pub(super) const ROOT: Self = Self { low: [0; 3], size: [CELLS; 3] };

    /// The eighth of a cube whose bits 0, 1 and 2 choose the upper half along x, y and z.
    pub(super) fn child(self, index: u32) -> Option<Self> {
        let half = self.size[0] / 2;
        let low = std::array::from_fn(|axis| self.low[axis] + half * (index >> axis & 1));
        (half > 0).then_some(Self { low, size: [half; 3] })
    }

    /// The centre and the sides.
    pub(super) fn in_metres(&self, resolution: f64) -> (Point3<f64>, Vector3<f64>) {
        let [low, size] = [self.low, self.size].map(|cells| Vector3::from(cells.map(f64::from)));
        let centre = (low + size / 2.0).add_scalar(-f64::from(CELLS / 2));
        ((centre * resolution).into(), size * resolution)
    }

    /// Where a walk through the tree would meet the middle of the block.
    fn place_in_walk(&self) -> u64 {
        let middle = [2, 1, 0].map(|axis| u64::from(self.low[axis] + self.size[axis] / 2));
        let bits = (0..16).rev().flat_map(|level| middle.map(|cell| cell >> level & 1));
        bits.fold(0, |place, bit| place << 1 | bit)
    }
}

/// Joins blocks that share a whole face, along each axis in turn. They must not overlap.
pub(super) fn merge(mut blocks: Vec<Block>) -> Vec<Block> {
    for axis in 0..3 {
        let face = |block: &Block| {
            [(axis + 1) % 3, (axis + 2) % 3].map(|across| (block.low[across], block.size[across]))
        };
        blocks.sort_unstable_by_key(|block| (face(block), block.low[axis]));
        blocks.dedup_by(|next, kept| {
            let joins =
                face(next) == face(kept) && kept.low[axis] + kept.size[axis] == next.low[axis];
            if joins {
                kept.size[axis] += next.size[axis];
            }
            joins
        });
    }
    blocks.sort_by_cached_key(Block::place_in_walk);
    blocks
}
