//! Bounds on input. Past one, loading stops with [`ErrorKind::TooLarge`](crate::ErrorKind).

pub use lra_input::limits::{
    CONCAVE_FACE_CORNERS, CUBES, GEOMETRY_FILE_BYTES, MESH_NODES, METRES, NESTING, POINTS,
    TEXT_FILE_BYTES, TRIANGLES,
};

/// Joints in a robot, fixed ones included.
pub const JOINTS: usize = 2_000;
/// Objects in a scene file.
pub const OBJECTS: usize = 100_000;
