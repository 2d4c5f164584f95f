//! Bends a path into the quickest smooth curve near it.
//!
//! Each round asks what is near the curve, and moves the curve as far as those estimates can be
//! trusted. The first rounds gain time. The later ones move less and less, and each ends in an
//! attempt at the proof, whose failure tells the next where to look.

mod banded;
pub(crate) mod contacts;
mod curve;
mod grid;
mod solver;

use self::contacts::Contacts;
use self::curve::{Curve, Ends, FEWEST};
use self::solver::{Effort, Solver, Wall};
use crate::error::{Error, MOST_POINTS};
use crate::prove::free::{BlockedAt, Prover};
use crate::samples::Samples;
use crate::settings::{Settings, Start};

/// The instants at which contacts are looked for.
const LOOKS: usize = 48;
/// The room, in metres, that the curve aims to have at those instants, so as to have some between.
const ROOM: f64 = 1.5e-3;
/// That room is not asked for within this distance of an end, in joint space.
const LEAD_IN: f64 = 0.15;
/// How boldly to leave the path.
#[derive(Clone, Copy)]
struct Approach {
    /// The rounds that only gain time, and the attempts at the proof after them.
    rounds: usize,
    attempts: usize,
    /// The solver's tether in those rounds, and in the first attempt. Each later one doubles it.
    tethers: [f64; 2],
}

/// A bold curve may jump through something thin. The second approach stays close to the path.
const APPROACHES: [Approach; 2] = [
    Approach { rounds: 2, attempts: 7, tethers: [0.4, 2.5] },
    Approach { rounds: 2, attempts: 10, tethers: [8.0, 30.0] },
];

/// Fills in what is near some states, which follow each other in one slice.
type Near<'a, E> = &'a mut dyn FnMut(&[f64], &mut Contacts) -> Result<(), E>;

/// A quick motion from the first of `waypoints`, moving as `start` says, to rest at the last. The
/// others only say on which side to pass things.
///
/// The result keeps the limits, and both its splines and the lines between its points are free.
/// `None` means that no such curve was found, and [`follow`](crate::follow) is the way to go.
pub fn shape<E: From<Error>>(
    waypoints: &[Vec<f64>],
    start: &Start,
    settings: &Settings,
    near: Near<E>,
    blocked_at: BlockedAt<E>,
) -> Result<Option<Samples>, E> {
    let limits = settings.working_limits(waypoints)?;
    start.validate(limits.len())?;
    let ends = Ends { waypoints, start, limits: &limits, period: settings.period };
    let steps = ends.duration() / ends.period;
    let is_too_short = steps < FEWEST as f64 && !start.is_moving();
    if waypoints.len() < 2 || is_too_short || !(0.0..MOST_POINTS / 4.0).contains(&steps) {
        return Ok(None);
    }
    for approach in APPROACHES {
        if let Some(samples) = Shaper::new(&ends).run(approach, settings, near, blocked_at)? {
            return Ok(Some(samples));
        }
    }
    Ok(None)
}

struct Shaper<'a> {
    ends: &'a Ends<'a>,
    curve: Curve,
    solver: Solver,
    stretch: f64,
    /// The shares of the time at which to look for contacts.
    shares: Vec<f64>,
    room: f64,
    states: Vec<f64>,
    contacts: Contacts,
}

impl<'a> Shaper<'a> {
    fn new(ends: &'a Ends<'a>) -> Self {
        let shares = (0..LOOKS).map(|look| (look as f64 + 1.0) / (LOOKS as f64 + 1.0)).collect();
        let (curve, (solver, states, contacts)) = (Curve::along(ends), Default::default());
        let mut shaper =
            Self { ends, curve, solver, stretch: 1.0, shares, room: ROOM, states, contacts };
        shaper.set_limits();
        shaper.stretch = (1.05 * shaper.solver.stretch_of(&shaper.curve.points)).clamp(1.0, 1.5);
        shaper
    }

    fn set_limits(&mut self) {
        let (pace, duration) = (self.ends.pace(), self.curve.grid.duration());
        let hard = if self.ends.start.is_moving() {
            (pace.run_up + pace.ramp).min(0.3 * duration)
        } else {
            0.0
        };
        self.solver.set_grid(&self.curve.grid, self.ends.limits, hard);
    }

