//! A trajectory, and the files that hold one.

use std::collections::BTreeMap;

use lra_model::TrajectoryFile;
use lra_timing::{Interpolation, Samples};
use serde::{Deserialize, Serialize};

use super::path::Path;
use super::rules::Rules;
use super::version::Version;
use crate::error::Error;

/// A timed motion. Those that a planner makes have a constant period, and end at rest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trajectory {
    #[serde(default)]
    version: Version,
    /// The robot's root link.
    pub frame_id: String,
    /// The joints that move.
    pub joint_names: Vec<String>,
    /// The samples, the first at time 0.
    pub points: Vec<TrajectoryPoint>,
    /// The values of the other joints.
    #[serde(default)]
    pub held: BTreeMap<String, f64>,
    /// What it keeps to at every point, besides being free.
    #[serde(default, skip_serializing_if = "Rules::is_empty")]
    pub rules: Rules,
    /// A proved lower bound, in metres, on the distance between the scene and all that moves.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub clearance: Option<f64>,
    /// What a user should know, such as a limit that was assumed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

/// The joints at one instant, in radians or metres and in seconds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TrajectoryPoint {
    /// The time since the start.
    pub time: f64,
    /// One for each joint.
    pub positions: Vec<f64>,
    /// One for each joint; or none, in a trajectory from a file that does not state them.
    pub velocities: Vec<f64>,
    /// Likewise.
    pub accelerations: Vec<f64>,
}

impl TrajectoryPoint {
    /// From a time, and the positions, velocities and accelerations.
    pub fn new(time: f64, [positions, velocities, accelerations]: [Vec<f64>; 3]) -> Self {
        Self { time: (time * 1e9).round() / 1e9, positions, velocities, accelerations }
    }
}

impl Trajectory {
    pub(crate) fn of(
        Path { joint_names, held, rules, .. }: Path,
        frame_id: String,
        samples: &Samples,
    ) -> Self {
        let point = |(index, &time): (usize, &f64)| {
            let [positions, velocities, accelerations] =
                [0, 1, 2].map(|order| samples.point(index).iter().map(|own| own[order]).collect());
            TrajectoryPoint { time, positions, velocities, accelerations }
        };
        let points = samples.times().iter().enumerate().map(point).collect();
        Self {
            version: Version,
            frame_id,
            joint_names,
            points,
            held,
            rules,
            clearance: None,
            warnings: Vec::new(),
        }
    }

    /// Reads a ROS `JointTrajectory` in YAML or JSON, alone or within a `RobotTrajectory` or a
    /// controller's goal; or any file that [`Self::save`] wrote.
    pub fn load(file: impl AsRef<std::path::Path>) -> Result<Self, Error> {
        let TrajectoryFile { frame_id, joint_names, points, held, has_rules, .. } =
            TrajectoryFile::load(&file)?;
        let points = points.into_iter().map(|(time, values)| TrajectoryPoint::new(time, values));
        let mut trajectory = Self { frame_id, held, ..Self::new(joint_names, points.collect()) };
        if has_rules {
            let own = lra_model::from_json::<Self>(&lra_model::read_text(&file)?);
            trajectory.rules = own.map_err(|error| Error::in_file(file.as_ref(), error))?.rules;
        }
        trajectory.samples().map_err(|error| Error::in_file(file.as_ref(), error))?;
        Ok(trajectory)
    }

    /// Another planner's trajectory, to [check](crate::Planner::check_trajectory). It holds no other
    /// joints.
    pub fn new(joint_names: Vec<String>, points: Vec<TrajectoryPoint>) -> Self {
        let (version, frame_id, held, rules, warnings) = Default::default();
        Self { version, frame_id, joint_names, points, held, rules, clearance: None, warnings }
    }

    /// Each joint's position, velocity, acceleration and jerk at these times, on the splines that a
    /// controller lays through the points.
    pub fn at_times(
        &self,
        times: impl IntoIterator<Item = f64>,
    ) -> Result<Vec<Vec<[f64; 4]>>, Error> {
        let samples = self.samples()?;
        Ok(times.into_iter().map(|time| samples.at(time)).collect())
    }

