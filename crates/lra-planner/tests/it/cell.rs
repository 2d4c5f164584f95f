//! Learned roadmaps.

use std::fs;
use std::sync::{Arc, LazyLock};

use lra_planner::model::constraint::JointRange;
use lra_planner::{
    Algorithm, CancelToken, Error, Goal, Learning, Options, Plan, Planner, Pose, PoseGoal, Request,
    RoadmapUse, Scene, Selector, Status,
};

use crate::world::{GANTRY, ball, clearance, fresh, gantry, herb, planner_of, request, solve};

type Example = (Arc<Scene>, Request);

/// Two posts stand between the gantry's left and its right. A cup is somewhere behind them, and
/// the goal somewhere behind that.
fn example(seed: u64) -> Example {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut within = |low: f64, high: f64| low + rng.f64() * (high - low);
    let mut scene = Scene::default();
    scene.objects = vec![
        ball("cup", within(0.45, 0.6), within(-0.7, 0.7), 0.05),
        ball("left post", -0.3, 0.1, 0.25),
        ball("right post", 0.1, -0.2, 0.2),
    ];
    let goal = PoseGoal::at_position([within(0.75, 0.9), within(-0.7, 0.7), 0.0].into());
    let start = vec![within(-0.9, -0.8), within(-0.1, 0.1)];
    (scene.into(), Request::new(start, Goal::Pose(goal)))
}

fn learn(threads: usize) -> Planner {
    let (mut planner, examples) = (gantry(Vec::new()), Vec::from_iter((0..40).map(example)));
    let (learning, mut shares) = (Learning::new().variants(60).threads(threads), Vec::new());
    let report =
        planner.learn(&examples, &learning, &Options::new(), |own| shares.push(own)).unwrap();
    assert_eq!((report.examples, report.solved), (40, 40));
    assert_eq!(report.furniture, ["left post", "right post"]);
    assert!(shares.is_sorted() && shares.last() == Some(&1.0), "{shares:?}");
    planner
}

static LEARNED: LazyLock<Planner> = LazyLock::new(|| learn(2));

fn text_of(planner: &Planner) -> String {
    let file = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    planner.save_roadmap(&file).unwrap();
    fs::read_to_string(file).unwrap()
}

fn load(planner: &mut Planner, text: &str) -> Result<(), Error> {
    let file = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    fs::write(&file, text).unwrap();
    planner.load_roadmap(file)
}

/// By plain geometry, the path keeps the clearance that the plan claims.
#[track_caller]
fn assert_true(scene: &Scene, plan: &Plan) {
    let kept = clearance(scene, &plan.path.waypoints);
    assert!(
        kept > 0.0 && kept + scene.padding >= plan.clearance.unwrap() - 1e-9,
        "{kept}: {plan:?}"
    );
}

fn is_answered(plan: &Plan) -> bool {
    matches!(plan.roadmap_use, Some(RoadmapUse::Recalled | RoadmapUse::Mended))
}

#[test]
fn new_queries_get_short_paths_for_few_evaluations() {
    let (mut lengths, mut edges, mut recalled) = ([0.0; 2], [0; 3], 0);
    for (scene, request) in (100..160).map(example) {
        let mut planner = LEARNED.for_scene(Arc::clone(&scene));
        let (plan, afresh) = (solve(&mut planner, &request), solve(&mut fresh(&planner), &request));
        let without_priors = Options::new().selector(Selector::Forward).caution(0.0);
        let blind = LEARNED.for_scene(Arc::clone(&scene)).plan(&request, &without_priors).unwrap();
        assert_true(&scene, &plan);
        assert!(plan.clearance >= Some(0.01) && afresh.roadmap_use.is_none());
        let ends = |plan: &Plan| plan.path.waypoints.last().cloned().unwrap();
        assert!(ends(&plan).iter().zip(ends(&afresh)).all(|(a, b)| (a - b).abs() < 1e-4));
        assert_eq!(plan.path.waypoints[0], afresh.path.waypoints[0]);
        assert!(is_answered(&plan));
        recalled += u32::from(plan.roadmap_use == Some(RoadmapUse::Recalled));
        lengths = [lengths[0] + plan.length, lengths[1] + afresh.length];
        edges
            .iter_mut()
            .zip([plan, blind, afresh])
            .for_each(|(sum, own)| *sum += own.edges_evaluated);
    }
    assert!(recalled >= 40 && lengths[0] < 1.02 * lengths[1], "{recalled}, {lengths:?}");
    assert!(edges[0] < edges[1] && 2 * edges[0] < edges[2], "{edges:?}");
}

