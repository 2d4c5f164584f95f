//! Reads what a request asks of the whole motion, and where its frames are.

use std::f64::consts::PI;

use lra_model::constraint::{Line, OrientationConstraint, OrientationTolerance, SpeedLimit};
use lra_model::{Goal, LinkId, Pose, PoseGoal, Request, Robot, Scene, StateSpec, Stroke, Upright};
use nalgebra::{Translation3, UnitQuaternion, Vector3};

use super::Problem;
use crate::error::Error;
use crate::output::path::Path;
use crate::output::rules::{Rules, StraightPart};

impl Problem {
    /// The request's constraints and its speed limit, each with its link named.
    pub(super) fn rules_of(
        &self,
        robot: &Robot,
        scene: &Scene,
        request: &Request,
    ) -> Result<Rules, Error> {
        let in_path = |error| Error::Invalid(format!("in the path constraints, {error}"));
        let mut constraints = request.path_constraints.clone();
        let mut speed_limit = request.speed_limit.clone();
        constraints.validate().map_err(in_path)?;
        request.line_tolerance.validate()?;
        if !(request.linear || request.via.is_empty()) {
            return Err(Error::Invalid(
                "only a line passes through poses: make it linear".to_owned(),
            ));
        }
        if let Some(upright) = &request.keep_upright {
            upright.validate()?;
            let link = link_or_default(robot, scene, request, &upright.link)?;
            let start = self.link_pose(robot, scene, &link, &self.start())?;
            constraints.orientations.push(level(upright, link, start.rotation));
        }
        let placed = constraints.positions.iter_mut().map(|own| &mut own.link);
        let turned = constraints.orientations.iter_mut().map(|own| &mut own.link);
        for link in placed.chain(turned).chain(speed_limit.iter_mut().map(|own| &mut own.link)) {
            *link = Some(link_or_default(robot, scene, request, link)?);
        }
        constraints.make_finite();
        speed_limit.iter().try_for_each(SpeedLimit::validate)?;
        for (key, value) in robot.cartesian_limits().iter().filter(|_| request.linear) {
            if key != "max_trans_vel" {
                return Err(Error::Invalid(format!(
                    "a line cannot keep `{key}` of the `cartesian_limits`; take it out of the joint limits"
                )));
            }
            let own = SpeedLimit::new(value * request.velocity_scaling.unwrap_or(1.0));
            speed_limit = slower(
                speed_limit,
                Some(own.for_link(link_or_default(robot, scene, request, &None)?)),
            )?;
        }
        Ok(Rules { constraints, speed_limit, ..Rules::default() })
    }

    /// Adds the request's rules to those of a path that this problem was made of.
    pub(crate) fn add_rules(
        &self,
        robot: &Robot,
        scene: &Scene,
        request: &Request,
        path: &mut Path,
    ) -> Result<(), Error> {
        if request.first_rule().is_none() {
            return Ok(());
        }
        let mut request = request.clone();
        request.start = request.start.or_else(|| Some(path.start()));
        let is_position =
            |goal: &Goal| matches!(goal, Goal::Pose(own) if own.orientation.is_none());
        let leaves_turn_free = !request.goals.is_empty()
            && request.goals.iter().all(is_position)
            && request.via.iter().all(|own| own.orientation.is_none());
        let link = self.link_to_watch(robot, scene, &request, path)?;
        request.goals = vec![Goal::Pose(PoseGoal::new(Pose::identity()).for_link(&link))];
        let Rules { constraints, speed_limit, .. } = self.rules_of(robot, scene, &request)?;
        if path.rules.constraints != constraints {
            path.rules.constraints.extend(constraints);
        }
        path.rules.speed_limit = slower(speed_limit, path.rules.speed_limit.take())?;
        if !request.linear {
            return Ok(());
        }

        let (lines, last) = (&mut path.rules.lines, path.waypoints.len() - 1);
        let retreat = lines.first().filter(|own| request.retreat.is_some() && own.last < last);
        let first = retreat.map_or(0, |own| own.last);
        let mut poses = vec![self.link_pose(robot, scene, &link, &path.waypoints[first])?];
        for (index, via) in request.via.iter().enumerate() {
            poses.push(self.preferred_pose(robot, scene, via, &poses[index], "the line")?);
        }
        poses.push(self.link_pose(robot, scene, &link, &path.waypoints[last])?);
        let mut line = Line::new(link, poses, request.line_tolerance);
        if leaves_turn_free {
            line.tolerance.orientation = PI;
        }
        let is_the_same = |own: &StraightPart| {
            let is_near = |(a, b)| line.tolerance.count(a, b).norm() < 1e-4;
            (own.first, own.last, &own.line.link, own.line.poses.len())
                == (first, last, &line.link, line.poses.len())
                && own.line.tolerance.position <= line.tolerance.position
                && own.line.tolerance.orientation <= line.tolerance.orientation
                && own.line.poses.iter().zip(&line.poses).all(is_near)
        };
        if !lines.iter().any(is_the_same) {
            lines.push(StraightPart::new(first, last, line));
        }
        Ok(())
    }

