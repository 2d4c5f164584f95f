//! Links with one or two revolute joints between them, which are proved apart at load.

use std::f64::consts::TAU;
use std::sync::Arc;

use fastrand::Rng;
use lra_collision::{Checker, CollisionModel, Effort};
use lra_model::{Robot, Scene};
use nalgebra::{Point3, Vector3};

use crate::proof::seeds;
use crate::random::{self, triple};

fn shape(geometry: &str, at: Vector3<f64>) -> String {
    format!(
        r#"<collision><origin xyz="{}"/><geometry>{geometry}</geometry></collision>"#,
        triple(at)
    )
}

/// Two continuous joints, in a row or on two branches, between the links `a` and `b`.
fn joints(rng: &mut Rng) -> String {
    let parents = if rng.bool() { [("a", "m"), ("m", "b")] } else { [("m", "a"), ("m", "b")] };
    let joint = |(index, (parent, child))| {
        let [xyz, rpy, axis] = [0.3, 3.0, 1.0].map(|size| triple(random::vector(rng, size)));
        format!(
            r#"<joint name="j{index}" type="continuous"><parent link="{parent}"/><child link="{child}"/>
            <origin xyz="{xyz}" rpy="{rpy}"/><axis xyz="{axis}"/></joint>"#
        )
    };
    parents.into_iter().enumerate().map(joint).collect()
}

fn robot(joints: &str, [a, b]: [&str; 2]) -> Robot {
    let links = format!(r#"<link name="a">{a}</link><link name="m"/><link name="b">{b}</link>"#);
    let urdf = format!(r#"<robot name="r">{links}{joints}</robot>"#);
    Robot::from_strings(&urdf, Some(r#"<robot name="r"/>"#)).unwrap()
}

/// A speck on one link meets a corner of the other in one state, often where cells meet.
#[test]
fn a_contact_in_one_state_is_never_charted_free() {
    let mut free = 0;
    for (seed, mut rng) in seeds() {
        let joints = joints(&mut rng);
        let mut angle = || {
            (f64::from(rng.i32(-99..99)) + f64::from(rng.u8(..2)) * rng.f64() + 1e-9) * TAU / 64.0
        };
        let contact = [angle(), angle()];
        let (centre, size) = (random::vector(&mut rng, 0.4), random::vector(&mut rng, 0.1).abs());
        let bare = robot(&joints, ["", ""]);
        let poses = bare.link_poses(&contact).unwrap();
        let [a, b] = ["a", "b"].map(|name| poses[bare.link_id(name).unwrap().index()]);
        let swapped = rng.bool();
        let seen = if swapped { a.inv_mul(&b) } else { b.inv_mul(&a) };
        let block = shape(&format!(r#"<box size="{}"/>"#, triple(size)), centre);
        let speck =
            shape(r#"<sphere radius="1e-7"/>"#, (seen * Point3::from(centre + size / 2.0)).coords);
        let shapes = if swapped { [&*speck, &block] } else { [&*block, &speck] };
        let model = Arc::new(CollisionModel::new(robot(&joints, shapes)).unwrap());
        let mut checker = Checker::new(&model, &Scene::default(), &[0, 1], &[0.0; 2]).unwrap();
        assert!(!checker.state(&contact).is_free(), "seed {seed}");

        for _ in 0..40 {
            let way = random::vector(&mut rng, 1.0) * 10_f64.powf(1.0 - 5.0 * rng.f64());
            let (turns, share) = (TAU * f64::from(rng.i32(-3..4)), rng.f64());
            let at = |t: f64| [0, 1].map(|joint| contact[joint] + turns + (t - share) * way[joint]);
            for effort in [Effort::Quick, Effort::Full] {
                assert!(!checker.onward(&at(0.0), &at(1.0), effort).is_free(), "seed {seed}");
                assert!(checker.advance(&at(0.0), &at(1.0), effort).1 <= share, "seed {seed}");
                // Only the spread reaches the contact.
                let (aside, spread) =
                    (at(share + 1.0), [way[0].abs() * 1.001, way[1].abs() * 1.001]);
                assert!(
                    !checker.onward_around([&aside; 3], &spread, effort).is_free(),
                    "seed {seed}"
                );
            }
            free += u32::from(checker.motion(&at(share + 0.5), &at(share + 1.0)).is_free());
        }
    }
    assert!(free > 100, "only {free} motions beside the contacts are free");
}

/// A hub turns 2 mm above a plate, where their spheres overlap in every state.
#[test]
fn close_neighbours_cost_no_more_than_distant_ones() {
    let joints = r#"<joint name="j0" type="continuous"><parent link="a"/><child link="m"/><axis xyz="0 0 1"/></joint>
        <joint name="j1" type="continuous"><parent link="m"/><child link="b"/><origin xyz="0.05 0 0"/><axis xyz="0 0 1"/></joint>"#;
    let work = |gap: f64| {
        let block = |z: f64| shape(r#"<box size="0.2 0.2 0.1"/>"#, Vector3::z() * z);
        let model =
            CollisionModel::new(robot(joints, [&block(-0.05), &block(0.05 + gap)])).unwrap();
        let mut checker =
            Checker::new(&Arc::new(model), &Scene::default(), &[0, 1], &[0.0; 2]).unwrap();
        assert!(checker.onward(&[0.0, 0.0], &[3.0, -7.0], Effort::Quick).is_free());
        checker.work()
    };
    assert_eq!(work(0.002), work(1.0));
}
