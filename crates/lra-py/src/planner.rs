//! The planner, and the two ways to get one together with a request.

use std::path::PathBuf;
use std::sync::Arc;

use lra_planner::{Error, Learning, Options, Request, SceneFile, Task, Timing};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::cell;
use crate::convert::{self, Matrix, pose_to_python};
use crate::error::{Result, invalid};
use crate::interrupt::{on_pool, on_this_thread};
use crate::options::{self, Settings};
use crate::request::{RequestParts, request_to_python};
use crate::results::{self, Fields};
use crate::robot::Robot;
use crate::scene::{ObjectParts, Scene};
use crate::task::{self, StepParts};

#[pyclass(module = "lra._native")]
pub(crate) struct Planner(lra_planner::Planner);

#[pymethods]
impl Planner {
    #[new]
    fn new(robot: &Robot, scene: &Scene) -> Self {
        Self(lra_planner::Planner::with_model(Arc::clone(&robot.0), Arc::clone(&scene.0)))
    }

    fn scene(&self) -> Scene {
        Scene(self.0.scene().clone().into())
    }

    fn set_scene(&mut self, scene: &Scene) {
        self.0.scene_mut().clone_from(&scene.0);
    }

    fn plan<'py>(
        &mut self,
        request: RequestParts,
        keywords: &Bound<'py, PyDict>,
    ) -> Result<Fields<'py>> {
        let (py, request) = (keywords.py(), request.read()?);
        let Settings { options, is_parallel } = options::for_plan(keywords)?;
        let work = |token| Ok(self.0.plan(&request, &options.cancel_token(token))?);
        let plan = if is_parallel { on_pool(py, 0, work) } else { on_this_thread(py, work) }?;
        Ok(results::plan(py, &plan)?)
    }

    fn plan_timed<'py>(
        &mut self,
        request: RequestParts,
        keywords: &Bound<'py, PyDict>,
    ) -> Result<(Fields<'py>, Option<Fields<'py>>)> {
        let (py, request) = (keywords.py(), request.read()?);
        let (timing, Settings { options, is_parallel }) =
            options::for_timed_plan(keywords, Timing::new())?;
        let work =
            |token| Ok(self.0.plan_timed(&request, &timing, &options.cancel_token(token))?);
        let timed = if is_parallel { on_pool(py, 0, work) } else { on_this_thread(py, work) }?;
        let trajectory = timed.trajectory.map(|own| results::trajectory(py, &own)).transpose()?;
        Ok((results::plan(py, &timed.plan)?, trajectory))
    }

    /// The plan, the path that is possible, and its share.
    fn plan_line<'py>(
        &mut self,
        request: RequestParts,
        keywords: &Bound<'py, PyDict>,
    ) -> Result<(Fields<'py>, Fields<'py>, f64)> {
        let (py, request, options) =
            (keywords.py(), request.read()?, options::for_plan(keywords)?.options);
        let line = on_this_thread(py, |token| {
            Ok(self.0.plan_line(&request, &options.cancel_token(token))?)
        })?;
        Ok((results::plan(py, &line.plan)?, results::path(py, &line.path)?, line.share))
    }

    fn plan_task<'py>(
        &mut self,
        request: RequestParts,
        steps: Vec<StepParts>,
        keywords: &Bound<'py, PyDict>,
    ) -> Result<Fields<'py>> {
        let (py, request) = (keywords.py(), request.read()?);
        let task =
            Task::of(&request, steps.into_iter().map(StepParts::read).collect::<Result<_>>()?)?;
        let (timing, Settings { options, is_parallel }) =
            options::for_timed_plan(keywords, Timing::for_request(&request))?;
        let work = |token| Ok(self.0.plan_task(&task, &timing, &options.cancel_token(token))?);
        let plan = if is_parallel { on_pool(py, 0, work) } else { on_this_thread(py, work) }?;
        Ok(task::plan_to_python(py, &plan)?)
    }

    /// As `check`, for a task's plan in its JSON form.
    fn check_task<'py>(
        &mut self,
        json: &str,
        keywords: &Bound<'py, PyDict>,
    ) -> Result<(Option<Fields<'py>>, Vec<String>)> {
        let (py, (timing, options)) = (keywords.py(), options::for_trajectory(keywords)?);
        let plan = task::plan_from_json(json)?;
        let work = |token| Ok(self.0.check_task(&plan, &timing, &options.cancel_token(token))?);
        let (fault, warnings) = on_this_thread(py, work)?;
        Ok((fault.map(|fault| results::fault(py, &fault)).transpose()?, warnings))
    }

    fn add_rules<'py>(
        &self,
        path: &Bound<'py, PyAny>,
        request: RequestParts,
    ) -> Result<Fields<'py>> {
        let (py, mut path) = (path.py(), convert::path(path)?);
        self.0.add_rules(&mut path, &request.read()?)?;
        Ok(results::path(py, &path)?)
    }

    /// As `check`, for a trajectory in its JSON form.
    fn check_trajectory<'py>(
        &mut self,
        json: &str,
        keywords: &Bound<'py, PyDict>,
    ) -> Result<(Option<Fields<'py>>, Vec<String>)> {
        let (py, (timing, options)) = (keywords.py(), options::for_trajectory(keywords)?);
        let trajectory = serde_json::from_str(json).map_err(invalid)?;
        let work = |token| {
            Ok(self.0.check_trajectory(&trajectory, &timing, &options.cancel_token(token))?)
        };
        let (fault, warnings) = on_this_thread(py, work)?;
        Ok((fault.map(|fault| results::fault(py, &fault)).transpose()?, warnings))
    }

    /// The first fault, and the warnings.
    fn check<'py>(
        &mut self,
        path: &Bound<'py, PyAny>,
        keywords: &Bound<PyDict>,
    ) -> Result<(Option<Fields<'py>>, Vec<String>)> {
        let (py, path) = (path.py(), convert::path(path)?);
        let options = options::for_check(keywords)?;
        let work = |token| Ok(self.0.check_with_warnings(&path, &options.cancel_token(token))?);
        let (fault, warnings) = on_this_thread(py, work)?;
        Ok((fault.map(|fault| results::fault(py, &fault)).transpose()?, warnings))
    }

    /// True and the trajectory, or false and the path's first fault.
    fn trajectory<'py>(
        &mut self,
        path: &Bound<'py, PyAny>,
        keywords: &Bound<PyDict>,
    ) -> Result<(bool, Fields<'py>)> {
        let (py, path) = (path.py(), convert::path(path)?);
        let (timing, options) = options::for_trajectory(keywords)?;
        let work = |token| Ok(self.0.trajectory(&path, &timing, &options.cancel_token(token)));
        match on_this_thread(py, work)? {
            Err(Error::NotFree(fault)) => Ok((false, results::fault(py, &fault)?)),
            other => Ok((true, results::trajectory(py, &other?)?)),
        }
    }

    fn start_of<'py>(&self, py: Python<'py>, request: RequestParts) -> Result<Fields<'py>> {
        Ok(results::path(py, &self.0.start_of(&request.read()?)?)?)
    }

    fn link_pose<'py>(&self, link: &str, state: &Bound<'py, PyAny>) -> Result<Matrix<'py>> {
        Ok(pose_to_python(state.py(), &self.0.link_pose(link, &convert::state(state)?)?))
    }

    fn add_object(&mut self, object: ObjectParts) -> Result<()> {
        Ok(self.0.add_object(object.read()?)?)
    }

    fn move_object(&mut self, name: &str, pose: Vec<f64>) -> Result<()> {
        let mut world_from_object = convert::pose(&pose)?;
        let object = self.0.scene().objects.iter().find(|object| object.name == name);
        if let Some(object) = object.filter(|_| pose.len() == 3) {
            world_from_object.rotation = object.pose.rotation;
        }
        Ok(self.0.move_object(name, world_from_object)?)
    }

    fn remove_object(&mut self, name: &str) -> Result<()> {
        Ok(self.0.remove_object(name).map(drop)?)
    }

    fn attach(
        &mut self,
        name: &str,
        link: &str,
        touch_links: Vec<String>,
        state: &Bound<PyAny>,
    ) -> Result<()> {
        let touch_links: Vec<_> = touch_links.iter().map(String::as_str).collect();
        Ok(self.0.attach(name, link, &touch_links, &convert::state(state)?)?)
    }

    fn detach(&mut self, name: &str, state: &Bound<PyAny>) -> Result<()> {
        Ok(self.0.detach(name, &convert::state(state)?)?)
    }

    fn filter_clouds(&mut self, state: &Bound<PyAny>, margin: f64) -> Result<Vec<String>> {
        let (py, state) = (state.py(), convert::state(state)?);
        Ok(py.detach(|| self.0.filter_clouds(&state, &Options::new().self_filter(margin)))?)
    }

    fn learn<'py>(
        &mut self,
        examples: Vec<(Bound<Scene>, RequestParts)>,
        variants: Option<usize>,
        threads: Option<usize>,
        progress: Option<Py<PyAny>>,
        keywords: &Bound<'py, PyDict>,
    ) -> Result<Fields<'py>> {
        let learning =
            variants.into_iter().fold(Learning::new().threads(threads), Learning::variants);
        cell::learn(&mut self.0, examples, learning, progress, keywords)
    }

    fn learned_roadmap<'py>(&self, py: Python<'py>) -> Result<Option<Fields<'py>>> {
        let roadmap = py.detach(|| self.0.learned_roadmap())?;
        Ok(roadmap.map(|own| cell::roadmap(py, &own)).transpose()?)
    }

    fn for_scene(&self, scene: &Scene) -> Self {
        Self(self.0.for_scene(Arc::clone(&scene.0)))
    }

    fn save_roadmap(&self, py: Python, file: PathBuf) -> Result<()> {
        Ok(py.detach(|| self.0.save_roadmap(file))?)
    }

    fn load_roadmap(&mut self, py: Python, file: PathBuf) -> Result<()> {
        Ok(py.detach(|| self.0.load_roadmap(file))?)
    }
}

