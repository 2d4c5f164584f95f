//! What a planner asks for while it grows: the free share of a line, quick checks, and hints.

use std::sync::Arc;

use lra_collision::{Checker, CollisionModel, Effort, SimdLevel, Verdict};
use lra_model::{AttachedObject, Object, PointCloud, Pose, Robot, Scene, Shape};
use nalgebra::Point3;

use crate::proof::{corners, link_names, moving_link, seeds};
use crate::random::{self, Motion};

/// A corner passes through a speck at a known time: in the scene, in a large cloud, or on another
/// link. Some joints are held, so that several links move as one.
#[test]
fn the_proved_share_ends_before_a_fleeting_contact() {
    let (mut tried, mut advanced) = (0, 0);
    for (seed, mut rng) in seeds() {
        let model = random::robot(&mut rng, true);
        let robot = model.robot();
        for round in 0..9 {
            let mut motion = Motion { is_curved: false, ..Motion::new(&mut rng, robot) };
            let (moved, held): (Vec<_>, Vec<_>) =
                (0..robot.variables().len()).partition(|_| rng.u8(..3) > 0);
            held.into_iter()
                .for_each(|joint| motion.controls[2][joint] = motion.controls[0][joint]);
            let (link, time) = (moving_link(&mut rng, robot), rng.f64());
            let carrier = if round % 3 == 0 { rng.usize(..robot.links().len()) } else { 0 };
            let seen_at = |t: f64| {
                let state = motion.at(t);
                robot.link_poses(&state).unwrap()[carrier].inverse()
                    * corners(robot, link, &state)[0]
            };
            let (speck, mut scene) = (seen_at(time), Scene::default());
            let ball = Object::new("speck", Shape::Sphere { radius: 1e-7 }, speck.into());
            match round % 3 {
                0 => {
                    let mut others = link_names(robot);
                    others.remove(link);
                    scene.attached.push(AttachedObject::new(
                        ball,
                        &robot.links()[carrier].name,
                        others,
                    ));
                }
                1 => scene.objects.push(ball),
                _ => {
                    let far = |_| Point3::from(random::vector(&mut rng, 1.0).normalize() * 4.0);
                    let points = (0..2000).map(far).chain([speck]).collect();
                    let cloud = Shape::Points(Arc::new(PointCloud::new(points, 1e-7).unwrap()));
                    scene.objects.push(Object::new("cloud", cloud, Pose::identity()));
                }
            }
            let [from, to] = [0, 2]
                .map(|end| Vec::from_iter(moved.iter().map(|&own| motion.controls[end][own])));
            let mut checker = Checker::new(&model, &scene, &moved, &motion.controls[0]).unwrap();
            if (speck - seen_at(0.0)).norm() < 1e-3 || !checker.state(&from).is_free() {
                continue;
            }
            for level in SimdLevel::available() {
                checker.set_simd_level(level);
                for effort in [Effort::Full, Effort::Quick] {
                    let (verdict, share) = checker.advance(&from, &to, effort);
                    assert!(!verdict.is_free() && share <= time, "seed {seed}: {share} of {time}");
                    assert!(!checker.onward(&from, &to, effort).is_free(), "seed {seed}");
                    (tried, advanced) = (tried + 1, advanced + u32::from(share > 0.0));
                }
            }
        }
    }
    assert!(tried > 300 && 3 * advanced > tried, "{advanced} of {tried} prove too little");
}

/// A slab on a slide, and on it a planar arm of three joints.
fn slider() -> Arc<CollisionModel> {
    let mut urdf = r#"<link name="l0"/>"#.to_owned();
    for index in 1..=4 {
        let (kind, offset) =
            (if index == 1 { "prismatic" } else { "revolute" }, if index > 2 { 0.4 } else { 0.0 });
        urdf += &format!(
            r#"<link name="l{index}"><collision><origin xyz="0.2 0 0"/>
            <geometry><box size="0.4 0.2 0.05"/></geometry></collision></link>
            <joint name="j{index}" type="{kind}"><parent link="l{}"/><child link="l{index}"/>
            <origin xyz="{offset} 0 0.1"/><axis xyz="0 0 1"/><limit lower="-3" upper="3"/></joint>"#,
            index - 1,
        );
    }
    let robot = Robot::from_strings(&format!(r#"<robot name="r">{urdf}</robot>"#), None).unwrap();
    Arc::new(CollisionModel::new(robot).unwrap())
}

#[test]
fn a_gap_that_quick_checks_keep_giving_up_on_is_opened() {
    let mut scene = Scene::default();
    let post = Shape::Box { size: [0.3, 0.1, 0.01].into() };
    scene.objects.push(Object::new("post", post, Pose::translation(1.0, 0.151, 1.0)));
    let mut checker = Checker::new(&slider(), &scene, &[0], &[0.0; 4]).unwrap();
    let verdicts: Vec<_> =
        (0..1000).map(|_| checker.onward(&[0.0], &[1.2], Effort::Quick)).collect();
    assert!(matches!(verdicts[0], Verdict::Close(_)) && verdicts[999].is_free());
}

#[test]
fn a_retreat_draws_the_hand_back_without_turning_it() {
    let (model, state) = (slider(), [0.0, 0.9, -1.8, 1.4]);
    let mut checker = Checker::new(&model, &Scene::default(), &[0, 1, 2, 3], &state).unwrap();
    let hand = |state: &[f64]| {
        model.robot().link_poses(state).unwrap()[4] * Pose::translation(0.2, 0.0, 0.0)
    };
    let inward = -hand(&state).translation.vector.normalize();
    for (bearing, wanted) in [(0.0, hand(&state) * -nalgebra::Vector3::x()), (1.0, inward)] {
        let mut step = [0.0; 4];
        assert!(checker.retreat(&state, bearing, &mut step));
        let moved = hand(&[0, 1, 2, 3].map(|joint| state[joint] + 0.01 * step[joint]));
        let shift = moved.translation.vector - hand(&state).translation.vector;
        assert!(shift.normalize().xy().dot(&wanted.xy().normalize()) > 0.7, "{bearing}: {shift:?}");
        assert!(moved.rotation.angle_to(&hand(&state).rotation) < shift.norm());
    }
    assert!(!checker.retreat(&state[..3], 0.0, &mut [0.0; 4]));
}

#[cfg(target_arch = "aarch64")]
#[test]
fn neon_is_among_the_levels_tested() {
    assert!(SimdLevel::available().iter().any(|level| level.to_string() == "neon"));
}