#[test]
fn the_number_of_threads_changes_nothing() {
    assert_eq!(text_of(&learn(1)), text_of(&LEARNED));
}

#[test]
fn edges_remember_what_blocked_them() {
    let seen_in = |scene: Arc<Scene>| LEARNED.for_scene(scene).learned_roadmap().unwrap().unwrap();
    let (with_cup, without) = (seen_in(example(0).0), seen_in(Arc::default()));
    let blames_cup =
        |edge: &lra_planner::RoadmapEdge| edge.blocked_by.iter().any(|own| own.0 == "cup");
    assert!(with_cup.edges.iter().any(blames_cup));
    for (edge, excused) in with_cup.edges.iter().zip(&without.edges) {
        assert!(edge.blocked <= edge.tried && (edge.belief < 1.0) == (edge.blocked > 0));
        assert!(!blames_cup(edge) || excused.belief > edge.belief);
    }
}

#[test]
fn whatever_has_changed_the_answers_are_right() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut solved = 0;
    for round in 0..300 {
        let (scene, request) = example(1000 + round);
        let mut planner = LEARNED.for_scene(scene);
        let (mut options, mut near) = (Options::new(), || 0.3 * rng.f64() - 0.15);
        match round % 8 {
            0 => planner
                .move_object("left post", Pose::translation(-0.3, 0.1 + near(), 0.0))
                .unwrap(),
            1 => planner.add_object(ball("right post", 0.1, -0.2, 0.3)).unwrap(),
            2 => planner.add_object(ball("guest", 3.0 * near(), 4.0 * near(), 0.15)).unwrap(),
            3 => planner.scene_mut().padding = 0.04,
            4 => planner.scene_mut().world_from_base = Pose::translation(0.0, near(), 0.0),
            5 => options = options.clearance(0.04),
            6 => {
                planner.add_object(ball("load", 0.0, 0.06, 0.04)).unwrap();
                planner.attach("load", "head", &[], &vec![0.0, 0.0].into()).unwrap();
            }
            _ => {
                options =
                    options.algorithm(Algorithm::ALL[round as usize / 8 % Algorithm::ALL.len()])
            }
        }
        let plan = planner.plan(&request, &options).unwrap();
        assert_eq!(plan.status, fresh(&planner).plan(&request, &options).unwrap().status);
        if plan.is_solved() {
            assert_true(planner.scene(), &plan);
            solved += 1;
        }
    }
    assert!(solved > 280, "{solved}");
}

#[test]
fn a_constraint_passes_the_roadmap_over_and_an_approach_does_not() {
    let mut planner = LEARNED.for_scene(example(2).0);
    let mut low = request(&[-0.85, 0.0], &[0.85, 0.0]);
    low.path_constraints.joints.push(JointRange::new("y", 0.0, 1.0, 0.1));
    let plan = solve(&mut planner, &low);
    assert!(plan.roadmap_use.is_none() && plan.path.waypoints.iter().all(|own| own[1] <= 0.1));

    let mut goal = PoseGoal::at_position([0.85, 0.3, 0.0].into());
    goal.approach = Some(lra_planner::Stroke::new([1.0, 0.0, 0.0], 0.1));
    let plan = solve(&mut planner, &Request::new(vec![-0.85, 0.0], Goal::Pose(goal)));
    assert!(is_answered(&plan));
    let [line] = &plan.path.rules.lines[..] else { panic!("{plan:?}") };
    let [from, to] = [line.first, line.last].map(|end| &plan.path.waypoints[end]);
    assert!((from[0] - 0.75).abs() < 1e-3 && (to[0] - 0.85).abs() < 1e-3, "{plan:?}");
    assert_true(planner.scene(), &plan);
}

