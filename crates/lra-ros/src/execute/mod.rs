//! Runs trajectories on a controller. None is sent that is not proved against the scene as it is,
//! and any doubt stops the arm.

pub(crate) mod controllers;
mod drive;
mod run;
mod track;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, TryLockError};
use std::time::{Duration, Instant};

use lra_planner::{CancelToken, Trajectory, TrajectoryPoint};

use self::controllers::{Controllers, Listed};
use self::run::{Replan, Run};
use crate::answer::{Answerer, Planned};
use crate::dds::Node;
use crate::dds::action::Running;
use crate::failure::{Code, Failure};
use crate::msg::{self, MoveItErrorCodes};
use crate::threads::{lock, wait_until};

/// How often a goal with `replan` is planned again, if it does not say. MoveIt has the same.
const REPLANS: i32 = 5;
/// How long a trajectory waits for the one before it to be wound up.
const HANDOVER: Duration = Duration::from_millis(500);

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Execution")]
pub(crate) struct Execution {
    /// A joint state that is older than this is stale
    #[arg(long, value_name = "SECONDS", default_value_t = 0.5, value_parser = crate::number::positive)]
    state_timeout: f64,
    /// How far each joint may be from a trajectory's first point
    #[arg(long, value_name = "RADIANS", default_value_t = 0.01, value_parser = crate::number::positive)]
    start_tolerance: f64,
    /// How far a joint may stray from the proved path before the arm is stopped
    #[arg(long, value_name = "RADIANS", default_value_t = 0.1, value_parser = crate::number::positive)]
    path_tolerance: f64,
}

pub(crate) struct Executor {
    answerer: Arc<Answerer>,
    settings: Execution,
    controllers: Arc<Controllers>,
    /// Held by the one motion that runs.
    turn: Mutex<()>,
    /// When [`stop`](Self::stop) was last called.
    stops: Arc<Mutex<Option<Instant>>>,
    is_closed: AtomicBool,
}

impl Executor {
    pub(crate) fn new(
        node: Arc<Node>,
        answerer: Arc<Answerer>,
        settings: Execution,
        listed: Vec<Listed>,
    ) -> Self {
        let controllers = Controllers::new(node, listed);
        let (turn, stops, is_closed) = Default::default();
        Self { answerer, settings, controllers, turn, stops, is_closed }
    }

    /// Stops the running motion, and any that is still being planned for execution.
    pub(crate) fn stop(&self) {
        *lock(&self.stops) = Some(Instant::now());
    }

    /// Stops the arm for good, and waits for that.
    pub(crate) fn close(&self) {
        self.is_closed.store(true, Ordering::SeqCst);
        self.stop();
        drop(lock(&self.turn));
    }

    /// Does `work` as the one motion that runs. Its token is cancelled by the goal's, or by a stop.
    /// It also gets the count of refused changes to the scene so far; one more stops the arm.
    fn in_turn(
        &self,
        goal: &Running,
        work: impl FnOnce(&CancelToken, u64) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let (stops, cancelled) = (Arc::clone(&self.stops), goal.cancelled.clone());
        let received = goal.received;
        let stopped = CancelToken::polling(move || {
            cancelled.is_cancelled() || lock(&stops).is_some_and(|at| at >= received)
        });
        let mut turn = None;
        wait_until(HANDOVER, || {
            turn = match self.turn.try_lock() {
                Ok(guard) => Some(guard),
                Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
                Err(TryLockError::WouldBlock) => None,
            };
            turn.is_some()
        });
        if turn.is_none() {
            return Err(Code::ControlFailed.because("another motion is running"));
        } else if self.is_closed.load(Ordering::SeqCst) {
            return Err(Code::Preempted.because("the node is shutting down"));
        }
        self.answerer.inbox.settle();
        work(&stopped, self.answerer.world.doubts().0)
    }

    /// The `execute_trajectory` action.
    pub(crate) fn execute(
        &self,
        message: msg::ExecuteTrajectoryGoal,
        goal: &Running,
    ) -> MoveItErrorCodes {
        let done = self.in_turn(goal, |stopped, doubts| {
            let trajectory = read(&message.trajectory)?;
            goal.report("MONITOR");
            Run::new(self, stopped, trajectory, &message.controller_names, doubts)?
                .finish(None, &mut None)
        });
        goal.report("IDLE");
        done.map_or_else(
            |failure| failure.logged("execute_trajectory"),
            |()| MoveItErrorCodes::success(),
        )
    }

    /// The `move_action` action.
    pub(crate) fn move_group(
        &self,
        mut message: msg::MoveGroupGoal,
        goal: &Running,
    ) -> msg::MoveGroupResult {
        let mut result = msg::MoveGroupResult::default();
        let done = if message.planning_options.plan_only {
            self.plan(&message, goal, &goal.cancelled, &mut result).map(drop)
        } else {
            // As in MoveIt, a motion starts where the arm is, whatever the goal says.
            let states = [
                &mut message.request.start_state,
                &mut message.planning_options.planning_scene_diff.robot_state,
            ]
            .map(std::mem::take);
            self.in_turn(goal, |stopped, doubts| {
                self.require_loads(&states)?;
                self.plan_and_run(&message, goal, stopped, doubts, &mut result)
            })
        };
        goal.report("IDLE");
        result.error_code = done
            .map_or_else(|failure| failure.logged("move_action"), |()| MoveItErrorCodes::success());
        result
    }

