//! A problem in its scene: decides whether a state can be used, and says why not.

mod breach;
mod fault;
mod slow_build;
mod splines;

use std::sync::Arc;

use lra_collision::{
    Body, Checker, CollisionModel, ConstraintChecker, Contact, SkipReason, Skipped, Verdict,
};
use lra_model::constraint::LineTolerance;
use lra_model::{Robot, Scene, Variable};
use lra_roadmap::Settings;

use crate::clock::Clock;
use crate::error::Error;
use crate::options::Options;
use crate::output::fault::Cause;
use crate::problem::Problem;

/// A value that is beyond its limit by at most this much is clamped.
pub(crate) const CLAMPED: f64 = 1e-4;

/// A robot in a scene.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub model: Arc<CollisionModel>,
    pub scene: Arc<Scene>,
}

/// Why a state cannot be used.
pub(crate) struct Refusal {
    pub message: String,
    pub cause: Cause,
}

/// A problem in a scene, ready to be checked.
pub(crate) struct Workspace<'a> {
    pub setting: &'a Setting,
    pub options: &'a Options,
    pub robot: &'a Robot,
    pub scene: &'a Scene,
    pub problem: &'a Problem,
    pub checker: Checker,
    /// Holds motions to the problem's constraints, and to the line that is being followed, if any.
    pub constraints: ConstraintChecker,
    /// That line's link and tolerance.
    line: Option<(String, LineTolerance)>,
    pub clock: &'a Clock,
    pub warnings: Vec<String>,
    /// The clearance that is wished for, and the one that the checker asks for now.
    pub clearance: f64,
    pub kept_clear: f64,
}

impl<'a> Workspace<'a> {
    pub(crate) fn new(
        setting: &'a Setting,
        problem: &'a Problem,
        options: &'a Options,
        clock: &'a Clock,
    ) -> Result<Self, Error> {
        let Setting { model, scene } = setting;
        let clearance = options.wished_clearance();
        let mut checker =
            Checker::with_clearance(model, scene, &problem.variables, &problem.state, clearance)?;
        checker.set_simd_level(options.simd_level);
        let own_clock = clock.clone();
        checker.set_interruption(move || own_clock.may_go_on().is_err());
        let Problem { variables, state, rules } = problem;
        let mut constraints =
            ConstraintChecker::new(model, scene, variables, state, &rules.constraints)?;
        if let Some(limit) = &rules.speed_limit {
            constraints.set_speed_limit(scene, limit)?;
        }
        let (robot, warnings) = (model.robot(), Vec::new());
        Ok(Self {
            setting,
            options,
            robot,
            scene,
            problem,
            checker,
            constraints,
            line: None,
            clock,
            warnings,
            clearance,
            kept_clear: 0.0,
        })
    }

    /// The options and the limits, as a roadmap takes them.
    pub(crate) fn settings(&self) -> Settings {
        let Self { options, clock, .. } = self;
        Settings::new()
            .search(options.search.clone())
            .deadline(clock.deadline)
            .cancel_token(clock.cancel_token.clone())
            .narrow(self.kept_clear > 0.0)
            .seed(options.seed)
            .raw(options.raw)
            .refine(options.refine)
            .densify(options.densify)
    }

    /// The same, before any end of the motion was admitted.
    pub(crate) fn afresh(&self) -> Result<Self, Error> {
        Self::new(self.setting, self.problem, self.options, self.clock)
    }

    /// Clamps `state` if it is just out of limits, and checks it as an end of the motion. `what`
    /// is as in "the start".
    pub(crate) fn admit(
        &mut self,
        state: &mut [f64],
        what: &str,
    ) -> Result<Result<(), Refusal>, Error> {
        if let Some(refusal) = self.beyond_limits(state, what) {
            return Ok(Err(refusal));
        }
        for (value, &variable) in state.iter_mut().zip(&self.problem.variables) {
            let variable = &self.robot.variables()[variable];
            let clamped = variable.limits.map_or(*value, |(low, high)| value.clamp(low, high));
            if clamped != *value {
                let name = &variable.name;
                self.warnings.push(format!(
                    "at {what}, joint `{name}` is clamped from {value} to its limit {clamped}"
                ));
                *value = clamped;
            }
        }
        if let Some(breach) = self.constraints.state(state) {
            return Ok(Err(self.breach(breach.constraint, state, what)));
        }
        match self.checker.endpoint(state) {
            Verdict::Free => Ok(Ok(())),
            Verdict::Blocked(contact) => Ok(Err(self.collision(contact, state, what))),
            _ => Err(self.clock.why_unknown()),
        }
    }

