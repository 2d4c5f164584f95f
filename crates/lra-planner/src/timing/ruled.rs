//! Times paths that have rules: straight parts, and a limit on a link's speed.

use std::cell::RefCell;

use lra_timing::{Piece, Samples, Start};
use nalgebra::Vector6;

use super::Timer;
use crate::error::Error;
use crate::output::path::{between, distance};
use crate::output::rules::StraightPart;
use crate::workspace::Refusal;

/// The arm stops at a pose where a line turns by more than the angle that has this cosine.
const SHARP: f64 = 0.5;
/// A speed limit is applied to stretches no longer than this in joint space.
const STRETCH: f64 = 0.08;
/// The share of a speed limit to aim for, what each failed proof leaves of that, and the most proofs.
const AIM: (f64, f64, usize) = (0.995, 0.98, 100);
/// What is left of the top speed each time that a motion strays from its line, and the most such times.
const SLOWING: (f64, usize) = (0.7, 7);

/// The highest speed of the link that has a limit, and of the joints together.
#[derive(Clone, Copy)]
struct Speeds {
    link: f64,
    joints: f64,
}

impl Timer<'_, '_> {
    /// The motion along a path, and its lines with the points at which they begin and end. It stops at
    /// each end of a line, and at its sharp corners.
    pub(super) fn in_parts(
        &mut self,
        waypoints: &[Vec<f64>],
        lines: &[StraightPart],
        may_reshape: bool,
    ) -> Result<Result<(Samples, Vec<StraightPart>), Refusal>, Error> {
        if lines.windows(2).any(|pair| pair[1].first < pair[0].last) {
            return Err(Error::Invalid(
                "a path whose lines overlap can be checked, but not timed".to_owned(),
            ));
        }
        let mut stops = vec![0];
        for part in lines {
            stops.push(part.first);
            stops.extend(self.sharp_corners(waypoints, part)?);
            stops.push(part.last);
        }
        stops.push(waypoints.len() - 1);
        stops.dedup();
        if stops.len() == 1 {
            stops.push(0);
        }
        let may_reshape = may_reshape && self.workspace.problem.rules.speed_limit.is_none();
        let (mut whole, mut points) = (None::<Samples>, vec![0; waypoints.len()]);
        for ends in stops.windows(2) {
            let line = lines.iter().find(|own| own.first <= ends[0] && ends[1] <= own.last);
            self.workspace.keep_to(line.map(|own| &own.line))?;
            let (part, may_reshape) =
                (&waypoints[ends[0]..=ends[1]], may_reshape && line.is_none());
            let samples = if self.start.is_moving() {
                let samples = match self.under_way(part, may_reshape)? {
                    Ok(samples) => samples,
                    Err(refusal) => return Ok(Err(refusal)),
                };
                self.start = Start::at_rest(self.limits.len());
                if stops.len() > 2 {
                    // What the checker asks for now was fitted to this part alone.
                    self.workspace.keep_clear(0.0, []);
                }
                samples
            } else {
                self.at_rest(part, may_reshape)?
            };
            match &mut whole {
                Some(whole) => whole.append(&samples),
                None => whole = Some(samples),
            }
            points[ends[1]] = whole.as_ref().map_or(0, |own| own.times().len() - 1);
        }
        self.workspace.keep_to(None)?;
        let timed = |own: &StraightPart| {
            StraightPart::new(points[own.first], points[own.last], own.line.clone())
        };
        let whole = whole.ok_or(lra_timing::Error::Input)?;
        Ok(Ok((whole, lines.iter().map(timed).collect())))
    }

