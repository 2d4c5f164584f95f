//! The course of one query.

use lra_collision::Body;
use lra_core::Outcome;
use lra_model::Request;
use lra_roadmap::Route;

use super::{Planner, straight};
use crate::cell::fixed::fixed_roadmap;
use crate::cell::memory::{Excuses, Memory};
use crate::error::Error;
use crate::goal::Goals;
use crate::motion::clear;
use crate::options::Options;
use crate::output::path::{Path, between};
use crate::output::plan::{PartialPlan, Plan, Status, TimedPlan};
use crate::output::trajectory::Trajectory;
use crate::problem::Problem;
use crate::timing::settings::Timing;
use crate::workspace::{Refusal, Workspace};

/// A search that has found no way to a pose after this many checks gets more states to end in. Each
/// later search has twice as many.
const PATIENCE: u64 = 60_000;
/// The same, in each round of its effort, for a step of a task that has something else to try.
const STEP_PATIENCE: u64 = 3_000;

impl Planner {
    /// Finds a short path that is proved free, or says why it has none.
    ///
    /// [`Request::planned_joints`] says which joints move. Passive ones among them keep their value.
    pub fn plan(&mut self, request: &Request, options: &Options) -> Result<Plan, Error> {
        Ok(self.answer(request, None, options)?.0.plan)
    }

    /// As [`plan`](Self::plan) for a request that is [`linear`](Request::linear), which this one is
    /// taken to be. If the line cannot be followed to its end, it also gives as much as can.
    pub fn plan_line(
        &mut self,
        request: &Request,
        options: &Options,
    ) -> Result<PartialPlan, Error> {
        let mut request = request.clone();
        request.linear = true;
        let (TimedPlan { plan, .. }, possible) = self.answer(&request, None, options)?;
        let share =
            if plan.is_solved() { 1.0 } else { possible.as_ref().and(plan.share).unwrap_or(0.0) };
        Ok(PartialPlan { path: possible.unwrap_or_else(|| plan.path.clone()), plan, share })
    }

    /// As [`plan`](Self::plan), with a trajectory: the path bent into the quickest smooth curve that
    /// is proved free and within the limits, as a controller runs it.
    ///
    /// What `timing` leaves unset comes from the request. If the arm is moving and cannot stop in time, the start is invalid.
    pub fn plan_timed(
        &mut self,
        request: &Request,
        timing: &Timing,
        options: &Options,
    ) -> Result<TimedPlan, Error> {
        Ok(self.answer(request, Some(timing), options)?.0)
    }

    /// The answer, and the part that is possible of a line that is stopped.
    fn answer(
        &mut self,
        request: &Request,
        timing: Option<&Timing>,
        options: &Options,
    ) -> Result<(TimedPlan, Option<Path>), Error> {
        let timeout = options.timeout_for(request);
        let clock = options.start_clock_for(timeout);
        let _span = tracing::debug_span!("plan", goals = request.goals.len()).entered();
        let (options, is_timed) = (&options.over(request), timing.is_some());
        let timing = &timing.map_or_else(|| Timing::for_request(request), |own| own.over(request));
        options.validate()?;
        let problem = Problem::new(self.robot(), self.scene(), request)?;
        if request.goals.is_empty() {
            return Err(Error::Invalid("the request has no goal".to_owned()));
        }
        // Only a trajectory can tell whether a moving arm is able to stop.
        let is_timed = timing.is_under_way(self.robot(), &problem.variables)? || is_timed;
        is_timed.then(|| timing.validate()).transpose()?;
        let mut plan = Plan::unfinished(problem.empty_path(self.robot()));
        plan.warnings.extend(self.filter_new_clouds(&problem.state, options)?);
        let setting = self.setting.clone();
        let mut workspace = Workspace::new(&setting, &problem, options, &clock)?;
        let outcome = if request.linear {
            straight::solve(&mut workspace, request, &mut plan)
        } else {
            self.solve(&mut workspace, request, options, &mut plan).map(|()| None)
        };
        let possible = match outcome {
            Err(Error::Timeout) => {
                let seconds = timeout.as_secs_f64();
                plan.give_up(
                    Status::Timeout,
                    format!("no path was found within the timeout of {seconds} s"),
                );
                None
            }
            other => other?,
        };
        if !plan.path.rules.lines.is_empty() {
            settle_clearance(&mut workspace, &mut plan, false, false)?;
        }
        self.cell.iter_mut().for_each(|cell| cell.remember(&plan));
        let trajectory = match is_timed && plan.is_solved() {
            true => time(&mut workspace, &mut plan, timing)?,
            false => None,
        };
        plan.warnings.extend(workspace.take_warnings());
        plan.seconds = clock.began.elapsed().as_secs_f64();
        tracing::debug!(status = %plan.status, plan.seconds, plan.length, plan.edges_evaluated);
        let trajectory = trajectory.map(|mut own| {
            own.warnings.clone_from(&plan.warnings);
            own
        });
        Ok((TimedPlan { plan, trajectory }, possible))
    }

