//! The messages of `moveit_msgs`.

use super::common::*;

messages! {
    ObjectType { key: String, db: String }
    CollisionObject {
        header: Header, pose: Pose, id: String, r#type: ObjectType,
        primitives: Vec<SolidPrimitive>, primitive_poses: Vec<Pose>,
        meshes: Vec<Mesh>, mesh_poses: Vec<Pose>, planes: Vec<Plane>, plane_poses: Vec<Pose>,
        subframe_names: Vec<String>, subframe_poses: Vec<Pose>, operation: u8,
    }
    AttachedCollisionObject {
        link_name: String, object: CollisionObject, touch_links: Vec<String>,
        detach_posture: JointTrajectory, weight: f64,
    }
    RobotState {
        joint_state: JointState, multi_dof_joint_state: MultiDofJointState,
        attached_collision_objects: Vec<AttachedCollisionObject>, is_diff: bool,
    }
    AllowedCollisionEntry { enabled: Vec<bool> }
    AllowedCollisionMatrix {
        entry_names: Vec<String>, entry_values: Vec<AllowedCollisionEntry>,
        default_entry_names: Vec<String>, default_entry_values: Vec<bool>,
    }
    LinkPadding { link_name: String, padding: f64 }
    LinkScale { link_name: String, scale: f64 }
    ObjectColor { id: String, color: ColorRgba }
    PlanningSceneWorld { collision_objects: Vec<CollisionObject>, octomap: OctomapWithPose }
    PlanningScene {
        name: String, robot_state: RobotState, robot_model_name: String,
        fixed_frame_transforms: Vec<TransformStamped>,
        allowed_collision_matrix: AllowedCollisionMatrix, link_padding: Vec<LinkPadding>,
        link_scale: Vec<LinkScale>, object_colors: Vec<ObjectColor>, world: PlanningSceneWorld,
        is_diff: bool,
    }

    JointConstraint {
        joint_name: String, position: f64, tolerance_above: f64, tolerance_below: f64, weight: f64,
    }
    BoundingVolume {
        primitives: Vec<SolidPrimitive>, primitive_poses: Vec<Pose>, meshes: Vec<Mesh>,
        mesh_poses: Vec<Pose>,
    }
    PositionConstraint {
        header: Header, link_name: String, target_point_offset: Vector3,
        constraint_region: BoundingVolume, weight: f64,
    }
    OrientationConstraint {
        header: Header, orientation: Quaternion, link_name: String, absolute_x_axis_tolerance: f64,
        absolute_y_axis_tolerance: f64, absolute_z_axis_tolerance: f64, parameterization: u8,
        weight: f64,
    }
    VisibilityConstraint {
        target_radius: f64, target_pose: PoseStamped, cone_sides: i32, sensor_pose: PoseStamped,
        max_view_angle: f64, max_range_angle: f64, sensor_view_direction: u8, weight: f64,
    }
    Constraints {
        name: String, joint_constraints: Vec<JointConstraint>,
        position_constraints: Vec<PositionConstraint>,
        orientation_constraints: Vec<OrientationConstraint>,
        visibility_constraints: Vec<VisibilityConstraint>,
    }
    TrajectoryConstraints { constraints: Vec<Constraints> }

    CartesianPoint { pose: Pose, velocity: Twist, acceleration: Twist }
    CartesianTrajectoryPoint { point: CartesianPoint, time_from_start: Time }
    CartesianTrajectory {
        header: Header, tracked_frame: String, points: Vec<CartesianTrajectoryPoint>,
    }
    GenericTrajectory {
        header: Header, joint_trajectory: Vec<JointTrajectory>,
        cartesian_trajectory: Vec<CartesianTrajectory>,
    }
    RobotTrajectory {
        joint_trajectory: JointTrajectory, multi_dof_joint_trajectory: MultiDofJointTrajectory,
    }
    DisplayTrajectory {
        model_id: String, trajectory: Vec<RobotTrajectory>, trajectory_start: RobotState,
    }

    WorkspaceParameters { header: Header, min_corner: Vector3, max_corner: Vector3 }
    MotionPlanRequest {
        workspace_parameters: WorkspaceParameters, start_state: RobotState,
        goal_constraints: Vec<Constraints>, path_constraints: Constraints,
        trajectory_constraints: TrajectoryConstraints,
        reference_trajectories: Vec<GenericTrajectory>, pipeline_id: String, planner_id: String,
        group_name: String, num_planning_attempts: i32, allowed_planning_time: f64,
        max_velocity_scaling_factor: f64, max_acceleration_scaling_factor: f64,
        cartesian_speed_limited_link: String, max_cartesian_speed: f64,
    }
    MoveItErrorCodes { val: i32, message: String, source: String }
}

/// A message whose headers name frames, which may be known to tf alone.
pub(crate) trait Framed {
    fn frames(&self) -> Vec<&str>;

    fn octomap(&self) -> Option<&Octomap> {
        None
    }
}

impl Framed for CollisionObject {
    fn frames(&self) -> Vec<&str> {
        vec![&self.header.frame_id]
    }
}

impl Framed for AttachedCollisionObject {
    fn frames(&self) -> Vec<&str> {
        self.object.frames()
    }
}

impl Framed for RobotState {
    fn frames(&self) -> Vec<&str> {
        self.attached_collision_objects.iter().flat_map(Framed::frames).collect()
    }
}

impl Framed for PlanningSceneWorld {
    fn frames(&self) -> Vec<&str> {
        let objects = self.collision_objects.iter().flat_map(Framed::frames);
        objects.chain([self.octomap.header.frame_id.as_str()]).collect()
    }

    fn octomap(&self) -> Option<&Octomap> {
        Some(&self.octomap.octomap).filter(|map| !map.data.is_empty())
    }
}

impl Framed for PlanningScene {
    fn frames(&self) -> Vec<&str> {
        [self.robot_state.frames(), self.world.frames()].concat()
    }

    fn octomap(&self) -> Option<&Octomap> {
        self.world.octomap()
    }
}

impl Constraints {
    /// The frame and the link of each constraint on a link.
    pub(crate) fn frames_and_links(&self) -> impl Iterator<Item = (&str, &str)> {
        let placed = self.position_constraints.iter().map(|own| (&own.header, &own.link_name));
        let turned = self.orientation_constraints.iter().map(|own| (&own.header, &own.link_name));
        placed.chain(turned).map(|(header, link)| (header.frame_id.as_str(), link.as_str()))
    }
}

impl From<&lra_planner::Trajectory> for RobotTrajectory {
    fn from(trajectory: &lra_planner::Trajectory) -> Self {
        Self { joint_trajectory: trajectory.into(), ..Self::default() }
    }
}
