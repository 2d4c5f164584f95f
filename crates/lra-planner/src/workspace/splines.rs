//! Finds where the splines of a trajectory first fail.

use lra_collision::{ConstraintId, Contact, Effort};
use lra_timing::{Excess, Limit, Piece, Quantity, Samples};

use super::{Refusal, Workspace};
use crate::error::Error;
use crate::output::fault::{Cause, Fault};
use crate::output::rules::StraightPart;

/// What keeps a piece from being proved.
#[derive(Clone, Copy)]
enum Hindrance {
    Contact(Contact),
    Breach(ConstraintId),
}

impl Workspace<'_> {
    /// The share of a piece near which it is blocked. `None` proves all of it free, and within
    /// the constraints.
    pub(crate) fn blocked_at(&mut self, piece: Piece) -> Result<Option<f64>, Error> {
        self.blocked_by(piece, &mut None)
    }

    /// As [`Self::blocked_at`], and leaves what hinders a piece, if that is known, in `last`.
    fn blocked_by(
        &mut self,
        piece: Piece,
        last: &mut Option<Hindrance>,
    ) -> Result<Option<f64>, Error> {
        self.clock.may_go_on()?;
        if let Some(breach) = self.constraints.around(piece.controls, piece.spread) {
            *last = Some(Hindrance::Breach(breach.constraint));
            return Ok(Some(breach.at));
        }
        let verdict = self.checker.onward_around(piece.controls, piece.spread, Effort::Full);
        if verdict.is_free() {
            return Ok(None);
        }
        *last = verdict.contact().map(Hindrance::Contact);
        // A spread may reach past the end of a slide's travel, which a narrower piece will not.
        self.clock.may_go_on().map(|()| Some(verdict.contact().map_or(0.0, |contact| contact.at)))
    }

    /// A failure in the first spline that has one, of splines that begin in a free state, or of the lines between their
    /// points if those are asked for.
    pub(crate) fn first_fault_in(
        &mut self,
        samples: &Samples,
        limits: &[Limit],
        with_lines: bool,
    ) -> Result<Option<Fault>, Error> {
        let excess = samples.first_excess(limits);
        // Past an excess the curve may be anything, and take any time to check.
        let until = excess.map_or(f64::INFINITY, |own| own.time);
        let mut last = None;
        let blocked = samples
            .first_blocked(until, with_lines, &mut |piece| self.blocked_by(piece, &mut last))?;
        let failure = blocked.unwrap_or(until);
        let speeding = self.too_fast_at(samples, failure)?.filter(|&time| time < failure);
        let state =
            |time: f64| -> Vec<f64> { samples.at(time).iter().map(|joint| joint[0]).collect() };
        let (time, Refusal { message, cause }) = match (blocked, last, excess) {
            _ if speeding.is_some() => {
                let time = speeding.unwrap_or_default();
                (time, self.speeding(samples, time, &when(samples, time)))
            }
            (Some(time), Some(Hindrance::Breach(constraint)), _) => {
                (time, self.breach(constraint, &state(time), &when(samples, time)))
            }
            (Some(time), Some(Hindrance::Contact(contact)), _) => {
                (time, self.collision(contact, &state(time), &when(samples, time)))
            }
            (_, _, Some(excess)) => {
                (excess.time, self.excess(excess, state(excess.time), &when(samples, excess.time)))
            }
            (Some(_), None, None) => return Err(self.clock.why_unknown()),
            (None, _, None) => return Ok(None),
        };
        let (segment, times) = (samples.spline_at(time), samples.times());
        let share = times
            .get(segment + 1)
            .map_or(0.0, |next| (time - times[segment]) / (next - times[segment]));
        Ok(Some(Fault { step: None, segment, share, time: Some(time), message, cause }))
    }

    /// The same for the splines of one straight part of a trajectory, which must also keep to its line.
    pub(crate) fn first_fault_along(
        &mut self,
        samples: &Samples,
        part: &StraightPart,
        limits: &[Limit],
    ) -> Result<Option<Fault>, Error> {
        self.keep_to(Some(&part.line))?;
        let fault = self.first_fault_in(samples, limits, false)?.map(|own| {
            let [local, whole] =
                [0, part.first].map(|first| format!("after point {}", first + own.segment));
            Fault {
                segment: part.first + own.segment,
                message: own.message.replacen(&local, &whole, 1),
                ..own
            }
        });
        self.keep_to(None).map(|()| fault)
    }

    fn excess(&self, excess: Excess, state: Vec<f64>, when: &str) -> Refusal {
        let Excess { joint, quantity, value, limit, .. } = excess;
        let joint = self.robot.variables()[self.problem.variables[joint]].name.clone();
        if quantity == Quantity::Position {
            let side = if value < limit { "lower" } else { "upper" };
            let message = format!(
                "at {when}, joint `{joint}` is {value:.6}, beyond its {side} limit {limit:.6}"
            );
            return Refusal { message, cause: Cause::Limit { joint, limit, state } };
        }
        let (value, limit) = (value.abs(), limit.abs());
        let message = if value.is_finite() {
            format!(
                "at {when}, the {quantity} of joint `{joint}` is {value:.6}, above its limit {limit}"
            )
        } else {
            format!(
                "at {when}, the {quantity} of joint `{joint}` has no bound, against a limit of \
                 {limit}: the points need both velocities and accelerations"
            )
        };
        Refusal {
            message,
            cause: Cause::Rate { joint, quantity: quantity.to_string(), limit, state },
        }
    }
}

fn when(samples: &Samples, time: f64) -> String {
    format!("{time:.4} s, after point {}", samples.spline_at(time))
}
