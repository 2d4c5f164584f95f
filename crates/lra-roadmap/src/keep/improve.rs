//! Shortens a path that was found elsewhere.

use std::time::Instant;

use lra_core::Outcome;

use crate::error::Error;
use crate::oracle::Oracle;
use crate::plan::Route;
use crate::query::{Judge, Query, Stop};
use crate::roadmap::Roadmap;
use crate::settings::Settings;
use crate::shorten::{Schedule, Shortener};

/// Polishing asks a waypoint to gain as much as refining would in a path of this share of the length.
const SPARING: f64 = 0.1;

impl Roadmap {
    /// Shortens a free path as [`Self::plan`] does its first, and refines it if `settings` ask for
    /// that. The path is believed, with its lines straight in the ordinary sense, and its ends stay.
    pub fn improve(
        &mut self,
        path: &[Vec<f64>],
        oracle: &mut dyn Oracle,
        settings: &Settings,
    ) -> Result<Route, Error> {
        self.shorten_given(path, oracle, settings, Schedule::GIVEN)
    }

    /// As [`Self::improve`], but briefly: for a path that mostly has its shape.
    pub fn tidy(
        &mut self,
        path: &[Vec<f64>],
        oracle: &mut dyn Oracle,
        settings: &Settings,
    ) -> Result<Route, Error> {
        self.shorten_given(path, oracle, settings, Schedule::REPAIR)
    }

    /// As [`Self::improve`], for several times as long, and with few waypoints: for a path that will
    /// be used often.
    pub fn polish(
        &mut self,
        path: &[Vec<f64>],
        oracle: &mut dyn Oracle,
        settings: &Settings,
    ) -> Result<Route, Error> {
        self.shorten_given(path, oracle, settings, Schedule::POLISH.for_share(SPARING))
    }

    fn shorten_given(
        &mut self,
        given: &[Vec<f64>],
        oracle: &mut dyn Oracle,
        settings: &Settings,
        schedule: Schedule,
    ) -> Result<Route, Error> {
        self.trim();
        let Self { graph, search, .. } = self;
        given.iter().try_for_each(|state| graph.space.validate(state))?;
        let given = graph.space.in_short_turns(given);
        let [first, between @ .., last] = &given[..] else { return Ok(Route::default()) };
        let [start, goal] = [first, last].map(|end| graph.add(end));
        let mut path = graph.add_path([start, goal], between);
        let (judge, rng) =
            (Judge::new(search, oracle, settings), fastrand::Rng::with_seed(settings.seed));
        let mut query = Query { graph, judge, rng, start, goals: vec![goal] };
        let mut shortener = Shortener::default();
        let mut ending = shortener.run(&mut query, &mut path, schedule);
        if ending.is_ok() && !settings.refine.is_zero() {
            if let Some(end) = Instant::now().checked_add(settings.refine) {
                query.judge.end_by(end);
            }
            ending = query.refine(&mut shortener, &mut path);
        }
        let Query { graph, judge, .. } = query;
        let route = Route { edges_evaluated: judge.edges_evaluated, ..Route::default() };
        match ending {
            Err(Stop::Failed(error)) => Err(error),
            Err(Stop::Ended(outcome @ Outcome::Cancelled)) => Ok(Route { outcome, ..route }),
            _ => Ok(Route {
                outcome: Outcome::Found,
                waypoints: graph.space.unwrap_path(path.iter().map(|&own| graph.state(own))),
                length: graph.length(&path),
                goal: Some(0),
                ..route
            }),
        }
    }
}
