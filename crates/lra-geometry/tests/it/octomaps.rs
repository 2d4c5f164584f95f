//! The samples were written by the OctoMap library, 1.9.7: eight cells that it pruned to one cube,
//! two cells side by side, and a free one.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use lra_geometry::{Octomap, Result};

fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

/// A sample's header and its tree.
fn parts(name: &str) -> (String, Vec<u8>) {
    let mut bytes = std::fs::read(sample(name)).unwrap();
    let tree = bytes.split_off(bytes.windows(6).position(|word| word == b"\ndata\n").unwrap() + 6);
    (String::from_utf8(bytes).unwrap(), tree)
}

fn load(header: &str, tree: &[u8]) -> Result<Octomap> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, [header.as_bytes(), tree].concat()).unwrap();
    Octomap::load(&file)
}

#[test]
fn every_file_and_message_gives_the_cubes_that_octomap_lists() {
    for (name, id) in
        [("steps.bt", "OcTree"), ("steps.ot", "OcTree"), ("steps_in_color.ot", "ColorOcTree")]
    {
        let map = Octomap::load(sample(name)).unwrap();
        let expected = [
            ([-0.375, 0.375, -0.625], 0.25),
            ([-0.125, 0.375, -0.625], 0.25),
            ([0.75, 0.25, 0.25], 0.5),
        ];
        assert_eq!(Vec::from_iter(map.cubes()), expected.map(|(at, side)| (at.into(), side)));
        assert_eq!(map.boxes()[0], ([-0.25, 0.375, -0.625].into(), [0.5, 0.25, 0.25].into()));
        let message = Octomap::from_message(name.ends_with("bt"), id, 0.25, &parts(name).1);
        assert_eq!(message.unwrap(), map, "{name}");
    }
}

#[test]
fn a_map_may_be_empty() {
    let header = "# Octomap OcTree binary file\r\nid OcTree\r\nsize 0\r\nres 0.1\r\ndata\r\n";
    assert_eq!(load(header, &[]).unwrap().boxes(), []);
    assert_eq!(Octomap::from_message(false, "", 0.0, &[]).unwrap().boxes(), []);
}

#[test]
fn boxes_fill_exactly_the_cells_of_the_cubes() {
    fn grow(random: &mut fastrand::Rng, levels: u32, bytes: &mut Vec<u8>) {
        let states =
            [(); 8].map(|()| [0, 1, 2, 2, 3, 3, 3][random.usize(..if levels > 1 { 7 } else { 4 })]);
        bytes
            .extend(states.iter().rev().fold(0_u16, |bits, state| bits << 2 | state).to_le_bytes());
        states.iter().filter(|&&state| state == 3).for_each(|_| grow(random, levels - 1, bytes));
    }
    let cells = |centre: [f64; 3], size: [f64; 3]| {
        let span = move |axis: usize| {
            (centre[axis] - size[axis] / 2.0) as i32..(centre[axis] + size[axis] / 2.0) as i32
        };
        span(0).flat_map(move |x| span(1).flat_map(move |y| span(2).map(move |z| [x, y, z])))
    };
    for seed in 0..20 {
        // Down to the node of sixteen cells a side that begins at the origin.
        let mut bytes = [vec![0, 0b11 << 6], [0b11, 0].repeat(11)].concat();
        grow(&mut fastrand::Rng::with_seed(seed), 4, &mut bytes);
        let map = Octomap::from_message(true, "OcTree", 1.0, &bytes).unwrap();
        let of_cubes =
            BTreeSet::from_iter(map.cubes().flat_map(|(at, side)| cells(at.into(), [side; 3])));
        let boxes = map.boxes();
        let mut of_boxes =
            Vec::from_iter(boxes.iter().flat_map(|&(at, size)| cells(at.into(), size.into())));
        of_boxes.sort();
        assert_eq!(of_boxes, Vec::from_iter(of_cubes), "seed {seed}");
        assert!(boxes.len() < map.cubes().len(), "seed {seed}");
    }
}

#[test]
fn damaged_maps_are_refused_by_cause() {
    let ((header, tree), (full_header, full)) = (parts("steps.bt"), parts("steps.ot"));
    let not_a_number = [&f32::NAN.to_le_bytes()[..], &[0]].concat();
    for (result, cause) in [
        (load(&header, &tree[..tree.len() - 1]), "cut short"),
        (load(&header, &[]), "but 0 follow"),
        (load(&header, &tree.repeat(2)), "the tree ends after"),
        (load(&header.replace("size ", "size 1"), &tree), "the header announces 1"),
        (load(&header.replace("res 0.25", "res 0"), &tree), "not above zero"),
        (load(&header.replace("res 0.25", "res 0,25"), &tree), ":6: `0,25` is not a number"),
        (load(&header.replace("res 0.25", ""), &tree), "needs `id`, `size` and `res`"),
        (load(&full_header.replace("id OcTree", "id CountingOcTree"), &full), "`CountingOcTree`"),
        (load("ply\n", &[]), "not an octomap"),
        (Octomap::from_message(true, "OcTree", 0.1, &[3, 0].repeat(20)), "deeper than 16 levels"),
        (Octomap::from_message(false, "OcTree", 0.1, &not_a_number), "not a number"),
    ] {
        let error = result.expect_err(cause).to_string();
        assert!(error.contains(cause), "expected `{cause}` in: {error}");
    }
}
