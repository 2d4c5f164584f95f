//! What there is to show of a plan or a saved motion.

use std::sync::Arc;

use lra_planner::{
    Cause, Error, Options, Path, Plan, PlannedStep, Planner, StateSpec, Timing, Trajectory,
};

use crate::contacts::culprits;
use crate::curves::Curves;
use crate::hand::{Hands, Polyline};
use crate::motion::{Leg, Motion, distance};
use crate::query::{Query, by_name, variables, with_values};

/// Of a longer search, evenly spaced edges are drawn.
const MOST_EDGES: usize = 5_000;
/// One path follows on from another if it begins within this distance of its end.
const JOINED: f64 = 1e-6;

#[derive(Debug, Default)]
pub(crate) struct Outcome {
    /// Such as `solved` or `blocked`; empty if there is nothing to show yet.
    pub status: String,
    /// What went wrong, if anything did.
    pub problem: Option<String>,
    pub culprit: Option<Culprit>,
    pub motion: Motion,
    /// The joints of the path that moves the most of them.
    pub moving: Vec<usize>,
    pub traces: Vec<Polyline>,
    /// The trace of each evaluated edge, and whether it was free.
    pub search: Vec<(Polyline, bool)>,
    pub effort: Option<Effort>,
    /// How clear a plan is, in words.
    pub clearance: Option<String>,
}

/// A state at fault.
#[derive(Debug)]
pub(crate) struct Culprit {
    pub state: Vec<f64>,
    pub bodies: Vec<String>,
    /// When the motion, if there is one, gets there.
    pub time: f64,
}

/// What a plan cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    pub seconds: f64,
    pub edges: u64,
    /// How many of them were blocked, if the plan has a trace.
    pub blocked: Option<usize>,
}

impl Outcome {
    pub(crate) fn of_error(error: impl ToString) -> Self {
        Self { status: "error".to_owned(), problem: Some(error.to_string()), ..Self::default() }
    }

    pub(crate) fn of_plan(planner: &Planner, query: &Query, plan: &Plan) -> Result<Self, Error> {
        let path = completed(planner, &plan.path, &query.start);
        let moving = variables(planner.robot(), &path);
        let whole = |values: &[f64]| whole_state(planner, &path, values);
        let blocked = plan.trace.iter().filter(|edge| !edge.is_free).count();
        let blocked = (!plan.trace.is_empty()).then_some(blocked);
        let mut outcome = Self {
            status: plan.status.to_string(),
            problem: plan.message.clone(),
            clearance: plan.clearance.filter(|&own| own > 0.0).map(|metres| {
                let between =
                    plan.clearance_between.as_ref().map(|[a, b]| format!(", between {a} and {b}"));
                format!(
                    "Clear by {:.1} mm or more{}",
                    (metres * 1e4).floor() / 10.0,
                    between.unwrap_or_default()
                )
            }),
            effort: Some(Effort { seconds: plan.seconds, edges: plan.edges_evaluated, blocked }),
            ..Self::default()
        };
        if let Some(cause) = &plan.cause {
            outcome.culprit = Culprit::new(planner, &path, cause, 0.0)?;
        }
        if !path.waypoints.is_empty() {
            outcome.motion.legs.push(leg(planner, &path)?);
        }
        let hands = outcome.trace(planner, moving);
        for edge in plan.trace.iter().step_by(plan.trace.len().div_ceil(MOST_EDGES).max(1)) {
            let traces = hands.traces(&[whole(&edge.from)?, whole(&edge.to)?]);
            outcome.search.extend(traces.into_iter().map(|trace| (trace, edge.is_free)));
        }
        Ok(outcome)
    }

    /// Plays a trajectory in place of the motion, and checks it as a controller would run it.
    pub(crate) fn with_trajectory(
        mut self,
        mut planner: Planner,
        query: &Query,
        trajectory: &Trajectory,
        timing: &Timing,
        options: &Options,
    ) -> Result<Self, Error> {
        let path = completed(&planner, &trajectory.to_path(), &query.start);
        let mut trajectory = trajectory.clone();
        trajectory.held.clone_from(&path.held);
        let problem = match planner.check_trajectory(&trajectory, timing, options) {
            Ok((Some(fault), _)) => {
                self.culprit =
                    Culprit::new(&planner, &path, &fault.cause, fault.time.unwrap_or(0.0))?;
                Some(("blocked", fault.message))
            }
            Ok((None, _)) => None,
            Err(Error::Timeout) => {
                Some(("timeout", "the trajectory was not proved free in time".to_owned()))
            }
            Err(error) => return Err(error),
        };
        match problem {
            Some((status, message)) => {
                (self.status, self.problem) = (status.to_owned(), Some(message))
            }
            None if self.status.is_empty() => "free".clone_into(&mut self.status),
            None => {}
        }
        let times = trajectory.points.iter().map(|point| point.time).collect();
        let curves = Curves::new(planner.robot(), &trajectory, timing)?;
        self.motion.legs = vec![leg(&planner, &path)?.timed(times, curves)];
        self.trace(&planner, variables(planner.robot(), &path));
        Ok(self)
    }

