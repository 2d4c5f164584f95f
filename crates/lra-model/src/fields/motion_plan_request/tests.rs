//! Holds the tables to their format, and the reader to the tables.

use std::path::Path;

use super::TABLES;
use crate::fields::audit::{assert_complete, assert_fates};
use crate::yaml::Document;
use crate::{Robot, Scene, moveit};

#[test]
fn each_published_field_is_listed() {
    let published = "\
        MotionPlanRequest: workspace_parameters start_state goal_constraints path_constraints \
            trajectory_constraints reference_trajectories pipeline_id planner_id group_name \
            num_planning_attempts allowed_planning_time max_velocity_scaling_factor \
            max_acceleration_scaling_factor cartesian_speed_limited_link \
            cartesian_speed_end_effector_link max_cartesian_speed smoothness_level
        WorkspaceParameters: header min_corner max_corner
        Constraints: name joint_constraints position_constraints orientation_constraints \
            visibility_constraints
        JointConstraint: joint_name position tolerance_above tolerance_below weight
        PositionConstraint: header link_name target_point_offset constraint_region weight
        BoundingVolume: primitives primitive_poses meshes mesh_poses
        OrientationConstraint: header orientation link_name absolute_x_axis_tolerance \
            absolute_y_axis_tolerance absolute_z_axis_tolerance parameterization weight";
    assert_complete(TABLES, published);
}

const SAMPLE: &str = "{max_cartesian_speed: 0.7, goal_constraints: [{
    joint_constraints: [{joint_name: lift, position: 0.1}],
    position_constraints: [{link_name: palm, constraint_region: {
        primitives: [{type: 2, dimensions: [0.5]}], primitive_poses: [{position: [1, 0, 0]}]}}],
    orientation_constraints: [{orientation: [0, 0, 0, 1], link_name: boom,
        absolute_x_axis_tolerance: 0.2, absolute_y_axis_tolerance: 0.3,
        absolute_z_axis_tolerance: 0.4}]}]}";

/// The text before which each table's fields go, and values for them.
const ADDED: &[(&str, &str, &[&str])] = &[
    (
        "MotionPlanRequest",
        "goal_constraints",
        &[
            "start_state: {joint_state: {name: [lift], position: [0.2]}}",
            "path_constraints: {joint_constraints: [{joint_name: lift, position: 0}]}",
            "trajectory_constraints: {constraints: [{}]}",
            "reference_trajectories: [{}]",
            "pipeline_id: ompl",
            "planner_id: LIN",
            "group_name: arm",
            "num_planning_attempts: 5",
            "allowed_planning_time: 2",
            "max_velocity_scaling_factor: 0.5",
            "max_acceleration_scaling_factor: 0.5",
            "cartesian_speed_limited_link: palm",
            "cartesian_speed_end_effector_link: palm",
            "smoothness_level: 0.5",
        ],
    ),
    ("Constraints", "joint_constraints", &["name: grasp", "visibility_constraints: [{}]"]),
    ("JointConstraint", "joint_name", &["tolerance_above: 1", "tolerance_below: 1", "weight: 2"]),
    (
        "PositionConstraint",
        "link_name: palm",
        &["header: {frame_id: boom}", "target_point_offset: [0, 0, 1]", "weight: 2"],
    ),
    ("BoundingVolume", "primitives", &["meshes: [{}]", "mesh_poses: [{}]"]),
    (
        "OrientationConstraint",
        "orientation: ",
        &["header: {frame_id: palm}", "parameterization: 1", "weight: 2"],
    ),
];

#[test]
fn each_field_meets_its_fate() {
    let mut probes = vec![
        (
            "MotionPlanRequest.workspace_parameters WorkspaceParameters.header \
             WorkspaceParameters.min_corner WorkspaceParameters.max_corner",
            "goal_constraints",
            "workspace_parameters: {header: {}, min_corner: [0, 0, 0], max_corner: [1, 1, 1]}, \
             goal_constraints",
        ),
        ("MotionPlanRequest.goal_constraints JointConstraint.position", "0.1", "0.2"),
        ("Constraints.joint_constraints JointConstraint.joint_name", "lift", "wrist"),
        ("Constraints.position_constraints PositionConstraint.link_name", "palm", "boom"),
        ("Constraints.orientation_constraints OrientationConstraint.link_name", "boom", "palm"),
        ("PositionConstraint.constraint_region BoundingVolume.primitives", "0.5", "0.6"),
        ("MotionPlanRequest.max_cartesian_speed", "0.7", "0.8"),
        ("BoundingVolume.primitive_poses", "[1, 0, 0]", "[2, 0, 0]"),
        ("OrientationConstraint.orientation", "[0, 0, 0, 1]", "[0, 0, 1, 0]"),
        ("OrientationConstraint.absolute_x_axis_tolerance", "0.2", "0.25"),
        ("OrientationConstraint.absolute_y_axis_tolerance", "0.3", "0.35"),
        ("OrientationConstraint.absolute_z_axis_tolerance", "0.4", "0.45"),
    ];
    let added = ADDED.iter().flat_map(|&(table, before, entries)| {
        entries.iter().map(move |entry| {
            let key = entry.split(':').next().unwrap();
            (format!("{table}.{key}"), before, format!("{entry}, {before}"))
        })
    });
    let added: Vec<_> = added.collect();
    probes.extend(added.iter().map(|(name, old, new)| (name.as_str(), *old, new.as_str())));
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data");
    let robot = Robot::loader(data.join("arm.urdf")).srdf(data.join("arm.srdf")).load().unwrap();
    assert_fates(TABLES, SAMPLE, &probes, |text| {
        let document = Document::parse(text.to_owned())?;
        moveit::read_request(document.root(), Path::new(""), &robot, &Scene::default())
    });
}
