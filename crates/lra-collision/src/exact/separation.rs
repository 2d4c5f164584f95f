//! How far apart two convex sets are, at one instant and to first order around it.
//!
//! The search for a direction (GJK, on parry's simplex) only proposes. Every lower bound that it
//! returns is the gap between the sets' extreme points along some direction, which is sound
//! whatever that direction is.

use fearless_simd::Level;
use parry3d_f64::query::gjk::{CsoPoint, VoronoiSimplex};

use crate::math::{Rigid, Twist, Vector};
use crate::solid::Convex;

const MOST_STEPS: usize = 100;
/// The search ends when the lower bound is this share of the upper one.
pub(super) const PRECISION: f64 = 0.9;
/// The simplex has absolute tolerances, which are too coarse for metres.
const SCALE: f64 = 1024.0;

/// Two convex sets, in the frame of the second.
pub(super) struct Sets<'a> {
    pub level: Level,
    pub moving: Convex<'a>,
    pub fixed: Convex<'a>,
    pub fixed_from_moving: &'a Rigid,
}

impl Sets<'_> {
    /// The moving set's extreme point against a direction.
    pub(super) fn lowest(&self, direction: Vector) -> Vector {
        let pose = self.fixed_from_moving;
        pose.point(self.moving.support(self.level, -pose.unrotate(direction)))
    }

    /// A lower bound on the distance less `margin`, and the unit direction that shows it, pointing
    /// at the moving set. It is not positive if they touch. Any bound above `enough` will do.
    pub(super) fn gap(&self, direction: Vector, margin: f64, enough: f64) -> (f64, Vector) {
        self.gap_to(PRECISION, direction, margin, enough)
    }

    /// As [`Self::gap`], until the bound is this share of the distance.
    #[inline]
    pub(super) fn gap_to(
        &self,
        precision: f64,
        mut direction: Vector,
        margin: f64,
        enough: f64,
    ) -> (f64, Vector) {
        let mut simplex = VoronoiSimplex::new();
        let (mut best, mut upper) = ((f64::NEG_INFINITY, direction), f64::INFINITY);
        for step in 0..MOST_STEPS {
            let point = self.lowest(direction) - self.fixed.support(self.level, direction);
            let lower = point.dot(direction) - margin;
            if lower > best.0 {
                best = (lower, direction);
            }
            if best.0 > enough || best.0 >= precision * upper {
                break;
            }
            let point = CsoPoint::single_point(point * SCALE);
            if step == 0 {
                simplex.reset(point);
            } else if !simplex.add_point(point) {
                break;
            }
            let nearest = simplex.project_origin_and_reduce();
            let distance = nearest.length();
            upper = distance / SCALE - margin;
            if simplex.dimension() == 3 || upper.is_nan() || upper <= 1e-12 {
                break;
            }
            direction = nearest / distance;
        }
        best
    }

    /// The least gap along the unit `direction` while each point of the moving set goes in a
    /// straight line from `-twist` to `+twist`.
    pub(super) fn swept_gap(&self, direction: Vector, twist: &Twist) -> f64 {
        let (tilt, drift) = (direction.cross(twist.angular), direction.dot(twist.linear));
        let height = |along: Vector| self.lowest(along).dot(along);
        let lowest = (height(direction + tilt) + drift).min(height(direction - tilt) - drift);
        lowest - self.fixed.support(self.level, direction).dot(direction)
    }
}
