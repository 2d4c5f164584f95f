//! Brings a moving arm to rest.
//!
//! Each joint's acceleration goes evenly to a level, stays there, and goes evenly to zero. Those
//! three phases last whole periods, and the level is what then takes the velocity to zero.

use crate::error::{Error, MOST_POINTS};
use crate::limit::Limit;
use crate::samples::{Interpolation, Samples};
use crate::settings::{Settings, Start};

/// Two ways to stop from `positions`, each as soon as it can: all joints together, which keeps the
/// arm near its heading, and each joint on its own, which keeps it nearest to where it is.
///
/// Neither is proved. A start that is too fast, or too near the end of a range, breaks a limit.
pub fn brake(positions: &[f64], start: &Start, settings: &Settings) -> Result<[Samples; 2], Error> {
    let (limits, period) = (settings.working_limits(&[positions.to_vec()])?, settings.period);
    start.validate(limits.len())?;
    let joints: Vec<_> = (0..limits.len())
        .map(|own| Joint {
            state: [positions[own], start.velocities[own], start.accelerations[own]],
            limit: limits[own],
            period,
        })
        .collect();
    let together = vec![quickest(&joints)?; joints.len()];
    let apart = joints.chunks(1).map(quickest).collect::<Result<_, _>>()?;
    Ok([together, apart].map(|phases: Vec<[usize; 3]>| {
        let mut samples = Samples::new(joints.len(), Interpolation::Quintic);
        for point in 0..=phases.iter().map(|own| own.iter().sum()).max().unwrap_or(0) {
            samples.push(point as f64 * period, |own| joints[own].at(phases[own], point));
        }
        samples
    }))
}

struct Joint {
    /// The position, velocity and acceleration at first.
    state: [f64; 3],
    limit: Limit,
    period: f64,
}

impl Joint {
    fn level(&self, phases: [usize; 3]) -> f64 {
        let [rise, hold, fall] = phases.map(|steps| steps as f64 * self.period);
        -(self.state[1] + self.state[2] * rise / 2.0) / (rise / 2.0 + hold + fall / 2.0)
    }

    /// The state after this many periods.
    fn at(&self, phases: [usize; 3], mut steps: usize) -> [f64; 3] {
        let (level, has_stopped) = (self.level(phases), steps >= phases.iter().sum());
        let [mut position, mut velocity, mut acceleration] = self.state;
        for (length, target) in phases.into_iter().zip([level, level, 0.0]).filter(|own| own.0 > 0)
        {
            let (jerk, time) = (
                (target - acceleration) / (length as f64 * self.period),
                steps.min(length) as f64 * self.period,
            );
            position += time * (velocity + time * (acceleration / 2.0 + time * jerk / 6.0));
            velocity += time * (acceleration + time * jerk / 2.0);
            acceleration += time * jerk;
            steps -= steps.min(length);
        }
        if has_stopped { [position, 0.0, 0.0] } else { [position, velocity, acceleration] }
    }

    /// The periods that a change of the acceleration takes.
    fn ramp(&self, change: f64) -> usize {
        (change.abs() / (self.limit.jerk * self.period)).ceil().clamp(1.0, MOST_POINTS) as usize
    }
}

/// The phases of about the shortest stop that suits all these joints.
fn quickest(joints: &[Joint]) -> Result<[usize; 3], Error> {
    let mut total = 2;
    while total as f64 <= MOST_POINTS {
        // The ramps depend on the levels, and the levels on the ramps: lengthen them until they do.
        let mut phases = [1, total - 2, 1];
        loop {
            let [rise, fall] = joints.iter().fold([phases[0], phases[2]], |[rise, fall], joint| {
                let level = joint.level(phases);
                [rise.max(joint.ramp(level - joint.state[2])), fall.max(joint.ramp(level))]
            });
            let is_gentle = |own: &Joint| own.level(phases).abs() <= own.limit.acceleration;
            if [rise, fall] == [phases[0], phases[2]] && joints.iter().all(is_gentle) {
                return Ok(phases);
            } else if [rise, fall] == [phases[0], phases[2]] || rise + fall > total {
                break;
            }
            phases = [rise, total - rise - fall, fall];
        }
        total += total.div_ceil(50);
    }
    Err(Error::TooLong(MOST_POINTS * joints[0].period))
}
