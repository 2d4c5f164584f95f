//! glTF 2, as JSON or binary. As in MoveIt, coordinates are taken as they stand: y is not turned up.

mod json;

use std::cell::{Cell, OnceCell};
use std::path::Path;

use base64::Engine;
use lra_input::resolver::Resolver;
use lra_input::{Error, Result, ensure, limits, text, words};
use nalgebra::{Matrix4, Point3, Quaternion, UnitQuaternion, Vector3};

use super::Purpose;
use super::instances::{Instances, agree};
use super::part::{Part, Topology, check_index, check_triangle_count};
use crate::table::{Scalar, Values};

/// Extensions that leave the shape alone, or that we read, by the start of their names.
const HARMLESS: [&str; 5] =
    ["KHR_materials", "KHR_texture", "EXT_texture", "KHR_lights", "KHR_mesh_quantization"];

/// `path` is where the addresses of other files start.
pub(super) fn parse(bytes: &[u8], path: &Path, purpose: Purpose) -> Result<Vec<Part>> {
    let (json, binary) = match bytes.starts_with(b"glTF") {
        true => {
            chunks(bytes).ok_or_else(|| Error::invalid("the file is cut short, or not glTF 2"))?
        }
        false => (bytes, &[][..]),
    };
    let document: json::Document = serde_json::from_str(&text::decode(json.to_vec()))
        .map_err(|error| Error::invalid(format!("malformed glTF 2: {error}")))?;
    let is_harmless = |name: &&String| HARMLESS.iter().any(|start| name.starts_with(start));
    if let Some(name) = document.extensions_required.iter().find(|name| !is_harmless(name)) {
        return Err(unsupported(&format!("the extension `{}`", words::excerpt(name))));
    }
    let reader = Reader {
        document: &document,
        binary,
        resolver: Resolver::new(Some(path), &[]),
        buffers: vec![OnceCell::new(); document.buffers.len()],
        meshes: vec![OnceCell::new(); document.meshes.len()],
        places: vec![Cell::new(None); document.nodes.len()],
    };
    let mut found = Instances::default();
    for root in roots(&document)? {
        reader.node(root, Matrix4::identity(), 0, &mut found)?;
    }
    if document.nodes.is_empty() {
        (0..document.meshes.len())
            .try_for_each(|mesh| reader.mesh(mesh, &Matrix4::identity(), &mut found))?;
    }
    if purpose == Purpose::Collision {
        reader.check_skins(&mut found)?;
    }
    Ok(found.parts)
}

fn unsupported(what: &str) -> Error {
    Error::unsupported(format!("{what} is not supported; export the mesh without it"))
}

/// The JSON and the binary chunk of a GLB file.
fn chunks(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let mut rest = bytes.strip_prefix(b"glTF\x02\0\0\0")?.get(4..)?;
    let mut chunk = || {
        let length = u32::from_le_bytes(*rest.split_off(..8)?.first_chunk()?);
        rest.split_off(..length as usize)
    };
    Some((chunk()?, chunk().unwrap_or_default()))
}

fn roots(document: &json::Document) -> Result<Vec<usize>> {
    if !document.scenes.is_empty() {
        return Ok(item(&document.scenes, document.scene, "scene")?.nodes.clone());
    }
    let nodes = &document.nodes;
    let children: std::collections::HashSet<_> =
        nodes.iter().flat_map(|node| &node.children).collect();
    Ok((0..nodes.len()).filter(|node| !children.contains(node)).collect())
}

fn item<'a, T>(items: &'a [T], index: usize, what: &str) -> Result<&'a T> {
    items.get(index).ok_or_else(|| Error::invalid(format!("there is no {what} {index}")))
}

fn cached<T>(cell: &OnceCell<Result<T>>, read: impl FnOnce() -> Result<T>) -> Result<&T> {
    cell.get_or_init(read).as_ref().map_err(Error::clone)
}

