use std::time::Duration;

use lra_planner::{Error, Options, Path, Planner, Robot, Scene, Timing, Trajectory};

use crate::world::{GANTRY, across, ball, clearance, gantry, herb, path, planner_of, solve};

const SPEEDS: [f64; 2] = [0.5, 0.8];

#[track_caller]
fn timed(planner: &mut Planner, path: &Path, timing: &Timing) -> Trajectory {
    let trajectory = planner.trajectory(path, timing, &Options::new()).unwrap();
    let ends = [&trajectory.points[0], trajectory.points.last().unwrap()];
    for (point, waypoint) in ends.iter().zip([&path.waypoints[0], path.waypoints.last().unwrap()]) {
        assert!(point.positions.iter().zip(waypoint).all(|(a, b)| (a - b).abs() <= 1e-12));
        assert!(point.velocities.iter().all(|&velocity| velocity == 0.0));
    }
    trajectory
}

/// Checks the limits on what the points state, and on what their positions imply.
#[track_caller]
fn assert_limits(trajectory: &Trajectory, speeds: &[f64], acceleration: f64) {
    let (points, slack) = (&trajectory.points, 1.0 + 1e-6);
    for (joint, speed) in speeds.iter().enumerate() {
        for pair in points.windows(2) {
            let (a, b, period) = (&pair[0], &pair[1], pair[1].time - pair[0].time);
            assert!((period - points[1].time).abs() < 1e-9);
            assert!(a.velocities[joint].abs() <= speed * slack, "{a:?}");
            assert!(a.accelerations[joint].abs() <= acceleration * slack, "{a:?}");
            let mean = (b.positions[joint] - a.positions[joint]) / period;
            assert!(mean.abs() <= speed * slack);
            let change = b.velocities[joint] - a.velocities[joint];
            assert!(change.abs() <= acceleration * period * slack + 1e-8, "{a:?} {b:?}");
            let stated = a.velocities[joint].midpoint(b.velocities[joint]);
            assert!((mean - stated).abs() <= acceleration * period / 4.0 * slack + 1e-8, "{a:?}");
        }
    }
}

fn stopping() -> Timing {
    Timing::new().max_deviation(0.0)
}

#[test]
fn a_line_takes_the_time_of_its_trapezoid_or_triangle() {
    let mut planner = gantry(Vec::new());
    // The acceleration takes a period to come, and one to go.
    let mut duration = |to, timing| {
        let seconds = timed(&mut planner, &path(&[[0.0, 0.0], to]), &timing).duration();
        (100.0 * seconds - 2.0).round() / 100.0
    };
    assert_eq!(duration([1.0, 0.0], Timing::new()), 1.0 / 0.5 + 0.5);
    assert_eq!(duration([0.0, 0.25], Timing::new()), 1.0);
    // The slower joint sets the speed, and the one that goes farther sets the acceleration.
    assert_eq!(duration([0.8, -1.0], Timing::new()), 2.23);
    assert_eq!(duration([1.0, 0.0], Timing::new().velocity_scaling(0.5)), 4.25);
    assert_eq!(duration([0.0, 0.25], Timing::new().acceleration_scaling(0.25)), 2.0);
    assert_eq!(duration([1.0, 0.0], Timing::new().default_acceleration(5.0)), 2.1);
}

#[test]
fn waypoints_that_repeat_or_lie_in_line_cost_no_time() {
    let line =
        [[0.0, 0.0], [0.0, 0.0], [0.2, 0.0], [0.2, 1e-9], [0.7, 0.0], [1.0, 0.0], [1.0, 0.0]];
    let trajectory = timed(&mut gantry(Vec::new()), &path(&line), &Timing::new());
    assert!((2.52..=2.53).contains(&trajectory.duration()), "{}", trajectory.duration());
    assert_limits(&trajectory, &SPEEDS, 1.0);
}

#[test]
fn standing_still_is_one_point() {
    for count in [1, 2, 3] {
        let still = path(&vec![[0.3, 0.1]; count]);
        assert_eq!(timed(&mut gantry(Vec::new()), &still, &Timing::new()).points.len(), 1);
    }
}

#[test]
fn a_reversal_stops_at_its_waypoint() {
    let there_and_back = path(&[[0.0, 0.0], [1.0, 0.0], [0.0, 0.0]]);
    let trajectory = timed(&mut gantry(Vec::new()), &there_and_back, &Timing::new());
    assert_eq!(trajectory.duration(), 5.04);
    assert_eq!(trajectory.points[252].positions, [1.0, 0.0]);
    assert_limits(&trajectory, &SPEEDS, 1.0);
}

