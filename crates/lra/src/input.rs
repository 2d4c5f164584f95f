//! The flags that name a robot, a scene and a request, and the reading of those files.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use lra_planner::{Planner, Pose, PoseGoal, Request, Robot, Scene, SceneFile};

use crate::output::warn;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Robot")]
pub(crate) struct RobotFlags {
    /// A URDF or xacro file, instead of any that the scene names
    #[arg(long, value_name = "FILE")]
    robot: Option<PathBuf>,
    /// Its SRDF, with groups, named states and pairs that may touch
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
}

impl RobotFlags {
    /// Whether the flags name this file, by any path.
    pub(crate) fn reads(&self, file: &Path) -> bool {
        let named = [&self.robot, &self.srdf, &self.joint_limits].into_iter().flatten();
        file.canonicalize()
            .is_ok_and(|file| named.flat_map(|own| own.canonicalize()).any(|own| own == file))
    }

    /// The robot of the flags, or else of the scene file. This prints its warnings.
    pub(crate) fn load(&self, scene: Option<&SceneFile>) -> Result<Robot> {
        let mut loader = match &self.robot {
            Some(urdf) => Robot::loader(urdf),
            None => scene
                .and_then(SceneFile::robot)
                .context("no robot is given: pass --robot, or name one in the scene")?,
        };
        if let Some(srdf) = &self.srdf {
            loader = loader.srdf(srdf);
        }
        if let Some(limits) = &self.joint_limits {
            loader = loader.joint_limits(limits);
        }
        if self.hard_limits {
            loader = loader.hard_limits(true);
        }
        loader = self.package_dir.iter().fold(loader, |loader, dir| loader.package_dir(dir));
        loader = self
            .xacro_arg
            .iter()
            .fold(loader, |loader, (name, value)| loader.xacro_arg(name, value));
        let robot = loader.load()?;
        warn(robot.warnings());
        Ok(robot)
    }
}

#[derive(Clone, clap::Args)]
pub(crate) struct SceneFlags {
    /// A scene in our YAML, a MoveIt planning scene, an RViz .scene, or an octomap (.bt or .ot)
    #[arg(long, value_name = "FILE", help_heading = "Scene")]
    pub scene: Option<PathBuf>,
    /// Where the robot stands, instead of where the scene says: x,y,z or x,y,z,qx,qy,qz,qw
    #[arg(long, value_name = "POSE", value_parser = pose, allow_hyphen_values = true, help_heading = "Scene")]
    base: Option<Pose>,
    /// A MoveIt motion plan request, instead of any query in the scene
    #[arg(long, value_name = "FILE", help_heading = "Scene")]
    request: Option<PathBuf>,
    #[command(flatten)]
    pub robot: RobotFlags,
}

impl SceneFlags {
    /// The timeout that the request states, found before anything slow is loaded.
    pub(crate) fn timeout(&self) -> Option<Duration> {
        Request::timeout_in(self.request.as_ref().or(self.scene.as_ref())?)
    }

    /// A planner, and as much of a request as the files and `amend` give. This prints their warnings.
    pub(crate) fn load(
        &self,
        padding: Option<f64>,
        amend: impl FnOnce(&mut Request),
    ) -> Result<(Planner, Request)> {
        self.load_with_file(padding, amend).map(|(planner, request, _)| (planner, request))
    }

    /// The same, and the scene's file.
    pub(crate) fn load_with_file(
        &self,
        padding: Option<f64>,
        amend: impl FnOnce(&mut Request),
    ) -> Result<(Planner, Request, Option<SceneFile>)> {
        let file = self.scene.as_ref().map(SceneFile::load).transpose()?;
        let robot = self.robot.load(file.as_ref())?;
        let (scene, request, warnings) = self.read(file.as_ref(), &robot, padding, amend)?;
        warn(warnings);
        Ok((Planner::new(robot, scene)?, request, file))
    }

    /// The scene and the request for a robot that is loaded, and their warnings.
    pub(crate) fn read(
        &self,
        file: Option<&SceneFile>,
        robot: &Robot,
        padding: Option<f64>,
        amend: impl FnOnce(&mut Request),
    ) -> Result<(Scene, Request, Vec<String>)> {
        read_problem(file, self.request.as_deref(), robot, self.base, padding, amend)
    }
}

pub(crate) fn read_problem(
    file: Option<&SceneFile>,
    request: Option<&Path>,
    robot: &Robot,
    base: Option<Pose>,
    padding: Option<f64>,
    amend: impl FnOnce(&mut Request),
) -> Result<(Scene, Request, Vec<String>)> {
    let read_request = |scene: &mut Scene| {
        if let Some(padding) = padding {
            scene.set_padding(padding);
        }
        scene.world_from_base = base.unwrap_or(scene.world_from_base);
        let mut request = match (request, file) {
            (Some(request), _) => Request::load(request, robot, scene)?,
            (None, Some(file)) => file.request(robot)?.unwrap_or_default(),
            (None, None) => Request::default(),
        };
        amend(&mut request);
        Ok(request)
    };
    let (scene, request) = match file {
        Some(file) => file.scene_and_request(robot, read_request)?,
        None => {
            let mut scene = Scene::default();
            let request = read_request(&mut scene)?;
            (scene, request)
        }
    };
    let warnings = file.iter().flat_map(|file| file.warnings()).chain(&request.warnings);
    let warnings = warnings.cloned().collect();
    Ok((scene, request, warnings))
}

fn assignment(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    Ok((name.trim_end_matches(':').to_owned(), value.to_owned()))
}

fn pose(text: &str) -> Result<Pose, lra_planner::model::Error> {
    let goal: PoseGoal = text.parse()?;
    Ok(Pose::from_parts(goal.position.into(), goal.orientation.unwrap_or_default()))
}
