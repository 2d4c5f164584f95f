//! One pass along a line, in steps as long as its tolerances allow.

use std::f64::consts::{PI, TAU};

use lra_collision::{ConstraintId, Effort, Verdict};
use lra_model::Pose;
use lra_model::constraint::{Line, LineTolerance};

use super::{Manner, Pass, Stop, Tracker};
use crate::error::Error;
use crate::goal::descent::descend;
use crate::output::path::{between, distance};

/// The usual step at the default tolerances, in metres and in radians.
const USUAL: (f64, f64) = (0.03, 0.15);
/// The share of the tolerances that a step's bulge aims to use, and the most that it may. The rest is
/// left for a trajectory to round the corners in.
const BULGE: (f64, f64) = (0.3, 0.45);
/// The farthest that the joints go in one step. Other solutions for a pose lie much farther off.
const FARTHEST: f64 = 0.3;
/// A pass gives up at this share of the usual step: on an obstacle or a limit, and otherwise.
const FINEST: (f64, f64) = (0.1, 1e-3);
/// A step on the spot is this long in joint space.
const ON_THE_SPOT: f64 = 0.1;

/// A state, and the share of the tolerances by which the way to it bulges; or why there is none.
type Step = Result<(Vec<f64>, f64), Stop>;

impl Tracker<'_, '_> {
    /// Takes a pass as far as it gets.
    pub(super) fn go_on(&mut self, mut pass: Pass, manner: &Manner) -> Result<Pass, Error> {
        let legs = self.line.poses.len() - 1;
        for leg in pass.last().1 as usize..legs {
            self.keep_to_leg(leg)?;
            let usual = usual_step(self.line, leg);
            let mut stride = usual;
            while pass.last().1 < (leg + 1) as f64 {
                self.workspace.clock.may_go_on()?;
                let (from, place) = pass.last();
                // The steps that are left are made alike, so that the last is no sliver.
                let left = (leg + 1) as f64 - place;
                let count = (left / stride - 0.1).ceil().max(1.0);
                let next = if count == 1.0 { (leg + 1) as f64 } else { place + left / count };
                match self.step(from, leg, [place, next], (next - place) / usual, manner)? {
                    Ok((state, bulge)) if next > place => {
                        stride = (next - place) * (BULGE.0 / bulge).sqrt().clamp(0.5, 2.0);
                        pass.push(state, next);
                    }
                    outcome => {
                        let stop = outcome.err().unwrap_or(Stop::Jump);
                        let is_plain = matches!(stop, Stop::Contact(..) | Stop::Limit(..));
                        let finest =
                            if is_plain && !manner.is_thorough { FINEST.0 } else { FINEST.1 };
                        stride = (next - place) / 2.0;
                        if stride < finest * usual {
                            pass.stop = Some(stop);
                            return Ok(pass);
                        }
                    }
                }
            }
        }
        self.keep_to_leg(legs - 1)?;
        pass.stop = self.settle(&mut pass, manner)?;
        Ok(pass)
    }

    /// Moves the joints about this far along `way`, or until they are stopped, while the link stays.
    pub(super) fn turn_aside(
        &mut self,
        pass: &mut Pass,
        way: &[f64],
        radians: f64,
    ) -> Result<(), Error> {
        let mut way = way.to_vec();
        self.keep_to_leg(self.leg_at(pass.last().1))?;
        for _ in 0..(radians / ON_THE_SPOT).ceil() as usize {
            let Some(state) = self.on_the_spot(pass, &way, &Manner::default())? else { break };
            way = state.iter().zip(pass.last().0).map(|(to, from)| to - from).collect();
            pass.push(state, pass.last().1);
        }
        Ok(())
    }

    /// Brings the joints to where they must end, while the link stays at the last pose.
    fn settle(&mut self, pass: &mut Pass, manner: &Manner) -> Result<Option<Stop>, Error> {
        while let Some(end) = self.end_from(pass.last().0) {
            self.workspace.clock.may_go_on()?;
            let (from, place) = pass.last();
            let (before, mut stop) = (distance(from, &end), Stop::OtherBranch);
            if before == 0.0 {
                break;
            }
            if before <= FARTHEST {
                match self.judge(from, end.clone(), self.leg_at(place), [place; 2], manner)? {
                    Ok(_) => {
                        pass.push(end, place);
                        break;
                    }
                    Err(own @ (Stop::Contact(..) | Stop::Breach(..))) => stop = own,
                    Err(_) => {}
                }
            }
            let way: Vec<_> = end.iter().zip(from).map(|(to, from)| to - from).collect();
            match self.on_the_spot(pass, &way, manner)? {
                Some(state) if distance(&state, &end) < before - 1e-3 => pass.push(state, place),
                _ if self.may_end_in(from) => break,
                _ => return Ok(Some(stop)),
            }
        }
        Ok(None)
    }

