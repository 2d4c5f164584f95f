//! Proves a planned task, step by step.

use std::collections::BTreeMap;
use std::sync::Arc;

use lra_model::{Action, Goal, Pose, PoseGoal, Request, StateSpec, Step, Task};

use super::grip;
use crate::error::Error;
use crate::options::{Latitude, Options};
use crate::output::fault::{Cause, Fault};
use crate::output::path::Path;
use crate::output::task::{PlannedStep, TaskPlan, step_label};
use crate::output::trajectory::Trajectory;
use crate::query::Planner;
use crate::timing::settings::Timing;

/// One motion follows on from another if each joint begins within this of where it was.
const JOINED: f64 = 1e-6;

/// A fault, if there is one, and warnings.
type Checked = (Option<Fault>, Vec<String>);

impl Planner {
    /// Proves every path and trajectory of a task, each in the scene that the steps before it leave, and
    /// that each begins where the last ended. Or it says which step first fails, and where.
    ///
    /// The planner's own scene is left as it is. The rest is as for
    /// [`check_trajectory`](Self::check_trajectory), with one timeout for the whole task.
    pub fn check_task(
        &mut self,
        task: &TaskPlan,
        timing: &Timing,
        options: &Options,
    ) -> Result<(Option<Fault>, Vec<String>), Error> {
        self.check_steps(task, &[], timing, options)
    }

    /// As [`check_task`](Self::check_task), and also holds each step to the line, the constraints and the
    /// speed limit that it has in `asked`. The plan must [be for](TaskPlan::is_for) that.
    pub fn check_task_against(
        &mut self,
        task: &TaskPlan,
        asked: &Task,
        timing: &Timing,
        options: &Options,
    ) -> Result<(Option<Fault>, Vec<String>), Error> {
        if !task.is_for(asked) {
            return Err(Error::Invalid("the plan's steps are not those of the task".to_owned()));
        }
        let request = |step: &Step| {
            let mut request = super::request_of(step)?.clone();
            request.group = request.group.or(asked.group.clone());
            if let Action::Shift(stroke, _) = &step.action {
                let mut goal = PoseGoal::new(Pose::identity());
                goal.link.clone_from(&stroke.link);
                (request.goals, request.linear) = (vec![Goal::Pose(goal)], true);
            }
            Some(request)
        };
        self.check_steps(
            task,
            &asked.steps.iter().map(request).collect::<Vec<_>>(),
            timing,
            options,
        )
    }

    /// `asked` has the request, if any, whose rules each step must keep besides its own.
    fn check_steps(
        &mut self,
        task: &TaskPlan,
        asked: &[Option<Request>],
        timing: &Timing,
        options: &Options,
    ) -> Result<Checked, Error> {
        let clock = options.start_clock();
        task.validate()?;
        if !task.is_solved() {
            return Err(Error::Invalid("the task was not solved".to_owned()));
        }
        let Some(first) = task.steps.iter().find_map(|step| step.path.as_ref()) else {
            return Err(Error::Invalid("there is no path among the steps".to_owned()));
        };
        first.validate()?;
        let mut warnings = self.filter_clouds(&first.start(), options)?;
        let names = self.robot().variables().iter().map(|own| own.name.clone());
        let mut joints: BTreeMap<_, _> = names.zip(self.whole_state(&first.start())?).collect();
        let mut planner = Self::with_model(Arc::clone(self.model()), self.scene().clone());
        let (mut told, mut released, mut has_moved) = (Vec::new(), None, false);
        for (index, step) in task.steps.iter().enumerate() {
            let (label, options) = (
                step_label(index, step.name.as_deref()),
                options.within(&clock, Latitude::default()),
            );
            let taken = task.steps.get(index + 1).and_then(|next| next.attach.as_ref());
            if step
                .may_touch
                .as_ref()
                .is_some_and(|own| ![taken, released.as_ref()].contains(&Some(own)))
            {
                return Err(Error::Invalid(format!(
                    "{label}: `may_touch` must be the grip that the next step takes, or that the last let go"
                )));
            }
            released =
                step.detach.as_ref().and_then(|own| grip::held(planner.scene(), &own.object));
            let asked = asked.get(index).and_then(Option::as_ref);
            let checked = planner.check_step(step, asked, &mut joints, timing, &options);
            let (fault, mut own) = checked.map_err(|error| error.in_step(&label))?;
            let fault =
                fault.or_else(|| step.trajectory.as_ref().filter(|_| has_moved).and_then(jolt));
            has_moved |= step.path.is_some();
            own.retain(|text| {
                let is_new = !told.contains(text);
                told.extend(is_new.then(|| text.clone()));
                is_new
            });
            warnings.extend(own.iter().map(|text| format!("{label}: {text}")));
            if let Some(fault) = fault {
                let message = format!("{label}: {}", fault.message);
                return Ok((Some(Fault { step: Some(index), message, ..fault }), warnings));
            }
        }
        Ok((None, warnings))
    }

