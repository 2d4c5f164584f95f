//! The proof of constraints, against plain kinematics sampled densely and then refined.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use fastrand::Rng;
use lra_collision::{Breach, CollisionModel, ConstraintChecker, Effort};
use lra_model::constraint::{
    AxisTolerances, Constraints, JointRange, Line, LineTolerance, OrientationConstraint,
    OrientationTolerance, Parameterization, PositionConstraint, Region, SpeedLimit,
};
use lra_model::{JointKind, Pose, Scene, Shape};
use nalgebra::{Point3, UnitQuaternion, Vector3};

use crate::random::{self, Motion};

/// A bound this far inside a motion's extreme must be found, and one this far outside must not be.
const INSIDE: f64 = 1e-7;
const OUTSIDE: f64 = 1e-4;

/// A random robot that stands somewhere, one of its motions, and a link with a frame to see it from.
struct Case {
    model: Arc<CollisionModel>,
    scene: Scene,
    motion: Motion,
    link: usize,
    frame: Option<usize>,
}

fn for_cases(seed: u64, mut test: impl FnMut(&Case, &mut Rng)) {
    let robots = std::env::var("LRA_SEEDS").map_or(12, |count| count.parse().unwrap());
    for number in 0..robots {
        let mut rng = Rng::with_seed(1000 * number + seed);
        let model = random::robot(&mut rng, true);
        for _ in 0..12 {
            let (links, mut scene) = (model.robot().links().len(), Scene::default());
            scene.world_from_base = random::pose(&mut rng, 2.0);
            let motion = Motion::new(&mut rng, model.robot());
            let link = links - 1 - rng.usize(..links).min(rng.usize(..links));
            let frame = (rng.u8(..3) == 0).then(|| rng.usize(..links));
            test(&Case { model: Arc::clone(&model), scene, motion, link, frame }, &mut rng);
        }
    }
}

/// The greatest value from 0 to 1: each sample that is a peak is refined by ternary search.
fn extreme(value: impl Fn(f64) -> f64) -> f64 {
    const SAMPLES: usize = 300;
    let time = |index: usize| index.min(SAMPLES) as f64 / SAMPLES as f64;
    let samples: Vec<_> = (0..=SAMPLES).map(|index| value(time(index))).collect();
    let is_peak = |&index: &usize| {
        let around = [index.saturating_sub(1), (index + 1).min(SAMPLES)].map(|own| samples[own]);
        around.iter().all(|&own| own <= samples[index])
            && around.iter().any(|&own| own < samples[index] - 1e-12)
    };
    let refined = (0..=SAMPLES).filter(is_peak).map(|index| {
        let (mut low, mut high) = (time(index.saturating_sub(1)), time(index + 1));
        for _ in 0..36 {
            let (a, b) = (low + (high - low) / 3.0, high - (high - low) / 3.0);
            if value(a) < value(b) { low = a } else { high = b }
        }
        value(low)
    });
    refined.chain(samples.iter().copied()).fold(f64::MIN, f64::max)
}

impl Case {
    fn name(&self, link: usize) -> String {
        self.model.robot().links()[link].name.clone()
    }

    fn pose_in(&self, frame: Option<usize>, state: &[f64]) -> Pose {
        let poses = self.model.robot().link_poses(state).unwrap();
        frame.map_or(self.scene.world_from_base, |frame| poses[frame].inverse()) * poses[self.link]
    }

    fn pose(&self, t: f64) -> Pose {
        self.pose_in(self.frame, &self.motion.at(t))
    }

    fn checker(&self, constraints: &Constraints) -> ConstraintChecker {
        let state = self.motion.at(0.0);
        let variables: Vec<_> = (0..state.len()).collect();
        ConstraintChecker::new(&self.model, &self.scene, &variables, &state, constraints).unwrap()
    }

    fn check(&self, mut checker: ConstraintChecker) -> Option<Breach> {
        let [from, corner, to] = &self.motion.controls;
        if self.motion.is_curved {
            checker.around([from, corner, to], &vec![0.0; from.len()])
        } else {
            checker.motion(from, to, Effort::Full)
        }
    }

    /// Puts a bound on either side of `most`, which the motion just reaches.
    #[track_caller]
    fn assert_bound_is_sharp(&self, most: f64, checker: impl Fn(f64) -> ConstraintChecker) {
        if most > INSIDE {
            assert!(self.check(checker(most - INSIDE)).is_some(), "missed a breach of {most}");
        }
        assert_eq!(self.check(checker(most + OUTSIDE)), None, "the extreme is {most}");
    }

