//! A cell's roadmap: short routes that queries have needed, and what became of their edges.

pub(crate) mod belief;
pub(crate) mod doors;
pub(crate) mod furniture;
pub(crate) mod graph;
pub(crate) mod guide;
pub(crate) mod stored;

use lra_model::{LinkId, Pose};

use self::belief::{Class, Odds};
use self::doors::{Doors, Nearest};
use self::furniture::{Furniture, Prover};
use self::graph::Graph;
use self::guide::Guide;
use crate::error::Error;
use crate::output::roadmap::{LearnedRoadmap, RoadmapEdge};

/// Past this many edges, the half that has gone unneeded longest is forgotten.
const MOST_EDGES: usize = 60_000;
/// No more objects than this are remembered by name for blocking edges.
const MOST_CULPRITS: usize = 256;
/// The guides are made anew after this many routes, for the sake of new places to start from.
const ROUTES_PER_GUIDE: u32 = 64;
/// A route begins at an older door that lies within this share of its first line's length.
const SAME_START: f64 = 0.2;
/// Each waypoint is cross-linked with so many older ones.
const CROSS_LINKED: usize = 2;

#[derive(Clone, Debug)]
pub(crate) struct Learned {
    pub furniture: Furniture,
    /// The link whose pose the doors are looked up by.
    pub hand: LinkId,
    pub graph: Graph,
    pub odds: Odds,
    /// The names of objects that have blocked edges.
    pub culprits: Vec<String>,
    pub doors: Doors,
    pub guides: Vec<Guide>,
    /// The running mean of the negative logarithm of an answer's prior.
    pub typical_risk: f32,
    /// How many queries it has learned from.
    pub queries: u64,
    unguided_routes: u32,
}

/// What one query has to teach. It refers to edges by number, so it must be taken in before the
/// roadmap is next pruned.
#[derive(Clone, Debug, Default)]
pub(crate) struct Experience {
    pub trials: Vec<Trial>,
    /// The edges that its answer followed or stood in for.
    pub needed: Vec<u32>,
    /// The negative logarithm of that answer's prior.
    pub risk: Option<f32>,
    /// A path that the roadmap lacks.
    pub route: Option<Vec<Vec<f64>>>,
}

/// One evaluation.
#[derive(Clone, Debug)]
pub(crate) struct Trial {
    pub class: Class,
    pub edge: Option<u32>,
    pub is_blocked: bool,
    pub culprit: Option<String>,
}

impl Learned {
    pub(crate) fn new(furniture: Furniture, hand: LinkId, graph: Graph) -> Result<Self, Error> {
        let (odds, culprits, doors, guides, queries, unguided_routes) = Default::default();
        let mut learned = Self {
            furniture,
            hand,
            graph,
            odds,
            culprits,
            doors,
            guides,
            queries,
            unguided_routes,
            typical_risk: 0.0,
        };
        learned.index()?;
        Ok(learned)
    }

    /// `root_from_hand` in a state of the planned joints.
    pub(crate) fn hand_at(&self, state: &[f64]) -> Result<Pose, Error> {
        let Furniture { model, problem, .. } = &self.furniture;
        let mut whole = problem.state.clone();
        problem.variables.iter().zip(state).for_each(|(&own, &value)| whole[own] = value);
        Ok(model.robot().link_poses(&whole)?[self.hand.index()])
    }

    /// The `count` doors nearest to a state, nearest first, each with its distance.
    pub(crate) fn doors_near(&self, state: &[f64], count: usize) -> Vec<(f64, u32)> {
        let mut nearest = Nearest::new(count);
        for &door in &self.doors.vertices {
            nearest.offer(self.graph.distance(door, state), door);
        }
        nearest.found
    }

    /// Takes in what a query has to teach, and stays within its bounds.
    pub(crate) fn learn(&mut self, experience: &Experience) -> Result<(), Error> {
        self.count(experience);
        if let Some(route) = &experience.route {
            self.add_route(route, &mut self.furniture.prover()?)?;
            self.settle()?;
        }
        Ok(())
    }

    /// Takes in all of an experience but its route.
    pub(crate) fn count(&mut self, experience: &Experience) {
        self.queries += 1;
        self.typical_risk += experience.risk.map_or(0.0, |own| (own - self.typical_risk) / 128.0);
        for Trial { class, edge, is_blocked, culprit } in &experience.trials {
            self.odds.count(*class, *is_blocked);
            if let Some(edge) = *edge {
                self.count_edge(edge, *is_blocked, culprit.as_deref());
            }
        }
        for &edge in &experience.needed {
            self.graph.edges[edge as usize].last_needed = self.queries;
        }
    }

