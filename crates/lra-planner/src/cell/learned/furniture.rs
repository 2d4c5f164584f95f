//! What stands still in a cell, and when a proof against it holds for a query.

use std::sync::Arc;

use lra_collision::{Checker, CollisionModel, Effort};
use lra_model::{Object, Scene};

use super::graph::Graph;
use crate::cell::memory::{Excuses, forbids_no_more};
use crate::error::Error;
use crate::problem::Problem;
use crate::workspace::Workspace;

/// A longer edge is not worth proving ahead of time. It is proved when a query needs it.
const LONGEST: f64 = 100.0;

#[derive(Clone, Debug)]
pub(crate) struct Furniture {
    pub model: Arc<CollisionModel>,
    /// Its objects are the furniture.
    pub scene: Scene,
    /// The joints that move, and the values of the others.
    pub problem: Problem,
    /// The clearance that edges are proved with.
    pub clearance: f64,
    excuses: Excuses,
}

/// Proves edges against the furniture, and against the robot itself.
pub(crate) struct Prover(Checker);

impl Prover {
    /// A path is a chain of motions from a free start, so it is enough that no surfaces meet.
    pub(crate) fn proves(&mut self, graph: &Graph, [from, to]: [u32; 2]) -> bool {
        let (from, to) = (graph.state(from), graph.state(to));
        graph.space.distance(from, to) <= LONGEST
            && self.0.onward(from, &graph.space.unwrapped(from, to), Effort::Quick).is_free()
    }

    /// The work so far, in about nanoseconds.
    pub(crate) fn work(&self) -> u64 {
        self.0.work()
    }
}

impl Furniture {
    pub(crate) fn new(
        model: Arc<CollisionModel>,
        scene: Scene,
        problem: Problem,
        clearance: f64,
    ) -> Result<Self, Error> {
        let mut furniture = Self { model, scene, problem, clearance, excuses: Excuses::default() };
        furniture.excuses = Excuses::of(&furniture.prover()?.0);
        Ok(furniture)
    }

    pub(crate) fn prover(&self) -> Result<Prover, Error> {
        let Self { model, scene, problem, clearance, .. } = self;
        let mut checker =
            Checker::with_clearance(model, scene, &problem.variables, &problem.state, *clearance)?;
        checker.keep_clear(*clearance, []);
        Ok(Prover(checker))
    }

    /// For each object of a scene, whether it is a piece of the furniture, unchanged.
    pub(crate) fn recognise(&self, scene: &Scene) -> Vec<bool> {
        // Scenes mostly list their objects in one order, so each search begins after the last find.
        let (pieces, mut next) = (&self.scene.objects, 0);
        let is_piece = |object: &Object| {
            let mut places = (next..pieces.len()).chain(0..next);
            let place = places.find(|&place| pieces[place].name == object.name);
            next = place.map_or(next, |place| place + 1);
            place.is_some_and(|place| pieces[place] == *object)
        };
        scene.objects.iter().map(is_piece).collect()
    }

    /// Whether a proved edge needs no proof in `workspace` but against the objects that are not
    /// [recognised](Self::recognise).
    pub(crate) fn vouches_in(&self, workspace: &Workspace) -> bool {
        let Workspace { scene, problem, setting, .. } = *workspace;
        let is_held_alike = |variable: usize| {
            problem.variables.contains(&variable)
                || problem.state[variable] == self.problem.state[variable]
        };
        Arc::ptr_eq(&setting.model, &self.model)
            && problem.variables == self.problem.variables
            && (0..problem.state.len()).all(is_held_alike)
            && workspace.kept_clear <= self.clearance
            && scene.world_from_base == self.scene.world_from_base
            && Excuses::of(&workspace.checker) == self.excuses
            && forbids_no_more(scene, &self.scene)
    }
}
