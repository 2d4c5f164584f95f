//! Where a point of a link may be.

use nalgebra::{Point3, Vector3};
use serde::{Deserialize, Serialize};

use super::{ROUNDING, validate_rotation, validate_tolerance};
use crate::error::ensure;
use crate::{Error, Pose, Result, Shape};

/// A solid box, sphere or cylinder.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Region {
    /// The shape.
    pub shape: Shape,
    /// `frame_from_shape`.
    pub pose: Pose,
}

impl Region {
    /// A region centred on the origin.
    pub fn new(shape: Shape) -> Self {
        Self { shape, pose: Pose::identity() }
    }

    /// Gives it this pose.
    #[must_use]
    pub fn at(self, pose: Pose) -> Self {
        Self { pose, ..self }
    }

    /// How many metres a point is outside; 0 if it is inside.
    pub fn distance(&self, point: &Point3<f64>) -> f64 {
        let local = self.pose.inverse_transform_point(point).coords;
        match self.shape {
            Shape::Box { size } => (local.abs() - size / 2.0).sup(&Vector3::zeros()).norm(),
            Shape::Sphere { radius } => (local.norm() - radius).max(0.0),
            Shape::Cylinder { radius, length } => {
                (local.xy().norm() - radius).max(0.0).hypot((local.z.abs() - length / 2.0).max(0.0))
            }
            _ => f64::INFINITY,
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        match self.shape {
            // A ball may stand for a tolerance, which has no upper limit.
            Shape::Sphere { radius } => validate_tolerance(radius)?,
            Shape::Box { .. } | Shape::Cylinder { .. } => self.shape.validate()?,
            _ => return Err(Error::unsupported("a region is a box, a sphere or a cylinder")),
        }
        validate_point(&self.pose.translation.vector).and(validate_rotation(&self.pose.rotation))
    }
}

/// A point of a link lies in one of several regions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PositionConstraint {
    /// The link, attached object or subframe; `None` means the tip of the planned joints.
    pub link: Option<String>,
    /// The frame of the regions; `None` means the world.
    pub frame: Option<String>,
    /// The point, in the link's frame.
    pub offset: Vector3<f64>,
    /// Alternatives.
    pub regions: Vec<Region>,
}

impl PositionConstraint {
    /// The tip's origin lies in one of these regions of the world.
    pub fn new(regions: Vec<Region>) -> Self {
        Self { link: None, frame: None, offset: Vector3::zeros(), regions }
    }

    /// How many metres the point is from the nearest region.
    pub fn miss(&self, frame_from_link: &Pose) -> f64 {
        let point = frame_from_link * Point3::from(self.offset);
        self.regions.iter().map(|region| region.distance(&point)).fold(f64::INFINITY, f64::min)
    }

    /// Whether a link at this pose meets it.
    pub fn is_met_by(&self, frame_from_link: &Pose) -> bool {
        self.miss(frame_from_link) <= ROUNDING
    }

    pub(super) fn validate(&self) -> Result<()> {
        ensure!(!self.regions.is_empty(), "a position constraint has no region");
        self.regions.iter().try_for_each(Region::validate).and(validate_point(&self.offset))
    }
}

fn validate_point(point: &Vector3<f64>) -> Result<()> {
    ensure!(point.iter().all(|value| value.abs() <= 1e9), "a position is no number within ±1e9");
    Ok(())
}
