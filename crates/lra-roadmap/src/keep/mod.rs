//! Answers a query from what earlier ones left in the roadmap.

mod mend;
mod recall;
