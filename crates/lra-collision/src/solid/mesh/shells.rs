//! What lies inside a mesh. `docs/guarantee.md` states the rules.

use std::f64::consts::PI;
use std::sync::OnceLock;

use super::{MeshSolid, peel};
use crate::math::{Bounds, Vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// Each edge is walked as often in one direction as in the other.
    Oriented,
    /// Each edge borders an even number of triangles.
    Closed,
    /// No edge is free, but crossings cannot be counted: it has inner walls, or two sides.
    Sealed,
    Open,
}

/// A connected set of triangles.
#[derive(Debug)]
struct Shell {
    kind: Kind,
    bounds: Bounds,
    seed: Vector,
    /// Six times the signed volume.
    volume: f64,
    /// Another shell, and whether all the vertices of this one lie in it.
    within: OnceLock<(u32, bool)>,
}

#[derive(Debug)]
pub(crate) struct Shells {
    shells: Vec<Shell>,
    of_triangle: Vec<u32>,
}

/// A shell that a ray passes through, and from which side.
type Crossing = (u32, i32);

/// Directions in line with nothing that a designer would draw.
const RAYS: [Vector; 5] = [
    Vector::new(0.538_172_6, 0.291_437_1, 0.790_841_3),
    Vector::new(-0.713_265_9, 0.412_093_7, -0.566_952_8),
    Vector::new(0.227_481_3, -0.893_716_4, -0.386_672_1),
    Vector::new(-0.461_903_2, -0.618_275_7, 0.635_910_4),
    Vector::new(0.864_120_9, 0.337_568_2, -0.373_296_5),
];

/// Shells enclose a point if the gaps between them fill less than this share of its view.
const CRACKS: f64 = 2e-3;

impl Shells {
    pub(crate) fn new(vertices: &[Vector], triangles: &[[u32; 3]]) -> Self {
        let mut sides = peel::sides(triangles);
        let is_peeled = peel::peeled(&sides, triangles.len());
        // Peeled triangles join among themselves, through a second copy of each vertex.
        let nodes = |t: usize| triangles[t].map(|corner| 2 * corner + u32::from(is_peeled[t]));
        let mut leader: Vec<u32> = (0..2 * vertices.len() as u32).collect();
        for triangle in 0..triangles.len() {
            let leaders = nodes(triangle).map(|node| find(&mut leader, node));
            leaders.into_iter().for_each(|other| leader[other as usize] = leaders[0]);
        }
        let (mut shells, mut of_triangle) = (Vec::new(), Vec::with_capacity(triangles.len()));
        let mut of_leader = vec![u32::MAX; leader.len()];
        for (triangle, corners) in triangles.iter().enumerate() {
            let index = &mut of_leader[find(&mut leader, nodes(triangle)[0]) as usize];
            let corners = corners.map(|corner| vertices[corner as usize]);
            if *index == u32::MAX {
                *index = shells.len() as u32;
                let kind = if is_peeled[triangle] { Kind::Open } else { Kind::Oriented };
                let (bounds, within) = (Bounds::EMPTY, OnceLock::new());
                shells.push(Shell { kind, bounds, seed: corners[0], volume: 0.0, within });
            }
            of_triangle.push(*index);
            let shell = &mut shells[*index as usize];
            let [a, b, c] = corners.map(|corner| corner - shell.seed);
            shell.volume += a.dot(b.cross(c));
            shell.bounds = shell.bounds.join(Bounds::of(corners));
        }
        sides.retain(|side| !is_peeled[side.triangle as usize]);
        for edge in sides.chunk_by(|a, b| a.ends == b.ends) {
            let kind = &mut shells[of_triangle[edge[0].triangle as usize] as usize].kind;
            if edge.len() % 2 == 1 {
                *kind = Kind::Sealed;
            } else if 2 * edge.iter().filter(|side| side.is_upward).count() != edge.len() {
                *kind = Kind::Closed.max(*kind);
            }
        }
        for shell in shells.iter_mut().filter(|shell| shell.kind == Kind::Oriented) {
            if shell.volume.abs() <= 1e-5 * shell.bounds.half().element_product() {
                shell.kind = Kind::Sealed;
            }
        }
        Self { shells, of_triangle }
    }

    pub(crate) fn all_closed(&self) -> bool {
        self.shells.iter().all(|shell| shell.kind <= Kind::Closed)
    }

    pub(crate) fn count(&self) -> usize {
        self.shells.len()
    }

    /// One point of each shell.
    pub(crate) fn seeds(&self) -> impl Iterator<Item = Vector> {
        self.shells.iter().map(|shell| shell.seed)
    }

    pub(crate) fn contain(&self, mesh: &MeshSolid, point: Vector) -> bool {
        let mut rays = RAYS.iter().filter_map(|&ray| self.crossings(mesh, point, ray, None));
        // A point from which every ray grazes an edge is on the surface.
        let Some(first) = rays.next() else { return true };
        if self.closed_shells_hold(mesh, &first) {
            return true;
        } else if self.all_closed() {
            return false;
        }
        let meets = |crossings: &[Crossing], least: Kind, most: Kind| {
            crossings.iter().any(|hit| (least..=most).contains(&self.shells[hit.0 as usize].kind))
        };
        let rays: Vec<_> = std::iter::once(first).chain(rays).collect();
        let is_sealed = |crossings: &Vec<Crossing>| meets(crossings, Kind::Sealed, Kind::Sealed);
        let mut all_round =
            spiral((2.0 / CRACKS) as u32).filter_map(|ray| self.crossings(mesh, point, ray, None));
        rays.iter().all(is_sealed) && all_round.all(|crossings| is_sealed(&crossings))
            || rays.iter().filter(|ray| !meets(ray, Kind::Sealed, Kind::Open)).count() <= 1
                && self.open_shells_enclose(mesh, point)
    }

