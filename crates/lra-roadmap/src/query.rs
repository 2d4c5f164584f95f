//! One query at work: what its phases share.

use std::time::Instant;

use lra_core::{CancelToken, Edge, Evaluation, Graph, Outcome, Search, SearchError, VertexId};

use crate::error::Error;
use crate::oracle::{Check, Oracle, Rigour};
use crate::roadmap::Stored;
use crate::settings::Settings;
use crate::space::JointSpace;

/// Why a phase ends without a path.
pub(crate) enum Stop {
    Ended(Outcome),
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(crate) struct Query<'a> {
    pub graph: &'a mut Stored,
    pub judge: Judge<'a>,
    pub rng: fastrand::Rng,
    pub start: u32,
    pub goals: Vec<u32>,
}

impl Query<'_> {
    /// The distance from the start to the nearest goal.
    pub(crate) fn straight_length(&self) -> f64 {
        let distances = self.goals.iter().map(|&goal| self.graph.distance(self.start, goal));
        distances.fold(f64::INFINITY, f64::min)
    }
}

/// An evaluation that the oracle has just made.
pub(crate) struct Evaluated<'a> {
    pub edge: Edge,
    pub from: &'a [f64],
    pub end: &'a [f64],
    pub check: Check,
    pub oracle: &'a mut dyn Oracle,
}

/// Runs searches and checks, and keeps the count and the time.
pub(crate) struct Judge<'a> {
    search: &'a mut Search,
    pub oracle: &'a mut dyn Oracle,
    options: lra_core::Options,
    deadline: Option<Instant>,
    cancel_token: Option<CancelToken>,
    end: Vec<f64>,
    pub edges_evaluated: u64,
    /// The checks that have been made to grow trees.
    pub growing_checks: u64,
    pub is_narrow: bool,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(
        search: &'a mut Search,
        oracle: &'a mut dyn Oracle,
        settings: &Settings,
    ) -> Self {
        let (deadline, cancel_token) = (settings.deadline, settings.cancel_token.clone());
        let options = settings.search.clone().deadline(deadline).cancel_token(cancel_token.clone());
        Self {
            search,
            oracle,
            options,
            deadline,
            cancel_token,
            end: Vec::new(),
            edges_evaluated: 0,
            growing_checks: 0,
            is_narrow: settings.is_narrow,
        }
    }

    /// Brings the deadline forward.
    pub(crate) fn end_by(&mut self, time: Instant) {
        self.deadline = Some(self.deadline.map_or(time, |deadline| deadline.min(time)));
        self.options = self.options.clone().deadline(self.deadline);
    }

    pub(crate) fn may_go_on(&self) -> Result<(), Stop> {
        if self.cancel_token.as_ref().is_some_and(CancelToken::is_cancelled) {
            Err(Stop::Ended(Outcome::Cancelled))
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::Ended(Outcome::TimedOut))
        } else {
            Ok(())
        }
    }

    /// An interrupted check looks like a blocked one, so "no path" holds only if time remains.
    pub(crate) fn why_no_path(&self) -> Stop {
        self.may_go_on().err().unwrap_or(Stop::Ended(Outcome::NoPath))
    }

    pub(crate) fn check(
        &mut self,
        space: &JointSpace,
        from: &[f64],
        to: &[f64],
        rigour: Rigour,
    ) -> Check {
        space.unwrap_into(from, to, &mut self.end);
        self.oracle.check(from, &self.end, rigour)
    }

    /// The shortest free path in `graph`, whose vertices have the states that `state` gives. Each
    /// evaluation is reported to `evaluated`.
    pub(crate) fn search<'s>(
        &mut self,
        graph: &impl Graph,
        query: lra_core::Query<impl lra_core::Goal, impl FnMut(VertexId) -> f64>,
        space: &JointSpace,
        state: impl Fn(VertexId) -> &'s [f64],
        rigour: Rigour,
        mut evaluated: impl FnMut(Evaluated),
    ) -> Result<Option<&[VertexId]>, Stop> {
        let mut evaluator = |edge: Edge| -> Evaluation {
            let (from, before) = (state(edge.source), self.oracle.work());
            space.unwrap_into(from, state(edge.target), &mut self.end);
            let check = self.oracle.evaluate(from, &self.end, rigour);
            evaluated(Evaluated { edge, from, end: &self.end, check, oracle: self.oracle });
            self.edges_evaluated += 1;
            let evaluation = Evaluation::from(check == Check::Free);
            let work = self.oracle.work().zip(before).map(|(after, before)| after - before);
            work.map_or(evaluation, |work| evaluation.with_work(work))
        };
        let result = self.search.run(graph, query, &mut evaluator, &self.options);
        let result = result.map_err(|error: SearchError| Error::from(error))?;
        match result.outcome {
            Outcome::Found => Ok(Some(&result.vertices)),
            Outcome::NoPath => Ok(None),
            outcome => Err(Stop::Ended(outcome)),
        }
    }
}
