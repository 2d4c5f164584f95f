//! Rewrites a URDF as `urdf-rs` wants it, and has that crate parse it.
//!
//! That crate refuses files that ROS reads (a `<limit>` without `velocity`, a bare `<texture/>`),
//! takes NaN for a number, and gives no lines. So it gets one link or joint at a time, made of the
//! fields that the ledger honours, with every number checked.

use std::fmt::{self, Display};

use nalgebra::{Rotation3, UnitQuaternion, Vector3};

use super::place::{LinkPlaces, Places};
use crate::fields::{Table, urdf as ledger};
use crate::robot::spelling;
use crate::xml::Element;
use crate::{Error, Result, pose, words};

/// The version that links are parsed as. Later ones refuse a size of 0.
const LINK_VERSION: &str = "1.0";
/// The version that joints are parsed as: the first with acceleration and jerk, and the first in
/// which a limit that is left out comes back as infinite.
const JOINT_VERSION: &str = "1.2";

/// The robot, where its parts stood, and warnings.
pub(super) fn parse(root: Element) -> Result<(urdf_rs::Robot, Places, Vec<String>)> {
    let version = root.attribute("version").and_then(|version| version.parse::<f64>().ok());
    let mut writer = Writer {
        bounds_default_to_zero: version.is_none_or(|version| version < 1.2),
        owner: "the robot".to_owned(),
        without_speed: Vec::new(),
        warnings: Vec::new(),
    };
    writer.warn(spelling::check_children(root, &ledger::ROBOT)?);
    let mut robot = parse_as(LINK_VERSION, root.children("material").filter_map(material))?;
    root.attribute("name").unwrap_or_default().clone_into(&mut robot.name);
    let mut places = Places { root: root.into(), ..Places::default() };
    for element in root.children("joint") {
        let parse = |writer: &mut Writer| parse_as(JOINT_VERSION, [writer.joint(element)?]);
        robot.joints.extend(writer.named(element, parse)?.joints);
        places.joints.push(element.into());
    }
    for element in root.children("link") {
        let mut own = LinkPlaces { link: element.into(), ..LinkPlaces::default() };
        let parse = |writer: &mut Writer| parse_as(LINK_VERSION, [writer.link(element, &mut own)?]);
        robot.links.extend(writer.named(element, parse)?.links);
        places.links.push(own);
    }
    if !writer.without_speed.is_empty() {
        let names = words::list(&writer.without_speed);
        writer
            .warnings
            .push(format!("as in MoveIt, a `velocity` of 0 is read as no limit: {names}"));
    }
    Ok((robot, places, writer.warnings))
}

fn parse_as(version: &str, parts: impl IntoIterator<Item = Tag>) -> Result<urdf_rs::Robot> {
    let mut robot = Tag::new("robot").with("version", version);
    robot.children.extend(parts);
    urdf_rs::read_from_string(&robot.to_string()).map_err(|error| Error::invalid(error.to_string()))
}

struct Writer {
    /// Before URDF 1.2, a `lower` or an `upper` that is left out is 0.
    bounds_default_to_zero: bool,
    /// What is being read, as in "link `hand`".
    owner: String,
    /// The joints whose `velocity` is 0.
    without_speed: Vec<String>,
    warnings: Vec<String>,
}

impl Writer {
    /// Reads a link or a joint, and names it in any error or warning.
    fn named<T>(
        &mut self,
        element: Element,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.owner = format!("{} `{}`", element.tag(), element.required("name")?);
        read(self).map_err(|error| element.place(error).within(&self.owner))
    }

    fn warn(&mut self, warnings: impl IntoIterator<Item = impl Display>) {
        let owner = &self.owner;
        self.warnings.extend(warnings.into_iter().map(|warning| format!("{owner}: {warning}")));
    }

    /// An element without its children, and with the attributes that the ledger honours.
    fn copy(&mut self, element: Element, table: &'static Table) -> Result<Tag> {
        self.warn(spelling::check(element, table)?);
        let mut tag = Tag::new(table.name);
        for name in spelling::honoured(table) {
            let Some(text) = element.attribute(name).filter(|text| !text.is_empty()) else {
                continue;
            };
            let value = match name {
                "name" | "type" | "link" | "joint" | "filename" => text.to_owned(),
                "xyz" | "rpy" | "size" => spaced(element.required_numbers::<3>(name)?),
                "quat_xyzw" => spaced(element.required_numbers::<4>(name)?),
                "scale" => match element.required_numbers(name) {
                    Ok([factor]) => spaced([factor; 3]),
                    Err(_) => spaced(element.required_numbers::<3>(name)?),
                },
                // MoveIt reads a rate without its sign.
                "velocity" | "acceleration" | "deceleration" | "jerk" => {
                    spaced(element.required_numbers::<1>(name)?.map(f64::abs))
                }
                _ => spaced(element.required_numbers::<1>(name)?),
            };
            tag.attributes.push((name, value));
        }
        Ok(tag)
    }

