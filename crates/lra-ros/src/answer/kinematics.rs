//! Questions about one state: where its links are, which has them somewhere, and whether it is valid.

use std::time::Duration;

use lra_planner::model::MessageKind;
use lra_planner::model::constraint::JointRange;
use lra_planner::{Cause, Goal, Request, StateSpec};

use super::{Answerer, group, link_or_tip, put_at};
use crate::failure::{Code, Failure};
use crate::msg::{
    self, ConstraintEvalResult, Constraints, Header, MotionPlanRequest, MoveItErrorCodes,
};
use crate::world::view::View;

/// How long inverse kinematics may take if the request does not say.
const IK_TIMEOUT: f64 = 1.0;

impl Answerer {
    pub(crate) fn forward(
        &self,
        message: msg::PositionFkRequest,
    ) -> Result<msg::PositionFkResponse, Failure> {
        let mut view = self.view()?;
        self.pose_robot(&mut view, &message.robot_state)?;
        let mut frame = message.header.frame_id;
        self.require_frames(&mut view, &[&frame])?;
        let world_from_frame = view.pose_of(&frame)?;
        if frame.is_empty() {
            frame = view.planning_frame().to_owned();
        }
        let header = Header { stamp: msg::Time::now(), frame_id: frame };
        let pose = |link: &String| {
            view.scene
                .carried_frame(view.robot(), link)
                .map_err(|error| Code::InvalidLinkName.because(error))?;
            let pose = world_from_frame.inv_mul(&view.pose_of(link)?).into();
            Ok(msg::PoseStamped { header: header.clone(), pose })
        };
        Ok(msg::PositionFkResponse {
            pose_stamped: message.fk_link_names.iter().map(pose).collect::<Result<_, Failure>>()?,
            fk_link_names: message.fk_link_names,
            error_code: MoveItErrorCodes::success(),
        })
    }

    pub(crate) fn inverse(
        &self,
        message: msg::PositionIkRequest,
    ) -> Result<msg::PositionIkResponse, Failure> {
        let mut view = self.view()?;
        self.pose_robot(&mut view, &message.robot_state)?;
        let (links, poses) = match message.pose_stamped_vector.len() {
            0 => (vec![message.ik_link_name], vec![message.pose_stamped]),
            1 if message.ik_link_names.is_empty() => {
                (vec![String::new()], message.pose_stamped_vector)
            }
            _ => (message.ik_link_names, message.pose_stamped_vector),
        };
        if links.len() != poses.len() {
            return Err(Code::InvalidLinkName.because("each of several poses needs one link"));
        }
        let mut goal = Constraints::default();
        for (link, msg::PoseStamped { header, pose }) in links.iter().zip(poses) {
            self.require_frames(&mut view, &[&header.frame_id])?;
            put_at(
                &mut goal,
                &link_or_tip(&view, link, &message.group_name)?,
                view.placed(&header.frame_id, pose)?,
            );
        }
        goal.joint_constraints = message.constraints.joint_constraints;
        goal.position_constraints.extend(message.constraints.position_constraints);
        goal.orientation_constraints.extend(message.constraints.orientation_constraints);
        goal.visibility_constraints = message.constraints.visibility_constraints;
        // The state is only a seed, so one that is not known will do.
        let asked = MotionPlanRequest {
            start_state: view.robot_state(),
            goal_constraints: vec![goal],
            group_name: message.group_name,
            ..Default::default()
        };
        let request = self.read(&mut view, asked)?;

        let mut planner = view.planner();
        if !message.avoid_collisions {
            let links = view.robot().links().iter().map(|link| &link.name);
            let bodies = links.chain(view.scene.attached.iter().map(|held| &held.object.name));
            planner.scene_mut().objects.clear();
            bodies.for_each(|name| planner.scene_mut().allow_all(name));
        }
        let seconds =
            Some(message.timeout.seconds()).filter(|&own| own > 0.0).unwrap_or(IK_TIMEOUT);
        let options = self.planning.options().timeout(Duration::from_secs_f64(seconds));
        let found = match planner.goal_states(&request, &options) {
            Err(lra_planner::Error::Timeout) => Vec::new(),
            other => other.map_err(|error| Code::InvalidGoalConstraints.unless_own(error))?,
        };
        let Some(StateSpec::Joints(nearest)) = found.into_iter().next() else {
            return Err(Code::NoIkSolution.because("no state was found that meets the request"));
        };
        let (name, position) = nearest.into_iter().unzip();
        let applied = view.apply(
            MessageKind::JointState,
            &msg::JointState { name, position, ..Default::default() },
        );
        applied.map_err(|cause| Code::Failure.because(cause))?;
        Ok(msg::PositionIkResponse {
            solution: view.robot_state(),
            error_code: MoveItErrorCodes::success(),
        })
    }

