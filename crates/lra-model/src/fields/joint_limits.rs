//! `joint_limits.yaml`, as MoveIt, its Pilz planner and ros2_control read it.

use super::{Table, harmless, honoured};

#[cfg(test)]
pub(super) const TABLES: &[&Table] = &[&FILE, &JOINT];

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
        harmless(
            "cartesian_limits",
            "a setting of the Pilz planner, which MoveIt's others pass over; it gets a warning",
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

#[cfg(test)]
mod tests {
    use super::TABLES;
    use crate::RobotBuilder;
    use crate::fields::audit::{assert_complete, assert_fates};

    /// What moveit2's `robot_model_loader.cpp`, `move_group_interface.cpp` and the Pilz planner's
    /// `joint_limits_rosparam.hpp` ask for.
    const PUBLISHED: &str = "
        file: joint_limits cartesian_limits
        file: default_velocity_scaling_factor default_acceleration_scaling_factor
        joint: has_position_limits min_position max_position angle_wraparound
        joint: has_velocity_limits min_velocity max_velocity has_jerk_limits max_jerk
        joint: has_acceleration_limits max_acceleration has_deceleration_limits max_deceleration
        joint: has_effort_limits max_effort
        joint: has_soft_limits k_position k_velocity soft_lower_limit soft_upper_limit";

    const SAMPLE: &str = "
joint_limits:
  lift: {max_velocity: 0.4, max_acceleration: 3, max_jerk: 50}
  shoulder: {max_deceleration: -4, soft_lower_limit: -1.5, soft_upper_limit: 1.25}
  wrist: {min_position: -5, max_position: 6}
";

    #[test]
    fn each_published_field_is_listed() {
        assert_complete(TABLES, PUBLISHED);
    }

    #[test]
    fn each_field_meets_its_fate() {
        let probes = [
            (
                "file.default_velocity_scaling_factor",
                "\n",
                "default_velocity_scaling_factor: 0.5\n",
            ),
            (
                "file.default_acceleration_scaling_factor",
                "\n",
                "default_acceleration_scaling_factor: 0.5\n",
            ),
            ("file.cartesian_limits", "\n", "cartesian_limits: {max_trans_vel: 1.0}\n"),
            ("joint.has_position_limits", "wrist: {", "wrist: {has_position_limits: false, "),
            ("file.joint_limits joint.min_position", "-5", "-4"),
            ("joint.max_position", "6", "7"),
            ("joint.has_velocity_limits", "{", "{has_velocity_limits: false, "),
            ("joint.max_velocity", "0.4", "0.3"),
            ("joint.min_velocity", "{", "{min_velocity: -0.1, "),
            ("joint.has_acceleration_limits", "{", "{has_acceleration_limits: false, "),
            ("joint.max_acceleration", "3", "2"),
            (
                "joint.has_deceleration_limits",
                "shoulder: {",
                "shoulder: {has_deceleration_limits: false, ",
            ),
            ("joint.max_deceleration", "-4", "-3"),
            ("joint.has_jerk_limits", "{", "{has_jerk_limits: false, "),
            ("joint.max_jerk", "50", "40"),
            ("joint.has_soft_limits", "shoulder: {", "shoulder: {has_soft_limits: false, "),
            ("joint.soft_lower_limit", "-1.5", "-1"),
            ("joint.soft_upper_limit", "1.25", "1"),
            (
                "joint.has_effort_limits joint.max_effort",
                "{",
                "{has_effort_limits: true, max_effort: 1, ",
            ),
            ("joint.k_position joint.k_velocity", "{", "{k_position: 1, k_velocity: 1, "),
            ("joint.angle_wraparound", "shoulder: {", "shoulder: {angle_wraparound: true, "),
        ];
        let arm = RobotBuilder::from_text(include_str!("../../tests/data/arm.urdf"))
            .base_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data"));
        assert_fates(TABLES, SAMPLE, &probes, |text| {
            let robot = arm.clone().joint_limits(text).build()?;
            let shares = [robot.default_velocity_scaling(), robot.default_acceleration_scaling()];
            Ok((robot.variables().to_vec(), shares))
        });
    }
}
