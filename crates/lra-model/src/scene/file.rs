use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::{Scene, own};
use crate::yaml::Document;
use crate::{Error, Request, Result, Robot, RobotLoader, Step, moveit, text};

/// A scene file in our own YAML, a MoveIt planning scene in YAML, RViz's `.scene`, or an octomap.
///
/// A scene names links and may name its robot, so it is read in steps:
///
/// ```no_run
/// # use lra_model::SceneFile;
/// let file = SceneFile::load("kitchen.yaml")?;
/// let robot = file.robot().expect("the scene names its robot").load()?;
/// let scene = file.scene(&robot)?;
/// let request = file.request(&robot)?;
/// # Ok::<(), lra_model::Error>(())
/// ```
///
/// [`str::parse`] reads one from memory; its paths then start at the working directory.
#[derive(Clone)]
pub struct SceneFile {
    path: Option<PathBuf>,
    content: Content,
    robot: Option<RobotLoader>,
    warnings: Vec<String>,
}

#[derive(Clone)]
enum Content {
    Own(Document),
    MoveIt(Document),
    /// Obstacles, and nothing else.
    Objects(Box<Scene>),
}

impl SceneFile {
    /// Reads a file, and tells its format from its content. An octomap ends in `.bt` or `.ot`.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if path
            .extension()
            .is_some_and(|own| own.eq_ignore_ascii_case("bt") || own.eq_ignore_ascii_case("ot"))
        {
            let content = Content::Objects(Box::new(moveit::scene_of_octomap(path)?));
            return Ok(Self {
                path: Some(path.to_owned()),
                content,
                robot: None,
                warnings: Vec::new(),
            });
        }
        Self::read(text::read_text(path)?, Some(path)).map_err(|error| error.in_file(path))
    }

    fn read(text: String, path: Option<&Path>) -> Result<Self> {
        let mut robot = None;
        let warnings;
        let content = if moveit::is_rviz_scene(&text, path) {
            let scene;
            (scene, warnings) = moveit::read_rviz_scene(&text)?;
            Content::Objects(Box::new(scene))
        } else {
            let document = Document::parse(text)?;
            if moveit::is_scene(document.root())? {
                warnings = moveit::scene_warnings(document.root())?;
                Content::MoveIt(document)
            } else {
                let file = own::File::new(document.root(), path)?;
                (robot, warnings) = (file.robot()?, file.warnings());
                Content::Own(document)
            }
        };
        Ok(Self { path: path.map(Path::to_owned), content, robot, warnings })
    }

    /// The robot that the file names. Options set on the loader add to the file's, or replace them.
    pub fn robot(&self) -> Option<RobotLoader> {
        self.robot.clone()
    }

    /// Builds the scene around a robot. This reads its meshes and point clouds, and looks for
    /// their packages where the robot's were looked for.
    pub fn scene(&self, robot: &Robot) -> Result<Scene> {
        Ok(self.scene_and_warnings(robot)?.0)
    }

    /// The scene, and what is odd in it beyond the file's own [`warnings`](Self::warnings).
    pub fn scene_and_warnings(&self, robot: &Robot) -> Result<(Scene, Vec<String>)> {
        // A query that nothing here depends on may be one that does not fit the robot.
        let request = |_: &mut Scene| match self.grasping()? {
            Some(_) => Ok(self.request(robot)?.unwrap_or_default()),
            None => Ok(Request::default()),
        };
        self.scene_and_request(robot, request).map(|(scene, request)| (scene, request.warnings))
    }

    /// The scene, for a request that may differ from the file's own.
    ///
    /// `request` gives that request, and may also move the robot's base or change the padding. The
    /// objects that the file grasps where they stand are then grasped at that request's start.
    /// What is odd in the scene is added to the request's warnings.
    pub fn scene_and_request(
        &self,
        robot: &Robot,
        request: impl FnOnce(&mut Scene) -> Result<Request>,
    ) -> Result<(Scene, Request)> {
        let (mut scene, warnings) = self.scene_before_grasps(robot)?;
        let mut request = request(&mut scene)?;
        request.warnings.extend(warnings);
        if let Some(file) = self.grasping()? {
            file.grasp(&mut scene, robot, &request).map_err(|e| e.in_file(self.path.as_deref()))?;
        }
        Ok((scene, request))
    }

    /// The file, if it grasps an object where it stands.
    fn grasping(&self) -> Result<Option<own::File<'_>>> {
        let Content::Own(document) = &self.content else { return Ok(None) };
        Ok(Some(own::File::new(document.root(), self.path.as_deref())?)
            .filter(|own| own.has_grasps()))
    }

    fn scene_before_grasps(&self, robot: &Robot) -> Result<(Scene, Vec<String>)> {
        let path = self.path.as_deref();
        let valid = |read: (Scene, _)| read.0.validate_for(robot).map(|()| read);
        let read = match &self.content {
            Content::Own(document) => own::File::new(document.root(), path)
                .and_then(|file| file.scene(robot))
                .and_then(valid),
            Content::MoveIt(document) => moveit::read_scene(document.root(), path, robot),
            Content::Objects(scene) => valid((Scene::clone(scene), Vec::new())),
        };
        let (scene, mut warnings) = read.map_err(|error| error.in_file(path))?;
        warnings.extend(scene.warnings());
        Ok((scene, warnings))
    }

    /// The query that the file states, which may lack a start or goals.
    ///
    /// If the file names another robot and the query does not fit this one, only a warning remains.
    /// A MoveIt scene gives the robot's current state, as both `start` and `hold`.
    pub fn request(&self, robot: &Robot) -> Result<Option<Request>> {
        let path = self.path.as_deref();
        let request = match &self.content {
            Content::Own(document) => {
                own::File::new(document.root(), path).and_then(|file| file.request(robot))
            }
            Content::MoveIt(document) => moveit::current_state(document.root(), robot),
            Content::Objects(_) => Ok(None),
        };
        request.map_err(|error| error.in_file(path))
    }

    /// The steps of the file's task, if it has one. [`Task::of`](crate::Task::of) joins them to the
    /// start of its [`request`](Self::request).
    pub fn steps(&self, robot: &Robot) -> Result<Option<Vec<Step>>> {
        let Content::Own(document) = &self.content else { return Ok(None) };
        let path = self.path.as_deref();
        let steps = own::File::new(document.root(), path).and_then(|file| file.steps(robot));
        steps.map_err(|error| error.in_file(path))
    }

    /// What is odd in the file, but does not stop it from loading.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl FromStr for SceneFile {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(text::tidy(text.to_owned()), None)
    }
}

impl fmt::Debug for SceneFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SceneFile").field("path", &self.path).finish_non_exhaustive()
    }
}
