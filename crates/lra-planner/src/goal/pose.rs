//! Finds free states that put a link at a pose, from seeded restarts.

use std::cmp::Ordering;
use std::f64::consts::{PI, TAU};

use lra_collision::{Body, Verdict};
use lra_model::PoseGoal;
use nalgebra::{UnitQuaternion, Vector3};

use super::chain::{Chain, Target};
use crate::error::Error;
use crate::output::fault::Cause;
use crate::output::path::distance;
use crate::problem::{self, tip};
use crate::workspace::{Refusal, Workspace};

/// States that are closer than this are one solution.
const DISTINCT: f64 = 0.05;
/// A miss of this many metres and radians together is none.
const EXACT: f64 = 1e-6;
/// A smaller tolerance is taken as this, which rounding allows.
const FINEST: f64 = 1e-9;
/// This many tries aim at the pose itself. Later ones may aim anywhere within its tolerances, and
/// may move the joints that have no bearing on the link.
const PLAIN_TRIES: usize = 32;

/// The search for one pose goal, which can be taken up again.
pub(crate) struct PoseSearch<'a> {
    chain: Chain<'a>,
    target: Target,
    tolerances: [f64; 2],
    link: &'a str,
    start: Vec<f64>,
    /// For each planned joint, whether a full turn leaves the robot as it was.
    repeats: Vec<bool>,
    rng: fastrand::Rng,
    tries: usize,
    found: Vec<Vec<f64>>,
    /// The first state that met the pose, but was in collision.
    collision: Option<Refusal>,
    /// The least miss so far, in metres and radians.
    nearest: [f64; 2],
}

impl<'a> PoseSearch<'a> {
    pub(crate) fn new(
        workspace: &Workspace<'a>,
        goal: &PoseGoal,
        group: Option<&str>,
        what: &str,
    ) -> Result<Self, Error> {
        let Workspace { robot, problem, scene, .. } = *workspace;
        validate(goal, what)?;
        let link = match &goal.link {
            Some(name) => tip::link_named(robot, name)?,
            None => tip::of(robot, group, &problem.variables)?,
        };
        let (chain, link) = (Chain::new(robot, problem, link), &robot.links()[link.index()].name);
        if !(0..problem.variables.len()).any(|place| chain.is_moved_by(place)) {
            let message = format!("{what} is for the link `{link}`, which no planned joint moves");
            return Err(Error::Invalid(message));
        }
        let root_from_world = scene.world_from_base.inverse();
        let orientation = goal.orientation.map(|own| UnitQuaternion::new_normalize(*own));
        let target = Target {
            position: (root_from_world * goal.position).coords,
            orientation: orientation.map(|own| root_from_world.rotation * own),
            slack: [0.0; 2],
        };
        Ok(Self {
            chain,
            target,
            tolerances: [goal.position_tolerance, goal.orientation_tolerance.min(PI)]
                .map(|tolerance| tolerance.max(FINEST)),
            link,
            start: problem.start(),
            repeats: problem.variables.iter().map(|&own| problem::repeats(robot, own)).collect(),
            rng: fastrand::Rng::with_seed(workspace.options.seed),
            tries: 0,
            found: Vec::new(),
            collision: None,
            nearest: [f64::INFINITY; 2],
        })
    }

