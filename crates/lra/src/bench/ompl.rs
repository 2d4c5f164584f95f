//! OMPL's benchmark log, which its scripts turn into a database for Planner Arena.

use std::fmt::Write;
use std::time::SystemTime;

use anyhow::Result;
use lra_planner::Status;

use super::{Args, Run, table};

const STATUSES: &str = "status|Unknown status|Invalid start|Invalid goal|Unrecognized goal type|\
                        Timeout|Approximate solution|Exact solution|Crash|Abort|Infeasible";
const COLUMNS: [&str; 7] = [
    "time REAL",
    "solved BOOLEAN",
    "status ENUM",
    "solution length REAL",
    "solution segments INTEGER",
    "edges evaluated INTEGER",
    "problem INTEGER",
];

/// One experiment, in which each search has one run for each problem.
pub(super) fn log(args: &Args, runs: &[Run], robot: &str, began: SystemTime) -> Result<String> {
    // The format has no escapes, and keeps only the last word of a name.
    let word = |text: &str| text.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let folder = args.problems.file_name().unwrap_or_default().to_string_lossy();
    let planners = table::distinct(runs, |run| &run.planner);
    let time = humantime::format_rfc3339_seconds(began).to_string().replace('T', " ");
    let mut log = String::new();
    writeln!(log, "LRA version {}", env!("CARGO_PKG_VERSION"))?;
    writeln!(log, "Experiment {}_{}", word(robot), word(&folder))?;
    writeln!(log, "0 experiment properties\nRunning on {}", std::env::consts::ARCH)?;
    writeln!(log, "Starting at {}", time.trim_end_matches('Z'))?;
    writeln!(
        log,
        "<<<|\nOne run for each problem, in the order of their paths. Times are UTC.\n|>>>"
    )?;
    writeln!(log, "{} is the random seed", args.flags.seed)?;
    let timeout = runs.iter().map(|run| run.timeout).max().unwrap_or_default();
    writeln!(log, "{} seconds per run\n0 MB per run", timeout.as_secs_f64())?;
    writeln!(log, "{} runs per planner", runs.len() / planners.len().max(1))?;
    writeln!(
        log,
        "{} seconds spent to collect the data",
        began.elapsed().unwrap_or_default().as_secs_f64()
    )?;
    writeln!(log, "1 enum type\n{STATUSES}\n{} planners", planners.len())?;
    for planner in planners {
        let own: Vec<_> =
            runs.iter().filter(|run| run.planner == planner).map(|run| &run.plan).collect();
        writeln!(log, "{planner}\n0 common properties")?;
        writeln!(log, "{} properties for each run\n{}", COLUMNS.len(), COLUMNS.join("\n"))?;
        writeln!(log, "{} runs", own.len())?;
        for (problem, plan) in own.into_iter().enumerate() {
            let status = match plan.status {
                Status::InvalidStart => 1,
                Status::InvalidGoal => 2,
                Status::Timeout => 4,
                Status::Solved => 6,
                Status::NoPath => 9,
                _ => 0,
            };
            write!(log, "{}; {}; {status}; ", plan.seconds, u8::from(plan.is_solved()))?;
            match plan.path.waypoints.len().checked_sub(1) {
                Some(segments) => write!(log, "{}; {segments}; ", plan.length)?,
                None => log += "; ; ",
            }
            writeln!(log, "{}; {problem}; ", plan.edges_evaluated)?;
        }
        log += ".\n";
    }
    Ok(log)
}
