//! Meshes of random boxes, cracked and wound at random, against the boxes themselves.

use std::sync::Arc;

use fastrand::Rng;
use lra_collision::{Checker, CollisionModel};
use lra_model::{Mesh, Pose, Shape};
use nalgebra::{Point3, Vector3};

use crate::proof::seeds;
use crate::random;
use crate::rules::{chain, scene_of};

const FACES: [[usize; 4]; 6] =
    [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];

type Quad = [Point3<f64>; 4];

/// The faces of a box, wound outward.
fn faces(low: [f64; 3], high: [f64; 3]) -> Vec<Quad> {
    let corner = |i: usize| Point3::from([0, 1, 2].map(|k| [low, high][i >> k & 1][k]));
    FACES.map(|face| face.map(corner)).to_vec()
}

fn turned([a, b, c, d]: Quad) -> Quad {
    [a, d, c, b]
}

/// The face, drawn in from its edges by about `width`.
fn cracked(quad: Quad, width: f64) -> Quad {
    let middle = quad[0].lerp(&quad[2], 0.5);
    quad.map(|corner| corner + (middle - corner).normalize() * width)
}

fn mesh(quads: &[Quad]) -> Shape {
    let halves =
        (0..quads.len() as u32).flat_map(|i| [[0, 1, 2], [0, 2, 3]].map(|t| t.map(|k| 4 * i + k)));
    Shape::Mesh(Arc::new(Mesh::new(quads.as_flattened().to_vec(), halves.collect()).unwrap()))
}

/// A ball of 5 mm that slides along x.
fn probe() -> Arc<CollisionModel> {
    let ball = r#"<collision><geometry><sphere radius="0.005"/></geometry></collision>"#;
    chain("", &[(ball, "prismatic", "0 0 0", "1 0 0")], None)
}

fn is_solid(probe: &Arc<CollisionModel>, shape: &Shape, point: [f64; 3]) -> bool {
    let scene = scene_of(shape.clone(), Pose::from(-Vector3::from(point)));
    !Checker::new(probe, &scene, &[0], &[0.0]).unwrap().state(&[0.0]).is_free()
}

fn somewhere(rng: &mut Rng, low: [f64; 3], high: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|k| low[k] + 0.01 + rng.f64() * (high[k] - low[k] - 0.02))
}

#[test]
fn overlapping_boxes_are_solid_however_they_are_cracked_and_wound() {
    let probe = probe();
    // These are quick, and a winding that looks like a hollow is rare.
    for seed in 0..5 * seeds().count() as u64 {
        let mut rng = Rng::with_seed(seed);
        // Each box sticks out of the others. On a grid they share corners, edges and faces.
        let (count, is_on_grid) = (rng.usize(1..=3), rng.bool());
        let mut boxes = Vec::new();
        for axis in 0..count {
            let jitter = if is_on_grid { 0.0 } else { 0.05 };
            let low = random::vector(&mut rng, jitter);
            let mut high = random::vector(&mut rng, jitter).add_scalar(0.4);
            high[axis] += 0.6;
            boxes.push((low.into(), high.into()));
        }
        let mut quads = Vec::new();
        for &(low, high) in &boxes {
            let (width, winding) = ([0.0, 0.0, 1e-5, 4e-4][rng.usize(..4)], rng.u8(..3));
            for face in faces(low, high) {
                let is_turned = winding == 1 || winding == 2 && rng.bool();
                quads.push(cracked(if is_turned { turned(face) } else { face }, width));
            }
        }
        let shape = mesh(&quads);
        for &(low, high) in boxes.iter().chain(&[([0.05; 3], [0.35; 3]); 3]) {
            let point = somewhere(&mut rng, low, high);
            assert!(is_solid(&probe, &shape, point), "seed {seed}: {point:?}");
        }
        let between = somewhere(&mut rng, [0.45, 0.45, 0.0], [1.0; 3]);
        assert!(!is_solid(&probe, &shape, between), "seed {seed}: {between:?}");
    }
}

