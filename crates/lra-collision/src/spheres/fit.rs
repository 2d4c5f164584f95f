//! Fits spheres that together enclose the surface of a piece.
//!
//! [`place`] is a heuristic that decides how tight they are. [`enclose`] alone makes them sound.

use fearless_simd::Level;

use super::surface;
use crate::math::Vector;
use crate::solid::{Core, Piece};

/// The most spheres that one piece gets. Their overshoot grows until these suffice.
const MOST: usize = 28;
/// Trial centres per piece.
const GRID: f64 = 500.0;

/// Two spheres about one centre, in the frame that the piece is placed in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fitted {
    pub centre: Vector,
    pub outer: f64,
    /// Everything within `inner + d` of the centre is within `d` of the piece, for any `d ≥ 0`.
    pub inner: f64,
}

/// Spheres that stand about `overshoot` proud of the piece, or more if it would take too many.
pub(crate) fn fit(piece: &Piece, overshoot: f64) -> Vec<Fitted> {
    // The work of enclosing a piece grows with the square of its size over the overshoot.
    let overshoot = overshoot.max(piece.half.length() / 200.0);
    let mut spheres = match piece.core {
        Core::Box(half) if half.x == 0.0 && half.y == 0.0 => {
            beads(half.z, piece.rounding, overshoot)
        }
        _ => {
            let (mut spheres, overshoot) = place(piece, overshoot);
            enclose(piece, &mut spheres, overshoot / 3.0);
            for sphere in &mut spheres {
                let depth = piece.depth(sphere.centre);
                sphere.inner = if depth >= 0.0 { depth } else { f64::NEG_INFINITY };
            }
            spheres
        }
    };
    for sphere in &mut spheres {
        sphere.centre = piece.frame_from_piece.point(sphere.centre);
    }
    spheres
}

/// A row of spheres along a capsule; one, for a sphere.
fn beads(half: f64, radius: f64, overshoot: f64) -> Vec<Fitted> {
    let reach = (overshoot * (2.0 * radius + overshoot)).sqrt();
    let gaps = (half / reach).ceil().clamp(0.0, MOST as f64);
    let step = 2.0 * half / gaps.max(1.0);
    let bead = |i: u32| Fitted {
        centre: Vector::Z * (f64::from(i) * step - half),
        outer: radius.hypot(step / 2.0),
        inner: radius,
    };
    (0..=gaps as u32).map(bead).collect()
}

/// How far a trial centre is from the outside. An open mesh has no inside, so its hull stands in.
fn depth_function(piece: &Piece) -> Box<dyn Fn(Vector) -> f64 + '_> {
    let Core::Mesh(mesh) = &piece.core else { return Box::new(|point| piece.depth(point)) };
    if mesh.triangles.len() <= 20_000 && mesh.shells().all_closed() {
        return Box::new(|point| piece.depth(point));
    }
    let (hull, _) = piece.convex(piece.root());
    let grid = (0..125).map(|i| Vector::new((i % 5).into(), (i / 5 % 5).into(), (i / 25).into()));
    let planes: Vec<_> = grid
        .filter_map(|corner| (corner - 2.0).try_normalize())
        .map(|normal| (normal, hull.support(Level::new(), normal).dot(normal)))
        .collect();
    Box::new(move |point| planes.iter().map(|(n, d)| d - n.dot(point)).fold(f64::MAX, f64::min))
}

/// Points in columns, so that counting those within a sphere vectorises.
#[derive(Clone)]
struct Uncovered([Vec<f32>; 3]);

impl Uncovered {
    fn within(&self, centre: Vector, radius: f64) -> impl Iterator<Item = bool> {
        let ([x, y, z], c, limit) = (&self.0, centre.as_vec3(), (radius * radius) as f32);
        x.iter().zip(y).zip(z).map(move |((x, y), z)| {
            let (x, y, z) = (x - c.x, y - c.y, z - c.z);
            x * x + y * y + z * z <= limit
        })
    }

    fn count(&self, centre: Vector, radius: f64) -> u32 {
        self.within(centre, radius).map(u32::from).sum()
    }

    fn remove(&mut self, centre: Vector, radius: f64) {
        let covered: Vec<bool> = self.within(centre, radius).collect();
        for column in &mut self.0 {
            let mut covered = covered.iter();
            column.retain(|_| covered.next() == Some(&false));
        }
    }
}

