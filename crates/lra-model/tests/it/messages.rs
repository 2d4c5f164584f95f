//! Planning scenes and their parts, applied as MoveIt applies them.

use lra_model::MessageKind::{self, AttachedCollisionObject, CollisionObject, PlanningScene};
use lra_model::nalgebra::{Point3, Vector3};
use lra_model::{Object, Result, Robot, Scene, SceneFile, Shape};
use serde_json::json;

use crate::support::{arm, assert_near, edited, refused, scene_of, text_of};

/// Applies a message in YAML, where `BALL` stands for a shape.
fn send(scene: &mut Scene, kind: MessageKind, text: &str) -> Result<Vec<String>> {
    let message: serde_yaml::Value = serde_yaml::from_str(&with_balls(text)).unwrap();
    scene.apply(&arm(), kind, &message)
}

fn with_balls(text: &str) -> String {
    text.replace("BALL", "primitives: [{type: 2, dimensions: [0.1]}]")
}

fn world(objects: &[&str]) -> Result<Scene> {
    scene_of(&with_balls(&format!("world: {{collision_objects: [{}]}}", objects.join(", "))))
}

fn centre(object: &Object, shape: usize) -> Point3<f64> {
    object.pose * object.geometry[shape].pose * Point3::origin()
}

fn warnings_of(text: &str) -> String {
    let file: SceneFile = with_balls(text).parse().unwrap();
    file.scene_and_warnings(&arm()).unwrap().1.join("\n")
}

#[test]
fn appended_shapes_take_the_frame_of_the_object_that_is_there() {
    let scene = world(&[
        "{id: shelf, BALL, pose: {position: [1, 2, 0]}}",
        "{id: shelf, BALL, pose: {position: [9, 9, 9]}, primitive_poses: [{position: [0, 0, 3]}], operation: 2}",
    ]);
    assert_near(centre(&scene.unwrap().objects[0], 1), [1.0, 2.0, 3.0]);
}

#[test]
fn subframes_move_and_go_with_their_object() {
    let tray = "{id: tray, BALL, subframe_names: [rim], subframe_poses: [{position: [0, 0, 1]}]}";
    let cup = "{id: cup, BALL, header: {frame_id: /tray/rim}}";
    let moved = "{id: tray, pose: {position: [4, 0, 0]}, primitive_poses: [{position: [0, 1, 0]}], operation: 3}";
    let scene = world(&[tray, moved, cup]).unwrap();
    assert_near(centre(&scene.objects[0], 0), [4.0, 1.0, 0.0]);
    assert_near(centre(&scene.objects[1], 0), [4.0, 0.0, 1.0]);
    for gone in ["{id: tray, operation: 1}", "{operation: 1}", "{id: tray, BALL}"] {
        refused(world(&[tray, gone, cup]), "unknown frame `/tray/rim`");
    }
}

#[test]
fn ids_are_text_as_it_is_spelled() {
    let ids = ["2.5", "2.50", "0x10", "16", "True", "true", "1e2", "100.0", "'bin'", "'bin '"];
    let objects = ids.map(|id| format!("{{id: {id}, BALL}}"));
    let scene = world(&objects.each_ref().map(String::as_str)).unwrap();
    let names: Vec<_> = scene.objects.iter().map(|object| object.name.as_str()).collect();
    assert_eq!(names, ids.map(|id| id.trim_matches('\'')));
    let own = scene_of("objects: [{name: 3.10, sphere: 1}, {name: 3.1, sphere: 1}]").unwrap();
    assert_eq!(own.objects[0].name, "3.10");
}

#[test]
fn a_name_with_two_readings_is_refused() {
    let double = "{id: boom, BALL, pose: {position: [7, 0, 0]}}";
    assert!(world(&[double]).is_ok());
    refused(world(&[double, "{id: a, BALL, header: {frame_id: boom}}"]), "the link or the object");
    for (text, cause) in [
        (
            "objects: [{name: boom, sphere: 1}]\nallowed_contacts: [[palm, boom]]",
            "the link or the object",
        ),
        (
            "objects: [{name: a, sphere: 1}, {name: a/b, sphere: 1}]\nallowed_contacts: [[palm, a]]",
            "the object or the group",
        ),
        (
            "world: {collision_objects: [{id: boom, BALL}]}
allowed_collision_matrix: {entry_names: [boom, base], entry_values: [[0, 1], [1, 0]]}",
            "the link or the object",
        ),
        (
            "world: {collision_objects: [{id: a, BALL}]}
robot_state: {attached_collision_objects: [{link_name: palm, object: {id: a, BALL}}]}",
            "both an attached object and one in the world",
        ),
    ] {
        refused(scene_of(&with_balls(text)), cause);
    }
}

