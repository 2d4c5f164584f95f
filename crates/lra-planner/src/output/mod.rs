//! What queries return, and the files that hold it. Plain data: nothing here knows a robot.

pub(crate) mod fault;
pub(crate) mod path;
pub(crate) mod plan;
mod read;
pub(crate) mod roadmap;
pub(crate) mod rules;
pub(crate) mod task;
pub(crate) mod trajectory;
mod version;
