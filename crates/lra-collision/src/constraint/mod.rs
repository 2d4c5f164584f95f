//! Proofs that a motion keeps constraints. `docs/guarantee.md` derives them.

mod glance;
mod line;
mod rule;
mod speed;
mod steering;
mod turn;

use std::fmt;
use std::sync::Arc;

use lra_model::Scene;
use lra_model::constraint::{Constraints, Line};

use self::glance::{Bounds, Subject};
use self::rule::{Kind, Rule};
pub use self::steering::Side;
use crate::checker::Effort;
use crate::error::Error;
use crate::model::CollisionModel;
use crate::motion::{Course, Motion, Placement};

/// No joint's value may be larger than this, in radians or metres.
const LARGEST: f64 = 1e9;
/// A check gives up after this many stretches: a quick one, and a full one.
const PATIENCE: [u32; 2] = [400, 400_000];
/// No stretch is halved below this share of a motion.
const SHORTEST: f64 = 1e-14;
/// The first breach of a motion is located to within this share of it.
const LOCATED: f64 = 1e-6;

/// One of the constraints that a [`ConstraintChecker`] holds motions to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConstraintId {
    /// A position in [`Constraints::joints`].
    Joint(usize),
    /// A position in [`Constraints::positions`].
    Position(usize),
    /// A position in [`Constraints::orientations`].
    Orientation(usize),
    /// The [line](ConstraintChecker::set_line).
    Line,
}

/// Where a motion is not proved to keep a constraint.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Breach {
    /// Which one.
    pub constraint: ConstraintId,
    /// A point of the motion, from 0 to 1, at which it is broken, or too nearly so to tell.
    pub at: f64,
    /// Up to this point every constraint is proved to hold.
    pub proved: f64,
}

/// Proves that states and motions of some of a robot's joints keep constraints.
///
/// Each check returns `None` only if every constraint holds at every point, to within 1e-9 metres or
/// radians. States are as for a [`Checker`](crate::Checker); one that is malformed is a breach.
pub struct ConstraintChecker {
    model: Arc<CollisionModel>,
    /// Each frame that a variable moves, and that variable's place in a state.
    driven: Vec<(usize, usize)>,
    dimension: usize,
    rules: Vec<Rule>,
    /// The point whose speed is limited, and the limit.
    paced: Option<(Subject, f64)>,
    /// The frames that all of those depend on, parents first.
    frames: Vec<usize>,
    motion: Motion,
    placements: Vec<Placement>,
    bounds: Vec<Bounds>,
    stretches: Vec<(f64, f64)>,
    glances: u64,
}

impl ConstraintChecker {
    /// `variables` and `state` are as for [`Checker::new`](crate::Checker::new). The scene gives the
    /// frames that the constraints name. Each constraint on a link must name it.
    pub fn new(
        model: &Arc<CollisionModel>,
        scene: &Scene,
        variables: &[usize],
        state: &[f64],
        constraints: &Constraints,
    ) -> Result<Self, Error> {
        constraints.validate()?;
        if state.len() != model.robot().variables().len() || !state.iter().all(|v| v.is_finite()) {
            model.robot().link_poses(state)?;
        }
        let skeleton = &model.skeleton;
        let place_of = |frame: usize| {
            let place = variables.iter().position(|&own| own == skeleton.frames[frame].variable);
            place.map(|place| (frame, place))
        };
        let mut checker = Self {
            model: Arc::clone(model),
            driven: (1..skeleton.frames.len()).filter_map(place_of).collect(),
            dimension: variables.len(),
            rules: Rule::all(model, scene, constraints)?,
            paced: None,
            frames: Vec::new(),
            motion: Motion::at(skeleton, state),
            placements: vec![Placement::ROOT; skeleton.frames.len()],
            bounds: Vec::new(),
            stretches: Vec::new(),
            glances: 0,
        };
        checker.list_frames();
        Ok(checker)
    }

    /// Holds motions to this line too, in place of any earlier one. The scene is the same as before.
    pub fn set_line(&mut self, scene: &Scene, line: Option<&Line>) -> Result<(), Error> {
        let rule = line.map(|line| Rule::of_line(&self.model, scene, line)).transpose()?;
        self.rules.retain(|rule| rule.id != ConstraintId::Line);
        self.rules.extend(rule);
        self.list_frames();
        Ok(())
    }

    /// Whether there is no constraint that a motion could break.
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// Steps counted so far, in the units of [`Checker::work`](crate::Checker::work).
    pub fn work(&self) -> u64 {
        200 * self.glances
    }

