//! One motion, from its proof until the arm is at rest again.

use std::time::{Duration, Instant};

use lra_planner::{CancelToken, Cause, Fault, Options, Path, Pose, Timing, Trajectory};

use super::Executor;
use super::drive::Drive;
use super::track::{Track, from_point, gap};
use crate::failure::{Code, Failure};
use crate::msg;
use crate::threads::{TICK, wait_until};
use crate::world::World;
use crate::world::view::View;

/// A proof that takes longer than this while the arm moves is given up, and the arm stopped.
const PROOF: Duration = Duration::from_millis(500);
/// A replacement takes over this many seconds from now, and planning it may take half of that.
const LEAD: f64 = 0.4;
/// A motion is replaced only if the arm is within this many seconds of where the clock puts it.
const ON_TIME: f64 = 0.1;
/// As the replacement is sent, the joint states may be this many seconds behind it.
const LAG: f64 = 0.05;
/// How long an arm may take to come to rest, and may stand still when it should have arrived.
const SETTLING: Duration = Duration::from_secs(1);
const STALL: Duration = Duration::from_secs(3);
/// A joint that is not in the trajectory, or the base, may drift this far before the rest is proved
/// again, in radians or metres.
const DRIFT: f64 = 1e-3;

/// The goal that a blocked motion may be planned again for, and how many more times.
pub(super) struct Replan<'a> {
    pub goal: &'a msg::MoveGroupGoal,
    pub attempts: i32,
}

pub(super) struct Run<'a> {
    executor: &'a Executor,
    world: &'a World,
    stopped: &'a CancelToken,
    drive: Drive,
    track: Track,
    /// The place of each of the trajectory's joints among the robot's variables.
    variables: Vec<usize>,
    /// What the latest proof was made in.
    proved: View,
    /// How many changes to the scene had been refused when the goal came.
    doubts: u64,
    began: Instant,
}

fn invalid(error: lra_planner::Error) -> Failure {
    Code::InvalidMotionPlan.unless_own(error)
}

impl<'a> Run<'a> {
    pub(super) fn new(
        executor: &'a Executor,
        stopped: &'a CancelToken,
        trajectory: Trajectory,
        controllers: &[String],
        doubts: u64,
    ) -> Result<Self, Failure> {
        let world = &*executor.answerer.world;
        let variable = |name: &String| {
            let unknown = || {
                Code::InvalidMotionPlan.because(format!("the robot has no joint `{name}` to drive"))
            };
            world.robot().variable_index(name).ok_or_else(unknown)
        };
        let variables = trajectory.joint_names.iter().map(variable).collect::<Result<_, _>>()?;
        let track = Track::new(trajectory).map_err(invalid)?;
        executor.fresh_joints()?;
        let drive =
            Drive::new(executor.controllers.choose(&track.trajectory.joint_names, controllers)?);
        let proved = executor.answerer.view()?;
        Ok(Self {
            executor,
            world,
            stopped,
            drive,
            track,
            variables,
            proved,
            doubts,
            began: Instant::now(),
        })
    }

    /// Proves the motion, runs it, and leaves the arm at rest. `sent` becomes what the controller got last.
    pub(super) fn finish(
        mut self,
        replan: Option<&mut Replan>,
        sent: &mut Option<Trajectory>,
    ) -> Result<(), Failure> {
        self.admit(replan.is_some())?;
        self.began = Instant::now();
        let done =
            self.drive.send((&self.track.trajectory).into()).and_then(|()| self.watch(replan));
        let has_ended = self.drive.halt();
        *sent = Some(self.track.trajectory.clone());
        if let (Err(Failure { message, .. }), false) = (&done, has_ended) {
            let cause = format!(
                "{message}; the controller did not confirm the stop, so THE ARM MAY BE MOVING"
            );
            return Err(Code::ControlFailed.because(cause));
        }
        self.settle(done.is_ok()).and(done)
    }

