//! Plans the steps of a task together.
//!
//! Steps are planned in order. When one fails, an earlier step that had a choice of where to end takes
//! another, and all after it are planned again. So a grasp is kept only if the place can be done.

mod check;
mod grip;
mod stage;

use lra_model::{Action, Goal, Request, Step, Task};

use self::stage::{Stage, Taken};
use crate::clock::Clock;
use crate::error::Error;
use crate::options::{Latitude, Options};
use crate::output::plan::{Plan, Status};
use crate::output::task::{TaskPlan, step_label};
use crate::query::Planner;
use crate::timing::settings::Timing;

/// A task is given up after this many other choices, and this many more for each goal of a step.
const CHOICES: (usize, usize) = (120, 4);
/// Steps get more patience after each so many.
const ROUND: usize = 24;

/// The steps as far as they got, and what came of the next if that failed.
struct Attempt {
    taken: Vec<Taken>,
    failure: Option<Plan>,
}

/// A task, and all that its steps share.
struct Job<'a> {
    task: &'a Task,
    timing: &'a Timing,
    options: &'a Options,
    clock: Clock,
    first: Stage,
}

impl Planner {
    /// Plans all the steps of a task, each with a trajectory, or says which step cannot be done.
    ///
    /// The planner's own scene is left as it is. A step's scaling factors replace those of `timing`,
    /// and the timeout is for the whole task.
    pub fn plan_task(
        &mut self,
        task: &Task,
        timing: &Timing,
        options: &Options,
    ) -> Result<TaskPlan, Error> {
        let options = &options.or_timeout(task.timeout);
        let clock = options.start_clock();
        let _span = tracing::debug_span!("task", steps = task.steps.len()).entered();
        options.validate()?;
        timing.validate()?;
        if !task.steps.iter().any(|step| request_of(step).is_some()) {
            return Err(Error::Invalid("the task has no step that moves".to_owned()));
        }
        let (first, mut warnings) = Stage::first(self, task, options)?;
        let job = Job { task, timing, options, clock, first };
        let Attempt { taken, failure } = job.solve()?;

        let label = |index: usize| step_label(index, task.steps[index].name.as_deref());
        let mut plan = TaskPlan::new(Vec::new());
        for (index, own) in taken.iter().enumerate() {
            let earlier =
                |text: &&String| taken[..index].iter().any(|step| step.warnings.contains(text));
            let news = own.warnings.iter().filter(|text| !earlier(text));
            warnings.extend(news.map(|text| format!("{}: {text}", label(index))));
        }
        match failure {
            None => plan.steps = taken.into_iter().map(|own| own.step).collect(),
            Some(failure) => {
                let why = failure.message.as_deref().unwrap_or_default();
                plan.message = Some(format!("{}: {why}", label(taken.len())));
                (plan.status, plan.failed_step) = (failure.status, Some(taken.len()));
                plan.failure = Some(failure);
            }
        }
        (plan.warnings, plan.seconds) = (warnings, job.clock.began.elapsed().as_secs_f64());
        Ok(plan)
    }
}

impl Job<'_> {
    /// The attempt that got farthest.
    fn solve(&self) -> Result<Attempt, Error> {
        let steps = &self.task.steps;
        let mut best = self.go_on(Vec::new(), 0, 1)?;
        // What the first attempt to get as far met, which was the most natural one.
        let mut reason = best.failure.clone();
        let mut varied = vec![0; steps.len()];
        let goals: usize = steps.iter().filter_map(request_of).map(|own| own.goals.len()).sum();
        for turn in 0..CHOICES.0 + CHOICES.1 * goals {
            let choices: Vec<_> =
                (0..best.taken.len()).filter(|&own| has_choice(&steps[own])).collect();
            if best.failure.is_none()
                || choices.is_empty()
                || self.clock.may_go_on() == Err(Error::Timeout)
            {
                break;
            }
            let step = choices[turn % choices.len()];
            varied[step] += 1;
            let attempt =
                self.go_on(best.taken[..step].to_vec(), varied[step], 1 + turn / ROUND)?;
            tracing::debug!(step, got_to = attempt.taken.len(), "another choice");
            if attempt.taken.len() > best.taken.len() {
                reason.clone_from(&attempt.failure);
            }
            if attempt.taken.len() >= best.taken.len() {
                best = attempt;
            }
        }
        let others: u64 = varied.iter().sum();
        if let Some(message) =
            reason.as_mut().and_then(|own| own.message.as_mut()).filter(|_| others > 0)
        {
            *message += &format!("; {others} other choices in the steps before it did no better");
        }
        Ok(Attempt { failure: reason, ..best })
    }

    /// Plans the steps after those that are taken, the first of them with its `choice`th other choice.
    fn go_on(
        &self,
        mut taken: Vec<Taken>,
        mut choice: u64,
        effort: usize,
    ) -> Result<Attempt, Error> {
        let steps = &self.task.steps;
        for (index, step) in steps.iter().enumerate().skip(taken.len()) {
            // Patience is for when there is nothing else to try.
            let is_only_way = choice == 0 && !steps[..index].iter().any(has_choice);
            let latitude = Latitude { choice, effort: (!is_only_way).then_some(effort) };
            let stage = taken.last().map_or(&self.first, |own| &own.after);
            let outcome = stage.take(
                self.task,
                index,
                self.timing,
                &self.options.within(&self.clock, latitude),
            );
            match outcome
                .map_err(|error| error.in_step(&step_label(index, step.name.as_deref())))?
            {
                Ok(own) => taken.push(own),
                Err(mut failure) => {
                    if failure.status == Status::Timeout {
                        failure.message =
                            Some("no path was found in the time that it had".to_owned());
                    }
                    return Ok(Attempt { taken, failure: Some(*failure) });
                }
            }
            choice = 0;
        }
        Ok(Attempt { taken, failure: None })
    }
}

fn request_of(step: &Step) -> Option<&Request> {
    match &step.action {
        Action::Move(request) | Action::Shift(_, request) | Action::Gripper(request) => {
            Some(request)
        }
        _ => None,
    }
}

/// Whether a step can end in states that differ.
fn has_choice(step: &Step) -> bool {
    let Action::Move(request) = &step.action else { return false };
    request.goals.len() > 1 || !request.linear && matches!(request.goals[..], [Goal::Pose(_)])
}
