//! The clearance that motions should keep from the scene, and the places where they may keep less.

use crate::world::Pair;

/// A place where one part may come nearer to one obstacle than is wished.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nook {
    pub pair: Pair,
    /// The part is in the nook while the centre of its outermost sphere is within `radius` of here.
    pub centre: [f32; 3],
    pub radius: f32,
    /// The distance to keep there.
    pub distance: f64,
}

/// Whether a part counts as in a nook decides only which distance is proved, so it needs no proof.
#[derive(Clone, Debug)]
pub(crate) struct Wish {
    /// In metres, from surface to surface. It takes the place of any padding that is less.
    pub distance: f64,
    pub nooks: Vec<Nook>,
    /// A factor on the nooks' radii.
    pub leeway: f32,
}

pub(crate) static NO_WISH: Wish = Wish { distance: 0.0, nooks: Vec::new(), leeway: 1.0 };

impl Wish {
    /// The distance wished for a pair outside its nooks.
    #[inline]
    pub(crate) fn of(&self, pair: Pair) -> f64 {
        if matches!(pair, Pair::Scene { .. }) { self.distance } else { 0.0 }
    }

    #[inline]
    pub(crate) fn nooks_of(&self, pair: Pair) -> impl Iterator<Item = &Nook> {
        self.nooks.iter().filter(move |nook| nook.pair == pair)
    }

    /// The distance to steer for with the part's centre here. It rises to the full one before a
    /// nook ends, so that a motion which keeps it also passes the proof.
    pub(crate) fn eased(&self, pair: Pair, centre: [f32; 3]) -> f64 {
        let within = |nook: &Nook| {
            let square: f32 = (0..3).map(|axis| (centre[axis] - nook.centre[axis]).powi(2)).sum();
            let share = f64::from(square.sqrt() / (nook.radius * self.leeway));
            nook.distance
                + (self.distance - nook.distance) * ((share - 0.65) / 0.27).clamp(0.0, 1.0)
        };
        self.nooks_of(pair).map(within).fold(self.of(pair), f64::min)
    }
}
