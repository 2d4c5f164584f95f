//! Finds where a motion first breaks its rules, and says how.

use lra_collision::{Breach, ConstraintId};
use lra_model::constraint::{Line, OrientationTolerance};
use lra_timing::Samples;

use super::{Refusal, Workspace};
use crate::error::Error;
use crate::output::fault::{Cause, Fault};
use crate::output::path::between;
use crate::output::rules::StraightPart;

/// A pose in the middle of a line is passed within this many tolerances, since its corner may be rounded.
const PASSED: f64 = 3.0;

impl Workspace<'_> {
    /// From now on, motions must keep to this line too.
    pub(crate) fn keep_to(&mut self, line: Option<&Line>) -> Result<(), Error> {
        self.line = line.map(|line| (line.link.clone(), line.tolerance));
        Ok(self.constraints.set_line(self.scene, line)?)
    }

    pub(crate) fn has_line(&self) -> bool {
        self.line.is_some()
    }

    /// Where a path first breaks a constraint, or one of these lines. It must have a waypoint. If it
    /// ends before a line does, it is taken to be the first part of a path.
    pub(crate) fn first_breach(
        &mut self,
        waypoints: &[Vec<f64>],
        lines: &[StraightPart],
    ) -> Result<Option<Fault>, Error> {
        let last = waypoints.len() - 1;
        let mut faults = Vec::from_iter(self.breach_between(waypoints, 0, last)?);
        for part in lines.iter().filter(|own| own.first <= last) {
            self.keep_to(Some(&part.line))?;
            let strays = self.breach_between(waypoints, part.first, part.last.min(last))?;
            self.keep_to(None)?;
            let is_open = strays.is_none() && part.last <= last;
            faults.extend(if is_open { self.unreached(waypoints, part)? } else { strays });
        }
        Ok(Fault::earliest(faults))
    }

    fn breach_between(
        &mut self,
        waypoints: &[Vec<f64>],
        first: usize,
        last: usize,
    ) -> Result<Option<Fault>, Error> {
        if self.constraints.is_empty() {
            return Ok(None);
        }
        for segment in first..last.max(first + 1) {
            self.clock.may_go_on()?;
            let (from, to) = (&waypoints[segment], &waypoints[last.min(segment + 1)]);
            let Some(Breach { constraint, at, proved: share, .. }) =
                self.constraints.first_breach(from, to)
            else {
                continue;
            };
            let what = if share == 0.0 {
                format!("waypoint {segment}")
            } else {
                format!(
                    "{:.1}% of the way from waypoint {segment} to {}",
                    100.0 * share,
                    segment + 1
                )
            };
            let Refusal { message, cause } = self.breach(constraint, &between(from, to, at), &what);
            return Ok(Some(Fault { step: None, segment, share, time: None, message, cause }));
        }
        Ok(None)
    }

    /// For points that keep to their line: the fault if they do not begin at its first pose, pass each of
    /// the others in turn, and end at its last.
    pub(crate) fn unreached(
        &self,
        points: &[Vec<f64>],
        part: &StraightPart,
    ) -> Result<Option<Fault>, Error> {
        let (Line { link, poses, tolerance, .. }, last) = (&part.line, part.line.poses.len() - 1);
        let miss = |pose: usize, point: usize| -> Result<_, Error> {
            let own = self.problem.link_pose(self.robot, self.scene, link, &points[point])?;
            Ok(tolerance.count(&poses[pose], &own))
        };
        let fault = |segment: usize, fault: String| {
            let (constraint, state) = ("line".to_owned(), points[segment].clone());
            let cause = Cause::Constraint { constraint, name: link.clone(), state };
            let message = format!("at point {segment}, `{link}` {fault}");
            Ok(Some(Fault { step: None, segment, share: 0.0, time: None, message, cause }))
        };
        for (pose, point, end) in [(0, part.first, "begins"), (last, part.last, "ends")] {
            let miss = miss(pose, point)?;
            if miss.rows(0, 3).norm().max(miss.rows(3, 3).norm()) > 1.001 {
                return fault(point, format!("is not where its line {end}"));
            }
        }
        let (mut point, mut share) = (part.first, 0.0);
        for pose in 1..last {
            loop {
                self.clock.may_go_on()?;
                let from = miss(pose, point)?;
                let way = miss(pose, part.last.min(point + 1))? - from;
                share = (-from.dot(&way) / way.norm_squared().max(1e-12)).clamp(share, 1.0);
                if (from + way * share).norm() <= PASSED {
                    break;
                } else if point + 1 >= part.last {
                    return fault(
                        part.last,
                        format!("has not passed pose {pose} of its line in its turn"),
                    );
                }
                (point, share) = (point + 1, 0.0);
            }
        }
        Ok(None)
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
