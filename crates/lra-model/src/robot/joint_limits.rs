//! MoveIt's `joint_limits.yaml`.

use super::{Robot, Variable};
use crate::yaml::Node;
use crate::{Result, request, words};

const JOINT_KEYS: &str = "has_position_limits min_position max_position has_velocity_limits \
    max_velocity has_acceleration_limits max_acceleration has_deceleration_limits max_deceleration \
    has_jerk_limits max_jerk has_effort_limits max_effort angle_wraparound has_soft_limits \
    k_position k_velocity soft_lower_limit soft_upper_limit";

pub(super) fn apply(mut root: Node, robot: &mut Robot) -> Result<()> {
    // As a ROS 2 parameter file, the content lies under the node's name and the parameter's prefix.
    while let ([only], None) = (&root.entries().collect::<Vec<_>>()[..], root.get("joint_limits"))
        && only.is_map()
    {
        root = *only;
    }
    let joints = root.required("joint_limits")?;
    root.only("joint_limits cartesian_limits default_velocity_scaling_factor default_acceleration_scaling_factor")?;
    robot.0.velocity_scaling =
        root.optional("default_velocity_scaling_factor", request::scaling)?;
    robot.0.acceleration_scaling =
        root.optional("default_acceleration_scaling_factor", request::scaling)?;
    let mut unknown = Vec::new();
    for joint in joints.map()? {
        joint.only(JOINT_KEYS)?;
        if let Some(index) = robot.variable_index(joint.key) {
            let overridden = override_limits(joint, &mut robot.0.variables[index]);
            overridden.map_err(|error| error.within(format_args!("joint `{}`", joint.key)))?;
        } else if let Some(id) = robot.joint_id(joint.key) {
            if let Some(mimic) = &mut robot.0.joints[id.index()].drive {
                override_rates(joint, &mut mimic.max_velocity, &mut mimic.max_acceleration)?;
                mimic.max_jerk = rate(joint, "jerk", mimic.max_jerk)?;
            }
        } else {
            unknown.push(joint.key);
        }
    }
    if !unknown.is_empty() {
        let names = words::list(unknown);
        robot
            .0
            .warnings
            .push(format!("the limits of joints that the robot lacks are skipped: {names}"));
    }
    Ok(())
}

fn override_limits(node: Node, variable: &mut Variable) -> Result<()> {
    let lower = node.optional("min_position", Node::number)?;
    let upper = node.optional("max_position", Node::number)?;
    if let Some((low, high)) = &mut variable.limits {
        (*low, *high) = (lower.unwrap_or(*low), upper.unwrap_or(*high));
        if low > high || !(*high - *low).is_finite() {
            return Err(node.invalid(format!("{low} to {high} is no range of positions")));
        }
    } else if lower.or(upper).is_some() {
        return Err(node.unsupported("a continuous joint cannot have position limits"));
    }
    variable.max_jerk = rate(node, "jerk", variable.max_jerk)?;
    override_rates(node, &mut variable.max_velocity, &mut variable.max_acceleration)
}

fn override_rates(
    node: Node,
    velocity: &mut Option<f64>,
    acceleration: &mut Option<f64>,
) -> Result<()> {
    *velocity = rate(node, "velocity", *velocity)?;
    *acceleration = rate(node, "acceleration", *acceleration)?;
    // Trajectories speed up and slow down alike, so the lower of the two limits holds for both.
    if let Some(braking) = rate(node, "deceleration", None)? {
        *acceleration = Some(acceleration.map_or(braking, |limit| limit.min(braking)));
    }
    Ok(())
}

/// A maximum counts only beside a true flag, and a false flag removes even the URDF's.
fn rate(node: Node, name: &str, old: Option<f64>) -> Result<Option<f64>> {
    let flag = node.optional(&format!("has_{name}_limits"), Node::flag)?;
    match (flag, node.get(&format!("max_{name}"))) {
        (Some(false), _) => Ok(None),
        (Some(true), Some(maximum)) => match maximum.number()? {
            value if value > 0.0 => Ok(Some(value)),
            value if value < 0.0 && name == "deceleration" => Ok(Some(-value)),
            _ => Err(maximum.invalid("this must be above 0")),
        },
        (Some(true), None) if old.is_none() => {
            Err(node.invalid(format!("`max_{name}` is missing")))
        }
        _ => Ok(old),
    }
}
