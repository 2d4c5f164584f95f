//! COLLADA. As in RViz, `<unit>` scales everything and `<up_axis>` turns nothing.

mod geometry;
mod skin;

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use lra_input::xml::{self, Element};
use lra_input::{Error, Result, words};
use nalgebra::{Matrix4, Unit, Vector3};

use super::instances::Instances;
use super::{Part, Purpose};
use crate::Color;

pub(super) fn parse(text: &str, purpose: Purpose) -> Result<Vec<Part>> {
    let text = xml::repair(text)?;
    let document = xml::parse(&text)?;
    let root = Element::root(&document, "COLLADA")?;
    let elements = || root.0.descendants().filter(|node| node.is_element()).map(Element);
    let ids = elements().rev().filter_map(|e| Some(((e.tag(), e.attribute("id")?), e)));
    let mut reader = Reader {
        library: Library(ids.collect()),
        meshes: HashMap::new(),
        found: Instances::default(),
        skeleton: skin::Skeleton::default(),
    };
    let metres = Matrix4::new_scaling(unit(root)?);
    let scene = match root.child("scene").and_then(|scene| scene.child("instance_visual_scene")) {
        Some(instance) => Some(reader.library.target(instance, "url", "visual_scene")?),
        None => elements().find(|element| element.tag() == "visual_scene"),
    };
    match scene {
        Some(scene) => reader.node(scene, metres, 0)?,
        None => {
            for geometry in elements().filter(|element| element.tag() == "geometry") {
                reader.geometry(geometry, geometry, &metres)?;
            }
        }
    }
    if purpose == Purpose::Collision {
        reader.skeleton.check(&metres, &mut reader.found)?;
        elements().try_for_each(|element| check_inner_unit(element, metres[0]))?;
    }
    Ok(reader.found.parts)
}

/// COLLADA lets a part of a file have a unit of its own, which MoveIt passes over.
fn check_inner_unit(element: Element, outer: f64) -> Result<()> {
    let holds_shape =
        "library_geometries geometry library_nodes node library_visual_scenes visual_scene";
    let own = element.child("asset").and_then(|asset| asset.child("unit"));
    let Some(own) = own.filter(|_| holds_shape.split(' ').any(|tag| tag == element.tag())) else {
        return Ok(());
    };
    let inner = unit(element)?;
    if (inner / outer - 1.0).abs() < 1e-6 {
        return Ok(());
    }
    Err(own.place(Error::unsupported(format!(
        "this <unit> is {inner} m, but MoveIt would take the file's, {outer} m; export with one unit"
    ))))
}

fn unit(root: Element) -> Result<f64> {
    let Some(unit) = root.child("asset").and_then(|asset| asset.child("unit")) else {
        return Ok(1.0);
    };
    match unit.attribute("meter").map_or(Ok(1.0), number).map_err(|error| unit.place(error))? {
        metres if metres > 0.0 => Ok(metres),
        metres => Err(unit.invalid(format!("a unit cannot be {metres} m long"))),
    }
}

/// Some exporters write the decimal comma of their locale.
fn number(word: &str) -> Result<f64> {
    words::number(word).or_else(|error| words::number(&word.replacen(',', ".", 1)).or(Err(error)))
}

/// The words in an element. A comment that stood among them is gone by now.
fn content<T>(element: Element, read: fn(&str) -> Result<T>) -> Result<Vec<T>> {
    let values = element.0.text().unwrap_or_default().split_ascii_whitespace().map(read);
    values.collect::<Result<_>>().map_err(|error| element.place(error))
}

/// Elements by their tag and `id`.
struct Library<'a>(HashMap<(&'a str, &'a str), Element<'a>>);

