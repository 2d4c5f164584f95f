//! Where the parts of a [`urdf_rs::Robot`] stood in their file, which that crate does not keep.

use crate::Error;
use crate::xml::Element;

/// The element behind a part of a robot, unless the robot came without a file.
#[derive(Clone, Copy, Default)]
pub(super) struct Place<'a>(Option<Element<'a>>);

impl<'a> From<Element<'a>> for Place<'a> {
    fn from(element: Element<'a>) -> Self {
        Self(Some(element))
    }
}

impl Place<'_> {
    /// The place of a part of this, or else this place.
    pub(super) fn child(self, tag: &'static str) -> Self {
        Self(self.0.map(|element| element.child(tag).unwrap_or(element)))
    }

    /// The place of the shape of a `<collision>` or a `<visual>`.
    pub(super) fn shape(self) -> Self {
        let geometries = self.0.into_iter().flat_map(|element| element.children("geometry"));
        Self(geometries.flat_map(Element::elements).next())
    }

    pub(super) fn is(self, tag: &str) -> bool {
        self.0.is_some_and(|element| element.tag() == tag)
    }

    pub(super) fn mark(self, error: Error) -> Error {
        self.0.into_iter().fold(error, |error, element| element.place(error))
    }

    pub(super) fn invalid(self, cause: impl Into<String>) -> Error {
        self.mark(Error::invalid(cause))
    }
}

/// The lists run beside those of the robot, or are empty.
#[derive(Default)]
pub(super) struct Places<'a> {
    pub(super) root: Place<'a>,
    pub(super) links: Vec<LinkPlaces<'a>>,
    pub(super) joints: Vec<Place<'a>>,
}

#[derive(Clone, Default)]
pub(super) struct LinkPlaces<'a> {
    pub(super) link: Place<'a>,
    pub(super) collisions: Vec<Place<'a>>,
    pub(super) visuals: Vec<Place<'a>>,
}

/// Each part with its place, if it has one.
pub(super) fn placed<'a, T, P: Clone + Default>(
    parts: &'a [T],
    places: &[P],
) -> impl Iterator<Item = (&'a T, P)> {
    parts.iter().zip(places.iter().cloned().chain(std::iter::repeat_with(P::default)))
}
