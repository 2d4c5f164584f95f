//! Tests of the checks against a plain reference, and of the rules about which pairs count.

mod clearance;
mod matrix;
mod proof;
mod random;
mod reference;
mod rules;
mod solids;
