use crate::RobotBuilder;
use crate::fields::audit::{assert_complete, assert_fates};
use crate::fields::urdf::TABLES;

/// What urdfdom's `model.cpp`, `link.cpp`, `joint.cpp` and `pose.cpp` ask for, and what
/// `urdf-rs` reads of versions 1.1 and 1.2. Cones are our own.
const PUBLISHED: &str = "
        robot: name version material link joint
        link: name inertial visual collision
        collision: name origin geometry
        origin: xyz rpy quat_xyzw
        geometry: sphere box cylinder mesh capsule
        box: size
        sphere: radius
        cylinder: length radius
        capsule: length radius
        cone: length radius
        mesh: filename scale
        joint: name origin parent child type axis limit safety_controller calibration mimic dynamics
        parent: link
        child: link
        axis: xyz
        limit: lower upper effort velocity acceleration deceleration jerk
        safety_controller: soft_lower_limit soft_upper_limit k_position k_velocity
        mimic: joint multiplier offset";

const SAMPLE: &str = r#"<robot name="r">
        <link name="a">
          <collision><origin xyz="0 0 1"/><geometry><box size="1 1 1"/></geometry></collision>
          <collision><geometry><sphere radius="0.1"/></geometry></collision>
          <collision><geometry><cylinder radius="0.2" length="0.3"/></geometry></collision>
          <collision><geometry><capsule radius="0.4" length="0.5"/></geometry></collision>
          <collision><geometry><cone radius="0.6" length="0.7"/></geometry></collision>
          <collision><geometry><mesh filename="wedge.stl"/></geometry></collision>
        </link>
        <link name="b"/><link name="c"/>
        <joint name="j" type="revolute">
          <parent link="a"/><child link="b"/><limit lower="-1" upper="1"/>
        </joint>
        <joint name="k" type="prismatic"><parent link="b"/><child link="c"/><limit upper="9"/></joint>
        <link name="d"/>
        <joint name="m" type="revolute"><parent link="c"/><child link="d"/><mimic joint="j"/></joint>
        </robot>"#;

#[test]
fn each_published_field_is_listed() {
    assert_complete(TABLES, PUBLISHED);
}

#[test]
fn each_field_meets_its_fate() {
    let (root, link, joint, limit) =
        ("<link name=\"b\"/>", "</link>", "<child link=\"b\"/>", "upper=\"1\"");
    let added = [
            ("robot.material", root, r#"<material name="red"><color rgba="1 0 0 1"/></material>"#),
            ("robot.link robot.joint link.name child.link joint.child", root,
             r#"<link name="e"/><joint name="n" type="fixed"><parent link="a"/><child link="e"/></joint>"#),
            ("link.collision collision.geometry", link, r#"<collision><geometry><sphere radius="1"/></geometry></collision>"#),
            ("link.visual", link, r#"<visual><geometry><sphere radius="1"/></geometry></visual>"#),
            ("link.inertial", link, r#"<inertial><mass value="2"/></inertial>"#),
            ("origin.rpy", "xyz=\"0 0 1\"", "rpy=\"0 0 1\" "),
            ("origin.quat_xyzw", "xyz=\"0 0 1\"", "quat_xyzw=\"0 1 0 1\" "),
            ("mesh.scale", "filename", "scale=\"2\" "),
            ("joint.origin", joint, r#"<origin xyz="1 0 0"/>"#),
            ("joint.axis axis.xyz", joint, r#"<axis xyz="0 0 1"/>"#),
            ("joint.calibration joint.dynamics", joint, r#"<calibration rising="1"/><dynamics damping="1"/>"#),
            ("joint.safety_controller safety_controller.soft_lower_limit", joint, r#"<safety_controller soft_lower_limit="0"/>"#),
            ("safety_controller.soft_upper_limit", joint, r#"<safety_controller soft_upper_limit="0"/>"#),
            ("safety_controller.k_position safety_controller.k_velocity", joint, r#"<safety_controller k_position="1" k_velocity="1"/>"#),
            ("limit.velocity", limit, "velocity=\"1\" "),
            ("limit.acceleration", limit, "acceleration=\"1\" "),
            ("limit.deceleration", limit, "deceleration=\"1\" "),
            ("limit.jerk", limit, "jerk=\"1\" "),
            ("limit.effort", limit, "effort=\"1\" "),
            ("mimic.multiplier", "joint=\"j\"", "multiplier=\"2\" "),
            ("mimic.offset", "joint=\"j\"", "offset=\"2\" "),
        ]
        .map(|(fields, before, text)| (fields, before, format!("{text}{before}")));
    let mut probes = vec![
        ("robot.name", "name=\"r\"", "name=\"s\""),
        ("robot.version", "name=\"r\"", "version=\"1.2\""),
        ("collision.name", "<collision>", "<collision name=\"shell\">"),
        ("collision.origin origin.xyz", "0 0 1", "0 0 2"),
        ("geometry.box box.size", "1 1 1", "1 1 2"),
        ("geometry.sphere sphere.radius", "0.1", "1"),
        ("geometry.cylinder cylinder.radius", "0.2", "1"),
        ("cylinder.length", "0.3", "1"),
        ("geometry.capsule capsule.radius", "0.4", "1"),
        ("capsule.length", "0.5", "1"),
        ("geometry.cone", "<cone", "<cylinder"),
        ("cone.radius", "0.6", "1"),
        ("cone.length", "0.7", "1"),
        ("geometry.mesh mesh.filename", "wedge.stl", "gone.stl"),
        ("joint.name", "name=\"k\"", "name=\"l\""),
        ("joint.type", "revolute", "prismatic"),
        ("joint.parent parent.link", "<parent link=\"c\"/>", "<parent link=\"a\"/>"),
        ("joint.limit limit.lower", "-1", "-2"),
        ("limit.upper", limit, "upper=\"2\""),
        ("joint.mimic mimic.joint", "joint=\"j\"", "joint=\"k\""),
    ];
    probes.extend(added.iter().map(|(fields, old, new)| (*fields, *old, new.as_str())));
    let read = |text: &str| {
        let samples = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data");
        match RobotBuilder::from_text(text).base_dir(samples).build() {
            Ok(robot) => Ok(Some((
                robot.links().to_vec(),
                robot.joints().to_vec(),
                robot.variables().to_vec(),
            ))),
            // These two fields show that they are read by what they make us refuse.
            Err(error)
                if ["gone.stl", "needs <limit"]
                    .iter()
                    .any(|cause| error.cause().contains(cause)) =>
            {
                Ok(None)
            }
            Err(error) => Err(error),
        }
    };
    assert!(read(SAMPLE).unwrap().is_some());
    assert_fates(TABLES, SAMPLE, &probes, read);
}