    /// Makes this many more tries, and returns the `most` new free states nearest the start.
    pub(crate) fn run(
        &mut self,
        workspace: &mut Workspace,
        tries: usize,
        most: usize,
        what: &str,
    ) -> Result<Vec<Vec<f64>>, Error> {
        let mut states = Vec::new();
        for _ in 0..tries {
            workspace.clock.may_go_on()?;
            states.extend(self.attempt());
            self.tries += 1;
        }
        // The tolerances are used only where the pose itself gives nothing.
        let before = self.found.len();
        let is_second_best = |miss: f64| before == 0 && miss > EXACT;
        let rank =
            |(state, miss): &(Vec<f64>, f64)| (is_second_best(*miss), distance(state, &self.start));
        states.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal));
        let mut has_exact = false;
        for (mut state, miss) in states {
            workspace.clock.may_go_on()?;
            if has_exact && is_second_best(miss) {
                break;
            }
            if self.found.iter().any(|known| distance(known, &state) < DISTINCT) {
                continue;
            }
            let admitted = match screen(workspace, &state)? {
                Verdict::Free => workspace.admit(&mut state, what)?,
                Verdict::Blocked(_) if self.collision.is_some() => continue,
                Verdict::Blocked(contact) => Err(workspace.collision(contact, &state, "best")),
                _ => return Err(workspace.clock.why_unknown()),
            };
            match admitted {
                Ok(()) => {
                    has_exact |= miss <= EXACT;
                    self.found.push(state);
                }
                Err(refusal) => self.collision = self.collision.take().or(Some(refusal)),
            }
            if self.found.len() - before == most {
                break;
            }
        }
        Ok(self.found[before..].to_vec())
    }

    /// Why no state has been found, if none has.
    pub(crate) fn refusal(&self, what: &str) -> Option<Refusal> {
        let Self { link, tries, nearest: [metres, radians], .. } = self;
        self.found.is_empty().then(|| match &self.collision {
            Some(Refusal { message, cause }) => Refusal {
                message: format!(
                    "{what} is reachable only in collision, in {tries} tries: {message}"
                ),
                cause: cause.clone(),
            },
            None => {
                let turned = self.target.orientation.map(|_| format!(" and {radians:.4} rad"));
                let message = format!(
                    "{what} is out of reach: in {tries} tries, link `{link}` came no nearer than \
                     {metres:.4} m{}",
                    turned.unwrap_or_default()
                );
                Refusal { message, cause: Cause::OutOfReach }
            }
        })
    }

    /// A state within limits that meets the pose, and its miss, if one descent finds it.
    fn attempt(&mut self) -> Option<(Vec<f64>, f64)> {
        let is_loose = self.tries >= PLAIN_TRIES && self.tries % 2 == 1;
        let mut state = self.seed(is_loose);
        let aim = if is_loose { self.loose_target() } else { self.target };
        self.chain.descend(&mut state, &aim);
        let mut misses = self.misses(&state);
        // An arm with few joints, or at full stretch, may have to trade one miss against the other.
        let is_near = misses[0] + misses[1] < 10.0 * (self.tolerances[0] + self.tolerances[1]);
        if !self.is_met(misses) && is_near {
            let slack = self.tolerances.map(|tolerance| 0.99 * tolerance);
            self.chain.descend(&mut state, &Target { slack, ..self.target });
            misses = self.misses(&state);
        }
        if misses[0] + misses[1] < self.nearest[0] + self.nearest[1] || self.tries == 0 {
            self.nearest = misses;
        }
        self.is_met(misses).then(|| (self.unwound(state), misses[0] + misses[1]))
    }

    /// The start, then states ever farther from it, then any.
    fn seed(&mut self, moves_all: bool) -> Vec<f64> {
        let spread = (self.tries as f64 / (PLAIN_TRIES / 2) as f64).min(1.0);
        let value = |(place, &start): (usize, &f64)| {
            let (low, high) = self.chain.limits[place];
            let start = start.clamp(low, high);
            let (low, high) = match high - low {
                f64::INFINITY => (start - PI, start + PI),
                _ => (low.max(start - 2.0 * TAU), high.min(start + 2.0 * TAU)),
            };
            let spread = if moves_all || self.chain.is_moved_by(place) { spread } else { 0.0 };
            (start + spread * (low + self.rng.f64() * (high - low) - start)).clamp(low, high)
        };
        self.start.iter().enumerate().map(value).collect()
    }

    /// A random pose within the tolerances.
    fn loose_target(&mut self) -> Target {
        let [shift, turn] = self.tolerances.map(|tolerance| {
            let mut point = || Vector3::from_fn(|_, _| 2.0 * self.rng.f64() - 1.0);
            let inside = std::iter::repeat_with(&mut point).find(|point| point.norm() < 0.99);
            inside.unwrap_or_default() * tolerance.min(1e3)
        });
        let orientation = self.target.orientation.map(|own| UnitQuaternion::new(turn) * own);
        Target { position: self.target.position + shift, orientation, ..self.target }
    }

    /// Takes whole turns off the joints, toward the start. Where limits span more than a turn the
    /// way there may be blocked, so some states keep the turns that they have.
    fn unwound(&self, mut state: Vec<f64>) -> Vec<f64> {
        for (place, value) in state.iter_mut().enumerate().filter(|own| self.repeats[own.0]) {
            let (low, high) = self.chain.limits[place];
            let nearest = *value - TAU * ((*value - self.start[place]) / TAU).round();
            if (low..=high).contains(&nearest) && (self.tries % 3 != 2 || high.is_infinite()) {
                *value = nearest;
            }
        }
        state
    }

    fn misses(&self, state: &[f64]) -> [f64; 2] {
        self.target.misses(&self.chain.pose(state)).map(|miss| miss.norm())
    }

    fn is_met(&self, misses: [f64; 2]) -> bool {
        misses[0] <= self.tolerances[0] && misses[1] <= self.tolerances[1]
    }
}

/// Checks a state as an end of the motion, without leaving an excuse behind if it is blocked.
fn screen(workspace: &mut Workspace, state: &[f64]) -> Result<Verdict, Error> {
    let verdict = workspace.checker.state(state);
    match verdict.contact().map(|contact| contact.bodies) {
        Some([Body::Attached(_), Body::Object(_)]) => {
            Ok(workspace.afresh()?.checker.endpoint(state))
        }
        _ => Ok(verdict),
    }
}

fn validate(goal: &PoseGoal, what: &str) -> Result<(), Error> {
    let is_rotation = |turn: UnitQuaternion<f64>| (turn.coords.norm() - 1.0).abs() < 1e-3;
    let fault = if !goal.position.iter().all(|value| value.abs() <= 1e9) {
        "a position that is no number within ±1e9"
    } else if !goal.orientation.is_none_or(is_rotation) {
        "an orientation that is no unit quaternion"
    } else if !(goal.position_tolerance >= 0.0 && goal.orientation_tolerance >= 0.0) {
        "a tolerance that is not 0 or more"
    } else {
        return Ok(());
    };
    Err(Error::Invalid(format!("{what} has {fault}")))
}