    pub(crate) fn validity(
        &self,
        message: msg::StateValidityRequest,
    ) -> Result<msg::StateValidityResponse, Failure> {
        let mut view = self.view()?;
        self.pose_robot(&mut view, &message.robot_state)?;
        let constraint_result = self.evaluate(&mut view, message.constraints)?;

        let mut request = group(&view, &message.group_name)?;
        request.hold = view.scene.joint_positions().clone().into_iter().collect();
        request.start = Some(StateSpec::Joints(request.hold.clone()));
        let mut planner = view.planner();
        let fault = planner
            .start_of(&request)
            .and_then(|path| planner.check(&path, &self.planning.options()));
        let fault = fault.map_err(|error| Code::InvalidRobotState.unless_own(error))?;
        let contacts = match fault.as_ref().map(|own| &own.cause) {
            Some(Cause::Collision { bodies, .. }) => vec![contact(&view, bodies)],
            _ => Vec::new(),
        };
        let valid = fault.is_none() && constraint_result.iter().all(|own| own.result);
        Ok(msg::StateValidityResponse {
            valid,
            contacts,
            cost_sources: Vec::new(),
            constraint_result,
        })
    }

    /// One result for each constraint: on joints, then positions, then orientations.
    fn evaluate(
        &self,
        view: &mut View,
        all: Constraints,
    ) -> Result<Vec<ConstraintEvalResult>, Failure> {
        let mut results = Vec::new();
        for own in all.joint_constraints {
            let unknown = || {
                Code::InvalidGoalConstraints
                    .because(format!("there is no joint `{}`", own.joint_name))
            };
            let at = view.robot().variable_index(&own.joint_name).ok_or_else(unknown)?;
            let (value, is_continuous) =
                (view.state()[at], view.robot().variables()[at].limits.is_none());
            let range = JointRange::new(
                &own.joint_name,
                own.position,
                own.tolerance_below,
                own.tolerance_above,
            );
            let (result, distance) =
                (range.is_met_by(value, is_continuous), (value - own.position).abs());
            results.push(ConstraintEvalResult { result, distance });
        }
        let none = Constraints::default;
        let placed = all
            .position_constraints
            .into_iter()
            .map(|own| Constraints { position_constraints: vec![own], ..none() });
        let turned = all
            .orientation_constraints
            .into_iter()
            .map(|own| Constraints { orientation_constraints: vec![own], ..none() });
        let seen = all
            .visibility_constraints
            .into_iter()
            .map(|own| Constraints { visibility_constraints: vec![own], ..none() });
        for one in placed.chain(turned).chain(seen) {
            self.require_frames(
                view,
                &one.frames_and_links().map(|own| own.0).collect::<Vec<_>>(),
            )?;
            let asked = MotionPlanRequest { goal_constraints: vec![one], ..Default::default() };
            let request = Request::from_message(&asked, view.robot(), &view.scene);
            let goals = request.map_err(|error| Code::InvalidGoalConstraints.because(error))?.goals;
            // There is a goal for each region, and any will do.
            let distance = goals
                .iter()
                .try_fold(f64::MAX, |least, goal| miss(view, goal).map(|own| least.min(own)))?;
            results.push(ConstraintEvalResult {
                result: distance <= 0.0,
                distance: distance.max(0.0),
            });
        }
        Ok(results)
    }
}

/// By how much the view's state misses a goal for a link; 0 or less if it meets it.
fn miss(view: &View, goal: &Goal) -> Result<f64, Failure> {
    let Goal::Pose(goal) = goal else { return Ok(f64::MAX) };
    let frame_from_link = |frame: &Option<String>, link: &Option<String>| {
        let [frame, link] =
            [frame, link].map(|name| view.pose_of(name.as_deref().unwrap_or_default()));
        Ok::<_, Failure>(frame?.inv_mul(&link?))
    };
    let (constraints, mut worst) = (goal.constraints(), 0.0_f64);
    for own in &constraints.positions {
        worst = worst.max(own.miss(&frame_from_link(&own.frame, &own.link)?));
    }
    for own in &constraints.orientations {
        worst = worst.max(own.miss(&frame_from_link(&own.frame, &own.link)?));
    }
    Ok(worst)
}

/// The proof names the bodies, but no point.
fn contact(view: &View, [first, second]: &[String; 2]) -> msg::ContactInformation {
    let (link, in_world, attached) = (0, 1, 2);
    let kind = |name: &String| match view.robot().link_id(name) {
        Some(_) => link,
        None if view.scene.attached.iter().any(|held| held.object.name == *name) => attached,
        None => in_world,
    };
    msg::ContactInformation {
        header: Header::of(view.planning_frame()),
        contact_body_1: first.clone(),
        body_type_1: kind(first),
        contact_body_2: second.clone(),
        body_type_2: kind(second),
        ..Default::default()
    }
}