    /// Carries out the steps in the planner's scene, and checks each path where it is played.
    pub(crate) fn of_steps(
        mut planner: Planner,
        query: &Query,
        steps: &[PlannedStep],
        options: &Options,
    ) -> Result<Self, Error> {
        let paths = steps.iter().filter_map(|step| step.path.as_ref());
        let no_path = || Error::Invalid("there is no path among the steps".to_owned());
        let first = completed(&planner, paths.clone().next().ok_or_else(no_path)?, &query.start);
        let mut state = planner.whole_state(&first.start())?;
        let mut outcome = Self { status: "free".to_owned(), ..Self::default() };
        for (index, step) in steps.iter().enumerate() {
            let place =
                if steps.len() > 1 { format!("step {}: ", index + 1) } else { String::new() };
            let here = StateSpec::Joints(by_name(planner.robot(), &state));
            let done = match &step.path {
                None => planner.prepare_for(step, &here),
                Some(path) => {
                    let mut own =
                        Planner::with_model(Arc::clone(planner.model()), planner.scene().clone());
                    // A point cloud loses the robot's body once, so only a gripper gets a planner of its own.
                    let planner = if step.may_touch.is_some() { &mut own } else { &mut planner };
                    planner
                        .prepare_for(step, &here)
                        .and_then(|()| outcome.follow(planner, path, &mut state, options, &place))
                }
            };
            done.map_err(|error| Error::Invalid(format!("{place}{error}")))?;
        }
        let widest = paths.max_by_key(|path| path.joint_names.len()).unwrap_or(&first);
        outcome.trace(&planner, variables(planner.robot(), widest));
        Ok(outcome)
    }

    /// Adds a path that should begin at `state`, and moves `state` to its end.
    fn follow(
        &mut self,
        planner: &mut Planner,
        path: &Path,
        state: &mut Vec<f64>,
        options: &Options,
        place: &str,
    ) -> Result<(), Error> {
        let path = completed(planner, path, state);
        let checked = match planner.check(&path, options) {
            Err(Error::Timeout) => None,
            other => Some(other?),
        };
        let leg = leg(planner, &path)?;
        let gap = distance(state, &leg.states[0]);
        let problem = match checked {
            _ if self.problem.is_some() => None,
            _ if gap > JOINED => {
                Some(("broken", format!("the path begins {gap:.3e} from where the last one ended")))
            }
            None => Some(("timeout", "the path was not proved free in time".to_owned())),
            Some(Some(fault)) => {
                let time = self.motion.duration() + leg.time_of(fault.segment, fault.share);
                self.culprit = Culprit::new(planner, &path, &fault.cause, time)?;
                Some(("blocked", fault.message))
            }
            Some(None) => None,
        };
        if let Some((status, message)) = problem {
            (self.status, self.problem) = (status.to_owned(), Some(format!("{place}{message}")));
        }
        *state = leg.end().to_vec();
        self.motion.legs.push(leg);
        Ok(())
    }

    /// Traces the motion with the hands that `moving` joints carry.
    fn trace<'a>(&mut self, planner: &'a Planner, moving: Vec<usize>) -> Hands<'a> {
        let hands = Hands::new(planner.model(), planner.scene().world_from_base, &moving);
        self.traces = self.motion.legs.iter().flat_map(|leg| hands.traces(&leg.states)).collect();
        self.moving = moving;
        hands
    }
}

impl Culprit {
    fn new(
        planner: &Planner,
        path: &Path,
        cause: &Cause,
        time: f64,
    ) -> Result<Option<Self>, Error> {
        let Some(values) = cause.state() else { return Ok(None) };
        let (state, bodies) =
            (whole_state(planner, path, values)?, culprits(planner.robot(), cause));
        Ok(Some(Self { state, bodies, time }))
    }
}

/// `path`, holding the joints that it does not mention where `state` has them.
fn completed(planner: &Planner, path: &Path, state: &[f64]) -> Path {
    let mut path = path.clone();
    for (name, value) in by_name(planner.robot(), state) {
        path.held.entry(name).or_insert(value);
    }
    path
}

/// The whole robot with the joints of `path` at `values`.
fn whole_state(planner: &Planner, path: &Path, values: &[f64]) -> Result<Vec<f64>, Error> {
    let held = path.held.clone().into_iter().filter(|own| !path.joint_names.contains(&own.0));
    let moving = path.joint_names.iter().cloned().zip(values.iter().copied());
    planner.whole_state(&StateSpec::Joints(held.chain(moving).collect()))
}

/// `path` must have a waypoint.
fn leg(planner: &Planner, path: &Path) -> Result<Leg, Error> {
    let (start, moving) = (planner.whole_state(&path.start())?, variables(planner.robot(), path));
    let states = path.waypoints.iter().map(|waypoint| with_values(&start, &moving, waypoint));
    Ok(Leg::new(states.collect(), Arc::new(planner.scene().clone())))
}