    /// Checks one state.
    pub fn state(&mut self, state: &[f64]) -> Option<Breach> {
        self.motion(state, state, Effort::Quick)
    }

    /// Checks the straight line between two states, both included. [`Effort::Quick`] gives up sooner
    /// on a motion that stays very near a bound.
    pub fn motion(&mut self, from: &[f64], to: &[f64], effort: Effort) -> Option<Breach> {
        let patience = PATIENCE[usize::from(effort != Effort::Quick)];
        self.check(&[from, to], |place| Course::line(from[place], to[place]), patience, 1.0)
    }

    /// As [`Self::motion`] in full, but the breach is the first one.
    pub fn first_breach(&mut self, from: &[f64], to: &[f64]) -> Option<Breach> {
        self.check(&[from, to], |place| Course::line(from[place], to[place]), PATIENCE[1], LOCATED)
    }

    /// Checks every state that is within `spread`, joint by joint, of the quadratic Bézier curve with
    /// these control states. It may report a breach although no one of those states has any.
    pub fn around(&mut self, controls: [&[f64]; 3], spread: &[f64]) -> Option<Breach> {
        let [from, corner, to] = controls;
        let course = |place: usize| Course {
            spread: spread[place].abs(),
            ..Course::through(from[place], corner[place], to[place])
        };
        let is_exact = spread.iter().all(|&own| own.abs() < 1e-9);
        // A caller that has a spread can narrow it, which costs less than going on here.
        let patience = PATIENCE[usize::from(is_exact)];
        self.check(&[from, corner, to, spread], course, patience, 1.0)
    }

    /// Halves stretches, first to last, until each is proved. It stops at one that is broken in its
    /// middle and reaches no more than `resolution` from there.
    fn check(
        &mut self,
        states: &[&[f64]],
        course: impl Fn(usize) -> Course,
        mut patience: u32,
        resolution: f64,
    ) -> Option<Breach> {
        let first = self.rules.first()?.id;
        if !self.follow(states, course) {
            return Some(Breach { constraint: first, at: 0.0, proved: 0.0 });
        }
        let Self { model, rules, frames, motion, placements, bounds, stretches, glances, .. } =
            self;
        bounds.clear();
        bounds.extend(rules.iter().map(|rule| rule.subject.bounds(&model.skeleton, motion)));
        stretches.clear();
        stretches.push((0.5, 0.5));
        while let Some((middle, half)) = stretches.pop() {
            *glances += 1;
            motion.place(&model.skeleton, middle, frames.iter().copied(), placements);
            let holds = |index: usize, half: f64| match &rules[index].kind {
                Kind::Joint(range) => range.holds(&motion.joints[range.frame], middle, half),
                kind => kind.holds(&rules[index].subject.glance(placements, &bounds[index], half)),
            };
            let Some(open) = (0..rules.len()).find(|&index| !holds(index, half)) else { continue };
            patience -= 1;
            if patience == 0 || half < SHORTEST || half <= resolution && !holds(open, 0.0) {
                return Some(Breach {
                    constraint: rules[open].id,
                    at: middle,
                    proved: middle - half,
                });
            }
            stretches
                .extend([(middle + half / 2.0, half / 2.0), (middle - half / 2.0, half / 2.0)]);
        }
        None
    }

    /// Sets the motion from the course of each variable, and says whether it is one to check.
    fn follow(&mut self, states: &[&[f64]], course: impl Fn(usize) -> Course) -> bool {
        let is_sane = |state: &&[f64]| {
            state.len() == self.dimension && state.iter().all(|value| value.abs() <= LARGEST)
        };
        if !states.iter().all(is_sane) {
            return false;
        }
        for &(index, place) in &self.driven {
            let frame = &self.model.skeleton.frames[index];
            self.motion.joints[index] = course(place).scaled(frame.multiplier, frame.offset);
        }
        true
    }

    fn list_frames(&mut self) {
        let subjects = self.rules.iter().map(|rule| &rule.subject);
        self.frames.clear();
        for subject in subjects.chain(self.paced.iter().map(|paced| &paced.0)) {
            for mut frame in [subject.link.frame, subject.reference.frame] {
                while frame != 0 {
                    self.frames.push(frame);
                    frame = self.model.skeleton.frames[frame].parent;
                }
            }
        }
        self.frames.sort_unstable();
        self.frames.dedup();
    }
}

impl fmt::Debug for ConstraintChecker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("ConstraintChecker")
            .field("constraints", &self.rules.len())
            .finish_non_exhaustive()
    }
}
