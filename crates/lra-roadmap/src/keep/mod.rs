//! Answers a query from what earlier ones left in the roadmap, or from a path or a roadmap that
//! is given.

mod fixed;
mod improve;
mod mend;
mod recall;
