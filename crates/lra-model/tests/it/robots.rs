use std::f64::consts::FRAC_PI_2;

use lra_model::nalgebra::UnitQuaternion;
use lra_model::{ErrorKind, Result, Robot, RobotBuilder, urdf_rs};

use crate::support::{Folder, arm, assert_near, edited, refused, sample, text_of};

fn arm_with(old: &str, new: &str) -> Result<Robot> {
    Robot::load(Folder::new().write("arm.urdf", edited("arm.urdf", old, new)))
}

#[test]
fn links_follow_joints_and_mimics() {
    let robot = arm();
    let poses = robot.link_poses(&[0.3, FRAC_PI_2, FRAC_PI_2, 0.04]).unwrap();
    let at = |link| poses[robot.link_id(link).unwrap().index()].translation.vector;
    assert_near(at("left"), [0.0, 0.5, 0.54]);
    assert_near(at("right"), [0.0, 0.5, 0.45]);
    assert!(robot.warnings().is_empty());
}

#[test]
fn srdf_groups_and_collision_rules() {
    let robot = arm();
    let variables = |group| robot.group(group).unwrap().variables.clone();
    assert_eq!(
        [variables("arm"), variables("hand"), variables("everything")],
        [vec![0, 1, 2], vec![3], vec![0, 1, 2, 3]]
    );
    assert_eq!(robot.group("arm").unwrap().tip, robot.link_id("palm"));
    let with_palm = |link| {
        robot.is_collision_disabled(robot.link_id(link).unwrap(), robot.link_id("palm").unwrap())
    };
    assert_eq!(["left", "base", "boom"].map(with_palm), [true, false, true]);
}

