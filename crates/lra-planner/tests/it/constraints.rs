//! Constraints along the path.

use std::time::Duration;

use lra_planner::model::constraint::{
    AxisTolerances, JointRange, OrientationConstraint, OrientationTolerance, Parameterization,
    PositionConstraint, Region,
};
use lra_planner::{
    Cause, Goal, Options, Planner, Pose, PoseGoal, Request, Shape, Status, Timing, Upright,
};

use crate::measure::{poses_along, poses_in_time, tilt};
use crate::world::{across, ball, gantry, herb, solve};

/// From the demo's book to another compartment of the shelf, with the hand turned as before.
fn to_another_shelf() -> (Planner, Request, Pose) {
    let (planner, request) = herb();
    let Goal::State(state) = &request.goals[0] else { unreachable!() };
    let hand = planner.link_pose("grasp", state).unwrap();
    let above = Pose::translation(-0.1, 0.05, 0.45) * hand;
    (planner, Request::new(state.clone(), Goal::Pose(PoseGoal::new(above))), hand)
}

fn assert_names(cause: Option<Cause>, kind: &str, whose: &str) {
    assert!(
        matches!(&cause, Some(Cause::Constraint { constraint, name, .. }) if constraint == kind && name == whose),
        "{cause:?}"
    );
}

#[test]
fn a_load_stays_upright_along_the_path_and_its_splines() {
    let (mut planner, mut request, _) = to_another_shelf();
    let free = solve(&mut planner, &request).path;
    assert!(tilt(&poses_along(&planner, "grasp", &free, &free.waypoints)) > 0.1);
    for tolerance in [0.1, 0.01] {
        request.keep_upright = Some(Upright::within(tolerance));
        let timing = Timing::new().default_acceleration(8.0);
        let timed = planner.plan_timed(&request, &timing, &Options::new()).unwrap();
        let (path, trajectory) = (timed.plan.path, timed.trajectory.unwrap());
        assert!(tilt(&poses_along(&planner, "grasp", &path, &path.waypoints)) <= tolerance + 1e-8);
        assert!(tilt(&poses_in_time(&planner, "grasp", &trajectory, 0.004)) <= tolerance + 1e-8);
        // A path carries its constraints into any later timing.
        let later = planner.trajectory(&path, &timing, &Options::new()).unwrap();
        assert!(tilt(&poses_in_time(&planner, "grasp", &later, 0.004)) <= tolerance + 1e-8);
        assert_eq!(planner.check(&path, &Options::new()).unwrap(), None);
    }
    let mut ruled = free.clone();
    planner.add_rules(&mut ruled, &request).unwrap();
    assert_names(
        planner.check(&ruled, &Options::new()).unwrap().map(|own| own.cause),
        "orientation",
        "grasp",
    );
}

#[test]
fn both_parameterizations_and_a_region_hold_together() {
    for by in [Parameterization::EulerXyz, Parameterization::RotationVector] {
        let (mut planner, mut request, hand) = to_another_shelf();
        let axes = OrientationTolerance::Axes(AxisTolerances::new([0.2, 0.15, 0.3], by));
        let turned = OrientationConstraint::new(hand.rotation, axes);
        let slab = Region::new(Shape::Box { size: [3.0, 0.16, 3.0].into() });
        let placed = PositionConstraint::new(vec![slab.at(hand.translation.into())]);
        request.path_constraints.orientations.push(turned.clone());
        request.path_constraints.positions.push(placed.clone());
        let path = solve(&mut planner, &request).path;
        let poses = poses_along(&planner, "grasp", &path, &path.waypoints);
        assert!(poses.iter().all(|pose| turned.is_met_by(pose) && placed.is_met_by(pose)));
    }
}

#[test]
fn verdicts_do_not_leak_between_queries_with_and_without_constraints() {
    // The short way is above the ball, and the constraint leaves only the long way.
    let mut planner = gantry(vec![ball("ball", 0.0, -0.2, 0.3)]);
    let mut below = across();
    below.path_constraints.joints.push(JointRange::new("y", 0.0, 1.0, 0.0));
    let is_above = |planner: &mut Planner, request: &Request| {
        solve(planner, request).path.waypoints.iter().any(|own| own[1] > 1e-8)
    };
    for _ in 0..2 {
        assert!(is_above(&mut planner, &across()));
        assert!(!is_above(&mut planner, &below));
    }
    let mut other = gantry(vec![ball("ball", 0.0, -0.2, 0.3)]);
    assert!(!is_above(&mut other, &below) && is_above(&mut other, &across()));
}

#[test]
fn an_end_that_breaks_a_constraint_is_named() {
    let (mut planner, mut request) = (gantry(Vec::new()), across());
    for (middle, status, end) in
        [(0.5, Status::InvalidStart, "the start"), (-0.5, Status::InvalidGoal, "the goal")]
    {
        request.path_constraints.joints = vec![JointRange::new("x", middle, 1.0, 1.0)];
        let plan = planner.plan(&request, &Options::new()).unwrap();
        assert!(plan.status == status && plan.message.unwrap().contains(end));
        assert_names(plan.cause, "joint", "x");
    }

    request.path_constraints.joints = vec![JointRange::new("x", -0.5, 1.0, 1.0)];
    request.goals = vec![Goal::Pose(PoseGoal::at_position([0.8, 0.0, 0.0].into()))];
    let plan = planner.plan(&request, &Options::new().timeout(Duration::MAX)).unwrap();
    assert_eq!(plan.status, Status::InvalidGoal);
    assert_names(plan.cause, "joint", "x");

    let (mut planner, mut request, _) = to_another_shelf();
    request.keep_upright = Some(Upright::default());
    request.goals = vec![Goal::State(vec![-0.47, 1.45, 1.43, 1.4, 0.05, -0.92, 0.6].into())];
    let plan = planner.plan(&request, &Options::new()).unwrap();
    assert!(plan.status == Status::InvalidGoal && plan.message.unwrap().contains("not upright"));
    assert_names(plan.cause, "orientation", "grasp");
}

#[test]
fn a_goal_that_leaves_the_orientation_free_is_met_upright() {
    let (mut planner, mut request, _) = to_another_shelf();
    request.keep_upright = Some(Upright::within(0.03));
    request.goals = vec![Goal::Pose(PoseGoal::at_position([0.45, -0.7, 1.0].into()))];
    let path = solve(&mut planner, &request).path;
    assert!(tilt(&poses_along(&planner, "grasp", &path, &path.waypoints)) <= 0.03 + 1e-8);
}