#[test]
fn a_blend_saves_time_and_keeps_its_deviation() {
    let (mut planner, corner) = (gantry(Vec::new()), path(&[[-0.9, 0.0], [0.0, 0.0], [0.0, 0.9]]));
    let mut before = 0.0;
    for deviation in [1.0, 0.05, 0.01, 0.0] {
        let timing = Timing::new().max_deviation(deviation).period(Duration::from_millis(1));
        let trajectory = timed(&mut planner, &corner, &timing);
        let gaps = trajectory.points.iter().map(|own| own.positions[0].hypot(own.positions[1]));
        assert!(gaps.fold(1.0, f64::min) <= deviation * 1.001);
        assert!(trajectory.duration() > before);
        before = trajectory.duration();
    }
}

#[test]
fn some_joint_is_at_a_limit_nearly_all_the_time() {
    let zigzag = path(&[[-0.9, 0.0], [-0.3, 0.7], [0.1, -0.6], [0.5, -0.5], [0.9, 0.9]]);
    let timing = Timing::new().period(Duration::from_millis(1));
    let points = timed(&mut gantry(Vec::new()), &zigzag, &timing).points;
    let is_saturated = |point: &&lra_planner::TrajectoryPoint| {
        let share =
            |j: usize| (point.velocities[j].abs() / SPEEDS[j]).max(point.accelerations[j].abs());
        share(0).max(share(1)) > 0.95
    };
    let count = points.iter().filter(is_saturated).count();
    assert!(count * 100 >= points.len() * 95, "{count} of {}", points.len());
}

#[test]
fn random_paths_keep_their_limits() {
    let (mut rng, mut planner) = (fastrand::Rng::with_seed(1), gantry(Vec::new()));
    for _ in 0..150 {
        let mut waypoints = vec![[0.0, 0.0]];
        for _ in 0..rng.usize(1..8) {
            let step = [2.0, 0.5, 0.5, 1e-2, 1e-5, 1e-8, 1e-13, 0.0][rng.usize(..8)];
            let mut next = waypoints[waypoints.len() - rng.usize(1..=waypoints.len().min(2))];
            for value in &mut next[..rng.usize(1..=2)] {
                *value = (*value + step * (2.0 * rng.f64() - 1.0)).clamp(-1.0, 1.0);
            }
            waypoints.push(next);
        }
        let acceleration = [0.3, 2.0, 50.0][rng.usize(..3)];
        let period = Duration::from_millis([2, 10, 300][rng.usize(..3)]);
        let timing = Timing::new().default_acceleration(acceleration).period(period);
        let trajectory = timed(&mut planner, &path(&waypoints), &timing);
        assert_limits(&trajectory, &SPEEDS, acceleration);
        assert!(trajectory.points.iter().flat_map(|own| &own.positions).all(|v| v.abs() <= 1.0));
        let stops = timed(&mut planner, &path(&waypoints), &timing.max_deviation(0.0));
        assert!(trajectory.duration() <= 1.1 * stops.duration(), "{waypoints:?}");
    }
}

#[test]
fn blends_and_the_lines_between_points_stay_clear() {
    let corner = path(&[[-0.9, 0.0], [0.0, 0.0], [0.0, 0.9]]);
    for gap in [0.05, 1e-3, 1e-5] {
        let offset = 0.02 + crate::world::HEAD + gap;
        let mut planner = gantry(vec![ball("post", -offset, offset, 0.02)]);
        for period in [1, 10, 130, 700, 5000].map(Duration::from_millis) {
            let trajectory = timed(&mut planner, &corner, &Timing::new().period(period));
            assert!(clearance(planner.scene(), &trajectory.to_path().waypoints) > 0.0);
            assert_limits(&trajectory, &SPEEDS, 1.0);
        }
        let [blended, stopped] =
            [Timing::new(), stopping()].map(|own| timed(&mut planner, &corner, &own));
        assert!(blended.duration() < stopped.duration());
    }
}

#[test]
fn planned_paths_stay_clear_at_any_period() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..40 {
        let place = |i: i32| ball(&i.to_string(), rng.f64() - 0.5, rng.f64() - 0.5, 0.1);
        let mut planner = gantry((0..6).map(place).collect());
        let plan = solve(&mut planner, &across());
        let timing = Timing::new().period(Duration::from_millis(rng.u64(5..400)));
        let trajectory = timed(&mut planner, &plan.path, &timing);
        assert!(clearance(planner.scene(), &trajectory.to_path().waypoints) > 0.0);
        assert_limits(&trajectory, &SPEEDS, 1.0);
    }
}

#[test]
fn the_demo_is_faster_with_blends() {
    let (mut planner, request) = herb();
    let path = solve(&mut planner, &request).path;
    let trajectory = timed(&mut planner, &path, &Timing::new());
    assert_limits(&trajectory, &[1.5, 1.5, 2.0, 2.0, 2.5, 2.5, 2.5], 1.0);
    assert_eq!(planner.check(&trajectory.to_path(), &Options::new()), Ok(None));
    assert!(trajectory.duration() < 0.9 * timed(&mut planner, &path, &stopping()).duration());
}