#[test]
fn faults_are_named_with_their_line() {
    for (old, new, cause) in [
        ("0 0 0.2", "0 nan 0.2", "arm.urdf:23: joint `lift`: <origin xyz>: `nan` is not a finite"),
        ("radius=\"0.1\"", "radius=\"-0.1\"", "link `base`: the radius -0.1 is negative"),
        (
            "<child link=\"boom\"/>",
            "<child link=\"bom\"/>",
            "unknown link `bom`; did you mean `boom`?",
        ),
        (
            "<parent link=\"base\"/>",
            "<parent link=\"palm\"/>",
            "a cycle of joints: `lift`, `shoulder`, `wrist`",
        ),
        ("joint=\"finger\"", "joint=\"toe\"", "joint `thumb`: <mimic>: unknown joint `toe`"),
        ("joint=\"finger\"", "joint=\"thumb\"", "joint `thumb` mimics itself"),
        ("\"continuous\"", "\"revolute\"", "joint `wrist`: a revolute joint needs <limit"),
        ("lower=\"-2\"", "lower=\"3\"", "the lower limit 3 is above"),
        ("<axis xyz=\"0 0 1\"/>", "<axis xyz=\"0 0 0\"/>", "the axis is zero"),
        ("xyz=\"0.5 0 0\"", "xzy=\"0.5 0 0\"", "unknown attribute `xzy`"),
        ("<link name=\"left\"/>", "<link name=\"left\"/><link name=\"stray\"/>", "`stray`"),
        ("</robot>", "", "malformed XML"),
    ] {
        refused(arm_with(old, new), cause);
    }
    refused(Robot::from_strings("<html/>", None), "expected <robot>");
    let deep = format!("<robot>{}", "<a>".repeat(100_000));
    assert_eq!(Robot::from_strings(&deep, None).unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn a_limit_without_a_range_holds_the_joint_at_zero() {
    let robot = arm_with("lower=\"-2\" upper=\"2\"", "").unwrap();
    assert_eq!(robot.variables()[1].limits, Some((0.0, 0.0)));
    assert!(robot.warnings()[0].starts_with("joint `shoulder` cannot move"));
}

#[test]
fn a_mimic_that_lost_its_prefix_is_mended_aloud() {
    let urdf = edited("arm.urdf", "name=\"finger\"", "name=\"a_finger\"")
        .replace("\"thumb\"", "\"a_thumb\"");
    let robot = Robot::load(Folder::new().write("arm.urdf", urdf)).unwrap();
    assert_eq!(
        robot.joints()[4].drive.unwrap().variable,
        robot.variable_index("a_finger").unwrap()
    );
    assert!(robot.warnings()[0].ends_with("it follows `a_finger`"));
}

#[test]
fn meshes_are_found_by_every_kind_of_address() {
    let folder = Folder::new();
    for (package, name) in
        [("ws/src/ours/arm", "arm"), ("ws/src/vendor/checkout-2", "parts"), ("far/tools", "tools")]
    {
        folder.write(
            &format!("{package}/package.xml"),
            format!("<package><name>{name}</name></package>"),
        );
        folder.write(&format!("{package}/meshes/a b.stl"), text_of("wedge.stl"));
    }
    let loader = |address: &str| {
        Robot::loader(
            folder.write("ws/src/ours/arm/urdf/a.urdf", edited("arm.urdf", "wedge.stl", address)),
        )
    };
    let absolute = format!("file://{}", folder.path("wedge.stl").display());
    for address in [
        "package://arm/meshes/a b.stl",
        "package://parts/meshes/a%20b.stl",
        "file://$(find parts)/meshes/a b.stl",
        "..\\meshes\\A B.STL",
        &absolute,
    ] {
        assert_eq!(loader(address).load().unwrap().links(), arm().links(), "{address}");
    }
    let far = loader("package://tools/meshes/a b.stl");
    let error = refused(far.load(), "--package-dir");
    assert!(
        error.kind() == ErrorKind::NotFound && error.cause().contains("src/tools/meshes/a b.stl")
    );
    for package_dir in ["far", "far/tools", ""] {
        assert_eq!(
            far.clone().package_dir(folder.path(package_dir)).load().unwrap().links(),
            arm().links()
        );
    }
}

#[test]
fn joint_limits_override_the_urdf_as_in_moveit() {
    let folder = Folder::new();
    let load = |text: String| {
        Robot::loader(sample("arm.urdf")).joint_limits(folder.write("l.yaml", text)).load()
    };
    let nested = format!(
        "/**:\n ros__parameters:\n  {}",
        text_of("joint_limits.yaml").replace('\n', "\n  ")
    );
    for text in [text_of("joint_limits.yaml"), nested] {
        let robot = load(text).unwrap();
        let limits =
            robot.variables().iter().map(|v| (v.limits, v.max_velocity, v.max_acceleration));
        let expected = [
            (Some((0.0, 1.0)), Some(0.5), Some(2.0)),
            (Some((-1.0, 2.0)), Some(2.0), None),
            (None, Some(4.0), None),
        ];
        let mimic = robot.joints()[4].drive.unwrap();
        assert_eq!((mimic.max_velocity, mimic.max_acceleration), (Some(0.2), Some(0.7)));
        assert_eq!(limits.take(3).collect::<Vec<_>>(), expected);
        assert_eq!(
            (robot.default_velocity_scaling(), robot.default_acceleration_scaling()),
            (Some(0.5), None)
        );
    }
    for (old, new, cause) in [
        ("max_velocity: 4.0", "max_position: 1", "a continuous joint needs both"),
        ("max_velocity: 4.0", "max_velocity: -4", "l.yaml:14: joint `wrist`"),
        ("max_acceleration: 3.0", "", "`max_acceleration` is missing"),
        ("min_position: -1.0", "min_position: 5", "5 to 2 is no range"),
        ("min_position", "min_postion", "did you mean `min_position`?"),
    ] {
        refused(load(edited("joint_limits.yaml", old, new)), cause);
    }
}

#[test]
fn what_is_odd_but_legal_gets_one_warning() {
    for (old, new, warning) in [
        ("0.01 0.01 0.01", "10 10 10", "the collision shapes of `palm` are over 10 m"),
        ("0.01 0.01 0.01", "1e-5 1e-5 1e-5", "the collision meshes of `palm` are under 1 mm"),
        ("xyz=\"0.5 0 0\"", "xyz=\"500 0 0\"", "the origins of `wrist` lie over 10 m"),
        ("upper=\"2\"", "upper=\"170\"", "the limits of `shoulder` look like degrees"),
        (
            "<box size=\"0.5 0.04 0.04\"/>",
            "<mesh filename=\"gone.dae\"/>",
            "cannot find the visual mesh `gone.dae`",
        ),
        (
            "<link name=\"left\"/>",
            "<link name=\"left\"><colision/></link>",
            "did you mean <collision>?",
        ),
    ] {
        let robot = arm_with(old, new).unwrap();
        assert!(
            matches!(robot.warnings(), [only] if only.contains(warning)),
            "{:?}",
            robot.warnings()
        );
    }
}

#[test]
fn a_moving_link_that_is_only_drawn_gets_a_warning() {
    let drawn =
        "<link name=\"left\"><visual><geometry><sphere radius=\"1\"/></geometry></visual></link>";
    let robot = arm_with("<link name=\"left\"/>", drawn).unwrap();
    assert!(matches!(robot.warnings(), [only] if only.ends_with("everything: `left`")));
    let bare = Robot::from_strings("<robot><link name=\"a\"/></robot>", None).unwrap();
    assert!(bare.warnings()[0].starts_with("no link has collision geometry"));
}

#[test]
fn a_robot_in_memory_is_the_robot_of_its_files() {
    let files = Robot::loader(sample("arm.urdf")).srdf(sample("arm.srdf"));
    let files = files.joint_limits(sample("joint_limits.yaml")).load().unwrap();
    let folder = Folder::new();
    folder.write("parts/meshes/wedge.stl", text_of("wedge.stl"));
    let text = edited("arm.urdf", "wedge.stl", "package://parts/meshes/wedge.stl");
    let strict =
        text.replace("<texture/>", "").replace("upper=\"0.1\"", "upper=\"0.1\" velocity=\"0\"");
    let parsed = urdf_rs::read_from_string(&strict).unwrap();
    for builder in [RobotBuilder::from_text(text), RobotBuilder::from_urdf_rs(parsed.clone())] {
        let builder = builder.srdf(text_of("arm.srdf")).joint_limits(text_of("joint_limits.yaml"));
        let robot = builder.package_dir(folder.path("parts")).build().unwrap();
        assert_eq!((robot.links(), robot.joints()), (files.links(), files.joints()));
        assert_eq!((robot.variables(), robot.groups()), (files.variables(), files.groups()));
    }

    type Edit = fn(&mut urdf_rs::Robot);
    let faults: [(Edit, _); 6] = [
        (|urdf| urdf.joints[0].origin.xyz[1] = f64::NAN, "joint `lift`: the coordinate NaN"),
        (|urdf| urdf.joints[0].origin.rpy[1] = f64::NAN, "joint `lift`: a rotation"),
        (|urdf| urdf.joints[0].limit.upper = f64::NAN, "joint `lift`: `lower` or `upper`"),
        (|urdf| urdf.joints[1].limit.velocity = f64::NAN, "joint `shoulder`: `velocity`"),
        (|urdf| urdf.joints[1].axis.xyz[0] = f64::NAN, "joint `shoulder`: the axis"),
        (|urdf| urdf.joints[1].child.link = "bom".into(), "unknown link `bom`"),
    ];
    for (edit, cause) in faults {
        let mut urdf = parsed.clone();
        edit(&mut urdf);
        refused(RobotBuilder::from_urdf_rs(urdf).package_dir(folder.path("parts")).build(), cause);
    }
}

#[test]
fn names_and_numbers_pass_through_the_parser_unchanged() {
    let mut random = fastrand::Rng::with_seed(5);
    for case in 0..200 {
        let pitch =
            [FRAC_PI_2, -FRAC_PI_2, FRAC_PI_2 - 1e-3, 1e-9 - FRAC_PI_2, random.f64()][case % 5];
        let turn = UnitQuaternion::from_euler_angles(7.0 * random.f64(), pitch, 7.0 * random.f64());
        let ([x, y, z, w], shift): ([f64; 4], _) = (turn.coords.into(), random.f64() * 1e-7);
        let urdf = format!(
            r#"<robot><link name="é &amp; &lt;&quot;ü'>"><collision>
               <origin xyz="{shift} 0 0" quat_xyzw="{x} {y} {z} {w}"/>
               <geometry><box size="1 0 1"/></geometry></collision></link></robot>"#
        );
        let robot = Robot::from_strings(&urdf, None).unwrap();
        let link = &robot.links()[0];
        assert_eq!((&*link.name, link.collisions[0].pose.translation.x), ("é & <\"ü'>", shift));
        let error = link.collisions[0].pose.rotation.inverse() * turn;
        assert!(error.imag().norm() < 1e-14, "{pitch}: {error:?}");
    }
}

#[test]
fn what_srdfdom_skips_is_skipped_aloud() {
    for (entry, warning) in [
        ("<disable_collisions link1=\"base\"/>", "<disable_collisions> without `link2`"),
        ("<pasive_joint name=\"lift\"/>", "did you mean <passive_joint>?"),
        (
            "<virtual_joint name=\"b\" type=\"fixed\" parent_frame=\"x\" child_link=\"boom\"/>",
            "`b` is skipped",
        ),
        (
            "<group_state name=\"far\" group=\"arm\"><joint name=\"stand\" value=\"1 0 0 0 0 0 1\"/></group_state>",
            "`far` does not move `stand`",
        ),
    ] {
        let srdf = Folder::new();
        let file =
            srdf.write("a.srdf", edited("arm.srdf", "</robot>", &format!("{entry}</robot>")));
        let robot = Robot::loader(sample("arm.urdf")).srdf(file).load().unwrap();
        assert!(
            matches!(robot.warnings(), [only] if only.contains(warning)),
            "{:?}",
            robot.warnings()
        );
    }
}
