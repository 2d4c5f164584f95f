//! Exact geometry: each shape as a tree of convex sets, whose leaves are the shape itself.

mod cache;
mod hull;
mod mesh;
mod morton;
mod tree;

use std::sync::Arc;

use fearless_simd::Level;
use lra_model::Shape;

pub(crate) use self::cache::SolidCache;
pub(crate) use self::mesh::{CloudSolid, MeshSolid};
pub(crate) use self::tree::{BoxTree, Cell, DEEPEST, Span};
use crate::math::{Ball, Bounds, Rigid, Vector};

/// A shape before it is rounded by [`Piece::rounding`]. All are centred, with their axis along z.
#[derive(Clone, Debug)]
pub(crate) enum Core {
    /// Half sides. A sphere is a rounded point, and a capsule a rounded segment.
    Box(Vector),
    Cylinder {
        radius: f64,
        half: f64,
    },
    Cone {
        radius: f64,
        half: f64,
    },
    Mesh(Arc<MeshSolid>),
    Cloud(Arc<CloudSolid>),
}

/// One shape, placed in a frame of the robot: the points within `rounding` of `core`.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub core: Core,
    pub rounding: f64,
    pub frame_from_piece: Rigid,
    /// Half sides of a centred box that holds the core.
    pub half: Vector,
}

