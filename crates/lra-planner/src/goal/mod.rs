//! The states in which a query may end.

mod chain;
mod pose;

use lra_model::{Goal, Request};

use self::pose::PoseSearch;
use crate::error::Error;
use crate::workspace::{Refusal, Workspace};

/// The tries at each pose in the first round. Each later round makes as many as all before it.
const FIRST_TRIES: usize = 32;
/// Poses are given up after this many tries among them, or [`FEWEST_TRIES`] each if that is more.
const MOST_TRIES: usize = 8192;
const FEWEST_TRIES: usize = 256;
/// A round keeps this many states among the poses, or two each if that is more.
const KEPT: usize = 6;

/// The goals of a request, and the states found for them so far.
pub(crate) struct Goals<'a> {
    pub states: Vec<Vec<f64>>,
    /// For each state, the place of its goal in the request.
    pub owners: Vec<usize>,
    poses: Vec<(usize, PoseSearch<'a>)>,
    refused: Vec<(usize, Refusal)>,
    count: usize,
    tries: usize,
}

impl<'a> Goals<'a> {
    /// Admits the goals that are states. Poses wait for [`Self::find_more`].
    pub(crate) fn new(workspace: &mut Workspace<'a>, request: &Request) -> Result<Self, Error> {
        let (states, owners, poses, refused) = Default::default();
        let mut goals =
            Self { states, owners, poses, refused, count: request.goals.len(), tries: 0 };
        for (index, goal) in request.goals.iter().enumerate() {
            let what = name(index, goals.count);
            match goal {
                Goal::State(state) => {
                    let mut state = workspace.problem.goal(workspace.robot, state, &what)?;
                    match workspace.admit(&mut state, &what)? {
                        Ok(()) => {
                            goals.states.push(state);
                            goals.owners.push(index);
                        }
                        Err(refusal) => goals.refused.push((index, refusal)),
                    }
                }
                Goal::Pose(pose) => {
                    let search = PoseSearch::new(workspace, pose, request.group.as_deref(), &what)?;
                    goals.poses.push((index, search));
                }
            }
        }
        Ok(goals)
    }

    /// Whether [`Self::find_more`] has tries left.
    pub(crate) fn may_have_more(&self) -> bool {
        !self.poses.is_empty() && self.tries < (MOST_TRIES / self.poses.len()).max(FEWEST_TRIES)
    }

    /// Makes a round of tries at every pose, and more rounds while there is no state at all.
    pub(crate) fn find_more(&mut self, workspace: &mut Workspace) -> Result<(), Error> {
        while self.may_have_more() {
            let (tries, most) = (self.tries.max(FIRST_TRIES), (KEPT / self.poses.len()).max(2));
            for (index, search) in &mut self.poses {
                self.states.extend(search.run(
                    workspace,
                    tries,
                    most,
                    &name(*index, self.count),
                )?);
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
        for (index, search) in &self.poses {
            self.refused.extend(search.refusal(&name(*index, self.count)).map(|own| (*index, own)));
        }
        self.refused.sort_by_key(|refused| refused.0);
        self.refused.into_iter().map(|refused| refused.1).collect()
    }
}

fn name(index: usize, count: usize) -> String {
    if count == 1 { "the goal".to_owned() } else { format!("goal {}", index + 1) }
}
