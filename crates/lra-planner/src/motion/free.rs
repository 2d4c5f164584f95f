//! Answers the roadmap's questions with the proofs of freedom and of the path constraints.

use lra_collision::{Body, Checker, ConstraintChecker, Effort, Verdict};
use lra_roadmap::{Axis, Check, Oracle, Rigour};

use super::constrained;
use crate::error::Error;
use crate::output::plan::EvaluatedEdge;
use crate::problem;
use crate::workspace::Workspace;

pub(crate) struct Proof<'a> {
    checker: &'a mut Checker,
    constraints: &'a mut ConstraintChecker,
    trace: Option<&'a mut Vec<EvaluatedEdge>>,
    longest_step: f64,
    /// Whether the last motion broke a constraint, so that the checker has nothing to say of it.
    was_breach: bool,
}

impl Workspace<'_> {
    /// The oracle for this problem. If it has constraints, its verdicts are of no use to any other.
    pub(crate) fn proof<'p>(
        &'p mut self,
        trace: Option<&'p mut Vec<EvaluatedEdge>>,
    ) -> Result<Proof<'p>, Error> {
        let longest_step = if self.constraints.is_empty() {
            f64::INFINITY
        } else {
            self.measure_step(problem::space(self.robot, &self.problem.variables)?.axes())
        };
        let Self { checker, constraints, .. } = self;
        Ok(Proof { checker, constraints, trace, longest_step, was_breach: false })
    }
}

/// A culprit is a position in the scene's objects.
pub(crate) fn to_check(verdict: Verdict) -> Check {
    match verdict {
        Verdict::Free => Check::Free,
        Verdict::Blocked(contact) | Verdict::Close(contact) => {
            let culprit = match contact.bodies[1] {
                Body::Object(index) => u32::try_from(index).ok(),
                _ => None,
            };
            Check::Blocked { at: contact.at, culprit }
        }
        Verdict::Unknown => Check::Unknown,
    }
}

fn effort(rigour: Rigour) -> Effort {
    if rigour == Rigour::Quick { Effort::Quick } else { Effort::Full }
}

impl Proof<'_> {
    /// The answer for a motion that breaks a constraint.
    fn breach(&mut self, from: &[f64], to: &[f64], rigour: Rigour) -> Option<Check> {
        let breach = self.constraints.motion(from, to, effort(rigour));
        self.was_breach = breach.is_some();
        breach.map(|breach| Check::Blocked { at: breach.at, culprit: None })
    }
}

impl Oracle for Proof<'_> {
    fn check(&mut self, from: &[f64], to: &[f64], rigour: Rigour) -> Check {
        let breach = self.breach(from, to, rigour);
        breach.unwrap_or_else(|| to_check(self.checker.onward(from, to, effort(rigour))))
    }

    fn advance(&mut self, from: &[f64], to: &[f64], rigour: Rigour) -> (Check, f64) {
        if let Some(breach) = self.breach(from, to, rigour) {
            return (breach, 0.0);
        }
        let (verdict, share) = self.checker.advance(from, to, effort(rigour));
        (to_check(verdict), share)
    }

    fn retreat(&mut self, state: &[f64], bearing: f64, step: &mut [f64]) -> bool {
        self.checker.retreat(state, bearing, step)
    }

    fn evaluate(&mut self, from: &[f64], to: &[f64], rigour: Rigour) -> Check {
        let check = self.check(from, to, rigour);
        if let Some(trace) = &mut self.trace {
            let is_free = check == Check::Free;
            trace.push(EvaluatedEdge { from: from.to_vec(), to: to.to_vec(), is_free });
        }
        check
    }

    fn clearance_near(&mut self, at: f64, gradient: &mut [f64]) -> Option<f64> {
        if self.was_breach { None } else { self.checker.clearance_near(at, gradient) }
    }

    fn steer(&mut self, axes: &[Axis], state: &mut [f64]) {
        if !self.constraints.is_empty() {
            constrained::steer(self.constraints, axes, state);
        }
    }

    fn longest_step(&self) -> f64 {
        self.longest_step
    }

    fn work(&self) -> Option<u64> {
        Some(self.checker.work() + self.constraints.work())
    }
}
