//! The two proofs about a trajectory's splines: that they keep the limits, and that they are free.

pub(crate) mod free;
pub(crate) mod limits;
