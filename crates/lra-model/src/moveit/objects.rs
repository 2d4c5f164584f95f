//! `CollisionObject` and `AttachedCollisionObject`.

use std::path::Path;
use std::sync::Arc;

use super::frames::Frames;
use super::octomap::{self, Update};
use super::shapes::{plane, posed, primitive, triangles};
use super::{constant, paired, read_pose};
use crate::fields::planning_scene::{ATTACHED_COLLISION_OBJECT, COLLISION_OBJECT, MESH};
use crate::mesh::MeshCache;
use crate::resolver::Resolver;
use crate::yaml::Node;
use crate::{AttachedObject, Error, Geometry, Object, Pose, Result, Scene, Shape, limits, pose};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operation {
    Add,
    Remove,
    Append,
    Move,
}

/// A copy of a scene that messages change, one after another.
pub(super) struct World<'a> {
    pub(super) frames: Frames<'a>,
    pub(super) warnings: Vec<String>,
    /// The paths of meshes start here.
    file: Option<&'a Path>,
    meshes: Option<(Resolver, MeshCache)>,
}

impl<'a> World<'a> {
    pub(super) fn new(frames: Frames<'a>, file: Option<&'a Path>) -> Self {
        Self { frames, warnings: Vec::new(), file, meshes: None }
    }

    pub(super) fn scene(&mut self) -> &mut Scene {
        self.frames.scene.to_mut()
    }

    /// The scene as the messages leave it, and what was odd in them.
    pub(super) fn finish(mut self) -> Result<(Scene, Vec<String>)> {
        self.warnings.extend(self.meshes.iter().flat_map(|(resolver, _)| resolver.warnings()));
        let Frames { robot, scene, place_of, .. } = self.frames;
        let (mut scene, mut places) = (scene.into_owned(), 0..);
        scene.objects.retain(|object| places.next() == place_of.get(&object.name).copied());
        scene.validate_for(robot).map(|()| (scene, self.warnings))
    }

    fn take(&mut self, id: &str) -> Option<Object> {
        let place = self.frames.place_of.remove(id)?;
        let blank = Object::compound(id, Vec::new(), Pose::identity());
        Some(std::mem::replace(&mut self.scene().objects[place], blank))
    }

    fn put(&mut self, mut object: Object) -> Result<()> {
        if let Some(&place) = self.frames.place_of.get(&object.name) {
            let old = &mut self.scene().objects[place];
            let color = old.geometry.first().and_then(|part| part.color);
            object.geometry.iter_mut().for_each(|part| part.color = part.color.or(color));
            *old = object;
            return Ok(());
        }
        self.check_room()?;
        self.frames.place_of.insert(object.name.clone(), self.frames.scene.objects.len());
        self.scene().objects.push(object);
        Ok(())
    }

    fn check_room(&self) -> Result<()> {
        if self.frames.place_of.len() + self.frames.scene.attached.len() >= limits::OBJECTS {
            return Err(Error::too_large("objects in a scene", limits::OBJECTS));
        }
        Ok(())
    }

    fn place_of_attached(&self, id: &str) -> Option<usize> {
        self.frames.scene.attached.iter().position(|held| held.object.name == id)
    }

    /// Applies a `CollisionObject`.
    pub(super) fn apply(&mut self, node: Node) -> Result<()> {
        let (id, operation) = identity(node)?;
        let object = match (operation, self.frames.object(&id).cloned()) {
            (Operation::Remove, _) => {
                self.remove(&id);
                return Ok(());
            }
            (Operation::Move, Some(old)) => self.moved(node, old)?,
            (Operation::Move, None) => {
                return Err(node.invalid(format!("there is no `{id}` to move")));
            }
            _ if self.place_of_attached(&id).is_some() => return Err(named_twice(node, &id)),
            (Operation::Append, Some(old)) => {
                let new = self.read(node, &id)?;
                let pose = old.pose;
                Object { subframes: new.subframes.clone(), ..self.joined(old, new, pose) }
            }
            _ => self.read(node, &id)?,
        };
        self.put(object)
    }

    /// Applies the octomap of a `PlanningSceneWorld`, which takes the place of the one before.
    pub(super) fn octomap(&mut self, world: Node) -> Result<()> {
        match octomap::read(world, &self.frames)? {
            Update::Nothing => {}
            Update::Empty => drop(self.take(octomap::NAME)),
            Update::Map(map) => self.put(map)?,
        }
        Ok(())
    }

