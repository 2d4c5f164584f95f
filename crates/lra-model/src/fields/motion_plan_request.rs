//! `moveit_msgs/MotionPlanRequest` and the messages inside it.

use super::{Table, harmless, honoured, refused};

#[cfg(test)]
pub(super) const TABLES: &[&Table] =
    &[&REQUEST, &WORKSPACE, &CONSTRAINTS, &JOINT, &POSITION, &VOLUME, &ORIENTATION];

const PACED: &str = "the link that `max_cartesian_speed` is for; the goal's, or the tip, if empty";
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
        honoured("path_constraints", "all are proved to hold at every point of the motion"),
        refused(
            "trajectory_constraints",
            "constraints on single points of the way are not supported",
        ),
        harmless("reference_trajectories", "they are first guesses for an optimiser"),
        harmless("pipeline_id", "it picks among planners; `planner_id` tells what motion is meant"),
        honoured(
            "planner_id",
            "`LIN` is a straight line; `CIRC` and `POLYLINE` are refused; any other only picks a search",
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
        honoured("cartesian_speed_limited_link", PACED),
        honoured("cartesian_speed_end_effector_link", "its older name"),
        honoured("max_cartesian_speed", "proved along the trajectory; 0 means not set"),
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
mod tests;
