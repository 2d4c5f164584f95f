//! RViz's `.scene`. A scene that loads must survive storing.
#![no_main]

use std::sync::LazyLock;

use lra_fuzz::{samples, write};
use lra_model::{Robot, Scene, SceneFile};

static ROBOT: LazyLock<Robot> = LazyLock::new(|| Robot::load(samples().join("arm.urdf")).unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = SceneFile::load(write("input.scene", bytes));
    if let Ok(scene) = file.and_then(|file| file.scene(&ROBOT)) {
        let stored = serde_json::to_string(&scene).unwrap();
        assert_eq!(serde_json::from_str::<Scene>(&stored).unwrap(), scene);
    }
});
