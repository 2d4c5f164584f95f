//! Bends a path away from what it grazes.
//!
//! A learned route is taut, and things have moved a little since, so most that blocks it is a near
//! miss. A push or two along the contact's normal then costs less than any search for another way.

use lra_collision::{Checker, Effort};
use lra_roadmap::JointSpace;

use crate::output::path::between;

/// A path that needs more pushes than this is no near miss.
const MOST_PUSHES: u32 = 6;
/// The room to aim for, in the unit of [`Checker::clearance_near`].
const KEEP: f64 = 0.012;
/// No push is longer than this, in radians or metres.
const FARTHEST: f64 = 0.5;
/// A line's ends are moved only if the contact follows them by this share.
const LEVERAGE: f64 = 0.4;

/// A path under repair. Its circular values are unwrapped, and its ends stay.
pub(super) struct Bending {
    pub waypoints: Vec<Vec<f64>>,
    /// For each line, whether it is proved free.
    pub is_proved: Vec<bool>,
    pub checks: u64,
}

impl Bending {
    /// Says whether every line has come to be proved free.
    pub(super) fn run(&mut self, checker: &mut Checker, space: &JointSpace) -> bool {
        let mut pushes = 0;
        // Obstacles crowd around the goal, so a path that cannot be saved mostly fails there.
        while let Some(line) = self.is_proved.iter().rposition(|&own| !own) {
            self.checks += 1;
            let verdict =
                checker.onward(&self.waypoints[line], &self.waypoints[line + 1], Effort::Quick);
            self.is_proved[line] = verdict.is_free();
            if !verdict.is_free() {
                pushes += 1;
                let contact = verdict.contact().filter(|_| pushes <= MOST_PUSHES);
                if contact.and_then(|own| self.push(checker, space, line, own.at)).is_none() {
                    return false;
                }
            }
        }
        true
    }

    /// Moves the point `at` a share of a line out of what has just blocked it, if it can tell how.
    fn push(
        &mut self,
        checker: &mut Checker,
        space: &JointSpace,
        line: usize,
        at: f64,
    ) -> Option<()> {
        let (from, to) = (&self.waypoints[line], &self.waypoints[line + 1]);
        let mut gradient = vec![0.0; from.len()];
        let at_end = checker.clearance_near(at, &mut gradient)?;
        let step: Vec<_> = to.iter().zip(from).map(|(to, from)| to - from).collect();
        let rise = dot(&gradient, &step);
        let depth = KEEP - (at_end - (1.0 - at) * rise).min(0.0);
        // Only a move across the line takes it anywhere else.
        let along = rise / dot(&step, &step).max(f64::MIN_POSITIVE);
        gradient.iter_mut().zip(&step).for_each(|(own, step)| *own -= along * step);
        let slope = dot(&gradient, &gradient).sqrt();
        let size = Some(depth / slope).filter(|&own| own <= FARTHEST)?;
        let shift = |state: &mut Vec<f64>, share: f64| {
            state
                .iter_mut()
                .zip(&gradient)
                .for_each(|(own, way)| *own += share * size * way / slope);
            space.clamp(state);
        };

        // The least move of the line's ends that does it; or a new waypoint, if that would be large.
        let is_inner = |place: usize| place > 0 && place + 1 < self.waypoints.len();
        let weights = [(line, 1.0 - at), (line + 1, at)]
            .map(|(place, weight)| (place, if is_inner(place) { weight } else { 0.0 }));
        let total: f64 = weights.iter().map(|own| own.1 * own.1).sum();
        if total < LEVERAGE * LEVERAGE {
            let mut state = between(from, to, at);
            shift(&mut state, 1.0);
            self.waypoints.insert(line + 1, state);
            self.is_proved.insert(line, false);
            return Some(());
        }
        for (place, weight) in weights.into_iter().filter(|own| own.1 > LEVERAGE / 2.0) {
            shift(&mut self.waypoints[place], weight / total);
            self.is_proved[place - 1..=place].fill(false);
        }
        Some(())
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