    fn solve(
        &mut self,
        workspace: &mut Workspace,
        request: &Request,
        options: &Options,
        plan: &mut Plan,
    ) -> Result<(), Error> {
        let refuse = |plan: &mut Plan, status, Refusal { message, cause }| {
            (plan.status, plan.message, plan.cause) = (status, Some(message), Some(cause));
            Ok(())
        };
        let mut start = workspace.problem.start();
        let admitted = workspace.admit(&mut start, "the start")?;
        let mut goals = Goals::new(workspace, request)?;
        if let Err(refusal) = admitted {
            return refuse(plan, Status::InvalidStart, refusal);
        }
        let Some(retreat) = straight::retreat(workspace, request, &mut start, plan)? else {
            return Ok(());
        };
        let mut recalled = None;
        if let Some(cell) = self.cell.as_mut().filter(|cell| cell.suits(workspace)) {
            // The cell is the memory. Verdicts kept beside it would only have to be revised.
            self.memory = None;
            recalled = cell.recall(workspace, (request, &start), &mut goals, plan)?;
        }
        if recalled.is_none() {
            goals.find_more(workspace)?;
        }
        if goals.states.is_empty() {
            let mut refusals = goals.into_refusals();
            // The most telling cause is one that has a state to show.
            let place = refusals.iter().position(|refusal| refusal.cause.state().is_some());
            let messages: Vec<_> =
                refusals.iter().map(|refusal| refusal.message.as_str()).collect();
            let message = messages.join("; ");
            return refuse(
                plan,
                Status::InvalidGoal,
                Refusal { message, ..refusals.swap_remove(place.unwrap_or(0)) },
            );
        }

        let is_new = self.memory.is_none() || !workspace.constraints.is_empty();
        let has_own_nooks = recalled.as_ref().map_or(goals.states.len() == 1, |own| own.is_fitted);
        let mut clear_route = recalled.map(|own| own.route);
        if clear_route.is_none() && options.fixed_roadmap.is_none() {
            workspace.keep_clear(workspace.clearance, goals.states.iter().chain([&start]));
        }
        if clear_route.is_none() && workspace.kept_clear > 0.0 {
            let route =
                self.search(workspace, &start, &goals.states, Some(clear::PATIENCE), plan)?;
            clear_route = Some(route).filter(|own| own.outcome == Outcome::Found);
        }
        let is_clear = is_new && clear_route.is_some();
        let effort = options.latitude.effort;
        let mut patience = effort.map_or(PATIENCE, |rounds| rounds as u64 * STEP_PATIENCE);
        let mut route = loop {
            if let Some(route) = clear_route.take() {
                break route;
            }
            workspace.keep_clear(0.0, []);
            // The first states found for a pose may all be cut off from the start.
            let may_retry = goals.may_have_more() && options.fixed_roadmap.is_none();
            let limit = (may_retry || effort.is_some()).then_some(patience);
            let route = self.search(workspace, &start, &goals.states, limit, plan)?;
            if !may_retry || matches!(route.outcome, Outcome::Found | Outcome::Cancelled) {
                break route;
            }
            workspace.clock.may_go_on()?;
            goals.find_more(workspace)?;
            patience = patience.saturating_mul(2);
        };
        plan.goal = route.goal.map(|goal| goals.owners[goal]);
        let approach = route.goal.and_then(|goal| goals.approaches[goal].take());
        // A carried object may rest at a goal that was not taken, which must excuse nothing.
        let has_resting = Excuses::of(&workspace.checker).has_resting();
        if let Some(goal) = route.goal.filter(|_| has_resting) {
            (workspace.checker, workspace.kept_clear) = (workspace.afresh()?.checker, 0.0);
            if workspace.first_fault(&route.waypoints)?.is_some() {
                route = self.search(workspace, &start, &goals.states[goal..=goal], None, plan)?;
                plan.goal = route.goal.and(plan.goal);
            }
        }
        let is_fitted = is_clear && !has_resting && has_own_nooks;
        let first_goal = goals.states.swap_remove(0);
        let left_out = goals.into_refusals().into_iter();
        workspace.warnings.extend(left_out.map(|r| r.message + "; that goal is left out"));
        match route.outcome {
            Outcome::Found => {
                plan.status = Status::Solved;
                plan.path.waypoints = route.waypoints;
                settle_clearance(workspace, plan, is_fitted, !is_clear && !options.raw)?;
                straight::join(workspace, plan, [retreat, approach])?;
                plan.length = plan.path.length();
            }
            Outcome::NoPath => {
                plan.status = Status::NoPath;
                plan.message = Some(match options.fixed_roadmap {
                    Some((vertices, radius)) => format!(
                        "the roadmap of {vertices} vertices and radius {radius} holds no free path; \
                         try a denser one"
                    ),
                    None => only_way(workspace, &start, &first_goal),
                });
            }
            Outcome::TimedOut => return Err(Error::Timeout),
            Outcome::Cancelled => return Err(Error::Cancelled),
        }
        Ok(())
    }

