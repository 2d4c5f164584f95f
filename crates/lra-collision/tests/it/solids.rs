//! What counts as the inside of a mesh.

use std::sync::Arc;

use lra_collision::Checker;
use lra_model::{Mesh, Pose, Shape};
use nalgebra::Point3;

use crate::rules::{scene_of, slider};

/// Cubes, each with its centre's x, its side, and whether it is wound inside out. The first
/// `missing` triangles are left out.
fn cubes(cubes: &[(f64, f64, bool)], missing: usize) -> Shape {
    const FACES: [[u32; 4]; 6] =
        [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
    for &(x, side, is_inverted) in cubes {
        let first = vertices.len() as u32;
        let at = |i: u32, axis: u32| side * (f64::from(i >> axis & 1) - 0.5);
        vertices.extend((0..8).map(|i| Point3::new(x + at(i, 0), at(i, 1), at(i, 2))));
        let halves = FACES.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]);
        triangles.extend(
            halves.map(|[a, b, c]| {
                if is_inverted { [a, c, b] } else { [a, b, c] }.map(|i| first + i)
            }),
        );
    }
    Shape::Mesh(Arc::new(Mesh::new(vertices, triangles.split_off(missing)).unwrap()))
}

fn is_free(shape: Shape, from: f64, to: f64) -> bool {
    let scene = scene_of(shape, Pose::identity());
    Checker::new(&slider(), &scene, &[0], &[0.0]).unwrap().motion(&[from], &[to]).is_free()
}

#[test]
fn a_closed_mesh_is_solid_however_it_is_wound() {
    for is_inverted in [false, true] {
        assert!(!is_free(cubes(&[(0.0, 1.0, is_inverted)], 0), -0.1, 0.1));
        assert!(!is_free(cubes(&[(0.0, 1.0, is_inverted), (2.0, 1.0, false)], 0), -0.1, 0.1));
    }
}

#[test]
fn the_space_between_shells_and_in_a_cavity_is_free() {
    assert!(is_free(cubes(&[(-1.0, 1.0, false), (1.0, 1.0, false)], 0), -0.44, 0.44));
    assert!(is_free(cubes(&[(0.0, 2.0, false), (0.0, 1.0, true)], 0), -0.44, 0.44));
    assert!(!is_free(cubes(&[(0.0, 2.0, false), (0.0, 1.0, true)], 0), 0.7, 0.8));
    assert!(!is_free(cubes(&[(0.0, 2.0, false), (0.0, 1.0, false)], 0), -0.1, 0.1));
    let mirrored_part = [(0.0, 2.0, false), (0.0, 1.8, true), (0.0, 1.0, true)];
    assert!(!is_free(cubes(&mirrored_part, 0), -0.1, 0.1));
}

#[test]
fn an_open_box_can_be_entered_through_its_opening_only() {
    assert!(is_free(cubes(&[(0.0, 1.0, false)], 2), -2.0, 0.44));
    assert!(is_free(cubes(&[(0.0, 1.0, false)], 2), 0.44, -2.0));
    assert!(!is_free(cubes(&[(0.0, 1.0, false)], 2), 2.0, 0.0));
}

#[test]
fn a_speck_inside_a_link_collides() {
    let cloud =
        lra_model::PointCloud::new(vec![Point3::new(1.0, 0.0, 0.0), Point3::origin()], 1e-4)
            .unwrap();
    for speck in [
        Shape::Sphere { radius: 1e-4 },
        cubes(&[(0.0, 1e-3, false)], 0),
        Shape::Points(Arc::new(cloud)),
    ] {
        for at in [0.0, 0.02, 0.045] {
            assert!(!is_free(speck.clone(), at, at + 1e-3));
        }
    }
}

/// A mesh with more vertices and triangles. The latter count from the mesh's first vertex.
fn with(shape: Shape, vertices: &[[f64; 3]], more: impl Fn(&[[u32; 3]]) -> Vec<[u32; 3]>) -> Shape {
    let Shape::Mesh(mesh) = shape else { unreachable!() };
    let vertices = mesh.vertices().iter().copied().chain(vertices.iter().map(|&v| v.into()));
    let triangles = [mesh.triangles(), &more(mesh.triangles())].concat();
    Shape::Mesh(Arc::new(Mesh::new(vertices.collect(), triangles).unwrap()))
}

#[test]
fn untidy_meshes_stay_solid() {
    let cube = |missing| cubes(&[(0.0, 1.0, false)], missing);
    let back_faces = |triangles: &[[u32; 3]]| {
        triangles
            .chunks(2)
            .flat_map(|quad| {
                [[quad[1][2], quad[1][1], quad[0][1]], [quad[1][2], quad[0][1], quad[0][0]]]
            })
            .collect()
    };
    let fin = with(cube(0), &[[-2.0, -2.0, 0.0]], |own| vec![[own[0][0], own[0][1], 8]]);
    let stray = [[5.0, 0.0, 0.0], [5.0, 1.0, 0.0], [5.0, 0.0, 1.0]];
    let blocks = with(cubes(&[(0.0, 1.0, false), (1.0, 1.0, false)], 0), &stray, |own| {
        let first = own.as_flattened().iter().max().unwrap() + 1;
        vec![[first, first + 1, first + 2]]
    });
    for shape in [with(cube(0), &[], back_faces), fin, blocks] {
        assert!(!is_free(shape.clone(), -0.1, 0.1));
        assert!(is_free(shape, -2.0, -0.56));
    }
    assert!(is_free(with(cube(2), &[], back_faces), 0.44, -2.0));
}

#[test]
fn an_inverted_shell_that_sticks_out_of_another_is_no_cavity() {
    let tips = [
        [1.0, 0.0, 0.0],
        [0.0, 1.0, 0.0],
        [-1.0, 0.0, 0.0],
        [0.0, -1.0, 0.0],
        [0.0, 0.0, 1.0],
        [0.0, 0.0, -1.0],
    ];
    let octahedron = |_: &[[u32; 3]]| {
        (0..4).flat_map(|i| [[8 + i, 8 + (i + 1) % 4, 12], [8 + (i + 1) % 4, 8 + i, 13]]).collect()
    };
    assert!(!is_free(with(cubes(&[(0.0, 1.0, true)], 0), &tips, octahedron), -0.1, 0.1));
    assert!(is_free(with(cubes(&[(0.0, 0.5, true)], 0), &tips, octahedron), -0.1, 0.1));
}
