//! Builds a cell's roadmap from example problems.
//!
//! Lessons are taken in batches. Those of a batch all see the same roadmap, and what they teach is
//! taken in in their order, so the number of threads changes nothing.

mod lesson;
mod variant;

use std::ops::Range;
use std::sync::Arc;

use lra_collision::{Body, Checker, CollisionModel};
use lra_model::{Goal, LinkId, Request, Robot, Scene};
use rayon::prelude::*;

use self::lesson::{Effort, Findings, Lesson};
use self::variant::{Pattern, variant};
use super::learned::Learned;
use super::learned::furniture::Furniture;
use super::learned::graph::Graph;
use crate::clock::Clock;
use crate::error::Error;
use crate::options::{Learning, Options};
use crate::output::path::length;
use crate::problem::{self, Problem};

/// The first batch has this many lessons, and the largest this many.
const BATCH: (usize, usize) = (4, 64);
/// Each edge is tried in the scenes of so many examples, for a first belief.
const SURVEYED: usize = 8;
/// The paths that are grown afresh for each example.
const RIVALS: u32 = 2;
/// For each variant that is studied, so many more are drilled, and so many more only rehearsed.
const DRILLS: usize = 2;
const FRESH: usize = 2;
/// About how long a lesson takes to study, to drill and to rehearse, for the sake of an even pace.
const PACE: [usize; 3] = [16, 6, 1];
/// A path is grown afresh for one in so many variants that the roadmap can answer.
const VARIANTS_PER_RIVAL: usize = 3;

/// A request that has a goal, read against its scene.
pub(crate) struct Example<'a> {
    pub scene: Arc<Scene>,
    pub request: &'a Request,
    pub problem: Problem,
}

/// Learns from `examples`, of which there is at least one. Also returns how many were solved.
/// `progress` hears what share is done.
pub(crate) fn learn(
    model: &Arc<CollisionModel>,
    examples: &[Example],
    (learning, options): (&Learning, &Options),
    progress: &mut dyn FnMut(f64),
) -> Result<(Learned, usize), Error> {
    let mut lessons = Vec::new();
    for (example, Example { scene, request, .. }) in examples.iter().enumerate() {
        lessons.extend(request.goals.iter().map(|goal| {
            let request = free_motion(request, goal);
            (example, Lesson { scene: Arc::clone(scene), request, example: Some(example) })
        }));
    }
    // Lessons are numbered: the examples, then the variants for each purpose in turn.
    let studied = lessons.len() + learning.variants;
    let drilled = studied + DRILLS * learning.variants;
    let rehearsed = drilled + FRESH * learning.variants;
    // A pool of its own, whose threads end with the call: those of a global one survive no fork.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(learning.threads).build();
    let mut course = Course {
        learned: blank(model, examples, options.wished_clearance())?,
        pool: pool
            .map_err(|error| Error::Invalid(format!("no threads can be started: {error}")))?,
        options: options.clone().raw(false).refine(Default::default()).trace(false),
        clock: Clock { deadline: None, ..options.start_clock() },
        progress,
        done: 0,
        total: PACE[0] * studied + PACE[1] * (drilled - studied) + PACE[2] * rehearsed,
        lengths: (0.0, 0),
    };

    let example =
        |number: usize, _: &Learned, _: (&Options, &Clock)| Ok(Some(lessons[number].1.clone()));
    let ends = course.take(0..lessons.len(), |_| Effort::Study { rivals: RIVALS }, example)?;
    let (mut is_solved, mut patterns) = (vec![false; examples.len()], Vec::new());
    for ((example, lesson), end) in lessons.iter().zip(ends) {
        is_solved[*example] |= end.is_some();
        let hand = end.as_ref().map(|end| course.learned.hand_at(end)).transpose()?;
        let end = end.zip(hand.map(|hand| lesson.scene.world_from_base * hand));
        patterns.push(Pattern { lesson: lesson.clone(), end });
    }
    patterns.retain(|pattern| pattern.end.is_some() || pattern.is_region());
    let any =
        |number: usize, learned: &Learned, limits: (&Options, &Clock)| match lessons.get(number) {
            Some((_, lesson)) => Ok(Some(lesson.clone())),
            None => variant(&patterns, learned, limits),
        };
    let effort = |number: usize| Effort::Study {
        rivals: u32::from(number.is_multiple_of(VARIANTS_PER_RIVAL)),
    };
    course.take(lessons.len()..studied, effort, any)?;
    course.take(studied..drilled, |_| Effort::Drill, any)?;
    if course.learned.graph.edges.is_empty() {
        return Err(Error::Invalid(format!(
            "nothing could be learned: no path that keeps the clearance was found for any of the \
             {} examples; plan one of them to see why",
            examples.len()
        )));
    }

    let scenes = examples.iter().step_by(examples.len().div_ceil(SURVEYED));
    for example in scenes {
        course.survey(&example.scene)?;
    }
    let before = course.learned.queries;
    course.take(0..rehearsed, |_| Effort::Rehearse, any)?;
    if course.learned.graph.edges.iter().any(|edge| edge.last_needed > before) {
        course.learned.keep_needed_after(before)?;
    }
    Ok((course.learned, is_solved.into_iter().filter(|&own| own).count()))
}

/// The request for one of its goals, without the rules that a roadmap's edges know nothing of.
fn free_motion(request: &Request, goal: &Goal) -> Request {
    let mut free = Request::default();
    free.goals = vec![goal.clone()];
    if let Goal::Pose(pose) = &mut free.goals[0] {
        pose.approach = None;
    }
    (free.group, free.start) = (request.group.clone(), request.start.clone());
    (free.hold, free.tolerances) = (request.hold.clone(), request.tolerances.clone());
    free
}

