//! The scene as a `PlanningScene`. Clients change one and send it back, so it must mean the same.

use std::collections::BTreeSet;

use lra_planner::model::{Geometry, LinkId};
use lra_planner::nalgebra::Translation3;
use lra_planner::{Object, Pose, Robot, Shape};

use super::view::View;
use super::{OCTOMAP, World};
use crate::failure::Failure;
use crate::msg::{self, CollisionObject, Header, SolidPrimitive};
use crate::threads::lock;

/// The bits of `PlanningSceneComponents`.
mod part {
    pub(super) const ROBOT_STATE: u32 = 2;
    pub(super) const ATTACHED_OBJECTS: u32 = 4;
    pub(super) const OBJECT_NAMES: u32 = 8;
    pub(super) const OBJECT_GEOMETRY: u32 = 16;
    pub(super) const OCTOMAP: u32 = 32;
    pub(super) const TRANSFORMS: u32 = 64;
    pub(super) const MATRIX: u32 = 128;
    pub(super) const PADDING: u32 = 256;
    pub(super) const COLORS: u32 = 512;
}

impl World {
    /// The parts that these bits ask for, or all if they are zero. Point clouds are left out.
    pub(crate) fn report(&self, components: u32) -> Result<msg::PlanningScene, Failure> {
        let (view, map) = {
            let _changing = lock(&self.changing);
            let view = self.parts()?.0;
            (view, lock(&self.stored).octomap.clone())
        };
        let wants = |parts: u32| components == 0 || components & parts != 0;
        let (scene, frame) = (&view.scene, view.planning_frame());
        let mut report = msg::PlanningScene {
            robot_model_name: self.robot().name().to_owned(),
            ..Default::default()
        };
        if wants(part::ROBOT_STATE | part::ATTACHED_OBJECTS) {
            report.robot_state = view.robot_state();
        }
        for object in &scene.objects {
            if let Some(map) = map.as_deref().filter(|_| object.name == OCTOMAP) {
                if wants(part::OCTOMAP) {
                    let (header, origin) = (Header::of(frame), object.pose.into());
                    report.world.octomap =
                        msg::OctomapWithPose { header, origin, octomap: map.clone() };
                }
            } else if wants(part::OBJECT_GEOMETRY) {
                report.world.collision_objects.push(collision_object(object, frame));
            } else if wants(part::OBJECT_NAMES) {
                report
                    .world
                    .collision_objects
                    .push(CollisionObject { id: id(object), ..Default::default() });
            }
        }
        if wants(part::TRANSFORMS) {
            // MoveIt puts the planning frame in the child.
            let fixed = scene.fixed_frames().iter().map(|(name, &pose)| msg::TransformStamped {
                header: Header::of(name),
                child_frame_id: frame.to_owned(),
                transform: pose.into(),
            });
            report.fixed_frame_transforms = fixed.collect();
        }
        if wants(part::MATRIX) {
            report.allowed_collision_matrix = matrix(&view);
        }
        for link in self
            .robot()
            .links()
            .iter()
            .filter(|own| wants(part::PADDING) && !own.collisions.is_empty())
        {
            let (link_name, padding) = (link.name.clone(), scene.padding_of(&link.name));
            report.link_scale.push(msg::LinkScale { link_name: link_name.clone(), scale: 1.0 });
            report.link_padding.push(msg::LinkPadding { link_name, padding });
        }
        for object in scene.objects.iter().chain(scene.attached.iter().map(|held| &held.object)) {
            if let Some([r, g, b, a]) =
                object.geometry.first().and_then(|own| own.color).filter(|_| wants(part::COLORS))
            {
                report.object_colors.push(msg::ObjectColor {
                    id: id(object),
                    color: msg::ColorRgba { r, g, b, a },
                });
            }
        }
        Ok(report)
    }
}

impl View {
    /// Every joint, the base if it moves, and what the robot carries.
    pub(crate) fn robot_state(&self) -> msg::RobotState {
        let (robot, state) = (self.robot(), self.state());
        let values = robot.joints().iter().filter_map(|joint| {
            let drive = joint.drive?;
            Some((joint.name.clone(), state[drive.variable] * drive.multiplier + drive.offset))
        });
        let (name, position) = values.unzip();
        let header = Header::of(self.planning_frame());
        let mut base = msg::MultiDofJointState { header: header.clone(), ..Default::default() };
        if let Some(joint) = robot.virtual_joint().filter(|_| self.outer_frame().is_some()) {
            base.joint_names.push(joint.name.clone());
            base.transforms.push(self.scene.world_from_base.into());
        }
        let attached = self.scene.attached.iter().map(|held| msg::AttachedCollisionObject {
            link_name: held.link.clone(),
            object: collision_object(&held.object, &held.link),
            touch_links: held.touch_links.clone(),
            ..Default::default()
        });
        msg::RobotState {
            joint_state: msg::JointState { header, name, position, ..Default::default() },
            multi_dof_joint_state: base,
            attached_collision_objects: attached.collect(),
            is_diff: false,
        }
    }
}