/// Covers sample points greedily with inscribed spheres, each enlarged by the overshoot.
fn place(piece: &Piece, mut overshoot: f64) -> (Vec<Fitted>, f64) {
    let depth = depth_function(piece);
    let samples = surface::samples(piece);
    let (grid, spacing) = grid(piece.half);
    let inside = grid.into_iter().map(|centre| (centre, depth(centre))).filter(|c| c.1 > 0.0);
    let trials: Vec<_> = inside.chain(samples.iter().step_by(4).map(|&p| (p, 0.0))).collect();
    let all = Uncovered([0, 1, 2].map(|axis| samples.iter().map(|p| p[axis] as f32).collect()));
    // The first rounds only find an overshoot that suffices; the last also moves the centres.
    let mut polish = false;
    loop {
        let (mut left, mut spheres) = (all.clone(), Vec::new());
        let mut queue: std::collections::BinaryHeap<_> =
            (0..trials.len()).map(|i| (u32::MAX, i)).collect();
        // The last few points cost a sphere each; `enclose` takes them in instead.
        while left.0[0].len() > samples.len() / 100 && spheres.len() <= 2 * MOST {
            let Some((_, trial)) = queue.pop() else { break };
            let (mut centre, mut inner) = trials[trial];
            let mut count = left.count(centre, inner + overshoot);
            if count == 0 {
                continue;
            }
            if queue.peek().is_some_and(|next| next.0 > count) {
                queue.push((count, trial));
                continue;
            }
            for step in [0.5, 0.25, 0.25, 0.12].iter().filter(|_| polish) {
                for direction in Vector::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
                    let moved = centre + direction * (step * spacing);
                    let deeper = depth(moved);
                    let more = left.count(moved, (deeper + overshoot).max(0.0));
                    if more > count && deeper > 0.0 {
                        (centre, inner, count) = (moved, deeper, more);
                    }
                }
            }
            left.remove(centre, inner + overshoot);
            spheres.push(Fitted { centre, outer: inner + overshoot, inner });
        }
        if polish {
            return (spheres, overshoot);
        }
        polish = (1..=MOST + MOST / 4).contains(&spheres.len());
        overshoot *= if polish { 1.0 } else { 1.25 };
    }
}

/// About [`GRID`] points that fill a box, its middle planes included, and their spacing.
fn grid(half: Vector) -> (Vec<Vector>, f64) {
    let mut spacing = half.max_element().max(1e-9);
    let steps = |spacing: f64| (half / spacing).floor();
    while (steps(spacing) * 2.0 + 1.0).element_product() < GRID && spacing > 1e-6 {
        spacing *= 0.95;
    }
    let [x, y, z] = steps(spacing).to_array().map(|n| -n as i32..=n as i32);
    let points = x.flat_map(|i| y.clone().map(move |j| (i, j))).flat_map(|(i, j)| {
        z.clone().map(move |k| Vector::new(i.into(), j.into(), k.into()) * spacing)
    });
    (points.collect(), spacing)
}

/// Grows the spheres until each triangle of the surface, or each fragment of it, lies in one.
fn enclose(piece: &Piece, spheres: &mut [Fitted], fragment: f64) {
    let thickness = surface::thickness(piece);
    let (mut recent, mut stack) = (0, Vec::new());
    surface::triangles(piece, |triangle| {
        stack.push(triangle);
        while let Some(corners) = stack.pop() {
            let needed = |sphere: &Fitted| {
                let [a, b, c] = corners.map(|corner| corner.distance_squared(sphere.centre));
                a.max(b).max(c).sqrt() + thickness
            };
            let mut growth = needed(&spheres[recent]) - spheres[recent].outer;
            for (index, sphere) in spheres.iter().enumerate() {
                if growth <= 0.0 {
                    break;
                }
                let own = needed(sphere) - sphere.outer;
                if own < growth {
                    (growth, recent) = (own, index);
                }
            }
            let [a, b, c] = surface::longest_first(corners);
            if growth > 0.0 && a.distance(b) > fragment {
                stack.extend([[a, a.midpoint(b), c], [a.midpoint(b), b, c]]);
            } else if growth > 0.0 {
                spheres[recent].outer = needed(&spheres[recent]);
            }
        }
    });
}
