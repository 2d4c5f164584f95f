//! Motions laid out in time, for playing. A trajectory keeps its times, and a path gets easy ones.

use std::sync::Arc;

use lra_planner::Scene;

use crate::curves::Curves;

/// The mean speed in joint space, per second, of a leg that is neither very short nor very long.
const SPEED: f64 = 1.1;
/// The least and the most seconds that a leg takes.
const SECONDS: (f64, f64) = (0.8, 8.0);

/// One path, in the scene as it is then.
#[derive(Debug)]
pub(crate) struct Leg {
    /// States of the whole robot; at least one.
    pub states: Vec<Vec<f64>>,
    pub scene: Arc<Scene>,
    /// The length of the path up to each state.
    marks: Vec<f64>,
    /// For a trajectory: the time of each state, and what to plot.
    timed: Option<(Vec<f64>, Curves)>,
}

impl Leg {
    pub(crate) fn new(states: Vec<Vec<f64>>, scene: Arc<Scene>) -> Self {
        let mut marks = vec![0.0];
        for (index, pair) in states.windows(2).enumerate() {
            marks.push(marks[index] + distance(&pair[0], &pair[1]));
        }
        Self { states, scene, marks, timed: None }
    }

    /// The same, as a trajectory with a time for each state.
    pub(crate) fn timed(self, times: Vec<f64>, curves: Curves) -> Self {
        Self { timed: Some((times, curves)), ..self }
    }

    pub(crate) fn length(&self) -> f64 {
        self.marks[self.marks.len() - 1]
    }

    pub(crate) fn end(&self) -> &[f64] {
        &self.states[self.states.len() - 1]
    }

    pub(crate) fn duration(&self) -> f64 {
        if let Some((times, _)) = &self.timed {
            return times[times.len() - 1];
        }
        if self.length() > 0.0 { (self.length() / SPEED).clamp(SECONDS.0, SECONDS.1) } else { 0.0 }
    }

    /// A path starts and stops gently.
    fn at(&self, time: f64) -> Vec<f64> {
        if time >= self.duration() {
            return self.end().to_vec();
        }
        let share = time.max(0.0) / self.duration();
        let (marks, along) = match &self.timed {
            Some((times, _)) => (times, time.max(times[0])),
            None => (&self.marks, self.length() * share * share * (3.0 - 2.0 * share)),
        };
        let next = marks.partition_point(|&mark| mark <= along);
        let Some(to) = self.states.get(next) else { return self.end().to_vec() };
        let (before, after) = (marks[next - 1], marks[next]);
        between(&self.states[next - 1], to, (along - before) / (after - before))
    }

    /// When the leg is this `share` of the way from the state `segment` to the next.
    pub(crate) fn time_of(&self, segment: usize, share: f64) -> f64 {
        let Some(after) = self.marks.get(segment + 1).filter(|_| self.length() > 0.0) else {
            return 0.0;
        };
        let along = self.marks[segment] + share * (after - self.marks[segment]);
        // The inverse of the cubic in `at`.
        let sine = (1.0 - 2.0 * along / self.length()).clamp(-1.0, 1.0);
        self.duration() * (0.5 - (sine.asin() / 3.0).sin())
    }
}

/// Legs, one after another. There may be none.
#[derive(Debug, Default)]
pub(crate) struct Motion {
    pub legs: Vec<Leg>,
}

impl Motion {
    pub(crate) fn duration(&self) -> f64 {
        self.legs.iter().fold(0.0, |sum, leg| sum + leg.duration())
    }

    /// The curves of the leg that plays after `time` seconds, and how much of it has played.
    pub(crate) fn curves_at(&self, mut time: f64) -> Option<(&Curves, f32)> {
        let (last, others) = self.legs.split_last()?;
        let is_playing = |leg: &&Leg| {
            let is_past = time >= leg.duration();
            time -= if is_past { leg.duration() } else { 0.0 };
            !is_past
        };
        let leg = others.iter().find(is_playing).unwrap_or(last);
        Some((&leg.timed.as_ref()?.1, (time / leg.duration().max(1e-9)).min(1.0) as f32))
    }

    /// The state and the scene after `time` seconds.
    pub(crate) fn at(&self, mut time: f64) -> Option<(Vec<f64>, &Arc<Scene>)> {
        let (last, others) = self.legs.split_last()?;
        for leg in others {
            if time < leg.duration() {
                return Some((leg.at(time), &leg.scene));
            }
            time -= leg.duration();
        }
        Some((last.at(time), &last.scene))
    }
}

pub(crate) fn distance(from: &[f64], to: &[f64]) -> f64 {
    from.iter().zip(to).fold(0.0, |length, (from, to)| length.hypot(to - from))
}

pub(crate) fn between(from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn corner() -> Leg {
        let states = [[0.0, 0.0], [3.0, 0.0], [3.0, 0.0], [3.0, 1.0]];
        Leg::new(states.map(Vec::from).into(), Arc::default())
    }

    #[test]
    fn a_leg_never_cuts_a_corner() {
        let leg = corner();
        for step in 0..=100 {
            let state = leg.at(leg.duration() * f64::from(step) / 100.0);
            assert!(state[0] == 3.0 || state[1] == 0.0, "{state:?}");
        }
        assert_eq!((leg.at(0.0), leg.at(leg.duration())), (vec![0.0, 0.0], vec![3.0, 1.0]));
    }

    #[test]
    fn the_time_of_a_place_leads_back_to_it() {
        let leg = corner();
        assert!(distance(&leg.at(leg.time_of(0, 0.25)), &[0.75, 0.0]) < 1e-9);
        assert!(distance(&leg.at(leg.time_of(2, 0.5)), &[3.0, 0.5]) < 1e-9);
    }
}