#[test]
fn a_cavity_stays_free_in_a_cracked_mesh() {
    let probe = probe();
    for (seed, mut rng) in seeds().take(8) {
        let cavity = faces([0.1; 3], [0.9; 3]).into_iter().map(turned);
        let quads = faces([0.0; 3], [1.0; 3]).into_iter().chain(cavity);
        let quads =
            quads.map(|quad| cracked(if seed % 2 == 0 { quad } else { turned(quad) }, 1e-5));
        let shape = mesh(&quads.collect::<Vec<_>>());
        assert!(!is_solid(&probe, &shape, somewhere(&mut rng, [0.1; 3], [0.9; 3])), "seed {seed}");
        assert!(is_solid(&probe, &shape, somewhere(&mut rng, [0.0; 3], [0.1, 1.0, 1.0])));
    }
}

/// The surface of some cells of a grid of 0.1 m.
fn cells(is_filled: impl Fn([i32; 3]) -> bool) -> Vec<Quad> {
    let all = (0..7 * 7 * 7).map(|i| [i % 7, i / 7 % 7, i / 49]);
    let is_filled = |cell: [i32; 3]| cell.iter().all(|i| (0..7).contains(i)) && is_filled(cell);
    let mut quads = Vec::new();
    for cell in all.filter(|&cell| is_filled(cell)) {
        let [low, high] = [0, 1].map(|end| cell.map(|i| f64::from(i + end) / 10.0));
        for (side, face) in faces(low, high).into_iter().enumerate() {
            let mut next = cell;
            next[side / 2] += [-1, 1][side % 2];
            quads.extend((!is_filled(next)).then_some(face));
        }
    }
    quads
}

#[test]
fn the_end_of_a_winding_tunnel_is_free() {
    let quads = cells(|cell| !matches!(cell, [0..=5, 1, 3] | [5, 1..=5, 3] | [1..=5, 5, 3]));
    for width in [0.0, 1e-5] {
        let shape = mesh(&quads.iter().map(|&quad| cracked(quad, width)).collect::<Vec<_>>());
        assert!(!is_solid(&probe(), &shape, [0.15, 0.55, 0.35]));
        assert!(is_solid(&probe(), &shape, [0.15, 0.35, 0.35]));
    }
}

#[test]
fn an_inverted_bar_across_a_gap_is_no_cavity() {
    let mut quads = cells(|cell| !matches!(cell, [3, 2..=6, _]));
    quads.extend(faces([0.11, 0.42, 0.23], [0.58, 0.56, 0.47]).into_iter().map(turned));
    assert!(is_solid(&probe(), &mesh(&quads), [0.2, 0.5, 0.35]));
}

#[test]
fn a_shell_whose_windings_cancel_where_it_overlaps_itself_is_solid() {
    // A prism on an outline that goes round one bar, and then the other way round another.
    let outline = [
        [0.0, 0.0],
        [1.0, 0.0],
        [1.0, 0.3],
        [0.0, 0.3],
        [0.0, 0.001],
        [0.1, -0.2],
        [0.1, 0.8],
        [0.4, 0.8],
        [0.4, -0.2],
        [0.1, -0.201],
    ];
    let at = |i: usize, z: f64| Point3::new(outline[i % 10][0], outline[i % 10][1], z);
    let mut quads: Vec<_> =
        (0..10).map(|i| [at(i, 0.0), at(i + 1, 0.0), at(i + 1, 0.4), at(i, 0.4)]).collect();
    for i in [1, 3, 5, 7] {
        quads.push([0, i, i + 1, i + 2].map(|i| at(i, 0.4)));
        quads.push(turned([0, i, i + 1, i + 2].map(|i| at(i, 0.0))));
    }
    for (point, expected) in
        [([0.25, 0.1, 0.2], true), ([0.8, 0.1, 0.2], true), ([0.8, 0.6, 0.2], false)]
    {
        assert_eq!(is_solid(&probe(), &mesh(&quads), point), expected, "{point:?}");
    }
}
