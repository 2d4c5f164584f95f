//! `lra learn`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use lra_planner::{Learning, LearningReport, Planner, Request, Robot, Scene, SceneFile};
use rayon::prelude::*;

use crate::input::{RobotFlags, read_problem};
use crate::options::PlanFlags;
use crate::output::{self, duration};
use crate::problems;

/// The progress bar has so many steps.
const STEPS: u64 = 1000;
/// No more different warnings are printed than this, and no more names of furniture.
const MOST_LISTED: usize = 10;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("examples").required(true).args(["problems", "scene"]))]
pub(crate) struct Args {
    /// A folder of examples: pairs of sceneNNNN.yaml and requestNNNN.yaml, at any depth
    #[arg(long, value_name = "DIR")]
    problems: Option<PathBuf>,
    /// A scene whose query has the start, and the goals or the regions in which goals lie
    #[arg(long, value_name = "FILE")]
    scene: Option<PathBuf>,
    /// A MoveIt motion plan request, instead of any query in that scene
    #[arg(long, value_name = "FILE", requires = "scene", conflicts_with = "problems")]
    request: Option<PathBuf>,
    /// The roadmap file to write, for --roadmap
    #[arg(long, value_name = "ROADMAP")]
    out: PathBuf,
    /// How many more problems to make up, with goals between those of the examples [default: 2000]
    #[arg(long, value_name = "N")]
    variants: Option<usize>,
    /// The SRDF group to plan for, instead of each request's
    #[arg(long, value_name = "NAME")]
    group: Option<String>,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    robot: RobotFlags,
    #[command(flatten)]
    flags: PlanFlags,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let options = args.flags.apply()?;
    output::ensure_folder_of(&args.out)?;
    ensure!(!args.out.is_dir(), "{}: this is a folder", args.out.display());
    let file = args.scene.as_ref().map(SceneFile::load).transpose()?;
    let mut planner = Planner::new(args.robot.load(file.as_ref())?, Scene::default())?;
    let examples = args.examples(file.as_ref(), planner.robot())?;

    let mut learning = Learning::new().threads(args.flags.threads.map(usize::from));
    if let Some(variants) = args.variants {
        learning = learning.variants(variants);
    }
    let style = ProgressStyle::with_template("{wide_bar} {percent}% learned, {eta} left")?;
    let bar = ProgressBar::new(STEPS).with_style(style);
    let progress = |share: f64| bar.set_position((share * STEPS as f64) as u64);
    let report = planner.learn(&examples, &learning, &options, progress);
    bar.finish_and_clear();
    let source = args.problems.iter().chain(&args.request).chain(&args.scene).next();
    let report =
        report.with_context(|| source.map(|own| own.display().to_string()).unwrap_or_default())?;
    planner.save_roadmap(&args.out)?;
    if args.json { output::print_json(&report) } else { output::print(args.describe(&report)) }?;
    Ok(ExitCode::SUCCESS)
}

impl Args {
    /// Reads the examples, and prints their warnings.
    fn examples(
        &self,
        file: Option<&SceneFile>,
        robot: &Robot,
    ) -> Result<Vec<(Arc<Scene>, Request)>> {
        let read = |file: Option<&SceneFile>, request: Option<&std::path::Path>| {
            let amend = |own: &mut Request| own.group = self.group.clone().or(own.group.take());
            read_problem(file, request, robot, None, self.flags.check.padding, amend)
        };
        let read_pair =
            |own: &problems::Problem| read(Some(&SceneFile::load(&own.scene)?), Some(&own.request));
        let all: Vec<_> = match &self.problems {
            Some(folder) => problems::find(folder)?.par_iter().map(read_pair).collect(),
            None => vec![read(file, self.request.as_deref())],
        };
        let all = all.into_iter().collect::<Result<Vec<_>>>()?;
        let warnings: std::collections::BTreeSet<_> = all.iter().flat_map(|own| &own.2).collect();
        output::warn(warnings.into_iter().take(MOST_LISTED));
        if let Some(scene) = &self.scene {
            ensure!(
                all.iter()
                    .all(|(_, request, _)| request.start.is_some() && !request.goals.is_empty()),
                "{}: to learn from a scene, give it a query with a start and goals, or pass --request",
                scene.display()
            );
        }
        Ok(all.into_iter().map(|(scene, request, _)| (Arc::new(scene), request)).collect())
    }

    fn describe(&self, report: &LearningReport) -> String {
        let LearningReport { examples, solved, furniture, vertices, edges, seconds, .. } = report;
        let names = match furniture.len() {
            0 => "none".to_owned(),
            1..=MOST_LISTED => furniture.join(", "),
            count => format!("{count} objects"),
        };
        [
            format!("learned: {}", self.out.display()),
            format!("  examples   {solved} of {examples} solved"),
            format!("  furniture  {names}"),
            format!("  roadmap    {vertices} vertices, {edges} edges"),
            format!("  time       {}", duration(*seconds)),
        ]
        .join("\n")
    }
}
