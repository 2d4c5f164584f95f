//! What the robot has said of its joints, and how long ago.

use std::time::Instant;

use lra_planner::Robot;

use crate::msg::{JointState, Time};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub position: f64,
    /// Zero if the driver gives none.
    pub velocity: f64,
    stamp: Time,
    heard: Instant,
    /// How old it was when it was heard, in seconds.
    lag: f64,
}

impl Reading {
    /// In seconds.
    pub(crate) fn age(&self) -> f64 {
        self.heard.elapsed().as_secs_f64() + self.lag
    }
}

/// The latest reading of each of the robot's variables.
#[derive(Clone, Debug)]
pub(crate) struct Joints(pub Vec<Option<Reading>>);

impl Joints {
    pub(crate) fn note(&mut self, robot: &Robot, state: &JointState) -> Result<(), String> {
        let JointState { header, name: names, position, velocity, .. } = state;
        let count = names.len();
        if position.len() != count || ![0, count].contains(&velocity.len()) {
            let (positions, velocities) = (position.len(), velocity.len());
            return Err(format!(
                "{count} names have {positions} positions and {velocities} velocities"
            ));
        }
        let known = || {
            names
                .iter()
                .enumerate()
                .filter_map(|(at, name)| Some((at, robot.variable_index(name)?)))
        };
        if let Some((at, _)) = known().find(|&(at, _)| !position[at].is_finite()) {
            return Err(format!("joint `{}` is at {}", names[at], position[at]));
        }
        let (stamp, lag) = (header.stamp, header.stamp.age().unwrap_or(0.0).max(0.0));
        for (at, variable) in known() {
            // A driver that has frozen may go on repeating its last message.
            let repeated =
                self.0[variable].filter(|old| old.stamp == stamp && stamp != Time::default());
            let (heard, lag) = repeated.map_or((Instant::now(), lag), |old| (old.heard, old.lag));
            let velocity = velocity.get(at).copied().filter(|own| own.is_finite()).unwrap_or(0.0);
            self.0[variable] =
                Some(Reading { position: position[at], velocity, stamp, heard, lag });
        }
        Ok(())
    }

    /// The positions alone. A measured velocity is noise, or is out of date before a plan is run.
    pub(super) fn message(&self, robot: &Robot) -> JointState {
        let readings = robot.variables().iter().zip(&self.0);
        let (name, position) = readings
            .filter_map(|(variable, own)| Some((variable.name.clone(), own.as_ref()?.position)))
            .unzip();
        JointState { name, position, ..JointState::default() }
    }
}
