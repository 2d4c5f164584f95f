use crate::RobotBuilder;
use crate::fields::audit::{assert_complete, assert_fates};
use crate::fields::joint_limits::TABLES;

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
        ("file.default_velocity_scaling_factor", "\n", "default_velocity_scaling_factor: 0.5\n"),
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
    let arm = RobotBuilder::from_text(include_str!("../../../tests/data/arm.urdf"))
        .base_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data"));
    assert_fates(TABLES, SAMPLE, &probes, |text| {
        let robot = arm.clone().joint_limits(text).build()?;
        let shares = [robot.default_velocity_scaling(), robot.default_acceleration_scaling()];
        Ok((robot.variables().to_vec(), shares, robot.cartesian_limits().to_vec()))
    });
}
