//! Where two sets of pieces are nearest to each other. No proof rests on this.

use super::Exact;
use super::separation::Sets;
use crate::math::{Rigid, Vector};
use crate::solid::{Piece, Span};

/// The distance found is at least this share of the true one.
const PRECISION: f64 = 0.97;

/// All in the frame of the side that stands still.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nearest {
    /// Not above zero if they touch, and then the rest means nothing.
    pub distance: f64,
    /// On the moving side.
    pub point: Vector,
    /// The way in which that side gets clear.
    pub normal: Vector,
}

impl Exact {
    /// `None` if the surfaces are at least `limit` apart.
    pub(crate) fn nearest(
        &mut self,
        moving: &[Piece],
        fixed: &[Piece],
        fixed_from_moving: Rigid,
        limit: f64,
    ) -> Option<Nearest> {
        let mut best: Option<Nearest> = None;
        for (a, b) in moving.iter().flat_map(|a| fixed.iter().map(move |b| (a, b))) {
            let pose = b.frame_from_piece.inverse() * fixed_from_moving * a.frame_from_piece;
            let limit = best.map_or(limit, |best| best.distance);
            let mut search = Search { exact: self, pieces: [a, b], pose, limit, best: None };
            let roots = [a.root(), b.root()];
            if let Some(bound) = search.bound(roots, Vector::ZERO) {
                search.descend(roots, bound);
            }
            if let Some(Nearest { distance, point, normal }) = search.best {
                let frame = b.frame_from_piece;
                best = Some(Nearest {
                    distance,
                    point: frame.point(point),
                    normal: frame.rotation * normal,
                });
            }
        }
        best
    }
}

/// Branch and bound over two pieces' trees, in the frame of the second.
struct Search<'a> {
    exact: &'a mut Exact,
    pieces: [&'a Piece; 2],
    pose: Rigid,
    limit: f64,
    best: Option<Nearest>,
}

impl Search<'_> {
    /// How near the convex sets round two nodes come, if that is within the limit.
    fn bound(&mut self, spans: [Span; 2], direction: Vector) -> Option<Nearest> {
        let [a, b] = self.pieces;
        let ((moving, around_a), (fixed, around_b)) = (a.convex(spans[0]), b.convex(spans[1]));
        let (centre, rounding) = (self.pose.point(around_a.centre()), a.rounding + b.rounding);
        if around_b.distance(centre) - around_a.half().length() - rounding >= self.limit {
            return None;
        }
        self.exact.visits += 1;
        let outward = (centre - centre.clamp(around_b.low, around_b.high)).normalize_or(Vector::Z);
        let sets = Sets { level: self.exact.level, moving, fixed, fixed_from_moving: &self.pose };
        let (distance, normal) =
            sets.gap_to(PRECISION, direction.normalize_or(outward), rounding, self.limit);
        (distance < self.limit).then(|| Nearest { distance, point: sets.lowest(normal), normal })
    }

    fn descend(&mut self, spans: [Span; 2], bound: Nearest) {
        let [a, b] = self.pieces;
        if self.limit <= 0.0 || self.best.is_some() && bound.distance >= PRECISION * self.limit {
            return;
        }
        let is_exact = [a.is_exact(spans[0]), b.is_exact(spans[1])];
        // A hull's extreme point is on the mesh, and often as near as the hull itself.
        let is_reached = || {
            spans[0].is_root()
                && b.root().len() == 1
                && a.depth(self.pose.inverse_point(bound.point)).abs() <= 1e-9
                && -b.depth(bound.point) * PRECISION * PRECISION <= bound.distance
        };
        if is_exact == [true; 2] || is_reached() {
            (self.limit, self.best) = (bound.distance, Some(bound));
            return;
        }
        let side = usize::from(is_exact[0] || !is_exact[1] && spans[1].len() > spans[0].len());
        let mut halves = self.pieces[side].halves(spans[side]).map(|half| {
            let spans = if side == 0 { [half, spans[1]] } else { [spans[0], half] };
            self.bound(spans, bound.normal).map(|own| (spans, own))
        });
        if matches!(halves, [Some((_, first)), Some((_, second))] if second.distance < first.distance)
        {
            halves.swap(0, 1);
        }
        for (spans, mut own) in halves.into_iter().flatten() {
            // A box may be looser than the hull above it.
            own.distance = own.distance.max(bound.distance);
            if own.distance < self.limit {
                self.descend(spans, own);
            }
        }
    }
}
