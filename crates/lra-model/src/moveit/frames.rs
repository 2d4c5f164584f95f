//! The frames that a message may refer to.

use std::borrow::Cow;
use std::collections::HashMap;

use super::read_pose;
use crate::fields::planning_scene::{HEADER, TRANSFORM_STAMPED};
use crate::yaml::Node;
use crate::{Error, LinkId, Object, Pose, Result, Robot, Scene, pose, words};

/// Where a name leads.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub(crate) world_from_frame: Pose,
    /// The link that it moves with, and `link_from_frame`.
    pub(crate) carrier: Option<(LinkId, Pose)>,
}

/// A scene, with the robot in its current state.
pub(crate) struct Frames<'a> {
    pub(crate) robot: &'a Robot,
    pub(super) scene: Cow<'a, Scene>,
    /// The place of each object in the scene's list. One that is removed only leaves this map.
    pub(super) place_of: HashMap<String, usize>,
    world_from_link: Vec<Pose>,
}

impl<'a> Frames<'a> {
    pub(crate) fn new(robot: &'a Robot, scene: &'a Scene) -> Result<Self> {
        let place_of = scene.objects.iter().map(|object| object.name.clone()).zip(0..).collect();
        let mut frames =
            Self { robot, scene: Cow::Borrowed(scene), place_of, world_from_link: Vec::new() };
        frames.place_links().map(|()| frames)
    }

    /// Follows a change of the scene's joints or base.
    pub(super) fn place_links(&mut self) -> Result<()> {
        let mut state = self.robot.default_state();
        for (value, variable) in state.iter_mut().zip(self.robot.variables()) {
            *value = self.scene.context.joints.get(&variable.name).copied().unwrap_or(*value);
        }
        let poses = self.robot.link_poses(&state)?;
        self.world_from_link = poses.iter().map(|pose| self.scene.world_from_base * pose).collect();
        Ok(())
    }

    pub(super) fn world_from_link(&self, link: LinkId) -> Pose {
        self.world_from_link[link.index()]
    }

    pub(super) fn object(&self, id: &str) -> Option<&Object> {
        self.place_of.get(id).map(|&place| &self.scene.objects[place])
    }

    /// All that a name could mean, in the order in which MoveIt looks.
    fn readings(&self, name: &str) -> Vec<(Cow<'static, str>, Frame)> {
        let still = |world_from_frame| Frame { world_from_frame, carrier: None };
        let on = |link, pose| Frame {
            world_from_frame: self.world_from_link(link) * pose,
            carrier: Some((link, pose)),
        };
        let mut found = Vec::new();
        if let Some(link) = self.robot.link_id(name) {
            found.push(("the link".into(), on(link, Pose::identity())));
        } else if name.is_empty() || self.robot.outer_frame() == Some(name) {
            found.push(("the planning frame".into(), still(Pose::identity())));
        }
        let splits = name.match_indices('/').map(|(at, _)| (&name[..at], Some(&name[at + 1..])));
        for (id, subframe) in [(name, None)].into_iter().chain(splits) {
            let held = self.scene.attached.iter().find(|held| held.object.name == id);
            let Some(object) = held.map(|held| &held.object).or(self.object(id)) else { continue };
            let (what, pose) = match subframe.map(|subframe| object.subframes.get(subframe)) {
                None => ("the object".into(), object.pose),
                Some(Some(pose)) => (format!("a subframe of `{id}`").into(), object.pose * pose),
                Some(None) => continue,
            };
            match held.map(|held| self.robot.link_id(&held.link)) {
                None => found.push((what, still(pose))),
                Some(link) => found.extend(link.map(|link| (what, on(link, pose)))),
            }
        }
        match self.scene.context.fixed.get(name) {
            Some(&pose) => found.push(("the fixed frame".into(), still(pose))),
            None if found.is_empty() && name == "world" => {
                found.push(("the planning frame".into(), still(Pose::identity())));
            }
            None => {}
        }
        found
    }

    pub(super) fn knows(&self, name: &str) -> bool {
        !self.readings(name.trim_start_matches('/')).is_empty()
    }

