//! Straight lines, approaches and retreats.

use lra_planner::model::constraint::{
    AxisTolerances, Line, LineTolerance, Parameterization, SpeedLimit,
};
use lra_planner::nalgebra::{Translation3, UnitQuaternion, Vector3};
use lra_planner::{
    Cause, Goal, Object, Options, Path, Planner, Pose, PoseGoal, Request, Robot, Scene, Shape,
    Status, StraightPart, Stroke, Timing, Trajectory,
};

use crate::measure::{assert_straight, off_line, pose_of, poses_along, poses_in_time};
use crate::world::{
    GANTRY, ball, block, clearance, fresh, gantry, herb, path, planner_of, request, solve,
};

const DEFAULT: [f64; 2] = [1e-3, 1e-2];
/// The demo's arm, bent, with its hand ahead of it.
const READY: [f64; 7] = [-0.9, 1.1, 1.57, 1.7, 0.05, -0.9, 0.15];

/// The demo's robot alone, and the pose of its hand when it is [`READY`].
fn arm() -> (Planner, Pose) {
    let (mut planner, _) = herb();
    planner.scene_mut().objects.clear();
    let hand = planner.link_pose("grasp", &READY.to_vec().into()).unwrap();
    (planner, hand)
}

fn moved(pose: &Pose, by: [f64; 3]) -> Pose {
    Translation3::from(by) * pose
}

fn line(start: &[f64], goal: PoseGoal) -> Request {
    let mut request = Request::new(start.to_vec(), Goal::Pose(goal));
    request.linear = true;
    request
}

fn hand_along(planner: &Planner, path: &Path) -> Vec<Pose> {
    poses_along(planner, "grasp", path, &path.waypoints)
}

fn timing() -> Timing {
    Timing::new().default_acceleration(8.0).default_jerk(200.0)
}

#[test]
fn a_line_and_its_trajectory_keep_their_tolerances() {
    let ((mut planner, hand), mut rng) = (arm(), fastrand::Rng::with_seed(1));
    for tolerance in [DEFAULT, DEFAULT, [1e-4, 1e-3], [5e-3, 2e-3]] {
        let mut random = |size: f64| Vector3::from_fn(|_, _| size * (rng.f64() - 0.5));
        let to = moved(&hand, random(0.25).into()) * UnitQuaternion::new(random(0.6));
        let mut request = line(&READY, PoseGoal::new(to));
        request.line_tolerance = LineTolerance::new(tolerance[0], tolerance[1]);
        let timed = planner.plan_timed(&request, &timing(), &Options::new()).unwrap();
        assert!(timed.plan.is_solved(), "{:?}", timed.plan.message);
        let trajectory = timed.trajectory.unwrap();
        assert_straight(&hand_along(&planner, &timed.plan.path), &to, tolerance);
        assert_straight(&poses_in_time(&planner, "grasp", &trajectory, 0.003), &to, tolerance);
        assert_eq!(planner.check(&timed.plan.path, &Options::new()).unwrap(), None);
        assert_eq!(
            planner.check_trajectory(&trajectory, &timing(), &Options::new()).unwrap().0,
            None
        );
        // It does not stop on the way.
        let inner = &trajectory.points[1..trajectory.points.len() - 1];
        assert!(inner.iter().all(|point| point.velocities.iter().any(|&own| own != 0.0)));
    }
}

#[test]
fn a_turn_on_the_spot_keeps_the_position() {
    let (mut planner, hand) = arm();
    let to = hand * UnitQuaternion::new(Vector3::new(0.3, 0.2, 0.5));
    let plan = solve(&mut planner, &line(&READY, PoseGoal::new(to)));
    let poses = hand_along(&planner, &plan.path);
    assert!(
        poses.iter().all(|own| (own.translation.vector - hand.translation.vector).norm() <= 1e-3)
    );
    assert!(poses[poses.len() - 1].rotation.angle_to(&to.rotation) < 1e-3);
}

