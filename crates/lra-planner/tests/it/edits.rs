//! One planner in a scene that changes.

use std::time::Duration;

use lra_planner::{Algorithm, Goal, Options, Pose, Status};

use crate::world::{across, ball, block, clearance, fresh, gantry, herb, path, request, solve};

#[test]
fn a_repeated_query_evaluates_nothing() {
    let (mut planner, request) = herb();
    let first = solve(&mut planner, &request);
    let again = solve(&mut planner, &request);
    assert!(first.edges_evaluated > 0 && again.length <= first.length + 1e-9);
    assert_eq!(again.edges_evaluated, 0);
}

#[test]
fn a_change_elsewhere_costs_no_verdict() {
    let mut planner = gantry(vec![ball("far", 0.9, 5.0, 0.01), ball("post", 0.0, 0.0, 0.3)]);
    solve(&mut planner, &across());
    planner.move_object("far", Pose::translation(-0.9, 5.0, 0.0)).unwrap();
    assert_eq!(solve(&mut planner, &across()).edges_evaluated, 0);
    planner.remove_object("far").unwrap();
    assert_eq!(solve(&mut planner, &across()).edges_evaluated, 0);
    // The post has changed its place in the list, and must still be known as the culprit.
    planner.remove_object("post").unwrap();
    assert_eq!(solve(&mut planner, &across()).length, 1.6);
}

#[test]
fn less_padding_keeps_the_proofs() {
    let mut planner = gantry(vec![ball("post", 0.0, 0.5, 0.1)]);
    planner.scene_mut().padding = 0.05;
    solve(&mut planner, &across());
    planner.scene_mut().padding = 0.01;
    assert_eq!(solve(&mut planner, &across()).edges_evaluated, 0);
}

#[test]
fn other_values_of_the_held_joints_are_another_robot() {
    let mut planner = gantry(vec![ball("post", 0.0, 0.0, 0.1)]);
    let mut status = |y: f64| {
        let mut request = across();
        request.start = Some(format!("x=-0.8,y={y}").parse().unwrap());
        request.goals = vec![Goal::State("x=0.8".parse().unwrap())];
        planner.plan(&request, &Options::new()).unwrap().status
    };
    assert_eq!([0.5, 0.0, 0.5].map(&mut status), [Status::Solved, Status::NoPath, Status::Solved]);
}

/// Every kind of edit, against plain geometry: a stale "free" shows as a path that is not clear,
/// and a stale "blocked" as a detour where the straight line is clear.
#[test]
fn no_stale_verdict_survives_random_edits() {
    let (folder, mut solved, mut straight) = (tempfile::tempdir().unwrap(), 0, 0);
    let ends = [[-0.8, 0.0], [0.8, 0.1], [0.0, 0.8]];
    for seed in 0..30 {
        let (mut rng, mut planner) = (fastrand::Rng::with_seed(seed), gantry(Vec::new()));
        let algorithm = ["lra", "lazysp-backward", "astar"][seed as usize % 3];
        let options = Options::new().algorithm(algorithm.parse::<Algorithm>().unwrap());
        let wish = [0.0, 0.01][seed as usize % 2];
        let options = options.clearance(wish).timeout(Duration::from_millis(300));
        let (file, mut last) = (folder.path().join(seed.to_string()), vec![0.0, 0.0]);
        planner.save_roadmap(&file).unwrap();
        for _ in 0..60 {
            let name = rng.usize(..4).to_string();
            let (x, y, size) = (rng.f64() - 0.5, rng.f64() - 0.5, 0.02 + 0.12 * rng.f64());
            // An edit of an object that is absent or attached fails, and changes nothing.
            let _ = match rng.usize(..14) {
                0..3 => planner.add_object(ball(&name, x, y, size)),
                3 => planner.add_object(ball(&name, last[0], last[1], 0.02)),
                4 | 5 => planner.move_object(&name, Pose::translation(x, y, 0.0)),
                6 => planner.remove_object(&name).map(drop),
                7 if planner.scene().attached.is_empty() => {
                    planner.add_object(ball("cargo", 0.2 * x, 0.2 * y, 0.06)).unwrap();
                    planner.attach("cargo", "head", &[], &vec![0.0, 0.0].into())
                }
                7 => planner.detach("cargo", &vec![x, y].into()),
                8 => planner.save_roadmap(&file),
                9 => planner.load_roadmap(&file).inspect_err(|error| panic!("{error}")),
                kind => {
                    let mut scene = lra_planner::Scene::default();
                    let old = planner.scene().clone();
                    (scene.objects, scene.attached) = (old.objects.clone(), old.attached.clone());
                    let own = planner.scene_mut();
                    match kind {
                        10 => own.padding = 0.3 * size * f64::from(rng.u8(..2)),
                        11 => own.world_from_base = Pose::translation(0.1 * x, 0.1 * y, 0.0),
                        12 if rng.bool() => own.allow("head", &name),
                        12 => *own = scene,
                        _ => rng.shuffle(&mut own.objects),
                    }
                    Ok(())
                }
            };
            let first = rng.usize(..3);
            let (from, to) = (ends[first], ends[(first + 1) % 3]);
            let plan = planner.plan(&request(&from, &to), &options).unwrap();
            if !plan.is_solved() || plan.warnings.iter().any(|own| own.contains("resting")) {
                continue;
            }
            let waypoints = &plan.path.waypoints;
            assert!(clearance(planner.scene(), waypoints) > 0.0, "seed {seed}: {waypoints:?}");
            let line = path(&[from, to]);
            let kept = plan.clearance.unwrap() - planner.scene().padding;
            assert!(clearance(planner.scene(), waypoints) >= kept - 1e-9, "seed {seed}");
            if clearance(planner.scene(), &line.waypoints) > wish + 1e-3 {
                assert!(plan.length < line.length() + 1e-9, "seed {seed}: {waypoints:?}");
                straight += 1;
            }
            last = (0..2).map(|j| waypoints[0][j].midpoint(waypoints[1][j])).collect();
            solved += 1;
        }
    }
    assert!(solved > 1200 && straight > 200 && solved - straight > 200, "{solved} {straight}");
}