    /// A running motion is proved in the scene, so a load that only a goal names would go unseen.
    fn require_loads(&self, states: &[msg::RobotState]) -> Result<(), Failure> {
        let carried = self.answerer.view()?.scene.attached;
        let mut named =
            states.iter().flat_map(|own| &own.attached_collision_objects).map(|own| &own.object.id);
        match named.find(|&id| carried.iter().all(|held| held.object.name != *id)) {
            Some(id) => Err(Code::InvalidRobotState
                .because(format!("attach `{id}` in the scene before moving with it"))),
            None => Ok(()),
        }
    }

    fn plan(
        &self,
        message: &msg::MoveGroupGoal,
        goal: &Running,
        cancelled: &CancelToken,
        result: &mut msg::MoveGroupResult,
    ) -> Result<Trajectory, Failure> {
        goal.report("PLANNING");
        let view = self.answerer.view_with(&message.planning_options.planning_scene_diff)?;
        let options = self.answerer.planning.options().cancel_token(cancelled.clone());
        let Planned { start, trajectory, seconds } =
            self.answerer.plan(view, message.request.clone(), &options, &[])?;
        (result.trajectory_start, result.planned_trajectory) = (start, (&trajectory).into());
        result.planning_time += seconds;
        Ok(trajectory)
    }

    fn plan_and_run(
        &self,
        message: &msg::MoveGroupGoal,
        goal: &Running,
        stopped: &CancelToken,
        doubts: u64,
        result: &mut msg::MoveGroupResult,
    ) -> Result<(), Failure> {
        let options = &message.planning_options;
        let attempts = if options.replan_attempts > 0 { options.replan_attempts } else { REPLANS };
        let mut replan =
            Replan { goal: message, attempts: if options.replan { attempts } else { 0 } };
        loop {
            self.fresh_joints()?;
            let trajectory = self.plan(message, goal, stopped, result)?;
            goal.report("MONITOR");
            let mut sent = None;
            let done = Run::new(self, stopped, trajectory, &[], doubts)?
                .finish(Some(&mut replan), &mut sent);
            result.executed_trajectory = sent.as_ref().map(Into::into).unwrap_or_default();
            match done {
                Err(Failure { code: Code::InvalidatedByEnvironmentChange, message })
                    if replan.attempts > 0 =>
                {
                    log::warn!("move_action: planning again from rest: {message}");
                    replan.attempts -= 1;
                    let delay =
                        Duration::try_from_secs_f64(options.replan_delay).unwrap_or_default();
                    wait_until(delay, || stopped.is_cancelled());
                }
                other => return other,
            }
        }
    }

    /// The position and the velocity of each variable that the robot reports, unless one is stale.
    fn fresh_joints(&self) -> Result<Vec<Option<[f64; 2]>>, Failure> {
        let world = &self.answerer.world;
        let readings = lock(&world.joints).0.clone();
        if readings.iter().all(Option::is_none) {
            return Err(Code::RobotStateStale.because("no joint state has come"));
        }
        for (variable, reading) in world.robot().variables().iter().zip(&readings) {
            if let Some(age) =
                reading.map(|own| own.age()).filter(|&age| age > self.settings.state_timeout)
            {
                return Err(Code::RobotStateStale
                    .because(format!("the state of joint `{}` is {age:.2} s old", variable.name)));
            }
        }
        Ok(readings
            .into_iter()
            .map(|reading| reading.map(|own| [own.position, own.velocity]))
            .collect())
    }
}

/// Refuses what a controller would act on and the proof does not cover.
fn read(message: &msg::RobotTrajectory) -> Result<Trajectory, Failure> {
    let msg::JointTrajectory { header, joint_names, points } = &message.joint_trajectory;
    let refusal = if !message.multi_dof_joint_trajectory.points.is_empty() {
        "a `multi_dof_joint_trajectory` is not supported"
    } else if points.iter().flat_map(|point| &point.effort).any(|&effort| effort != 0.0) {
        "efforts are not supported"
    } else if header.stamp.age().is_some_and(|age| age < -1.0) {
        "a start in the future is not supported; send the trajectory when it is due"
    } else {
        let point = |own: &msg::JointTrajectoryPoint| {
            let values = [&own.positions, &own.velocities, &own.accelerations].map(Vec::clone);
            TrajectoryPoint::new(own.time_from_start.seconds(), values)
        };
        let mut trajectory =
            Trajectory::new(joint_names.clone(), points.iter().map(point).collect());
        trajectory.frame_id.clone_from(&header.frame_id);
        return Ok(trajectory);
    };
    Err(Code::InvalidMotionPlan.because(refusal))
}
