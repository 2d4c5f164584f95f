//! Links that touch in all states, or only in nearly all.

use lra_collision::{Body, Checker, SkipReason};
use lra_model::{LinkId, Scene};

use crate::proof::seeds;
use crate::reference::Reference;
use crate::rules::{block, chain};

fn ball(radius: f64, at: [f64; 3]) -> String {
    let [x, y, z] = at;
    format!(
        r#"<collision><origin xyz="{x} {y} {z}"/><geometry><sphere radius="{radius}"/></geometry></collision>"#
    )
}

#[test]
fn links_that_part_in_a_sliver_of_their_range_are_checked() {
    // A slider runs through two bars, with a gap between them that it just fits.
    for (gap, is_skipped) in [(0.1002, false), (0.09, true)] {
        let bars = [-1.0, 1.0]
            .map(|side| block("5 0.1 0.1", &format!("{} 0 0", 1.0 + side * (2.5 + gap / 2.0))));
        let slider = block("0.1 0.05 0.05", "0 0 0");
        let model = chain(&bars.concat(), &[(&slider, "prismatic", "0 0 0", "1 0 0")], Some(""));
        assert_eq!(!model.skipped().is_empty(), is_skipped);
        let mut checker = Checker::new(&model, &Scene::default(), &[0], &[0.0]).unwrap();
        let verdict = checker.motion(&[0.0], &[2.0]);
        assert_eq!(verdict.is_free(), is_skipped);
        assert!(verdict.contact().is_none_or(|contact| model.may_need_srdf(contact.bodies)));
    }
}

#[test]
fn a_pair_is_skipped_only_if_the_reference_never_sees_it_apart() {
    let mut skipped = 0;
    for (seed, mut rng) in seeds() {
        // The balls are farthest apart, by `apart`, when both joints are at `turn`.
        let (arm, apart) = (0.02 + 0.1 * rng.f64(), [-0.02, -0.005, 1e-6, 1e-4][rng.usize(..4)]);
        let turn: f64 = 2.0 * rng.f64();
        let (sin, cos) = turn.sin_cos();
        let fixed = ball(0.1 + arm - apart, [-0.1 * cos, -0.1 * sin, 0.0]);
        let moving = ball(0.05, [arm * cos, -arm * sin, 0.0]);
        let links = [
            ("", "revolute", "0 0 0", "0 0 1"),
            (moving.as_str(), "continuous", "0.05 0 0", "0 0 1"),
        ];
        let model = chain(&fixed, &links, Some(""));
        let reference = Reference { model: &model, scene: &Scene::default() };
        let pair = [0, 2].map(|link| Body::Link(LinkId::new(link)));
        assert_eq!(reference.clearance(&[pair], &[turn; 2]) > 0.0, apart > 0.0);
        let is_skipped = model.skipped().iter().any(|own| own.reason == SkipReason::AlwaysTouching);
        assert_eq!(is_skipped, apart < 0.0, "seed {seed}");
        skipped += usize::from(is_skipped);
    }
    assert!(skipped >= 5);
}
