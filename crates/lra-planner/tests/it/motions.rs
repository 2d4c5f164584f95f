//! Shaped trajectories, moving starts, and the check of any planner's splines.

use std::time::Duration;

use lra_planner::{Cause, Error, Fault, Options, Planner, StateSpec, Status, Timing, Trajectory};

use crate::world::{across, ball, fresh, gantry, herb, request};

fn fault(planner: &mut Planner, trajectory: &Trajectory, timing: &Timing) -> Option<Fault> {
    planner.check_trajectory(trajectory, timing, &Options::new()).unwrap().0
}

fn moving(timing: &Timing, names: &[String], velocity: &[f64], acceleration: &[f64]) -> Timing {
    let named = |values: &[f64]| {
        StateSpec::Joints(names.iter().cloned().zip(values.iter().copied()).collect())
    };
    timing.clone().start_velocity(named(velocity)).start_acceleration(named(acceleration))
}

fn from_text(name: &str, text: &str) -> Result<Trajectory, Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    Trajectory::load(folder.path().join(name))
}

#[test]
fn the_demo_is_quicker_shaped_and_can_be_taken_over_without_a_stop() {
    let (mut planner, mut request) = herb();
    for period in [10, 100].map(Duration::from_millis) {
        let timing = Timing::new().default_acceleration(8.0).default_jerk(200.0).period(period);
        let timed = fresh(&planner).plan_timed(&request, &timing, &Options::new()).unwrap();
        let shaped = timed.trajectory.unwrap();
        let followed = planner.trajectory(&timed.plan.path, &timing, &Options::new()).unwrap();
        assert!(shaped.duration() < followed.duration());
        for trajectory in [&shaped, &followed] {
            assert_eq!(fault(&mut planner, trajectory, &timing), None);
            assert_eq!(planner.check(&trajectory.to_path(), &Options::new()), Ok(None));
        }

        let point = &shaped.points[shaped.points.len() / 3];
        request.start = Some(point.positions.clone().into());
        let timing = moving(&timing, &shaped.joint_names, &point.velocities, &point.accelerations);
        let next = fresh(&planner)
            .plan_timed(&request, &timing, &Options::new())
            .unwrap()
            .trajectory
            .unwrap();
        assert_eq!(
            (&next.points[0].velocities, &next.points[0].accelerations),
            (&point.velocities, &point.accelerations)
        );
        assert!(
            next.points[..next.points.len() - 1]
                .iter()
                .all(|own| own.velocities.iter().any(|&v| v != 0.0))
        );
        assert_eq!(fault(&mut planner, &next, &timing), None);
    }
}

#[test]
fn an_arm_that_cannot_stop_in_time_is_told_so() {
    let names = ["x", "y"].map(String::from);
    // At 0.5 m/s and 1 m/s² it needs 0.125 m.
    let timing = moving(&Timing::new(), &names, &[0.5, 0.0], &[0.0; 2]);
    let outcome = |gap: f64, start: f64| {
        let mut planner = gantry(vec![ball("wall", 100.05 + gap, 0.0, 100.0)]);
        planner.plan_timed(&request(&[start, 0.0], &[-0.5, 0.3]), &timing, &Options::new()).unwrap()
    };
    for (gap, start, culprit) in [(0.1, 0.0, "`wall`"), (9.0, 0.9, "upper limit")] {
        let plan = outcome(gap, start).plan;
        let message = plan.message.unwrap();
        assert!(plan.status == Status::InvalidStart && plan.path.waypoints.is_empty());
        assert!(message.contains("cannot stop in time") && message.contains(culprit), "{message}");
    }
    let turned = outcome(0.135, 0.0).trajectory.unwrap();
    assert!(turned.points.iter().all(|own| own.positions[0] < 0.135));
}

