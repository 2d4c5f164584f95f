//! Steps that are planned together.

use lra_planner::model::constraint::{Region, SpeedLimit};
use lra_planner::{
    Cause, Goal, Object, Options, Planner, Pose, PoseGoal, SceneFile, Shape, StateSpec, Status,
    Step, Stroke, Task, TaskPlan, Timing,
};

use crate::measure::{poses_in_time, tilt};
use crate::world::{ball, block, gantry, herb};

fn timing() -> Timing {
    Timing::new().default_acceleration(4.0)
}

fn plan(planner: &mut Planner, task: &Task) -> TaskPlan {
    planner.plan_task(task, &timing(), &Options::new()).unwrap()
}

fn demo_task() -> (Planner, Task) {
    let (planner, request) = herb();
    let steps = lra_planner::demo_steps(planner.robot()).unwrap();
    (planner, Task::of(&request, steps).unwrap())
}

fn at(x: f64, y: f64) -> PoseGoal {
    PoseGoal::new(Pose::translation(x, y, 0.0))
}

#[test]
fn the_demo_picks_the_book_carries_it_upright_and_stands_it_on_the_table() {
    let (mut planner, task) = demo_task();
    let (scene, planned) = (planner.scene().clone(), plan(&mut planner, &task));
    assert!(planned.is_solved(), "{:?}", planned.message);
    assert_eq!(*planner.scene(), scene);
    let read = TaskPlan::from_json(&serde_json::to_string(&planned).unwrap()).unwrap().unwrap();
    assert_eq!(read, planned);
    assert_eq!(planner.check_task(&read, &timing(), &Options::new()).unwrap().0, None);

    let carry = planned.steps[4].trajectory.as_ref().unwrap();
    assert!(tilt(&poses_in_time(&planner, "grasp", carry, 0.004)) <= 0.1 + 1e-8);
    let mut state = StateSpec::Joints(Vec::new());
    for step in &planned.steps {
        assert_eq!(step.path.is_some(), step.trajectory.is_some());
        planner.prepare_for(step, &state).unwrap();
        state = step.path.as_ref().map_or(state, |path| path.end());
    }
    let book = planner.scene().objects.iter().find(|own| own.name == "book").unwrap();
    assert!(
        (book.pose.translation.vector - Pose::translation(0.5, -0.68, 0.85).translation.vector)
            .norm()
            < 2e-4
    );
    assert!(tilt(&[Pose::identity(), book.pose]) < 2e-3);
}

/// A puck to pick from the left or the right, and a place for it with a wall on its left.
fn pick_and_place(grasps: Vec<PoseGoal>) -> (Planner, Task) {
    let planner = gantry(vec![
        ball("puck", 0.0, 0.0, 0.05),
        block("wall", [0.4, 0.6, 0.0], [0.04, 0.6, 0.2]),
    ]);
    let steps = vec![
        Step::to(grasps.into_iter().map(Goal::Pose)),
        Step::attach("puck", None, None),
        Step::to([Goal::Pose(at(0.5, 0.6).for_link("puck"))]).named("place"),
        Step::detach("puck"),
        Step::shift(Stroke::new([1.0, 0.0, 0.0], 0.02)),
    ];
    (planner, Task::new(vec![-0.8, 0.0], steps))
}

#[test]
fn no_grasp_is_chosen_that_leaves_the_place_impossible() {
    let (mut planner, task) = pick_and_place(vec![at(-0.11, 0.0), at(0.11, 0.0)]);
    let planned = plan(&mut planner, &task);
    assert_eq!((planned.status, planned.steps[0].goal), (Status::Solved, Some(1)));
    assert_eq!(planner.check_task(&planned, &timing(), &Options::new()).unwrap().0, None);

    // The same within one goal, whose centre is no good.
    let mut anywhere = at(-0.11, 0.12);
    anywhere.regions.push(Region::new(Shape::Box { size: [0.4, 0.01, 0.01].into() }));
    let (mut planner, task) = pick_and_place(vec![anywhere]);
    let planned = plan(&mut planner, &task);
    assert!(planned.is_solved(), "{:?}", planned.message);
    assert!(
        (planned.steps[0].path.as_ref().unwrap().waypoints.last().unwrap()[0] + 0.11).abs() > 0.05
    );
}

