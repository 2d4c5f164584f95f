//! Inverse kinematics along a line: a path that keeps a link to it, and is proved free.
//!
//! The first pass moves the joints as little as it can. If that is stopped and the arm has freedom to
//! spare, later passes go back some way and use it: to keep off what is near, and at random. The last
//! ones try to get by an obstacle within the line's tolerances.

mod spare;
mod step;

use lra_collision::{ConstraintId, Contact};
use lra_model::Pose;
use lra_model::constraint::Line;
use nalgebra::Vector3;

use super::chain::Twist;
use super::target::Target;
use crate::error::Error;
use crate::output::fault::Cause;
use crate::problem::{self, Ranges};
use crate::workspace::{Refusal, Workspace};

/// The most radians that a pass drifts for each step, and that it turns on the spot before it sets out.
const DRIFT: f64 = 0.1;
const ASIDE: f64 = 1.5;
/// Passes before this one do not turn on the spot.
const FIRST_ASIDE: usize = 5;
/// The share of the tolerances that a pass may use to get by something that the line only grazes.
const DODGE: f64 = 0.7;
/// A pass that is stopped too must get this share of a leg farther to be worth its wandering.
const GAIN: f64 = 0.02;

/// Waypoints that keep to a line, and that line as far as they get.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub line: Line,
    pub waypoints: Vec<Vec<f64>>,
}

/// What came of following a line.
pub(crate) struct Followed {
    pub run: Run,
    /// The share of the line's length that the run covers.
    pub share: f64,
    /// Why it ends early, or not where it should.
    pub stop: Option<Refusal>,
}

/// How to follow a line.
#[derive(Clone, Copy, Default)]
pub(crate) struct Terms<'r> {
    /// The joints must end in these ranges, which lie within their limits.
    pub end: Option<&'r Ranges>,
    /// The passes to make after the first.
    pub retries: usize,
    /// Whether a carried object may rest on something at the end.
    pub may_set_down: bool,
}

/// Why a step cannot be taken.
#[derive(Clone)]
enum Stop {
    Contact(Contact, Vec<f64>),
    Breach(ConstraintId, Vec<f64>),
    /// The place of a joint that is at a limit in this state.
    Limit(usize, Vec<f64>),
    OutOfReach,
    /// The joints would have to go far for the link to move a little.
    Jump,
    /// The line ends with the link in place, but the joints elsewhere than they should be.
    OtherBranch,
}

/// One pass along the line.
#[derive(Clone)]
struct Pass {
    waypoints: Vec<Vec<f64>>,
    /// For each waypoint, the number of whole legs before it plus its share of the next.
    places: Vec<f64>,
    stop: Option<Stop>,
}

/// How a pass uses the arm's spare freedom, and how it is checked.
#[derive(Default)]
struct Manner {
    avoids: bool,
    /// What each joint is asked to move by in a step of the usual length; empty for nothing.
    drift: Vec<f64>,
    /// A shift and a turn in the world for the link's poses, and the place up to which they have it.
    dodge: Option<(Pose, f64)>,
    /// It goes right up to what stops it.
    is_thorough: bool,
    /// It takes no notice of collisions.
    is_blind: bool,
}

struct Tracker<'t, 'a> {
    workspace: &'t mut Workspace<'a>,
    line: &'t Line,
    end: Option<&'t Ranges>,
    target: Target<'a>,
    /// The limits of each planned joint, and whether it has none and whole turns do not count.
    bounds: Vec<(f64, f64)>,
    wraps: Vec<bool>,
    twists: Vec<Twist>,
}

/// Follows a line from `start`, a free state in which the link is at the line's first pose. The checker
/// must ask for no clearance.
pub(crate) fn follow(
    workspace: &mut Workspace,
    line: Line,
    start: &[f64],
    terms: Terms,
) -> Result<Followed, Error> {
    line.validate()?;
    let Workspace { robot, problem, scene, .. } = *workspace;
    let target = Target::of_link(workspace, &line.link)?;
    if !(0..start.len()).any(|place| target.is_moved_by(place)) {
        let link = &line.link;
        return Err(Error::Invalid(format!(
            "the line is for `{link}`, which no planned joint moves"
        )));
    }
    let limits = problem.variables.iter().map(|&own| (own, robot.variables()[own].limits));
    let mut tracker = Tracker {
        bounds: limits.clone().map(|own| own.1.unwrap_or((f64::MIN, f64::MAX))).collect(),
        wraps: limits.map(|own| own.1.is_none() && problem::repeats(robot, own.0)).collect(),
        twists: vec![Twist::default(); start.len()],
        workspace,
        line: &line,
        end: terms.end,
        target,
    };
    let first = Pass { waypoints: vec![start.to_vec()], places: vec![0.0], stop: None };
    if terms.may_set_down && !scene.attached.is_empty() {
        let blind =
            tracker.go_on(first.clone(), &Manner { is_blind: true, ..Manner::default() })?;
        // If that state is blocked, a later pass finds out.
        let _ = tracker.workspace.checker.endpoint(blind.last().0);
    }
    let pass = tracker.best_pass(first, terms.retries)?;
    let share = share_of(&line, pass.last().1);
    let stop = pass.stop.clone().map(|stop| tracker.explain(stop, share));
    workspace.keep_to(None)?;
    let (place, mut line) = (pass.last().1, line);
    if place < (line.poses.len() - 1) as f64 {
        let reached = line.pose_at(place as usize, place.fract());
        line.poses.splice(place as usize + 1.., [reached]);
    }
    Ok(Followed { run: Run { line, waypoints: pass.waypoints }, share, stop })
}