    /// Turns what is near the curve into the solver's walls.
    fn look<E>(&mut self, near: Near<E>) -> Result<(), E> {
        let Self { ends, curve, solver, shares, states, contacts, .. } = self;
        let joints = ends.limits.len();
        states.clear();
        shares.iter().for_each(|&share| curve.state_into(share, states));
        contacts.clear();
        near(states, contacts)?;
        let mut order: Vec<_> =
            contacts.rooms.iter().zip(contacts.gradients.chunks_exact(joints)).collect();
        order.retain(|((place, _), _)| *place < shares.len());
        order.sort_by_key(|((place, _), _)| *place);
        solver.walls.clear();
        solver.gradients.clear();
        for (&(place, room), gradient) in order {
            let state = &states[place * joints..][..joints];
            let from =
                |end: &[f64]| end.iter().zip(state).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
            let lead = (from(&ends.waypoints[0]).min(from(ends.goal())).sqrt() / LEAD_IN).min(1.0);
            // Room that would take a long move to gain is not worth it.
            let slope = gradient.iter().map(|own| own * own).sum::<f64>().sqrt();
            let wanted = self.room.min(room.max(0.0) + (self.room * lead).min(0.02 * slope));
            let height: f64 = gradient.iter().zip(state).map(|(slope, own)| slope * own).sum();
            solver.walls.push(Wall { share: shares[place], offset: room - wanted - height });
            solver.gradients.extend_from_slice(gradient);
        }
        Ok(())
    }

    /// Looks at one more instant from now on, and keeps more room everywhere.
    fn watch(&mut self, share: f64) {
        self.shares.push(share);
        self.room *= 1.3;
    }

    fn solve(&mut self, effort: Effort) -> Option<()> {
        let Curve { grid, points, .. } = &mut self.curve;
        self.solver.solve(grid, &points.clone(), points, &mut self.stretch, effort)
    }

    /// The number of periods that the stretch asks for.
    fn needed(&self, stretch: f64) -> Option<usize> {
        Some((self.curve.grid.total() as f64 * stretch).ceil())
            .filter(|&own| own < MOST_POINTS)
            .map(|own| (own as usize).max(FEWEST))
    }

    fn set_total(&mut self, total: usize) {
        self.stretch *= self.curve.grid.total() as f64 / total as f64;
        self.curve = self.curve.lasting(self.ends, total);
        self.set_limits();
    }

    fn run<E>(
        mut self,
        approach: Approach,
        settings: &Settings,
        near: Near<E>,
        blocked_at: BlockedAt<E>,
    ) -> Result<Option<Samples>, E> {
        for round in 0..approach.rounds {
            self.look(near)?;
            let barriers = (if round == 0 { 1e-3 } else { 5e-4 }, 1e-4);
            let solved = self.solve(Effort { tether: approach.tethers[0], barriers, steps: 8 });
            let Some(total) = solved.and_then(|()| self.needed(self.stretch)) else {
                return Ok(None);
            };
            self.set_total(total);
        }
        for attempt in 0..approach.attempts {
            self.look(near)?;
            let Some(samples) =
                self.settle(approach.tethers[1] * f64::from(1 << attempt.min(5)), settings)
            else {
                continue;
            };
            match Prover::new(&samples, true, blocked_at).run(0..samples.splines())? {
                None => return Ok(Some(samples)),
                Some(time) => self.watch(time / samples.duration()),
            }
        }
        Ok(None)
    }

    /// The points of a curve that is proved to keep the limits, with hardly a period to spare.
    fn settle(&mut self, tether: f64, settings: &Settings) -> Option<Samples> {
        for attempt in 0..4 {
            self.solve(Effort { tether, barriers: (2e-4, 2e-5), steps: 12 })?;
            let (total, stretch) =
                (self.curve.grid.total(), self.solver.stretch_of(&self.curve.points));
            let needed = self.needed(stretch)?;
            if needed <= total && (attempt > 0 || needed as f64 >= 0.995 * total as f64) {
                let samples = self.curve.samples(self.ends);
                let excess = samples.first_excess(&settings.limits);
                return excess.is_none().then_some(samples);
            }
            self.set_total(needed + attempt * total.div_ceil(100));
        }
        None
    }
}