#[test]
fn a_file_is_not_believed() {
    // The furniture is no part of the checksum, so this is a file whose edges run through it.
    let mut file: serde_json::Value = serde_json::from_str(&text_of(&LEARNED)).unwrap();
    let mut furniture: Scene = serde_json::from_value(file["cell"]["furniture"].take()).unwrap();
    furniture.objects[0] = ball("left post", -0.1, 0.3, 0.35);
    file["cell"]["furniture"] = serde_json::to_value(&furniture).unwrap();
    let mut in_cell = gantry(furniture.objects);
    load(&mut in_cell, &file.to_string()).unwrap();
    // And this is a robot of the same name with a larger head.
    let mut stout = planner_of(&GANTRY.replace("0.05", "0.09"), example(0).0.objects[1..].to_vec());
    load(&mut stout, &text_of(&LEARNED)).unwrap();
    for (planner, growth) in [(in_cell, 0.0), (stout, 0.04)] {
        for (_, request) in (0..30).map(example) {
            let plan = solve(&mut planner.for_scene(planner.scene().clone()), &request);
            assert!(clearance(planner.scene(), &plan.path.waypoints) > growth);
        }
    }
}

#[test]
fn a_saved_roadmap_answers_as_before_and_a_damaged_one_is_refused_or_harmless() {
    let (text, (scene, request)) = (text_of(&LEARNED), example(77));
    let mut planner = gantry(scene.objects.clone());
    load(&mut planner, &text).unwrap();
    let (loaded, kept) =
        (solve(&mut planner, &request), solve(&mut LEARNED.for_scene(scene), &request));
    assert_eq!(loaded.path, kept.path);
    let mut rng = fastrand::Rng::with_seed(4);
    for _ in 0..100 {
        let mut bytes = text.clone().into_bytes();
        let end = if rng.bool() { 1500 } else { bytes.len() };
        let place = rng.usize(..end);
        bytes[place] = rng.digit(10) as u8;
        if load(&mut planner, &String::from_utf8(bytes).unwrap()).is_ok() {
            let plan = solve(&mut planner, &request);
            assert_true(planner.scene(), &plan);
        }
    }
    let message = load(&mut planner_of(&GANTRY.replace("gantry", "crane"), Vec::new()), &text);
    assert!(message.unwrap_err().to_string().contains("made for `gantry`"));
}

