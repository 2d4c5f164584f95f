use std::path::{Path, PathBuf};

use super::Robot;
use super::reading::Options;
use crate::resolver::Resolver;
use crate::{Result, text};

/// The files of a robot and the options for reading them, from [`Robot::loader`].
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[must_use]
pub struct RobotLoader {
    urdf: PathBuf,
    srdf: Option<PathBuf>,
    joint_limits: Option<PathBuf>,
    options: Options,
}

impl RobotLoader {
    pub(super) fn new(urdf: &Path) -> Self {
        Self { urdf: urdf.to_owned(), srdf: None, joint_limits: None, options: Options::default() }
    }

    /// Reads this URDF or xacro file instead, with the same options.
    pub fn urdf(mut self, path: impl AsRef<Path>) -> Self {
        self.urdf = path.as_ref().to_owned();
        self
    }

    /// Takes groups, states and collision rules from this SRDF or xacro file.
    pub fn srdf(mut self, path: impl AsRef<Path>) -> Self {
        self.srdf = Some(path.as_ref().to_owned());
        self
    }

    /// Overrides the URDF's limits with those of a MoveIt `joint_limits.yaml`.
    pub fn joint_limits(mut self, path: impl AsRef<Path>) -> Self {
        self.joint_limits = Some(path.as_ref().to_owned());
        self
    }

    /// Adds a package, or a folder that holds packages, for `package://` and `$(find)`.
    ///
    /// These come first, then `ROS_PACKAGE_PATH`, `AMENT_PREFIX_PATH` and the folders above the file.
    pub fn package_dir(mut self, path: impl AsRef<Path>) -> Self {
        self.options.package_dirs.push(path.as_ref().to_owned());
        self
    }

    /// Sets a xacro argument, for both the URDF and the SRDF, and for a `$(var name)` in the joint
    /// limits. The last value of a name wins.
    pub fn xacro_arg(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.options.xacro_args.push((name.into(), value.into()));
        self
    }

    /// Whether to ignore soft limits, such as a `<safety_controller>`'s, and let joints move up to
    /// their hard stops. By default soft limits narrow a joint's range, as in MoveIt.
    pub fn hard_limits(mut self, ignore_soft_limits: bool) -> Self {
        self.options.hard_limits = ignore_soft_limits;
        self
    }

    /// Reads the files, with every collision mesh.
    pub fn load(&self) -> Result<Robot> {
        let options = &self.options;
        let (urdf, text) = self.open(&self.urdf)?;
        let resolver = options.resolver(Some(&urdf));
        let mut draft = options.urdf(&text, Some(&urdf), &resolver)?;
        draft.robot.0.source = urdf.canonicalize().ok();
        if let Some(path) = &self.srdf {
            let (path, text) = self.open(path)?;
            draft = options.srdf(&text, Some(&path), &resolver.beside(Some(&path)), draft)?;
        }
        if let Some(path) = &self.joint_limits {
            let (path, text) = self.open(path)?;
            options.joint_limits(text, &mut draft).map_err(|error| error.in_file(&*path))?;
        }
        draft.robot.0.warnings.extend(resolver.warnings());
        draft.finish().map_err(|error| error.in_file(&*urdf))
    }

    /// The file behind a path or a `package://` address, and its text.
    fn open(&self, path: &Path) -> Result<(PathBuf, String)> {
        let path = match path.to_str().filter(|address| address.contains("://")) {
            Some(address) => Resolver::new(None, &self.options.package_dirs).file(address)?,
            None => path.to_owned(),
        };
        Ok((path.clone(), text::read_text(&path)?))
    }
}
