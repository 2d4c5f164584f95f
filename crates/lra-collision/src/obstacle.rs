//! One shape of the scene, in the frame of the robot's root.

use lra_model::{Geometry, Scene};

use crate::math::{Ball, Bounds, Rigid, Vector, narrow};
use crate::solid::{Core, Piece, SolidCache};

/// The rounding of `f32` arithmetic on an obstacle, as a share of its size and distance.
const ROUNDING: f64 = 4e-6;

#[derive(Clone, Debug)]
pub(crate) struct Obstacle {
    /// A position in [`Scene::objects`].
    pub object: usize,
    pub piece: Piece,
    /// The distance to keep from it.
    pub margin: f64,
    /// For the filter: the axes and the origin, the half sides, and a bound on their rounding.
    pub pose: [[f32; 3]; 4],
    pub half: [f32; 3],
    pub slack: f32,
}

impl Obstacle {
    pub(crate) fn new(object: usize, piece: Piece, margin: f64) -> Self {
        let (pose, ball) = (piece.frame_from_piece.narrowed(), piece.ball());
        let size = ball.centre.length() + ball.radius + margin;
        let (half, slack) = (narrow(piece.half), (ROUNDING * size) as f32);
        Self { object, piece, margin, pose, half, slack }
    }

    /// The shapes of `scene` that come within `padding` of `range`, to be kept that far from.
    pub(crate) fn all_near(
        scene: &Scene,
        padding: f64,
        mut range: Ball,
        cache: &SolidCache,
    ) -> Vec<Self> {
        let base_from_world = Rigid::from(&scene.world_from_base).inverse();
        // Far from the world's origin, even `f64` poses are rounded by an amount that counts.
        let margin = padding + 1e-14 * base_from_world.translation.length();
        range.radius = (range.radius + margin) * 1.001;
        let mut obstacles = Vec::new();
        for (index, object) in scene.objects.iter().enumerate() {
            let base_from_object = base_from_world * (&object.pose).into();
            for Geometry { shape, pose, .. } in &object.geometry {
                let piece = Piece::new(shape, base_from_object * pose.into(), range, cache);
                let is_near = |piece: &Piece| piece.distance_at_least(range.centre) <= range.radius;
                if let Some(piece) = piece.filter(is_near) {
                    let margin = margin + 1e-14 * piece.half.length();
                    obstacles.push(Self::new(index, trimmed(piece, range), margin));
                }
            }
        }
        obstacles
    }

    /// For the filter: the distance to keep from the core, with the margin or a greater `wish`.
    #[inline]
    pub(crate) fn growth(&self, wish: f32) -> f32 {
        let margin = self.margin as f32;
        self.piece.rounding as f32 + self.slack + if margin > wish { margin } else { wish }
    }

    /// A box along the root's axes that holds the obstacle and its margin, rounding included.
    pub(crate) fn bounds(&self) -> Bounds {
        let Rigid { rotation, translation } = self.piece.frame_from_piece;
        let growth = self.piece.rounding + self.margin + f64::from(self.slack);
        let half = rotation.abs() * self.piece.half + growth;
        Bounds { low: translation - half, high: translation + half }
    }
}

/// Cuts a huge box, such as a floor, down to the part near `range`, where `f32` is accurate.
fn trimmed(mut piece: Piece, range: Ball) -> Piece {
    let radius = range.radius + piece.rounding;
    if matches!(piece.core, Core::Box(_)) && piece.half.max_element() > 4.0 * radius {
        let centre = piece.frame_from_piece.inverse_point(range.centre);
        let within = |corner: Vector| corner.clamp(-piece.half, piece.half);
        let kept = Bounds { low: within(centre - radius), high: within(centre + radius) };
        piece.frame_from_piece.translation = piece.frame_from_piece.point(kept.centre());
        (piece.core, piece.half) = (Core::Box(kept.half()), kept.half());
    }
    piece
}
