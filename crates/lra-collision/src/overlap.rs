//! Proves that two parts touch at every value of the joints between them.

use std::f64::consts::PI;

use lra_model::Robot;

use crate::math::{Ball, Rigid, Vector, widen};
use crate::motion::{Course, Motion, Placement};
use crate::part::Part;
use crate::skeleton::{Lever, Skeleton};
use crate::solid::{Core, Piece};

/// The work on one pair after which the proof is given up, in depths of simple shapes.
const BUDGET: usize = 200_000;
/// Pairs of spheres from which a witness is sought.
const SEEDS: usize = 4;
/// Steps in which a witness climbs toward a better place.
const CLIMBS: usize = 16;

/// Whether the two provably touch in every state within the joints' limits.
///
/// The states are cut into boxes. Each box needs a *witness*: a point, carried by `moving`, whose
/// depths in the two parts at the middle of the box add up to more than it can travel in the box.
pub(crate) fn is_certain(robot: &Robot, skeleton: &Skeleton, moving: &Part, fixed: &Part) -> bool {
    let mut search = Search { skeleton, moving, fixed, levers: Vec::new(), tried: 0 };
    skeleton.levers(moving.frame, fixed.frame, Ball::default(), &mut search.levers);
    let mut whole =
        Cell { middle: robot.default_state(), half: vec![0.0; robot.variables().len()] };
    for frame in search.levers.iter().map(|lever| &skeleton.frames[lever.frame]) {
        let repeats = !frame.prismatic && frame.multiplier.fract() == 0.0;
        let limits = robot.variables()[frame.variable].limits;
        let Some((low, high)) = limits.or(repeats.then_some((-PI, PI))) else { return false };
        (whole.middle[frame.variable], whole.half[frame.variable]) =
            (low.midpoint(high), (high - low) / 2.0);
    }
    let cost: usize = moving.pieces.iter().chain(&fixed.pieces).map(cost_of_depth).sum();
    let mut open = vec![(whole, None)];
    while let Some((cell, hint)) = open.pop() {
        let view = search.view(&cell);
        let (witness, spare) = search.witness(&view, hint);
        if spare > 0.0 {
            continue;
        } else if search.tried * cost > BUDGET {
            return false;
        }
        let Some(variable) = search.widest(&cell, witness) else { return false };
        open.extend([-0.5, 0.5].map(|side| {
            let mut part = cell.clone();
            part.middle[variable] += side * cell.half[variable];
            part.half[variable] /= 2.0;
            (part, Some(witness))
        }));
    }
    true
}

fn cost_of_depth(piece: &Piece) -> usize {
    match &piece.core {
        Core::Mesh(mesh) if !mesh.shells().all_closed() => 10 + mesh.triangles.len() / 20,
        Core::Mesh(_) | Core::Cloud(_) => 10,
        _ => 1,
    }
}

/// A box of states.
#[derive(Clone)]
struct Cell {
    middle: Vec<f64>,
    half: Vec<f64>,
}

/// The middle of a cell, and a motion from there that is as fast as any that ends in the cell.
struct View {
    fixed_from_moving: Rigid,
    motion: Motion,
}

struct Search<'a> {
    skeleton: &'a Skeleton,
    moving: &'a Part,
    fixed: &'a Part,
    levers: Vec<Lever>,
    tried: usize,
}

