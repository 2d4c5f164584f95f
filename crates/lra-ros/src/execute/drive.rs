//! Our goals at one controller. Whatever ends a drive, a panic included, cancels them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::dds::action::{ActionClient, GoalId, status};
use crate::failure::{Code, Failure};
use crate::msg::{FollowJointTrajectoryGoal, FollowJointTrajectoryResult, JointTrajectory};
use crate::threads::{spawn, wait_until};

/// How long a controller may take to accept a goal, and to end one that is cancelled.
const PATIENCE: Duration = Duration::from_secs(2);
/// A cancellation may overtake its goal, so it is repeated this often.
const REPEAT: Duration = Duration::from_millis(100);
/// How often more it is repeated for goals whose end was never confirmed.
const LINGERING: u32 = 600;

/// Each stage has the number of the call whose reply it waits for.
enum Stage {
    Idle,
    Sent(i64, Instant),
    Running(i64),
}

pub(super) struct Drive {
    client: Arc<ActionClient>,
    stage: Stage,
    /// Those that may be running. A goal that is accepted ends the ones before it.
    goals: Vec<GoalId>,
}

fn failed(cause: impl ToString) -> Failure {
    Code::ControlFailed.because(cause)
}

impl Drive {
    pub(super) fn new(client: Arc<ActionClient>) -> Self {
        Self { client, stage: Stage::Idle, goals: Vec::new() }
    }

    /// Has the controller start on a trajectory at once, in the place of any that it runs.
    pub(super) fn send(&mut self, trajectory: JointTrajectory) -> Result<(), Failure> {
        let id = fastrand::u128(..).to_le_bytes();
        self.goals.push(id);
        let number =
            self.client.send(id, &FollowJointTrajectoryGoal { trajectory, ..Default::default() });
        self.stage = Stage::Sent(
            number.ok_or_else(|| failed("the controller cannot be reached"))?,
            Instant::now(),
        );
        Ok(())
    }

    /// Whether the latest goal has succeeded. This does not wait.
    pub(super) fn has_succeeded(&mut self) -> Result<bool, Failure> {
        let gone = || failed("the controller has gone");
        match self.stage {
            Stage::Idle => Ok(true),
            Stage::Sent(number, when) => match self.client.is_accepted(number) {
                None if when.elapsed() > PATIENCE => Err(failed("the controller does not answer")),
                None => Ok(false),
                Some(false) => {
                    self.goals.pop();
                    self.stage = Stage::Idle;
                    Err(failed("the controller rejected the trajectory"))
                }
                Some(true) => {
                    self.goals.drain(..self.goals.len() - 1);
                    self.stage =
                        Stage::Running(self.client.follow(self.goals[0]).ok_or_else(gone)?);
                    Ok(false)
                }
            },
            Stage::Running(number) => {
                let Some(ended) = self.client.result::<FollowJointTrajectoryResult>(number) else {
                    return if self.client.has_server() { Ok(false) } else { Err(gone()) };
                };
                let (status, FollowJointTrajectoryResult { error_code, error_string }) =
                    ended.map_err(failed)?;
                self.stage = Stage::Idle;
                if status == status::UNKNOWN {
                    return Err(failed("the controller does not know the goal"));
                }
                self.goals.clear();
                if (status, error_code) != (status::SUCCEEDED, 0) {
                    return Err(failed(format!(
                        "the controller gave up, with the code {error_code}: {error_string}"
                    )));
                }
                Ok(true)
            }
        }
    }

    /// Cancels all that may be running, and returns whether the controller says that it has ended.
    pub(super) fn halt(&mut self) -> bool {
        let mut asked: Option<Instant> = None;
        let has_ended = wait_until(PATIENCE, || {
            if asked.is_none_or(|when| when.elapsed() > REPEAT) {
                self.goals.iter().for_each(|&id| self.client.cancel(id));
                asked = Some(Instant::now());
            }
            if let (Stage::Idle, Some(&id)) = (&self.stage, self.goals.last()) {
                self.stage = self.client.follow(id).map_or(Stage::Idle, Stage::Running);
            }
            // It is expected to end badly.
            let _ = self.has_succeeded();
            self.goals.is_empty()
        });
        let (client, goals) = (Arc::clone(&self.client), std::mem::take(&mut self.goals));
        if !has_ended {
            // A controller that has stalled may yet accept them.
            spawn("cancel", move || {
                for _ in 0..LINGERING {
                    goals.iter().for_each(|&id| client.cancel(id));
                    std::thread::sleep(REPEAT);
                }
            });
        }
        self.stage = Stage::Idle;
        has_ended
    }
}

impl Drop for Drive {
    fn drop(&mut self) {
        self.halt();
    }
}