#[test]
fn a_line_passes_through_its_poses_in_order_and_stops_at_sharp_corners() {
    let (mut planner, hand) = arm();
    let poses = [[0.0, 0.0, 0.0], [0.0, 0.0, 0.1], [0.0, 0.02, 0.2], [0.0, 0.03, 0.05]]
        .map(|by| moved(&hand, by));
    let mut request = line(&READY, PoseGoal::new(poses[3]));
    request.via = vec![PoseGoal::new(hand), PoseGoal::new(poses[1])];
    request.via.push(PoseGoal::at_position(poses[2].translation.vector.into()));
    let trajectory =
        planner.plan_timed(&request, &timing(), &Options::new()).unwrap().trajectory.unwrap();
    let (seen, mut leg) = (poses_in_time(&planner, "grasp", &trajectory, 0.001), 0);
    for pose in &seen {
        let is_on = |leg: usize| off_line(pose, [&poses[leg], &poses[leg + 1]]).0 <= 1e-3;
        leg += usize::from(!is_on(leg));
        assert!(is_on(leg));
    }
    let stops =
        trajectory.points.iter().filter(|own| own.velocities.iter().all(|&rate| rate == 0.0));
    let stops: Vec<_> = stops
        .map(|own| pose_of(&planner, "grasp", &trajectory.to_path(), &own.positions))
        .collect();
    assert_eq!((leg, stops.len()), (2, 3));
    assert!((stops[1].translation.vector - poses[2].translation.vector).norm() < 1e-6);
}

#[test]
fn a_line_that_is_stopped_gives_its_share_its_cause_and_what_is_possible() {
    let mut planner = gantry(vec![ball("ball", 0.25, 0.0, 0.2)]);
    let to = |x| line(&[-0.8, 0.0], PoseGoal::new(Pose::translation(x, 0.0, 0.0)));
    let blocked = planner.plan_line(&to(0.8), &Options::new()).unwrap();
    assert!((0.499..0.5).contains(&blocked.share), "{}", blocked.share);
    assert_eq!((blocked.plan.status, blocked.plan.share), (Status::NoPath, Some(blocked.share)));
    assert!(
        matches!(&blocked.plan.cause, Some(Cause::Collision { bodies, .. }) if bodies[1] == "ball")
    );
    assert!(
        blocked.plan.path.waypoints.is_empty() && blocked.plan.message.unwrap().contains("49.9%")
    );
    assert!((-0.002..0.0).contains(&blocked.path.waypoints.last().unwrap()[0]));
    assert!(planner.trajectory(&blocked.path, &timing(), &Options::new()).is_ok());

    let limited = planner.plan_line(&to(-1.6), &Options::new()).unwrap();
    assert!(matches!(&limited.plan.cause, Some(Cause::Limit { joint, .. }) if joint == "x"));
    assert!((limited.share - 0.25).abs() < 2e-3, "{}", limited.share);

    let (mut planner, hand) = arm();
    let far = planner
        .plan_line(&line(&READY, PoseGoal::new(moved(&hand, [2.0, 0.0, 0.0]))), &Options::new())
        .unwrap();
    assert!(far.share > 0.02 && far.share < 0.5 && !far.plan.is_solved());
}

#[test]
fn a_line_that_grazes_something_gets_by_within_its_tolerance() {
    let request = line(&[-0.8, 0.0], PoseGoal::new(Pose::translation(0.8, 0.0, 0.0)));
    let grazed = |depth: f64| gantry(vec![ball("ball", 0.0, 0.1 - depth, 0.05)]);
    let path = solve(&mut grazed(2e-4), &request).path;
    assert!(path.waypoints.iter().all(|own| own[1].abs() <= 1e-3));
    assert!(clearance(grazed(2e-4).scene(), &path.waypoints) > 0.0);
    assert_eq!(grazed(1.1e-3).plan(&request, &Options::new()).unwrap().status, Status::NoPath);
}

