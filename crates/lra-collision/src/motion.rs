//! A motion in joint space, and the bounds on it that the proof rests on.

use crate::math::{Matrix, Rigid, Twist, Vector};
use crate::skeleton::{Lever, Skeleton};

/// One joint's value, `constant + linear * t + quadratic * t²`, for `t` from 0 to 1, give or
/// take `spread`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Course {
    pub constant: f64,
    pub linear: f64,
    pub quadratic: f64,
    pub spread: f64,
}

impl Course {
    /// The Bézier curve with these control values.
    pub(crate) fn through(from: f64, corner: f64, to: f64) -> Self {
        Self {
            constant: from,
            linear: 2.0 * (corner - from),
            quadratic: from - 2.0 * corner + to,
            spread: 0.0,
        }
    }

    pub(crate) fn line(from: f64, to: f64) -> Self {
        Self { constant: from, linear: to - from, quadratic: 0.0, spread: 0.0 }
    }

    pub(crate) fn scaled(self, multiplier: f64, offset: f64) -> Self {
        Self {
            constant: self.constant * multiplier + offset,
            linear: self.linear * multiplier,
            quadratic: self.quadratic * multiplier,
            spread: self.spread * multiplier.abs(),
        }
    }

    pub(crate) fn value(&self, t: f64) -> f64 {
        self.constant + t * (self.linear + t * self.quadratic)
    }

    pub(crate) fn rate(&self, t: f64) -> f64 {
        self.linear + 2.0 * t * self.quadratic
    }

    pub(crate) fn top_rate(&self) -> f64 {
        larger(self.linear.abs(), self.rate(1.0).abs())
    }

    /// Bounds on the value: a Bézier curve stays among its control values.
    pub(crate) fn range(&self) -> (f64, f64) {
        let [a, b, c] = [self.constant, self.constant + self.linear / 2.0, self.value(1.0)];
        (-larger(-a, larger(-b, -c)) - self.spread, larger(a, larger(b, c)) + self.spread)
    }

    /// A bound on the value's magnitude.
    pub(crate) fn top_value(&self) -> f64 {
        let (low, high) = self.range();
        larger(-low, high)
    }

    /// The stretch from `start` to `start + length`, as a course of its own.
    pub(crate) fn stretch(&self, start: f64, length: f64) -> Self {
        Self {
            constant: self.value(start),
            linear: self.rate(start) * length,
            quadratic: self.quadratic * length * length,
            spread: self.spread,
        }
    }
}

/// One instruction, where `f64::max` takes several to pass over a NaN. Courses have none.
#[inline]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Bounds on the first and second derivative, by `t`, of the position of every point of a part.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rates {
    pub speed: f64,
    pub acceleration: f64,
    /// How far the spreads of the joints can take a point from where it is without them.
    pub drift: f64,
}

impl Rates {
    /// How far a point gets from its tangent within `half` of any instant.
    pub(crate) fn stray(&self, half: f64) -> f64 {
        0.5 * self.acceleration * half * half
    }
}

/// Where a frame is, and how it moves, in the root's frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub root_from_frame: Rigid,
    pub twist: Twist,
}

impl Placement {
    pub(crate) const ROOT: Self = Self {
        root_from_frame: Rigid::IDENTITY,
        twist: Twist { angular: Vector::ZERO, linear: Vector::ZERO },
    };
}

/// The course of each frame's joint.
#[derive(Clone, Debug)]
pub(crate) struct Motion {
    pub joints: Vec<Course>,
}

impl Motion {
    /// Standing still at a state of the whole robot.
    pub(crate) fn at(skeleton: &Skeleton, state: &[f64]) -> Self {
        let mut joints = vec![Course::default(); skeleton.frames.len()];
        for (joint, frame) in joints.iter_mut().zip(&skeleton.frames).skip(1) {
            joint.constant = frame.multiplier * state[frame.variable] + frame.offset;
        }
        Self { joints }
    }

    /// Places the frames in `which`, parents first, at time `t`.
    pub(crate) fn place(
        &self,
        skeleton: &Skeleton,
        t: f64,
        which: impl Iterator<Item = usize>,
        out: &mut [Placement],
    ) {
        for index in which {
            let (frame, joint) = (&skeleton.frames[index], &self.joints[index]);
            let Placement { root_from_frame, mut twist } = out[frame.parent];
            let mut pose = root_from_frame * frame.parent_from_joint;
            let Matrix { x_axis: x, y_axis: y, z_axis: z } = pose.rotation;
            let spin = z * joint.rate(t);
            if frame.prismatic {
                pose.translation += z * joint.value(t);
                twist.linear += spin;
            } else {
                let (sin, cos) = joint.value(t).sin_cos();
                pose.rotation = Matrix::from_cols(x * cos + y * sin, y * cos - x * sin, z);
                twist.angular += spin;
                twist.linear += pose.translation.cross(spin);
            }
            out[index] = Placement { root_from_frame: pose, twist };
        }
    }

