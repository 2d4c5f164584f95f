//! Grows free links from the start and from the goals until the two sides meet.
//!
//! Samples begin close around the straight line and spread outward, so the first path tends to pass
//! obstacles on their short side. A step that is blocked slides along what blocked it.

pub(crate) mod disc;
mod walls;

use std::f64::consts::{PI, TAU};

use lra_core::Outcome;

use self::walls::Walls;
use crate::oracle::{Check, Rigour};
use crate::query::{Query, Stop};
use crate::roadmap::Knowledge;
use crate::space::Axis;
use crate::space::halton::Halton;
use crate::space::neighbours::{Neighbours, Probe};

/// The first attempt ends after this many checks. Each later one gets twice as many, looks twice as
/// far from the start and the goals, and checks in full.
const FIRST_ATTEMPT: u64 = 20_000;
/// No attempt makes more checks than this, which bounds the memory.
const LONGEST_ATTEMPT: u64 = 640_000;
/// The checks of an attempt to beat a path that is already known.
const RIVAL_ATTEMPT: u64 = 2_000;
/// The length of a step, as a share of the diagonal of the box that is sampled.
const STEP: f64 = 0.06;
const NARROW_STEP: f64 = 0.048;
/// How far beyond the start and the goals the first sample may lie, in steps, and how much farther
/// each later one.
const SPREAD: (f64, f64) = (0.7, 0.018);
/// Steps toward one sample, and toward one node of the other side.
const STRIDES: usize = 4;
/// A step that gains less than this share of its length is the last toward its target.
const HEADWAY: f64 = 0.3;
/// Tries for one step, each of which knows the walls that the earlier ones met.
const TRIES: u32 = 6;
/// Pushing a step out of a wall shortens it, which this factor makes up for.
const STRETCH: f64 = 1.15;

/// The lowest and highest value of each axis.
type Window = Vec<(f64, f64)>;

#[derive(Clone, Copy)]
struct Node {
    vertex: u32,
    /// A root is its own parent.
    parent: u32,
}

struct Tree {
    nodes: Vec<Node>,
    index: Neighbours,
}

/// One attempt. The start's tree is the first.
struct Growth<'q, 'a> {
    query: &'q mut Query<'a>,
    trees: [Tree; 2],
    probe: Probe,
    walls: Walls,
    state: Vec<f64>,
    rigour: Rigour,
    /// The step that suits the space, the one that the oracle allows, and the strides that make up for it.
    usual_step: f64,
    step: f64,
    strides: usize,
    checks: u64,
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

    /// One brief attempt at another path, from samples that could lie on one shorter than `length`.
    pub(crate) fn grow_rival(&mut self, length: f64) -> Result<Option<Vec<u32>>, Stop> {
        let margin = (length.powi(2) - self.straight_length().powi(2)).max(0.0).sqrt() / 2.0;
        Growth::new(self, TAU, Rigour::Quick).run(margin, RIVAL_ATTEMPT)
    }

    /// One brief attempt at any path.
    pub(crate) fn grow_briefly(&mut self) -> Result<Option<Vec<u32>>, Stop> {
        Growth::new(self, TAU, Rigour::Quick).run(TAU, RIVAL_ATTEMPT)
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
        let tree = |roots: &[u32]| {
            let index = Neighbours::new(&query.graph.space);
            let mut tree = Tree { nodes: Vec::with_capacity(32), index };
            for (&root, place) in roots.iter().zip(0..) {
                tree.add(root, query.graph.state(root), place);
            }
            tree
        };
        let (trees, hull) = ([tree(&[query.start]), tree(&query.goals)], query.hull());
        let sides = widened(query.graph.space.axes(), &hull, margin).map(|(low, high)| high - low);
        let share = if query.judge.is_narrow { NARROW_STEP } else { STEP };
        let usual_step = share * sides.map(|side| side * side).sum::<f64>().sqrt();
        let step = usual_step.min(query.judge.oracle.longest_step());
        let strides = STRIDES * ((usual_step / step).round() as usize).clamp(1, 1000);
        let (probe, walls, state) = Default::default();
        Self { query, trees, probe, walls, state, rigour, usual_step, step, strides, checks: 0 }
    }

    /// Samples no farther than `margin` beyond the start and the goals.
    fn run(&mut self, margin: f64, most_checks: u64) -> Result<Option<Vec<u32>>, Stop> {
        let hull = self.query.hull();
        let mut halton = Halton::new(hull.len(), &mut self.query.rng);
        let (mut window, mut sample, mut target) = (Vec::new(), Vec::new(), Vec::new());
        for round in 0..most_checks {
            if round % 4 == 0 {
                self.query.judge.may_go_on()?;
            }
            if self.checks >= most_checks {
                break;
            }
            let spread = self.usual_step * (SPREAD.0 + SPREAD.1 * round as f64);
            window.clear();
            window.extend(widened(self.query.graph.space.axes(), &hull, spread.min(margin)));
            sample.clear();
            sample.extend(halton.next(&window));
            let side = usize::from(self.trees[1].nodes.len() <= self.trees[0].nodes.len());
            let Some(node) = self.extend(side, &sample) else { continue };
            target.clear();
            target.extend_from_slice(self.state_of(side, node));
            if let Some(other) = self.connect(1 - side, &target) {
                let [near, far] = if side == 0 { [node, other] } else { [other, node] };
                let mut path: Vec<_> = self.trees[0].way_home(near).collect();
                path.reverse();
                let meeting = path.len();
                path.extend(self.trees[1].way_home(far));
                self.query.graph.link(path[meeting - 1], path[meeting], Knowledge::Free);
                return Ok(Some(path));
            }
        }
        Ok(None)
    }

