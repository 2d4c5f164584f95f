use lra_planner::nalgebra::Point3;
use lra_planner::{
    Cause, Error, Goal, Options, Planner, PoseGoal, Request, StateSpec, Status, Timing,
};

use crate::world::{ball, block, clearance, fresh, gantry, path, request, solve};

fn state(x: f64, y: f64) -> StateSpec {
    vec![x, y].into()
}

/// Up is y. The head, at (-0.5, 0), holds a book whose foot is `depth` deep in a shelf. A table of
/// the same height stands to the right of a divider.
fn with_book(depth: f64) -> Planner {
    let mut planner = gantry(vec![
        block("book", [-0.5, -0.14, 0.0], [0.04, 0.2, 0.2]),
        block("shelf", [-0.5, -0.25 + depth, 0.0], [0.4, 0.02, 0.4]),
        block("divider", [0.0, -0.55, 0.0], [0.02, 0.9, 0.4]),
        block("table", [0.5, -0.25, 0.0], [0.4, 0.02, 0.4]),
    ]);
    planner.attach("book", "head", &[], &state(-0.5, 0.0)).unwrap();
    planner
}

#[test]
fn a_book_leaves_its_shelf_and_is_set_down() {
    for (depth, padding) in [(0.0, 0.0), (1e-9, 0.0), (8e-4, 0.0), (-1e-6, 0.0), (0.0, 0.02)] {
        let mut planner = with_book(depth);
        planner.scene_mut().padding = padding;
        let plan = solve(&mut planner, &request(&[-0.5, 0.0], &[0.5, 0.0]));
        let top = plan.path.waypoints.iter().map(|own| own[1]).fold(0.0, f64::max);
        assert!(top > 0.14 + padding, "the book must clear the divider");
        assert!(plan.warnings.iter().any(|own| own.contains("`table`") && own.contains("resting")));
        let timed = planner.trajectory(&plan.path, &Timing::new(), &Options::new()).unwrap();
        assert_eq!(fresh(&planner).check(&timed.to_path(), &Options::new()), Ok(None));

        planner.detach("book", &plan.path.end()).unwrap();
        let pose = planner.scene().objects.last().unwrap().pose;
        assert!((pose.translation.vector - Point3::new(0.5, -0.14, 0.0).coords).norm() < 1e-12);
        assert!(planner.scene().attached.is_empty());
    }
}

#[test]
fn resting_is_no_licence_to_pass_through() {
    let through = path(&[[-0.5, 0.0], [-0.5, -0.005], [-0.5, 0.3]]);
    let (fault, warnings) = with_book(0.0).check_with_warnings(&through, &Options::new()).unwrap();
    assert!(fault.unwrap().message.contains("`book` is nearer to object `shelf`"));
    assert!(warnings[0].contains("resting contact"));
    let sunk = with_book(0.003).plan(&request(&[-0.5, 0.0], &[0.5, 0.5]), &Options::new());
    assert_eq!(sunk.unwrap().status, Status::InvalidStart);
}

#[test]
fn a_pose_goal_may_set_an_object_down() {
    let onto = |y| {
        Request::new(state(-0.5, 0.0), Goal::Pose(PoseGoal::at_position(Point3::new(0.5, y, 0.0))))
    };
    solve(&mut with_book(0.0), &onto(0.0));
    let sunk = with_book(0.0).plan(&onto(-0.01), &Options::new()).unwrap();
    assert!(
        matches!(sunk.cause, Some(Cause::Collision { bodies, .. }) if bodies == ["book", "table"])
    );
}

#[test]
fn a_goal_that_is_not_taken_excuses_nothing() {
    let mut planner = gantry(vec![ball("cargo", -0.8, 0.1, 0.06), ball("post", 0.0, 0.2, 0.1)]);
    planner.attach("cargo", "head", &[], &state(-0.8, 0.0)).unwrap();
    planner.scene_mut().padding = 0.02;
    // At the second goal, which is farther, the cargo rests on the post.
    let mut request = request(&[-0.2, 0.0], &[0.17, -0.02]);
    request.goals.push(Goal::State(state(0.16, 0.1)));
    let plan = solve(&mut planner, &request);
    assert_eq!((plan.goal, &plan.warnings[..]), (Some(0), &[][..]));
    assert!(clearance(planner.scene(), &plan.path.waypoints) > 0.0);
}

#[test]
fn only_touch_links_may_touch() {
    let (mut planner, mut request) = crate::world::herb();
    let rest = StateSpec::Named("rest".into());
    let wrist = planner.link_pose("wrist_yaw", &rest).unwrap().translation;
    planner.add_object(block("cuff", wrist.vector.into(), [0.02; 3])).unwrap();
    request.start = Some(rest.clone());
    let mut bare = fresh(&planner);
    bare.attach("cuff", "palm", &[], &rest).unwrap();
    assert_eq!(bare.plan(&request, &Options::new()).unwrap().status, Status::InvalidStart);
    planner.attach("cuff", "palm", &["wrist_pitch", "wrist_yaw", "forearm"], &rest).unwrap();
    solve(&mut planner, &request);
}

#[test]
fn a_failed_edit_changes_nothing() {
    let mut planner = with_book(0.0);
    let (before, here) = (planner.scene().clone(), state(0.0, 0.5));
    for outcome in [
        planner.attach("vase", "head", &[], &here),
        planner.attach("table", "hand", &[], &here),
        planner.attach("table", "head", &["thumb"], &here),
        planner.detach("table", &here),
        planner.move_object("vase", Default::default()),
    ] {
        assert!(matches!(outcome, Err(Error::Unknown { .. })), "{outcome:?}");
    }
    for outcome in [
        planner.add_object(ball("book", 0.0, 0.0, 0.1)),
        planner.remove_object("book").map(drop),
        planner.attach("book", "head", &[], &here),
    ] {
        assert_eq!(
            outcome.unwrap_err().to_string(),
            "the object `book` is attached; detach it first"
        );
    }
    assert!(planner.detach("book", &vec![0.0].into()).is_err());
    assert!(planner.add_object(ball("vase", f64::NAN, 0.0, 0.1)).is_err());
    assert_eq!(*planner.scene(), before);
}
