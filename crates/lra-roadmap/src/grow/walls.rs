//! Flat walls that stand in for the obstacles met so far, and keep a state on their free side.

use crate::oracle::Oracle;
use crate::space::{JointSpace, dot};

/// The clearance to aim for, in the unit of [`Oracle::clearance_near`].
const KEEP: f64 = 0.026;
const SWEEPS: usize = 10;
/// Only the latest so many walls count.
const MOST_WALLS: usize = 12;

/// `normal · state ≥ height` is its free side.
#[derive(Clone, Copy)]
struct Wall {
    height: f64,
    /// How far it pushes the state.
    push: f64,
}

#[derive(Default)]
pub(crate) struct Walls {
    /// A unit normal for each.
    normals: Vec<f64>,
    walls: Vec<Wall>,
    /// The state, before it is clamped.
    pushed: Vec<f64>,
}

impl Walls {
    pub(crate) fn clear(&mut self) {
        self.normals.clear();
        self.walls.clear();
    }

    /// Adds the wall that has just blocked a motion, if the oracle can tell of one.
    pub(crate) fn add(
        &mut self,
        oracle: &mut dyn Oracle,
        at: f64,
        [from, end]: [&[f64]; 2],
    ) -> bool {
        if self.walls.len() == MOST_WALLS {
            self.walls.remove(0);
            self.normals.drain(..end.len());
        }
        let first = self.normals.len();
        self.normals.resize(first + end.len(), 0.0);
        let normal = &mut self.normals[first..];
        let at_end = oracle.clearance_near(at, normal);
        let (length, top) = (dot(normal, normal).sqrt(), dot(normal, end));
        let rise = (1.0 - at) * (top - dot(normal, from));
        // The wall lies at the contact or before it, and the end is beyond it.
        let depth = |at_end: f64| (KEEP - (at_end - rise).min(0.0) - rise.min(0.0)) / length;
        let Some(depth) = at_end.map(depth).filter(|depth| depth.is_finite()) else {
            self.normals.truncate(first);
            return false;
        };
        normal.iter_mut().for_each(|value| *value /= length);
        self.walls.push(Wall { height: top / length + depth, push: 0.0 });
        true
    }

    /// Moves `state` to about the nearest place on the free side of every wall, within the space.
    pub(crate) fn push_out(&mut self, space: &JointSpace, state: &mut [f64]) {
        self.pushed.clear();
        self.pushed.extend_from_slice(state);
        self.walls.iter_mut().for_each(|wall| wall.push = 0.0);
        for _ in 0..SWEEPS {
            let mut has_moved = false;
            for (normal, wall) in self.normals.chunks_exact(state.len()).zip(&mut self.walls) {
                let change = (wall.height - dot(normal, state)).max(-wall.push);
                if change.abs() > 1e-3 {
                    (wall.push, has_moved) = (wall.push + change, true);
                    for (((value, pushed), normal), axis) in
                        state.iter_mut().zip(&mut self.pushed).zip(normal).zip(space.axes())
                    {
                        *pushed += change * normal;
                        *value = axis.clamp(*pushed);
                    }
                }
            }
            if !has_moved {
                break;
            }
        }
    }
}
