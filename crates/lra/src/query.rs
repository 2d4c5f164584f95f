//! The flags that state a query.

use std::ffi::OsString;

use lra_planner::model::constraint::{AxisTolerances, Parameterization, Region};
use lra_planner::model::{StateTolerance, limits};
use lra_planner::{Goal, PoseGoal, Request, Shape, StateSpec};

use crate::manner::{MannerFlags, numbers};

/// What replaces parts of the files' request.
#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Query")]
pub(crate) struct QueryFlags {
    /// The SRDF group to plan for
    #[arg(long, value_name = "NAME")]
    group: Option<String>,
    /// Values separated by commas, joint=value pairs, or a named state
    #[arg(long, value_name = "Q", allow_hyphen_values = true)]
    start: Option<StateSpec>,
    /// How the joints are moving at the start: values, or joint=value pairs [default: at rest]
    #[arg(long, value_name = "Q", allow_hyphen_values = true)]
    start_velocity: Option<StateSpec>,
    /// Their accelerations, likewise
    #[arg(long, value_name = "Q", allow_hyphen_values = true)]
    start_acceleration: Option<StateSpec>,
    /// A state to end in; give several as alternatives
    #[arg(long, value_name = "Q", allow_hyphen_values = true)]
    goal: Vec<StateSpec>,
    /// A pose to end in: x,y,z,qx,qy,qz,qw, or x,y,z for any orientation; may be repeated
    #[arg(long, value_name = "POSE", allow_hyphen_values = true)]
    goal_pose: Vec<PoseGoal>,
    /// The link, attached object or subframe that must reach it [default: the group's tip]
    #[arg(long, value_name = "LINK", requires = "goal_pose")]
    tip: Option<String>,
    /// The point that must reach the position, in the tip's frame [default: 0,0,0]
    #[arg(long, value_name = "X,Y,Z", requires = "goal_pose", value_parser = three, allow_hyphen_values = true)]
    tip_offset: Option<[f64; 3]>,
    /// The link, object or subframe that the pose is given in [default: the world]
    #[arg(long, value_name = "NAME", requires = "goal_pose")]
    goal_frame: Option<String>,
    /// How far it may miss the position: one distance, or x,y,z; inf is free [default: 0.0001]
    #[arg(long, value_name = "METRES", requires = "goal_pose", value_parser = tolerance, allow_hyphen_values = true)]
    position_tolerance: Option<Tolerance>,
    /// How far it may miss the orientation: one angle, or x,y,z; inf is free [default: 0.001]
    #[arg(long, value_name = "RADIANS", requires = "goal_pose", value_parser = tolerance, allow_hyphen_values = true)]
    orientation_tolerance: Option<Tolerance>,
    /// What three angles are: euler_xyz, about the goal's axes, or rotation_vector, about the frame's
    #[arg(long, value_name = "NAME", requires = "orientation_tolerance")]
    parameterization: Option<Parameterization>,
    /// How far each joint may miss --goal, where that cannot be reached [default: 0]
    #[arg(long, value_name = "RADIANS", requires = "goal", allow_negative_numbers = true)]
    joint_tolerance: Option<f64>,
    #[command(flatten)]
    pub manner: MannerFlags,
}

#[derive(Clone, Copy)]
enum Tolerance {
    Round(f64),
    Axes([f64; 3]),
}

impl QueryFlags {
    pub(crate) fn apply(&self, request: &mut Request) {
        request.group = self.group.clone().or(request.group.take());
        if let Some(start) = &self.start {
            request.start = Some(start.clone());
            (request.start_velocity, request.start_acceleration) = (None, None);
        }
        request.start_velocity = self.start_velocity.clone().or(request.start_velocity.take());
        request.start_acceleration =
            self.start_acceleration.clone().or(request.start_acceleration.take());
        let poses = self.goal_pose.iter().map(|goal| Goal::Pose(self.complete(goal.clone())));
        let goals: Vec<_> = self.goal.iter().cloned().map(Goal::State).chain(poses).collect();
        if !goals.is_empty() {
            let loosen =
                |goal: &StateSpec| Some(StateTolerance::new(goal.clone(), self.joint_tolerance?));
            request.tolerances = self.goal.iter().filter_map(loosen).collect();
            request.goals = goals;
        }
        self.manner.apply(request, self.goal_frame.as_ref());
    }

    /// Whether they say no more than where the robot starts, and which joints move.
    pub(crate) fn suit_a_task(&self) -> bool {
        self.goal.is_empty() && self.goal_pose.is_empty() && self.manner.is_empty()
    }

    fn complete(&self, mut goal: PoseGoal) -> PoseGoal {
        goal.link.clone_from(&self.tip);
        goal.frame.clone_from(&self.goal_frame);
        goal.offset = self.tip_offset.unwrap_or_default().into();
        match self.position_tolerance {
            Some(Tolerance::Round(metres)) => goal.position_tolerance = metres,
            Some(Tolerance::Axes(metres)) => {
                let size = metres.map(|own| (2.0 * own).clamp(f64::MIN, limits::METRES)).into();
                goal.regions.push(Region::new(Shape::Box { size }));
            }
            None => {}
        }
        match self.orientation_tolerance {
            Some(Tolerance::Round(radians)) => goal.orientation_tolerance = radians,
            Some(Tolerance::Axes(radians)) => {
                goal.axis_tolerances =
                    Some(AxisTolerances::new(radians, self.parameterization.unwrap_or_default()));
            }
            None => {}
        }
        goal
    }
}

fn tolerance(text: &str) -> Result<Tolerance, &'static str> {
    let either =
        text.trim().parse().map(Tolerance::Round).or_else(|_| three(text).map(Tolerance::Axes));
    either.map_err(|_| "expected one number, or three separated by commas")
}

fn three(text: &str) -> Result<[f64; 3], &'static str> {
    numbers(text).try_into().map_err(|_| "expected three numbers separated by commas")
}

/// Reads `--goal A B` as `--goal A --goal B`. A state may begin with a minus sign, so clap cannot
/// tell where such a list ends.
pub(crate) fn one_goal_a_flag(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut all: Vec<OsString> = Vec::new();
    for argument in arguments {
        let is_flag = argument.as_encoded_bytes().starts_with(b"--") || argument == "-h";
        if !is_flag && matches!(&all[..], [.., flag, _] if flag == "--goal") {
            all.push("--goal".into());
        }
        all.push(argument);
    }
    all
}
