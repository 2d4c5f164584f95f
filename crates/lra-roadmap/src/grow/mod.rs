//! Grows free links from the start and from the goals until the two sides meet.
//!
//! The smaller side backs out of where it is, or walks toward a sample, and the other walks to meet
//! it. Samples begin close around the straight line and spread outward, so the first path tends to
//! pass obstacles on their short side.

pub(crate) mod disc;
mod tree;
mod walk;
mod walls;

use std::f64::consts::{PI, TAU};

use lra_core::Outcome;

use self::tree::Tree;
use self::walk::{Walk, Walker};
use crate::oracle::{Check, Rigour};
use crate::query::{Query, Stop};
use crate::roadmap::Knowledge;
use crate::space::Axis;
use crate::space::halton::Halton;
use crate::space::neighbours::Probe;

/// The first attempt ends after this many checks. Each later one gets twice as many, looks twice as
/// far from the start and the goals, and checks in full.
const FIRST_ATTEMPT: u64 = 20_000;
/// No attempt makes more checks than this, which bounds the memory.
const LONGEST_ATTEMPT: u64 = 640_000;
/// The checks of a brief attempt, such as one to beat a path that is already known.
pub(crate) const BRIEF_ATTEMPT: u64 = 2_000;
/// The length of a step, as a share of the diagonal of the box that is sampled.
const STEP: f64 = 0.081;
const NARROW_STEP: f64 = 0.075;
/// More axes than this lengthen the diagonal, and not the step.
const MOST_AXES: f64 = 8.0;
/// How far beyond the start and the goals the first sample may lie, in steps, and how much farther
/// each later one.
const SPREAD: (f64, f64) = (1.0, 0.02);
/// The share of rounds that back out, and of those the share that begin again at a root.
const BACKING: f64 = 0.6;
const FROM_ROOT: f64 = 0.3;
/// Each round counts as this many steps of growth, so a side that is stuck does not get them all.
const TRY_SIZE: f64 = 0.1;
/// After this many rounds, every other one takes shorter steps: down to this share of the usual.
const COARSE_ROUNDS: u64 = 40;
const FINEST: f64 = 0.1;

/// The lowest and highest value of each axis.
type Window = Vec<(f64, f64)>;

/// What an attempt is for. A rival should differ from the attempt that found the path to beat.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Attempt {
    First,
    /// It never backs out.
    ForwardRival,
    Rival,
}

/// One attempt. The start's tree is the first.
struct Growth<'q, 'a> {
    query: &'q mut Query<'a>,
    trees: [Tree; 2],
    probe: Probe,
    walker: Walker,
    /// The step that suits the space. The oracle may allow only a shorter one.
    usual_step: f64,
    kind: Attempt,
}

