//! Scenes: what surrounds the robot, and the files that describe it.

mod file;
mod own;

use std::collections::{BTreeMap, BTreeSet, HashSet};

use serde::{Deserialize, Serialize};

pub use self::file::SceneFile;
use crate::error::ensure;
use crate::{Error, Geometry, Pose, Result, Shape, moveit, pose, shape};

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
}

impl Object {
    /// An object of one shape.
    pub fn new(name: impl Into<String>, shape: Shape, pose: Pose) -> Self {
        Self::compound(name, vec![Geometry::new(shape, Pose::identity())], pose)
    }

    /// An object of several shapes.
    pub fn compound(name: impl Into<String>, geometry: Vec<Geometry>, pose: Pose) -> Self {
        Self { name: name.into(), pose, geometry }
    }

    /// Checks its pose and its shapes.
    pub fn validate(&self) -> Result<()> {
        pose::validate(&self.pose)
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
#[serde(try_from = "UncheckedScene")]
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
    /// Each allowed pair, under the lesser of its names.
    allowed_pairs: BTreeMap<String, BTreeSet<String>>,
    allowed_with_all: BTreeSet<String>,
    pub(crate) context: moveit::Context,
}

#[derive(Deserialize)]
struct UncheckedScene {
    objects: Vec<Object>,
    attached: Vec<AttachedObject>,
    world_from_base: Pose,
    padding: f64,
    #[serde(default)]
    link_padding: BTreeMap<String, f64>,
    allowed_pairs: BTreeMap<String, BTreeSet<String>>,
    allowed_with_all: BTreeSet<String>,
    context: moveit::Context,
}

impl TryFrom<UncheckedScene> for Scene {
    type Error = Error;

    fn try_from(unchecked: UncheckedScene) -> Result<Self> {
        let UncheckedScene {
            objects,
            attached,
            world_from_base,
            padding,
            link_padding,
            allowed_pairs,
            allowed_with_all,
            context,
        } = unchecked;
        let scene = Self {
            objects,
            attached,
            world_from_base,
            padding,
            link_padding,
            allowed_pairs,
            allowed_with_all,
            context,
        };
        scene.validate().map(|()| scene)
    }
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

    /// Whether two bodies, each a link or an object, may touch.
    pub fn allows(&self, a: &str, b: &str) -> bool {
        self.allowed_pairs.get(a.min(b)).is_some_and(|others| others.contains(a.max(b)))
            || self.allowed_with_all.contains(a)
            || self.allowed_with_all.contains(b)
    }

    /// Lets two bodies, each a link or an object, touch.
    pub fn allow(&mut self, a: impl AsRef<str>, b: impl AsRef<str>) {
        let (a, b) = (a.as_ref(), b.as_ref());
        self.allowed_pairs.entry(a.min(b).to_owned()).or_default().insert(a.max(b).to_owned());
    }

    /// Lets a link or an object touch everything.
    pub fn allow_all(&mut self, name: impl Into<String>) {
        self.allowed_with_all.insert(name.into());
    }

    /// Each pair given to [`allow`](Self::allow), once. The names need not exist.
    pub fn allowed_pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        let pairs = self.allowed_pairs.iter();
        pairs.flat_map(|(a, others)| others.iter().map(move |b| (a.as_str(), b.as_str())))
    }

    /// Each name given to [`allow_all`](Self::allow_all).
    pub fn allowed_with_all(&self) -> impl Iterator<Item = &str> {
        self.allowed_with_all.iter().map(String::as_str)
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
