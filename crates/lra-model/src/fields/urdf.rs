//! URDF up to version 1.2. A table has the name of its element, and lists its attributes and its
//! children. Only honoured fields, and looks, reach the parser.

use super::{Table, harmless, honoured};

#[cfg(test)]
pub(crate) const TABLES: &[&Table] = &[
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
