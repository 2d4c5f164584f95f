//! Scenes: what surrounds the robot, and the files that describe it.

mod contacts;
mod context;
pub(crate) mod file;
mod frames;
mod own;
mod stored;

use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};

pub(crate) use self::contacts::Contacts;
pub(crate) use self::context::Context;
use crate::error::ensure;
use crate::{Geometry, Pose, Result, Shape, pose, shape};

/// A mesh or a cloud of more metres than this is probably in millimetres.
const LARGE_SCAN: f64 = 50.0;

/// A rigid obstacle of one or more shapes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Object {
    /// The name, unique in its scene.
    pub name: String,
    /// `world_from_object`, or `link_from_object` when it is attached.
    pub pose: Pose,
    /// Its shapes, in the object's frame.
    pub geometry: Vec<Geometry>,
    /// `object_from_subframe` for points of interest, which go by `object/subframe`.
    #[serde(default)]
    pub subframes: BTreeMap<String, Pose>,
}

impl Object {
    /// An object of one shape.
    pub fn new(name: impl Into<String>, shape: Shape, pose: Pose) -> Self {
        Self::compound(name, vec![Geometry::new(shape, Pose::identity())], pose)
    }

    /// An object of several shapes.
    pub fn compound(name: impl Into<String>, geometry: Vec<Geometry>, pose: Pose) -> Self {
        Self { name: name.into(), pose, geometry, subframes: BTreeMap::new() }
    }

    /// Checks its pose and its shapes.
    pub fn validate(&self) -> Result<()> {
        pose::validate(&self.pose)
            .and_then(|()| self.subframes.values().try_for_each(pose::validate))
            .and_then(|()| self.geometry.iter().try_for_each(Geometry::validate))
            .map_err(|error| error.within(format_args!("object `{}`", self.name)))
    }
}

/// An object that moves with a link of the robot.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AttachedObject {
    /// The object, posed in the link's frame.
    pub object: Object,
    /// The name of the link that carries it.
    pub link: String,
    /// The names of other links that may touch it.
    pub touch_links: Vec<String>,
}

impl AttachedObject {
    /// Attaches `object`, whose pose is `link_from_object`.
    pub fn new(object: Object, link: impl Into<String>, touch_links: Vec<String>) -> Self {
        Self { object, link: link.into(), touch_links }
    }
}

/// The obstacles around a robot, where it stands, and which contacts are allowed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "stored::StoredScene", into = "stored::StoredScene")]
#[non_exhaustive]
pub struct Scene {
    /// Obstacles that stand still.
    pub objects: Vec<Object>,
    /// Objects that the robot carries.
    pub attached: Vec<AttachedObject>,
    /// The pose of the robot's root link.
    pub world_from_base: Pose,
    /// The distance in metres that the robot keeps from the obstacles.
    pub padding: f64,
    /// Greater distances for single links, by name. See [`padding_of`](Self::padding_of).
    pub link_padding: BTreeMap<String, f64>,
    pub(crate) contacts: Contacts,
    pub(crate) context: Context,
}

impl Scene {
    /// The distance in metres that a link, and all that is attached to it, keeps from the
    /// obstacles: the greater of `padding` and its `link_padding`.
    pub fn padding_of(&self, link: &str) -> f64 {
        self.link_padding.get(link).map_or(self.padding, |own| own.max(self.padding))
    }

    /// The greatest padding of any link.
    pub fn largest_padding(&self) -> f64 {
        self.link_padding.values().copied().fold(self.padding, f64::max)
    }

    /// Gives every link this padding, in place of its own.
    pub fn set_padding(&mut self, padding: f64) {
        self.padding = padding;
        self.link_padding.clear();
    }

    /// Meshes and point clouds that are probably not what was meant.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for Object { name, geometry, .. } in self.all_objects() {
            let is_large = |part: &Geometry| {
                matches!(part.shape, Shape::Mesh(_) | Shape::Points(_))
                    && part.shape.extent().is_some_and(|sides| sides.max() > LARGE_SCAN)
            };
            let is_blind = |part: &Geometry| matches!(&part.shape, Shape::Points(cloud) if cloud.points().is_empty());
            if geometry.iter().any(is_large) {
                warnings
                    .push(format!("`{name}` is over {LARGE_SCAN} m across; is it in millimetres?"));
            }
            if geometry.iter().any(is_blind) {
                warnings.push(format!(
                    "the cloud of `{name}` has no finite point, so it blocks nothing"
                ));
            }
        }
        warnings
    }

    /// Checks every pose and size, and that no two objects share a name.
    pub fn validate(&self) -> Result<()> {
        pose::validate(&self.world_from_base).map_err(|error| error.within("the robot's base"))?;
        shape::validate_size("padding", self.padding)?;
        for (link, &padding) in &self.link_padding {
            shape::validate_size("padding", padding)
                .map_err(|error| error.within(format_args!("link `{link}`")))?;
        }
        let mut names = HashSet::with_capacity(self.objects.len());
        for object in self.all_objects() {
            object.validate()?;
            ensure!(names.insert(&object.name), "two objects are named `{}`", object.name);
        }
        Ok(())
    }

    pub(crate) fn all_objects(&self) -> impl Iterator<Item = &Object> {
        self.objects.iter().chain(self.attached.iter().map(|attached| &attached.object))
    }
}
