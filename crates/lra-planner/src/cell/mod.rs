//! What a planner keeps between queries: its roadmap, the verdicts on it, and their file.

pub(crate) mod file;
pub(crate) mod fixed;
pub(crate) mod memory;
mod print;
