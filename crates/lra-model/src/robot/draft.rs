//! A robot whose files are still being read, and the settling of its limits once they all are.

use super::{JointKind, Robot, doubts};
use crate::{Error, Result, words};

/// A mimic that takes less than this off its leader's range does so by a maker's rounding.
const ROUNDING: f64 = 1e-3;

/// What the files have said of one joint so far, in its own units. Rates are positive.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct JointLimits {
    /// One end of a mimic's range may be infinite.
    pub(super) range: Option<(f64, f64)>,
    pub(super) velocity: Option<f64>,
    pub(super) acceleration: Option<f64>,
    pub(super) deceleration: Option<f64>,
    pub(super) jerk: Option<f64>,
}

pub(super) struct Draft {
    /// It has no limits yet.
    pub(super) robot: Robot,
    /// One for each joint.
    pub(super) limits: Vec<JointLimits>,
}

/// The lower of two limits, either of which may be absent.
pub(super) fn lower(a: Option<f64>, b: Option<f64>) -> Option<f64> {
    a.into_iter().chain(b).reduce(f64::min)
}

impl Draft {
    pub(super) fn warn(&mut self, warning: String) {
        self.robot.0.warnings.push(warning);
    }

    pub(super) fn finish(mut self) -> Result<Robot> {
        self.keep_mimic_ranges()?;
        let robot = &mut self.robot.0;
        for (index, (joint, limits)) in robot.joints.iter_mut().zip(&self.limits).enumerate() {
            let Some(drive) = &mut joint.drive else { continue };
            // Trajectories speed up and slow down alike, so the lower limit holds for both.
            let rates =
                (limits.velocity, lower(limits.acceleration, limits.deceleration), limits.jerk);
            let variable = &mut robot.variables[drive.variable];
            if variable.joint.index() != index {
                (drive.max_velocity, drive.max_acceleration, drive.max_jerk) = rates;
                continue;
            }
            (variable.max_velocity, variable.max_acceleration, variable.max_jerk) = rates;
            variable.limits = limits.range;
            if let Some((low, high)) = limits.range {
                if !(high - low).is_finite() {
                    let cause =
                        format!("joint `{}`: {low} to {high} is no range of positions", joint.name);
                    return Err(Error::invalid(cause));
                }
                if joint.kind == JointKind::Continuous {
                    joint.kind = JointKind::Revolute;
                }
            }
        }
        robot.validate()?;
        let doubts = doubts::warnings(robot);
        robot.warnings.extend(doubts);
        Ok(self.robot)
    }

    /// Narrows each leader's range to where all that mimic it are within theirs, so that whatever
    /// keeps the limits of variables keeps those of mimic joints too.
    fn keep_mimic_ranges(&mut self) -> Result<()> {
        let (joints, variables) = (self.robot.joints(), self.robot.variables());
        let mut narrowers = vec![Vec::new(); variables.len()];
        for (index, joint) in joints.iter().enumerate() {
            let Some((drive, (low, high))) = joint.drive.zip(self.limits[index].range) else {
                continue;
            };
            let leader = &variables[drive.variable];
            let is_still = drive.multiplier == 0.0;
            if leader.joint.index() == index || is_still && (low..=high).contains(&drive.offset) {
                continue;
            }
            let [a, b] = [low, high].map(|end| (end - drive.offset) / drive.multiplier + 0.0);
            let range = &mut self.limits[leader.joint.index()].range;
            let old = range.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
            let new = (old.0.max(a.min(b)), old.1.min(a.max(b)));
            if is_still || new.0 > new.1 {
                return Err(Error::invalid(format!(
                    "joint `{}` is outside its limits, {low} to {high}, wherever the joint that it \
                     mimics, `{}`, is within its own",
                    joint.name, leader.name
                )));
            }
            *range = Some(new);
            if new.0 - old.0 > ROUNDING || old.1 - new.1 > ROUNDING {
                narrowers[drive.variable].push(&joint.name);
            }
        }
        let narrowed = variables.iter().zip(narrowers).filter(|(_, names)| !names.is_empty());
        let warnings = narrowed.filter_map(|(leader, names)| {
            let (low, high) = self.limits[leader.joint.index()].range?;
            Some(format!(
                "joint `{}` is kept from {low} to {high} by the limits of what mimics it: {}",
                leader.name,
                words::list(names)
            ))
        });
        let warnings: Vec<_> = warnings.collect();
        self.robot.0.warnings.extend(warnings);
        Ok(())
    }
}
