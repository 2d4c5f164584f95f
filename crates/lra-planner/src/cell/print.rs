//! Fingerprints of robots and scenes.

use lra_model::{Geometry, Object, Pose, Robot, Scene, Shape};

/// A 64-bit FNV-1a hash of values in a fixed order, so that it is the same in every release.
#[derive(Clone, Copy)]
pub(crate) struct Print(u64);

impl Print {
    pub(super) fn new() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }

    pub(super) fn text(self) -> String {
        format!("{:016x}", self.0)
    }

    fn bytes(self, bytes: impl IntoIterator<Item = u8>) -> Self {
        Self(
            bytes
                .into_iter()
                .fold(self.0, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)),
        )
    }

    pub(super) fn name(self, name: &str) -> Self {
        self.bytes(name.bytes().chain([0]))
    }

    pub(super) fn numbers(self, numbers: impl IntoIterator<Item = f64>) -> Self {
        // Adding zero makes -0 and 0 alike.
        self.bytes(numbers.into_iter().flat_map(|number| (number + 0.0).to_le_bytes()))
    }

    fn pose(self, pose: &Pose) -> Self {
        self.numbers(pose.translation.vector.iter().chain(&pose.rotation.coords).copied())
    }

    fn geometry(self, geometry: &Geometry) -> Self {
        let print = self.pose(&geometry.pose);
        let points = |points: &[nalgebra::Point3<f64>]| {
            print.numbers(points.iter().flat_map(|p| [p.x, p.y, p.z]))
        };
        match geometry.shape {
            Shape::Box { size } => print.name("box").numbers([size.x, size.y, size.z]),
            Shape::Sphere { radius } => print.name("sphere").numbers([radius]),
            Shape::Cylinder { radius, length } => print.name("cylinder").numbers([radius, length]),
            Shape::Capsule { radius, length } => print.name("capsule").numbers([radius, length]),
            Shape::Cone { radius, length } => print.name("cone").numbers([radius, length]),
            Shape::Plane => print.name("plane"),
            Shape::Mesh(ref mesh) => points(mesh.vertices())
                .numbers(mesh.triangles().iter().flatten().map(|&i| i.into())),
            Shape::Points(ref cloud) => points(cloud.points()).numbers([cloud.radius()]),
        }
    }

    pub(super) fn object(self, object: &Object) -> Self {
        object.geometry.iter().fold(self.pose(&object.pose), Self::geometry)
    }

    /// All of a scene but its objects.
    pub(super) fn setting(self, scene: &Scene) -> Self {
        let print = scene.attached.iter().fold(self, |print, held| {
            let links = held.touch_links.iter().chain([&held.link]);
            links.fold(print.object(&held.object), |print, link| print.name(link))
        });
        let paddings = scene.link_padding.iter();
        let print = paddings.fold(print, |print, (link, &own)| print.name(link).numbers([own]));
        let forbidden = scene.forbidden().flat_map(|(a, b)| ["forbids", a, b.unwrap_or_default()]);
        let print =
            forbidden.chain(scene.replaces_srdf().then_some("matrix")).fold(print, Self::name);
        let allowed =
            scene.allowed_pairs().flat_map(<[&str; 2]>::from).chain(scene.allowed_with_all());
        allowed.fold(print, Self::name).pose(&scene.world_from_base).numbers([scene.padding])
    }

    pub(super) fn robot(self, robot: &Robot) -> Self {
        let mut print =
            robot.links().iter().flat_map(|link| &link.collisions).fold(self, Self::geometry);
        for joint in robot.joints() {
            let drive = joint.drive.iter().flat_map(|drive| [drive.multiplier, drive.offset]);
            print = print.name(&joint.name).pose(&joint.parent_from_joint);
            print = print.numbers(joint.axis.iter().copied().chain(drive));
        }
        let links = || (0..robot.links().len()).map(lra_model::LinkId::new);
        print.bytes(
            links().flat_map(|a| links().map(move |b| robot.is_collision_disabled(a, b).into())),
        )
    }
}