    pub(crate) fn count_edge(&mut self, edge: u32, is_blocked: bool, culprit: Option<&str>) {
        let culprit = culprit.and_then(|name| {
            self.culprits.iter().position(|own| own == name).or_else(|| {
                let place = Some(self.culprits.len()).filter(|&place| place < MOST_CULPRITS)?;
                self.culprits.push(name.to_owned());
                Some(place)
            })
        });
        self.graph.edges[edge as usize].record.count(is_blocked, culprit.map(|own| own as u16));
    }

    /// Adds a path, and links it to the routes beside it. Call [`Self::settle`] before a query.
    pub(crate) fn add_route(
        &mut self,
        route: &[Vec<f64>],
        prover: &mut Prover,
    ) -> Result<(), Error> {
        let [start, second, ..] = route else { return Ok(()) };
        // Starts that are alike share a door, so that they do not crowd each other out.
        let reach = SAME_START * self.graph.space.distance(start, second);
        let hub = self.doors_near(start, 1).pop().filter(|door| door.0 <= reach).map(|door| door.1);
        // Links among the answers to one query mostly cut through what those go round.
        let is_repeat = hub.is_some()
            && self.doors_near(&route[route.len() - 1], 1).iter().any(|door| door.0 == 0.0);
        let first_new = self.graph.len();
        let mut path = vec![hub.unwrap_or_else(|| self.graph.add(start))];
        path.extend(route[1..].iter().map(|state| self.graph.add(state)));
        for door in [path[0], path[path.len() - 1]].into_iter().filter(|&own| own >= first_new) {
            self.graph.vertices[door as usize].is_door = true;
            self.doors.add(door, &self.hand_at(self.graph.state(door))?);
        }
        let starts = &mut self.graph.vertices[path[0] as usize].starts;
        *starts = starts.saturating_add(1);
        for pair in path.windows(2) {
            let is_proved = prover.proves(&self.graph, [pair[0], pair[1]]);
            self.link([pair[0], pair[1]], is_proved);
        }
        for stretch in path.windows(3).filter(|_| !is_repeat) {
            self.cross_link([stretch[0], stretch[1], stretch[2]], first_new, prover);
        }
        self.unguided_routes += 1;
        Ok(())
    }

    /// Lets a path change over between a waypoint's route and those of the nearest older ones.
    fn cross_link(&mut self, [before, own, after]: [u32; 3], first_new: u32, prover: &mut Prover) {
        let mut nearest = Nearest::new(CROSS_LINKED);
        for other in (0..first_new).filter(|&other| !self.graph.vertex(other).is_door) {
            nearest.offer(self.graph.distance(other, self.graph.state(own)), other);
        }
        for (_, other) in nearest.found {
            // A waypoint's first two ways are along its route.
            let theirs = self.graph.vertex(other).ways.iter().take(2).map(|way| [own, way.to]);
            let links: Vec<_> = theirs.chain([[before, other], [after, other]]).collect();
            for ends in links {
                let is_new = self.graph.vertex(ends[0]).ways.iter().all(|way| way.to != ends[1]);
                if is_new && prover.proves(&self.graph, ends) {
                    self.link(ends, true);
                }
            }
        }
    }

    fn link(&mut self, ends: [u32; 2], is_proved: bool) {
        let edge = self.graph.link(ends);
        (edge.is_proved, edge.last_needed) = (is_proved, self.queries);
    }

    /// After routes were added: keeps the roadmap within its bounds, and the guides up to date.
    pub(crate) fn settle(&mut self) -> Result<(), Error> {
        self.settle_within(MOST_EDGES)
    }

    fn settle_within(&mut self, most_edges: usize) -> Result<(), Error> {
        if self.graph.edges.len() > most_edges {
            let mut times: Vec<_> = self.graph.edges.iter().map(|edge| edge.last_needed).collect();
            let middle = times.len() - most_edges / 2;
            return self.keep_needed_after(*times.select_nth_unstable(middle).1);
        }
        if self.unguided_routes >= ROUTES_PER_GUIDE || self.guides.is_empty() {
            (self.guides, self.unguided_routes) = (Guide::all(&self.graph), 0);
        }
        self.guides.iter_mut().for_each(|guide| guide.extend(&self.graph));
        Ok(())
    }

