//! `lra bench`.

mod ompl;
mod plot;
mod table;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::ExitCode;
use std::str::FromStr;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use lra_planner::model::write_atomically;
use lra_planner::{
    Algorithm, Lookahead, Options, Plan, Planner, Request, Scene, SceneFile, Status, Trajectory,
};
use rayon::prelude::*;
use serde::Serialize;

use crate::input::{RobotFlags, read_problem};
use crate::options::PlanFlags;
use crate::output;
use crate::problems::{self, Problem};
use crate::trajectory::TimingFlags;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A folder that holds pairs of sceneNNNN.yaml and requestNNNN.yaml, at any depth
    #[arg(long, value_name = "DIR")]
    problems: PathBuf,
    /// Plan only every Nth problem
    #[arg(long, value_name = "N", default_value = "1")]
    every: std::num::NonZeroUsize,
    /// Begin each problem with the roadmap in this file, which is left as it is
    #[arg(long, value_name = "ROADMAP")]
    roadmap: Option<PathBuf>,
    /// Write one JSON result a line
    #[arg(long, value_name = "FILE.jsonl")]
    out: Option<PathBuf>,
    /// Plan each problem with each of these searches, written as ALGORITHM or lra:LOOKAHEAD
    #[arg(
        long,
        value_name = "LIST",
        num_args = 0..=1,
        value_delimiter = ',',
        default_missing_value = "astar,lwa,lazysp,lra:1,lra:2,lra:4,lra:inf,lra:auto"
    )]
    compare: Vec<Contender>,
    /// Plot the share of problems solved against time
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Write OMPL's benchmark log, for Planner Arena
    #[arg(long, value_name = "FILE.log")]
    ompl_log: Option<PathBuf>,
    /// Time each solved problem too, and write its JointTrajectory YAML into this folder
    #[arg(id = "timed", long = "trajectories", value_name = "DIR")]
    trajectories: Option<PathBuf>,
    /// The SRDF group to plan for, instead of each request's
    #[arg(long, value_name = "NAME")]
    group: Option<String>,
    /// Print the table as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    robot: RobotFlags,
    #[command(flatten)]
    flags: PlanFlags,
    #[command(flatten)]
    timing: TimingFlags,
}

/// One search to run on every problem.
#[derive(Clone, Copy)]
struct Contender {
    algorithm: Algorithm,
    lookahead: Lookahead,
}

impl FromStr for Contender {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let (algorithm, lookahead) = text.split_once(':').unwrap_or((text, "auto"));
        Ok(Self { algorithm: algorithm.parse()?, lookahead: lookahead.parse()? })
    }
}

impl Contender {
    fn name(self) -> String {
        match self.algorithm {
            Algorithm::Lra => format!("lra:{}", self.lookahead),
            other => other.to_string(),
        }
    }
}

/// One line of the results.
#[derive(Serialize)]
struct Run<'a> {
    #[serde(flatten)]
    plan: Plan,
    planner: String,
    /// The file of the trajectory, and its seconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    trajectory: Option<PathBuf>,
    #[serde(skip_serializing_if = "Option::is_none")]
    duration: Option<f64>,
    #[serde(flatten)]
    problem: &'a Problem,
    #[serde(skip)]
    timeout: Duration,
}

