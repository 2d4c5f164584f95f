//! The geometry that moves with the robot.

use std::sync::{Arc, OnceLock};

use lra_model::Geometry;

use crate::error::Error;
use crate::math::{Ball, Bounds, Rigid};
use crate::skeleton::{Lever, Skeleton};
use crate::solid::{Piece, SolidCache};
use crate::spheres::{self, Fitted, Sphere};

/// Fitted spheres aim to stand out from a part by this share of the robot's reach.
const OVERSHOOT: f64 = 1.0 / 200.0;
/// Small pieces, such as fingers, come closest to things. Theirs stand out by this share of their own
/// radius, down to the second share of the reach.
const SMALL: (f64, f64) = (0.14, 1e-3);

/// The shapes of one link or attached object, in the frame that carries them.
#[derive(Debug)]
pub(crate) struct Part {
    pub frame: usize,
    pub pieces: Vec<Piece>,
    /// A tree of spheres whose leaves cover the surface of every piece.
    pub spheres: Arc<[Sphere]>,
    /// Holds all the pieces and all the spheres' centres.
    pub ball: Ball,
    /// Holds all the pieces.
    pub bounds: Bounds,
    /// What [`reach`] gives for them.
    pub reach: f64,
    /// The joints between the part and the root.
    pub levers: Vec<Lever>,
    /// A ball in the root's frame that the part never leaves.
    pub range: Ball,
    /// The reach of the whole robot.
    size: f64,
    coarse: OnceLock<(Vec<Sphere>, Ball)>,
}

/// The pieces of some shapes, placed in their frame. `name` is for errors.
pub(crate) fn pieces(
    name: &str,
    geometry: &[Geometry],
    frame_from_body: Rigid,
    cache: &SolidCache,
) -> Result<Vec<Piece>, Error> {
    let mut pieces = Vec::new();
    for Geometry { shape, pose, .. } in geometry {
        if shape.extent().is_none() {
            return Err(Error::MovingPlane(name.to_owned()));
        }
        pieces.extend(Piece::new(shape, frame_from_body * pose.into(), Ball::default(), cache));
    }
    Ok(pieces)
}

/// A bound on the distance from the root to any point of `pieces`, with prismatic joints at zero.
pub(crate) fn reach(skeleton: &Skeleton, frame: usize, pieces: &[Piece]) -> f64 {
    let own = |piece: &Piece| piece.ball().centre.length() + piece.ball().radius;
    skeleton.frames[frame].reach + pieces.iter().map(own).fold(0.0, f64::max)
}

/// It also holds them once they are rounded to `f32`.
fn ball_around(leaves: &[Fitted]) -> Ball {
    let ball = spheres::around(leaves);
    Ball { radius: ball.radius + 1e-6 * (ball.radius + ball.centre.length()), ..ball }
}

impl Part {
    /// `pieces` must not be empty. `size` is the reach of the whole robot.
    pub(crate) fn new(skeleton: &Skeleton, frame: usize, pieces: Vec<Piece>, size: f64) -> Self {
        let overshoot = |piece: &Piece| {
            (SMALL.0 * piece.ball().radius).max(SMALL.1 * size).min(OVERSHOOT * size)
        };
        let fitted = pieces.iter().flat_map(|piece| spheres::fit(piece, overshoot(piece)));
        let mut leaves: Vec<_> = fitted.collect();
        let ball = ball_around(&leaves);
        let mut levers = Vec::new();
        let mut range = skeleton.levers(frame, 0, ball, &mut levers);
        range.radius += levers.iter().map(|lever| skeleton.frames[lever.frame].travel).sum::<f64>();
        let bounds = pieces.iter().map(Piece::bounds).fold(Bounds::EMPTY, Bounds::join);
        let (spheres, reach) = (spheres::tree(&mut leaves).into(), reach(skeleton, frame, &pieces));
        Self {
            frame,
            pieces,
            spheres,
            ball,
            bounds,
            reach,
            levers,
            range,
            size,
            coarse: OnceLock::new(),
        }
    }

    /// A tree of spheres that are no finer on small pieces, so that a few of them span more; and a
    /// ball around them.
    pub(crate) fn coarse(&self) -> &(Vec<Sphere>, Ball) {
        self.coarse.get_or_init(|| {
            let fitted =
                self.pieces.iter().flat_map(|own| spheres::fit(own, OVERSHOOT * self.size));
            let mut leaves: Vec<_> = fitted.collect();
            let ball = ball_around(&leaves);
            (spheres::tree(&mut leaves), ball)
        })
    }
}
