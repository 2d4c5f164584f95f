//! The phases of a query, in order.

use std::time::Instant;

use lra_core::Outcome;

use crate::error::Error;
use crate::grow::disc::DiscRoadmap;
use crate::grow::{Attempt, BRIEF_ATTEMPT};
use crate::oracle::Oracle;
use crate::query::{Judge, Query, Stop};
use crate::roadmap::Roadmap;
use crate::settings::Settings;
use crate::shorten::{Schedule, Shortener};

/// A path whose length is within this share of an earlier answer's is not shortened again.
const AS_BEFORE: f64 = 0.02;
/// Refining grows this many new paths for each time that it polishes the best.
const RIVALS: usize = 3;
/// A new path is polished if it is at most this many times as long as the best.
const PROMISING: f64 = 1.08;

/// The answer to a query.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// How the query ended. A path whose shortening ran out of time is still found.
    pub outcome: Outcome,
    /// From the start to a goal, with circular values unwrapped; empty unless one was found.
    pub waypoints: Vec<Vec<f64>>,
    /// The Euclidean length.
    pub length: f64,
    /// The position of the goal that it reaches, in the list of goals.
    pub goal: Option<usize>,
    /// The searches' calls to [`Oracle::evaluate`].
    pub edges_evaluated: u64,
}

impl Roadmap {
    /// Finds a short free path from `start`, which must be free, to any of `goals`.
    pub fn plan(
        &mut self,
        start: &[f64],
        goals: &[Vec<f64>],
        oracle: &mut dyn Oracle,
        settings: &Settings,
    ) -> Result<Route, Error> {
        self.answer(None, start, goals, oracle, settings)
    }

    /// As [`Self::plan`], but the first path is the shortest free one in `fixed`, a roadmap of the
    /// same space. That search uses no earlier verdicts.
    pub fn plan_on(
        &mut self,
        fixed: &DiscRoadmap,
        start: &[f64],
        goals: &[Vec<f64>],
        oracle: &mut dyn Oracle,
        settings: &Settings,
    ) -> Result<Route, Error> {
        self.answer(Some(fixed), start, goals, oracle, settings)
    }

    fn answer(
        &mut self,
        fixed: Option<&DiscRoadmap>,
        start: &[f64],
        goals: &[Vec<f64>],
        oracle: &mut dyn Oracle,
        settings: &Settings,
    ) -> Result<Route, Error> {
        self.trim();
        let Self { graph, answers, search } = self;
        let mut vertex_at = |state: &[f64]| {
            graph.space.validate(state)?;
            let known = (0..graph.len()).find(|&vertex| graph.state(vertex) == state);
            Ok::<_, Error>(known.unwrap_or_else(|| graph.add(state)))
        };
        let start = vertex_at(start)?;
        let goals = goals.iter().map(|goal| vertex_at(goal)).collect::<Result<_, _>>()?;
        let (judge, rng) =
            (Judge::new(search, oracle, settings), fastrand::Rng::with_seed(settings.seed));
        let mut query = Query { graph, judge, rng, start, goals };

        let mut path = Vec::new();
        let outcome = match query.solve(fixed, answers, settings, &mut path) {
            Err(Stop::Failed(error)) => return Err(error),
            Err(Stop::Ended(outcome)) if path.is_empty() || outcome == Outcome::Cancelled => {
                outcome
            }
            _ => Outcome::Found,
        };
        let Query { graph, judge, goals, .. } = query;
        let mut route =
            Route { outcome, edges_evaluated: judge.edges_evaluated, ..Route::default() };
        if outcome == Outcome::Found {
            route.waypoints = graph.space.unwrap_path(path.iter().map(|&v| graph.state(v)));
            route.length = graph.length(&path);
            route.goal = goals.iter().position(|goal| path.last() == Some(goal));
            if !settings.raw {
                answers.retain(|old| (old.first(), old.last()) != (path.first(), path.last()));
                answers.push(path);
            }
        }
        Ok(route)
    }
}

impl Query<'_> {
    /// Leaves the best free path so far in `path`, however it ends.
    fn solve(
        &mut self,
        fixed: Option<&DiscRoadmap>,
        answers: &[Vec<u32>],
        settings: &Settings,
        path: &mut Vec<u32>,
    ) -> Result<(), Stop> {
        if self.goals.contains(&self.start) {
            *path = vec![self.start; 2];
            return Ok(());
        }
        let may_mend = fixed.is_none() && !settings.raw && settings.refine.is_zero();
        if may_mend && let Some(mended) = self.mend(answers)? {
            *path = mended;
            return Ok(());
        }
        *path = match fixed {
            Some(fixed) => self.search_fixed(fixed, settings.densify)?,
            None => match self.recall()? {
                Some(path) => path,
                None => self.grow(settings.patience)?,
            },
        };
        if settings.raw {
            return Ok(());
        }
        let is_same_query = |old: &&Vec<u32>| old[0] == self.start && old.last() == path.last();
        let before = answers.iter().find(is_same_query).map(|old| self.graph.length(old));
        let mut shortener = Shortener::new();
        match before.map(|before| self.graph.length(path) / before) {
            Some(ratio) if (ratio - 1.0).abs() <= AS_BEFORE => {}
            Some(ratio) if ratio > 1.0 => shortener.run(self, path, Schedule::REPAIR)?,
            Some(_) => shortener.run(self, path, Schedule::GIVEN)?,
            None => self.shorten_first(&mut shortener, path, fixed.is_none())?,
        }
        if !settings.refine.is_zero() {
            if let Some(end) = Instant::now().checked_add(settings.refine) {
                self.judge.end_by(end);
            }
            self.refine(&mut shortener, path)?;
        }
        Ok(())
    }

    /// Until the deadline, polishes the best path and tries others from scratch.
    pub(crate) fn refine(
        &mut self,
        shortener: &mut Shortener,
        best: &mut Vec<u32>,
    ) -> Result<(), Stop> {
        let kept = self.graph.size();
        while self.graph.length(best) > self.straight_length() * (1.0 + 1e-9) {
            shortener.run(self, best, Schedule::POLISH)?;
            for round in 0..RIVALS {
                let length = self.graph.length(best);
                let kind = if round == 0 { Attempt::ForwardRival } else { Attempt::Rival };
                let Some(mut rival) = self.grow_rival(length, BRIEF_ATTEMPT, kind)? else {
                    continue;
                };
                shortener.run(self, &mut rival, Schedule::GIVEN)?;
                if self.graph.length(&rival) < length * PROMISING {
                    shortener.run(self, &mut rival, Schedule::POLISH)?;
                }
                if self.graph.length(&rival) < length {
                    *best = rival;
                }
            }
            // Only the best path is worth its memory.
            let between = best[1..best.len() - 1].iter().map(|&v| self.graph.state(v).to_vec());
            let between: Vec<_> = between.collect();
            self.graph.truncate(kept);
            *best = self.graph.add_path([self.start, best[best.len() - 1]], &between);
            shortener.forget();
            self.judge.may_go_on()?;
        }
        Ok(())
    }
}
