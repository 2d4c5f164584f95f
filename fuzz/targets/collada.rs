//! COLLADA.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lra_fuzz::mesh("input.dae", bytes));
