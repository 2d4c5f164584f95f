//! Robots: their description, their kinematics and their files.

#[cfg(test)]
mod audit;
mod builder;
mod doubts;
mod draft;
mod joint_limits;
mod loader;
mod parts;
mod reading;
mod spelling;
mod srdf;
mod urdf;
mod validate;
mod visuals;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

pub use self::builder::RobotBuilder;
pub use self::loader::RobotLoader;
pub use self::parts::{
    Drive, Group, Joint, JointId, JointKind, Link, LinkId, NamedState, Variable, VirtualJoint,
    VirtualJointKind,
};
use self::visuals::Visuals;
use crate::error::ensure;
use crate::{Error, Geometry, Pose, Result, words};

/// A tree of links and joints with its collision geometry, and what its SRDF says about it.
///
/// It never changes once loaded, so threads can share it. Serialising it includes its collision
/// meshes; its visual meshes stay on disk.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Robot(Description);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Description {
    name: String,
    /// The URDF or xacro file, by its canonical path.
    source: Option<PathBuf>,
    links: Vec<Link>,
    joints: Vec<Joint>,
    variables: Vec<Variable>,
    semantics: Option<Semantics>,
    velocity_scaling: Option<f64>,
    acceleration_scaling: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    cartesian_limits: Vec<(String, f64)>,
    visuals: Visuals,
    warnings: Vec<String>,
}

/// What the SRDF adds.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Semantics {
    groups: Vec<Group>,
    named_states: Vec<NamedState>,
    /// Each pair has its lower link first.
    disabled_pairs: BTreeSet<(LinkId, LinkId)>,
    /// The frame that the virtual joint ties the root to.
    outer_frame: Option<String>,
    #[serde(default)]
    virtual_joint: Option<VirtualJoint>,
    /// The links of `<disable_default_collisions>`.
    #[serde(default)]
    disabled_by_default: BTreeSet<LinkId>,
}

impl<'de> Deserialize<'de> for Robot {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let description = Description::deserialize(deserializer)?;
        description.validate().map_err(serde::de::Error::custom)?;
        Ok(Self(description))
    }
}

impl Robot {
    /// Reads a URDF or xacro file. [`Robot::loader`] takes an SRDF and other options.
    pub fn load(urdf: impl AsRef<Path>) -> Result<Self> {
        Self::loader(urdf).load()
    }

    /// Starts to describe how to load a URDF or xacro file.
    pub fn loader(urdf: impl AsRef<Path>) -> RobotLoader {
        RobotLoader::new(urdf.as_ref())
    }

    /// Reads a robot from text. Relative mesh paths start at the working directory.
    /// [`RobotBuilder`] takes joint limits and other options.
    pub fn from_strings(urdf: &str, srdf: Option<&str>) -> Result<Self> {
        srdf.into_iter().fold(RobotBuilder::from_text(urdf), RobotBuilder::srdf).build()
    }

    /// The name that the URDF gives.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The links, depth first from the root, with siblings in the order of their joints' names.
    pub fn links(&self) -> &[Link] {
        &self.0.links
    }

    /// The joints, in the order of their child links: joint `i` carries link `i + 1`.
    pub fn joints(&self) -> &[Joint] {
        &self.0.joints
    }

    /// The degrees of freedom, in the order of their joints.
    pub fn variables(&self) -> &[Variable] {
        &self.0.variables
    }

    /// The SRDF's groups.
    pub fn groups(&self) -> &[Group] {
        self.0.semantics.as_ref().map_or(&[], |semantics| &semantics.groups)
    }

    /// The SRDF's states.
    pub fn named_states(&self) -> &[NamedState] {
        self.0.semantics.as_ref().map_or(&[], |semantics| &semantics.named_states)
    }

    /// The link of this name.
    pub fn link_id(&self, name: &str) -> Option<LinkId> {
        self.links().iter().position(|link| link.name == name).map(LinkId::new)
    }

    /// The joint of this name.
    pub fn joint_id(&self, name: &str) -> Option<JointId> {
        self.joints().iter().position(|joint| joint.name == name).map(JointId::new)
    }

    /// The position in a state of this joint; `None` if it is fixed, a mimic or unknown.
    pub fn variable_index(&self, name: &str) -> Option<usize> {
        self.variables().iter().position(|variable| variable.name == name)
    }

    /// The joints from a link up to the root.
    pub fn joints_above(&self, link: LinkId) -> impl Iterator<Item = &Joint> {
        let above =
            |link: LinkId| Some(&self.joints()[self.links()[link.index()].parent_joint?.index()]);
        std::iter::successors(above(link), move |joint| above(joint.parent))
    }

    /// The group of this name.
    pub fn group(&self, name: &str) -> Option<&Group> {
        self.groups().iter().find(|group| group.name == name)
    }

    /// Whether it was loaded with an SRDF.
    pub fn has_srdf(&self) -> bool {
        self.0.semantics.is_some()
    }

