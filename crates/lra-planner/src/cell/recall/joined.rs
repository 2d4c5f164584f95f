//! A learned roadmap with one query's start and goals joined in.
//!
//! It is searched from the goals to the start. A *lead* is a goal as seen from one door. Inverse
//! kinematics runs only when the search expands a lead, seeded by its door. The goal's state then
//! takes over the door's edges, both as they are and with their far ends moved along as *twins*.

use lra_core::{EdgeId, Successor, VertexId};

use crate::cell::learned::Learned;
use crate::cell::learned::belief::{Class, Join};
use crate::cell::learned::graph::Way;
use crate::cell::learned::guide::Guide;

/// Of a vertex's ways, only so many of the most promising are offered.
const MOST_WAYS: usize = 24;
/// The length that a lead's miss of one metre counts as: about what an arm's joints turn for it.
const PRICE_OF_MISS: f64 = 3.0;
/// A vertex that would move by less than this share of the goal's shift has no twin.
const LEAST_SHARE: f64 = 0.4;

/// A goal as seen from one door.
pub(super) struct Lead {
    /// The goal's place in the request.
    pub goal: usize,
    pub door: u32,
    /// How far the hand is from the goal there, in metres; 0 for a goal that is a state.
    pub miss: f64,
    pub end: Option<End>,
}

/// A free state that meets a goal.
pub(super) struct End {
    /// Its place among the query's goal states.
    pub place: usize,
    pub state: Vec<f64>,
}

/// A vertex, moved by a share of what lies between a lead's door and its end.
struct Twin {
    lead: usize,
    vertex: u32,
    state: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Node {
    /// Where the search begins. It has no state, and leads everywhere at no cost.
    Source,
    Start,
    Lead(usize),
    Twin(usize),
    Vertex(u32),
}

/// A motion that the search has been offered, under the id of its place.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub class: Class,
    /// The roadmap's edge that it is, or stands in for.
    pub edge: Option<u32>,
    /// The lead whose end it depends on.
    pub lead: Option<usize>,
}

pub(super) struct Joined<'a> {
    learned: &'a Learned,
    start: &'a [f64],
    guide: Option<&'a Guide>,
    absent: Vec<u16>,
    pub leads: Vec<Lead>,
    twins: Vec<Twin>,
    /// Each with its prior.
    pub links: Vec<(Link, f32)>,
    /// The motions that have been tried, and whether each is free.
    verdicts: Vec<([Node; 2], bool)>,
    /// If there is one, motions that are known to be blocked are offered too, at this price.
    pub price_of_blocked: Option<f64>,
    /// The price of the risks that lie ahead, as a share of the length.
    pub risk_ahead: f64,
    /// The one lead that tries a straight line although no edge speaks for it.
    blind_lead: Option<usize>,
}

impl<'a> Joined<'a> {
    pub(super) fn new(
        learned: &'a Learned,
        start: &'a [f64],
        leads: Vec<Lead>,
        absent: Vec<u16>,
    ) -> Self {
        let guide = Guide::nearest(&learned.guides, &learned.graph, start);
        let (twins, links) = (Vec::with_capacity(16), Vec::with_capacity(128));
        Self {
            learned,
            start,
            guide,
            absent,
            leads,
            twins,
            links,
            verdicts: Vec::new(),
            price_of_blocked: None,
            risk_ahead: 0.0,
            blind_lead: None,
        }
    }

    pub(super) fn id(&self, node: Node) -> VertexId {
        let (first, leads) = (self.learned.graph.len(), self.leads.len());
        VertexId(match node {
            Node::Vertex(vertex) => vertex,
            Node::Source => first,
            Node::Start => first + 1,
            Node::Lead(lead) => first + 2 + lead as u32,
            Node::Twin(twin) => first + 2 + (leads + twin) as u32,
        })
    }

    pub(super) fn node(&self, id: VertexId) -> Node {
        match id.index().checked_sub(self.learned.graph.vertices.len()) {
            None => Node::Vertex(id.0),
            Some(0) => Node::Source,
            Some(1) => Node::Start,
            Some(place) if place - 2 < self.leads.len() => Node::Lead(place - 2),
            Some(place) => Node::Twin(place - 2 - self.leads.len()),
        }
    }

    /// Whether a motion is free, if it has been tried either way.
    pub(super) fn verdict(&self, ends: [Node; 2]) -> Option<bool> {
        let [from, to] = ends.map(|end| self.first_like(end));
        self.verdicts.iter().find(|own| own.0 == [from, to] || own.0 == [to, from]).map(|own| own.1)
    }

