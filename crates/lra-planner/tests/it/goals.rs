//! Regions, free axes, frames and tolerances.

use std::f64::consts::PI;
use std::time::Duration;

use lra_planner::model::constraint::{AxisTolerances, JointRange, Parameterization, Region};
use lra_planner::model::{AttachedObject, StateTolerance};
use lra_planner::nalgebra::{Point3, UnitQuaternion, Vector3};
use lra_planner::{Goal, Options, Planner, Pose, PoseGoal, Request, Shape, StateSpec, Status};

use crate::world::{GANTRY, across, ball, block, gantry, herb, planner_of, solve};

fn at(x: f64, y: f64) -> PoseGoal {
    PoseGoal::at_position(Point3::new(x, y, 0.0))
}

fn from_zero(goal: PoseGoal) -> Request {
    Request::new(vec![0.0, 0.0], Goal::Pose(goal))
}

#[track_caller]
fn end(planner: &mut Planner, request: &Request) -> Vec<f64> {
    solve(planner, request).path.waypoints.pop().unwrap()
}

#[track_caller]
fn assert_ends_at(planner: &mut Planner, request: &Request, expected: &[f64]) {
    let end = end(planner, request);
    assert!(end.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6), "{end:?}");
}

fn status(planner: &mut Planner, request: &Request) -> Status {
    planner.plan(request, &Options::new()).unwrap().status
}

#[test]
fn a_region_is_used_to_its_edges() {
    // Only a millimetre of each lies within the gantry's travel, and not on a line to its centre.
    let tilt = Pose::rotation(Vector3::y() * PI / 2.0);
    for region in [
        Region::new(Shape::Box { size: [1.002, 0.1, 0.0].into() }),
        Region::new(Shape::Sphere { radius: 0.501 }),
        Region::new(Shape::Cylinder { radius: 0.501, length: 0.001 }),
        Region::new(Shape::Cylinder { radius: 0.01, length: 1.002 }).at(tilt),
    ] {
        let mut goal = at(1.5, 0.3);
        goal.regions = vec![region];
        let end = end(&mut gantry(Vec::new()), &from_zero(goal.clone()));
        assert!(end[0] >= 0.999 && (end[1] - 0.3).abs() <= 0.05, "{end:?}");
        goal.position.x += 0.002;
        // The refusal comes after counted tries, which a slow machine must have time for.
        let mut request = from_zero(goal);
        request.timeout = Some(std::time::Duration::from_secs(300));
        assert_eq!(status(&mut gantry(Vec::new()), &request), Status::InvalidGoal);
    }
}

#[test]
fn a_blocked_region_gives_way_to_its_free_part_or_to_another() {
    let mut goal = at(0.5, 0.0);
    goal.regions = vec![Region::new(Shape::Box { size: [0.02, 0.7, 0.001].into() })];
    let mut planner = gantry(vec![ball("post", 0.5, 0.0, 0.25)]);
    assert!((0.29..=0.35).contains(&end(&mut planner, &from_zero(goal.clone()))[1].abs()));
    let dot = Region::new(Shape::Sphere { radius: 0.01 });
    goal.regions = vec![dot.clone(), dot.at(Pose::translation(-1.0, 0.2, 0.0))];
    assert_ends_at(&mut planner, &from_zero(goal), &[-0.5, 0.2]);
}

#[test]
fn each_parameterization_frees_its_own_axis() {
    // The head is rolled by a quarter turn, so its own z axis lies along the world's -y.
    let rolled = GANTRY.replace(
        r#"<axis xyz="0 1 0"/>"#,
        r#"<origin rpy="1.5707963267948966 0 0"/> <axis xyz="0 0 -1"/>"#,
    );
    let head = UnitQuaternion::new(Vector3::x() * PI / 2.0);
    let spin = UnitQuaternion::new(Vector3::z() * 2.0);
    for (orientation, kind, expected) in [
        (head * spin, Parameterization::EulerXyz, Status::Solved),
        (spin * head, Parameterization::EulerXyz, Status::InvalidGoal),
        (head * spin, Parameterization::RotationVector, Status::InvalidGoal),
        (spin * head, Parameterization::RotationVector, Status::Solved),
    ] {
        let mut goal = at(0.3, 0.4);
        goal.orientation = Some(orientation);
        goal.axis_tolerances = Some(AxisTolerances::new([0.01, 0.01, PI], kind));
        assert_eq!(status(&mut planner_of(&rolled, Vec::new()), &from_zero(goal)), expected);
    }
}

