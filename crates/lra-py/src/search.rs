//! Lazy search of a user's graph, with Python functions as the evaluator and the heuristic.

use std::cell::Cell;
use std::collections::HashSet;

use lra_core::{
    AdjacencyGraph, Edge, Evaluation, Outcome, Query, Search, SearchError, SearchResult, Successor,
    VertexId,
};
use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::fields;
use crate::error::{Result, invalid};
use crate::interrupt::on_this_thread;
use crate::options;
use crate::results::Fields;

#[pyclass(frozen, module = "lra._native")]
pub(crate) struct Graph {
    edges: AdjacencyGraph,
    /// By edge, or none at all.
    priors: Vec<f32>,
}

impl lra_core::Graph for Graph {
    fn successors(&self, vertex: VertexId, mut visit: impl FnMut(Successor)) {
        self.edges.successors(vertex, |own| {
            visit(own.prior(self.priors.get(own.id.index()).copied().unwrap_or(1.0)));
        });
    }

    fn contains(&self, vertex: VertexId) -> bool {
        self.edges.contains(vertex)
    }
}

#[pymethods]
impl Graph {
    #[new]
    fn new(
        vertex_count: usize,
        edges: PyReadonlyArray2<u32>,
        estimates: PyReadonlyArray1<f64>,
        directed: bool,
        priors: Option<PyReadonlyArray1<f64>>,
    ) -> Self {
        let mut graph = AdjacencyGraph::with_vertices(vertex_count);
        let add =
            if directed { AdjacencyGraph::add_edge } else { AdjacencyGraph::add_undirected_edge };
        for (ends, &estimate) in edges.as_array().outer_iter().zip(estimates.as_array()) {
            add(&mut graph, VertexId(ends[0]), VertexId(ends[1]), estimate);
        }
        let priors = priors.map(|own| own.as_array().iter().map(|&prior| prior as f32).collect());
        Self { edges: graph, priors: priors.unwrap_or_default() }
    }

    /// `evaluate` takes an edge's id, ends and estimate, and returns its weight. Both functions run
    /// on the calling thread.
    fn search<'py>(
        &self,
        start: u32,
        goals: HashSet<u32>,
        evaluate: Py<PyAny>,
        heuristic: Option<Py<PyAny>>,
        keywords: &Bound<'py, PyDict>,
    ) -> Result<Fields<'py>> {
        let (py, options) = (keywords.py(), options::for_search(keywords)?);
        let result = on_this_thread(py, |token| -> Result<SearchResult> {
            let options = options.cancel_token(token);
            // A heuristic cannot fail, but NaN ends the search. The exception waits here.
            let raised = Cell::new(None);
            let bound = |VertexId(vertex)| {
                let Some(heuristic) = &heuristic else { return 0.0 };
                let value = Python::attach(|py| heuristic.call1(py, (vertex,))?.extract(py));
                value.unwrap_or_else(|error: PyErr| {
                    raised.set(Some(error));
                    f64::NAN
                })
            };
            let mut evaluator = |edge: Edge| -> PyResult<Evaluation> {
                let arguments = (edge.id.0, edge.source.0, edge.target.0, edge.estimate);
                Python::attach(|py| evaluate.call1(py, arguments)?.extract(py))
                    .map(Evaluation::weight)
            };
            let is_goal = |VertexId(vertex)| goals.contains(&vertex);
            let query = Query::new(VertexId(start), is_goal).heuristic(bound);
            let result = Search::new().run(self, query, &mut evaluator, &options).cloned();
            match (raised.take(), result) {
                (Some(source), _) | (_, Err(SearchError::Evaluator { source, .. })) => {
                    Err(source.into())
                }
                (None, result) => result.map_err(invalid),
            }
        })?;
        Ok(fields!(py, {
            "status": match result.outcome {
                Outcome::Found => "solved",
                Outcome::NoPath => "no_path",
                Outcome::TimedOut | Outcome::Cancelled => "timeout",
            },
            "vertices": PyArray1::from_iter(py, result.vertices.iter().map(|id| i64::from(id.0))),
            "edges": PyArray1::from_iter(py, result.edges.iter().map(|id| i64::from(id.0))),
            "cost": result.cost,
            "edges_evaluated": result.counters.edges_evaluated,
        }))
    }
}
