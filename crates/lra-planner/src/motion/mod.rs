//! What joins two states. Each kind of motion gives the search its oracle.

pub(crate) mod clear;
mod constrained;
pub(crate) mod free;
pub(crate) mod line;
