//! Pose goals, carried objects, point clouds, roadmap files, checks and trajectories, from the shell.

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const GANTRY: &str = r#"
    <robot name="gantry">
      <link name="floor"/> <link name="bridge"/>
      <link name="head"><collision><geometry><sphere radius="0.05"/></geometry></collision></link>
      <joint name="x" type="prismatic"><parent link="floor"/> <child link="bridge"/>
        <axis xyz="1 0 0"/> <limit lower="-1" upper="1" velocity="0.5"/></joint>
      <joint name="y" type="prismatic"><parent link="bridge"/> <child link="head"/>
        <axis xyz="0 1 0"/> <limit lower="-1" upper="1" velocity="0.5"/></joint>
    </robot>"#;
const ACROSS: &str = "query: {start: [-0.5, 0], goal: [0.5, 0]}";
const POST: &str = "objects: [{name: post, sphere: 0.2}]";

/// A folder that holds the gantry and `scene.yaml`.
struct Folder(TempDir);

struct Run {
    code: i32,
    json: Value,
    errors: String,
}

impl Folder {
    fn new(lines: &[&str]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("gantry.urdf", GANTRY);
        folder.set_scene(lines);
        folder
    }

    fn set_scene(&self, lines: &[&str]) {
        self.write("scene.yaml", &format!("robot: gantry.urdf\n{}\n", lines.join("\n")));
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    #[track_caller]
    fn run(&self, arguments: &str, expected_code: i32) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lra"));
        command.args(arguments.split(' ')).args(["--scene", "scene.yaml", "--json"]);
        let output = command.current_dir(&self.0).output().unwrap();
        let run = Run {
            code: output.status.code().unwrap(),
            json: serde_json::from_slice(&output.stdout).unwrap_or_default(),
            errors: String::from_utf8(output.stderr).unwrap(),
        };
        assert_eq!(run.code, expected_code, "{} {}", run.json, run.errors);
        run
    }
}

#[test]
fn pose_goals_come_from_the_scene_or_the_flags() {
    let grasps =
        "query: {start: [-0.5, 0], goals: [{position: [0, 0, 0]}, {position: [0.5, 0, 0]}]}";
    let folder = Folder::new(&[POST, grasps]);
    let run = folder.run("plan", 0);
    assert!(run.json["goal"] == 1 && run.errors.contains("goal 1 is reachable only in collision"));

    let run = folder.run("plan --goal-pose -0.5,0.3,0,0,0,0,1 --tip head", 0);
    assert!((run.json["waypoints"][1][1].as_f64().unwrap() - 0.3).abs() < 1e-4);
    let run = folder.run("plan --goal-pose 0.5,0,0.1", 1);
    assert!(run.json["status"] == "invalid_goal" && run.json["cause"]["kind"] == "out_of_reach");
    folder.run("plan --goal-pose 0.5,0,0.1 --position-tolerance 0.11", 0);
    assert!(folder.run("plan --goal-pose 0,0,0 --tip hand", 2).errors.contains("no link `hand`"));
}

#[test]
fn a_trajectory_is_written_by_its_extension_and_scaled() {
    let folder = Folder::new(&["query: {start: [-0.5, 0], goal: [0.5, 0], velocity_scaling: 0.5}"]);
    let run = folder.run("plan --trajectory motion.yaml", 0);
    assert!(run.errors.contains("no acceleration limit is known for x, y"));
    let yaml = folder.read("motion.yaml");
    assert_eq!(yaml.matches("- positions").count(), 428);
    assert!(yaml.ends_with("time_from_start: {sec: 4, nanosec: 270000000}\n"));

    let flags =
        "--velocity-scaling 1 --default-acceleration 2 --acceleration-scaling 0.5 --period 0.5";
    assert_eq!(folder.run(&format!("plan --trajectory motion.CSV {flags}"), 0).errors, "");
    let table = folder.read("motion.CSV");
    let times: Vec<_> = table.lines().filter_map(|row| row.split(',').next()).collect();
    assert_eq!(times, ["time", "0.0", "0.5", "1.0", "1.5", "2.0", "2.5", "3.0", "3.5"]);
}

#[test]
fn a_failed_plan_or_a_bad_flag_writes_no_trajectory() {
    let folder = Folder::new(&[POST, ACROSS]);
    folder.write("motion.yaml", "earlier");
    assert!(
        folder.run("plan --trajectory motion.yaml --goal 0,0", 1).errors.contains("earlier run")
    );
    for flag in ["--period 0", "--velocity-scaling 2", "--acceleration-scaling -1"] {
        folder.run(&format!("plan --trajectory motion.yaml {flag}"), 2);
    }
    assert_eq!(folder.read("motion.yaml"), "earlier");
}

