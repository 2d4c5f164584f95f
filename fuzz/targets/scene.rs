//! Our scene YAML, and MoveIt's scenes and requests. A scene that loads must survive storing.
#![no_main]

use std::sync::LazyLock;

use lra_fuzz::{samples, write};
use lra_model::{Request, Robot, Scene, SceneFile};

static WORLD: LazyLock<(Robot, Scene)> = LazyLock::new(|| {
    let robot = Robot::loader(samples().join("arm.urdf")).srdf(samples().join("arm.srdf"));
    let robot = robot.load().unwrap();
    let scene = SceneFile::load(samples().join("echo.yaml")).unwrap().scene(&robot).unwrap();
    (robot, scene)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (input, (robot, known_scene)) = (write("input", bytes), &*WORLD);
    let Ok(file) = SceneFile::load(&input) else {
        let _ = Request::load(&input, robot, known_scene);
        return;
    };
    let _ = file.request(robot);
    if let Ok(scene) = file.scene(robot) {
        let stored = serde_json::to_string(&scene).unwrap();
        assert_eq!(serde_json::from_str::<Scene>(&stored).unwrap(), scene);
    }
});
