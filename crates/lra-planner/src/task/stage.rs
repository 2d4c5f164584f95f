//! The robot and its scene between two steps, and the planning of one step from there.

use std::collections::BTreeMap;
use std::sync::Arc;

use lra_collision::CollisionModel;
use lra_model::{Action, Goal, Pose, PoseGoal, Request, Scene, StateSpec, Stroke, Task};

use super::grip;
use crate::error::Error;
use crate::options::Options;
use crate::output::plan::{Plan, TimedPlan};
use crate::output::task::{PlannedStep, Release};
use crate::problem::{Problem, link_or_default};
use crate::query::Planner;
use crate::timing::settings::Timing;

#[derive(Clone)]
pub(super) struct Stage {
    model: Arc<CollisionModel>,
    scene: Arc<Scene>,
    /// The scene before the last step that changed it.
    earlier: Arc<Scene>,
    /// The joints whose values are known. The others are at their defaults, and cannot be planned.
    joints: BTreeMap<String, f64>,
}

/// A step that is planned.
#[derive(Clone)]
pub(super) struct Taken {
    pub step: PlannedStep,
    pub warnings: Vec<String>,
    pub after: Stage,
}

impl Stage {
    /// The start of a task, and the warnings of the self filter.
    pub(super) fn first(
        planner: &mut Planner,
        task: &Task,
        options: &Options,
    ) -> Result<(Self, Vec<String>), Error> {
        if task.start.is_none() {
            return Err(Error::Invalid("the task has no start".to_owned()));
        }
        let values = grip::arm_request(task).known_start(planner.robot(), planner.scene())?;
        let named = |(variable, value): (usize, f64)| {
            (planner.robot().variables()[variable].name.clone(), value)
        };
        let joints: BTreeMap<_, _> = values.into_iter().map(named).collect();
        let warnings = planner
            .filter_clouds(&StateSpec::Joints(joints.clone().into_iter().collect()), options)?;
        let (model, scene) = (Arc::clone(planner.model()), Arc::new(planner.scene().clone()));
        Ok((Self { model, earlier: Arc::clone(&scene), scene, joints }, warnings))
    }

    /// Plans the step at this index, or gives the plan that says why it cannot be done.
    pub(super) fn take(
        &self,
        task: &Task,
        index: usize,
        timing: &Timing,
        options: &Options,
    ) -> Result<Result<Taken, Box<Plan>>, Error> {
        let mut planner = Planner::with_model(Arc::clone(&self.model), Arc::clone(&self.scene));
        let mut step =
            PlannedStep { name: task.steps[index].name.clone(), ..PlannedStep::default() };
        let mut request = match &task.steps[index].action {
            Action::Move(request) => self.completed(request, task.group.as_ref())?,
            Action::Shift(stroke, request) => {
                self.shifted(stroke, self.completed(request, task.group.as_ref())?)?
            }
            Action::Gripper(request) => {
                let (request, robot) = (self.completed(request, None)?, planner.robot());
                let moving = request.planned_joints(robot, &self.scene)?;
                let touched = grip::touched(&planner, &self.earlier, task, index)?;
                step.may_touch =
                    touched.filter(|own| grip::stands_still(robot, moving.variables(), own));
                request
            }
            Action::Detach(object) => {
                step.detach = Some(Release { object: object.clone() });
                return self.changed(planner, step).map(Ok);
            }
            _ => {
                step.attach = grip::attached(&planner, task, index)?;
                return self.changed(planner, step).map(Ok);
            }
        };
        planner.prepare_for(&step, &self.state())?;

        // Other choices take the goals in turn, and then other states for each.
        let (mut options, count) = (options.clone(), request.goals.len() as u64);
        let only = (options.latitude.choice > 0 && count > 1).then(|| {
            let earlier = options.latitude.choice - 1;
            options.latitude.choice = earlier / count;
            request.goals = vec![request.goals.swap_remove((earlier % count) as usize)];
            (earlier % count) as usize
        });
        request.clearance = request.clearance.or(task.clearance);
        let mut timing = timing.clone();
        timing = request.velocity_scaling.into_iter().fold(timing, Timing::velocity_scaling);
        timing =
            request.acceleration_scaling.into_iter().fold(timing, Timing::acceleration_scaling);
        if task.steps[..index]
            .iter()
            .any(|own| !matches!(own.action, Action::Attach { .. } | Action::Detach(_)))
        {
            timing = timing.start_velocity(None).start_acceleration(None);
        }
        let TimedPlan { plan, trajectory } = planner.plan_timed(&request, &timing, &options)?;
        let Some(last) = plan.path.waypoints.last() else { return Ok(Err(Box::new(plan))) };

        let mut after = self.clone();
        after.joints.extend(plan.path.joint_names.iter().cloned().zip(last.iter().copied()));
        step.trajectory = trajectory.map(|mut own| {
            own.warnings.clear();
            own
        });
        (step.goal, step.path) = (only.or(plan.goal), Some(plan.path));
        Ok(Ok(Taken { step, warnings: plan.warnings, after }))
    }

    fn state(&self) -> StateSpec {
        StateSpec::Joints(self.joints.clone().into_iter().collect())
    }

    /// A step that attaches or detaches.
    fn changed(&self, mut planner: Planner, step: PlannedStep) -> Result<Taken, Error> {
        planner.prepare_for(&step, &self.state())?;
        let (scene, earlier) = (Arc::new(planner.scene().clone()), Arc::clone(&self.scene));
        Ok(Taken { step, warnings: Vec::new(), after: Self { scene, earlier, ..self.clone() } })
    }

    /// A step's request, beginning here.
    fn completed(&self, request: &Request, group: Option<&String>) -> Result<Request, Error> {
        if [&request.start, &request.start_velocity, &request.start_acceleration]
            .iter()
            .any(|own| own.is_some())
            || !request.hold.is_empty()
            || request.timeout.is_some()
        {
            let fault =
                "a step has no start, held joints or timeout of its own; give them to the task";
            return Err(Error::Invalid(fault.to_owned()));
        }
        let mut request = request.clone();
        (request.start, request.group) = (Some(self.state()), request.group.or(group.cloned()));
        Ok(request)
    }

    /// The request for a line that ends one stroke from here.
    fn shifted(&self, stroke: &Stroke, mut request: Request) -> Result<Request, Error> {
        if !request.goals.is_empty() || request.retreat.is_some() {
            return Err(Error::Invalid(
                "a line by some distance has no goal and no retreat".to_owned(),
            ));
        }
        let (robot, scene) = (&**self.model.robot(), &*self.scene);
        let goal = |pose| {
            let mut goal = PoseGoal::new(pose);
            goal.link.clone_from(&stroke.link);
            vec![Goal::Pose(goal)]
        };
        (request.goals, request.linear) = (goal(Pose::identity()), true);
        let (problem, link) = (
            Problem::new(robot, scene, &request)?,
            link_or_default(robot, scene, &request, &None)?,
        );
        request.goals =
            goal(problem.stroke_ends(robot, scene, stroke, &link, &problem.start(), 1.0)?[1]);
        Ok(request)
    }
}
