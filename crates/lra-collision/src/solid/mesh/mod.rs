//! Meshes and point clouds, indexed for the checks.

mod enclosure;
mod inside;
mod patches;
mod peel;
mod rays;
mod shells;

use std::sync::OnceLock;

use fearless_simd::Level;
use lra_model::{Mesh, PointCloud};
use parry3d_f64::{query::PointQuery, shape::Triangle};

use self::shells::Shells;
use super::{hull::Hull, morton, tree::BoxTree};
use crate::math::{Bounds, Vector, vector};

/// Above this many vertices a mesh goes without a hull, and its tree of boxes does that work.
const HULL_VERTICES: usize = 100_000;
/// Up to this many triangles, each gets its own box and the mesh is tested for convexity.
const SMALL: usize = 5_000;

/// The most points in a leaf of a cloud's tree.
const CLOUD_LEAF: usize = 40;

/// Points moved so that their box is centred on zero, which keeps `f32` copies of them accurate.
fn centred(points: impl Iterator<Item = Vector>) -> (Vector, Vec<Vector>) {
    let mut points: Vec<_> = points.collect();
    let centre = Bounds::of(points.iter().copied()).centre();
    points.iter_mut().for_each(|point| *point -= centre);
    (centre, points)
}

#[derive(Debug)]
pub(crate) struct MeshSolid {
    /// Where the origin of `vertices` lies in the mesh's own coordinates.
    pub origin: Vector,
    pub vertices: Vec<Vector>,
    pub triangles: Vec<[u32; 3]>,
    pub tree: BoxTree,
    pub hull: Option<Hull>,
    /// The mesh is closed and fills its hull.
    pub convex: bool,
    shells: OnceLock<Shells>,
}

impl MeshSolid {
    pub(crate) fn new(mesh: &Mesh) -> Self {
        let (origin, vertices) = centred(mesh.vertices().iter().map(vector));
        let mut triangles = without_copies(mesh.triangles(), &vertices);
        let bounds = |t: &[u32; 3]| Bounds::of(t.map(|corner| vertices[corner as usize]));
        let small = triangles.len() <= SMALL;
        let tree = BoxTree::new(&mut triangles, if small { 1 } else { 4 }, bounds);
        let hull = (vertices.len() <= HULL_VERTICES).then(|| Hull::new(&vertices));
        let shells = OnceLock::new();
        let mut solid = Self { origin, vertices, triangles, tree, hull, convex: false, shells };
        solid.convex = small && solid.fills_its_hull();
        solid
    }

    pub(crate) fn shells(&self) -> &Shells {
        self.shells.get_or_init(|| Shells::new(&self.vertices, &self.triangles))
    }

    pub(crate) fn corners(&self, triangle: usize) -> [Vector; 3] {
        let [a, b, c] = self.triangles[triangle];
        [self.vertices[a as usize], self.vertices[b as usize], self.vertices[c as usize]]
    }

    /// The distance from `point` to the surface, or `limit` if that is less.
    pub(crate) fn distance(&self, point: Vector, limit: f64) -> f64 {
        self.tree.nearest(self.tree.root(), point, limit, &|triangle| {
            let [a, b, c] = self.corners(triangle);
            let distance = Triangle::new(a, b, c).distance_to_local_point(point, true);
            // A triangle without area can give NaN; its box is never farther than it is.
            if distance.is_nan() { Bounds::of([a, b, c]).distance(point) } else { distance }
        })
    }

    /// Whether a point is in the solid. `docs/guarantee.md` states the rules.
    pub(crate) fn contains(&self, point: Vector) -> bool {
        self.is_in_box(point)
            && (inside::is_wound_around(self, point) || enclosure::is_shut_in(self, point))
    }

    /// As [`Self::contains`], but quicker, and it may miss the inside of an untidy mesh.
    pub(crate) fn plainly_contains(&self, point: Vector) -> bool {
        self.is_in_box(point) && inside::is_wound_around(self, point)
    }

    fn is_in_box(&self, point: Vector) -> bool {
        self.tree.cell(self.tree.root()).bounds().distance(point) == 0.0
    }

    fn fills_its_hull(&self) -> bool {
        let Some(hull) = &self.hull else { return false };
        let on_hull = |triangle: usize| {
            let [a, b, c] = self.corners(triangle);
            (b - a).cross(c - a).try_normalize().is_none_or(|normal| {
                [normal, -normal].iter().any(|&n| (hull.support(Level::new(), n) - a).dot(n) < 1e-7)
            })
        };
        // A flat, two-sided sheet passes the other tests whatever its outline.
        let is_thick = || {
            let middle = self.vertices.iter().sum::<Vector>() / self.vertices.len() as f64;
            self.distance(middle, 1.0) > 1e-6 && self.contains(middle)
        };
        (0..self.triangles.len()).all(on_hull)
            && self.shells().count() == 1
            && self.shells().all_closed()
            && is_thick()
    }
}

/// Drops the second copy of each triangle of a two-sided mesh, whose sides would cancel when
/// crossings are counted. Copies stay where they close a shell, as between two blocks.
fn without_copies(triangles: &[[u32; 3]], vertices: &[Vector]) -> Vec<[u32; 3]> {
    let sorted = |triangle: &[u32; 3]| {
        let mut corners = *triangle;
        corners.sort_unstable();
        corners
    };
    let mut single: Vec<_> = triangles.iter().map(|t| (sorted(t), *t)).collect();
    single.sort_by_key(|entry| entry.0);
    single.dedup_by_key(|entry| entry.0);
    let single: Vec<_> = single.into_iter().map(|entry| entry.1).collect();
    let closed = |triangles: &[[u32; 3]]| Shells::new(vertices, triangles).all_closed();
    let two_sided = 2 * single.len() <= triangles.len();
    if single.len() < triangles.len() && (two_sided || closed(&single) || !closed(triangles)) {
        single
    } else {
        triangles.to_vec()
    }
}

#[derive(Debug)]
pub(crate) struct CloudSolid {
    /// Where the origin of `points` lies in the cloud's own coordinates.
    pub origin: Vector,
    pub points: Vec<Vector>,
    pub tree: BoxTree,
}

impl CloudSolid {
    pub(crate) fn new(cloud: &PointCloud) -> Self {
        let Bounds { low, high } = Bounds::of(cloud.points().iter().map(vector));
        let origin = low.midpoint(high);
        let bounds = Bounds { low: low - origin, high: high - origin };
        let (mut points, codes) =
            morton::sorted(cloud.points(), bounds, |own| vector(own) - origin);
        let tree = BoxTree::of_sorted(&mut points, &codes, CLOUD_LEAF);
        Self { origin, points, tree }
    }
}