#[test]
fn a_failure_names_its_step() {
    let (mut planner, mut task) = pick_and_place(vec![at(-0.11, 0.0)]);
    let failed = plan(&mut planner, &task);
    assert_eq!(
        (failed.status, failed.failed_step, failed.steps.len()),
        (Status::InvalidGoal, Some(2), 0)
    );
    assert!(failed.message.as_ref().unwrap().starts_with("step 3 (`place`): "));
    assert!(matches!(failed.failure.as_ref().unwrap().cause, Some(Cause::Collision { .. })));
    assert!(planner.check_task(&failed, &timing(), &Options::new()).is_err());

    task.steps[1] = Step::attach("pock", None, None);
    let error = planner.plan_task(&task, &timing(), &Options::new()).unwrap_err().to_string();
    assert!(error.starts_with("step 2: there is no object `pock`"), "{error}");
}

#[test]
fn a_check_finds_the_step_that_is_blocked_or_does_not_join() {
    let (mut planner, task) = pick_and_place(vec![at(0.11, 0.0)]);
    let planned = plan(&mut planner, &task);
    let check = |planner: &mut Planner, own: &TaskPlan| {
        planner.check_task(own, &timing(), &Options::new()).unwrap().0.unwrap()
    };

    let mut broken = planned.clone();
    broken.steps.remove(2);
    let fault = check(&mut planner, &broken);
    assert!(fault.step == Some(3) && matches!(fault.cause, Cause::Gap { .. }), "{fault:?}");

    let mut cut_short = planned.clone();
    cut_short.steps[0].trajectory.as_mut().unwrap().points.truncate(1);
    assert!(check(&mut planner, &cut_short).message.contains("the trajectory ends"));

    // Only the load meets this.
    planner
        .add_object(Object::new(
            "pin",
            Shape::Sphere { radius: 0.01 },
            Pose::translation(0.47, 0.6, 0.0),
        ))
        .unwrap();
    let fault = check(&mut planner, &planned);
    assert!(fault.step == Some(2) && fault.message.contains("attached object `puck`"), "{fault:?}");
}

#[test]
fn a_gripper_may_touch_only_what_it_takes_or_lets_go() {
    let (mut planner, mut task) = demo_task();
    let fingers =
        |angle| StateSpec::Joints((1..=3).map(|own| (format!("finger_{own}"), angle)).collect());
    task.steps[1] = Step::gripper(fingers(0.3));
    let planned = plan(&mut planner, &task);
    assert!(planned.is_solved(), "{:?}", planned.message);
    let touching: Vec<_> = planned.steps.iter().map(|own| own.may_touch.is_some()).collect();
    assert_eq!(touching, [false, true, false, false, false, false, true, false]);
    task.steps.truncate(2);
    assert_eq!(plan(&mut planner, &task).failed_step, Some(1));
}

