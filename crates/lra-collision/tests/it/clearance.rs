//! Spreads and clearances, against dense sampling on random robots.

use fastrand::Rng;
use lra_collision::{Body, Checker, Effort, SimdLevel};
use lra_model::{Object, Scene};

use crate::random::{self, Motion};
use crate::reference::Reference;

fn scene(rng: &mut Rng) -> Scene {
    let mut scene = Scene::default();
    for index in 0..5 {
        scene.objects.push(Object::new(
            index.to_string(),
            random::shape(rng),
            random::pose(rng, 0.7),
        ));
    }
    scene
}

#[test]
fn every_state_within_a_free_spread_is_free() {
    let (mut free, mut blocked_by_spread) = (0, 0);
    for seed in 0..25 {
        let mut rng = Rng::with_seed(seed);
        let (model, scene) = (random::robot(&mut rng, false), scene(&mut rng));
        let all: Vec<_> = (0..model.robot().variables().len()).collect();
        for _ in 0..6 {
            let motion = Motion { is_curved: true, ..Motion::new(&mut rng, model.robot()) };
            let controls = motion.controls.each_ref().map(Vec::as_slice);
            let mut checker = Checker::new(&model, &scene, &all, controls[0]).unwrap();
            checker
                .set_simd_level(SimdLevel::available()[rng.usize(..SimdLevel::available().len())]);
            if !checker.state(controls[0]).is_free()
                || !checker.onward_curve(controls, Effort::Full).is_free()
            {
                continue;
            }
            // The widest free spread of one joint, in which the bound is nearest to being reached.
            let (joint, mut spread) = (rng.usize(..all.len()), vec![0.0; all.len()]);
            spread[joint] = 0.5;
            while spread[joint] > 1e-6
                && !checker.onward_around(controls, &spread, Effort::Full).is_free()
            {
                spread[joint] *= 0.8;
                blocked_by_spread += 1;
            }
            for share in [-1.0, -0.5, 0.5, 1.0].into_iter().filter(|_| spread[joint] > 1e-6) {
                let mut shifted = motion.controls.clone();
                shifted.iter_mut().for_each(|own| own[joint] += share * spread[joint]);
                assert!(checker.state(&shifted[0]).is_free(), "seed {seed}");
                let verdict =
                    checker.onward_curve(shifted.each_ref().map(Vec::as_slice), Effort::Full);
                assert!(verdict.is_free(), "seed {seed}");
                free += 1;
            }
        }
    }
    assert!(
        free >= 80 && blocked_by_spread >= 40,
        "{free} and {blocked_by_spread} prove too little"
    );
}

#[test]
fn the_clearance_reported_is_kept_and_is_most_of_what_there_is() {
    let (mut close, mut clear) = (0, 0);
    for seed in 0..25 {
        let mut rng = Rng::with_seed(seed);
        let (model, scene) = (random::robot(&mut rng, false), scene(&mut rng));
        let reference = Reference { model: &model, scene: &scene };
        let mut pairs = reference.pairs();
        pairs.retain(|pair| pair.iter().any(|body| matches!(body, Body::Object(_))));
        let all: Vec<_> = (0..model.robot().variables().len()).collect();
        for _ in 0..5 {
            let motion = Motion { is_curved: false, ..Motion::new(&mut rng, model.robot()) };
            let (ends, wish) =
                ([motion.at(0.0), motion.at(1.0)], [0.01, 0.05, 0.2][rng.usize(..3)]);
            let mut checker =
                Checker::with_clearance(&model, &scene, &all, &ends[0], wish).unwrap();
            if !checker.motion(&ends[0], &ends[1]).is_free() {
                continue;
            }
            checker.keep_clear(wish, ends.iter().map(Vec::as_slice));
            checker.make_way(&ends[0], &ends[1]).unwrap();
            let reported = checker.clearance_of(&ends);
            let at = |step: u32| reference.clearance(&pairs, &motion.at(f64::from(step) / 60.0));
            let least = (0..=60).map(at).fold(f64::INFINITY, f64::min);
            assert!(reported.distance <= least + 1e-6, "seed {seed}: {reported:?} against {least}");
            assert!(
                reported.distance >= 0.6 * least.min(wish) - 3e-3,
                "seed {seed}: {reported:?} against {least}"
            );
            assert!(least > wish || reported.bodies.is_some(), "seed {seed}");
            *if least < wish { &mut close } else { &mut clear } += 1;
        }
    }
    assert!(close >= 10 && clear >= 10, "{close} close and {clear} clear prove too little");
}
