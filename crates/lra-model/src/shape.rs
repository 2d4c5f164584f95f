use std::sync::Arc;

pub use lra_geometry::Color;
pub(crate) use lra_input::limits::validate_size;
use nalgebra::Vector3;
use serde::{Deserialize, Serialize};

use crate::{Error, Mesh, Octomap, PointCloud, Pose, Result, pose};

/// A body in its own frame, in metres. Primitives are centred on the origin, with their axis along z.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape {
    /// A solid box.
    Box {
        /// The full sides.
        size: Vector3<f64>,
    },
    /// A solid ball.
    Sphere {
        /// The radius.
        radius: f64,
    },
    /// A solid cylinder.
    Cylinder {
        /// The radius.
        radius: f64,
        /// The distance between the two faces.
        length: f64,
    },
    /// A solid cylinder with a half ball on each end.
    Capsule {
        /// The radius.
        radius: f64,
        /// The distance between the centres of the caps.
        length: f64,
    },
    /// A solid cone with its tip at +z.
    Cone {
        /// The radius of the base.
        radius: f64,
        /// The distance from base to tip.
        length: f64,
    },
    /// The plane z = 0: unbounded and infinitely thin.
    Plane,
    /// Triangles, solid where they are closed.
    Mesh(Arc<Mesh>),
    /// A ball around each of many points.
    Points(Arc<PointCloud>),
}

impl Shape {
    /// Checks that every size is finite and not negative.
    pub fn validate(&self) -> Result<()> {
        match *self {
            Self::Box { size } => size.iter().try_for_each(|&side| validate_size("box size", side)),
            Self::Sphere { radius } => validate_size("radius", radius),
            Self::Cylinder { radius, length }
            | Self::Capsule { radius, length }
            | Self::Cone { radius, length } => {
                validate_size("radius", radius).and(validate_size("length", length))
            }
            Self::Plane | Self::Mesh(_) | Self::Points(_) => Ok(()),
        }
    }

    /// The sides of the smallest box along the shape's own axes that holds it; `None` for a plane.
    pub fn extent(&self) -> Option<Vector3<f64>> {
        let span = |points: &[nalgebra::Point3<f64>]| {
            let first = points.first().copied().unwrap_or_default();
            let (low, high) =
                points.iter().fold((first, first), |(low, high), p| (low.inf(p), high.sup(p)));
            high - low
        };
        Some(match *self {
            Self::Box { size } => size,
            Self::Sphere { radius } => Vector3::repeat(2.0 * radius),
            Self::Cylinder { radius, length } | Self::Cone { radius, length } => {
                Vector3::new(2.0 * radius, 2.0 * radius, length)
            }
            Self::Capsule { radius, length } => {
                Vector3::new(0.0, 0.0, length).add_scalar(2.0 * radius)
            }
            Self::Plane => return None,
            Self::Mesh(ref mesh) => span(mesh.vertices()),
            Self::Points(ref cloud) => span(cloud.points()).add_scalar(2.0 * cloud.radius()),
        })
    }

    pub(crate) fn validated(self) -> Result<Self> {
        self.validate().map(|()| self)
    }
}

/// A shape placed in a link or an object.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "(Shape, Pose, Option<Color>)", into = "(Shape, Pose, Option<Color>)")]
#[non_exhaustive]
pub struct Geometry {
    /// The shape.
    pub shape: Shape,
    /// The pose of the shape in its link or object.
    pub pose: Pose,
    /// The colour to draw it in, if its file gives one.
    pub color: Option<Color>,
}

impl Geometry {
    /// A shape at a pose, with no colour.
    pub fn new(shape: Shape, pose: Pose) -> Self {
        Self { shape, pose, color: None }
    }

    /// Boxes that fill exactly the occupied cubes of a map, for [`Object::compound`](crate::Object::compound).
    pub fn of_octomap(map: &Octomap) -> Vec<Self> {
        let boxes = map.boxes().into_iter();
        boxes.map(|(centre, size)| Self::new(Shape::Box { size }, centre.into())).collect()
    }

    /// Sets or clears the colour.
    #[must_use]
    pub fn with_color(self, color: impl Into<Option<Color>>) -> Self {
        Self { color: color.into(), ..self }
    }

    /// Checks the shape and the pose.
    pub fn validate(&self) -> Result<()> {
        self.shape.validate().and(pose::validate(&self.pose))
    }
}

impl From<Geometry> for (Shape, Pose, Option<Color>) {
    fn from(geometry: Geometry) -> Self {
        (geometry.shape, geometry.pose, geometry.color)
    }
}

impl TryFrom<(Shape, Pose, Option<Color>)> for Geometry {
    type Error = Error;

    fn try_from((shape, pose, color): (Shape, Pose, Option<Color>)) -> Result<Self> {
        let geometry = Self { shape, pose, color };
        geometry.validate().map(|()| geometry)
    }
}
