use lra_model::{MessageKind, Scene, SceneFile, Shape};
use serde_json::json;

use crate::support::{Folder, arm, assert_near, refused};

/// Two cells side by side along x, from the origin on.
fn two_cells() -> Vec<i8> {
    [&[0, -64][..], &[3, 0].repeat(14), &[0b1010, 0]].concat()
}

#[track_caller]
fn assert_one_box(scene: &Scene, name: &str, centre: [f64; 3]) {
    let [object] = &scene.objects[..] else { panic!("{:?}", scene.objects) };
    let [part] = &object.geometry[..] else { panic!("{object:?}") };
    assert_eq!((&*object.name, &part.shape), (name, &Shape::Box { size: [1.0, 0.5, 0.5].into() }));
    assert_near((object.pose * part.pose).translation.vector, centre);
}

#[test]
fn a_scene_file_places_an_octomap() {
    let folder = Folder::new();
    let header = "# Octomap OcTree binary file\nid OcTree\nsize 18\nres 0.5\ndata\n".bytes();
    folder
        .write("map.bt", Vec::from_iter(header.chain(two_cells().iter().map(|&byte| byte as u8))));
    let text = "objects: [{name: room, octomap: map.bt, position: [1, 0, 0], quaternion: {x: 0, y: 0, z: 1, w: 0}}]";
    let scene = |text: &str| SceneFile::load(folder.write("s.yaml", text))?.scene(&arm());
    assert_one_box(&scene(text).unwrap(), "room", [0.5, -0.25, 0.25]);
    let alone = SceneFile::load(folder.write("s.yaml", text).with_file_name("map.bt")).unwrap();
    assert_one_box(&alone.scene(&arm()).unwrap(), "<octomap>", [0.5, 0.25, 0.25]);
    refused(scene(&text.replace("map.bt", "wedge.stl")), "wedge.stl: this is not an octomap");
}

#[test]
fn a_map_stays_until_a_message_replaces_it() {
    let (robot, mut scene) = (arm(), Scene::default());
    let diff = |id: &str, data: Vec<i8>| {
        let map = json!({"binary": true, "id": id, "resolution": 0.5, "data": data});
        let placed = json!({"origin": {"position": {"z": 2}}, "octomap": map});
        json!({"is_diff": true, "world": {"octomap": placed}})
    };
    scene.apply(&robot, MessageKind::PlanningScene, &diff("OcTree", two_cells())).unwrap();
    scene.apply(&robot, MessageKind::PlanningScene, &diff("", Vec::new())).unwrap();
    scene.apply(&robot, MessageKind::CollisionObject, &json!({"id": "", "operation": 1})).unwrap();
    assert_one_box(&scene, "<octomap>", [0.5, 0.25, 2.25]);

    let removal = json!({"id": "<octomap>", "operation": 1});
    refused(scene.apply(&robot, MessageKind::CollisionObject, &removal), "kept for the octomap");
    scene.apply(&robot, MessageKind::PlanningScene, &diff("OcTree", Vec::new())).unwrap();
    assert_eq!(scene.objects, []);
}
