//! The steps of tasks, and their plans, between Python and Rust.

use std::path::PathBuf;

use lra_planner::model::write_atomically;
use lra_planner::{Action, SceneFile, Step, TaskPlan};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::convert::{fields, plain_data};
use crate::error::{Result, invalid};
use crate::request::{RequestParts, StrokeParts, request_to_python};
use crate::results::{self, Fields};
use crate::robot::Robot;

/// The fields of an `lra.Step`, as plain values.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct StepParts<'py> {
    kind: String,
    name: Option<String>,
    request: Option<RequestParts<'py>>,
    stroke: Option<StrokeParts>,
    object: Option<String>,
    link: Option<String>,
    touch_links: Option<Vec<String>>,
}

impl StepParts<'_> {
    pub(crate) fn read(self) -> Result<Step> {
        let request = self.request.map(RequestParts::read).transpose()?;
        let mut step = match (self.kind.as_str(), request, self.stroke, self.object) {
            ("move", Some(request), None, None) => Action::Move(request).into(),
            ("shift", Some(request), Some(stroke), None) => {
                Action::Shift(stroke.read(), request).into()
            }
            ("gripper", Some(request), None, None) => Action::Gripper(request).into(),
            ("attach", None, None, Some(object)) => {
                Step::attach(object, self.link, self.touch_links)
            }
            ("detach", None, None, Some(object)) => Step::detach(object),
            (kind, ..) => {
                return Err(invalid(format!("no step of the kind `{kind}` has these fields")));
            }
        };
        step.name = self.name;
        Ok(step)
    }
}

fn step_to_python<'py>(py: Python<'py>, step: &Step) -> Result<Fields<'py>> {
    let all = match &step.action {
        Action::Move(own) => {
            fields!(py, { "kind": "move", "request": request_to_python(py, own)? })
        }
        Action::Gripper(own) => {
            fields!(py, { "kind": "gripper", "request": request_to_python(py, own)? })
        }
        Action::Shift(stroke, own) => {
            fields!(py, { "kind": "shift", "stroke": plain_data(py, stroke)?, "request": request_to_python(py, own)? })
        }
        Action::Attach { object, link, touch_links, .. } => {
            fields!(py, { "kind": "attach", "object": object, "link": link, "touch_links": touch_links })
        }
        Action::Detach(object) => fields!(py, { "kind": "detach", "object": object }),
        other => return Err(invalid(format!("Python has no step like {other:?}"))),
    };
    all.set_item("name", &step.name)?;
    Ok(all)
}

pub(crate) fn plan_to_python<'py>(py: Python<'py>, plan: &TaskPlan) -> PyResult<Fields<'py>> {
    let mut steps = Vec::new();
    for step in &plan.steps {
        steps.push(fields!(py, {
            "name": &step.name,
            "path": step.path.as_ref().map(|own| results::path(py, own)).transpose()?,
            "trajectory": step.trajectory.as_ref().map(|own| results::trajectory(py, own)).transpose()?,
            "goal": step.goal,
            "may_touch": plain_data(py, &step.may_touch)?,
            "attach": plain_data(py, &step.attach)?,
            "detach": plain_data(py, &step.detach)?,
        }));
    }
    Ok(fields!(py, {
        "status": plan.status.to_string(),
        "steps": steps,
        "message": &plan.message,
        "failed_step": plan.failed_step,
        "failure": plan.failure.as_ref().map(|own| results::plan(py, own)).transpose()?,
        "seconds": plan.seconds,
        "warnings": PyTuple::new(py, &plan.warnings)?,
    }))
}

pub(crate) fn plan_from_json(json: &str) -> Result<TaskPlan> {
    TaskPlan::from_json(json)?
        .ok_or_else(|| invalid("a task's plan holds a value that is no number"))
}

/// The steps of a scene's task, or else of the demo's.
#[pyfunction]
pub(crate) fn load_steps<'py>(
    py: Python<'py>,
    scene: Option<PathBuf>,
    robot: &Robot,
) -> Result<Vec<Fields<'py>>> {
    let (robot, no_task) =
        (robot.0.robot(), |file: &PathBuf| invalid(format!("{} has no `task`", file.display())));
    let steps = match &scene {
        Some(file) => SceneFile::load(file)?.steps(robot)?.ok_or_else(|| no_task(file))?,
        None => lra_planner::demo_steps(robot)?,
    };
    steps.iter().map(|step| step_to_python(py, step)).collect()
}

#[pyfunction]
pub(crate) fn load_task(py: Python<'_>, file: PathBuf) -> Result<Fields<'_>> {
    let plan = py.detach(|| TaskPlan::load(&file))?;
    let plan =
        plan.ok_or_else(|| invalid(format!("{} is no JSON object with `steps`", file.display())))?;
    Ok(plan_to_python(py, &plan)?)
}

#[pyfunction]
pub(crate) fn save_task(py: Python, json: &str, file: PathBuf) -> Result<()> {
    let text = serde_json::to_string(&plan_from_json(json)?).map_err(invalid)? + "\n";
    Ok(py.detach(|| write_atomically(&file, text))?)
}
