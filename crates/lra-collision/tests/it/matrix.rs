//! A scene's collision matrix against the SRDF's rules.

use std::sync::Arc;

use lra_collision::{Checker, CollisionModel};
use lra_model::SceneFile;

use crate::rules::{block, chain};

/// A cube that slides from x = 1 through another at the origin, and through a ball at x = 2.
fn slider(srdf: Option<&str>) -> Arc<CollisionModel> {
    let cube = block("0.1 0.1 0.1", "0 0 0");
    chain(&cube, &[(&cube, "prismatic", "1 0 0", "1 0 0")], srdf)
}

/// Whether the cube may pass through the other, and through the ball.
fn passes(model: &Arc<CollisionModel>, matrix: &str) -> [bool; 2] {
    let text = format!(
        "allowed_collision_matrix: {{{matrix}}}
world: {{collision_objects: [{{id: ball, pose: {{position: [2, 0, 0]}}, primitives: [{{type: 2, dimensions: [0.1]}}]}}]}}"
    );
    let scene = text.parse::<SceneFile>().unwrap().scene(model.robot()).unwrap();
    let mut checker = Checker::new(model, &scene, &[0], &[0.0]).unwrap();
    [-2.0, 2.0].map(|end| checker.motion(&[0.0], &[end]).is_free())
}

const FORBIDS: &str = "entry_names: [l0, l1], entry_values: [[0, 0], [0, 0]]";
const LEAVES_OUT: &str = "entry_names: [ball, l1], entry_values: [[0, 1], [1, 0]]";

#[test]
fn a_matrix_replaces_the_pairs_that_the_srdf_skips() {
    let model = slider(Some(r#"<disable_collisions link1="l0" link2="l1"/>"#));
    assert_eq!(passes(&model, ""), [true, false]);
    assert_eq!(passes(&model, FORBIDS), [false, false]);
    assert_eq!(passes(&model, LEAVES_OUT), [false, true]);
}

#[test]
fn neighbours_without_an_srdf_are_checked_if_the_matrix_says_so() {
    assert_eq!(passes(&slider(None), FORBIDS), [false, false]);
    assert_eq!(passes(&slider(None), LEAVES_OUT), [true, true]);
}

#[test]
fn a_link_that_is_disabled_by_default_may_touch_objects() {
    let model = slider(Some(r#"<disable_default_collisions link="l1"/>"#));
    assert_eq!(passes(&model, ""), [true, true]);
    assert_eq!(passes(&model, FORBIDS), [false, false]);
    let defaults = "default_entry_names: [l1, ball], default_entry_values: [true, false]";
    assert_eq!(passes(&model, defaults), [true, false]);
}

#[test]
fn a_padding_for_an_unknown_link_is_refused() {
    let mut scene = lra_model::Scene::default();
    scene.link_padding.insert("l9".into(), 0.1);
    let error = Checker::new(&slider(None), &scene, &[0], &[0.0]).err().unwrap();
    assert!(error.to_string().contains("`l9`"));
}

#[test]
fn an_unlisted_part_of_a_listed_link_is_skipped_only_if_both_files_allow_it() {
    let cube = block("0.1 0.1 0.1", "0 0 0");
    let links = [("", "prismatic", "1 0 0", "1 0 0"), (cube.as_str(), "fixed", "0 0 0", "1 0 0")];
    let allows = "entry_names: [l0, l1], entry_values: [[0, 1], [1, 0]]";
    let model = chain(&cube, &links, Some(r#"<disable_collisions link1="l0" link2="l2"/>"#));
    assert_eq!([allows, FORBIDS].map(|matrix| passes(&model, matrix)[0]), [true, false]);
    assert!(!passes(&chain(&cube, &links, Some("")), allows)[0]);
}
