//! Constraints as the proof takes them, and the tests for those on joints and on positions.

use std::f64::consts::{PI, TAU};

use lra_model::constraint::{Constraints, JointRange, Line, Region};
use lra_model::{JointKind, Pose, Scene, Shape};

use super::ConstraintId;
use super::glance::{Glance, Mount, Subject, TOLERATED};
use super::line::Tube;
use super::turn::Turning;
use crate::error::Error;
use crate::math::{Rigid, Vector};
use crate::model::CollisionModel;
use crate::motion::Course;

#[derive(Debug)]
pub(super) struct Rule {
    pub id: ConstraintId,
    pub subject: Subject,
    pub kind: Kind,
}

#[derive(Debug)]
pub(super) enum Kind {
    Joint(Range),
    /// The subject's origin is in one of these.
    Position(Vec<Zone>),
    /// The subject is mounted so that its rotation is the miss itself.
    Orientation(Turning),
    Line(Tube),
}

impl Rule {
    /// A rule for each constraint that something can break.
    pub(super) fn all(
        model: &CollisionModel,
        scene: &Scene,
        constraints: &Constraints,
    ) -> Result<Vec<Self>, Error> {
        let mut rules = Vec::new();
        let mut add = |id, link, reference, kind| {
            rules.push(Self { id, subject: Subject::new(&model.skeleton, link, reference), kind });
        };
        for (index, range) in constraints.joints.iter().enumerate() {
            if let Some(range) = Range::new(model, range)? {
                add(ConstraintId::Joint(index), Mount::ROOT, Mount::ROOT, Kind::Joint(range));
            }
        }
        for (index, own) in constraints.positions.iter().enumerate() {
            let link = Mount::of_link(model, scene, own.link.as_deref())?;
            let reference = Mount::of_frame(model, scene, own.frame.as_deref())?;
            let kind = Kind::Position(own.regions.iter().map(Zone::new).collect());
            add(ConstraintId::Position(index), link.then(&own.offset.into()), reference, kind);
        }
        for (index, own) in constraints.orientations.iter().enumerate() {
            let turned = |mount: Mount, by| mount.then(&Pose::from_parts([0.0; 3].into(), by));
            let link = Mount::of_link(model, scene, own.link.as_deref())?;
            let reference = Mount::of_frame(model, scene, own.frame.as_deref())?;
            add(
                ConstraintId::Orientation(index),
                turned(link, own.orientation.inverse() * own.axes),
                turned(reference, own.axes),
                Kind::Orientation(Turning::new(own.tolerance)?),
            );
        }
        Ok(rules)
    }

    pub(super) fn of_line(
        model: &CollisionModel,
        scene: &Scene,
        line: &Line,
    ) -> Result<Self, Error> {
        line.validate()?;
        let link = Mount::of_link(model, scene, Some(&line.link))?;
        let subject = Subject::new(&model.skeleton, link, Mount::of_frame(model, scene, None)?);
        Ok(Self { id: ConstraintId::Line, subject, kind: Kind::Line(Tube::new(line)) })
    }
}

impl Kind {
    /// Whether a rule on a link is proved for the whole stretch.
    pub(super) fn holds(&self, glance: &Glance) -> bool {
        match self {
            Self::Joint(_) => false,
            Self::Position(zones) => zones.iter().any(|zone| {
                glance.ends().into_iter().all(|end| zone.depth(end) + TOLERATED >= glance.stray)
            }),
            Self::Orientation(turning) => turning.holds(glance),
            Self::Line(tube) => tube.holds(glance),
        }
    }
}

/// The values that the joint of one frame may have.
#[derive(Debug)]
pub(super) struct Range {
    pub frame: usize,
    position: f64,
    pub below: f64,
    pub above: f64,
    is_continuous: bool,
}

impl Range {
    /// `None` if the joint is fixed, or may have any angle.
    fn new(model: &CollisionModel, range: &JointRange) -> Result<Option<Self>, Error> {
        let (robot, &JointRange { position, below, above, .. }) = (model.robot(), range);
        let unknown = || Error::Constraint(format!("there is no joint `{}`", range.joint));
        let joint = &robot.joints()[robot.joint_id(&range.joint).ok_or_else(unknown)?.index()];
        let is_continuous = joint.kind == JointKind::Continuous;
        let most = if is_continuous { PI } else { f64::MAX };
        let (frame, below, above) =
            (model.skeleton.links[joint.child.index()].0, below.min(most), above.min(most));
        let can_break = joint.drive.is_some() && below.min(above) < most;
        Ok(can_break.then_some(Self { frame, position, below, above, is_continuous }))
    }

    /// How far a value is above the preferred one.
    pub(super) fn miss(&self, value: f64) -> f64 {
        let miss = value - self.position;
        if self.is_continuous { miss - TAU * (miss / TAU).round() } else { miss }
    }

    pub(super) fn holds(&self, course: &Course, middle: f64, half: f64) -> bool {
        let miss = self.miss(course.value(middle));
        let swing = (course.rate(middle).abs() + course.quadratic.abs() * half) * half;
        let rounding = 1e-15 * (course.top_value() + self.position.abs());
        let swing = swing + course.spread + rounding - TOLERATED;
        miss + swing <= self.above && swing - miss <= self.below
    }
}

/// A box, a ball or a cylinder.
#[derive(Debug)]
pub(super) struct Zone {
    pub frame_from_zone: Rigid,
    /// Half its sides. The first `round` axes share theirs, as a radius.
    pub half: Vector,
    pub round: usize,
}

impl Zone {
    fn new(region: &Region) -> Self {
        let (half, round) = match region.shape {
            Shape::Box { size } => (Vector::new(size.x, size.y, size.z) / 2.0, 0),
            Shape::Cylinder { radius, length } => (Vector::new(radius, radius, length / 2.0), 2),
            Shape::Sphere { radius } => (Vector::splat(radius), 3),
            // It holds no point.
            _ => (Vector::NEG_INFINITY, 0),
        };
        Self { frame_from_zone: Rigid::from(&region.pose), half, round }
    }

    /// The radius of the largest ball about a point that lies inside; negative outside. It is concave.
    pub(super) fn depth(&self, point: Vector) -> f64 {
        let local = self.frame_from_zone.inverse_point(point);
        match self.round {
            0 => (self.half - local.abs()).min_element(),
            2 => (self.half.x - local.truncate().length()).min(self.half.z - local.z.abs()),
            _ => self.half.x - local.length(),
        }
    }
}
