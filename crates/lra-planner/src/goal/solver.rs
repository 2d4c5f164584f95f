//! Finds states that meet a goal, obstacles aside, from seeded restarts.

use std::f64::consts::{PI, TAU};

use super::descent::{descend, descend_for};
use super::target::{Aim, Target};
use crate::error::Error;
use crate::problem::{self, Ranges};
use crate::workspace::Workspace;

/// This many tries aim at the pose itself. Later ones may aim anywhere within its tolerances, and
/// may move the joints that have no bearing on the link.
const PLAIN_TRIES: usize = 32;
/// Of this many, all but the first give up on a descent that is slow.
const HASTY_TRIES: usize = 32;

/// Inverse kinematics for one goal, which can be taken up again.
pub(super) struct Solver<'a> {
    targets: Vec<Target<'a>>,
    /// The path constraints on links, with half their room and with all; and the bounds that those on
    /// joints leave.
    along_path: [Vec<Target<'a>>; 2],
    path_bounds: Vec<(f64, f64)>,
    /// The first seed, and the bounds of each planned joint; infinite for a continuous one.
    ranges: Ranges,
    start: Vec<f64>,
    /// For each planned joint, whether a full turn leaves the robot as it was.
    repeats: Vec<bool>,
    rng: fastrand::Rng,
    pub tries: usize,
    /// The tries that count as made before the first.
    skipped: usize,
    /// The least miss so far, in metres and radians, and the target that missed by most then.
    nearest: ([f64; 2], usize),
}

impl<'a> Solver<'a> {
    /// `ranges` must lie within the joints' limits.
    pub(super) fn new(
        workspace: &Workspace<'a>,
        targets: Vec<Target<'a>>,
        ranges: Ranges,
    ) -> Result<Self, Error> {
        let Workspace { robot, problem, options, .. } = *workspace;
        let (mut path_bounds, choice) = (ranges.bounds.clone(), options.latitude.choice);
        if let Ok(kept) = Ranges::new(robot, problem, &problem.rules.constraints.joints, "") {
            // A range on a joint that turns freely may lie whole turns away, and is left to chance.
            for ((low, high), own) in
                path_bounds.iter_mut().zip(kept.bounds).filter(|own| own.0.0.is_finite())
            {
                (*low, *high) = (own.0.clamp(*low, *high), own.1.clamp(*low, *high));
            }
        }
        Ok(Self {
            along_path: [Target::of_path(workspace, 0.5)?, Target::of_path(workspace, 1.0)?],
            path_bounds,
            targets,
            ranges,
            start: problem.start(),
            repeats: problem.variables.iter().map(|&own| problem::repeats(robot, own)).collect(),
            rng: fastrand::Rng::with_seed(options.seed ^ choice.rotate_right(16)),
            tries: 0,
            // Later choices begin farther from the start, and then anywhere in the tolerances.
            skipped: (5 * choice).min(PLAIN_TRIES as u64 + choice % 2) as usize,
            nearest: ([f64::INFINITY; 2], 0),
        })
    }

    /// Has the next try aim anywhere within the tolerances.
    pub(super) fn loosen(&mut self) {
        self.skipped = PLAIN_TRIES + 1 - self.tries % 2;
    }

    /// Whether a state meets the goal.
    pub(super) fn is_met_by(&self, state: &[f64]) -> bool {
        let is_in_range = |(place, &(low, high)): (usize, &(f64, f64))| {
            let turns = if self.repeats[place] {
                TAU * ((state[place] - low.midpoint(high)) / TAU).round()
            } else {
                0.0
            };
            [state[place], state[place] - turns]
                .iter()
                .any(|own| (low - 1e-9..=high + 1e-9).contains(own))
        };
        judge(&self.targets, state).is_none()
            && self.ranges.bounds.iter().enumerate().all(is_in_range)
    }

    /// A state near one that meets the goal, which keeps the path constraints too; or else that one.
    fn within_path(&mut self, state: Vec<f64>) -> Vec<f64> {
        let Self { targets, along_path, path_bounds, rng, .. } = self;
        let bounded =
            state.iter().zip(&*path_bounds).map(|(own, &(low, high))| own.clamp(low, high));
        let bounded: Vec<_> = bounded.collect();
        if bounded == state && judge(&along_path[1], &state).is_none() {
            return state;
        }
        let nearer = along_path.iter().find_map(|kept| {
            let mut state = bounded.clone();
            let aims = targets.iter().chain(kept).map(|own| own.within(own.region(rng)));
            descend(&mut state, &aims.collect::<Vec<_>>(), path_bounds);
            judge(targets, &state).or(judge(&along_path[1], &state)).is_none().then_some(state)
        });
        nearer.unwrap_or(state)
    }

    /// A state that meets the goal, if one descent finds it, and the metres and radians by which it
    /// misses what the goal prefers.
    pub(super) fn attempt(&mut self) -> Option<(Vec<f64>, f64)> {
        let tries = self.tries + self.skipped;
        let is_loose = tries >= PLAIN_TRIES && tries % 2 == 1;
        let is_hasty = (1..HASTY_TRIES).contains(&tries);
        let seed = self.seed(tries, is_loose || self.targets.is_empty());
        let found = self.descend_from(seed, is_loose, is_hasty).map(|(state, miss)| {
            let state = self.unwound(state);
            (self.within_path(state), miss)
        });
        self.tries += 1;
        found
    }

