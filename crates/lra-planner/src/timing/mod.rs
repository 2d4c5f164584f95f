//! Turns a path into a trajectory, by giving `lra-timing` the limits and the proof.

mod moving;
mod ruled;
pub(crate) mod settings;

use lra_timing::{Contacts, Limit, Piece, Samples, Settings, Start};

use self::settings::Timing;
use crate::error::Error;
use crate::output::path::Path;
use crate::output::trajectory::Trajectory;
use crate::workspace::{Refusal, Workspace};

/// A bound of a constraint steers a curve that has less room than this, in metres.
const OUTLOOK: f64 = 0.1;

/// Times the paths of one problem.
pub(crate) struct Timer<'w, 'a> {
    workspace: &'w mut Workspace<'a>,
    timing: &'w Timing,
    limits: Vec<Limit>,
    settings: Settings,
    start: Start,
}

impl<'a> Workspace<'a> {
    /// A trajectory for a free path, or why the arm cannot stop in time. The checker must ask for no
    /// more clearance than the path keeps. If `may_reshape`, only the path's ends and rules
    /// bind it.
    pub(crate) fn trajectory(
        &mut self,
        path: &Path,
        timing: &Timing,
        may_reshape: bool,
    ) -> Result<Result<Trajectory, Refusal>, Error> {
        let Self { robot, problem, .. } = *self;
        let mut limits = timing.limits(robot, &problem.variables, &mut self.warnings);
        cover(&mut limits, &path.waypoints);
        let settings =
            Settings::new(limits.clone(), timing.step()).max_deviation(timing.max_deviation);
        let start = timing.start(robot, &problem.variables)?;
        let may_reshape = may_reshape && timing.max_deviation.is_infinite();
        let mut timer = Timer { workspace: self, timing, limits, settings, start };
        let timed = timer.in_parts(&path.waypoints, &path.rules.lines, may_reshape)?;
        let frame_id = robot.links()[0].name.clone();
        Ok(timed.map(|(samples, lines)| {
            let mut trajectory = Trajectory::of(problem.empty_path(robot), frame_id, &samples);
            trajectory.rules.lines = lines;
            trajectory.clearance =
                Some(self.checker.clearance().distance.max(self.least_padding()));
            trajectory
        }))
    }
}

impl Timer<'_, '_> {
    fn at_rest(&mut self, waypoints: &[Vec<f64>], may_reshape: bool) -> Result<Samples, Error> {
        if self.workspace.has_line() || self.workspace.problem.rules.speed_limit.is_some() {
            return self.paced(waypoints);
        }
        // Nothing is quicker than a straight line.
        let start = Start::at_rest(self.limits.len());
        let shaped =
            if may_reshape && waypoints.len() > 2 { self.shaped(waypoints, &start)? } else { None };
        let Self { workspace, settings, .. } = self;
        let mut follow =
            || lra_timing::follow(waypoints, settings, &mut |piece| workspace.blocked_at(piece));
        let Some(shaped) = shaped else { return follow() };
        // A curve has few knots, and may lose to the path where that is nearly straight.
        let is_quicker = |own: &Samples| own.duration() < shaped.duration();
        let unhindered = lra_timing::follow(waypoints, settings, &mut |_| Ok::<_, Error>(None));
        match unhindered.is_ok_and(|own| is_quicker(&own)).then(follow) {
            Some(Err(Error::Cancelled)) => Err(Error::Cancelled),
            Some(Ok(followed)) if is_quicker(&followed) => Ok(followed),
            _ => Ok(shaped),
        }
    }

    fn shaped(&mut self, waypoints: &[Vec<f64>], start: &Start) -> Result<Option<Samples>, Error> {
        let workspace = std::cell::RefCell::new(&mut *self.workspace);
        let mut near = |states: &[f64], contacts: &mut Contacts| {
            let workspace = &mut **workspace.borrow_mut();
            workspace
                .checker
                .survey(states, |state, room, gradient| contacts.push(state, room, gradient));
            for (place, state) in states.chunks_exact(start.velocities.len()).enumerate() {
                workspace.constraints.survey(state, |side| {
                    if side.room < OUTLOOK {
                        contacts.push(place, side.room, side.gradient);
                    }
                });
            }
            workspace.clock.may_go_on()
        };
        let mut blocked_at = |piece: Piece| workspace.borrow_mut().blocked_at(piece);
        lra_timing::shape(waypoints, start, &self.settings, &mut near, &mut blocked_at)
    }
}

/// Widens the ranges by the little that a free path may be past them.
fn cover(limits: &mut [Limit], waypoints: &[Vec<f64>]) {
    for waypoint in waypoints {
        for (limit, &value) in limits.iter_mut().zip(waypoint) {
            *limit = limit.within(limit.range.0.min(value), limit.range.1.max(value));
        }
    }
}
