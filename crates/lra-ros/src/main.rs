//! A ROS 2 node that stands in for MoveIt's `move_group`. `docs/ros.md` is its manual.

#[macro_use]
mod msg;

mod answer;
mod dds;
mod description;
mod execute;
mod failure;
mod number;
mod serve;
mod threads;
mod world;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use lra_planner::CollisionModel;

use crate::answer::{Answerer, Planning};
use crate::dds::names::{self, Names};
use crate::dds::{Delivery, Node};
use crate::description::{Description, Files};
use crate::execute::controllers::Listed;
use crate::execute::{Execution, Executor};
use crate::world::inbox::Inbox;
use crate::world::{Sensors, World};

/// The highest domain whose ports fit in 16 bits.
const LAST_DOMAIN: u16 = 232;

/// Stands in for MoveIt's move_group on ROS 2. Anyone on the DDS domain can command the arm.
///
/// It joins the domain of ROS_DOMAIN_ID. After --ros-args, `-r FROM:=TO` remaps a name, and
/// `-r __ns:=/NAME` sets the namespace.
#[derive(Parser)]
#[command(version)]
struct Flags {
    /// Announce the node on loopback alone. Its UDP ports stay open on every address, so this keeps
    /// nobody out: that takes a firewall or a network namespace
    #[arg(long)]
    localhost_only: bool,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    sensors: Sensors,
    #[command(flatten)]
    planning: Planning,
    #[command(flatten)]
    execution: Execution,
    /// MoveIt's moveit_controllers.yaml [default: the one controller that is found in the namespace]
    #[arg(long, value_name = "FILE", help_heading = "Execution")]
    controllers: Option<PathBuf>,
    /// The controller for every trajectory, whose action is NAME/follow_joint_trajectory
    #[arg(long, value_name = "NAME", conflicts_with = "controllers", help_heading = "Execution")]
    controller: Option<String>,
}

fn main() -> ExitCode {
    env_logger::Builder::from_env(env_logger::Env::new().default_filter_or("lra_ros=info"))
        .format_target(false)
        .init();
    threads::exit_if_dds_fails();
    let mut arguments: Vec<_> = std::env::args_os().collect();
    let own = arguments.iter().position(|own| own == "--ros-args").unwrap_or(arguments.len());
    let for_ros: Vec<_> =
        arguments.split_off(own).iter().map(|own| own.to_string_lossy().into_owned()).collect();
    match run(Flags::parse_from(arguments), &for_ros) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

fn run(flags: Flags, for_ros: &[String]) -> Result<()> {
    flags.sensors.cloud.iter().try_for_each(|topic| names::checked(topic).map(drop))?;
    let mut listed =
        flags.controllers.as_deref().map(Listed::load).transpose()?.unwrap_or_default();
    listed.extend(flags.controller.as_deref().map(Listed::named).transpose()?);
    let node = join(flags.localhost_only, Names::from_ros_args(for_ros)?)?;
    let Description { robot, scene, texts } = flags.files.load(&node)?;

    let clouds = flags.sensors.cloud.clone();
    let world = Arc::new(World::new(Arc::new(CollisionModel::new(robot)?), scene, flags.sensors));
    serve::sensors(&node, &world, clouds)?;
    let answerer = Arc::new(Answerer {
        inbox: Inbox::open(&node, Arc::clone(&world))?,
        display: node.advertise(
            "display_planned_path",
            "moveit_msgs/msg/DisplayTrajectory",
            Delivery::Reliable(4),
        )?,
        world,
        planning: flags.planning,
    });
    let executor =
        Arc::new(Executor::new(Arc::clone(&node), Arc::clone(&answerer), flags.execution, listed));
    let (interrupt, interrupted) = std::sync::mpsc::channel();
    ctrlc::set_handler(move || interrupt.send(()).unwrap_or_default())?;
    serve::description(&node, texts)?;
    serve::scene(&node, &answerer)?;
    serve::execution(&node, &executor)?;
    serve::planning(&node, &answerer)?;
    node.announce();
    log::info!("ready, with the robot `{}`", answerer.world.robot().name());

    interrupted.recv()?;
    executor.close();
    Ok(())
}

/// Joins the domain as ROS's own variables ask.
fn join(localhost_only: bool, names: Names) -> Result<Arc<Node>> {
    let variable = |name| std::env::var(name).unwrap_or_default().trim().to_lowercase();
    let domain = match variable("ROS_DOMAIN_ID").as_str() {
        "" => 0,
        text => text.parse().ok().filter(|&own| own <= LAST_DOMAIN).with_context(|| {
            format!("ROS_DOMAIN_ID is `{text}`, but must be a number from 0 to {LAST_DOMAIN}")
        })?,
    };
    ensure!(
        variable("ROS_SECURITY_ENABLE") != "true",
        "ROS_SECURITY_ENABLE is set, but DDS security is not supported"
    );
    let is_local = localhost_only
        || variable("ROS_LOCALHOST_ONLY") == "1"
        || matches!(variable("ROS_AUTOMATIC_DISCOVERY_RANGE").as_str(), "localhost" | "off");
    log::info!("anyone on DDS domain {domain} can command the arm");
    if is_local {
        log::warn!(
            "the node is announced on loopback alone, but its UDP ports are open on every address"
        );
    }
    Node::join(domain, is_local, names)
}