    /// The link for those of a request's rules that name none: the request's own if the path moves it,
    /// and else the tip of the path's joints.
    fn link_to_watch(
        &self,
        robot: &Robot,
        scene: &Scene,
        request: &Request,
        path: &Path,
    ) -> Result<String, Error> {
        let all = &request.path_constraints;
        let mut named = (all.positions.iter().map(|own| &own.link))
            .chain(all.orientations.iter().map(|own| &own.link))
            .chain(request.keep_upright.iter().map(|own| &own.link))
            .chain(request.speed_limit.iter().map(|own| &own.link));
        if !request.linear && named.all(Option::is_some) {
            return Ok(String::new());
        }
        let of_via = request.via.iter().find_map(|own| own.link.clone());
        let is_moved = |name: &String| {
            scene.carried_frame(robot, name).is_ok_and(|own| moves(robot, &self.variables, own.0))
        };
        if let Some(link) = link_or_default(robot, scene, request, &of_via).ok().filter(is_moved) {
            return Ok(link);
        }
        let joints =
            StateSpec::Joints(path.joint_names.iter().cloned().zip(self.start()).collect());
        let own = Request::new(joints.clone(), Goal::State(joints));
        let unmoved =
            || Error::Invalid("the path moves no link that its rules could be for".to_owned());
        Some(link_or_default(robot, scene, &own, &None)?).filter(is_moved).ok_or_else(unmoved)
    }

    /// The link's pose in the world that a goal prefers. What it leaves free is as in `before`. A frame that
    /// moves is taken where it starts.
    pub(crate) fn preferred_pose(
        &self,
        robot: &Robot,
        scene: &Scene,
        goal: &PoseGoal,
        before: &Pose,
        what: &str,
    ) -> Result<Pose, Error> {
        let all = goal.constraints();
        all.validate().map_err(|error| Error::Invalid(format!("in {what}, {error}")))?;
        let frame = self.frame_pose(robot, scene, goal.frame.as_deref(), &self.start())?;
        let turned = all.orientations.first().filter(|_| goal.orientation.is_some());
        let rotation = turned.map_or(before.rotation, |own| frame.rotation * own.orientation);
        let rotation = UnitQuaternion::new_normalize(rotation.into_inner());
        let placed = all.positions.first().filter(|_| goal.has_position());
        let position = placed.map_or(before.translation.vector, |own| {
            (frame * own.regions[0].pose).translation.vector - rotation * own.offset
        });
        Ok(Pose::from_parts(position.into(), rotation))
    }

    /// The pose in the world of a link, an attached object or a subframe of one, with the planned
    /// joints at `values`.
    pub(crate) fn link_pose(
        &self,
        robot: &Robot,
        scene: &Scene,
        name: &str,
        values: &[f64],
    ) -> Result<Pose, Error> {
        let (link, pose) = scene.carried_frame(robot, name)?;
        Ok(scene.world_from_base * self.root_from_links(robot, values)?[link.index()] * pose)
    }

