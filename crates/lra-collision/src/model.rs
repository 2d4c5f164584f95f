//! All that the checks need to know of a robot, worked out once.

use std::f64::consts::PI;
use std::sync::{Arc, Mutex, PoisonError};

use lra_model::{AttachedObject, LinkId, Robot, Scene};
use nalgebra::Point3;

use crate::chart::Chart;
use crate::error::Error;
use crate::exact::Exact;
use crate::math::{Ball, Rigid, widen};
use crate::motion::{Motion, Placement};
use crate::overlap;
use crate::pair::PartPair;
use crate::part::{self, Part};
use crate::skeleton::Skeleton;
use crate::solid::SolidCache;
use crate::threads::map_on_threads;
use crate::verdict::{Body, SkipReason, Skipped};

/// Two links that touch in this many states in a row are worth an attempt to prove that they always do.
const TRIALS: usize = 100;
/// Two that touch in this many probably overlap by design.
const SUSPICIOUS: usize = 8;
/// The visits of the exact check that one chart may take for each of its 64 squares, and all of them together.
const CHART_VISITS: u64 = 1_500;
const CHARTS_VISITS: u64 = 12_000;
/// Attached objects whose spheres are kept.
const REMEMBERED: usize = 16;

/// A robot with its fitted spheres, its indexed meshes and the pairs of links to check.
#[derive(Debug)]
pub struct CollisionModel {
    robot: Arc<Robot>,
    pub(crate) skeleton: Skeleton,
    /// One for each link that has collision geometry.
    pub(crate) parts: Vec<Arc<Part>>,
    pub(crate) links: Vec<LinkId>,
    pub(crate) pairs: Vec<Arc<PartPair>>,
    pub(crate) always_touching: Vec<Arc<PartPair>>,
    /// Pairs that are checked, but look as if they overlap by design.
    suspicious: Vec<[LinkId; 2]>,
    pub(crate) cache: SolidCache,
    size: f64,
    attached: Mutex<Vec<(AttachedObject, Arc<Part>)>>,
}

/// Whether a scene's collision matrix has two links checked, in spite of a reason to skip them.
fn is_overruled(reason: SkipReason, scene: &Scene, a: &str, b: &str) -> bool {
    match reason {
        SkipReason::Srdf if scene.replaces_srdf() => !scene.allows(a, b),
        SkipReason::Srdf | SkipReason::Adjacent => scene.forbids(a, b),
        _ => false,
    }
}

impl CollisionModel {
    /// Fits spheres to every link and charts its neighbours, on all cores. This takes tens of
    /// milliseconds or more, so share the result.
    pub fn new(robot: impl Into<Arc<Robot>>) -> Result<Self, Error> {
        let robot: Arc<Robot> = robot.into();
        let (skeleton, cache) = (Skeleton::new(&robot), SolidCache::default());
        let (mut shapes, mut links, mut size) = (Vec::new(), Vec::new(), 1e-6_f64);
        for (index, link) in robot.links().iter().enumerate() {
            let (frame, frame_from_link) = skeleton.links[index];
            let pieces = part::pieces(&link.name, &link.collisions, frame_from_link, &cache)?;
            if !pieces.is_empty() {
                size = size.max(part::reach(&skeleton, frame, &pieces));
                shapes.push((frame, pieces));
                links.push(LinkId::new(index));
            }
        }
        let fit = |(frame, pieces): &(usize, Vec<_>)| {
            Arc::new(Part::new(&skeleton, *frame, pieces.clone(), size))
        };
        let parts = map_on_threads(&shapes, fit);
        let (pairs, always_touching, suspicious, attached) = Default::default();
        let mut model = Self {
            robot,
            skeleton,
            parts,
            links,
            pairs,
            always_touching,
            suspicious,
            cache,
            size,
            attached,
        };
        model.sort_out_pairs();
        model.chart_pairs();
        Ok(model)
    }

    /// The robot.
    pub fn robot(&self) -> &Arc<Robot> {
        &self.robot
    }

    /// The pairs of links with collision geometry that are not checked, unless a scene says so.
    pub fn skipped(&self) -> Vec<Skipped> {
        let by_rule = self.all_pairs().filter_map(|(a, b)| Some((a, b, self.rule(a, b)?)));
        let touching = self.always_touching.iter();
        by_rule
            .chain(touching.map(|pair| (pair.moving, pair.fixed, SkipReason::AlwaysTouching)))
            .map(|(a, b, reason)| Skipped {
                bodies: [b, a].map(|part| Body::Link(self.links[part])),
                reason,
            })
            .collect()
    }

