//! SRDF. A table has the name of its element, and lists its attributes and its children.

use super::{Table, harmless, honoured};

#[cfg(test)]
pub(crate) const TABLES: &[&Table] = &[
    &ROBOT,
    &Table::open(
        "virtual_joint",
        &[
            honoured("name", "a message places the robot under this name"),
            honoured("type", "fixed, planar or floating; no plan moves it"),
            honoured("parent_frame", "a name for the world"),
            honoured("child_link", "it must be the root, or the joint is skipped, as in MoveIt"),
        ],
    ),
    &GROUP,
    &Table::open("group/link", &[honoured("name", "the joint that carries this link")]),
    &Table::open("group/joint", &[honoured("name", "this joint")]),
    &Table::open(
        "group/chain",
        &[honoured("base_link", "one end"), honoured("tip_link", "the other end")],
    ),
    &Table::open("group/group", &[honoured("name", "a group, which may be defined later")]),
    &GROUP_STATE,
    &Table::open(
        "group_state/joint",
        &[
            honoured("name", "a mimic follows its leader instead, as in MoveIt"),
            honoured(
                "value",
                "one that would move a virtual, planar or floating joint gets a warning",
            ),
        ],
    ),
    &Table::open(
        "end_effector",
        &[
            harmless("name", "goals name links"),
            honoured("group", "an end effector is not the tip of its own group"),
            honoured("parent_link", "the tip of the group that carries it"),
            honoured("parent_group", "that group, if the link lies beyond its joints"),
        ],
    ),
    &Table::open(
        "disable_default_collisions",
        &[honoured("link", "it may touch any link or object")],
    ),
    &Table::open("enable_collisions", PAIR),
    &Table::open("disable_collisions", PAIR),
    &Table::open("passive_joint", &[honoured("name", "it stays where the start has it")]),
];

#[cfg(test)]
const PAIR: &[super::Field] = &[
    honoured("link1", "in either order"),
    honoured("link2", "in either order"),
    harmless("reason", "a comment"),
];

pub(crate) const ROBOT: Table = Table::open(
    "robot",
    &[
        harmless("name", "MoveIt too goes on if it is not the URDF's"),
        honoured("virtual_joint", "the first that holds the root link"),
        honoured("group", "joints that are planned together"),
        honoured("group_state", "a named state"),
        honoured("end_effector", "the default link of a pose goal"),
        honoured("disable_default_collisions", "applied first"),
        honoured("enable_collisions", "applied second"),
        honoured("disable_collisions", "applied last"),
        honoured("passive_joint", "a joint without a motor"),
        harmless("link_sphere_approximation", "proofs use the URDF's collision geometry"),
        harmless(
            "joint_property",
            "it tunes the motion of planar and floating joints, which no plan moves",
        ),
    ],
);

pub(crate) const GROUP: Table = Table::open(
    "group",
    &[
        honoured("name", "of two groups with one name, the first counts"),
        honoured("link", "a member"),
        honoured("joint", "a member"),
        honoured("chain", "the joints between two links"),
        honoured("group", "the members of another group"),
    ],
);

pub(crate) const GROUP_STATE: Table = Table::open(
    "group_state",
    &[
        honoured("name", "the states of different groups may share it"),
        honoured("group", "the group that it is a state of"),
        honoured("joint", "one value"),
    ],
);
