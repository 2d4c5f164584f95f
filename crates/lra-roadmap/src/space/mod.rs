//! The states that a robot's joints can take, and the straight lines between them.

pub(crate) mod halton;
pub(crate) mod neighbours;

use std::f64::consts::{PI, TAU};

use crate::error::Error;

/// The values of one joint, in radians or metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Axis {
    /// From the first value to the second.
    Bounded(f64, f64),
    /// Any angle. A full turn changes nothing, and a straight line goes the short way round.
    Circular,
}

/// A product of axes, with the Euclidean distance. Its methods expect states of its dimension.
#[derive(Clone, Debug, PartialEq)]
pub struct JointSpace {
    axes: Vec<Axis>,
    has_circles: bool,
}

impl JointSpace {
    /// A space of one or more axes.
    pub fn new(axes: Vec<Axis>) -> Result<Self, Error> {
        let is_bad = |axis: &Axis| match *axis {
            Axis::Bounded(low, high) => !(low <= high && low.is_finite() && high.is_finite()),
            Axis::Circular => false,
        };
        match axes.iter().position(is_bad).or(axes.is_empty().then_some(0)) {
            Some(index) => Err(Error::Axis(index)),
            None => Ok(Self { has_circles: axes.contains(&Axis::Circular), axes }),
        }
    }

    /// The axes, one for each value of a state.
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// The length of the straight line between two states.
    #[inline]
    pub fn distance(&self, from: &[f64], to: &[f64]) -> f64 {
        let square: f64 = if self.has_circles {
            self.steps(from, to).map(|step| step * step).sum()
        } else {
            from.iter().zip(to).map(|(from, to)| (to - from) * (to - from)).sum()
        };
        square.sqrt()
    }

    /// `to`, with each circular value moved by whole turns to where the line from `from` ends.
    pub fn unwrapped(&self, from: &[f64], to: &[f64]) -> Vec<f64> {
        let mut end = Vec::new();
        self.unwrap_into(from, to, &mut end);
        end
    }

    pub(crate) fn unwrap_into(&self, from: &[f64], to: &[f64], end: &mut Vec<f64>) {
        end.clear();
        end.extend(to.iter().zip(self.turns(from, to)).map(|(to, turns)| to - TAU * turns));
    }

    /// The states as a path whose every line is straight in the ordinary sense.
    pub fn unwrap_path<'a>(&self, states: impl Iterator<Item = &'a [f64]>) -> Vec<Vec<f64>> {
        let (mut total, mut previous) = (vec![0.0; self.axes.len()], None);
        let unwrap = |state: &'a [f64]| {
            let turns = self.turns(previous.replace(state).unwrap_or(state), state);
            total.iter_mut().zip(turns).for_each(|(total, turns)| *total += turns);
            state.iter().zip(&total).map(|(value, turns)| value - TAU * turns).collect()
        };
        states.map(unwrap).collect()
    }

    /// The same ordinary lines, cut so that none turns a circular axis by nearly half a turn. Going
    /// the short way round then changes none of them.
    pub(crate) fn in_short_turns(&self, path: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let mut states = path[..path.len().min(1)].to_vec();
        for pair in path.windows(2) {
            let steps = || pair[0].iter().zip(&pair[1]).map(|(from, to)| to - from);
            let turns = steps().zip(&self.axes).filter(|own| *own.1 == Axis::Circular);
            let count =
                (turns.fold(0.0, |most: f64, own| most.max(own.0.abs())) / 3.0).floor() + 1.0;
            for cut in 1..count as u32 {
                let share = f64::from(cut) / count;
                states.push(
                    pair[0].iter().zip(steps()).map(|(from, step)| from + share * step).collect(),
                );
            }
            states.push(pair[1].clone());
        }
        states
    }

    /// Moves each value that is beyond a bound to that bound.
    pub fn clamp(&self, state: &mut [f64]) {
        state.iter_mut().zip(&self.axes).for_each(|(value, axis)| *value = axis.clamp(*value));
    }

    pub(crate) fn dimension(&self) -> usize {
        self.axes.len()
    }

    fn turns(&self, from: &[f64], to: &[f64]) -> impl Iterator<Item = f64> {
        self.axes.iter().zip(from).zip(to).map(|((axis, from), to)| match axis {
            // Rounding is symmetric, so half a turn takes the same way in both directions.
            Axis::Circular => whole_turns(to - from),
            Axis::Bounded(..) => 0.0,
        })
    }

    /// How each value changes along the straight line.
    #[inline]
    pub(crate) fn steps(&self, from: &[f64], to: &[f64]) -> impl Iterator<Item = f64> {
        let plain = from.iter().zip(to).map(|(from, to)| to - from);
        plain.zip(self.turns(from, to)).map(|(step, turns)| step - TAU * turns)
    }

    /// The state at this `share` of the straight line.
    #[inline]
    pub(crate) fn between(
        &self,
        from: &[f64],
        to: &[f64],
        share: f64,
    ) -> impl Iterator<Item = f64> {
        let values =
            from.iter().zip(self.steps(from, to)).map(move |(from, step)| from + share * step);
        values.zip(&self.axes).map(|(value, axis)| axis.clamp(value))
    }

    pub(crate) fn validate(&self, state: &[f64]) -> Result<(), Error> {
        let holds = |(axis, &value): (&Axis, &f64)| value.is_finite() && axis.clamp(value) == value;
        if state.len() == self.axes.len() && self.axes.iter().zip(state).all(holds) {
            Ok(())
        } else {
            Err(Error::State(state.to_vec()))
        }
    }
}

impl Axis {
    #[inline]
    pub(crate) fn clamp(self, value: f64) -> f64 {
        match self {
            Self::Bounded(low, high) => {
                let value = if value > low { value } else { low };
                if value < high { value } else { high }
            }
            Self::Circular => value,
        }
    }

    /// A difference of values, less any whole turns.
    #[inline]
    pub(crate) fn shortest(self, step: f64) -> f64 {
        match self {
            Self::Bounded(..) => step,
            Self::Circular => step - TAU * whole_turns(step),
        }
    }

    pub(crate) fn range(self) -> (f64, f64) {
        match self {
            Self::Bounded(low, high) => (low, high),
            Self::Circular => (-PI, PI),
        }
    }
}

/// `(angle / TAU).round()`, which would be a call to the library on most x86 builds.
#[inline]
fn whole_turns(angle: f64) -> f64 {
    let turns = angle / TAU;
    let nearest = (turns + 0.5_f64.next_down().copysign(turns)) as i64;
    if turns.abs() < 1e15 { nearest as f64 } else { turns.round() }
}

#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
