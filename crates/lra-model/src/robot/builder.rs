use std::path::{Path, PathBuf};

use super::reading::Options;
use super::{Robot, urdf};
use crate::{Result, text};

/// Builds a [`Robot`] from what a program holds in memory: a URDF as text or as a
/// [`urdf_rs::Robot`], and its SRDF and joint limits as text. Only meshes and includes are read
/// from disk. For files, there is [`Robot::loader`].
///
/// ```
/// use lra_model::{RobotBuilder, urdf_rs};
///
/// let urdf = urdf_rs::read_from_string(
///     r#"<robot name="pointer">
///          <link name="base"/> <link name="rod"/>
///          <joint name="slide" type="prismatic">
///            <parent link="base"/> <child link="rod"/>
///            <limit lower="0" upper="1" effort="10" velocity="2"/>
///          </joint>
///        </robot>"#,
/// )?;
/// let robot = RobotBuilder::from_urdf_rs(urdf)
///     .srdf(r#"<robot><group name="arm"><joint name="slide"/></group></robot>"#)
///     .joint_limits("joint_limits: {slide: {has_jerk_limits: true, max_jerk: 50}}")
///     .build()?;
/// assert_eq!(robot.variables()[0].max_jerk, Some(50.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct RobotBuilder {
    urdf: Urdf,
    srdf: Option<String>,
    joint_limits: Option<String>,
    base_dir: Option<PathBuf>,
    options: Options,
}

#[derive(Clone, Debug)]
enum Urdf {
    Text(String),
    Parsed(urdf_rs::Robot),
}

impl RobotBuilder {
    /// Starts from the text of a URDF or xacro file.
    pub fn from_text(urdf: impl Into<String>) -> Self {
        Self::new(Urdf::Text(text::tidy(urdf.into())))
    }

    /// Starts from a parsed URDF, which is checked as a file would be.
    ///
    /// What `urdf-rs` drops or fills in stays so. It drops `quat_xyzw`, `acceleration`,
    /// `deceleration` and `jerk` unless the file's `version` has them, and reads a missing
    /// `<limit>` or soft limit as 0. Prefer [`from_text`](Self::from_text) if you have the text.
    pub fn from_urdf_rs(urdf: urdf_rs::Robot) -> Self {
        Self::new(Urdf::Parsed(urdf))
    }

    fn new(urdf: Urdf) -> Self {
        Self { urdf, srdf: None, joint_limits: None, base_dir: None, options: Options::default() }
    }

    /// Takes groups, states and collision rules from the text of an SRDF or xacro file.
    pub fn srdf(mut self, text: impl Into<String>) -> Self {
        self.srdf = Some(text::tidy(text.into()));
        self
    }

    /// Overrides the URDF's limits with those in the text of a MoveIt `joint_limits.yaml`.
    pub fn joint_limits(mut self, text: impl Into<String>) -> Self {
        self.joint_limits = Some(text::tidy(text.into()));
        self
    }

    /// Sets the folder that relative mesh paths start at, instead of the working directory.
    pub fn base_dir(mut self, path: impl AsRef<Path>) -> Self {
        self.base_dir = Some(path.as_ref().to_owned());
        self
    }

    /// As [`RobotLoader::package_dir`](super::RobotLoader::package_dir).
    pub fn package_dir(mut self, path: impl AsRef<Path>) -> Self {
        self.options.package_dirs.push(path.as_ref().to_owned());
        self
    }

    /// As [`RobotLoader::xacro_arg`](super::RobotLoader::xacro_arg).
    pub fn xacro_arg(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.options.xacro_args.push((name.into(), value.into()));
        self
    }

    /// As [`RobotLoader::hard_limits`](super::RobotLoader::hard_limits).
    pub fn hard_limits(mut self, ignore_soft_limits: bool) -> Self {
        self.options.hard_limits = ignore_soft_limits;
        self
    }

    /// Checks the robot, and reads every collision mesh.
    pub fn build(&self) -> Result<Robot> {
        let options = &self.options;
        let as_if_from = self.base_dir.as_ref().map(|folder| folder.join("robot.urdf"));
        let resolver = options.resolver(as_if_from.as_deref());
        let mut draft = match &self.urdf {
            Urdf::Text(text) => options.urdf(text, None, &resolver)?,
            Urdf::Parsed(parsed) => urdf::adopt(parsed, &resolver, options.hard_limits)?,
        };
        if let Some(text) = &self.srdf {
            draft = options
                .srdf(text, None, &resolver, draft)
                .map_err(|error| error.within("in the SRDF"))?;
        }
        if let Some(text) = &self.joint_limits {
            let applied = options.joint_limits(text.clone(), &mut draft);
            applied.map_err(|error| error.within("in the joint limits"))?;
        }
        draft.robot.0.warnings.extend(resolver.warnings());
        draft.finish()
    }
}
