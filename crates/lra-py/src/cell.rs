//! Learning a cell's roadmap, and looking at it.

use std::collections::BTreeMap;
use std::sync::Arc;

use lra_planner::{LearnedRoadmap, Learning, Planner, RoadmapEdge};
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::convert::{fields, rows_to_python};
use crate::error::Result;
use crate::interrupt::on_pool;
use crate::options;
use crate::request::RequestParts;
use crate::results::Fields;
use crate::scene::Scene;

pub(crate) fn learn<'py>(
    planner: &mut Planner,
    examples: Vec<(Bound<Scene>, RequestParts)>,
    learning: Learning,
    progress: Option<Py<PyAny>>,
    keywords: &Bound<'py, PyDict>,
) -> Result<Fields<'py>> {
    let (py, options) = (keywords.py(), options::for_plan(keywords)?.options);
    let examples = examples
        .into_iter()
        .map(|(scene, request)| Ok((Arc::clone(&scene.get().0), request.read()?)))
        .collect::<Result<Vec<_>>>()?;
    // Learning has its own threads. This one only leaves the caller's free to hear of Ctrl-C.
    let report = on_pool(py, 1, |token| {
        let (options, mut raised) = (options.cancel_token(token.clone()), None);
        let report = planner.learn(&examples, &learning, &options, |share| {
            let Some(progress) = &progress else { return };
            if let Err(error) = Python::attach(|py| progress.call1(py, (share,)).map(drop)) {
                raised.get_or_insert(error);
                token.cancel();
            }
        });
        raised.map_or(Ok(()), Err)?;
        Ok(report?)
    })?;
    Ok(fields!(py, {
        "examples": report.examples,
        "solved": report.solved,
        "furniture": PyTuple::new(py, &report.furniture)?,
        "vertices": report.vertices,
        "edges": report.edges,
        "seconds": report.seconds,
    }))
}

pub(crate) fn roadmap<'py>(py: Python<'py>, roadmap: &LearnedRoadmap) -> PyResult<Fields<'py>> {
    let LearnedRoadmap { joint_names, edges, .. } = roadmap;
    let ends = Array2::from_shape_fn((edges.len(), 2), |(row, end)| edges[row].ends[end] as i64);
    let blame = |edge: &RoadmapEdge| edge.blocked_by.iter().cloned().collect::<BTreeMap<_, _>>();
    Ok(fields!(py, {
        "joint_names": PyTuple::new(py, joint_names)?,
        "held": &roadmap.held,
        "hand": &roadmap.hand,
        "furniture": PyTuple::new(py, &roadmap.furniture)?,
        "vertices": rows_to_python(py, &roadmap.vertices, joint_names.len()),
        "edges": ends.into_pyarray(py),
        "beliefs": PyArray1::from_iter(py, edges.iter().map(|edge| edge.belief)),
        "tried": PyArray1::from_iter(py, edges.iter().map(|edge| i64::from(edge.tried))),
        "blocked": PyArray1::from_iter(py, edges.iter().map(|edge| i64::from(edge.blocked))),
        "blocked_by": PyTuple::new(py, edges.iter().map(blame))?,
    }))
}
