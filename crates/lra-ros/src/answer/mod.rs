//! Answers to MoveIt's requests. Each is read as the same request in a file would be.

mod kinematics;
mod plan;

use std::sync::Arc;

use lra_planner::model::MessageKind;
use lra_planner::{Options, Request, StateSpec, Timing};

pub(crate) use self::plan::Planned;
use crate::dds::Writer;
use crate::failure::{Code, Failure};
use crate::msg::{self, Constraints, Framed, Header, MotionPlanRequest, SolidPrimitive};
use crate::world::World;
use crate::world::inbox::Inbox;
use crate::world::view::View;

/// How near a pose must be met, in metres and in radians, where a request has no say.
const EXACT: f64 = 1e-5;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Planning")]
pub(crate) struct Planning {
    /// The distance to keep from the scene wherever the way allows [default: 0.01]
    #[arg(long, value_name = "METRES", value_parser = crate::number::not_negative)]
    clearance: Option<f64>,
    /// The jerk limit of joints that have none
    #[arg(long, value_name = "RAD_PER_S3", value_parser = crate::number::positive)]
    default_jerk: Option<f64>,
    /// A joint that reports no more than this is at rest, and the rest is noise
    #[arg(long, value_name = "RAD_PER_S", default_value_t = 0.05, value_parser = crate::number::not_negative)]
    pub rest_velocity: f64,
}

impl Planning {
    /// Clouds lose the robot's body as they come. To filter again would hide a real contact.
    pub(crate) fn options(&self) -> Options {
        Options::new().clearance(self.clearance).self_filter(None)
    }

    pub(crate) fn timing(&self, request: &Request) -> Timing {
        Timing::for_request(request).default_jerk(self.default_jerk)
    }
}

pub(crate) struct Answerer {
    pub world: Arc<World>,
    pub inbox: Arc<Inbox>,
    pub planning: Planning,
    /// `display_planned_path`.
    pub display: Writer,
}

impl Answerer {
    /// The world, with all that has been said of it so far.
    pub(crate) fn view(&self) -> Result<View, Failure> {
        self.inbox.settle();
        self.world.view()
    }

    /// Puts the robot in a request's state. It keeps what it carries even if the state is no diff,
    /// since clients send their joints so without meaning to let go.
    fn pose_robot(&self, view: &mut View, state: &msg::RobotState) -> Result<(), Failure> {
        let state = msg::RobotState { is_diff: true, ..state.clone() };
        let learned = self.world.learn_frames(view, state.frames());
        let applied = learned.and_then(|()| view.apply(MessageKind::RobotState, &state));
        applied.map_err(|cause| Code::InvalidRobotState.because(cause))
    }

    /// Fails unless the view, with the help of tf, can place all these frames.
    fn require_frames(&self, view: &mut View, frames: &[&str]) -> Result<(), Failure> {
        let learned = self.world.learn_frames(view, frames.iter().copied());
        learned.map_err(|cause| Code::FrameTransformFailure.because(cause))?;
        frames.iter().try_for_each(|frame| view.pose_of(frame).map(drop))
    }

    /// Reads a request for a robot that has been [posed](Self::pose_robot).
    fn read(&self, view: &mut View, mut message: MotionPlanRequest) -> Result<Request, Failure> {
        let all = message.goal_constraints.iter().chain([&message.path_constraints]);
        let (frames, links): (Vec<_>, Vec<_>) = all.flat_map(Constraints::frames_and_links).unzip();
        self.require_frames(view, &frames)?;
        let (robot, scene) = (view.robot(), &view.scene);
        for link in links {
            scene
                .carried_frame(robot, link)
                .map_err(|error| Code::InvalidLinkName.because(error))?;
        }
        group(view, &message.group_name)?;
        let joint_state = message.start_state.joint_state;
        message.start_state = msg::RobotState { joint_state, is_diff: true, ..Default::default() };
        let request = Request::from_message(&message, robot, scene);
        let mut request = request.map_err(|error| Code::InvalidGoalConstraints.because(error))?;
        let planned = request.planned_joints(robot, scene);
        let planned =
            planned.map_err(|error| Code::InvalidGoalConstraints.unless_own(error.into()))?;
        request
            .start_state(robot, &planned)
            .map_err(|error| Code::InvalidRobotState.because(error))?;

        // Clients copy a measured state into the start, noise and all.
        if let Some(StateSpec::Joints(rates)) = &mut request.start_velocity {
            let is_planned = |name: &str| {
                robot.variable_index(name).is_some_and(|at| planned.variables().contains(&at))
            };
            let is_real = |rate: f64| rate.abs() > self.planning.rest_velocity;
            let is_moving = rates.iter().any(|(name, rate)| is_planned(name) && is_real(*rate));
            rates.retain(|(name, rate)| is_real(*rate) || is_moving && is_planned(name));
        }
        Ok(request)
    }
}

/// A request for a group and nothing else. Without an SRDF, the name says nothing.
fn group(view: &View, name: &str) -> Result<Request, Failure> {
    let mut request = Request::default();
    if view.robot().has_srdf() && !name.is_empty() {
        request.group = Some(name.to_owned());
        let planned = request.planned_joints(view.robot(), &view.scene);
        planned.map_err(|error| Code::InvalidGroupName.because(error))?;
    }
    Ok(request)
}

/// The link that is named, or else the group's tip.
fn link_or_tip(view: &View, link: &str, group_name: &str) -> Result<String, Failure> {
    if !link.is_empty() {
        return Ok(link.to_owned());
    }
    let tip = group(view, group_name)?
        .planned_joints(view.robot(), &view.scene)
        .and_then(|own| own.tip());
    Ok(view.robot().links()[tip.map_err(|error| Code::InvalidLinkName.because(error))?.index()]
        .name
        .clone())
}

/// Adds that a link be at a pose in the world.
fn put_at(goal: &mut Constraints, link: &str, world_from_link: lra_planner::Pose) {
    let pose = msg::Pose::from(world_from_link);
    let constraint_region = msg::BoundingVolume {
        primitives: vec![SolidPrimitive::new(SolidPrimitive::SPHERE, &[EXACT])],
        primitive_poses: vec![pose],
        ..Default::default()
    };
    let link_name = link.to_owned();
    goal.position_constraints.push(msg::PositionConstraint {
        link_name: link_name.clone(),
        constraint_region,
        ..Default::default()
    });
    goal.orientation_constraints.push(msg::OrientationConstraint {
        header: Header::default(),
        orientation: pose.orientation,
        link_name,
        absolute_x_axis_tolerance: EXACT,
        absolute_y_axis_tolerance: EXACT,
        absolute_z_axis_tolerance: EXACT,
        parameterization: 1,
        weight: 1.0,
    });
}
