//! Users' files through the real binary: the faults that other planners have, and bad input.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use serde_json::{Value, json};

use crate::desk::{Desk, Outcome};

impl Desk {
    /// Plans for `robot.urdf` among these objects.
    fn plan(&self, objects: &str, start: &str, goal: &str) -> Value {
        self.write("scene.yaml", format!("robot: robot.urdf\nobjects: [{objects}]"));
        self.run(&format!("plan --json --scene scene.yaml --start {start} --goal {goal}")).json()
    }
}

#[track_caller]
fn assert_status(plan: &Value, status: &str, names: &[&str]) {
    assert_eq!(plan["status"], status, "{plan}");
    assert!(names.iter().all(|name| plan["message"].as_str().unwrap().contains(name)), "{plan}");
}

/// A shape on a slide along x.
fn slider(shape: &str) -> String {
    format!(
        r#"<robot name="slider">
  <link name="base"/>
  <link name="body"><collision><geometry>{shape}</geometry></collision></link>
  <joint name="slide" type="prismatic">
    <parent link="base"/><child link="body"/><limit lower="-5" upper="5"/>
  </joint>
</robot>"#
    )
}

const BALL: &str = r#"<sphere radius="0.01"/>"#;
const CUBE_FACES: [[usize; 4]; 6] =
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

/// The corners of a cube from `(x, -half, -half)`, as text.
fn corners(x: f64, half: f64) -> impl Iterator<Item = String> {
    (0..8).map(move |corner| {
        let [a, b, c] = [1, 2, 4].map(|bit| if corner & bit == 0 { -half } else { half });
        format!("{} {b} {c}", x + half + a)
    })
}

fn obj_cube(x: f64, half: f64) -> String {
    let faces =
        CUBE_FACES.map(|face| format!("f {}\n", face.map(|at| (at + 1).to_string()).join(" ")));
    corners(x, half).map(|corner| format!("v {corner}\n")).chain(faces).collect()
}

#[test]
fn an_obstacle_that_only_a_mimic_finger_touches() {
    let finger = r#"<link name="finger"><collision><geometry><sphere radius="0.01"/></geometry></collision></link>
        <joint name="follow" type="prismatic"><parent link="base"/><child link="finger"/>
          <origin xyz="0 1 0"/><mimic joint="slide" multiplier="-2" offset="0.5"/></joint></robot>"#;
    let desk = Desk::with(&[("robot.urdf", &slider(BALL).replace("</robot>", finger))]);
    let plate = "{name: plate, box: [0.001, 0.2, 0.2], position: [-1.5, 1, 0]}";
    assert_status(&desk.plan(plate, "0", "0.99"), "solved", &[]);
    assert_status(&desk.plan(plate, "0", "1"), "invalid_goal", &["finger", "plate"]);
    assert_status(&desk.plan(plate, "0", "2"), "no_path", &["finger", "plate"]);
}