#[test]
fn any_goal_that_a_free_state_meets_is_reached() {
    let (mut planner, mut request) = herb();
    planner.scene_mut().objects.clear();
    planner.scene_mut().world_from_base =
        Pose::new(Vector3::new(0.2, -0.1, 0.3), Vector3::x() * 0.4);
    let (mut rng, mut state) = (fastrand::Rng::with_seed(5), planner.start_of(&request).unwrap());
    let limits: Vec<_> =
        planner.robot().variables()[..7].iter().map(|own| own.limits.unwrap()).collect();
    let mut reached = 0;
    while reached < 24 {
        state.waypoints =
            vec![limits.iter().map(|(low, high)| low + rng.f64() * (high - low)).collect()];
        if planner.check(&state, &Options::new()).unwrap().is_some() {
            continue;
        }
        let pose = planner.link_pose("palm", &state.start()).unwrap();
        let mut vector = || Vector3::from_fn(|_, _| 2.0 * rng.f64() - 1.0);
        let (offset, spin, shift) = (vector() * 0.1, vector().z * PI, vector().x * 0.3);
        let (is_euler, spin) = (reached % 2 == 0, UnitQuaternion::new(Vector3::z() * spin));
        let (orientation, kind) = match is_euler {
            true => (pose.rotation * spin, Parameterization::EulerXyz),
            false => (spin * pose.rotation, Parameterization::RotationVector),
        };
        let centre = pose * Point3::from(offset) + Vector3::x() * shift;
        let mut goal = PoseGoal::at_position(centre).for_link("palm");
        (goal.offset, goal.orientation) = (offset, Some(orientation));
        goal.regions = vec![Region::new(Shape::Box { size: [0.6, 0.002, 0.002].into() })];
        goal.axis_tolerances = Some(AxisTolerances::new([0.002, 0.002, PI], kind));
        goal.joints = vec![JointRange::new("j3", state.waypoints[0][2] + 0.1, 0.2, 0.0)];
        request.goals = vec![Goal::Pose(goal)];

        let path = solve(&mut planner, &request).path;
        let end = planner.link_pose("palm", &path.end()).unwrap();
        let miss = (end * Point3::from(offset) - centre).abs();
        assert!(miss.x <= 0.3 && miss.y <= 0.001 && miss.z <= 0.001, "{miss:?}");
        let axis =
            |turn: UnitQuaternion<f64>| if is_euler { turn } else { turn.inverse() } * Vector3::z();
        assert!(axis(end.rotation).angle(&axis(orientation)) < 0.003);
        assert!((path.waypoints.last().unwrap()[2] - state.waypoints[0][2]).abs() <= 0.1 + 1e-9);
        reached += 1;
    }
}

#[test]
fn an_orientation_alone_is_a_goal() {
    let (mut planner, mut request) = herb();
    planner.scene_mut().objects.clear();
    let turn = UnitQuaternion::from_euler_angles(0.3, 1.0, -0.5);
    request.goals = vec![Goal::Pose(PoseGoal::at_orientation(turn))];
    let end = solve(&mut planner, &request).path.end();
    assert!(planner.link_pose("grasp", &end).unwrap().rotation.angle_to(&turn) < 1e-6);
}

#[test]
fn an_orientation_that_few_joints_cannot_have_gets_a_hint() {
    let message = |x| {
        let goal = PoseGoal::new(Pose::new(Vector3::x() * x, Vector3::y() * 0.2));
        gantry(Vec::new()).plan(&from_zero(goal), &Options::new()).unwrap().message.unwrap()
    };
    assert!(message(0.5).contains("loosen the orientation's tolerance"), "{}", message(0.5));
    assert!(!message(1.5).contains("loosen"), "{}", message(1.5));
}

