//! What joins two states. Each kind of motion gives the search its oracle.

pub(crate) mod clear;
pub(crate) mod free;