    /// One search of the roadmap, whose evaluations are added to `plan`.
    fn search(
        &mut self,
        workspace: &mut Workspace,
        start: &[f64],
        goals: &[Vec<f64>],
        patience: Option<u64>,
        plan: &mut Plan,
    ) -> Result<Route, Error> {
        let Workspace { clock, options, .. } = *workspace;
        // What constraints rule out must not be kept, and what was kept may break them.
        let slot = if workspace.constraints.is_empty() { &mut self.memory } else { &mut None };
        let memory = Memory::refresh(slot, &self.setting, workspace)?;
        // A search for a clear way leaves half the time to one for any way.
        let is_wishful = workspace.kept_clear > 0.0 && options.refine.is_zero();
        let deadline = if is_wishful { clock.halfway() } else { clock.deadline };
        let settings = workspace.settings().deadline(deadline).patience(patience);
        let trace = options.trace.then_some(&mut plan.trace);
        let mut proof = workspace.proof(trace)?;
        let route = match options.fixed_roadmap {
            None => memory.roadmap.plan(start, goals, &mut proof, &settings)?,
            Some((vertices, radius)) => {
                let key = (vertices, radius, options.seed);
                let fixed = fixed_roadmap(&mut self.fixed, key, memory, clock)?;
                memory.roadmap.plan_on(fixed, start, goals, &mut proof, &settings)?
            }
        };
        plan.edges_evaluated += route.edges_evaluated;
        Ok(route)
    }
}

/// Reports the clearance of a solved plan, and leaves the checker asking for that much.
///
/// `is_fitted` says that every line was proved with the clearance that it asks for now. If
/// `may_widen`, stretches that are needlessly close are replaced first.
fn settle_clearance(
    workspace: &mut Workspace,
    plan: &mut Plan,
    is_fitted: bool,
    may_widen: bool,
) -> Result<(), Error> {
    let waypoints = &mut plan.path.waypoints;
    if is_fitted {
        workspace.checker.widen_nooks();
    } else if workspace.fit_clearance(waypoints) && may_widen {
        match workspace.widened(waypoints) {
            Ok(wider) => *waypoints = wider,
            Err(Error::Timeout) => {}
            Err(error) => return Err(error),
        }
        workspace.fit_clearance(waypoints);
    }
    let clearance = workspace.checker.clearance_of(waypoints);
    let name = |body: Body| body.name(workspace.robot, workspace.scene).to_owned();
    plan.clearance = Some(clearance.distance.max(workspace.least_padding()));
    plan.clearance_between = clearance.bodies.map(|bodies| bodies.map(name));
    Ok(())
}

/// The trajectory of a solved plan. If there is none, the plan is no longer solved.
fn time(
    workspace: &mut Workspace,
    plan: &mut Plan,
    timing: &Timing,
) -> Result<Option<Trajectory>, Error> {
    match workspace.trajectory(&plan.path, timing, true) {
        Ok(Ok(trajectory)) => return Ok(Some(trajectory)),
        Ok(Err(Refusal { message, cause })) => {
            plan.give_up(Status::InvalidStart, message);
            plan.cause = Some(cause);
        }
        Err(Error::Timeout) => {
            plan.give_up(Status::Timeout, "the trajectory was not proved free in time".to_owned())
        }
        Err(error) => return Err(error),
    }
    Ok(None)
}

/// Says what stops a single joint.
fn only_way(workspace: &mut Workspace, start: &[f64], goal: &[f64]) -> String {
    let Some(contact) = workspace.checker.motion(start, goal).contact() else {
        return "the joint has no free way to the goal".to_owned();
    };
    let state = between(start, goal, contact.at);
    let Refusal { message, .. } = workspace.collision(contact, &state, &format!("{state:.4?}"));
    format!("the joint has no free way to the goal: {message}")
}
