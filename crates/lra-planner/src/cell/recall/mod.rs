//! Answers a query from a learned roadmap: search it, and mend its best path if none is free.

mod attempt;
mod bend;
mod joined;

use lra_core::Outcome;
use lra_model::{Goal, PoseGoal, Request};
use lra_roadmap::{Roadmap, Route};

use self::attempt::{Attempt, Candidate};
use self::bend::Bending;
use self::joined::{End, Joined, Lead, Node};
use super::learned::doors::Spot;
use super::learned::{Experience, Learned};
use crate::error::Error;
use crate::goal::Goals;
use crate::motion::free::Proof;
use crate::output::path::length;
use crate::output::plan::Plan;
use crate::output::roadmap::RoadmapUse;
use crate::workspace::Workspace;

/// A goal that is no plain pose of the hand is looked up by a state that meets it. So many doors
/// are tried as seeds for one.
const SCOUTS: usize = 8;
/// The search gives way to bending, and later to growing, once the priors give all that it has found
/// blocked no more than this chance.
const LEAST_CHANCES: [f32; 2] = [0.1, 1e-5];
/// Two paths are bent. In choosing each, a blocked motion counts as this share of the scale.
const PRICES: [f64; 2] = [0.1, 0.4];
/// A path is shortened if it is this many times as long as the roadmap promised.
const LONG: f64 = 1.3;
/// A goal is off the map if it is this share of the scale from its door.
const FAR: f64 = 0.3;
/// The goals share this many doors, or have two each if that is more.
const DOORS: usize = 8;
/// Growing a detour gives up after this many checks.
const DETOUR_PATIENCE: u64 = 2_000;

/// A path of the roadmap, its waypoints once they are free, and whether that took mending.
type Found = (Candidate, Vec<Vec<f64>>, RoadmapUse);

/// A path from the roadmap. The checker is left asking for the clearance that suits its ends.
pub(crate) struct Recalled {
    /// Its goal is a place among the query's goal states.
    pub route: Route,
    /// Whether every line was proved with the clearance that the checker asks for now.
    pub is_fitted: bool,
    /// Whether a detour had to be grown.
    pub is_grown: bool,
}

/// What to do beyond the search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Diligence {
    /// Only bend a path that is blocked.
    SearchOnly,
    /// Also grow a detour, and shorten one that seems long.
    Full,
}

/// The goal states that it finds are added to `goals`, and its evaluations to `plan`.
pub(crate) fn recall<'a>(
    learned: &Learned,
    workspace: &mut Workspace<'a>,
    (request, start): (&Request, &[f64]),
    goals: &mut Goals<'a>,
    diligence: Diligence,
    plan: &mut Plan,
) -> Result<(Option<Recalled>, Experience), Error> {
    let leads = leads(learned, workspace, request, goals)?;
    let joined = Joined::new(learned, start, leads, learned.absent_from(&workspace.scene.objects));
    let mut attempt = Attempt::new(learned, workspace, goals, joined);
    let answer = attempt.answer(diligence);
    plan.edges_evaluated += attempt.edges_evaluated;
    plan.trace.append(&mut attempt.trace);
    let answer = answer?;
    plan.roadmap_use = Some(answer.as_ref().map_or(RoadmapUse::Failed, |own| own.1));
    Ok((answer.map(|own| own.0), attempt.experience))
}

/// Each goal, as seen from the doors that are nearest to it.
fn leads(
    learned: &Learned,
    workspace: &Workspace,
    request: &Request,
    goals: &mut Goals,
) -> Result<Vec<Lead>, Error> {
    let count = (DOORS / request.goals.len()).max(2);
    let mut leads = Vec::new();
    for (place, (state, &goal)) in goals.states.iter().zip(&goals.owners).enumerate() {
        workspace.clock.may_go_on()?;
        leads.extend(learned.doors_near(state, count).into_iter().map(|(_, door)| Lead {
            goal,
            door,
            miss: 0.0,
            end: Some(End { place, state: state.clone() }),
        }));
    }
    for (goal, own) in request.goals.iter().enumerate() {
        let Goal::Pose(pose) = own else { continue };
        workspace.clock.may_go_on()?;
        let spot = match plain_spot(learned, workspace, request, pose) {
            Some(spot) => spot,
            None => {
                let doors = &learned.doors.vertices;
                let mut scouts = doors.iter().step_by(doors.len().div_ceil(SCOUTS).max(1));
                match scouts.find_map(|&door| goals.solve_from(goal, learned.graph.state(door))) {
                    Some(state) => learned.hand_at(&state)?.into(),
                    None => continue,
                }
            }
        };
        let doors = learned.doors.nearest(spot, count).into_iter();
        leads.extend(doors.map(|(miss, door)| Lead { goal, door, miss, end: None }));
    }
    Ok(leads)
}

