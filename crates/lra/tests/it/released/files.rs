//! The release's files open whole. Its pickles are in the Python package's tests.

use std::f64::consts::FRAC_PI_2;

use lra_planner::{Path, Plan, SceneFile, Status, Trajectory};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{desk_with, read, stored};

/// Reads a written file, and asserts that writing it again would keep each of its values.
fn whole<T: Serialize + DeserializeOwned>(name: &str) -> T {
    let text = read(&format!("written/{name}"));
    let opened = serde_json::from_str(&text).unwrap();
    let again = serde_json::to_value(&opened).unwrap();
    for (key, old) in serde_json::from_str::<Value>(&text).unwrap().as_object().unwrap() {
        assert!(key == "version" || holds(&again[key], old), "{name}: {key} is {}", again[key]);
    }
    opened
}

fn holds(new: &Value, old: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), _) => old.iter().all(|(key, old)| holds(&new[key], old)),
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| holds(new, old))
        }
        _ => old == new,
    }
}

#[test]
fn a_scene_means_the_same() {
    let new = desk_with(&["given"]).expect("inspect --scene cell.yaml --json", 0).json();
    let old: Value = serde_json::from_str(&read("written/inspect.json")).unwrap();
    for key in ["joints", "groups", "objects"] {
        assert!(holds(&new[key], &old[key]), "{key}: {}", new[key]);
    }
    let file = SceneFile::load(stored("given/cell.yaml")).unwrap();
    let scene = file.scene(&file.robot().unwrap().load().unwrap()).unwrap();
    assert_eq!(scene.padding, 0.01);
}

#[test]
fn plans_and_failures_open() {
    let plan: Plan = whole("plan.json");
    assert_eq!((plan.status, plan.path.waypoints.len()), (Status::Solved, 5));
    assert_eq!(plan.path.held["spin"], FRAC_PI_2);
    assert_eq!(Path::load(stored("written/plan.json")).unwrap(), plan.path);
    for name in ["collision.json", "limit.json"] {
        assert_eq!(whole::<Plan>(name).status, Status::InvalidGoal);
    }
    assert_eq!(Path::load(stored("written/bench.jsonl")).unwrap().waypoints[4], [0.8, 0.0]);
}

#[test]
fn a_trajectory_opens_and_is_written_as_before() {
    let trajectory: Trajectory = whole("trajectory.json");
    let yaml = |text: &str| serde_yaml::from_str::<Value>(text).unwrap();
    assert!(holds(&yaml(&trajectory.to_ros_yaml()), &yaml(&read("written/trajectory.yaml"))));
    assert!(trajectory.to_csv().lines().eq(read("written/trajectory.csv").lines()));
}

#[test]
fn paths_and_trajectories_are_still_proved_free() {
    let desk = desk_with(&["given", "written"]);
    for name in ["plan.json", "trajectory.json"] {
        desk.expect(&format!("check --scene cell.yaml --path {name}"), 0);
    }
}

#[test]
fn a_roadmap_opens_and_spares_the_search() {
    let desk = desk_with(&["given", "written"]);
    let plan = |flags| desk.expect(&format!("plan --scene cell.yaml --json{flags}"), 0).json();
    let (fresh, kept, old) =
        (plan(""), plan(" --roadmap roadmap.json"), whole::<Plan>("plan.json"));
    assert!(kept["length"].as_f64().unwrap() <= old.length + 1e-9, "{kept}");
    assert!(kept["edges_evaluated"].as_u64() < fresh["edges_evaluated"].as_u64(), "{kept}");
}
