//! Conditions on a state, as plain data. Each is met exactly where MoveIt's counterpart is.
//!
//! A constraint names its link and its frame, and is tested on the pose of the one in the other:
//!
//! ```
//! use lra_model::constraint::{Region, PositionConstraint};
//! use lra_model::{Pose, Shape};
//!
//! let tray = Region::new(Shape::Box { size: [0.8, 0.6, 0.002].into() });
//! let over_the_tray = PositionConstraint::new(vec![tray.at(Pose::translation(1.0, 0.0, 0.0))]);
//! assert!(over_the_tray.is_met_by(&Pose::translation(1.3, -0.2, 0.0)));
//! assert!(!over_the_tray.is_met_by(&Pose::translation(1.3, -0.2, 0.01)));
//! ```

mod line;
mod orientation;
mod position;

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

pub use self::line::{Line, LineTolerance, SpeedLimit};
pub use self::orientation::{
    AxisTolerances, OrientationConstraint, OrientationTolerance, Parameterization,
};
pub use self::position::{PositionConstraint, Region};
use crate::error::ensure;
use crate::{Result, Shape};

/// A miss of this many metres or radians is put down to rounding.
const ROUNDING: f64 = 1e-9;

/// Conditions that must all hold.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Constraints {
    /// On joints.
    pub joints: Vec<JointRange>,
    /// On where links are.
    pub positions: Vec<PositionConstraint>,
    /// On how links are turned.
    pub orientations: Vec<OrientationConstraint>,
}

impl Constraints {
    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.joints.is_empty() && self.positions.is_empty() && self.orientations.is_empty()
    }

    /// Adds all of `others`.
    pub fn extend(&mut self, others: Self) {
        self.joints.extend(others.joints);
        self.positions.extend(others.positions);
        self.orientations.extend(others.orientations);
    }

    /// Replaces each infinite tolerance by one that means the same, and that JSON can hold.
    pub fn make_finite(&mut self) {
        let cut = |bound: &mut f64| *bound = bound.clamp(f64::MIN, f64::MAX);
        for range in &mut self.joints {
            [&mut range.below, &mut range.above].into_iter().for_each(cut);
        }
        for region in self.positions.iter_mut().flat_map(|own| &mut own.regions) {
            if let Shape::Sphere { radius } = &mut region.shape {
                cut(radius);
            }
        }
        for own in &mut self.orientations {
            own.tolerance = own.tolerance.map(|angle| angle.clamp(f64::MIN, f64::MAX));
        }
    }

    /// Checks every number, but no name.
    pub fn validate(&self) -> Result<()> {
        self.joints.iter().try_for_each(JointRange::validate)?;
        self.positions.iter().try_for_each(PositionConstraint::validate)?;
        self.orientations.iter().try_for_each(OrientationConstraint::validate)
    }
}

/// The values that a joint may have, in radians or metres.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct JointRange {
    /// The joint's name.
    pub joint: String,
    /// The value that is preferred.
    pub position: f64,
    /// How far below that it may be.
    pub below: f64,
    /// How far above.
    pub above: f64,
}

impl JointRange {
    /// From `position - below` to `position + above`.
    pub fn new(joint: impl Into<String>, position: f64, below: f64, above: f64) -> Self {
        Self { joint: joint.into(), position, below, above }
    }

    /// Whether `value` is in the range. For a continuous joint, whole turns do not count.
    pub fn is_met_by(&self, value: f64, is_continuous: bool) -> bool {
        let miss = value - self.position;
        let miss = if is_continuous { miss - TAU * (miss / TAU).round() } else { miss };
        (-self.below - ROUNDING..=self.above + ROUNDING).contains(&miss)
    }

    fn validate(&self) -> Result<()> {
        ensure!(
            self.position.is_finite(),
            "joint `{}` has the value {}",
            self.joint,
            self.position
        );
        validate_tolerance(self.below).and(validate_tolerance(self.above))
    }
}

fn validate_tolerance(tolerance: f64) -> Result<()> {
    ensure!(tolerance >= 0.0, "the tolerance {tolerance} is not 0 or more");
    Ok(())
}

fn validate_rotation(rotation: &nalgebra::UnitQuaternion<f64>) -> Result<()> {
    ensure!((rotation.coords.norm() - 1.0).abs() < 1e-3, "an orientation is no unit quaternion");
    Ok(())
}
