use std::path::{Path, PathBuf};

use super::{Robot, joint_limits, srdf, urdf};
use crate::resolver::Resolver;
use crate::xml::{self, Element};
use crate::yaml::Document;
use crate::{Error, Result, text, xacro};

/// The files of a robot and the options for reading them, from [`Robot::loader`].
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[must_use]
pub struct RobotLoader {
    urdf: PathBuf,
    srdf: Option<PathBuf>,
    joint_limits: Option<PathBuf>,
    options: Options,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
struct Options {
    package_dirs: Vec<PathBuf>,
    xacro_args: Vec<(String, String)>,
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

    /// Sets a xacro argument, for both the URDF and the SRDF. The last value of a name wins.
    pub fn xacro_arg(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.options.xacro_args.push((name.into(), value.into()));
        self
    }

    /// Reads the files, with every collision mesh.
    pub fn load(&self) -> Result<Robot> {
        let (urdf, text) = self.options.open(&self.urdf)?;
        let mut robot = self.options.read(&text, Some(&urdf), urdf::read)?;
        robot.0.source = urdf.canonicalize().ok();
        if let Some(path) = &self.srdf {
            let (path, text) = self.options.open(path)?;
            robot = self.options.read(&text, Some(&path), |root, _| srdf::apply(root, robot))?;
        }
        if let Some(path) = &self.joint_limits {
            let (path, text) = self.options.open(path)?;
            let applied = Document::parse(text)
                .and_then(|document| joint_limits::apply(document.root(), &mut robot));
            applied.map_err(|error| error.in_file(&*path))?;
        }
        Ok(robot)
    }
}

pub(super) fn from_strings(urdf: &str, srdf: Option<&str>) -> Result<Robot> {
    let options = Options::default();
    let robot = options.read(&text::tidy(urdf.to_owned()), None, urdf::read)?;
    let Some(srdf) = srdf.map(|srdf| text::tidy(srdf.to_owned())) else { return Ok(robot) };
    let applied = options.read(&srdf, None, |root, _| srdf::apply(root, robot));
    applied.map_err(|error| error.within("in the SRDF"))
}

impl Options {
    /// The file behind a path or a `package://` address, and its text.
    fn open(&self, path: &Path) -> Result<(PathBuf, String)> {
        let path = match path.to_str().filter(|address| address.contains("://")) {
            Some(address) => Resolver::new(None, &self.package_dirs).file(address)?,
            None => path.to_owned(),
        };
        text::read_text(&path).map(|text| (path, text))
    }

    /// Hands the `<robot>` element of a text to `interpret`, after expanding it if it is xacro.
    fn read(
        &self,
        text: &str,
        file: Option<&Path>,
        interpret: impl FnOnce(Element, &Resolver) -> Result<Robot>,
    ) -> Result<Robot> {
        let resolver = Resolver::new(file, &self.package_dirs).guessing();
        let parse = |text: &str| interpret(Element::root(&xml::parse(text)?, "robot")?, &resolver);
        let read = || {
            let text = xml::repair(text)?;
            if !xacro::is_xacro(&text, file) {
                return parse(&text);
            }
            let expansion = xacro::expand(&text, file, &resolver, &self.xacro_args)?;
            let mut robot = parse(&expansion.text).map_err(|error| expansion.trace(error))?;
            robot.0.warnings.extend(expansion.warnings);
            Ok(robot)
        };
        let mut robot = read().map_err(|error: Error| error.in_file(file))?;
        robot.0.warnings.extend(resolver.warnings());
        Ok(robot)
    }
}