    /// The waypoints at which the link is at a pose where its line turns sharply.
    fn sharp_corners(
        &self,
        waypoints: &[Vec<f64>],
        part: &StraightPart,
    ) -> Result<Vec<usize>, Error> {
        let (line, workspace) = (&part.line, &*self.workspace);
        let (mut corners, mut waypoint, mut before) =
            (Vec::new(), part.first, None::<Vector6<f64>>);
        for leg in (0..line.poses.len() - 1).filter(|_| line.poses.len() > 2) {
            let Some(way) =
                line.tolerance.count(&line.poses[leg], &line.poses[leg + 1]).try_normalize(1.0)
            else {
                continue;
            };
            // The waypoint for a pose is where the link is nearest to it, once it is near.
            let miss = |index: usize| -> Result<f64, Error> {
                let pose = workspace.problem.link_pose(
                    workspace.robot,
                    workspace.scene,
                    &line.link,
                    &waypoints[index],
                )?;
                Ok(line.tolerance.count(&pose, &line.poses[leg]).norm())
            };
            while waypoint < part.last
                && (miss(waypoint)? > 1.5 || miss(waypoint + 1)? < miss(waypoint)?)
            {
                waypoint += 1;
            }
            if before.replace(way).is_some_and(|before| before.dot(&way) < SHARP) {
                corners.push(waypoint);
            }
        }
        Ok(corners)
    }

    /// Follows a path from rest to rest, slowly enough for its line and for the speed limit.
    pub(super) fn paced(&mut self, waypoints: &[Vec<f64>]) -> Result<Samples, Error> {
        let limit =
            self.workspace.problem.rules.speed_limit.as_ref().map(|own| own.metres_per_second);
        let mut stretches = vec![waypoints[0].clone()];
        for ends in waypoints.windows(2) {
            let count = limit.map_or(1.0, |_| (distance(&ends[0], &ends[1]) / STRETCH).ceil());
            let count = count.clamp(1.0, 1000.0) as u32;
            let state = |cut| between(&ends[0], &ends[1], f64::from(cut) / f64::from(count));
            stretches.extend((1..=count).map(state));
        }
        let mut speeds =
            Speeds { link: limit.map_or(f64::INFINITY, |own| AIM.0 * own), joints: f64::INFINITY };
        if self.workspace.has_line() {
            speeds.joints = self.speed_for_line(&stretches, speeds)?;
        }
        for _ in 0..AIM.2 {
            let samples = self.follow_at(&stretches, speeds, true)?;
            if self.workspace.too_fast_at(&samples, f64::INFINITY)?.is_none() {
                return Ok(samples);
            }
            speeds.link *= AIM.1;
        }
        Err(Error::Invalid("no trajectory was proved to keep the speed limit".to_owned()))
    }

    /// The speed in joint space at which the smoothed motion stays on its line. Any faster, and the arm
    /// would have to stop at corners instead.
    fn speed_for_line(&mut self, waypoints: &[Vec<f64>], mut speeds: Speeds) -> Result<f64, Error> {
        for _ in 0..SLOWING.1 {
            self.workspace.clock.may_go_on()?;
            let (samples, constraints) =
                (self.follow_at(waypoints, speeds, false)?, &mut self.workspace.constraints);
            let mut strays = |piece: Piece| {
                Ok::<_, Error>(constraints.around(piece.controls, piece.spread).map(|own| own.at))
            };
            if samples.first_blocked(f64::INFINITY, true, &mut strays)?.is_none() {
                return Ok(speeds.joints);
            }
            let speed =
                |point| samples.point(point).iter().map(|own| own[1].powi(2)).sum::<f64>().sqrt();
            speeds.joints = SLOWING.0 * (0..samples.times().len()).map(speed).fold(1e-9, f64::max);
        }
        // Speed is not the cause.
        Ok(f64::INFINITY)
    }

    fn follow_at(
        &mut self,
        waypoints: &[Vec<f64>],
        speeds: Speeds,
        is_proved: bool,
    ) -> Result<Samples, Error> {
        let workspace = RefCell::new(&mut *self.workspace);
        let mut pace = |state: &[f64], rates: &[f64]| {
            let of_joints = rates.iter().map(|own| own * own).sum::<f64>().sqrt() / speeds.joints;
            of_joints.max(workspace.borrow_mut().constraints.speed(state, rates) / speeds.link)
        };
        let mut blocked_at = |piece: Piece| {
            if is_proved { workspace.borrow_mut().blocked_at(piece) } else { Ok(None) }
        };
        let pace = speeds.link.min(speeds.joints).is_finite().then_some(&mut pace as _);
        lra_timing::follow_paced(waypoints, &self.settings, pace, &mut blocked_at)
    }
}
