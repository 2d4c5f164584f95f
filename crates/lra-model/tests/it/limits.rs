//! A limit that someone wrote is kept, or the file is refused.

use std::f64::consts::PI;

use lra_model::{JointKind, Result, Robot, RobotBuilder, Variable};

use crate::support::refused;

/// A chain with a joint for each name, type and content.
fn chain(joints: &[(&str, &str, &str)]) -> RobotBuilder {
    let parts = joints.iter().enumerate().map(|(parent, (name, kind, content))| {
        let child = parent + 1;
        format!(
            r#"<link name="l{child}"/><joint name="{name}" type="{kind}">
               <parent link="l{parent}"/><child link="l{child}"/>{content}</joint>"#
        )
    });
    let base = r#"<link name="l0"><collision><geometry><sphere radius="1"/></geometry></collision></link>"#;
    RobotBuilder::from_text(format!("<robot>{base}{}</robot>", parts.collect::<String>()))
}

const LIMIT: &str = r#"<limit lower="-2" upper="3" velocity="0.7"/>"#;

fn hinge(content: &str) -> RobotBuilder {
    chain(&[("hinge", "revolute", content)])
}

fn with_keys(robot: RobotBuilder, keys: &str) -> Result<Robot> {
    robot.joint_limits(format!("joint_limits:\n  hinge: {{{keys}}}")).build()
}

#[track_caller]
fn first(robot: Result<Robot>) -> Variable {
    robot.unwrap().variables()[0].clone()
}

#[track_caller]
fn assert_warns(robot: &Robot, words: &str) {
    assert!(robot.warnings().iter().any(|w| w.contains(words)), "{:?}", robot.warnings());
}