impl Query<'_> {
    /// A free path, from as many attempts as it takes to use up the `patience`, counted in checks.
    pub(crate) fn grow(&mut self, mut patience: Option<u64>) -> Result<Vec<u32>, Stop> {
        if self.graph.space.dimension() == 1 || self.goals.is_empty() {
            return self.go_round().ok_or_else(|| self.judge.why_no_path());
        }
        let (size, mut margin) = (self.graph.size(), TAU);
        let mut checks = patience.map_or(FIRST_ATTEMPT, |own| own.clamp(1, FIRST_ATTEMPT));
        let mut rigour = Rigour::Quick;
        loop {
            match Growth::new(self, margin, rigour).run(margin, checks) {
                Ok(Some(path)) => return Ok(path),
                Ok(None) => self.graph.truncate(size),
                Err(stop) => {
                    self.graph.truncate(size);
                    return Err(stop);
                }
            }
            patience = patience.map(|left| left.saturating_sub(checks));
            if patience == Some(0) {
                return Err(Stop::Ended(Outcome::TimedOut));
            }
            (checks, margin) = ((2 * checks).min(LONGEST_ATTEMPT), 2.0 * margin);
            rigour = Rigour::Full;
        }
    }

    /// An attempt at another path, from samples that could lie on one shorter than `length`.
    pub(crate) fn grow_rival(
        &mut self,
        length: f64,
        checks: u64,
        kind: Attempt,
    ) -> Result<Option<Vec<u32>>, Stop> {
        let margin = (length.powi(2) - self.straight_length().powi(2)).max(0.0).sqrt() / 2.0;
        let is_near = |goal: &&u32| self.graph.distance(self.start, **goal) <= length;
        let near: Vec<_> = self.goals.iter().filter(is_near).copied().collect();
        if near.is_empty() {
            return Ok(None);
        }
        let all = std::mem::replace(&mut self.goals, near);
        let rival = Growth { kind, ..Growth::new(self, TAU, Rigour::Quick) }.run(margin, checks);
        self.goals = all;
        rival
    }

    /// One brief attempt at any path.
    pub(crate) fn grow_briefly(&mut self) -> Result<Option<Vec<u32>>, Stop> {
        Growth::new(self, TAU, Rigour::Quick).run(TAU, BRIEF_ATTEMPT)
    }

    /// The smallest box that holds the straight lines from the start to the goals.
    fn hull(&self) -> Window {
        let start = self.graph.state(self.start);
        let mut hull: Window = start.iter().map(|&value| (value, value)).collect();
        for &goal in &self.goals {
            let steps = self.graph.space.steps(start, self.graph.state(goal));
            for (((low, high), step), value) in hull.iter_mut().zip(steps).zip(start) {
                (*low, *high) = (low.min(value + step), high.max(value + step));
            }
        }
        hull
    }

    /// With one joint and the straight lines blocked, all that is left is the long way round.
    fn go_round(&mut self) -> Option<Vec<u32>> {
        let Self { graph, judge, start, goals, .. } = self;
        let from = graph.state(*start);
        let way_to = |&goal: &u32| {
            let to = graph.state(goal);
            let step = graph.space.steps(from, to).sum::<f64>();
            let turn = if graph.space.axes() == [Axis::Circular] { PI.copysign(step) } else { 0.0 };
            let via = [from[0] + step / 2.0 - turn];
            let mut is_free = |a, b| judge.check(&graph.space, a, b, Rigour::Full) == Check::Free;
            (is_free(from, &via) && is_free(&via, to)).then_some((goal, via))
        };
        let detour = |via: &[f64]| graph.space.distance(from, via);
        let ways = goals.iter().filter_map(way_to);
        let (goal, via) = ways.min_by(|a, b| detour(&a.1).total_cmp(&detour(&b.1)))?;
        Some(graph.add_path([*start, goal], &[via.to_vec()]))
    }
}

/// `hull`, grown by `margin` as far as the axes go.
fn widened<'a>(
    axes: &'a [Axis],
    hull: &'a Window,
    margin: f64,
) -> impl Iterator<Item = (f64, f64)> + 'a {
    axes.iter().zip(hull).map(move |(axis, &(low, high))| {
        let room =
            if *axis == Axis::Circular { (PI - (high - low) / 2.0).max(0.0) } else { margin };
        (axis.clamp(low - margin.min(room)), axis.clamp(high + margin.min(room)))
    })
}

impl<'q, 'a> Growth<'q, 'a> {
    /// Its steps suit the box that lies within `margin` of the start and the goals.
    fn new(query: &'q mut Query<'a>, margin: f64, rigour: Rigour) -> Self {
        let trees = [Tree::new(query.graph, &[query.start]), Tree::new(query.graph, &query.goals)];
        let hull = query.hull();
        let sides = widened(query.graph.space.axes(), &hull, margin).map(|(low, high)| high - low);
        let share = if query.judge.is_narrow { NARROW_STEP } else { STEP };
        let square = sides.map(|side| side * side).sum::<f64>();
        let usual_step = share * (square * (MOST_AXES / hull.len() as f64).min(1.0)).sqrt();
        let walker = Walker::new(usual_step, query.judge.oracle.longest_step(), rigour);
        Self { query, trees, probe: Probe::default(), walker, usual_step, kind: Attempt::First }
    }

