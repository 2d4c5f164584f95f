//! Shapes as nodes of the renderer's scene graph.

use std::cell::RefCell;
use std::collections::HashMap;
use std::f32::consts::FRAC_PI_2;
use std::rc::Rc;
use std::sync::Arc;

use kiss3d::glamx::{Pose3, Quat, Vec3};
use kiss3d::resource::GpuMesh3d;
use kiss3d::scene::SceneNode3d;
use lra_planner::model::{Geometry, Mesh};
use lra_planner::nalgebra::Point3;
use lra_planner::{Pose, Shape};

/// Faces whose normals have a smaller dot product meet in a sharp edge.
const CREASE: f32 = 0.82;
/// A vertex of more faces than this, such as the hub of a fan, is not smoothed.
const MOST_NEIGHBOURS: usize = 64;
/// Of a larger cloud, evenly spaced points are drawn.
const MOST_POINTS: usize = 200_000;
/// More boxes than this in one body, as in an octomap, are drawn as one mesh.
const MOST_BOXES: usize = 200;
/// The renderer divides by a shape's sides, so none may be zero.
const THINNEST: f32 = 1e-5;

/// Makes nodes, and sends each mesh to the adapter only once.
pub(super) struct Shapes {
    /// The radius of the whole scene, which sizes planes and the smallest points.
    radius: f32,
    /// Each mesh is kept alive, so that its address stays its own.
    meshes: HashMap<*const Mesh, (Arc<Mesh>, Rc<RefCell<GpuMesh3d>>)>,
}

impl Shapes {
    pub(super) fn new(radius: f64) -> Self {
        Self { radius: radius as f32, meshes: HashMap::new() }
    }

    pub(super) fn node(&mut self, geometry: &Geometry) -> SceneNode3d {
        let side = |length: f64| (length as f32).max(THINNEST);
        // The renderer's round shapes run along y.
        let upright = |mut node: SceneNode3d| node.set_rotation(Quat::from_rotation_x(FRAC_PI_2));
        let mut node = match geometry.shape {
            Shape::Box { size } => SceneNode3d::cube(side(size.x), side(size.y), side(size.z)),
            Shape::Sphere { radius } => SceneNode3d::sphere(side(radius)),
            Shape::Cylinder { radius, length } => {
                upright(SceneNode3d::cylinder(side(radius), side(length)))
            }
            Shape::Capsule { radius, length } => {
                upright(SceneNode3d::capsule(side(radius), side(length)))
            }
            Shape::Cone { radius, length } => {
                upright(SceneNode3d::cone(side(radius), side(length)))
            }
            Shape::Plane => SceneNode3d::cube(3.0 * self.radius, 3.0 * self.radius, THINNEST),
            Shape::Mesh(ref mesh) => {
                let upload = || (Arc::clone(mesh), Rc::new(RefCell::new(uploaded(mesh))));
                let known = self.meshes.entry(Arc::as_ptr(mesh)).or_insert_with(upload);
                SceneNode3d::mesh(Rc::clone(&known.1), Vec3::ONE).enable_backface_culling(false)
            }
            Shape::Points(ref cloud) => {
                let radius = cloud.radius().max(f64::from(self.radius) * 1.5e-3);
                let stride = cloud.points().len().div_ceil(MOST_POINTS).max(1);
                let points = cloud.points().iter().step_by(stride);
                balls(&points.map(|&point| (point, radius)).collect::<Vec<_>>())
            }
        };
        node.transform(pose(&geometry.pose))
    }
}

