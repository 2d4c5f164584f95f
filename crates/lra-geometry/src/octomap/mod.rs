//! OctoMap's occupancy trees, as their occupied cubes.

mod block;
mod file;
mod stream;

use std::path::Path;

use lra_input::{Result, ensure, limits, text};
use nalgebra::{Point3, Vector3};

use self::block::Block;
use self::stream::Encoding;

/// The occupied cubes of an octomap, in metres. As in MoveIt, unknown space counts as free.
#[derive(Clone, PartialEq)]
pub struct Octomap {
    resolution: f64,
    cubes: Vec<Block>,
}

impl Octomap {
    /// Reads a `.bt` or `.ot` file, whichever its first line says that it is.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let bytes = text::read_bytes(path, limits::GEOMETRY_FILE_BYTES)?;
        let read = file::parse(&bytes).and_then(|(side, cubes)| Self::new(side, cubes));
        read.map_err(|error| error.in_file(path))
    }

    /// Reads the fields of an `octomap_msgs/Octomap`. Without data, the map is empty.
    pub fn from_message(binary: bool, id: &str, resolution: f64, data: &[u8]) -> Result<Self> {
        if data.is_empty() {
            return Ok(Self { resolution, cubes: Vec::new() });
        }
        Self::new(resolution, stream::read(data, Encoding::new(binary, id)?)?.cubes)
    }

    fn new(resolution: f64, cubes: Vec<Block>) -> Result<Self> {
        ensure!(resolution > 0.0, "the resolution {resolution} is not above zero");
        limits::validate_size("width of the octomap", resolution * f64::from(block::CELLS))?;
        Ok(Self { resolution, cubes })
    }

    /// The side of the smallest cubes.
    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    /// The centre and the side of each occupied leaf of the tree.
    pub fn cubes(&self) -> impl ExactSizeIterator<Item = (Point3<f64>, f64)> {
        self.cubes.iter().map(|cube| cube.in_metres(self.resolution)).map(|(at, size)| (at, size.x))
    }

    /// The centres and the sides of fewer boxes that fill exactly the same space as the cubes.
    ///
    /// Boxes that are near each other in space tend to be so in the list.
    pub fn boxes(&self) -> Vec<(Point3<f64>, Vector3<f64>)> {
        let blocks = block::merge(self.cubes.clone());
        blocks.iter().map(|block| block.in_metres(self.resolution)).collect()
    }
}

impl std::fmt::Debug for Octomap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Octomap({} cubes, resolution {})", self.cubes.len(), self.resolution)
    }
}
