//! The states in which a query may end.

mod aim;
mod chain;
mod descent;
mod line_ends;
mod search;
mod seeded;
mod solver;
mod stroke;
mod target;
mod track;

use lra_model::{Goal, PlannedJoints, PoseGoal, Request, Stroke};

pub(crate) use self::line_ends::LineEnds;
use self::search::{DISTINCT, GoalSearch};
use self::solver::Solver;
pub(crate) use self::stroke::Lead;
use self::target::Target;
pub(crate) use self::track::{Followed, Run, Terms, follow};
use crate::error::Error;
use crate::problem::{Ranges, link_or_default};
use crate::workspace::{Refusal, Workspace};

/// The tries at each goal in the first round, and those for more than seven joints, whose states for
/// one pose differ in more ways. Each later round makes as many as all before it.
const FIRST_TRIES: [usize; 2] = [16, 32];
/// Goals are given up after this many tries among them, or [`FEWEST_TRIES`] each if that is more.
const MOST_TRIES: usize = 8192;
const FEWEST_TRIES: usize = 256;
/// A round keeps this many states among the goals, or two each if that is more.
const KEPT: usize = 6;

/// The goals of a request, and the states found for them so far.
#[derive(Default)]
pub(crate) struct Goals<'a> {
    /// Where a search may end: at a goal, or where its approach begins.
    pub states: Vec<Vec<f64>>,
    /// For each state, the approach that goes on from it.
    pub approaches: Vec<Option<Run>>,
    /// For each state, the place of its goal in the request.
    pub owners: Vec<usize>,
    searches: Vec<(usize, GoalSearch<'a>)>,
    /// Searches within the tolerances of states that are free, in case those are cut off.
    reserves: Vec<(usize, GoalSearch<'a>)>,
    refused: Vec<(usize, Refusal)>,
    count: usize,
    tries: usize,
    /// The tries that a step of a task gets, if it has a limit of its own.
    most_tries: Option<usize>,
}

impl<'a> Goals<'a> {
    /// Admits the goals that are states. The rest waits for [`Self::find_more`].
    pub(crate) fn new(workspace: &mut Workspace<'a>, request: &Request) -> Result<Self, Error> {
        let Workspace { robot, scene, problem, .. } = *workspace;
        let planned = request.planned_joints(robot, scene)?;
        let most_tries = workspace.options.latitude.effort.map(|own| own * FEWEST_TRIES);
        let mut goals = Self { count: request.goals.len(), most_tries, ..Self::default() };
        for (index, goal) in request.goals.iter().enumerate() {
            let what = name(index, goals.count);
            match goal {
                Goal::State(state) => {
                    let tolerance = request.tolerance_of(index);
                    let ranges =
                        Ranges::of_state(robot, problem, &planned, state, tolerance, &what)?;
                    goals.add_state(workspace, index, ranges, &what)?;
                }
                Goal::Pose(pose) => {
                    let lead = |stroke: &Stroke| {
                        let named = stroke.link.clone().or(pose.link.clone());
                        let link = link_or_default(robot, scene, request, &named)?;
                        Lead::new(
                            stroke,
                            link,
                            request.line_tolerance,
                            &format!("the approach to {what}"),
                        )
                    };
                    let approach = pose.approach.as_ref().map(lead).transpose()?;
                    goals.add_pose(workspace, index, &planned, pose, approach, &what)?;
                }
            }
        }
        Ok(goals)
    }

    fn add_state(
        &mut self,
        workspace: &mut Workspace<'a>,
        index: usize,
        ranges: Ranges,
        what: &str,
    ) -> Result<(), Error> {
        let mut state = ranges.preferred.clone();
        let (searches, least_width) = match workspace.admit(&mut state, what)? {
            Ok(()) => {
                self.states.push(state);
                self.owners.push(index);
                self.approaches.push(None);
                (&mut self.reserves, DISTINCT)
            }
            Err(refusal) => {
                self.refused.push((index, refusal));
                (&mut self.searches, 0.0)
            }
        };
        if ranges.width() > least_width
            && let Ok(ranges) = ranges.within_limits(workspace.robot, workspace.problem)
        {
            searches
                .push((index, GoalSearch::new(Solver::new(workspace, Vec::new(), ranges)?, None)));
        }
        Ok(())
    }

    fn add_pose(
        &mut self,
        workspace: &mut Workspace<'a>,
        index: usize,
        planned: &PlannedJoints,
        goal: &PoseGoal,
        approach: Option<Lead>,
        what: &str,
    ) -> Result<(), Error> {
        let Workspace { robot, problem, .. } = *workspace;
        if goal.also.iter().any(|own| own.approach.is_some()) {
            return Err(Error::Invalid(format!(
                "{what} has an approach in `also`; only the goal itself has one"
            )));
        }
        let constraints = goal.constraints();
        constraints.validate().map_err(|error| Error::Invalid(format!("in {what}, {error}")))?;
        let ranges = Ranges::new(robot, problem, &constraints.joints, what)?;
        let has_ranges = !constraints.joints.is_empty();
        let targets = Target::all(workspace, planned, constraints, what)?;
        let moves = |own: &Target| (0..problem.variables.len()).any(|place| own.is_moved_by(place));
        if !(has_ranges || targets.iter().any(moves)) {
            return Err(Error::Invalid(match targets.first() {
                Some(Target { name, .. }) => {
                    format!("{what} is for the link `{name}`, which no planned joint moves")
                }
                None => format!("{what} has neither a position nor an orientation"),
            }));
        }
        match ranges.within_limits(robot, problem) {
            Ok(ranges) => {
                self.searches.push((
                    index,
                    GoalSearch::new(Solver::new(workspace, targets, ranges)?, approach),
                ));
            }
            Err(state) => {
                self.refused.extend(workspace.beyond_limits(&state, what).map(|own| (index, own)))
            }
        }
        Ok(())
    }

    /// Whether [`Self::find_more`] has tries left.
    pub(crate) fn may_have_more(&self) -> bool {
        let count = self.searches.len() + self.reserves.len();
        count > 0 && self.tries < self.most_tries.unwrap_or((MOST_TRIES / count).max(FEWEST_TRIES))
    }

    /// Makes a round of tries at every goal that is no single free state, and more rounds while
    /// there is no state at all.
    pub(crate) fn find_more(&mut self, workspace: &mut Workspace) -> Result<(), Error> {
        if self.tries > 0 {
            self.searches.append(&mut self.reserves);
        }
        let first_tries = FIRST_TRIES[usize::from(workspace.problem.variables.len() > 7)];
        while self.may_have_more() {
            let (tries, most) =
                (self.tries.max(first_tries), (KEPT / self.searches.len().max(1)).max(2));
            for (index, search) in &mut self.searches {
                let what = name(*index, self.count);
                for (state, approach) in search.run(workspace, tries, most, &what)? {
                    self.states
                        .push(approach.as_ref().map_or(state, |own| own.waypoints[0].clone()));
                    self.approaches.push(approach);
                }
                self.owners.resize(self.states.len(), *index);
            }
            self.tries += tries;
            tracing::debug!(self.tries, states = self.states.len(), "inverse kinematics");
            if !self.states.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Why each goal that has no state has none, in the order of the request.
    pub(crate) fn into_refusals(mut self) -> Vec<Refusal> {
        self.refused.retain(|refused| !self.owners.contains(&refused.0));
        for (index, search) in self.searches.into_iter().filter(|own| !self.owners.contains(&own.0))
        {
            match self.refused.iter_mut().find(|refused| refused.0 == index) {
                Some((_, state)) => state.message += ", and no try within its tolerances is free",
                None => self.refused.push((index, search.into_refusal(&name(index, self.count)))),
            }
        }
        self.refused.sort_by_key(|refused| refused.0);
        self.refused.into_iter().map(|refused| refused.1).collect()
    }
}

fn name(index: usize, count: usize) -> String {
    if count == 1 { "the goal".to_owned() } else { format!("goal {}", index + 1) }
}