    fn turned(&self, wanted: UnitQuaternion<f64>, tolerance: OrientationTolerance) -> Constraints {
        let mut constraint = OrientationConstraint::new(wanted, tolerance);
        (constraint.link, constraint.frame) =
            (Some(self.name(self.link)), self.frame.map(|own| self.name(own)));
        let mut constraints = Constraints::default();
        constraints.orientations.push(constraint);
        constraints
    }

    fn placed(&self, offset: Vector3<f64>, regions: Vec<Region>) -> Constraints {
        let mut constraint = PositionConstraint::new(regions);
        (constraint.link, constraint.frame, constraint.offset) =
            (Some(self.name(self.link)), self.frame.map(|own| self.name(own)), offset);
        let mut constraints = Constraints::default();
        constraints.positions.push(constraint);
        constraints
    }
}

#[test]
fn a_bound_just_inside_an_angles_extreme_is_never_missed() {
    let mut tested = [0; 8];
    for_cases(1, |case, rng| {
        let wanted = case.pose(rng.f64()).rotation * UnitQuaternion::new(random::vector(rng, 0.4));
        let (kind, own) = (rng.usize(..8), |t| case.pose(t).rotation);
        let angle = |t: f64| {
            let miss = (wanted.inverse() * own(t)).to_rotation_matrix().into_inner();
            match kind {
                0 => (-miss.m23).atan2(miss.m33).abs(),
                1 => miss.m13.asin().abs(),
                2 => (-miss.m12).atan2(miss.m11).abs(),
                3..6 => (own(t) * wanted.inverse()).scaled_axis()[kind - 3].abs(),
                6 => own(t).angle_to(&wanted),
                _ => (own(t) * Vector3::z()).angle(&(wanted * Vector3::z())),
            }
        };
        let tolerance = |bound: f64| {
            let radians = std::array::from_fn(|axis| if axis == kind % 3 { bound } else { PI });
            let axes = |by| OrientationTolerance::Axes(AxisTolerances::new(radians, by));
            match kind {
                0..3 => axes(Parameterization::EulerXyz),
                3..6 => axes(Parameterization::RotationVector),
                6 => OrientationTolerance::Angle(bound),
                _ => OrientationTolerance::Tilt(bound),
            }
        };
        let most = extreme(angle);
        // At the end of an angle's range the samples may have stepped over its extreme.
        if most < if kind == 1 { FRAC_PI_2 } else { PI } - 0.2 {
            case.assert_bound_is_sharp(most, |own| {
                case.checker(&case.turned(wanted, tolerance(own)))
            });
            tested[kind] += 1;
        } else {
            let checker = case.checker(&case.turned(wanted, tolerance(most - INSIDE)));
            assert!(case.check(checker).is_some());
        }
    });
    assert!(tested.iter().all(|&count| count >= 4), "{tested:?}");
}

#[test]
fn a_face_just_inside_a_points_swing_is_never_missed() {
    for_cases(2, |case, rng| {
        let (offset, placed, kind) =
            (random::vector(rng, 0.3), random::pose(rng, 0.5), rng.usize(..6));
        let local = |t| placed.inverse_transform_point(&(case.pose(t) * Point3::from(offset)));
        let most = extreme(|t| match kind {
            0..3 => local(t)[kind].abs(),
            3 => local(t).z.abs(),
            4 => local(t).coords.xy().norm(),
            _ => local(t).coords.norm(),
        });
        case.assert_bound_is_sharp(most, |bound| {
            let side = |axis, _| if axis == kind { 2.0 * bound } else { 100.0 };
            let shape = match kind {
                0..3 => Shape::Box { size: Vector3::from_fn(side) },
                3 => Shape::Cylinder { radius: 50.0, length: 2.0 * bound },
                4 => Shape::Cylinder { radius: bound, length: 100.0 },
                _ => Shape::Sphere { radius: bound },
            };
            case.checker(&case.placed(offset, vec![Region::new(shape).at(placed)]))
        });
    });
}

#[test]
fn a_point_passes_between_regions_that_touch_but_not_over_a_gap() {
    for_cases(3, |case, _| {
        let [first, last] = [0.0, 1.0].map(|t| case.pose(t).translation.x);
        if (last - first).abs() < 1e-3 {
            return;
        }
        let halves = |gap: f64| {
            let half = |side: f64| {
                let centre =
                    Pose::translation(first.midpoint(last) + side * (50.0 + gap), 0.0, 0.0);
                Region::new(Shape::Box { size: Vector3::repeat(100.0) }).at(centre)
            };
            case.checker(&case.placed(Vector3::zeros(), vec![half(-1.0), half(1.0)]))
        };
        assert_eq!(case.check(halves(0.0)), None);
        assert!(case.check(halves(INSIDE)).is_some());
    });
}

