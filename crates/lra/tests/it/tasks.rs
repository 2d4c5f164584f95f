//! Lines, path constraints and tasks, from the command line.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

const SCENE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../scenes/bookshelf.yaml");
const AT_THE_BOOK: &str = "--start=j1=-0.47,j2=1.45,j3=1.43,j4=1.4,j5=0.05,j6=-0.92,j7=0.15";

/// The exit code, and the JSON that it prints or else its error.
fn run(folder: &Path, command: &str, flags: &str) -> (i32, Value) {
    let mut lra = Command::new(env!("CARGO_BIN_EXE_lra"));
    lra.current_dir(folder).args([command, "--json", "--scene", SCENE]).args(flags.split(' '));
    let output = lra.output().unwrap();
    let error = || String::from_utf8_lossy(&output.stderr).into();
    (
        output.status.code().unwrap(),
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| error()),
    )
}

#[test]
fn a_task_is_one_file_that_check_proves() {
    let folder = tempfile::tempdir().unwrap();
    let flags = "--task --default-acceleration 4 --out task.json --trajectories steps";
    let (code, mut task) = run(folder.path(), "plan", flags);
    assert_eq!(
        (code, task["version"].as_i64(), task["steps"].as_array().map(Vec::len)),
        (0, Some(1), Some(8)),
        "{task}"
    );
    assert_eq!(std::fs::read_dir(folder.path().join("steps")).unwrap().count(), 6);
    assert_eq!(run(folder.path(), "check", "--path task.json --default-acceleration 4").0, 0);
    let (code, fault) = run(folder.path(), "check", "--path task.json --default-acceleration 2");
    assert_eq!((code, &fault["step"], &fault["cause"]["kind"]), (1, &0.into(), &"rate".into()));

    task["steps"][4]["path"]["rules"]["constraints"]["orientations"][0]["tolerance"]["Tilt"] =
        1e-4.into();
    std::fs::write(folder.path().join("task.json"), task.to_string()).unwrap();
    let (code, fault) = run(folder.path(), "check", "--path task.json");
    assert_eq!((code, &fault["step"], &fault["cause"]["name"]), (1, &4.into(), &"book".into()));

    let (code, error) = run(folder.path(), "plan", "--task --linear");
    assert!(code == 2 && error.as_str().unwrap().contains("steps"), "{error}");
}

#[test]
fn a_line_is_planned_or_says_how_far_it_gets() {
    let folder = tempfile::tempdir().unwrap();
    let line = |to: &str| {
        format!("{AT_THE_BOOK} --linear --goal-frame book --goal-pose {to} --out line.json")
    };
    assert_eq!(run(folder.path(), "plan", &line("-0.25,0,0.05")).0, 0);
    assert_eq!(run(folder.path(), "check", "--path line.json").0, 0);
    let (code, fault) =
        run(folder.path(), "check", "--path line.json --keep-within 0.8,-1,0,2,1,2");
    assert_eq!((code, &fault["cause"]["constraint"]), (1, &"position".into()), "{fault}");
    let (code, plan) = run(folder.path(), "plan", &line("-0.1,0,-0.5"));
    assert!(
        code == 1 && plan["share"].as_f64().unwrap() < 0.5 && plan["cause"]["kind"] == "collision",
        "{plan}"
    );
}

#[test]
fn flags_give_a_motion_its_strokes_and_constraints() {
    let folder = tempfile::tempdir().unwrap();
    let flags = format!(
        "{AT_THE_BOOK} --goal-pose 0.5,-0.6,1.1 --retreat 0,0,-0.1@grasp --approach 0,0,-0.05 \
         --keep-upright --max-tilt 0.2 --keep-joint j4=0,3 --max-speed 0.3 --trajectory timed.json"
    );
    let (code, plan) = run(folder.path(), "plan", &flags);
    let rules = &plan["rules"];
    assert_eq!((code, rules["lines"].as_array().map(Vec::len)), (0, Some(2)), "{plan}");
    assert_eq!(rules["constraints"]["orientations"][0]["tolerance"]["Tilt"], 0.2);
    assert_eq!(rules["constraints"]["joints"][0]["joint"], "j4");
    assert_eq!(run(folder.path(), "check", "--trajectory timed.json").0, 0);
    assert_eq!(run(folder.path(), "check", "--trajectory timed.json --max-speed 0.2").0, 1);
    assert_eq!(run(folder.path(), "check", "--path timed.json --max-speed 0.2").0, 2);
    assert_eq!(run(folder.path(), "plan", "--approach 0,0,1").0, 2);
}
