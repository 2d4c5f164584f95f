//! STL, binary and text.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lra_fuzz::mesh("input.stl", bytes));
