//! What a robot's files say reaches every command.

use crate::desk::Desk;

const CRANE: &str = r#"<robot name="crane">
  <link name="foot"/>
  <link name="jib"><collision><geometry><sphere radius="0.1"/></geometry></collision></link>
  <link name="hook"><visual><geometry><sphere radius="0.1"/></geometry></visual></link>
  <joint name="slew" type="revolute">
    <parent link="foot"/><child link="jib"/><limit lower="-3" upper="3" velocity="1"/>
    <safety_controller soft_lower_limit="-3" soft_upper_limit="1.5" k_velocity="5"/>
  </joint>
  <joint name="winch" type="prismatic">
    <parent link="jib"/><child link="hook"/><limit lower="-2" upper="0.5" velocity="1"/>
    <mimic joint="slew" multiplier="-0.5"/>
  </joint>
</robot>"#;

fn desk() -> Desk {
    let path = |end: f64| format!(r#"{{"joint_names": ["slew"], "waypoints": [[0], [{end}]]}}"#);
    Desk::with(&[
        ("crane.urdf", CRANE),
        ("hard.yaml", "robot: {urdf: crane.urdf, hard_limits: true}"),
        ("far.json", &path(2.0)),
        ("back.json", &path(-1.2)),
    ])
}

#[test]
fn soft_limits_hold_unless_hard_ones_are_asked_for() {
    let desk = desk();
    for (robot, code) in [
        ("--robot crane.urdf", 1),
        ("--robot crane.urdf --hard-limits", 0),
        ("--scene hard.yaml", 0),
    ] {
        desk.expect(&format!("plan {robot} --start 0 --goal 2"), code);
        desk.expect(&format!("check {robot} --path far.json"), code);
    }
}

#[test]
fn a_mimic_keeps_its_limits_even_with_hard_ones() {
    let desk = desk();
    desk.expect("plan --scene hard.yaml --start 0 --goal -0.9", 0);
    desk.expect("plan --scene hard.yaml --start 0 --goal -1.2", 1);
    assert!(desk.expect("check --scene hard.yaml --path back.json", 1).stderr.contains("`winch`"));
}

#[test]
fn every_command_warns_of_a_link_that_is_only_drawn() {
    let desk = desk();
    for command in ["inspect", "plan --start 0 --goal 1", "check --path far.json"] {
        let outcome = desk.expect(&format!("{command} --scene hard.yaml"), 0);
        assert!(outcome.stderr.contains("pass through everything: `hook`"), "{command}");
    }
}
