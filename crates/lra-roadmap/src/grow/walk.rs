//! Takes a tree step by step in one direction. A step that is blocked keeps what was free of it, and
//! the next slides along what blocked it.

use super::tree::Tree;
use super::walls::Walls;
use crate::oracle::{Check, Oracle, Rigour};
use crate::query::Query;
use crate::space::{JointSpace, dot};

/// A step aims this many of its lengths ahead, since sliding shortens it.
const LOOK: f64 = 1.24;
/// One that walls cut to less than this share of its length ends the walk.
const TINY: f64 = 0.1;
/// After a free step, the next is this many times as long, up to the second multiple of the first.
const GROWTH: (f64, f64) = (1.18, 1.85);
/// After one that met a wall, it is this share as long; and if the oracle told of none, the second.
const SHRINKING: (f64, f64) = (0.96, 0.5);
/// This share of what was free of a blocked step is kept, if it makes the second share of a step.
const KEPT: (f64, f64) = (0.9, 0.95);
/// A step that gets this share of its length nearer to the target makes headway.
const HEADWAY: f64 = 0.13;

/// Where a walk goes.
#[derive(Clone, Copy, PartialEq)]
enum Aim {
    /// To the target, trying the whole line after each free step.
    To,
    /// Toward the target.
    Toward,
    /// The way of [`Oracle::retreat`], plus this share of that toward the target.
    Back { bearing: f64, leaning: f64 },
}

/// A kind of walk.
#[derive(Clone, Copy)]
pub(super) struct Walk {
    aim: Aim,
    /// The length of its first step and the distance at which it ends, in usual steps.
    step: f64,
    distance: f64,
    checks: u32,
    /// It also ends after this many checks in a row without headway.
    stall: u32,
}

impl Walk {
    pub(super) const MEETING: Self =
        Self { aim: Aim::To, step: 1.5, distance: f64::INFINITY, checks: 48, stall: 5 };
    pub(super) const EXPLORING: Self =
        Self { aim: Aim::Toward, step: 1.0, distance: 1.6, checks: 10, stall: 3 };
    pub(super) const ROAMING: Self = Self { distance: 4.0, ..Self::EXPLORING };
    pub(super) const FIRST_BACKING: Self = Self {
        aim: Aim::Back { bearing: 1.0, leaning: 2.5 },
        step: 0.85,
        distance: 2.3,
        checks: 38,
        stall: 20,
    };

    /// `chance` runs from 0 to 1. Most values give the highest bearing.
    pub(super) fn backing(chance: f64) -> Self {
        let aim = Aim::Back { bearing: (2.7 * chance).min(1.0), leaning: 0.4 };
        Self { aim, distance: 3.6, ..Self::FIRST_BACKING }
    }
}

#[derive(Default)]
struct Buffers {
    walls: Walls,
    /// Where the step ends, and the same unwrapped.
    state: Vec<f64>,
    end: Vec<f64>,
    /// The way to back out from the present node, once that is known.
    way: Vec<f64>,
}

pub(super) struct Walker {
    usual_step: f64,
    longest_step: f64,
    /// A factor on the length of the steps.
    pub scale: f64,
    rigour: Rigour,
    buffers: Buffers,
}

impl Walker {
    pub(super) fn new(usual_step: f64, longest_step: f64, rigour: Rigour) -> Self {
        Self { usual_step, longest_step, scale: 1.0, rigour, buffers: Buffers::default() }
    }

