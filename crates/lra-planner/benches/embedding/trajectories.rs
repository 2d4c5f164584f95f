//! Shaped trajectories against following the path, and motions that are taken over part-way.

use std::sync::Arc;
use std::time::Duration;

use lra_planner::{CollisionModel, Options, Planner, Robot, Timing, Trajectory, TrajectoryPoint};

use crate::{Problem, Result, Suite, mean, milliseconds};

pub(crate) fn run(suite: &Suite) -> Result<()> {
    let loader =
        Robot::loader(&suite.urdf).srdf(suite.urdf.with_extension("srdf")).hard_limits(true);
    let robot = loader.joint_limits(suite.urdf.with_file_name("joint_limits.yaml")).load()?;
    let model = Arc::new(CollisionModel::new(robot)?);
    let planner =
        |problem: &Problem| Planner::with_model(Arc::clone(&model), problem.scene.clone());
    let options = Options::new();
    for period in [10, 100].map(Duration::from_millis) {
        let timing = Timing::new().period(period);
        let (mut shaped, mut followed, mut seconds) = (Vec::new(), Vec::new(), Vec::new());
        for problem in &suite.problems {
            let timed = planner(problem).plan_timed(&problem.request, &timing, &options)?;
            followed
                .push(planner(problem).trajectory(&timed.plan.path, &timing, &options)?.duration());
            shaped.push(timed.trajectory.ok_or("a problem was not solved")?);
            seconds.push(timed.plan.seconds);
        }
        let durations: Vec<_> = shaped.iter().map(Trajectory::duration).collect();
        println!("  period {period:?}: {}", milliseconds(&seconds));
        println!(
            "    mean {:.3} s shaped, {:.3} s along the path",
            mean(&durations),
            mean(&followed)
        );
        for knows_acceleration in [true, false] {
            let (mut rng, mut seconds) = (fastrand::Rng::with_seed(0), Vec::new());
            let (mut solved, mut unbroken) = (0, 0);
            for (problem, running) in suite.problems.iter().zip(&shaped) {
                let point = &running.points[rng.usize(1..running.points.len() - 1)];
                let mut request = problem.request.clone();
                request.start = Some(point.positions.clone().into());
                request.start_velocity = Some(point.velocities.clone().into());
                request.start_acceleration =
                    knows_acceleration.then(|| point.accelerations.clone().into());
                let timed = planner(problem).plan_timed(&request, &timing, &options)?;
                seconds.push(timed.plan.seconds);
                solved += usize::from(timed.plan.is_solved());
                unbroken += usize::from(timed.trajectory.is_some_and(|own| !stops(&own)));
            }
            let given =
                if knows_acceleration { "velocity and acceleration" } else { "velocity alone" };
            println!(
                "    from part-way, with the {given}: {solved} solve, {unbroken} without a stop"
            );
            println!("      {}", milliseconds(&seconds));
        }
    }
    Ok(())
}

/// Whether the arm stands still anywhere but at its goal.
fn stops(trajectory: &Trajectory) -> bool {
    let goal = &trajectory.points[trajectory.points.len() - 1].positions;
    trajectory.points.iter().any(|TrajectoryPoint { positions, velocities, .. }| {
        velocities.iter().all(|own| own.abs() < 1e-6)
            && positions.iter().zip(goal).any(|(own, goal)| (own - goal).abs() > 1e-6)
    })
}