    fn state_of(&self, side: usize, node: u32) -> &[f64] {
        self.query.graph.state(self.trees[side].nodes[node as usize].vertex)
    }

    fn distance(&self, side: usize, node: u32, target: &[f64]) -> f64 {
        self.query.graph.space.distance(self.state_of(side, node), target)
    }

    /// Steps from the nearest node toward `sample`, and returns the last new node.
    fn extend(&mut self, side: usize, sample: &[f64]) -> Option<u32> {
        let near = self.trees[side].index.nearest(sample, &mut self.probe)?;
        let share = (self.step / self.distance(side, near, sample)).min(1.0);
        let mut node = self.slide(side, near, sample, share, TRIES)?;
        for _ in 1..self.strides {
            let Some(next) = self.approach(side, node, sample) else { break };
            node = next;
        }
        Some(node)
    }

    /// A step from `node` that makes headway toward `target`.
    fn approach(&mut self, side: usize, node: u32, target: &[f64]) -> Option<u32> {
        let before = Some(self.distance(side, node, target)).filter(|&far| far > self.step)?;
        let next = self.slide(side, node, target, self.step / before, TRIES)?;
        (self.distance(side, next, target) < before - HEADWAY * self.step).then_some(next)
    }

    /// Grows a side toward `target`, and returns a node from which the line to it is free.
    fn connect(&mut self, side: usize, target: &[f64]) -> Option<u32> {
        let mut node = self.trees[side].index.nearest(target, &mut self.probe)?;
        for stride in 0..=self.strides {
            let Query { graph, judge, .. } = &mut *self.query;
            let from = graph.state(self.trees[side].nodes[node as usize].vertex);
            self.checks += 1;
            let at = match judge.check(&graph.space, from, target, self.rigour) {
                Check::Free => return Some(node),
                Check::Blocked { at, .. } if stride < self.strides => at,
                _ => break,
            };
            let clear = at * self.distance(side, node, target);
            if clear > self.step / 2.0 && 0.4 * clear <= self.query.judge.oracle.longest_step() {
                node = self.slide(side, node, target, 0.4 * at, 2)?;
            }
            node = self.approach(side, node, target)?;
        }
        None
    }

    /// Adds a node at this `share` of the way to `target`, or as near there as the walls allow.
    fn slide(
        &mut self,
        side: usize,
        parent: u32,
        target: &[f64],
        share: f64,
        tries: u32,
    ) -> Option<u32> {
        let Query { graph, judge, .. } = &mut *self.query;
        let vertex = self.trees[side].nodes[parent as usize].vertex;
        let (space, from) = (&graph.space, graph.state(vertex));
        self.state.clear();
        self.state.extend(space.between(from, target, share));
        let farthest = 2.0 * self.step.max(space.distance(from, &self.state));
        self.walls.clear();
        for left in (0..tries).rev() {
            self.checks += 1;
            judge.oracle.steer(space.axes(), &mut self.state);
            let at = match judge.check(space, from, &self.state, self.rigour) {
                Check::Free => {
                    let new = graph.add(&self.state);
                    graph.link(vertex, new, Knowledge::Free);
                    return Some(self.trees[side].add(new, &self.state, parent));
                }
                Check::Blocked { at, .. } if left > 0 => at,
                _ => break,
            };
            // The last try, and any that has no wall to slide along, stops short of the contact.
            let has_wall =
                (left > 1 || tries == 2) && self.walls.add(judge.oracle, at, &self.state);
            let factor = if has_wall { STRETCH } else { 0.6 * at };
            for ((value, from), axis) in self.state.iter_mut().zip(from).zip(space.axes()) {
                *value = axis.clamp(from + factor * (*value - from));
            }
            if has_wall {
                self.walls.push_out(space, &mut self.state);
            }
            if factor < 0.2 || space.distance(from, &self.state) > farthest {
                break;
            }
        }
        None
    }
}

impl Tree {
    fn add(&mut self, vertex: u32, state: &[f64], parent: u32) -> u32 {
        let node = self.nodes.len() as u32;
        self.nodes.push(Node { vertex, parent });
        self.index.insert(node, state);
        node
    }

    /// The vertices from a node to its root.
    fn way_home(&self, node: u32) -> impl Iterator<Item = u32> {
        let parent = |&node: &u32| Some(self.nodes[node as usize].parent).filter(|&up| up != node);
        std::iter::successors(Some(node), parent).map(|node| self.nodes[node as usize].vertex)
    }
}
