//! Finds where a motion first breaks its rules, and says how.

use lra_collision::ConstraintId;
use lra_model::constraint::{Line, OrientationTolerance};
use lra_timing::Samples;

use super::{Refusal, Workspace};
use crate::error::Error;
use crate::output::fault::{Cause, Fault};
use crate::output::path::between;
use crate::output::rules::StraightPart;

impl Workspace<'_> {
    /// From now on, motions must keep to this line too.
    pub(crate) fn keep_to(&mut self, line: Option<&Line>) -> Result<(), Error> {
        self.line = line.map(|line| (line.link.clone(), line.tolerance));
        Ok(self.constraints.set_line(self.scene, line)?)
    }

    pub(crate) fn has_line(&self) -> bool {
        self.line.is_some()
    }

    /// Where a path first breaks a constraint, or leaves one of these lines. It must have a waypoint.
    pub(crate) fn first_breach(
        &mut self,
        waypoints: &[Vec<f64>],
        lines: &[StraightPart],
    ) -> Result<Option<Fault>, Error> {
        if self.constraints.is_empty() && lines.is_empty() {
            return Ok(None);
        }
        let (mut fault, mut kept) = (None, None);
        for segment in 0..waypoints.len().max(2) - 1 {
            self.clock.may_go_on()?;
            let part = lines.iter().position(|own| (own.first..own.last).contains(&segment));
            if std::mem::replace(&mut kept, part) != part {
                self.keep_to(part.map(|own| &lines[own].line))?;
            }
            let from = &waypoints[segment];
            let to = waypoints.get(segment + 1).unwrap_or(from);
            let Some(first) = self.constraints.first_breach(from, to) else { continue };
            let what = match (segment, first.proved) {
                (0, 0.0) => "waypoint 0".to_owned(),
                (_, share) => {
                    let next = segment + 1;
                    format!("{:.1}% of the way from waypoint {segment} to {next}", 100.0 * share)
                }
            };
            let Refusal { message, cause } =
                self.breach(first.constraint, &between(from, to, first.at), &what);
            fault = Some(Fault {
                step: None,
                segment,
                share: first.proved,
                time: None,
                message,
                cause,
            });
            break;
        }
        self.keep_to(None).map(|()| fault)
    }

    /// A time at which the splines may take a link above its speed limit. `None` proves that those that
    /// begin before the time `until` do not.
    pub(crate) fn too_fast_at(
        &mut self,
        samples: &Samples,
        until: f64,
    ) -> Result<Option<f64>, Error> {
        if self.problem.rules.speed_limit.is_none() {
            return Ok(None);
        }
        for (spline, times) in
            samples.times().windows(2).take_while(|own| own[0] < until).enumerate()
        {
            self.clock.may_go_on()?;
            let seconds = times[1] - times[0];
            if let Some(share) = self.constraints.too_fast(&samples.polynomials(spline), seconds) {
                return Ok(Some(times[0] + share * seconds));
            }
        }
        Ok(None)
    }

    /// Says that the link is too fast at this time. `what` is as in "0.5 s".
    pub(crate) fn speeding(&self, samples: &Samples, time: f64, what: &str) -> Refusal {
        let limit = self.problem.rules.speed_limit.as_ref();
        let name = limit.and_then(|own| own.link.clone()).unwrap_or_default();
        let most = limit.map_or(0.0, |own| own.metres_per_second);
        let message = format!("at {what}, `{name}` moves faster than its limit of {most} m/s");
        let state = samples.at(time).iter().map(|joint| joint[0]).collect();
        Refusal {
            message,
            cause: Cause::Constraint { constraint: "speed".to_owned(), name, state },
        }
    }

    /// Says how a state breaks a constraint. `what` is as in "the start".
    pub(crate) fn breach(&self, id: ConstraintId, state: &[f64], what: &str) -> Refusal {
        let Self { robot, scene, problem, .. } = *self;
        let all = &problem.rules.constraints;
        let seen = |link: &Option<String>, frame: &Option<String>| {
            let name = link.clone().unwrap_or_default();
            let frame = problem.frame_pose(robot, scene, frame.as_deref(), state);
            let link = problem.link_pose(robot, scene, &name, state);
            (name, frame.unwrap_or_default().inv_mul(&link.unwrap_or_default()))
        };
        let by = |miss: f64, unit: &str| {
            if miss >= 5e-5 { format!(" by {miss:.4} {unit}") } else { String::new() }
        };
        let (constraint, name, fault) = match id {
            ConstraintId::Joint(index) => {
                let own = &all.joints[index];
                let (low, high) = (own.position - own.below, own.position + own.above);
                let [low, high] = [low, high].map(|end| end.clamp(-1e9, 1e9));
                let fault =
                    format!("breaks its path constraint, which is from {low:.4} to {high:.4}");
                ("joint", own.joint.clone(), fault)
            }
            ConstraintId::Position(index) => {
                let own = &all.positions[index];
                let (name, pose) = seen(&own.link, &own.frame);
                let by = by(own.miss(&pose), "m");
                ("position", name, format!("breaks the path constraint on its position{by}"))
            }
            ConstraintId::Orientation(index) => {
                let own = &all.orientations[index];
                let (name, pose) = seen(&own.link, &own.frame);
                let by = by(own.miss(&pose), "rad");
                let fault = match own.tolerance {
                    OrientationTolerance::Tilt(most) => {
                        format!("is not upright: it passes the allowed tilt of {most:.4} rad{by}")
                    }
                    _ => format!("breaks the path constraint on its orientation{by}"),
                };
                ("orientation", name, fault)
            }
            _ => {
                let (name, tolerance) = self.line.clone().unwrap_or_default();
                let (metres, radians) = (tolerance.position, tolerance.orientation);
                (
                    "line",
                    name,
                    format!("leaves its line by more than {metres} m or {radians:.4} rad"),
                )
            }
        };
        let kind = if constraint == "joint" { "joint " } else { "" };
        let message = format!("at {what}, {kind}`{name}` {fault}");
        let (constraint, state) = (constraint.to_owned(), state.to_vec());
        Refusal { message, cause: Cause::Constraint { constraint, name, state } }
    }
}
