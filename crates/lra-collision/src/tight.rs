//! The pairs that a quick check takes down to their exact shapes. This decides only when it gives up.

use crate::world::Pair;

/// A pair joins them when quick checks have given up on it this often: between two parts, and with an
/// obstacle. So a gap that only the exact shapes show does not stay closed.
const GIVE_UPS: [u32; 2] = [64, 200];

#[derive(Debug, Default)]
pub(crate) struct Tight {
    pairs: Vec<Pair>,
    given_up: Vec<(Pair, u32)>,
}

impl Tight {
    #[inline]
    pub(crate) fn has(&self, pair: Pair) -> bool {
        self.pairs.contains(&pair)
    }

    pub(crate) fn add(&mut self, pair: Pair) {
        if !self.has(pair) {
            self.pairs.push(pair);
        }
    }

    /// Notes that a quick check gave up on a pair.
    pub(crate) fn give_up_on(&mut self, pair: Pair) {
        let most = GIVE_UPS[usize::from(matches!(pair, Pair::Scene { .. }))];
        match self.given_up.iter_mut().find(|own| own.0 == pair) {
            Some((_, count)) if *count >= most => self.add(pair),
            Some((_, count)) => *count += 1,
            None => self.given_up.push((pair, 1)),
        }
    }
}