/// A body of many boxes of one colour as one mesh, since each node costs a call to the adapter.
pub(super) fn joined_boxes(geometry: &[Geometry]) -> Option<Geometry> {
    // Bits 0, 1 and 2 of a corner's number choose the upper side along x, y and z.
    const FACES: [[u32; 4]; 6] =
        [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    let color = geometry.get(MOST_BOXES)?.color;
    let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
    for part in geometry {
        let (Shape::Box { size }, true) = (&part.shape, part.color == color) else { return None };
        for [a, b, c, d] in FACES.map(|face| face.map(|corner| vertices.len() as u32 + corner)) {
            triangles.extend([[a, b, c], [a, c, d]]);
        }
        vertices.extend((0..8).map(|corner: u32| {
            let side = |axis: usize| size[axis] * (f64::from(corner >> axis & 1) - 0.5);
            part.pose * Point3::new(side(0), side(1), side(2))
        }));
    }
    let mesh = Mesh::new(vertices, triangles).ok()?;
    Some(Geometry::new(Shape::Mesh(Arc::new(mesh)), Pose::identity()).with_color(color))
}

/// Many spheres as one mesh, since kiss3d's instances do not turn with their node. The more there
/// are, the coarser each is.
pub(super) fn balls(spheres: &[(Point3<f64>, f64)]) -> SceneNode3d {
    let rings = match spheres.len() {
        0 => return SceneNode3d::empty(),
        1..=1_000 => 10,
        1_001..=20_000 => 4,
        _ => 2,
    };
    let mut ball = kiss3d::procedural::sphere(2.0, 2 * rings, rings, false);
    ball.unify_index_buffer();
    let (unit, unit_faces) = (ball.coords, ball.indices.unwrap_unified());
    let (mut vertices, mut faces) = (Vec::new(), Vec::new());
    for (centre, radius) in spheres {
        let (first, centre) = (vertices.len() as u32, point(centre));
        faces.extend(unit_faces.iter().map(|face| face.map(|vertex| first + vertex)));
        vertices.extend(unit.iter().map(|&outward| centre + outward * *radius as f32));
    }
    let mesh = GpuMesh3d::new(vertices, faces, Some(unit.repeat(spheres.len())), None, false);
    SceneNode3d::mesh(Rc::new(RefCell::new(mesh)), Vec3::ONE)
}

fn uploaded(mesh: &Mesh) -> GpuMesh3d {
    let corners = mesh.triangles().as_flattened().iter();
    let corners = corners.map(|&vertex| point(&mesh.vertices()[vertex as usize])).collect();
    let faces = (0..mesh.triangles().len() as u32).map(|face| [0, 1, 2].map(|at| 3 * face + at));
    GpuMesh3d::new(corners, faces.collect(), Some(corner_normals(mesh)), None, false)
}

/// A normal for each corner of each triangle: smooth over curves, and sharp at edges.
fn corner_normals(mesh: &Mesh) -> Vec<Vec3> {
    let mut faces_at = vec![Vec::new(); mesh.vertices().len()];
    let mut normals = Vec::with_capacity(mesh.triangles().len());
    for triangle in mesh.triangles() {
        let [a, b, c] = triangle.map(|vertex| point(&mesh.vertices()[vertex as usize]));
        let (normal, area) = (b - a).cross(c - a).normalize_and_length();
        triangle.iter().for_each(|&vertex| faces_at[vertex as usize].push((normal, area)));
        normals.push(normal);
    }
    let smooth = |own: Vec3, vertex: u32| {
        let faces = &faces_at[vertex as usize];
        if faces.len() > MOST_NEIGHBOURS {
            return own;
        }
        let alike = faces.iter().filter(|(normal, _)| normal.dot(own) > CREASE);
        alike.map(|&(normal, area)| normal * area).sum::<Vec3>().normalize_or(own)
    };
    let faces = mesh.triangles().iter().zip(normals);
    faces.flat_map(|(triangle, own)| triangle.map(|vertex| smooth(own, vertex))).collect()
}

pub(super) fn point(point: &Point3<f64>) -> Vec3 {
    Vec3::from_array(point.cast::<f32>().into())
}

pub(super) fn pose(pose: &Pose) -> Pose3 {
    let rotation = Quat::from_array(pose.rotation.coords.cast::<f32>().into());
    Pose3::from_parts(point(&pose.translation.vector.into()), rotation)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_gentle_folds_are_smoothed() {
        let normal_at_fold = |rise: f64| {
            let vertices = [[0.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [1.0, 0.0, rise]];
            let mesh = Mesh::new(vertices.map(Point3::from).into(), vec![[0, 1, 2], [1, 0, 3]]);
            corner_normals(&mesh.unwrap())[0]
        };
        assert_eq!(normal_at_fold(2.0), Vec3::Z);
        assert!((normal_at_fold(0.2) - Vec3::new(-0.1, 0.0, 1.0).normalize()).length() < 1e-6);
    }
}
