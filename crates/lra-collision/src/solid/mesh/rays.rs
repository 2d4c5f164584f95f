//! What a ray or a segment passes through in a mesh.

use super::MeshSolid;
use crate::math::{Bounds, Vector};

/// Directions in line with nothing that a designer would draw.
pub(super) const RAYS: [Vector; 5] = [
    Vector::new(0.538_172_6, 0.291_437_1, 0.790_841_3),
    Vector::new(-0.713_265_9, 0.412_093_7, -0.566_952_8),
    Vector::new(0.227_481_3, -0.893_716_4, -0.386_672_1),
    Vector::new(-0.461_903_2, -0.618_275_7, 0.635_910_4),
    Vector::new(0.864_120_9, 0.337_568_2, -0.373_296_5),
];

/// Where a ray passes through a shell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Crossing {
    pub shell: u32,
    /// 1 from the back of a triangle to its front, and -1 the other way.
    pub sign: i32,
    /// From the ray's origin, in lengths of its direction.
    pub distance: f64,
}

/// What a ray passes through, of the shells that are `wanted`, sorted by shell; unless it grazes a
/// triangle.
pub(super) fn crossings(
    mesh: &MeshSolid,
    from: Vector,
    ray: Vector,
    wanted: impl Fn(u32) -> bool,
) -> Option<Vec<Crossing>> {
    let (shells, inverse) = (mesh.shells(), ray.recip());
    let meets = |bounds: &Bounds| {
        let (a, b) = ((bounds.low - from) * inverse, (bounds.high - from) * inverse);
        a.min(b).max_element().max(0.0) <= a.max(b).min_element() + 1e-9
    };
    let mut crossings = Vec::new();
    let grazed = mesh.tree.any(mesh.tree.root(), &meets, &mut |triangle| {
        let shell = shells.of(triangle);
        let [a, b, c] = mesh.corners(triangle).map(|corner| corner - from);
        let (sides, noise) = sides(ray, [a, b, c]);
        let (low, high) = (sides.min_element(), sides.max_element());
        if low < -noise && high > noise
            || !wanted(shell)
            || (b - a).cross(c - a).length() <= 8.0 * noise
        {
            return false;
        }
        let distance = a.dot(b.cross(c)) / sides.element_sum();
        if distance > 0.0 {
            let sign = if (low > 0.0) != shells.is_turned(triangle) { 1 } else { -1 };
            crossings.push(Crossing { shell, sign, distance });
        }
        low <= noise && high >= -noise
    });
    crossings.sort_unstable_by_key(|crossing| crossing.shell);
    (!grazed).then_some(crossings)
}

/// Whether a segment passes through a shell somewhere between its ends.
pub(super) fn pierces(mesh: &MeshSolid, [from, to]: [Vector; 2], shell: u32) -> bool {
    let (around, (ray, length)) = (Bounds::of([from, to]), (to - from).normalize_and_length());
    mesh.tree.any(mesh.tree.root(), &|bounds| bounds.meets(&around), &mut |triangle| {
        let [a, b, c] = mesh.corners(triangle).map(|corner| corner - from);
        let (sides, noise) = sides(ray, [a, b, c]);
        let share = a.dot(b.cross(c)) / sides.element_sum() / length;
        mesh.shells().of(triangle) == shell
            && (sides.min_element() >= -noise || sides.max_element() <= noise)
            && sides.element_sum().abs() > 1e4 * noise
            && (1e-6..1.0 - 1e-6).contains(&share)
    })
}

/// On which side of each edge of a triangle a line through the origin passes, and the rounding.
fn sides(ray: Vector, [a, b, c]: [Vector; 3]) -> (Vector, f64) {
    let sides = Vector::new(ray.dot(b.cross(c)), ray.dot(c.cross(a)), ray.dot(a.cross(b)));
    (sides, 1e-14 * (a.length_squared() + b.length_squared() + c.length_squared()))
}