impl Pass {
    fn last(&self) -> (&[f64], f64) {
        (&self.waypoints[self.waypoints.len() - 1], self.places[self.places.len() - 1])
    }

    fn push(&mut self, state: Vec<f64>, place: f64) {
        self.waypoints.push(state);
        self.places.push(place);
    }

    /// Its first `count` waypoints.
    fn cut(&self, count: usize) -> Self {
        let (waypoints, places) = (self.waypoints[..count].to_vec(), self.places[..count].to_vec());
        Self { waypoints, places, stop: None }
    }
}

impl Tracker<'_, '_> {
    fn best_pass(&mut self, first: Pass, retries: usize) -> Result<Pass, Error> {
        let mut best = self.go_on(first, &Manner::default())?;
        let mut rng = fastrand::Rng::with_seed(self.workspace.options.seed);
        for retry in 0..retries {
            if best.stop.is_none() {
                break;
            }
            let kept = if retry % 3 == 2 { rng.usize(1..=best.waypoints.len()) } else { 1 };
            let mut pass = best.cut(kept);
            let Some(way) = self.spare_way(pass.last().0, &mut rng) else { break };
            let along =
                |radians: f64| -> Vec<f64> { way.iter().map(|own| own * radians).collect() };
            if retry >= FIRST_ASIDE && rng.bool() {
                self.turn_aside(&mut pass, &way, ASIDE * rng.f64().powi(2))?;
            }
            let drift = if retry == 0 { Vec::new() } else { along(DRIFT * rng.f64().powi(2)) };
            let pass =
                self.go_on(pass, &Manner { avoids: retry % 4 != 3, drift, ..Manner::default() })?;
            if pass.stop.is_none() || pass.last().1 > best.last().1 + GAIN {
                best = pass;
            }
        }
        for _ in 0..retries / 3 {
            if !matches!(best.stop, Some(Stop::Contact(..))) {
                break;
            }
            let pass = self.dodge(&best, &mut rng)?;
            if pass.stop.is_none() || pass.last().1 > best.last().1 + GAIN {
                best = pass;
            }
        }
        match best.stop.take() {
            None => Ok(best),
            Some(_) => self.go_on(best, &Manner { is_thorough: true, ..Manner::default() }),
        }
    }

    /// A pass that goes by what stopped another with the link a little to one side, within the tolerances.
    fn dodge(&mut self, stopped: &Pass, rng: &mut fastrand::Rng) -> Result<Pass, Error> {
        let (place, leg) = (stopped.last().1, self.leg_at(stopped.last().1));
        let (usual, tolerance) = (step::usual_step(self.line, leg), self.line.tolerance);
        let mut random = |length: f64| {
            let way = Vector3::from_fn(|_, _| rng.f64() - 0.5);
            way.try_normalize(1e-9).unwrap_or_default() * DODGE * length
        };
        let by = Pose::new(random(tolerance.position), random(tolerance.orientation.min(0.1)));
        let kept = stopped.places.partition_point(|&own| own <= place - usual / 2.0).max(1);
        let manner = Manner { dodge: Some((by, place + 1.5 * usual)), ..Manner::default() };
        self.go_on(stopped.cut(kept), &manner)
    }

    fn explain(&self, stop: Stop, share: f64) -> Refusal {
        let Workspace { robot, problem, .. } = *self.workspace;
        let (what, link) = (format!("{} of the line", percent(share)), &self.line.link);
        let unreached = |message: String| Refusal { message, cause: Cause::OutOfReach };
        match stop {
            Stop::Contact(contact, state) => self.workspace.collision(contact, &state, &what),
            Stop::Breach(constraint, state) => self.workspace.breach(constraint, &state, &what),
            Stop::Limit(place, state) => {
                let joint = robot.variables()[problem.variables[place]].name.clone();
                let limit = state[place];
                let side = if limit == self.bounds[place].0 { "lower" } else { "upper" };
                let message =
                    format!("at {what}, joint `{joint}` reaches its {side} limit {limit}");
                Refusal { message, cause: Cause::Limit { joint, limit, state } }
            }
            Stop::OutOfReach => {
                unreached(format!("at {what}, the next pose is out of reach for `{link}`"))
            }
            Stop::Jump => unreached(format!(
                "at {what}, the arm is at a singularity, and its joints would have to jump"
            )),
            Stop::OtherBranch => unreached(format!(
                "the line takes `{link}` to the goal's pose, but the joints would have to jump from \
                 there to the goal's values"
            )),
        }
    }
}

/// Never rounded up, so that only the whole is 100%.
fn percent(share: f64) -> String {
    format!("{:.1}%", (share * 1000.0).floor() / 10.0)
}

/// The share of a line up to a place. A leg that mostly turns counts 0.1 m for each radian.
fn share_of(line: &Line, place: f64) -> f64 {
    let legs = 0..line.poses.len() - 1;
    let length = |leg: usize| line.chord(leg).norm().max(0.1 * line.turn(leg).norm()).max(1e-12);
    let done = legs.clone().map(|leg| length(leg) * (place - leg as f64).clamp(0.0, 1.0));
    done.sum::<f64>() / legs.map(length).sum::<f64>()
}