#[test]
fn a_redundant_arm_takes_its_elbow_round_an_obstacle() {
    let (mut planner, hand) = arm();
    let to = moved(&hand, [-0.1, 0.0, 0.25]);
    let request = line(&READY, PoseGoal::new(to));
    let plain = solve(&mut planner, &request).path;
    let elbow = pose_of(&planner, "forearm", &plain, plain.waypoints.last().unwrap());
    planner.add_object(Object::new("in the way", Shape::Sphere { radius: 0.01 }, elbow)).unwrap();
    assert!(planner.check(&plain, &Options::new()).unwrap().is_some());
    let round = solve(&mut planner, &request).path;
    assert_straight(&hand_along(&planner, &round), &to, DEFAULT);
    assert_eq!(planner.check(&round, &Options::new()).unwrap(), None);
}

/// Three joints in a plane.
const PLANAR: &str = r#"
    <robot name="planar">
      <link name="base"/> <link name="upper"/> <link name="lower"/> <link name="grasp"/>
      <joint name="shoulder" type="continuous"><parent link="base"/> <child link="upper"/>
        <axis xyz="0 0 1"/></joint>
      <joint name="elbow" type="continuous"><parent link="upper"/> <child link="lower"/>
        <origin xyz="0.5 0 0"/> <axis xyz="0 0 1"/></joint>
      <joint name="wrist" type="continuous"><parent link="lower"/> <child link="grasp"/>
        <origin xyz="0.5 0 0"/> <axis xyz="0 0 1"/></joint>
    </robot>"#;

#[test]
fn a_line_to_a_state_ends_in_it_and_never_changes_branch() {
    let mut planner = planner_of(PLANAR, Vec::new());
    let mut same = request(&[-1.3, 1.0, 0.3], &[0.3, 1.0, -1.3 + std::f64::consts::TAU]);
    same.linear = true;
    let path = solve(&mut planner, &same).path;
    let last = path.waypoints.last().unwrap();
    assert!(last.iter().zip([0.3, 1.0, -1.3]).all(|(own, wanted)| (own - wanted).abs() < 1e-12));
    assert_straight(
        &hand_along(&planner, &path),
        &pose_of(&planner, "grasp", &path, last),
        DEFAULT,
    );

    // The same pose, with the elbow on the other side.
    same.goals = vec![Goal::State(vec![1.3, -1.0, -0.3].into())];
    let other = planner.plan(&same, &Options::new()).unwrap();
    assert!(other.status == Status::NoPath && other.message.unwrap().contains("jump"));

    let (mut planner, _) = arm();
    let goal = [-0.7, 1.2, 1.2, 1.5, 0.2, -0.7, 0.4];
    let mut redundant = request(&READY, &goal);
    redundant.linear = true;
    let path = solve(&mut planner, &redundant).path;
    assert_eq!(path.waypoints.last().unwrap(), &goal);
    assert_straight(
        &hand_along(&planner, &path),
        &pose_of(&planner, "grasp", &path, &goal),
        DEFAULT,
    );
}