    /// As [`skipped`](Self::skipped), without the pairs that a scene's collision matrix restores.
    pub fn skipped_in(&self, scene: &Scene) -> Vec<Skipped> {
        let mut skipped = self.skipped();
        skipped.retain(|pair| {
            let [a, b] = pair.bodies.map(|body| body.name(&self.robot, scene));
            !is_overruled(pair.reason, scene, a, b)
        });
        skipped
    }

    /// The centres, in the link's frame, and radii of the spheres that enclose a link's surface.
    pub fn spheres(&self, link: LinkId) -> Vec<(Point3<f64>, f64)> {
        let Ok(part) = self.links.binary_search(&link) else { return Vec::new() };
        let frame_from_link = self.skeleton.links[link.index()].1;
        let nodes = self.parts[part].spheres.iter().zip(1..);
        nodes
            .filter(|(sphere, next)| sphere.skip == *next)
            .map(|(sphere, _)| {
                let centre = frame_from_link.inverse_point(widen(sphere.centre));
                (centre.to_array().into(), sphere.outer.into())
            })
            .collect()
    }

    /// Whether a contact of these bodies suggests that the robot's links overlap by design, and that
    /// it needs the SRDF that [`Srdf`](crate::Srdf) proposes. This is a guess, for messages.
    pub fn may_need_srdf(&self, bodies: [Body; 2]) -> bool {
        let [Body::Link(a), Body::Link(b)] = bodies else { return false };
        let is_named = |pair: &[LinkId; 2]| *pair == [a, b] || *pair == [b, a];
        self.suspicious.iter().any(|pair| is_named(pair) || !self.robot.has_srdf())
    }

