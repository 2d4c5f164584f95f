//! Makes up lessons like the examples, so that the roadmap also covers the goals between theirs.

use std::sync::Arc;

use lra_model::{Goal, Object, Pose, PoseGoal, Scene, StateSpec};

use super::lesson::Lesson;
use crate::cell::learned::Learned;
use crate::clock::Clock;
use crate::error::Error;
use crate::options::Options;
use crate::output::path::between;

/// A goal whose tolerance is above this many metres or radians is a region in which goals lie.
const REGION: [f64; 2] = [0.005, 0.05];
/// The tries at inverse kinematics for a pose within a region.
const TRIES: usize = 8;
/// A goal moves by a share between these of the way to another, twice.
const SHARES: (f64, f64) = (-0.5, 0.7);
/// That other is the nearest of so many.
const FEW: u32 = 4;
/// This share of the variants take the objects that are not at the goal from another example.
const MIXED: f64 = 0.5;

/// An example, and what is known of its goal.
pub(super) struct Pattern {
    pub lesson: Lesson,
    /// A state that meets it and `world_from_hand` there, if it was solved.
    pub end: Option<(Vec<f64>, Pose)>,
}

impl Pattern {
    pub(super) fn is_region(&self) -> bool {
        let Some(Goal::Pose(goal)) = self.lesson.request.goals.first() else { return false };
        let mut sizes = goal.regions.iter().filter_map(|own| own.shape.extent());
        let mut angles = goal.axis_tolerances.iter().flat_map(|own| own.radians);
        goal.regions.len() > 1
            || sizes.any(|sides| sides.max() > 2.0 * REGION[0])
            || goal.regions.is_empty() && goal.position_tolerance > REGION[0]
            || angles.any(|radians| radians > REGION[1])
            || goal.axis_tolerances.is_none() && goal.orientation_tolerance > REGION[1]
    }
}

/// A lesson like one of the patterns, each of which is a region or was solved. The seed of the
/// options decides which.
pub(super) fn variant(
    patterns: &[Pattern],
    learned: &Learned,
    (options, clock): (&Options, &Clock),
) -> Result<Option<Lesson>, Error> {
    let mut rng = fastrand::Rng::with_seed(!options.seed);
    let Some(pattern) = rng.choice(patterns) else { return Ok(None) };
    let mut lesson = Lesson { example: None, ..pattern.lesson.clone() };
    let hand = &learned.furniture.model.robot().links()[learned.hand.index()].name;
    let world_from_root = lesson.scene.world_from_base;
    // The doors need only be near, so an orientation that is free stays free.
    let at = |pose: Pose| match &pattern.lesson.request.goals[0] {
        Goal::Pose(PoseGoal { orientation: None, .. }) => {
            Goal::Pose(PoseGoal::at_position(pose.translation.vector.into()).for_link(hand))
        }
        _ => Goal::Pose(PoseGoal::new(pose).for_link(hand)),
    };
    if pattern.is_region() {
        let state = lesson.open(learned, (options, clock), |_, goals, _| {
            Ok((0..TRIES).find_map(|_| goals.solve_anew(0, true)))
        })?;
        let Some(state) = state else { return Ok(None) };
        lesson.request.goals = vec![at(world_from_root * learned.hand_at(&state)?)];
        return Ok(Some(lesson));
    }
    let Some((own_state, own_pose)) = &pattern.end else { return Ok(None) };
    let (mut state, mut pose) = (own_state.clone(), *own_pose);
    for _ in 0..2 {
        // The nearest of a few is mostly on the same shelf, and turned the same way.
        let apart = |other: &&(Vec<f64>, Pose)| {
            let apart = own_pose.inv_mul(&other.1);
            apart.translation.vector.norm() + 0.3 * apart.rotation.angle()
        };
        let few = (0..FEW).filter_map(|_| rng.choice(patterns)?.end.as_ref());
        let Some(other) = few.min_by(|a, b| apart(a).total_cmp(&apart(b))) else { continue };
        // Some lie beyond the examples, as some later goals will.
        let share = SHARES.0 + rng.f64() * (SHARES.1 - SHARES.0);
        pose.translation.vector +=
            share * (other.1.translation.vector - own_pose.translation.vector);
        pose.rotation = (other.1.rotation / own_pose.rotation).powf(share) * pose.rotation;
        let step = between(own_state, &other.0, share).into_iter().zip(own_state);
        state.iter_mut().zip(step).for_each(|(value, (to, from))| *value += to - from);
    }
    lesson.request.goals[0] = match &lesson.request.goals[0] {
        Goal::Pose(_) => at(pose),
        Goal::State(_) => {
            learned.graph.space.clamp(&mut state);
            pose = world_from_root * learned.hand_at(&state)?;
            let names =
                learned.furniture.problem.empty_path(learned.furniture.model.robot()).joint_names;
            Goal::State(StateSpec::Joints(names.into_iter().zip(state).collect()))
        }
    };
    let other = rng.choice(patterns).filter(|_| rng.f64() < MIXED);
    let other = other.map(|own| &*own.lesson.scene);
    lesson.scene = Arc::new(rearranged(&lesson.scene, other, learned, [own_pose, &pose]));
    Ok(Some(lesson))
}

/// The scene with all but the furniture moved as the hand's goal has. Given an `other` scene, only
/// the object nearest the goal moves so, and the rest go to where that scene has them.
fn rearranged(
    scene: &Scene,
    other: Option<&Scene>,
    learned: &Learned,
    [from, to]: [&Pose; 2],
) -> Scene {
    let mut scene = scene.clone();
    let is_furniture = learned.furniture.recognise(&scene);
    let objects = scene.objects.iter_mut().zip(is_furniture);
    let mut movers: Vec<_> = objects.filter(|own| !own.1).map(|own| own.0).collect();
    let distance = |object: &Object| {
        let places = object.geometry.iter().map(|own| from.inv_mul(&(object.pose * own.pose)));
        places.map(|own| own.translation.vector.norm()).fold(f64::INFINITY, f64::min)
    };
    movers.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    for (rank, object) in movers.into_iter().enumerate() {
        let mut others = other.iter().filter(|_| rank > 0).flat_map(|own| &own.objects);
        match others.find(|own| own.name == object.name) {
            Some(elsewhere) => object.clone_from(elsewhere),
            None => object.pose = to * from.inverse() * object.pose,
        }
    }
    scene
}