/// An octomap that came from a file is given as boxes, which may not go by its name.
fn id(object: &Object) -> String {
    if object.name == OCTOMAP { "octomap".to_owned() } else { object.name.clone() }
}

fn collision_object(object: &Object, frame: &str) -> CollisionObject {
    let mut message = CollisionObject {
        header: Header::of(frame),
        pose: object.pose.into(),
        id: id(object),
        subframe_names: object.subframes.keys().cloned().collect(),
        subframe_poses: object.subframes.values().map(|&pose| pose.into()).collect(),
        ..Default::default()
    };
    object.geometry.iter().for_each(|geometry| add(&mut message, geometry));
    message
}

fn add(message: &mut CollisionObject, Geometry { shape, pose, .. }: &Geometry) {
    let mut solid = |kind, dimensions: &[f64], pose: Pose| {
        message.primitives.push(SolidPrimitive::new(kind, dimensions));
        message.primitive_poses.push(pose.into());
    };
    match *shape {
        Shape::Box { size } => solid(SolidPrimitive::BOX, size.as_slice(), *pose),
        Shape::Sphere { radius } => solid(SolidPrimitive::SPHERE, &[radius], *pose),
        Shape::Cylinder { radius, length } => {
            solid(SolidPrimitive::CYLINDER, &[length, radius], *pose)
        }
        Shape::Cone { radius, length } => solid(SolidPrimitive::CONE, &[length, radius], *pose),
        Shape::Capsule { radius, length } => {
            solid(SolidPrimitive::CYLINDER, &[length, radius], *pose);
            for end in [-0.5, 0.5] {
                solid(
                    SolidPrimitive::SPHERE,
                    &[radius],
                    pose * Translation3::new(0.0, 0.0, end * length),
                );
            }
        }
        Shape::Points(ref cloud) => {
            for point in cloud.points() {
                solid(
                    SolidPrimitive::SPHERE,
                    &[cloud.radius()],
                    pose * Translation3::from(point.coords),
                );
            }
        }
        Shape::Plane => {
            message.planes.push(msg::Plane { coef: [0.0, 0.0, 1.0, 0.0] });
            message.plane_poses.push((*pose).into());
        }
        Shape::Mesh(ref mesh) => {
            let triangles =
                mesh.triangles().iter().map(|&vertex_indices| msg::MeshTriangle { vertex_indices });
            let vertices = mesh.vertices().iter().map(|point| point.coords.into());
            message
                .meshes
                .push(msg::Mesh { triangles: triangles.collect(), vertices: vertices.collect() });
            message.mesh_poses.push((*pose).into());
        }
    }
}

/// The links with geometry, and whatever else the scene has a word on.
fn matrix(view: &View) -> msg::AllowedCollisionMatrix {
    let (robot, scene) = (view.robot(), &view.scene);
    let links = robot.links().iter().filter(|own| !own.collisions.is_empty());
    let mut names: BTreeSet<&str> = links.map(|own| own.name.as_str()).collect();
    let forbidden_pairs = scene.forbidden().filter_map(|(a, b)| Some((a, b?)));
    names.extend(scene.allowed_pairs().chain(forbidden_pairs).flat_map(|(a, b)| [a, b]));
    let is_allowed = |a: &str, b: &str| {
        let by_robot =
            robot.link_id(a).zip(robot.link_id(b)).is_some_and(|(a, b)| match robot.has_srdf() {
                true => !scene.replaces_srdf() && robot.is_collision_disabled(a, b),
                false => are_neighbours(robot, a, b),
            });
        a != b && (scene.allows(a, b) || by_robot && !scene.forbids(a, b))
    };
    let row = |a: &&str| msg::AllowedCollisionEntry {
        enabled: names.iter().map(|b| is_allowed(a, b)).collect(),
    };
    let forbidden =
        scene.forbidden().filter(|own| own.1.is_none()).map(|own| (own.0.to_owned(), false));
    let (default_entry_names, default_entry_values) =
        scene.allowed_with_all().map(|name| (name.to_owned(), true)).chain(forbidden).unzip();
    msg::AllowedCollisionMatrix {
        entry_names: names.iter().map(|&name| name.to_owned()).collect(),
        entry_values: names.iter().map(row).collect(),
        default_entry_names,
        default_entry_values,
    }
}

/// Whether two links are skipped for want of an SRDF: fixed to each other, or with one moving joint
/// and no geometry between them.
fn are_neighbours(robot: &Robot, a: LinkId, b: LinkId) -> bool {
    let only_above = |link, other| {
        robot
            .joints_above(link)
            .filter(move |own| robot.joints_above(other).all(|shared| shared.child != own.child))
    };
    let between: Vec<_> = only_above(a, b).chain(only_above(b, a)).collect();
    let mut links = between.iter().flat_map(|joint| [joint.parent, joint.child]);
    match between.iter().filter(|joint| joint.drive.is_some()).count() {
        0 => true,
        1 => links.all(|link| {
            link == a || link == b || robot.links()[link.index()].collisions.is_empty()
        }),
        _ => false,
    }
}
