//! Turns what `urdf-rs` parsed into our links and joints, and checks all that it does not.

use std::collections::HashMap;

use nalgebra::{Unit, UnitQuaternion, Vector3};
use urdf_rs::JointType;

use super::place::{LinkPlaces, Place, Places, placed};
use super::tree::{self, JointEntry, LinkEntry, Mimic};
use crate::error::ensure;
use crate::mesh::MeshCache;
use crate::resolver::Resolver;
use crate::robot::JointKind;
use crate::robot::draft::{Draft, JointLimits};
use crate::robot::visuals::{Source, Visual};
use crate::{Color, Error, Geometry, Pose, Result, Shape, pose};

pub(super) fn robot(
    urdf: &urdf_rs::Robot,
    places: &Places,
    resolver: &Resolver,
    hard_limits: bool,
    warnings: Vec<String>,
) -> Result<Draft> {
    let visuals = urdf.links.iter().flat_map(|link| &link.visual);
    let materials = urdf.materials.iter().chain(visuals.flat_map(|visual| &visual.material));
    let colors = materials.rev().filter_map(|material| Some((&*material.name, color(material)?)));
    let mut reader = Reader {
        resolver,
        hard_limits,
        meshes: MeshCache::default(),
        colors: colors.collect(),
        warnings,
    };
    let joints = placed(&urdf.joints, &places.joints).map(|(joint, place)| {
        let name = &joint.name;
        reader.joint(joint, place).map_err(|e| place.mark(e).within(format_args!("joint `{name}`")))
    });
    let mut joints = joints.collect::<Result<Vec<_>>>()?;
    reader.warnings.extend(tree::restore_mimic_prefixes(&mut joints));
    let links = placed(&urdf.links, &places.links).map(|(link, places)| {
        reader.link(link, &places).map_err(|e| e.within(format_args!("link `{}`", link.name)))
    });
    let links = links.collect::<Result<Vec<_>>>()?;

    let mut draft = tree::connect(places.root, links, &joints)?;
    let description = &mut draft.robot.0;
    description.name.clone_from(&urdf.name);
    description.visuals.resolver = resolver.clone();
    reader.warnings.extend(description.visuals.missing());
    description.warnings = reader.warnings;
    Ok(draft)
}

struct Reader<'a> {
    resolver: &'a Resolver,
    hard_limits: bool,
    meshes: MeshCache,
    colors: HashMap<&'a str, Color>,
    warnings: Vec<String>,
}

