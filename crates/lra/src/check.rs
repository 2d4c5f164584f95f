//! `lra check`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Context, Result};
use lra_planner::{Error, Fault, Path, Planner, Request, StateSpec, Timing, Trajectory};
use serde::Serialize;

use crate::input::SceneFlags;
use crate::options::CheckFlags;
use crate::output;
use crate::trajectory::LimitFlags;
use crate::watchdog::Watchdog;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// JSON with `joint_names` and `waypoints`, such as `plan --json` prints
    #[arg(long, value_name = "FILE.json", required_unless_present = "timed")]
    path: Option<PathBuf>,
    /// Any planner's JointTrajectory: proves the splines that a controller would run, and the limits
    #[arg(id = "timed", long = "trajectory", value_name = "FILE", conflicts_with = "path")]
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
    let mut path = trajectory.as_ref().map_or_else(|| load_path(file), |own| Ok(own.to_path()))?;
    let mut has_start = true;
    let (mut planner, mut request) = args.files.load(args.flags.padding, |request| {
        request.group = args.group.clone().or(request.group.take());
        request.start = args.start.clone().or(request.start.take());
        // Failing any other start, objects are grasped where the path begins.
        has_start = request.start.is_some();
        request.start.get_or_insert_with(|| path.start());
    })?;
    request.start = request.start.filter(|_| has_start);
    hold_the_rest(&mut path, &request, &planner)?;
    let (options, began) = (options.counted_from(watchdog.began), Instant::now());
    let in_file = || file.display().to_string();
    let outcome = match &mut trajectory {
        None => planner.check_with_warnings(&path, &options),
        Some(trajectory) => {
            trajectory.held.clone_from(&path.held);
            if has_start {
                lead_in(trajectory, &request, &planner)?;
            }
            planner.check_trajectory(
                trajectory,
                &args.limits.apply(Timing::new(), &request),
                &options,
            )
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
    let (length, seconds) = (path.length(), began.elapsed().as_secs_f64());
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

fn load_path(file: &std::path::Path) -> Result<Path> {
    Path::load(file).map_err(|error| match Trajectory::load(file) {
        Ok(_) => {
            anyhow::anyhow!("{}: this is a trajectory; pass it as --trajectory", file.display())
        }
        Err(_) => error.into(),
    })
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
