//! Reads the links and joints of a URDF. [`tree`](super::tree) then connects them.

use std::collections::HashMap;

use nalgebra::{Unit, UnitQuaternion, Vector3};

use super::tree::{self, JointEntry, LinkEntry, Mimic};
use super::visuals::{Source, Visual};
use super::{JointKind, Robot, sizes};
use crate::mesh::MeshCache;
use crate::resolver::Resolver;
use crate::xml::Element;
use crate::{Color, Error, Geometry, Pose, Result, Shape, limits, pose, words};

pub(super) fn read(root: Element, resolver: &Resolver) -> Result<Robot> {
    if root.children("joint").count().max(root.children("link").count() / 2) > limits::JOINTS {
        return Err(Error::too_large("joints in a robot", limits::JOINTS));
    }
    let materials = root.0.descendants().map(Element).filter(|element| element.tag() == "material");
    let mut reader = Reader {
        resolver,
        meshes: MeshCache::default(),
        colors: materials
            .rev()
            .filter_map(|m| Some((m.required("name").ok()?, color(m)?)))
            .collect(),
        warnings: Vec::new(),
    };
    reader.check_spelling(root, "the robot", &["link", "joint"]);
    let joints =
        root.children("joint").map(|element| named(element, |name| reader.joint(element, name)));
    let mut joints = joints.collect::<Result<Vec<_>>>()?;
    reader.warnings.extend(tree::restore_mimic_prefixes(&mut joints));
    let links =
        root.children("link").map(|element| named(element, |name| reader.link(element, name)));
    let links = links.collect::<Result<Vec<_>>>()?;

    let mut description = tree::connect(root, links, &joints)?;
    description.name = root.attribute("name").unwrap_or_default().to_owned();
    description.visuals.resolver = resolver.clone();
    reader.warnings.extend(description.visuals.missing());
    reader.warnings.extend(sizes::warnings(&description));
    description.warnings = reader.warnings;
    description.validate()?;
    Ok(Robot(description))
}

/// Reads a link or a joint, and names it in any error.
fn named<'a, T>(element: Element<'a>, read: impl FnOnce(&'a str) -> Result<T>) -> Result<T> {
    let name = element.required("name")?;
    read(name)
        .map_err(|error| element.place(error).within(format_args!("{} `{name}`", element.tag())))
}

struct Reader<'a> {
    resolver: &'a Resolver,
    meshes: MeshCache,
    colors: HashMap<&'a str, Color>,
    warnings: Vec<String>,
}

impl<'a> Reader<'a> {
    fn link(&mut self, element: Element<'a>, name: &'a str) -> Result<LinkEntry<'a>> {
        let owner = format!("link `{name}`");
        self.check_spelling(element, &owner, &["collision"]);
        let mut link = LinkEntry { element, name, collisions: Vec::new(), visuals: Vec::new() };
        for collision in element.children("collision") {
            self.check_spelling(collision, &owner, &["origin", "geometry"]);
            let shape = match source(collision)? {
                Source::Primitive(shape) => shape,
                Source::File { address, scale } => {
                    if [".gltf", ".glb"].iter().any(|end| address.to_lowercase().ends_with(end)) {
                        self.warnings.push(format!(
                            "{owner}: `{address}` keeps its axes, as in MoveIt; RViz since 2025 \
                             shows glTF with y turned up"
                        ));
                    }
                    let mesh = self
                        .resolver
                        .file(&address)
                        .and_then(|path| self.meshes.load(&path, scale));
                    Shape::Mesh(mesh.map_err(|error| collision.place(error))?)
                }
            };
            link.collisions.push(Geometry::new(shape, origin(collision)?));
        }
        for visual in element.children("visual") {
            let color = visual.child("material").and_then(|material| {
                color(material).or_else(|| self.colors.get(material.attribute("name")?).copied())
            });
            match source(visual)
                .and_then(|source| Ok(Visual { source, pose: origin(visual)?, color }))
            {
                Ok(visual) => link.visuals.push(visual),
                Err(error) => {
                    self.warnings.push(format!("{owner}: a visual is skipped: {}", error.cause()))
                }
            }
        }
        Ok(link)
    }

    fn joint(&mut self, element: Element<'a>, name: &'a str) -> Result<JointEntry<'a>> {
        self.check_spelling(
            element,
            &format!("joint `{name}`"),
            &["origin", "axis", "limit", "mimic"],
        );
        let kind = match element.required("type")?.to_lowercase().as_str() {
            "fixed" => JointKind::Fixed,
            "revolute" => JointKind::Revolute,
            "continuous" => JointKind::Continuous,
            "prismatic" => JointKind::Prismatic,
            kind @ ("floating" | "planar") => {
                self.warnings
                    .push(format!("joint `{name}` is {kind}; it is held fixed at its origin"));
                JointKind::Fixed
            }
            other => {
                let kinds = ["revolute", "continuous", "prismatic", "fixed", "floating", "planar"];
                return Err(words::unknown("joint type", other, kinds));
            }
        };
        let mut joint = JointEntry {
            element,
            name,
            kind,
            parent: element.required_child("parent")?.required("link")?,
            child: element.required_child("child")?.required("link")?,
            origin: origin(element)?,
            axis: Vector3::x_axis(),
            limits: None,
            max_velocity: None,
            max_acceleration: None,
            max_jerk: None,
            mimic: None,
        };
        if kind != JointKind::Fixed {
            read_motion(&mut joint)?;
        }
        if joint.limits == Some((0.0, 0.0)) {
            self.warnings.push(format!(
                "joint `{name}` cannot move: its <limit> has no `lower` and `upper` other than 0"
            ));
        }
        Ok(joint)
    }

    /// URDF allows elements of any name, so a misspelt one would otherwise vanish in silence.
    fn check_spelling(&mut self, parent: Element, owner: &str, important: &[&str]) {
        for tag in parent.elements().map(Element::tag).filter(|tag| !important.contains(tag)) {
            if let Some((meant, 0.7..)) = words::nearest(tag, important.iter().copied()) {
                self.warnings.push(format!("{owner}: <{tag}> is ignored; did you mean <{meant}>?"));
            }
        }
    }
}

