use lra_input::{Error, Result, limits};
use nalgebra::Matrix4;

use super::part::{Part, check_triangle_count};
use crate::Color;

/// The triangles that a walk through a scene graph has met so far.
///
/// Nodes may be used many times, so a small file can stand for an endless one. Both the walk and
/// its result are bounded here.
#[derive(Default)]
pub(super) struct Instances {
    pub(super) parts: Vec<Part>,
    triangles: usize,
    nodes: usize,
}

impl Instances {
    pub(super) fn enter_node(&mut self, depth: usize) -> Result<()> {
        self.nodes += 1;
        if depth > limits::NESTING {
            let error = Error::too_large("levels of nesting", limits::NESTING);
            return Err(error.within("a node contains itself, or"));
        }
        if self.nodes > limits::MESH_NODES {
            return Err(Error::too_large("nodes in a mesh file", limits::MESH_NODES));
        }
        Ok(())
    }

    pub(super) fn add(
        &mut self,
        part: &Part,
        matrix: &Matrix4<f64>,
        color: Option<Color>,
    ) -> Result<()> {
        self.enter_node(0)?;
        self.triangles += part.triangles.len();
        check_triangle_count(self.triangles)?;
        let mut placed = Part { color, ..part.clone() };
        placed.transform(matrix);
        self.parts.push(placed);
        Ok(())
    }
}
