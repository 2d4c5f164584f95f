//! The parts of a query in which a link goes straight, and the last look at its rules.

use lra_collision::Effort;
use lra_model::Request;

use crate::cell::memory::Excuses;
use crate::error::Error;
use crate::goal::{Followed, Run};
use crate::motion::line::Reached;
use crate::output::fault::Fault;
use crate::output::path::Path;
use crate::output::plan::{Plan, Status};
use crate::workspace::{Refusal, Workspace};

/// Answers a request for a line. If it cannot be followed to its end, this returns as much as can.
pub(super) fn solve(
    workspace: &mut Workspace,
    request: &Request,
    plan: &mut Plan,
) -> Result<Option<Path>, Error> {
    let mut start = workspace.problem.start();
    if let Err(refusal) = workspace.admit(&mut start, "the start")? {
        refuse(plan, Status::InvalidStart, refusal);
        return Ok(None);
    }
    let Some(retreat) = retreat(workspace, request, &mut start, plan)? else { return Ok(None) };
    let Reached { followed, goal, is_invalid } = workspace.line_to_goal(request, &start)?;
    let Followed { run, mut share, mut stop } = followed;
    let mut path = plan.path.clone();
    retreat.into_iter().chain([run]).for_each(|run| path.go_straight(run));
    if let Some(Fault { message, cause, .. }) = fault_in(workspace, &path)? {
        // It was free only by what an end that it does not reach would have excused.
        (stop, share) = (stop.or(Some(Refusal { message, cause })), 0.0);
        path = plan.path.clone();
    }
    match stop {
        None => {
            (plan.status, plan.goal, plan.length, plan.path) =
                (Status::Solved, Some(goal), path.length(), path)
        }
        Some(refusal) => {
            refuse(plan, if is_invalid { Status::InvalidGoal } else { Status::NoPath }, refusal);
            plan.share = Some(share.min(1.0 - 1e-6));
            return Ok(Some(path));
        }
    }
    Ok(None)
}

/// Follows the request's retreat, if it has one, and moves `start` to its end. `None` means that it is
/// stopped, as the plan then says.
pub(super) fn retreat(
    workspace: &mut Workspace,
    request: &Request,
    start: &mut Vec<f64>,
    plan: &mut Plan,
) -> Result<Option<Option<Run>>, Error> {
    match workspace.retreat(request, start)? {
        None => Ok(Some(None)),
        Some(Followed { run, stop: None, .. }) => {
            start.clone_from(&run.waypoints[run.waypoints.len() - 1]);
            Ok(Some(Some(run)))
        }
        Some(Followed { share, stop: Some(Refusal { message, cause }), .. }) => {
            let message = format!("the retreat is stopped: {message}");
            refuse(plan, Status::NoPath, Refusal { message, cause });
            plan.share = Some(share);
            Ok(None)
        }
    }
}

/// Puts a retreat before the path of a solved plan, and an approach after it.
pub(super) fn join(
    workspace: &mut Workspace,
    plan: &mut Plan,
    [retreat, approach]: [Option<Run>; 2],
) -> Result<(), Error> {
    let path = &mut plan.path;
    if let Some(retreat) = retreat {
        let between = std::mem::take(&mut path.waypoints);
        path.go_straight(retreat);
        path.go_on(between);
    }
    approach.into_iter().for_each(|run| path.go_straight(run));
    if let Some(Fault { message, cause, .. }) = fault_in(workspace, path)? {
        refuse(plan, Status::NoPath, Refusal { message, cause });
    }
    Ok(())
}

/// What is wrong with a path whose parts were each proved, seen as a whole.
///
/// A carried object may rest at an end that was not taken, which must excuse nothing. And whatever
/// picked the path, its constraints are proved once more, which costs next to nothing.
fn fault_in(workspace: &mut Workspace, path: &Path) -> Result<Option<Fault>, Error> {
    if !path.rules.lines.is_empty() && !workspace.scene.attached.is_empty() {
        let has_resting = Excuses::of(&workspace.checker).has_resting();
        let ends = [0, path.waypoints.len() - 1].map(|end| &path.waypoints[end]);
        if has_resting || ends.iter().any(|end| !workspace.checker.state(end).is_free()) {
            (workspace.checker, workspace.kept_clear) = (workspace.afresh()?.checker, 0.0);
            return workspace.first_fault(&path.waypoints);
        }
    }
    let mut lines = path.waypoints.windows(2);
    if lines.any(|ends| workspace.constraints.motion(&ends[0], &ends[1], Effort::Full).is_some()) {
        return workspace.first_breach(&path.waypoints, &[]);
    }
    Ok(None)
}

fn refuse(plan: &mut Plan, status: Status, Refusal { message, cause }: Refusal) {
    plan.give_up(status, message);
    plan.cause = Some(cause);
}
