//! Trajectories as messages and as tables. Each point that is read has a position for each joint.
#![no_main]

use lra_fuzz::write;
use lra_model::TrajectoryFile;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for name in ["input.yaml", "input.csv"] {
        if let Ok(file) = TrajectoryFile::load(write(name, bytes)) {
            assert!(file.points.iter().all(|point| point.1[0].len() == file.joint_names.len()));
        }
    }
});
