//! Sorts a mesh's triangles into shells, and says how tidy each is.

use std::sync::OnceLock;

use super::{patches, peel};
use crate::math::{Bounds, Vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// Each edge is walked as often in one direction as in the other.
    Oriented,
    /// The same, once some triangles are turned over. Which way it was meant to face is unknown.
    Mended,
    /// Each edge borders an even number of triangles.
    Closed,
    /// No edge is free, but crossings cannot be counted: it has inner walls, or two sides.
    Sealed,
    Open,
}

/// A set of triangles that closes by itself, or a connected set of the others.
#[derive(Debug)]
pub(super) struct Shell {
    pub kind: Kind,
    pub bounds: Bounds,
    seed: Vector,
    /// Six times the signed volume.
    volume: f64,
    /// Another shell, and whether this one lies within it.
    pub within: OnceLock<(u32, bool)>,
}

#[derive(Debug)]
pub(crate) struct Shells {
    shells: Vec<Shell>,
    of_triangle: Vec<u32>,
    is_turned: Vec<bool>,
}

impl Shells {
    pub(crate) fn new(vertices: &[Vector], triangles: &[[u32; 3]]) -> Self {
        let mut sides = peel::sides(triangles);
        let is_peeled = peel::peeled(&sides, triangles.len());
        sides.retain(|side| !is_peeled[side.triangle as usize]);
        let (patch_of, is_turned) = patches::closed(&sides, triangles.len());
        // A closed patch has a node to itself. Other triangles join through their vertices, and
        // peeled ones through a second copy of each.
        let first_patch = 2 * vertices.len() as u32;
        let nodes = |t: usize| match patch_of[t] {
            Some(patch) => [first_patch + patch; 3],
            None => triangles[t].map(|corner| 2 * corner + u32::from(is_peeled[t])),
        };
        let mut leader: Vec<u32> = (0..first_patch + triangles.len() as u32).collect();
        for triangle in 0..triangles.len() {
            let leaders = nodes(triangle).map(|node| find(&mut leader, node));
            leaders.into_iter().for_each(|other| leader[other as usize] = leaders[0]);
        }
        let (mut shells, mut of_triangle) = (Vec::new(), Vec::with_capacity(triangles.len()));
        let mut of_leader = vec![u32::MAX; leader.len()];
        for (triangle, corners) in triangles.iter().enumerate() {
            let index = &mut of_leader[find(&mut leader, nodes(triangle)[0]) as usize];
            let corners = corners.map(|corner| vertices[corner as usize]);
            if *index == u32::MAX {
                *index = shells.len() as u32;
                let kind = if is_peeled[triangle] { Kind::Open } else { Kind::Oriented };
                let (bounds, within) = (Bounds::EMPTY, OnceLock::new());
                shells.push(Shell { kind, bounds, seed: corners[0], volume: 0.0, within });
            }
            of_triangle.push(*index);
            let shell = &mut shells[*index as usize];
            let [a, b, c] = corners.map(|corner| corner - shell.seed);
            shell.volume += a.dot(b.cross(c));
            shell.bounds = shell.bounds.join(Bounds::of(corners));
            if is_turned[triangle] {
                shell.kind = Kind::Mended;
            }
        }
        sides.retain(|side| patch_of[side.triangle as usize].is_none());
        for edge in sides.chunk_by(|a, b| a.ends == b.ends) {
            let kind = &mut shells[of_triangle[edge[0].triangle as usize] as usize].kind;
            if edge.len() % 2 == 1 {
                *kind = Kind::Sealed;
            } else if 2 * edge.iter().filter(|side| side.is_upward).count() != edge.len() {
                *kind = Kind::Closed.max(*kind);
            }
        }
        for shell in shells.iter_mut().filter(|shell| shell.kind == Kind::Oriented) {
            if shell.volume.abs() <= 1e-5 * shell.bounds.half().element_product() {
                shell.kind = Kind::Sealed;
            }
        }
        Self { shells, of_triangle, is_turned }
    }

    pub(crate) fn all_closed(&self) -> bool {
        self.shells.iter().all(|shell| shell.kind <= Kind::Closed)
    }

    pub(crate) fn count(&self) -> usize {
        self.shells.len()
    }

    /// One point of each shell.
    pub(crate) fn seeds(&self) -> impl Iterator<Item = Vector> {
        self.shells.iter().map(|shell| shell.seed)
    }

    pub(super) fn get(&self, shell: u32) -> &Shell {
        &self.shells[shell as usize]
    }

    /// The shell that a triangle belongs to.
    pub(super) fn of(&self, triangle: usize) -> u32 {
        self.of_triangle[triangle]
    }

    /// Whether a triangle must be turned over to agree with the rest of its shell.
    pub(super) fn is_turned(&self, triangle: usize) -> bool {
        self.is_turned[triangle]
    }
}

fn find(leader: &mut [u32], mut node: u32) -> u32 {
    while leader[node as usize] != node {
        leader[node as usize] = leader[leader[node as usize] as usize];
        node = leader[node as usize];
    }
    node
}
