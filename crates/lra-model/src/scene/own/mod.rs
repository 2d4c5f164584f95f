//! Our own scene YAML, as `docs/scenes.md` describes it.

mod goals;
mod grasps;
mod manner;
mod objects;
mod query;
mod shapes;
mod steps;
mod values;

use std::path::{Path, PathBuf};

use crate::resolver::Resolver;
use crate::yaml::{Data, Node};
use crate::{Result, Robot, RobotLoader, words};

const VERSION: u32 = 1;
const KEYS: &str =
    "version name angles robot padding link_padding objects attached allowed_contacts query task";
const ROBOT_KEYS: &str = "urdf srdf joint_limits hard_limits package_dirs xacro_args base";

#[derive(Clone, Copy)]
pub(super) struct File<'a> {
    root: Node<'a>,
    path: Option<&'a Path>,
    in_degrees: bool,
}

impl<'a> File<'a> {
    pub(super) fn new(root: Node<'a>, path: Option<&'a Path>) -> Result<Self> {
        if let Some(version) = root.get("version")
            && version.number()? != f64::from(VERSION)
        {
            return Err(version.unsupported(format!("this release reads version {VERSION} only")));
        }
        root.only(KEYS)?;
        let in_degrees =
            root.optional("angles", |unit| match unit.text()?.to_lowercase().as_str() {
                "degrees" => Ok(true),
                "radians" => Ok(false),
                other => Err(unit.place(words::unknown("unit", other, ["degrees", "radians"]))),
            })?;
        Ok(Self { root, path, in_degrees: in_degrees.unwrap_or(false) })
    }

    pub(super) fn robot(self) -> Result<Option<RobotLoader>> {
        let Some(robot) = self.root.get("robot") else { return Ok(None) };
        let urdf = if robot.is_map() { robot.only(ROBOT_KEYS)?.get("urdf") } else { Some(robot) };
        let Some(urdf) = urdf else {
            return match ["srdf", "joint_limits", "hard_limits", "xacro_args"]
                .iter()
                .find_map(|k| robot.get(k))
            {
                Some(orphan) => Err(orphan.invalid("this needs `urdf` beside it")),
                None => Ok(None),
            };
        };
        let mut loader = Robot::loader(self.path_of(urdf)?);
        if let Some(srdf) = robot.get("srdf") {
            loader = loader.srdf(self.path_of(srdf)?);
        }
        if let Some(limits) = robot.get("joint_limits") {
            loader = loader.joint_limits(self.path_of(limits)?);
        }
        loader = loader.hard_limits(robot.optional("hard_limits", Node::flag)? == Some(true));
        for argument in robot.optional("xacro_args", Node::map)?.into_iter().flatten() {
            loader = loader.xacro_arg(argument.key, argument.text()?);
        }
        Ok(Some(self.package_dirs()?.into_iter().fold(loader, RobotLoader::package_dir)))
    }

    fn names_other_robot(self, robot: &Robot) -> bool {
        let urdf = self
            .root
            .get("robot")
            .and_then(|node| if node.is_map() { node.get("urdf") } else { Some(node) });
        urdf.is_some_and(|urdf| {
            let path = urdf.text().and_then(|address| self.resolver(robot)?.file(&address));
            !path.is_ok_and(|path| robot.is_loaded_from(&path))
        })
    }

    /// Degrees where radians are expected are the commonest slip in a hand-written scene.
    pub(super) fn warnings(self) -> Vec<String> {
        let suspect = (!self.in_degrees).then(|| large_angle(self.root)).flatten();
        let advice = "is read as radians; for degrees, say `angles: degrees`";
        Vec::from_iter(suspect.map(|angle| angle.invalid(advice).in_file(self.path).to_string()))
    }

    /// A path relative to the file. The robot's loader resolves `package://` itself.
    fn path_of(self, node: Node) -> Result<PathBuf> {
        let name = node.text()?;
        let folder = self.path.and_then(Path::parent).filter(|_| !name.contains("://"));
        Ok(folder.unwrap_or(Path::new("")).join(name.replace('\\', "/")))
    }

    fn package_dirs(self) -> Result<Vec<PathBuf>> {
        let robot = self.root.get("robot");
        robot.map_or(Ok(Vec::new()), |robot| robot.each("package_dirs", |dir| self.path_of(dir)))
    }

    fn resolver(self, robot: &Robot) -> Result<Resolver> {
        Ok(Resolver::new(self.path, &[robot.package_dirs(), &self.package_dirs()?].concat())
            .guessing())
    }
}

/// The first bare number in an `rpy` that is more than a whole turn in radians.
fn large_angle(node: Node) -> Option<Node> {
    let is_large = match *node.data() {
        Data::Integer(value) => value.unsigned_abs() > 6,
        Data::Real(value) => value.abs() > 6.3,
        Data::List(_) => return node.list().ok()?.into_iter().find_map(large_angle),
        _ => return node.entries().find_map(large_angle),
    };
    (is_large && node.key == "rpy").then_some(node)
}
