//! The robot as the filter sees it in one query: each part on the last frame that a planned joint
//! moves, and the parts on one such frame in one ball.

use std::ops::Range;
use std::sync::Arc;

use crate::lanes::{LANES, Row};
use crate::math::{Ball, Bounds, Rigid, narrow, widen};
use crate::motion::Placement;
use crate::pair::PartPair;
use crate::part::Part;
use crate::skeleton::{Lever, Skeleton};
use crate::solid::Cell;
use crate::spheres::Sphere;

/// A part in the frame that it moves with, which is the root's if it never does.
#[derive(Debug)]
pub(crate) struct Mount {
    pub frame: usize,
    pub spheres: Arc<[Sphere]>,
    /// The first of them, which holds the rest.
    pub root: Sphere,
    /// Holds all of the part's pieces.
    pub cell: Cell,
    pub cluster: usize,
}

/// The parts that move as one body, or a single part that stands still.
#[derive(Debug)]
pub(crate) struct Cluster {
    pub frame: usize,
    /// A ball that holds them all.
    pub centre: [f32; 3],
    pub radius: f32,
    /// And a box that does.
    pub cell: Cell,
    /// A run of [`Mounts::members`].
    pub members: Range<usize>,
}

/// One joint as a [`Lever`] of up to eight clusters.
#[derive(Debug)]
pub(crate) struct LeverRow {
    pub frame: usize,
    pub prismatic: bool,
    /// One for each cluster that the joint carries, and else zero.
    pub carries: Row,
    pub lengths: Row,
}

/// The pairs of parts between two clusters.
#[derive(Debug)]
pub(crate) struct ClusterPair {
    pub clusters: [usize; 2],
    /// A run of the world's pairs.
    pub pairs: Range<usize>,
    /// The joints between the two, as a run of [`Mounts::between`].
    pub levers: Range<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct Mounts {
    /// One for each part.
    pub parts: Vec<Mount>,
    /// Those that move come first, outermost first.
    pub clusters: Vec<Cluster>,
    pub moving: usize,
    /// Positions in the parts.
    pub members: Vec<usize>,
    /// For each eight moving clusters, the joints that carry any, outermost first.
    pub levers: Vec<Vec<LeverRow>>,
    pub pairs: Vec<ClusterPair>,
    pub between: Vec<Lever>,
}

impl Mounts {
    /// `last_driven` gives the frame that each moves with, and `placements` where they all are in
    /// some state. Sorts `pairs` by their clusters.
    pub(crate) fn new(
        skeleton: &Skeleton,
        parts: &[Arc<Part>],
        pairs: &mut [Arc<PartPair>],
        (last_driven, placements): (&[usize], &[Placement]),
    ) -> Self {
        let (mut mounts, mut balls) = (Self::default(), Vec::with_capacity(parts.len()));
        mounts.parts.extend(parts.iter().map(|part| {
            let frame = last_driven[part.frame];
            let pose = (frame != part.frame).then(|| {
                placements[frame].root_from_frame.inverse() * placements[part.frame].root_from_frame
            });
            let centre = pose.map_or(part.ball.centre, |pose| pose.point(part.ball.centre));
            balls.push(Ball { centre, ..part.ball });
            Mount::new(part, frame, pose)
        }));
        let mut members: Vec<_> = (0..parts.len()).collect();
        members.sort_unstable_by_key(|&part| std::cmp::Reverse((mounts.parts[part].frame, part)));
        let frame_of = |part: usize| last_driven[parts[part].frame];
        let mut first = 0;
        let mut wholes = Vec::with_capacity(parts.len());
        mounts.clusters.reserve(parts.len());
        for own in members.chunk_by(|&a, &b| frame_of(a) == frame_of(b) && frame_of(a) != 0) {
            own.iter().for_each(|&part| mounts.parts[part].cluster = mounts.clusters.len());
            let (frame, ball) = (frame_of(own[0]), around(own.iter().map(|&part| balls[part])));
            if frame != 0 {
                mounts.add_levers(skeleton, frame, ball);
            }
            let (centre, radius) = (narrow(ball.centre), ball.radius as f32);
            let cells = own.iter().map(|&part| mounts.parts[part].cell.bounds());
            let cell = cells.fold(Bounds::EMPTY, Bounds::join).into();
            wholes.push((frame, ball));
            mounts.clusters.push(Cluster {
                frame,
                centre,
                radius,
                cell,
                members: first..first + own.len(),
            });
            first += own.len();
        }
        mounts.members = members;

        let key =
            |pair: &PartPair| [mounts.parts[pair.moving].cluster, mounts.parts[pair.fixed].cluster];
        pairs.sort_by_key(|pair| key(pair));
        let (mut first, mut between) = (0, Vec::with_capacity(4 * pairs.len()));
        let runs = pairs.chunk_by(|a, b| key(a) == key(b)).map(|own| {
            first += own.len();
            let (clusters, before) = (key(&own[0]), between.len());
            let [(moving, ball), (fixed, _)] = [wholes[clusters[0]], wholes[clusters[1]]];
            skeleton.levers(moving, fixed, ball, &mut between);
            ClusterPair { clusters, pairs: first - own.len()..first, levers: before..between.len() }
        });
        mounts.pairs = runs.collect();
        mounts.between = between;
        mounts
    }

    /// Enters the next moving cluster.
    fn add_levers(&mut self, skeleton: &Skeleton, frame: usize, ball: Ball) {
        let (row, lane) = (self.moving / LANES, self.moving % LANES);
        self.moving += 1;
        self.levers.resize_with(row + 1, || Vec::with_capacity(skeleton.depth));
        let rows = &mut self.levers[row];
        skeleton.each_lever(frame, 0, ball, |lever| {
            let place = rows.partition_point(|row| row.frame > lever.frame);
            if rows.get(place).is_none_or(|row| row.frame != lever.frame) {
                let (frame, prismatic, zeros) = (lever.frame, lever.prismatic, Row::default());
                rows.insert(place, LeverRow { frame, prismatic, carries: zeros, lengths: zeros });
            }
            (rows[place].carries.0[lane], rows[place].lengths.0[lane]) = (1.0, lever.length as f32);
        });
    }
}

impl Mount {
    /// `pose` takes the part's own frame to `frame`, if they differ.
    fn new(part: &Part, frame: usize, pose: Option<Rigid>) -> Self {
        let Some(pose) = pose else {
            let (spheres, cell) = (Arc::clone(&part.spheres), part.bounds.into());
            return Self { frame, root: spheres[0], spheres, cell, cluster: 0 };
        };
        let moved = |own: &Sphere| Sphere { centre: narrow(pose.point(widen(own.centre))), ..*own };
        let spheres: Arc<[Sphere]> = part.spheres.iter().map(moved).collect();
        Self { frame, root: spheres[0], spheres, cell: part.bounds.moved(&pose).into(), cluster: 0 }
    }
}

/// A ball that holds some balls, found in two passes.
fn around(balls: impl Iterator<Item = Ball> + Clone) -> Ball {
    let corners = balls.clone().flat_map(|own| [own.centre - own.radius, own.centre + own.radius]);
    let centre = Bounds::of(corners).centre();
    let radii = balls.map(|own| own.centre.distance(centre) + own.radius);
    Ball { centre, radius: radii.fold(0.0, f64::max) }
}