#[test]
fn a_line_to_a_position_keeps_the_orientation_if_it_can() {
    let (mut planner, hand) = arm();
    let to = moved(&hand, [0.0, 0.1, 0.1]);
    let path =
        solve(&mut planner, &line(&READY, PoseGoal::at_position(to.translation.vector.into())))
            .path;
    assert_straight(&hand_along(&planner, &path), &to, DEFAULT);

    let mut planner = planner_of(
        &PLANAR.replace(r#""wrist" type="continuous""#, r#""wrist" type="fixed""#),
        Vec::new(),
    );
    let path =
        solve(&mut planner, &line(&[-1.3, 1.0], PoseGoal::at_position([0.6, 0.4, 0.0].into())))
            .path;
    assert_straight(&hand_along(&planner, &path), &Pose::translation(0.6, 0.4, 0.0), [1e-3, 4.0]);
}

#[test]
fn a_link_keeps_its_speed_limit_on_the_splines() {
    let (mut planner, hand) = arm();
    for linear in [true, false] {
        let mut request = line(&READY, PoseGoal::new(hand * Translation3::new(0.1, 0.1, -0.2)));
        (request.linear, request.speed_limit) = (linear, Some(SpeedLimit::new(0.15)));
        let mut trajectory =
            planner.plan_timed(&request, &timing(), &Options::new()).unwrap().trajectory.unwrap();
        let poses = poses_in_time(&planner, "grasp", &trajectory, 0.002);
        let steps: Vec<_> = poses
            .windows(2)
            .map(|own| (own[1].translation.vector - own[0].translation.vector).norm())
            .collect();
        assert!(steps.iter().all(|step| step / 0.002 <= 0.15 * (1.0 + 1e-5)));
        assert!(
            trajectory.duration() < 1.2 * steps.iter().sum::<f64>() / 0.15,
            "{}",
            trajectory.duration()
        );
        let mut check =
            |own: &Trajectory| planner.check_trajectory(own, &timing(), &Options::new()).unwrap().0;
        assert_eq!(check(&trajectory), None);
        trajectory.rules.speed_limit = Some(SpeedLimit::new(0.12).for_link("grasp"));
        assert!(
            matches!(check(&trajectory).unwrap().cause, Cause::Constraint { constraint, .. } if constraint == "speed")
        );
    }
}

#[test]
fn a_saved_line_is_proved_again_and_one_that_strays_is_refused() {
    let (mut planner, hand) = arm();
    let request = line(&READY, PoseGoal::new(moved(&hand, [0.0, 0.2, 0.2])));
    let timed = planner.plan_timed(&request, &timing(), &Options::new()).unwrap();
    let (folder, trajectory) = (tempfile::tempdir().unwrap(), timed.trajectory.unwrap());
    std::fs::write(folder.path().join("plan.json"), serde_json::to_string(&timed.plan).unwrap())
        .unwrap();
    trajectory.save(folder.path().join("timed.json")).unwrap();
    let mut path = Path::load(folder.path().join("plan.json")).unwrap();
    let mut loaded = Trajectory::load(folder.path().join("timed.json")).unwrap();
    assert_eq!((&path, &loaded.rules), (&timed.plan.path, &trajectory.rules));

    path.waypoints[3][1] += 0.02;
    let fault = planner.check(&path, &Options::new()).unwrap().unwrap();
    assert!(fault.segment == 2 && fault.message.contains("leaves its line"), "{fault:?}");
    loaded.rules.lines[0].line.tolerance = LineTolerance::new(1e-6, 1e-2);
    let fault = planner.check_trajectory(&loaded, &timing(), &Options::new()).unwrap().0.unwrap();
    assert!(fault.time.is_some() && fault.message.contains("leaves its line"), "{fault:?}");

    let ends = vec![path.waypoints[0].clone(), path.waypoints.pop().unwrap()];
    let mut direct = Path::new(path.joint_names.clone(), ends);
    assert_eq!(planner.check(&direct, &Options::new()).unwrap(), None);
    planner.add_rules(&mut direct, &request).unwrap();
    assert!(planner.check(&direct, &Options::new()).unwrap().is_some());
}

#[test]
fn a_check_needs_each_pose_of_a_line_in_turn_and_every_line_that_is_asked_for() {
    let mut planner = gantry(Vec::new());
    let mut fault = |mut path: Path, via: &[f64]| {
        let mut request = Request::default();
        request.via = via.iter().map(|&x| PoseGoal::new(Pose::translation(x, 0.0, 0.0))).collect();
        request.linear = true;
        planner.add_rules(&mut path, &request).unwrap();
        planner.check(&path, &Options::new()).unwrap().map(|own| own.message).unwrap_or_default()
    };
    let straight = path(&[[0.0, 0.0], [0.5, 0.0]]);
    assert_eq!(fault(straight.clone(), &[0.1, 0.4]), "");
    assert!(fault(straight.clone(), &[0.4, 0.1]).contains("not passed pose 2"));
    assert!(fault(straight.clone(), &[1.0]).contains("not passed pose 1"));

    let part = |first, last, to| {
        let poses = vec![Pose::identity(), Pose::translation(to, 0.0, 0.0)];
        StraightPart::new(first, last, Line::new("head", poses, LineTolerance::default()))
    };
    for last in [0, 1] {
        let mut short = straight.clone();
        short.rules.lines.push(part(0, last, 0.8));
        assert!(fault(short, &[]).contains("not where its line ends"));
    }
    let mut bent = path(&[[0.0, 0.0], [0.5, 0.0], [0.5, 0.5]]);
    bent.rules.lines.push(part(0, 1, 0.5));
    assert!(fault(bent, &[]).contains("leaves its line"));
}

#[test]
fn a_request_s_rules_loosen_none_of_a_path_s_and_watch_a_link_that_it_moves() {
    let (planner, _) = arm();
    let mut request = request(&READY, &READY);
    request.speed_limit = Some(SpeedLimit::new(1.0));
    let mut fingers = Path::new(vec!["finger_1".into()], vec![vec![0.0], vec![0.1]]);
    planner.add_rules(&mut fingers, &request).unwrap();
    assert!(
        fingers.rules.speed_limit.as_ref().unwrap().link.as_ref().unwrap().starts_with("finger")
    );

    let mut path = planner.start_of(&request).unwrap();
    path.rules.speed_limit = Some(SpeedLimit::new(0.1).for_link("grasp"));
    planner.add_rules(&mut path, &request).unwrap();
    assert_eq!(path.rules.speed_limit, Some(SpeedLimit::new(0.1).for_link("grasp")));
    let (_, warnings) = fresh(&planner).check_with_warnings(&path, &Options::new()).unwrap();
    assert!(warnings.iter().any(|own| own.contains("speed limit is not checked")));
    request.speed_limit = Some(SpeedLimit::new(1.0).for_link("forearm"));
    assert!(planner.add_rules(&mut path, &request).is_err());
}

#[test]
fn a_line_keeps_pilz_s_limit_on_speed_and_refuses_the_others() {
    let folder = tempfile::tempdir().unwrap();
    let plan = |limits: &str| {
        let [urdf, file] = ["robot.urdf", "limits.yaml"].map(|name| folder.path().join(name));
        std::fs::write(&urdf, GANTRY).unwrap();
        std::fs::write(&file, format!("joint_limits: {{}}\ncartesian_limits: {{{limits}}}"))
            .unwrap();
        let robot = Robot::loader(urdf).joint_limits(file).load().unwrap();
        let mut request = line(&[0.0, 0.0], PoseGoal::new(Pose::translation(0.5, 0.0, 0.0)));
        request.velocity_scaling = Some(0.5);
        Planner::new(robot, Scene::default()).unwrap().plan(&request, &Options::new())
    };
    let limit = plan("max_trans_vel: 0.2").unwrap().path.rules.speed_limit;
    assert_eq!(limit, Some(SpeedLimit::new(0.1).for_link("head")));
    assert!(plan("max_rot_vel: 1").unwrap_err().to_string().contains("`max_rot_vel`"));
}

#[test]
fn a_motion_begins_with_its_retreat_and_ends_with_its_approach() {
    let (mut planner, mut request) = herb();
    let Goal::State(state) = &request.goals[0] else { unreachable!() };
    let grasp = planner.link_pose("grasp", state).unwrap();
    let approach = Stroke::new([0.0, 0.0, 2.0], 0.15).in_frame("grasp");
    request.goals = vec![Goal::Pose(PoseGoal::new(grasp).approached(approach))];
    request.retreat = Some(Stroke::new([0.0, 0.0, -1.0], 0.04));
    let timed = planner.plan_timed(&request, &timing(), &Options::new()).unwrap();
    assert!(timed.plan.is_solved(), "{:?}", timed.plan.message);
    let trajectory = timed.trajectory.unwrap();
    for path in [&timed.plan.path, &trajectory.to_path()] {
        let [retreat, approach] = &path.rules.lines[..] else { panic!("{:?}", path.rules) };
        assert_eq!((retreat.first, approach.last), (0, path.waypoints.len() - 1));
        let poses = poses_along(&planner, "grasp", path, &path.waypoints[..=retreat.last]);
        assert_straight(&poses, &moved(&poses[0], [0.0, 0.0, -0.04]), DEFAULT);
        let mut poses = poses_along(&planner, "grasp", path, &path.waypoints[approach.first..]);
        poses.reverse();
        assert_straight(&poses, &(grasp * Translation3::new(0.0, 0.0, -0.15)), DEFAULT);
        assert_eq!(planner.check(path, &Options::new()).unwrap(), None);
    }
    assert_eq!(planner.check_trajectory(&trajectory, &timing(), &Options::new()).unwrap().0, None);

    request.retreat = Some(Stroke::new([0.0, 0.0, 1.0], 0.5));
    let stopped = planner.plan(&request, &Options::new()).unwrap();
    assert!(
        stopped.share.unwrap() < 0.9
            && stopped.message.unwrap().starts_with("the retreat is stopped")
    );
}

#[test]
fn a_can_is_grasped_from_the_side_that_can_be_approached() {
    // The hand's x axis is upright, and the goal leaves it free.
    let (mut planner, _) = arm();
    let sideways =
        Pose::new(Vector3::new(0.6, -0.5, 1.0), Vector3::y() * std::f64::consts::FRAC_PI_2);
    let mut goal =
        PoseGoal::new(sideways).approached(Stroke::new([0.0, 0.0, 1.0], 0.12).in_frame("grasp"));
    goal.axis_tolerances = Some(AxisTolerances::new([4.0, 1e-3, 1e-3], Parameterization::EulerXyz));
    let request = Request::new(READY.to_vec(), Goal::Pose(goal));
    let before = |path: &Path, planner: &Planner| {
        pose_of(planner, "palm", path, &path.waypoints[path.rules.lines[0].first])
    };
    let plain = solve(&mut planner, &request).path;
    let palm = before(&plain, &planner);
    planner.add_object(Object::new("in the way", Shape::Sphere { radius: 0.02 }, palm)).unwrap();
    let other = solve(&mut planner, &request).path;
    assert!((before(&other, &planner).translation.vector - palm.translation.vector).norm() > 0.05);
    assert_eq!(planner.check(&other, &Options::new()).unwrap(), None);

    let mut planner = gantry(vec![block("lid", [0.5, 0.2, 0.0], [0.2, 0.02, 0.2])]);
    let goal = PoseGoal::new(Pose::translation(0.5, 0.0, 0.0))
        .approached(Stroke::new([0.0, -1.0, 0.0], 0.3));
    let plan =
        planner.plan(&Request::new(vec![0.0, 0.0], Goal::Pose(goal)), &Options::new()).unwrap();
    assert_eq!(plan.status, Status::InvalidGoal);
    assert!(plan.message.unwrap().contains("not approached"));
}

#[test]
fn lines_that_make_no_sense_are_errors() {
    let (mut planner, hand) = arm();
    let mut assert_refused = |change: &dyn Fn(&mut Request), text: &str| {
        let mut request = line(&READY, PoseGoal::new(hand));
        change(&mut request);
        let error = planner.plan(&request, &Options::new()).unwrap_err().to_string();
        assert!(error.contains(text), "{error}");
    };
    assert_refused(&|own| own.line_tolerance = LineTolerance::new(f64::NAN, 0.1), "tolerance");
    assert_refused(&|own| own.retreat = Some(Stroke::new([0.0; 3], 0.1)), "direction");
    assert_refused(
        &|own| own.retreat = Some(Stroke::new([1.0; 3], 0.1).in_frame("nowhere")),
        "nowhere",
    );
    assert_refused(&|own| own.speed_limit = Some(SpeedLimit::new(-1.0)), "speed limit");
    assert_refused(
        &|own| (own.linear, own.via) = (false, vec![PoseGoal::new(hand)]),
        "only a line",
    );
    assert_refused(
        &|own| own.goals = vec![Goal::Pose(PoseGoal::new(hand).for_link("torso"))],
        "no planned joint",
    );
}
