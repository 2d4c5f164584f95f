//! The robot and its first scene: from files, or from the topics that describe it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use lra_input::resolver::Resolver;
use lra_planner::model::{RobotBuilder, read_text};
use lra_planner::{Robot, Scene, SceneFile};

use crate::dds::{Delivery, Node, Reader};

pub(crate) const URDF: &str = "robot_description";
pub(crate) const SRDF: &str = "robot_description_semantic";
/// How long a description is waited for before its absence is told.
const PATIENCE: Duration = Duration::from_secs(3);

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Robot and scene")]
pub(crate) struct Files {
    /// A URDF or xacro file [default: the scene's robot, or else the topic robot_description]
    #[arg(long, value_name = "FILE")]
    robot: Option<PathBuf>,
    /// Its SRDF [default: with a robot from a topic, the topic robot_description_semantic]
    #[arg(long, value_name = "FILE")]
    srdf: Option<PathBuf>,
    /// MoveIt's joint_limits.yaml
    #[arg(long, value_name = "FILE")]
    joint_limits: Option<PathBuf>,
    /// Ignore soft limits, and let joints move up to their hard stops
    #[arg(long)]
    hard_limits: bool,
    /// A package, or a folder of packages, for package:// and $(find); may be repeated
    #[arg(long, value_name = "DIR")]
    package_dir: Vec<PathBuf>,
    /// A xacro argument; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    xacro_arg: Vec<(String, String)>,
    /// The scene to begin with: our YAML, a MoveIt planning scene, an RViz .scene or an octomap
    #[arg(long, value_name = "FILE")]
    scene: Option<PathBuf>,
    /// The distance that the robot must keep from obstacles
    #[arg(long, value_name = "METRES", value_parser = crate::number::not_negative)]
    padding: Option<f64>,
}

fn assignment(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    Ok((name.trim_end_matches(':').to_owned(), value.to_owned()))
}

pub(crate) struct Description {
    pub robot: Robot,
    pub scene: Scene,
    /// The URDF and the SRDF as plain XML, under the names of their parameters and topics.
    pub texts: BTreeMap<String, String>,
}

impl Files {
    pub(crate) fn load(&self, node: &Node) -> Result<Description> {
        let file = self.scene.as_ref().map(SceneFile::load).transpose()?;
        let mut texts = BTreeMap::new();
        for (name, path) in [(URDF, &self.robot), (SRDF, &self.srdf)] {
            if let Some(path) = path {
                texts.insert(name.to_owned(), self.plain_xml(path)?);
            }
        }
        let robot = match self.robot.as_ref().map(Robot::loader).or_else(|| file.as_ref()?.robot())
        {
            Some(mut loader) => {
                loader = self.srdf.iter().fold(loader, |own, path| own.srdf(path));
                loader = self.joint_limits.iter().fold(loader, |own, path| own.joint_limits(path));
                loader = self.package_dir.iter().fold(loader, |own, path| own.package_dir(path));
                loader = self
                    .xacro_arg
                    .iter()
                    .fold(loader, |own, (name, value)| own.xacro_arg(name, value));
                if self.hard_limits { loader.hard_limits(true) } else { loader }.load()?
            }
            None => self.robot_of_topics(node, &mut texts)?,
        };
        let (mut scene, mut warnings) = (Scene::default(), robot.warnings().to_vec());
        if let Some(file) = file {
            let odd;
            (scene, odd) = file.scene_and_warnings(&robot)?;
            warnings.extend([file.warnings(), &odd].concat());
        }
        if let Some(padding) = self.padding {
            scene.set_padding(padding);
        }
        warnings.iter().for_each(|own| log::warn!("{own}"));
        Ok(Description { robot, scene, texts })
    }

    /// A file's text, with xacro expanded.
    fn plain_xml(&self, path: &Path) -> Result<String> {
        let path = match path.to_str().filter(|address| address.contains("://")) {
            Some(address) => Resolver::new(None, &self.package_dir).file(address)?,
            None => path.to_owned(),
        };
        let text = read_text(&path)?;
        if !lra_xacro::is_xacro(&text, Some(&path)) {
            return Ok(text);
        }
        let resolver = Resolver::new(Some(&path), &self.package_dir).guessing();
        Ok(lra_xacro::expand(&text, Some(&path), &resolver, &self.xacro_arg)?.text)
    }

    fn robot_of_topics(&self, node: &Node, texts: &mut BTreeMap<String, String>) -> Result<Robot> {
        let subscribe = |name| node.subscribe(name, "std_msgs/msg/String", Delivery::Latched(1));
        let next = |topic: &Reader| {
            let text = topic.wait(PATIENCE).map(|own| own.sample.decode::<String>()).transpose();
            text.map_err(|cause| anyhow!("{}: {cause}", topic.name()))
        };
        let (urdf, srdf) =
            (subscribe(URDF)?, self.srdf.is_none().then(|| subscribe(SRDF)).transpose()?);
        let text = loop {
            match next(&urdf)? {
                Some(text) => break text,
                None => log::info!("waiting for {}, since there is no --robot", urdf.name()),
            }
        };
        let mut builder = RobotBuilder::from_text(&text).hard_limits(self.hard_limits);
        texts.insert(URDF.to_owned(), text);
        if let Some(topic) = srdf {
            match next(&topic)? {
                Some(text) => drop(texts.insert(SRDF.to_owned(), text)),
                None => log::warn!(
                    "nothing came on {}, so there are no groups; pass --srdf",
                    topic.name()
                ),
            }
        }
        builder = texts.get(SRDF).into_iter().fold(builder, |own, text| own.srdf(text));
        builder = self.package_dir.iter().fold(builder, |own, path| own.package_dir(path));
        if let Some(path) = &self.joint_limits {
            builder = builder.joint_limits(read_text(path)?);
        }
        builder.build().with_context(|| format!("the robot from {}", urdf.name()))
    }
}
