//! `SolidPrimitive`, `Mesh` and `Plane`.

use std::sync::Arc;

use nalgebra::Point3;

use super::{constant, read_pose};
use crate::fields::planning_scene::{MESH, MESH_TRIANGLE, PLANE, POLYGON, SOLID_PRIMITIVE};
use crate::mesh::Part;
use crate::yaml::Node;
use crate::{Geometry, Mesh, Pose, Result, Shape, pose, shape};

/// The items of a list of shapes, each with its pose from a list that may be shorter.
pub(super) fn posed<'a>(
    node: Node<'a>,
    key: &str,
    poses_key: &str,
) -> Result<Vec<(Node<'a>, Pose)>> {
    let (shapes, mut poses) = (node.items(key)?, node.each(poses_key, read_pose)?);
    if poses.len() > shapes.len() {
        return Err(node.invalid(format!("there are more `{poses_key}` than `{key}`")));
    }
    poses.resize(shapes.len(), Pose::identity());
    Ok(shapes.into_iter().zip(poses).collect())
}

/// Reads a list of shapes, and puts each at its pose.
pub(super) fn shapes(
    node: Node,
    key: &str,
    poses_key: &str,
    mut read: impl FnMut(Node) -> Result<Geometry>,
) -> Result<Vec<Geometry>> {
    let place = |(node, pose): (Node, Pose)| {
        read(node).map(|shape| Geometry { pose: pose * shape.pose, ..shape })
    };
    posed(node, key, poses_key)?.into_iter().map(place).collect()
}

/// Spare dimensions are passed over: MoveIt's own code often leaves room for three.
pub(super) fn primitive(node: Node) -> Result<Geometry> {
    let kinds = ["", "box", "sphere", "cylinder", "cone", "prism"];
    let kind = kinds[constant(SOLID_PRIMITIVE.check(node)?.required("type")?, &kinds)?];
    let shape = match (kind, &node.each("dimensions", Node::number)?[..]) {
        ("box", &[x, y, z, ..]) => Shape::Box { size: [x, y, z].into() },
        ("sphere", &[radius, ..]) => Shape::Sphere { radius },
        ("cylinder", &[length, radius, ..]) => Shape::Cylinder { radius, length },
        ("cone", &[length, radius, ..]) => Shape::Cone { radius, length },
        ("prism", &[height, ..]) => node.check(prism(node.required("polygon")?, height))?,
        (_, other) => {
            return Err(node.invalid(format!("a {kind} cannot have {} dimensions", other.len())));
        }
    };
    Ok(Geometry::new(node.check(shape.validated())?, Pose::identity()))
}

fn prism(polygon: Node, height: f64) -> Result<Shape> {
    shape::validate_size("height", height)?;
    let mut corners =
        POLYGON.check(polygon)?.each("points", |point| point.components::<3>("x y z"))?;
    let edges = corners.iter().zip(corners.iter().cycle().skip(1));
    if edges.map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>() < 0.0 {
        corners.reverse();
    }
    let ring = |z| corners.iter().map(|&[x, y, _]| Point3::new(x, y, z)).collect::<Vec<_>>();
    let (mut bottom, top) = (ring(-height / 2.0), ring(height / 2.0));
    let mut part = Part::default();
    for (a, b) in (0..top.len()).map(|at| (at, (at + 1) % top.len())) {
        part.add_face(&[bottom[a], bottom[b], top[b], top[a]])?;
    }
    bottom.reverse();
    part.add_face(&bottom).and_then(|()| part.add_face(&top))?;
    Ok(Shape::Mesh(Arc::new(part.into_mesh()?)))
}

/// A mesh that is spelled out, unless it is empty.
pub(super) fn triangles(node: Node) -> Result<Option<Mesh>> {
    let point = |vertex: Node| vertex.components("x y z").map(Point3::from);
    let vertices = MESH.check(node)?.each("vertices", point)?;
    let triangles = node.each("triangles", |mut triangle| {
        if triangle.is_map() {
            triangle = MESH_TRIANGLE.check(triangle)?.required("vertex_indices")?;
        }
        triangle.array(Node::index)
    })?;
    if triangles.is_empty() || vertices.is_empty() {
        return Ok(None);
    }
    node.check(Mesh::new(vertices, triangles)).map(Some)
}

pub(super) fn plane(node: Node) -> Result<Geometry> {
    let coefficients = PLANE.check(node)?.required("coef")?.array(Node::number)?;
    Ok(Geometry::new(Shape::Plane, node.check(pose::of_plane(coefficients))?))
}
