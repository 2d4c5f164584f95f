//! Proves that a body can be shifted along a straight line.

use super::{Exact, Instant};
use crate::math::{Rigid, Twist, Vector};
use crate::solid::Piece;

/// Stretches of the line that are tried before giving up.
const STRETCHES: usize = 200;

impl Exact {
    /// Whether the surfaces of `a` and `b` provably stay apart while `a` is shifted by `way`, which
    /// is in the frame of `b`.
    pub(crate) fn slides(
        &mut self,
        a: &[Piece],
        b: &[Piece],
        b_from_a: Rigid,
        way: Vector,
    ) -> bool {
        let mut stretches = vec![(0.5, 0.5)];
        for _ in 0..STRETCHES {
            let Some((middle, half)) = stretches.pop() else { return true };
            self.begin(a, b);
            let first = self.open.len();
            let fixed_from_moving = Rigid::shift(way * middle) * b_from_a;
            let twist = Twist { angular: Vector::ZERO, linear: way * half };
            let instant = Instant::straight([a, b], fixed_from_moving, twist, 0.0);
            if self.sift(&instant, 0).is_err() {
                return false;
            } else if self.open.len() > first {
                stretches.extend([-0.5, 0.5].map(|side| (middle + side * half, half / 2.0)));
            }
        }
        false
    }
}
