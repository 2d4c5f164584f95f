//! The poses in which a line may end, for one goal.

use lra_model::{Goal, Pose, PoseGoal, Request};

use super::solver::Solver;
use super::target::Target;
use crate::error::Error;
use crate::problem::{Ranges, link_or_default};
use crate::workspace::{Refusal, Workspace};

/// A goal whose tolerances add up to more metres and radians than this is a region worth searching.
const ROOMY: f64 = 0.01;
/// One that may turn this far about some axis is first met as near the start as can be.
const FREE: f64 = 1.5;
/// The tries at other poses in a region.
const TRIES: usize = 48;

/// Where a line may end.
pub(crate) struct LineEnd {
    pub pose: Pose,
    /// Whether the link must turn evenly to that pose. Otherwise its orientation is free.
    pub is_turned: bool,
    /// Where the joints must end, if the pose does not settle all that the goal asks.
    pub joints: Option<Ranges>,
}

/// The ends for one goal, the most natural first.
pub(crate) struct LineEnds<'a> {
    pub link: String,
    /// The poses to pass through, beginning with the start's.
    pub poses: Vec<Pose>,
    /// Why the goal, which is a state, cannot be used.
    pub refusal: Option<Refusal>,
    /// The ends to try before any that `solver` finds, last to first.
    first: Vec<LineEnd>,
    solver: Option<Solver<'a>>,
    tries: usize,
    /// Whether the goal asks for more than a pose of the link.
    asks_more: bool,
}

impl<'a> LineEnds<'a> {
    /// For the goal at this index, from the state `start`.
    pub(crate) fn new(
        workspace: &mut Workspace<'a>,
        request: &Request,
        index: usize,
        start: &[f64],
    ) -> Result<Self, Error> {
        let Workspace { robot, scene, problem, .. } = *workspace;
        let (goal, what) = (&request.goals[index], super::name(index, request.goals.len()));
        let named = match goal {
            Goal::Pose(goal) => goal.link.clone(),
            Goal::State(_) => request.via.iter().find_map(|own| own.link.clone()),
        };
        let link = link_or_default(robot, scene, request, &named)?;
        let mut poses = vec![problem.link_pose(robot, scene, &link, start)?];
        for (place, via) in request.via.iter().enumerate() {
            let what = format!("pose {} of the line", place + 1);
            let is_plain = via.also.is_empty() && via.joints.is_empty() && via.approach.is_none();
            if !is_plain || via.link.as_ref().is_some_and(|own| *own != link) {
                return Err(Error::Invalid(format!(
                    "{what} must be a pose of `{link}`, and no more"
                )));
            }
            poses.push(problem.preferred_pose(robot, scene, via, &poses[place], &what)?);
        }
        let (refusal, first, solver, tries, asks_more) = Default::default();
        let mut ends = Self { link, poses, refusal, first, solver, tries, asks_more };
        let planned = request.planned_joints(robot, scene)?;
        match goal {
            Goal::State(state) => {
                let ranges = Ranges::of_state(
                    robot,
                    problem,
                    &planned,
                    state,
                    request.tolerance_of(index),
                    &what,
                )?;
                let pose = problem.link_pose(robot, scene, &ends.link, &ranges.preferred)?;
                ends.refusal = workspace.admit(&mut ranges.preferred.clone(), &what)?.err();
                let joints = ranges.within_limits(robot, problem).ok();
                ends.first.extend(joints.map(|own| LineEnd {
                    pose,
                    is_turned: true,
                    joints: Some(own),
                }));
            }
            Goal::Pose(goal) => {
                if goal.approach.is_some() {
                    let fault =
                        "has an approach, which a line cannot end in; give its first pose in `via`";
                    return Err(Error::Invalid(format!("{what} {fault}")));
                }
                let pose = problem.preferred_pose(
                    robot,
                    scene,
                    goal,
                    &ends.poses[ends.poses.len() - 1],
                    &what,
                )?;
                let constraints = goal.constraints();
                let ranges = Ranges::new(robot, problem, &constraints.joints, &what)?;
                let targets = Target::all(workspace, &planned, constraints, &what)?;
                match ranges.within_limits(robot, problem) {
                    Ok(ranges) => {
                        let is_roomy = targets.iter().map(Target::room).sum::<f64>() > ROOMY;
                        ends.asks_more = !(goal.also.is_empty() && goal.joints.is_empty());
                        ends.tries = if is_roomy || ends.asks_more { TRIES } else { 0 };
                        ends.solver = Some(Solver::new(workspace, targets, ranges)?);
                        ends.add_plain(workspace, goal, pose, request)?;
                    }
                    Err(state) => ends.refusal = workspace.beyond_limits(&state, &what),
                }
            }
        }
        Ok(ends)
    }

    /// Adds the pose itself. A goal that leaves the orientation out keeps it if it can.
    fn add_plain(
        &mut self,
        workspace: &Workspace,
        goal: &PoseGoal,
        pose: Pose,
        request: &Request,
    ) -> Result<(), Error> {
        if goal.orientation.is_none() && request.via.iter().all(|own| own.orientation.is_none()) {
            self.first.push(LineEnd { pose, is_turned: false, joints: None });
        }
        self.first.push(LineEnd { pose, is_turned: true, joints: None });
        let widest =
            goal.axis_tolerances.map_or(0.0, |own| own.radians.into_iter().fold(0.0, f64::max));
        if widest >= FREE {
            let nearest = self.solved(workspace)?;
            self.first.extend(nearest);
        }
        Ok(())
    }

    /// The next end to try.
    pub(crate) fn next(&mut self, workspace: &Workspace) -> Result<Option<LineEnd>, Error> {
        while self.first.is_empty() && self.tries > 0 {
            workspace.clock.may_go_on()?;
            self.tries -= 1;
            let found = self.solved(workspace)?;
            self.first.extend(found);
            if let Some(solver) = self.solver.as_mut().filter(|_| !self.asks_more) {
                solver.loosen();
            }
        }
        Ok(self.first.pop())
    }

    /// Whether a state in which a line has ended meets the goal.
    pub(crate) fn are_met_by(&self, state: &[f64]) -> bool {
        self.solver.as_ref().is_none_or(|solver| solver.is_met_by(state))
    }

    /// The end that one more try at the goal gives.
    fn solved(&mut self, workspace: &Workspace) -> Result<Option<LineEnd>, Error> {
        let Workspace { robot, scene, problem, .. } = *workspace;
        let Some((state, _)) = self.solver.as_mut().and_then(Solver::attempt) else {
            return Ok(None);
        };
        let pose = problem.link_pose(robot, scene, &self.link, &state)?;
        let exactly = || Ranges {
            bounds: state.iter().map(|&own| (own, own)).collect(),
            preferred: state.clone(),
        };
        Ok(Some(LineEnd { pose, is_turned: true, joints: self.asks_more.then(exactly) }))
    }
}
