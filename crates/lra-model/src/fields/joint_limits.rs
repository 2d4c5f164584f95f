//! `joint_limits.yaml`, as MoveIt, its Pilz planner and ros2_control read it.

use super::{Table, harmless, honoured};

#[cfg(test)]
pub(crate) const TABLES: &[&Table] = &[&FILE, &JOINT];

const FLAG: &str =
    "true lets the maximum replace the URDF's; false turns the maximum off, and leaves the URDF's";
const MAXIMUM: &str = "without its flag, it can only lower the URDF's";
const NO_DYNAMICS: &str = "as in MoveIt, no motion is planned by forces";

pub(crate) const FILE: Table = Table::open(
    "file",
    &[
        honoured(
            "joint_limits",
            "an entry for each joint; it may lie under a node's name and a parameter's prefix",
        ),
        honoured(
            "default_velocity_scaling_factor",
            "unless the request has its own; 1 if it is missing",
        ),
        honoured(
            "default_acceleration_scaling_factor",
            "unless the request has its own; 1 if it is missing",
        ),
        honoured(
            "cartesian_limits",
            "a line keeps `max_trans_vel`, times the request's velocity scaling, and is refused if there is any other; other motions pass over them, as in MoveIt",
        ),
    ],
);

pub(crate) const JOINT: Table = Table::open(
    "joint",
    &[
        honoured(
            "has_position_limits",
            "false leaves a continuous joint unbounded; as in MoveIt, it turns off no other joint's positions",
        ),
        honoured("min_position", "it replaces the URDF's, soft or hard"),
        honoured("max_position", "it replaces the URDF's, soft or hard"),
        honoured("has_velocity_limits", FLAG),
        honoured("max_velocity", MAXIMUM),
        honoured("min_velocity", "a negative one limits the speed in both directions"),
        honoured("has_acceleration_limits", FLAG),
        honoured("max_acceleration", MAXIMUM),
        honoured("has_deceleration_limits", FLAG),
        honoured(
            "max_deceleration",
            "of either sign; the lower of it and the acceleration holds for both",
        ),
        honoured("has_jerk_limits", FLAG),
        honoured("max_jerk", MAXIMUM),
        honoured("has_soft_limits", "false turns off the soft limits beside it"),
        honoured("soft_lower_limit", "it narrows the range, unless `--hard-limits` is given"),
        honoured("soft_upper_limit", "as `soft_lower_limit`"),
        harmless("has_effort_limits", NO_DYNAMICS),
        harmless("max_effort", NO_DYNAMICS),
        harmless("k_position", "a gain of the controller, which MoveIt does not read either"),
        harmless("k_velocity", NO_DYNAMICS),
        harmless(
            "angle_wraparound",
            "as in MoveIt, the joint's type says whether it is continuous",
        ),
    ],
);
