//! What the names and the goals of a request mean.

use std::f64::consts::PI;
use std::time::Duration;

use lra_model::constraint::{
    AxisTolerances, JointRange, OrientationConstraint, OrientationTolerance, Parameterization,
};
use lra_model::nalgebra::{UnitQuaternion, Vector3};
use lra_model::{
    ErrorKind, Goal, PlannedJoints, Pose, PoseGoal, Request, Result, Robot, Scene, SceneFile,
    StateSpec, from_json,
};

use crate::support::{Folder, assert_near, refused};

/// Two slides on one base, with these states, each as "group name joint=value,...".
fn pair(states: &[&str]) -> Robot {
    let urdf = r#"
        <robot name="pair">
          <link name="base"/> <link name="a"/> <link name="b"/> <link name="lens"/>
          <joint name="l" type="prismatic"><parent link="base"/> <child link="a"/>
            <axis xyz="1 0 0"/> <limit lower="-9" upper="9"/></joint>
          <joint name="r" type="prismatic"><parent link="base"/> <child link="b"/>
            <axis xyz="0 1 0"/> <limit lower="-9" upper="9"/></joint>
          <joint name="mount" type="fixed"><parent link="b"/> <child link="lens"/></joint>
        </robot>"#;
    let mut srdf = r#"<robot name="pair">
        <group name="left"><joint name="l"/></group> <group name="right"><joint name="r"/></group>
        <group name="camera"><chain base_link="base" tip_link="lens"/></group>
        <group name="both"><group name="left"/> <group name="right"/></group>"#
        .to_owned();
    for state in states {
        let [group, name, values] = state.split(' ').collect::<Vec<_>>()[..] else { panic!() };
        srdf += &format!(r#"<group_state group="{group}" name="{name}">"#);
        for (joint, value) in values.split(',').filter_map(|own| own.split_once('=')) {
            srdf += &format!(r#"<joint name="{joint}" value="{value}"/>"#);
        }
        srdf += "</group_state>";
    }
    Robot::from_strings(urdf, Some(&(srdf + "</robot>"))).unwrap()
}

type Outcome<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[track_caller]
fn fails<T: std::fmt::Debug>(outcome: Outcome<T>, cause: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

/// The start, and what the goal makes of it.
fn ends(robot: &Robot, group: &str, start: &str, goal: &str) -> Outcome<[Vec<f64>; 2]> {
    let goal: StateSpec = goal.parse()?;
    let mut request = Request::new(start.parse::<StateSpec>()?, Goal::State(goal.clone()));
    request.group = Some(group.to_owned()).filter(|name| !name.is_empty());
    let planned = request.planned_joints(robot, &Scene::default())?;
    let start = request.start_state(robot, &planned)?;
    let mut end = start.clone();
    planned.goal_values(&goal, "the goal")?.into_iter().for_each(|(at, value)| end[at] = value);
    Ok([start, end])
}

#[test]
fn a_named_state_means_the_same_in_any_order_of_the_srdf() {
    let mut states =
        ["left home l=1", "right home r=2", "right away r=5,l=7", "both half l=3", "left up l=4"];
    for _ in 0..2 {
        let robot = pair(&states);
        let ends = |group, start, goal| ends(&robot, group, start, goal);
        assert_eq!(ends("", "away", "home").unwrap(), [[0.0, 5.0], [0.0, 2.0]]);
        assert_eq!(ends("", "l=6", "home").unwrap(), [[6.0, 0.0], [1.0, 0.0]]);
        assert_eq!(ends("both", "6,6", "home").unwrap()[1], [1.0, 2.0]);
        assert_eq!(ends("right", "l=6,r=6", "home").unwrap()[1], [6.0, 2.0]);
        fails(ends("", "l=0,r=0", "home"), "the groups `left` and `right`");
        fails(ends("left", "0", "away"), "`away` is a state of `right`");
        fails(ends("both", "0,0", "up"), "leaves out the planned joint `r`");
        fails(ends("both", "half", "1,1"), "the start `half` has no value for the joint `r`");
        fails(ends("", "l=1,l=2", "l=3"), "gives `l` both 1 and 2");
        states.reverse();
    }
}

#[test]
fn states_that_disagree_are_refused_by_both_names() {
    let robot = pair(&["left home l=1", "both home l=2,r=2", "right up r=1", "right up r=2"]);
    assert_eq!(ends(&robot, "left", "0", "home").unwrap()[1], [1.0, 0.0]);
    fails(ends(&robot, "", "l=0,r=0", "home"), "`left` and `both`");
    fails(ends(&robot, "right", "0", "up"), "two different states named `up`");
}

#[test]
fn the_tip_is_that_of_the_settled_group() {
    let robot = pair(&["camera survey r=1"]);
    let tip = |start: &str| -> Outcome<String> {
        let request = Request::new(start.parse::<StateSpec>()?, Goal::Pose("0,1,0".parse()?));
        let tip = request.planned_joints(&robot, &Scene::default())?.tip()?;
        Ok(robot.links()[tip.index()].name.clone())
    };
    assert_eq!(tip("survey").unwrap(), "lens");
    fails(tip("r=0"), "`b`, the tip of `right`, or for `lens`, the tip of `camera`");
    let survey = StateSpec::Named("survey".into());
    let whole = PlannedJoints::for_state(&robot, &survey).unwrap();
    assert_eq!(whole.values(&survey, "the state").unwrap(), [(1, 1.0)]);
}

#[test]
fn an_object_is_grasped_at_the_start_that_is_planned_from() {
    let robot = pair(&["left home l=1", "right home r=2"]);
    let file: SceneFile = "objects: [{name: cup, sphere: 0.1, position: [0, 5, 0]}]\n\
                           attached: [{object: cup, link: b}]\n\
                           query: {start: home, goal: {r: 3}}"
        .parse()
        .unwrap();
    let grip = |scene: &Scene| scene.attached[0].object.pose.translation.vector;
    assert_near(grip(&file.scene(&robot).unwrap()), [0.0, 3.0, 0.0]);
    let moved = file.scene_and_request(&robot, |scene| {
        scene.world_from_base = Pose::translation(1.0, 0.0, 0.0);
        Ok(Request::new("r=4".parse::<StateSpec>()?, Goal::State("r=0".parse()?)))
    });
    assert_near(grip(&moved.unwrap().0), [-1.0, 1.0, 0.0]);
}

fn load(text: &str) -> Result<Request> {
    let scene = "robot_state:
  joint_state: {name: [l, r], position: [1, 1]}
  attached_collision_objects:
  - link_name: a
    object: {id: probe, header: {frame_id: a}, pose: {position: [0, 0, 1]}, subframe_names: [point],
             subframe_poses: [{position: [0, 0, 0.5]}], primitives: [{type: 2, dimensions: [0.1]}]}";
    let robot = pair(&[]);
    let scene = scene.parse::<SceneFile>()?.scene(&robot)?;
    let (link, pose) = scene.frame(&robot, "/probe/point").unwrap();
    assert_eq!((link, pose.translation.z), (robot.link_id("a"), 1.5));
    Request::load(Folder::new().write("r.yaml", text), &robot, &scene)
}

const MIXED: &str = "allowed_planning_time: 2.5
start_state: {joint_state: {name: [r], position: [4], velocity: [0.001]}, is_diff: true}
goal_constraints:
- joint_constraints: [{joint_name: l, position: 1, tolerance_below: 0.5}]
  position_constraints:
  - header: {frame_id: b}
    link_name: probe/point
    target_point_offset: [1, 0, 0]
    constraint_region:
      primitives: [{type: 1, dimensions: [1, 2, 3]}]
      primitive_poses: [{position: [0, 0, 7]}]
  orientation_constraints:
  - {link_name: b, orientation: [0, 0, 0.6, 0.8], absolute_z_axis_tolerance: -3}";

#[test]
fn a_moveit_goal_keeps_all_its_constraints() {
    let request = load(MIXED).unwrap();
    assert_eq!(request.timeout, Some(Duration::from_millis(2500)));
    let [Goal::Pose(goal)] = &request.goals[..] else { panic!("{request:?}") };
    assert_near(goal.position, [0.0, 4.0, 7.0]);
    let all = goal.constraints();
    assert_eq!(all.joints, [JointRange::new("l", 1.0, 0.5, 0.0)]);
    assert_eq!(all.positions[0].frame.as_deref(), Some("b"));
    assert!(all.positions[0].is_met_by(&Pose::translation(-1.49, 0.99, 8.49)));
    assert!(!all.positions[0].is_met_by(&Pose::translation(-0.49, 0.0, 7.0)));
    assert!(all.orientations[0].is_met_by(&Pose::identity()));
    assert!(!all.orientations[0].is_met_by(&Pose::rotation(Vector3::x() * 0.001)));
    let stored = serde_json::to_string(&request).unwrap();
    assert_eq!(from_json::<Request>(&stored).unwrap(), request);
}

#[test]
fn what_a_request_asks_beyond_us_is_refused_by_name() {
    for (old, new, cause) in [
        (
            "allowed_planning_time: 2.5",
            "planner_id: CIRC",
            "`planner_id`: a motion of the kind `CIRC`",
        ),
        ("type: 1, dimensions: [1, 2, 3]", "type: 4, dimensions: [1, 2]", "a region is a box"),
    ] {
        assert_eq!(refused(load(&MIXED.replace(old, new)), cause).kind(), ErrorKind::Unsupported);
    }
    refused(load(&MIXED.replace("0.6, 0.8", "0.7, 0.7")), "MoveIt would take the identity");
    refused(load(&MIXED.replace("below: 0.5", "below: -0.5")), "`tolerance_below`");
    refused(load(&MIXED.replace("probe/point", "probe/tip")), "unknown link `probe/tip`");
}

#[test]
fn our_yaml_states_the_same_goals() {
    let text = "query:
  timeout: 3
  goals:
  - {state: {l: 1}, tolerance: {l: [0.5, 0]}}
  - {link: a, frame: b, position: [0, 0, 7], offset: [1, 0, 0], region: {box: [1, 2, 3]},
     joints: {l: [0.5, 1]}, also: [{link: b, rpy: [0, 0, 1], orientation_tolerance: [0.1, 0.1, free]}]}";
    let request = text.parse::<SceneFile>().unwrap().request(&pair(&[])).unwrap().unwrap();
    assert_eq!(Request::timeout_in(Folder::new().write("s.yaml", text)), request.timeout);
    assert_eq!(request.timeout, Some(Duration::from_secs(3)));
    assert_eq!(request.tolerance_of(0).unwrap().joints, [("l".to_owned(), [0.5, 0.0])]);
    let Goal::Pose(goal) = &request.goals[1] else { panic!("{request:?}") };
    let all = goal.constraints();
    assert!(
        all.positions.len() == 1
            && all.positions[0].is_met_by(&Pose::translation(-1.49, 0.99, 8.49))
    );
    assert!(all.joints[0].is_met_by(0.5, false) && !all.joints[0].is_met_by(1.01, false));
    assert!(all.orientations[0].is_met_by(&Pose::rotation(Vector3::z() * -2.0)));
}

#[test]
fn a_goal_stored_before_it_had_regions_still_opens() {
    let stored = r#"{"link": null, "position": [1, 2, 3], "orientation": null,
                     "position_tolerance": 0.0001, "orientation_tolerance": 0.001}"#;
    assert_eq!(from_json::<PoseGoal>(stored).unwrap(), "1,2,3".parse().unwrap());
}

#[test]
fn the_angles_of_a_miss_are_those_that_made_it() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut vector = || Vector3::from_fn(|_, _| 3.0 * rng.f64() - 1.5);
    for _ in 0..100 {
        let (goal, angles) = (UnitQuaternion::new(vector()), vector());
        let about = |axis| UnitQuaternion::new(Vector3::ith(axis, angles[axis]));
        for (kind, link) in [
            (Parameterization::EulerXyz, goal * about(0) * about(1) * about(2)),
            (Parameterization::RotationVector, UnitQuaternion::new(angles) * goal),
        ] {
            let tolerance = OrientationTolerance::Axes(AxisTolerances::new([0.1; 3], kind));
            let constraint = OrientationConstraint::new(goal, tolerance);
            assert_near(constraint.angles(&link), angles.into());
            assert!(constraint.turned_by(&angles).angle_to(&link) < 1e-7);
        }
    }
    let range = JointRange::new("spin", 3.0, 0.0, 0.5);
    assert!(range.is_met_by(3.4 - 2.0 * PI, true) && !range.is_met_by(3.4 - 2.0 * PI, false));
}
