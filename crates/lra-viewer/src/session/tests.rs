use std::time::{Duration, Instant};

use lra_planner::{Goal, SceneFile, Status};

use super::*;

/// A ball that slides in x and y, and can be raised by a joint that no query here plans.
const GANTRY: &str = r#"
    <robot name="gantry">
      <link name="floor"/> <link name="bridge"/> <link name="slide"/>
      <link name="head"><collision><geometry><sphere radius="0.05"/></geometry></collision></link>
      <joint name="x" type="prismatic"><parent link="floor"/> <child link="bridge"/>
        <axis xyz="1 0 0"/> <limit lower="-1" upper="1"/></joint>
      <joint name="y" type="prismatic"><parent link="bridge"/> <child link="slide"/>
        <axis xyz="0 1 0"/> <limit lower="-1" upper="1"/></joint>
      <joint name="z" type="prismatic"><parent link="slide"/> <child link="head"/>
        <axis xyz="0 0 1"/> <limit lower="0" upper="1"/></joint>
    </robot>"#;
const SCENE: &str = "
query: {start: {x: -0.5, y: 0}, goal: {x: 0.5, y: 0}}
objects:
  - {name: ball, sphere: 0.2}
  - {name: cube, box: [0.1, 0.1, 0.1], position: [0, 0.25, 0]}
";

fn read(text: &str, robot: &Robot) -> Result<(Scene, Request), lra_planner::model::Error> {
    let file: SceneFile = text.parse()?;
    Ok((file.scene(robot)?, file.request(robot)?.unwrap_or_default()))
}

fn session(scene: &str) -> Session {
    let robot = Robot::from_strings(GANTRY, None).unwrap();
    let (scene, request) = read(scene, &robot).unwrap();
    Session::new(&Planner::new(robot, scene).unwrap(), request, Options::new()).unwrap()
}

fn finish(session: &mut Session) {
    let began = Instant::now();
    while session.is_busy() {
        assert!(began.elapsed() < Duration::from_secs(60), "the job never ended");
        std::thread::sleep(Duration::from_millis(1));
        session.advance(0.0);
    }
}

fn planned(scene: &str) -> Session {
    let mut session = session(scene);
    session.plan();
    finish(&mut session);
    session
}

fn play(session: &mut Session, json: &str) -> Result<(), String> {
    let saved = Saved::parse(json).map_err(|error| error.to_string())?;
    session.show_saved(saved).map_err(|error| error.to_string())
}

fn path(waypoints: &str) -> String {
    format!(r#"{{"joint_names": ["x", "y"], "waypoints": {waypoints}}}"#)
}

#[test]
fn collision_shapes_stand_in_for_missing_visuals() {
    let session = session(SCENE);
    assert_eq!(session.looks[3], session.robot().links()[3].collisions);
}

#[test]
fn every_body_that_touches_is_marked() {
    let mut session = session(SCENE);
    assert!(session.marked.is_empty());
    session.pose(vec![0.0, 0.2, 0.0]);
    assert_eq!(session.marked, ["ball", "cube", "head"]);
    session.pose(vec![0.0, 0.2, 0.5]);
    assert!(session.marked.is_empty());
}

#[test]
fn a_plan_plays_from_start_to_goal_and_loops() {
    let mut session = planned(SCENE);
    assert_eq!((session.outcome.status.as_str(), session.is_playing), ("solved", true));
    assert_eq!(session.state, [-0.5, 0.0, 0.0]);
    session.advance(REST + session.duration() + 0.1);
    assert_eq!(session.state, [0.5, 0.0, 0.0]);
    session.advance(REST);
    assert_eq!(session.state, [-0.5, 0.0, 0.0]);
    session.play_or_pause();
    assert!(!session.advance(2.0));
    assert_eq!(session.state, [-0.5, 0.0, 0.0]);
}

#[test]
fn the_trace_follows_the_hand_in_the_world() {
    let session = planned(&format!("robot: {{base: {{position: [0, 0, 2]}}}}{SCENE}"));
    let [trace] = &session.outcome.traces[..] else { panic!("there is not one trace") };
    for (point, x) in [(trace[0], -0.5), (trace[trace.len() - 1], 0.5)] {
        assert!((point - lra_planner::nalgebra::Point3::new(x, 0.0, 2.0)).norm() < 0.02, "{point}");
    }
}

#[test]
fn each_lookahead_keeps_its_figures_and_shows_its_edges() {
    let mut session = session(SCENE);
    session.options = Options::new().fixed_roadmap(300, 0.3).raw(true);
    for lookahead in [Lookahead::Edges(1), Lookahead::Infinite] {
        session.lookahead = lookahead;
        session.plan();
        finish(&mut session);
        assert_eq!(session.outcome.search.len() as u64, session.outcome.effort.unwrap().edges);
    }
    let [(_, eager), (_, lazy)] = session.efforts[..] else { panic!("{:?}", session.efforts) };
    assert!(lazy.edges < eager.edges, "{lazy:?} {eager:?}");
    assert!(session.outcome.search.iter().any(|(_, is_free)| !is_free));
}

#[test]
fn an_invalid_end_is_shown_with_its_bodies() {
    for (query, status, state, marked) in [
        (
            "start: {x: -0.1, y: 0}, goal: {x: 0.5, y: 0}",
            "invalid_start",
            -0.1,
            &["head", "ball"][..],
        ),
        ("start: {x: -0.5, y: 0}, goal: {x: 0.1, y: 0}", "invalid_goal", 0.1, &["head", "ball"]),
        ("start: {x: -0.5, y: 0}, goal: {x: 1.5, y: 0}", "invalid_goal", 1.5, &["bridge"]),
    ] {
        let session =
            planned(&format!("query: {{{query}}}\nobjects: [{{name: ball, sphere: 0.2}}]"));
        assert_eq!((session.outcome.status.as_str(), session.state[0]), (status, state));
        assert_eq!(session.marked, marked);
    }
}

#[test]
fn a_saved_failure_is_shown_too() {
    let mut session = session(SCENE);
    let goal = Goal::State("x=0.1,y=0".parse().unwrap());
    let request = Request::new("x=-0.5,y=0,z=0.1".parse::<StateSpec>().unwrap(), goal);
    let plan = session.planner().plan(&request, &Options::new()).unwrap();
    assert_eq!(plan.status, Status::InvalidGoal);
    play(&mut session, &serde_json::to_string(&plan).unwrap()).unwrap();
    assert_eq!(session.state, [0.1, 0.0, 0.1]);
    assert_eq!(session.marked, ["head", "ball"]);
}

#[test]
fn ends_set_by_hand_are_planned_between() {
    for scene in [SCENE, "objects: []"] {
        let mut session = session(scene);
        session.pose(vec![0.7, 0.7, 0.0]);
        session.set_start();
        session.pose(vec![-0.7, -0.7, 0.1]);
        session.set_goal();
        session.plan();
        finish(&mut session);
        assert_eq!(session.state, [0.7, 0.7, 0.0]);
        assert_eq!(session.outcome.motion.legs[0].end(), [-0.7, -0.7, 0.1]);
    }
}

#[test]
fn a_blocked_path_stops_where_it_fails() {
    let mut session = session(SCENE);
    play(&mut session, &path("[[-0.5, 0], [0.5, 0]]")).unwrap();
    assert_eq!((session.outcome.status.as_str(), session.is_playing), ("blocked", false));
    assert!((session.state[0] + 0.25).abs() < 1e-3, "{:?}", session.state);
    assert_eq!(session.marked, ["head", "ball"]);
}

#[test]
fn an_object_is_carried_from_attach_to_detach() {
    let mut session = session(SCENE);
    let (there, across) = (path("[[0.5, 0.4], [0, 0.4]]"), path("[[0, 0.4], [0, 0.9]]"));
    let steps = format!(
        r#"{{"version": 1, "steps": [{{"path": {there}}}, {{"attach": {{"object": "cube", "link": "head"}}}},
            {{"path": {across}}}, {{"detach": {{"object": "cube"}}}},
            {{"path": {{"joint_names": ["z"], "waypoints": [[0], [0.5]]}}}}]}}"#
    );
    play(&mut session, &steps).unwrap();
    assert_eq!(session.outcome.status, "free", "{:?}", session.outcome.problem);
    session.scrub(session.duration() / 2.0);
    assert_eq!(session.scene_now.attached[0].object.name, "cube");
    session.scrub(session.duration());
    assert_eq!(session.state, [0.0, 0.9, 0.5]);
    assert!((session.scene_now.objects[1].pose.translation.y - 0.75).abs() < 1e-12);
}

