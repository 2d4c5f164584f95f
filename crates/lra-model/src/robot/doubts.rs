//! What is legal in a robot, but probably not what its user thinks.

use std::f64::consts::TAU;

use super::{Description, JointKind};
use crate::{Shape, words};

/// No part of an arm is this many metres long, and few are less than this many millimetres.
const LARGE: f64 = 10.0;
/// A mesh of fewer metres than this was probably scaled down twice.
const TINY: f64 = 1e-3;

pub(super) fn warnings(robot: &Description) -> Vec<String> {
    wrong_units(robot).into_iter().chain(unseen_links(robot)).collect()
}

/// Moving links that are drawn but never checked. A bare frame, such as `tool0`, is neither.
fn unseen_links(robot: &Description) -> Option<String> {
    let mut moves = vec![false];
    for joint in &robot.joints {
        moves.push(joint.drive.is_some() || moves[joint.parent.index()]);
    }
    if robot.links.iter().all(|link| link.collisions.is_empty()) {
        return Some(
            "no link has collision geometry, so every motion will count as free".to_owned(),
        );
    }
    let links = robot.links.iter().zip(&robot.visuals.of_links).zip(moves);
    let unseen = links.filter(|((link, visuals), moves)| {
        *moves && link.collisions.is_empty() && !visuals.is_empty()
    });
    let names: Vec<_> = unseen.map(|((link, _), _)| format!("`{}`", link.name)).collect();
    (!names.is_empty()).then(|| format!(
        "moving links that have a <visual> but no collision geometry pass through everything: {}",
        names.join(", ")
    ))
}

/// Sizes that suggest millimetres or degrees.
fn wrong_units(robot: &Description) -> Vec<String> {
    let links_where = |is_odd: fn(&Shape, f64) -> bool| -> Vec<_> {
        let is_odd =
            |shape: &Shape| shape.extent().is_some_and(|extent| is_odd(shape, extent.max()));
        let odd =
            robot.links.iter().filter(|link| link.collisions.iter().any(|c| is_odd(&c.shape)));
        odd.map(|link| &link.name).collect()
    };
    let far = robot.joints.iter().filter(|joint| {
        joint.parent.index() > 0 && joint.parent_from_joint.translation.vector.norm() > LARGE
    });
    // Some makers give a wheel or a wrist an enormous range, to mean none.
    let in_degrees = robot.variables.iter().filter(|variable| {
        let widest = variable.limits.map_or(0.0, |(low, high)| low.abs().max(high.abs()));
        robot.joints[variable.joint.index()].kind == JointKind::Revolute
            && (3.0 * TAU..=720.0).contains(&widest)
            && widest.fract() == 0.0
    });
    let findings = [
        (
            links_where(|_, size| size > LARGE),
            "are over 10 m across; a mesh in millimetres needs scale=\"0.001 0.001 0.001\"",
            "collision shapes",
        ),
        (
            links_where(|shape, size| matches!(shape, Shape::Mesh(_)) && size < TINY),
            "are under 1 mm across; were metres scaled as if they were millimetres?",
            "collision meshes",
        ),
        (
            far.map(|joint| &joint.name).collect(),
            "lie over 10 m from their parents; are they in millimetres?",
            "origins",
        ),
        (
            in_degrees.map(|variable| &variable.name).collect(),
            "look like degrees; URDF takes radians",
            "limits",
        ),
    ];
    let found = findings.into_iter().filter(|(names, ..)| !names.is_empty());
    found
        .map(|(names, doubt, what)| format!("the {what} of {} {doubt}", words::list(names)))
        .collect()
}
