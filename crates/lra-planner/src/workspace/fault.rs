//! Finds where a path first fails.

use lra_collision::{Contact, Effort, Verdict};

use super::{Refusal, Workspace};
use crate::error::Error;
use crate::output::fault::Fault;
use crate::output::path::{between, distance};

/// A failure is located to within this distance in joint space.
const LOCATED: f64 = 1e-5;

impl Workspace<'_> {
    /// Where a path first collides, leaves its limits or breaks the problem's rules. `waypoints` must
    /// not be empty.
    pub(crate) fn first_fault(&mut self, waypoints: &[Vec<f64>]) -> Result<Option<Fault>, Error> {
        let collision = self.first_collision(waypoints)?;
        let checked =
            collision.as_ref().map_or(waypoints.len(), |own| waypoints.len().min(own.segment + 2));
        let problem = self.problem;
        let breach = self.first_breach(&waypoints[..checked], &problem.rules.lines)?;
        Ok(Fault::earliest(collision.into_iter().chain(breach)))
    }

    fn first_collision(&mut self, waypoints: &[Vec<f64>]) -> Result<Option<Fault>, Error> {
        let fault = |segment, share, Refusal { message, cause }| {
            Ok(Some(Fault { step: None, segment, share, time: None, message, cause }))
        };
        let first = &waypoints[0];
        if let Some(refusal) = self.beyond_limits(first, "waypoint 0") {
            return fault(0, 0.0, refusal);
        }
        match self.checker.endpoint(first) {
            Verdict::Free => {}
            Verdict::Blocked(contact) => {
                return fault(0, 0.0, self.collision(contact, first, "waypoint 0"));
            }
            _ => return Err(self.clock.why_unknown()),
        }
        // An object may be set down there. If that state is blocked, the last segment finds out.
        let _ = self.checker.endpoint(&waypoints[waypoints.len() - 1]);
        for (segment, pair) in waypoints.windows(2).enumerate() {
            self.clock.may_go_on()?;
            let (from, to) = (&pair[0], &pair[1]);
            let beyond = self.beyond_limits(to, &format!("waypoint {}", segment + 1));
            let end = if beyond.is_some() { self.share_within_limits(from, to) } else { 1.0 };
            if let Some((share, contact)) = self.first_contact(from, to, end)? {
                let what = format!(
                    "{:.1}% of the way from waypoint {segment} to {}",
                    100.0 * share,
                    segment + 1
                );
                return fault(
                    segment,
                    share,
                    self.collision(contact, &between(from, to, contact.at), &what),
                );
            }
            if let Some(refusal) = beyond {
                return fault(segment, end, refusal);
            }
        }
        Ok(None)
    }

    fn share_within_limits(&self, from: &[f64], to: &[f64]) -> f64 {
        let share = |(place, &variable): (usize, &usize)| {
            let (low, high) = self.robot.variables()[variable].limits?;
            let limit = Some(to[place].clamp(low, high)).filter(|&limit| limit != to[place])?;
            Some((limit - from[place]) / (to[place] - from[place]))
        };
        self.problem.variables.iter().enumerate().filter_map(share).fold(1.0, f64::min).max(0.0)
    }

    /// How much of the line, up to the share `end`, is proved free, and the contact just past that.
    fn first_contact(
        &mut self,
        from: &[f64],
        to: &[f64],
        end: f64,
    ) -> Result<Option<(f64, Contact)>, Error> {
        let (mut free, mut next, mut found) = (0.0, end, None);
        let resolution = (LOCATED / distance(from, to)).max(1e-14);
        loop {
            let [a, b] = [free, next].map(|share| between(from, to, share));
            match self.checker.onward(&a, &b, Effort::Full) {
                Verdict::Free => free = next,
                Verdict::Blocked(mut contact) => {
                    contact.at = free + contact.at * (next - free);
                    found = Some(contact);
                }
                _ => return Err(self.clock.why_unknown()),
            }
            match found {
                Some(contact) if contact.at - free > resolution => next = free.midpoint(contact.at),
                _ => return Ok(found.map(|contact| (free, contact))),
            }
        }
    }
}
