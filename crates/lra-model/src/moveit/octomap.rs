//! `OctomapWithPose`, which becomes one object of boxes.

use std::path::Path;

use super::frames::Frames;
use super::read_pose;
use crate::fields::planning_scene::{OCTOMAP, OCTOMAP_WITH_POSE};
use crate::yaml::{Data, Node};
use crate::{Geometry, Object, Octomap, Pose, Result, Scene};

/// MoveIt's name for the map, by which a collision matrix may allow contact with it.
pub(super) const NAME: &str = "<octomap>";

/// What a message says of the map.
pub(super) enum Update {
    Nothing,
    Empty,
    Map(Object),
}

/// A scene that holds the map in a file, at the origin.
pub(crate) fn scene_of_octomap(path: &Path) -> Result<Scene> {
    let (geometry, mut scene) = (Geometry::of_octomap(&Octomap::load(path)?), Scene::default());
    if !geometry.is_empty() {
        scene.objects.push(Object::compound(NAME, geometry, Pose::identity()));
    }
    Ok(scene)
}

/// Reads the map in a `PlanningSceneWorld`.
pub(super) fn read(world: Node, frames: &Frames) -> Result<Update> {
    let Some(placed) = world.get("octomap") else { return Ok(Update::Nothing) };
    let Some(map) = OCTOMAP_WITH_POSE.check(placed)?.get("octomap") else {
        return Ok(Update::Nothing);
    };
    let id = OCTOMAP.check(map)?.optional("id", Node::text)?.unwrap_or_default();
    let data = match map.get("data") {
        Some(data) if matches!(data.data(), Data::Text(text) if text.is_empty()) => Vec::new(),
        Some(data) if !data.is_list() => {
            return Err(
                data.unsupported("an octomap packed as text is not supported; list its bytes")
            );
        }
        _ => map.each("data", byte)?,
    };
    if data.is_empty() {
        return Ok(if id.is_empty() { Update::Nothing } else { Update::Empty });
    }
    let is_binary = map.optional("binary", Node::flag)?.unwrap_or(false);
    let resolution = map.required("resolution")?.number()?;
    let geometry =
        Geometry::of_octomap(&map.check(Octomap::from_message(is_binary, &id, resolution, &data))?);
    if geometry.is_empty() {
        return Ok(Update::Empty);
    }
    let origin = placed.optional("origin", read_pose)?.unwrap_or_default();
    Ok(Update::Map(Object::compound(
        NAME,
        geometry,
        frames.of(placed)?.unwrap_or_default() * origin,
    )))
}

/// The message's bytes are signed, but not every tool prints them so.
fn byte(node: Node) -> Result<u8> {
    match node.number()? {
        value @ -128.0..=255.0 if value.fract() == 0.0 => Ok(value as i16 as u8),
        value => Err(node.invalid(format!("{value} is not a byte"))),
    }
}