impl Run<'_> {
    fn is_valid(&self) -> bool {
        !matches!(self.plan.status, Status::InvalidStart | Status::InvalidGoal)
    }
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let options = args.flags.apply()?;
    let is_repeated =
        |place: usize| args.compare[..place].iter().any(|c| c.name() == args.compare[place].name());
    anyhow::ensure!(!(0..args.compare.len()).any(is_repeated), "--compare lists a search twice");
    let problems: Vec<_> =
        problems::find(&args.problems)?.into_iter().step_by(args.every.get()).collect();
    let began = Instant::now();
    let mut pattern = Planner::new(args.robot.load(None)?, Scene::default())?;
    args.roadmap.iter().try_for_each(|file| pattern.load_roadmap(file))?;
    let load_seconds = began.elapsed().as_secs_f64();
    for file in [&args.out, &args.plot, &args.ompl_log].into_iter().flatten() {
        output::ensure_folder_of(file)?;
    }

    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} problems, {eta} left")?;
    let bar = ProgressBar::new(problems.len() as u64).with_style(style);
    let solve = |problem| {
        let runs = args.solve(problem, &pattern, &options);
        bar.inc(1);
        runs
    };
    let (began, date) = (Instant::now(), SystemTime::now());
    let runs: Result<Vec<_>> = match args.flags.threads {
        None | Some(1) => problems.iter().map(solve).collect(),
        Some(_) => problems.par_iter().with_max_len(1).map(solve).collect(),
    };
    let wall_seconds = began.elapsed().as_secs_f64();
    bar.finish_and_clear();
    let runs: Vec<_> = runs?.into_iter().flatten().collect();

    let warnings: BTreeSet<_> = runs.iter().flat_map(|run| &run.plan.warnings).collect();
    output::warn(warnings.iter().take(table::MOST_WARNINGS));
    if let Some(more @ 1..) = warnings.len().checked_sub(table::MOST_WARNINGS) {
        output::warn([format!("and {more} more, which the results list")]);
    }
    if let Some(file) = &args.out {
        let lines = runs.iter().map(|run| Ok(serde_json::to_string(run)? + "\n"));
        write_atomically(file, lines.collect::<Result<String>>()?)?;
    }
    if let Some(file) = &args.plot {
        write_atomically(file, plot::solved_against_time(&runs)?)?;
    }
    if let Some(file) = &args.ompl_log {
        write_atomically(file, ompl::log(args, &runs, pattern.robot().name(), date)?)?;
    }
    let table = table::Table::new(&runs, load_seconds, wall_seconds);
    if args.json { output::print_json(&table) } else { output::print(table) }?;
    Ok(ExitCode::SUCCESS)
}

impl Args {
    /// Writes a trajectory where its request lies among the problems, so that no two share a file.
    fn save(
        &self,
        trajectory: &Trajectory,
        problem: &Problem,
        contender: Contender,
    ) -> Result<PathBuf> {
        let (folder, name) = (
            problem.request.parent(),
            problem.request.file_stem().unwrap_or_default().to_string_lossy(),
        );
        let within = folder.and_then(|own| own.strip_prefix(&self.problems).ok());
        let folder =
            self.trajectories.iter().map(PathBuf::as_path).chain(within).collect::<PathBuf>();
        std::fs::create_dir_all(&folder).with_context(|| folder.display().to_string())?;
        let number = name.get("request".len()..).unwrap_or_default();
        let search = if self.compare.is_empty() {
            String::new()
        } else {
            format!("-{}", contender.name().replace(':', "-"))
        };
        let file = std::path::absolute(folder.join(format!("trajectory{number}{search}.yaml")))?;
        trajectory.save(&file)?;
        Ok(file)
    }

    /// Each contender gets a planner of its own, so that nothing is learnt from another run.
    fn solve<'a>(
        &self,
        problem: &'a Problem,
        pattern: &Planner,
        options: &Options,
    ) -> Result<Vec<Run<'a>>> {
        let (file, padding) = (SceneFile::load(&problem.scene)?, self.flags.check.padding);
        let regroup =
            |request: &mut Request| request.group = self.group.clone().or(request.group.take());
        let (scene, request, warnings) = read_problem(
            Some(&file),
            Some(&problem.request),
            pattern.robot(),
            None,
            padding,
            regroup,
        )?;
        let scene = Arc::new(scene);
        let own = [Contender { algorithm: self.flags.algorithm, lookahead: self.flags.lookahead }];
        let contenders = if self.compare.is_empty() { &own } else { self.compare.as_slice() };
        let run = |contender: &Contender| {
            let options =
                options.clone().algorithm(contender.algorithm).lookahead(contender.lookahead);
            let mut planner = pattern.for_scene(Arc::clone(&scene));
            let (mut plan, timed) = self
                .timing
                .plan(&mut planner, &request, &options, self.trajectories.is_some())
                .with_context(|| problem.request.display().to_string())?;
            plan.warnings.extend_from_slice(&warnings);
            let trajectory =
                timed.as_ref().map(|own| self.save(own, problem, *contender)).transpose()?;
            let duration = timed.map(|own| own.duration());
            Ok(Run {
                plan,
                planner: contender.name(),
                trajectory,
                duration,
                problem,
                timeout: options.timeout_for(&request),
            })
        };
        contenders.iter().map(run).collect()
    }
}