/// Where a goal puts the hand, if it says so itself.
fn plain_spot(
    learned: &Learned,
    workspace: &Workspace,
    request: &Request,
    goal: &PoseGoal,
) -> Option<Spot> {
    let Workspace { robot, scene, .. } = *workspace;
    let link = match &goal.link {
        Some(name) => robot.link_id(name)?,
        None => request.planned_joints(robot, scene).ok()?.tip().ok()?,
    };
    let is_plain = link == learned.hand && goal.frame.is_none() && goal.offset.norm() == 0.0;
    let centre = goal.regions.first().map(|own| own.pose.translation.vector).unwrap_or_default();
    let root_from_world = scene.world_from_base.inverse();
    is_plain.then(|| Spot {
        position: goal.has_position().then(|| root_from_world * (goal.position + centre)),
        orientation: goal.orientation.map(|own| root_from_world.rotation * own),
    })
}

impl Attempt<'_, '_> {
    fn answer(&mut self, diligence: Diligence) -> Result<Option<(Recalled, RoadmapUse)>, Error> {
        let found = self.find()?;
        let is_grown = found.is_none();
        let (candidate, mut waypoints, mut roadmap_use) = match found {
            Some(found) => found,
            None if diligence == Diligence::SearchOnly => return Ok(None),
            None => {
                let Some(candidate) = self.least_blocked(PRICES[0])? else {
                    return Ok(None);
                };
                let Some(waypoints) = self.mend(&candidate)? else { return Ok(None) };
                (candidate, waypoints, RoadmapUse::Mended)
            }
        };
        // A start or a goal may be a door itself.
        waypoints.dedup();
        waypoints.resize(waypoints.len().max(2), waypoints[0].clone());
        self.note_needed(&candidate);
        self.aim_at(candidate.lead);
        let Workspace { options, .. } = *self.workspace;
        let is_thorough = !options.refine.is_zero() || self.is_off_the_map(&candidate);
        let is_long = length(&waypoints) > LONG * self.joined.expected(Node::Lead(candidate.lead));
        let wants_shortening = is_thorough || is_grown || is_long;
        if diligence == Diligence::Full && wants_shortening && !options.raw {
            let settings = self.workspace.settings();
            let mut roadmap = Roadmap::new(self.learned.graph.space.clone());
            let shorten = if is_thorough { Roadmap::improve } else { Roadmap::tidy };
            let shorter = shorten(&mut roadmap, &waypoints, &mut self.proof()?, &settings)?;
            self.edges_evaluated += shorter.edges_evaluated;
            if shorter.outcome != Outcome::Found {
                return Err(self.workspace.clock.why_unknown());
            }
            if roadmap_use == RoadmapUse::Recalled && shorter.length < 0.98 * length(&waypoints) {
                roadmap_use = RoadmapUse::Mended;
            }
            waypoints = shorter.waypoints;
        }
        let goal = self.joined.leads[candidate.lead].end.as_ref().map(|end| end.place);
        let mut route = Route::default();
        (route.outcome, route.goal, route.length) = (Outcome::Found, goal, length(&waypoints));
        route.waypoints = waypoints;
        let is_fitted = self.excused.iter().all(|&place| Some(place) == goal);
        Ok(Some((Recalled { route, is_fitted, is_grown }, roadmap_use)))
    }

    /// A path that is free as the roadmap has it, or once it is bent.
    fn find(&mut self) -> Result<Option<Found>, Error> {
        // When motions that were likely to be free are not, they mostly miss by little.
        let heeds_priors = self.workspace.options.caution > 0.0;
        let mut found = self.search(if heeds_priors { LEAST_CHANCES[0] } else { 0.0 })?;
        if found.is_none() && heeds_priors {
            for price in PRICES {
                let Some(candidate) = self.least_blocked(price)? else { return Ok(None) };
                if let Some(waypoints) = self.bend(&candidate) {
                    let is_bent = waypoints != self.waypoints(&candidate);
                    let roadmap_use =
                        if is_bent { RoadmapUse::Mended } else { RoadmapUse::Recalled };
                    return Ok(Some((candidate, waypoints, roadmap_use)));
                }
            }
            found = self.search(LEAST_CHANCES[1])?;
        }
        Ok(found.map(|candidate| {
            let waypoints = self.waypoints(&candidate);
            (candidate, waypoints, RoadmapUse::Recalled)
        }))
    }