    /// A short step along `way`, as nearly as leaves the link where it is.
    fn on_the_spot(
        &mut self,
        pass: &Pass,
        way: &[f64],
        manner: &Manner,
    ) -> Result<Option<Vec<f64>>, Error> {
        let ((from, place), leg) = (pass.last(), self.leg_at(pass.last().1));
        let pose = self.line.pose_at(leg, place - leg as f64);
        let way = self.spare_part(from, &pose, way);
        let length = way.iter().map(|own| own * own).sum::<f64>().sqrt();
        for step in
            [1.0, 0.4, 0.1].map(|own| own * ON_THE_SPOT).into_iter().filter(|_| length > 1e-5)
        {
            let seed = from.iter().zip(&way).map(|(own, way)| own + way * step / length).collect();
            let state = self.solve(seed, &pose);
            if let Ok((state, _)) = self.judge(from, state, leg, [place; 2], manner)? {
                return Ok(Some(state));
            }
        }
        Ok(None)
    }

    /// From one place to another on a leg. `size` is the step's length as a share of the usual one.
    fn step(
        &mut self,
        from: &[f64],
        leg: usize,
        places: [f64; 2],
        size: f64,
        manner: &Manner,
    ) -> Result<Step, Error> {
        let (mut pose, whole) =
            (self.line.pose_at(leg, places[1] - leg as f64), (self.line.poses.len() - 1) as f64);
        if let Some((by, _)) = manner.dodge.filter(|own| places[1] < own.1.min((leg + 1) as f64)) {
            pose = Pose::from_parts(by.translation * pose.translation, by.rotation * pose.rotation);
        }
        let mut wish: Vec<_> = manner.drift.iter().map(|own| own * size).collect();
        if let Some(end) = self.end_from(from) {
            if places[1] == whole
                && let Ok(step) = self.judge(from, end.clone(), leg, places, manner)?
            {
                return Ok(Ok(step));
            }
            let share = (places[1] - places[0]) / (whole - places[0]);
            wish.resize(from.len(), 0.0);
            wish.iter_mut()
                .zip(end.iter().zip(from))
                .for_each(|(own, (to, from))| *own += share * (to - from));
        }
        let mut seed = from.to_vec();
        if manner.avoids || !wish.is_empty() {
            wish.resize(from.len(), 0.0);
            let spare = self.spare_move(from, &pose, &wish, manner.avoids.then_some(size));
            seed.iter_mut().zip(spare).for_each(|(own, by)| *own += by);
        }
        let state = self.solve(seed, &pose);
        self.judge(from, state, leg, places, manner)
    }

    /// The state near `seed` that puts the link at a pose, or as near it as can be.
    fn solve(&self, mut seed: Vec<f64>, pose: &Pose) -> Vec<f64> {
        seed.iter_mut()
            .zip(&self.bounds)
            .for_each(|(own, &(low, high))| *own = own.clamp(low, high));
        descend(
            &mut seed,
            &[self.target.at(pose, self.line.tolerance.orientation < PI)],
            &self.bounds,
        );
        seed
    }

