//! A robot in a scene: which bodies there are, and which pairs of them must stay apart.

use std::sync::Arc;

use lra_model::{Robot, Scene};

use crate::chart::Chart;
use crate::error::Error;
use crate::exact::{Exact, Sides};
use crate::math::{Ball, Bounds, Rigid, Vector};
use crate::model::CollisionModel;
use crate::motion::{Motion, Placement};
use crate::mounts::Mounts;
use crate::obstacle::Obstacle;
use crate::pair::PartPair;
use crate::part::Part;
use crate::rows::ObstacleRow;
use crate::skeleton::Lever;
use crate::verdict::{Body, SkipReason, Skipped};

/// Two things that must stay apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pair {
    /// Positions in [`World::parts`] and [`World::obstacles`].
    Scene { part: u32, obstacle: u32 },
    /// A position in [`World::pairs`].
    Parts(u32),
}

#[derive(Debug)]
pub(crate) struct World {
    pub model: Arc<CollisionModel>,
    pub parts: Vec<Arc<Part>>,
    pub bodies: Vec<Body>,
    /// Each frame whose own joint moves, with the place of its variable among those that do.
    pub driven: Vec<(usize, usize)>,
    /// The frames that move and carry a driven one, or are driven, parents first.
    pub moving_frames: Vec<usize>,
    pub mounts: Mounts,
    pub pairs: Vec<Arc<PartPair>>,
    /// Whether those pairs are checked.
    pub checks_itself: bool,
    pub obstacles: Vec<Obstacle>,
    pub rows: Vec<ObstacleRow>,
    /// No part is farther from the root than this, plus the travel of the prismatic joints.
    pub reach: f64,
    /// The farthest that a part gets from a joint that moves it.
    pub arm: f64,
    /// Obstacles are kept if a part may come this near, whatever the padding.
    pub horizon: f64,
    /// The world's z axis, in the root's frame.
    pub up: Vector,
    pub skipped: Vec<Skipped>,
}

impl World {
    /// `variables` and `state` must suit the robot.
    pub(crate) fn new(
        model: &Arc<CollisionModel>,
        scene: &Scene,
        variables: &[usize],
        state: &[f64],
        horizon: f64,
    ) -> Result<Self, Error> {
        if let Some(link) =
            scene.link_padding.keys().find(|link| model.robot().link_id(link).is_none())
        {
            return Err(Error::UnknownPaddedLink { link: link.clone() });
        }
        let frames = &model.skeleton.frames;
        let mut parts = model.parts.clone();
        let mut bodies: Vec<_> = model.links.iter().copied().map(Body::Link).collect();
        for (index, attached) in scene.attached.iter().enumerate() {
            if let Some(part) = model.attach(attached)? {
                parts.push(part);
                bodies.push(Body::Attached(index));
            }
        }
        // Two frames move against each other exactly when their last driven joints differ.
        let (mut driven, mut last_driven) = (Vec::new(), vec![0; frames.len()]);
        for (index, frame) in frames.iter().enumerate().skip(1) {
            let place = variables.iter().position(|&variable| variable == frame.variable);
            driven.extend(place.map(|place| (index, place)));
            last_driven[index] = if place.is_some() { index } else { last_driven[frame.parent] };
        }
        let mut leads = vec![false; frames.len()];
        for (index, frame) in frames.iter().enumerate().skip(1).rev() {
            leads[index] |= last_driven[index] == index;
            leads[frame.parent] |= leads[index];
        }
        let moves = |frame: usize| last_driven[frame] != 0 && leads[frame];
        // A prismatic joint that is held past its limits takes the parts out of their ranges.
        let held = Motion::at(&model.skeleton, state).joints;
        let excess = |&frame: &usize| (held[frame].top_value() - frames[frame].travel).max(0.0);
        let overrun: f64 = model.skeleton.prismatic.iter().map(excess).sum::<f64>() + horizon;
        let levers = parts.iter().flat_map(|part| &part.levers);
        let levers = levers.filter(|lever| last_driven[lever.frame] == lever.frame);
        let mut world = Self {
            model: Arc::clone(model),
            moving_frames: (1..frames.len()).filter(|&frame| moves(frame)).collect(),
            mounts: Mounts::default(),
            checks_itself: true,
            pairs: Vec::with_capacity(model.pairs.len()),
            obstacles: Vec::with_capacity(scene.objects.len()),
            rows: Vec::new(),
            reach: parts.iter().map(|part| part.reach).fold(0.0, f64::max),
            arm: levers.map(|lever| lever.length).fold(1e-9, f64::max),
            horizon,
            up: Rigid::from(&scene.world_from_base).unrotate(Vector::Z),
            skipped: Vec::new(),
            parts,
            bodies,
            driven,
        };
        let placements = model.place(state);
        world.choose_pairs(scene, &placements, &last_driven);
        world.add_obstacles(scene, &placements, &last_driven, overrun);
        // The planned joints' values in `state` are never checked, so no rounding may come of them.
        let mut at_zero = state.to_vec();
        variables.iter().for_each(|&variable| at_zero[variable] = 0.0);
        let (Self { parts, pairs, .. }, placements) = (&mut world, model.place(&at_zero));
        world.mounts = Mounts::new(&model.skeleton, parts, pairs, (&last_driven, &placements));
        Ok(world)
    }

