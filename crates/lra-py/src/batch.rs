//! Many independent queries, side by side.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use lra_planner::{Error, Planner};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::{Result, invalid};
use crate::interrupt::on_pool;
use crate::options::{self, Settings};
use crate::request::RequestParts;
use crate::results::{self, Fields};
use crate::robot::Robot;
use crate::scene::Scene;

#[pyfunction]
pub(crate) fn plan_many<'py>(
    robot: &Robot,
    problems: Vec<(Bound<Scene>, RequestParts)>,
    threads: usize,
    roadmap: Option<PathBuf>,
    keywords: &Bound<'py, PyDict>,
) -> Result<Vec<Fields<'py>>> {
    let (py, Settings { options, .. }) = (keywords.py(), options::for_plan(keywords)?);
    let problems = problems
        .into_iter()
        .map(|(scene, request)| Ok((Arc::clone(&scene.get().0), request.read()?)))
        .collect::<Result<Vec<_>>>()?;
    let mut pattern = Planner::with_model(Arc::clone(&robot.0), lra_planner::Scene::default());
    py.detach(|| roadmap.into_iter().try_for_each(|file| pattern.load_roadmap(file)))?;
    let plans = on_pool(py, threads, |token| {
        let (options, next) = (options.cancel_token(token.clone()), AtomicUsize::new(0));
        // Each thread takes one problem at a time, since their times differ a thousandfold.
        let work = || {
            let mut done = Vec::new();
            while !token.is_cancelled() {
                let place = next.fetch_add(1, Ordering::Relaxed);
                let Some((scene, request)) = problems.get(place) else { break };
                let mut planner = pattern.for_scene(Arc::clone(scene));
                match planner.plan(request, &options) {
                    Err(Error::Cancelled) => break,
                    result => done.push((place, result.inspect_err(|_| token.cancel()))),
                }
            }
            done
        };
        let mut done: Vec<_> = rayon::broadcast(|_| work()).into_iter().flatten().collect();
        done.sort_unstable_by_key(|&(place, _)| place);
        let blame = |place, error| invalid(format!("request {place}: {error}"));
        let plans = done.into_iter().map(|(place, plan)| plan.map_err(|error| blame(place, error)));
        plans.collect::<Result<Vec<_>>>()
    })?;
    Ok(plans.iter().map(|plan| results::plan(py, plan)).collect::<PyResult<_>>()?)
}