    /// Removes an object, or all but the octomap, and the pairs that name it.
    fn remove(&mut self, id: &str) {
        let all =
            || self.frames.place_of.keys().filter(|id| *id != octomap::NAME).cloned().collect();
        let ids: Vec<String> = if id.is_empty() { all() } else { vec![id.to_owned()] };
        for id in ids {
            if self.frames.place_of.remove(&id).is_some() {
                self.scene().contacts.remove_pairs_of(&id);
            } else if self.place_of_attached(&id).is_none() {
                self.warnings.push(format!("there is no `{id}` to remove"));
            }
        }
    }

    /// The shapes of both in one frame, at `pose`. MoveIt does not compensate for their own poses.
    fn joined(&mut self, mut old: Object, new: Object, pose: Pose) -> Object {
        if !pose::same(&old.pose, &new.pose) {
            self.warnings.push(format!(
                "`{}` and what is appended to it have different poses; as in MoveIt, all its \
                 shapes take one of them",
                old.name
            ));
        }
        old.geometry.extend(new.geometry);
        old.subframes.extend(new.subframes);
        Object { pose, ..old }
    }

    fn moved(&self, node: Node, mut object: Object) -> Result<Object> {
        object.pose = self.frames.of(node)?.unwrap_or_default() * own_pose(node)?;
        let lists = ["primitive_poses", "mesh_poses", "plane_poses"];
        let poses = lists.iter().map(|key| node.each(key, read_pose));
        let poses = poses.collect::<Result<Vec<_>>>()?.concat();
        let (id, count) = (&object.name, object.geometry.len());
        if poses.is_empty() {
            return Ok(object);
        } else if poses.len() != count {
            let cause = format!("`{id}` has {count} shapes, but {} poses are given", poses.len());
            return Err(node.invalid(cause));
        } else if object.geometry.iter().any(|part| part.shape == Shape::Plane) {
            let cause = format!("`plane_poses` cannot move the plane of `{id}`; give `pose` alone");
            return Err(node.unsupported(cause));
        }
        object.geometry.iter_mut().zip(poses).for_each(|(part, pose)| part.pose = pose);
        Ok(object)
    }

    /// Applies an `AttachedCollisionObject`.
    pub(super) fn attach(&mut self, node: Node) -> Result<()> {
        let body = ATTACHED_COLLISION_OBJECT.check(node)?.required("object")?;
        let (id, operation) = identity(body)?;
        match operation {
            Operation::Remove => return self.detach(node, &id),
            Operation::Move => return Err(body.unsupported("an attached object cannot `move`")),
            Operation::Add | Operation::Append => {}
        }
        let link = node.required("link_name")?;
        let link_name = link.text()?;
        let link = link.check(self.frames.robot.require_link(&link_name))?;
        let mut object = if operation == Operation::Add && !has_shapes(body)? {
            let absent = || format!("`{id}` has no shapes, and is not in the world");
            self.take(&id).ok_or_else(|| body.invalid(absent()))?
        } else {
            let object = self.read(body, &id)?;
            let is_at_origin = pose::same(&self.frames.world_from_link(link), &Pose::identity());
            if self.frames.of(body)?.is_none() && !is_at_origin {
                self.warnings.push(format!(
                    "`{id}` has no `frame_id`, so as in MoveIt its pose is in the planning frame, \
                     not in that of `{link_name}`"
                ));
            }
            self.take(&id);
            object
        };
        object.pose = self.frames.world_from_link(link).inv_mul(&object.pose);
        let mut touch_links = node.each("touch_links", Node::text)?;
        let old = self.place_of_attached(&id).map(|place| self.scene().attached.remove(place));
        if let Some(old) = old.filter(|_| operation == Operation::Append) {
            let pose = if is_unset(&own_pose(body)?) { old.object.pose } else { object.pose };
            object = self.joined(old.object, object, pose);
            touch_links.retain(|link| !old.touch_links.contains(link));
            touch_links.extend(old.touch_links);
        }
        self.check_room()?;
        self.scene().attached.push(AttachedObject::new(object, link_name, touch_links));
        Ok(())
    }

    /// Leaves an attached object in the world, where it is. Without an id, all those of a link.
    fn detach(&mut self, node: Node, id: &str) -> Result<()> {
        let (robot, link) = (self.frames.robot, node.optional("link_name", Node::text)?);
        let link = link.filter(|link| !link.is_empty());
        link.iter().try_for_each(|link| node.check(robot.require_link(link)).map(drop))?;
        let is_on_link =
            |held: &AttachedObject| link.as_ref().is_none_or(|link| held.link == *link);
        let is_meant = |held: &AttachedObject| match id {
            "" => is_on_link(held),
            _ => held.object.name == id,
        };
        let attached = std::mem::take(&mut self.scene().attached);
        let (released, kept): (Vec<_>, _) = attached.into_iter().partition(is_meant);
        self.scene().attached = kept;
        if released.is_empty() && !id.is_empty() {
            self.warnings.push(format!("there is no `{id}` to detach"));
        }
        for held in released {
            if !is_on_link(&held) {
                return Err(node.invalid(format!("`{id}` is attached to `{}`", held.link)));
            }
            let world_from_link = self.frames.world_from_link(robot.require_link(&held.link)?);
            self.put(Object { pose: world_from_link * held.object.pose, ..held.object })?;
        }
        Ok(())
    }

