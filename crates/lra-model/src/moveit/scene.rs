//! `PlanningScene`, and the order in which its parts apply.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::frames::{Frames, frame_id};
use super::matrix;
use super::objects::{Operation, World, has_shapes, identity, named_twice};
use super::state::State;
use crate::fields::planning_scene::{
    ATTACHED_COLLISION_OBJECT, LINK_PADDING, LINK_SCALE, OBJECT_COLOR, PLANNING_SCENE,
    PLANNING_SCENE_WORLD,
};
use crate::scene::Contacts;
use crate::yaml::Node;
use crate::{Error, Result, Robot, Scene, shape, words};

/// Tells a planning scene from one of ours.
pub(crate) fn is_scene(root: Node) -> Result<bool> {
    if root.get("goal_constraints").is_some() {
        return Err(Error::invalid("this is a motion plan request, where a scene was expected"));
    }
    let is_theirs = |entry: Node| match entry.key {
        "name" => false,
        "link_padding" => !entry.is_map(),
        key => PLANNING_SCENE.field(key).is_some(),
    };
    let is_ours =
        ["version", "objects", "robot", "query"].iter().any(|key| root.get(key).is_some());
    Ok(!is_ours && root.entries().any(is_theirs))
}

/// What is odd in a file, whatever the robot.
pub(crate) fn scene_warnings(root: Node) -> Result<Vec<String>> {
    let warning = "the scene is a diff: obstacles from earlier messages are not in it";
    Ok(Vec::from_iter(is_diff(root)?.then(|| warning.to_owned())))
}

pub(crate) fn read_scene(
    root: Node,
    file: Option<&Path>,
    robot: &Robot,
) -> Result<(Scene, Vec<String>)> {
    let empty = Scene::default();
    let mut world = World::new(Frames::new(robot, &empty)?, file);
    world.planning_scene(root)?;
    world.finish()
}

fn is_diff(root: Node) -> Result<bool> {
    Ok(PLANNING_SCENE.check(root)?.optional("is_diff", Node::flag)?.unwrap_or(false))
}

/// The collision objects of a `PlanningSceneWorld`.
pub(super) fn objects_of(world: Node) -> Result<Vec<Node>> {
    PLANNING_SCENE_WORLD.check(world)?.items("collision_objects")
}

