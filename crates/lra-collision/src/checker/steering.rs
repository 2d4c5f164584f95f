//! Estimates which way the joints should go to get past an obstacle. No proof rests on this.

use std::cell::Cell;

use parry3d_f64::{query::PointQuery, shape::Triangle};

use super::Checker;
use crate::exact::Nearest;
use crate::lanes::{LANES, Row};
use crate::math::{Rigid, Vector, widen};
use crate::solid::{BoxTree, Core, Piece};
use crate::spheres::Sphere;
use crate::world::Pair;

/// A survey reports pairs with less room than this share of the reach: with obstacles, and between
/// parts.
const OUTLOOK: [f64; 2] = [0.025, 0.008];
/// With this share of the reach as room, the spheres' estimate is good enough.
const PLENTY: f64 = 2e-3;

/// A signed distance from a surface, and the unit direction in which it grows.
type Outward = (f64, Vector);

impl Checker {
    /// Estimates the room that each of `states`, which follow each other in the slice, has.
    ///
    /// For each pair of bodies that is near being blocked, `visit` gets the state's place, the
    /// metres that are left, and their derivative by each variable. These are hints for bending a
    /// curve, and prove nothing.
    pub fn survey(&mut self, states: &[f64], mut visit: impl FnMut(usize, f64, &[f64])) {
        let dimension = self.dimension.max(1);
        let reach = self
            .world
            .arm
            .max(self.world.reach)
            .max(self.motion.extension(&self.world.model.skeleton));
        let (mut found, mut gradient) = (Vec::new(), vec![0.0; dimension]);
        for (batch, states) in states.chunks(LANES * dimension).enumerate() {
            let states: Vec<_> = states.chunks_exact(dimension).collect();
            if states.is_empty() || !self.stand(states[0]) {
                return;
            }
            let Self { world, filter, motion, wish, .. } = self;
            let mut values: Vec<_> =
                motion.joints.iter().map(|own| Row([own.constant as f32; LANES])).collect();
            for &(index, place) in &world.driven {
                let frame = &world.model.skeleton.frames[index];
                for (value, state) in values[index].0.iter_mut().zip(&states) {
                    *value = (frame.multiplier * state[place] + frame.offset) as f32;
                }
            }
            let distances = [
                wish.distance.max(world.obstacles.first().map_or(0.0, |own| own.margin))
                    + OUTLOOK[0] * reach,
                OUTLOOK[1] * reach,
            ];
            found.clear();
            filter.survey(world, motion, &values, distances, &mut found);
            for (lane, state) in states.iter().enumerate() {
                let mut pairs = found.iter().filter(|own| own.1 >> lane & 1 == 1).peekable();
                if pairs.peek().is_none() || !self.stand(state) {
                    continue;
                }
                for &(pair, _) in pairs {
                    let Some((nearest, room)) = self.room_of(pair) else { continue };
                    gradient.fill(0.0);
                    self.slopes(pair, nearest, None, |frame, place, slope| {
                        gradient[place] +=
                            slope * self.world.model.skeleton.frames[frame].multiplier;
                    });
                    visit(batch * LANES + lane, room, &gradient);
                }
            }
        }
    }

    /// The spheres' estimate, or the exact shapes' for a pair that an end has brought close.
    fn room_of(&mut self, pair: Pair) -> Option<(Nearest, f64)> {
        let (rough, margin) =
            (self.nearest_spheres(pair, 0.0)?, self.margin_of(pair, || self.centre_of(pair)));
        let is_tight = self.endpoints.tight.has(pair) || self.wish.nooks_of(pair).next().is_some();
        let enough = margin + PLENTY * self.world.reach;
        if !is_tight || rough.distance > enough {
            return Some((rough, rough.distance - margin));
        }
        let sides = self.world.sides(pair);
        let [moving, fixed] =
            [sides.moving.frame, sides.fixed_frame].map(|own| self.placements[own].root_from_frame);
        let nearest = match self.exact.nearest(
            &sides.moving.pieces,
            sides.fixed,
            fixed.inverse() * moving,
            enough,
        ) {
            Some(Nearest { distance, point, normal }) if distance > 0.0 => {
                Nearest { distance, point: fixed.point(point), normal: fixed.rotation * normal }
            }
            Some(_) => Nearest { distance: rough.distance.min(0.0), ..rough },
            None => Nearest { distance: enough, ..rough },
        };
        Some((nearest, nearest.distance - margin))
    }

    /// The distance that a pair should keep, with the part's outermost sphere at `centre`.
    pub(super) fn margin_of(&self, pair: Pair, centre: impl FnOnce() -> [f32; 3]) -> f64 {
        let margin = self.world.sides(pair).margin;
        if self.wish.of(pair) > margin {
            margin.max(self.wish.eased(pair, centre()))
        } else {
            margin
        }
    }

