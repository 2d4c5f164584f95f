//! The flags that say how a motion goes: lines, strokes, path constraints and a limit on speed.

use anyhow::{Result, ensure};
use lra_planner::model::constraint::{JointRange, PositionConstraint, Region, SpeedLimit};
use lra_planner::nalgebra::Vector3;
use lra_planner::{Goal, Pose, PoseGoal, Request, Shape, Stroke};

#[derive(Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Lines and constraints", about = None, long_about = None)]
pub(crate) struct MannerFlags {
    /// Move the goal's link straight to the goal, turning it evenly
    #[arg(long)]
    linear: bool,
    /// A pose for that line to pass through first, written as --goal-pose is; may be repeated
    #[arg(long, value_name = "POSE", allow_hyphen_values = true)]
    via: Vec<PoseGoal>,
    /// End at each pose goal with this straight move, in metres, along the world's axes or a frame's
    #[arg(long, value_name = "X,Y,Z[@FRAME]", allow_hyphen_values = true)]
    approach: Option<Stroke>,
    /// Begin with this straight move
    #[arg(long, value_name = "X,Y,Z[@FRAME]", allow_hyphen_values = true)]
    retreat: Option<Stroke>,
    /// How closely each line is kept; inf leaves the orientation free [default: 0.001,0.01]
    #[arg(long, value_name = "METRES[,RADIANS]", value_parser = line_tolerance, allow_hyphen_values = true)]
    line_tolerance: Option<(f64, Option<f64>)>,
    /// Keep this link or attached object as upright as it starts [default: the goal's link]
    #[arg(long, value_name = "LINK")]
    #[allow(clippy::option_option, reason = "the flag's value is optional")]
    keep_upright: Option<Option<String>>,
    /// How far it may tilt [default: 0.1]
    #[arg(long, value_name = "RADIANS", requires = "keep_upright", allow_negative_numbers = true)]
    max_tilt: Option<f64>,
    /// Keep the goal's link in the box that has these two corners in the world
    #[arg(long, value_name = "X,Y,Z,X,Y,Z", value_parser = corners, allow_hyphen_values = true)]
    keep_within: Option<Region>,
    /// Keep a joint between two values; may be repeated
    #[arg(long, value_name = "JOINT=LOW,HIGH", value_parser = range)]
    keep_joint: Vec<JointRange>,
    /// The highest speed of the goal's link in a trajectory
    #[arg(long, value_name = "M_PER_S", allow_negative_numbers = true)]
    max_speed: Option<f64>,
}

impl MannerFlags {
    /// Adds the flags to a request that has its goals. `frame` is the one that poses are given in.
    pub(crate) fn apply(&self, request: &mut Request, frame: Option<&String>) {
        request.linear |= self.linear || !self.via.is_empty();
        if !self.via.is_empty() {
            request.via.clone_from(&self.via);
            request.via.iter_mut().for_each(|pose| pose.frame = frame.cloned());
        }
        for goal in &mut request.goals {
            if let Goal::Pose(goal) = goal {
                goal.approach = self.approach.clone().or(goal.approach.take());
            }
        }
        request.retreat = self.retreat.clone().or(request.retreat.take());
        if let Some((metres, radians)) = self.line_tolerance {
            let tolerance = &mut request.line_tolerance;
            (tolerance.position, tolerance.orientation) =
                (metres, radians.unwrap_or(tolerance.orientation));
        }
        if let Some(link) = &self.keep_upright {
            let upright = request.keep_upright.get_or_insert_default();
            upright.link = link.clone().or(upright.link.take());
            upright.tolerance = self.max_tilt.unwrap_or(upright.tolerance);
        }
        let within = self.keep_within.iter().map(|own| PositionConstraint::new(vec![own.clone()]));
        request.path_constraints.positions.extend(within);
        request.path_constraints.joints.extend_from_slice(&self.keep_joint);
        if let Some(speed) = self.max_speed {
            request.speed_limit.get_or_insert(SpeedLimit::new(speed)).metres_per_second = speed;
        }
    }

    /// Fails if a flag would have no effect on a request that they were applied to.
    pub(crate) fn check(&self, request: &Request) -> Result<()> {
        let are_poses = request.goals.iter().all(|goal| matches!(goal, Goal::Pose(_)));
        ensure!(self.approach.is_none() || are_poses, "--approach needs goals that are poses");
        Ok(())
    }

    /// Fails if the flags ask for a stroke, which only planning can heed.
    pub(crate) fn ensure_no_strokes(&self) -> Result<()> {
        ensure!(
            self.approach.is_none() && self.retreat.is_none(),
            "--approach and --retreat are for planning; a plan's file says which of its parts are straight"
        );
        Ok(())
    }

    pub(crate) fn limits_speed(&self) -> bool {
        self.max_speed.is_some()
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

/// The numbers between commas, or none if any word is not one.
pub(crate) fn numbers(text: &str) -> Vec<f64> {
    let all: Option<_> = text.split(',').map(|word| word.trim().parse().ok()).collect();
    all.unwrap_or_default()
}

fn line_tolerance(text: &str) -> Result<(f64, Option<f64>), &'static str> {
    match numbers(text)[..] {
        [metres] => Ok((metres, None)),
        [metres, radians] => Ok((metres, Some(radians.clamp(f64::MIN, f64::MAX)))),
        _ => Err("expected metres, or metres and radians separated by a comma"),
    }
}

fn corners(text: &str) -> Result<Region, &'static str> {
    let [x, y, z, far_x, far_y, far_z] = numbers(text)[..] else {
        return Err("expected six numbers separated by commas");
    };
    let (near, far) = (Vector3::new(x, y, z), Vector3::new(far_x, far_y, far_z));
    Ok(Region::new(Shape::Box { size: (far - near).abs() }).at(Pose::from((near + far) / 2.0)))
}

fn range(text: &str) -> Result<JointRange, &'static str> {
    let (joint, ends) = text.rsplit_once('=').unwrap_or_default();
    match numbers(ends)[..] {
        [low, high] if low <= high && (high - low).is_finite() => {
            let middle = low.midpoint(high);
            Ok(JointRange::new(joint.trim(), middle, middle - low, high - middle))
        }
        _ => Err("expected a joint, =, its lowest value, a comma and its highest"),
    }
}
