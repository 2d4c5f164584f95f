//! Flat walls that stand in for the obstacles met so far, and keep a state on their free side.

use crate::oracle::Oracle;
use crate::space::{JointSpace, dot};

/// The clearance to aim for, in the unit of [`Oracle::clearance_near`].
const KEEP: f64 = 0.022;
const SWEEPS: usize = 4;

/// Each wall is a unit normal and a height: `normal · state ≥ height` is its free side.
#[derive(Default)]
pub(crate) struct Walls {
    normals: Vec<f64>,
    heights: Vec<f64>,
}

impl Walls {
    pub(crate) fn clear(&mut self) {
        self.normals.clear();
        self.heights.clear();
    }

    /// Adds the wall that has just blocked a motion to `end`, if the oracle can tell of one.
    pub(crate) fn add(&mut self, oracle: &mut dyn Oracle, at: f64, end: &[f64]) -> bool {
        let first = self.normals.len();
        self.normals.resize(first + end.len(), 0.0);
        let normal = &mut self.normals[first..];
        let clearance = oracle.clearance_near(at, normal);
        let length = dot(normal, normal).sqrt();
        let Some(depth) =
            clearance.map(|c| (KEEP - c).max(KEEP) / length).filter(|d| d.is_finite())
        else {
            self.normals.truncate(first);
            return false;
        };
        normal.iter_mut().for_each(|value| *value /= length);
        self.heights.push(dot(normal, end) + depth);
        true
    }

    /// Moves `state` a short way to about the free side of every wall, within the space.
    pub(crate) fn push_out(&self, space: &JointSpace, state: &mut [f64]) {
        for _ in 0..SWEEPS {
            let mut has_moved = false;
            for (normal, height) in self.normals.chunks_exact(state.len()).zip(&self.heights).rev()
            {
                let depth = height - dot(normal, state);
                if depth > 1e-4 {
                    for ((value, normal), axis) in state.iter_mut().zip(normal).zip(space.axes()) {
                        *value = axis.clamp(*value + depth * normal);
                    }
                    has_moved = true;
                }
            }
            if !has_moved {
                break;
            }
        }
    }
}
