//! Blended trajectories against stopping at each waypoint. Their points are written as results of
//! `lra bench`, for a checker that shares no code with the planner.

use std::fs;
use std::path::Path;
use std::time::Instant;

use lra_planner::{Options, Planner, Robot, Timing, Trajectory};
use serde_json::json;

use crate::{Result, Suite, mean, milliseconds};

/// Acceleration limits for the seven joints: none, which means the default, and a brisk arm's.
const CASES: [(&str, Option<[f64; 7]>); 2] =
    [("default", None), ("brisk", Some([15.0, 7.5, 10.0, 12.5, 15.0, 20.0, 20.0]))];

/// The velocity and the acceleration limit of each joint.
type Limits = Vec<[f64; 2]>;

pub(crate) fn run(suite: &Suite) -> Result<()> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    for (name, accelerations) in CASES {
        let mut loader =
            Robot::loader(&suite.urdf).srdf(suite.urdf.with_extension("srdf")).hard_limits(true);
        if let Some(accelerations) = accelerations {
            let entry = |(limit, joint)| {
                format!(
                    "  panda_joint{joint}: {{has_acceleration_limits: true, max_acceleration: {limit}}}\n"
                )
            };
            let entries: String = accelerations.iter().zip(1..).map(entry).collect();
            fs::write(folder.join("joint_limits.yaml"), format!("joint_limits:\n{entries}"))?;
            loader = loader.joint_limits(folder.join("joint_limits.yaml"));
        }
        let model = Planner::new(loader.load()?, lra_planner::Scene::default())?.model().clone();
        let limits = model.robot().variables().iter().take(7);
        let limits: Limits = limits
            .map(|v| [v.max_velocity, v.max_acceleration].map(|own| own.unwrap_or(1.0)))
            .collect();

        let (mut blended, mut stopping, mut seconds) = (Vec::new(), Vec::new(), Vec::new());
        let (mut lines, mut used) = (String::new(), [0_f64; 2]);
        for problem in &suite.problems {
            let mut planner = Planner::with_model(model.clone(), problem.scene.clone());
            let plan = planner.plan(&problem.request, &Options::new())?;
            let began = Instant::now();
            let trajectory = planner.trajectory(&plan.path, &Timing::new(), &Options::new())?;
            seconds.push(began.elapsed().as_secs_f64());
            blended.push(trajectory.duration());
            stopping
                .push(plan.path.waypoints.windows(2).map(|own| rest_to_rest(own, &limits)).sum());
            note_use(&trajectory, &limits, &mut used);
            let (path, [scene, request]) = (trajectory.to_path(), &problem.files);
            let result = json!({
                "status": "solved", "scene": scene, "request": request, "length": path.length(),
                "joint_names": path.joint_names, "waypoints": path.waypoints,
            });
            lines += &format!("{result}\n");
        }
        let file = folder.join(format!("trajectories-{name}.jsonl"));
        fs::write(&file, lines)?;
        let (blended, stopping) = (mean(&blended), mean(&stopping));
        let saved = 100.0 * (1.0 - blended / stopping);
        println!("  {name} accelerations: {}", file.display());
        println!(
            "    mean {blended:.3} s, stopping {stopping:.3} s: {saved:.1}% less (target: 10%)"
        );
        println!(
            "    at most {:.6} of a velocity limit, {:.6} of an acceleration limit",
            used[0], used[1]
        );
        println!("    {}", milliseconds(&seconds));
    }
    Ok(())
}

/// The least time for a straight line, in closed form and not rounded to the period.
fn rest_to_rest(ends: &[Vec<f64>], limits: &Limits) -> f64 {
    let [speed, acceleration] = [0, 1].map(|kind| {
        let own = |joint: usize| limits[joint][kind] / (ends[1][joint] - ends[0][joint]).abs();
        (0..limits.len()).map(own).fold(f64::INFINITY, f64::min)
    });
    if speed * speed >= acceleration {
        2.0 / acceleration.sqrt()
    } else {
        1.0 / speed + speed / acceleration
    }
}

/// Raises `used` to the shares of the limits that the points state, or that their positions imply.
fn note_use(trajectory: &Trajectory, limits: &Limits, used: &mut [f64; 2]) {
    for points in trajectory.points.windows(3) {
        let period = points[1].time - points[0].time;
        for (joint, [velocity, acceleration]) in limits.iter().enumerate() {
            let [a, b, c] = [0, 1, 2].map(|own| points[own].positions[joint]);
            let speed = points[1].velocities[joint].abs().max((c - b).abs() / period);
            let change =
                points[1].accelerations[joint].abs().max((a - 2.0 * b + c).abs() / period.powi(2));
            *used = [used[0].max(speed / velocity), used[1].max(change / acceleration)];
        }
    }
}
