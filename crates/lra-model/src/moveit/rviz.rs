//! The `.scene` files that RViz exports.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use nalgebra::Point3;

use super::rotation;
use crate::{Error, Geometry, Mesh, Object, Pose, Result, Scene, Shape, limits, pose, text, words};

pub(crate) fn is_rviz_scene(text: &str, path: Option<&Path>) -> bool {
    let mut lines = text.lines().skip(1).map(str::trim).filter(|line| !line.is_empty());
    let starts_so = lines.next().is_some_and(|line| line.starts_with("* ") || line == ".");
    starts_so
        || path.is_some_and(|path| text::extension_of(path) == "scene") && !text.contains(": ")
}

/// The scene, and what is odd in it.
pub(crate) fn read_rviz_scene(text: &str) -> Result<(Scene, Vec<String>)> {
    let mut reader = Reader { rest: text };
    let scene = reader.scene().map_err(|error| {
        let read = &text[..text.len() - reader.rest.len()];
        error.at_line(read.trim_end().matches('\n').count() + 1)
    })?;
    let warning = "what follows the `.` that ends the scene is passed over, as in MoveIt";
    Ok((scene, Vec::from_iter(reader.next().map(|_| warning.to_owned()))))
}

struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Iterator for Reader<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let text = self.rest.trim_start();
        let word;
        (word, self.rest) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
        (!word.is_empty()).then_some(word)
    }
}

impl<'a> Reader<'a> {
    fn scene(&mut self) -> Result<Scene> {
        self.line();
        let mut scene = Scene::default();
        let (mut is_new_format, mut place_of) = (None, HashMap::new());
        loop {
            match self.word()? {
                "." => break,
                "*" => {}
                other => {
                    let found = words::excerpt(other);
                    return Err(Error::invalid(format!(
                        "expected `* name` or `.`, found `{found}`"
                    )));
                }
            }
            let count = scene.objects.len();
            if count >= limits::OBJECTS {
                return Err(Error::too_large("objects in a scene", limits::OBJECTS));
            }
            let name = self.line();
            let next_line = self.rest.trim_start().lines().next().unwrap_or_default();
            let has_pose = *is_new_format.get_or_insert(next_line.split_whitespace().count() > 1);
            let object = self.object(name, has_pose);
            let mut object = object.map_err(|e| e.within(format_args!("object `{name}`")))?;
            // A name that comes again keeps its shapes, and takes the new pose and subframes.
            match scene.objects.get_mut(*place_of.entry(name).or_insert(count)) {
                Some(old) => {
                    old.geometry.append(&mut object.geometry);
                    (old.pose, old.subframes) = (object.pose, object.subframes);
                }
                None => scene.objects.push(object),
            }
        }
        Ok(scene)
    }

    /// The newer format has a pose before the shapes, and subframes after them.
    fn object(&mut self, name: &str, has_pose: bool) -> Result<Object> {
        let pose = if has_pose { self.pose()? } else { Pose::identity() };
        let geometry = (0..self.count()?).map(|_| self.geometry()).collect::<Result<_>>()?;
        let mut object = Object::compound(name, geometry, pose);
        if has_pose {
            for _ in 0..self.count()? {
                object.subframes.insert(self.word()?.to_owned(), self.pose()?);
            }
        }
        Ok(object)
    }

    fn geometry(&mut self) -> Result<Geometry> {
        let mut offset = Pose::identity();
        let shape = match self.word()?.to_lowercase().as_str() {
            "box" => Shape::Box { size: self.numbers::<3>()?.into() },
            "sphere" => self.numbers().map(|[radius]| Shape::Sphere { radius })?,
            "cylinder" => {
                self.numbers().map(|[radius, length]| Shape::Cylinder { radius, length })?
            }
            "cone" => self.numbers().map(|[radius, length]| Shape::Cone { radius, length })?,
            "mesh" => Shape::Mesh(Arc::new(self.mesh()?)),
            "plane" => {
                offset = pose::of_plane(self.numbers()?)?;
                Shape::Plane
            }
            other => {
                let known = ["box", "sphere", "cylinder", "cone", "mesh", "plane"];
                return Err(words::unknown("shape", other, known));
            }
        };
        let geometry = Geometry::new(shape.validated()?, self.pose()? * offset);
        let color = self.numbers::<4>()?.map(|channel| channel.clamp(0.0, 1.0) as f32);
        Ok(geometry.with_color((color != [0.0; 4]).then_some(color)))
    }

    fn mesh(&mut self) -> Result<Mesh> {
        let (vertices, triangles) = (self.count()?, self.count()?);
        let vertices = (0..vertices).map(|_| self.numbers().map(Point3::from));
        let vertices = vertices.collect::<Result<_>>()?;
        let mut index = || self.count().map(|index| index as u32);
        let triangles = (0..triangles).map(|_| Ok([index()?, index()?, index()?]));
        Mesh::new(vertices, triangles.collect::<Result<_>>()?)
    }

    fn pose(&mut self) -> Result<Pose> {
        pose::new(self.numbers()?, rotation(self.numbers()?)?)
    }

    fn numbers<const N: usize>(&mut self) -> Result<[f64; N]> {
        words::next_numbers(self)
    }

    fn count(&mut self) -> Result<usize> {
        words::whole_number(self.word()?)
    }

    fn word(&mut self) -> Result<&'a str> {
        self.next().ok_or_else(|| Error::invalid("the file is cut short: it does not end with `.`"))
    }

    fn line(&mut self) -> &'a str {
        let line;
        (line, self.rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
        line.trim()
    }
}
