use lra_planner::{Options, Plan, Planner, Request, Timing};

use crate::world::{HEAD, across, ball, clearance, fresh, gantry, request, solve};

fn with(planner: &mut Planner, request: &Request, metres: f64) -> Plan {
    let plan = planner.plan(request, &Options::new().clearance(metres)).unwrap();
    assert!(plan.is_solved(), "{:?}", plan.message);
    assert!(plan.clearance.unwrap() <= clearance(planner.scene(), &plan.path.waypoints) + 1e-12);
    plan
}

/// A wall of balls across the gantry, with a door that is this much wider than the head.
fn door(play: f64) -> Planner {
    let place = |index: i32| {
        (0.1 + HEAD + play / 2.0 + 0.15 * f64::from(index.abs() - 1)).copysign(index.into())
    };
    gantry(
        (-8..=8)
            .filter(|&own| own != 0)
            .map(|own| ball(&own.to_string(), 0.0, place(own), 0.1))
            .collect(),
    )
}

#[test]
fn paths_and_trajectories_keep_the_clearance_and_name_what_is_nearest() {
    let mut rng = fastrand::Rng::with_seed(1);
    for metres in [0.01, 0.04].into_iter().cycle().take(20) {
        let mut planner = gantry(vec![ball("post", 0.6 * rng.f64() - 0.3, 0.1 * rng.f64(), 0.1)]);
        let plan = with(&mut planner, &across(), metres);
        assert!(plan.clearance.unwrap() >= metres);
        if clearance(planner.scene(), &plan.path.waypoints) < 1.9 * metres {
            assert_eq!(plan.clearance_between, Some(["head", "post"].map(String::from)));
        }
        let timed = fresh(&planner).plan_timed(
            &across(),
            &Timing::new(),
            &Options::new().clearance(metres),
        );
        let trajectory = timed.unwrap().trajectory.unwrap();
        assert_eq!(trajectory.clearance, Some(metres));
        assert!(clearance(planner.scene(), &trajectory.to_path().waypoints) >= metres);
    }
}

#[test]
fn a_line_that_brushes_is_left_unless_no_clearance_is_asked_for() {
    let mut planner = gantry(vec![ball("post", 0.0, 0.1 + HEAD + 1e-3, 0.1)]);
    assert!(solve(&mut planner, &across()).clearance.unwrap() >= 0.01);
    assert_eq!(with(&mut planner, &across(), 0.0).path.waypoints.len(), 2);
    // The roadmap now holds that line as free.
    assert!(solve(&mut planner, &across()).clearance.unwrap() >= 0.01);
}

#[test]
fn it_is_given_up_only_near_an_end_that_has_less() {
    // The head starts 1 mm from a ball so large that it is a wall.
    let mut planner = gantry(vec![ball("wall", -0.8, -100.0 - HEAD - 1e-3, 100.0)]);
    let plan = with(&mut planner, &across(), 0.01);
    assert!((8e-4..=1e-3).contains(&plan.clearance.unwrap()), "{:?}", plan.clearance);
    let pair = plan.path.waypoints.windows(2).find(|pair| pair[1][0] >= -0.5).unwrap();
    let y =
        pair[0][1] + (pair[1][1] - pair[0][1]) * (-0.5 - pair[0][0]) / (pair[1][0] - pair[0][0]);
    assert!(clearance(planner.scene(), &[vec![-0.5, y], vec![-0.5, y]]) >= 0.01);
}

#[test]
fn no_query_fails_for_it() {
    let mut planner = door(0.012);
    planner.add_object(ball("post", 0.6, 0.2, 0.1)).unwrap();
    let query = request(&[-0.8, 0.3], &[0.9, 0.35]);
    let plan = with(&mut planner, &query, 0.01);
    assert!(plan.clearance.unwrap() > 5e-4, "{:?}", plan.clearance);
    let mut elsewhere = planner.scene().clone();
    elsewhere.objects.retain(|object| object.name == "post");
    assert!(clearance(&elsewhere, &plan.path.waypoints) >= 0.01);
    assert!(
        planner.plan_timed(&query, &Timing::new(), &Options::new()).unwrap().trajectory.is_some()
    );
    with(&mut fresh(&planner), &query, 5.0);
}