    /// Whether the point from which a ray made these `crossings` is in a solid, and in no cavity.
    fn closed_shells_hold(&self, mesh: &MeshSolid, crossings: &[Crossing]) -> bool {
        let around: Vec<_> =
            crossings.chunk_by(|a, b| a.0 == b.0).filter_map(|hits| self.winding(hits)).collect();
        let size = |shell: u32| self.shells[shell as usize].bounds.half().element_sum();
        around.iter().max_by(|a, b| size(a.0).total_cmp(&size(b.0))).is_some_and(
            |&(outer, sign)| {
                let is_cavity = |&&(shell, own): &&Crossing| {
                    own * sign < 0
                        && size(shell) < size(outer)
                        && self.is_within(mesh, shell, outer)
                };
                2 * around.iter().filter(is_cavity).count() < around.len()
            },
        )
    }

    /// The shell of some `hits`, if it holds the ray's origin, and which way it is wound, if any.
    fn winding(&self, hits: &[Crossing]) -> Option<Crossing> {
        let (shell, winding) = (hits.first()?.0, hits.iter().map(|hit| hit.1).sum::<i32>());
        match self.shells[shell as usize].kind {
            Kind::Oriented if winding != 0 => Some((shell, winding.signum())),
            Kind::Closed if hits.len() % 2 == 1 => Some((shell, 0)),
            _ => None,
        }
    }

    fn is_within(&self, mesh: &MeshSolid, inner: u32, outer: u32) -> bool {
        let holds = |point: Vector| {
            let hits = RAYS.iter().find_map(|&ray| self.crossings(mesh, point, ray, Some(outer)));
            hits.is_some_and(|hits| self.winding(&hits).is_some())
        };
        let find_out = || {
            let own = (0..mesh.triangles.len()).filter(|&t| self.of_triangle[t] == inner);
            let mut corners: Vec<_> = own.flat_map(|triangle| mesh.triangles[triangle]).collect();
            corners.sort_unstable();
            corners.dedup();
            corners.into_iter().all(|corner| holds(mesh.vertices[corner as usize]))
        };
        let &(known, answer) =
            self.shells[inner as usize].within.get_or_init(|| (outer, find_out()));
        if known == outer { answer } else { find_out() }
    }

    /// What a ray passes through, of all shells or `only` one, sorted; unless it grazes a triangle.
    fn crossings(
        &self,
        mesh: &MeshSolid,
        from: Vector,
        ray: Vector,
        only: Option<u32>,
    ) -> Option<Vec<Crossing>> {
        let inverse = ray.recip();
        let meets = |bounds: &Bounds| {
            let (a, b) = ((bounds.low - from) * inverse, (bounds.high - from) * inverse);
            a.min(b).max_element().max(0.0) <= a.max(b).min_element() + 1e-9
        };
        let mut crossings = Vec::new();
        let grazed = mesh.tree.any(mesh.tree.root(), &meets, &mut |triangle| {
            let shell = self.of_triangle[triangle];
            let [a, b, c] = mesh.corners(triangle).map(|corner| corner - from);
            let sides = Vector::new(ray.dot(b.cross(c)), ray.dot(c.cross(a)), ray.dot(a.cross(b)));
            let noise = 1e-14 * (a.length_squared() + b.length_squared() + c.length_squared());
            let (low, high) = (sides.min_element(), sides.max_element());
            if low < -noise && high > noise
                || only.is_some_and(|only| only != shell)
                || (b - a).cross(c - a).length() <= 8.0 * noise
            {
                return false;
            }
            if a.dot(b.cross(c)) * (low + high) > 0.0 {
                crossings.push((shell, if low > 0.0 { 1 } else { -1 }));
            }
            low <= noise && high >= -noise
        });
        crossings.sort_unstable();
        (!grazed).then_some(crossings)
    }

    /// Whether the shells that are not closed wind around `point` a whole number of times.
    fn open_shells_enclose(&self, mesh: &MeshSolid, point: Vector) -> bool {
        let is_open = |&t: &usize| self.shells[self.of_triangle[t] as usize].kind > Kind::Closed;
        let half_angles = (0..mesh.triangles.len()).filter(is_open).map(|triangle| {
            let [a, b, c] = mesh.corners(triangle).map(|v| (v - point).normalize_or_zero());
            a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
        });
        let winding = half_angles.sum::<f64>().abs() / (2.0 * PI);
        winding > 0.5 && (winding - winding.round()).abs() < CRACKS
    }
}

/// Directions spread evenly over the sphere.
fn spiral(count: u32) -> impl Iterator<Item = Vector> {
    (0..count).map(move |index| {
        let z = (2.0 * f64::from(index) + 1.0) / f64::from(count) - 1.0;
        let (sin, cos) = ((f64::from(index) + 0.5) * PI * (3.0 - 5_f64.sqrt())).sin_cos();
        Vector::new(cos, sin, 0.0) * (1.0 - z * z).sqrt() + Vector::Z * z
    })
}

fn find(leader: &mut [u32], mut node: u32) -> u32 {
    while leader[node as usize] != node {
        leader[node as usize] = leader[leader[node as usize] as usize];
        node = leader[node as usize];
    }
    node
}
