//! The inside of a mesh, as far as the winding of its shells tells it.

use std::f64::consts::PI;

use super::MeshSolid;
use super::rays::{Crossing, RAYS, crossings, pierces};
use super::shells::Kind;
use crate::math::{Bounds, Vector};

/// Shells enclose a point if the gaps between them fill less than this share of its view.
pub(super) const CRACKS: f64 = 2e-3;

/// Whether closed shells hold a point outside any cavity, or the others wind right around it.
pub(super) fn is_wound_around(mesh: &MeshSolid, point: Vector) -> bool {
    let shells = mesh.shells();
    let mut rays = RAYS.iter().filter_map(|&ray| crossings(mesh, point, ray, |_| true));
    // A point from which every ray grazes an edge is on the surface.
    let Some(first) = rays.next() else { return true };
    let escapes =
        |ray: &Vec<Crossing>| ray.iter().all(|hit| shells.get(hit.shell).kind <= Kind::Closed);
    closed_shells_hold(mesh, &first)
        || !shells.all_closed()
            && std::iter::once(first).chain(rays).filter(escapes).count() <= 1
            && open_shells_hold(mesh, point)
}

/// Whether the point from which a ray made these `crossings` is in a solid, and in no cavity.
fn closed_shells_hold(mesh: &MeshSolid, crossings: &[Crossing]) -> bool {
    let by_shell = crossings.chunk_by(|a, b| a.shell == b.shell);
    let around: Vec<_> = by_shell.filter_map(|hits| winding(mesh, hits)).collect();
    let size = |shell: u32| mesh.shells().get(shell).bounds.half().element_sum();
    let largest = around.iter().max_by(|a, b| size(a.0).total_cmp(&size(b.0)));
    largest.is_some_and(|&(outer, sign)| {
        // A shell within a cavity is a part that was mirrored, and no second cavity.
        let is_in_cavity = |shell: u32| {
            let larger = around.iter().filter(|other| size(other.0) > size(shell));
            larger
                .min_by(|a, b| size(a.0).total_cmp(&size(b.0)))
                .is_some_and(|next| next.1 * sign < 0)
        };
        let is_cavity = |&&(shell, own): &&(u32, i32)| {
            own * sign < 0
                && size(shell) < size(outer)
                && !is_in_cavity(shell)
                && is_within(mesh, shell, outer)
        };
        2 * around.iter().filter(is_cavity).count() < around.len()
    })
}

/// The shell of some `hits`, if it holds the ray's origin, and which way it is wound, if any.
pub(super) fn winding(mesh: &MeshSolid, hits: &[Crossing]) -> Option<(u32, i32)> {
    let (shell, winding) = (hits.first()?.shell, hits.iter().map(|hit| hit.sign).sum::<i32>());
    match mesh.shells().get(shell).kind {
        Kind::Oriented if winding != 0 => Some((shell, winding.signum())),
        Kind::Mended if winding != 0 => Some((shell, 0)),
        Kind::Closed if hits.len() % 2 == 1 => Some((shell, 0)),
        _ => None,
    }
}

/// Whether `outer` holds or shares each vertex of `inner`, and neither passes through the other.
fn is_within(mesh: &MeshSolid, inner: u32, outer: u32) -> bool {
    let shells = mesh.shells();
    let holds = |point: Vector| {
        let hits = RAYS.iter().find_map(|&ray| crossings(mesh, point, ray, |own| own == outer));
        hits.is_some_and(|hits| winding(mesh, &hits).is_some())
    };
    let triangles = |shell: u32| (0..mesh.triangles.len()).filter(move |&t| shells.of(t) == shell);
    let vertices = |shell: u32| {
        let mut corners: Vec<_> = triangles(shell).flat_map(|t| mesh.triangles[t]).collect();
        corners.sort_unstable();
        corners.dedup();
        corners
    };
    let passes_through = |shell: u32, other: u32| {
        let edges = triangles(shell).map(|t| mesh.corners(t));
        edges.flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]).any(|edge| {
            Bounds::of(edge).meets(&shells.get(other).bounds) && pierces(mesh, edge, other)
        })
    };
    let find_out = || {
        let shared = vertices(outer);
        let is_held =
            |v: &u32| shared.binary_search(v).is_ok() || holds(mesh.vertices[*v as usize]);
        vertices(inner).iter().all(is_held)
            && !passes_through(inner, outer)
            && !passes_through(outer, inner)
    };
    let &(known, answer) = shells.get(inner).within.get_or_init(|| (outer, find_out()));
    if known == outer { answer } else { find_out() }
}

/// Whether the shells that are not closed wind around `point` a whole number of times.
fn open_shells_hold(mesh: &MeshSolid, point: Vector) -> bool {
    let is_open = |&t: &usize| mesh.shells().get(mesh.shells().of(t)).kind > Kind::Closed;
    let half_angles = (0..mesh.triangles.len()).filter(is_open).map(|triangle| {
        let [a, b, c] = mesh.corners(triangle).map(|v| (v - point).normalize_or_zero());
        a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    });
    let winding = half_angles.sum::<f64>().abs() / (2.0 * PI);
    winding > 0.5 && (winding - winding.round()).abs() < CRACKS
}