    /// Proves the straight motion to a state, if that is a good step to take.
    fn judge(
        &mut self,
        from: &[f64],
        state: Vec<f64>,
        leg: usize,
        places: [f64; 2],
        manner: &Manner,
    ) -> Result<Step, Error> {
        let [first, last] = places.map(|place| place - leg as f64);
        let miss_at = |state: &[f64], share| miss(self.line, leg, &self.target.pose(state), share);
        let end_miss = miss_at(&state, Some(last));
        if end_miss > 0.95 {
            let is_pinned = |&place: &usize| {
                self.target.is_moved_by(place)
                    && <[f64; 2]>::from(self.bounds[place]).contains(&state[place])
            };
            let pinned = (0..state.len()).find(is_pinned);
            return Ok(Err(pinned.map_or(Stop::OutOfReach, |place| Stop::Limit(place, state))));
        }
        let share = (!self.line.goes_by_position(leg)).then_some(first.midpoint(last));
        let bulge = miss_at(&between(from, &state, 0.5), share) - end_miss;
        // The start of the step may have missed by more than its end.
        if self.stride(from, &state) > FARTHEST
            || bulge > BULGE.1 && bulge > BULGE.1 + miss_at(from, Some(first))
        {
            return Ok(Err(Stop::Jump));
        }
        if let Some(breach) = self.workspace.constraints.motion(from, &state, Effort::Quick) {
            return Ok(Err(match breach.constraint {
                ConstraintId::Line => Stop::OutOfReach,
                other => Stop::Breach(other, between(from, &state, breach.at)),
            }));
        }
        let checker = &mut self.workspace.checker;
        match if manner.is_blind {
            Verdict::Free
        } else {
            checker.onward(from, &state, Effort::Full)
        } {
            Verdict::Free => Ok(Ok((state, bulge.max(1e-3)))),
            Verdict::Blocked(contact) => {
                Ok(Err(Stop::Contact(contact, between(from, &state, contact.at))))
            }
            _ => Err(self.workspace.clock.why_unknown()),
        }
    }

    /// How far the joints that move the link go.
    fn stride(&self, from: &[f64], to: &[f64]) -> f64 {
        let places = (0..from.len()).filter(|&place| self.target.is_moved_by(place));
        places.map(|place| (to[place] - from[place]).powi(2)).sum::<f64>().sqrt()
    }

    /// The state to end in, if there is one, on the turns nearest `state`.
    fn end_from(&self, state: &[f64]) -> Option<Vec<f64>> {
        let end = self.end?.preferred.iter().enumerate();
        Some(end.map(|(place, &value)| value + self.turns(place, value, state[place])).collect())
    }

    fn may_end_in(&self, state: &[f64]) -> bool {
        let Some(end) = self.end else { return true };
        end.bounds.iter().enumerate().all(|(place, &(low, high))| {
            (low..=high)
                .contains(&(state[place] - self.turns(place, end.preferred[place], state[place])))
        })
    }

    /// The whole turns that bring a value of a joint nearest to another, if they do not count.
    fn turns(&self, place: usize, value: f64, near: f64) -> f64 {
        if self.wraps[place] { TAU * ((near - value) / TAU).round() } else { 0.0 }
    }

    pub(super) fn leg_at(&self, place: f64) -> usize {
        (place as usize).min(self.line.poses.len() - 2)
    }

    /// Has the proof hold motions to one leg, so that they take the legs in order.
    fn keep_to_leg(&mut self, leg: usize) -> Result<(), Error> {
        let Line { link, poses, tolerance, .. } = self.line;
        self.workspace.keep_to(Some(&Line::new(link, poses[leg..leg + 2].to_vec(), *tolerance)))
    }
}

/// The usual step, as a share of a leg. A chord bulges by the square of its length.
pub(super) fn usual_step(line: &Line, leg: usize) -> f64 {
    let (own, usual) = (line.tolerance, LineTolerance::default());
    let scale =
        (own.position / usual.position).min(own.orientation / usual.orientation).sqrt().min(2.0);
    (scale / (line.chord(leg).norm() / USUAL.0).max(line.turn(leg).norm() / USUAL.1)).min(1.0)
}

/// The share of the tolerances by which a pose misses that at a share of a leg, or else the nearest.
fn miss(line: &Line, leg: usize, pose: &Pose, share: Option<f64>) -> f64 {
    let way = pose.translation.vector - line.poses[leg].translation.vector;
    let nearest = || (way.dot(&line.chord(leg)) / line.chord(leg).norm_squared()).clamp(0.0, 1.0);
    let wanted = line.pose_at(leg, share.unwrap_or_else(nearest));
    let metres = (pose.translation.vector - wanted.translation.vector).norm();
    let LineTolerance { position, orientation, .. } = line.tolerance;
    let radians = if orientation < PI { pose.rotation.angle_to(&wanted.rotation) } else { 0.0 };
    (metres / position).max(radians / orientation)
}
