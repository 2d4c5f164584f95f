//! Which bodies touch in a state.

use std::time::Duration;

use lra_planner::{Cause, Options, Path, Planner, Robot};

use crate::query::by_name;

/// The most pairs that are looked for, and the time that each may take: this runs between frames.
const MOST_PAIRS: usize = 24;
const PATIENCE: Duration = Duration::from_millis(250);

/// The names of the bodies that touch, by the rules that the planner applies when the joints for
/// which `moves` holds are planned.
pub(crate) fn touching(
    mut planner: Planner,
    state: &[f64],
    moves: impl Fn(usize) -> bool,
) -> Vec<String> {
    let mut path = Path::new(Vec::new(), vec![Vec::new()]);
    for (variable, (name, value)) in by_name(planner.robot(), state).into_iter().enumerate() {
        // A joint beyond its limit would be reported instead of any contact.
        let limits = planner.robot().variables()[variable].limits;
        if moves(variable) && limits.is_none_or(|(low, high)| (low..=high).contains(&value)) {
            path.joint_names.push(name);
            path.waypoints[0].push(value);
        } else {
            path.held.insert(name, value);
        }
    }
    let (options, mut names) = (Options::new().self_filter(None).timeout(PATIENCE), Vec::new());
    for _ in 0..MOST_PAIRS {
        let Ok(Some(fault)) = planner.check(&path, &options) else { break };
        let Cause::Collision { bodies, .. } = fault.cause else { break };
        planner.scene_mut().allow(&bodies[0], &bodies[1]);
        names.extend(bodies);
    }
    names.sort();
    names.dedup();
    names
}

/// The two bodies that touch, or the link whose joint is beyond its limit.
pub(crate) fn culprits(robot: &Robot, cause: &Cause) -> Vec<String> {
    match cause {
        Cause::Collision { bodies, .. } => bodies.to_vec(),
        Cause::Limit { joint, .. } => {
            let links = robot.joint_id(joint).map(|joint| robot.joints()[joint.index()].child);
            links.iter().map(|link| robot.links()[link.index()].name.clone()).collect()
        }
        Cause::Constraint { constraint, name, .. } if constraint != "joint" => vec![name.clone()],
        _ => Vec::new(),
    }
}