#[test]
fn a_grasped_book_leaves_its_shelf_and_check_says_what_is_excused() {
    let folder = Folder::new(&[
        "objects:",
        "  - {name: book, box: [0.04, 0.2, 0.2], position: [-0.5, -0.14, 0]}",
        "  - {name: shelf, box: [0.4, 0.02, 0.4], position: [-0.5, -0.25, 0]}",
        "  - {name: post, sphere: 0.05, position: [0, -0.2, 0]}",
        "attached: [{object: book, link: head}]",
        ACROSS,
    ]);
    assert!(folder.run("plan --out path.json", 0).json["length"].as_f64().unwrap() > 1.005);
    let errors = folder.run("check --path path.json", 0).errors;
    assert!(errors.contains("attached object `book` and object `shelf` are excused"), "{errors}");
}

#[test]
fn clouds_in_ply_and_pcd_lose_the_robot_and_block_the_way() {
    let points = "-0.45 0 0\nnan nan nan\n0 0 0\n";
    let ply = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\n\
        property float z\nend_header\n";
    let pcd = "VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nWIDTH 3\nHEIGHT 1\n\
        POINTS 3\nDATA ascii\n";
    for (name, header) in [("seen.ply", ply), ("seen.pcd", pcd)] {
        let objects =
            format!("objects: [{{name: seen, point_cloud: {{file: {name}, radius: 0.02}}}}]");
        let folder = Folder::new(&[&objects, ACROSS]);
        folder.write(name, &format!("{header}{points}"));
        let run = folder.run("plan --out path.json", 0);
        assert!(run.json["length"].as_f64().unwrap() > 1.009 && run.errors.contains("own body"));
        assert!(folder.run("check --path path.json", 0).errors.contains("own body"));
        assert_eq!(folder.run("plan --no-self-filter", 1).json["status"], "invalid_start");
    }
}

#[test]
fn a_roadmap_file_is_reused_and_a_damaged_one_is_left_alone() {
    let folder = Folder::new(&[POST, ACROSS]);
    let edges =
        || folder.run("plan --roadmap map.json", 0).json["edges_evaluated"].as_u64().unwrap();
    assert!(edges() > edges());
    folder.set_scene(&["objects: [{name: post, sphere: 0.3}]", ACROSS]);
    folder.run("plan --roadmap map.json --out path.json", 0);
    folder.run("check --path path.json", 0);

    let cut = folder.read("map.json")[..300].to_owned();
    folder.write("map.json", &cut);
    let errors = folder.run("plan --roadmap map.json", 2).errors;
    assert!(errors.contains("map.json") && errors.contains("damaged"), "{errors}");
    assert_eq!(folder.read("map.json"), cut);
}

#[test]
fn check_says_where_a_path_or_a_trajectory_first_fails() {
    let folder = Folder::new(&[ACROSS]);
    folder.run("plan --out path.json --trajectory motion.json", 0);
    assert_eq!(folder.run("check --path motion.json", 0).json["status"], "free");
    folder.set_scene(&[POST]);
    let fault = folder.run("check --path path.json", 1).json;
    assert!(fault["status"] == "blocked" && fault["segment"] == 0);
    assert!((fault["share"].as_f64().unwrap() - 0.25).abs() < 2e-4);
    assert_eq!(fault["cause"]["bodies"], serde_json::json!(["head", "post"]));
    assert_eq!(folder.run("check --path motion.json", 1).json["status"], "blocked");
    assert_eq!(folder.run("check --path path.json --timeout 0", 1).json["status"], "timeout");
    folder.write("path.json", r#"{"joint_names": ["z"], "waypoints": [[0]]}"#);
    assert!(
        folder.run("check --path path.json", 2).errors.contains("path.json: there is no moving")
    );
}

#[test]
fn a_trajectory_begins_as_the_query_moves_and_is_checked_as_it_runs() {
    let query = "query: {start: [-0.5, 0], goal: [0.5, 0], start_velocity: {y: 0.2}, clearance: 0.03, \
                 period: 0.02, default_jerk: 9}";
    let folder = Folder::new(&[POST, query]);
    let run = folder.run("plan --trajectory motion.yaml", 0);
    assert!(run.json["clearance"].as_f64().unwrap() >= 0.03);
    let yaml = folder.read("motion.yaml");
    assert!(yaml.contains("velocities: [0.0, 0.2]") && yaml.contains("nanosec: 20000000}"));
    assert_eq!(folder.run("check --trajectory motion.yaml", 0).json["status"], "free");
    let run = folder.run("check --trajectory motion.yaml --default-jerk 0.5", 1);
    assert!(run.json["cause"]["quantity"] == "jerk" && run.json["time"].is_number());
    assert_eq!(
        folder.run("check --trajectory motion.yaml --padding 0.1", 1).json["cause"]["kind"],
        "collision"
    );
    assert!(folder.run("check --path motion.yaml", 2).errors.contains("--trajectory"));

    let run = folder.run("plan --start 0.95,0 --start-velocity 0.5,0", 1);
    assert!(run.json["message"].as_str().unwrap().contains("cannot stop in time"));
}