    /// The same for any frame that the scene knows, or else the world.
    pub(crate) fn frame_pose(
        &self,
        robot: &Robot,
        scene: &Scene,
        name: Option<&str>,
        values: &[f64],
    ) -> Result<Pose, Error> {
        Ok(match name.map(|name| scene.frame(robot, name)).transpose()?.unwrap_or_default() {
            (None, pose) => pose,
            (Some(link), pose) => {
                scene.world_from_base * self.root_from_links(robot, values)?[link.index()] * pose
            }
        })
    }

    /// The pose of a link with the planned joints at `values`, and the pose this many strokes on.
    pub(crate) fn stroke_ends(
        &self,
        robot: &Robot,
        scene: &Scene,
        stroke: &Stroke,
        link: &str,
        values: &[f64],
        times: f64,
    ) -> Result<[Pose; 2], Error> {
        let pose = self.link_pose(robot, scene, link, values)?;
        let frame = self.frame_pose(robot, scene, stroke.frame.as_deref(), values)?;
        Ok([pose, Translation3::from(frame.rotation * stroke.offset()? * times) * pose])
    }

    fn root_from_links(&self, robot: &Robot, values: &[f64]) -> Result<Vec<Pose>, Error> {
        let mut state = self.state.clone();
        self.variables.iter().zip(values).for_each(|(&variable, &value)| state[variable] = value);
        Ok(robot.link_poses(&state)?)
    }
}

/// Whether any of these variables moves a link.
pub(crate) fn moves(robot: &Robot, variables: &[usize], link: LinkId) -> bool {
    robot
        .joints_above(link)
        .filter_map(|joint| joint.drive)
        .any(|own| variables.contains(&own.variable))
}

/// The limit that keeps both. They must be for one link.
fn slower(
    first: Option<SpeedLimit>,
    second: Option<SpeedLimit>,
) -> Result<Option<SpeedLimit>, Error> {
    match (first, second) {
        (Some(first), Some(second)) if first.link != second.link => Err(Error::Invalid(format!(
            "only one link's speed can be limited, but there are limits for `{}` and `{}`",
            first.link.unwrap_or_default(),
            second.link.unwrap_or_default()
        ))),
        (Some(first), Some(second)) if second.metres_per_second < first.metres_per_second => {
            Ok(Some(second))
        }
        (first, second) => Ok(first.or(second)),
    }
}

/// The link that is named, or else that of the first pose goal, or else the tip.
pub(crate) fn link_or_default(
    robot: &Robot,
    scene: &Scene,
    request: &Request,
    named: &Option<String>,
) -> Result<String, Error> {
    let of_goal = request.goals.iter().find_map(|goal| match goal {
        Goal::Pose(goal) => Some(&goal.link),
        Goal::State(_) => None,
    });
    match named.as_ref().or(of_goal.and_then(Option::as_ref)) {
        Some(name) => Ok(name.clone()),
        None => {
            Ok(robot.links()[request.planned_joints(robot, scene)?.tip()?.index()].name.clone())
        }
    }
}

/// The constraint that keeps a link upright, which starts with this rotation in the world.
fn level(upright: &Upright, link: String, start: UnitQuaternion<f64>) -> OrientationConstraint {
    let pointing_up = |axis: Vector3<f64>| {
        let about = axis.cross(&Vector3::z()).try_normalize(0.0).unwrap_or(Vector3::x());
        UnitQuaternion::new(about * axis.xy().norm().atan2(axis.z))
    };
    let tolerance = OrientationTolerance::Tilt(upright.tolerance.min(PI));
    let mut constraint =
        OrientationConstraint::new(upright.axis.map_or(start, pointing_up), tolerance);
    (constraint.link, constraint.axes) = (Some(link), UnitQuaternion::identity());
    constraint
}
