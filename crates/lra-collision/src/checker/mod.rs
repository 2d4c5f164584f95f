//! The public checks.

mod among;
mod clearance;
mod contact;
mod endpoint;
mod retreat;
mod steering;

use std::fmt;
use std::sync::Arc;

use lra_model::Scene;

pub use self::clearance::Clearance;
use self::endpoint::Endpoints;
use crate::error::Error;
use crate::exact::{self, Exact, Stop, Sweep};
use crate::filter::{Doubt, Filter, MOST_TURNING};
use crate::level::SimdLevel;
use crate::model::CollisionModel;
use crate::motion::{Course, Motion, Placement};
use crate::verdict::{Contact, Skipped, Verdict};
use crate::wish::{NO_WISH, Wish};
use crate::world::{Pair, World};

/// No joint's value may be larger than this, in radians or metres.
const LARGEST: f64 = 1e9;

/// How hard a check tries to prove a motion free. Neither ever calls a blocked motion free.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Decides every motion, down to the triangles.
    #[default]
    Full,
    /// Gives up where enclosing spheres touch, typically a few millimetres from contact, except
    /// for pairs that are as close at a state given to [`Checker::endpoint`], and those that it has
    /// often given up on before.
    Quick,
}

/// Checks states and motions of some of a robot's joints, in one scene.
///
/// A state has one value for each of the `variables` given to [`Checker::new`]. One of the wrong
/// length, with a value that is not finite, or with a prismatic joint past its limits gets
/// [`Verdict::Unknown`].
pub struct Checker {
    pub(crate) world: World,
    pub(crate) filter: Filter,
    pub(crate) exact: Exact,
    pub(crate) endpoints: Endpoints,
    pub(crate) placements: Vec<Placement>,
    pub(crate) motion: Motion,
    pub(crate) dimension: usize,
    stretch: Motion,
    wish: Wish,
}

impl Checker {
    /// `variables` are the positions in [`Robot::variables`](lra_model::Robot::variables) that
    /// move. The others keep their values in `state`, a state of the whole robot.
    pub fn new(
        model: &Arc<CollisionModel>,
        scene: &Scene,
        variables: &[usize],
        state: &[f64],
    ) -> Result<Self, Error> {
        Self::with_clearance(model, scene, variables, state, 0.0)
    }

    /// As [`Self::new`], and ready to [keep](Self::keep_clear) up to this many metres clear.
    pub fn with_clearance(
        model: &Arc<CollisionModel>,
        scene: &Scene,
        variables: &[usize],
        state: &[f64],
        clearance: f64,
    ) -> Result<Self, Error> {
        scene.validate()?;
        if state.len() != model.robot().variables().len() || !state.iter().all(|v| v.is_finite()) {
            model.robot().link_poses(state)?;
        }
        for (place, &variable) in variables.iter().enumerate() {
            if variable >= state.len() || variables[..place].contains(&variable) {
                return Err(Error::Variable(variable));
            }
        }
        let (world, motion) = (
            World::new(model, scene, variables, state, 2.0 * clearance.max(0.0))?,
            Motion::at(&model.skeleton, state),
        );
        Ok(Self {
            filter: Filter::new(&world, &motion),
            exact: Exact::default(),
            endpoints: Endpoints::default(),
            placements: vec![Placement::ROOT; motion.joints.len()],
            stretch: motion.clone(),
            wish: NO_WISH.clone(),
            dimension: variables.len(),
            world,
            motion,
        })
    }

    /// Runs on this instruction set instead of the fastest.
    pub fn set_simd_level(&mut self, level: SimdLevel) {
        (self.filter.level, self.exact.level) = (level.0, level.0);
    }

    /// Has a long check end with [`Verdict::Unknown`] once `is_interrupted` returns true.
    pub fn set_interruption(&mut self, is_interrupted: impl Fn() -> bool + Send + Sync + 'static) {
        self.exact.interruption = Some(Box::new(is_interrupted));
    }

    /// From now on checks the robot against the scene's obstacles only, and not against itself.
    /// This is for motions that were proved before those obstacles came.
    pub fn ignore_self_collisions(&mut self) {
        self.world.checks_itself = false;
    }