impl World<'_> {
    pub(super) fn planning_scene(&mut self, root: Node) -> Result<()> {
        let (robot, is_diff) = (self.frames.robot, is_diff(root)?);
        let model = root.optional("robot_model_name", Node::text)?.unwrap_or_default();
        if !model.is_empty() && model != robot.name() {
            let name = robot.name();
            self.warnings.push(format!("the scene is for the robot `{model}`, not for `{name}`"));
        }
        // The base may be given in a fixed frame, and a fixed frame may be given from a link.
        let state = State::read(root, "robot_state", robot)?;
        let mut from_links = Vec::new();
        for transform in root.items("fixed_frame_transforms")? {
            if self.frames.names_link(transform)? {
                from_links.push(transform);
            } else {
                self.frames.add_fixed(transform)?;
            }
        }
        let attached = self.joints(&state)?;
        from_links.into_iter().try_for_each(|transform| self.frames.add_fixed(transform))?;
        self.matrix(root, is_diff)?;
        self.links(root)?;

        let objects = root.optional("world", objects_of)?.unwrap_or_default();
        let ids = objects.iter().map(|&object| identity(object)).collect::<Result<Vec<_>>>()?;
        let added = ids.into_iter().filter(|(_, operation)| *operation == Operation::Add);
        let added = added.map(|(id, _)| id).collect();
        let mut attached = attached.into_iter().peekable();
        while let Some(&held) = attached.peek()
            && !self.needs_world(held, &added)?
        {
            self.attach(held)?;
            attached.next();
        }
        if !is_diff {
            self.frames.place_of.clear();
        }
        objects.into_iter().try_for_each(|object| self.apply(object))?;
        root.optional("world", |world| self.octomap(world))?;
        for held in attached {
            let body = held.required("object")?;
            let id = identity(body)?.0;
            if has_shapes(body)? && added.contains(&id) {
                return Err(named_twice(body, &id));
            }
            self.attach(held)?;
        }
        self.paint(root)
    }

    /// Whether an attached object takes its shapes or its frame from the same message's world.
    /// MoveIt attaches first, and fails on such an object; we let it wait.
    fn needs_world(&self, held: Node, added: &HashSet<String>) -> Result<bool> {
        let body = ATTACHED_COLLISION_OBJECT.check(held)?.required("object")?;
        Ok(match identity(body)? {
            (_, Operation::Remove) => false,
            (id, _) if !has_shapes(body)? => added.contains(&id),
            _ => frame_id(body)?.map(Node::id).transpose()?.is_some_and(|f| !self.frames.knows(&f)),
        })
    }

    /// Sets the joints and the base, and returns the attached objects that are still to be applied.
    pub(super) fn joints<'n>(&mut self, state: &State<'n>) -> Result<Vec<Node<'n>>> {
        let context = &mut self.scene().context;
        context.joints.extend(state.joints.clone());
        [context.velocities, context.accelerations] = state.rates_over(context);
        self.frames.place_links()?;
        if let Some(base) = state.world_from_base(&self.frames, &mut self.warnings)? {
            self.scene().world_from_base = base;
            self.frames.place_links()?;
        }
        // A state often lists joints that this URDF leaves out, such as wheels.
        let given = &self.frames.scene.context.joints;
        let is_whole = self.frames.robot.variables().iter().all(|v| given.contains_key(&v.name));
        if !state.unknown.is_empty() && !is_whole {
            let names = state.unknown.iter().map(|name| name.text()).collect::<Result<Vec<_>>>()?;
            let names = words::list(names);
            self.warnings.push(format!("the state names joints that the robot lacks: {names}"));
        }
        if state.is_diff {
            return Ok(state.attached.clone());
        } else if state.has_joints {
            self.scene().attached.clear();
        }
        let mut attached = Vec::new();
        for &held in &state.attached {
            match identity(ATTACHED_COLLISION_OBJECT.check(held)?.required("object")?)? {
                (_, Operation::Add) => attached.push(held),
                (id, _) => self.warnings.push(format!(
                    "the `operation` on attached object `{id}` is passed over, as in MoveIt: a \
                     `robot_state` without `is_diff` can only add"
                )),
            }
        }
        Ok(attached)
    }

    fn matrix(&mut self, root: Node, is_diff: bool) -> Result<()> {
        let node = root.get("allowed_collision_matrix");
        let read = |node| matrix::read(node, self.frames.robot, &mut self.warnings);
        let contacts = node.map(read).transpose()?.unwrap_or_default();
        let names = node.map(|node| node.items("entry_names")).transpose()?.unwrap_or_default();
        if !is_diff || !names.is_empty() {
            self.scene().contacts = contacts;
        } else if contacts != Contacts::default() {
            let warning = "as in MoveIt, a diff's `allowed_collision_matrix` is passed over if it \
                           has no `entry_names`";
            self.warnings.push(warning.into());
        }
        Ok(())
    }

    /// Each link's scale and padding.
    fn links(&mut self, root: Node) -> Result<()> {
        let robot = self.frames.robot;
        for entry in root.items("link_scale")? {
            let link = entry.only("link_name scale")?.required("link_name")?.text()?;
            if entry.required("scale")?.number()? != 1.0 && robot.link_id(&link).is_some() {
                let refusal = LINK_SCALE.admit("scale");
                entry
                    .check(refusal.map_err(|error| error.within(format_args!("link `{link}`"))))?;
            }
        }
        for entry in root.items("link_padding")? {
            let link = LINK_PADDING.check(entry)?.required("link_name")?.text()?;
            let padding = entry.optional("padding", Node::number)?.unwrap_or(0.0);
            entry.check(shape::validate_size("padding", padding))?;
            if padding == 0.0 {
                self.scene().link_padding.remove(&link);
            } else if let Err(error) = robot.require_link(&link) {
                self.warnings.push(format!("a `link_padding` is passed over: {error}"));
            } else {
                self.scene().link_padding.insert(link, padding);
            }
        }
        Ok(())
    }

    fn paint(&mut self, root: Node) -> Result<()> {
        let mut colors = HashMap::new();
        for entry in root.items("object_colors")? {
            let rgba: [f64; 4] =
                OBJECT_COLOR.check(entry)?.required("color")?.components("r g b a")?;
            colors.insert(entry.required("id")?.id()?, rgba.map(|c| c.clamp(0.0, 1.0) as f32));
        }
        let Scene { objects, attached, .. } = self.scene();
        for object in objects.iter_mut().chain(attached.iter_mut().map(|held| &mut held.object)) {
            if let Some(&color) = colors.get(&object.name) {
                let color = (color[3] > 0.0).then_some(color);
                object.geometry.iter_mut().for_each(|geometry| geometry.color = color);
            }
        }
        Ok(())
    }
}
