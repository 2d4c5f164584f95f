//! What joins two states. Each kind of motion gives the search its oracle.

pub(crate) mod free;
