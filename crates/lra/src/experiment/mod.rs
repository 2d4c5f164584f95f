//! `lra experiment`: the experiments of the LRA\* paper.

mod boxes;
mod herb;
mod hypercube;
mod plots;
mod roadmap;
mod summary;
mod tables;
mod trial;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{ValueEnum, value_parser};
use indicatif::{ProgressBar, ProgressStyle};
use lra_core::{Algorithm, Lookahead, Selector};
use lra_planner::model::write_atomically;
use rayon::prelude::*;

use self::herb::Bookshelf;
use self::hypercube::Hypercubes;
use self::summary::Summary;
use self::trial::{Measured, Setup, TrialId, Variant};
use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Which experiment
    name: Name,
    /// The folder to write to, made if need be. File names begin with the experiment's
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Run a few trials only
    #[arg(long)]
    quick: bool,
    /// How many worlds of obstacles; herb has one [default: 10, or 2 with --quick]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=1000))]
    environments: Option<u32>,
    /// How many roadmaps in each [default: 10, or 2 with --quick]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=1000))]
    roadmaps: Option<u32>,
    /// The lookaheads to run besides 1, inf and auto
    #[arg(long, value_name = "N,...", value_parser = value_parser!(u32).range(1..))]
    #[arg(value_delimiter = ',', default_value = "2,3,4,6,8,12,16,24")]
    lookaheads: Vec<u32>,
    /// Leave out A*, LWA* and LazySP
    #[arg(long)]
    no_baselines: bool,
    /// Which edge of its best path LRA* evaluates: forward, backward or alternating
    #[arg(long, value_name = "NAME", default_value_t)]
    selector: Selector,
    /// Make the evaluator slower, by doing each evaluation this many times
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
    slowdown: u32,
    /// Chooses the environments and the roadmaps
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many trials run side by side [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Name {
    /// Random boxes in the unit square
    R2,
    /// A recursive maze in four dimensions
    R4,
    /// The demo robot reaches into the bookshelf
    Herb,
}

impl Args {
    fn count(&self, given: Option<u32>) -> u32 {
        given.unwrap_or(if self.quick { 2 } else { 10 })
    }

    /// The fixed lookaheads in rising order, then the automatic one, then the baselines.
    fn variants(&self) -> Vec<Variant> {
        let mut counts = [&[1], &self.lookaheads[..]].concat();
        counts.sort_unstable();
        counts.dedup();
        let counted = counts.into_iter().map(Lookahead::Edges);
        let lookaheads = counted.chain([Lookahead::Infinite, Lookahead::Auto]);
        // These graphs have no priors, so failing fast would only repeat the forward selector.
        let left_out = [Algorithm::Lra, Algorithm::LazySp(Selector::FailFast)];
        let baselines =
            Algorithm::ALL.iter().filter(|&&a| !left_out.contains(&a) && !self.no_baselines);
        lookaheads.map(Variant::Lra).chain(baselines.copied().map(Variant::Baseline)).collect()
    }
}

pub(crate) fn run(args: Args) -> Result<ExitCode> {
    let folder = &args.out;
    std::fs::create_dir_all(folder)
        .with_context(|| format!("cannot make the folder {}", folder.display()))?;
    let threads = rayon::ThreadPoolBuilder::new().num_threads(args.threads.map_or(0, usize::from));
    let (environments, roadmaps) = (args.count(args.environments), args.count(args.roadmaps));
    threads.build()?.install(|| match args.name {
        Name::R2 => conduct("r2", &Hypercubes::r2(environments, roadmaps, args.seed)?, &args),
        Name::R4 => conduct("r4", &Hypercubes::r4(environments, roadmaps, args.seed)?, &args),
        Name::Herb => conduct("herb", &Bookshelf::new(roadmaps, args.seed)?, &args),
    })?;
    Ok(ExitCode::SUCCESS)
}

fn conduct(name: &str, setup: &dyn Setup, args: &Args) -> Result<()> {
    let variants = args.variants();
    let trials = measure_all(setup, &variants, args)?;
    let summary = Summary::new(&variants, &trials);
    let save = |suffix: &str, text: String| {
        write_atomically(args.out.join(format!("{name}-{suffix}")), text)
    };
    save("runs.csv", tables::runs(&variants, &trials, args.slowdown))?;
    save("summary.csv", tables::summary(&summary, args.slowdown))?;

    let traces = trial::trace(
        &mut setup.trial(trials[0].id)?.selecting(args.selector),
        &summary.showcase(),
    )?;
    save("f-values.csv", tables::f_values(&traces))?;
    save("time.svg", plots::time(name, &summary)?)?;
    save("operations.svg", plots::operations(name, &summary)?)?;
    save("best-lookahead.svg", plots::best_lookahead(name, &summary, &trials)?)?;
    save("f-values.svg", plots::f_values(name, &traces)?)?;
    if let Some(scene) = setup.scene(trials[0].id)? {
        save("scene.svg", plots::scene(&scene, &traces)?)?;
    }

    let (about, folder) = (setup.description(), args.out.display());
    output::print(format_args!("{about}\n\n{summary}\nWrote {name}-* in {folder}"))
}

/// Independent generators, of which the first few are the same whatever the count.
fn streams(count: u32, seed: u64) -> Vec<fastrand::Rng> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| random.fork()).collect()
}

fn measure_all(setup: &dyn Setup, variants: &[Variant], args: &Args) -> Result<Vec<Measured>> {
    let ids: Vec<TrialId> = setup.trials();
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} searches, {eta} left")?;
    let bar = ProgressBar::new((ids.len() * variants.len()) as u64).with_style(style);
    let trials = ids.into_par_iter().map(|id| {
        let mut trial = setup.trial(id)?.selecting(args.selector);
        trial::measure(id, &mut trial, variants, args.slowdown, || bar.inc(1))
    });
    let trials = trials.collect();
    bar.finish_and_clear();
    trials
}