#[test]
fn a_range_just_inside_a_joints_extreme_is_never_missed() {
    for_cases(4, |case, rng| {
        let joint = rng.choice(case.model.robot().joints()).unwrap();
        let Some(drive) = joint.drive else { return };
        let value = |t| drive.multiplier * case.motion.at(t)[drive.variable] + drive.offset;
        let is_continuous = joint.kind == JointKind::Continuous;
        let (middle, turns) = (value(rng.f64()), if is_continuous { 4.0 * PI } else { 0.0 });
        let [below, above] = [-1.0, 1.0].map(|side| extreme(|t| side * (value(t) - middle)));
        let range = |below: f64, above: f64| {
            let mut constraints = Constraints::default();
            constraints.joints.push(JointRange::new(&joint.name, middle + turns, below, above));
            case.checker(&constraints)
        };
        if !is_continuous || below.max(above) < 3.0 {
            case.assert_bound_is_sharp(below, |bound| range(bound, above + OUTSIDE));
            case.assert_bound_is_sharp(above, |bound| range(below + OUTSIDE, bound));
        }
    });
}

#[test]
fn a_tolerance_just_inside_the_miss_of_a_line_is_never_missed() {
    let mut tested = 0;
    for_cases(5, |case, _| {
        let pose = |t| case.pose_in(None, &case.motion.at(t));
        let (from, to) = (pose(0.0), pose(1.0));
        let chord = to.translation.vector - from.translation.vector;
        let way = |t| pose(t).translation.vector - from.translation.vector;
        let share = |t| (way(t).dot(&chord) / chord.norm_squared()).clamp(0.0, 1.0);
        let turn = (from.rotation.inverse() * to.rotation).scaled_axis();
        let wanted = |t| from.rotation * UnitQuaternion::new(turn * share(t));
        let twist =
            |t| 2.0 * (pose(t).rotation.inverse() * wanted(t)).imag().norm().min(1.0).asin();
        let (metres, radians) = (extreme(|t| (way(t) - chord * share(t)).norm()), extreme(twist));
        let line = |metres, radians| {
            Line::new(case.name(case.link), vec![from, to], LineTolerance::new(metres, radians))
        };
        let checker = |metres, radians| {
            let mut checker = case.checker(&Constraints::default());
            checker.set_line(&case.scene, Some(&line(metres, radians))).unwrap();
            checker
        };
        let is_plain = chord.norm() > 0.02 && metres > 1e-5 && (1e-5..2.5).contains(&radians);
        if is_plain && line(1.1 * metres + OUTSIDE, radians).goes_by_position(0) {
            case.assert_bound_is_sharp(metres, |bound| checker(bound, 3.0));
            case.assert_bound_is_sharp(radians, |bound| checker(1.1 * metres + OUTSIDE, bound));
            tested += 1;
        }
    });
    assert!(tested > 20, "{tested}");
}

#[test]
fn a_turn_on_the_spot_must_be_about_one_axis() {
    let mut tested = 0;
    for_cases(6, |case, _| {
        let pose = |t| case.pose_in(None, &case.motion.at(t));
        let (from, turn) = (pose(0.0), (pose(1.0).rotation / pose(0.0).rotation).scaled_axis());
        // No share at all comes nearer than the angle between the great circles.
        let off_axis = |t| {
            let own = (pose(t).rotation / from.rotation).imag();
            2.0 * (own - turn * own.dot(&turn) / turn.norm_squared()).norm().min(1.0).asin()
        };
        let most = if turn.norm() > 0.05 { extreme(off_axis) } else { 0.0 };
        if most > 1e-4 {
            let poses = vec![from, Pose::from_parts(from.translation, pose(1.0).rotation)];
            let tolerance = LineTolerance::new(100.0, most - INSIDE);
            let mut checker = case.checker(&Constraints::default());
            let line = Line::new(case.name(case.link), poses, tolerance);
            checker.set_line(&case.scene, Some(&line)).unwrap();
            assert!(case.check(checker).is_some());
            tested += 1;
        }
    });
    assert!(tested > 20, "{tested}");
}