    /// The pairs that touch and are excused, which a user should hear of.
    pub fn skipped(&self) -> &[Skipped] {
        &self.world.skipped
    }

    /// Steps counted so far, weighted to be about nanoseconds. The same checks give the same count.
    pub fn work(&self) -> u64 {
        self.filter.work + 400 * self.exact.visits
    }

    /// Checks one state. Any gap at all counts as free, however small.
    pub fn state(&mut self, state: &[f64]) -> Verdict {
        match self.touching(state, 0.0) {
            Ok(()) => Verdict::Free,
            Err(pair) => self.blocked_by(pair),
        }
    }

    /// Checks the straight line between two states, both included.
    pub fn motion(&mut self, from: &[f64], to: &[f64]) -> Verdict {
        match self.state(from) {
            Verdict::Free => self.onward(from, to, Effort::Full),
            verdict => verdict,
        }
    }

    /// Checks the straight line between two states, **given that one of its states is free**.
    ///
    /// Unlike [`Self::motion`], it overlooks a body that lies wholly inside another all the way.
    /// A chain of such motions from a free state is free.
    pub fn onward(&mut self, from: &[f64], to: &[f64], effort: Effort) -> Verdict {
        if !self.follow(&[from, to], |place| Course::line(from[place], to[place])) {
            return Verdict::Unknown;
        }
        self.sweep(effort)
    }

    /// As [`Self::onward`], and also gives a share of the line, from its beginning, that is proved
    /// free if `from` is. The contact is about the first that the line makes.
    pub fn advance(&mut self, from: &[f64], to: &[f64], effort: Effort) -> (Verdict, f64) {
        self.filter.seeks_first = true;
        let verdict = self.onward(from, to, effort);
        self.filter.seeks_first = false;
        match verdict {
            Verdict::Free => (verdict, 1.0),
            Verdict::Unknown => (verdict, 0.0),
            _ => (verdict, self.filter.proved),
        }
    }

    /// As [`Self::onward`], for the quadratic Bézier curve with these three control states.
    pub fn onward_curve(&mut self, controls: [&[f64]; 3], effort: Effort) -> Verdict {
        let [from, corner, to] = controls;
        if !self.follow(&controls, |place| Course::through(from[place], corner[place], to[place])) {
            return Verdict::Unknown;
        }
        self.sweep(effort)
    }

    /// As [`Self::onward_curve`], for every state that is within `spread` of the curve, joint by
    /// joint. Such a check may be blocked although no one of those states is.
    pub fn onward_around(
        &mut self,
        controls: [&[f64]; 3],
        spread: &[f64],
        effort: Effort,
    ) -> Verdict {
        let [from, corner, to] = controls;
        let course = |place: usize| Course {
            spread: spread[place].abs(),
            ..Course::through(from[place], corner[place], to[place])
        };
        if !self.follow(&[from, corner, to, spread], course) {
            return Verdict::Unknown;
        }
        self.sweep(effort)
    }

    /// Places every frame in a state, and says whether that is one to check.
    fn stand(&mut self, state: &[f64]) -> bool {
        let is_sane = self.follow(&[state], |place| Course::line(state[place], state[place]));
        let frames = 1..self.placements.len();
        self.motion.place(&self.world.model.skeleton, 0.0, frames, &mut self.placements);
        is_sane
    }

    /// Sets the motion from the course of each variable, and says whether it is one to check.
    fn follow(&mut self, states: &[&[f64]], course: impl Fn(usize) -> Course) -> bool {
        (self.filter.proved, self.filter.witness) = (0.0, None);
        let is_sane = |state: &&[f64]| {
            state.len() == self.dimension && state.iter().all(|value| value.abs() <= LARGEST)
        };
        if !states.iter().all(is_sane) {
            return false;
        }
        let skeleton = &self.world.model.skeleton;
        self.world.driven.iter().all(|&(index, place)| {
            let (frame, joint) = (&skeleton.frames[index], &mut self.motion.joints[index]);
            *joint = course(place).scaled(frame.multiplier, frame.offset);
            // Obstacles beyond the joints' travel were dropped.
            joint.top_value() <= if frame.prismatic { frame.travel } else { LARGEST }
        })
    }

