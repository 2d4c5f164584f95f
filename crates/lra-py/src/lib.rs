//! `lra._native`, the compiled half of the Python package.
//!
//! It is private to that package: `python/lra` holds the public classes, their documentation and
//! the checks on the shapes of arrays, and `python/lra/_native.pyi` gives the types of what is here.

mod batch;
mod cell;
mod convert;
mod error;
mod interrupt;
mod options;
mod planner;
mod request;
mod results;
mod robot;
mod scene;
mod search;
mod stored;
mod task;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "Python's name for it")]
    const __version__: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    use crate::{
        batch::plan_many,
        planner::{Planner, demo, load},
        request::constraints,
        results::{load_path, load_trajectory, save_path, save_trajectory},
        robot::Robot,
        scene::{Scene, Shape, load_cloud, load_mesh, load_octomap, read_octomap},
        search::Graph,
        task::{load_steps, load_task, save_task},
    };
}
