//! Objects and their groups, what the robot carries, and allowed contacts.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::File;
use super::shapes::{SHAPE_KEYS, ShapeReader, the_one};
use super::values::{self, POSE_KEYS};
use crate::mesh::MeshCache;
use crate::yaml::Node;
use crate::{AttachedObject, Color, Error, Object, Pose, Result, Robot, Scene, limits, words};

impl File<'_> {
    pub(in crate::scene) fn scene(self, robot: &Robot) -> Result<(Scene, Vec<String>)> {
        let resolver = self.resolver(robot)?;
        let mut reader = Reader {
            file: self,
            robot,
            shapes: ShapeReader { file: self, resolver, meshes: MeshCache::default() },
            scene: Scene::default(),
            taken: HashSet::new(),
            unnamed: HashMap::new(),
            members: BTreeMap::new(),
        };
        if let Some(base) = self.root.get("robot").and_then(|robot| robot.get("base")) {
            reader.scene.world_from_base = self.pose(base.only(POSE_KEYS)?)?;
        }
        reader.padding(self.root)?;
        reader.group(self.root, &Group::default())?;
        self.root.each("attached", |item| reader.attached(item))?;
        self.root.each("allowed_contacts", |pair| reader.allowed_contact(pair))?;
        Ok((reader.scene, reader.shapes.resolver.warnings()))
    }
}

/// What a group hands down to its members.
#[derive(Default)]
struct Group {
    /// The names of the groups from the outermost inward, each followed by `/`.
    prefix: String,
    world_from_group: Pose,
    color: Option<Color>,
}

struct Reader<'a> {
    file: File<'a>,
    robot: &'a Robot,
    shapes: ShapeReader<'a>,
    scene: Scene,
    taken: HashSet<String>,
    /// How many objects of each shape have no name.
    unnamed: HashMap<String, usize>,
    /// The objects that the full name of each object or group stands for.
    members: BTreeMap<String, Vec<String>>,
}