#[test]
fn a_path_that_is_not_free_is_refused() {
    let mut planner = gantry(vec![ball("post", 0.5, 0.5, 0.01)]);
    for (last, cause) in [([0.9, 0.5], "`post`"), ([0.0, 1.2], "upper limit")] {
        let bad = path(&[[0.0, 0.0], [0.0, 0.5], last]);
        let Err(Error::NotFree(fault)) = planner.trajectory(&bad, &Timing::new(), &Options::new())
        else {
            panic!("{last:?} is let through");
        };
        assert!(fault.segment == 1 && fault.message.contains(cause), "{fault:?}");
    }
}

#[test]
fn settings_out_of_range_are_refused() {
    let (mut planner, line) = (gantry(Vec::new()), path(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]]));
    for timing in [
        Timing::new().period(Duration::ZERO),
        Timing::new().period(Duration::from_micros(1)),
        Timing::new().velocity_scaling(0.0),
        Timing::new().velocity_scaling(1e-300),
        Timing::new().acceleration_scaling(1e-300),
        Timing::new().acceleration_scaling(1.5),
        Timing::new().default_acceleration(f64::NAN),
        Timing::new().max_deviation(-1.0),
    ] {
        let outcome = planner.trajectory(&line, &timing, &Options::new());
        assert!(matches!(outcome, Err(Error::Invalid(_))), "{timing:?}");
    }
}

#[test]
fn limits_come_from_the_limits_file_and_missing_ones_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let [urdf, limits] = ["gantry.urdf", "joint_limits.yaml"].map(|name| folder.path().join(name));
    std::fs::write(&urdf, GANTRY).unwrap();
    let text = "default_velocity_scaling_factor: 0.5\njoint_limits:\n  x: {has_velocity_limits: true, \
        max_velocity: 2.0, has_acceleration_limits: true, max_acceleration: 4.0}\n";
    std::fs::write(&limits, text).unwrap();
    let robot = Robot::loader(urdf).joint_limits(limits).load().unwrap();
    let mut planner = Planner::new(robot, Scene::default()).unwrap();
    let line = path(&[[-1.0, 0.0], [1.0, 0.0]]);
    let trajectory = timed(&mut planner, &line, &Timing::new());
    assert_eq!(trajectory.duration(), 2.27);
    assert!(trajectory.warnings[0].starts_with("no acceleration limit is known for y,"));
    let mut request = across();
    request.velocity_scaling = Some(1.0);
    let trajectory =
        timed(&mut planner, &line, &Timing::for_request(&request).default_acceleration(1.0));
    assert_eq!((trajectory.duration(), trajectory.warnings.len()), (1.52, 0));
}

#[test]
fn a_mimic_joint_keeps_its_own_limit() {
    let mimic = r#"<mimic joint="x" multiplier="-4"/> <axis xyz="0 1 0"/>"#;
    let mut planner = planner_of(&GANTRY.replace(r#"<axis xyz="0 1 0"/>"#, mimic), Vec::new());
    let line = Path::new(vec!["x".into()], vec![vec![-0.2], vec![0.2]]);
    assert_eq!(timed(&mut planner, &line, &Timing::new()).duration(), 2.22);
}

#[test]
fn the_writers_keep_names_as_text_and_numbers_as_floats() {
    let mut planner = planner_of(&GANTRY.replace(r#""y""#, r#""=a,&quot;b&quot;""#), Vec::new());
    let names = vec!["x".to_owned(), "=a,\"b\"".to_owned()];
    let line = Path::new(names, vec![vec![0.0, 1e-7], vec![-0.25, 1e-7]]);
    let trajectory = timed(&mut planner, &line, &Timing::new().period(Duration::from_millis(500)));
    let yaml = trajectory.to_ros_yaml();
    let expected = r#"header: {stamp: {sec: 0, nanosec: 0}, frame_id: "floor"}
joint_names: ["x", "=a,\"b\""]
points:
  - positions: [0.0, 0.0000001]
    velocities: [0.0, 0.0]
    accelerations: [0.0, 0.0]
    effort: []
    time_from_start: {sec: 0, nanosec: 0}
  - positions: [-0.020833333333333332, 0.0000001]
    velocities: [-0.125, 0.0]
    accelerations: [-0.5, 0.0]
    effort: []
    time_from_start: {sec: 0, nanosec: 500000000}
"#;
    assert!(yaml.starts_with(expected) && yaml.ends_with("{sec: 2, nanosec: 0}\n"), "{yaml}");
    let csv = trajectory.to_csv();
    assert!(csv.starts_with(r#"time,position_x,"position_=a,""b""",velocity_x,"#), "{csv}");
    assert!(csv.ends_with("\n2.0,-0.25,0.0000001,0.0,0.0,0.0,0.0\n"), "{csv}");
    let json = serde_json::to_string(&trajectory).unwrap();
    assert_eq!(serde_json::from_str::<Trajectory>(&json).unwrap(), trajectory);
}