    /// Whether the SRDF's rules skip this pair, in either order.
    pub fn is_collision_disabled(&self, a: LinkId, b: LinkId) -> bool {
        let pair = (a.min(b), a.max(b));
        self.0.semantics.as_ref().is_some_and(|semantics| semantics.disabled_pairs.contains(&pair))
    }

    /// Whether the SRDF's `<disable_default_collisions>` names this link, which may then touch a
    /// scene's objects too. For pairs of links, ask
    /// [`is_collision_disabled`](Self::is_collision_disabled).
    pub fn is_collision_disabled_by_default(&self, link: LinkId) -> bool {
        self.0.semantics.as_ref().is_some_and(|own| own.disabled_by_default.contains(&link))
    }

    /// The SRDF's joint between an outside frame and the root link.
    pub fn virtual_joint(&self) -> Option<&VirtualJoint> {
        self.0.semantics.as_ref()?.virtual_joint.as_ref()
    }

    /// The Pilz planner's `cartesian_limits`, by their keys, if a `joint_limits.yaml` gave any.
    pub fn cartesian_limits(&self) -> &[(String, f64)] {
        &self.0.cartesian_limits
    }

    /// `default_velocity_scaling_factor`, if a `joint_limits.yaml` gave it.
    pub fn default_velocity_scaling(&self) -> Option<f64> {
        self.0.velocity_scaling
    }

    /// `default_acceleration_scaling_factor`, if a `joint_limits.yaml` gave it.
    pub fn default_acceleration_scaling(&self) -> Option<f64> {
        self.0.acceleration_scaling
    }

    /// The state in which every variable is as near to 0 as its limits allow.
    pub fn default_state(&self) -> Vec<f64> {
        let nearest =
            |variable: &Variable| variable.limits.map_or(0.0, |(low, high)| 0_f64.clamp(low, high));
        self.variables().iter().map(nearest).collect()
    }

    /// `root_from_link` for every link, in a state of one finite value for each variable.
    pub fn link_poses(&self, state: &[f64]) -> Result<Vec<Pose>> {
        let mut poses = Vec::with_capacity(self.links().len());
        self.link_poses_into(state, &mut poses).map(|()| poses)
    }

    /// As [`link_poses`](Self::link_poses), reusing the storage of `poses`.
    pub fn link_poses_into(&self, state: &[f64], poses: &mut Vec<Pose>) -> Result<()> {
        let expected = self.variables().len();
        ensure!(state.len() == expected, "a state needs {expected} values, not {}", state.len());
        for (variable, value) in self.variables().iter().zip(state) {
            ensure!(value.is_finite(), "joint `{}` has the value {value}", variable.name);
        }
        poses.clear();
        poses.push(Pose::identity());
        for joint in self.joints() {
            let value = joint.drive.map_or(0.0, |d| d.multiplier * state[d.variable] + d.offset);
            poses.push(poses[joint.parent.index()] * joint.parent_from_child(value));
        }
        Ok(())
    }

    /// What was odd in the files, but did not stop the robot from loading.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// Reads the visual meshes, which nothing else does.
    ///
    /// Returns the coloured shapes of each link, and a warning for each file that could not be read.
    /// A link that lacks any of its files gets no shapes, so that its collision shapes can stand in.
    pub fn load_visuals(&self) -> (Vec<Vec<Geometry>>, Vec<String>) {
        self.0.visuals.load(self.links())
    }

    pub(crate) fn outer_frame(&self) -> Option<&str> {
        self.0.semantics.as_ref()?.outer_frame.as_deref()
    }

    pub(crate) fn require_link(&self, name: &str) -> Result<LinkId> {
        let names = self.links().iter().map(|link| link.name.as_str());
        self.link_id(name).ok_or_else(|| words::unknown("link", name, names))
    }

    pub(crate) fn require_joint(&self, name: &str) -> Result<JointId> {
        let names = self.joints().iter().map(|joint| joint.name.as_str());
        self.joint_id(name).ok_or_else(|| words::unknown("joint", name, names))
    }

    pub(crate) fn require_variable(&self, name: &str) -> Result<usize> {
        let joint = &self.joints()[self.require_joint(name)?.index()];
        self.variable_index(name).ok_or_else(|| match joint.drive {
            Some(drive) => {
                let leader = &self.variables()[drive.variable].name;
                Error::invalid(format!("joint `{name}` mimics `{leader}`; set that instead"))
            }
            None => Error::invalid(format!("joint `{name}` is fixed")),
        })
    }

    pub(crate) fn is_loaded_from(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| self.0.source == Some(path))
    }

    pub(crate) fn package_dirs(&self) -> &[PathBuf] {
        &self.0.visuals.resolver.package_dirs
    }

    pub(crate) fn require_group(&self, name: &str) -> Result<&Group> {
        ensure!(self.has_srdf(), "the group `{name}` needs an SRDF, and the robot has none");
        let names = self.groups().iter().map(|group| group.name.as_str());
        self.group(name).ok_or_else(|| words::unknown("group", name, names))
    }
}
