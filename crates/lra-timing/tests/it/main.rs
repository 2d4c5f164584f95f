//! Trajectories against plain references: dense sampling, in a plane of discs.

mod making;
mod plane;
mod proofs;