    fn choose_pairs(&mut self, scene: &Scene, placements: &[Placement], last_driven: &[usize]) {
        let Self { model, parts, bodies, skipped, .. } = self;
        let name = |body: Body| body.name(model.robot(), scene);
        let holds = |a: Body, b: Body| match (a, b) {
            (Body::Attached(index), Body::Link(_)) => {
                let attached = &scene.attached[index];
                attached.touch_links.iter().chain([&attached.link]).any(|link| link == name(b))
            }
            _ => false,
        };
        let counts = |pair: &PartPair| {
            let (a, b) = (bodies[pair.moving], bodies[pair.fixed]);
            last_driven[parts[pair.moving].frame] != last_driven[parts[pair.fixed].frame]
                && !may_touch(model.robot(), scene, a, b)
                && !holds(a, b)
        };
        let mut exact = Exact::default();
        let root_from = |part: &Part| placements[part.frame].root_from_frame;

        let carried = (model.parts.len()..parts.len())
            .flat_map(|held| (0..held).map(move |other| PartPair::new(held, other)));
        let all = model.pairs.iter().cloned().chain(model.restored_by(scene)).chain(carried);
        self.pairs.extend(all.filter(|pair| counts(pair)));
        for pair in model.always_touching.iter().filter(|pair| counts(pair)) {
            let (a, b) = (&parts[pair.moving], &parts[pair.fixed]);
            if exact.touch(&a.pieces, &b.pieces, root_from(b).inverse() * root_from(a), 0.0) {
                let bodies = [bodies[pair.fixed], bodies[pair.moving]];
                skipped.push(Skipped { bodies, reason: SkipReason::AlwaysTouching });
            } else {
                self.pairs.push(Arc::clone(pair));
            }
        }
    }

