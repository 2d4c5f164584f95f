//! `lra plan` and `lra demo`.

use std::fmt::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use lra_planner::model::write_atomically;
use lra_planner::{Options, Plan, Planner, Request, Step, Task, TaskPlan, Trajectory};

use crate::input::SceneFlags;
use crate::options::PlanFlags;
use crate::output::{self, duration};
use crate::query::QueryFlags;
use crate::task;
use crate::trajectory::TimingFlags;
use crate::view::{PictureFlags, Subject, Timed};
use crate::watchdog::Watchdog;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Then open a window that plays the motion, or shows why there is none
    #[arg(long)]
    view: bool,
    #[command(flatten)]
    files: SceneFlags,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
pub(crate) struct DemoArgs {
    /// Open no window
    #[arg(long)]
    no_view: bool,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
struct Common {
    #[command(flatten)]
    query: QueryFlags,
    #[command(flatten)]
    flags: PlanFlags,
    /// Write the timed motion: ROS 2 JointTrajectory YAML, or .csv or .json by extension
    #[arg(long, group = "timed", value_name = "FILE", help_heading = "Trajectory")]
    trajectory: Option<PathBuf>,
    /// Plan the steps of the scene's task, each with a trajectory, from the query's start
    #[arg(long, group = "timed", conflicts_with = "roadmap", help_heading = "Query")]
    task: bool,
    /// Write each step's JointTrajectory YAML into this folder too
    #[arg(long, value_name = "DIR", requires = "task", help_heading = "Trajectory")]
    trajectories: Option<PathBuf>,
    #[command(flatten)]
    timing: TimingFlags,
    #[command(flatten)]
    picture: PictureFlags,
    /// Print the result as one JSON object
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Write that object to a file too, for `check` and `view`
    #[arg(long, value_name = "FILE.json", help_heading = "Output")]
    out: Option<PathBuf>,
    /// Begin with the roadmap in this file, if it exists, and save the roadmap there afterwards
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    roadmap: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    args.common.picture.check(args.view)?;
    let options = args.common.options(args.view)?;
    let Common { query, flags, picture, .. } = &args.common;
    let watchdog = args.common.watchdog(&options)?;
    if flags.check.timeout.is_none()
        && let Some(timeout) = args.files.timeout()
    {
        watchdog.set_timeout(timeout);
    }
    let (mut planner, request, file) =
        args.files.load_with_file(flags.check.padding, |request| query.apply(request))?;
    let files = Some(&args.files);
    let Common { task, trajectory, roadmap, .. } = &args.common;
    if *task || request.goals.is_empty() && trajectory.is_none() && roadmap.is_none() {
        let steps = file.map(|file| file.steps(planner.robot())).transpose()?.flatten();
        ensure!(steps.is_some() || !task, "--task needs a scene that has a `task`");
        if let Some(steps) = steps {
            let plan = args.common.plan_task(&mut planner, &request, steps, &options, watchdog)?;
            let subject =
                Subject { planner: &planner, request, options, files, query, flags, timed: None };
            picture.show_task(subject, &plan, args.view)?;
            return Ok(output::exit_code(plan.is_solved()));
        }
    }
    let (plan, timed) = args.common.plan(&mut planner, &request, &options, watchdog)?;
    picture.show(
        Subject { planner: &planner, request, options, files, query, flags, timed },
        &plan,
        args.view,
    )?;
    Ok(output::exit_code(plan.is_solved()))
}

pub(crate) fn demo(args: &DemoArgs) -> Result<ExitCode> {
    let Common { query, flags, picture, json, .. } = &args.common;
    picture.check(false)?;
    let opens_window = !(args.no_view || *json || picture.writes_files());
    let options = args.common.options(opens_window)?;
    let watchdog = args.common.watchdog(&options)?;
    let (mut planner, mut request) = lra_planner::demo()?;
    query.apply(&mut request);
    if let Some(padding) = args.common.flags.check.padding {
        planner.scene_mut().set_padding(padding);
    }
    if args.common.task {
        if !args.common.json {
            output::print(
                "A HERB-like robot takes a book out, carries it upright and stands it on a table.\n",
            )?;
        }
        let steps = lra_planner::demo_steps(planner.robot())?;
        let plan = args.common.plan_task(&mut planner, &request, steps, &options, watchdog)?;
        let subject =
            Subject { planner: &planner, request, options, files: None, query, flags, timed: None };
        picture.show_task(subject, &plan, opens_window)?;
        return Ok(output::exit_code(plan.is_solved()));
    }
    if !args.common.json {
        output::print("A HERB-like robot reaches from under a table to a book deep in a shelf.\n")?;
    }
    let (plan, timed) = args.common.plan(&mut planner, &request, &options, watchdog)?;
    let subject = Subject { planner: &planner, request, options, files: None, query, flags, timed };
    picture.show(subject, &plan, opens_window)?;
    Ok(output::exit_code(plan.is_solved()))
}

impl Common {
    /// The search is traced only for the viewer.
    fn options(&self, opens_window: bool) -> Result<Options> {
        Ok(self.flags.apply()?.trace(opens_window || self.picture.writes_files()))
    }

    /// Starts the command's clock. If the time runs out before there is a plan, that is the result.
    fn watchdog(&self, options: &Options) -> Result<Watchdog> {
        let (is_json, out) = (self.json, self.out.clone());
        Watchdog::start(options.timeout_for(&Request::default()), move |message, seconds| {
            let plan = serde_json::json!({
                "status": "timeout", "message": message, "version": 1, "joint_names": [],
                "waypoints": [], "held": {}, "length": 0.0, "seconds": seconds, "edges_evaluated": 0,
            });
            if let Some(file) = out {
                write_atomically(file, format!("{plan}\n"))?;
            }
            if is_json {
                output::print(plan)
            } else {
                output::print(format_args!("timeout: {message}"))
            }
        })
    }