    fn bend(&mut self, candidate: &Candidate) -> Option<Vec<Vec<f64>>> {
        self.aim_at(candidate.lead);
        let verdicts = candidate.steps.iter().map(|step| self.joined.verdict([step.from, step.to]));
        let is_proved = verdicts.map(|own| own == Some(true)).collect();
        let mut bending = Bending { waypoints: self.waypoints(candidate), is_proved, checks: 0 };
        let is_free = bending.run(&mut self.workspace.checker, &self.learned.graph.space);
        self.edges_evaluated += bending.checks;
        is_free.then_some(bending.waypoints)
    }

    /// Circular values are unwrapped.
    fn waypoints(&self, candidate: &Candidate) -> Vec<Vec<f64>> {
        let nodes = [Node::Start].into_iter().chain(candidate.steps.iter().map(|step| step.to));
        self.learned.graph.space.unwrap_path(nodes.map(|own| self.joined.state(own)))
    }

    fn note_needed(&mut self, candidate: &Candidate) {
        let risks = candidate.steps.iter().map(|step| -step.prior.max(1e-3).ln());
        self.experience.risk = Some(risks.sum());
        let needed = &mut self.experience.needed;
        needed.extend(candidate.steps.iter().filter_map(|step| step.link.edge));
        if candidate.steps.last().is_some_and(|step| step.link.edge.is_none()) {
            // The door was needed as a seed, and a door lasts as long as one of its edges.
            let door = self.learned.graph.vertex(self.joined.leads[candidate.lead].door);
            needed.extend(door.ways.first().map(|way| way.edge));
        }
    }

    /// Whether the roadmap's paths say little of how short one can be: the goal is far from its
    /// door, or some of the furniture is not where it was.
    fn is_off_the_map(&self, candidate: &Candidate) -> bool {
        let Learned { graph, furniture, .. } = self.learned;
        let end = self.joined.state(Node::Lead(candidate.lead));
        graph.distance(self.joined.leads[candidate.lead].door, end) > FAR * graph.scale
            || self.is_furniture.iter().filter(|&&own| own).count() < furniture.scene.objects.len()
    }

    /// Keeps what is free at both ends of a path, and grows a way between those stretches.
    fn mend(&mut self, candidate: &Candidate) -> Result<Option<Vec<Vec<f64>>>, Error> {
        let steps = &candidate.steps;
        let Some(first) = steps.iter().position(|&step| !self.is_free(step)) else {
            return Ok(Some(self.waypoints(candidate)));
        };
        let last = steps.iter().rposition(|&step| !self.is_free(step)).unwrap_or(first);
        self.aim_at(candidate.lead);
        let (from, to) = (self.joined.state(steps[first].from), self.joined.state(steps[last].to));
        let (from, to, space) = (from.to_vec(), [to.to_vec()], &self.learned.graph.space);
        let settings = self
            .workspace
            .settings()
            .refine(Default::default())
            .raw(true)
            .patience(DETOUR_PATIENCE);
        let detour = Roadmap::new(space.clone()).plan(&from, &to, &mut self.proof()?, &settings)?;
        self.edges_evaluated += detour.edges_evaluated;
        if detour.outcome != Outcome::Found {
            return self.workspace.clock.may_go_on().map(|()| None);
        }
        // Each stretch is unwrapped as it was proved: doing so again could reverse a half turn.
        let head = steps[..=first].iter().map(|step| self.joined.state(step.from));
        let tail = steps[last..].iter().map(|step| self.joined.state(step.to));
        let mut waypoints = space.unwrap_path(head);
        go_on(&mut waypoints, &detour.waypoints);
        go_on(&mut waypoints, &space.unwrap_path(tail));
        Ok(Some(waypoints))
    }

    fn proof(&mut self) -> Result<Proof<'_>, Error> {
        let trace = self.workspace.options.trace.then_some(&mut self.trace);
        self.workspace.proof(trace)
    }
}

/// Appends a stretch that begins where the path ends, but for whole turns.
fn go_on(path: &mut Vec<Vec<f64>>, stretch: &[Vec<f64>]) {
    use std::f64::consts::TAU;
    let gaps = path[path.len() - 1].iter().zip(&stretch[0]).map(|(end, start)| end - start);
    let turns: Vec<_> = gaps.map(|gap| TAU * (gap / TAU).round()).collect();
    let turned =
        |state: &Vec<f64>| state.iter().zip(&turns).map(|(own, turn)| own + turn).collect();
    path.extend(stretch[1..].iter().map(turned));
}