impl Search<'_> {
    fn view(&self, cell: &Cell) -> View {
        let frames = &self.skeleton.frames;
        let mut motion = Motion::at(self.skeleton, &cell.middle);
        let mut placements = vec![Placement::ROOT; frames.len()];
        motion.place(self.skeleton, 0.0, 1..frames.len(), &mut placements);
        for (joint, frame) in motion.joints.iter_mut().zip(frames).skip(1) {
            let (middle, half) = (joint.value(0.0), cell.half[frame.variable] * frame.multiplier);
            *joint = Course::line(middle, middle + half.copysign(middle));
        }
        let [a, b] = [self.moving, self.fixed].map(|part| placements[part.frame].root_from_frame);
        View { fixed_from_moving: b.inverse() * a, motion }
    }

    /// A good witness in the moving part's frame, and the depth that it has to spare.
    fn witness(&mut self, view: &View, hint: Option<Vector>) -> (Vector, f64) {
        let mut best = hint.map(|point| (point, self.spare(view, point)));
        if best.is_none_or(|best| best.1 <= 0.0) {
            let seeds = self.seeds(view).into_iter().map(|seed| (seed, self.spare(view, seed)));
            best = seeds.chain(best).max_by(|a, b| a.1.total_cmp(&b.1));
        }
        let (mut point, mut spare) = best.unwrap_or_default();
        let mut step = self.moving.coarse().1.radius.min(self.fixed.coarse().1.radius) / 4.0;
        for _ in 0..CLIMBS {
            if spare > 0.0 {
                break;
            }
            let around = Vector::AXES.into_iter().flat_map(|axis| [axis, -axis]);
            // A point on the axis of the part's own joint is not moved by it.
            let trials = around.map(|axis| point + axis * step).chain([Vector::Z * point.z]);
            let trials = trials.map(|trial| (trial, self.spare(view, trial)));
            match trials.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|best| best.1 > spare) {
                Some(better) => (point, spare) = better,
                // Shorter steps would not make up for it: the cell must be cut.
                None if spare < -10.0 * step => break,
                None => step /= 3.0,
            }
        }
        (point, spare)
    }

    /// The centres of the spheres that overlap most, and points between them.
    fn seeds(&self, view: &View) -> Vec<Vector> {
        let balls = |part: &Part, pose: Rigid| -> Vec<_> {
            let leaves = part.coarse().0.iter().zip(1..).filter(|(own, next)| own.skip == *next);
            leaves.map(|(own, _)| (pose.point(widen(own.centre)), f64::from(own.outer))).collect()
        };
        let others = balls(self.fixed, view.fixed_from_moving.inverse());
        let mut overlaps = Vec::new();
        for (a, r) in balls(self.moving, Rigid::IDENTITY) {
            let each = others
                .iter()
                .map(|&(b, s)| (r + s - a.distance(b), [a, b, a.lerp(b, r / (r + s).max(1e-300))]));
            overlaps.extend(each.max_by(|a, b| a.0.total_cmp(&b.0)));
        }
        overlaps.sort_by(|a, b| b.0.total_cmp(&a.0));
        overlaps.into_iter().take(SEEDS).flat_map(|overlap| overlap.1).collect()
    }

    fn spare(&mut self, view: &View, point: Vector) -> f64 {
        self.tried += 1;
        let depth = |part: &Part, point: Vector| {
            let depths =
                part.pieces.iter().map(|own| own.depth(own.frame_from_piece.inverse_point(point)));
            depths.fold(f64::MIN, f64::max)
        };
        self.find_levers(point);
        depth(self.moving, point) + depth(self.fixed, view.fixed_from_moving.point(point))
            - view.motion.rates(&self.levers).speed
            - 1e-9
    }

    /// The variable whose range in a cell moves a point the most, if any moves it.
    fn widest(&mut self, cell: &Cell, point: Vector) -> Option<usize> {
        self.find_levers(point);
        let travels = self.levers.iter().map(|lever| {
            let frame = &self.skeleton.frames[lever.frame];
            let length = if lever.prismatic { 1.0 } else { lever.length + 1e-3 };
            (length * (cell.half[frame.variable] * frame.multiplier).abs(), frame.variable)
        });
        travels.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|most| most.0 > 1e-6).map(|most| most.1)
    }

    fn find_levers(&mut self, centre: Vector) {
        self.levers.clear();
        let ball = Ball { centre, radius: 0.0 };
        self.skeleton.levers(self.moving.frame, self.fixed.frame, ball, &mut self.levers);
    }
}