#[test]
fn what_moveit_passes_over_is_read() {
    let drum = "{id: a, primitives: [{type: 3, dimensions: [2, 1, 7]}], meshes: [{}], \
                pose: {position: [0, 3, 0], orientation: [0, 0, 0, 0]}}";
    let [drum] = &world(&[drum]).unwrap().objects[..] else { panic!() };
    assert_eq!(drum.geometry[0].shape, Shape::Cylinder { radius: 1.0, length: 2.0 });
    assert_near(drum.pose * Point3::new(1.0, 0.0, 0.0), [1.0, 3.0, 0.0]);

    let post = |x| {
        format!(
            "* post\n{x} 0 0\n0 0 0 0\n1\nsphere\n1\n0 0 0\n0 0 0 1\n0 0 0 0\n1\ntop\n0 0 2\n0 0 0 1\n"
        )
    };
    let scene = scene_of(&format!("room\n{}{}.\nnotes", post(1), post(5))).unwrap();
    let [post] = &scene.objects[..] else { panic!() };
    assert_eq!((post.geometry.len(), post.pose.translation.x), (2, 5.0));
    assert_eq!(post.subframes["top"].translation.z, 2.0);
}

#[test]
fn only_the_virtual_joint_places_the_robot() {
    let base = |kind: &str, state: &str| {
        let srdf = edited("arm.srdf", "floating", kind);
        let srdf = (!kind.is_empty()).then_some(srdf.as_str());
        let robot = Robot::from_strings("<robot name='post'><link name='base'/></robot>", srdf)?;
        let text = format!(
            "fixed_frame_transforms: [{{header: {{frame_id: bay}}, child_frame_id: map, \
             transform: {{translation: [1, 0, 0]}}}}]\nrobot_state: {{{state}}}"
        );
        Ok(text.parse::<SceneFile>()?.scene(&robot)?.world_from_base * Point3::from(Vector3::x()))
    };
    let two = "multi_dof_joint_state: {joint_names: [cart, stand], \
               transforms: [{translation: [5, 5, 5]}, {translation: [0, 2, 3]}]}";
    assert_near(base("floating", two).unwrap(), [1.0, 2.0, 3.0]);
    assert_near(base("planar", two).unwrap(), [1.0, 2.0, 0.0]);
    assert_near(base("fixed", two).unwrap(), [1.0, 0.0, 0.0]);
    refused(base("", two), "either `cart` or `stand`");
    let in_bay = two.replacen('{', "{header: {frame_id: bay}, ", 1);
    refused(base("floating", &in_bay), "in the frame `bay`");

    let planar = "joint_state: {name: [stand/y, stand/theta], position: [4, 3.141592653589793]}";
    assert_near(base("planar", planar).unwrap(), [-1.0, 4.0, 0.0]);
    let floating = "joint_state: {name: [stand/trans_z, stand/rot_z], position: [2, 1]}";
    assert_near(base("floating", floating).unwrap(), [0.0, 1.0, 2.0]);
}

#[test]
fn an_object_is_picked_up_added_to_carried_and_put_down() {
    let mut scene = world(&["{id: cup, BALL, pose: {position: [1, 0, 0]}}"]).unwrap();
    let mut apply = |kind, text| send(&mut scene, kind, text).unwrap();
    apply(AttachedCollisionObject, "{link_name: palm, touch_links: [left], object: {id: cup}}");
    apply(
        AttachedCollisionObject,
        "{link_name: palm, object: {id: cup, header: {frame_id: cup}, BALL, operation: 2}}",
    );
    apply(
        MessageKind::JointState,
        "{name: [lift, wrist], position: [0.25, 0], velocity: [0.5, .nan]}",
    );
    assert_eq!(
        (scene.objects.len(), &scene.attached[0].touch_links[..]),
        (0, &["left".into()][..])
    );
    assert_eq!(Vec::from_iter(scene.joint_velocities()), [(&"lift".to_owned(), &0.5)]);

    let mut emptied = scene.clone();
    send(&mut emptied, MessageKind::RobotState, "joint_state: {name: [lift], position: [0]}")
        .unwrap();
    assert!(emptied.attached.is_empty() && emptied.joint_velocities().is_empty());

    send(&mut scene, AttachedCollisionObject, "{link_name: palm, object: {operation: 1}}").unwrap();
    assert_eq!((scene.attached.len(), scene.objects[0].geometry.len()), (0, 2));
    assert_near(centre(&scene.objects[0], 0), [1.0, 0.0, 0.25]);
}