#[test]
fn a_goal_is_fixed_to_its_frame() {
    let mut planner = gantry(vec![ball("post", -0.5, 0.5, 0.1)]);
    let probe = ball("probe", 0.2, 0.0, 0.01);
    planner.scene_mut().attached.push(AttachedObject::new(probe, "head", Vec::new()));
    let request = |link: &str, frame: &str, x, y| {
        let mut goal = at(x, y).for_link(link);
        goal.frame = Some(frame.to_owned());
        Request::new(vec![0.3, -0.2], Goal::Pose(goal))
    };
    assert_ends_at(&mut planner, &request("probe", "post", 0.6, 0.0), &[-0.1, 0.5]);
    // The head and its own frame are one body, so this is a step from where it starts.
    assert_ends_at(&mut planner, &request("head", "head", 0.1, 0.1), &[0.4, -0.1]);
    // The bridge moves along, so the head can never be ahead of it.
    assert_eq!(status(&mut planner, &request("head", "bridge", 0.1, 0.4)), Status::InvalidGoal);
    let mut both = request("head", "bridge", 0.0, 0.4);
    let Goal::Pose(goal) = &mut both.goals[0] else { unreachable!() };
    goal.also.push(at(0.7, 0.0).for_link("bridge"));
    assert_ends_at(&mut planner, &both, &[0.7, 0.4]);
}

#[test]
fn a_state_is_met_exactly_or_else_within_its_tolerances() {
    let loosened = |x, below| {
        let goal: StateSpec = StateSpec::Joints(vec![("x".into(), x)]);
        let mut request =
            Request::new("x=-0.5,y=0".parse::<StateSpec>().unwrap(), Goal::State(goal.clone()));
        request.tolerances.push(StateTolerance::new(goal, 0.0).joint("x", below, 0.01));
        request
    };
    assert_eq!(end(&mut gantry(Vec::new()), &loosened(0.5, 0.4)), [0.5]);
    assert!((0.9 - 1e-9..=1.0).contains(&end(&mut gantry(Vec::new()), &loosened(1.2, 0.3))[0]));
    // The first wall covers the goal, and the second cuts it off.
    for wall in [0.5, 0.35] {
        let mut planner = gantry(vec![block("wall", [wall, 0.0, 0.0], [0.1, 3.0, 1.0])]);
        assert!((0.1 - 1e-9..wall - 0.1).contains(&end(&mut planner, &loosened(0.5, 0.4))[0]));
        assert_ne!(status(&mut planner, &loosened(0.5, 0.06)), Status::Solved);
        let mut stale = loosened(0.5, 0.4);
        stale.goals = vec![Goal::State("x=0.51".parse().unwrap())];
        assert_ne!(status(&mut planner, &stale), Status::Solved);
    }
}

#[test]
fn a_mimic_in_a_goal_must_agree_with_its_leader() {
    let mimic = r#"<axis xyz="0 1 0"/> <mimic joint="x" multiplier="-0.5" offset="0.1"/>"#;
    let mut planner = planner_of(&GANTRY.replace(r#"<axis xyz="0 1 0"/>"#, mimic), Vec::new());
    let request = |goal: &str| Request::new(vec![0.0], Goal::State(goal.parse().unwrap()));
    assert_eq!(end(&mut planner, &request("y=-0.1,x=0.4")), [0.4]);
    let error = planner.plan(&request("x=0.4,y=-0.2"), &Options::new()).unwrap_err();
    assert!(error.to_string().contains("wants `y` at -0.2, but it mimics `x`"), "{error}");
    let mut loose = request("x=0.4,y=-0.2");
    loose
        .tolerances
        .push(StateTolerance::new("x=0.4,y=-0.2".parse().unwrap(), 0.0).joint("x", 0.0, 0.3));
    assert_ends_at(&mut planner, &loose, &[0.6]);
}

#[test]
fn the_requests_timeout_counts_unless_the_options_have_one() {
    let (mut planner, mut request) = (gantry(vec![ball("post", 0.0, 0.0, 0.2)]), across());
    request.timeout = Some(Duration::ZERO);
    assert_eq!(status(&mut planner, &request), Status::Timeout);
    assert!(planner.plan(&request, &Options::new().timeout(Duration::MAX)).unwrap().is_solved());
}
