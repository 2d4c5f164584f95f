//! `moveit_msgs/PlanningScene` and the messages inside it.

use super::{Table, harmless, honoured, refused};

#[cfg(test)]
pub(crate) const TABLES: &[&Table] = &[
    &PLANNING_SCENE,
    &ROBOT_STATE,
    &JOINT_STATE,
    &MULTI_DOF_JOINT_STATE,
    &ATTACHED_COLLISION_OBJECT,
    &TRANSFORM_STAMPED,
    &MATRIX,
    &MATRIX_ROW,
    &LINK_PADDING,
    &LINK_SCALE,
    &OBJECT_COLOR,
    &PLANNING_SCENE_WORLD,
    &COLLISION_OBJECT,
    &SOLID_PRIMITIVE,
    &POLYGON,
    &MESH,
    &MESH_TRIANGLE,
    &PLANE,
    &OCTOMAP_WITH_POSE,
    &OCTOMAP,
    &HEADER,
    &POSE,
];

pub(crate) const PLANNING_SCENE: Table = Table::closed(
    "PlanningScene",
    &[
        harmless("name", "a title"),
        honoured(
            "robot_state",
            "the default start, the joints that are not planned, the base and the load",
        ),
        harmless("robot_model_name", "another robot's name gets a warning"),
        honoured("fixed_frame_transforms", "frames that a header may name"),
        honoured("allowed_collision_matrix", "replaces the pairs that the SRDF skips"),
        honoured("link_padding", "sets the links that it lists"),
        harmless("link_scale", "so long as each `scale` is 1"),
        honoured("object_colors", "for the viewer"),
        honoured("world", "the obstacles"),
        honoured(
            "is_diff",
            "keeps earlier obstacles and the earlier matrix; a file has none, and gets a warning",
        ),
    ],
);

pub(crate) const ROBOT_STATE: Table = Table::closed(
    "RobotState",
    &[
        honoured("joint_state", "joints that it leaves out keep their values"),
        honoured("multi_dof_joint_state", "places the robot"),
        honoured("attached_collision_objects", "applied in order"),
        honoured("is_diff", "keeps earlier attached objects, and allows operations other than add"),
    ],
);

pub(crate) const JOINT_STATE: Table = Table::closed(
    "JointState",
    &[
        harmless("header", "joint values have no frame"),
        honoured(
            "name",
            "a joint, or a variable of the virtual joint such as `mount/x`; a mimic joint follows its leader",
        ),
        honoured("position", "radians or metres"),
        honoured("velocity", "a trajectory begins with it; NaN means unknown"),
        honoured("acceleration", "likewise; ROS's message has no such field"),
        harmless("effort", "no force is planned"),
    ],
);

pub(crate) const MULTI_DOF_JOINT_STATE: Table = Table::closed(
    "MultiDOFJointState",
    &[
        honoured(
            "header",
            "the frame of the transforms; refused where tf and MoveIt would disagree",
        ),
        honoured(
            "joint_names",
            "the SRDF's planar or floating virtual joint, or without an SRDF the one joint given; others are passed over with a warning",
        ),
        honoured(
            "transforms",
            "the pose of the root link; refused for a joint of the URDF, unless it is the identity",
        ),
        harmless("twist", "the base stands still in a plan, and MoveIt does not read it"),
        harmless("wrench", "no force is planned"),
    ],
);

pub(crate) const ATTACHED_COLLISION_OBJECT: Table = Table::closed(
    "AttachedCollisionObject",
    &[
        honoured("link_name", "the link that carries it"),
        honoured(
            "object",
            "add without shapes takes the world's object, remove leaves it in the world, and move is refused",
        ),
        honoured("touch_links", "links that may touch it"),
        harmless("detach_posture", "says how to let go, which is another motion"),
        harmless("weight", "no force is planned"),
    ],
);

pub(crate) const TRANSFORM_STAMPED: Table = Table::closed(
    "TransformStamped",
    &[
        honoured("header", "the new frame, as MoveIt has it; tf's order is read too"),
        honoured("child_frame_id", "the frame that it is given in"),
        honoured("transform", "the pose of the new frame"),
    ],
);

pub(crate) const MATRIX: Table = Table::closed(
    "AllowedCollisionMatrix",
    &[
        honoured("entry_names", "links and objects; an allowed name that is both is refused"),
        honoured(
            "entry_values",
            "a row for each name; rows that contradict each other are refused",
        ),
        honoured("default_entry_names", "bodies with a default for the pairs that have no entry"),
        honoured("default_entry_values", "of two defaults, false wins"),
    ],
);

pub(crate) const MATRIX_ROW: Table = Table::closed(
    "AllowedCollisionEntry",
    &[honoured("enabled", "true lets a pair touch; false has it checked, whatever the SRDF says")],
);

