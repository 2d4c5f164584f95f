//! `PlanningScene`.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use super::objects::World;
use super::paired;
use super::state::{Frames, State};
use crate::fields::planning_scene::{LINK_PADDING, OCTOMAP};
use crate::yaml::Node;
use crate::{Error, Result, Robot, Scene, shape};

const KEYS: &str = "name robot_state robot_model_name fixed_frame_transforms \
                    allowed_collision_matrix link_padding link_scale object_colors world is_diff";

/// Tells a planning scene from one of ours.
pub(crate) fn is_scene(root: Node) -> Result<bool> {
    if root.get("goal_constraints").is_some() {
        return Err(Error::invalid("this is a motion plan request, where a scene was expected"));
    }
    let is_theirs = |key| key != "name" && KEYS.split_whitespace().any(|known| known == key);
    let is_ours =
        ["version", "objects", "robot", "query"].iter().any(|key| root.get(key).is_some());
    Ok(!is_ours && root.entries().any(|entry| is_theirs(entry.key)))
}

pub(crate) fn scene_warnings(root: Node) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    if root.only(KEYS)?.optional("is_diff", Node::flag)? == Some(true) {
        warnings.push("the scene is a diff: obstacles from earlier messages are not in it".into());
    }
    Ok(warnings)
}

pub(crate) fn read_scene(root: Node, file: Option<&Path>, robot: &Robot) -> Result<Scene> {
    for entry in root.items("link_scale")? {
        let scale = entry.only("link_name scale")?.required("scale")?.number()?;
        if scale != 1.0 {
            let link = entry.required("link_name")?.text()?;
            return Err(entry.unsupported(format!("scaling link `{link}` is not supported")));
        }
    }
    let state = State::read(root, "robot_state", robot)?;
    let mut scene = Scene::default();
    scene.link_padding = link_padding(root)?;
    scene.world_from_base = state.world_from_base.unwrap_or_default();
    scene.context.joints = state.joints;

    let mut world = World::new(Frames::new(robot, &scene)?, file);
    root.each("fixed_frame_transforms", |transform| world.frames.add_fixed(transform))?;
    if let Some(node) = root.get("world") {
        if let Some(octomap) = node.only("collision_objects octomap")?.get("octomap") {
            OCTOMAP.check(octomap.get("octomap").unwrap_or(octomap))?;
        }
        node.each("collision_objects", |object| world.apply(object))?;
    }
    for attached in state.attached {
        scene.attached.push(world.attach(attached)?);
    }
    scene.objects = world.take_objects();
    scene.context.frames = world.frames.named;
    paint(root, &mut scene)?;
    root.optional("allowed_collision_matrix", |matrix| allow_contacts(matrix, robot, &mut scene))?;
    Ok(scene)
}

fn link_padding(root: Node) -> Result<BTreeMap<String, f64>> {
    let paddings = root.each("link_padding", |entry| {
        let padding = LINK_PADDING.check(entry)?.required("padding")?.number()?;
        entry.check(shape::validate_size("padding", padding))?;
        Ok((entry.required("link_name")?.text()?, padding))
    })?;
    Ok(paddings.into_iter().filter(|&(_, padding)| padding > 0.0).collect())
}

fn paint(root: Node, scene: &mut Scene) -> Result<()> {
    let mut colors = HashMap::new();
    for entry in root.items("object_colors")? {
        let rgba: [f64; 4] = entry.required("color")?.components("r g b a")?;
        colors.insert(entry.required("id")?.text()?, rgba.map(|c| c.clamp(0.0, 1.0) as f32));
    }
    let attached = scene.attached.iter_mut().map(|attached| &mut attached.object);
    for object in scene.objects.iter_mut().chain(attached) {
        let color = colors.get(&object.name).copied().filter(|color| color[3] > 0.0);
        object.geometry.iter_mut().for_each(|geometry| geometry.color = color);
    }
    Ok(())
}

fn allow_contacts(matrix: Node, robot: &Robot, scene: &mut Scene) -> Result<()> {
    matrix.only("entry_names entry_values default_entry_names default_entry_values")?;
    let names = matrix.each("entry_names", Node::text)?;
    let mut rows: Vec<Vec<bool>> = Vec::new();
    for (index, (_, row)) in paired(matrix, "entry_names", "entry_values")?.into_iter().enumerate()
    {
        let flags = row.get("enabled").unwrap_or(row).list()?.into_iter().map(Node::flag);
        let flags = flags.collect::<Result<Vec<_>>>()?;
        if flags.len() != names.len() {
            return Err(row.invalid(format!(
                "expected {} values, found {}",
                names.len(),
                flags.len()
            )));
        }
        for (other, earlier) in rows.iter().enumerate() {
            let (a, b) = (&names[other], &names[index]);
            if earlier[index] != flags[other] {
                return Err(
                    row.invalid(format!("the rows of `{a}` and `{b}` contradict each other"))
                );
            } else if flags[other] {
                scene.allow(a, b);
            }
        }
        rows.push(flags);
    }

    // A default gives way to an entry for the pair, and to the other body's default if that is false.
    let mut defaults = BTreeMap::new();
    for (name, value) in paired(matrix, "default_entry_names", "default_entry_values")? {
        defaults.insert(name.text()?, value.flag()?);
    }
    let links = robot.links().iter().map(|link| link.name.clone());
    let bodies: Vec<_> = links.chain(scene.all_objects().map(|o| o.name.clone())).collect();
    let listed: BTreeSet<_> = names.iter().collect();
    for name in bodies.iter().filter(|&name| defaults.get(name) == Some(&true)) {
        let is_exempt = |other: &String| {
            defaults.get(other) == Some(&false) || listed.contains(name) && listed.contains(other)
        };
        if bodies.iter().any(|other| other != name && is_exempt(other)) {
            bodies.iter().filter(|other| !is_exempt(other)).for_each(|b| scene.allow(name, b));
        } else {
            scene.allow_all(name);
        }
    }
    Ok(())
}
