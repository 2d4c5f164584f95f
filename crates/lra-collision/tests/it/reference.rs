//! The plain reference: the model's own kinematics and parry's distances, one state at a time.

use lra_collision::{Body, CollisionModel};
use lra_model::{Geometry, LinkId, Pose, Scene, Shape};
use parry3d_f64::math::{self, Rotation, Vector};
use parry3d_f64::query::distance;
use parry3d_f64::shape::SharedShape;

/// Convex shapes, each with its pose in the world.
type Shapes = Vec<(math::Pose, SharedShape)>;

fn shapes(world_from_body: Pose, geometry: &[Geometry]) -> Shapes {
    let point = |p: &nalgebra::Point3<f64>| Vector::new(p.x, p.y, p.z);
    let convert = |pose: Pose| {
        let [x, y, z, w] = pose.rotation.coords.into();
        math::Pose::from_parts(
            point(&pose.translation.vector.into()),
            Rotation::from_xyzw(x, y, z, w),
        )
    };
    let mut all = Shapes::new();
    for Geometry { shape, pose, .. } in geometry {
        let own = convert(world_from_body * pose);
        // parry's round shapes run along y.
        let upright = convert(
            world_from_body * pose * Pose::rotation([std::f64::consts::FRAC_PI_2, 0.0, 0.0].into()),
        );
        match *shape {
            Shape::Box { size } => {
                all.push((own, SharedShape::cuboid(size.x / 2.0, size.y / 2.0, size.z / 2.0)))
            }
            Shape::Sphere { radius } => all.push((own, SharedShape::ball(radius))),
            Shape::Cylinder { radius, length } => {
                all.push((upright, SharedShape::cylinder(length / 2.0, radius)))
            }
            Shape::Capsule { radius, length } => {
                all.push((own, SharedShape::capsule_z(length / 2.0, radius)))
            }
            Shape::Cone { radius, length } => {
                all.push((upright, SharedShape::cone(length / 2.0, radius)))
            }
            Shape::Mesh(ref mesh) => all.extend(mesh.triangles().iter().map(|corners| {
                let [a, b, c] = corners.map(|corner| point(&mesh.vertices()[corner as usize]));
                (own, SharedShape::triangle(a, b, c))
            })),
            Shape::Points(ref cloud) => all.extend(cloud.points().iter().map(|p| {
                (own * math::Pose::from_translation(point(p)), SharedShape::ball(cloud.radius()))
            })),
            Shape::Plane => unreachable!("the random scenes have no planes"),
        }
    }
    all
}

pub(crate) struct Reference<'a> {
    pub model: &'a CollisionModel,
    pub scene: &'a Scene,
}

impl Reference<'_> {
    fn place(&self, body: Body, root_from_links: &[Pose]) -> Shapes {
        let robot = self.model.robot();
        let world_from = |link: LinkId| self.scene.world_from_base * root_from_links[link.index()];
        match body {
            Body::Link(link) => shapes(world_from(link), &robot.links()[link.index()].collisions),
            Body::Attached(index) => {
                let held = &self.scene.attached[index];
                shapes(
                    world_from(robot.link_id(&held.link).unwrap()) * held.object.pose,
                    &held.object.geometry,
                )
            }
            Body::Object(index) => {
                shapes(self.scene.objects[index].pose, &self.scene.objects[index].geometry)
            }
            _ => unreachable!(),
        }
    }

    /// The least distance, less any padding, over some pairs. Past 5 cm it is only a lower bound.
    pub(crate) fn clearance(&self, pairs: &[[Body; 2]], state: &[f64]) -> f64 {
        let (poses, mut least) = (self.model.robot().link_poses(state).unwrap(), f64::MAX);
        let mut placed = std::collections::HashMap::new();
        for &body in pairs.as_flattened() {
            placed.entry(body).or_insert_with(|| {
                let shapes = self.place(body, &poses).into_iter();
                shapes
                    .map(|(pose, shape)| (shape.compute_bounding_sphere(&pose), pose, shape))
                    .collect::<Vec<_>>()
            });
        }
        for [first, second] in pairs {
            let padding = match (*first, second) {
                (Body::Attached(index), Body::Object(_)) => {
                    self.scene.padding_of(&self.scene.attached[index].link)
                }
                (link, Body::Object(_)) => {
                    self.scene.padding_of(link.name(self.model.robot(), self.scene))
                }
                _ => 0.0,
            };
            for (a, b) in
                placed[first].iter().flat_map(|a| placed[second].iter().map(move |b| (a, b)))
            {
                let mut apart = a.0.center.distance(b.0.center) - a.0.radius - b.0.radius;
                if apart - padding < least {
                    apart = distance(&a.1, &*a.2, &b.1, &*b.2).unwrap().distance;
                }
                least = least.min(apart - padding);
            }
        }
        least
    }

    /// The pairs that must stay apart when all joints move. Attached objects may touch all links.
    pub(crate) fn pairs(&self) -> Vec<[Body; 2]> {
        let (robot, skipped) = (self.model.robot(), self.model.skipped());
        let moves = |mut link: LinkId| loop {
            match robot.links()[link.index()]
                .parent_joint
                .map(|joint| &robot.joints()[joint.index()])
            {
                Some(joint) if joint.drive.is_none() => link = joint.parent,
                joint => return joint.is_some(),
            }
        };
        let links = || (0..robot.links().len()).map(LinkId::new);
        let held = self.scene.attached.iter().enumerate();
        let held = held.filter(|(_, held)| moves(robot.link_id(&held.link).unwrap()));
        let moving = links()
            .filter(|&link| moves(link))
            .map(Body::Link)
            .chain(held.map(|(i, _)| Body::Attached(i)));
        let with_scene = moving
            .flat_map(|body| (0..self.scene.objects.len()).map(move |i| [body, Body::Object(i)]));
        let own = links()
            .flat_map(|a| links().filter(move |&b| a < b).map(move |b| [a, b].map(Body::Link)));
        own.filter(|pair| !skipped.iter().any(|skip| skip.bodies == *pair))
            .chain(with_scene)
            .collect()
    }
}