#[pyfunction]
pub(crate) fn demo(py: Python<'_>) -> Result<(Robot, Scene, Fields<'_>)> {
    let (planner, request) = py.detach(lra_planner::demo)?;
    let (robot, scene) = (Robot(Arc::clone(planner.model())), Planner(planner).scene());
    Ok((robot, scene, request_to_python(py, &request)?))
}

/// Reads a scene, its request, and its robot unless one is given. The warnings come last.
#[pyfunction]
pub(crate) fn load<'py>(
    py: Python<'py>,
    scene: PathBuf,
    robot: Option<&Robot>,
    request: Option<PathBuf>,
) -> Result<(Robot, Scene, Fields<'py>, Vec<String>)> {
    let (robot, scene, request, warnings) = py.detach(|| -> Result<_> {
        let file = SceneFile::load(&scene)?;
        let robot = match (robot, file.robot()) {
            (Some(robot), _) => Robot(Arc::clone(&robot.0)),
            (None, Some(loader)) => Robot::prepare(loader.load()?)?,
            (None, None) => {
                return Err(invalid(format!("{} names no robot: pass `robot`", scene.display())));
            }
        };
        let (scene, request) = file.scene_and_request(robot.0.robot(), |scene| match request {
            Some(request) => Request::load(request, robot.0.robot(), scene),
            None => Ok(file.request(robot.0.robot())?.unwrap_or_default()),
        })?;
        let warnings = [file.warnings(), &request.warnings].concat();
        Ok((robot, Scene(scene.into()), request, warnings))
    })?;
    Ok((robot, scene, request_to_python(py, &request)?, warnings))
}
