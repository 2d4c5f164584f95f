use std::f64::consts::PI;

use lra_planner::nalgebra::{Point3, Vector3};
use lra_planner::{Cause, Error, Goal, Options, Planner, Pose, PoseGoal, Request, Status};

use crate::world::{ball, block, fresh, gantry, herb, planner_of, solve};

/// Two rods of 0.5 m in the plane. The first turns without end.
const ELBOW: &str = r#"
    <robot name="elbow">
      <link name="base"/> <link name="upper"/> <link name="tip"/>
      <link name="lower"><collision><geometry><sphere radius="0.02"/></geometry></collision></link>
      <joint name="a" type="continuous"><parent link="base"/> <child link="upper"/>
        <axis xyz="0 0 1"/></joint>
      <joint name="b" type="revolute"><parent link="upper"/> <child link="lower"/>
        <origin xyz="0.5 0 0"/> <axis xyz="0 0 1"/> <limit lower="-2" upper="2"/></joint>
      <joint name="end" type="fixed"><parent link="lower"/> <child link="tip"/>
        <origin xyz="0.5 0 0"/></joint>
    </robot>"#;

fn at(x: f64, y: f64) -> PoseGoal {
    PoseGoal::at_position(Point3::new(x, y, 0.0))
}

fn from_zero(goal: PoseGoal) -> Request {
    Request::new(vec![0.0, 0.0], Goal::Pose(goal))
}

/// Plans, and checks the end against the model's own kinematics.
#[track_caller]
fn reach(planner: &mut Planner, request: &Request, link: &str) -> lra_planner::Plan {
    let plan = solve(planner, request);
    let Goal::Pose(goal) = &request.goals[plan.goal.unwrap()] else { panic!("not a pose") };
    let pose = planner.link_pose(link, &plan.path.end()).unwrap();
    assert!((pose.translation.vector - goal.position.coords).norm() <= goal.position_tolerance);
    let turned = goal.orientation.map_or(0.0, |own| own.angle_to(&pose.rotation));
    assert!(turned <= goal.orientation_tolerance);
    assert_eq!(fresh(planner).check(&plan.path, &Options::new()), Ok(None));
    plan
}

#[test]
fn goal_states_meet_the_goal_and_the_nearest_comes_first() {
    let robot = lra_planner::Robot::from_strings(ELBOW, None).unwrap();
    let mut planner = Planner::new(robot, lra_planner::Scene::default()).unwrap();
    for bend in [-1.0, 1.0] {
        let request = Request::new(vec![-bend, bend], Goal::Pose(at(0.8, 0.0).for_link("tip")));
        let states = planner.goal_states(&request, &Options::new()).unwrap();
        assert!(planner.whole_state(&states[0]).unwrap()[1] * bend > 0.0);
        for state in &states {
            let tip = planner.link_pose("tip", state).unwrap().translation.vector;
            assert!((tip - Vector3::x() * 0.8).norm() < 2e-3);
        }
    }
    let far = from_zero(at(2.0, 0.0).for_link("tip"));
    assert_eq!(planner.goal_states(&far, &Options::new()), Ok(Vec::new()));
}

#[test]
fn the_pose_of_any_free_state_is_reached() {
    let (mut planner, mut request) = herb();
    planner.scene_mut().objects.retain(|object| object.name == "table");
    planner.scene_mut().world_from_base = Pose::new(Vector3::new(-0.3, 0.2, 0.1), Vector3::z());
    let (mut rng, mut state) = (fastrand::Rng::with_seed(3), solve(&mut planner, &request).path);
    let limits: Vec<_> =
        planner.robot().variables()[..7].iter().map(|v| v.limits.unwrap()).collect();
    let mut reached = 0;
    while reached < 20 {
        state.waypoints =
            vec![limits.iter().map(|(low, high)| low + rng.f64() * (high - low)).collect()];
        if planner.check(&state, &Options::new()).unwrap().is_none() {
            let pose = planner.link_pose("grasp", &state.start()).unwrap();
            request.goals = vec![Goal::Pose(PoseGoal::new(pose))];
            assert_eq!(reach(&mut planner, &request, "grasp").path.joint_names.len(), 7);
            reached += 1;
        }
    }
}

#[test]
fn the_same_seed_gives_the_same_path() {
    let (planner, mut request) = herb();
    let Goal::State(goal) = &request.goals[0] else { panic!("the demo's goal is a state") };
    let pose = planner.link_pose("palm", goal).unwrap();
    request.goals = vec![Goal::Pose(PoseGoal::new(pose).for_link("palm"))];
    let [first, second] = [0; 2].map(|_| reach(&mut fresh(&planner), &request, "palm").path);
    assert_eq!(first, second);
}