    /// Fails unless the times rise, and every point states the same of every joint.
    pub(crate) fn samples(&self) -> Result<Samples, Error> {
        let invalid = |message: String| Err(Error::Invalid(message));
        let Some(first) = self.points.first().filter(|_| !self.joint_names.is_empty()) else {
            return invalid("the trajectory has no points, or no joints".to_owned());
        };
        let (stated, interpolation) =
            match (first.velocities.is_empty(), first.accelerations.is_empty()) {
                (true, true) => (1, Interpolation::Linear),
                (false, true) => (2, Interpolation::Cubic),
                _ => (3, Interpolation::Quintic),
            };
        let (mut samples, mut before) =
            (Samples::new(self.joint_names.len(), interpolation), -1e-9);
        for (index, point) in self.points.iter().enumerate() {
            if point.time - before < 0.9e-9 || !(0.0..=1e9).contains(&point.time) {
                let after = if index == 0 { "0 or more" } else { "after the one before" };
                return invalid(format!(
                    "the time of point {index} is {}, but must be {after}",
                    point.time
                ));
            }
            let values = [&point.positions, &point.velocities, &point.accelerations];
            for (order, kind) in
                ["positions", "velocities", "accelerations"].into_iter().enumerate()
            {
                let (found, wanted) =
                    (values[order].len(), if order < stated { self.joint_names.len() } else { 0 });
                if found != wanted {
                    return invalid(format!(
                        "point {index} has {found} {kind}, but needs {wanted}: all points must state the same"
                    ));
                } else if let Some(value) =
                    values[order].iter().find(|own| !(-1e15..=1e15).contains(*own))
                {
                    return invalid(format!("point {index} has {value:e} among its {kind}"));
                }
            }
            samples
                .push(point.time, |joint| values.map(|own| own.get(joint).copied().unwrap_or(0.0)));
            before = point.time;
        }
        Ok(samples)
    }

    /// The time of the last point, in seconds.
    pub fn duration(&self) -> f64 {
        self.points.last().map_or(0.0, |point| point.time)
    }

    /// The points as waypoints, to [`check`](crate::Planner::check) against a scene that has changed.
    pub fn to_path(&self) -> Path {
        let waypoints = self.points.iter().map(|point| point.positions.clone()).collect();
        let mut path = Path::new(self.joint_names.clone(), waypoints);
        (path.held, path.rules) = (self.held.clone(), self.rules.clone());
        path
    }

    /// A ROS 2 `trajectory_msgs/JointTrajectory` in YAML, as `ros2 topic pub` takes it.
    pub fn to_ros_yaml(&self) -> String {
        let names: Vec<_> = self.joint_names.iter().map(|name| yaml_string(name)).collect();
        let mut text = format!(
            "header: {{stamp: {{sec: 0, nanosec: 0}}, frame_id: {}}}\njoint_names: [{}]\npoints:\n",
            yaml_string(&self.frame_id),
            names.join(", ")
        );
        for TrajectoryPoint { time, positions, velocities, accelerations } in &self.points {
            let [positions, velocities, accelerations] =
                [positions, velocities, accelerations].map(|values| numbers(values, ", "));
            let nanoseconds = (time * 1e9).round() as u64;
            let (sec, nanosec) = (nanoseconds / 1_000_000_000, nanoseconds % 1_000_000_000);
            text += &format!(
                "  - positions: [{positions}]\n    velocities: [{velocities}]\n    \
                 accelerations: [{accelerations}]\n    effort: []\n    \
                 time_from_start: {{sec: {sec}, nanosec: {nanosec}}}\n"
            );
        }
        text
    }

    /// A table with a row for each point. Its columns are `time`, then `position_NAME` for each
    /// joint, then `velocity_NAME` and `acceleration_NAME` likewise.
    pub fn to_csv(&self) -> String {
        let mut text = "time".to_owned();
        let stated = |own: &TrajectoryPoint| {
            1 + usize::from(!own.velocities.is_empty()) + usize::from(!own.accelerations.is_empty())
        };
        for kind in ["position", "velocity", "acceleration"]
            .iter()
            .take(self.points.first().map_or(3, stated))
        {
            for name in &self.joint_names {
                let is_plain = !name.contains([',', ';', '"', '\t', '\r', '\n']);
                let quote = if is_plain { "" } else { "\"" };
                text += &format!(",{quote}{kind}_{}{quote}", name.replace('"', "\"\""));
            }
        }
        for TrajectoryPoint { time, positions, velocities, accelerations } in &self.points {
            text.push('\n');
            text += &numbers(&[&[*time], &positions[..], velocities, accelerations].concat(), ",");
        }
        text + "\n"
    }

    /// Writes CSV to a `.csv` file, its `serde` form to a `.json` file, and ROS 2 YAML to any other.
    pub fn save(&self, file: impl AsRef<std::path::Path>) -> Result<(), Error> {
        let file = file.as_ref();
        let text = match file.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("csv") => self.to_csv(),
            Some("json") => {
                serde_json::to_string(self).map_err(|error| Error::in_file(file, error))? + "\n"
            }
            _ => self.to_ros_yaml(),
        };
        Ok(lra_model::write_atomically(file, text)?)
    }
}

/// Each has a point and no exponent, because YAML 1.1 reads `1e-7` as text and ROS refuses `1`.
fn numbers(values: &[f64], separator: &str) -> String {
    let number = |value: &f64| {
        let point = if value.fract() == 0.0 { ".0" } else { "" };
        format!("{}{point}", value + 0.0)
    };
    values.iter().map(number).collect::<Vec<_>>().join(separator)
}

fn yaml_string(text: &str) -> String {
    let escaped = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        '\u{2028}' | '\u{2029}' | '\u{feff}' | '\0'..'\u{20}' | '\u{7f}'..'\u{a0}' => {
            format!("\\u{:04x}", u32::from(letter))
        }
        _ => letter.to_string(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}
