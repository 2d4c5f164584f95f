//! A learned roadmap as its file holds it. Reading proves the edges against the furniture anew.

use std::collections::BTreeMap;
use std::sync::Arc;

use lra_collision::CollisionModel;
use lra_model::Scene;
use serde::{Deserialize, Serialize};

use super::belief::Tally;
use super::furniture::Furniture;
use super::graph::Graph;
use super::{Learned, MOST_CULPRITS, MOST_EDGES};
use crate::cell::print::Print;
use crate::error::Error;
use crate::output::path::Path;
use crate::problem::{self, Problem};

/// After about this many nanoseconds of proofs, the other edges are left for the queries to prove.
const MOST_WORK: u64 = 500_000_000;

/// The ends, how often it was tried and blocked, and places among the culprits with their counts.
type StoredEdge = ([u32; 2], u16, u16, Vec<(u16, u16)>);

#[derive(Serialize, Deserialize)]
pub(crate) struct Stored {
    joint_names: Vec<String>,
    /// A state of those joints, and the values of the others.
    start: Vec<f64>,
    held: BTreeMap<String, f64>,
    hand: String,
    furniture: Scene,
    clearance: f64,
    scale: f64,
    vertices: Vec<Vec<f64>>,
    /// Vertices, each with the number of routes that began there.
    doors: Vec<(u32, u32)>,
    /// Those that have gone unneeded longest come first.
    edges: Vec<StoredEdge>,
    culprits: Vec<String>,
    /// How often each class of motion was tried and blocked.
    odds: Vec<(u16, u16)>,
    #[serde(default)]
    typical_risk: f32,
}

impl Stored {
    pub(crate) fn new(learned: &Learned) -> Self {
        let Learned { furniture, graph, .. } = learned;
        let robot = furniture.model.robot();
        let path = furniture.problem.empty_path(robot);
        let mut edges: Vec<_> = graph.edges.iter().collect();
        edges.sort_by_key(|edge| edge.last_needed);
        let edges = edges.into_iter().map(|edge| {
            let blame = edge.record.blame.into_iter().filter(|own| own.1 > 0).collect();
            (edge.ends, edge.record.tally.tried, edge.record.tally.blocked, blame)
        });
        Self {
            joint_names: path.joint_names,
            start: furniture.problem.start(),
            held: path.held,
            hand: robot.links()[learned.hand.index()].name.clone(),
            furniture: furniture.scene.clone(),
            clearance: furniture.clearance,
            scale: graph.scale,
            vertices: (0..graph.len()).map(|vertex| graph.state(vertex).to_vec()).collect(),
            doors: learned.doors.vertices.iter().map(|&v| (v, graph.vertex(v).starts)).collect(),
            edges: edges.collect(),
            culprits: learned.culprits.clone(),
            typical_risk: learned.typical_risk,
            odds: learned.odds.0.iter().map(|own| (own.tried, own.blocked)).collect(),
        }
    }

    /// Adds all to a checksum but the furniture, which is compared with each query's scene anyway,
    /// and the typical risk, which only sets the search's pace.
    pub(crate) fn print(&self, print: Print) -> Print {
        let names = self.joint_names.iter().chain(self.held.keys()).chain(&self.culprits);
        let states =
            self.start.iter().chain(self.held.values()).chain(self.vertices.iter().flatten());
        let pair = |&(a, b): &(u16, u16)| [a, b].map(u32::from);
        let edges = self.edges.iter().flat_map(|(ends, tried, blocked, blame)| {
            [*ends, pair(&(*tried, *blocked))].into_iter().chain(blame.iter().map(pair))
        });
        let counts = edges.chain(self.doors.iter().map(|&own| own.into()));
        names
            .fold(print.name(&self.hand), |print, name| print.name(name))
            .numbers(states.copied().chain([self.clearance, self.scale]))
            .numbers(counts.chain(self.odds.iter().map(pair)).flatten().map(f64::from))
    }

    pub(crate) fn restore(self, model: &Arc<CollisionModel>) -> Result<Learned, Error> {
        self.validate().map_err(|fault| Error::Invalid(format!("it has {fault}")))?;
        let robot = model.robot();
        let mut path = Path::new(self.joint_names, vec![self.start]);
        path.held = self.held;
        let problem = Problem::of_path(robot, &path)?;
        let links = robot.links().iter().map(|link| &link.name);
        let hand =
            robot.link_id(&self.hand).ok_or_else(|| Error::unknown("link", &self.hand, links))?;

        let mut graph = Graph::new(problem::space(robot, &problem.variables)?, self.scale);
        for mut state in self.vertices {
            // The limits may have been wider when it was learned.
            graph.space.clamp(&mut state);
            // Many turns out, the rounding of a value would be more than the proof allows for.
            for (value, axis) in state.iter_mut().zip(graph.space.axes()) {
                if *axis == lra_roadmap::Axis::Circular && value.abs() > 1e3 {
                    *value %= std::f64::consts::TAU;
                }
            }
            graph.add(&state);
        }
        for (door, starts) in self.doors {
            let vertex = &mut graph.vertices[door as usize];
            (vertex.is_door, vertex.starts) = (true, starts);
        }
        let furniture = Furniture::new(Arc::clone(model), self.furniture, problem, self.clearance)?;
        let (mut prover, queries) = (furniture.prover()?, self.edges.len() as u64);
        for ((ends, tried, blocked, blame), age) in self.edges.into_iter().zip(1..) {
            let is_proved = prover.work() < MOST_WORK && prover.proves(&graph, ends);
            let edge = graph.link(ends);
            (edge.is_proved, edge.last_needed) = (is_proved, age);
            edge.record.tally = Tally::new(tried, blocked);
            edge.record.blame.iter_mut().zip(blame).for_each(|(own, stored)| *own = stored);
        }
        let mut learned = Learned::new(furniture, hand, graph)?;
        (learned.culprits, learned.queries) = (self.culprits, queries);
        learned.typical_risk = self.typical_risk.clamp(0.0, 1e3);
        for (own, (tried, blocked)) in learned.odds.0.iter_mut().zip(self.odds) {
            *own = Tally::new(tried, blocked);
        }
        Ok(learned)
    }

    fn validate(&self) -> Result<(), &'static str> {
        let is_state = |state: &Vec<f64>| {
            state.len() == self.joint_names.len() && state.iter().all(|own| own.abs() <= 1e9)
        };
        let ends = self.edges.iter().flat_map(|edge| edge.0);
        let mut vertices = ends.chain(self.doors.iter().map(|door| door.0));
        let mut blamed = self.edges.iter().flat_map(|edge| &edge.3);
        if self.edges.len().max(self.vertices.len()) > 2 * MOST_EDGES
            || self.culprits.len() > MOST_CULPRITS
        {
            Err("more in it than a roadmap can have")
        } else if !self.vertices.iter().all(is_state) {
            Err("a vertex that is no state of its joints")
        } else if vertices.any(|own| own as usize >= self.vertices.len()) {
            Err("an edge or a door at a vertex that it lacks")
        } else if blamed.any(|own| usize::from(own.0) >= self.culprits.len()) {
            Err("an edge that blames an object that it does not name")
        } else if !((0.0..=1e3).contains(&self.clearance) && (0.0..=1e12).contains(&self.scale)) {
            Err("a clearance or a scale that is out of range")
        } else {
            Ok(())
        }
    }
}