impl Reader<'_> {
    /// A link's own padding takes the place of the file's, even if it is less.
    fn padding(&mut self, root: Node) -> Result<()> {
        let general = root.optional("padding", values::size)?.unwrap_or(0.0);
        let mut paddings = vec![general; self.robot.links().len()];
        for entry in root.optional("link_padding", Node::map)?.into_iter().flatten() {
            paddings[entry.check(self.robot.require_link(entry.key))?.index()] =
                values::size(entry)?;
        }
        let least = paddings.iter().copied().fold(general, f64::min);
        let links = self.robot.links().iter().map(|link| link.name.clone());
        self.scene.padding = least;
        self.scene.link_padding = links.zip(paddings).filter(|&(_, own)| own > least).collect();
        Ok(())
    }

    fn group(&mut self, node: Node, group: &Group) -> Result<()> {
        let contents = format!("{SHAPE_KEYS} octomap shapes objects");
        for item in node.items("objects")? {
            item.only(&format!("name {contents} {POSE_KEYS} color"))?;
            let content = the_one(item, &contents)?;
            if content.key == "objects" {
                let name = item.optional("name", Node::text)?.map(|name| name + "/");
                let inner = Group {
                    prefix: group.prefix.clone() + &name.unwrap_or_default(),
                    world_from_group: group.world_from_group * self.file.pose(item)?,
                    color: values::color(item)?.or(group.color),
                };
                self.group(item, &inner)?;
            } else {
                let object = self.object(item, content, group)?;
                self.scene.objects.push(object);
            }
        }
        Ok(())
    }

    fn object(&mut self, item: Node, content: Node, group: &Group) -> Result<Object> {
        let name = item.optional("name", Node::text)?.unwrap_or_else(|| {
            let count = self.unnamed.entry(content.key.to_owned()).or_default();
            *count += 1;
            format!("{} {count}", content.key)
        });
        let name = group.prefix.clone() + &name;
        if self.taken.len() >= limits::OBJECTS {
            return Err(Error::too_large("objects in a scene", limits::OBJECTS));
        }
        if !self.taken.insert(name.clone()) {
            return Err(item.invalid(format!("two objects are named `{name}`")));
        }
        for end in name.match_indices('/').map(|(at, _)| at).chain([name.len()]) {
            self.members.entry(name[..end].to_owned()).or_default().push(name.clone());
        }
        let mut read = || {
            let geometry = self.shapes.geometry(content, values::color(item)?.or(group.color))?;
            Ok(Object::compound(&name, geometry, group.world_from_group * self.file.pose(item)?))
        };
        read().map_err(|error: Error| error.within(format_args!("object `{name}`")))
    }

    fn attached(&mut self, item: Node) -> Result<()> {
        let contents = format!("{SHAPE_KEYS} shapes object");
        item.only(&format!("link touch_links name {contents} {POSE_KEYS} color"))?;
        let robot = self.robot;
        let link_of = |node: Node| node.check(robot.require_link(&node.text()?));
        let name_of = |node: Node| link_of(node).map(|id| robot.links()[id.index()].name.clone());
        let link = item.required("link")?;
        let content = the_one(item, &contents)?;
        let object = if content.key == "object" {
            item.only("object link touch_links")?;
            let names = self.objects_named(content)?;
            let index =
                self.scene.objects.iter().position(|object| names == [object.name.as_str()]);
            let not_one = || content.invalid("expected one object that is not attached already");
            // It stays posed in the world until `grasp` knows where the robot starts.
            self.scene.objects.remove(index.ok_or_else(not_one)?)
        } else {
            self.object(item, content, &Group::default())?
        };
        let touch_links = item.each("touch_links", name_of)?;
        self.scene.attached.push(AttachedObject::new(object, name_of(link)?, touch_links));
        Ok(())
    }

    fn allowed_contact(&mut self, pair: Node) -> Result<()> {
        let [first, second] = pair.array(|side| {
            let names = if side.is_list() { side.list()? } else { vec![side] };
            let bodies = names.into_iter().map(|name| match name.text()? {
                text if text == "*" => Ok(vec![text]),
                text => match (self.robot.link_id(&text), self.members.contains_key(&text)) {
                    (Some(_), false) => Ok(vec![text]),
                    (Some(link), true)
                        if !self.robot.links()[link.index()].collisions.is_empty() =>
                    {
                        Err(name.invalid(format!(
                            "`{text}` could be the link or the object; rename the object"
                        )))
                    }
                    _ => self.objects_named(name),
                },
            });
            Ok(bodies.collect::<Result<Vec<_>>>()?.concat())
        })?;
        if first.len().saturating_mul(second.len()) > 10 * limits::OBJECTS {
            return Err(pair.place(Error::too_large("pairs in one entry", 10 * limits::OBJECTS)));
        }
        for (a, b) in first.iter().flat_map(|a| second.iter().map(move |b| (a, b))) {
            match (a.as_str(), b.as_str()) {
                ("*", "*") => return Err(pair.invalid("`*` can stand on one side only")),
                ("*", name) | (name, "*") => self.scene.allow_all(name),
                _ => self.scene.allow(a, b),
            }
        }
        Ok(())
    }

    /// The objects behind a full name, or behind the end of one if no other name ends so.
    fn objects_named(&self, node: Node) -> Result<Vec<String>> {
        let name = node.text()?;
        let members_of = |full: &String| match &self.members[full] {
            members if members.len() > 1 && members.contains(full) => {
                Err(node.invalid(format!("`{full}` could be the object or the group; rename one")))
            }
            members => Ok(members.clone()),
        };
        if self.members.contains_key(&name) {
            return members_of(&name);
        }
        let ending = format!("/{name}");
        let alike: Vec<_> = self.members.keys().filter(|full| full.ends_with(&ending)).collect();
        match alike[..] {
            [only] => members_of(only),
            [] => {
                let links = self.robot.links().iter().map(|link| &link.name);
                let known = self.members.keys().chain(links).map(String::as_str);
                Err(node.place(words::unknown("link or object", &name, known)))
            }
            _ => Err(node.invalid(format!("`{name}` could be any of {}", words::list(alike)))),
        }
    }
}
