//! Holds the ledger's tables for a robot's files to their sources, and the readers to the tables.

mod joint_limits;
mod srdf;
mod urdf;
