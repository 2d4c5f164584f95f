//! MoveIt's error codes, and the replies that carry one.

use lra_planner::{Cause, Error, Plan, Status};

use crate::dds::action::{Outcome, status};
use crate::dds::service::Reply;
use crate::msg::{self, MoveItErrorCodes};

const SUCCESS: i32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Code {
    Failure = 99999,
    PlanningFailed = -1,
    InvalidMotionPlan = -2,
    InvalidatedByEnvironmentChange = -3,
    ControlFailed = -4,
    TimedOut = -6,
    Preempted = -7,
    StartStateInCollision = -10,
    StartStateViolatesPathConstraints = -11,
    GoalInCollision = -12,
    GoalViolatesPathConstraints = -13,
    InvalidGroupName = -15,
    InvalidGoalConstraints = -16,
    InvalidRobotState = -17,
    InvalidLinkName = -18,
    FrameTransformFailure = -21,
    RobotStateStale = -23,
    SensorInfoStale = -24,
    StartStateInvalid = -26,
    GoalStateInvalid = -27,
    NoIkSolution = -31,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Failure {
    pub code: Code,
    pub message: String,
}

impl Code {
    pub(crate) fn because(self, cause: impl ToString) -> Failure {
        Failure { code: self, message: cause.to_string() }
    }

    /// This code, unless the planner's error has one of its own.
    pub(crate) fn unless_own(self, error: Error) -> Failure {
        match error {
            Error::Cancelled => Self::Preempted,
            Error::Timeout => Self::TimedOut,
            Error::Unknown { kind: "group", .. } => Self::InvalidGroupName,
            Error::Unknown { kind: "link", .. } => Self::InvalidLinkName,
            _ => self,
        }
        .because(error)
    }
}

impl Failure {
    /// Why a plan is not solved.
    pub(crate) fn of_plan(plan: &Plan) -> Self {
        match (plan.status, &plan.cause) {
            (Status::InvalidStart, Some(Cause::Collision { .. })) => Code::StartStateInCollision,
            (Status::InvalidStart, Some(Cause::Constraint { .. })) => {
                Code::StartStateViolatesPathConstraints
            }
            (Status::InvalidStart, _) => Code::StartStateInvalid,
            (Status::InvalidGoal, Some(Cause::Collision { .. })) => Code::GoalInCollision,
            (Status::InvalidGoal, Some(Cause::Constraint { .. })) => {
                Code::GoalViolatesPathConstraints
            }
            (Status::InvalidGoal, Some(Cause::OutOfReach)) => Code::NoIkSolution,
            (Status::InvalidGoal, _) => Code::GoalStateInvalid,
            (Status::Timeout, _) => Code::TimedOut,
            _ => Code::PlanningFailed,
        }
        .because(plan.message.as_deref().unwrap_or_default())
    }

    /// Logs it under the name of the call that it ends.
    pub(crate) fn logged(self, call: &str) -> MoveItErrorCodes {
        log::warn!("{call}: {:?}: {}", self.code, self.message);
        self.into()
    }
}

impl From<Failure> for MoveItErrorCodes {
    fn from(Failure { code, message }: Failure) -> Self {
        Self { val: code as i32, message, source: "lra-ros".to_owned() }
    }
}

impl MoveItErrorCodes {
    pub(crate) fn success() -> Self {
        Self { val: SUCCESS, ..Self::default() }
    }
}

/// A reply with an error code.
pub(crate) trait Coded: Sized {
    fn failed(error_code: MoveItErrorCodes) -> Self;

    /// The reply, or else one that tells of the failure.
    fn or_failed(call: &str, answer: Result<Self, Failure>) -> Self {
        answer.unwrap_or_else(|failure| Self::failed(failure.logged(call)))
    }
}

macro_rules! coded {
    ($($reply:ident)*) => {$(
        impl Coded for msg::$reply {
            fn failed(error_code: MoveItErrorCodes) -> Self {
                Self { error_code, ..Self::default() }
            }
        }

        impl Reply for msg::$reply {
            fn refusal(cause: &str) -> Self {
                Self::failed(Code::Failure.because(cause).into())
            }
        }
    )*};
}
coded!(MotionPlanResponse CartesianPathResponse PositionIkResponse PositionFkResponse MoveGroupResult);

macro_rules! uncoded {
    ($($reply:ty),*) => {$(
        impl Reply for $reply {
            fn refusal(_: &str) -> Self {
                Self::default()
            }
        }
    )*};
}
uncoded!(bool, msg::Empty, msg::PlannerParams, msg::StateValidityResponse);

impl Reply for msg::PlanningScene {
    /// An empty diff, which clears nobody's obstacles.
    fn refusal(_: &str) -> Self {
        Self { is_diff: true, ..Self::default() }
    }
}

impl Reply for MoveItErrorCodes {
    fn refusal(cause: &str) -> Self {
        Code::Failure.because(cause).into()
    }
}

impl Outcome for MoveItErrorCodes {
    fn status(&self) -> i8 {
        match self.val {
            SUCCESS => status::SUCCEEDED,
            value if value == Code::Preempted as i32 => status::CANCELED,
            _ => status::ABORTED,
        }
    }
}

impl Outcome for msg::MoveGroupResult {
    fn status(&self) -> i8 {
        self.error_code.status()
    }
}
