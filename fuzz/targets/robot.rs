//! URDF, SRDF and joint limits. A robot that loads must have poses, and survive storing.
#![no_main]

use lra_fuzz::{samples, write};
use lra_model::Robot;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (input, arm) = (write("input", bytes), Robot::loader(samples().join("arm.urdf")));
    let loader = match bytes.first() {
        Some(b'<') if bytes.windows(6).any(|word| word == b"<group") => arm.srdf(input),
        Some(b'a'..=b'z') => arm.joint_limits(input),
        _ => Robot::loader(input),
    };
    if let Ok(robot) = loader.load() {
        robot.link_poses(&robot.default_state()).unwrap();
        robot.load_visuals();
        serde_json::from_str::<Robot>(&serde_json::to_string(&robot).unwrap()).unwrap();
    }
});
