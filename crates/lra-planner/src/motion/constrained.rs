//! Steers the search to where its straight motions keep the path constraints.
//!
//! The states that keep a constraint on a link form a thin, curved sheet. A step along it is moved
//! back to the middle of the sheet, and is no longer than a chord that stays inside.

use lra_collision::{ConstraintChecker, Effort};
use lra_roadmap::Axis;

use crate::workspace::Workspace;

/// A state is steered until it has this share of the most room that it could have, or this many metres.
const ROOM: (f64, f64) = (0.6, 0.03);
/// One that has this share of that is left alone.
const ENOUGH: f64 = 0.75;
/// The rounds of estimates, the sweeps over each round's, and the farthest that one sweep pushes.
const ROUNDS: usize = 4;
const SWEEPS: usize = 3;
const FARTHEST: f64 = 0.6;
/// Steps are tried from the first length down to the second, each time this share as long.
const STEPS: (f64, f64, f64) = (1.6, 0.004, 0.7);
/// A length will do if no more than the second number of this many steps break a constraint.
const TRIALS: (usize, usize) = (8, 2);

/// Moves a state a short way, within the axes' bounds, to where it has room to every side.
pub(super) fn steer(constraints: &mut ConstraintChecker, axes: &[Axis], state: &mut [f64]) {
    // For each bound that is too near: its gradient, and the least height along that.
    let mut walls = Vec::new();
    for _ in 0..ROUNDS {
        walls.clear();
        let mut is_cramped = false;
        constraints.survey(state, |side| {
            let wanted = (ROOM.0 * side.most).min(ROOM.1);
            is_cramped |= side.room < ENOUGH * wanted;
            if side.room < 4.0 * wanted {
                walls.extend_from_slice(side.gradient);
                walls.push(dot(side.gradient, state) + wanted - side.room);
            }
        });
        if !is_cramped {
            return;
        }
        for _ in 0..SWEEPS {
            for wall in walls.chunks_exact(state.len() + 1) {
                let (gradient, height) = (&wall[..state.len()], wall[state.len()]);
                let slope = dot(gradient, gradient).sqrt().max(1e-9);
                let push = ((height - dot(gradient, state)) / slope).clamp(0.0, FARTHEST) / slope;
                for ((value, slope), axis) in state.iter_mut().zip(gradient).zip(axes) {
                    *value = within(*axis, *value + push * slope);
                }
            }
        }
    }
}

impl Workspace<'_> {
    /// The longest step that mostly keeps the constraints, by trial near the start.
    pub(super) fn measure_step(&mut self, axes: &[Axis]) -> f64 {
        let (mut rng, mut from) = (fastrand::Rng::with_seed(0), self.problem.start());
        steer(&mut self.constraints, axes, &mut from);
        let mut length = STEPS.0;
        while length > STEPS.1 {
            let mut breaks = |_: &usize| {
                let mut to: Vec<_> = from.iter().map(|_| rng.f64() - 0.5).collect();
                let scale = length / dot(&to, &to).sqrt().max(1e-9);
                for ((value, from), axis) in to.iter_mut().zip(&from).zip(axes) {
                    *value = within(*axis, from + scale * *value);
                }
                steer(&mut self.constraints, axes, &mut to);
                self.constraints.motion(&from, &to, Effort::Quick).is_some()
            };
            if (0..TRIALS.0).filter(&mut breaks).nth(TRIALS.1).is_none() {
                break;
            }
            length *= STEPS.2;
        }
        length
    }
}

fn within(axis: Axis, value: f64) -> f64 {
    match axis {
        Axis::Bounded(low, high) => value.clamp(low, high),
        _ => value,
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
