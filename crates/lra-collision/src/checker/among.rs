//! Checks a motion against some of the obstacles, when it has been proved against all else.

use super::{Checker, Effort};
use crate::lanes::{LANES, Mask};
use crate::verdict::Verdict;

impl Checker {
    /// As [`Self::onward`], but only against the objects that `counts` picks by their positions in
    /// the scene: not against the others, nor of the robot against itself.
    ///
    /// The motion is free only if an earlier proof covers all that this one leaves out.
    pub fn onward_among(
        &mut self,
        from: &[f64],
        to: &[f64],
        effort: Effort,
        counts: impl Fn(usize) -> bool,
    ) -> Verdict {
        let world = &mut self.world;
        let (mut watched, mut is_any_watched) = (Vec::new(), false);
        for (row, obstacles) in world.rows.iter_mut().zip(world.obstacles.chunks(LANES)) {
            let lanes = obstacles.iter().enumerate().filter(|own| counts(own.1.object));
            let counted: Mask = lanes.fold(0, |mask, (lane, _)| mask | 1 << lane);
            watched.extend_from_slice(&row.watched);
            for mask in &mut row.watched {
                *mask &= counted;
                is_any_watched |= *mask != 0;
            }
        }
        let checks_itself = std::mem::take(&mut world.checks_itself);
        let verdict = match is_any_watched {
            false if self.stand(from) && self.stand(to) => Verdict::Free,
            _ => self.onward(from, to, effort),
        };
        self.world.checks_itself = checks_itself;
        let masks = self.world.rows.iter_mut().flat_map(|row| &mut row.watched);
        masks.zip(watched).for_each(|(mask, before)| *mask = before);
        verdict
    }
}
