//! The motions of the joints that leave the link where it is, and what they can gain.

use std::f64::consts::PI;

use lra_model::Pose;
use nalgebra::{DVector, Matrix6, Matrix6xX, Vector6};

use super::Tracker;

/// A pass that avoids things wants this many metres of room, and gains at most so many in a usual step.
const ROOM: (f64, f64) = (0.02, 0.004);
/// The metres that a radian to a joint's limit counts as.
const LEVER: f64 = 0.1;
/// Room that takes more than a radian for each centimetre is hardly sought.
const FEEBLE: f64 = 1e-4;
/// The most radians that go to that in a usual step.
const FARTHEST: f64 = 0.12;
const SWEEPS: usize = 4;

/// How the joints move the link, in one state.
struct Linear {
    jacobian: Matrix6xX<f64>,
    /// The damped inverse of the Jacobian times its transpose.
    inverse: Matrix6<f64>,
    /// What is left to go to the pose.
    miss: Vector6<f64>,
}

impl Linear {
    /// The least motion of the joints that gives the link this one.
    fn least(&self, motion: Vector6<f64>) -> DVector<f64> {
        self.jacobian.tr_mul(&(self.inverse * motion))
    }

    /// The part of a motion of the joints that does not move the link.
    fn spare(&self, way: &[f64]) -> DVector<f64> {
        let way = DVector::from_column_slice(way);
        let needed = self.least(&self.jacobian * &way);
        way - needed
    }
}

impl Tracker<'_, '_> {
    fn linearise(&mut self, state: &[f64], pose: &Pose) -> Linear {
        let mut jacobian = Matrix6xX::zeros(state.len());
        let aim = self.target.at(pose, self.line.tolerance.orientation < PI);
        let miss =
            aim.linearise(state, &mut self.twists, |place, own| jacobian.set_column(place, &own));
        let normal = &jacobian * jacobian.transpose() + Matrix6::identity() * 1e-10;
        let inverse = normal.cholesky().map(|factors| factors.inverse()).unwrap_or_default();
        Linear { jacobian, inverse, miss }
    }

    /// The part of `way` that leaves the link at its pose.
    pub(super) fn spare_part(&mut self, state: &[f64], pose: &Pose, way: &[f64]) -> Vec<f64> {
        self.linearise(state, pose).spare(way).data.into()
    }

    /// A random such direction of the joints that carry the link, if they have one.
    pub(super) fn spare_way(&mut self, state: &[f64], rng: &mut fastrand::Rng) -> Option<Vec<f64>> {
        let linear = self.linearise(state, &self.target.pose(state));
        (0..8).find_map(|_| {
            let value = |place| if self.target.is_moved_by(place) { rng.f64() - 0.5 } else { 0.0 };
            let way: Vec<_> = (0..state.len()).map(value).collect();
            linear.spare(&way).try_normalize(0.01).map(|unit| unit.data.into())
        })
    }

    /// The spare motion for a step to a pose: that part of `wish`, and, if the step's size is given as a
    /// share of the usual one, what keeps it off obstacles, constraints and limits.
    pub(super) fn spare_move(
        &mut self,
        state: &[f64],
        pose: &Pose,
        wish: &[f64],
        size: Option<f64>,
    ) -> Vec<f64> {
        let linear = self.linearise(state, pose);
        let wished = linear.spare(wish);
        let Some(size) = size else { return wished.data.into() };

        // Each gradient, its spare part, and the least that the room may grow by.
        let mut walls = Vec::new();
        let mut add = |room: f64, wanted: f64, gradient: &[f64]| {
            let growth = (wanted - room).min(ROOM.1 * size);
            if room < 3.0 * ROOM.0 {
                walls.push((DVector::from_column_slice(gradient), linear.spare(gradient), growth));
            }
        };
        self.workspace.checker.survey(state, |_, room, gradient| add(room, ROOM.0, gradient));
        let constraints = &mut self.workspace.constraints;
        constraints
            .survey(state, |side| add(side.room, ROOM.0.min(side.most / 2.0), side.gradient));
        let mut gradient = vec![0.0; state.len()];
        for (place, &(low, high)) in self.bounds.iter().enumerate() {
            for (room, side) in [(state[place] - low, LEVER), (high - state[place], -LEVER)] {
                gradient[place] = if self.target.is_moved_by(place) { side } else { 0.0 };
                add(LEVER * room, ROOM.0.min(LEVER * (high - low) / 4.0), &gradient);
            }
            gradient[place] = 0.0;
        }

        let (base, mut pushed) = (linear.least(linear.miss) + &wished, DVector::zeros(state.len()));
        for _ in 0..SWEEPS {
            for (gradient, spare, growth) in &walls {
                let lack = growth - gradient.dot(&base) - gradient.dot(&pushed);
                pushed.axpy(lack.max(0.0) / (spare.norm_squared() + FEEBLE), spare, 1.0);
            }
        }
        (wished + pushed.cap_magnitude(FARTHEST * size.sqrt())).data.into()
    }
}