impl<'a> Reader<'a> {
    fn link(&mut self, link: &'a urdf_rs::Link, places: &LinkPlaces<'a>) -> Result<LinkEntry<'a>> {
        let (name, mut collisions, mut visuals) = (&*link.name, Vec::new(), Vec::new());
        for (collision, place) in placed(&link.collision, &places.collisions) {
            let shape = match source(&collision.geometry, place)? {
                Source::Primitive(shape) => shape,
                Source::File { address, scale } => {
                    if [".gltf", ".glb"].iter().any(|end| address.to_lowercase().ends_with(end)) {
                        self.warnings.push(format!(
                            "link `{name}`: `{address}` keeps its axes, as in MoveIt; RViz since \
                             2025 shows glTF with y turned up"
                        ));
                    }
                    let path = self.resolver.file(&address);
                    let mesh = path.and_then(|path| self.meshes.load(&path, scale));
                    Shape::Mesh(mesh.map_err(|error| place.mark(error))?)
                }
            };
            collisions.push(Geometry::new(shape, origin(&collision.origin, place)?));
        }
        for (visual, place) in placed(&link.visual, &places.visuals) {
            let color = visual.material.as_ref().and_then(|material| {
                color(material).or_else(|| self.colors.get(&*material.name).copied())
            });
            match (source(&visual.geometry, place), origin(&visual.origin, place)) {
                (Ok(source), Ok(pose)) => visuals.push(Visual { source, pose, color }),
                (Err(error), _) | (_, Err(error)) => self
                    .warnings
                    .push(format!("link `{name}`: a visual is skipped: {}", error.cause())),
            }
        }
        Ok(LinkEntry { place: places.link, name, collisions, visuals })
    }

    fn joint(&mut self, joint: &'a urdf_rs::Joint, place: Place<'a>) -> Result<JointEntry<'a>> {
        let name = &*joint.name;
        let kind = match &joint.joint_type {
            JointType::Fixed => JointKind::Fixed,
            JointType::Revolute => JointKind::Revolute,
            JointType::Continuous => JointKind::Continuous,
            JointType::Prismatic => JointKind::Prismatic,
            kind @ (JointType::Floating | JointType::Planar | JointType::Spherical) => {
                let kind = format!("{kind:?}").to_lowercase();
                self.warnings
                    .push(format!("joint `{name}` is {kind}; it is held fixed at its origin"));
                JointKind::Fixed
            }
        };
        let mut entry = JointEntry {
            place,
            name,
            kind,
            parent: &joint.parent.link,
            child: &joint.child.link,
            origin: origin(&joint.origin, place)?,
            axis: Vector3::x_axis(),
            limits: JointLimits::default(),
            mimic: None,
        };
        if kind == JointKind::Fixed {
            return Ok(entry);
        }
        let axis = Unit::try_new(Vector3::from(joint.axis.xyz.0), 1e-9);
        let axis = axis.filter(|axis| pose::validate_axis(axis).is_ok());
        entry.axis =
            axis.ok_or_else(|| place.child("axis").invalid("the axis is zero, or not finite"))?;
        if let Some(mimic) = &joint.mimic {
            let (multiplier, offset) =
                (mimic.multiplier.unwrap_or(1.0), mimic.offset.unwrap_or(0.0));
            ensure!(multiplier.is_finite() && offset.is_finite(), "<mimic> is not finite");
            entry.mimic = Some(Mimic { leader: &mimic.joint, multiplier, offset });
        }
        entry.limits = rates(&joint.limit)?;
        if kind != JointKind::Continuous {
            entry.limits.range = self.range(joint, place)?;
        }
        Ok(entry)
    }

    /// The positions that a revolute or prismatic joint may take. Only a mimic may have no range.
    fn range(&mut self, joint: &urdf_rs::Joint, place: Place) -> Result<Option<(f64, f64)>> {
        let (name, mut lower, mut upper) = (&joint.name, joint.limit.lower, joint.limit.upper);
        ensure!(!lower.is_nan() && !upper.is_nan(), "`lower` or `upper` is not a number");
        if lower > upper {
            let cause = format!("the lower limit {lower} is above the upper limit {upper}");
            return Err(place.child("limit").invalid(cause));
        }
        if joint.mimic.is_some() {
            // This is also what `urdf-rs` makes of a missing <limit>.
            if (lower, upper) == (0.0, 0.0) {
                (lower, upper) = (f64::NEG_INFINITY, f64::INFINITY);
            }
        } else if !lower.is_finite() || !upper.is_finite() {
            return Err(Error::invalid(match joint.joint_type {
                JointType::Prismatic => "a prismatic joint needs <limit lower upper>",
                _ => {
                    "a revolute joint needs <limit lower upper>; one without limits is `continuous`"
                }
            }));
        } else if (lower, upper) == (0.0, 0.0) {
            self.warnings.push(format!(
                "joint `{name}` cannot move: its <limit> has no `lower` and `upper` other than 0"
            ));
        }
        if let Some(safety) = joint.safety_controller.as_ref().filter(|_| !self.hard_limits) {
            let (low, high) = (safety.soft_lower_limit, safety.soft_upper_limit);
            if !(low <= high && low <= upper && lower <= high) {
                return Err(place.child("safety_controller").invalid(format!(
                    "the soft limits {low} to {high} leave nothing of the range {lower} to {upper}; \
                     --hard-limits ignores them"
                )));
            }
            if lower < upper && lower.max(low) == upper.min(high) {
                self.warnings.push(format!(
                    "joint `{name}` cannot move: its soft limits are {low} to {high}; \
                     --hard-limits ignores them"
                ));
            }
            (lower, upper) = (lower.max(low), upper.min(high));
        }
        Ok((lower.is_finite() || upper.is_finite()).then_some((lower, upper)))
    }
}

/// As in MoveIt, a rate has no sign, and 0 stands for no limit.
fn rates(limit: &urdf_rs::JointLimit) -> Result<JointLimits> {
    let rate = |name: &str, value: f64| {
        ensure!(!value.is_nan(), "`{name}` is not a number");
        Ok(Some(value.abs()).filter(|&rate| rate > 0.0 && rate.is_finite()))
    };
    Ok(JointLimits {
        range: None,
        velocity: rate("velocity", limit.velocity)?,
        acceleration: rate("acceleration", limit.acceleration)?,
        deceleration: rate("deceleration", limit.deceleration)?,
        jerk: rate("jerk", limit.jerk)?,
    })
}

fn origin(origin: &urdf_rs::Pose, parent: Place) -> Result<Pose> {
    let [roll, pitch, yaw] = origin.rpy.0;
    pose::new(origin.xyz.0, UnitQuaternion::from_euler_angles(roll, pitch, yaw))
        .map_err(|error| parent.child("origin").mark(error))
}

/// The shape of a `<collision>` or a `<visual>`.
fn source(geometry: &urdf_rs::Geometry, parent: Place) -> Result<Source> {
    use urdf_rs::Geometry as Parsed;
    let place = parent.shape();
    let shape = match *geometry {
        Parsed::Box { size } => Shape::Box { size: size.0.into() },
        Parsed::Sphere { radius } => Shape::Sphere { radius },
        Parsed::Cylinder { radius, length } if place.is("cone") => Shape::Cone { radius, length },
        Parsed::Cylinder { radius, length } => Shape::Cylinder { radius, length },
        Parsed::Capsule { radius, length } => Shape::Capsule { radius, length },
        Parsed::Mesh { ref filename, scale } => {
            let scale = scale.map_or([1.0; 3], |scale| scale.0);
            ensure!(scale.iter().all(|factor| factor.is_finite()), "the scale is not finite");
            return Ok(Source::File { address: filename.clone(), scale });
        }
    };
    shape.validated().map(Source::Primitive).map_err(|error| place.mark(error))
}

fn color(material: &urdf_rs::Material) -> Option<Color> {
    let rgba = material.color.as_ref()?.rgba.0;
    let is_finite = rgba.iter().all(|channel| channel.is_finite());
    is_finite.then(|| rgba.map(|channel| channel.clamp(0.0, 1.0) as f32))
}
