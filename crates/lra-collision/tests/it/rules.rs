//! Which pairs count, and what happens at the edges of the input.

use std::sync::Arc;

use lra_collision::{Checker, CollisionModel, Effort, Error, SkipReason, Verdict};
use lra_model::{AttachedObject, Object, Pose, Robot, Scene, Shape};

/// A chain of links. Each is a collision element and the type, origin and axis of its joint.
pub(crate) fn chain(
    base: &str,
    links: &[(&str, &str, &str, &str)],
    srdf: Option<&str>,
) -> Arc<CollisionModel> {
    let mut urdf = format!(r#"<robot name="chain"><link name="l0">{base}</link>"#);
    for (parent, (collision, kind, origin, axis)) in links.iter().enumerate() {
        let child = parent + 1;
        urdf += &format!(
            r#"<link name="l{child}">{collision}</link><joint name="j{child}" type="{kind}">
            <parent link="l{parent}"/><child link="l{child}"/><origin xyz="{origin}"/>
            <axis xyz="{axis}"/><limit lower="-3" upper="3"/></joint>"#
        );
    }
    let srdf = srdf.map(|body| format!(r#"<robot name="chain">{body}</robot>"#));
    Arc::new(
        CollisionModel::new(Robot::from_strings(&(urdf + "</robot>"), srdf.as_deref()).unwrap())
            .unwrap(),
    )
}

pub(crate) fn block(size: &str, at: &str) -> String {
    format!(
        r#"<collision><origin xyz="{at}"/><geometry><box size="{size}"/></geometry></collision>"#
    )
}

/// A cube of 0.1 m that slides along x.
pub(crate) fn slider() -> Arc<CollisionModel> {
    chain("", &[(&block("0.1 0.1 0.1", "0 0 0"), "prismatic", "0 0 0", "1 0 0")], None)
}

pub(crate) fn scene_of(shape: Shape, pose: Pose) -> Scene {
    let mut scene = Scene::default();
    scene.objects.push(Object::new("thing", shape, pose));
    scene
}

fn cube(side: f64) -> Shape {
    Shape::Box { size: [side; 3].into() }
}

fn reasons(skipped: &[lra_collision::Skipped]) -> Vec<SkipReason> {
    skipped.iter().map(|skipped| skipped.reason).collect()
}

#[test]
fn a_start_that_is_free_by_a_micron_can_be_left() {
    let model =
        chain("", &[(&block("1 0.02 0.02", "0.5 0 0"), "revolute", "0 0 0", "0 0 1")], None);
    let scene = scene_of(cube(0.2), Pose::translation(0.7, -0.11 - 1e-6, 0.0));
    let mut checker = Checker::new(&model, &scene, &[0], &[0.0]).unwrap();
    assert_eq!(checker.endpoint(&[0.0]), Verdict::Free);
    for effort in [Effort::Full, Effort::Quick] {
        assert_eq!(checker.onward(&[0.0], &[2.0], effort), Verdict::Free);
        assert_eq!(checker.onward(&[2.0], &[0.0], effort), Verdict::Free);
        assert!(!checker.onward(&[0.0], &[-1e-5], effort).is_free());
    }
}

#[test]
fn padding_is_kept_from_the_scene() {
    let mut scene = scene_of(cube(0.1), Pose::translation(0.0, 0.13, 0.0));
    for (padding, is_free) in [(0.0295, true), (0.0301, false)] {
        scene.padding = padding;
        let mut checker = Checker::new(&slider(), &scene, &[0], &[0.0]).unwrap();
        assert_eq!(checker.motion(&[-1.0], &[1.3]).is_free(), is_free);
    }
}

#[test]
fn a_huge_floor_and_a_plane_are_exact() {
    for (shape, depth) in [(Shape::Box { size: [2e6, 2e6, 2.0].into() }, 1.0), (Shape::Plane, 0.0)]
    {
        for (gap, is_free) in [(2e-4, true), (-1e-6, false)] {
            let scene = scene_of(shape.clone(), Pose::translation(4e5, 0.0, -0.05 - depth - gap));
            let mut checker = Checker::new(&slider(), &scene, &[0], &[0.0]).unwrap();
            assert_eq!(checker.motion(&[-3.0], &[3.0]).is_free(), is_free);
        }
    }
}

#[test]
fn neighbours_are_skipped_only_without_an_srdf() {
    let rod = block("1 0.1 0.1", "0.6 0 0");
    let links = [(rod.as_str(), "revolute", "1.2 0 0", "0 0 1")];
    assert_eq!(reasons(&chain(&rod, &links, None).skipped()), [SkipReason::Adjacent]);
    let model = chain(&rod, &links, Some(""));
    let mut scene = Scene::default();
    assert!(!Checker::new(&model, &scene, &[0], &[0.0]).unwrap().motion(&[0.0], &[3.0]).is_free());
    scene.allow("l0", "l1");
    assert!(Checker::new(&model, &scene, &[0], &[0.0]).unwrap().motion(&[0.0], &[3.0]).is_free());
}

#[test]
fn pairs_that_cannot_come_apart_are_excused_by_name() {
    let hub = block("0.2 0.2 0.2", "0 0 0");
    let model = chain(&hub, &[(&hub, "revolute", "0 0 0.15", "0 0 1")], Some(""));
    let scene = scene_of(cube(1.0), Pose::translation(0.0, 0.0, -0.55));
    let mut checker = Checker::new(&model, &scene, &[0], &[0.0]).unwrap();
    assert_eq!(checker.motion(&[0.0], &[2.0]), Verdict::Free);
    assert_eq!(reasons(checker.skipped()), [SkipReason::AlwaysTouching, SkipReason::FixedInScene]);
    let names = checker.skipped()[1].bodies.map(|body| body.name(model.robot(), &scene));
    assert_eq!(names, ["l0", "thing"]);
}

#[test]
fn a_joint_held_past_its_limit_still_meets_obstacles() {
    let rod = block("0.5 0.02 0.02", "0.25 0 0");
    let model = chain(
        "",
        &[("", "prismatic", "0 0 0", "1 0 0"), (&rod, "revolute", "0 0 0", "0 0 1")],
        None,
    );
    let scene = scene_of(cube(0.1), Pose::translation(10.4, 0.0, 0.0));
    let mut checker = Checker::new(&model, &scene, &[1], &[10.0, 1.0]).unwrap();
    assert!(matches!(checker.motion(&[1.0], &[-1.0]), Verdict::Blocked(_)));
}

#[test]
fn a_resting_object_may_leave_but_not_sink() {
    let model = chain("", &[(&block("0.1 0.1 0.1", "0 0 0"), "prismatic", "0 0 0", "0 0 1")], None);
    let mut scene = scene_of(cube(1.0), Pose::translation(0.0, 0.0, -0.65));
    let book = Object::new("book", cube(0.1), Pose::translation(0.0, 0.0, -0.1));
    scene.attached.push(AttachedObject::new(book, "l1", Vec::new()));
    let mut checker = Checker::new(&model, &scene, &[0], &[0.0]).unwrap();
    assert!(!checker.state(&[0.0]).is_free());
    assert_eq!(checker.endpoint(&[0.0]), Verdict::Free);
    assert_eq!(reasons(checker.skipped()), [SkipReason::Resting(5e-5)]);
    assert_eq!(checker.motion(&[0.0], &[1.0]), Verdict::Free);
    assert!(!checker.motion(&[0.0], &[-1e-4]).is_free());
    assert!(!checker.endpoint(&[-0.002]).is_free());
}

#[test]
fn a_carried_object_keeps_the_padding_that_its_ends_have() {
    let model = slider();
    let mut scene = scene_of(cube(1.0), Pose::translation(1.0, 0.0, 0.0));
    scene.padding = 0.05;
    let cup = Object::new("cup", cube(0.1), Pose::translation(0.02, 0.0, 0.0));
    scene.attached.push(AttachedObject::new(cup, "l1", Vec::new()));
    let mut checker = Checker::new(&model, &scene, &[0], &[0.0]).unwrap();
    // Here the link is within the padding too, so the cup's excuse must not outlast the refusal.
    assert!(!checker.endpoint(&[0.425]).is_free());
    assert!(checker.skipped().is_empty() && !checker.state(&[0.385]).is_free());
    assert_eq!(checker.endpoint(&[0.385]), Verdict::Free);
    assert_eq!(checker.motion(&[0.385], &[0.0]), Verdict::Free);
    assert!(!checker.motion(&[0.385], &[0.39]).is_free());
}

#[test]
fn a_robot_of_no_size_is_checked_in_finite_time() {
    let point = r#"<collision><geometry><sphere radius="0"/></geometry></collision>"#;
    let model = chain(
        "",
        &[("", "revolute", "0 0 0", "0 0 1"), (point, "prismatic", "0 0 0", "1 0 0")],
        None,
    );
    let mut scene = scene_of(cube(0.1), Pose::translation(1.0, 0.0, 0.0));
    let mut checker = Checker::new(&model, &scene, &[0, 1], &[0.0; 2]).unwrap();
    assert!(matches!(checker.motion(&[-1.0, 1.0], &[0.7, 1.0]), Verdict::Blocked(_)));

    let corners = [[0.0, 0.0, 0.0], [0.3, 0.0, 0.0], [0.0, 0.2, 0.0]].map(Into::into);
    let sheet =
        Shape::Mesh(Arc::new(lra_model::Mesh::new(corners.to_vec(), vec![[0, 1, 2]]).unwrap()));
    scene.attached.push(AttachedObject::new(
        Object::new("sheet", sheet, Pose::identity()),
        "l2",
        Vec::new(),
    ));
    let mut checker = Checker::new(&model, &scene, &[0, 1], &[0.0; 2]).unwrap();
    assert_eq!(checker.motion(&[-1.0, 0.5], &[0.7, 0.5]), Verdict::Free);
}

#[test]
fn a_fine_mesh_may_spin_just_above_the_floor() {
    let at = |i: u32| {
        let (sin, cos) = (f64::from(i / 2) * std::f64::consts::TAU / 400.0).sin_cos();
        nalgebra::Point3::new(cos, sin, 0.0) * (0.2 + 0.1 * f64::from(i % 2))
    };
    let ring = lra_model::Mesh::new(
        (0..802).map(at).collect(),
        (0..800).map(|i| [i, i + 1, i + 2]).collect(),
    );
    let ring = Object::new("ring", Shape::Mesh(Arc::new(ring.unwrap())), Pose::identity());
    let model =
        chain("", &[(&block("0.1 0.1 0.1", "0 0 0.2"), "revolute", "0 0 0", "0 0 1")], None);
    for gap in [8e-5, 2e-6] {
        let mut scene = scene_of(cube(1.0), Pose::translation(0.0, 0.0, -0.5 - gap));
        scene.attached.push(AttachedObject::new(ring.clone(), "l1", Vec::new()));
        assert_eq!(
            Checker::new(&model, &scene, &[0], &[0.0]).unwrap().motion(&[0.0], &[3.0]),
            Verdict::Free
        );
    }
}

#[test]
fn a_mimic_that_turns_beyond_counting_is_not_free() {
    let urdf = r#"<robot name="r"><link name="a"/><link name="b"/><link name="c"/>
        <joint name="j" type="continuous"><parent link="a"/><child link="b"/></joint>
        <joint name="k" type="continuous"><parent link="b"/><child link="c"/>
        <mimic joint="j" multiplier="1e8"/></joint></robot>"#;
    let model = Arc::new(CollisionModel::new(Robot::from_strings(urdf, None).unwrap()).unwrap());
    assert_eq!(
        Checker::new(&model, &Scene::default(), &[0], &[0.0]).unwrap().motion(&[0.0], &[1e9]),
        Verdict::Unknown
    );
}

#[test]
fn senseless_input_is_never_free() {
    let (model, scene) = (slider(), Scene::default());
    let mut checker = Checker::new(&model, &scene, &[0], &[0.0]).unwrap();
    for state in [&[f64::NAN][..], &[f64::INFINITY], &[3.1], &[], &[0.0, 0.0]] {
        assert_eq!(checker.motion(&[0.0], state), Verdict::Unknown);
        assert_eq!(checker.state(state), Verdict::Unknown);
    }
    assert_eq!(Checker::new(&model, &scene, &[0, 0], &[0.0]).unwrap_err(), Error::Variable(0));
    assert!(Checker::new(&model, &scene, &[0], &[f64::NAN]).is_err());
}

#[test]
fn an_endless_motion_can_be_interrupted() {
    let model = chain("", &[(&block("1 1 1", "0 0 0"), "continuous", "0 0 0", "0 0 1")], None);
    let mut checker = Checker::new(&model, &Scene::default(), &[0], &[0.0]).unwrap();
    checker.set_interruption(|| true);
    assert_eq!(checker.motion(&[0.0], &[1e9]), Verdict::Unknown);
}

#[test]
fn the_clearance_estimate_points_away_from_the_obstacle() {
    let scene = scene_of(cube(0.1), Pose::translation(0.5, 0.0, 0.0));
    let (mut checker, mut gradient) =
        (Checker::new(&slider(), &scene, &[0], &[0.0]).unwrap(), [0.0]);
    let contact = checker.motion(&[0.0], &[0.48]).contact().unwrap();
    let clearance = checker.clearance_near(contact.at, &mut gradient).unwrap();
    let just_clear = 0.48 - clearance / gradient[0];
    assert!(gradient[0] < 0.0 && (0.37..0.41).contains(&just_clear), "{just_clear}");
}

#[test]
fn the_self_filter_measures_from_the_true_cone() {
    let mut rng = fastrand::Rng::with_seed(3);
    for (radius, length) in [(0.2, 0.01), (0.01, 0.3), (0.1, 0.1)] {
        let mut scene = Scene::default();
        let cone = Object::new("cone", Shape::Cone { radius, length }, Pose::identity());
        scene.attached.push(AttachedObject::new(cone, "l1", Vec::new()));
        let size = [radius, radius, length / 2.0].map(|half| half + 0.03);
        let point = |_| size.map(|half| half * (2.0 * rng.f64() - 1.0)).into();
        let cloud = lra_model::PointCloud::new((0..2000).map(point).collect(), 0.002).unwrap();
        let model = chain("", &[("", "prismatic", "0 0 0", "1 0 0")], None);
        let kept =
            model.without_robot(&cloud, &Pose::identity(), &scene, &[0.0], 0.01).unwrap().unwrap();
        for point in cloud.points() {
            // The distance from the cone's section, which is a triangle.
            use parry3d_f64::{math::Vector, query::PointQuery, shape::Triangle};
            let [a, b] = [-radius, radius].map(|x| Vector::new(x, 0.0, -length / 2.0));
            let at = Vector::new(point.xy().coords.norm(), 0.0, point.z);
            let distance =
                Triangle::new(a, b, Vector::Z * length / 2.0).distance_to_local_point(at, true);
            assert_eq!(kept.points().contains(point), distance > 0.012, "{point}");
        }
    }
}

#[test]
fn each_link_and_its_load_keep_their_own_padding() {
    let [near, far] = ["0 0 0", "0 1 0"].map(|at| block("0.1 0.1 0.1", at));
    let model = chain(
        "",
        &[(&near, "prismatic", "0 0 0", "1 0 0"), (&far, "fixed", "0 0 0", "1 0 0")],
        None,
    );
    for (y, padding) in [(0.0, 0.01), (1.0, 0.2), (2.0, 0.2), (-1.0, 0.01)] {
        let mut scene = scene_of(cube(0.1), Pose::translation(1.0, y, 0.0));
        for (link, y) in [("l2", 2.0), ("l1", -1.0)] {
            let load = Object::new(format!("on {link}"), cube(0.1), Pose::translation(0.0, y, 0.0));
            scene.attached.push(AttachedObject::new(load, link, Vec::new()));
        }
        scene.padding = 0.01;
        scene.link_padding.insert("l2".to_owned(), 0.2);
        let mut checker = Checker::new(&model, &scene, &[0], &[0.0]).unwrap();
        assert!(checker.motion(&[0.0], &[0.9 - padding - 2e-4]).is_free());
        assert!(!checker.motion(&[0.0], &[0.9 - padding + 1e-6]).is_free());
    }
}