struct Reader<'a> {
    document: &'a json::Document,
    binary: &'a [u8],
    resolver: Resolver,
    buffers: Vec<OnceCell<Result<Vec<u8>>>>,
    meshes: Vec<OnceCell<Result<Vec<Part>>>>,
    /// Where the walk met each node.
    places: Vec<Cell<Option<Matrix4<f64>>>>,
}

impl Reader<'_> {
    fn node(
        &self,
        index: usize,
        mut matrix: Matrix4<f64>,
        depth: usize,
        found: &mut Instances,
    ) -> Result<()> {
        found.enter_node(depth)?;
        let node = item(&self.document.nodes, index, "node")?;
        if node.extensions.contains_key("EXT_mesh_gpu_instancing") {
            return Err(unsupported("the extension `EXT_mesh_gpu_instancing`"));
        }
        refuse_morphing(&node.weights)?;
        matrix *= match &node.matrix {
            Some(columns) => Matrix4::from_column_slice(columns),
            None => {
                let rotation = node.rotation.map(rotation).transpose()?.unwrap_or_default();
                let scale = Vector3::from(node.scale.unwrap_or([1.0; 3]));
                rotation
                    .to_homogeneous()
                    .prepend_nonuniform_scaling(&scale)
                    .append_translation(&node.translation.into())
            }
        };
        self.places[index].set(Some(matrix));
        node.mesh.iter().try_for_each(|&mesh| self.mesh(mesh, &matrix, found))?;
        node.children.iter().try_for_each(|&child| self.node(child, matrix, depth + 1, found))
    }

    fn check_skins(&self, work: &mut Instances) -> Result<()> {
        for (node, place) in self.document.nodes.iter().zip(&self.places) {
            let (Some(index), Some(by_node)) = (node.skin, place.get()) else { continue };
            let skin = item(&self.document.skins, index, "skin")?;
            let inverses = skin.inverse_bind_matrices.map(|at| self.rows::<16>(at, "MAT4"));
            let inverses = inverses.transpose()?.unwrap_or_default();
            (0..inverses.len().max(skin.joints.len())).try_for_each(|_| work.enter_node(0))?;
            for (at, &joint) in skin.joints.iter().enumerate() {
                let inverse = inverses.get(at).map(|columns| Matrix4::from_column_slice(columns));
                let by_bone = item(&self.places, joint, "node")?.get();
                let by_bone = by_bone.map(|bone| inverse.map_or(bone, |inverse| bone * inverse));
                if !by_bone.is_some_and(|by_bone| agree(&by_bone, &by_node)) {
                    return Err(Error::unsupported(format!(
                        "glTF places skin {index} by its joints, but MoveIt by its node, and the \
                         two differ; export the mesh without a skeleton"
                    )));
                }
            }
        }
        Ok(())
    }

    fn mesh(&self, index: usize, matrix: &Matrix4<f64>, found: &mut Instances) -> Result<()> {
        let mesh = item(&self.document.meshes, index, "mesh")?;
        let parts = cached(&self.meshes[index], || {
            refuse_morphing(&mesh.weights)?;
            let mut triangles = 0;
            let read = |primitive| {
                let part = self.primitive(primitive)?;
                triangles += part.triangles.len();
                check_triangle_count(triangles).map(|()| part)
            };
            mesh.primitives.iter().map(read).collect()
        });
        let parts = parts.map_err(|error| error.within(format_args!("mesh {index}")))?;
        parts.iter().try_for_each(|part| found.add(part, matrix, part.color))
    }

    fn primitive(&self, primitive: &json::Primitive) -> Result<Part> {
        let material = primitive.material.and_then(|index| self.document.materials.get(index));
        let color = material.and_then(|material| material.pbr_metallic_roughness.base_color_factor);
        let mut part = Part { color, ..Part::default() };
        let topology = match primitive.mode.unwrap_or(4) {
            0..=3 => return Ok(part),
            4 => Topology::Triangles,
            5 => Topology::Strip,
            6 => Topology::Fan,
            mode => return Err(Error::invalid(format!("there is no mode {mode}"))),
        };
        let positions = primitive.attributes.get("POSITION");
        let positions = positions.ok_or_else(|| Error::invalid("a primitive has no POSITION"))?;
        let mut corners: Vec<_> =
            self.rows::<3>(*positions, "VEC3")?.into_iter().map(Point3::from).collect();
        if let Some(indices) = primitive.indices {
            let corner = |[index]: [f64; 1]| {
                ensure!(index >= 0.0 && index.fract() == 0.0, "{index} is not an index");
                check_index(index as usize, corners.len()).map(|()| corners[index as usize])
            };
            corners =
                self.rows(indices, "SCALAR")?.into_iter().map(corner).collect::<Result<_>>()?;
        }
        part.add_run(topology, &corners).map(|()| part)
    }

    fn rows<const N: usize>(&self, index: usize, kind: &str) -> Result<Vec<[f64; N]>> {
        let accessor = item(&self.document.accessors, index, "accessor")?;
        ensure!(accessor.kind == kind, "accessor {index} is not of the type {kind}");
        check_triangle_count(accessor.count / 3)?;
        let (Some(view), None) = (accessor.buffer_view, accessor.sparse) else {
            return Err(unsupported("a sparse or compressed accessor"));
        };
        let (scalar, largest) = match accessor.component_type {
            5120 => (Scalar::Signed(1), 127.0),
            5121 => (Scalar::Unsigned(1), 255.0),
            5122 => (Scalar::Signed(2), 32_767.0),
            5123 => (Scalar::Unsigned(2), 65_535.0),
            5125 => (Scalar::Unsigned(4), 1.0),
            5126 => (Scalar::Float32, 1.0),
            other => return Err(Error::invalid(format!("there is no component type {other}"))),
        };
        let view = item(&self.document.buffer_views, view, "buffer view")?;
        let cut_short =
            || Error::invalid(format!("accessor {index} reaches past the end of its data"));
        let bytes = self.buffer(view.buffer)?.get(view.byte_offset..);
        let bytes = bytes.and_then(|bytes| bytes.get(accessor.byte_offset..view.byte_length));
        let mut rows =
            bytes.ok_or_else(cut_short)?.chunks(view.byte_stride.max(N * scalar.bytes()));
        let read_row = |_| {
            let mut values =
                Values::Binary { rest: rows.next().unwrap_or_default(), is_big_endian: false };
            let mut row = [0.0; N];
            for slot in &mut row {
                let value = values.next(scalar).map_err(|_| cut_short())?;
                *slot = if accessor.normalized && largest > 1.0 {
                    (value / largest).max(-1.0)
                } else {
                    value
                };
            }
            Ok(row)
        };
        (0..accessor.count).map(read_row).collect()
    }

    fn buffer(&self, index: usize) -> Result<&[u8]> {
        let Some(address) = &item(&self.document.buffers, index, "buffer")?.uri else {
            return Ok(self.binary);
        };
        let read = || match address
            .strip_prefix("data:")
            .and_then(|rest| rest.split_once(";base64,"))
        {
            Some((_, data)) => base64::engine::general_purpose::STANDARD_NO_PAD
                .decode(data.trim_end_matches('='))
                .map_err(|error| Error::invalid(format!("buffer {index} is not Base64: {error}"))),
            None => text::read_bytes(&self.resolver.file(address)?, limits::GEOMETRY_FILE_BYTES),
        };
        cached(&self.buffers[index], read).map(Vec::as_slice)
    }
}

fn rotation([x, y, z, w]: [f64; 4]) -> Result<UnitQuaternion<f64>> {
    let quaternion = Quaternion::new(w, x, y, z);
    ensure!(quaternion.norm().is_finite(), "the quaternion is not finite");
    ensure!(quaternion.norm() > 1e-6, "a zero quaternion is no rotation; the identity has w = 1");
    Ok(UnitQuaternion::new_normalize(quaternion))
}

fn refuse_morphing(weights: &[f64]) -> Result<()> {
    if weights.iter().all(|&weight| weight == 0.0) { Ok(()) } else { Err(unsupported("morphing")) }
}
