use lra_model::nalgebra::{Point3, Vector3};
use lra_model::{ErrorKind, Goal, Request, Result, SceneFile, Shape};

use crate::support::{Folder, arm, assert_near, edited, refused, sample, scene_of, text_of};

fn request(text: String) -> Result<Request> {
    Request::load(Folder::new().write("r.yaml", text), &arm(), &scene_of(&text_of("echo.yaml"))?)
}

#[test]
fn a_scene_as_ros2_prints_it() {
    let scene = scene_of(&text_of("echo.yaml")).unwrap();
    let ([tray], [can]) = (&scene.objects[..], &scene.attached[..]) else { panic!("{scene:?}") };
    let origins: Vec<_> =
        tray.geometry.iter().map(|part| tray.pose * part.pose * Point3::origin()).collect();
    assert_near(origins[0], [1.5, 1.0, 0.0]);
    assert_near(origins[1], [2.0, 1.0, 0.0]);
    assert_near(origins[2], [2.0, 1.0, -0.5]);
    assert_eq!(tray.geometry[0].color, Some([1.0, 0.0, 0.0, 1.0]));
    assert_eq!(can.object.geometry[0].shape, Shape::Cylinder { radius: 0.03, length: 0.1 });
    assert_near(
        (can.object.pose * can.object.geometry[0].pose).translation.vector,
        [0.1, 0.0, 0.0],
    );
    assert_eq!((scene.world_from_base.translation.z, scene.padding), (1.0, 0.0));
    assert!(scene.allows("tray", "boom") && !scene.allows("tray", "palm"));

    let file = SceneFile::load(sample("echo.yaml")).unwrap();
    let state = file.request(&arm()).unwrap().unwrap();
    assert_eq!(state.start, "lift=0.5,shoulder=0,wrist=0,finger=0.04".parse().ok());
    assert!(file.warnings().is_empty() && file.robot().is_none());
}

