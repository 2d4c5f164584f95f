//! One problem to learn from: what the roadmap makes of it, and the shortest path that can be found.

use std::sync::Arc;

use lra_core::Outcome;
use lra_model::{Request, Scene};
use lra_roadmap::{Check, JointSpace, Oracle, Rigour, Roadmap};

use crate::cell::learned::{Experience, Learned};
use crate::cell::recall::{Diligence, recall};
use crate::clock::Clock;
use crate::error::Error;
use crate::goal::Goals;
use crate::options::Options;
use crate::output::path::{Path, between, distance, length};
use crate::output::plan::Plan;
use crate::problem::Problem;
use crate::workspace::{Setting, Workspace};

type Waypoints = Vec<Vec<f64>>;

/// The tries at inverse kinematics for the paths that are grown afresh.
const TRIES: usize = 24;
/// The checks that growing one may take, and a last one if there is no path yet.
const PATIENCE: [u64; 2] = [4_000, 10_000];
/// A path joins the roadmap if it costs less than this share of the roadmap's own answer.
const WORTHWHILE: f64 = 0.98;
/// What each waypoint costs, as a share of the length.
const TOLL: f64 = 0.006;
/// A rival is polished if it is at most this many times as long as the best.
const PROMISING: f64 = 1.3;
/// The most rounds of polishing.
const ROUNDS: u32 = 4;
/// The tries at sliding the end in each.
const SLIDES: u32 = 5;
/// A round that leaves more than this share of the cost is the last.
const STALLED: f64 = 0.992;

/// A request with one goal, in its scene.
#[derive(Clone)]
pub(super) struct Lesson {
    pub scene: Arc<Scene>,
    pub request: Request,
    /// The place of the example that it comes from, unless it is made up.
    pub example: Option<usize>,
}

/// How much to do about a lesson.
#[derive(Clone, Copy)]
pub(super) enum Effort {
    /// Only search the roadmap.
    Rehearse,
    /// The same, but study it if the roadmap has no answer.
    Drill,
    /// Shorten the roadmap's answer, and grow this many rivals; one if it has no answer.
    Study { rivals: u32 },
}

#[derive(Default)]
pub(super) struct Findings {
    pub experience: Experience,
    /// Where the best path ends, if there is one.
    pub end: Option<Vec<f64>>,
}

impl Lesson {
    /// Calls `work` with the lesson's start and goals, unless the start is invalid, or the goal
    /// alone makes it a request for other joints.
    pub(super) fn open<T: Default>(
        &self,
        learned: &Learned,
        (options, clock): (&Options, &Clock),
        work: impl for<'a> FnOnce(&mut Workspace<'a>, &mut Goals<'a>, Vec<f64>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let model = Arc::clone(&learned.furniture.model);
        let problem = Problem::new(model.robot(), &self.scene, &self.request)?;
        if problem.variables != learned.furniture.problem.variables {
            return Ok(T::default());
        }
        let setting = Setting { model, scene: Arc::clone(&self.scene) };
        let mut workspace = Workspace::new(&setting, &problem, options, clock)?;
        let mut start = problem.start();
        if workspace.admit(&mut start, "the start")?.is_err() {
            return Ok(T::default());
        }
        let mut goals = Goals::new(&mut workspace, &self.request)?;
        work(&mut workspace, &mut goals, start)
    }

    pub(super) fn take(
        &self,
        learned: &Learned,
        effort: Effort,
        (options, clock): (&Options, &Clock),
    ) -> Result<Findings, Error> {
        let mut plan = Plan::unfinished(Path::new(Vec::new(), Vec::new()));
        let diligence = match effort {
            Effort::Study { .. } => Diligence::Full,
            Effort::Rehearse | Effort::Drill => Diligence::SearchOnly,
        };
        let (answer, mut experience) =
            self.open(learned, (options, clock), |workspace, goals, start| {
                let query = (&self.request, start.as_slice());
                let (answer, experience) =
                    recall(learned, workspace, query, goals, diligence, &mut plan)?;
                Ok((answer.map(|own| (own.route.waypoints, own.is_grown)), experience))
            })?;
        let rivals = match effort {
            Effort::Study { rivals } => rivals,
            Effort::Drill if answer.is_none() => {
                return self.take(learned, Effort::Study { rivals: 1 }, (options, clock));
            }
            Effort::Drill | Effort::Rehearse => return Ok(Findings { experience, end: None }),
        };
        let is_recalled = answer.as_ref().is_some_and(|own| !own.1);
        let answer = answer.map(|own| own.0);
        let to_beat = answer.as_deref().filter(|_| is_recalled).map_or(f64::INFINITY, cost);
        let rivals = rivals.max(u32::from(!is_recalled));
        let best = self.open(learned, (options, clock), |workspace, goals, start| {
            let (space, rng) = (&learned.graph.space, fastrand::Rng::with_seed(options.seed));
            Study { workspace, goals, space, start, rng }.best(answer, rivals)
        })?;
        let end = best.as_ref().and_then(|path| path.last().cloned());
        experience.route = best.filter(|path| cost(path) < WORTHWHILE * to_beat);
        Ok(Findings { experience, end })
    }
}

