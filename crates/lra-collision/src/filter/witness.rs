//! What the last batch knows of the contact that ended a run. No proof rests on this.

use super::Filter;
use crate::math::{Matrix, Rigid, Twist, Vector};

/// The sphere that met something, and where in the last batch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Witness {
    pub lane: usize,
    /// A position in the moving part's spheres.
    pub sphere: u32,
    /// The middle of the lane's stretch.
    pub at: f64,
}

impl Filter {
    #[inline]
    fn vector(&self, frame: usize, which: usize, lane: usize) -> Vector {
        let [x, y, z] = &self.poses[frame][which];
        Vector::new(x.0[lane].into(), y.0[lane].into(), z.0[lane].into())
    }

    /// The axis of a frame's joint, and a point on it, in a lane of the last batch.
    #[inline]
    pub(crate) fn axis(&self, frame: usize, lane: usize) -> [Vector; 2] {
        [self.vector(frame, 2, lane), self.vector(frame, 3, lane)]
    }

    /// Its pose there, and its twist times half the stretch.
    #[inline]
    pub(crate) fn frame(&self, frame: usize, lane: usize) -> (Rigid, Twist) {
        let own = |which: usize| self.vector(frame, which, lane);
        let rotation = Matrix::from_cols(own(0), own(1), own(2));
        (Rigid { rotation, translation: own(3) }, Twist { angular: own(4), linear: own(5) })
    }
}
