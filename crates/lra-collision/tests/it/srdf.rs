//! The SRDF that is proposed for a robot.

use std::sync::Arc;

use lra_collision::{Checker, CollisionModel, Srdf};
use lra_model::{Robot, Scene};

use crate::rules::block;

/// Links, each with its collision element, and its parent, joint type, origin and more of its joint.
fn urdf(base: &str, links: &[(String, String, String, &str, &str, &str)]) -> String {
    let links = links.iter().map(|(name, collision, parent, kind, origin, more)| {
        format!(
            r#"<link name="{name}">{collision}</link><joint name="{name}_joint" type="{kind}">
            <parent link="{parent}"/><child link="{name}"/><origin xyz="{origin}"/><axis xyz="0 0 1"/>
            <limit lower="-3" upper="3"/>{more}</joint>"#
        )
    });
    format!(
        r#"<robot name="a &amp; b"><link name="base">{base}</link>{}</robot>"#,
        links.collect::<String>()
    )
}

fn propose(urdf: &str) -> (Srdf, Robot) {
    let srdf =
        Srdf::propose(&CollisionModel::new(Robot::from_strings(urdf, None).unwrap()).unwrap());
    let robot = Robot::from_strings(urdf, Some(&srdf.to_string())).unwrap();
    (srdf, robot)
}

#[test]
fn each_arm_and_gripper_gets_a_group() {
    let mut links =
        vec![("lift".to_owned(), String::new(), "base".to_owned(), "prismatic", "0 0 0", "")];
    for side in ["left", "right"] {
        let mut add = |name: &str, parent: &str, kind, origin, more| {
            let parent =
                if parent == "lift" { parent.to_owned() } else { format!("{side}_{parent}") };
            links.push((format!("{side}_{name}"), String::new(), parent, kind, origin, more));
        };
        add("shoulder", "lift", "revolute", "0 0 0", "");
        add("elbow", "shoulder", "revolute", "0.4 0 0", "");
        add("wrist", "elbow", "revolute", "0.4 0 0", "");
        add("palm", "wrist", "fixed", "0.05 0 0", "");
        add("a", "palm", "prismatic", "0.05 0 0", "");
        add(
            "b",
            "palm",
            "prismatic",
            "0.05 0 0",
            if side == "left" { r#"<mimic joint="left_a_joint"/>"# } else { "" },
        );
    }
    let (_, robot) = propose(&urdf("", &links));
    let groups: Vec<_> =
        robot.groups().iter().map(|own| (own.name.as_str(), own.variables.len())).collect();
    assert_eq!(
        groups,
        [("left_arm", 3), ("left_gripper", 1), ("right_arm", 3), ("right_gripper", 2)]
    );
    assert_eq!(robot.group("left_arm").unwrap().tip, robot.link_id("left_palm"));
}

#[test]
fn only_pairs_that_touch_by_design_are_skipped() {
    let odd = "&lt;cover&gt; &quot;1&quot; --&#10;&amp;";
    let link = |name: &str, collision, parent: &str, origin| {
        (name.to_owned(), collision, parent.to_owned(), "revolute", origin, "")
    };
    let links = [
        link("hub", block("0.1 0.1 0.1", "0 0 0"), "base", "0 0 0"),
        // It lies flat on the base, which no proof can tell from a gap.
        link(odd, block("0.25 0.25 0.125", "0 0 0"), "hub", "0 0 0.1875"),
        link("core", block("0.1 0.1 0.4", "0 0 -0.1"), odd, "0 0 0"),
        link("boom", block("1 0.02 0.02", "0.5 0 0"), "core", "0 0 0.3"),
        // It hangs down, and meets the base in some states.
        link("hook", block("0.02 0.02 0.6", "0.95 0 -0.3"), "boom", "1 0 0"),
    ];
    let urdf = urdf(&block("0.25 0.25 0.25", "0 0 0"), &links);
    let (srdf, robot) = propose(&urdf);
    let text = srdf.to_string();
    assert!(text.contains(r#"link1="base" link2="core" reason="Always: proved"#), "{text}");
    assert!(text.contains(r#"&amp;" reason="Usually: sampled"#), "{text}");
    let is_skipped =
        |a, b| robot.is_collision_disabled(robot.link_id(a).unwrap(), robot.link_id(b).unwrap());
    assert!(is_skipped("base", "<cover> \"1\" --\n&") && is_skipped("boom", "hook"));
    assert!(!is_skipped("base", "hook") && !is_skipped("base", "boom"));
    assert_eq!((robot.warnings(), srdf.sampled()), (&[][..], 1));

    for (robot, is_free) in [(Robot::from_strings(&urdf, None).unwrap(), false), (robot, true)] {
        let model = Arc::new(CollisionModel::new(robot).unwrap());
        let mut checker =
            Checker::new(&model, &Scene::default(), &[0, 1, 2, 3, 4], &[0.0; 5]).unwrap();
        assert_eq!(checker.motion(&[0.0; 5], &[1.0; 5]).is_free(), is_free);
    }
}

#[test]
fn a_pair_that_touches_in_most_states_is_skipped_only_if_the_robot_needs_it() {
    // A slider is inside a sleeve over a share of its range, which leaves out zero.
    for (length, is_skipped) in [(3.5, false), (5.0, true)] {
        let sleeves = [-1.0, 1.0].map(|side| {
            block(
                &format!("0.1 0.1 {}", length / 2.0),
                &format!("0 0 {}", side * (3.0 - length / 4.0)),
            )
        });
        let links = [
            ("hub".to_owned(), String::new(), "base".to_owned(), "revolute", "0 0 0", ""),
            (
                "slider".to_owned(),
                block("0.01 0.01 0.01", "0 0 0"),
                "hub".to_owned(),
                "prismatic",
                "0 0 0",
                "",
            ),
        ];
        assert_eq!(propose(&urdf(&sleeves.concat(), &links)).0.sampled() == 1, is_skipped);
    }
}