    /// Walks on from `node`. Returns the last node, and whether it is a [`Walk::MEETING`] that has
    /// found the line from there to the target free.
    pub(super) fn walk(
        &mut self,
        Query { graph, judge, .. }: &mut Query,
        tree: &mut Tree,
        mut node: u32,
        target: &[f64],
        walk: Walk,
    ) -> (u32, bool) {
        let (aim, usual) = (walk.aim, self.usual_step * self.scale);
        let first = (walk.step * usual).min(self.longest_step);
        // More steps make up for those that the oracle shortens.
        let checks = walk.checks * ((walk.step * usual / first).round() as u32).clamp(1, 1000);
        let mut nearest = graph.space.distance(tree.state(graph, node), target);
        let (mut step, mut gone, mut stalled, mut is_direct) = (first, 0.0, 0, aim == Aim::To);
        self.buffers.walls.clear();
        self.buffers.way.clear();
        for _ in 0..checks {
            let (space, from) = (&graph.space, tree.state(graph, node));
            if is_direct {
                target.clone_into(&mut self.buffers.state);
            } else if !self.aim(judge.oracle, space, [from, target], aim, [step, first]) {
                break;
            }
            let Buffers { walls, state, end, way } = &mut self.buffers;
            (judge.growing_checks, stalled) = (judge.growing_checks + 1, stalled + 1);
            space.unwrap_into(from, state, end);
            let (check, proved) = judge.oracle.advance(from, end, self.rigour);
            let mut length = space.distance(from, state);
            match check {
                Check::Free if is_direct => return (node, true),
                Check::Free => {
                    walls.clear();
                    (step, is_direct) = ((step * GROWTH.0).min(first * GROWTH.1), aim == Aim::To);
                }
                Check::Blocked { at, .. } => {
                    let has_wall = walls.add(judge.oracle, at, [from, end]);
                    if !std::mem::take(&mut is_direct) {
                        step *= if has_wall { SHRINKING.0 } else { SHRINKING.1 };
                    }
                    let share = KEPT.0 * proved.clamp(0.0, 1.0);
                    length = if length * share > KEPT.1 * first { length * share } else { 0.0 };
                    state.clear();
                    // Wrapping `end` once more could reverse a half turn.
                    state.extend(
                        from.iter().zip(&*end).map(|(from, end)| from + share * (end - from)),
                    );
                    space.clamp(state);
                }
                Check::Unknown => break,
            }
            if length > 0.0 {
                let distance = space.distance(state, target);
                node = tree.add(graph, node, state);
                (tree.size, gone) =
                    (tree.size + (length / self.usual_step).min(2.0), gone + length);
                way.clear();
                if gone > walk.distance * usual || aim == Aim::Toward && distance < 0.7 * first {
                    break;
                } else if matches!(aim, Aim::Back { .. }) || distance < nearest - HEADWAY * first {
                    (nearest, stalled) = (distance, 0);
                }
            }
            if stalled >= walk.stall {
                break;
            }
        }
        (node, false)
    }

    /// Sets where a `step` should end, in a walk that began with one of the length `first`. Says
    /// whether there is anywhere to go.
    fn aim(
        &mut self,
        oracle: &mut dyn Oracle,
        space: &JointSpace,
        [from, target]: [&[f64]; 2],
        aim: Aim,
        [step, first]: [f64; 2],
    ) -> bool {
        let Buffers { walls, state, way, .. } = &mut self.buffers;
        let distance = space.distance(from, target).max(f64::MIN_POSITIVE);
        state.clear();
        if let Aim::Back { bearing, leaning } = aim {
            if way.is_empty() {
                way.resize(from.len(), 0.0);
                if !oracle.retreat(from, bearing, way) {
                    return false;
                }
                let share = leaning * dot(way, way).sqrt() / distance;
                way.iter_mut()
                    .zip(space.steps(from, target))
                    .for_each(|(own, by)| *own += share * by);
            }
            let share = step / dot(way, way).sqrt().max(first);
            state.extend(from.iter().zip(&*way).map(|(own, by)| own + share * by));
        } else {
            state.extend(space.between(from, target, (LOOK * step / distance).min(1.0)));
        }
        space.clamp(state);
        walls.push_out(space, state);
        let length =
            state.iter().zip(from).map(|(own, from)| (own - from).powi(2)).sum::<f64>().sqrt();
        let share = ((LOOK * step).min(self.longest_step) / length).min(1.0);
        state.iter_mut().zip(from).for_each(|(own, from)| *own = from + share * (*own - from));
        space.clamp(state);
        let is_step = length.is_finite() && length >= TINY * step;
        if is_step {
            oracle.steer(space.axes(), state);
        }
        is_step
    }
}
