//! The flags that steer the planner.

use std::time::Duration;

use anyhow::Result;
use lra_planner::{Algorithm, Lookahead, Options, Selector, SimdLevel};

/// The paper's roadmap, for when only one of its two flags is given.
const PAPER: (usize, f64) = (30_000, 1.3);

/// What any command that checks collisions takes.
#[derive(clap::Args)]
#[command(next_help_heading = "Checking")]
pub(crate) struct CheckFlags {
    /// Keep this distance from the scene, instead of the scene file's padding
    #[arg(long, value_name = "METRES", value_parser = metres, allow_negative_numbers = true)]
    pub padding: Option<f64>,
    /// Give up after this long, loading included [default: the request's, or else 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// If a point cloud touches the robot at the start, drop its points this near the robot
    #[arg(long, value_name = "METRES", default_value = "0.01", value_parser = metres, allow_negative_numbers = true)]
    self_filter: f64,
    /// Keep every point of a point cloud
    #[arg(long, conflicts_with = "self_filter")]
    no_self_filter: bool,
    /// The instruction set, from scalar up [default: the fastest]
    #[arg(long, value_name = "LEVEL", value_parser = simd_level)]
    simd: Option<SimdLevel>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Planning")]
pub(crate) struct PlanFlags {
    /// The search: lra, astar, lwa, lazysp, lazysp-backward, lazysp-alternating or lazysp-fail-fast
    #[arg(long, value_name = "NAME", default_value_t)]
    pub algorithm: Algorithm,
    /// How far LRA* looks before it evaluates an edge: a number of edges, inf, auto, length:L,
    /// chance:P or progress
    #[arg(long, value_name = "N", default_value_t, allow_negative_numbers = true)]
    pub lookahead: Lookahead,
    /// Which edge of its best path LRA* evaluates: forward, backward, alternating or fail-fast
    #[arg(long, value_name = "NAME", default_value_t = Selector::FailFast)]
    selector: Selector,
    /// On a learned roadmap, the share of length to give for a path that is e times as likely to be
    /// free [default: 0.1]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    caution: Option<f64>,
    /// How many edges LRA* evaluates before it chooses again
    #[arg(long, value_name = "N", default_value_t = 1)]
    greediness: u32,
    /// Let each search return a path up to this factor longer than its shortest
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, allow_negative_numbers = true)]
    suboptimality: f64,
    /// Search the paper's fixed roadmap, with this many vertices [default with --radius: 30000]
    #[arg(long, value_name = "N")]
    vertices: Option<usize>,
    /// The radius within which its vertices are joined [default with --vertices: 1.3]
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    radius: Option<f64>,
    /// Add no vertices to a fixed roadmap that holds no path
    #[arg(long)]
    no_densify: bool,
    /// Keep this distance from the scene wherever the way allows [default: the query's, or 0.01]
    #[arg(long, value_name = "METRES", value_parser = metres, allow_negative_numbers = true)]
    clearance: Option<f64>,
    /// Do not shorten the path
    #[arg(long, conflicts_with = "refine")]
    raw: bool,
    /// Look for shorter paths for this much longer
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    refine: Option<Duration>,
    /// Seeds every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Threads that learn or build a roadmap, or run problems side by side [default: all; for bench, 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    #[command(flatten)]
    pub check: CheckFlags,
}

impl CheckFlags {
    pub(crate) fn options(&self) -> Options {
        (self.timeout.into_iter().fold(Options::new(), Options::timeout))
            .self_filter((!self.no_self_filter).then_some(self.self_filter))
            .simd_level(self.simd.unwrap_or_default())
    }
}

impl PlanFlags {
    /// Also sets up the threads, so call it once.
    pub(crate) fn apply(&self) -> Result<Options> {
        let mut options = self
            .check
            .options()
            .algorithm(self.algorithm)
            .lookahead(self.lookahead)
            .selector(self.selector)
            .densify(!self.no_densify)
            .greediness(self.greediness)
            .suboptimality(self.suboptimality)
            .clearance(self.clearance)
            .raw(self.raw)
            .refine(self.refine.unwrap_or_default())
            .seed(self.seed);
        if self.vertices.is_some() || self.radius.is_some() {
            options = options
                .fixed_roadmap(self.vertices.unwrap_or(PAPER.0), self.radius.unwrap_or(PAPER.1));
        }
        if let Some(share) = self.caution {
            options = options.caution(share);
        }
        options.validate()?;
        if let Some(threads) = self.threads {
            rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
        }
        Ok(options)
    }
}

fn not_negative(text: &str) -> Result<f64, String> {
    let value = text.trim().parse().ok().filter(|value: &f64| *value >= 0.0);
    value.ok_or_else(|| "expected a number, 0 or more".to_owned())
}

fn metres(text: &str) -> Result<f64, String> {
    Some(not_negative(text)?)
        .filter(|value| value.is_finite())
        .ok_or_else(|| "expected a finite number".to_owned())
}

pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    Ok(Duration::try_from_secs_f64(not_negative(text)?).unwrap_or(Duration::MAX))
}

fn simd_level(text: &str) -> Result<SimdLevel, String> {
    let levels = SimdLevel::available();
    let names: Vec<_> = levels.iter().map(SimdLevel::to_string).collect();
    let place = names.iter().position(|name| name.eq_ignore_ascii_case(text));
    place.map(|place| levels[place]).ok_or_else(|| format!("this machine has {}", names.join(", ")))
}
