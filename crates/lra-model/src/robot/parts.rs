//! What a robot is made of.

use nalgebra::{Translation3, Unit, UnitQuaternion, Vector3};
use serde::{Deserialize, Serialize};

use crate::{Geometry, Pose};

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(usize);

        impl $name {
            /// The identifier of the item at `index`.
            pub const fn new(index: usize) -> Self {
                Self(index)
            }

            /// The position in the robot's list.
            pub const fn index(self) -> usize {
                self.0
            }
        }
    };
}

index_type!(
    /// A position in [`Robot::links`](crate::Robot::links).
    LinkId
);
index_type!(
    /// A position in [`Robot::joints`](crate::Robot::joints).
    JointId
);

/// A rigid body of the robot.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Link {
    /// The name, unique among links.
    pub name: String,
    /// The joint that carries it; `None` for the root.
    pub parent_joint: Option<JointId>,
    /// Its collision shapes, in the link's frame.
    pub collisions: Vec<Geometry>,
}

/// How a joint moves. URDF's floating and planar joints are held fixed, with a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum JointKind {
    /// Not at all.
    Fixed,
    /// It turns about its axis between limits, in radians.
    Revolute,
    /// It turns about its axis without limits, in radians.
    Continuous,
    /// It slides along its axis, in metres.
    Prismatic,
}

/// A joint's value as `multiplier * state[variable] + offset`, with chains of mimics resolved.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Drive {
    /// A position in [`Robot::variables`](crate::Robot::variables).
    pub variable: usize,
    /// 1 unless the joint mimics another.
    pub multiplier: f64,
    /// 0 unless the joint mimics another.
    pub offset: f64,
    /// A mimic joint's own highest speed, in its own units. Other joints have theirs in [`Variable`].
    pub max_velocity: Option<f64>,
    /// The same for acceleration.
    pub max_acceleration: Option<f64>,
    /// The same for jerk.
    #[serde(default)]
    pub max_jerk: Option<f64>,
}

/// The connection of a link to its parent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Joint {
    /// The name, unique among joints.
    pub name: String,
    /// How it moves.
    pub kind: JointKind,
    /// The link that carries it.
    pub parent: LinkId,
    /// The link that it moves.
    pub child: LinkId,
    /// The pose of the child in the parent when the joint's value is 0.
    pub parent_from_joint: Pose,
    /// The axis, in the joint's frame.
    pub axis: Unit<Vector3<f64>>,
    /// Where its value comes from; `None` exactly when it is fixed.
    pub drive: Option<Drive>,
}

impl Joint {
    /// The pose of the child in the parent when the joint has this value.
    pub fn parent_from_child(&self, value: f64) -> Pose {
        match self.kind {
            JointKind::Fixed => self.parent_from_joint,
            JointKind::Revolute | JointKind::Continuous => {
                self.parent_from_joint * UnitQuaternion::from_axis_angle(&self.axis, value)
            }
            JointKind::Prismatic => {
                self.parent_from_joint * Translation3::from(self.axis.scale(value))
            }
        }
    }
}

/// A degree of freedom: a joint that moves and mimics no other. A *state* has one value for each.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Variable {
    /// The name of its joint.
    pub name: String,
    /// Its joint.
    pub joint: JointId,
    /// The lowest and highest value; `None` for a continuous joint. Between them, the joints that
    /// mimic it are within their own limits too.
    pub limits: Option<(f64, f64)>,
    /// The highest speed, per second. Positive if present.
    pub max_velocity: Option<f64>,
    /// The highest acceleration, per second squared. Positive if present.
    pub max_acceleration: Option<f64>,
    /// The highest jerk, per second cubed. Positive if present.
    #[serde(default)]
    pub max_jerk: Option<f64>,
    /// Whether the SRDF says that it has no motor. It counts among its group's variables, as in
    /// MoveIt, but no motion may change it.
    #[serde(default)]
    pub is_passive: bool,
}

/// The SRDF's joint between an outside frame and the root link.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct VirtualJoint {
    /// The name that messages give its transform under.
    pub name: String,
    /// How it lets the root move.
    pub kind: VirtualJointKind,
    /// The outside frame.
    pub parent_frame: String,
}

/// How a [`VirtualJoint`] lets the root link move. A scene places the root; no plan moves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum VirtualJointKind {
    /// Not at all.
    Fixed,
    /// Along x and y, and about z.
    Planar,
    /// Freely.
    Floating,
}

/// Joints that are planned together, from the SRDF.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Group {
    /// The name, unique among groups.
    pub name: String,
    /// Positions in [`Robot::variables`](crate::Robot::variables), ascending. May be empty.
    pub variables: Vec<usize>,
    /// The link that pose goals refer to by default; `None` if the group has several ends.
    pub tip: Option<LinkId>,
}

/// An SRDF `group_state`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NamedState {
    /// The name; states of different groups may share it.
    pub name: String,
    /// The name of its group.
    pub group: String,
    /// Positions in [`Robot::variables`](crate::Robot::variables), each with its value.
    pub values: Vec<(usize, f64)>,
}