#[test]
fn a_continuous_joint_that_starts_at_20_rad() {
    let rod = slider(r#"<box size="1 0.01 0.01"/>"#)
        .replace("<geometry>", r#"<origin xyz="0.5 0 0"/><geometry>"#);
    let rod = rod.replace(r#""prismatic">"#, r#""continuous"><axis xyz="0 0 1"/>"#);
    let desk = Desk::with(&[("robot.urdf", &rod)]);
    // 20 rad points at 1.15 rad, so a post at 45° blocks the short way to 0.
    for (objects, end) in [("", 3.0 * TAU), ("{sphere: 0.05, position: [0.5, 0.5, 0]}", 4.0 * TAU)]
    {
        let plan = desk.plan(objects, "20", "0");
        let waypoints = plan["waypoints"].as_array().unwrap();
        assert_eq!(waypoints[0], json!([20.0]));
        assert!((waypoints.last().unwrap()[0].as_f64().unwrap() - end).abs() < 1e-9, "{plan}");
        assert!((plan["length"].as_f64().unwrap() - (end - 20.0).abs()).abs() < 1e-9, "{plan}");
    }
}

#[test]
fn a_mirrored_mesh_is_solid_on_the_other_side() {
    let desk = Desk::with(&[("robot.urdf", &slider(BALL)), ("cube.obj", &obj_cube(1.0, 0.5))]);
    let cube = "{name: cube, mesh: {file: cube.obj, scale: [-1, 1, 1]}}";
    assert_status(&desk.plan(cube, "-0.98", "3"), "solved", &[]);
    assert_status(&desk.plan(cube, "-1.5", "-1.4"), "invalid_start", &["body", "cube"]);

    desk.write("robot.urdf", slider(r#"<mesh filename="cube.obj" scale="-1 1 1"/>"#));
    let pea = "{name: pea, sphere: 0.01}";
    assert_status(&desk.plan(pea, "-3", "0.98"), "solved", &[]);
    assert_status(&desk.plan(pea, "1.5", "1.4"), "invalid_start", &["body", "pea"]);
}

#[test]
fn a_collada_cube_in_centimetres() {
    let positions = corners(0.0, 10.0).collect::<Vec<_>>().join(" ");
    let indices: String = CUBE_FACES.iter().flatten().map(|at| format!("{at} ")).collect();
    let cube = format!(
        r##"<COLLADA><asset><unit meter="0.01"/><up_axis>Z_UP</up_axis></asset>
        <library_geometries><geometry id="cube"><mesh>
          <source id="corners"><float_array>{positions}</float_array></source>
          <vertices><input semantic="POSITION" source="#corners"/></vertices>
          <polylist><input semantic="VERTEX"/><vcount>4 4 4 4 4 4</vcount><p>{indices}</p></polylist>
        </mesh></geometry></library_geometries>
        <library_visual_scenes><visual_scene>
          <node><translate>100 0 0</translate><instance_geometry url="#cube"/></node>
        </visual_scene></library_visual_scenes></COLLADA>"##
    );
    let desk = Desk::with(&[("robot.urdf", &slider(BALL)), ("cube.dae", &cube)]);
    let plan = |start, goal| desk.plan("{name: cube, mesh: cube.dae}", start, goal);
    assert_status(&plan("0", "0.989"), "solved", &[]);
    assert_status(&plan("1.211", "5"), "solved", &[]);
    assert_status(&plan("0", "0.991"), "invalid_goal", &["cube"]);
    assert_status(&plan("1.209", "5"), "invalid_start", &["cube"]);
}

#[test]
fn a_small_body_wholly_inside_a_mesh() {
    let desk =
        Desk::with(&[("large.obj", &obj_cube(-1.0, 1.0)), ("small.obj", &obj_cube(-0.01, 0.01))]);
    for (body, obstacle) in [
        (BALL, "mesh: large.obj"),
        (r#"<mesh filename="small.obj"/>"#, "mesh: large.obj"),
        (r#"<mesh filename="large.obj"/>"#, "mesh: small.obj"),
        (r#"<mesh filename="large.obj"/>"#, "box: [0.01, 0.01, 0.01]"),
        (r#"<mesh filename="small.obj"/>"#, "sphere: 1"),
    ] {
        desk.write("robot.urdf", slider(body));
        let obstacle = format!("{{name: other, {obstacle}}}");
        assert_status(&desk.plan(&obstacle, "0.1", "0.2"), "invalid_start", &["body", "other"]);
        assert_status(&desk.plan(&obstacle, "1.1", "2"), "solved", &[]);
    }
}

#[test]
fn concentric_cylinders() {
    let desk = Desk::with(&[("robot.urdf", &slider(r#"<cylinder radius="0.1" length="0.4"/>"#))]);
    for size in ["0.05, length: 0.2", "0.1, length: 0.4", "0.2, length: 0.1", "0.3, length: 1"] {
        let drum = format!("{{name: drum, cylinder: {{radius: {size}}}}}");
        assert_status(&desk.plan(&drum, "0", "1"), "invalid_start", &["body", "drum"]);
        assert_status(&desk.plan(&drum, "-1", "1"), "no_path", &[]);
    }
    let above = "{cylinder: {radius: 0.1, length: 0.4}, position: [0, 0, 0.401]}";
    assert_status(&desk.plan(above, "0", "1"), "solved", &[]);
}

#[test]
fn a_scene_1_km_from_the_origin() {
    let desk = Desk::with(&[("robot.urdf", &slider(BALL))]);
    // The ball passes the edge of a thin plate, 0.3 mm clear of it or 0.01 mm into it.
    for (y, status) in [(-999.8897, "solved"), (-999.89001, "no_path")] {
        let robot = "robot: {urdf: robot.urdf, base: {position: [1000, -1000, 0]}}";
        let plate = format!("objects: [{{box: [0.001, 0.2, 0.2], position: [1000.5, {y}, 0]}}]");
        desk.write("scene.yaml", format!("{robot}\n{plate}\nquery: {{start: [0], goal: [1]}}"));
        assert_status(&desk.run("plan --json --scene scene.yaml").json(), status, &[]);
    }
}

#[test]
fn start_equal_to_goal() {
    let desk = Desk::with(&[("robot.urdf", &slider(BALL))]);
    let plan = desk.plan("{sphere: 0.1}", "1", "1");
    assert_eq!((&plan["status"], &plan["length"]), (&json!("solved"), &json!(0.0)));
    assert_eq!(plan["waypoints"].as_array().unwrap().last(), Some(&json!([1.0])));
    desk.write("path.json", plan.to_string());
    assert_eq!(desk.run("check --scene scene.yaml --path path.json").code, Some(0));
    assert_status(&desk.plan("{sphere: 0.1}", "0", "0"), "invalid_start", &[]);
}

#[test]
fn bad_input_exits_2_with_its_file_line_and_cause() {
    let robot = slider(BALL);
    let with = |old, new| robot.replace(old, new);
    let endless = r#"<xacro:macro name="m"><xacro:m/></xacro:macro><xacro:m/></robot>"#;
    for (name, text, cause) in [
        ("robot.urdf", with("0.01", "nan"), "robot.urdf:3: link `body`: <sphere radius>: `nan`"),
        ("robot.urdf", with("0.01", "-1"), "the radius -1 is negative"),
        ("robot.urdf", with("link=\"base\"", "link=\"bass\""), "unknown link `bass`"),
        ("robot.urdf", with("link=\"base\"", "link=\"body\""), "a cycle of joints: `slide`"),
        ("robot.urdf", with("<limit", "<mimic joint=\"ghost\"/><limit"), "unknown joint `ghost`"),
        (
            "robot.urdf",
            with("<limit", "<dynamics").replace("prismatic", "revolute"),
            "joint `slide`: a revolute joint needs <limit",
        ),
        ("robot.urdf", with(BALL, "<mesh filename=\"package://kit/a.stl\"/>"), "looked for:"),
        ("robot.urdf", with("</robot>", endless), "robot.urdf:7: `m` recurses"),
        (
            "robot.urdf",
            with("</robot>", "<xacro:include filename=\"robot.urdf\"/></robot>"),
            "includes itself",
        ),
        ("robot.urdf", String::new(), "robot.urdf:1: malformed XML"),
        (
            "scene.yaml",
            "objects:\n- sphere: 1\n  positon: [0, 0, 0]".into(),
            "scene.yaml:3: unknown key `positon`; did you mean `position`?",
        ),
        ("scene.yaml", "objects: [{sphere: 1, quaternion: {w: 0}}]".into(), "a zero quaternion"),
        (
            "scene.yaml",
            "world: {octomap: {octomap: {data: eJwD}}}".into(),
            "packed as text is not supported",
        ),
        ("scene.yaml", "room\n* ball\n1\nsphere\n".into(), "scene.yaml:4: object `ball`"),
    ] {
        let desk =
            Desk::with(&[("robot.urdf", &robot), ("scene.yaml", "objects: []"), (name, &text)]);
        for command in ["plan --start 0 --goal 1", "inspect"] {
            let outcome = desk.run(&format!("{command} --robot robot.urdf --scene scene.yaml"));
            assert!(outcome.stderr.contains(cause), "expected `{cause}` in: {}", outcome.stderr);
            assert_eq!((outcome.code, outcome.stdout.as_str()), (Some(2), ""));
        }
    }
}

#[test]
fn packages_are_found_by_flag_and_by_environment() {
    let robot = slider(r#"<mesh filename="package://kit/$(arg part).OBJ"/>"#);
    let desk =
        Desk::with(&[("own/robot.xacro", &robot), ("opt/share/kit/cube.OBJ", &obj_cube(0.0, 1.0))]);
    let inspect = "inspect --robot own/robot.xacro --xacro-arg part=cube";
    assert_eq!(desk.run(inspect).code, Some(2));
    assert_eq!(desk.run(&format!("{inspect} --package-dir opt/share")).code, Some(0));
    for (variable, folder) in [("ROS_PACKAGE_PATH", "opt/share"), ("AMENT_PREFIX_PATH", "opt")] {
        let paths = std::env::join_paths(["absent", folder]).unwrap();
        assert_eq!(Outcome::of(desk.command(inspect).env(variable, paths)).code, Some(0));
    }
}

#[test]
fn inspect_shows_what_was_understood() {
    let robot = slider(r#"<mesh filename="cube.obj"/>"#).replace(
        r#"<link name="base"/>"#,
        &format!(r#"<link name="base"><collision><geometry>{BALL}</geometry></collision></link><link name="tool"/>
           <joint name="mount" type="fixed"><parent link="body"/><child link="tool"/></joint>"#),
    );
    let srdf = r#"<robot><group name="rail"><chain base_link="base" tip_link="tool"/></group>
        <disable_collisions link1="body" link2="base"/></robot>"#;
    let desk = Desk::with(&[
        ("robot.urdf", &robot),
        ("robot.srdf", srdf),
        ("cube.obj", &obj_cube(0.0, 40.0)),
    ]);
    let report = desk.run("inspect --robot robot.urdf --srdf robot.srdf --json").json();
    assert_eq!(report["joints"][0]["limits"], json!([-5.0, 5.0]));
    assert_eq!(
        report["groups"],
        json!([{"name": "rail", "joints": ["slide"], "tip": "tool", "states": []}])
    );
    assert_eq!(
        report["links"][1]["shapes"],
        json!([{"type": "mesh", "size": [80.0, 80.0, 80.0], "count": 12}])
    );
    assert_eq!(report["links_without_collision"], json!(["tool"]));
    assert_eq!(
        report["skipped_pairs"],
        json!([{"links": ["base", "body"], "reason": "disabled by the SRDF"}])
    );
    assert!(report["warnings"][0].as_str().unwrap().contains("millimetres"));

    let outcome = desk.run("inspect --robot robot.urdf");
    for expected in [
        "slide  prismatic  -5 to 5",
        "80 x 80 x 80",
        "adjacent (1):\n    base + body",
        "millimetres",
    ] {
        assert!(outcome.stdout.contains(expected), "expected `{expected}` in: {}", outcome.stdout);
    }
    assert_eq!(outcome.code, Some(0));
    desk.write("robot.urdf", robot.replace("prismatic", "fixed"));
    assert_eq!(desk.run("inspect --robot robot.urdf").code, Some(1));
}

/// The base puts the real arm's shoulder where the demo's is. Its first joint is half a turn
/// on, and its hand a quarter.
#[test]
fn the_real_wam_plans_into_our_bookshelf() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let wam =
        root.join("../shared/data/robots/herb_description/robots/wam_bh280_standalone.urdf.xacro");
    if !wam.exists() {
        return;
    }
    let state = |values: [f64; 7]| {
        let joints = (1..).zip(values).map(|(joint, value)| format!("/j{joint}={value}"));
        joints.collect::<Vec<_>>().join(",")
    };
    let start = state([PI - 1.65, 1.35, 1.57, 1.4, -1.57, 0.2, 0.0]);
    let goal = state([PI - 0.47, 1.45, 1.43, 1.4, 0.05, -0.92, 1.72]);
    let desk = Desk::with(&[]);
    let mut command = desk.command(&format!(
        "plan --json --base 0.22,-0.024,1.26,0,-1,1,0 --start {start} --goal {goal}"
    ));
    command.arg("--robot").arg(wam).arg("--scene").arg(root.join("scenes/bookshelf.yaml"));
    let plan = Outcome::of(&mut command).json();
    assert_status(&plan, "solved", &[]);
    assert!(plan["waypoints"].as_array().unwrap().len() > 2, "the straight line is blocked");
}