#[test]
fn a_jump_between_paths_is_not_called_free() {
    let mut session = session(SCENE);
    let (left, right) = (path("[[-0.6, 0], [-0.5, 0]]"), path("[[0.5, 0], [0.6, 0]]"));
    play(&mut session, &format!(r#"{{"steps": [{{"path": {left}}}, {{"path": {right}}}]}}"#))
        .unwrap();
    assert_eq!(session.outcome.status, "broken");
}

#[test]
fn a_bad_file_says_what_is_wrong() {
    let detach = format!(
        r#"{{"steps": [{{"path": {}}}, {{"detach": {{"object": "cube"}}}}]}}"#,
        path("[[1, 1]]")
    );
    for (json, cause) in [
        (path("[]").as_str(), "no waypoints"),
        (&path("[[0, 1], [1]]"), "waypoint 1 has 1 values"),
        (r#"{"joint_names": ["w"], "waypoints": [[0]]}"#, "no moving joint `w`"),
        (r#"{"version": 2, "steps": []}"#, "version 2"),
        (r#"{"steps": []}"#, "no path"),
        (r#"{"steps": [{"grab": {}}]}"#, "unknown key `grab`"),
        (&detach, "step 2: there is no attached object `cube`"),
        ("3", "expected an object with"),
    ] {
        let error = play(&mut session(SCENE), json).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn an_edit_is_replanned_and_a_broken_one_changes_nothing() {
    let (mut session, folder) = (planned(SCENE), tempfile::tempdir().unwrap());
    let file = folder.path().join("scene.yaml");
    let own = file.clone();
    let reload = move |robot: &Robot| {
        read(&std::fs::read_to_string(&own).unwrap(), robot).map_err(|error| error.to_string())
    };
    session.watch = Some(Watch::new(&file, Box::new(reload)));
    let edit = |session: &mut Session, text: &str| {
        std::fs::write(&file, text).unwrap();
        assert_eq!([(); 3].map(|()| session.poll_file()), [false, true, false]);
        finish(session);
    };

    edit(&mut session, &SCENE.replace("sphere", "spear"));
    assert!(session.reload_error.as_ref().unwrap().contains("spear"));
    assert_eq!(session.scene.objects.len(), 2);
    assert!(session.outcome.motion.legs[0].length() > 1.05);

    edit(&mut session, &SCENE.replace("0.2}", "0.2, position: [0, 0, 3]}"));
    assert_eq!(session.reload_error, None);
    assert_eq!(session.outcome.motion.legs[0].length(), 1.0);
}
