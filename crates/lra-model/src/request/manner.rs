//! How a motion goes between its ends: short straight strokes, and loads kept level.

use std::str::FromStr;

use nalgebra::Vector3;
use serde::{Deserialize, Serialize};

use crate::error::ensure;
use crate::{Error, Result, words};

/// A straight move of a link by some distance, without turning.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stroke {
    /// The way that the link travels, of any length but zero.
    pub direction: Vector3<f64>,
    /// How many metres.
    pub distance: f64,
    /// The link, object or subframe whose axes the direction is along; `None` means the world. One
    /// that moves is taken where an approach ends, and where any other stroke begins.
    pub frame: Option<String>,
    /// The link, attached object or subframe that moves. `None` means that of the pose goal, or else
    /// the tip of the planned joints.
    pub link: Option<String>,
}

impl Stroke {
    /// A move along a direction of the world.
    pub fn new(direction: impl Into<Vector3<f64>>, distance: f64) -> Self {
        Self { direction: direction.into(), distance, frame: None, link: None }
    }

    /// Takes the direction along the axes of this frame, such as the hand's own.
    #[must_use]
    pub fn in_frame(self, frame: impl Into<String>) -> Self {
        Self { frame: Some(frame.into()), ..self }
    }

    /// Makes it a move of this link.
    #[must_use]
    pub fn for_link(self, link: impl Into<String>) -> Self {
        Self { link: Some(link.into()), ..self }
    }

    /// The whole move, along the axes of its frame.
    pub fn offset(&self) -> Result<Vector3<f64>> {
        let distance = self.distance;
        ensure!(
            distance > 0.0 && distance <= 1e6,
            "the distance is {distance} m, but must be above 0"
        );
        Ok(unit(&self.direction, "the direction")? * distance)
    }
}

/// Reads `x,y,z`, the whole move in metres, or `x,y,z@frame`.
impl FromStr for Stroke {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (numbers, frame) = text.split_once('@').map_or((text, None), |(a, b)| (a, Some(b)));
        let [x, y, z] = numbers.split(',').map(words::number).collect::<Result<Vec<_>>>()?[..]
        else {
            return Err(Error::invalid("a straight move is x,y,z or x,y,z@FRAME, in metres"));
        };
        let mut stroke = Self::new([x, y, z], Vector3::new(x, y, z).norm());
        stroke.frame = frame.map(|name| name.trim().to_owned());
        stroke.offset().map(|_| stroke)
    }
}

/// A link tilts by no more than some angle, and is free to turn about the world's z axis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Upright {
    /// The link, attached object or subframe. `None` means that of the pose goal, or else the tip of
    /// the planned joints.
    pub link: Option<String>,
    /// The direction in the link that must point up. `None` means the one that does at the start.
    pub axis: Option<Vector3<f64>>,
    /// The allowed tilt in radians; 0.1 by default.
    pub tolerance: f64,
}

impl Default for Upright {
    fn default() -> Self {
        Self::within(0.1)
    }
}

impl Upright {
    /// Tilting by at most this many radians from how it starts.
    pub fn within(tolerance: f64) -> Self {
        Self { link: None, axis: None, tolerance }
    }

    /// Makes it hold for this link.
    #[must_use]
    pub fn for_link(self, link: impl Into<String>) -> Self {
        Self { link: Some(link.into()), ..self }
    }

    /// Checks its numbers.
    pub fn validate(&self) -> Result<()> {
        let tilt = self.tolerance;
        ensure!(tilt > 0.0 && tilt.is_finite(), "the allowed tilt is {tilt}, but must be above 0");
        self.axis.iter().try_for_each(|axis| unit(axis, "the upright axis").map(drop))
    }
}

fn unit(vector: &Vector3<f64>, what: &str) -> Result<Vector3<f64>> {
    let length = vector.norm();
    ensure!(length > 0.0 && length.is_finite(), "{what} must be finite, and not zero");
    Ok(vector / length)
}
