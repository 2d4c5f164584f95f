//! What a check finds out.

use std::fmt;

use lra_model::{LinkId, Robot, Scene};

/// A motion that comes within this many metres of contact may be called blocked.
pub const TOLERANCE: f64 = 1e-4;

/// Something that can collide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Body {
    /// A link of the robot.
    Link(LinkId),
    /// A position in [`Scene::attached`].
    Attached(usize),
    /// A position in [`Scene::objects`].
    Object(usize),
}

impl Body {
    /// Its name in the robot and scene that were checked; empty in others that lack it.
    pub fn name<'a>(self, robot: &'a Robot, scene: &'a Scene) -> &'a str {
        let name = match self {
            Self::Link(link) => robot.links().get(link.index()).map(|link| &link.name),
            Self::Attached(index) => scene.attached.get(index).map(|held| &held.object.name),
            Self::Object(index) => scene.objects.get(index).map(|object| &object.name),
        };
        name.map_or("", String::as_str)
    }
}

/// Two bodies that meet, and when.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// The first moves with the robot.
    pub bodies: [Body; 2],
    /// A point of the motion at which they meet, from 0 to 1. It need not be the first.
    pub at: f64,
}

/// The outcome of a check.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub enum Verdict {
    /// Proved free at every point.
    Free,
    /// Two bodies touch, or come within the padding and [`TOLERANCE`].
    Blocked(Contact),
    /// [`Effort::Quick`](crate::Effort::Quick) gave up on two bodies that come close.
    Close(Contact),
    /// The check was interrupted, or a state was not one that the checker takes.
    Unknown,
}

impl Verdict {
    /// Whether it is [`Verdict::Free`].
    pub fn is_free(self) -> bool {
        matches!(self, Self::Free)
    }

    /// The bodies that stood in the way of the proof.
    pub fn contact(self) -> Option<Contact> {
        match self {
            Self::Blocked(contact) | Self::Close(contact) => Some(contact),
            Self::Free | Self::Unknown => None,
        }
    }

    /// Reads the contact's time as one within the stretch from `start` to `start + length`.
    pub(crate) fn within(mut self, start: f64, length: f64) -> Self {
        if let Self::Blocked(contact) | Self::Close(contact) = &mut self {
            contact.at = start + length * contact.at;
        }
        self
    }
}

/// Why a pair of bodies is not checked in full.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SkipReason {
    /// The SRDF disables the pair.
    Srdf,
    /// No joint moves one against the other.
    Rigid,
    /// There is no SRDF, and the links are neighbours.
    Adjacent,
    /// The links are proved to touch in every state within the joints' limits.
    AlwaysTouching,
    /// The first body does not move, and touches the second.
    FixedInScene,
    /// A carried object rests on an obstacle at an end of the motion. It may sink into that
    /// obstacle by this many metres, and keeps only as much of the padding as it has at the ends.
    Resting(f64),
}

impl fmt::Display for SkipReason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Srdf => formatter.write_str("disabled by the SRDF"),
            Self::Rigid => formatter.write_str("rigidly joined"),
            Self::Adjacent => formatter.write_str("adjacent"),
            Self::AlwaysTouching => formatter.write_str("touching in every state"),
            Self::FixedInScene => formatter.write_str("touching, and neither moves"),
            Self::Resting(0.0) => {
                formatter.write_str("resting within the padding, and kept no closer")
            }
            Self::Resting(depth) => {
                write!(formatter, "in resting contact, allowed to {:.2} mm deep", depth * 1e3)
            }
        }
    }
}

/// A pair of bodies that is not checked in full.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Skipped {
    /// The two bodies.
    pub bodies: [Body; 2],
    /// Why.
    pub reason: SkipReason,
}
