use lra_input::{Error, Result, ensure, limits};
use nalgebra::{Matrix4, Point3};

use super::{Mesh, polygon};
use crate::Color;

/// Triangles of one colour as a file gives them, not yet welded.
#[derive(Clone, Default)]
pub struct Part {
    pub(crate) vertices: Vec<Point3<f64>>,
    pub(crate) triangles: Vec<[u32; 3]>,
    pub(crate) color: Option<Color>,
}

/// How a run of corners makes triangles.
#[derive(Clone, Copy)]
pub(super) enum Topology {
    Triangles,
    Strip,
    Fan,
}

impl Part {
    pub(super) fn add_run(&mut self, topology: Topology, corners: &[Point3<f64>]) -> Result<()> {
        let count = corners.len();
        let mut add = |triangle: [usize; 3]| self.add_face(&triangle.map(|at| corners[at]));
        match topology {
            Topology::Triangles => {
                ensure!(count.is_multiple_of(3), "{count} corners do not make whole triangles");
                (0..count).step_by(3).try_for_each(|at| add([at, at + 1, at + 2]))
            }
            Topology::Strip => {
                (2..count).try_for_each(|at| add([at - 2 + at % 2, at - 1 - at % 2, at]))
            }
            Topology::Fan => (2..count).try_for_each(|at| add([0, at - 1, at])),
        }
    }

    /// Adds a flat face with any number of corners. Points and lines add nothing.
    pub fn add_face(&mut self, corners: &[Point3<f64>]) -> Result<()> {
        if corners.len() < 3 {
            return Ok(());
        }
        check_triangle_count(self.triangles.len() + corners.len() - 2)?;
        let first = self.vertices.len() as u32;
        self.vertices.extend(corners);
        polygon::triangulate(corners, |triangle| {
            self.triangles.push(triangle.map(|corner| first + corner as u32));
        })
    }

    pub(crate) fn append(&mut self, other: Self) {
        if self.vertices.is_empty() {
            *self = other;
            return;
        }
        let first = self.vertices.len() as u32;
        self.vertices.extend(other.vertices);
        self.triangles.extend(other.triangles.iter().map(|t| t.map(|index| first + index)));
    }

    /// Applies an affine transform, and keeps the triangles facing outward if it mirrors.
    pub(crate) fn transform(&mut self, matrix: &Matrix4<f64>) {
        let linear = matrix.fixed_view::<3, 3>(0, 0).into_owned();
        let shift = matrix.fixed_view::<3, 1>(0, 3).into_owned();
        for vertex in &mut self.vertices {
            *vertex = linear * *vertex + shift;
        }
        if linear.column(0).cross(&linear.column(1)).dot(&linear.column(2)) < 0.0 {
            self.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
    }

    /// Welds the triangles.
    pub fn into_mesh(self) -> Result<Mesh> {
        Mesh::new(self.vertices, self.triangles)
    }
}

pub(super) fn check_triangle_count(count: usize) -> Result<()> {
    if count > limits::TRIANGLES {
        return Err(Error::too_large("triangles in a mesh", limits::TRIANGLES));
    }
    Ok(())
}

pub(super) fn check_index(index: usize, vertex_count: usize) -> Result<()> {
    ensure!(index < vertex_count, "a face uses vertex {index}, but there are only {vertex_count}");
    Ok(())
}
