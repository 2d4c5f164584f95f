//! `lra learn`, and the commands that use its roadmap.

use serde_json::Value;

use crate::desk::Desk;

const GANTRY: &str = r#"
    <robot name="gantry">
      <link name="floor"/> <link name="bridge"/>
      <link name="head"><collision><geometry><sphere radius="0.05"/></geometry></collision></link>
      <joint name="x" type="prismatic"><parent link="floor"/> <child link="bridge"/>
        <axis xyz="1 0 0"/> <limit lower="-1" upper="1" velocity="1" effort="1"/></joint>
      <joint name="y" type="prismatic"><parent link="bridge"/> <child link="head"/>
        <axis xyz="0 1 0"/> <limit lower="-1" upper="1" velocity="1" effort="1"/></joint>
    </robot>"#;
const POST: &str = "objects:\n  - {name: post, sphere: 0.3}\n";

fn desk() -> Desk {
    let desk = Desk::with(&[("gantry.urdf", GANTRY), ("bare.yaml", POST)]);
    let query =
        "query:\n  start: [-0.8, 0]\n  goal: {position: [0.8, 0, 0], position_tolerance: 0.15}\n";
    desk.write("cell.yaml", format!("{POST}{query}"));
    for (number, y) in [(1, -0.2), (2, 0.0), (3, 0.2)] {
        let request = format!(
            "start_state: {{joint_state: {{name: [x, y], position: [-0.8, 0]}}}}\n\
             goal_constraints: [{{joint_constraints: [{{joint_name: x, position: 0.8}}, \
             {{joint_name: y, position: {y}}}]}}]"
        );
        desk.write(&format!("set/request000{number}.yaml"), request);
        desk.write(&format!("set/scene000{number}.yaml"), POST);
    }
    desk
}

#[test]
fn bench_begins_each_problem_with_the_roadmap_and_leaves_its_file() {
    let desk = desk();
    let learn = "learn --robot gantry.urdf --problems set --variants 20 --out cell.json --json";
    let report = desk.expect(learn, 0).json();
    assert_eq!((&report["solved"], &report["furniture"][0]), (&3.into(), &"post".into()));
    let learned = desk.read("cell.json");
    let bench = |more: &str| -> Vec<Value> {
        desk.expect(&format!("bench --robot gantry.urdf --problems set --out out.jsonl {more}"), 0);
        desk.read("out.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    };
    let (all, some) = (bench("--roadmap cell.json"), bench("--roadmap cell.json --every 2"));
    assert!(all.iter().all(|run| run["roadmap_use"] == "recalled"), "{all:?}");
    assert_eq!(all[2]["waypoints"], some[1]["waypoints"]);
    assert_eq!(desk.read("cell.json"), learned);
    let missing = desk.expect("bench --robot gantry.urdf --problems set --roadmap none.json", 2);
    assert!(missing.stderr.contains("none.json"));
}

#[test]
fn a_scene_with_a_region_is_enough_to_learn_from() {
    let desk = desk();
    desk.expect("learn --robot gantry.urdf --scene cell.yaml --variants 20 --out cell.json", 0);
    let plan =
        "plan --robot gantry.urdf --scene cell.yaml --goal 0.85,0.1 --roadmap cell.json --json";
    // Each run saves the roadmap again, and what was learned stays in it.
    for _ in 0..2 {
        let roadmap_use = desk.expect(plan, 0).json()["roadmap_use"].take();
        assert!(roadmap_use == "recalled" || roadmap_use == "mended", "{roadmap_use}");
    }
    for (flags, cause) in [
        ("--scene bare.yaml --out x.json", "give it a query"),
        ("--scene cell.yaml --out nowhere/x.json", "folder does not exist"),
        ("--out x.json", "--problems"),
    ] {
        let stderr = desk.expect(&format!("learn --robot gantry.urdf {flags}"), 2).stderr;
        assert!(stderr.contains(cause), "{stderr}");
    }
}
