//! A trajectory, and the files that hold one.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::path::Path;
use super::version::Version;
use crate::error::Error;

/// A timed motion, sampled at a constant period. It begins and ends at rest.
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
    /// One for each joint.
    pub velocities: Vec<f64>,
    /// One for each joint. They are zero where the robot is at rest.
    pub accelerations: Vec<f64>,
}

impl TrajectoryPoint {
    pub(crate) fn at_rest(time: f64, positions: &[f64]) -> Self {
        let zeros = vec![0.0; positions.len()];
        let time = (time * 1e9).round() / 1e9;
        Self {
            time,
            positions: positions.to_vec(),
            velocities: zeros.clone(),
            accelerations: zeros,
        }
    }
}

impl Trajectory {
    pub(crate) fn new(
        Path { joint_names, held, .. }: Path,
        frame_id: String,
        points: Vec<TrajectoryPoint>,
        warnings: Vec<String>,
    ) -> Self {
        Self { version: Version, frame_id, joint_names, points, held, warnings }
    }

    /// The time of the last point, in seconds.
    pub fn duration(&self) -> f64 {
        self.points.last().map_or(0.0, |point| point.time)
    }

    /// The points as waypoints, to [`check`](crate::Planner::check) against a scene that has changed.
    pub fn to_path(&self) -> Path {
        let waypoints = self.points.iter().map(|point| point.positions.clone()).collect();
        let mut path = Path::new(self.joint_names.clone(), waypoints);
        path.held.clone_from(&self.held);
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
        for kind in ["position", "velocity", "acceleration"] {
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