    /// A link or a joint with its name alone. Makers add attributes of their own to these.
    fn start(&mut self, element: Element, table: &'static Table) -> Result<Tag> {
        self.warn(spelling::check_children(element, table)?);
        Ok(Tag::new(table.name).with("name", element.required("name")?))
    }

    /// The child that a table describes. As in ROS, only the first counts.
    fn first<'a>(&mut self, parent: Element<'a>, table: &Table) -> Option<Element<'a>> {
        if parent.children(table.name).nth(1).is_some() {
            self.warn([format!("only the first <{}> counts", table.name)]);
        }
        parent.child(table.name)
    }

    fn link<'a>(&mut self, element: Element<'a>, places: &mut LinkPlaces<'a>) -> Result<Tag> {
        let mut link = self.start(element, &ledger::LINK)?;
        for collision in element.children("collision") {
            self.warn(spelling::check_children(collision, &ledger::COLLISION)?);
            link.children.push(self.body(collision, Tag::new("collision"))?);
            places.collisions.push(collision.into());
        }
        for visual in element.children("visual") {
            let mut tag = Tag::new("visual");
            tag.children.extend(visual.child("material").and_then(material));
            match self.body(visual, tag) {
                Ok(tag) => {
                    link.children.push(tag);
                    places.visuals.push(visual.into());
                }
                Err(error) => self.warn([format!("a visual is skipped: {}", error.cause())]),
            }
        }
        Ok(link)
    }

    /// Gives a `<collision>` or a `<visual>` its shape and its origin.
    fn body(&mut self, parent: Element, mut tag: Tag) -> Result<Tag> {
        let geometry = parent.required_child("geometry")?;
        let shapes: Vec<_> = parent.children("geometry").flat_map(Element::elements).collect();
        let [element] = shapes[..] else {
            let cause =
                format!("a <{}> needs exactly one shape, not {}", parent.tag(), shapes.len());
            return Err(geometry.invalid(cause));
        };
        let Some(table) = ledger::SHAPES.iter().find(|table| table.name == element.tag()) else {
            let shapes = spelling::honoured(&ledger::GEOMETRY);
            return Err(element.place(words::unknown("shape", element.tag(), shapes)));
        };
        for name in spelling::honoured(table).filter(|&name| name != "scale") {
            element.required(name)?;
        }
        let mut shape = self.copy(element, table)?;
        // `urdf-rs` has no cone. Its place tells it from a cylinder afterwards.
        if shape.name == "cone" {
            shape.name = "cylinder";
        }
        tag.children.push(Tag { children: vec![shape], ..Tag::new("geometry") });
        tag.children.extend(self.origin(parent)?);
        Ok(tag)
    }

    fn origin(&mut self, parent: Element) -> Result<Option<Tag>> {
        let Some(element) = self.first(parent, &ledger::ORIGIN) else { return Ok(None) };
        let mut origin = self.copy(element, &ledger::ORIGIN)?;
        if let Some(quaternion) = element.numbers("quat_xyzw")? {
            if origin.has("rpy") {
                return Err(element.invalid("<origin> has both `rpy` and `quat_xyzw`"));
            }
            let rotation = pose::rotation(quaternion).map_err(|error| element.place(error))?;
            origin.attributes.retain(|attribute| attribute.0 != "quat_xyzw");
            origin = origin.with("rpy", &spaced(roll_pitch_yaw(rotation)));
        }
        Ok(Some(origin))
    }

    fn joint(&mut self, element: Element) -> Result<Tag> {
        let kind = element.required("type")?.to_lowercase();
        let kinds = ["revolute", "continuous", "prismatic", "fixed", "floating", "planar"];
        let mut joint = self.start(element, &ledger::JOINT)?.with("type", &kind);
        if !kinds.contains(&kind.as_str()) {
            return Err(words::unknown("joint type", &kind, kinds));
        }
        for table in [&ledger::PARENT, &ledger::CHILD] {
            let end = element.required_child(table.name)?;
            end.required("link")?;
            joint.children.push(self.copy(end, table)?);
        }
        joint.children.extend(self.origin(element)?);
        if kinds[..3].contains(&kind.as_str()) {
            self.motion(element, kind != "continuous", &mut joint)?;
        }
        Ok(joint)
    }

    /// Adds what only a moving joint has.
    fn motion(&mut self, element: Element, has_range: bool, joint: &mut Tag) -> Result<()> {
        if let Some(axis) = self.first(element, &ledger::AXIS) {
            joint.children.push(self.copy(axis, &ledger::AXIS)?.with("xyz", "1 0 0"));
        }
        let mimic = self.first(element, &ledger::MIMIC);
        if let Some(mimic) = mimic {
            mimic.required("joint")?;
            joint.children.push(self.copy(mimic, &ledger::MIMIC)?);
        }
        let mut limit = Tag::new("limit");
        if let Some(element) = self.first(element, &ledger::LIMIT) {
            limit = self.copy(element, &ledger::LIMIT)?;
            let is_written = limit.has("lower") || limit.has("upper");
            if !has_range {
                limit.attributes.retain(|(name, _)| !["lower", "upper"].contains(name));
            } else if is_written || mimic.is_none() {
                let (lower, upper) = (element.number("lower")?, element.number("upper")?);
                if let Some((lower, upper)) = lower.zip(upper).filter(|(low, high)| low > high) {
                    let cause = format!("the lower limit {lower} is above the upper limit {upper}");
                    return Err(element.invalid(cause));
                }
                if self.bounds_default_to_zero {
                    limit = limit.with("lower", "0").with("upper", "0");
                }
                if mimic.is_some() && (lower, upper) == (Some(0.0), Some(0.0)) {
                    self.warn(["a range of 0 to 0 on a mimic joint is read as none"]);
                }
            }
            if element.number("velocity")? == Some(0.0) {
                self.without_speed.extend(joint.get("name").map(str::to_owned));
            }
        }
        joint.children.push(limit.with("deceleration", "inf"));
        if let Some(safety) = self.first(element, &ledger::SAFETY_CONTROLLER) {
            let safety = self.copy(safety, &ledger::SAFETY_CONTROLLER)?.with("k_velocity", "0");
            joint
                .children
                .push(safety.with("soft_lower_limit", "-inf").with("soft_upper_limit", "inf"));
        }
        Ok(())
    }
}