#[test]
fn may_touch_excuses_no_motion_of_the_arm() {
    let mut planner = gantry(vec![block("wall", [0.0, 0.0, 0.0], [0.02, 3.0, 1.0])]);
    let through = Step::gripper(StateSpec::Joints(vec![("x".into(), 0.5)]));
    let steps = vec![through, Step::attach("wall", Some("head".into()), None)];
    assert_eq!(plan(&mut planner, &Task::new(vec![-0.5, 0.0], steps)).failed_step, Some(0));

    let grip = r#"{"object": "wall", "link": "head"}"#;
    let step = format!(
        r#"{{"path": {{"joint_names": ["x"], "waypoints": [[-0.5], [0.5]]}}, "may_touch": {grip}}}"#
    );
    for (steps, fault) in
        [(step.clone(), "next step"), (format!(r#"{step}, {{"attach": {grip}}}"#), "moves `head`")]
    {
        let file = TaskPlan::from_json(&format!(r#"{{"steps": [{steps}]}}"#)).unwrap().unwrap();
        let error = planner.check_task(&file, &timing(), &Options::new()).unwrap_err().to_string();
        assert!(error.contains(fault), "{error}");
    }
}

#[test]
fn a_check_holds_steps_to_what_was_asked_and_to_rest_between_them() {
    let to = |x: f64, y: f64| Step::to([Goal::State(vec![x, y].into())]);
    let (mut planner, mut task) =
        (gantry(Vec::new()), Task::new(vec![0.0, 0.0], vec![to(0.2, 0.0), to(0.6, 0.3)]));
    let mut planned = plan(&mut planner, &task);
    assert_eq!(
        planner.check_task_against(&planned, &task, &timing(), &Options::new()).unwrap().0,
        None
    );
    task.steps[1].request_mut().unwrap().speed_limit = Some(SpeedLimit::new(0.1));
    let fault =
        planner.check_task_against(&planned, &task, &timing(), &Options::new()).unwrap().0.unwrap();
    assert!(fault.step == Some(1) && fault.message.contains("faster"), "{fault:?}");

    let mut request = crate::world::request(&[0.2, 0.0], &[0.6, 0.3]);
    let moving = timing().start_velocity(StateSpec::from(vec![0.3, 0.0]));
    planned.steps[1].trajectory =
        planner.plan_timed(&request, &moving, &Options::new()).unwrap().trajectory;
    let fault = planner.check_task(&planned, &timing(), &Options::new()).unwrap().0.unwrap();
    assert!(fault.step == Some(1) && fault.message.contains("at rest"), "{fault:?}");

    request.linear = true;
    assert!(Task::of(&request, task.steps).unwrap_err().to_string().contains("`linear`"));
}

#[test]
fn a_scene_file_states_every_kind_of_step() {
    let file: SceneFile = "
        objects: [{name: puck, sphere: 0.05}]
        query: {start: [-0.8, 0]}
        task:
          - move: [[-0.3, 0.2], {x: -0.3, y: 0.9}]
            path_constraints: [{joints: {y: [-0.1, 0.5]}}, {position: [0, 0, 0], region: {box: [2, 1, 1]}}]
          - line: [{position: [-0.3, 0, 0]}, {position: [-0.11, 0, 0]}]
            max_speed: 0.1
            line_tolerance: {position: 0.0005}
          - attach: {object: puck, link: head, touch_links: []}
          - {line: {direction: [0, 1, 0], distance: 0.2}, keep_upright: {link: puck, axis: [0, 0, 1], tolerance: 5 deg}}
          - detach: puck"
        .parse()
        .unwrap();
    let mut planner = gantry(Vec::new());
    *planner.scene_mut() = file.scene(planner.robot()).unwrap();
    let request = file.request(planner.robot()).unwrap().unwrap();
    let task = Task::of(&request, file.steps(planner.robot()).unwrap().unwrap()).unwrap();
    let planned = plan(&mut planner, &task);
    assert!(planned.is_solved(), "{:?}", planned.message);
    assert!((3.9..4.3).contains(&planned.steps[1].trajectory.as_ref().unwrap().duration()));
    let rules = |step: usize| &planned.steps[step].path.as_ref().unwrap().rules;
    assert_eq!((rules(0).constraints.joints.len(), rules(0).constraints.positions.len()), (1, 1));
    assert_eq!(rules(1).lines[0].line.tolerance.position, 0.0005);
    assert_eq!(rules(3).constraints.orientations[0].link.as_deref(), Some("puck"));

    for (text, fault) in [
        ("task: [{move: [0, 0], detach: puck}]", "expected one of"),
        ("task: [{attach: puck, max_speed: 1}]", "max_speed"),
        ("task: [{line: {direction: [0, 0, 0], distance: 1}}]", "direction"),
        ("task: [{move: [0, 0], keep_upright: hed}]", "hed"),
    ] {
        let error =
            text.parse::<SceneFile>().unwrap().steps(planner.robot()).unwrap_err().to_string();
        assert!(error.contains(fault), "{error}");
    }
}