    /// As [`Self::plan`], for the steps of a task that begins where the request does.
    fn plan_task(
        &self,
        planner: &mut Planner,
        request: &Request,
        steps: Vec<Step>,
        options: &Options,
        watchdog: Watchdog,
    ) -> Result<TaskPlan> {
        ensure!(
            self.query.suit_a_task(),
            "a task's goals, lines and constraints are given in its steps, not by flags"
        );
        ensure!(
            request.start.is_some(),
            "no start is given: pass --start, or put one in the scene's query"
        );
        watchdog.set_timeout(options.timeout_for(request));
        let (options, timing) =
            (options.clone().counted_from(watchdog.began), self.timing.timing(request)?);
        let plan = planner.plan_task(&Task::of(request, steps)?, &timing, &options)?;
        drop(watchdog);
        output::warn(&plan.warnings);
        if let Some(folder) = self.trajectories.as_ref().filter(|_| plan.is_solved()) {
            task::save_trajectories(&plan, folder)?;
        }
        if let Some(file) = &self.out {
            write_atomically(file, serde_json::to_string(&plan)? + "\n")?;
        }
        if self.json {
            output::print_json(&plan)?;
        } else {
            output::print(task::report(&plan)?.trim_end())?;
        }
        Ok(plan)
    }

    /// Plans, writes the files that were asked for, and reports.
    fn plan(
        &self,
        planner: &mut Planner,
        request: &Request,
        options: &Options,
        watchdog: Watchdog,
    ) -> Result<(Plan, Option<Timed>)> {
        let options = &options.clone().timeout(options.timeout_for(request));
        watchdog.set_timeout(options.timeout_for(request));
        ensure!(
            request.start.is_some(),
            "no start is given: pass --start or --request, or put a query in the scene"
        );
        ensure!(
            !request.goals.is_empty(),
            "no goal is given: pass --goal, --goal-pose or --request, or put a query in the scene"
        );
        self.query.manner.check(request)?;
        if let Some(file) = self.roadmap.as_ref().filter(|file| file.exists()) {
            planner.load_roadmap(file)?;
        }
        let counted = options.clone().counted_from(watchdog.began);
        let (mut plan, trajectory) =
            self.timing.plan(planner, request, &counted, self.trajectory.is_some())?;
        drop(watchdog);
        let trace = std::mem::take(&mut plan.trace);
        output::warn(&plan.warnings);
        match (&self.trajectory, &trajectory) {
            (Some(file), Some(trajectory)) => trajectory.save(file)?,
            (Some(file), None) if file.exists() => {
                output::warn([format!(
                    "{} is left as it was, from an earlier run",
                    file.display()
                )]);
            }
            _ => {}
        }
        if let Some(file) = &self.roadmap {
            planner.save_roadmap(file)?;
        }
        if let Some(file) = &self.out {
            write_atomically(file, serde_json::to_string(&plan)? + "\n")?;
        }
        if self.json {
            output::print_json(&plan)?;
        } else {
            output::print(report(planner, &plan, trajectory.as_ref())?.trim_end())?;
        }
        plan.trace = trace;
        let timing = self.trajectory.as_ref().map(|_| self.timing.timing(request)).transpose()?;
        Ok((plan, timing.map(|timing| (timing, trajectory))))
    }
}

fn report(planner: &Planner, plan: &Plan, trajectory: Option<&Trajectory>) -> Result<String> {
    let (path, mut text) = (&plan.path, String::new());
    let verdict = plan.message.as_deref().unwrap_or(output::proved(&path.rules));
    writeln!(text, "{}: {verdict}", plan.status)?;
    writeln!(
        text,
        "  robot    {}, joints planned: {}",
        planner.robot().name(),
        path.joint_names.len()
    )?;
    writeln!(text, "  objects  {}", planner.scene().objects.len())?;
    writeln!(text, "  time     {}", duration(plan.seconds))?;
    writeln!(text, "  edges    {} evaluated", plan.edges_evaluated)?;
    if let Some(roadmap_use) = plan.roadmap_use {
        writeln!(text, "  roadmap  {roadmap_use}")?;
    }
    if let Some(metres) = plan.clearance.filter(|&own| own > 0.0) {
        let between =
            plan.clearance_between.as_ref().map(|[a, b]| format!(", between `{a}` and `{b}`"));
        writeln!(
            text,
            "  clear    {:.1} mm or more{}",
            (metres * 1e4).floor() / 10.0,
            between.unwrap_or_default()
        )?;
    }
    if let Some(timed) = trajectory {
        writeln!(text, "  motion   {} s, in {} points", timed.duration(), timed.points.len())?;
    }
    if plan.is_solved() {
        writeln!(text, "  length   {:.3}, in {} waypoints\n", plan.length, path.waypoints.len())?;
        let width = |name: &String| name.chars().count().max(6) + 2;
        path.joint_names.iter().try_for_each(|name| write!(text, "{name:>0$}", width(name)))?;
        for waypoint in &path.waypoints {
            text.push('\n');
            for (value, name) in waypoint.iter().zip(&path.joint_names) {
                write!(text, "{value:>0$.3}", width(name))?;
            }
        }
    }
    Ok(text)
}