/// A material's name and colour. Looks are no reason to refuse a file.
fn material(element: Element) -> Option<Tag> {
    let mut tag = Tag::new("material").with("name", element.attribute("name").unwrap_or_default());
    let rgba = element.child("color").and_then(|color| color.numbers::<4>("rgba").ok()?);
    tag.children.extend(rgba.map(|rgba| Tag::new("color").with("rgba", &spaced(rgba))));
    (rgba.is_some() || element.required("name").is_ok()).then_some(tag)
}

/// Exact at a pitch near a right angle too, where `urdf-rs` rounds by up to a quarter of a degree:
/// whatever yaw comes out there, the pitch and the roll are taken from what it leaves.
fn roll_pitch_yaw(rotation: UnitQuaternion<f64>) -> [f64; 3] {
    let whole = rotation.to_rotation_matrix();
    let yaw = whole[(1, 0)].atan2(whole[(0, 0)]);
    let rest = Rotation3::from_axis_angle(&Vector3::z_axis(), -yaw) * whole;
    [(-rest[(1, 2)]).atan2(rest[(1, 1)]), (-rest[(2, 0)]).atan2(rest[(0, 0)]), yaw]
}

/// Numbers as text that reads back to the same bits.
fn spaced<const N: usize>(values: [f64; N]) -> String {
    values.map(|value| format!("{value:?}")).join(" ")
}

/// An element to be written.
struct Tag {
    name: &'static str,
    attributes: Vec<(&'static str, String)>,
    children: Vec<Tag>,
}

impl Tag {
    fn new(name: &'static str) -> Self {
        Self { name, attributes: Vec::new(), children: Vec::new() }
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|attribute| attribute.0 == name).map(|attribute| &*attribute.1)
    }

    fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// Sets an attribute, unless it is set.
    fn with(mut self, name: &'static str, value: &str) -> Self {
        if !self.has(name) {
            self.attributes.push((name, value.to_owned()));
        }
        self
    }
}

impl Display for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{}", self.name)?;
        for (name, value) in &self.attributes {
            let escaped = value.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
            write!(f, " {name}=\"{escaped}\"")?;
        }
        f.write_str(">")?;
        self.children.iter().try_for_each(|child| child.fmt(f))?;
        write!(f, "</{}>", self.name)
    }
}
