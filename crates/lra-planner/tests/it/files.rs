//! Saved paths and roadmaps.

use std::fs;
use std::path::PathBuf;

use lra_planner::{Error, Options, Path, Plan, Planner, Pose};
use tempfile::TempDir;

use crate::world::{GANTRY, across, ball, clearance, gantry, planner_of, solve};

/// Files of version 1, which every release must read. They were written for [`with_post`].
fn fixture(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", "data", name].iter().collect()
}

fn with_post() -> Planner {
    gantry(vec![ball("post", 0.0, 0.0, 0.3)])
}

fn saved() -> (TempDir, PathBuf, Plan) {
    let (folder, mut planner) = (tempfile::tempdir().unwrap(), with_post());
    let (file, plan) = (folder.path().join("roadmap.json"), solve(&mut planner, &across()));
    planner.save_roadmap(&file).unwrap();
    (folder, file, plan)
}

#[test]
fn a_version_1_plan_is_read() {
    let path = Path::load(fixture("plan-v1.json")).unwrap();
    assert_eq!((&path.joint_names[1][..], &path.waypoints[0][..]), ("y", &[-0.8, 0.0][..]));
    assert_eq!(with_post().check(&path, &Options::new()), Ok(None));
    let plan: Plan = serde_json::from_slice(&fs::read(fixture("plan-v1.json")).unwrap()).unwrap();
    assert!(plan.is_solved() && plan.path == path && plan.length == path.length());
}

#[test]
fn a_version_1_roadmap_is_read_with_its_verdicts() {
    let mut planner = with_post();
    planner.load_roadmap(fixture("roadmap-v1.json")).unwrap();
    let plan = planner.plan(&across(), &Options::new().clearance(0.0).trace(true)).unwrap();
    assert!(plan.length <= Path::load(fixture("plan-v1.json")).unwrap().length() + 1e-9);
    // The straight line is known to be blocked, so the fingerprints still match.
    assert!(plan.trace.iter().all(|edge| (edge.from[0] - edge.to[0]).abs() < 1.6), "{plan:?}");
    assert!(plan.trace.iter().any(|edge| edge.is_free), "what was free is proved again");
}

#[test]
fn a_bad_path_file_is_refused_with_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("path.json");
    for (text, cause) in [
        ("", "line 1"),
        (r#"{"joint_names": ["x"]}"#, "waypoints"),
        (r#"{"joint_names": ["x"], "waypoints": []}"#, "no waypoints"),
        (r#"{"joint_names": ["x"], "waypoints": [[0], [1, 2]]}"#, "waypoint 1 has 2 values"),
        (r#"{"version": 2, "joint_names": ["x"], "waypoints": [[0]]}"#, "version 2"),
    ] {
        fs::write(&file, text).unwrap();
        let message = Path::load(&file).unwrap_err().to_string();
        assert!(message.contains("path.json") && message.contains(cause), "{message}");
    }
}

#[test]
fn a_saved_roadmap_spares_the_search() {
    let ((_folder, file, first), mut planner) = (saved(), with_post());
    planner.load_roadmap(&file).unwrap();
    let plan = solve(&mut planner, &across());
    assert!(plan.length <= first.length + 1e-9 && plan.edges_evaluated < first.edges_evaluated);
}

#[test]
fn a_stale_roadmap_gives_free_paths() {
    let (_folder, file, first) = saved();
    let corner = &first.path.waypoints[1];
    let mut moved = with_post();
    moved.move_object("post", Pose::translation(0.0, 0.1 * corner[1].signum(), 0.0)).unwrap();
    let mut added = with_post();
    added.add_object(ball("new", corner[0], corner[1], 0.01)).unwrap();
    let mut padded = with_post();
    padded.scene_mut().padding = 0.1;
    let fat = planner_of(&GANTRY.replace("0.05", "0.15"), with_post().scene().objects.clone());
    for (mut planner, growth) in [(moved, 0.0), (added, 0.0), (padded, 0.0), (fat, 0.1)] {
        assert!(clearance(planner.scene(), &first.path.waypoints) < growth);
        planner.load_roadmap(&file).unwrap();
        let plan = solve(&mut planner, &across());
        assert!(clearance(planner.scene(), &plan.path.waypoints) > growth);
    }
    let mut emptied = gantry(Vec::new());
    emptied.load_roadmap(&file).unwrap();
    assert_eq!(solve(&mut emptied, &across()).length, 1.6);
}

#[test]
fn a_roadmap_of_another_robot_or_version_is_refused() {
    let (_folder, file, _) = saved();
    for urdf in [GANTRY.replace("gantry", "crane"), GANTRY.replace(r#""y""#, r#""z""#)] {
        let message = planner_of(&urdf, Vec::new()).load_roadmap(&file).unwrap_err().to_string();
        assert!(message.contains("made for `gantry`"), "{message}");
    }
    let text = fs::read_to_string(&file).unwrap();
    fs::write(&file, text.replace(r#""version":2"#, r#""version":3"#)).unwrap();
    assert!(with_post().load_roadmap(&file).unwrap_err().to_string().contains("lra-roadmap 3"));
}

#[test]
fn a_truncated_or_corrupt_roadmap_is_refused_or_harmless() {
    let ((_folder, file, _), mut planner) = (saved(), with_post());
    let (bytes, mut rng) = (fs::read(&file).unwrap(), fastrand::Rng::with_seed(6));
    solve(&mut planner, &across());
    for length in (0..bytes.len() - 1).step_by(17) {
        fs::write(&file, &bytes[..length]).unwrap();
        assert!(planner.load_roadmap(&file).is_err());
    }
    assert_eq!(solve(&mut planner, &across()).edges_evaluated, 0, "a refusal costs nothing");
    let mut refused = 0;
    for _ in 0..400 {
        let mut damaged = bytes.clone();
        damaged[rng.usize(..bytes.len())] ^= 1 << rng.u8(..8);
        fs::write(&file, damaged).unwrap();
        match planner.load_roadmap(&file) {
            Err(Error::File { .. } | Error::Model(_)) => refused += 1,
            other => other.unwrap(),
        }
        let plan = solve(&mut planner, &across());
        assert!(clearance(planner.scene(), &plan.path.waypoints) > 0.0);
    }
    // A change in a number's last digit may leave its value as it was.
    assert!(refused > 380, "{refused}");
}