fn read_motion(joint: &mut JointEntry) -> Result<()> {
    if let Some(element) = joint.element.child("axis") {
        check_attributes(element, &["xyz"])?;
        let axis = Vector3::from(element.numbers("xyz")?.unwrap_or([1.0, 0.0, 0.0]));
        let axis = Unit::try_new(axis, 1e-9).filter(|axis| pose::validate_axis(axis).is_ok());
        joint.axis = axis.ok_or_else(|| element.invalid("the axis is zero"))?;
    }
    if let Some(element) = joint.element.child("mimic") {
        check_attributes(element, &["joint", "multiplier", "offset"])?;
        joint.mimic = Some(Mimic {
            leader: element.required("joint")?,
            multiplier: element.number("multiplier")?.unwrap_or(1.0),
            offset: element.number("offset")?.unwrap_or(0.0),
        });
    }
    let needs_limits = joint.kind != JointKind::Continuous && joint.mimic.is_none();
    if let Some(element) = joint.element.child("limit") {
        joint.max_velocity = element.number("velocity")?.filter(|&rate| rate > 0.0);
        joint.max_acceleration = element.number("acceleration")?.filter(|&rate| rate > 0.0);
        joint.max_jerk = element.number("jerk")?.filter(|&rate| rate > 0.0);
        if needs_limits {
            check_attributes(element, &["lower", "upper"])?;
            let (lower, upper) = (element.number("lower")?, element.number("upper")?);
            joint.limits = Some((lower.unwrap_or(0.0), upper.unwrap_or(0.0)));
        }
        if let Some((lower, upper)) = joint.limits.filter(|(lower, upper)| lower > upper) {
            return Err(element
                .invalid(format!("the lower limit {lower} is above the upper limit {upper}")));
        }
    }
    if needs_limits && joint.limits.is_none() {
        return Err(Error::invalid(match joint.kind {
            JointKind::Prismatic => "a prismatic joint needs <limit lower upper>",
            _ => "a revolute joint needs <limit lower upper>; one without limits is `continuous`",
        }));
    }
    Ok(())
}

/// Refuses near misses of optional attributes, whose defaults would otherwise apply in silence.
fn check_attributes(element: Element, known: &[&str]) -> Result<()> {
    for name in element.0.attributes().map(|attribute| attribute.name()) {
        if let Some((meant, 0.6..)) = words::nearest(name, known.iter().copied())
            && element.attribute(meant).is_none()
        {
            return Err(element.place(words::unknown("attribute", name, [meant])));
        }
    }
    Ok(())
}

fn origin(parent: Element) -> Result<Pose> {
    let Some(element) = parent.child("origin") else { return Ok(Pose::identity()) };
    check_attributes(element, &["xyz", "rpy"])?;
    let rotation = match (element.numbers("rpy")?, element.numbers("quat_xyzw")?) {
        (Some(_), Some(_)) => Err(Error::invalid("<origin> has both `rpy` and `quat_xyzw`")),
        (Some([roll, pitch, yaw]), None) => Ok(UnitQuaternion::from_euler_angles(roll, pitch, yaw)),
        (None, Some(quaternion)) => pose::rotation(quaternion),
        (None, None) => Ok(UnitQuaternion::identity()),
    };
    let position = element.numbers("xyz")?.unwrap_or_default();
    rotation
        .and_then(|rotation| pose::new(position, rotation))
        .map_err(|error| element.place(error))
}

/// The shape of a `<collision>` or a `<visual>`.
fn source(parent: Element) -> Result<Source> {
    let geometry = parent.required_child("geometry")?;
    let shapes: Vec<_> = parent.children("geometry").flat_map(Element::elements).collect();
    let [element] = shapes[..] else {
        let cause = format!("a <{}> needs exactly one shape, not {}", parent.tag(), shapes.len());
        return Err(geometry.invalid(cause));
    };
    let size = |name| element.required_numbers(name).map(|[value]| value);
    let shape = match element.tag() {
        "box" => Shape::Box { size: element.required_numbers::<3>("size")?.into() },
        "sphere" => Shape::Sphere { radius: size("radius")? },
        "cylinder" => Shape::Cylinder { radius: size("radius")?, length: size("length")? },
        "capsule" => Shape::Capsule { radius: size("radius")?, length: size("length")? },
        "cone" => Shape::Cone { radius: size("radius")?, length: size("length")? },
        "mesh" => {
            check_attributes(element, &["scale"])?;
            let scale = match element.number("scale") {
                Ok(factor) => [factor.unwrap_or(1.0); 3],
                Err(_) => element.required_numbers("scale")?,
            };
            return Ok(Source::File { address: element.required("filename")?.to_owned(), scale });
        }
        other => {
            let shapes = ["box", "sphere", "cylinder", "capsule", "cone", "mesh"];
            return Err(element.place(words::unknown("shape", other, shapes)));
        }
    };
    shape.validated().map(Source::Primitive).map_err(|error| element.place(error))
}

fn color(material: Element) -> Option<Color> {
    let rgba: [f64; 4] = material.child("color")?.numbers("rgba").ok()??;
    Some(rgba.map(|channel| channel.clamp(0.0, 1.0) as f32))
}
