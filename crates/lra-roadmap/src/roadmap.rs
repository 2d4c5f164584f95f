//! What a planner keeps between queries: vertices, and what it knows of the links among them.

use lra_core::Search;

use crate::error::Error;
use crate::oracle::Check;
use crate::space::JointSpace;

/// Past this many vertices or links, the next query begins by keeping only the paths it returned.
const MOST_KEPT: usize = 20_000;

/// What is known of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Knowledge {
    /// It must be evaluated before a path can use it.
    Unknown,
    /// The oracle called it free.
    Free,
    /// The oracle called it blocked, by this culprit.
    Blocked(Option<u32>),
}

impl From<Check> for Knowledge {
    fn from(check: Check) -> Self {
        match check {
            Check::Free => Self::Free,
            Check::Blocked { culprit, .. } => Self::Blocked(culprit),
            Check::Unknown => Self::Unknown,
        }
    }
}

/// The straight line between two vertices of a [`Roadmap`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// The vertices.
    pub ends: [u32; 2],
    /// What is known of it.
    pub knowledge: Knowledge,
}

/// A roadmap that grows where queries need it, and keeps the oracle's verdicts.
///
/// When the world changes, tell it which verdicts no longer hold with [`Roadmap::revise`].
#[derive(Debug)]
pub struct Roadmap {
    pub(crate) graph: Stored,
    /// The shortened paths that it has returned, the latest last.
    pub(crate) answers: Vec<Vec<u32>>,
    pub(crate) search: Search,
}

impl Clone for Roadmap {
    fn clone(&self) -> Self {
        Self { graph: self.graph.clone(), answers: self.answers.clone(), search: Search::new() }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Stored {
    pub space: JointSpace,
    states: Vec<f64>,
    pub links: Vec<Link>,
}

impl Stored {
    #[inline]
    pub(crate) fn state(&self, vertex: u32) -> &[f64] {
        &self.states[vertex as usize * self.space.dimension()..][..self.space.dimension()]
    }

    pub(crate) fn len(&self) -> u32 {
        (self.states.len() / self.space.dimension()) as u32
    }

    pub(crate) fn add(&mut self, state: &[f64]) -> u32 {
        self.states.extend_from_slice(state);
        self.len() - 1
    }

    pub(crate) fn link(&mut self, from: u32, to: u32, knowledge: Knowledge) {
        self.links.push(Link { ends: [from, to], knowledge });
    }

    #[inline]
    pub(crate) fn distance(&self, from: u32, to: u32) -> f64 {
        self.space.distance(self.state(from), self.state(to))
    }

    pub(crate) fn length(&self, path: &[u32]) -> f64 {
        path.windows(2).map(|pair| self.distance(pair[0], pair[1])).sum::<f64>().abs()
    }

    /// How much there is now, for [`Self::truncate`].
    pub(crate) fn size(&self) -> (u32, usize) {
        (self.len(), self.links.len())
    }

    pub(crate) fn truncate(&mut self, (vertices, links): (u32, usize)) {
        self.states.truncate(vertices as usize * self.space.dimension());
        self.links.truncate(links);
    }

    /// Adds a free path whose first and last states are those of the vertices `ends`.
    pub(crate) fn add_path(&mut self, ends: [u32; 2], between: &[Vec<f64>]) -> Vec<u32> {
        let mut path = vec![ends[0]];
        path.extend(between.iter().map(|state| self.add(state)));
        path.push(ends[1]);
        path.windows(2).for_each(|pair| self.link(pair[0], pair[1], Knowledge::Free));
        path
    }
}

impl Roadmap {
    /// An empty roadmap.
    pub fn new(space: JointSpace) -> Self {
        let (states, links) = (Vec::with_capacity(2048), Vec::with_capacity(256));
        Self { graph: Stored { space, states, links }, answers: Vec::new(), search: Search::new() }
    }

    /// Rebuilds a roadmap from its [`vertices`](Self::vertices), [`links`](Self::links) and
    /// [`paths`](Self::paths). It believes the links: a stored "free" that may be stale belongs
    /// here as [`Knowledge::Unknown`].
    pub fn from_parts(
        space: JointSpace,
        vertices: &[Vec<f64>],
        links: impl IntoIterator<Item = ([u32; 2], Knowledge)>,
        paths: Vec<Vec<u32>>,
    ) -> Result<Self, Error> {
        let mut roadmap = Self::new(space);
        let graph = &mut roadmap.graph;
        for state in vertices {
            graph.space.validate(state)?;
            graph.add(state);
        }
        links.into_iter().for_each(|([from, to], knowledge)| graph.link(from, to, knowledge));
        let named = graph.links.iter().flat_map(|link| &link.ends).chain(paths.iter().flatten());
        if let Some(&vertex) = named.into_iter().find(|&&vertex| vertex >= graph.len()) {
            return Err(Error::Vertex(vertex));
        }
        roadmap.answers = paths.into_iter().filter(|path| !path.is_empty()).collect();
        Ok(roadmap)
    }

    /// The space that it lies in.
    pub fn space(&self) -> &JointSpace {
        &self.graph.space
    }

    /// The state of each vertex.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.graph.states.chunks_exact(self.graph.space.dimension())
    }

    /// The links.
    pub fn links(&self) -> &[Link] {
        &self.graph.links
    }

    /// The vertices of the shortened paths that it has returned, which need not be free any more.
    pub fn paths(&self) -> &[Vec<u32>] {
        &self.answers
    }

    /// Replaces what is known of each link by what `revised` says, given the link's motion.
    pub fn revise(&mut self, mut revised: impl FnMut(&[f64], &[f64], Knowledge) -> Knowledge) {
        self.trim();
        let (graph, mut end) = (&mut self.graph, Vec::new());
        for index in 0..graph.links.len() {
            let Link { ends: [from, to], knowledge } = graph.links[index];
            graph.space.unwrap_into(graph.state(from), graph.state(to), &mut end);
            graph.links[index].knowledge = revised(graph.state(from), &end, knowledge);
        }
    }

    /// Bounds the memory, and the time that a revision takes.
    pub(crate) fn trim(&mut self) {
        let old = &self.graph;
        if old.links.len().max(old.len() as usize) <= MOST_KEPT {
            return;
        }
        let mut kept = Self::new(old.space.clone());
        let mut renumbered = rustc_hash::FxHashMap::default();
        for path in self.answers.iter().rev() {
            if kept.graph.len() as usize + path.len() > MOST_KEPT / 4 {
                break;
            }
            let add =
                |&v: &u32| *renumbered.entry(v).or_insert_with(|| kept.graph.add(old.state(v)));
            let path = path.iter().map(add).collect();
            kept.answers.insert(0, path);
        }
        for Link { ends: [from, to], knowledge } in &old.links {
            if let (Some(&from), Some(&to)) = (renumbered.get(from), renumbered.get(to)) {
                kept.graph.link(from, to, *knowledge);
            }
        }
        (self.graph, self.answers) = (kept.graph, kept.answers);
    }
}
