//! `lra check`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use lra_planner::{
    Error, Fault, Path, Planner, Request, StateSpec, Task, TaskPlan, Timing, Trajectory,
};
use serde::Serialize;

use crate::input::SceneFlags;
use crate::manner::MannerFlags;
use crate::options::CheckFlags;
use crate::output;
use crate::trajectory::LimitFlags;
use crate::watchdog::Watchdog;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("timed").required(true))]
pub(crate) struct Args {
    /// JSON with `joint_names` and `waypoints`, such as `plan --json` prints; or a task's, with `steps`
    #[arg(long, group = "timed", value_name = "FILE.json")]
    path: Option<PathBuf>,
    /// Any planner's JointTrajectory: proves the splines that a controller would run, and the limits
    #[arg(long, group = "timed", value_name = "FILE")]
    trajectory: Option<PathBuf>,
    /// The start of the query, as for `plan`: it places grasps, and the joints that the path omits
    #[arg(long, value_name = "Q", allow_hyphen_values = true)]
    start: Option<StateSpec>,
    /// The SRDF group that this start is for
    #[arg(long, value_name = "NAME")]
    group: Option<String>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    files: SceneFlags,
    #[command(flatten)]
    flags: CheckFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    manner: MannerFlags,
}

#[derive(Serialize)]
struct Report<'a> {
    /// `free`, `blocked` or `timeout`.
    status: &'a str,
    #[serde(flatten)]
    fault: Option<&'a Fault>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
    length: f64,
    seconds: f64,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let (options, is_json) = (args.flags.options(), args.json);
    let watchdog =
        Watchdog::start(options.timeout_for(&Request::default()), move |message, seconds| {
            Report { status: "timeout", fault: None, message: Some(message), length: 0.0, seconds }
                .print(is_json)
        })?;
    let file =
        args.trajectory.as_ref().or(args.path.as_ref()).context("there is nothing to check")?;
    let mut trajectory = args.trajectory.as_ref().map(Trajectory::load).transpose()?;
    let (mut path, mut task) = match &trajectory {
        Some(trajectory) => (trajectory.to_path(), None),
        None => load_path(file)?,
    };
    args.manner.ensure_no_strokes()?;
    let is_timed = trajectory.is_some() || task.is_some();
    ensure!(
        is_timed || args.limits.is_empty() && !args.manner.limits_speed(),
        "a path has no times: limits need --trajectory, or a task"
    );
    ensure!(
        task.is_none() || args.manner.is_empty(),
        "a task's steps have their own lines and constraints"
    );
    let mut has_start = true;
    let (mut planner, mut request, scene_file) =
        args.files.load_with_file(args.flags.padding, |request| {
            request.group = args.group.clone().or(request.group.take());
            request.start = args.start.clone().or(request.start.take());
            args.manner.apply(request, None);
            // Failing any other start, objects are grasped where the path begins.
            has_start = request.start.is_some();
            request.start.get_or_insert_with(|| path.start());
        })?;
    request.start = request.start.filter(|_| has_start);
    hold_the_rest(&mut path, &request, &planner)?;
    let (options, began) = (options.counted_from(watchdog.began), Instant::now());
    let in_file = || file.display().to_string();
    let timing = args.limits.apply(Timing::new(), &request);
    let outcome = match (&mut trajectory, &mut task) {
        (None, Some(task)) => {
            let first = task.steps.iter_mut().find_map(|step| step.path.as_mut());
            first.into_iter().for_each(|first| first.held.clone_from(&path.held));
            let steps = scene_file.map(|own| own.steps(planner.robot())).transpose()?.flatten();
            let asked = Task::of(&request, steps.unwrap_or_default())?;
            if task.is_for(&asked) {
                planner.check_task_against(task, &asked, &timing, &options)
            } else {
                let other =
                    "the scene's task has other steps, so only the file's own rules are proved";
                output::warn((!asked.steps.is_empty()).then_some(other));
                planner.check_task(task, &timing, &options)
            }
        }
        (None, None) => planner
            .add_rules(&mut path, &request)
            .and_then(|()| planner.check_with_warnings(&path, &options)),
        (Some(trajectory), _) => {
            trajectory.held.clone_from(&path.held);
            if has_start {
                lead_in(trajectory, &request, &planner)?;
            }
            path = trajectory.to_path();
            planner.add_rules(&mut path, &request).with_context(in_file)?;
            trajectory.rules.clone_from(&path.rules);
            planner.check_trajectory(trajectory, &timing, &options)
        }
    };
    let outcome = outcome.map(|(fault, warnings)| {
        output::warn(warnings);
        fault
    });
    drop(watchdog);
    let (status, fault, message) = match outcome {
        Ok(None) => ("free", None, None),
        Ok(Some(fault)) => ("blocked", Some(fault), None),
        Err(Error::Timeout) => ("timeout", None, Some("the motion was not proved free in time")),
        Err(error) => return Err(error).with_context(in_file),
    };
    let paths = task.iter().flat_map(|task| &task.steps).filter_map(|step| step.path.as_ref());
    let length = if task.is_some() { paths.map(Path::length).sum() } else { path.length() };
    let seconds = began.elapsed().as_secs_f64();
    Report { status, fault: fault.as_ref(), message, length, seconds }.print(args.json)?;
    Ok(output::exit_code(status == "free"))
}

