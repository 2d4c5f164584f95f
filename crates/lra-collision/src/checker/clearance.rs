//! Estimates which way the joints should go to get past an obstacle. No proof rests on this.

use std::cell::Cell;

use parry3d_f64::{query::PointQuery, shape::Triangle};

use super::Checker;
use crate::math::{Rigid, Vector, widen};
use crate::solid::{BoxTree, Core, Piece};
use crate::spheres::Sphere;
use crate::world::Pair;

/// The share of a motion by which the estimate is taken before its contact, and looks past it.
const AROUND: f64 = 1.0 / 32.0;

/// A signed distance from a surface, and the unit direction in which it grows.
type Outward = (f64, Vector);

impl Checker {
    /// After a motion that was not free: a linear estimate of the clearance between the two bodies
    /// that met `at` that share of it.
    ///
    /// Returns the clearance that it predicts at the motion's end, as a share of the length of the
    /// arm that moves, and writes its derivative by each variable to `gradient`. It comes from the
    /// enclosing spheres, and is a hint for choosing the next motion to try.
    pub fn clearance_near(&mut self, at: f64, gradient: &mut [f64]) -> Option<f64> {
        let Self { world, filter, placements, motion, .. } = self;
        let pair = filter.last_culprit.filter(|_| gradient.len() == self.dimension)?;
        let (sides, skeleton) = (world.sides(pair), &world.model.skeleton);
        let time = (at - AROUND).max(0.0);
        let last = sides.moving.frame.max(sides.fixed_frame);
        motion.place(skeleton, time, 1..=last, placements);
        filter.work += 600;
        let (a, b) = (placements[sides.moving.frame], placements[sides.fixed_frame]);
        let root_from_fixed = match pair {
            Pair::Scene { .. } => sides.fixed[0].frame_from_piece,
            Pair::Parts(_) => b.root_from_frame,
        };
        let fixed_from_moving: Rigid = root_from_fixed.inverse() * a.root_from_frame;
        let twist = a.twist.less(&b.twist, 2.0 * AROUND).seen_from(&root_from_fixed);
        let outward = |point: Vector, limit: f64| match pair {
            Pair::Scene { .. } => from_piece(&sides.fixed[0], point, limit),
            Pair::Parts(index) => {
                from_spheres(&world.parts[world.pairs[index as usize].fixed].spheres, point, limit)
            }
        };

        // The sphere that will be nearest just after the contact.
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
        let (centre, normal) = (root_from_fixed.point(centre), root_from_fixed.rotation * normal);

        gradient.fill(0.0);
        let mut clearance = distance - sides.margin;
        for (mut index, sign) in [(sides.moving.frame, 1.0), (sides.fixed_frame, -1.0)] {
            while index != 0 {
                let (frame, pose) = (&skeleton.frames[index], &placements[index].root_from_frame);
                if let Some(&(_, place)) = world.driven.iter().find(|driven| driven.0 == index) {
                    let axis = pose.rotation.z_axis;
                    let velocity =
                        if frame.prismatic { axis } else { axis.cross(centre - pose.translation) };
                    let (slope, joint) = (sign * velocity.dot(normal), &motion.joints[index]);
                    gradient[place] += slope * frame.multiplier / world.arm;
                    clearance += slope * (joint.value(1.0) - joint.value(time));
                }
                index = frame.parent;
            }
        }
        Some(clearance / world.arm).filter(|clearance| clearance.is_finite())
    }
}

/// Distances beyond `limit` may be given as `limit`.
fn from_piece(piece: &Piece, point: Vector, limit: f64) -> Outward {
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

fn from_spheres(spheres: &[Sphere], point: Vector, limit: f64) -> Outward {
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
