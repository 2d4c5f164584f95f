//! Goals for links.

use std::str::FromStr;

use nalgebra::{Point3, Translation3, UnitQuaternion, Vector3};
use serde::{Deserialize, Serialize};

use super::Stroke;
use crate::constraint::{
    AxisTolerances, Constraints, JointRange, OrientationConstraint, OrientationTolerance,
    Parameterization, PositionConstraint, Region,
};
use crate::{Error, Pose, Result, Shape, words};

/// A place for a link to reach, with whatever else must hold there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PoseGoal {
    /// The link, an attached object, or its subframe as in `probe/point`. `None` means the tip of
    /// the planned joints.
    pub link: Option<String>,
    /// Where the link must be, in the world unless there is a [`frame`](Self::frame).
    pub position: Point3<f64>,
    /// How it must be turned, in the same frame; `None` leaves that free.
    pub orientation: Option<UnitQuaternion<f64>>,
    /// The allowed miss in metres; 0.1 mm by default. `f64::MAX` leaves the position free.
    pub position_tolerance: f64,
    /// The allowed miss in radians; 1 mrad by default.
    pub orientation_tolerance: f64,
    /// The point that must reach the position, in the link's frame; its origin by default.
    #[serde(default)]
    pub offset: Vector3<f64>,
    /// If there are any, they replace `position_tolerance`: the point must lie in one of them.
    /// Their poses are measured from `position`, along the same axes.
    #[serde(default)]
    pub regions: Vec<Region>,
    /// Replaces `orientation_tolerance` by one for each axis.
    #[serde(default)]
    pub axis_tolerances: Option<AxisTolerances>,
    /// A link, an object or a subframe that the goal is fixed to, as [`Scene::frame`] finds it.
    ///
    /// If the planned joints move it, the goal moves along. But if they move it and the link as
    /// one body, the goal is placed by where the frame starts.
    ///
    /// [`Scene::frame`]: crate::Scene::frame
    #[serde(default)]
    pub frame: Option<String>,
    /// The pose of that frame in the coordinates of `position` and `orientation`. It is the identity
    /// by default, so that they are given in the frame itself. Even with no `frame`, a rotation
    /// vector is measured along its axes.
    #[serde(default)]
    pub frame_pose: Pose,
    /// Ranges that joints must end in.
    #[serde(default)]
    pub joints: Vec<JointRange>,
    /// Goals that must be met at the same time, such as one for the other arm.
    #[serde(default)]
    pub also: Vec<PoseGoal>,
    /// A line that the motion must end with.
    #[serde(default)]
    pub approach: Option<Stroke>,
}

impl PoseGoal {
    /// A goal for the position and orientation of the tip.
    pub fn new(world_from_link: Pose) -> Self {
        let position = world_from_link.translation.vector.into();
        Self { orientation: Some(world_from_link.rotation), ..Self::at_position(position) }
    }

    /// A goal for the position of the tip alone.
    pub fn at_position(position: Point3<f64>) -> Self {
        Self {
            link: None,
            position,
            orientation: None,
            position_tolerance: 1e-4,
            orientation_tolerance: 1e-3,
            offset: Vector3::zeros(),
            regions: Vec::new(),
            axis_tolerances: None,
            frame: None,
            frame_pose: Pose::identity(),
            joints: Vec::new(),
            also: Vec::new(),
            approach: None,
        }
    }

    /// A goal for the orientation of the tip alone.
    pub fn at_orientation(orientation: UnitQuaternion<f64>) -> Self {
        Self {
            orientation: Some(orientation),
            position_tolerance: f64::MAX,
            ..Self::at_position(Point3::origin())
        }
    }

    /// Makes it a goal for this link.
    #[must_use]
    pub fn for_link(self, link: impl Into<String>) -> Self {
        Self { link: Some(link.into()), ..self }
    }

    /// Has the motion end with this line.
    #[must_use]
    pub fn approached(self, approach: Stroke) -> Self {
        Self { approach: Some(approach), ..self }
    }

    /// Whether it says where the link must be.
    pub fn has_position(&self) -> bool {
        !(self.regions.is_empty() && self.position_tolerance >= f64::MAX)
    }

    /// All that must hold at the goal.
    pub fn constraints(&self) -> Constraints {
        let mut all = Constraints::default();
        self.add_to(&mut all);
        all
    }

    fn add_to(&self, all: &mut Constraints) {
        let (link, frame) = (&self.link, &self.frame);
        let frame_from_given =
            if frame.is_some() { self.frame_pose.inverse() } else { Pose::identity() };
        if self.has_position() {
            let ball = [Region::new(Shape::Sphere { radius: self.position_tolerance })];
            let regions = if self.regions.is_empty() { &ball } else { self.regions.as_slice() };
            let frame_from_position = frame_from_given * Translation3::from(self.position);
            let placed = |region: &Region| region.clone().at(frame_from_position * region.pose);
            all.positions.push(PositionConstraint {
                link: link.clone(),
                frame: frame.clone(),
                offset: self.offset,
                regions: regions.iter().map(placed).collect(),
            });
        }
        if let Some(orientation) = self.orientation {
            let ball = OrientationTolerance::Angle(self.orientation_tolerance);
            let axes = match self.axis_tolerances.map(|own| own.parameterization) {
                Some(Parameterization::RotationVector) => self.frame_pose.rotation,
                _ => orientation,
            };
            all.orientations.push(OrientationConstraint {
                link: link.clone(),
                frame: frame.clone(),
                orientation: frame_from_given.rotation * orientation,
                axes: frame_from_given.rotation * axes,
                tolerance: self.axis_tolerances.map_or(ball, OrientationTolerance::Axes),
            });
        }
        all.joints.extend_from_slice(&self.joints);
        self.also.iter().for_each(|other| other.add_to(all));
    }
}

/// Reads `x,y,z,qx,qy,qz,qw`, or `x,y,z` for a position alone.
impl FromStr for PoseGoal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split(',').map(words::number).collect::<Result<Vec<_>>>()?[..] {
            [x, y, z] => Ok(Self::at_position(Point3::new(x, y, z))),
            [x, y, z, qx, qy, qz, qw] => {
                crate::pose::new([x, y, z], crate::pose::rotation([qx, qy, qz, qw])?).map(Self::new)
            }
            ref other => Err(Error::invalid(format!(
                "a pose is x,y,z,qx,qy,qz,qw or x,y,z, but this has {} values",
                other.len()
            ))),
        }
    }
}
