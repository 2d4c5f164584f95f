//! How a link travels: along straight lines, and no faster than some speed.

use std::f64::consts::PI;

use nalgebra::{UnitQuaternion, Vector3, Vector6};
use serde::{Deserialize, Serialize};

use crate::error::ensure;
use crate::{Pose, Result, pose};

/// How far a link may be from a line.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LineTolerance {
    /// In metres; 1 mm by default.
    pub position: f64,
    /// In radians; 0.01 by default. π or more leaves the orientation free.
    pub orientation: f64,
}

impl Default for LineTolerance {
    fn default() -> Self {
        Self::new(1e-3, 1e-2)
    }
}

impl LineTolerance {
    /// So many metres and radians, each at least 1e-6.
    pub fn new(position: f64, orientation: f64) -> Self {
        Self { position, orientation }
    }

    /// The move and the shortest turn from one pose to another, each counted in its tolerance.
    pub fn count(&self, from: &Pose, to: &Pose) -> Vector6<f64> {
        let per_radian = if self.orientation < PI { self.orientation.recip() } else { 0.0 };
        let way = (to.translation.vector - from.translation.vector) / self.position;
        let turn = (to.rotation / from.rotation).scaled_axis() * per_radian;
        Vector6::new(way.x, way.y, way.z, turn.x, turn.y, turn.z)
    }

    /// Checks both numbers.
    pub fn validate(&self) -> Result<()> {
        for (value, unit) in [(self.position, "m"), (self.orientation, "rad")] {
            ensure!(
                (1e-6..=f64::MAX).contains(&value),
                "a line's tolerance is {value} {unit}, but must be finite and at least 0.000001"
            );
        }
        Ok(())
    }
}

/// A link moves straight from each pose to the next, and turns evenly on the way.
///
/// It keeps to a leg if it is within both tolerances of the pose at some share of it. That share is
/// the one of the nearest point, unless the leg is mostly a turn on the spot.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Line {
    /// The link, attached object or subframe.
    pub link: String,
    /// Two or more of `world_from_link`.
    pub poses: Vec<Pose>,
    /// The allowed miss.
    pub tolerance: LineTolerance,
}

impl Line {
    /// A line through these poses in the world.
    pub fn new(link: impl Into<String>, poses: Vec<Pose>, tolerance: LineTolerance) -> Self {
        Self { link: link.into(), poses, tolerance }
    }

    /// How far the link moves on the leg that begins at the pose with this index.
    pub fn chord(&self, leg: usize) -> Vector3<f64> {
        self.poses[leg + 1].translation.vector - self.poses[leg].translation.vector
    }

    /// The shortest turn over that leg, as its axis in the world times its angle.
    pub fn turn(&self, leg: usize) -> Vector3<f64> {
        (self.poses[leg + 1].rotation / self.poses[leg].rotation).scaled_axis()
    }

    /// The pose at a share of that leg, from 0 to 1.
    pub fn pose_at(&self, leg: usize, share: f64) -> Pose {
        let from = &self.poses[leg];
        let position = from.translation.vector + self.chord(leg) * share;
        Pose::from_parts(
            position.into(),
            UnitQuaternion::new(self.turn(leg) * share) * from.rotation,
        )
    }

    /// Whether the link's position tells its share of that leg: the leg is at least a tenth as many
    /// tolerances long as it turns.
    pub fn goes_by_position(&self, leg: usize) -> bool {
        let LineTolerance { position, orientation } = self.tolerance;
        let turn = if orientation < PI { self.turn(leg).norm() / orientation } else { 0.0 };
        self.chord(leg).norm() / position > (0.1 * turn).max(1e-6)
    }

    /// Checks every number, but not the link's name.
    pub fn validate(&self) -> Result<()> {
        ensure!(self.poses.len() >= 2, "a line needs two poses or more");
        self.poses.iter().try_for_each(pose::validate).and(self.tolerance.validate())
    }
}

/// The origin of a link moves no faster than this.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpeedLimit {
    /// The link, attached object or subframe. `None` means that of the request's pose goal, or else
    /// the tip of the planned joints.
    pub link: Option<String>,
    /// The limit.
    pub metres_per_second: f64,
}

impl SpeedLimit {
    /// A limit that names no link.
    pub fn new(metres_per_second: f64) -> Self {
        Self { link: None, metres_per_second }
    }

    /// Makes it a limit for this link.
    #[must_use]
    pub fn for_link(self, link: impl Into<String>) -> Self {
        Self { link: Some(link.into()), ..self }
    }

    /// Checks the number.
    pub fn validate(&self) -> Result<()> {
        let speed = self.metres_per_second;
        ensure!(
            speed > 0.0 && speed.is_finite(),
            "the speed limit is {speed} m/s, but must be finite and above 0"
        );
        Ok(())
    }
}
