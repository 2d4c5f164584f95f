//! Seeded robots and shapes.

use std::fmt::Write;
use std::sync::Arc;

use fastrand::Rng;
use lra_collision::CollisionModel;
use lra_model::{Mesh, PointCloud, Pose, Robot, Shape};
use nalgebra::{Point3, Vector3};

pub(crate) fn vector(rng: &mut Rng, size: f64) -> Vector3<f64> {
    Vector3::from_fn(|_, _| size * (2.0 * rng.f64() - 1.0))
}

pub(crate) fn pose(rng: &mut Rng, size: f64) -> Pose {
    Pose::new(vector(rng, size), vector(rng, 2.0))
}

/// From a millimetre to `most`, as often thin as thick.
fn size(rng: &mut Rng, most: f64) -> f64 {
    1e-3 * (most / 1e-3).powf(rng.f64().sqrt())
}

/// An open, crumpled strip of triangles.
fn strip(rng: &mut Rng, count: u32) -> Mesh {
    let vertices = (0..count + 2)
        .map(|i| Point3::from(vector(rng, 0.05)) + Vector3::x() * 0.015 * f64::from(i));
    Mesh::new(vertices.collect(), (0..count).map(|i| [i, i + 1, i + 2]).collect()).unwrap()
}

pub(crate) fn shape(rng: &mut Rng) -> Shape {
    let (radius, length) = (size(rng, 0.1), size(rng, 0.6));
    match rng.u8(..8) {
        0 => Shape::Sphere { radius },
        1 => Shape::Cylinder { radius, length },
        2 => Shape::Capsule { radius, length },
        3 => Shape::Cone { radius, length },
        4 => Shape::Mesh(Arc::new(strip(rng, 16))),
        5 => {
            let points = (0..20).map(|_| vector(rng, 0.2).into()).collect();
            Shape::Points(Arc::new(PointCloud::new(points, radius / 5.0).unwrap()))
        }
        _ => Shape::Box { size: Vector3::from_fn(|_, _| size(rng, 0.6)) },
    }
}

pub(crate) fn triple(values: Vector3<f64>) -> String {
    format!("{} {} {}", values.x, values.y, values.z)
}

/// A tree of up to seven joints of every kind. Each link's first shape is a box. With `loose`, no
/// pair of links is checked.
pub(crate) fn robot(rng: &mut Rng, loose: bool) -> Arc<CollisionModel> {
    let folder = tempfile::tempdir().unwrap();
    let origin = |rng: &mut Rng, size| {
        format!(
            r#"<origin xyz="{}" rpy="{}"/>"#,
            triple(vector(rng, size)),
            triple(vector(rng, 3.0))
        )
    };
    let (mut urdf, mut srdf, links) = (String::new(), String::new(), rng.usize(2..9));
    for link in 0..links {
        let mut shapes = vec![format!(
            r#"<box size="{} {} {}"/>"#,
            size(rng, 0.4),
            size(rng, 0.1),
            size(rng, 0.1)
        )];
        match rng.u8(..6) {
            0 => shapes.push(format!(r#"<sphere radius="{}"/>"#, size(rng, 0.08))),
            1 => shapes.push(format!(r#"<cylinder radius="{}" length="0.2"/>"#, size(rng, 0.05))),
            2 => {
                let (mesh, file) = (strip(rng, 14), folder.path().join(format!("{link}.obj")));
                let vertices = mesh.vertices().iter().map(|v| format!("v {}\n", triple(v.coords)));
                let faces = mesh
                    .triangles()
                    .iter()
                    .map(|[a, b, c]| format!("f {} {} {}\n", a + 1, b + 1, c + 1));
                std::fs::write(&file, vertices.chain(faces).collect::<String>()).unwrap();
                shapes.push(format!(r#"<mesh filename="{}"/>"#, file.display()));
            }
            _ => {}
        }
        write!(urdf, r#"<link name="l{link}">"#).unwrap();
        for shape in shapes {
            write!(
                urdf,
                "<collision>{}<geometry>{shape}</geometry></collision>",
                origin(rng, 0.12)
            )
            .unwrap();
        }
        urdf += "</link>";
        for other in 0..link {
            write!(srdf, r#"<disable_collisions link1="l{other}" link2="l{link}"/>"#).unwrap();
        }
        if link > 0 {
            let parent = if rng.u8(..4) == 0 { rng.usize(..link) } else { link - 1 };
            let kinds = ["revolute", "revolute", "continuous", "prismatic", "fixed"];
            let kind = kinds[rng.usize(..if link == 1 { 4 } else { 5 })];
            let limit = if kind == "prismatic" { 0.4 } else { 3.0 };
            let is_mimic = link > 1 && kind == "continuous" && rng.bool();
            write!(
                urdf,
                r#"<joint name="j{link}" type="{kind}"><parent link="l{parent}"/><child link="l{link}"/>
                {}<axis xyz="{}"/><limit lower="-{limit}" upper="{limit}"/>{}</joint>"#,
                origin(rng, 0.3),
                triple(vector(rng, 1.0)),
                if is_mimic { r#"<mimic joint="j1" multiplier="-1.7" offset="0.3"/>"# } else { "" },
            )
            .unwrap();
        }
    }
    let [urdf, srdf] = [urdf, srdf].map(|body| format!(r#"<robot name="random">{body}</robot>"#));
    let robot = Robot::from_strings(&urdf, loose.then_some(srdf.as_str())).unwrap();
    Arc::new(CollisionModel::new(robot).unwrap())
}

/// A straight or curved motion of all the joints, long or short.
pub(crate) struct Motion {
    pub controls: [Vec<f64>; 3],
    pub is_curved: bool,
}

impl Motion {
    pub(crate) fn new(rng: &mut Rng, robot: &Robot) -> Self {
        let (share, is_curved) = (rng.f64().powi(2), rng.u8(..3) == 0);
        let mut state = || -> Vec<f64> {
            let ranges =
                robot.variables().iter().map(|variable| variable.limits.unwrap_or((-20.0, 20.0)));
            ranges.map(|(low, high)| low + rng.f64() * (high - low)).collect()
        };
        let from = state();
        let [corner, to] = [state(), state()].map(|far| {
            from.iter().zip(far).map(|(from, far)| from + share * (far - from)).collect()
        });
        Self { controls: [from, corner, to], is_curved }
    }

    pub(crate) fn at(&self, t: f64) -> Vec<f64> {
        let s = 1.0 - t;
        let weights = if self.is_curved { [s * s, 2.0 * s * t, t * t] } else { [s, 0.0, t] };
        let value = |joint: usize| (0..3).map(|k| weights[k] * self.controls[k][joint]).sum();
        (0..self.controls[0].len()).map(value).collect()
    }
}