#[test]
fn a_diff_keeps_what_a_whole_scene_replaces() {
    let mut scene = scene_of(&text_of("echo.yaml")).unwrap();
    let diff = "is_diff: true
fixed_frame_transforms: [{header: {frame_id: bench}, child_frame_id: map, transform: {translation: [0, 6, 0]}}]
world: {collision_objects: [{id: cup, BALL, header: {frame_id: bench}}]}";
    send(&mut scene, PlanningScene, diff).unwrap();
    assert_near(centre(&scene.objects[1], 0), [0.0, 6.0, 0.0]);
    assert!(scene.allows("tray", "boom") && scene.attached.len() == 1);
    send(&mut scene, CollisionObject, "{id: tray, operation: 1}").unwrap();
    assert!(!scene.allows("tray", "boom") && scene.replaces_srdf());
    send(&mut scene, PlanningScene, "world: {collision_objects: [{id: mug, BALL}]}").unwrap();
    assert_eq!((scene.objects.len(), scene.replaces_srdf()), (1, false));
}

#[test]
fn a_refused_message_changes_nothing() {
    let before = world(&["{id: cup, BALL}"]).unwrap();
    let mut scene = before.clone();
    for x in [".nan", "null"] {
        let diff = format!(
            "world: {{collision_objects: [{{id: mug, BALL}}, {{id: a, BALL, pose: {{position: {{x: {x}}}}}}}]}}"
        );
        assert_eq!(refused(send(&mut scene, PlanningScene, &diff), "object `a`").line(), None);
    }
    assert_eq!(scene, before);
}

#[test]
fn a_link_keeps_its_own_padding() {
    let scene = scene_of("padding: 0.02\nlink_padding: {palm: 0, boom: 0.05}").unwrap();
    assert_eq!(["palm", "boom", "base"].map(|link| scene.padding_of(link)), [0.0, 0.05, 0.02]);
    refused(scene_of("link_padding: {plam: 0}"), "did you mean `palm`?");
}

#[test]
fn what_is_probably_a_slip_gets_a_warning() {
    for (text, warning) in [
        (
            "objects: [{name: a, point_cloud: {points: [[0, 0, 0], [900, 0, 0]], radius: 1}}]",
            "millimetres",
        ),
        ("link_padding: [{link_name: plam, padding: 1}]", "`plam`"),
        ("robot_model_name: leg", "`leg`"),
        ("robot_state: {joint_state: {name: [lyft], position: [1]}}", "`lyft`"),
        (
            "robot_state: {attached_collision_objects: [{link_name: palm, object: {id: a, BALL}}]}",
            "`frame_id`",
        ),
        ("allowed_collision_matrix: {entry_names: [a], entry_values: [[0]]}", "boom + palm"),
    ] {
        assert!(warnings_of(text).contains(warning), "{text}: {}", warnings_of(text));
    }
    assert_eq!(warnings_of("objects: [{box: [100, 100, 1]}]"), "");
    let cloud = lra_model::PointCloud::new(vec![[f64::NAN; 3].into()], 0.1).unwrap();
    let mut scene = Scene::default();
    scene.objects.push(Object::new("scan", Shape::Points(cloud.into()), Default::default()));
    assert!(scene.warnings()[0].contains("`scan` has no finite point"));
}

#[test]
fn a_scene_stored_by_the_first_release_keeps_its_frames() {
    let at = |z: f64| json!({"rotation": [0, 0, 0, 1], "translation": [0, 0, z]});
    let stored = json!({
        "objects": [{"name": "tray", "pose": at(1.0), "geometry": []}],
        "attached": [], "world_from_base": at(0.0), "padding": 0,
        "allowed_pairs": {"boom": ["tray"]}, "allowed_with_all": [],
        "context": {"joints": {}, "frames": {"tray": at(1.0), "tray/rim": at(3.0), "bench": at(5.0)}},
    });
    let scene: Scene = serde_json::from_value(stored).unwrap();
    assert_eq!(scene.objects[0].subframes["rim"].translation.z, 2.0);
    assert_eq!(Vec::from_iter(scene.fixed_frames().keys()), ["bench"]);
    assert!(scene.allows("tray", "boom"));
}
