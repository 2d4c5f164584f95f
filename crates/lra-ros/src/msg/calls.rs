//! The requests and replies of `moveit_msgs`' services and actions. In CDR a request of one field
//! is that field, so it has no type here.

use super::common::*;
use super::moveit::*;

messages! {
    MotionPlanResponse {
        trajectory_start: RobotState, group_name: String, trajectory: RobotTrajectory,
        planning_time: f64, error_code: MoveItErrorCodes,
    }
    CartesianPathRequest {
        header: Header, start_state: RobotState, group_name: String, link_name: String,
        waypoints: Vec<Pose>, max_step: f64, jump_threshold: f64, prismatic_jump_threshold: f64,
        revolute_jump_threshold: f64, avoid_collisions: bool, path_constraints: Constraints,
        max_velocity_scaling_factor: f64, max_acceleration_scaling_factor: f64,
        cartesian_speed_limited_link: String, max_cartesian_speed: f64,
    }
    CartesianPathResponse {
        start_state: RobotState, solution: RobotTrajectory, fraction: f64,
        error_code: MoveItErrorCodes,
    }
    PositionIkRequest {
        group_name: String, robot_state: RobotState, constraints: Constraints,
        avoid_collisions: bool, ik_link_name: String, pose_stamped: PoseStamped,
        ik_link_names: Vec<String>, pose_stamped_vector: Vec<PoseStamped>, timeout: Time,
    }
    PositionIkResponse { solution: RobotState, error_code: MoveItErrorCodes }
    PositionFkRequest { header: Header, fk_link_names: Vec<String>, robot_state: RobotState }
    PositionFkResponse {
        pose_stamped: Vec<PoseStamped>, fk_link_names: Vec<String>, error_code: MoveItErrorCodes,
    }
    StateValidityRequest { robot_state: RobotState, group_name: String, constraints: Constraints }
    ContactInformation {
        header: Header, position: Vector3, normal: Vector3, depth: f64, contact_body_1: String,
        body_type_1: u32, contact_body_2: String, body_type_2: u32,
    }
    CostSource { cost_density: f64, aabb_min: Vector3, aabb_max: Vector3 }
    ConstraintEvalResult { result: bool, distance: f64 }
    StateValidityResponse {
        valid: bool, contacts: Vec<ContactInformation>, cost_sources: Vec<CostSource>,
        constraint_result: Vec<ConstraintEvalResult>,
    }

    PlannerInterfaceDescription { name: String, pipeline_id: String, planner_ids: Vec<String> }
    PlannerParams { keys: Vec<String>, values: Vec<String>, descriptions: Vec<String> }
    GetPlannerParamsRequest { pipeline_id: String, planner_config: String, group: String }
    SetPlannerParamsRequest {
        pipeline_id: String, planner_config: String, group: String, params: PlannerParams,
        replace: bool,
    }

    PlanningOptions {
        planning_scene_diff: PlanningScene, plan_only: bool, look_around: bool,
        look_around_attempts: i32, max_safe_execution_cost: f64, replan: bool, replan_attempts: i32,
        replan_delay: f64,
    }
    MoveGroupGoal { request: MotionPlanRequest, planning_options: PlanningOptions }
    MoveGroupResult {
        error_code: MoveItErrorCodes, trajectory_start: RobotState,
        planned_trajectory: RobotTrajectory, executed_trajectory: RobotTrajectory,
        planning_time: f64,
    }
    ExecuteTrajectoryGoal { trajectory: RobotTrajectory, controller_names: Vec<String> }
}