    /// The positions and the velocities of the trajectory's joints.
    fn arm(&self) -> Result<(Vec<f64>, Vec<f64>), Failure> {
        let joints = self.executor.fresh_joints()?;
        let known = |(&at, name): (&usize, &String)| {
            let unheard =
                || Code::RobotStateStale.because(format!("no state of joint `{name}` has come"));
            joints[at].map(|[position, velocity]| (position, velocity)).ok_or_else(unheard)
        };
        self.variables.iter().zip(&self.track.trajectory.joint_names).map(known).collect()
    }

    /// Fails if anything but the scene speaks against moving.
    fn may_move(&self) -> Result<(), Failure> {
        let (doubts, cause) = self.world.doubts();
        if self.stopped.is_cancelled() {
            return Err(Code::Preempted.because("the motion was cancelled"));
        } else if doubts != self.doubts {
            return Err(
                Code::Failure.because(format!("a change to the scene could not be read: {cause}"))
            );
        }
        if let Some(age) = self
            .world
            .age_of_base(&self.proved)
            .filter(|&age| age > self.executor.settings.state_timeout)
        {
            return Err(
                Code::RobotStateStale.because(format!("the base's pose on tf is {age:.2} s old"))
            );
        }
        self.world.check_sensors()
    }

    /// Fails unless the arm is at the start, and all from where it is to the end is proved.
    fn admit(&mut self, is_ours: bool) -> Result<(), Failure> {
        let options = self.executor.answerer.planning.options().cancel_token(self.stopped.clone());
        wait_until(SETTLING / 4, || self.at_start().is_ok());
        // A scene that never stands still must not keep the arm from starting: the watch goes on from here.
        for left in (0..3).rev() {
            let began = Instant::now();
            self.proved = self.executor.answerer.view()?;
            self.require_whole_state()?;
            let trajectory = &self.track.trajectory;
            let way_in = vec![self.at_start()?, trajectory.points[0].positions.clone()];
            let mut way_in = Path::new(trajectory.joint_names.clone(), way_in);
            way_in.held = self.proved.scene.joint_positions().clone();
            let fault = match self.proved.planner().check(&way_in, &options).map_err(invalid)? {
                None => self.prove(trajectory.clone(), &options).map_err(invalid)?,
                fault => fault,
            };
            if let Some(Fault { message, cause, .. }) = fault {
                let has_changed = is_ours && matches!(cause, Cause::Collision { .. });
                let code = if has_changed {
                    Code::InvalidatedByEnvironmentChange
                } else {
                    Code::InvalidMotionPlan
                };
                return Err(code.because(message));
            }
            self.executor.answerer.inbox.settle();
            if self.world.version() == self.proved.version {
                break;
            } else if left == 0 && began.elapsed() > PROOF {
                return Err(Code::InvalidatedByEnvironmentChange
                    .because("the scene changes faster than the motion is proved"));
            }
        }
        self.at_start().and_then(|_| self.may_move())
    }

    /// A joint whose value is a guess, or comes from a stored scene, could put a link anywhere.
    fn require_whole_state(&self) -> Result<(), Failure> {
        let mut joints = self.world.robot().variables().iter().zip(self.executor.fresh_joints()?);
        match joints.find(|(own, heard)| !own.is_passive && heard.is_none()) {
            Some((own, _)) => {
                Err(Code::RobotStateStale
                    .because(format!("no state of joint `{}` has come", own.name)))
            }
            None => Ok(()),
        }
    }

    /// The arm's positions, if it is where the trajectory starts and moves as that does.
    fn at_start(&self) -> Result<Vec<f64>, Failure> {
        let ((positions, velocities), trajectory) = (self.arm()?, &self.track.trajectory);
        let first = &trajectory.points[0];
        for (at, name) in trajectory.joint_names.iter().enumerate() {
            let (is, starts) = (positions[at], first.positions[at]);
            let (moves, should) =
                (velocities[at], first.velocities.get(at).copied().unwrap_or(0.0));
            let cause = if (is - starts).abs() > self.executor.settings.start_tolerance {
                format!("joint `{name}` is at {is:.4}, but the trajectory starts at {starts:.4}")
            } else if (moves - should).abs() > self.executor.answerer.planning.rest_velocity {
                format!(
                    "joint `{name}` moves at {moves:.3}, but the trajectory starts at a velocity of {should:.3}"
                )
            } else if first.time > 0.0
                && first.velocities.iter().chain(&first.accelerations).any(|&rate| rate != 0.0)
            {
                // The controller would lay a curve of its own up to that point.
                "a first point that is not at rest must be at time 0".to_owned()
            } else {
                continue;
            };
            return Err(Code::StartStateInvalid.because(cause));
        }
        Ok(positions)
    }