pub(crate) const LINK_PADDING: Table = Table::closed(
    "LinkPadding",
    &[
        honoured(
            "link_name",
            "the link, and all that is attached to it; an unknown one gets a warning",
        ),
        honoured("padding", "the distance that it keeps from obstacles"),
    ],
);

pub(crate) const LINK_SCALE: Table = Table::closed(
    "LinkScale",
    &[
        harmless("link_name", "a scale of 1 changes no link"),
        refused("scale", "only a `scale` of 1 is supported; use `link_padding`"),
    ],
);

pub(crate) const OBJECT_COLOR: Table = Table::closed(
    "ObjectColor",
    &[
        honoured("id", "an object that is in the scene"),
        honoured("color", "the colour of all its shapes"),
    ],
);

pub(crate) const PLANNING_SCENE_WORLD: Table = Table::closed(
    "PlanningSceneWorld",
    &[
        honoured("collision_objects", "applied in order"),
        honoured("octomap", "replaces the object `<octomap>`, if it has an `id` or `data`"),
    ],
);

pub(crate) const COLLISION_OBJECT: Table = Table::closed(
    "CollisionObject",
    &[
        honoured("header", "the frame of `pose`; without one, the planning frame"),
        honoured(
            "pose",
            "the object's frame; if it is unset and there is one shape, that shape's pose takes its place",
        ),
        honoured("id", "text, exactly as it is spelled"),
        harmless("type", "a key into a database of known objects"),
        honoured("primitives", "solid shapes"),
        honoured("primitive_poses", "in the object's frame; the identity where missing"),
        honoured("meshes", "an empty one is passed over with a warning"),
        honoured("mesh_poses", "as for primitives"),
        honoured("planes", "unbounded and infinitely thin"),
        honoured("plane_poses", "as for primitives; refused in a move"),
        honoured("subframe_names", "frames called `id/name`, which move with the object"),
        honoured("subframe_poses", "in the object's frame"),
        honoured(
            "operation",
            "add replaces, remove takes its allowed pairs too, append uses the frame of the object that is there, and move sets its poses",
        ),
    ],
);

pub(crate) const SOLID_PRIMITIVE: Table = Table::closed(
    "SolidPrimitive",
    &[
        honoured("type", "box, sphere, cylinder, cone or prism, by number or by name"),
        honoured("dimensions", "spare ones are passed over"),
        honoured("polygon", "the outline of a prism"),
    ],
);

pub(crate) const POLYGON: Table = Table::closed("Polygon", &[honoured("points", "their x and y")]);

pub(crate) const MESH: Table = Table::closed(
    "Mesh",
    &[
        honoured("triangles", "a closed mesh is solid"),
        honoured("vertices", "in metres"),
        honoured("resource", "Robowflex's: a file in place of the two above"),
        honoured("dimensions", "Robowflex's: the scale of that file"),
    ],
);

pub(crate) const MESH_TRIANGLE: Table =
    Table::closed("MeshTriangle", &[honoured("vertex_indices", "counted from 0")]);

pub(crate) const PLANE: Table = Table::closed("Plane", &[honoured("coef", "ax + by + cz + d = 0")]);

pub(crate) const OCTOMAP_WITH_POSE: Table = Table::closed(
    "OctomapWithPose",
    &[
        honoured("header", "the frame of `origin`"),
        honoured("origin", "the pose of the map"),
        honoured("octomap", "its occupied cubes are the obstacle"),
    ],
);

pub(crate) const OCTOMAP: Table = Table::closed(
    "Octomap",
    &[
        harmless("header", "MoveIt takes the frame from the message around this one"),
        honoured("binary", "the form of `data`"),
        honoured(
            "id",
            "the kind of tree. MoveIt drops all but `OcTree`; we keep `ColorOcTree` and `OcTreeStamped` too",
        ),
        honoured("resolution", "the side of the smallest cubes"),
        honoured("data", "a list of bytes; text, as Robowflex packs it, is refused"),
    ],
);

pub(crate) const HEADER: Table = Table::closed(
    "Header",
    &[
        harmless("seq", "ROS 1's count of messages"),
        harmless("stamp", "a scene is of one moment"),
        honoured(
            "frame_id",
            "a link, an object, a subframe, a fixed frame or the world; an unknown name is refused, and so is one that leads to two places",
        ),
    ],
);

pub(crate) const POSE: Table = Table::closed(
    "Pose",
    &[
        honoured("position", "in metres"),
        honoured("orientation", "normalised; all zeros is no rotation"),
        honoured("translation", "a `Transform`'s name for `position`"),
        honoured("rotation", "a `Transform`'s name for `orientation`"),
    ],
);
