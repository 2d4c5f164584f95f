//! How an obstacle gives way to a load that rests on it at the ends of a motion.

use std::slice;

use crate::exact::Exact;
use crate::math::{Rigid, Vector};
use crate::solid::Piece;

/// How far, in metres, an obstacle may give way.
const MOST: f64 = 1.05e-3;
/// By how much more than the load's depth it gives way, so that the load can leave or slide.
const PLAY: f64 = 5e-5;
/// The gap that giving way must open.
const GAP: f64 = 2e-5;
/// Depths and distances are found to within this.
const FINE: f64 = 1e-7;
/// The multiples of the least shift that are tried, for ends that rest on different faces.
const OBLIQUE: [f64; 6] = [1.0, 1.2, 1.45, 1.8, 3.0, 6.0];

/// A displacement of the support.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shift {
    pub depth: f64,
    direction: Vector,
}

impl Shift {
    pub(crate) fn vector(self) -> Vector {
        self.direction * self.depth
    }
}

/// A load and its support, in the root's frame.
pub(crate) struct Rest<'a> {
    pub exact: &'a mut Exact,
    pub load: &'a [Piece],
    /// The pose of the load's frame at each end. There is at least one.
    pub poses: &'a [Rigid],
    pub support: &'a Piece,
}

impl Rest<'_> {
    /// A small shift that clears the load at every end, and leaves the support on the side of the
    /// load that it is on there. `up` is against gravity.
    pub(crate) fn shift(&mut self, up: Vector) -> Option<Shift> {
        if self.is_clear(Vector::ZERO, GAP) {
            return Some(Shift::default());
        }
        // The newest end is the one that may be too deep.
        let poses = self.poses.iter().rev();
        let ends: Vec<_> =
            poses.map(|&pose| Some((pose, self.way_out(pose, up)?))).collect::<Option<_>>()?;
        let deepest = ends.iter().map(|end| end.1.depth).fold(0.0, f64::max);
        let least = (deepest * 1e6).round() / 1e6 + PLAY;
        let mean: Vector = ends.iter().map(|end| end.1.direction).sum();
        let mut directions = self.directions(ends[0].0);
        directions.insert(0, mean.normalize_or(directions[0]));
        directions.sort_by_key(|direction| (-1e6 * direction.dot(mean)) as i64);
        let mut depths = OBLIQUE.map(|factor| (least * factor).min(MOST)).to_vec();
        depths.dedup();
        let mut shifts = depths
            .iter()
            .flat_map(|&depth| directions.iter().map(move |&direction| Shift { depth, direction }));
        shifts.find(|shift| {
            self.is_clear(shift.vector(), GAP)
                && ends.iter().all(|&(pose, out)| self.slides(pose, out, *shift))
        })
    }

    /// Whether a shift that was made for other ends leaves the support on its side of the load at
    /// this one too.
    pub(crate) fn suits(&mut self, pose: Rigid, shift: Shift, up: Vector) -> bool {
        self.way_out(pose, up).is_some_and(|out| self.slides(pose, out, shift))
    }

    /// A shift that jumped a thin load would put the support on its other side.
    fn slides(&mut self, pose: Rigid, out: Shift, shift: Shift) -> bool {
        let support = [self.shifted(out.vector())];
        self.exact.slides(self.load, &support, pose, out.vector() - shift.vector())
    }

    /// How much of `padding` the ends leave between the load and the shifted support, less the play.
    pub(crate) fn margin(&mut self, shift: Shift, padding: f64) -> f64 {
        let too_much = least(0.0, padding + PLAY, |gap| !self.is_clear(shift.vector(), gap));
        (too_much - PLAY).clamp(0.0, padding)
    }

    pub(crate) fn shifted(&self, shift: Vector) -> Piece {
        let frame_from_piece = Rigid::shift(shift) * self.support.frame_from_piece;
        Piece { frame_from_piece, ..self.support.clone() }
    }

    /// The least shift that parts the two at one end. It tells which side the support is on.
    ///
    /// A thin support may be near both faces of a thin load. Loads lie on things more often than
    /// under them, so a shift upward counts double.
    fn way_out(&mut self, pose: Rigid, up: Vector) -> Option<Shift> {
        if !self.touches(pose, Vector::ZERO, FINE / 10.0) {
            return Some(Shift::default());
        }
        let mut best: Option<Shift> = None;
        for direction in self.directions(pose) {
            let most = best.map_or(MOST, |best| best.depth - 2.0 * FINE);
            best = self.way_along(pose, direction, most).or(best);
        }
        let downward = best.filter(|best| best.direction.dot(up) > 0.5).and_then(|upward| {
            self.way_along(pose, -upward.direction, (2.0 * upward.depth).min(MOST - PLAY))
        });
        downward.or(best)
    }

    fn way_along(&mut self, pose: Rigid, direction: Vector, most: f64) -> Option<Shift> {
        let mut is_out = |depth: f64| !self.touches(pose, direction * depth, FINE / 10.0);
        // In a slot, a long shift meets the other wall.
        let trials = [PLAY, 5.0 * PLAY].into_iter().filter(|&depth| depth < most).chain([most]);
        let enough = trials.filter(|&depth| depth > 0.0).find(|&depth| is_out(depth))?;
        Some(Shift { depth: least(0.0, enough, is_out), direction })
    }

    fn is_clear(&mut self, shift: Vector, gap: f64) -> bool {
        !self.poses.iter().any(|&pose| self.touches(pose, shift, gap))
    }

    fn touches(&mut self, pose: Rigid, shift: Vector, gap: f64) -> bool {
        self.exact.touch(self.load, slice::from_ref(self.support), Rigid::shift(-shift) * pose, gap)
    }

    /// The directions of the faces of a cube, then of its edges and corners, in the frames of the
    /// support, the load and the root.
    fn directions(&self, pose: Rigid) -> Vec<Vector> {
        let frames =
            [self.support.frame_from_piece, pose * self.load[0].frame_from_piece, Rigid::IDENTITY];
        let cube =
            (0..27).map(|i| Vector::new((i % 3).into(), (i / 3 % 3).into(), (i / 9).into()) - 1.0);
        let mut steps: Vec<_> = cube.filter(|step| *step != Vector::ZERO).collect();
        steps.sort_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
        steps
            .iter()
            .flat_map(|step| frames.map(|frame| frame.rotation * step.normalize()))
            .collect()
    }
}

/// By halving, the least value above `low` that `is_enough`; `high` if none below it is.
fn least(mut low: f64, mut high: f64, mut is_enough: impl FnMut(f64) -> bool) -> f64 {
    while high - low > FINE * high.max(1.0) {
        let middle = low.midpoint(high);
        *(if is_enough(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}
