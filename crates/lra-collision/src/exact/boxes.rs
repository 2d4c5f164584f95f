//! Proves a pair apart throughout a box of two joints' values.

use super::{Exact, Instant, Sweep};
use crate::math::Twist;
use crate::motion::Motion;

/// What one look at a box has shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Look {
    Apart,
    /// Smaller boxes may tell. The nodes that they must look at have been appended to the open ones.
    Open,
    /// The pair touches, or the work is used up.
    Stopped,
}

impl Exact {
    /// Has it count as interrupted after this many more visits.
    pub(crate) fn allow(&mut self, visits: u64) {
        self.most_visits = self.visits + visits;
    }

    /// How many pairs of nodes are open, in all the runs.
    pub(crate) fn open_count(&self) -> usize {
        self.open.len()
    }

    pub(crate) fn truncate(&mut self, open_count: usize) {
        self.open.truncate(open_count);
    }

    /// Sifts the open nodes from `first` on, for two revolute joints. Both motions begin at the middle
    /// of the box. The sweep's turns the joint next to the moving side to the box's edge, and `across`
    /// turns the other. `is_last` says that no smaller box will follow.
    pub(crate) fn look(
        &mut self,
        sweep: &Sweep,
        across: &Motion,
        first: usize,
        is_last: bool,
    ) -> Look {
        let [(pose, twist), (_, across)] =
            [sweep.motion, across].map(|own| self.place(sweep, own, 0.0, 1.0));
        let (end, across) = (self.open.len(), Some(across));
        match self.sift(&Instant { across, is_last, ..sweep.instant(pose, twist, 1.0) }, first) {
            Ok(()) if self.open.len() == end => Look::Apart,
            Ok(()) => Look::Open,
            Err(_) => {
                self.open.truncate(end);
                Look::Stopped
            }
        }
    }
}

/// The twists toward two corners of the box. Any other in it is a mean of these and their opposites.
pub(super) fn diagonals([inner, outer]: [&Twist; 2]) -> [Twist; 2] {
    let opposite = Twist::default().less(outer, 1.0);
    [inner.less(outer, 1.0), inner.less(&opposite, 1.0)]
}

/// The stray, on any line from the middle of the box, of points to which the two twists give at most
/// these `speeds`.
///
/// This is [`Motion::rates`], where a speed is a rate times a lever. The inner joint can lengthen the
/// outer one's lever by no more than its own speed.
pub(super) fn stray([inner, outer]: [&Twist; 2], speeds: [f64; 2]) -> f64 {
    let rates = [inner, outer].map(|own| own.angular.length());
    0.5 * ((rates[0] + 2.0 * rates[1]) * speeds[0] + rates[1] * (speeds[1] + rates[1] * speeds[0]))
}