#[test]
fn the_solution_that_is_free_is_taken() {
    for side in [-1.0, 1.0] {
        let mut planner = planner_of(ELBOW, vec![ball("post", 0.4, 0.3 * side, 0.05)]);
        let plan = reach(&mut planner, &from_zero(at(0.8, 0.0)), "tip");
        assert!((plan.path.waypoints.last().unwrap()[0] + side * 0.8_f64.acos()).abs() < 1e-6);
    }
}

#[test]
fn a_continuous_joint_goes_the_short_way() {
    let request = Request::new(vec![20.0 * PI, 0.0], Goal::Pose(at(0.0, -1.0)));
    let plan = reach(&mut planner_of(ELBOW, Vec::new()), &request, "tip");
    assert!((plan.length - PI / 2.0).abs() < 0.05, "{}", plan.length);
}

#[test]
fn a_solution_that_is_cut_off_gives_way_to_one_that_is_not() {
    let wall = block("wall", [0.2, 0.0, 0.0], [0.02, 3.0, 1.0]);
    let mut request = from_zero(at(0.3, 0.0));
    request.goals.push(Goal::Pose(at(-0.9, 0.5)));
    assert_eq!(reach(&mut gantry(vec![wall]), &request, "head").goal, Some(1));
}

#[test]
fn out_of_reach_is_told_from_in_collision() {
    let mut planner = gantry(vec![ball("post", 0.5, 0.5, 0.1)]);
    let far = planner.plan(&from_zero(at(1.25, 0.0)), &Options::new()).unwrap();
    assert_eq!((far.status, far.cause), (Status::InvalidGoal, Some(Cause::OutOfReach)));
    assert!(far.message.unwrap().ends_with("no nearer than 0.2500 m"));

    let inside = planner.plan(&from_zero(at(0.5, 0.5)), &Options::new()).unwrap();
    assert_eq!(inside.status, Status::InvalidGoal);
    assert!(inside.message.unwrap().contains("reachable only in collision"));
    assert!(
        matches!(inside.cause, Some(Cause::Collision { bodies, .. }) if bodies == ["head", "post"])
    );
}

#[test]
fn a_tolerance_lets_the_link_stop_short_or_aside() {
    let mut planner = gantry(vec![ball("post", 0.5, 0.5, 0.1)]);
    for (mut goal, tolerance) in [(at(1.25, 0.0), 0.26), (at(0.5, 0.5), 0.2)] {
        goal.position_tolerance = tolerance;
        reach(&mut planner, &from_zero(goal), "head");
    }
    // Two joints cannot meet a position and an angle, but may come near enough.
    let mut planner = planner_of(ELBOW, Vec::new());
    let mut goal = PoseGoal::new(Pose::new(Vector3::new(0.8, 0.0, 0.0), Vector3::z() * 0.9));
    let plan = planner.plan(&from_zero(goal.clone()), &Options::new()).unwrap();
    assert_eq!(plan.cause, Some(Cause::OutOfReach));
    goal.orientation_tolerance = 0.3;
    reach(&mut planner, &from_zero(goal), "tip");
}

#[test]
fn the_nearest_usable_grasp_wins_and_the_unusable_are_reported() {
    let mut request = from_zero(at(3.0, 0.0));
    request.goals.extend([at(0.1, 0.3), at(-0.9, 0.0), at(0.0, -0.5)].map(Goal::Pose));
    let plan = reach(&mut gantry(vec![ball("post", 0.1, 0.3, 0.1)]), &request, "head");
    assert_eq!(plan.goal, Some(3));
    assert!(plan.warnings[0].starts_with("goal 1 is out of reach"), "{:?}", plan.warnings);
    assert!(plan.warnings[1].starts_with("goal 2 is reachable only in collision"));
}

#[test]
fn a_mimic_joint_counts_in_the_kinematics() {
    let mimic = r#"<mimic joint="a" multiplier="-2" offset="0.1"/> <limit lower="-9""#;
    let mut planner = planner_of(&ELBOW.replace(r#"<limit lower="-2""#, mimic), Vec::new());
    let pose = planner.link_pose("tip", &vec![0.7].into()).unwrap();
    let plan =
        reach(&mut planner, &Request::new(vec![0.0], Goal::Pose(PoseGoal::new(pose))), "tip");
    assert!((plan.length - 0.7).abs() < 1e-6);
}

#[test]
fn a_goal_that_makes_no_sense_is_an_error() {
    let mut planner = gantry(Vec::new());
    let mut error = |goal| planner.plan(&from_zero(goal), &Options::new()).unwrap_err();
    assert!(matches!(error(at(0.0, 0.0).for_link("hand")), Error::Unknown { kind: "link", .. }));
    assert!(error(at(0.0, 0.0).for_link("floor")).to_string().contains("no planned joint moves"));
    assert!(error(at(f64::NAN, 0.0)).to_string().contains("position"));
    let mut goal = at(0.0, 0.0);
    goal.position_tolerance = -1.0;
    assert!(error(goal).to_string().contains("tolerance"));
}