    /// A bound on how much the prismatic joints add to the robot's reach.
    pub(crate) fn extension(&self, skeleton: &Skeleton) -> f64 {
        skeleton.prismatic.iter().map(|&frame| self.joints[frame].top_value()).sum()
    }

    /// A bound on the `f64` rounding of any position, for a robot of this `reach`. It is wide
    /// enough to cover a motion whose ends were interpolated along this one.
    pub(crate) fn rounding(&self, skeleton: &Skeleton, reach: f64) -> f64 {
        let values = self.joints.iter().map(|joint| 10.0 + joint.constant.abs() + joint.top_rate());
        1e-12 * values.sum::<f64>() * (reach + self.extension(skeleton))
    }

    /// The rates of the points that `levers` were made for, as seen from the frame at their other
    /// end. `docs/guarantee.md` derives them.
    #[inline]
    pub(crate) fn rates(&self, levers: &[Lever]) -> Rates {
        let (mut acceleration, mut speed, mut drift, mut extension) = (0.0, 0.0, 0.0, 0.0);
        for lever in levers {
            let joint = &self.joints[lever.frame];
            let (rate, change) = (joint.top_rate(), 2.0 * joint.quadratic.abs());
            if lever.prismatic {
                acceleration += change;
                speed += rate;
                drift += joint.spread;
                extension += joint.top_value();
            } else {
                let length = lever.length + extension;
                acceleration += rate * (length * rate + 2.0 * speed) + length * change;
                speed += length * rate;
                drift += length * joint.spread;
            }
        }
        Rates { speed, acceleration, drift }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::Ball;
    use crate::skeleton::Frame;

    #[test]
    fn rates_bound_the_finite_differences_between_any_two_frames() {
        let mut rng = fastrand::Rng::with_seed(2);
        let mut tightest = 0.0_f64;
        for _ in 0..3000 {
            let mut draw = rng.fork();
            let mut signed = || 2.0 * draw.f64() - 1.0;
            let (mut frames, mut joints) = (Vec::new(), Vec::new());
            for index in 0..rng.usize(2..7) {
                let rotation = Matrix::from_axis_angle(
                    Vector::new(signed(), signed(), signed()).normalize(),
                    3.0 * signed(),
                );
                let parent_from_joint =
                    Rigid { rotation, translation: Vector::new(signed(), signed(), signed()) };
                frames.push(Frame {
                    parent: rng.usize(..index.max(1)),
                    parent_from_joint,
                    prismatic: rng.u8(..3) == 0,
                    ..Frame::ROOT
                });
                let corner = Some(2.0 * signed()).filter(|_| rng.bool());
                let (from, to) = (2.0 * signed(), 2.0 * signed());
                joints
                    .push(corner.map_or(Course::line(from, to), |corner| {
                        Course::through(from, corner, to)
                    }));
            }
            let [moving, fixed] = [(); 2].map(|()| rng.usize(..frames.len()));
            let skeleton = Skeleton { frames, links: Vec::new(), prismatic: Vec::new(), depth: 0 };
            let (motion, mut levers) = (Motion { joints }, Vec::new());
            let ball = Ball { centre: Vector::new(signed(), signed(), signed()), radius: 0.2 };
            skeleton.levers(moving, fixed, ball, &mut levers);
            let rates = motion.rates(&levers);
            let point =
                ball.centre + Vector::new(signed(), signed(), signed()).normalize() * ball.radius;
            let at = |t: f64| {
                let mut placed = vec![Placement::ROOT; skeleton.frames.len()];
                motion.place(&skeleton, t, 1..placed.len(), &mut placed);
                let (a, b) = (placed[moving], placed[fixed]);
                let seen = b.root_from_frame.inverse_point(a.root_from_frame.point(point));
                (seen, a.twist.less(&b.twist, 1.0).seen_from(&b.root_from_frame).at(seen))
            };
            for t in [0.01, 0.3, 0.6, 0.99] {
                let ((here, velocity), half) = (at(t), 0.01);
                assert!(velocity.length() <= rates.speed + 1e-9);
                for step in [-half, half] {
                    let stray = at(t + step).0.distance(here + velocity * step);
                    assert!(stray <= rates.stray(half) + 1e-12);
                    tightest = tightest.max(stray / rates.stray(half).max(1e-9));
                }
            }
        }
        assert!(tightest > 0.99, "the bound is never reached, so the test is too weak");
    }
}
