//! One query's search of a learned roadmap, and the proofs that it asks for.

use std::cell::RefCell;

use lra_collision::{Body, Effort};
use lra_core::{Edge, Evaluation, Graph, Outcome, Query, Search, SearchError, Successor, VertexId};

use super::joined::{End, Joined, Link, Node};
use crate::cell::learned::belief::Join;
use crate::cell::learned::{Experience, Learned, Trial};
use crate::error::Error;
use crate::goal::Goals;
use crate::output::plan::EvaluatedEdge;
use crate::workspace::Workspace;

/// Of a query's evaluations, only those up to so many blocked ones are learned from. The rest are
/// mostly blocked by the same thing, and would count one mishap many times.
const TELLING: u32 = 4;
/// After so many blocked motions, growing a detour is likely to be quicker than searching on.
const MOST_BLOCKED: u32 = 48;
/// An evaluation counts as at least this much work: it also brings the query nearer to giving up.
const LEAST_WORK: u64 = 5_000;

/// A motion of a path, toward the goal.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub from: Node,
    pub to: Node,
    pub link: Link,
    /// Its chance of being free, by what the roadmap had learned.
    pub prior: f32,
}

/// A path from the start.
pub(super) struct Candidate {
    pub lead: usize,
    pub steps: Vec<Step>,
}

pub(super) struct Attempt<'q, 'a> {
    pub learned: &'q Learned,
    pub workspace: &'q mut Workspace<'a>,
    pub goals: &'q mut Goals<'a>,
    pub joined: Joined<'q>,
    pub experience: Experience,
    pub trace: Vec<EvaluatedEdge>,
    pub edges_evaluated: u64,
    blocked: u32,
    /// For each object, whether it is a piece of the furniture.
    pub is_furniture: Vec<bool>,
    /// Whether proofs against the furniture hold in this query, once that has been asked.
    is_vouched: Option<bool>,
    /// For each lead, whether inverse kinematics has had its try.
    is_tried: Vec<bool>,
    /// Its buffers serve each run.
    search: Search,
    /// The goal state near which the checker now asks for less clearance.
    aimed_at: Option<usize>,
    /// The goal states for whose sake a motion may have been let pass with less clearance.
    pub excused: Vec<usize>,
    error: Option<Error>,
}

/// The search expands and evaluates in turn, and both need the whole attempt.
struct Shared<'s, 'q, 'a>(RefCell<&'s mut Attempt<'q, 'a>>);

impl Graph for Shared<'_, '_, '_> {
    fn successors(&self, vertex: VertexId, mut visit: impl FnMut(Successor)) {
        let mut attempt = self.0.borrow_mut();
        let node = attempt.joined.node(vertex);
        if let Node::Lead(lead) = node
            && let Err(error) = attempt.follow(lead)
        {
            attempt.error = Some(error);
        }
        attempt.joined.successors(node, &mut visit);
    }
}

/// Ends a search early.
struct Interrupted;

impl<'q, 'a> Attempt<'q, 'a> {
    pub(super) fn new(
        learned: &'q Learned,
        workspace: &'q mut Workspace<'a>,
        goals: &'q mut Goals<'a>,
        joined: Joined<'q>,
    ) -> Self {
        Self {
            is_furniture: learned.furniture.recognise(workspace.scene),
            is_tried: joined.leads.iter().map(|lead| lead.end.is_some()).collect(),
            learned,
            workspace,
            goals,
            joined,
            experience: Experience::default(),
            trace: Vec::new(),
            edges_evaluated: 0,
            blocked: 0,
            is_vouched: None,
            search: Search::new(),
            aimed_at: None,
            excused: Vec::new(),
            error: None,
        }
    }

    /// The best path that is proved free. It gives up once the chance that all that it has found
    /// blocked would be, by the priors, is below `least_chance`; or once very much is.
    pub(super) fn search(&mut self, least_chance: f32) -> Result<Option<Candidate>, Error> {
        let mut chance = 1.0;
        self.joined.price_of_blocked = None;
        self.run(|attempt, step| {
            let work = attempt.workspace.checker.work();
            let is_free = attempt.is_free(step);
            chance *= if is_free { 1.0 } else { 1.0 - step.prior };
            if chance < least_chance || attempt.blocked >= MOST_BLOCKED {
                return Err(Interrupted);
            }
            let work = attempt.workspace.checker.work() - work;
            Ok(Evaluation::from(is_free).with_work(work.max(LEAST_WORK)))
        })
    }

    /// The best path to mend, if each blocked motion counts as this share of the scale.
    pub(super) fn least_blocked(&mut self, price: f64) -> Result<Option<Candidate>, Error> {
        self.joined.price_of_blocked = Some(price * self.learned.graph.scale);
        self.run(|_, _| Ok(Evaluation::FREE))
    }

