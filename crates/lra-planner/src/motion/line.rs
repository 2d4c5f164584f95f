//! Motions in which a link goes straight: all the way to a goal, or at either end of a path.

use std::f64::consts::PI;

use lra_model::Request;
use lra_model::constraint::{Line, LineTolerance};

use crate::error::Error;
use crate::goal::{Followed, Lead, LineEnds, Run, Terms, follow};
use crate::output::fault::Cause;
use crate::output::path::Path;
use crate::output::rules::StraightPart;
use crate::problem::link_or_default;
use crate::workspace::{Refusal, Workspace};

/// The passes after the first: to the ends that a goal prefers, and to each other pose in its region.
const RETRIES: (usize, usize) = (150, 3);
/// So many ends count as preferred.
const PREFERRED: usize = 2;

/// A line to one of a request's goals.
pub(crate) struct Reached {
    pub followed: Followed,
    /// The goal's position in the request, and whether it is a state that cannot be used at all.
    pub goal: usize,
    pub is_invalid: bool,
}

impl Workspace<'_> {
    /// A line from a free state to the first goal that one leads to, or else the one that gets farthest.
    /// The request must have a goal.
    pub(crate) fn line_to_goal(
        &mut self,
        request: &Request,
        start: &[f64],
    ) -> Result<Reached, Error> {
        let all = (0..request.goals.len()).map(|goal| LineEnds::new(self, request, goal, start));
        let mut best: Option<Reached> = None;
        for (goal, mut ends) in all.collect::<Result<Vec<_>, _>>()?.into_iter().enumerate() {
            let mut followed = self.line_to(&mut ends, request.line_tolerance, start)?;
            let is_invalid = followed.stop.is_some() && ends.refusal.is_some();
            if is_invalid {
                followed.stop = ends.refusal;
            }
            let reached = Reached { followed, goal, is_invalid };
            if reached.followed.stop.is_none() {
                return Ok(reached);
            }
            best =
                best.filter(|own| own.followed.share >= reached.followed.share).or(Some(reached));
        }
        best.ok_or_else(|| Error::Invalid("the request has no goal".to_owned()))
    }

    fn line_to(
        &mut self,
        ends: &mut LineEnds,
        tolerance: LineTolerance,
        start: &[f64],
    ) -> Result<Followed, Error> {
        let missed = |link: &str| {
            let message = format!("the line ends with `{link}` outside the goal's tolerances");
            Some(Refusal { message, cause: Cause::OutOfReach })
        };
        let line = Line::new(&ends.link, vec![ends.poses[0]; 2], tolerance);
        let run = Run { line, waypoints: vec![start.to_vec()] };
        let (mut best, mut tried) = (Followed { run, share: 0.0, stop: missed(&ends.link) }, 0);
        while let Some(end) = ends.next(self)? {
            let mut line =
                Line::new(&ends.link, [&ends.poses[..], &[end.pose]].concat(), tolerance);
            if !end.is_turned {
                line.tolerance.orientation = PI;
            }
            let is_preferred = tried < PREFERRED && ends.refusal.is_none();
            let retries = if is_preferred { RETRIES.0 } else { RETRIES.1 };
            let mut followed = follow(
                self,
                line,
                start,
                Terms { end: end.joints.as_ref(), retries, may_set_down: true },
            )?;
            if followed.stop.is_none() {
                if followed.run.waypoints.last().is_some_and(|last| ends.are_met_by(last)) {
                    return Ok(followed);
                }
                followed.stop = missed(&ends.link);
            }
            if tried == 0 || followed.share > best.share {
                best = followed;
            }
            tried += 1;
        }
        Ok(best)
    }

    /// The request's retreat from a free state, if it has one.
    pub(crate) fn retreat(
        &mut self,
        request: &Request,
        start: &[f64],
    ) -> Result<Option<Followed>, Error> {
        let Some(stroke) = &request.retreat else { return Ok(None) };
        let link = link_or_default(self.robot, self.scene, request, &stroke.link)?;
        Lead::new(stroke, link, request.line_tolerance, "the retreat")?
            .retreat(self, start)
            .map(Some)
    }
}

impl Path {
    /// Goes on with waypoints that begin at its last. Their joints that turn freely may be whole turns
    /// off, which are taken away.
    pub(crate) fn go_on(&mut self, mut waypoints: Vec<Vec<f64>>) {
        if let Some(last) = self.waypoints.last().filter(|_| !waypoints.is_empty()) {
            let turns: Vec<_> =
                last.iter().zip(waypoints.remove(0)).map(|(own, first)| own - first).collect();
            for waypoint in &mut waypoints {
                waypoint.iter_mut().zip(&turns).for_each(|(value, turns)| *value += turns);
            }
        }
        self.waypoints.extend(waypoints);
    }

    /// The same for waypoints that keep to a line, which becomes one of its rules.
    pub(crate) fn go_straight(&mut self, Run { line, waypoints }: Run) {
        let first = self.waypoints.len().saturating_sub(1);
        self.go_on(waypoints);
        self.rules.lines.push(StraightPart { first, last: self.waypoints.len() - 1, line });
    }
}
