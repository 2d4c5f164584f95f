//! Answers the roadmap's questions with the collision proof.

use lra_collision::{Body, Checker, Effort, Verdict};
use lra_roadmap::{Check, Oracle, Rigour};

use crate::output::plan::EvaluatedEdge;

pub(crate) struct Proof<'a> {
    pub checker: &'a mut Checker,
    pub trace: Option<&'a mut Vec<EvaluatedEdge>>,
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

impl Oracle for Proof<'_> {
    fn check(&mut self, from: &[f64], to: &[f64], rigour: Rigour) -> Check {
        let effort = if rigour == Rigour::Quick { Effort::Quick } else { Effort::Full };
        to_check(self.checker.onward(from, to, effort))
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
        self.checker.clearance_near(at, gradient)
    }

    fn work(&self) -> Option<u64> {
        Some(self.checker.work())
    }
}