    /// A state near `seed` that meets the goal, path constraints aside, and its miss. It counts as
    /// no try.
    pub(super) fn near(&mut self, seed: &[f64]) -> Option<(Vec<f64>, f64)> {
        let bounded = seed.iter().zip(&self.ranges.bounds);
        let seed = bounded.map(|(value, &(low, high))| value.clamp(low, high)).collect();
        self.descend_from(seed, false, false)
    }

    fn descend_from(
        &mut self,
        mut state: Vec<f64>,
        is_loose: bool,
        is_hasty: bool,
    ) -> Option<(Vec<f64>, f64)> {
        let Self { targets, rng, ranges, .. } = self;
        let regions: Vec<_> = targets.iter().map(|target| (target, target.region(rng))).collect();
        let aims: Vec<Aim> = (regions.iter())
            .map(
                |&(own, region)| {
                    if is_loose { own.random(region, rng) } else { own.preferred(region) }
                },
            )
            .collect();
        descend_for(is_hasty, &mut state, &aims, &ranges.bounds);
        let mut outcome = judge(targets, &state);
        // An arm with few joints, or at full stretch, may have to trade one miss against the other.
        let room: f64 = targets.iter().map(Target::room).sum();
        if outcome.is_some_and(|([metres, radians], _)| metres + radians < 10.0 * room) {
            let aims: Vec<_> = regions.iter().map(|&(own, region)| own.within(region)).collect();
            descend(&mut state, &aims, &ranges.bounds);
            outcome = judge(targets, &state);
        }
        let misses =
            regions.iter().map(|&(own, region)| own.preferred(region).distance(&own.pose(&state)));
        let found = outcome.is_none().then(|| misses.sum());
        let size = |(misses, _): &([f64; 2], usize)| misses[0] + misses[1];
        self.nearest =
            outcome.filter(|own| size(own) < size(&self.nearest)).unwrap_or(self.nearest);
        found.map(|miss| (state, miss))
    }

    /// How near the tries came, and what to loosen if that is plain.
    pub(super) fn shortfall(&mut self) -> String {
        let ([metres, radians], worst) = self.nearest;
        let Some(Target { name, position, orientation, .. }) = self.targets.get(worst) else {
            return String::new();
        };
        let (miss, has_both) = match (position, orientation) {
            (Some(_), Some(_)) => (format!("{metres:.4} m and {radians:.4} rad"), true),
            (None, _) => (format!("{radians:.4} rad"), false),
            (_, None) => (format!("{metres:.4} m"), false),
        };
        let mut text = format!("link `{name}` came no nearer than {miss}");
        if has_both && self.reaches_positions() {
            let joints =
                (0..self.start.len()).filter(|&place| self.targets[worst].is_moved_by(place));
            text += "; it can reach the position, but not with this orientation";
            if let few @ ..6 = joints.count() {
                text +=
                    &format!(" (not every orientation can be had with only {few} of six joints)");
            }
            text += ": loosen the orientation's tolerance, or leave the orientation out";
        }
        text
    }

    /// Whether the goal could be met if its orientations were free.
    fn reaches_positions(&mut self) -> bool {
        (0..PLAIN_TRIES).any(|tries| {
            let mut state = self.seed(tries, false);
            let aims =
                self.targets.iter().map(|own| own.within(own.region(&mut self.rng)).unturned());
            descend(&mut state, &aims.collect::<Vec<_>>(), &self.ranges.bounds);
            let is_placed =
                |own: &Target| own.position.iter().all(|at| at.is_met_by(&own.pose(&state)));
            self.targets.iter().all(is_placed)
        })
    }

    /// The preferred state, then states ever farther from it, then any.
    fn seed(&mut self, tries: usize, moves_all: bool) -> Vec<f64> {
        let spread = (tries as f64 / 16.0).min(1.0);
        // Without a link to place, the state nearest the start is worth a try of its own.
        let is_nearest = self.targets.is_empty() && tries == 1;
        let value = |(place, &(low, high)): (usize, &(f64, f64))| {
            if is_nearest {
                return self.start[place].clamp(low, high);
            }
            let first = self.ranges.preferred[place];
            let reach = if (high - low).is_infinite() { PI } else { 2.0 * TAU };
            let (low, high) = (low.max(first - reach), high.min(first + reach));
            let moves = moves_all || self.targets.iter().any(|target| target.is_moved_by(place));
            let spread = if moves { spread } else { 0.0 };
            (first + spread * (low + self.rng.f64() * (high - low) - first)).clamp(low, high)
        };
        self.ranges.bounds.iter().enumerate().map(value).collect()
    }

    /// Takes whole turns off the joints, toward the start. Where limits span more than a turn the
    /// way there may be blocked, so some states keep the turns that they have.
    fn unwound(&self, mut state: Vec<f64>) -> Vec<f64> {
        for (place, value) in state.iter_mut().enumerate().filter(|own| self.repeats[own.0]) {
            let (low, high) = self.ranges.bounds[place];
            let nearest = *value - TAU * ((*value - self.start[place]) / TAU).round();
            if (low..=high).contains(&nearest) && (self.tries % 3 != 2 || high.is_infinite()) {
                *value = nearest;
            }
        }
        state
    }
}

/// Unless every target is met: the metres and radians of the worst miss, and whose it is.
fn judge(targets: &[Target], state: &[f64]) -> Option<([f64; 2], usize)> {
    let misses = targets.iter().enumerate().filter_map(|(at, target)| {
        let pose = target.pose(state);
        (!target.is_met_by(&pose)).then(|| (target.misses(&pose), at))
    });
    misses.max_by(|(a, _), (b, _)| (a[0] + a[1]).total_cmp(&(b[0] + b[1])))
}
