//! Actions: three services and two topics each.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::Result;
use lra_planner::CancelToken;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::service::{Caller, Client, Replies, Reply, Server};
use super::{Delivery, Node, Writer};
use crate::msg::Time;
use crate::threads::{lock, spawn, survive};

pub(crate) type GoalId = [u8; 16];

/// `action_msgs/GoalStatus`.
pub(crate) mod status {
    pub(crate) const UNKNOWN: i8 = 0;
    pub(crate) const EXECUTING: i8 = 2;
    pub(crate) const CANCELING: i8 = 3;
    pub(crate) const SUCCEEDED: i8 = 4;
    pub(crate) const CANCELED: i8 = 5;
    pub(crate) const ABORTED: i8 = 6;
}

/// The return codes of `action_msgs/CancelGoal`.
mod cancel {
    pub(super) const ACCEPTED: i8 = 0;
    pub(super) const REJECTED: i8 = 1;
    pub(super) const UNKNOWN_GOAL: i8 = 2;
    pub(super) const TERMINATED: i8 = 3;
}

const CANCEL_GOAL: &str = "action_msgs/srv/CancelGoal";
/// More goals than this at once are rejected, and the results of this many are kept.
const MOST_GOALS: usize = 32;

/// The result of an action.
pub(crate) trait Outcome: Reply + Clone {
    fn status(&self) -> i8;
}

/// A goal that is being worked on.
pub(crate) struct Running {
    /// When the goal came, which is before it was accepted.
    pub received: std::time::Instant,
    pub cancelled: CancelToken,
    id: GoalId,
    feedback: Arc<Writer>,
}

impl Running {
    /// Publishes feedback that is one string.
    pub(crate) fn report(&self, state: &str) {
        self.feedback.publish(&(self.id, state));
    }
}

struct Entry<R> {
    id: GoalId,
    accepted: Time,
    status: i8,
    cancelled: CancelToken,
    result: Option<R>,
    waiting: Vec<Caller>,
}

/// The goals of one action, oldest first.
struct Goals<R> {
    entries: Vec<Entry<R>>,
    statuses: Writer,
    results: Replies,
}

impl<R: Outcome> Goals<R> {
    fn publish(&self) {
        let all: Vec<_> =
            self.entries.iter().map(|own| (own.id, own.accepted, own.status)).collect();
        self.statuses.publish(&all);
    }

    fn accept(&mut self, id: GoalId) -> Result<(Time, CancelToken), String> {
        let running = self.entries.iter().filter(|own| own.result.is_none()).count();
        if running >= MOST_GOALS {
            return Err(format!("{running} goals are running already"));
        } else if self.entries.iter().any(|own| own.id == id) {
            return Err("another goal has the same id".to_owned());
        } else if self.entries.len() - running >= MOST_GOALS
            && let Some(oldest) = self.entries.iter().position(|own| own.result.is_some())
        {
            self.entries.remove(oldest);
        }
        let (accepted, cancelled) = (Time::now(), CancelToken::new());
        self.entries.push(Entry {
            id,
            accepted,
            status: status::EXECUTING,
            cancelled: cancelled.clone(),
            result: None,
            waiting: Vec::new(),
        });
        self.publish();
        Ok((accepted, cancelled))
    }

    fn finish(&mut self, id: GoalId, result: R) {
        let Some(place) = self.entries.iter().position(|own| own.id == id) else { return };
        // It is now the last to be forgotten.
        let mut entry = self.entries.remove(place);
        entry.status = result.status();
        for caller in entry.waiting.drain(..) {
            self.results.send(caller, (entry.status, result.clone()));
        }
        self.entries.push(Entry { result: Some(result), ..entry });
        self.publish();
    }

    fn ask_result(&mut self, caller: Caller, id: Option<GoalId>) {
        match self.entries.iter_mut().find(|own| Some(own.id) == id) {
            Some(Entry { result: Some(result), status, .. }) => {
                self.results.send(caller, (*status, result.clone()));
            }
            Some(entry) => entry.waiting.push(caller),
            None => {
                self.results.send(caller, (status::UNKNOWN, R::refusal("no such goal is known")))
            }
        }
    }

    /// Cancels the goal with this id, and those accepted by this time. With neither, it cancels all.
    fn cancel(&mut self, id: GoalId, before: Time) -> (i8, Vec<(GoalId, Time)>) {
        let is_all = id == GoalId::default() && before == Time::default();
        let mut cancelled = Vec::new();
        for entry in self.entries.iter_mut().filter(|own| own.result.is_none()) {
            if is_all || entry.id == id || entry.accepted.seconds() <= before.seconds() {
                entry.cancelled.cancel();
                entry.status = status::CANCELING;
                cancelled.push((entry.id, entry.accepted));
            }
        }
        self.publish();
        let code = if !cancelled.is_empty() || id == GoalId::default() {
            cancel::ACCEPTED
        } else if self.entries.iter().any(|own| own.id == id) {
            cancel::TERMINATED
        } else {
            cancel::UNKNOWN_GOAL
        };
        (code, cancelled)
    }
}

