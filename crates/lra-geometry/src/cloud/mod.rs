//! Point clouds, and the files that they come from.

mod pcd;
mod ply;

use std::path::Path;

use lra_input::{Error, Result, limits, text};
use nalgebra::Point3;
use serde::{Deserialize, Serialize};

use crate::table;

/// Balls of one radius around measured points, in metres. It may be empty.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "UncheckedCloud")]
pub struct PointCloud {
    points: Vec<Point3<f64>>,
    radius: f64,
}

#[derive(Deserialize)]
struct UncheckedCloud {
    points: Vec<Point3<f64>>,
    radius: f64,
}

impl TryFrom<UncheckedCloud> for PointCloud {
    type Error = Error;

    fn try_from(cloud: UncheckedCloud) -> Result<Self> {
        Self::new(cloud.points, cloud.radius)
    }
}

impl PointCloud {
    /// Builds a cloud, skipping NaN and infinite points, which depth cameras give for "no return".
    pub fn new(mut points: Vec<Point3<f64>>, radius: f64) -> Result<Self> {
        limits::validate_size("point radius", radius)?;
        check_point_count(points.len())?;
        let is_plain = |point: &Point3<f64>| {
            point.iter().fold(true, |all, own| all & (own.abs() <= limits::METRES))
        };
        if !points.iter().all(is_plain) {
            points.retain(|point| point.iter().all(|value| value.is_finite()));
            points
                .iter()
                .try_for_each(|point| limits::validate_coordinates(point.coords.as_slice()))?;
        }
        Ok(Self { points, radius })
    }

    /// Reads the points of a PLY or PCD file, in text or binary.
    pub fn load(path: impl AsRef<Path>, radius: f64) -> Result<Self> {
        let path = path.as_ref();
        let points = parse(text::read_bytes(path, limits::GEOMETRY_FILE_BYTES)?);
        points.and_then(|points| Self::new(points, radius)).map_err(|error| error.in_file(path))
    }

    /// The centres of the balls.
    pub fn points(&self) -> &[Point3<f64>] {
        &self.points
    }

    /// The radius of every ball.
    pub fn radius(&self) -> f64 {
        self.radius
    }
}

impl std::fmt::Debug for PointCloud {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "PointCloud({} points, radius {})", self.points.len(), self.radius)
    }
}

fn parse(mut bytes: Vec<u8>) -> Result<Vec<Point3<f64>>> {
    // A header in UTF-16, or after a byte-order mark, means that an editor saved it all as text.
    let is_binary = bytes[..bytes.len().min(1 << 16)]
        .windows(7)
        .any(|word| word[0].is_ascii_whitespace() && word[1..].eq_ignore_ascii_case(b"binary"));
    let has_line = |bytes: &[u8], keyword| table::split_header(bytes, keyword).is_ok();
    if !is_binary {
        bytes = text::decode(bytes).into_bytes();
    }
    match bytes.trim_ascii_start().get(..3) {
        Some(start) if start.eq_ignore_ascii_case(b"ply") => ply::parse(&bytes),
        _ if has_line(&bytes, "FIELDS") || has_line(&bytes, "COLUMNS") => pcd::parse(&bytes),
        _ => Err(Error::invalid("this is neither a PLY nor a PCD file")),
    }
}

fn check_point_count(count: usize) -> Result<()> {
    if count > limits::POINTS {
        return Err(Error::too_large("points in a cloud", limits::POINTS));
    }
    Ok(())
}