#[test]
fn the_arm_replans_round_what_lands_on_its_path() {
    let ((mut planner, request), mut rng) = (herb(), fastrand::Rng::with_seed(5));
    let (mut old, mut replanned) = (solve(&mut planner, &request).path, 0);
    for _ in 0..12 {
        let mut state = old.clone();
        state.waypoints.drain(..rng.usize(1..old.waypoints.len() - 1));
        let hand = planner.link_pose("palm", &state.start()).unwrap().translation;
        planner.add_object(block("fly", hand.vector.into(), [0.02; 3])).unwrap();
        assert!(planner.check(&old, &Options::new()).unwrap().is_some());
        let plan = planner.plan(&request, &Options::new().timeout(Duration::from_secs(1))).unwrap();
        if plan.is_solved() {
            assert_eq!(fresh(&planner).check(&plan.path, &Options::new()), Ok(None));
            (old, replanned) = (plan.path, replanned + 1);
        }
    }
    assert!(replanned >= 3, "{replanned}");
}

#[test]
fn a_check_reports_the_first_failure() {
    let mut planner = gantry(vec![ball("late", 0.6, 0.5, 0.3), ball("early", 0.0, 0.5, 0.001)]);
    let running = path(&[[-0.5, 0.0], [-0.5, 0.5], [-0.5, 0.5], [1.0, 0.5]]);
    let fault = planner.check(&running, &Options::new()).unwrap().unwrap();
    assert!(fault.segment == 2 && fault.message.contains("`early`"), "{fault:?}");
    let contact = (0.5 - 0.051) / 1.5;
    assert!((contact - 2e-4..=contact).contains(&fault.share), "{fault:?}");

    let fault = planner.check(&path(&[[0.0, 0.0], [0.0, -2.0]]), &Options::new()).unwrap().unwrap();
    assert!(fault.share == 0.5 && fault.message.contains("lower limit"), "{fault:?}");
    let inside =
        planner.check(&path(&[[0.6, 0.5], [0.61, 0.5]]), &Options::new()).unwrap().unwrap();
    assert_eq!((inside.segment, inside.share), (0, 0.0));
}

#[test]
fn a_change_of_one_links_padding_is_heeded_by_the_kept_and_the_saved_roadmap() {
    let (folder, mut planner) =
        (tempfile::tempdir().unwrap(), gantry(vec![ball("post", 0.0, 0.3, 0.1)]));
    assert_eq!(solve(&mut planner, &across()).length, 1.6);
    planner.scene_mut().link_padding.insert("head".to_owned(), 0.25);
    let padded = solve(&mut planner, &across());
    assert!(padded.length > 1.6 && clearance(planner.scene(), &padded.path.waypoints) >= 0.0);
    assert_eq!(fresh(&planner).check(&padded.path, &Options::new()), Ok(None));

    let file = folder.path().join("roadmap");
    planner.save_roadmap(&file).unwrap();
    planner.scene_mut().link_padding.clear();
    let mut restored = fresh(&planner);
    restored.load_roadmap(&file).unwrap();
    for planner in [&mut planner, &mut restored] {
        assert_eq!(solve(planner, &across()).length, 1.6);
    }
}

/// A new field must be weighed in `cell/`: by what survives a change, and by the file's fingerprint.
#[test]
fn the_kept_roadmap_knows_every_field_of_a_scene() {
    let scene = serde_json::to_value(lra_planner::Scene::default()).unwrap();
    let weighed = [
        "objects",
        "attached",
        "world_from_base",
        "padding",
        "link_padding",
        "allowed_pairs",
        "allowed_with_all",
        "forbidden_pairs",
        "forbidden_with_all",
        "replaces_srdf",
    ];
    // The context only serves to read a request.
    let is_new = |field: &&String| !weighed.contains(&field.as_str()) && *field != "context";
    assert_eq!(scene.as_object().unwrap().keys().find(is_new), None);
}