impl Node {
    /// Works on each goal of an action in a thread of its own.
    pub(crate) fn serve_action<G: DeserializeOwned + Send + 'static, R: Outcome>(
        &self,
        name: &str,
        kind: &str,
        work: impl Fn(G, &Running) -> R + Send + Sync + 'static,
    ) -> Result<()> {
        let name = self.names.resolve(name);
        let server = |part, kind: &str| Server::new(self, &format!("{name}/_action/{part}"), kind);
        let topic = |part, kind: &str, delivery| {
            self.writer(format!("rt{name}/_action/{part}"), kind, delivery)
        };
        let feedback =
            topic("feedback", &format!("{kind}_FeedbackMessage"), Delivery::Reliable(16))?;
        let statuses = topic("status", "action_msgs/msg/GoalStatusArray", Delivery::Latched(1))?;
        let asked = server("get_result", &format!("{kind}_GetResult"))?;
        let cancels = server("cancel_goal", CANCEL_GOAL)?;
        let sent = server("send_goal", &format!("{kind}_SendGoal"))?;
        let goals = Goals::<R> { entries: Vec::new(), statuses, results: asked.replies.clone() };
        let (goals, feedback, work) =
            (Arc::new(Mutex::new(goals)), Arc::new(feedback), Arc::new(work));

        let (own, label) = (Arc::clone(&goals), name.clone());
        asked.run(move |_, caller, id: Result<GoalId, String>| {
            let id = id.inspect_err(|cause| log::error!("{label}: {cause}"));
            lock(&own).ask_result(caller, id.ok());
        });
        let (own, label) = (Arc::clone(&goals), name.clone());
        cancels.run(
            move |replies, caller, request: Result<(GoalId, Time), String>| match request {
                Ok((id, before)) => replies.send(caller, lock(&own).cancel(id, before)),
                Err(cause) => {
                    log::error!("{label}: {cause}");
                    replies.send(caller, (cancel::REJECTED, Vec::<(GoalId, Time)>::new()));
                }
            },
        );
        sent.run(move |replies, caller, request: Result<(GoalId, G), String>| {
            let received = std::time::Instant::now();
            let accepted = request.and_then(|(id, goal)| Ok((id, goal, lock(&goals).accept(id)?)));
            let (id, goal, (stamp, cancelled)) = match accepted {
                Ok(accepted) => accepted,
                Err(cause) => {
                    log::error!("{name}: a goal is rejected: {cause}");
                    return replies.send(caller, (false, Time::now()));
                }
            };
            replies.send(caller, (true, stamp));
            let running = Running { cancelled, received, id, feedback: Arc::clone(&feedback) };
            let (goals, work) = (Arc::clone(&goals), Arc::clone(&work));
            spawn("goal", move || {
                let result =
                    survive(|| work(goal, &running)).unwrap_or_else(|cause| R::refusal(&cause));
                lock(&goals).finish(id, result);
            });
        });
        Ok(())
    }
}

/// A client for one thread at a time, and for its latest goal.
pub(crate) struct ActionClient {
    goals: Client,
    results: Client,
    cancels: Client,
}

impl ActionClient {
    /// `name` is the full one.
    pub(crate) fn new(node: &Node, name: &str, kind: &str) -> Result<Self> {
        let client = |part, kind: &str| Client::new(node, &format!("{name}/_action/{part}"), kind);
        Ok(Self {
            goals: client("send_goal", &format!("{kind}_SendGoal"))?,
            results: client("get_result", &format!("{kind}_GetResult"))?,
            cancels: client("cancel_goal", CANCEL_GOAL)?,
        })
    }

    /// Whether a goal could be sent, followed and cancelled.
    pub(crate) fn is_ready(&self) -> bool {
        [&self.goals, &self.results, &self.cancels].iter().all(|own| own.is_ready())
    }

    pub(crate) fn has_server(&self) -> bool {
        self.results.has_server()
    }

    /// Returns the number to ask [`is_accepted`](Self::is_accepted) with.
    pub(crate) fn send(&self, id: GoalId, goal: &impl Serialize) -> Option<i64> {
        self.goals.send(&(id, goal))
    }

    /// `None` until the server has said.
    pub(crate) fn is_accepted(&self, number: i64) -> Option<bool> {
        let reply = self.goals.reply::<(bool, Time)>(number, Duration::ZERO)?;
        Some(reply.is_ok_and(|(is_accepted, _)| is_accepted))
    }

    /// Returns the number to ask for the [`result`](Self::result) with.
    pub(crate) fn follow(&self, id: GoalId) -> Option<i64> {
        self.results.send(&id)
    }

    /// The status and the result, once the goal has ended.
    pub(crate) fn result<R: DeserializeOwned>(
        &self,
        number: i64,
    ) -> Option<Result<(i8, R), String>> {
        self.results.reply(number, Duration::ZERO)
    }

    /// Asks for a goal to be cancelled, and does not wait.
    pub(crate) fn cancel(&self, id: GoalId) {
        self.cancels.send(&(id, Time::default()));
    }
}