    pub(crate) fn all_pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        (0..self.parts.len()).rev().flat_map(|later| (0..later).map(move |first| (later, first)))
    }

    /// The pairs that the robot's own rules skip, and that a scene's collision matrix does not.
    pub(crate) fn restored_by(&self, scene: &Scene) -> Vec<Arc<PartPair>> {
        if !scene.replaces_srdf() && scene.forbidden().next().is_none() {
            return Vec::new();
        }
        let name = |part: usize| &self.robot.links()[self.links[part].index()].name;
        let is_restored = |&(a, b): &(usize, usize)| {
            self.rule(a, b).is_some_and(|reason| is_overruled(reason, scene, name(a), name(b)))
        };
        self.all_pairs().filter(is_restored).map(|(a, b)| PartPair::new(a, b)).collect()
    }

    fn rule(&self, a: usize, b: usize) -> Option<SkipReason> {
        if self.parts[a].frame == self.parts[b].frame {
            Some(SkipReason::Rigid)
        } else if self.robot.has_srdf() {
            let disabled = self.robot.is_collision_disabled(self.links[a], self.links[b]);
            disabled.then_some(SkipReason::Srdf)
        } else {
            self.are_adjacent(self.links[a], self.links[b]).then_some(SkipReason::Adjacent)
        }
    }

    /// Whether one moving joint, and no link with collision geometry, lies between two links.
    pub(crate) fn are_adjacent(&self, a: LinkId, b: LinkId) -> bool {
        let (mut later, mut earlier, mut moving_joints) = (a.max(b), a.min(b), 0);
        while later != earlier {
            let joint = &self.robot.joints()[later.index() - 1];
            moving_joints += usize::from(joint.drive.is_some());
            let is_between = ![a, b].contains(&joint.parent);
            if moving_joints > 1 || is_between && self.links.binary_search(&joint.parent).is_ok() {
                return false;
            }
            (later, earlier) = (joint.parent.max(earlier), joint.parent.min(earlier));
        }
        true
    }

    /// Lists the pairs that no rule skips. Samples only choose those that are worth a proof.
    fn sort_out_pairs(&mut self) {
        let checked = self.all_pairs().filter(|&(a, b)| self.rule(a, b).is_none());
        let mut touching: Vec<_> = checked.map(|(a, b)| PartPair::new(a, b)).collect();
        let (mut exact, mut apart, mut suspicious) = (Exact::default(), Vec::new(), Vec::new());
        let links = |pair: &Arc<PartPair>| [self.links[pair.moving], self.links[pair.fixed]];
        if !self.robot.has_srdf() {
            let at_rest = self.place(&self.robot.default_state());
            let pairs = touching.iter().filter(|pair| self.touch(&mut exact, pair, &at_rest));
            suspicious.extend(pairs.map(links));
        }
        for (trial, state) in self.sampled_states(true).take(TRIALS).enumerate() {
            if touching.is_empty() {
                break;
            } else if trial == SUSPICIOUS {
                suspicious.extend(touching.iter().map(links));
            }
            let placements = self.place(&state);
            apart
                .extend(touching.extract_if(.., |pair| !self.touch(&mut exact, pair, &placements)));
        }
        let mut proofs = map_on_threads(&touching, |pair| self.always_touch(pair)).into_iter();
        apart.extend(touching.extract_if(.., |_| proofs.next() != Some(true)));
        suspicious.retain(|pair| !touching.iter().any(|proved| links(proved) == *pair));
        (self.pairs, self.always_touching, self.suspicious) = (apart, touching, suspicious);
    }

    /// Gives a chart to each pair that can have one.
    fn chart_pairs(&mut self) {
        let Self { robot, skeleton, parts, pairs, size, .. } = self;
        let is_near = |&place: &usize| {
            let (pair, mut count) = (&pairs[place], 0);
            let [moving, fixed] = [pair.moving, pair.fixed].map(|part| parts[part].frame);
            skeleton.each_lever(moving, fixed, Ball::default(), |_| count += 1);
            count <= 2 && Chart::suits(pair.levers(skeleton, parts))
        };
        let near: Vec<_> = (0..pairs.len()).filter(is_near).collect();
        let visits = CHART_VISITS.min(CHARTS_VISITS / near.len().max(1) as u64);
        let chart = |&place: &usize| {
            let pair = &pairs[place];
            let (sides, levers) = (pair.sides(parts), pair.levers(skeleton, parts));
            let chart = Chart::new((robot, skeleton), sides, levers, *size, visits);
            PartPair::charted(pair.moving, pair.fixed, Some(chart))
        };
        for (pair, place) in map_on_threads(&near, chart).into_iter().zip(near) {
            pairs[place] = pair;
        }
    }

    /// Endless states within the limits, the same each time. `with_ends`, some are at the limits.
    pub(crate) fn sampled_states(&self, with_ends: bool) -> impl Iterator<Item = Vec<f64>> {
        let mut rng = fastrand::Rng::with_seed(0);
        (0_usize..).map(move |trial| {
            let values = self.robot.variables().iter().map(|variable| {
                let (low, high) = variable.limits.unwrap_or((-PI, PI));
                // Links most often come apart at the end of a joint's range.
                let share = if with_ends && trial % 4 == 3 { rng.f64().round() } else { rng.f64() };
                low + share * (high - low)
            });
            values.collect()
        })
    }

    /// Whether two links' parts touch, with the frames at these `placements`.
    pub(crate) fn touch(
        &self,
        exact: &mut Exact,
        pair: &PartPair,
        placements: &[Placement],
    ) -> bool {
        let (moving, fixed) = (&self.parts[pair.moving], &self.parts[pair.fixed]);
        let [a, b] = [moving, fixed].map(|part| placements[part.frame].root_from_frame);
        let between = a.point(moving.ball.centre).distance(b.point(fixed.ball.centre));
        between <= moving.ball.radius + fixed.ball.radius
            && exact.touch(&moving.pieces, &fixed.pieces, b.inverse() * a, 0.0)
    }

    /// Whether two links' parts are proved to touch in every state.
    pub(crate) fn always_touch(&self, pair: &PartPair) -> bool {
        let (a, b) = (&self.parts[pair.moving], &self.parts[pair.fixed]);
        overlap::is_certain(&self.robot, &self.skeleton, a, b)
    }

    /// Where every frame is in a state of the whole robot.
    pub(crate) fn place(&self, state: &[f64]) -> Vec<Placement> {
        let mut placements = vec![Placement::ROOT; self.skeleton.frames.len()];
        let motion = Motion::at(&self.skeleton, state);
        motion.place(&self.skeleton, 0.0, 1..placements.len(), &mut placements);
        placements
    }

    /// The part for an attached object, unless it has no geometry.
    pub(crate) fn attach(&self, attached: &AttachedObject) -> Result<Option<Arc<Part>>, Error> {
        let AttachedObject { object, link, touch_links, .. } = attached;
        let find = |link: &String| {
            self.robot.link_id(link).ok_or_else(|| Error::UnknownLink {
                object: object.name.clone(),
                link: link.clone(),
            })
        };
        touch_links.iter().try_for_each(|link| find(link).map(drop))?;
        let (frame, frame_from_link) = self.skeleton.links[find(link)?.index()];
        let remembered = || self.attached.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, part)) = remembered().iter().find(|known| known.0 == *attached) {
            return Ok(Some(Arc::clone(part)));
        }
        let frame_from_object = frame_from_link * Rigid::from(&object.pose);
        let pieces = part::pieces(&object.name, &object.geometry, frame_from_object, &self.cache)?;
        if pieces.is_empty() {
            return Ok(None);
        }
        let part = Arc::new(Part::new(&self.skeleton, frame, pieces, self.size));
        let mut remembered = remembered();
        remembered.insert(0, (attached.clone(), Arc::clone(&part)));
        remembered.truncate(REMEMBERED);
        Ok(Some(part))
    }
}