    /// Enters the scene's shapes once for each padding, watched by the parts that have that one.
    fn add_obstacles(
        &mut self,
        scene: &Scene,
        placements: &[Placement],
        last_driven: &[usize],
        overrun: f64,
    ) {
        let Self { model, parts, bodies, skipped, .. } = self;
        let name = |body: Body| body.name(model.robot(), scene);
        let mut exact = Exact::default();
        let root_from = |part: &Part| placements[part.frame].root_from_frame;
        let padding_of = |&body: &Body| match body {
            Body::Attached(index) => scene.padding_of(&scene.attached[index].link),
            _ => scene.padding_of(name(body)),
        };
        let paddings: Vec<_> = bodies.iter().map(padding_of).collect();
        let mut distinct = paddings.clone();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        let (range, mut obstacle_paddings) = (range(parts, overrun), Vec::new());
        for padding in distinct {
            self.obstacles.extend(Obstacle::all_near(scene, padding, range, &model.cache));
            obstacle_paddings.resize(self.obstacles.len(), padding);
        }
        // Looking up names is much of the cost of a small query, and few objects are ever excused.
        let mut is_listed = [false; 256];
        scene
            .allowed_pairs()
            .for_each(|(a, b)| (is_listed[digest(a)], is_listed[digest(b)]) = (true, true));
        let robot = model.robot();
        let is_lax = scene.allowed_with_all().next().is_some()
            || model.links.iter().any(|&own| robot.is_collision_disabled_by_default(own));
        for (index, obstacle) in self.obstacles.iter().enumerate() {
            let row = ObstacleRow::push(&mut self.rows, index, obstacle, parts.len());
            let object = Body::Object(obstacle.object);
            let may_be_excused = is_lax || is_listed[digest(name(object))];
            for (place, part) in parts.iter().enumerate() {
                let Ball { centre, radius } = part.range;
                if paddings[place] != obstacle_paddings[index]
                    || obstacle.piece.distance_at_least(centre)
                        > (radius + overrun + obstacle.margin) * 1.001
                    || may_be_excused && may_touch(robot, scene, bodies[place], object)
                {
                    continue;
                }
                let piece = std::slice::from_ref(&obstacle.piece);
                let skip =
                    Skipped { bodies: [bodies[place], object], reason: SkipReason::FixedInScene };
                if last_driven[part.frame] != 0 {
                    row.watch(place, index, true);
                } else if !skipped.contains(&skip)
                    && exact.touch(&part.pieces, piece, root_from(part), 0.0)
                {
                    skipped.push(skip);
                }
            }
        }
    }

    pub(crate) fn sides(&self, pair: Pair) -> Sides<'_> {
        match pair {
            Pair::Scene { part, obstacle } => {
                let Obstacle { piece, margin, .. } = &self.obstacles[obstacle as usize];
                let (moving, fixed) = (&self.parts[part as usize], std::slice::from_ref(piece));
                Sides { moving, fixed, fixed_frame: 0, margin: *margin }
            }
            Pair::Parts(index) => self.pairs[index as usize].sides(&self.parts),
        }
    }

    pub(crate) fn chart(&self, pair: Pair) -> Option<&Chart> {
        let Pair::Parts(index) = pair else { return None };
        self.pairs[index as usize].chart.as_deref()
    }

    /// The joints between the two sides.
    pub(crate) fn levers(&self, pair: Pair) -> &[Lever] {
        match pair {
            Pair::Scene { part, .. } => &self.parts[part as usize].levers,
            Pair::Parts(index) => {
                self.pairs[index as usize].levers(&self.model.skeleton, &self.parts)
            }
        }
    }

    pub(crate) fn bodies(&self, pair: Pair) -> [Body; 2] {
        match pair {
            Pair::Scene { part, obstacle } => {
                [self.bodies[part as usize], Body::Object(self.obstacles[obstacle as usize].object)]
            }
            Pair::Parts(index) => {
                let pair = &self.pairs[index as usize];
                [self.bodies[pair.moving], self.bodies[pair.fixed]]
            }
        }
    }
}

/// A number below 256 that tells most names apart.
fn digest(name: &str) -> usize {
    name.bytes()
        .rev()
        .take(3)
        .fold(name.len(), |all, byte| all.wrapping_mul(31) ^ usize::from(byte))
        % 256
}

/// A ball that no part ever leaves.
fn range(parts: &[Arc<Part>], overrun: f64) -> Ball {
    let centre = Bounds::of(parts.iter().map(|part| part.range.centre)).centre();
    let centre = if parts.is_empty() { Default::default() } else { centre };
    let radii = parts.iter().map(|part| part.range.centre.distance(centre) + part.range.radius);
    Ball { centre, radius: radii.fold(0.0, f64::max) + overrun }
}

/// Whether the scene lets two bodies touch. Where it is silent, a link that the SRDF disables by
/// default may touch every object.
fn may_touch(robot: &Robot, scene: &Scene, a: Body, b: Body) -> bool {
    let is_exempt = match (a, b) {
        (Body::Link(_), Body::Link(_)) => false,
        (Body::Link(link), _) | (_, Body::Link(link)) => {
            robot.is_collision_disabled_by_default(link) && !scene.replaces_srdf()
        }
        _ => false,
    };
    let (a, b) = (a.name(robot, scene), b.name(robot, scene));
    scene.allows(a, b) || is_exempt && !scene.forbids(a, b)
}
