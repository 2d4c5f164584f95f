//! The proof that a link keeps a limit on its speed along a spline.

use lra_model::Scene;
use lra_model::constraint::SpeedLimit;

use super::ConstraintChecker;
use super::glance::{Mount, Subject};
use crate::error::Error;
use crate::motion::Course;

/// The limit may be passed by this share of it, so that a motion can run right at it.
const TOLERATED: f64 = 1e-6;
/// The proof gives up on a spline after halving this many of its stretches.
const PATIENCE: u32 = 100_000;

impl ConstraintChecker {
    /// Sets the limit that [`Self::too_fast`] proves, which must name its link. The scene is the same
    /// as before.
    pub fn set_speed_limit(&mut self, scene: &Scene, limit: &SpeedLimit) -> Result<(), Error> {
        limit.validate()?;
        let link = Mount::of_link(&self.model, scene, limit.link.as_deref())?;
        let subject = Subject::new(&self.model.skeleton, link, Mount::ROOT);
        self.paced = Some((subject, limit.metres_per_second));
        self.list_frames();
        Ok(())
    }

    /// The speed of that link's origin when the joints have these values and rates; 0 with no limit.
    pub fn speed(&mut self, state: &[f64], rates: &[f64]) -> f64 {
        let course = |place: usize| Course {
            linear: rates[place],
            ..Course::line(state[place], state[place])
        };
        if self.follow(&[state, rates], course) { self.present_speed() } else { f64::INFINITY }
    }

    /// A share of a spline, from 0 to 1, near which the link may be above its speed limit. `None`
    /// proves that it never is.
    ///
    /// Each joint's value is a polynomial in that share, whose coefficients begin with the constant.
    pub fn too_fast(&mut self, joints: &[[f64; 6]], seconds: f64) -> Option<f64> {
        let most = self.paced.as_ref()?.1 * seconds * (1.0 + TOLERATED);
        if joints.len() != self.dimension || !joints.iter().flatten().all(|own| own.is_finite()) {
            return Some(0.0);
        }
        let (mut stretches, mut patience) = (vec![(0.5, 0.5)], PATIENCE);
        while let Some((middle, half)) = stretches.pop() {
            // Here the parameter runs from -1 to 1 over the stretch.
            let local: Vec<_> = joints.iter().map(|&own| about(own, middle, half)).collect();
            self.follow(&[], |place| Course {
                linear: local[place][1],
                ..Course::line(local[place][0], local[place][0])
            });
            let speed = self.present_speed();
            self.follow(&[], |place| envelope(&local[place]));
            let (subject, _) = self.paced.as_ref()?;
            // The stray within 1 is half the greatest acceleration.
            let gain = 2.0 * subject.bounds(&self.model.skeleton, &self.motion).origin.stray(1.0);
            if speed + gain <= most * half {
                continue;
            }
            patience -= 1;
            if patience == 0 || speed > most * half {
                return Some(middle);
            }
            stretches
                .extend([(middle + half / 2.0, half / 2.0), (middle - half / 2.0, half / 2.0)]);
        }
        None
    }

    /// The link's speed at the beginning of the motion.
    fn present_speed(&mut self) -> f64 {
        let Self { model, paced: Some((subject, _)), frames, motion, placements, .. } = self else {
            return 0.0;
        };
        motion.place(&model.skeleton, 0.0, frames.iter().copied(), placements);
        let placement = &placements[subject.link.frame];
        placement.twist.at(placement.root_from_frame.point(subject.link.pose.translation)).length()
    }
}

/// The polynomial `p(middle + half * s)`.
fn about(mut polynomial: [f64; 6], middle: f64, half: f64) -> [f64; 6] {
    for first in 0..5 {
        for power in (first..5).rev() {
            polynomial[power] += middle * polynomial[power + 1];
        }
    }
    std::array::from_fn(|power| polynomial[power] * half.powi(power as i32))
}

/// A course whose value, rate and second derivative are at least as large as any that a polynomial
/// has from -1 to 1. Its values span the polynomial's, so that this still holds for a mimic.
fn envelope(polynomial: &[f64; 6]) -> Course {
    let sum = |weight: fn(f64) -> f64| -> f64 {
        (1..6).map(|power| weight(power as f64) * polynomial[power].abs()).sum()
    };
    Course {
        constant: polynomial[0],
        linear: sum(|power| power),
        quadratic: sum(|power| power * (power - 1.0)) / 2.0,
        spread: sum(|_| 1.0),
    }
}
