//! The `lra` command: it parses, calls `lra-planner` and presents.

mod bench;
mod chart;
mod check;
mod experiment;
mod input;
mod inspect;
mod learn;
mod manner;
mod options;
mod output;
mod plan;
mod problems;
mod query;
mod srdf;
mod task;
mod trajectory;
mod view;
mod watchdog;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// Plans motions for robot arms, each proved free of collision.
#[derive(Parser)]
#[command(name = "lra", version, after_help = "Exit codes: 0 solved or free, 1 not, 2 bad input.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "there is only ever one")]
enum Command {
    /// Plan a reach into a bookshelf with the built-in robot
    Demo(plan::DemoArgs),
    /// Plan a motion for your own robot and scene
    Plan(plan::Args),
    /// Prove a saved path free, or say where it first fails
    Check(check::Args),
    /// Look at a robot, a scene and a saved path, and plan by hand
    View(view::Args),
    /// Show what was understood of a robot, and of a scene
    Inspect(inspect::Args),
    /// Write an SRDF for a robot: its arms, its grippers and the links that touch by design
    Srdf(srdf::Args),
    /// Learn a roadmap for a cell whose furniture stands still, from example problems
    Learn(learn::Args),
    /// Plan a folder of MoveIt problems, and tabulate the results
    Bench(bench::Args),
    /// Repeat an experiment of the LRA* paper, and write CSV tables and SVG plots
    Experiment(experiment::Args),
    /// Print a script that completes these commands in your shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    let outcome = match Cli::parse_from(query::one_goal_a_flag(std::env::args_os())).command {
        Command::Demo(args) => plan::demo(&args),
        Command::Plan(args) => plan::run(&args),
        Command::Check(args) => check::run(&args),
        Command::View(args) => view::run(&args),
        Command::Inspect(args) => inspect::run(&args),
        Command::Srdf(args) => srdf::run(&args),
        Command::Learn(args) => learn::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Experiment(args) => experiment::run(args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "lra", &mut script);
            output::print(String::from_utf8_lossy(&script).trim_end()).map(|()| ExitCode::SUCCESS)
        }
    };
    outcome.unwrap_or_else(|error| {
        output::note(format_args!("error: {error:#}"));
        ExitCode::from(2)
    })
}