    /// The frame of a link, an object, a subframe, a fixed frame or the world. A name that leads
    /// to two places is an error.
    pub(crate) fn resolve(&self, name: &str) -> Result<Frame> {
        let readings = self.readings(name.trim_start_matches('/'));
        let Some(((first, frame), others)) = readings.split_first() else {
            return Err(self.unknown(name));
        };
        match others.iter().find(|o| !pose::same(&o.1.world_from_frame, &frame.world_from_frame)) {
            Some((second, _)) => Err(Error::invalid(format!(
                "the frame `{name}` could be {first} or {second}; rename one"
            ))),
            None => Ok(*frame),
        }
    }

    fn unknown(&self, name: &str) -> Error {
        let objects = self.scene.objects.iter().filter(|o| self.place_of.contains_key(&o.name));
        let objects = objects.chain(self.scene.attached.iter().map(|held| &held.object));
        let of_objects = objects.flat_map(|object| {
            let subframes = object.subframes.keys().map(|sub| format!("{}/{sub}", object.name));
            subframes.chain([object.name.clone()])
        });
        let of_objects: Vec<_> = of_objects.collect();
        let links = self.robot.links().iter().map(|link| &link.name);
        let known = self.scene.context.fixed.keys().chain(&of_objects).chain(links);
        words::unknown("frame", name, known.map(String::as_str).chain(["world"]))
    }

    /// `world_from_frame` for the frame in a message's header, if it names one.
    pub(crate) fn of(&self, message: Node) -> Result<Option<Pose>> {
        let Some(frame) = frame_id(message)? else { return Ok(None) };
        Ok(Some(frame.check(self.resolve(&frame.id()?))?.world_from_frame))
    }

    /// Whether one of a scene's `fixed_frame_transforms` depends on the robot's state.
    pub(super) fn names_link(&self, transform: Node) -> Result<bool> {
        Ok(ends(transform)?.iter().any(|name| self.robot.link_id(name).is_some()))
    }

    /// Adds or renews one of a scene's `fixed_frame_transforms`.
    pub(super) fn add_fixed(&mut self, node: Node) -> Result<()> {
        let [header, child] = ends(node)?;
        let transform = node.optional("transform", read_pose)?.unwrap_or_default();
        let fixed = |name: &str| self.scene.context.fixed.get(name).copied();
        let is_outer = |name: &str| name.is_empty() || self.robot.outer_frame() == Some(name);
        let given = |name: &str| match self.robot.link_id(name) {
            Some(link) => Some(self.world_from_link(link)),
            None => is_outer(name).then(Pose::identity),
        };
        let known = |name: &str| fixed(name).or((name == "world").then(Pose::identity));
        // MoveIt puts the new frame in the header and the planning frame in the child: the reverse
        // of tf, which we take only where the child cannot be the planning frame.
        let (name, pose) = match (given(&header), given(&child).or(known(&child))) {
            (Some(a), Some(b))
                if pose::same(&a, &(b * transform)) || pose::same(&b, &(a * transform)) =>
            {
                return Ok(());
            }
            (Some(_), _) if given(&child).is_some() => {
                return Err(node.invalid(format!(
                    "the transform between `{header}` and `{child}` contradicts the robot's state"
                )));
            }
            (Some(a), _) => (child, a * transform),
            (None, _) if header == "world" && given(&child).is_none() => {
                (child, known(&header).unwrap_or_default() * transform)
            }
            (None, Some(b)) => (header, b * transform),
            (None, None) => match known(&header) {
                Some(a) => (child, a * transform),
                None => {
                    self.scene.to_mut().context.fixed.insert(child, Pose::identity());
                    (header, transform)
                }
            },
        };
        self.scene.to_mut().context.fixed.insert(name, pose);
        Ok(())
    }
}

/// The frames in the header and the child of a `TransformStamped`.
fn ends(transform: Node) -> Result<[String; 2]> {
    let name = |node: Option<Node>| {
        Ok(node.map(Node::id).transpose()?.unwrap_or_default().trim_start_matches('/').to_owned())
    };
    let child = TRANSFORM_STAMPED.check(transform)?.get("child_frame_id");
    Ok([name(frame_id(transform)?)?, name(child)?])
}

/// The `frame_id` of a message's header, unless it is empty.
pub(super) fn frame_id(message: Node) -> Result<Option<Node>> {
    let header = message.optional("header", |header| HEADER.check(header))?;
    let frame = header.and_then(|header| header.get("frame_id"));
    Ok(frame.filter(|frame| !frame.text().is_ok_and(|name| name.is_empty())))
}