    /// The sphere that will be nearest after this much `time`, as it is now, in the root's frame.
    pub(super) fn nearest_spheres(&self, pair: Pair, time: f64) -> Option<Nearest> {
        let Self { world, placements, .. } = self;
        let sides = world.sides(pair);
        let (a, b) = (placements[sides.moving.frame], placements[sides.fixed_frame]);
        let root_from_fixed = match pair {
            Pair::Scene { .. } => sides.fixed[0].frame_from_piece,
            Pair::Parts(_) => b.root_from_frame,
        };
        let fixed_from_moving: Rigid = root_from_fixed.inverse() * a.root_from_frame;
        let twist = a.twist.less(&b.twist, time).seen_from(&root_from_fixed);
        let outward = |point: Vector, limit: f64| match pair {
            Pair::Scene { .. } => from_piece(&sides.fixed[0], point, limit),
            Pair::Parts(index) => {
                from_spheres(&world.parts[world.pairs[index as usize].fixed].spheres, point, limit)
            }
        };

        let (mut least, mut nearest, mut index) = (f64::MAX, None, 0);
        while let Some(sphere) = sides.moving.spheres.get(index) {
            let centre = fixed_from_moving.point(widen(sphere.centre));
            let (step, radius) = (twist.at(centre), f64::from(sphere.outer));
            let (distance, normal) = outward(centre, least + radius + step.length());
            let coming = distance - radius + normal.dot(step);
            index += 1;
            if coming >= least {
                index = sphere.skip as usize;
            } else if sphere.skip as usize == index {
                (least, nearest) = (coming, Some((distance - radius, centre, normal)));
            }
        }
        let (distance, centre, normal) = nearest?;
        let (point, normal) = (root_from_fixed.point(centre), root_from_fixed.rotation * normal);
        Some(Nearest { distance, point, normal })
    }

    /// Gives each driven joint of a pair: its frame, its variable's place, and how fast it parts them.
    /// The frames are where they were placed, or else in a `lane` of the last batch.
    pub(super) fn slopes(
        &self,
        pair: Pair,
        nearest: Nearest,
        lane: Option<usize>,
        mut visit: impl FnMut(usize, usize, f64),
    ) {
        let Self { world, placements, filter, .. } = self;
        let sides = world.sides(pair);
        for (mut next, sign) in [(sides.moving.frame, 1.0), (sides.fixed_frame, -1.0)] {
            let frames = &world.model.skeleton.frames;
            for &(index, place) in world.driven.iter().rev() {
                while next > index {
                    next = frames[next].parent;
                }
                if next == index {
                    let pose = &placements[index].root_from_frame;
                    let [axis, origin] = lane
                        .map_or([pose.rotation.z_axis, pose.translation], |lane| {
                            filter.axis(index, lane)
                        });
                    let velocity = if frames[index].prismatic {
                        axis
                    } else {
                        axis.cross(nearest.point - origin)
                    };
                    visit(index, place, sign * velocity.dot(nearest.normal));
                }
            }
        }
    }
}

/// Distances beyond `limit` may be given as `limit`.
pub(super) fn from_piece(piece: &Piece, point: Vector, limit: f64) -> Outward {
    let limit = limit + piece.rounding;
    let (distance, normal) = match &piece.core {
        Core::Box(half) => from_box(point, *half),
        Core::Cylinder { radius, half } | Core::Cone { radius, half } => {
            let (radial, length) = point.with_z(0.0).normalize_and_length();
            let section = Vector::new(*radius, f64::MAX, *half);
            let (distance, normal) = from_box(Vector::new(length, 0.0, point.z), section);
            (distance, (radial * normal.x).with_z(normal.z))
        }
        Core::Mesh(mesh) => from_elements(&mesh.tree, point, limit, |triangle| {
            let [a, b, c] = mesh.corners(triangle);
            Triangle::new(a, b, c).project_local_point(point, true).point
        }),
        Core::Cloud(cloud) => from_elements(&cloud.tree, point, limit, |index| cloud.points[index]),
    };
    (distance - piece.rounding, normal)
}

fn from_box(point: Vector, half: Vector) -> Outward {
    let excess = point.abs() - half;
    if excess.max_element() > 0.0 {
        let (normal, distance) = excess.max(Vector::ZERO).normalize_and_length();
        (distance, normal.copysign(point))
    } else {
        (excess.max_element(), Vector::AXES[excess.max_position()].copysign(point))
    }
}

fn from_elements(
    tree: &BoxTree,
    point: Vector,
    limit: f64,
    nearest: impl Fn(usize) -> Vector,
) -> Outward {
    let best = Cell::new((limit, Vector::ZERO));
    tree.nearest(tree.root(), point, limit, &|element| {
        let offset = point - nearest(element);
        if offset.length() < best.get().0 {
            best.set((offset.length(), offset));
        }
        best.get().0
    });
    (best.get().0, best.get().1.normalize_or_zero())
}

pub(super) fn from_spheres(spheres: &[Sphere], point: Vector, limit: f64) -> Outward {
    let (mut best, mut index) = ((limit, Vector::ZERO), 0);
    while let Some(sphere) = spheres.get(index) {
        let offset = point - widen(sphere.centre);
        let distance = offset.length() - f64::from(sphere.outer);
        index += 1;
        if distance >= best.0 {
            index = sphere.skip as usize;
        } else if sphere.skip as usize == index {
            best = (distance, offset);
        }
    }
    (best.0, best.1.normalize_or_zero())
}
