//! A link or an object in the renderer's scene graph.

use kiss3d::scene::SceneNode3d;
use lra_planner::model::{Color, Geometry};
use lra_planner::{Pose, Shape};

use super::shapes::{self, Shapes};
use crate::theme::linear;

/// A plane would hide all that lies beyond it.
const PLANE_OPACITY: f32 = 0.4;

/// How the shapes of a body are coloured.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Paint {
    /// As their file says, or else like this.
    Own(Color),
    All(Color),
}

pub(super) struct Body {
    group: SceneNode3d,
    /// Each shape, with its own colour and the most opacity that it may have.
    parts: Vec<(SceneNode3d, Option<Color>, f32)>,
    paint: Option<Paint>,
}

impl Body {
    pub(super) fn new(root: &mut SceneNode3d, shapes: &mut Shapes, geometry: &[Geometry]) -> Self {
        let part = |geometry: &Geometry| {
            let opacity = if matches!(geometry.shape, Shape::Plane) { PLANE_OPACITY } else { 1.0 };
            (shapes.node(geometry), geometry.color, opacity)
        };
        let joined = shapes::joined_boxes(geometry);
        let geometry = joined.as_ref().map_or(geometry, std::slice::from_ref);
        Self::of_parts(root, geometry.iter().map(part).collect())
    }

    pub(super) fn of_node(root: &mut SceneNode3d, node: SceneNode3d) -> Self {
        Self::of_parts(root, vec![(node, None, 1.0)])
    }

    fn of_parts(root: &mut SceneNode3d, mut parts: Vec<(SceneNode3d, Option<Color>, f32)>) -> Self {
        let mut group = root.add_group().set_visible(false);
        parts.iter_mut().for_each(|(node, ..)| {
            group.add_child(node.set_material_with_name(super::plain::NAME))
        });
        Self { group, parts, paint: None }
    }

    /// Shows it at a pose in the world, or hides it.
    pub(super) fn put(&mut self, pose: Option<&Pose>, paint: Paint) {
        self.group.set_visible(pose.is_some());
        let Some(pose) = pose else { return };
        self.group.set_pose(shapes::pose(pose));
        if self.paint.replace(paint) == Some(paint) {
            return;
        }
        for (node, own, opacity) in &mut self.parts {
            let mut color = linear(match paint {
                Paint::Own(default) => own.unwrap_or(default),
                Paint::All(color) => color,
            });
            color.a = color.a.min(*opacity);
            node.set_color(color).set_casts_shadows(color.a >= 1.0);
        }
    }
}