    /// Forgets the edges that no query after the one of this number has needed.
    pub(crate) fn keep_needed_after(&mut self, query: u64) -> Result<(), Error> {
        self.graph = self.graph.filtered(|edge| edge.last_needed > query);
        self.index()
    }

    fn index(&mut self) -> Result<(), Error> {
        self.doors = Doors::default();
        for door in (0..self.graph.len()).filter(|&own| self.graph.vertex(own).is_door) {
            let pose = self.hand_at(self.graph.state(door))?;
            self.doors.add(door, &pose);
        }
        (self.guides, self.unguided_routes) = (Guide::all(&self.graph), 0);
        Ok(())
    }

    /// The places of the culprits that are not among these objects.
    pub(crate) fn absent_from(&self, objects: &[lra_model::Object]) -> Vec<u16> {
        let is_absent = |name: &String| objects.iter().all(|object| object.name != *name);
        self.culprits.iter().zip(0..).filter(|own| is_absent(own.0)).map(|own| own.1).collect()
    }

    /// What a user sees of it, with the beliefs that hold among these objects.
    pub(crate) fn describe(&self, objects: &[lra_model::Object]) -> LearnedRoadmap {
        let (Self { furniture, graph, .. }, absent) = (self, self.absent_from(objects));
        let robot = furniture.model.robot();
        let describe = |edge: &graph::Edge| {
            let blame = edge.record.blame.iter().filter(|own| own.1 > 0);
            let mut blocked_by: Vec<_> = blame
                .map(|&(own, count)| (self.culprits[usize::from(own)].clone(), u32::from(count)))
                .collect();
            blocked_by.sort_by_key(|own| std::cmp::Reverse(own.1));
            RoadmapEdge {
                ends: edge.ends.map(|end| end as usize),
                belief: edge.record.chance(&absent).into(),
                tried: edge.record.tally.tried.into(),
                blocked: edge.record.tally.blocked.into(),
                blocked_by,
            }
        };
        let path = furniture.problem.empty_path(robot);
        LearnedRoadmap {
            joint_names: path.joint_names,
            held: path.held,
            hand: robot.links()[self.hand.index()].name.clone(),
            furniture: furniture.scene.objects.iter().map(|own| own.name.clone()).collect(),
            vertices: (0..graph.len()).map(|vertex| graph.state(vertex).to_vec()).collect(),
            edges: graph.edges.iter().map(describe).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use lra_collision::CollisionModel;
    use lra_model::{Goal, Request, Robot, Scene};

    use super::*;
    use crate::problem::{self, Problem};

    #[test]
    fn it_stays_within_its_bound_and_keeps_what_is_needed() {
        let urdf = r#"
            <robot name="slide">
              <link name="floor"/> <link name="head"/>
              <joint name="x" type="prismatic"><parent link="floor"/> <child link="head"/>
                <axis xyz="1 0 0"/> <limit lower="0" upper="1"/></joint>
            </robot>"#;
        let model =
            Arc::new(CollisionModel::new(Robot::from_strings(urdf, None).unwrap()).unwrap());
        let (scene, request) =
            (Scene::default(), Request::new(vec![0.0], Goal::State(vec![1.0].into())));
        let problem = Problem::new(model.robot(), &scene, &request).unwrap();
        let space = problem::space(model.robot(), &problem.variables).unwrap();
        let furniture = Furniture::new(model, scene, problem, 0.0);
        let mut learned =
            Learned::new(furniture.unwrap(), LinkId::new(0), Graph::new(space, 1.0)).unwrap();
        let (mut prover, mut rng) =
            (learned.furniture.prover().unwrap(), fastrand::Rng::with_seed(1));
        let mut favourite = None;
        for _ in 0..300 {
            let route = [(); 3].map(|()| vec![rng.f64()]);
            let is_favourite = |edge: &graph::Edge| Some(edge.length) == favourite;
            let needed = learned.graph.edges.iter().position(is_favourite).map(|own| own as u32);
            assert_eq!(needed.is_some(), favourite.is_some());
            learned.count(&Experience { needed: Vec::from_iter(needed), ..Experience::default() });
            learned.add_route(&route, &mut prover).unwrap();
            learned.settle_within(100).unwrap();
            favourite.get_or_insert(learned.graph.edges[0].length);
            assert!(learned.graph.edges.len() <= 100 && learned.graph.len() <= 200);
            assert!(learned.doors.vertices.iter().all(|&door| learned.graph.vertex(door).is_door));
        }
    }
}
