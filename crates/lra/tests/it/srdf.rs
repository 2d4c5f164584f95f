use crate::desk::Desk;

/// The cover lies flat on the base, two joints away from it.
const ROBOT: &str = r#"<robot name="turret">
  <link name="base"><collision><geometry><box size="0.5 0.5 0.5"/></geometry></collision></link>
  <link name="hub"/>
  <link name="cover"><collision><geometry><box size="0.5 0.5 0.25"/></geometry></collision></link>
  <joint name="a" type="continuous"><parent link="base"/><child link="hub"/><axis xyz="0 0 1"/></joint>
  <joint name="b" type="continuous"><parent link="hub"/><child link="cover"/><axis xyz="0 0 1"/>
    <origin xyz="0 0 0.375"/></joint>
</robot>"#;

#[test]
fn the_error_names_the_command_whose_file_cures_it() {
    let path = r#"{"joint_names": ["a", "b"], "waypoints": [[0, 0], [1, 1]]}"#;
    let desk = Desk::with(&[("r.urdf", ROBOT), ("path.json", path)]);
    let commands =
        ["plan --robot r.urdf --start 0,0 --goal 1,1", "check --robot r.urdf --path path.json"];
    for command in commands {
        let outcome = desk.expect(command, 1);
        assert!((outcome.stdout + &outcome.stderr).contains("`lra srdf --robot"));
    }
    let written = desk.expect("srdf --robot r.urdf --out r.srdf", 0).stdout;
    assert!(written.contains("groups: arm") && written.contains("1 of them rest on samples"));
    for command in commands {
        desk.expect(&format!("{command} --srdf r.srdf"), 0);
    }
}

#[test]
fn a_mistake_costs_no_file() {
    let desk = Desk::with(&[("r.urdf", ROBOT), ("own.srdf", r#"<robot name="turret"/>"#)]);
    for flags in [
        "--robot r.urdf --out ./r.urdf",
        "--robot r.urdf --srdf own.srdf --out own.srdf",
        "--robot lost.urdf --out own.srdf",
        "--robot r.urdf --out lost/r.srdf",
        "--out own.srdf",
    ] {
        desk.expect(&format!("srdf {flags}"), 2);
    }
    assert!(desk.read("r.urdf") == ROBOT && !desk.read("own.srdf").contains("group"));
}
