//! The ends of a motion, where the robot may be close to things and a carried object may rest.

use super::Checker;
use crate::math::{Rigid, Vector};
use crate::obstacle::Obstacle;
use crate::rows::ObstacleRow;
use crate::solid::Piece;
use crate::verdict::{Body, SkipReason, Skipped, Verdict};
use crate::world::Pair;

/// Pairs whose spheres come within this share of the reach at an endpoint get exact checks.
const NEAR: f64 = 3e-3;
/// How far, in metres, an obstacle may give way to an object that rests on it.
const GIVE: [f64; 4] = [0.0, 5e-5, 2.5e-4, 1.05e-3];
/// The gap that giving way must open, so that the object can leave.
const GAP: f64 = 2e-5;

#[derive(Debug, Default)]
pub(crate) struct Endpoints {
    pub tight: Vec<Pair>,
    /// The frames' poses at each endpoint, kept if the robot carries anything.
    poses: Vec<Vec<Rigid>>,
    copies: Vec<StandIn>,
}

/// An obstacle that stands in for another, for one part that rests on it.
#[derive(Clone, Copy, Debug)]
struct StandIn {
    part: usize,
    /// Positions in the obstacles: its own, the one that it took over from, and the scene's.
    own: usize,
    replaced: usize,
    original: usize,
}

impl Checker {
    /// Checks a state at which motions will begin or end, and prepares for them if it is free.
    ///
    /// [`Effort::Quick`](crate::Effort::Quick) keeps trying for the pairs that are close here. An
    /// attached object that rests on an obstacle here, at most 1 mm deep, is excused as
    /// [`SkipReason::Resting`] says.
    pub fn endpoint(&mut self, state: &[f64]) -> Verdict {
        let (copies, skipped) = (self.endpoints.copies.len(), self.world.skipped.clone());
        let mut tries = 2 * self.world.obstacles.len() * self.world.parts.len();
        while let Err(pair) = self.touching(state, (NEAR * self.world.reach) as f32) {
            match pair {
                Some(Pair::Scene { part, obstacle }) if tries > 0 && self.rest(part, obstacle) => {}
                _ => {
                    let verdict = self.blocked_by(pair);
                    for copy in self.endpoints.copies.drain(copies..).rev() {
                        copy.set_in_force(&mut self.world.rows, false);
                        self.world.obstacles.pop();
                    }
                    (self.world.skipped, self.filter.last_culprit) = (skipped, None);
                    return verdict;
                }
            }
            tries -= 1;
        }
        for doubt in &self.filter.doubts {
            if !self.endpoints.tight.contains(&doubt.pair) {
                self.endpoints.tight.push(doubt.pair);
            }
        }
        if self.world.parts.len() > self.world.model.parts.len() {
            let poses = self.placements.iter().map(|placement| placement.root_from_frame);
            self.endpoints.poses.push(poses.collect());
        }
        Verdict::Free
    }

    /// Replaces an obstacle, for one attached part, by a copy that is shifted just clear of it at
    /// every endpoint. Says whether there is such a shift.
    fn rest(&mut self, part: u32, obstacle: u32) -> bool {
        let Self { world, exact, endpoints, placements, .. } = self;
        let bodies = world.bodies(Pair::Scene { part, obstacle });
        if !matches!(bodies[0], Body::Attached(_)) {
            return false;
        }
        let replaced = obstacle as usize;
        let original = endpoints.copies.iter().find(|copy| copy.own == replaced);
        let original = original.map_or(replaced, |copy| copy.original);
        let (held, source) = (&world.parts[part as usize], &world.obstacles[original]);
        let earlier = endpoints.poses.iter().map(|poses| poses[held.frame]);
        let poses = earlier.chain([placements[held.frame].root_from_frame]);
        let mut is_clear = |piece: &Piece, margin: f64| {
            let piece = std::slice::from_ref(piece);
            !poses.clone().any(|pose| exact.touch(&held.pieces, piece, pose, margin + GAP))
        };
        let shifted = |(depth, direction): (f64, Vector)| {
            let frame_from_piece = Rigid::shift(direction * depth) * source.piece.frame_from_piece;
            (depth, Piece { frame_from_piece, ..source.piece.clone() })
        };
        let carried = placements[held.frame].root_from_frame * held.pieces[0].frame_from_piece;
        let directions = directions([source.piece.frame_from_piece, carried, Rigid::IDENTITY]);
        let shifts = GIVE.iter().flat_map(|&depth| {
            let count = if depth == 0.0 { 1 } else { directions.len() };
            directions[..count].iter().map(move |&direction| (depth, direction))
        });
        let Some((depth, piece)) = shifts.map(shifted).find(|(_, piece)| is_clear(piece, 0.0))
        else {
            return false;
        };
        // Of the padding, it keeps what the endpoints leave it.
        let shares = (1..20).rev().map(|share| f64::from(share) / 20.0 * source.margin);
        let margin = shares.filter(|&margin| margin > GAP).find(|&margin| is_clear(&piece, margin));

        let stand_in = Obstacle::new(source.object, piece, margin.unwrap_or(0.0));
        let copy = StandIn { part: part as usize, own: world.obstacles.len(), replaced, original };
        ObstacleRow::push(&mut world.rows, copy.own, &stand_in, world.parts.len());
        copy.set_in_force(&mut world.rows, true);
        world.obstacles.push(stand_in);
        endpoints.copies.push(copy);
        let skip = Skipped { bodies, reason: SkipReason::Resting(depth) };
        match world.skipped.iter_mut().find(|known| known.bodies == bodies) {
            Some(Skipped { reason: SkipReason::Resting(most), .. }) => *most = most.max(depth),
            _ => world.skipped.push(skip),
        }
        true
    }
}

impl StandIn {
    fn set_in_force(self, rows: &mut [ObstacleRow], is_in_force: bool) {
        ObstacleRow::of(rows, self.replaced).watch(self.part, self.replaced, !is_in_force);
        ObstacleRow::of(rows, self.own).watch(self.part, self.own, is_in_force);
    }
}

/// The directions of the faces of a cube in each of `frames`, then of its edges and corners.
fn directions(frames: [Rigid; 3]) -> Vec<Vector> {
    let cube =
        (0..27).map(|i| Vector::new((i % 3).into(), (i / 3 % 3).into(), (i / 9).into()) - 1.0);
    let mut steps: Vec<_> = cube.filter(|step| *step != Vector::ZERO).collect();
    steps.sort_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
    steps.iter().flat_map(|step| frames.map(|frame| frame.rotation * step.normalize())).collect()
}