/// A convex set that holds the part of a piece's core under one node of its tree.
#[derive(Clone, Copy)]
pub(crate) enum Convex<'a> {
    Box { centre: Vector, half: Vector },
    Cylinder { radius: f64, half: f64 },
    Cone { radius: f64, half: f64 },
    Hull(&'a hull::Hull),
    Triangles(&'a [Vector], &'a [[u32; 3]]),
    Points(&'a [Vector]),
}

/// Nodes of at most this many elements are bounded by their hull, and larger ones by a box.
const FEW: usize = 12;

impl Piece {
    /// `None` for a shape without any points. A plane is cut off where it leaves `reach`.
    pub(crate) fn new(
        shape: &Shape,
        mut frame_from_piece: Rigid,
        reach: Ball,
        cache: &SolidCache,
    ) -> Option<Self> {
        let mut origin = Vector::ZERO;
        let (core, rounding) = match *shape {
            Shape::Box { size } => (Core::Box(Vector::new(size.x, size.y, size.z) / 2.0), 0.0),
            Shape::Sphere { radius } => (Core::Box(Vector::ZERO), radius),
            Shape::Capsule { radius, length } => (Core::Box(Vector::Z * length / 2.0), radius),
            Shape::Cylinder { radius, length } => {
                (Core::Cylinder { radius, half: length / 2.0 }, 0.0)
            }
            Shape::Cone { radius, length } => (Core::Cone { radius, half: length / 2.0 }, 0.0),
            Shape::Plane => {
                origin = frame_from_piece.inverse_point(reach.centre).with_z(0.0);
                (Core::Box(Vector::new(reach.radius, reach.radius, 0.0)), 0.0)
            }
            Shape::Mesh(ref mesh) if mesh.triangles().is_empty() => return None,
            Shape::Mesh(ref mesh) => {
                let solid = cache.mesh(mesh);
                origin = solid.origin;
                (Core::Mesh(solid), 0.0)
            }
            Shape::Points(ref cloud) if cloud.points().is_empty() => return None,
            Shape::Points(ref cloud) => {
                let solid = cache.cloud(cloud);
                origin = solid.origin;
                (Core::Cloud(solid), cloud.radius())
            }
        };
        frame_from_piece.translation = frame_from_piece.point(origin);
        let tree_half = |tree: &BoxTree| {
            let bounds = tree.cell(tree.root()).bounds();
            bounds.high.max(-bounds.low)
        };
        let half = match &core {
            Core::Box(half) => *half,
            Core::Cylinder { radius, half } | Core::Cone { radius, half } => {
                Vector::new(*radius, *radius, *half)
            }
            Core::Mesh(mesh) => tree_half(&mesh.tree),
            Core::Cloud(cloud) => tree_half(&cloud.tree),
        };
        Some(Self { core, rounding, frame_from_piece, half })
    }

    /// A ball that holds the piece, in the frame that it is placed in.
    pub(crate) fn ball(&self) -> Ball {
        Ball {
            centre: self.frame_from_piece.translation,
            radius: self.half.length() + self.rounding,
        }
    }

    /// A box that holds the piece, along the axes of the frame that it is placed in.
    pub(crate) fn bounds(&self) -> Bounds {
        let pose = &self.frame_from_piece;
        let core = match &self.core {
            Core::Mesh(mesh) => Bounds::of(mesh.vertices.iter().map(|&own| pose.point(own))),
            _ => Bounds { low: -self.half, high: self.half }.moved(pose),
        };
        Bounds { low: core.low - self.rounding, high: core.high + self.rounding }
    }

    /// A lower bound on the distance from a point of the frame to this piece.
    pub(crate) fn distance_at_least(&self, point: Vector) -> f64 {
        let local = self.frame_from_piece.inverse_point(point);
        (local.abs() - self.half).max(Vector::ZERO).length() - self.rounding
    }

    fn tree(&self) -> Option<&BoxTree> {
        match &self.core {
            Core::Mesh(mesh) => Some(&mesh.tree),
            Core::Cloud(cloud) => Some(&cloud.tree),
            _ => None,
        }
    }

    pub(crate) fn root(&self) -> Span {
        self.tree().map_or(Span::root(1), BoxTree::root)
    }

    /// The two parts of a span that is not [exact](Self::is_exact).
    pub(crate) fn halves(&self, span: Span) -> [Span; 2] {
        self.tree().map_or([span; 2], |tree| tree.halves(span))
    }

    /// Whether [`Self::convex`] is the very shape under `span`, and not just a bound on it.
    pub(crate) fn is_exact(&self, span: Span) -> bool {
        span.len() == 1 || matches!(&self.core, Core::Mesh(mesh) if mesh.convex)
    }

    /// A convex set that holds the core under `span`, and a box that holds it too.
    pub(crate) fn convex(&self, span: Span) -> (Convex<'_>, Bounds) {
        let whole = Bounds { low: -self.half, high: self.half };
        let boxed = |tree: &BoxTree| {
            let bounds = tree.cell(span).bounds();
            (Convex::Box { centre: bounds.centre(), half: bounds.half() }, bounds)
        };
        match self.core {
            Core::Box(half) => (Convex::Box { centre: Vector::ZERO, half }, whole),
            Core::Cylinder { radius, half } => (Convex::Cylinder { radius, half }, whole),
            Core::Cone { radius, half } => (Convex::Cone { radius, half }, whole),
            Core::Mesh(ref mesh) => match &mesh.hull {
                Some(hull) if span.is_root() => (Convex::Hull(hull), whole),
                _ if span.len() <= FEW => {
                    let corners = mesh.triangles[span.range()].as_flattened();
                    let bounds = Bounds::of(corners.iter().map(|&own| mesh.vertices[own as usize]));
                    (Convex::Triangles(&mesh.vertices, &mesh.triangles[span.range()]), bounds)
                }
                _ => boxed(&mesh.tree),
            },
            Core::Cloud(ref cloud) if span.len() <= FEW || cloud.tree.is_leaf(span) => {
                let points = &cloud.points[span.range()];
                (Convex::Points(points), Bounds::of(points.iter().copied()))
            }
            Core::Cloud(ref cloud) => boxed(&cloud.tree),
        }
    }

    /// How deep a point of the piece's own frame lies in it; negative outside. Never too much.
    pub(crate) fn depth(&self, point: Vector) -> f64 {
        let signed =
            |excess: Vector| -excess.max(Vector::ZERO).length() - excess.max_element().min(0.0);
        let radial = point.truncate().length();
        self.rounding
            + match self.core {
                Core::Box(half) => signed(point.abs() - half),
                Core::Cylinder { radius, half } => {
                    signed(Vector::new(radial - radius, point.z.abs() - half, f64::MIN))
                }
                Core::Cone { radius, half } => {
                    cone_depth(Vector::new(radial, 0.0, point.z + half), radius, 2.0 * half)
                }
                Core::Mesh(ref mesh) => {
                    let sign = if mesh.plainly_contains(point) { 1.0 } else { -1.0 };
                    mesh.distance(point, f64::MAX) * sign
                }
                Core::Cloud(ref cloud) => {
                    let distance = |i: usize| cloud.points[i].distance(point);
                    -cloud.tree.nearest(cloud.tree.root(), point, f64::MAX, &distance)
                }
            }
    }

    /// Whether a point of the piece's own frame lies in it, or within `margin` of it.
    pub(crate) fn is_within(&self, point: Vector, margin: f64) -> bool {
        point.abs().cmple(self.half + self.rounding + margin).all()
            && match &self.core {
                Core::Mesh(mesh) => mesh.distance(point, margin) < margin || mesh.contains(point),
                _ => self.depth(point) > -margin,
            }
    }

    /// Whether this piece holds some connected part of `other`, given that their surfaces are apart.
    pub(crate) fn swallows(&self, other: &Piece, self_from_other: &Rigid) -> bool {
        // Balls are tested as solids already.
        if self.half == Vector::ZERO || matches!(self.core, Core::Cloud(_)) {
            return false;
        }
        let inside = |point: Vector| self.is_within(self_from_other.point(point), 0.0);
        let centre = self_from_other.inverse_point(Vector::ZERO);
        let near = |bounds: &Bounds| bounds.distance(centre) <= self.ball().radius;
        match &other.core {
            Core::Mesh(mesh) => {
                let whole = Bounds { low: -other.half, high: other.half };
                near(&whole) && mesh.shells().seeds().any(inside)
            }
            Core::Cloud(cloud) => {
                cloud.tree.any(cloud.tree.root(), &near, &mut |i| inside(cloud.points[i]))
            }
            _ => inside(Vector::ZERO),
        }
    }
}

/// The signed distance of a point with `y = 0 ≤ x` into a cone that stands on the origin.
fn cone_depth(point: Vector, radius: f64, height: f64) -> f64 {
    let rim = Vector::X * radius;
    let from_edge = |end: Vector| {
        let share = (point - rim).dot(end - rim) / (end - rim).length_squared().max(1e-300);
        point.distance(rim.lerp(end, share.clamp(0.0, 1.0)))
    };
    let distance = from_edge(Vector::ZERO).min(from_edge(Vector::Z * height));
    let is_inside = point.z > 0.0 && point.x * height < (height - point.z) * radius;
    if is_inside { distance } else { -distance }
}

/// The point that lies farthest along `direction`. Which one that is cannot be predicted, so this
/// does not branch on it.
#[inline]
fn farthest<'a>(points: impl Iterator<Item = &'a Vector>, direction: Vector) -> Vector {
    let (mut most, mut best) = (f64::NEG_INFINITY, &Vector::NAN);
    for point in points {
        let height = point.dot(direction);
        best = std::hint::select_unpredictable(height > most, point, best);
        most = if height > most { height } else { most };
    }
    *best
}

impl Convex<'_> {
    /// A point of the set that lies farthest along `direction`.
    #[inline]
    pub(crate) fn support(&self, level: Level, direction: Vector) -> Vector {
        let rim = |radius: f64| direction.with_z(0.0).normalize_or_zero() * radius;
        let farther =
            |a: Vector, b: Vector| if a.dot(direction) >= b.dot(direction) { a } else { b };
        match *self {
            Self::Box { centre, half } => centre + half.copysign(direction),
            Self::Cylinder { radius, half } => rim(radius).with_z(half.copysign(direction.z)),
            Self::Cone { radius, half } => farther(rim(radius).with_z(-half), Vector::Z * half),
            Self::Hull(hull) => hull.support(level, direction),
            Self::Triangles(vertices, triangles) => {
                let corners = triangles.as_flattened().iter().map(|&i| &vertices[i as usize]);
                farthest(corners, direction)
            }
            Self::Points(points) => farthest(points.iter(), direction),
        }
    }
}
