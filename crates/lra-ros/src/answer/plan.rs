//! Motions: to a goal, and along a line.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::time::Instant;

use lra_planner::model::MessageKind;
use lra_planner::{Options, PoseGoal, Status, Trajectory};

use super::{Answerer, link_or_tip, put_at};
use crate::failure::{Code, Failure};
use crate::msg::{self, Framed, MotionPlanRequest, MoveItErrorCodes};
use crate::threads::lock;
use crate::world::view::View;

/// A motion that is proved in the scene that it was asked for in.
pub(crate) struct Planned {
    pub start: msg::RobotState,
    pub trajectory: Trajectory,
    pub seconds: f64,
}

impl Answerer {
    pub(crate) fn motion_plan(
        &self,
        message: MotionPlanRequest,
    ) -> Result<msg::MotionPlanResponse, Failure> {
        let group_name = message.group_name.clone();
        let Planned { start, trajectory, seconds } =
            self.plan(self.view()?, message, &self.planning.options(), &[])?;
        Ok(msg::MotionPlanResponse {
            trajectory_start: start,
            group_name,
            trajectory: (&trajectory).into(),
            planning_time: seconds,
            error_code: MoveItErrorCodes::success(),
        })
    }

    /// The world with a goal's `planning_scene_diff`, which is a diff whatever it says.
    pub(crate) fn view_with(&self, diff: &msg::PlanningScene) -> Result<View, Failure> {
        let (mut view, mut diff) = (self.view()?, diff.clone());
        (diff.is_diff, diff.robot_state.is_diff) = (true, true);
        let learned = self.world.learn_frames(&mut view, diff.frames());
        let applied = learned.and_then(|()| view.apply(MessageKind::PlanningScene, &diff));
        applied
            .map_err(|cause| Code::Failure.because(format!("in `planning_scene_diff`: {cause}")))?;
        Ok(view)
    }

    /// `accelerations` are those of a moving start, for which a message has no place.
    pub(crate) fn plan(
        &self,
        mut view: View,
        message: MotionPlanRequest,
        options: &Options,
        accelerations: &[(String, f64)],
    ) -> Result<Planned, Failure> {
        let began = Instant::now();
        self.pose_robot(&mut view, &message.start_state)?;
        let velocities = message.start_state.joint_state.velocity.clone();
        let mut request = self.read(&mut view, message)?;
        if !accelerations.is_empty() {
            // This start is computed, so none of it is noise.
            let names = accelerations.iter().map(|own| own.0.clone());
            request.start_velocity =
                Some(lra_planner::StateSpec::Joints(names.zip(velocities).collect()));
            request.start_acceleration =
                Some(lra_planner::StateSpec::Joints(accelerations.to_vec()));
        }
        let timed = view.planner().plan_timed(&request, &self.planning.timing(&request), options);
        let timed = timed.map_err(|error| Code::InvalidGoalConstraints.unless_own(error))?;
        warn_once(request.warnings.iter().chain(&timed.plan.warnings));
        let trajectory = timed.trajectory.ok_or_else(|| Failure::of_plan(&timed.plan))?;
        let start = self.show(&view, &trajectory);
        Ok(Planned { start, trajectory, seconds: began.elapsed().as_secs_f64() })
    }

    /// As much of a line through poses as can be followed. Collisions are avoided even if it is not asked.
    pub(crate) fn cartesian_path(
        &self,
        message: msg::CartesianPathRequest,
    ) -> Result<msg::CartesianPathResponse, Failure> {
        let mut view = self.view()?;
        self.pose_robot(&mut view, &message.start_state)?;
        let (link, frame) = (
            link_or_tip(&view, &message.link_name, &message.group_name)?,
            &message.header.frame_id,
        );
        self.require_frames(&mut view, &[frame])?;
        let poses = message.waypoints.iter().map(|&pose| view.placed(frame, pose));
        let mut poses = poses.collect::<Result<Vec<_>, _>>()?;
        let end = poses
            .pop()
            .ok_or_else(|| Code::InvalidGoalConstraints.because("there are no waypoints"))?;
        let mut goal = msg::Constraints::default();
        put_at(&mut goal, &link, end);
        let message = MotionPlanRequest {
            start_state: message.start_state,
            goal_constraints: vec![goal],
            path_constraints: message.path_constraints,
            group_name: message.group_name,
            max_velocity_scaling_factor: message.max_velocity_scaling_factor,
            max_acceleration_scaling_factor: message.max_acceleration_scaling_factor,
            cartesian_speed_limited_link: message.cartesian_speed_limited_link,
            max_cartesian_speed: message.max_cartesian_speed,
            ..Default::default()
        };
        let mut request = self.read(&mut view, message)?;
        request.via = poses.into_iter().map(|pose| PoseGoal::new(pose).for_link(&link)).collect();

        let (mut planner, options) = (view.planner(), self.planning.options());
        let line = planner.plan_line(&request, &options);
        let mut line = line.map_err(|error| Code::InvalidGoalConstraints.unless_own(error))?;
        warn_once(request.warnings.iter().chain(&line.plan.warnings));
        if matches!(line.plan.status, Status::InvalidStart | Status::Timeout) {
            return Err(Failure::of_plan(&line.plan));
        } else if line.path.waypoints.is_empty() {
            line.path = planner
                .start_of(&request)
                .map_err(|error| Code::InvalidRobotState.unless_own(error))?;
        }
        let trajectory = planner.trajectory(&line.path, &self.planning.timing(&request), &options);
        let trajectory = trajectory.map_err(|error| Code::PlanningFailed.unless_own(error))?;
        // As in MoveIt, a part of the line is a success.
        let message = line.plan.message.unwrap_or_default();
        if !message.is_empty() {
            log::warn!("compute_cartesian_path: {message}");
        }
        Ok(msg::CartesianPathResponse {
            start_state: self.show(&view, &trajectory),
            solution: (&trajectory).into(),
            fraction: line.share,
            error_code: MoveItErrorCodes { message, ..MoveItErrorCodes::success() },
        })
    }

    /// Has RViz draw a trajectory, and returns the state that it starts in.
    fn show(&self, view: &View, trajectory: &Trajectory) -> msg::RobotState {
        let start = view.robot_state();
        if self.display.newest_reader().is_some() {
            self.display.publish(&msg::DisplayTrajectory {
                model_id: view.robot().name().to_owned(),
                trajectory: vec![trajectory.into()],
                trajectory_start: start.clone(),
            });
        }
        start
    }
}

/// Most warnings hold for every request alike, such as that a limit is assumed.
fn warn_once<'a>(warnings: impl Iterator<Item = &'a String>) {
    const REMEMBERED: usize = 256;
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let mut said = lock(&SAID);
    if said.len() > REMEMBERED {
        said.clear();
    }
    warnings.filter(|&own| said.insert(own.clone())).for_each(|own| log::warn!("{own}"));
}
