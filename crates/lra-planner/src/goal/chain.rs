//! The kinematics of one frame, as the planned joints move it.

use lra_model::{Joint, JointKind, LinkId, Pose, Robot};
use nalgebra::{UnitQuaternion, Vector3};

use crate::problem::Problem;

/// A planned joint between the root and the frame.
struct Stage<'a> {
    /// The pose of the joint in the child of the stage before.
    lead: Pose,
    joint: &'a Joint,
    /// The place of its variable among those planned.
    place: usize,
    multiplier: f64,
    offset: f64,
}

/// The joints from the root to one frame, with those that stand still folded away.
pub(super) struct Chain<'a> {
    stages: Vec<Stage<'a>>,
    tail: Pose,
}

/// How a body moves for a unit of a joint's speed, in the root's frame.
#[derive(Clone, Copy, Default)]
pub(super) struct Twist {
    /// Of the body's point that is at the root's origin.
    pub velocity: Vector3<f64>,
    pub spin: Vector3<f64>,
}

impl<'a> Chain<'a> {
    /// The frame at `pose` in a link, or else in the root.
    pub(super) fn new(
        robot: &'a Robot,
        problem: &Problem,
        link: Option<LinkId>,
        pose: Pose,
    ) -> Self {
        let (mut stages, mut tail) = (Vec::new(), Pose::identity());
        let joints: Vec<_> = link.into_iter().flat_map(|link| robot.joints_above(link)).collect();
        for joint in joints.into_iter().rev() {
            let Some(drive) = joint.drive else {
                tail *= joint.parent_from_joint;
                continue;
            };
            let (multiplier, offset) = (drive.multiplier, drive.offset);
            match problem.variables.iter().position(|&own| own == drive.variable) {
                Some(place) => {
                    let lead = std::mem::take(&mut tail) * joint.parent_from_joint;
                    stages.push(Stage { lead, joint, place, multiplier, offset });
                }
                None => {
                    tail *= joint
                        .parent_from_child(multiplier * problem.state[drive.variable] + offset);
                }
            }
        }
        Self { stages, tail: tail * pose }
    }

    /// A frame that stands still, where this one is in `state`.
    pub(super) fn fixed_at(&self, state: &[f64]) -> Self {
        Self { stages: Vec::new(), tail: self.pose(state) }
    }

    pub(super) fn moves(&self) -> bool {
        !self.stages.is_empty()
    }

    /// Whether the planned joint at this place moves the frame.
    pub(super) fn is_moved_by(&self, place: usize) -> bool {
        self.stages.iter().any(|stage| stage.place == place)
    }

    /// Whether no planned joint lies between the two frames.
    pub(super) fn is_one_body_with(&self, other: &Self) -> bool {
        let last = |chain: &Self| chain.stages.last().map(|stage| stage.joint.child);
        last(self) == last(other)
    }

    /// `root_from_frame`.
    pub(super) fn pose(&self, state: &[f64]) -> Pose {
        self.walk(state, |_, _| ())
    }

    /// As [`Self::pose`], and adds each planned joint's twist, times `sign`, at its place.
    pub(super) fn add_twists(&self, state: &[f64], sign: f64, twists: &mut [Twist]) -> Pose {
        self.walk(state, |stage, pose| {
            let axis = pose.rotation * stage.joint.axis.scale(sign * stage.multiplier);
            let twist = &mut twists[stage.place];
            if stage.joint.kind == JointKind::Prismatic {
                twist.velocity += axis;
            } else {
                twist.velocity += pose.translation.vector.cross(&axis);
                twist.spin += axis;
            }
        })
    }

    fn walk(&self, state: &[f64], mut visit: impl FnMut(&Stage, &Pose)) -> Pose {
        let mut pose = Pose::identity();
        for stage in &self.stages {
            let value = stage.multiplier * state[stage.place] + stage.offset;
            pose *= stage.lead;
            if stage.joint.kind == JointKind::Prismatic {
                pose.translation.vector += pose.rotation * stage.joint.axis.scale(value);
            } else {
                pose.rotation *= UnitQuaternion::from_axis_angle(&stage.joint.axis, value);
            }
            visit(stage, &pose);
        }
        pose * self.tail
    }
}