    /// Carries a step out: on the scene, or on `joints`.
    fn check_step(
        &mut self,
        step: &PlannedStep,
        asked: Option<&Request>,
        joints: &mut BTreeMap<String, f64>,
        timing: &Timing,
        options: &Options,
    ) -> Result<Checked, Error> {
        let state = StateSpec::Joints(joints.clone().into_iter().collect());
        let Some(path) = &step.path else {
            return self.prepare_for(step, &state).map(|()| (None, Vec::new()));
        };
        let mut planner = Self::with_model(Arc::clone(self.model()), self.scene().clone());
        planner.prepare_for(step, &state)?;
        let mut path = path.clone();
        path.held = joints.clone().into_iter().chain(path.held).collect();
        let ruled = |planner: &Self, mut path: Path| -> Result<Path, Error> {
            asked.into_iter().try_for_each(|request| planner.add_rules(&mut path, request))?;
            Ok(path)
        };
        let mut untimed = ruled(&planner, path.clone())?;
        untimed.rules.speed_limit.take_if(|_| step.trajectory.is_some());
        let (mut fault, mut warnings) = planner.check_with_warnings(&untimed, options)?;
        fault = gap(joints, &path, 0, "the path begins").or(fault);
        let before = joints.clone();
        joints.extend(
            path.joint_names.iter().cloned().zip(path.waypoints[path.waypoints.len() - 1].clone()),
        );
        if let Some(trajectory) = step.trajectory.as_ref().filter(|_| fault.is_none()) {
            let mut trajectory = bound_to(trajectory, &path)?;
            trajectory.rules = ruled(&planner, trajectory.to_path())?.rules;
            let (own, more) = planner.check_trajectory(&trajectory, timing, options)?;
            let timed = trajectory.to_path();
            fault = gap(&before, &timed, 0, "the trajectory begins")
                .or(own)
                .or_else(|| gap(joints, &timed, timed.waypoints.len() - 1, "the trajectory ends"));
            warnings.extend(more);
        }
        Ok((fault, warnings))
    }
}

/// A trajectory that holds the joints that its path holds. It must have that path's rules.
fn bound_to(trajectory: &Trajectory, path: &Path) -> Result<Trajectory, Error> {
    let (own, wanted) = (&trajectory.rules, &path.rules);
    let has_lines =
        own.lines.iter().map(|part| &part.line).eq(wanted.lines.iter().map(|part| &part.line));
    if !(has_lines
        && own.constraints == wanted.constraints
        && own.speed_limit == wanted.speed_limit)
    {
        return Err(Error::Invalid("the trajectory's rules are not those of its path".to_owned()));
    }
    let mut trajectory = trajectory.clone();
    trajectory.held = path.held.clone().into_iter().chain(trajectory.held).collect();
    Ok(trajectory)
}

/// The fault of a trajectory that begins in motion, after one that ended at rest.
fn jolt(trajectory: &Trajectory) -> Option<Fault> {
    let first = trajectory.points.first()?;
    [("velocity", &first.velocities), ("acceleration", &first.accelerations)].into_iter().find_map(|(quantity, rates)| {
        let joint = trajectory.joint_names.get(rates.iter().position(|own| own.abs() > JOINED)?)?.clone();
        let message = format!("the trajectory begins where the arm is at rest, but the {quantity} of joint `{joint}` is not zero");
        let (quantity, state) = (quantity.to_owned(), first.positions.clone());
        let cause = Cause::Rate { joint, quantity, limit: 0.0, state };
        Some(Fault { step: None, segment: 0, share: 0.0, time: Some(first.time), message, cause })
    })
}

/// The first joint that is elsewhere at one waypoint of a motion than `joints` has it.
fn gap(joints: &BTreeMap<String, f64>, path: &Path, waypoint: usize, what: &str) -> Option<Fault> {
    let state = &path.waypoints[waypoint];
    let held = path.held.iter().filter(|own| !path.joint_names.contains(own.0));
    path.joint_names.iter().zip(state).chain(held).find_map(|(joint, value)| {
        let expected = joints.get(joint).filter(|&own| (own - value).abs() > JOINED)?;
        let message =
            format!("{what} with joint `{joint}` at {value}, where it should be at {expected}");
        let cause = Cause::Gap { joint: joint.clone(), state: state.clone() };
        Some(Fault { step: None, segment: waypoint, share: 0.0, time: None, message, cause })
    })
}