impl Report<'_> {
    fn print(&self, is_json: bool) -> Result<()> {
        if is_json {
            return output::print_json(self);
        }
        let message = self.fault.map(|fault| fault.message.as_str()).or(self.message);
        output::print(format_args!(
            "{}: {}",
            self.status,
            message.unwrap_or("the whole motion is proved free")
        ))
    }
}

/// A path; or a task, and its first path.
fn load_path(file: &std::path::Path) -> Result<(Path, Option<TaskPlan>)> {
    let (text, name) = (lra_planner::model::read_text(file)?, file.display());
    let Some(task) = TaskPlan::from_json(&text).with_context(|| name.to_string())? else {
        return match Path::from_json(&text) {
            Ok(path) => Ok((path, None)),
            Err(_) if Trajectory::load(file).is_ok() => {
                bail!("{name}: this is a trajectory; pass it as --trajectory")
            }
            Err(error) => bail!("{name}: {error}"),
        };
    };
    ensure!(task.is_solved(), "{name}: the task was not solved, so there is nothing to check");
    let first = task.steps.iter().find_map(|step| step.path.clone());
    Ok((first.with_context(|| format!("{name}: there is no path among the steps"))?, Some(task)))
}

/// A controller goes to a first point that lies in the future from where the arm is.
fn lead_in(trajectory: &mut Trajectory, request: &Request, planner: &Planner) -> Result<()> {
    let mut start = trajectory.points[0].clone();
    if start.time == 0.0 {
        return Ok(());
    }
    let known = request.known_start(planner.robot(), planner.scene())?;
    for (name, position) in trajectory.joint_names.iter().zip(&mut start.positions) {
        let variable = planner.robot().variable_index(name);
        let Some(own) = known.iter().rfind(|own| Some(own.0) == variable) else { return Ok(()) };
        *position = own.1;
    }
    start.time = 0.0;
    start.velocities.fill(0.0);
    start.accelerations.fill(0.0);
    trajectory.points.insert(0, start);
    for part in &mut trajectory.rules.lines {
        (part.first, part.last) = (part.first.saturating_add(1), part.last.saturating_add(1));
    }
    output::note("the start is taken as point 0, since the file's first point comes later");
    Ok(())
}

/// Joints that the path's file does not mention stay where the request has them.
fn hold_the_rest(path: &mut Path, request: &Request, planner: &Planner) -> Result<()> {
    let variables = planner.robot().variables();
    let is_mentioned =
        |name: &String| path.joint_names.contains(name) || path.held.contains_key(name);
    let Some(omitted) = variables.iter().find(|own| !is_mentioned(&own.name)) else {
        return Ok(());
    };
    let values = request.known_start(planner.robot(), planner.scene()).with_context(|| {
        format!(
            "the path does not mention the joint `{}`, and the start does not place it",
            omitted.name
        )
    })?;
    for (variable, value) in values.into_iter().rev() {
        path.held.entry(variables[variable].name.clone()).or_insert(value);
    }
    Ok(())
}
