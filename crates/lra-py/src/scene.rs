//! Shapes, and scenes that never change.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use lra_planner::model::{Geometry, Mesh, Octomap};
use lra_planner::nalgebra::Point3;
use lra_planner::{Object, PointCloud, Pose, Shape as Solid};
use numpy::ndarray::Array2;
use numpy::{Element, IntoPyArray, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::convert::{self, Matrix, points_to_python, pose_to_python};
use crate::error::{Result, invalid};
use crate::stored;

#[pyclass(frozen, module = "lra._native")]
pub(crate) struct Shape(pub Vec<Geometry>);

impl From<Solid> for Shape {
    fn from(solid: Solid) -> Self {
        Self(vec![Geometry::new(solid, Pose::identity())])
    }
}

#[pymethods]
impl Shape {
    #[staticmethod]
    fn primitive(kind: &str, sizes: Vec<f64>) -> Result<Self> {
        let shape = match (kind, &sizes[..]) {
            ("box", &[x, y, z]) => Solid::Box { size: [x, y, z].into() },
            ("sphere", &[radius]) => Solid::Sphere { radius },
            ("cylinder", &[radius, length]) => Solid::Cylinder { radius, length },
            ("capsule", &[radius, length]) => Solid::Capsule { radius, length },
            ("cone", &[radius, length]) => Solid::Cone { radius, length },
            ("plane", []) => Solid::Plane,
            _ => return Err(invalid(format!("no {kind} has the sizes {sizes:?}"))),
        };
        shape.validate()?;
        Ok(shape.into())
    }

    #[staticmethod]
    fn mesh(
        py: Python,
        vertices: PyReadonlyArray2<f64>,
        triangles: PyReadonlyArray2<u32>,
    ) -> Result<Self> {
        let (vertices, triangles) = (triples(&vertices), triples(&triangles));
        Ok(Solid::Mesh(py.detach(|| Mesh::new(vertices, triangles))?.into()).into())
    }

    #[staticmethod]
    fn cloud(points: PyReadonlyArray2<f64>, radius: f64) -> Result<Self> {
        Ok(Solid::Points(PointCloud::new(triples::<_, Point3<_>>(&points), radius)?.into()).into())
    }

    #[staticmethod]
    fn boxes(centers: PyReadonlyArray2<f64>, sizes: PyReadonlyArray2<f64>) -> Result<Self> {
        let boxes = triples::<_, Point3<_>>(&centers).into_iter().zip(triples(&sizes));
        let boxes = boxes.map(|(center, size)| Geometry::new(Solid::Box { size }, center.into()));
        let boxes: Vec<_> = boxes.collect();
        boxes.iter().try_for_each(Geometry::validate)?;
        Ok(Self(boxes))
    }
}

/// The rows of an array that has three columns.
fn triples<T: Element + Copy, R: From<[T; 3]>>(array: &PyReadonlyArray2<T>) -> Vec<R> {
    array.as_array().outer_iter().map(|row| [row[0], row[1], row[2]].into()).collect()
}

#[pyfunction]
pub(crate) fn load_mesh(
    py: Python<'_>,
    file: PathBuf,
    scale: [f64; 3],
) -> Result<(Matrix<'_>, Bound<'_, PyArray2<u32>>)> {
    let mesh = py.detach(|| Mesh::load(file, scale.into()))?;
    let triangles = Array2::from(mesh.triangles().to_vec());
    Ok((points_to_python(py, mesh.vertices()), triangles.into_pyarray(py)))
}

#[pyfunction]
pub(crate) fn load_cloud(py: Python<'_>, file: PathBuf) -> Result<Matrix<'_>> {
    Ok(points_to_python(py, py.detach(|| PointCloud::load(file, 0.0))?.points()))
}

/// The centres and the sides of an octomap's boxes.
type Boxes<'py> = (Matrix<'py>, Matrix<'py>);

fn boxes_to_python<'py>(py: Python<'py>, map: &Octomap) -> Boxes<'py> {
    let boxes = py.detach(|| map.boxes()).into_iter();
    let (centers, sizes): (Vec<_>, Vec<_>) =
        boxes.map(|(at, size)| (at, Point3::from(size))).unzip();
    (points_to_python(py, &centers), points_to_python(py, &sizes))
}

#[pyfunction]
pub(crate) fn load_octomap(py: Python<'_>, file: PathBuf) -> Result<Boxes<'_>> {
    Ok(boxes_to_python(py, &py.detach(|| Octomap::load(file))?))
}

#[pyfunction]
pub(crate) fn read_octomap<'py>(
    py: Python<'py>,
    binary: bool,
    id: &str,
    resolution: f64,
    data: &[u8],
) -> Result<Boxes<'py>> {
    Ok(boxes_to_python(py, &py.detach(|| Octomap::from_message(binary, id, resolution, data))?))
}

/// The name, the shape and the pose.
#[derive(FromPyObject)]
pub(crate) struct ObjectParts<'py>(String, Bound<'py, Shape>, Vec<f64>);

impl ObjectParts<'_> {
    pub(crate) fn read(self) -> Result<Object> {
        Ok(Object::compound(self.0, self.1.get().0.clone(), convert::pose(&self.2)?))
    }
}

#[pyclass(frozen, eq, module = "lra._native")]
#[derive(Default, PartialEq)]
pub(crate) struct Scene(pub Arc<lra_planner::Scene>);

#[pymethods]
impl Scene {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// A copy with more objects and contacts, and with the base and the padding that are given.
    fn extended(
        &self,
        objects: Vec<ObjectParts>,
        allowed_contacts: Vec<[String; 2]>,
        base: Option<Vec<f64>>,
        padding: Option<f64>,
        link_padding: BTreeMap<String, f64>,
    ) -> Result<Self> {
        let mut scene = lra_planner::Scene::clone(&self.0);
        for object in objects {
            scene.objects.push(object.read()?);
        }
        for pair in &allowed_contacts {
            match pair.each_ref().map(String::as_str) {
                ["*", name] | [name, "*"] => scene.allow_all(name),
                [a, b] => scene.allow(a, b),
            }
        }
        if let Some(base) = base {
            scene.world_from_base = convert::pose(&base)?;
        }
        if let Some(padding) = padding {
            scene.set_padding(padding);
        }
        scene.link_padding.extend(link_padding);
        scene.validate()?;
        Ok(Self(scene.into()))
    }

    #[staticmethod]
    fn from_bytes(py: Python, bytes: &[u8]) -> Result<Self> {
        py.detach(|| stored::from_bytes(bytes).map(Self))
    }

    fn to_bytes(&self, py: Python) -> Result<Vec<u8>> {
        py.detach(|| stored::to_bytes(&self.0))
    }

    fn poses<'py>(&self, py: Python<'py>) -> Vec<(&str, Matrix<'py>)> {
        self.0.objects.iter().map(|own| (&*own.name, pose_to_python(py, &own.pose))).collect()
    }

    fn attached(&self) -> Vec<(&str, &str)> {
        self.0.attached.iter().map(|held| (&*held.object.name, &*held.link)).collect()
    }

    fn base<'py>(&self, py: Python<'py>) -> Matrix<'py> {
        pose_to_python(py, &self.0.world_from_base)
    }

    fn padding(&self) -> f64 {
        self.0.padding
    }

    fn link_padding(&self) -> BTreeMap<String, f64> {
        self.0.link_padding.clone()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }
}
