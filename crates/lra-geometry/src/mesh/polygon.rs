//! Splits flat faces into triangles. Every corner is kept, so that a closed mesh stays closed.

use lra_input::{Error, Result, limits};
use nalgebra::{Point3, Vector3};

/// Emits `corners.len() - 2` triangles that cover the face and nothing else.
pub(super) fn triangulate(corners: &[Point3<f64>], mut emit: impl FnMut([usize; 3])) -> Result<()> {
    let count = corners.len();
    if count == 3 {
        emit([0, 1, 2]);
        return Ok(());
    }
    let area =
        |a: usize, b: usize, c: usize| (corners[b] - corners[a]).cross(&(corners[c] - corners[a]));
    let normal: Vector3<f64> = (2..count).map(|corner| area(0, corner - 1, corner)).sum();
    let turn = |a, b, c| area(a, b, c).dot(&normal);

    let mut ring: Vec<usize> = (0..count).collect();
    let flat = -1e-12 * normal.norm_squared();
    if (2..count).any(|corner| turn(0, corner - 1, corner) < flat) {
        if count > limits::CONCAVE_FACE_CORNERS {
            return Err(Error::too_large(
                "corners in a concave face",
                limits::CONCAVE_FACE_CORNERS,
            ));
        }
        // Cut off ears: convex corners whose triangle holds no other corner.
        let (mut at, mut misses) = (0, 0);
        while ring.len() > 3 && misses < ring.len() {
            at %= ring.len();
            let [a, b, c] = [ring.len() - 1, 0, 1].map(|step| ring[(at + step) % ring.len()]);
            let holds = |&p: &usize| {
                [a, b, c].iter().all(|&corner| corners[corner] != corners[p])
                    && [turn(a, b, p), turn(b, c, p), turn(c, a, p)].iter().all(|&side| side >= 0.0)
            };
            if turn(a, b, c) > 0.0 && !ring.iter().any(holds) {
                emit([a, b, c]);
                ring.remove(at);
                misses = 0;
            } else {
                at += 1;
                misses += 1;
            }
        }
    }
    // What is left is a fan, or crosses itself; a fan then covers at least the face.
    for pair in ring[1..].windows(2) {
        emit([ring[0], pair[0], pair[1]]);
    }
    Ok(())
}