    pub(super) fn note_verdict(&mut self, ends: [Node; 2], is_free: bool) {
        self.verdicts.push((ends.map(|end| self.first_like(end)), is_free));
    }

    /// The leads of a goal that is a state all have one end, and share their verdicts.
    fn first_like(&self, node: Node) -> Node {
        let Node::Lead(lead) = node else { return node };
        let place = |lead: &Lead| lead.end.as_ref().map(|end| end.place);
        let first = self.leads.iter().position(|own| place(own) == place(&self.leads[lead]));
        Node::Lead(first.unwrap_or(lead))
    }

    /// For a lead that has no end yet, this is its door's.
    pub(super) fn state(&self, node: Node) -> &[f64] {
        match node {
            Node::Source | Node::Start => self.start,
            Node::Vertex(vertex) => self.learned.graph.state(vertex),
            Node::Twin(twin) => &self.twins[twin].state,
            Node::Lead(lead) => match &self.leads[lead] {
                Lead { end: Some(end), .. } => &end.state,
                Lead { door, .. } => self.learned.graph.state(*door),
            },
        }
    }

    /// About how long the way from a vertex to the start is.
    fn way_home(&self, vertex: u32) -> f64 {
        let graph = &self.learned.graph;
        match self.guide.map(|guide| guide.distance(graph, vertex, self.start)) {
            Some(Some(length)) => length,
            Some(None) => graph.distance(vertex, self.start) + graph.scale,
            None => graph.distance(vertex, self.start),
        }
    }

    /// The same from any node, if the way beside it is free.
    pub(super) fn expected(&self, node: Node) -> f64 {
        let vertex = match node {
            Node::Source | Node::Start => return 0.0,
            Node::Vertex(vertex) => return self.way_home(vertex),
            Node::Twin(twin) => self.twins[twin].vertex,
            Node::Lead(lead) => self.leads[lead].door,
        };
        let graph = &self.learned.graph;
        let farther =
            graph.space.distance(self.state(node), self.start) - graph.distance(vertex, self.start);
        (self.way_home(vertex) + farther).max(0.0)
    }

    /// It is no lower bound: a lead counts its miss too, so that few are worth inverse kinematics.
    pub(super) fn heuristic(&self, node: Node) -> f64 {
        let miss = match node {
            Node::Lead(lead) => self.leads[lead].miss,
            _ => 0.0,
        };
        self.expected(node) * (1.0 + self.risk_ahead) + PRICE_OF_MISS * miss
    }

    /// Offers the motions that leave a node. A lead must have been given its end, if it has one.
    pub(super) fn successors(&mut self, node: Node, visit: &mut impl FnMut(Successor)) {
        match node {
            Node::Source => (0..self.leads.len()).for_each(|lead| {
                let id = EdgeId(u32::MAX - lead as u32);
                visit(Successor::new(id, self.id(Node::Lead(lead)), 0.0).known_free(true));
            }),
            Node::Lead(lead) if self.leads[lead].end.is_some() => self.leave_lead(lead, visit),
            Node::Twin(twin) => self.leave_twin(twin, visit),
            Node::Vertex(vertex) => self.leave_vertex(vertex, visit),
            Node::Lead(_) | Node::Start => {}
        }
    }

    fn leave_lead(&mut self, lead: usize, visit: &mut impl FnMut(Successor)) {
        let (graph, node, door) = (&self.learned.graph, Node::Lead(lead), self.leads[lead].door);
        let shift = graph.distance(door, self.state(node));
        let link = |join, edge| Link { class: Class::new(join, shift), edge, lead: Some(lead) };
        match graph.shortcut(door, self.start) {
            Some((edge, _)) => self.offer(node, Node::Start, link(Join::GoalToStart, edge), visit),
            None if *self.blind_lead.get_or_insert(lead) == lead => {
                let blind = Link { class: Class::new(Join::Blind, 0.0), ..link(Join::Blind, None) };
                self.offer(node, Node::Start, blind, visit);
            }
            None => {}
        }
        self.offer(node, Node::Vertex(door), link(Join::GoalToDoor, None), visit);
        for Way { to, edge } in self.ways(door) {
            self.offer(node, Node::Vertex(to), link(Join::GoalToVertex, Some(edge)), visit);
            if let Some(twin) = self.twin(lead, to) {
                self.offer(node, twin, link(Join::GoalToTwin, Some(edge)), visit);
            }
        }
    }