#[test]
fn operations_apply_in_order() {
    let ball = "primitives: [{type: sphere, dimensions: [1]}]";
    let scene = scene_of(&format!(
        "world:\n  collision_objects:
  - {{id: gone, {ball}}}
  - {{id: pair, {ball}, pose: {{position: [1, 0, 0]}}}}
  - {{id: pair, {ball}, pose: {{position: [1, 0, 0]}}, primitive_poses: [{{position: [2, 0, 0]}}], operation: 2}}
  - {{id: pair, pose: {{position: [0, 0, 5]}}, operation: move}}
  - {{id: gone, operation: \"\\x01\"}}"
    ));
    let [pair] = &scene.unwrap().objects[..] else { panic!() };
    assert_near(pair.pose * pair.geometry[1].pose * Point3::origin(), [2.0, 0.0, 5.0]);
}

#[test]
fn a_prism_is_a_closed_mesh() {
    let prism = "{type: 5, dimensions: [4], polygon: {points: [[0, 0, 0], [1, 0, 0], [0, 2, 0]]}}";
    let scene =
        scene_of(&format!("world: {{collision_objects: [{{id: a, primitives: [{prism}]}}]}}"))
            .unwrap();
    let shape = &scene.objects[0].geometry[0].shape;
    assert!(
        matches!(shape, Shape::Mesh(mesh) if (mesh.vertices().len(), mesh.triangles().len()) == (6, 8))
    );
    assert_near(shape.extent().unwrap(), [1.0, 2.0, 4.0]);
}

#[test]
fn a_default_gives_way_to_an_entry() {
    let defaults = "default_entry_names: [tray, base]\n  default_entry_values: [true, false]";
    let text = edited("echo.yaml", "default_entry_names: []\n  default_entry_values: []", defaults);
    let scene = scene_of(
        &text
            .replace("[false, true]", "[false, false]")
            .replace("enabled: [true,", "enabled: [false,"),
    );
    assert_eq!(
        ["palm", "boom", "base"].map(|link| scene.as_ref().unwrap().allows("tray", link)),
        [true, false, false]
    );
}

#[test]
fn what_would_change_the_answer_is_honoured_or_refused() {
    let padded: SceneFile = edited("echo.yaml", "padding: 0.0", "padding: 0.02").parse().unwrap();
    let padded = padded.scene(&arm()).unwrap();
    assert_eq!((padded.largest_padding(), padded.padding_of("lamp")), (0.02, 0.0));
    for (old, new, cause) in [
        ("data: []", "data: [3, 0]", "unknown kind of tree"),
        ("data: []", "data: eJwD", "packed as text is not supported"),
        ("scale: 1.0", "scale: 1.1", "`link_scale`: link `boom`"),
        (
            "frame_id: boom",
            "frame_id: camera",
            "line 62: object `can`: `frame_id`: unknown frame `camera`",
        ),
        ("[0, 1, 2]", "[0, 1, '...']", "--full-length"),
        ("[0.1, 0.03]", "[0.1]", "a cylinder cannot have 1 dimensions"),
        ("type: 3", "type: 9", "unknown value `9`"),
        ("    primitives:", "    primitivs:", "did you mean `primitives`?"),
        ("[true, false]", "[false, false]", "`boom` and `tray` contradict"),
        ("0.04, -0.05]", "0.04]", "`name` has 5 items, but `position` has 4"),
        ("---", "---\nname: next\n---", "2 documents"),
    ] {
        refused(scene_of(&edited("echo.yaml", old, new)), cause);
    }
}

#[test]
fn a_request_builds_on_its_scene() {
    let request = request(text_of("request.yaml")).unwrap();
    assert_eq!(request.start, "lift=0.5,shoulder=1,wrist=0,finger=0.04".parse().ok());
    assert_eq!((request.velocity_scaling, request.acceleration_scaling), (Some(0.3), None));
    assert_eq!(request.warnings, ["the start names joints that the robot lacks: `wheel`"]);
    let [Goal::State(joints), Goal::Pose(grasp)] = &request.goals[..] else {
        panic!("{request:?}")
    };
    assert_eq!(*joints, "lift=0.1".parse().unwrap());
    assert_near(grasp.position, [2.0, 1.1, 0.25]);
    assert_near(grasp.orientation.unwrap() * Vector3::x(), [0.0, 1.0, 0.0]);
    assert_eq!((grasp.position_tolerance, grasp.orientation_tolerance), (0.01, 0.05));
}

#[test]
fn a_target_point_moves_the_goal_back_by_its_offset() {
    let offset = "link_name: palm\n    target_point_offset: [0.5, 0, 0]";
    let Goal::Pose(grasp) =
        request(edited("request.yaml", "link_name: palm", offset)).unwrap().goals.remove(1)
    else {
        panic!()
    };
    assert_near(grasp.position, [2.0, 0.6, 0.25]);
    assert!(grasp.position_tolerance + 0.5 * grasp.orientation_tolerance <= 0.01);
}

#[test]
fn requests_that_we_cannot_honour_are_refused_by_name() {
    let attached = "attached_collision_objects: [{link_name: palm, object: {id: cup, primitives: [{type: 2, dimensions: [1]}]}}]";
    let base =
        "multi_dof_joint_state: {joint_names: [stand], transforms: [{translation: [5, 0, 0]}]}";
    for (old, new, cause) in [
        ("orientation_constraints: []", "visibility_constraints: [{}]", "`visibility_constraints`"),
        (
            "is_diff: true",
            &format!("is_diff: true\n  {attached}")[..],
            "`cup` is attached in the request only",
        ),
        ("is_diff: true", &format!("is_diff: true\n  {base}"), "`multi_dof_joint_state`"),
    ] {
        assert_eq!(
            refused(request(edited("request.yaml", old, new)), cause).kind(),
            ErrorKind::Unsupported
        );
    }
    for (old, new, cause) in [
        ("joint_name: lift", "joint_name: lyft", "r.yaml:7: `joint_name`: unknown joint `lyft`"),
        ("joint_name: lift", "joint_name: thumb", "mimics `finger`"),
        (
            "[shoulder, wheel]",
            "[sholder, wheel]",
            "unknown joint `sholder`; did you mean `shoulder`?",
        ),
        ("position: 0.1", "position: .nan", "joint `lift`"),
        ("group_name: arm", "group_name: leg", "unknown group `leg`"),
    ] {
        refused(request(edited("request.yaml", old, new)), cause);
    }
}

#[test]
fn rviz_scenes_old_and_new() {
    let new = scene_of(&text_of("room.scene")).unwrap();
    let old = scene_of("\n* tall post\n1\ncylinder\n0.1 2\n1 0 1\n0 0 0 1\n0 0 0 0\n.").unwrap();
    for scene in [&new, &old] {
        let (post, part) = (&scene.objects[0], &scene.objects[0].geometry[0]);
        assert_eq!((post.name.as_str(), part.color), ("tall post", None));
        assert_eq!(part.shape, Shape::Cylinder { radius: 0.1, length: 2.0 });
        assert_near(post.pose * part.pose * Point3::origin(), [1.0, 0.0, 1.0]);
    }
    assert_eq!(new.objects[0].geometry[1].color, Some([1.0, 0.0, 0.0, 1.0]));
    refused(scene_of(&edited("room.scene", "\n.\n", "\n")), "cut short");
    refused(
        scene_of(&edited("room.scene", "0.1 2", "-0.1 2")),
        "line 7: object `tall post`: the radius -0.1",
    );
}

#[test]
fn a_mesh_may_be_a_file() {
    let text = "world: {collision_objects: [{id: a, meshes: [{resource: wedge.stl, dimensions: [2, 1, 1]}]}]}";
    let folder = Folder::new();
    let scene = SceneFile::load(folder.write("s.yaml", text)).unwrap().scene(&arm()).unwrap();
    assert_near(scene.objects[0].geometry[0].shape.extent().unwrap(), [2.0, 2.0, 3.0]);
}

#[test]
fn a_transform_between_known_frames_is_not_dropped() {
    let scene = |frame: &str| {
        scene_of(&format!(
            "fixed_frame_transforms:
- {{header: {{frame_id: {frame}}}, child_frame_id: base, transform: {{translation: [0, 0, -1]}}}}
world: {{collision_objects: [{{header: {{frame_id: world}}, id: a, primitives: [{{type: 2, dimensions: [1]}}]}}]}}"
        ))
    };
    assert_near(scene("world").unwrap().objects[0].pose.translation.vector, [0.0, 0.0, -1.0]);
    refused(scene("boom"), "`boom` and `base` contradicts");
}