    /// Proves a trajectory in the latest view, with the other joints where they are.
    fn prove(
        &self,
        mut trajectory: Trajectory,
        options: &Options,
    ) -> Result<Option<Fault>, lra_planner::Error> {
        trajectory.held = self.proved.scene.joint_positions().clone();
        Ok(self.proved.planner().check_trajectory(&trajectory, &Timing::new(), options)?.0)
    }

    /// Returns when the controller has finished, or the arm must stop.
    fn watch(&mut self, mut replan: Option<&mut Replan>) -> Result<(), Failure> {
        let mut furthest = (0.0, Instant::now());
        while !self.drive.has_succeeded()? {
            self.may_move()?;
            let time = self.locate()?;
            if time > furthest.0 {
                furthest = (time, Instant::now());
            } else if furthest.1.elapsed() > STALL
                && self.elapsed() > self.track.trajectory.duration() + STALL.as_secs_f64()
            {
                return Err(Code::TimedOut
                    .because("the arm stands still, and the controller does not finish"));
            }
            if !self.is_proof_outdated()? {
                std::thread::sleep(TICK);
                continue;
            }
            // Not waiting for changes that are still being read keeps the watch awake.
            self.proved = self.world.view()?;
            let first = self.track.point_at(time);
            let blocked = |cause| Code::InvalidatedByEnvironmentChange.because(cause);
            let fault = match self
                .prove(from_point(&self.track.trajectory, first), &self.hurried(PROOF))
            {
                Ok(None) => continue,
                Ok(Some(fault)) => fault,
                Err(error @ lra_planner::Error::Cancelled) => return Err(invalid(error)),
                Err(error) => {
                    return Err(blocked(format!("the rest of the motion was not proved: {error}")));
                }
            };
            let free_until = self.track.trajectory.points[first + fault.segment].time;
            let replan = replan.as_deref_mut().filter(|own| own.attempts > 0);
            match replan.map(|own| self.replace(own, free_until)).transpose()? {
                Some(true) => furthest = (0.0, Instant::now()),
                _ => {
                    return Err(blocked(format!(
                        "the rest of the motion is blocked: {}",
                        fault.message
                    )));
                }
            }
        }
        Ok(())
    }

    fn elapsed(&self) -> f64 {
        self.began.elapsed().as_secs_f64()
    }

    fn hurried(&self, timeout: Duration) -> Options {
        self.executor
            .answerer
            .planning
            .options()
            .cancel_token(self.stopped.clone())
            .timeout(timeout)
    }

    /// The trajectory's time where the arm is.
    fn locate(&mut self) -> Result<f64, Failure> {
        let (arm, elapsed, tolerance) =
            (self.arm()?.0, self.elapsed(), self.executor.settings.path_tolerance);
        let lost = || {
            Code::ControlFailed
                .because(format!("a joint is more than {tolerance} off the proved path"))
        };
        self.track.locate(&arm, elapsed, tolerance).ok_or_else(lost)
    }

    fn is_proof_outdated(&self) -> Result<bool, Failure> {
        let joints = self.executor.fresh_joints()?.into_iter().zip(self.proved.state()).enumerate();
        let mut held = joints.filter(|(at, _)| !self.variables.contains(at));
        let has_moved = |base: Pose| {
            let step = self.proved.scene.world_from_base.inv_mul(&base);
            step.translation.vector.norm().max(step.rotation.angle()) > DRIFT
        };
        Ok(self.world.version() != self.proved.version
            || held.any(|(_, (now, then))| now.is_some_and(|own| (own[0] - then).abs() > DRIFT))
            || self.world.moving_base(&self.proved).is_some_and(has_moved))
    }

