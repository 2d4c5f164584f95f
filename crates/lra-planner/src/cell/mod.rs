//! What a planner keeps between queries: a cell's learned roadmap, or else the one that its
//! queries grew, with the verdicts on it; and their file.

pub(crate) mod file;
pub(crate) mod fixed;
pub(crate) mod kept;
pub(crate) mod learned;
pub(crate) mod learning;
pub(crate) mod memory;
mod print;
pub(crate) mod recall;
