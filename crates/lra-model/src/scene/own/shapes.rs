//! The shapes of an object.

use std::sync::Arc;

use nalgebra::Point3;

use super::File;
use super::values::{self, POSE_KEYS, size};
use crate::mesh::MeshCache;
use crate::resolver::Resolver;
use crate::yaml::Node;
use crate::{Color, Geometry, Mesh, Octomap, PointCloud, Pose, Result, Shape, pose};

pub(super) const SHAPE_KEYS: &str = "box sphere cylinder capsule cone plane mesh point_cloud";

pub(super) struct ShapeReader<'a> {
    pub(super) file: File<'a>,
    pub(super) resolver: Resolver,
    pub(super) meshes: MeshCache,
}

impl ShapeReader<'_> {
    /// The geometry under a shape's key, `shapes` or `octomap`, in the frame of its object.
    pub(super) fn geometry(&mut self, node: Node, color: Option<Color>) -> Result<Vec<Geometry>> {
        if node.key == "octomap" {
            let map = node.check(self.resolver.file(&node.text()?).and_then(Octomap::load))?;
            return Ok(Geometry::of_octomap(&map)
                .into_iter()
                .map(|part| part.with_color(color))
                .collect());
        }
        if node.key != "shapes" {
            return Ok(vec![self.shape(node)?.with_color(color)]);
        }
        let read = |part: Node| {
            part.only(&format!("{SHAPE_KEYS} {POSE_KEYS} color"))?;
            let mut geometry = self.shape(the_one(part, SHAPE_KEYS)?)?;
            geometry.pose = self.file.pose(part)? * geometry.pose;
            Ok(geometry.with_color(values::color(part)?.or(color)))
        };
        node.list()?.into_iter().map(read).collect()
    }

    fn shape(&mut self, node: Node) -> Result<Geometry> {
        let round = || {
            node.only("radius length")?;
            Ok((size(node.required("radius")?)?, size(node.required("length")?)?))
        };
        let short_or = |key| if node.is_map() { node.only(key)?.required(key) } else { Ok(node) };
        let shape = match node.key {
            "box" => Shape::Box { size: short_or("size")?.array::<_, 3>(size)?.into() },
            "sphere" => Shape::Sphere { radius: size(short_or("radius")?)? },
            "cylinder" => round().map(|(radius, length)| Shape::Cylinder { radius, length })?,
            "capsule" => round().map(|(radius, length)| Shape::Capsule { radius, length })?,
            "cone" => round().map(|(radius, length)| Shape::Cone { radius, length })?,
            "mesh" => Shape::Mesh(node.check(self.mesh(node))?),
            "point_cloud" => Shape::Points(Arc::new(node.check(self.cloud(node))?)),
            _ => {
                let [a, b, c] = node.only("normal")?.required("normal")?.components("x y z")?;
                return Ok(Geometry::new(
                    Shape::Plane,
                    node.check(pose::of_plane([a, b, c, 0.0]))?,
                ));
            }
        };
        Ok(Geometry::new(shape, Pose::identity()))
    }

    fn mesh(&mut self, node: Node) -> Result<Arc<Mesh>> {
        if node.get("vertices").is_some() {
            node.only("vertices triangles")?;
            let triangles = node.each("triangles", |triangle| triangle.array(Node::index))?;
            return Mesh::new(node.each("vertices", point)?, triangles).map(Arc::new);
        }
        let file = if node.is_map() { node.only("file scale")?.required("file")? } else { node };
        let scale = node.optional("scale", |scale| {
            if scale.is_list() { scale.array(Node::number) } else { Ok([scale.number()?; 3]) }
        })?;
        self.meshes.load(&self.resolver.file(&file.text()?)?, scale.unwrap_or([1.0; 3]))
    }

    fn cloud(&self, node: Node) -> Result<PointCloud> {
        let radius = size(node.only("file points radius")?.required("radius")?)?;
        match the_one(node, "file points")? {
            file if file.key == "file" => {
                PointCloud::load(self.resolver.file(&file.text()?)?, radius)
            }
            _ => PointCloud::new(node.each("points", point)?, radius),
        }
    }
}

fn point(node: Node) -> Result<Point3<f64>> {
    node.components("x y z").map(Point3::from)
}

/// The entry of a map that must have exactly one of these keys.
pub(super) fn the_one<'a>(map: Node<'a>, keys: &str) -> Result<Node<'a>> {
    let mut found = map.entries().filter(|entry| keys.split(' ').any(|key| key == entry.key));
    match (found.next(), found.next()) {
        (Some(only), None) => Ok(only),
        (Some(first), Some(second)) => {
            Err(second.invalid(format!("this cannot stand beside `{}`", first.key)))
        }
        (None, _) => Err(map.invalid(format!("expected one of: {}", keys.replace(' ', ", ")))),
    }
}
