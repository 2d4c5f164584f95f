//! The inside of an untidy mesh: what cannot see out is solid, unless it is plainly a hollow.

use std::f64::consts::PI;

use super::MeshSolid;
use super::inside::{CRACKS, winding};
use super::rays::{Crossing, RAYS, crossings};
use super::shells::Kind;
use crate::math::Vector;

/// Rays that make up a point's view.
const VIEW: usize = 1000;
/// A gap narrower than this many metres is a crack, however much of the view it fills.
const NARROW: f64 = 2e-3;
/// From a hollow, at most this many rays pass through no whole wall, by way of cracks.
const STRAYS: usize = VIEW / 50;

/// Whether a point is shut in by the open shells together, or by a closed one that overlaps itself
/// so that its windings cancel.
pub(super) fn is_shut_in(mesh: &MeshSolid, point: Vector) -> bool {
    let shells = mesh.shells();
    let first = RAYS.iter().find_map(|&ray| crossings(mesh, point, ray, |_| true));
    let cancels = |hits: &&[Crossing]| {
        let shell = shells.get(hits[0].shell);
        shell.kind <= Kind::Closed
            && shell.bounds.distance(point) == 0.0
            && winding(mesh, hits).is_none()
    };
    let mut closed =
        first.iter().flat_map(|ray| ray.chunk_by(|a, b| a.shell == b.shell)).filter(cancels);
    closed.any(|hits| is_solid(mesh, point, &|shell| shell == hits[0].shell))
        || !shells.all_closed()
            && is_solid(mesh, point, &|shell| shells.get(shell).kind > Kind::Closed)
}

/// Judges a point by its view of the shells that are `wanted`.
fn is_solid(mesh: &MeshSolid, point: Vector, wanted: &impl Fn(u32) -> bool) -> bool {
    // A ray gets out only if those beside it do too. They begin on the point's side of every face.
    let beside = mesh.distance(point, NARROW) / 2.0;
    let cast = |ray: Vector| {
        let (u, v) = ray.any_orthonormal_pair();
        let origins = [Vector::ZERO, u, -u, v, -v].map(|side| point + side * beside);
        let mut all = origins.into_iter().filter_map(|from| crossings(mesh, from, ray, wanted));
        all.find(|hits| !hits.is_empty())
    };
    let (mut escapes, mut sealed, mut walls) = (0, 0, [0; 2]);
    for ray in spiral() {
        let Some(mut hits) = cast(ray) else {
            escapes += 1;
            if f64::from(escapes) > CRACKS * VIEW as f64 {
                return false;
            }
            continue;
        };
        sealed +=
            usize::from(hits.iter().any(|hit| mesh.shells().get(hit.shell).kind == Kind::Sealed));
        for (count, is_met) in walls.iter_mut().zip(walls_met(&mut hits)) {
            *count += usize::from(is_met);
        }
    }
    // Around a hollow there are walls, all wound one way. Where solids overlap and their windings
    // cancel, some rays leave through the one and some through the other.
    let is_hollow = walls[0].min(walls[1]) == 0 && walls[0].max(walls[1]) >= VIEW - STRAYS;
    !is_hollow || sealed == VIEW
}

/// If a ray's crossings cancel: whether it passes through space that is wound one way, and the other.
fn walls_met(hits: &mut [Crossing]) -> [bool; 2] {
    hits.sort_unstable_by(|a, b| a.distance.total_cmp(&b.distance));
    let (mut winding, mut met) = (0, [false; 2]);
    // Faces that coincide have no order.
    for together in hits.chunk_by(|a, b| b.distance - a.distance <= 1e-7) {
        winding += together.iter().map(|hit| hit.sign).sum::<i32>();
        met = [met[0] || winding > 0, met[1] || winding < 0];
    }
    if winding == 0 { met } else { [false; 2] }
}

/// Directions spread evenly over the sphere, in an order in which the first few are spread too.
fn spiral() -> impl Iterator<Item = Vector> {
    (0..VIEW).map(|step| {
        let place = (step * 413 % VIEW) as f64 + 0.5;
        let z = 2.0 * place / VIEW as f64 - 1.0;
        let (sin, cos) = (place * PI * (3.0 - 5_f64.sqrt())).sin_cos();
        Vector::new(cos, sin, 0.0) * (1.0 - z * z).sqrt() + Vector::Z * z
    })
}
