//! Which pairs of links touch by design.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::fmt;

use lra_model::LinkId;

use super::groups::Limb;
use crate::exact::Exact;
use crate::model::CollisionModel;
use crate::motion::Placement;
use crate::pair::PartPair;
use crate::threads::map_on_threads;

/// States that are sampled.
pub(super) const SAMPLES: usize = 1000;
/// A pair that touches in this many of them is taken to do so by design.
const OFTEN: usize = SAMPLES * 9 / 10;
/// So is one that touches in this many, if also in the default state, or if it helps to leave the
/// robot free in fewer than [`USABLE`].
const HALF: usize = SAMPLES / 2;
const USABLE: usize = SAMPLES / 4;

/// Why a pair is skipped. The counts are of the sampled states in which it touches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reason {
    Often(usize),
    AtRest(usize),
    /// The count is of states in which one arm moves alone.
    AtRestWithArm(usize),
    Always,
    Adjacent,
    Rigid,
}

impl fmt::Display for Reason {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Often(count) => {
                write!(out, "Usually: sampled, touch in {count} of {SAMPLES} states")
            }
            Self::AtRest(count) => {
                write!(
                    out,
                    "Default: sampled, touch in the default state and {count} of {SAMPLES} others"
                )
            }
            Self::AtRestWithArm(count) => write!(
                out,
                "Default: sampled, touch in the default state and {count} of {SAMPLES} others of one arm"
            ),
            Self::Always => {
                out.write_str("Always: proved to touch over the whole range of their joints")
            }
            Self::Adjacent => {
                out.write_str("Adjacent: by the URDF, one moving joint lies between them")
            }
            Self::Rigid => out.write_str("Rigid: by the URDF, no moving joint lies between them"),
        }
    }
}

/// What was found out about two links.
pub(super) struct Finding {
    pub links: [LinkId; 2],
    /// Why they are skipped, if they are.
    pub reason: Option<Reason>,
    pub touch_at_rest: bool,
    /// The sampled states in which they touch.
    pub touch_in: Vec<usize>,
}

/// A finding for every pair of links with collision geometry, the least certain reasons first.
pub(super) fn survey(model: &CollisionModel, limbs: &[Limb]) -> Vec<Finding> {
    let states = model.sampled_states(false).take(SAMPLES).collect();
    let survey = Survey::new(model, limbs, states);
    let pairs: Vec<_> = model.all_pairs().collect();
    let mut findings = map_on_threads(&pairs, |&(a, b)| survey.judge(a, b));
    findings.sort_by_key(|finding| Reverse(finding.touch_in.len()));
    for next in 0..findings.len() {
        let count = findings[next].touch_in.len();
        if findings[next].reason.is_none() && count >= HALF && free_states(&findings) < USABLE {
            findings[next].reason = Some(Reason::Often(count));
        }
    }
    findings.sort_by_key(|finding| (finding.reason, finding.links));
    findings
}

/// In how many of the sampled states no pair that is still checked touches.
fn free_states(findings: &[Finding]) -> usize {
    let checked = findings.iter().filter(|finding| finding.reason.is_none());
    SAMPLES - checked.flat_map(|finding| &finding.touch_in).collect::<HashSet<_>>().len()
}

struct Survey<'a> {
    model: &'a CollisionModel,
    limbs: &'a [Limb],
    states: Vec<Vec<f64>>,
    placed: Vec<Vec<Placement>>,
    at_rest: Vec<Placement>,
}

impl<'a> Survey<'a> {
    fn new(model: &'a CollisionModel, limbs: &'a [Limb], states: Vec<Vec<f64>>) -> Self {
        let placed = states.iter().map(|state| model.place(state)).collect();
        Self { model, limbs, states, placed, at_rest: model.place(&model.robot().default_state()) }
    }

    fn judge(&self, a: usize, b: usize) -> Finding {
        let (model, links) = (self.model, [b, a].map(|part| self.model.links[part]));
        let by_rule = |reason| Finding {
            links,
            reason: Some(reason),
            touch_at_rest: false,
            touch_in: Vec::new(),
        };
        if model.parts[a].frame == model.parts[b].frame {
            return by_rule(Reason::Rigid);
        } else if model.are_adjacent(links[0], links[1]) {
            return by_rule(Reason::Adjacent);
        }
        let (pair, mut exact) = (PartPair::new(a, b), Exact::default());
        let touch_at_rest = model.touch(&mut exact, &pair, &self.at_rest);
        let touches = |&state: &usize| model.touch(&mut exact, &pair, &self.placed[state]);
        let touch_in: Vec<_> = (0..SAMPLES).filter(touches).collect();
        let mut grippers = self.limbs.iter().flat_map(|limb| &limb.gripper);
        let is_in_gripper = grippers.any(|own| links.iter().all(|link| own.links.contains(link)));
        let reason = match touch_in.len() {
            SAMPLES if model.always_touch(&pair) => Some(Reason::Always),
            count @ OFTEN.. => Some(Reason::Often(count)),
            _ if !touch_at_rest => None,
            count if count >= HALF || is_in_gripper => Some(Reason::AtRest(count)),
            _ => {
                self.with_one_arm(&pair).filter(|&count| count >= OFTEN).map(Reason::AtRestWithArm)
            }
        };
        Finding { links, reason, touch_at_rest, touch_in }
    }

    /// The most states in which a pair touches while one arm moves it, and all else is at rest.
    fn with_one_arm(&self, pair: &PartPair) -> Option<usize> {
        let (model, mut exact) = (self.model, Exact::default());
        let levers = pair.levers(&model.skeleton, &model.parts);
        let variables = || levers.iter().map(|lever| model.skeleton.frames[lever.frame].variable);
        let arms =
            self.limbs.iter().filter(|limb| variables().any(|own| limb.variables.contains(&own)));
        let count = |limb: &Limb| {
            let mut state = model.robot().default_state();
            let touches = |sample: &&Vec<f64>| {
                limb.variables.iter().for_each(|&variable| state[variable] = sample[variable]);
                model.touch(&mut exact, pair, &model.place(&state))
            };
            self.states.iter().filter(touches).count()
        };
        arms.map(count).max()
    }
}
