//! Which link a pose goal is for.

use lra_model::{Joint, LinkId, Robot};

use crate::error::Error;

pub(crate) fn link_named(robot: &Robot, name: &str) -> Result<LinkId, Error> {
    let known = robot.links().iter().map(|link| &link.name);
    robot.link_id(name).ok_or_else(|| Error::unknown("link", name, known))
}

/// The joints from a link up to the root.
pub(crate) fn joints_above(robot: &Robot, link: LinkId) -> impl Iterator<Item = &Joint> {
    let above =
        |link: LinkId| Some(&robot.joints()[robot.links()[link.index()].parent_joint?.index()]);
    std::iter::successors(above(link), move |joint| above(joint.parent))
}

/// The tip of the group, or of a group of these variables. Failing that, the link that they all
/// move, followed through fixed joints until the robot ends or branches.
pub(crate) fn of(robot: &Robot, group: Option<&str>, variables: &[usize]) -> Result<LinkId, Error> {
    let alike = robot.groups().iter().filter(|group| group.variables == variables);
    let mut groups = group.and_then(|name| robot.group(name)).into_iter().chain(alike);
    if let Some(tip) = groups.find_map(|group| group.tip) {
        return Ok(tip);
    }
    let is_driven = |joint: &&Joint| joint.drive.is_some_and(|d| variables.contains(&d.variable));
    let driven = || robot.joints().iter().filter(is_driven);
    let is_moved_by_all =
        |&link: &LinkId| joints_above(robot, link).filter(is_driven).count() == driven().count();
    let last = driven().next_back().map(|joint| joint.child).filter(is_moved_by_all);
    let mut tip = last.ok_or_else(|| {
        Error::Invalid(
            "the planned joints have several ends, so a pose goal must name its link".into(),
        )
    })?;
    loop {
        let mut below = robot.joints().iter().filter(|joint| joint.parent == tip);
        match (below.next(), below.next()) {
            (Some(only), None) if only.drive.is_none() => tip = only.child,
            _ => return Ok(tip),
        }
    }
}