/// A path's length, and a little for each motion that a query would have to prove.
fn cost(path: &[Vec<f64>]) -> f64 {
    length(path) * (1.0 + TOLL * path.len() as f64)
}

/// The search for one lesson's shortest path. It reads no clock.
struct Study<'q, 'a> {
    workspace: &'q mut Workspace<'a>,
    goals: &'q mut Goals<'a>,
    space: &'q JointSpace,
    start: Vec<f64>,
    rng: fastrand::Rng,
}

impl Study<'_, '_> {
    fn best(&mut self, answer: Option<Waypoints>, rivals: u32) -> Result<Option<Waypoints>, Error> {
        let mut ends = self.goals.states.clone();
        if rivals > 0 && ends.is_empty() {
            ends.extend((0..TRIES).filter_map(|_| self.goals.solve_anew(0, false)));
            ends.sort_by(|a, b| distance(a, &self.start).total_cmp(&distance(b, &self.start)));
        }
        let mut best = None;
        if let Some(answer) = answer
            && self.goals.offer(self.workspace, 0, answer[answer.len() - 1].clone())?.is_some()
        {
            best = Some(self.polish(answer)?);
        }
        // Hard lessons are those that the roadmap needs most, so one with no path gets a longer try.
        for round in 0..=rivals {
            if round == rivals && best.is_some() {
                break;
            }
            let patience = PATIENCE[usize::from(round == rivals)];
            let longest = best.as_deref().map_or(f64::INFINITY, length);
            ends.retain(|end| self.space.distance(end, &self.start) < 1.1 * longest);
            let Some(rival) = self.grow(&mut ends, patience)? else { continue };
            if length(&rival) < PROMISING * longest {
                let rival = self.polish(rival)?;
                best = best.filter(|own| cost(own) <= cost(&rival)).or(Some(rival));
            }
        }
        Ok(best)
    }

    /// A path to one of the free ends, the nearer the likelier. Blocked ends are taken out.
    fn grow(
        &mut self,
        ends: &mut Vec<Vec<f64>>,
        patience: u64,
    ) -> Result<Option<Waypoints>, Error> {
        while !ends.is_empty() {
            let place = (self.rng.f64().powi(3) * ends.len() as f64) as usize;
            if self.goals.offer(self.workspace, 0, ends[place].clone())?.is_none() {
                ends.remove(place);
                continue;
            }
            self.aim_at(&ends[place]);
            let settings = self.workspace.settings().seed(self.rng.u64(..));
            let settings = settings.patience(patience);
            let mut proof = self.workspace.proof(None)?;
            let mut roadmap = Roadmap::new(self.space.clone());
            let route = roadmap.plan(&self.start, &ends[place..=place], &mut proof, &settings)?;
            return Ok((route.outcome == Outcome::Found).then_some(route.waypoints));
        }
        Ok(None)
    }

    /// Pulls a path taut and slides its end among the states that meet the goal, in turn.
    fn polish(&mut self, mut path: Waypoints) -> Result<Waypoints, Error> {
        for _ in 0..ROUNDS {
            let before = cost(&path);
            for _ in 0..SLIDES {
                path = self.slide(&path)?.unwrap_or(path);
            }
            self.aim_at(&path[path.len() - 1]);
            let settings = self.workspace.settings().seed(self.rng.u64(..));
            let mut proof = self.workspace.proof(None)?;
            let route = Roadmap::new(self.space.clone()).polish(&path, &mut proof, &settings)?;
            if route.outcome != Outcome::Found {
                return Err(self.workspace.clock.why_unknown());
            }
            path = route.waypoints;
            if cost(&path) > STALLED * before {
                break;
            }
        }
        Ok(path)
    }

    /// A shorter free path whose end has moved toward an earlier waypoint, and has taken the
    /// waypoints after that one along.
    fn slide(&mut self, path: &[Vec<f64>]) -> Result<Option<Waypoints>, Error> {
        let (end, anchor) = (&path[path.len() - 1], self.rng.usize(..path.len() - 1));
        let seed = between(end, &path[anchor], 0.05 + 0.45 * self.rng.f64());
        let Some(new_end) = self.goals.solve_from(0, &seed) else { return Ok(None) };
        let (mut slid, whole) = (path.to_vec(), length(&path[anchor..]).max(f64::MIN_POSITIVE));
        for place in anchor + 1..path.len() - 1 {
            let share = length(&path[anchor..=place]) / whole;
            for ((value, new), old) in slid[place].iter_mut().zip(&new_end).zip(end) {
                *value += share * (new - old);
            }
            self.space.clamp(&mut slid[place]);
        }
        slid[path.len() - 1].clone_from(&new_end);
        if length(&slid) > 0.999 * length(path)
            || self.goals.offer(self.workspace, 0, new_end.clone())?.is_none()
        {
            return Ok(None);
        }
        self.aim_at(&new_end);
        let mut proof = self.workspace.proof(None)?;
        let is_free =
            |pair: &[Vec<f64>]| proof.check(&pair[0], &pair[1], Rigour::Quick) == Check::Free;
        Ok(slid[anchor..].windows(2).rev().all(is_free).then_some(slid))
    }

    fn aim_at(&mut self, end: &Vec<f64>) {
        self.workspace.keep_clear(self.workspace.clearance, [&self.start, end]);
    }
}