/// A roadmap with no routes yet. The furniture is what most of the examples have in one place.
fn blank(
    model: &Arc<CollisionModel>,
    examples: &[Example],
    clearance: f64,
) -> Result<Learned, Error> {
    let robot = model.robot();
    let Example { scene: first, request, problem } = &examples[0];
    if let Some(other) = examples.iter().position(|own| own.problem.variables != problem.variables)
    {
        return Err(Error::Invalid(format!(
            "examples 1 and {} plan different joints; learn a roadmap for each group",
            other + 1
        )));
    }
    let mut scene = Scene::clone(first);
    scene.objects.retain(|object| {
        let sharing = examples.iter().filter(|own| own.scene.objects.contains(object));
        2 * sharing.count() > examples.len()
    });
    let hand = hand(robot, first, request, problem);
    let graph = Graph::new(problem::space(robot, &problem.variables)?, 1.0);
    Learned::new(Furniture::new(Arc::clone(model), scene, problem.clone(), clearance)?, hand, graph)
}

/// The link that the request's goal is for, or else the tip, or else the last link that moves.
fn hand(robot: &Robot, scene: &Scene, request: &Request, problem: &Problem) -> LinkId {
    let named = request.goals.iter().find_map(|goal| match goal {
        Goal::Pose(pose) => Some(scene.carried_frame(robot, pose.link.as_ref()?).ok()?.0),
        Goal::State(_) => None,
    });
    let is_planned = |joint: &&lra_model::Joint| {
        joint.drive.is_some_and(|drive| problem.variables.contains(&drive.variable))
    };
    named
        .or_else(|| request.planned_joints(robot, scene).ok()?.tip().ok())
        .or_else(|| Some(robot.joints().iter().rfind(is_planned)?.child))
        .unwrap_or(LinkId::new(0))
}

/// Learning under way.
struct Course<'p> {
    learned: Learned,
    pool: rayon::ThreadPool,
    options: Options,
    clock: Clock,
    progress: &'p mut dyn FnMut(f64),
    done: usize,
    total: usize,
    /// The sum of the lengths of the routes so far, and their number.
    lengths: (f64, u32),
}

impl Course<'_> {
    /// Takes the lessons of these numbers, and returns where the best path of each ends.
    fn take(
        &mut self,
        numbers: Range<usize>,
        effort: impl Fn(usize) -> Effort + Sync,
        lesson: impl Fn(usize, &Learned, (&Options, &Clock)) -> Result<Option<Lesson>, Error> + Sync,
    ) -> Result<Vec<Option<Vec<f64>>>, Error> {
        let (mut ends, mut prover) = (Vec::new(), self.learned.furniture.prover()?);
        while ends.len() < numbers.len() {
            let Self { learned, options, clock, pool, .. } = &*self;
            let take = |number: usize| {
                let seed = fastrand::Rng::with_seed(options.seed).u64(..) ^ number as u64;
                let options = options.clone().seed(fastrand::Rng::with_seed(seed).u64(..));
                let lesson = lesson(number, learned, (&options, clock))?;
                let Some(lesson) = lesson else { return Ok(Findings::default()) };
                match (lesson.take(learned, effort(number), (&options, clock)), lesson.example) {
                    (Err(Error::Cancelled), _) => Err(Error::Cancelled),
                    (Err(error), Some(own)) => {
                        Err(Error::Invalid(format!("in example {}, {error}", own + 1)))
                    }
                    // What was made up may make no sense.
                    (findings, _) => Ok(findings.unwrap_or_default()),
                }
            };
            let first = numbers.start + ends.len();
            let batch = first..numbers.end.min(first + (first / 4).clamp(BATCH.0, BATCH.1));
            let weight = match effort(first) {
                Effort::Study { .. } => PACE[0],
                Effort::Drill => PACE[1],
                Effort::Rehearse => PACE[2],
            };
            let done = self.done + weight * batch.len();
            let findings: Vec<Result<_, Error>> =
                pool.install(|| batch.into_par_iter().with_max_len(1).map(take).collect());
            clock.may_go_on()?;
            for own in findings {
                let Findings { experience, end } = own?;
                self.learned.count(&experience);
                if let Some(route) = &experience.route {
                    self.lengths = (self.lengths.0 + length(route), self.lengths.1 + 1);
                    self.learned.graph.scale = self.lengths.0 / f64::from(self.lengths.1);
                    self.learned.add_route(route, &mut prover)?;
                }
                ends.push(end);
            }
            self.learned.settle()?;
            self.done = done;
            (self.progress)(self.done as f64 / self.total as f64);
        }
        Ok(ends)
    }

    /// Tries every edge against what a scene has besides the furniture.
    fn survey(&mut self, scene: &Scene) -> Result<(), Error> {
        let Furniture { model, problem, clearance, .. } = &self.learned.furniture;
        let is_furniture = self.learned.furniture.recognise(scene);
        let mut checker =
            Checker::with_clearance(model, scene, &problem.variables, &problem.state, *clearance)?;
        checker.keep_clear(*clearance, []);
        for edge in 0..self.learned.graph.edges.len() {
            self.clock.may_go_on()?;
            let graph = &self.learned.graph;
            let [from, to] = graph.edges[edge].ends.map(|end| graph.state(end));
            let (to, effort) = (graph.space.unwrapped(from, to), lra_collision::Effort::Quick);
            let contact =
                checker.onward_among(from, &to, effort, |own| !is_furniture[own]).contact();
            let culprit = contact.and_then(|contact| match contact.bodies[1] {
                Body::Object(place) => Some(scene.objects[place].name.as_str()),
                _ => None,
            });
            self.learned.count_edge(edge as u32, contact.is_some(), culprit);
        }
        Ok(())
    }
}
