//! The geometry of a trajectory: what is left of the path's lines, and a parabola at each corner.

use crate::prove::free::{BlockedAt, Piece};

/// Waypoints this close are one, by a margin that the collision proof allows for rounding.
const SAME: f64 = 1e-12;
/// Waypoints this close are one, if the path is still proved free.
const NEARLY_SAME: f64 = 1e-6;
/// The path turns back where the cosine of its turn is below this: 172 degrees.
const REVERSAL: f64 = -0.99;
/// A blend that is blocked is tried again at this share of its size.
const SHRINK: f64 = 0.7;
/// A blocked blend that reaches less far than this gives way to a stop.
const SMALLEST: f64 = 1e-3;

/// A quadratic Bézier curve, whose parameter is called its share. A line is one too.
pub(super) struct Segment {
    pub controls: [Vec<f64>; 3],
    /// The waypoint that it cuts off; `None` for a line.
    pub corner: Option<usize>,
    /// Whether the robot is at rest at its end.
    pub stops: bool,
}

impl Segment {
    fn line(from: Vec<f64>, to: Vec<f64>, stops: bool) -> Self {
        let middle = between(&from, &to, 0.5);
        Self { controls: [from, middle, to], corner: None, stops }
    }

    pub(super) fn is_point(&self) -> bool {
        self.corner.is_none() && self.controls[0] == self.controls[2]
    }

    /// The first and second derivative of a joint by the share.
    pub(super) fn slopes(&self, joint: usize, share: f64) -> (f64, f64) {
        let [from, middle, to] = self.controls.each_ref().map(|control| control[joint]);
        if self.corner.is_none() {
            return (to - from, 0.0);
        }
        let bend = 2.0 * ((to - middle) - (middle - from));
        (2.0 * (middle - from) + share * bend, bend)
    }

    /// The distance in joint space for each unit of the share.
    pub(super) fn stride(&self, share: f64) -> f64 {
        let joints = 0..self.controls[0].len();
        joints.map(|joint| self.slopes(joint, share).0.powi(2)).sum::<f64>().sqrt()
    }

    /// The state at a share.
    pub(super) fn at(&self, share: f64) -> impl Iterator<Item = f64> {
        (0..self.controls[0].len()).map(move |joint| {
            let (slope, bend) = self.slopes(joint, share);
            let [a, b, c] = self.controls.each_ref().map(|control| control[joint]);
            // Rounding must not take a joint past a limit that the path touches.
            (a + share * (slope - 0.5 * share * bend)).clamp(a.min(b).min(c), a.max(b).max(c))
        })
    }

    fn is_free<E>(&self, blocked_at: BlockedAt<E>) -> Result<bool, E> {
        let spread = vec![0.0; self.controls[0].len()];
        Ok(blocked_at(Piece::new(self.controls.each_ref().map(Vec::as_slice), &spread))?.is_none())
    }
}

/// Distinct waypoints, with a blend that is proved free, or a stop, at each.
pub(super) struct Outline {
    waypoints: Vec<Vec<f64>>,
    /// How far each blend reaches along its two lines, though never past their middles. 0 is a stop.
    reaches: Vec<f64>,
}

impl Outline {
    /// `waypoints` must be a free path.
    pub(super) fn new<E>(
        waypoints: &[Vec<f64>],
        max_deviation: f64,
        blocked_at: BlockedAt<E>,
    ) -> Result<Self, E> {
        let (exact, merged) = (distinct(waypoints, SAME), distinct(waypoints, NEARLY_SAME));
        let mut may_merge = merged.len() < exact.len();
        for pair in merged.windows(2) {
            let line = Segment::line(pair[0].clone(), pair[1].clone(), true);
            may_merge = may_merge && line.is_free(blocked_at)?;
        }
        let waypoints = if may_merge { merged } else { exact };
        let mut outline = Self { reaches: vec![0.0; waypoints.len()], waypoints };
        for corner in 1..outline.waypoints.len() - 1 {
            outline.reaches[corner] = outline.widest(corner, max_deviation);
            if !outline.is_free(corner, blocked_at)? {
                outline.shrink(corner, blocked_at)?;
            }
        }
        Ok(outline)
    }