    fn sweep(&mut self, effort: Effort) -> Verdict {
        let Self { world, filter, exact, motion, stretch, endpoints, wish, .. } = self;
        let tight = (effort == Effort::Quick).then_some(&endpoints.tight);
        let turning = |&(index, _): &(usize, usize)| {
            if world.model.skeleton.frames[index].prismatic {
                0.0
            } else {
                motion.joints[index].top_rate()
            }
        };
        let stretches = (world.driven.iter().map(turning).sum::<f64>() / MOST_TURNING) as u64 + 1;
        let length = (stretches as f64).recip();
        for index in 0..stretches {
            if index % 16 == 15 && exact.is_interrupted() {
                return Verdict::Unknown;
            }
            let start = index as f64 * length;
            let stretch = if stretches == 1 {
                &*motion
            } else {
                for &(index, _) in &world.driven {
                    stretch.joints[index] = motion.joints[index].stretch(start, length);
                }
                &*stretch
            };
            let mut verdict = filter.run(world, stretch, 1.0, tight, wish);
            if verdict.is_free() && !filter.doubts.is_empty() {
                verdict = settle(world, stretch, filter, exact);
            }
            if !verdict.is_free() {
                (filter.proved, filter.stretch) = (start + length * filter.proved, (start, length));
                if let (Verdict::Close(_), Some(pair)) = (verdict, filter.last_culprit) {
                    endpoints.tight.give_up_on(pair);
                }
                return verdict.within(start, length);
            }
        }
        Verdict::Free
    }

    /// Fails with a pair that touches in `state`, or with none if there is no telling. Afterwards
    /// the filter's doubts are the pairs whose spheres come within `berth`.
    pub(crate) fn touching(&mut self, state: &[f64], berth: f32) -> Result<(), Option<Pair>> {
        if !self.stand(state) {
            return Err(None);
        }
        let Self { world, filter, exact, motion, placements, .. } = self;
        filter.berth = berth;
        let verdict = filter.run(world, motion, 0.0, None, &NO_WISH);
        filter.berth = 0.0;
        if !verdict.is_free() {
            return Err(filter.last_culprit);
        }
        let rounding = motion.rounding(&world.model.skeleton, world.reach);
        for pair in filter.suspects.iter().map(|suspect| suspect.pair) {
            let sides = world.sides(pair);
            let (moving, fixed) = (&sides.moving.pieces, sides.fixed);
            let fixed_from_moving = sides.pose(placements);
            let is_charted = || world.chart(pair).is_some_and(|chart| chart.clears(motion));
            let touches = if filter.doubts.iter().any(|doubt| doubt.pair == pair) && !is_charted() {
                exact.touch(moving, fixed, fixed_from_moving, sides.margin + rounding)
            } else {
                exact::nested(moving, fixed, fixed_from_moving)
            };
            if touches {
                return Err(Some(pair).filter(|_| !exact.is_interrupted()));
            }
        }
        Ok(())
    }

    pub(crate) fn blocked_by(&self, pair: Option<Pair>) -> Verdict {
        let blocked = |pair| Verdict::Blocked(Contact { bodies: self.world.bodies(pair), at: 0.0 });
        pair.map_or(Verdict::Unknown, blocked)
    }
}

/// Hands each of the filter's doubts to the exact check.
fn settle(world: &World, motion: &Motion, filter: &mut Filter, exact: &mut Exact) -> Verdict {
    let skeleton = &world.model.skeleton;
    let rounding = motion.rounding(skeleton, world.reach);
    exact.renew_patience();
    for &Doubt { pair, middle, half, wish } in &filter.doubts {
        let (mut sides, rates) = (world.sides(pair), motion.rates(world.levers(pair)));
        sides.margin = sides.margin.max(wish);
        match exact.prove(&Sweep { skeleton, motion, sides, rates, rounding }, middle, half) {
            Ok(()) => {}
            Err((Stop::Interrupted, _)) => return Verdict::Unknown,
            Err((Stop::Touching, at)) => {
                filter.last_culprit = Some(pair);
                return Verdict::Blocked(Contact { bodies: world.bodies(pair), at });
            }
        }
    }
    Verdict::Free
}

impl fmt::Debug for Checker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Checker")
            .field("dimension", &self.dimension)
            .finish_non_exhaustive()
    }
}