#[test]
fn soft_limits_narrow_a_range_and_never_widen_it() {
    let soft = |attributes: &str| hinge(&format!("{LIMIT}<safety_controller {attributes}/>"));
    for (attributes, range) in [
        (r#"soft_lower_limit="-1" soft_upper_limit="2.5""#, (-1.0, 2.5)),
        (r#"soft_lower_limit="-9" soft_upper_limit="1""#, (-2.0, 1.0)),
        (r#"k_velocity="10""#, (-2.0, 3.0)),
    ] {
        assert_eq!(first(soft(attributes).build()).limits, Some(range));
        assert_eq!(first(soft(attributes).hard_limits(true).build()).limits, Some((-2.0, 3.0)));
    }
    let beyond = soft(r#"soft_lower_limit="4" soft_upper_limit="5""#);
    refused(beyond.build(), "joint `hinge`: the soft limits 4 to 5 leave nothing");
    assert!(beyond.hard_limits(true).build().is_ok());
    assert_warns(
        &soft(r#"soft_lower_limit="0" soft_upper_limit="0""#).build().unwrap(),
        "cannot move",
    );
    refused(soft(r#"soft_uper_limit="1""#).build(), "did you mean `soft_upper_limit`?");

    let keys = "has_soft_limits: true, soft_upper_limit: 1";
    assert_eq!(first(with_keys(hinge(LIMIT), keys)).limits, Some((-2.0, 1.0)));
    assert_eq!(first(with_keys(hinge(LIMIT).hard_limits(true), keys)).limits, Some((-2.0, 3.0)));
}

#[test]
fn a_leader_goes_only_where_its_mimics_can_follow() {
    let pair =
        |kind, follower: &str| chain(&[("hinge", kind, LIMIT), ("cam", "revolute", follower)]);
    let geared = r#"<mimic joint="hinge" multiplier="-2" offset="1"/><limit lower="0" upper="2"/>"#;
    for kind in ["revolute", "continuous"] {
        let robot = pair(kind, geared).build().unwrap();
        assert_eq!(robot.variables()[0].limits, Some((-0.5, 0.5)));
        assert_eq!(robot.joints()[0].kind, JointKind::Revolute);
        assert_warns(&robot, "`cam`");
    }
    let widened = with_keys(pair("revolute", geared), "max_position: 9");
    assert_eq!(first(widened).limits, Some((-0.5, 0.5)));
    let free = pair("revolute", r#"<mimic joint="hinge"/><limit velocity="1"/>"#);
    assert_eq!(first(free.build()).limits, Some((-2.0, 3.0)));
    let by_file = free.joint_limits("joint_limits: {cam: {max_position: 1}}");
    assert_eq!(first(by_file.build()).limits, Some((-2.0, 1.0)));
    let apart = pair("revolute", r#"<mimic joint="hinge"/><limit lower="4" upper="5"/>"#);
    refused(apart.build(), "joint `cam` is outside its limits");

    let third = r#"<mimic joint="cam" multiplier="4"/><limit lower="0" upper="4"/>"#;
    let chained = chain(&[
        ("hinge", "revolute", LIMIT),
        ("cam", "revolute", geared),
        ("pin", "prismatic", third),
    ]);
    assert_eq!(first(chained.build()).limits, Some((0.0, 0.5)));
}

#[test]
fn the_urdfs_rates_are_kept() {
    let rates = r#"<limit upper="1" velocity="-0.3" acceleration="6" deceleration="2" jerk="40"/>"#;
    let own = first(hinge(rates).build());
    assert_eq!([own.max_velocity, own.max_acceleration, own.max_jerk], [0.3, 2.0, 40.0].map(Some));
    let raised = "has_acceleration_limits: true, max_acceleration: 8";
    assert_eq!(first(with_keys(hinge(rates), raised)).max_acceleration, Some(2.0));
    let no_braking = hinge(r#"<limit upper="1" acceleration="6"/>"#);
    assert_eq!(first(with_keys(no_braking, raised)).max_acceleration, Some(8.0));
    assert_warns(&hinge(r#"<limit upper="1" velocity="0"/>"#).build().unwrap(), "`velocity` of 0");
    refused(hinge(r#"<limit upper="1" velocty="1"/>"#).build(), "did you mean `velocity`?");
    let spare = hinge(r#"<limit upper="1" velocity="1" gear_velocity="9" max_acceleration="1"/>"#);
    assert_warns(&spare.build().unwrap(), "`max_acceleration` of <limit> is ignored");
}

#[test]
fn only_a_true_flag_raises_a_rate() {
    for (keys, velocity) in [
        ("has_velocity_limits: true, max_velocity: 2", 2.0),
        ("has_velocity_limits: true", 0.7),
        ("has_velocity_limits: false, max_velocity: 0", 0.7),
        ("has_velocity_limits: false, max_velocity: 2", 0.7),
        ("has_velocity_limit: true, max_velocity: 0.1", 0.1),
        ("max_velocity: 2", 0.7),
        ("max_velocity: 0.2", 0.2),
        ("max_velocity: 0", 0.7),
    ] {
        assert_eq!(first(with_keys(hinge(LIMIT), keys)).max_velocity, Some(velocity), "{keys}");
    }
    let off = with_keys(hinge(LIMIT), "has_jerk_limits: false, max_jerk: 3").unwrap();
    assert_warns(&off, "`has_jerk_limits: false` turns off `max_jerk` of: `hinge`");
    for keys in ["has_jerk_limits: true, max_jerk: 0", "max_jerk: -1"] {
        refused(with_keys(hinge(LIMIT), keys), "`max_jerk`: this must be above 0");
    }
}

#[test]
fn angles_may_carry_units() {
    for (text, value) in [
        ("!degrees 60", PI / 3.0),
        ("!degrees 22.5", PI / 8.0),
        ("!radians 3*pi/4", 0.75 * PI),
        ("deg(90)", PI / 2.0),
        ("rad(pi/6)", PI / 6.0),
    ] {
        let range = first(with_keys(hinge(LIMIT), &format!("max_position: {text}"))).limits;
        assert!((range.unwrap().1 - value).abs() < 1e-15, "{text}");
    }
    refused(with_keys(hinge(LIMIT), "max_position: !degree 9"), "did you mean `degrees`?");
    refused(with_keys(hinge(LIMIT), "max_position: !radians 1/0"), "not a finite number");
}

#[test]
fn a_continuous_joint_keeps_positions_that_are_meant() {
    let range = |keys| first(with_keys(chain(&[("hinge", "continuous", "")]), keys)).limits;
    assert_eq!(range("has_position_limits: false, min_position: -1, max_position: 1"), None);
    assert_eq!(range("min_position: 0, max_position: 0"), None);
    assert_eq!(
        range("has_position_limits: true, min_position: -4, max_position: 4"),
        Some((-4.0, 4.0))
    );
}

#[test]
fn spare_keys_pass_and_slips_do_not() {
    for keys in ["has_jerk: false", "max_torque: 9", "max_velocity: 0.7, max_velocity_deg: 40"] {
        assert_eq!(first(with_keys(hinge(LIMIT), keys)), first(hinge(LIMIT).build()));
    }
    for keys in ["max_acceleraton: 1", "max_accel: 1", "Max_Acceleration: 1"] {
        refused(with_keys(hinge(LIMIT), keys), "did you mean `max_acceleration`?");
    }
    let file = |text: &str| hinge(LIMIT).joint_limits(text).build();
    let nested =
        "/**/move_group:\n  use_sim_time: true\n  planning: {joint_limits: {hinge: {max_jerk: 5}}}";
    assert_eq!(first(file(nested)).max_jerk, Some(5.0));
    refused(file("a: {joint_limits: {}}\nb: {joint_limits: {}}"), "under `/a/` and `/b/`");
    refused(
        file("default_velocity_scaling: 0.1\njoint_limits: {}"),
        "default_velocity_scaling_factor",
    );
    for text in [
        "joint_limits:\nhinge: {max_jerk: 5}",
        "joint_limits: {hinge: {hinge: {max_jerk: 5}}}",
        "joint_limits: {}\njoint_limits.hinge.max_jerk: 5",
    ] {
        refused(file(text), "this would be skipped");
    }
    refused(file("joint_limits:\n  hinge: {}\n  max_jerk: 5"), "expected keys with values");
    refused(file("limits: {}"), "`joint_limits` is missing");
}

#[test]
fn no_entry_is_lost_to_its_name() {
    let arms = |names: [&str; 2], key: &str| {
        chain(&names.map(|name| (name, "revolute", LIMIT)))
            .joint_limits(format!("joint_limits:\n  {key}:\n    max_jerk: 5"))
    };
    let jerks = |robot: RobotBuilder| -> Vec<_> {
        robot.build().unwrap().variables().iter().map(|own| own.max_jerk).collect()
    };
    assert_eq!(jerks(arms(["knee", "hip"], "$(var prefix)hip")), [None, Some(5.0)]);
    assert_eq!(jerks(arms(["a_hip", "a_knee"], "${prefix}hip")), [Some(5.0), None]);
    let both = arms(["a_hip", "b_hip"], "$(var side)hip");
    refused(both.build(), "any of `a_hip`, `b_hip`");
    assert_eq!(jerks(both.xacro_arg("side", "b_")), [None, Some(5.0)]);
    refused(arms(["a_hip", "a_knee"], "hip").build(), "names no joint of this robot");
    for key in ["elbow", "left_elbwo"] {
        let robot = arms(["hip", "left_elbow"], &format!("hip: {{}}\n  {key}"));
        refused(robot.build(), "no limits for `left_elbow`");
    }
    refused(arms(["hip", "knee"], "hip: {}\n  $(var p)hip").build(), "for the same joint");
    let longer = arms(["joint_5", "joint_6"], "joint_5: {}\n  joint_7").build().unwrap();
    assert_warns(&longer, "skipped: `joint_7`");
}
