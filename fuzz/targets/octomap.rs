//! Octomap files and messages. The boxes of a map must fill as many cells as its cubes.
#![no_main]

use lra_geometry::Octomap;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = Octomap::load(lra_fuzz::write("input", bytes));
    let messages = [true, false].map(|binary| Octomap::from_message(binary, "OcTree", 0.5, bytes));
    for map in messages.into_iter().chain([file]).flatten().filter(|map| map.resolution() > 1e-9) {
        let cells = |length: f64| (length / map.resolution()).round() as u64;
        let cubes: u64 = map.cubes().map(|(_, side)| cells(side).pow(3)).sum();
        let boxes: u64 = map.boxes().iter().map(|(_, size)| size.map(cells).product()).sum();
        assert_eq!(cubes, boxes);
    }
});