    fn leave_twin(&mut self, twin: usize, visit: &mut impl FnMut(Successor)) {
        let (graph, node) = (&self.learned.graph, Node::Twin(twin));
        let Twin { lead, vertex, .. } = self.twins[twin];
        let (shift, home) = (graph.distance(vertex, self.state(node)), self.way_home(vertex));
        let link = |join, edge| Link { class: Class::new(join, shift), edge, lead: Some(lead) };
        if let Some((edge, _)) = graph.shortcut(vertex, self.start) {
            self.offer(node, Node::Start, link(Join::TwinToStart, edge), visit);
        }
        for Way { to, edge } in self.ways(vertex) {
            if self.way_home(to) < home {
                self.offer(node, Node::Vertex(to), link(Join::TwinToVertex, Some(edge)), visit);
                if let Some(next) = self.twin(lead, to) {
                    self.offer(node, next, link(Join::TwinToTwin, Some(edge)), visit);
                }
            }
        }
    }

    fn leave_vertex(&mut self, vertex: u32, visit: &mut impl FnMut(Successor)) {
        let (graph, node) = (&self.learned.graph, Node::Vertex(vertex));
        if let Some((edge, shift)) = graph.shortcut(vertex, self.start) {
            let join = if edge.is_some() { Join::VertexToStart } else { Join::NearToStart };
            let link = Link { class: Class::new(join, shift), edge, lead: None };
            self.offer(node, Node::Start, link, visit);
        }
        for Way { to, edge } in self.ways(vertex) {
            let link = Link { class: Class::new(Join::Edge, 0.0), edge: Some(edge), lead: None };
            self.offer(node, Node::Vertex(to), link, visit);
        }
    }

    fn ways(&self, vertex: u32) -> Vec<Way> {
        let graph = &self.learned.graph;
        let ways = &graph.vertex(vertex).ways;
        if ways.len() <= MOST_WAYS {
            return ways.clone();
        }
        let promise = |way: &Way| graph.edges[way.edge as usize].length + self.way_home(way.to);
        let mut ranked: Vec<_> = ways.iter().map(|way| (promise(way), *way)).collect();
        ranked.select_nth_unstable_by(MOST_WAYS, |a, b| a.0.total_cmp(&b.0));
        ranked[..MOST_WAYS].iter().map(|own| own.1).collect()
    }

    /// A vertex moves with the goal by the share of the way that still lies ahead of it. It has no
    /// twin if that is next to nothing.
    fn twin(&mut self, lead: usize, vertex: u32) -> Option<Node> {
        let graph = &self.learned.graph;
        if graph.vertex(vertex).is_door {
            return None;
        }
        let is_it = |own: &Twin| (own.lead, own.vertex) == (lead, vertex);
        if let Some(known) = self.twins.iter().position(is_it) {
            return Some(Node::Twin(known));
        }
        let (door, end) = (self.leads[lead].door, self.state(Node::Lead(lead)));
        let share = (self.way_home(vertex) / self.way_home(door)).min(1.0);
        if share < LEAST_SHARE || share * graph.distance(door, end) <= 1e-3 * graph.scale {
            return None;
        }
        let mut state = graph.space.unwrapped(graph.state(door), end);
        for ((value, door), own) in state.iter_mut().zip(graph.state(door)).zip(graph.state(vertex))
        {
            *value = own + share * (*value - door);
        }
        graph.space.clamp(&mut state);
        self.twins.push(Twin { lead, vertex, state });
        Some(Node::Twin(self.twins.len() - 1))
    }

    fn offer(&mut self, from: Node, to: Node, link: Link, visit: &mut impl FnMut(Successor)) {
        let Learned { graph, odds, .. } = self.learned;
        let record = link.edge.map(|edge| &graph.edges[edge as usize].record);
        let prior = odds.chance(link.class) * record.map_or(1.0, |own| own.chance(&self.absent));
        let length = graph.space.distance(self.state(from), self.state(to));
        let successor =
            |length| Successor::new(EdgeId(self.links.len() as u32), self.id(to), length);
        visit(match (self.verdict([from, to]), self.price_of_blocked) {
            (None, _) => successor(length).prior(prior),
            (Some(true), _) => successor(length).known_free(true),
            (Some(false), Some(price)) => successor(length + price).prior(prior),
            (Some(false), None) => return,
        });
        self.links.push((link, prior));
    }
}
