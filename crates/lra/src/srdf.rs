//! `lra srdf`: writes an SRDF for a robot that has none.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use lra_planner::{CollisionModel, Srdf};

use crate::input::RobotFlags;
use crate::output::{print, warn};

#[derive(clap::Args)]
#[command(
    mut_arg("robot", |arg| arg.required(true).help("A URDF or xacro file")),
    mut_arg("srdf", |arg| arg.hide(true))
)]
pub(crate) struct Args {
    /// The SRDF file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    robot: RobotFlags,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let out = args.out.display();
    let robot = args.robot.load(None)?;
    ensure!(
        !robot.has_srdf(),
        "`lra srdf` works from the URDF alone: leave out --srdf, and name the new file with --out"
    );
    ensure!(
        !args.robot.reads(&args.out),
        "{out}: this is one of the robot's own files; choose another --out"
    );
    let srdf = Srdf::propose(&CollisionModel::new(robot)?);
    srdf.save(&args.out)?;
    warn(srdf.warnings());
    let groups: Vec<_> = srdf.groups().collect();
    let groups = if groups.is_empty() { "none".to_owned() } else { groups.join(", ") };
    print(format_args!("wrote {out}; pass it with --srdf\ngroups: {groups}"))?;
    print(format_args!("skipped pairs: {}", srdf.skipped()))?;
    if srdf.sampled() > 0 {
        print(format_args!(
            "{} of them rest on samples, not on a proof: they come first in the file, for you to review",
            srdf.sampled()
        ))?;
    }
    Ok(ExitCode::SUCCESS)
}