    /// From now on, motions are free only if they keep this clearance, or what `ends` leave of it.
    pub(crate) fn keep_clear<'s>(
        &mut self,
        metres: f64,
        ends: impl IntoIterator<Item = &'s Vec<f64>>,
    ) {
        self.kept_clear = if metres > self.least_padding() { metres } else { 0.0 };
        self.checker.keep_clear(self.kept_clear, ends.into_iter().map(Vec::as_slice));
    }

    /// The distance that every free motion keeps from the scene.
    pub(crate) fn least_padding(&self) -> f64 {
        let is_resting = |own: &Skipped| matches!(own.reason, SkipReason::Resting(_));
        if self.checker.skipped().iter().any(is_resting) {
            return 0.0;
        }
        self.scene.link_padding.values().copied().fold(self.scene.padding, f64::min)
    }

    /// The first joint that is beyond a limit by more than would be clamped.
    pub(crate) fn beyond_limits(&self, state: &[f64], what: &str) -> Option<Refusal> {
        state.iter().zip(&self.problem.variables).find_map(|(&value, &variable)| {
            let variable = &self.robot.variables()[variable];
            let limit = variable.limits.map(|(low, high)| value.clamp(low, high))?;
            ((value - limit).abs() > CLAMPED * (1.0 + 1e-9)).then(|| {
                let (joint, side) =
                    (variable.name.clone(), if value < limit { "lower" } else { "upper" });
                let message = format!(
                    "at {what}, joint `{joint}` is {value}, beyond its {side} limit {limit}"
                );
                Refusal { message, cause: Cause::Limit { joint, limit, state: state.to_vec() } }
            })
        })
    }

    pub(crate) fn collision(&self, contact: Contact, state: &[f64], what: &str) -> Refusal {
        let [first, second] = contact.bodies.map(|body| self.describe(body));
        let padding = self.scene.padding_of(match contact.bodies[0] {
            Body::Attached(index) => &self.scene.attached[index].link,
            body => body.name(self.robot, self.scene),
        });
        let rests = |own: &Skipped| {
            own.bodies == contact.bodies && matches!(own.reason, SkipReason::Resting(_))
        };
        let message = match contact.bodies[1] {
            _ if self.checker.skipped().iter().any(rests) => format!(
                "at {what}, {first} is nearer to {second} than resting on it at an end allows"
            ),
            Body::Object(_) if padding > 0.0 => {
                format!("at {what}, {first} is within the padding of {padding} m of {second}")
            }
            _ if self.setting.model.may_need_srdf(contact.bodies) => format!(
                "at {what}, {first} touches {second}; if this robot's links overlap by design, \
                 `lra srdf --robot FILE --out FILE.srdf` writes an SRDF that skips such pairs"
            ),
            _ => format!("at {what}, {first} touches {second}"),
        };
        let bodies = contact.bodies.map(|body| body.name(self.robot, self.scene).to_owned());
        Refusal { message, cause: Cause::Collision { bodies, state: state.to_vec() } }
    }

    /// Warns of the first waypoint that is beyond a limit by so little that it passes.
    pub(crate) fn note_overrun(&mut self, waypoints: &[Vec<f64>]) {
        let overrun = |(index, waypoint): (usize, &Vec<f64>)| {
            waypoint.iter().zip(&self.problem.variables).find_map(|(&value, &variable)| {
                let Variable { name, limits, .. } = &self.robot.variables()[variable];
                let limit = limits.map(|(low, high)| value.clamp(low, high))?;
                (value != limit && (value - limit).abs() <= CLAMPED * (1.0 + 1e-9)).then(|| {
                    format!("at waypoint {index}, joint `{name}` is {value}, just past its limit {limit}")
                })
            })
        };
        self.warnings.extend(waypoints.iter().enumerate().find_map(overrun));
    }

    /// The warnings so far, one for each joint that is held beyond a limit, and one for each pair
    /// that touches and is excused.
    pub(crate) fn take_warnings(&mut self) -> Vec<String> {
        let mut warnings = std::mem::take(&mut self.warnings);
        warnings.extend(slow_build::warning());
        for (index, Variable { name, limits, .. }) in self.robot.variables().iter().enumerate() {
            let value = self.problem.state[index];
            let limit = limits.map_or(value, |(low, high)| value.clamp(low, high));
            if (value - limit).abs() > CLAMPED && !self.problem.variables.contains(&index) {
                warnings
                    .push(format!("joint `{name}` is held at {value}, beyond its limit {limit}"));
            }
        }
        warnings.extend(self.checker.skipped().iter().map(|skipped| {
            let [first, second] = skipped.bodies.map(|body| self.describe(body));
            format!("{first} and {second} are excused: {}", skipped.reason)
        }));
        warnings
    }

    fn describe(&self, body: Body) -> String {
        let kind = match body {
            Body::Link(_) => "link",
            Body::Attached(_) => "attached object",
            _ => "object",
        };
        format!("{kind} `{}`", body.name(self.robot, self.scene))
    }
}
