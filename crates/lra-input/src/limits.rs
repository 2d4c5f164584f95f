//! Bounds on input. Past one, loading stops with [`ErrorKind::TooLarge`](crate::ErrorKind).

use crate::{Result, ensure};

/// Bytes in a mesh or point cloud file.
pub const GEOMETRY_FILE_BYTES: usize = 1 << 30;
/// Bytes in any other file, and in the expansion of a xacro file.
pub const TEXT_FILE_BYTES: usize = 64 << 20;
/// Triangles in one mesh, counting every instance.
pub const TRIANGLES: usize = 10_000_000;
/// Nodes, transforms and instances in one COLLADA or glTF file, counting every use.
pub const MESH_NODES: usize = 1_000_000;
/// Corners of one concave face of a mesh.
pub const CONCAVE_FACE_CORNERS: usize = 2_000;
/// Points in one cloud.
pub const POINTS: usize = 20_000_000;
/// Occupied cubes in one octomap.
pub const CUBES: usize = 5_000_000;
/// Levels of nesting: of XML, YAML, mesh nodes, includes and macros.
pub const NESTING: usize = 100;
/// Metres in any size or coordinate.
pub const METRES: f64 = 1e9;

/// Checks that a length in metres is finite, not negative and within [`METRES`].
pub fn validate_size(what: &str, value: f64) -> Result<()> {
    ensure!(value.is_finite(), "the {what} {value} is not a finite number");
    ensure!(value >= 0.0, "the {what} {value} is negative");
    ensure!(value <= METRES, "the {what} {value:e} exceeds the limit of {:e} m", METRES);
    Ok(())
}

/// Checks that coordinates are finite and within [`METRES`].
pub fn validate_coordinates(point: &[f64]) -> Result<()> {
    for value in point {
        ensure!(value.is_finite(), "the coordinate {value} is not a finite number");
        ensure!(
            value.abs() <= METRES,
            "the coordinate {value:e} exceeds the limit of {METRES:e} m"
        );
    }
    Ok(())
}