    /// Makes a blend smaller, and smaller again until it is proved free or has become a stop.
    pub(super) fn shrink<E>(&mut self, corner: usize, blocked_at: BlockedAt<E>) -> Result<(), E> {
        loop {
            let reach = self.reaches[corner] * SHRINK;
            self.reaches[corner] = if reach < SMALLEST { 0.0 } else { reach };
            if self.is_free(corner, blocked_at)? {
                return Ok(());
            }
        }
    }

    /// The lines and blends in order. There is at least one, and the last stops.
    pub(super) fn segments(&self) -> Vec<Segment> {
        let (mut segments, mut from) = (Vec::new(), self.waypoints[0].clone());
        for (corner, waypoint) in self.waypoints.iter().enumerate().skip(1) {
            if let Some(controls) = self.blend(corner) {
                // Two blends may meet in the middle of a line.
                if distance(&from, &controls[0]) > SAME {
                    segments.push(Segment::line(from, controls[0].clone(), false));
                }
                from = controls[2].clone();
                segments.push(Segment { controls, corner: Some(corner), stops: false });
            } else {
                segments.push(Segment::line(from, waypoint.clone(), true));
                from = waypoint.clone();
            }
        }
        if segments.is_empty() {
            segments.push(Segment::line(from.clone(), from, true));
        }
        segments
    }

    fn widest(&self, corner: usize, max_deviation: f64) -> f64 {
        let [before, own, after] = [corner - 1, corner, corner + 1].map(|i| &self.waypoints[i]);
        let (into, out) = (distance(before, own), distance(own, after));
        let turns = (0..own.len()).map(|j| (after[j] - own[j]) / out - (own[j] - before[j]) / into);
        let turn = turns.map(|turn| turn * turn).sum::<f64>().sqrt();
        // A short line's direction is mostly rounding, so a blend along it would jolt.
        if 1.0 - turn * turn / 2.0 < REVERSAL || into.min(out) < NEARLY_SAME {
            return 0.0;
        }
        // A blend that reaches equally far both ways passes its corner at `reach * turn / 4`. One
        // that is cut short on one side passes nearer.
        let allowed = if turn < 1e-9 { f64::INFINITY } else { 4.0 * max_deviation / turn };
        Some(allowed.min(into.max(out) / 2.0)).filter(|&r| r >= NEARLY_SAME / 2.0).unwrap_or(0.0)
    }

    fn blend(&self, corner: usize) -> Option<[Vec<f64>; 3]> {
        let (own, reach) = (&self.waypoints[corner], self.reaches[corner]);
        let toward = |other: &[f64]| between(own, other, (reach / distance(own, other)).min(0.5));
        (reach > 0.0).then(|| {
            [toward(&self.waypoints[corner - 1]), own.clone(), toward(&self.waypoints[corner + 1])]
        })
    }

    fn is_free<E>(&self, corner: usize, blocked_at: BlockedAt<E>) -> Result<bool, E> {
        let Some(controls) = self.blend(corner) else { return Ok(true) };
        Segment { controls, corner: Some(corner), stops: false }.is_free(blocked_at)
    }
}

/// The waypoints that are farther than `gap` from the one kept before. Both ends stay exact.
fn distinct(waypoints: &[Vec<f64>], gap: f64) -> Vec<Vec<f64>> {
    let mut kept = waypoints.to_vec();
    kept.dedup_by(|next, last| distance(last, next) <= gap);
    let end = &waypoints[waypoints.len() - 1];
    while kept.len() > 1 && distance(&kept[kept.len() - 1], end) <= gap {
        kept.pop();
    }
    if distance(&kept[kept.len() - 1], end) > SAME {
        kept.push(end.clone());
    }
    kept
}

fn distance(from: &[f64], to: &[f64]) -> f64 {
    from.iter().zip(to).map(|(from, to)| (to - from).powi(2)).sum::<f64>().sqrt()
}

fn between(from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect()
}
