//! Plain kinematics along paths and splines, which shares nothing with the proofs.

use lra_planner::nalgebra::Vector3;
use lra_planner::{Path, Planner, Pose, StateSpec, Trajectory};

/// The pose of a link with the joints of a path at these values.
pub(crate) fn pose_of(planner: &Planner, link: &str, path: &Path, values: &[f64]) -> Pose {
    let moving = path.joint_names.iter().cloned().zip(values.iter().copied());
    let state = StateSpec::Joints(path.held.clone().into_iter().chain(moving).collect());
    planner.link_pose(link, &state).unwrap()
}

/// A link's poses at ten points of each line between these waypoints of a path.
pub(crate) fn poses_along(
    planner: &Planner,
    link: &str,
    path: &Path,
    waypoints: &[Vec<f64>],
) -> Vec<Pose> {
    let along = |ends: &[Vec<f64>]| -> Vec<Pose> {
        let state = |share: f64| -> Vec<f64> {
            ends[0].iter().zip(&ends[1]).map(|(from, to)| from + share * (to - from)).collect()
        };
        (0..=10)
            .map(|tenth| pose_of(planner, link, path, &state(f64::from(tenth) / 10.0)))
            .collect()
    };
    waypoints.windows(2).flat_map(along).collect()
}

/// Its poses on a controller's splines, this many seconds apart.
pub(crate) fn poses_in_time(
    planner: &Planner,
    link: &str,
    trajectory: &Trajectory,
    step: f64,
) -> Vec<Pose> {
    let times =
        (0..=(trajectory.duration() / step).ceil() as u32).map(|count| f64::from(count) * step);
    let mut path = trajectory.to_path();
    path.waypoints.clear();
    let pose = |joints: Vec<[f64; 4]>| {
        pose_of(planner, link, &path, &joints.iter().map(|own| own[0]).collect::<Vec<_>>())
    };
    trajectory.at_times(times).unwrap().into_iter().map(pose).collect()
}

/// The metres and radians by which a pose misses the even motion between two others.
pub(crate) fn off_line(pose: &Pose, [from, to]: [&Pose; 2]) -> (f64, f64) {
    let [way, chord] = [pose, to].map(|own| own.translation.vector - from.translation.vector);
    let share = (way.dot(&chord) / chord.norm_squared()).clamp(0.0, 1.0);
    (
        (way - chord * share).norm(),
        pose.rotation.angle_to(&from.rotation.slerp(&to.rotation, share)),
    )
}

/// The poses run straight from the first to `to`, to within these metres and radians.
#[track_caller]
pub(crate) fn assert_straight(poses: &[Pose], to: &Pose, [metres, radians]: [f64; 2]) {
    for pose in poses {
        let miss = off_line(pose, [&poses[0], to]);
        assert!(miss.0 <= metres && miss.1 <= radians, "{miss:?}");
    }
    let last = &poses[poses.len() - 1];
    assert!((last.translation.vector - to.translation.vector).norm() < 1e-4);
}

/// The most that any of the poses tilts from the first.
pub(crate) fn tilt(poses: &[Pose]) -> f64 {
    let axis = poses[0].rotation.inverse() * Vector3::z();
    poses.iter().map(|pose| (pose.rotation * axis).angle(&Vector3::z())).fold(0.0, f64::max)
}