#[test]
fn a_state_within_the_spread_that_breaks_a_constraint_is_never_missed() {
    for_cases(7, |case, rng| {
        let [from, corner, to] = &case.motion.controls;
        let spread: Vec<_> = from.iter().map(|_| 0.02 * rng.f64()).collect();
        let curve = Motion { controls: case.motion.controls.clone(), is_curved: true };
        let signs: Vec<_> = from.iter().map(|_| if rng.bool() { 1.0 } else { -1.0 }).collect();
        let pose = |t| {
            let values = curve.at(t).into_iter().zip(spread.iter().zip(&signs));
            case.pose_in(
                case.frame,
                &values.map(|(own, (by, sign))| own + by * sign).collect::<Vec<_>>(),
            )
        };
        let middle = pose(0.5);
        let radius = extreme(|t| (pose(t).translation.vector - middle.translation.vector).norm());
        let angle = extreme(|t| pose(t).rotation.angle_to(&middle.rotation));
        let breaks = |own| case.checker(&own).around([from, corner, to], &spread).is_some();
        if radius > 1e-5 {
            let ball = Region::new(Shape::Sphere { radius: radius - INSIDE }).at(middle);
            assert!(breaks(case.placed(Vector3::zeros(), vec![ball])));
        }
        if angle > 1e-5 {
            assert!(breaks(
                case.turned(middle.rotation, OrientationTolerance::Angle(angle - INSIDE))
            ));
        }
    });
}

#[test]
fn a_limit_just_below_the_top_speed_of_a_link_is_never_missed() {
    for_cases(8, |case, rng| {
        let quintic = |&start: &f64| -> [f64; 6] {
            std::array::from_fn(|power| if power == 0 { start } else { 0.2 * (rng.f64() - 0.5) })
        };
        let joints: Vec<_> = case.motion.controls[0].iter().map(quintic).collect();
        let place = |t: f64| {
            let value = |own: &[f64; 6]| own.iter().rev().fold(0.0, |sum, term| sum * t + term);
            case.pose_in(None, &joints.iter().map(value).collect::<Vec<_>>()).translation.vector
        };
        let seconds = 0.01 + rng.f64();
        let most = extreme(|t| (place(t + 1e-5) - place(t - 1e-5)).norm() / (2e-5 * seconds));
        let is_too_fast = |limit: f64| {
            let mut checker = case.checker(&Constraints::default());
            let limit = SpeedLimit::new(limit).for_link(case.name(case.link));
            checker.set_speed_limit(&case.scene, &limit).unwrap();
            checker.too_fast(&joints, seconds).is_some()
        };
        if most > 1e-3 {
            assert!(is_too_fast(most * (1.0 - 1e-5)) && !is_too_fast(most * 1.01));
        }
    });
}

#[test]
fn the_gradients_of_a_survey_agree_with_differences() {
    for_cases(9, |case, rng| {
        let (state, here) = (case.motion.at(0.0), case.pose(0.0));
        let wanted = here.rotation * UnitQuaternion::new(random::vector(rng, 0.4));
        let by = [Parameterization::EulerXyz, Parameterization::RotationVector][rng.usize(..2)];
        let axes = OrientationTolerance::Axes(AxisTolerances::new([0.1, 0.2, 0.3], by));
        let mut constraints = case.turned(wanted, axes);
        let region =
            Region::new(Shape::Box { size: Vector3::repeat(0.3) }).at(random::pose(rng, 1.0));
        constraints.positions = case.placed(random::vector(rng, 0.2), vec![region]).positions;
        let mut checker = case.checker(&constraints);
        let way: Vec<_> = state.iter().map(|_| rng.f64() - 0.5).collect();
        let moved: Vec<_> = state.iter().zip(&way).map(|(own, way)| own + 1e-7 * way).collect();
        let (mut expected, mut found) = (Vec::new(), Vec::new());
        checker.survey(&state, |side| {
            let slope: f64 = side.gradient.iter().zip(&way).map(|(a, b)| a * b).sum();
            expected.push(side.room + 1e-7 * slope);
        });
        checker.survey(&moved, |side| found.push(side.room));
        assert_eq!(found.len(), 12);
        assert!(expected.iter().zip(&found).all(|(a, b)| (a - b).abs() < 1e-11));
    });
}

#[test]
fn a_malformed_state_is_a_breach() {
    for_cases(10, |case, _| {
        let mut checker = case
            .checker(&case.turned(UnitQuaternion::identity(), OrientationTolerance::Angle(4.0)));
        let mut state = case.motion.at(0.0);
        assert!(checker.state(&state).is_none() && checker.state(&state[1..]).is_some());
        state[0] = f64::NAN;
        assert!(checker.state(&state).is_some());
    });
}