    /// Samples no farther than `margin` beyond the start and the goals.
    fn run(&mut self, margin: f64, most_checks: u64) -> Result<Option<Vec<u32>>, Stop> {
        let (mut window, mut sample, mut target) = (Vec::new(), Vec::new(), Vec::new());
        let hull = self.query.hull();
        let mut halton = Halton::new(hull.len(), &mut self.query.rng);
        let mut has_backed = [false; 2];
        let before = self.query.judge.growing_checks;
        for round in 0..most_checks {
            self.query.judge.may_go_on()?;
            if self.query.judge.growing_checks - before >= most_checks {
                break;
            }
            let spread = self.usual_step * (SPREAD.0 + SPREAD.1 * round as f64);
            window.clear();
            window.extend(widened(self.query.graph.space.axes(), &hull, spread.min(margin)));
            sample.clear();
            sample.extend(halton.next(&window));
            let is_fine = round >= COARSE_ROUNDS && self.query.rng.bool();
            self.walker.scale = if is_fine { FINEST.powf(self.query.rng.f64()) } else { 1.0 };
            let side = usize::from(self.trees[1].size <= self.trees[0].size);
            let is_first =
                !std::mem::replace(&mut has_backed[side], true) && self.kind == Attempt::First;
            let node = if is_first {
                self.back_out_first(side, &mut target)
            } else {
                self.explore(side, &sample)
            };
            self.trees[side].size += TRY_SIZE;
            self.walker.scale = 1.0;
            if let Some(path) = node.and_then(|node| self.meet(side, node, &mut target)) {
                return Ok(Some(path));
            }
        }
        Ok(None)
    }

    /// The start, or the goal that is nearest to it.
    fn nearest_root(&self, side: usize) -> u32 {
        let Query { graph, start, goals, .. } = &*self.query;
        let distance = |root: &u32| graph.distance(*start, goals[*root as usize]);
        (0..self.trees[side].roots).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    }

    /// Backs out from the root that is nearest the other side, with a leaning toward that side.
    fn back_out_first(&mut self, side: usize, target: &mut Vec<f64>) -> Option<u32> {
        let [own, other] = [side, 1 - side].map(|side| self.nearest_root(side));
        target.clear();
        target.extend_from_slice(self.trees[1 - side].state(self.query.graph, other));
        self.walk(side, own, target, Walk::FIRST_BACKING).or(Some(own))
    }

    /// Backs out with a leaning toward `sample`, or walks toward it, and returns the last new node.
    fn explore(&mut self, side: usize, sample: &[f64]) -> Option<u32> {
        let (tree, rng) = (&self.trees[side], &mut self.query.rng);
        let backs = self.kind != Attempt::ForwardRival && rng.f64() < BACKING;
        let is_from_root = backs && rng.f64() < FROM_ROOT;
        let near = if is_from_root {
            rng.u32(..tree.roots)
        } else {
            tree.nearest(sample, &mut self.probe)
        };
        let walk = match self.kind {
            _ if backs => Walk::backing(rng.f64()),
            Attempt::First => Walk::EXPLORING,
            _ => Walk::ROAMING,
        };
        self.walk(side, near, sample, walk)
    }

    /// The last node that a walk adds, if it adds any.
    fn walk(&mut self, side: usize, from: u32, target: &[f64], walk: Walk) -> Option<u32> {
        let (node, _) = self.walker.walk(self.query, &mut self.trees[side], from, target, walk);
        (node != from).then_some(node)
    }

    /// Has the other side walk to a node of this one, and returns the whole path if it arrives.
    fn meet(&mut self, side: usize, node: u32, target: &mut Vec<f64>) -> Option<Vec<u32>> {
        target.clear();
        target.extend_from_slice(self.trees[side].state(self.query.graph, node));
        let tree = &mut self.trees[1 - side];
        let near = tree.nearest(target, &mut self.probe);
        let (other, true) = self.walker.walk(self.query, tree, near, target, Walk::MEETING) else {
            return None;
        };
        let [near, far] = if side == 0 { [node, other] } else { [other, node] };
        let mut path: Vec<_> = self.trees[0].way_home(near).collect();
        path.reverse();
        let meeting = path.len();
        path.extend(self.trees[1].way_home(far));
        self.query.graph.link(path[meeting - 1], path[meeting], Knowledge::Free);
        Some(path)
    }
}
