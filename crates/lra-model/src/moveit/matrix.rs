//! `AllowedCollisionMatrix`.

use std::collections::BTreeMap;

use super::paired;
use crate::fields::planning_scene::{MATRIX, MATRIX_ROW};
use crate::scene::Contacts;
use crate::yaml::Node;
use crate::{LinkId, Result, Robot, words};

/// The contacts that a matrix allows, in place of the SRDF's. A matrix that only allows by default,
/// or says nothing, leaves the SRDF in force: MoveIt would find every robot in collision.
pub(super) fn read(matrix: Node, robot: &Robot, warnings: &mut Vec<String>) -> Result<Contacts> {
    let mut defaults = BTreeMap::new();
    for (name, value) in
        paired(MATRIX.check(matrix)?, "default_entry_names", "default_entry_values")?
    {
        defaults.insert(name.id()?, value.flag()?);
    }
    let mut contacts = Contacts::default();
    for (name, &is_allowed) in &defaults {
        contacts.set_default(name, is_allowed);
    }
    let names = matrix.each("entry_names", Node::id)?;
    let mut rows: Vec<Vec<bool>> = Vec::new();
    for (index, (_, row)) in paired(matrix, "entry_names", "entry_values")?.into_iter().enumerate()
    {
        let flags = if row.is_map() { MATRIX_ROW.check(row)?.items("enabled") } else { row.list() };
        let flags = flags?.into_iter().map(Node::flag).collect::<Result<Vec<_>>>()?;
        if flags.len() != names.len() {
            let (expected, found) = (names.len(), flags.len());
            return Err(row.invalid(format!("expected {expected} values, found {found}")));
        }
        for (other, earlier) in rows.iter().enumerate() {
            let (a, b) = (&names[other], &names[index]);
            // Without an SRDF, links that share a joint are skipped unless told otherwise.
            let could_be_skipped = || {
                [a, b].iter().any(|&name| defaults.get(name) == Some(&true))
                    || !robot.has_srdf() && [a, b].iter().all(|name| robot.link_id(name).is_some())
            };
            if earlier[index] != flags[other] {
                let cause = format!("the rows of `{a}` and `{b}` contradict each other");
                return Err(row.invalid(cause));
            } else if flags[other] || could_be_skipped() {
                contacts.set_pair(a, b, flags[other]);
            }
        }
        rows.push(flags);
    }
    if !names.is_empty() || defaults.values().any(|&is_allowed| !is_allowed) {
        replace_srdf(&mut contacts, &names, robot, warnings);
    }
    Ok(contacts)
}

fn replace_srdf(
    contacts: &mut Contacts,
    listed: &[String],
    robot: &Robot,
    warnings: &mut Vec<String>,
) {
    let links = robot.links().iter().enumerate().map(|(index, link)| (LinkId::new(index), link));
    let mut left_out = Vec::new();
    for (a, first) in links.clone() {
        contacts.replaces_srdf |= robot.is_collision_disabled_by_default(a);
        for (b, second) in links.clone().take(a.index()) {
            let rule = contacts.rule(&first.name, &second.name);
            if !robot.is_collision_disabled(a, b)
                || [first, second].iter().any(|link| link.collisions.is_empty())
                || rule == Some(true)
            {
                continue;
            }
            let is_silent =
                rule.is_none() && [first, second].iter().any(|link| !listed.contains(&link.name));
            // A URDF may split a link that the matrix knows. Then both files allow the pair.
            let wholes = listed_whole(a, listed, robot).zip(listed_whole(b, listed, robot));
            if is_silent && wholes.is_some_and(|(a, b)| a == b || contacts.rule(a, b) == Some(true))
            {
                contacts.set_pair(&first.name, &second.name, true);
            } else {
                contacts.replaces_srdf = true;
                left_out.extend(is_silent.then(|| format!("{} + {}", second.name, first.name)));
            }
        }
    }
    if !left_out.is_empty() {
        warnings.push(format!(
            "the `allowed_collision_matrix` replaces the SRDF's, as in MoveIt, so pairs that it \
             leaves out are checked: {}",
            words::list(left_out)
        ));
    }
}

/// The link itself if it is listed, or else the nearest listed link that it is fixed to.
fn listed_whole<'a>(mut id: LinkId, listed: &[String], robot: &'a Robot) -> Option<&'a str> {
    loop {
        let link = &robot.links()[id.index()];
        if listed.contains(&link.name) {
            return Some(&link.name);
        }
        let joint = &robot.joints()[link.parent_joint?.index()];
        id = joint.drive.is_none().then_some(joint.parent)?;
    }
}