    fn run(
        &mut self,
        mut evaluate: impl FnMut(&mut Self, Step) -> Result<Evaluation, Interrupted>,
    ) -> Result<Option<Candidate>, Error> {
        let Workspace { clock, options, .. } = *self.workspace;
        let options = (options.search.clone())
            .caution(options.caution * self.learned.graph.scale)
            .deadline(clock.deadline)
            .cancel_token(clock.cancel_token.clone());
        self.joined.risk_ahead =
            f64::from(self.learned.typical_risk) * self.workspace.options.caution;
        let [source, start] = [Node::Source, Node::Start].map(|node| self.joined.id(node));
        let mut search = std::mem::take(&mut self.search);
        let shared = Shared(RefCell::new(self));
        let query = Query::new(source, start).heuristic(|vertex| {
            let joined = &shared.0.borrow().joined;
            joined.heuristic(joined.node(vertex))
        });
        let mut evaluator = |edge: Edge| {
            let mut attempt = shared.0.borrow_mut();
            let step = attempt.step(edge.id.index(), [edge.source, edge.target]);
            evaluate(&mut attempt, step)
        };
        let result = search.run(&shared, query, &mut evaluator, &options).cloned();
        let attempt = shared.0.into_inner();
        attempt.search = search;
        attempt.error.take().map_or(Ok(()), Err)?;
        let found = match result {
            Ok(result) if result.outcome == Outcome::Found => result,
            // An interrupted proof looks like a blocked one.
            Ok(_) | Err(SearchError::Evaluator { .. }) => return clock.may_go_on().map(|()| None),
            Err(error) => return Err(Error::Invalid(format!("in the learned roadmap, {error}"))),
        };
        let Node::Lead(lead) = attempt.joined.node(found.vertices[1]) else { return Ok(None) };
        let motions = found.edges.iter().zip(found.vertices.windows(2)).skip(1).rev();
        let steps = motions.map(|(id, ends)| attempt.step(id.index(), [ends[0], ends[1]]));
        Ok(Some(Candidate { lead, steps: steps.collect() }))
    }

    /// The search runs from the goal, and a motion toward it.
    fn step(&self, link: usize, ends: [VertexId; 2]) -> Step {
        let [to, from] = ends.map(|end| self.joined.node(end));
        let (link, prior) = self.joined.links[link];
        Step { from, to, link, prior }
    }

    /// Gives a lead its end, if its door seeds one that is free.
    fn follow(&mut self, lead: usize) -> Result<(), Error> {
        if std::mem::replace(&mut self.is_tried[lead], true) {
            return Ok(());
        }
        let lead = &mut self.joined.leads[lead];
        if let Some(state) = self.goals.solve_from(lead.goal, self.learned.graph.state(lead.door))
            && let Some(place) = self.goals.offer(self.workspace, lead.goal, state)?
        {
            lead.end = Some(End { place, state: self.goals.states[place].clone() });
        }
        Ok(())
    }

    /// Has the checker ask for the clearance, but for what the start and a lead's end leave of it.
    pub(super) fn aim_at(&mut self, lead: usize) {
        let Some(End { place, .. }) = self.joined.leads[lead].end else { return };
        if self.aimed_at.replace(place) != Some(place) {
            let ends = [&self.joined.state(Node::Start).to_vec(), &self.goals.states[place]];
            self.workspace.keep_clear(self.workspace.clearance, ends);
        }
    }

    /// Proves a motion, unless that has been tried.
    pub(super) fn is_free(&mut self, step: Step) -> bool {
        if let Some(is_free) = self.joined.verdict([step.from, step.to]) {
            return is_free;
        }
        let (Link { class, edge, lead }, Learned { graph, furniture, .. }) =
            (step.link, self.learned);
        // A motion that depends on no end is proved for the one that is likeliest to be taken.
        let likeliest = || self.joined.leads.iter().position(|lead| lead.end.is_some());
        if let Some(lead) = lead.or_else(|| likeliest().filter(|_| self.aimed_at.is_none())) {
            self.aim_at(lead);
        }
        let is_proved = class.join == Join::Edge
            && edge.is_some_and(|edge| graph.edges[edge as usize].is_proved)
            && *self.is_vouched.get_or_insert_with(|| furniture.vouches_in(self.workspace));
        let from = self.joined.state(step.from);
        let to = graph.space.unwrapped(from, self.joined.state(step.to));
        let checker = &mut self.workspace.checker;
        let verdict = if is_proved {
            checker.onward_among(from, &to, Effort::Quick, |object| !self.is_furniture[object])
        } else {
            checker.onward(from, &to, Effort::Quick)
        };
        let is_free = verdict.is_free();
        if is_free && lead.is_none() && checker.clearance().bodies.is_some() {
            self.excused.extend(self.aimed_at);
        }
        if (is_free || verdict.contact().is_some()) && self.blocked < TELLING {
            let culprit = verdict.contact().and_then(|contact| match contact.bodies[1] {
                Body::Object(place) => Some(self.workspace.scene.objects[place].name.clone()),
                _ => None,
            });
            self.experience.trials.push(Trial { class, edge, is_blocked: !is_free, culprit });
        }
        if self.workspace.options.trace {
            self.trace.push(EvaluatedEdge { from: from.to_vec(), to, is_free });
        }
        self.edges_evaluated += 1;
        self.blocked += u32::from(!is_free);
        self.joined.note_verdict([step.from, step.to], is_free);
        is_free
    }
}
