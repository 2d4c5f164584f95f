//! Triangle meshes, and the files that they come from.

mod collada;
mod gltf;
mod instances;
mod obj;
mod part;
mod polygon;
mod stl;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lra_input::{Error, Result, ensure, limits, text};
use nalgebra::{Matrix4, Point3, Vector3};
use serde::{Deserialize, Serialize};

pub use self::part::Part;
use crate::Color;

/// What a file is read for. One whose shape is in doubt may still be drawn.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Collision,
    Drawing,
}

/// Triangles over shared vertices, in metres. It may be open or concave.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "UncheckedMesh")]
pub struct Mesh {
    vertices: Vec<Point3<f64>>,
    triangles: Vec<[u32; 3]>,
}

#[derive(Deserialize)]
struct UncheckedMesh {
    vertices: Vec<Point3<f64>>,
    triangles: Vec<[u32; 3]>,
}

impl TryFrom<UncheckedMesh> for Mesh {
    type Error = Error;

    fn try_from(mesh: UncheckedMesh) -> Result<Self> {
        Self::new(mesh.vertices, mesh.triangles)
    }
}

impl Mesh {
    /// Builds a mesh from triangles that index `vertices`, anticlockwise as seen from outside.
    ///
    /// Identical vertices are welded. Triangles with two corners in one place, and vertices that no
    /// triangle uses, are dropped; at least one triangle must remain.
    pub fn new(vertices: Vec<Point3<f64>>, mut triangles: Vec<[u32; 3]>) -> Result<Self> {
        part::check_triangle_count(triangles.len())?;
        for &index in triangles.as_flattened() {
            part::check_index(index as usize, vertices.len())?;
            limits::validate_coordinates(vertices[index as usize].coords.as_slice())?;
        }
        triangles.retain(|triangle| {
            let [a, b, c] = triangle.map(|index| vertices[index as usize]);
            a != b && b != c && a != c
        });
        ensure!(!triangles.is_empty(), "the mesh has no triangles");

        let mut welded = Vec::new();
        let mut index_at = HashMap::with_capacity(triangles.len() / 2);
        let mut new_index = vec![None; vertices.len()];
        for index in triangles.as_flattened_mut() {
            let vertex = vertices[*index as usize];
            *index = *new_index[*index as usize].get_or_insert_with(|| {
                // Adding zero turns -0 into 0, so that the two weld.
                let key = [vertex.x, vertex.y, vertex.z].map(|value| (value + 0.0).to_bits());
                *index_at.entry(key).or_insert_with(|| {
                    welded.push(vertex);
                    welded.len() as u32 - 1
                })
            });
        }
        welded.shrink_to_fit();
        triangles.shrink_to_fit();
        Ok(Self { vertices: welded, triangles })
    }

    /// Reads an STL, OBJ, COLLADA or glTF file, by its extension, and scales it along each axis.
    ///
    /// A negative scale mirrors the mesh; its triangles still face outward.
    pub fn load(path: impl AsRef<Path>, scale: Vector3<f64>) -> Result<Self> {
        let path = path.as_ref();
        let mut whole = Part::default();
        for part in read_parts(path, scale, Purpose::Collision)? {
            whole.append(part);
        }
        whole.into_mesh().map_err(|error| error.in_file(path))
    }

    /// The vertices, all distinct and all in use.
    pub fn vertices(&self) -> &[Point3<f64>] {
        &self.vertices
    }

    /// Three distinct indices into [`vertices`](Self::vertices) for each triangle.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }
}

impl std::fmt::Debug for Mesh {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Mesh({} vertices, {} triangles)", self.vertices.len(), self.triangles.len())
    }
}

/// Reads a file for drawing: one mesh for each of its colours.
pub fn load_colored(path: &Path, scale: Vector3<f64>) -> Result<Vec<(Arc<Mesh>, Option<Color>)>> {
    let mut merged: Vec<Part> = Vec::new();
    for part in read_parts(path, scale, Purpose::Drawing)? {
        match merged.iter_mut().find(|other| other.color == part.color) {
            Some(other) => other.append(part),
            None => merged.push(part),
        }
    }
    let mut failure = Error::invalid("the mesh has no triangles");
    let mut meshes = Vec::new();
    for part in merged {
        let color = part.color;
        match part.into_mesh() {
            Ok(mesh) => meshes.push((Arc::new(mesh), color)),
            Err(error) => failure = error,
        }
    }
    if meshes.is_empty() { Err(failure.in_file(path)) } else { Ok(meshes) }
}

fn read_parts(path: &Path, scale: Vector3<f64>, purpose: Purpose) -> Result<Vec<Part>> {
    ensure!(
        scale.iter().all(|factor| factor.is_finite() && *factor != 0.0),
        "the scale {:?} must be finite and not zero",
        scale.as_slice()
    );
    let bytes = text::read_bytes(path, limits::GEOMETRY_FILE_BYTES)?;
    let folder = text::folder_of(path);
    let parts = match text::extension_of(path).as_str() {
        _ if bytes.starts_with(b"version https://git-lfs") => {
            Err(Error::invalid("this is a Git LFS pointer, not a mesh; run `git lfs pull`"))
        }
        "stl" | "stlb" | "stla" => stl::parse(bytes).map(|part| vec![part]),
        "obj" => obj::parse(&text::decode(bytes), (purpose == Purpose::Drawing).then_some(folder)),
        "dae" => collada::parse(&text::decode(bytes), purpose),
        "gltf" | "glb" => gltf::parse(&bytes, path, purpose),
        other => Err(Error::unsupported(format!(
            "`.{other}` is not a mesh format that we read; use STL, OBJ, COLLADA or glTF"
        ))),
    };
    let mut parts = parts.map_err(|error| error.in_file(path))?;
    for part in &mut parts {
        part.transform(&Matrix4::new_nonuniform_scaling(&scale));
    }
    Ok(parts)
}

/// Reads each file once for each scale.
#[derive(Default)]
pub struct MeshCache(HashMap<(PathBuf, [u64; 3]), Arc<Mesh>>);

impl MeshCache {
    /// As [`Mesh::load`], unless that was done before.
    pub fn load(&mut self, path: &Path, scale: [f64; 3]) -> Result<Arc<Mesh>> {
        let key = (path.to_owned(), scale.map(f64::to_bits));
        if let Some(mesh) = self.0.get(&key) {
            return Ok(mesh.clone());
        }
        let mesh = Arc::new(Mesh::load(path, scale.into())?);
        self.0.insert(key, mesh.clone());
        Ok(mesh)
    }
}