#[test]
fn a_version_2_roadmap_is_read() {
    let (scene, request) = example(5);
    let mut planner = gantry(scene.objects.clone());
    planner
        .load_roadmap(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/roadmap-v2.json"))
        .unwrap();
    assert!(is_answered(&solve(&mut planner, &request)));
}

#[test]
fn a_planner_goes_on_learning_and_its_copies_do_not() {
    let elsewhere = request(&[-0.9, -0.9], &[-0.4, -0.9]);
    let before = text_of(&LEARNED);
    let size = |planner: &Planner| planner.learned_roadmap().unwrap().unwrap().vertices.len();
    for radius in [0.06, 0.11, 0.12, 0.13] {
        let mut planner = LEARNED.for_scene(example(3).0);
        planner.add_object(ball("guest", -0.65, -0.9, radius)).unwrap();
        let [first, .., last] = [(); 10].map(|()| solve(&mut planner, &elsewhere));
        assert_ne!(first.roadmap_use, Some(RoadmapUse::Recalled));
        assert_eq!(last.roadmap_use, Some(RoadmapUse::Recalled));
        assert!(last.length < 1.02 * first.length && last.edges_evaluated < first.edges_evaluated);
        assert!(size(&planner) > size(&LEARNED));
        assert_true(planner.scene(), &last);
    }
    assert_eq!(before, text_of(&LEARNED));
}

#[test]
fn a_region_is_learned_from_one_example_and_serves_both_ways() {
    let (scene, mut example) = example(0);
    let mut region = PoseGoal::at_position([0.8, 0.0, 0.0].into());
    region.regions = vec![lra_planner::model::constraint::Region::new(lra_planner::Shape::Box {
        size: [0.15, 1.4, 0.0].into(),
    })];
    example.goals = vec![Goal::Pose(region)];
    let (mut planner, learning) = (gantry(scene.objects.clone()), Learning::new().variants(60));
    planner.learn(&[(Arc::clone(&scene), example)], &learning, &Options::new(), |_| ()).unwrap();
    for y in [-0.6, -0.3, 0.0, 0.3, 0.6] {
        for ends in [[[-0.85, 0.0], [0.8, y]], [[0.8, y], [-0.85, 0.0]]] {
            let plan =
                solve(&mut planner.for_scene(Arc::clone(&scene)), &request(&ends[0], &ends[1]));
            assert!(is_answered(&plan));
            assert_true(&scene, &plan);
        }
    }
}

#[test]
fn an_arm_recalls_its_reach_into_the_shelf() {
    let (mut planner, request) = herb();
    let afresh = solve(&mut planner, &request);
    let examples = [(Arc::new(planner.scene().clone()), request.clone())];
    planner.learn(&examples, &Learning::new().variants(6), &Options::new(), |_| ()).unwrap();
    let plan = solve(&mut planner, &request);
    assert_eq!(plan.roadmap_use, Some(RoadmapUse::Recalled));
    assert!(
        plan.length < 1.1 * afresh.length && plan.edges_evaluated < afresh.edges_evaluated,
        "{plan:?}"
    );
    assert_eq!(fresh(&planner).check(&plan.path, &Options::new()), Ok(None));
}

#[test]
fn what_cannot_be_learned_is_refused_with_its_cause() {
    let learn = |examples: &[Example], options: &Options| {
        gantry(Vec::new())
            .learn(examples, &Learning::new().variants(4), options, |_| ())
            .unwrap_err()
    };
    let says = |examples: &[Example], cause: &str| {
        let message = learn(examples, &Options::new()).to_string();
        assert!(message.contains(cause), "{message}");
    };
    let with = |request: Request| (example(0).0, request);
    says(&[], "no examples");
    says(&[example(0), with(request(&[0.0], &[0.0, 0.0]))], "in example 2");
    says(&[with(request(&[-0.3, 0.1], &[0.8, 0.0]))], "nothing could be learned");
    let token = CancelToken::new();
    token.cancel();
    assert_eq!(learn(&[example(0)], &Options::new().cancel_token(token)), Error::Cancelled);
    let blocked = request(&[-0.8, 0.0], &[-0.3, 0.1]);
    let plan = LEARNED.for_scene(example(0).0).plan(&blocked, &Options::new()).unwrap();
    assert_eq!(plan.status, Status::InvalidGoal);
}

#[test]
fn half_a_turn_goes_the_way_that_was_proved() {
    let urdf = r#"<robot name="turret"><link name="base"/>
        <link name="arm"><collision><origin xyz="0.5 0 0"/>
          <geometry><sphere radius="0.05"/></geometry></collision></link>
        <joint name="turn" type="continuous">
          <parent link="base"/> <child link="arm"/> <axis xyz="0 0 1"/></joint></robot>"#;
    for side in [-1.0, 1.0] {
        let mut planner = planner_of(urdf, vec![ball("post", 0.0, 0.5 * side, 0.1)]);
        let examples = [(Arc::new(planner.scene().clone()), request(&[0.0], &[-0.5 * side]))];
        planner.learn(&examples, &Learning::new().variants(2), &Options::new(), |_| ()).unwrap();
        let plan = solve(&mut planner, &request(&[0.0], &[std::f64::consts::PI * side]));
        assert_eq!(fresh(&planner).check(&plan.path, &Options::new()), Ok(None));
    }
}