    /// The object that a message spells out, in the world.
    fn read(&mut self, node: Node, id: &str) -> Result<Object> {
        let mut read = || {
            let mut parts = Vec::new();
            for (shape, pose) in posed(node, "primitives", "primitive_poses")? {
                parts.push((Some(primitive(shape)?), pose));
            }
            for (shape, pose) in posed(node, "meshes", "mesh_poses")? {
                parts.push((self.mesh(shape, id)?, pose));
            }
            for (shape, pose) in posed(node, "planes", "plane_poses")? {
                parts.push((Some(plane(shape)?), pose));
            }
            let mut placement = own_pose(node)?;
            match &mut parts[..] {
                [(_, pose)] if is_unset(&placement) => std::mem::swap(&mut placement, pose),
                _ => {}
            }
            let place = |(part, pose): (Option<Geometry>, Pose)| {
                part.map(|part| Geometry { pose: pose * part.pose, ..part })
            };
            let geometry = parts.into_iter().filter_map(place).collect();
            let pose = self.frames.of(node)?.unwrap_or_default() * placement;
            let mut object = Object::compound(id, geometry, pose);
            for (name, pose) in paired(node, "subframe_names", "subframe_poses")? {
                object.subframes.insert(name.id()?, read_pose(pose)?);
            }
            Ok(object)
        };
        let object = read().map_err(|error: Error| error.within(format_args!("object `{id}`")))?;
        if object.geometry.is_empty() {
            return Err(node.invalid(format!("object `{id}` has no shapes")));
        }
        Ok(object)
    }

    /// Robowflex may name a file, and its scale, in place of the triangles.
    fn mesh(&mut self, node: Node, id: &str) -> Result<Option<Geometry>> {
        let mesh = if let Some(address) = MESH.check(node)?.get("resource") {
            let scale = node.optional("dimensions", |scale| scale.array(Node::number))?;
            let (resolver, cache) = self.meshes.get_or_insert_with(|| {
                (
                    Resolver::new(self.file, self.frames.robot.package_dirs()).guessing(),
                    MeshCache::default(),
                )
            });
            node.only("resource dimensions")?;
            let path = address.check(resolver.file(&address.text()?))?;
            Some(address.check(cache.load(&path, scale.unwrap_or([1.0; 3])))?)
        } else {
            triangles(node.only("vertices triangles")?)?.map(Arc::new)
        };
        self.warnings.extend(mesh.is_none().then(|| format!("a mesh of `{id}` is empty")));
        Ok(mesh.map(|mesh| Geometry::new(Shape::Mesh(mesh), Pose::identity())))
    }
}

/// The id and the operation of a `CollisionObject`.
pub(super) fn identity(node: Node) -> Result<(String, Operation)> {
    use Operation::{Add, Append, Move, Remove};
    let names = ["add", "remove", "append", "move"];
    let number = COLLISION_OBJECT.check(node)?.optional("operation", |op| constant(op, &names))?;
    if node.optional("id", Node::id)?.is_some_and(|id| id == octomap::NAME) {
        return Err(node.invalid(format!("the id `{}` is kept for the octomap", octomap::NAME)));
    }
    match [Add, Remove, Append, Move][number.unwrap_or(0)] {
        Remove => Ok((node.optional("id", Node::id)?.unwrap_or_default(), Remove)),
        operation => Ok((node.required("id")?.id()?, operation)),
    }
}

pub(super) fn has_shapes(node: Node) -> Result<bool> {
    let lists = [node.items("primitives")?, node.items("meshes")?, node.items("planes")?];
    Ok(lists.iter().any(|list| !list.is_empty()))
}

/// MoveIt would hold two bodies of one name.
pub(super) fn named_twice(node: Node, id: &str) -> Error {
    node.invalid(format!("`{id}` names both an attached object and one in the world"))
}

fn own_pose(node: Node) -> Result<Pose> {
    Ok(node.optional("pose", read_pose)?.unwrap_or_default())
}

/// MoveIt takes the exact identity for a pose that was never set.
fn is_unset(pose: &Pose) -> bool {
    pose.translation.vector == nalgebra::Vector3::zeros() && pose.rotation.w == 1.0
}