    /// Tries to hand the controller another way to the goal, which leaves the running one a little
    /// ahead. The running one is proved up to the time `free_until`, and must leave room to give up.
    fn replace(&mut self, replan: &mut Replan, free_until: f64) -> Result<bool, Failure> {
        let now = self.elapsed();
        if (self.locate()? - now).abs() > ON_TIME || free_until < now + 1.5 * LEAD {
            return Ok(false);
        }
        let (old, answerer) = (&self.track.trajectory, &self.executor.answerer);
        let (first, handover) = (self.track.point_at(now), self.track.point_at(now + LEAD));
        let (names, point) = (&old.joint_names, &old.points[handover]);
        let mut request = replan.goal.request.clone();
        request.start_state.joint_state = msg::JointState {
            name: names.clone(),
            position: point.positions.clone(),
            velocity: point.velocities.clone(),
            ..Default::default()
        };
        let accelerations: Vec<_> =
            names.iter().cloned().zip(point.accelerations.iter().copied()).collect();
        let view = answerer.view_with(&replan.goal.planning_options.planning_scene_diff)?;
        let options = self.hurried(Duration::from_secs_f64(LEAD / 2.0));
        let mut onward = match answerer.plan(view, request, &options, &accelerations) {
            Ok(planned) if planned.trajectory.joint_names == *names => planned.trajectory.points,
            _ => return Ok(false),
        };
        onward.iter_mut().for_each(|own| own.time += point.time);
        let mut spliced =
            Trajectory::new(names.clone(), [&old.points[first..handover], &onward].concat());
        spliced.frame_id.clone_from(&old.frame_id);
        self.proved = self.world.view()?;
        if !matches!(
            self.prove(from_point(&spliced, 0), &self.hurried(Duration::from_secs_f64(LEAD / 4.0))),
            Ok(None)
        ) {
            return Ok(false);
        }

        // It is sent as the arm passes one of the points that both motions share.
        let next = self.track.point_at(self.elapsed()) + 2;
        if next >= handover {
            return Ok(false);
        }
        let due = self.began + Duration::from_secs_f64(old.points[next].time);
        let track = Track::new(from_point(&spliced, next - first)).map_err(invalid)?;
        let Some(wait) = due.checked_duration_since(Instant::now()) else { return Ok(false) };
        std::thread::sleep(wait);
        self.may_move()?;
        let (arm, start) = (self.arm()?.0, &track.trajectory.points[0]);
        let slack =
            |at: usize| self.executor.settings.start_tolerance + LAG * start.velocities[at].abs();
        let is_elsewhere =
            (0..arm.len()).any(|at| (arm[at] - start.positions[at]).abs() > slack(at));
        if is_elsewhere || self.is_proof_outdated()? {
            return Ok(false);
        }
        self.drive.send((&track.trajectory).into())?;
        (self.track, self.began) = (track, due);
        replan.attempts -= 1;
        log::info!("move_action: the motion was blocked, and is replaced");
        Ok(true)
    }

    /// Waits for the joint states to show the arm at rest, so that the next plan starts from there.
    fn settle(&self, has_arrived: bool) -> Result<(), Failure> {
        let (settings, points) = (&self.executor.settings, &self.track.trajectory.points);
        let (end, began) = (&points[points.len() - 1].positions, Instant::now());
        let rest = self.executor.answerer.planning.rest_velocity;
        wait_until(SETTLING, || {
            self.arm().is_ok_and(|(positions, velocities)| {
                // Without velocities, only time tells that a state is from after the stop.
                let is_there = !has_arrived || gap(&positions, end) <= settings.start_tolerance;
                is_there
                    && began.elapsed() > SETTLING / 20
                    && velocities.iter().all(|own| own.abs() <= rest)
            })
        });
        if has_arrived && gap(&self.arm()?.0, end) > settings.path_tolerance {
            return Err(Code::ControlFailed
                .because("the controller has finished, but the arm is not at the end"));
        }
        Ok(())
    }
}
