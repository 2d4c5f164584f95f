//! One frame as another sees it over a stretch of a motion: its tangent, and how far it can stray.

use lra_model::{LinkId, Pose, Scene};

use crate::error::Error;
use crate::math::{Ball, Matrix, Rigid, Vector};
use crate::model::CollisionModel;
use crate::motion::{Motion, Placement, Rates};
use crate::skeleton::{Lever, Skeleton};

/// A constraint may be missed by this many metres or radians, so that an end can lie on its bound.
pub(super) const TOLERATED: f64 = 1e-9;

/// A pose that one of the skeleton's frames carries.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mount {
    pub frame: usize,
    pub pose: Rigid,
}

impl Mount {
    pub(super) const ROOT: Self = Self { frame: 0, pose: Rigid::IDENTITY };

    /// A link, an attached object, or a subframe of one.
    pub(super) fn of_link(
        model: &CollisionModel,
        scene: &Scene,
        name: Option<&str>,
    ) -> Result<Self, Error> {
        let name =
            name.ok_or_else(|| Error::Constraint("a constraint names no link".to_owned()))?;
        let (link, pose) = scene.carried_frame(model.robot(), name).map_err(unknown)?;
        Ok(Self::on(model, link, &pose))
    }

    /// Any frame that the scene knows, or else the world.
    pub(super) fn of_frame(
        model: &CollisionModel,
        scene: &Scene,
        name: Option<&str>,
    ) -> Result<Self, Error> {
        let found = name.map(|name| scene.frame(model.robot(), name)).transpose();
        Ok(match found.map_err(unknown)?.unwrap_or_default() {
            (Some(link), pose) => Self::on(model, link, &pose),
            (None, pose) => Self::ROOT.then(&scene.world_from_base.inv_mul(&pose)),
        })
    }

    fn on(model: &CollisionModel, link: LinkId, link_from_mount: &Pose) -> Self {
        let (frame, pose) = model.skeleton.links[link.index()];
        Self { frame, pose }.then(link_from_mount)
    }

    /// The mount that has this pose in the present one.
    pub(super) fn then(self, pose: &Pose) -> Self {
        Self { pose: self.pose * Rigid::from(pose), ..self }
    }
}

fn unknown(error: lra_model::RequestError) -> Error {
    Error::Constraint(error.to_string())
}

/// A link, and the frame that it is watched from.
#[derive(Clone, Debug)]
pub(super) struct Subject {
    pub link: Mount,
    pub reference: Mount,
    /// The joints between the two, for the link's origin.
    levers: Vec<Lever>,
    /// A bound on the distances that its positions are made of.
    reach: f64,
}

/// What holds of a subject throughout one motion, whose parameter runs from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    /// Of the link's origin.
    pub origin: Rates,
    /// A bound on the derivative of its angular velocity.
    swerve: f64,
    /// How far the spreads of the joints can turn it.
    drift: f64,
    /// The rounding of a direction, and of a position.
    rounding: [f64; 2],
}

/// A subject over a stretch, in the reference's coordinates. `s` runs from -1 to 1 over it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Glance {
    /// The link's origin is within `stray` of `origin + s * step`.
    pub origin: Vector,
    pub step: Vector,
    pub stray: f64,
    /// It is within the angle `wander` of `rotation`, turned on by `s * spin`.
    pub rotation: Matrix,
    pub spin: Vector,
    pub wander: f64,
}

impl Subject {
    pub(super) fn new(skeleton: &Skeleton, link: Mount, reference: Mount) -> Self {
        let (mut levers, origin) =
            (Vec::new(), Ball { centre: link.pose.translation, radius: 0.0 });
        skeleton.levers(link.frame, reference.frame, origin, &mut levers);
        let reach = |own: Mount| skeleton.frames[own.frame].reach;
        // A reference that is far away adds a few roundings, and not one for each joint.
        let mounts = link.pose.translation.length() + 1e-4 * reference.pose.translation.length();
        Self { link, reference, levers, reach: reach(link).max(reach(reference)) + mounts }
    }

    pub(super) fn bounds(&self, skeleton: &Skeleton, motion: &Motion) -> Bounds {
        let (mut spin, mut swerve, mut drift, mut values) = (0.0, 0.0, 0.0, 1.0);
        for lever in self.levers.iter().filter(|lever| !lever.prismatic) {
            let joint = &motion.joints[lever.frame];
            // Each axis is swung round by the joints between it and the reference.
            swerve += joint.top_rate() * spin + 2.0 * joint.quadratic.abs();
            spin += joint.top_rate();
            drift += joint.spread;
            values += 10.0 + joint.constant.abs() + joint.top_rate();
        }
        let rounding = 1e-14 * (values + 10.0 * skeleton.depth as f64);
        let reach = self.reach + motion.extension(skeleton);
        Bounds {
            origin: motion.rates(&self.levers),
            swerve,
            drift,
            rounding: [rounding, rounding * reach],
        }
    }

    /// The stretch that reaches `half` to either side of the instant that the frames are placed at.
    pub(super) fn glance(&self, placements: &[Placement], bounds: &Bounds, half: f64) -> Glance {
        let (link, reference) = (&placements[self.link.frame], &placements[self.reference.frame]);
        let root_from_reference = reference.root_from_frame * self.reference.pose;
        let pose = root_from_reference.inverse() * link.root_from_frame * self.link.pose;
        let twist = link.twist.less(&reference.twist, half).seen_from(&root_from_reference);
        Glance {
            origin: pose.translation,
            step: twist.at(pose.translation),
            stray: bounds.origin.stray(half) + bounds.origin.drift + bounds.rounding[1],
            rotation: pose.rotation,
            spin: twist.angular,
            wander: 0.5 * bounds.swerve * half * half + bounds.drift + bounds.rounding[0],
        }
    }
}

impl Glance {
    /// The two ends of the origin's tangent. What is convex and holds at both holds between them.
    pub(super) fn ends(&self) -> [Vector; 2] {
        [self.origin - self.step, self.origin + self.step]
    }
}
