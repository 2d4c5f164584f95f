//! URDF up to version 1.2. A table has the name of its element, and lists its attributes and its
//! children. Only honoured fields, and looks, reach the parser.

use super::{Table, harmless, honoured};

#[cfg(test)]
pub(super) const TABLES: &[&Table] = &[
    &ROBOT,
    &LINK,
    &COLLISION,
    &ORIGIN,
    &GEOMETRY,
    &BOX,
    &SPHERE,
    &CYLINDER,
    &CAPSULE,
    &CONE,
    &MESH,
    &JOINT,
    &PARENT,
    &CHILD,
    &AXIS,
    &LIMIT,
    &SAFETY_CONTROLLER,
    &MIMIC,
];

pub(crate) const SHAPES: &[&Table] = &[&BOX, &SPHERE, &CYLINDER, &CAPSULE, &CONE, &MESH];

const NO_DYNAMICS: &str = "as in MoveIt, no motion is planned by forces";

pub(crate) const ROBOT: Table = Table::open(
    "robot",
    &[
        harmless("name", "it is only shown"),
        honoured(
            "version",
            "from 1.2, a missing `lower` or `upper` is no longer 0; the fields of all versions are read in any",
        ),
        honoured("link", "a rigid body"),
        honoured("joint", "the connection of two links"),
        harmless("material", "it is only drawn"),
    ],
);

pub(crate) const LINK: Table = Table::open(
    "link",
    &[
        honoured("name", "unique among links"),
        honoured("collision", "any number of them; all that a proof knows of the link"),
        harmless(
            "visual",
            "it is only drawn; a moving link with no `collision` beside it gets a warning",
        ),
        harmless("inertial", NO_DYNAMICS),
    ],
);

pub(crate) const COLLISION: Table = Table::open(
    "collision",
    &[
        harmless("name", "nothing refers to it"),
        honoured("origin", "the shape's pose in the link"),
        honoured("geometry", "exactly one shape"),
    ],
);

pub(crate) const ORIGIN: Table = Table::open(
    "origin",
    &[
        honoured("xyz", "metres"),
        honoured("rpy", "radians about the fixed x, y and z axes"),
        honoured("quat_xyzw", "instead of `rpy`; it is normalised"),
    ],
);

pub(crate) const GEOMETRY: Table = Table::closed(
    "geometry",
    &[
        honoured("box", "solid"),
        honoured("sphere", "solid"),
        honoured("cylinder", "solid, along z"),
        honoured("capsule", "solid, along z"),
        honoured("cone", "solid, with its tip at +z; ROS lacks it"),
        honoured("mesh", "every triangle"),
    ],
);

const BOX: Table = Table::open("box", &[honoured("size", "the full sides")]);

const SPHERE: Table = Table::open("sphere", &[honoured("radius", "metres")]);

const CYLINDER: Table = Table::open(
    "cylinder",
    &[honoured("radius", "metres"), honoured("length", "from face to face")],
);

const CAPSULE: Table = Table::open(
    "capsule",
    &[honoured("radius", "metres"), honoured("length", "between the centres of the caps")],
);

const CONE: Table = Table::open(
    "cone",
    &[honoured("radius", "of the base"), honoured("length", "from base to tip")],
);

const MESH: Table = Table::open(
    "mesh",
    &[
        honoured("filename", "a path, or a `package://` or `file://` address"),
        honoured("scale", "one factor, or one for each axis"),
    ],
);

pub(crate) const JOINT: Table = Table::open(
    "joint",
    &[
        honoured("name", "unique among joints"),
        honoured("type", "a floating or planar joint is held at its origin, with a warning"),
        honoured("origin", "the child's pose in the parent when the joint is at 0"),
        honoured("parent", "the link that carries it"),
        honoured("child", "the link that it moves"),
        honoured("axis", "x if it is missing"),
        honoured("limit", "a revolute or prismatic joint needs one, unless it is a mimic"),
        honoured("safety_controller", "unless `--hard-limits` is given"),
        honoured("mimic", "chains of them too"),
        harmless("calibration", "it tells a driver where 0 is, and does not move it"),
        harmless("dynamics", NO_DYNAMICS),
    ],
);

pub(crate) const PARENT: Table = Table::open("parent", &[honoured("link", "it must exist")]);

pub(crate) const CHILD: Table =
    Table::open("child", &[honoured("link", "it must exist, and have no other parent")]);

pub(crate) const AXIS: Table = Table::open("axis", &[honoured("xyz", "it is normalised")]);

pub(crate) const LIMIT: Table = Table::open(
    "limit",
    &[
        honoured("lower", "a mimic's narrows its leader's range; a continuous joint has none"),
        honoured("upper", "as `lower`"),
        honoured("velocity", "without its sign; 0 is no limit, as in MoveIt, and gets a warning"),
        honoured("acceleration", "without its sign; 0 is no limit"),
        honoured("deceleration", "the lower of it and `acceleration` holds for both"),
        honoured("jerk", "without its sign; 0 is no limit"),
        harmless("effort", NO_DYNAMICS),
    ],
);

pub(crate) const SAFETY_CONTROLLER: Table = Table::open(
    "safety_controller",
    &[
        honoured("soft_lower_limit", "it narrows the range; a continuous joint has none"),
        honoured("soft_upper_limit", "as `soft_lower_limit`"),
        harmless("k_position", "a gain of the controller, which MoveIt does not read either"),
        harmless("k_velocity", NO_DYNAMICS),
    ],
);

pub(crate) const MIMIC: Table = Table::open(
    "mimic",
    &[
        honoured("joint", "the leader"),
        honoured("multiplier", "1 if it is missing"),
        honoured("offset", "0 if it is missing"),
    ],
);

#[cfg(test)]
mod tests {
    use super::TABLES;
    use crate::RobotBuilder;
    use crate::fields::audit::{assert_complete, assert_fates};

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
}