#[test]
fn a_start_too_fast_for_the_scaled_limits_brakes_first() {
    let timing = moving(&Timing::new().velocity_scaling(0.2), &["x".into()], &[0.5], &[0.0]);
    let mut planner = gantry(Vec::new());
    let trajectory =
        planner.plan_timed(&across(), &timing, &Options::new()).unwrap().trajectory.unwrap();
    assert!(trajectory.warnings.iter().any(|own| own.contains("comes to a stop")));
    assert!(trajectory.points[60..].iter().all(|own| own.velocities[0] <= 0.1 + 1e-6));
    assert_eq!(fault(&mut planner, &trajectory, &timing), None);
}

#[test]
fn a_spline_that_bulges_is_caught_although_its_lines_are_free() {
    let text = "joint_names: [x, y]\npoints:\n\
        - {positions: [0, 0], velocities: [0, 0.4], accelerations: [0, 0], time_from_start: {sec: 0}}\n\
        - {positions: [0.5, 0], velocities: [0, 0], accelerations: [0, 0], time_from_start: {sec: 3, nanosec: 0}}\n";
    let trajectory = from_text("move.yaml", text).unwrap();
    assert_eq!(fault(&mut gantry(Vec::new()), &trajectory, &Timing::new()), None);
    let mut planner = gantry(vec![ball("post", 0.1, 0.28, 0.01)]);
    assert_eq!(planner.check(&trajectory.to_path(), &Options::new()), Ok(None));
    let found = fault(&mut planner, &trajectory, &Timing::new()).unwrap();
    assert!(
        found.message.contains("`post`") && (0.5..1.2).contains(&found.time.unwrap()),
        "{found:?}"
    );

    let cases = [
        (text.to_owned(), Timing::new().default_acceleration(0.3), "acceleration"),
        (text.to_owned(), Timing::new().default_jerk(0.5), "jerk"),
        (text.replace("sec: 3", "sec: 1"), Timing::new(), "velocity"),
        (text.replace("velocities: [0, 0]", "velocities: [0.1, 0]"), Timing::new(), "velocity"),
        (text.replace(", accelerations: [0, 0]", ""), Timing::new().default_jerk(99.0), "jerk"),
    ];
    for (text, timing, wanted) in cases {
        let found =
            fault(&mut gantry(Vec::new()), &from_text("move.yaml", &text).unwrap(), &timing)
                .unwrap();
        assert!(
            matches!(&found.cause, Cause::Rate { quantity, .. } if quantity == wanted),
            "{found:?}"
        );
    }
    for (from, to, cause) in [
        ("sec: 3", "sec: 0", "after"),
        ("[0.5, 0]", "[0.5]", "1 values"),
        ("velocities: [0, 0], ", "", "velocities"),
    ] {
        let error = from_text("move.yaml", &text.replace(from, to)).unwrap_err().to_string();
        assert!(error.contains("move.yaml") && error.contains(cause), "{error}");
    }
}

#[test]
fn every_format_reads_back() {
    let timed = gantry(vec![ball("post", 0.0, 0.0, 0.1)]).plan_timed(
        &across(),
        &Timing::new(),
        &Options::new(),
    );
    let trajectory = timed.unwrap().trajectory.unwrap();
    let (yaml, csv) = (trajectory.to_ros_yaml(), trajectory.to_csv());
    let texts = [
        ("a.json", serde_json::to_string(&trajectory).unwrap()),
        ("a.yaml", format!("joint_trajectory:\n  {}", yaml.replace('\n', "\n  "))),
        ("a.yaml", yaml.replace("nanosec", "nsecs").replace("sec:", "secs:")),
        ("a.yaml", yaml),
        (
            "a.CSV",
            format!("\u{feff}{}", csv.replace(',', ";").replace('.', ",").replace('\n', "\r\n")),
        ),
        ("a.csv", csv),
    ];
    for (name, text) in texts {
        let read = from_text(name, &text).unwrap();
        assert_eq!(
            (read.joint_names, read.points),
            (trajectory.joint_names.clone(), trajectory.points.clone())
        );
    }
}