impl<'a> Library<'a> {
    fn find(&self, from: Element<'a>, attribute: &str, tag: &'a str) -> Option<Element<'a>> {
        let id = from.attribute(attribute)?.trim_start_matches('#');
        let decoded = lra_input::resolver::percent_decoded(id);
        self.0.get(&(tag, id)).copied().or_else(|| {
            let known: &HashMap<(&str, &str), Element<'a>> = &self.0;
            known.get(&(tag, decoded.as_str())).copied()
        })
    }

    fn target(&self, from: Element<'a>, attribute: &str, tag: &'a str) -> Result<Element<'a>> {
        let address = words::excerpt(from.required(attribute)?);
        let missing = || from.invalid(format!("there is no <{tag}> `{address}` in this file"));
        self.find(from, attribute, tag).ok_or_else(missing)
    }

    /// The diffuse colour that an instance binds to a material's symbol.
    fn color(&self, instance: Element<'a>, symbol: &str) -> Option<Color> {
        let bindings = instance.child("bind_material")?.child("technique_common")?;
        let binding =
            bindings.elements().find(|binding| binding.attribute("symbol") == Some(symbol))?;
        let material = self.find(binding, "target", "material")?;
        let effect = self.find(material.child("instance_effect")?, "url", "effect")?;
        let technique = effect.child("profile_COMMON")?.child("technique")?;
        let color =
            technique.elements().find_map(|shader| shader.child("diffuse"))?.child("color")?;
        let [r, g, b] =
            content(color, number).ok()?.first_chunk()?.map(|c| c.clamp(0.0, 1.0) as f32);
        Some([r, g, b, 1.0])
    }
}

struct Reader<'a> {
    library: Library<'a>,
    /// The parts of each geometry read so far, with the symbols of their materials.
    meshes: HashMap<roxmltree::NodeId, Vec<(Part, &'a str)>>,
    found: Instances,
    skeleton: skin::Skeleton<'a>,
}

impl<'a> Reader<'a> {
    fn node(&mut self, node: Element<'a>, mut matrix: Matrix4<f64>, depth: usize) -> Result<()> {
        for child in node.elements() {
            self.found.enter_node(depth).map_err(|error| node.place(error))?;
            matrix *= transform(child)?;
        }
        self.skeleton.add_node(node, matrix);
        for child in node.elements() {
            let library = &self.library;
            match child.tag() {
                "node" => self.node(child, matrix, depth + 1)?,
                "instance_node" => {
                    self.node(library.target(child, "url", "node")?, matrix, depth + 1)?
                }
                "instance_geometry" => {
                    self.geometry(library.target(child, "url", "geometry")?, child, &matrix)?
                }
                "instance_controller" => {
                    let skin =
                        library.target(child, "url", "controller")?.required_child("skin")?;
                    self.skeleton.add_skin(skin, matrix);
                    self.geometry(library.target(skin, "source", "geometry")?, child, &matrix)?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn geometry(
        &mut self,
        geometry: Element<'a>,
        instance: Element<'a>,
        matrix: &Matrix4<f64>,
    ) -> Result<()> {
        let parts = match self.meshes.entry(geometry.0.id()) {
            Entry::Occupied(read) => read.into_mut(),
            Entry::Vacant(new) => new.insert(geometry::read(geometry, &self.library)?),
        };
        let mut add = |(part, symbol): &(Part, &str)| {
            self.found.add(part, matrix, self.library.color(instance, symbol))
        };
        parts.iter().try_for_each(&mut add)
    }
}

/// What a child of a node adds to its transform.
fn transform(element: Element) -> Result<Matrix4<f64>> {
    let tag = element.tag();
    if !["matrix", "translate", "rotate", "scale", "lookat", "skew"].contains(&tag) {
        return Ok(Matrix4::identity());
    }
    Ok(match (tag, &content(element, number)?[..]) {
        ("matrix", rows) if rows.len() == 16 => {
            let mut matrix = Matrix4::from_row_slice(rows);
            matrix.set_row(3, &[0.0, 0.0, 0.0, 1.0].into());
            matrix
        }
        ("translate", &[x, y, z]) => Matrix4::new_translation(&Vector3::new(x, y, z)),
        ("scale", &[x, y, z]) => Matrix4::new_nonuniform_scaling(&Vector3::new(x, y, z)),
        ("rotate", &[x, y, z, degrees]) => Unit::try_new(Vector3::new(x, y, z), 0.0)
            .map_or_else(Matrix4::identity, |axis| {
                Matrix4::from_axis_angle(&axis, degrees.to_radians())
            }),
        ("lookat", values) if values.len() == 9 => {
            let [eye, target, up] =
                [0, 3, 6].map(|at| Vector3::from_row_slice(&values[at..at + 3]));
            nalgebra::Isometry3::look_at_rh(&eye.into(), &target.into(), &up)
                .inverse()
                .to_homogeneous()
        }
        ("skew", _) => {
            return Err(element.place(Error::unsupported("<skew> is not supported")));
        }
        (_, values) => {
            return Err(element.invalid(format!("<{tag}> cannot have {} values", values.len())));
        }
    })
}
