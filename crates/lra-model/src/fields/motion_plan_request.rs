//! `moveit_msgs/MotionPlanRequest` and the messages inside it.

use super::{Table, harmless, honoured, refused};

#[cfg(test)]
pub(super) const TABLES: &[&Table] =
    &[&REQUEST, &WORKSPACE, &CONSTRAINTS, &JOINT, &POSITION, &VOLUME, &ORIENTATION];

const ALONG_THE_PATH: &str = "constraints along the path are not supported";
const NO_SPEED: &str = "it only names the link that `max_cartesian_speed` is for";
const WEIGHT: &str = "it ranks states that miss a goal, and we end at none of those";
const WORKSPACE_ONLY: &str = "it bounds planar and floating joints only, and no plan moves those";
const FRAME: &str = "`frame_id` is the world, a fixed frame, a link, an object or a subframe";
const LINK: &str = "a link, an attached object, or a subframe of one";

pub(crate) const REQUEST: Table = Table::closed(
    "MotionPlanRequest",
    &[
        harmless("workspace_parameters", WORKSPACE_ONLY),
        honoured(
            "start_state",
            "it overrides the scene's joints; a base or an attached \
             object that differs from the scene's, is refused",
        ),
        honoured("goal_constraints", "alternatives"),
        refused("path_constraints", ALONG_THE_PATH),
        refused("trajectory_constraints", ALONG_THE_PATH),
        harmless("reference_trajectories", "they are first guesses for an optimiser"),
        harmless("pipeline_id", "it picks among planners; `planner_id` tells what motion is meant"),
        harmless(
            "planner_id",
            "it picks a search; but `LIN`, `CIRC` and `POLYLINE`, which shape the motion, are refused",
        ),
        honoured("group_name", "the joints that move; without an SRDF, the goals tell"),
        harmless("num_planning_attempts", "any attempt's answer is an answer"),
        honoured(
            "allowed_planning_time",
            "the timeout, unless the caller sets one; 0 means not set",
        ),
        honoured(
            "max_velocity_scaling_factor",
            "a trajectory's share of each limit; 0 means not set",
        ),
        honoured("max_acceleration_scaling_factor", "likewise"),
        harmless("cartesian_speed_limited_link", NO_SPEED),
        harmless("cartesian_speed_end_effector_link", NO_SPEED),
        refused("max_cartesian_speed", "a limit on Cartesian speed is not supported"),
        harmless("smoothness_level", "only `POLYLINE` reads it"),
    ],
);

pub(crate) const WORKSPACE: Table = Table::closed(
    "WorkspaceParameters",
    &[
        harmless("header", WORKSPACE_ONLY),
        harmless("min_corner", WORKSPACE_ONLY),
        harmless("max_corner", WORKSPACE_ONLY),
    ],
);

pub(crate) const CONSTRAINTS: Table = Table::closed(
    "Constraints",
    &[
        harmless("name", "a label"),
        honoured(
            "joint_constraints",
            "all are met; planned joints that a goal leaves out are free",
        ),
        honoured("position_constraints", "all are met"),
        honoured("orientation_constraints", "all are met"),
        refused("visibility_constraints", "this kind of constraint is not supported"),
    ],
);

pub(crate) const JOINT: Table = Table::closed(
    "JointConstraint",
    &[
        honoured("joint_name", "a moving joint, or a mimic beside the joint that it follows"),
        honoured("position", "met exactly where that can be done"),
        honoured("tolerance_above", "used where the position cannot be reached"),
        honoured("tolerance_below", "likewise"),
        harmless("weight", WEIGHT),
    ],
);

pub(crate) const POSITION: Table = Table::closed(
    "PositionConstraint",
    &[
        honoured("header", FRAME),
        honoured("link_name", LINK),
        honoured("target_point_offset", "the point that must be in the region"),
        honoured("constraint_region", "any point of it will do; a centre is preferred"),
        harmless("weight", WEIGHT),
    ],
);

pub(crate) const VOLUME: Table = Table::closed(
    "BoundingVolume",
    &[
        honoured("primitives", "boxes, spheres and cylinders; other shapes are refused"),
        honoured("primitive_poses", "one for each"),
        refused("meshes", "a region is made of boxes, spheres and cylinders"),
        harmless("mesh_poses", "there is no mesh for them to place"),
    ],
);

pub(crate) const ORIENTATION: Table = Table::closed(
    "OrientationConstraint",
    &[
        honoured("header", FRAME),
        honoured("orientation", "one that is not of length 1 is refused: MoveIt would replace it"),
        honoured("link_name", LINK),
        honoured("absolute_x_axis_tolerance", "used in full; π or more leaves the axis free"),
        honoured("absolute_y_axis_tolerance", "likewise"),
        honoured("absolute_z_axis_tolerance", "likewise"),
        honoured(
            "parameterization",
            "Euler angles about the goal's axes, or a rotation vector in the frame",
        ),
        harmless("weight", WEIGHT),
    ],
);

#[cfg(test)]
mod tests {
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

    const SAMPLE: &str = "{goal_constraints: [{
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
                "path_constraints: {joint_constraints: [{joint_name: lift}]}",
                "trajectory_constraints: {constraints: [{}]}",
                "reference_trajectories: [{}]",
                "pipeline_id: ompl",
                "planner_id: RRTConnect",
                "group_name: arm",
                "num_planning_attempts: 5",
                "allowed_planning_time: 2",
                "max_velocity_scaling_factor: 0.5",
                "max_acceleration_scaling_factor: 0.5",
                "cartesian_speed_limited_link: palm",
                "cartesian_speed_end_effector_link: palm",
                "max_cartesian_speed: 0.1",
                "smoothness_level: 0.5",
            ],
        ),
        ("Constraints", "joint_constraints", &["name: grasp", "visibility_constraints: [{}]"]),
        (
            "JointConstraint",
            "joint_name",
            &["tolerance_above: 1", "tolerance_below: 1", "weight: 2"],
        ),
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
        let robot =
            Robot::loader(data.join("arm.urdf")).srdf(data.join("arm.srdf")).load().unwrap();
        assert_fates(TABLES, SAMPLE, &probes, |text| {
            let document = Document::parse(text.to_owned())?;
            moveit::read_request(document.root(), Path::new(""), &robot, &Scene::default())
        });
    }
}
