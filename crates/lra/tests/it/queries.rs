//! The flags of a query, its timeout, and errors in JSON files.

use crate::desk::Desk;

const SLIDES: &str = r#"
    <robot name="slides">
      <link name="base"/> <link name="mast"/>
      <link name="head"><collision><geometry><sphere radius="0.05"/></geometry></collision></link>
      <joint name="x" type="prismatic"><parent link="base"/> <child link="mast"/>
        <axis xyz="1 0 0"/> <limit lower="-2" upper="2" velocity="1"/></joint>
      <joint name="y" type="prismatic"><parent link="mast"/> <child link="head"/>
        <axis xyz="0 1 0"/> <limit lower="-2" upper="2" velocity="1"/></joint>
    </robot>"#;

fn desk(rest: &str) -> Desk {
    let post = "robot: r.urdf\nobjects:\n- {name: post, sphere: 0.1, position: [1, 1, 0]}\n";
    Desk::with(&[("r.urdf", SLIDES), ("s.yaml", &format!("{post}{rest}"))])
}

#[test]
fn flags_loosen_a_goal_and_place_it() {
    let desk = desk("query: {start: [0, 0]}");
    let end = |flags: &str| -> [f64; 2] {
        let plan = desk.expect(&format!("plan --scene s.yaml --json {flags}"), 0).json();
        serde_json::from_value(plan["waypoints"].as_array().unwrap().last().unwrap().clone())
            .unwrap()
    };
    desk.expect("plan --scene s.yaml --goal 1,1", 1);
    assert!(
        end("--goal 1,1 --joint-tolerance 0.2").iter().all(|own| (own - 1.0).abs() <= 0.2 + 1e-9)
    );
    let [x, y] = end("--goal-pose 1,1,0 --position-tolerance 0.001,0.3,inf");
    assert!((x - 1.0).abs() <= 0.001 && (0.149..=0.3).contains(&(y - 1.0).abs()));
    let [x, y] = end(
        "--goal-pose 0,0,0,0,0,0.6,0.8 --goal-frame post --tip-offset 0,0.5,0 --orientation-tolerance 0.01,0.01,inf",
    );
    assert!((x - 1.0).hypot(y - 0.5) < 1e-6);
}

#[test]
fn check_holds_omitted_joints_at_any_kind_of_start() {
    let desk = desk("query: {start: [0, 1]}");
    desk.write("p.json", r#"{"joint_names": ["x"], "waypoints": [[0], [2]]}"#);
    assert!(desk.expect("check --scene s.yaml --path p.json", 1).stdout.contains("post"));
    desk.expect("check --scene s.yaml --path p.json --start y=0", 0);
    assert!(
        desk.expect("check --scene s.yaml --path p.json --start 0,0,0", 2).stderr.contains("`y`")
    );
}

#[test]
fn a_grasp_follows_the_start_of_the_flags() {
    let desk = desk(
        "- {name: cup, sphere: 0.1, position: [0, 1, 0]}\nattached: [{object: cup, link: head}]",
    );
    desk.expect("plan --scene s.yaml --start 0,0.5 --goal 1,0", 0);
    assert!(desk.expect("plan --scene s.yaml --start 0,0 --goal 1,0", 1).stdout.contains("`cup`"));
}

#[test]
fn the_requests_time_is_the_timeout_unless_the_flag_is_given() {
    let desk = desk("");
    let request = "allowed_planning_time: 1e-9
start_state: {joint_state: {name: [x, y], position: [0, 1]}}
goal_constraints: [{joint_constraints: [{joint_name: x, position: 2}, {joint_name: y, position: 1}]}]";
    desk.write("q.yaml", request);
    let plan = "plan --scene s.yaml --request q.yaml --json";
    assert_eq!(desk.expect(plan, 1).json()["status"], "timeout");
    desk.expect(&format!("{plan} --timeout 60"), 0);
}

/// Reading a pipe that nobody closes stands in for a load that takes too long.
#[cfg(unix)]
#[test]
fn the_timeout_covers_loading() {
    use std::process::Stdio;

    let desk = desk("");
    desk.write("p.json", r#"{"joint_names": ["x"], "waypoints": [[0]]}"#);
    for command in ["plan --start 0,0 --goal 1,1 --out o.json", "check --path p.json"] {
        let mut command =
            desk.command(&format!("{command} --robot /dev/stdin --timeout 0.01 --json"));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let _open = child.stdin.take();
        let output = child.wait_with_output().unwrap();
        let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!((output.status.code(), result["status"].as_str()), (Some(1), Some("timeout")));
    }
    let plan: lra_planner::Plan = serde_json::from_str(&desk.read("o.json")).unwrap();
    assert!(plan.message.unwrap().contains("timeout of 0.01 s"));
}

#[test]
fn an_error_in_json_says_what_was_expected_and_where() {
    let desk = desk("");
    for (text, cause) in [
        (
            "{\"joint_names\": [\"x\"],\n\"waypoints\": [[0], [\"a\"]]}",
            r#"p.json: line 2: `waypoints[1][0]`: expected a number, found the text "a""#,
        ),
        (r#"{"joint_names": "x"}"#, "`joint_names`: expected a list, found the text"),
        (r#"{"joint_names": [1.5]}"#, "expected text in quotes, found `1.5`"),
        (r#"{"waypoints": [0, 1]}"#, "`waypoints[0]`: expected a list, found `0`"),
        (r#"{"held": [], "version": 1}"#, "`held`: expected an object, found a list"),
        (r#"{"version": -1}"#, "expected a whole number, 0 or more, found `-1`"),
        (r#"{"joint_names": ["x"]}"#, "`waypoints` is missing"),
        (r#"{"points": [3]}"#, "`points[0]`: expected an object, found `3`"),
        (r#"{"waypoints": [[NaN]]}"#, "expected a value at column 17"),
        (r#"{"waypoints": [[0"#, "cut short"),
        ("[[0], [1]]", "expected an object with keys in braces"),
    ] {
        desk.write("p.json", text);
        let said = desk.expect("check --scene s.yaml --path p.json", 2).stderr;
        assert!(said.contains(cause), "{said}");
    }
    desk.write("m.json", r#"{"format": "lra-roadmap", "version": 1, "links": [[1]]}"#);
    let said = desk.expect("plan --scene s.yaml --start 0,0 --goal 0,1 --roadmap m.json", 2).stderr;
    assert!(said.contains("`links[0]`: expected a list of 2, found a list of 1"), "{said}");
}
