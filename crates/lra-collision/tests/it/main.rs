//! Tests of the checks against a plain reference, and of the rules about which pairs count.

mod charts;
mod clearance;
mod constraints;
mod matrix;
mod overlaps;
mod proof;
mod quick;
mod random;
mod reference;
mod resting;
mod rules;
mod solids;
mod srdf;
mod untidy;
