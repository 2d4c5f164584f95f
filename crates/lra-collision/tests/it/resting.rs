//! Loads and supports of any thickness, facing any way.

use fastrand::Rng;
use lra_collision::{Checker, SkipReason};
use lra_model::{AttachedObject, Object, Pose, Shape};
use nalgebra::Vector3;

use crate::proof::seeds;
use crate::random;
use crate::rules::{chain, scene_of};

/// A slab on a gantry, over another. A state is the way along, and the height between the two.
fn slabs(rng: &mut Rng, [load, support]: [f64; 2], padding: f64, base: Pose) -> Checker {
    let model = chain(
        "",
        &[("", "prismatic", "0 0 0", "1 0 0"), ("", "prismatic", "0 0 0", "0 0 1")],
        None,
    );
    // Neither's own axes may tell which side is which.
    let mut placed = |height: f64| {
        let flip = Vector3::x() * std::f64::consts::PI * f64::from(rng.u8(..2));
        Pose::new(Vector3::z() * height, flip) * Pose::rotation(Vector3::z() * rng.f64())
    };
    let table = Shape::Box { size: [2.0, 2.0, support].into() };
    let mut scene = scene_of(table, base * placed(-support / 2.0));
    let slab =
        Object::new("load", Shape::Box { size: [0.2, 0.2, load].into() }, placed(load / 2.0));
    scene.attached.push(AttachedObject::new(slab, "l2", Vec::new()));
    (scene.padding, scene.world_from_base) = (padding, base);
    Checker::new(&model, &scene, &[0, 1], &[0.0; 2]).unwrap()
}

fn thickness(rng: &mut Rng) -> f64 {
    1e-6 * 1e4_f64.powf(rng.f64())
}

#[test]
fn a_load_may_leave_and_slide_but_never_passes_through() {
    for (seed, mut rng) in seeds() {
        for _ in 0..4 {
            let sizes = [thickness(&mut rng), thickness(&mut rng)];
            let base = if rng.bool() { Pose::identity() } else { random::pose(&mut rng, 1.0) };
            // On top, a load may be more than half way through.
            let share = if base == Pose::identity() { 0.6 } else { 0.3 };
            let deepest = (share * (sizes[0] + sizes[1])).min(9e-4);
            let depth = [0.0, -1e-5, rng.f64() * deepest, deepest][rng.usize(..4)];
            let padding = [0.0, 0.03][rng.usize(..2)];
            let (mut checker, start) = (slabs(&mut rng, sizes, padding, base), [0.0, -depth]);
            let what = format!("seed {seed}: {sizes:?} at {depth}");
            assert!(checker.endpoint(&start).is_free(), "{what}");
            for (end, is_free) in [
                ([0.0, 0.3], true),
                ([0.3, -depth], true),
                ([0.0, -0.3], false),
                ([0.0, -depth - 7e-5], false),
            ] {
                assert_eq!(checker.motion(&start, &end).is_free(), is_free, "{what} to {end:?}");
            }
        }
    }
}

#[test]
fn ends_on_both_sides_of_a_film_open_no_way_through_it() {
    for (seed, mut rng) in seeds() {
        let sizes = [thickness(&mut rng).min(4e-4), thickness(&mut rng).min(4e-4)];
        let both = sizes[0] + sizes[1];
        let mut checker = slabs(&mut rng, sizes, 0.0, Pose::identity());
        let [above, below] =
            [rng.f64() * 1e-4 * f64::from(rng.u8(..2)), -both * (1.0 - 0.2 * rng.f64())];
        assert!(checker.endpoint(&[0.0, above]).is_free());
        let _ = checker.endpoint(&[0.0, below]);
        // A film that is thinner than the play may be sunk into, but not left on its far side.
        assert!(!checker.motion(&[0.0, above], &[0.0, -0.1]).is_free(), "seed {seed}");
        assert!(
            both < 1e-4 || !checker.motion(&[0.0, above], &[0.0, below]).is_free(),
            "seed {seed}"
        );
    }
}

#[test]
fn a_load_keeps_the_distance_of_its_nearer_end() {
    for (seed, mut rng) in seeds() {
        let padding = 0.01 + rng.f64();
        let ends = [(); 2].map(|()| 1e-4 * (padding / 1e-4).powf(rng.f64()));
        let (mut checker, least) =
            (slabs(&mut rng, [0.1; 2], padding, Pose::identity()), ends[0].min(ends[1]));
        assert!(
            checker.endpoint(&[0.0, ends[0]]).is_free()
                && checker.endpoint(&[0.4, ends[1]]).is_free()
        );
        assert_eq!(checker.skipped()[0].reason, SkipReason::Resting(0.0));
        assert!(checker.motion(&[0.0, ends[0]], &[0.4, ends[1]]).is_free(), "seed {seed}");
        assert!(!checker.motion(&[0.0, ends[0]], &[0.2, least - 6e-5]).is_free(), "seed {seed}");
    }
}

#[test]
fn an_end_between_a_support_and_its_shifted_copy_is_blocked() {
    let model =
        chain("", &[("", "prismatic", "0 0 0", "0 0 1"), ("", "revolute", "0 0 0", "0 1 0")], None);
    let mut scene = scene_of(Shape::Plane, Pose::identity());
    let card = Object::new("card", Shape::Box { size: [0.1, 0.1, 2e-4].into() }, Pose::identity());
    scene.attached.push(AttachedObject::new(card, "l2", Vec::new()));
    let mut checker = Checker::new(&model, &scene, &[0, 1], &[0.0; 2]).unwrap();
    // Tilted, one edge is 0.6 mm deep. Level, it would fit wholly under the plane.
    assert!(checker.endpoint(&[5e-4, 0.02]).is_free());
    assert!(!checker.endpoint(&[-3e-4, 0.0]).is_free());
    assert!(checker.endpoint(&[0.05, 0.0]).is_free());
}
