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

/// Whether a bone leaves a skin where its node puts it, up to the digits that exporters print.
///
/// The formats place a skin by its bones, and MoveIt by its node. Only if they agree is there one shape.
pub(super) fn agree(by_bone: &Matrix4<f64>, by_node: &Matrix4<f64>) -> bool {
    let (difference, scale) = (by_bone - by_node, by_node.fixed_view::<3, 3>(0, 0).amax());
    difference.fixed_view::<3, 3>(0, 0).iter().all(|value| value.abs() <= 1e-5 * scale)
        && difference.fixed_view::<3, 1>(0, 3).iter().all(|value| value.abs() <= 1e-5)
}
