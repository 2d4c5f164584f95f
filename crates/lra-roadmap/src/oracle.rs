//! The one question that a roadmap asks of the world.

use crate::space::Axis;

/// How hard an [`Oracle`] should try. At any rigour, "free" must be true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rigour {
    /// It may call a motion blocked when a proof would be slow.
    Quick,
    /// It decides.
    Full,
}

/// An [`Oracle`]'s answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Check {
    /// The whole motion is free.
    Free,
    /// It is not, or may not be.
    Blocked {
        /// A point of the motion, from 0 to 1, where it is blocked.
        at: f64,
        /// The oracle's own number for what blocks it, which the roadmap keeps.
        culprit: Option<u32>,
    },
    /// The check was interrupted, and says nothing.
    Unknown,
}

/// Says whether straight motions are free.
///
/// Each motion is an ordinary straight line: circular values are already unwrapped. A path is
/// always a chain of motions called free that begins at the start, so an oracle may take `from`
/// to be free.
pub trait Oracle {
    /// Checks a motion for the sake of growing the roadmap.
    fn check(&mut self, from: &[f64], to: &[f64], rigour: Rigour) -> Check;

    /// As [`Self::check`], and also gives a share of the motion, from its beginning, that is free.
    /// Where it is blocked should be the first such place.
    fn advance(&mut self, from: &[f64], to: &[f64], rigour: Rigour) -> (Check, f64) {
        let check = self.check(from, to, rigour);
        (check, if check == Check::Free { 1.0 } else { 0.0 })
    }

    /// Checks a motion for the search. These are the calls that count as evaluations.
    fn evaluate(&mut self, from: &[f64], to: &[f64], rigour: Rigour) -> Check {
        self.check(from, to, rigour)
    }

    /// Right after a motion was blocked `at` some share of it: a linear estimate of the clearance
    /// from what blocked it, as a share of the arm's length.
    ///
    /// Returns the clearance predicted at the motion's end, and writes
    /// its derivative by each axis to `gradient`. The roadmap uses it to slide along
    /// obstacles, which makes narrow passages many times cheaper. It need not be right.
    fn clearance_near(&mut self, _at: f64, _gradient: &mut [f64]) -> Option<f64> {
        None
    }

    /// Writes a `step` from `state` that is likely to lead out of a tight place, and says
    /// whether it has. `bearing` runs from 0 to 1, and chooses among its guesses. None need be right.
    fn retreat(&mut self, _state: &[f64], _bearing: f64, _step: &mut [f64]) -> bool {
        false
    }

    /// Moves a state that is about to be tried a short way, within the axes, to where motions are more
    /// likely to be free. This is for an oracle whose free states form a thin sheet.
    fn steer(&mut self, _axes: &[Axis], _state: &mut [f64]) {}

    /// The longest step that is likely to stay within that sheet.
    fn longest_step(&self) -> f64 {
        f64::INFINITY
    }

    /// The work done so far, in the units of [`lra_core::Evaluation::with_work`], if it is counted.
    fn work(&self) -> Option<u64> {
        None
    }
}
