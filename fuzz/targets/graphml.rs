//! GraphML. A roadmap that loads must load again from what we write of it.
#![no_main]

use lra_core::GraphMl;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(roadmap) = GraphMl::parse(bytes) {
        GraphMl::parse(roadmap.to_xml().as_bytes()).unwrap();
    }
});
