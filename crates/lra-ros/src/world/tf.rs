//! The tree of frames on `/tf` and `/tf_static`.

use std::collections::{HashMap, VecDeque};
use std::time::Instant;

use lra_planner::Pose;

use crate::msg::{self, TransformStamped};

/// How many seconds of a moving frame's past are kept, and at most how many poses.
const HISTORY: (f64, usize) = (5.0, 2_000);
/// A moving frame's pose holds for this many seconds before its first message and after its last.
const HOLDS_FOR: f64 = 0.5;

struct Edge {
    parent: String,
    is_static: bool,
    heard: Instant,
    /// Times in seconds, rising, and `parent_from_child`. Never empty.
    poses: VecDeque<(f64, Pose)>,
}

impl Edge {
    fn at(&self, time: Option<f64>) -> Option<Pose> {
        let Some(time) = time.filter(|_| !self.is_static) else {
            return Some(self.poses.back()?.1);
        };
        let next = self.poses.partition_point(|own| own.0 < time);
        match (next.checked_sub(1).map(|before| self.poses[before]), self.poses.get(next).copied())
        {
            (Some((from, first)), Some((to, second))) => {
                first.try_lerp_slerp(&second, (time - from) / (to - from), 1e-12).or(Some(second))
            }
            (one, other) => {
                one.or(other).filter(|own| (own.0 - time).abs() <= HOLDS_FOR).map(|own| own.1)
            }
        }
    }
}

/// Each edge under its child's name.
#[derive(Default)]
pub(crate) struct Tree(HashMap<String, Edge>);

impl Tree {
    pub(crate) fn note(
        &mut self,
        message: &TransformStamped,
        is_static: bool,
    ) -> Result<(), String> {
        let TransformStamped { header, child_frame_id, transform } = message;
        let [parent, child] =
            [&header.frame_id, child_frame_id].map(|own| own.trim_start_matches('/'));
        let pose = msg::Pose { position: transform.translation, orientation: transform.rotation };
        let pose = pose.read().map_err(|cause| format!("frame `{child}`: {cause}"))?;
        let time = header.stamp.seconds();
        let fresh = || Edge {
            parent: parent.to_owned(),
            is_static,
            heard: Instant::now(),
            poses: VecDeque::new(),
        };
        let edge = self.0.entry(child.to_owned()).or_insert_with(fresh);
        // A simulator's clock may start again.
        let has_gone_back = edge.poses.back().is_some_and(|last| time < last.0 - HISTORY.0);
        if is_static || edge.is_static || edge.parent != parent || has_gone_back {
            *edge = fresh();
        }
        edge.heard = Instant::now();
        edge.poses.retain(|own| own.0 != time && own.0 >= time - HISTORY.0);
        if edge.poses.len() >= HISTORY.1 {
            edge.poses.pop_front();
        }
        edge.poses.insert(edge.poses.partition_point(|own| own.0 < time), (time, pose));
        Ok(())
    }

    /// The frame and its ancestors, each with `ancestor_from_frame`, for as far as they are known at
    /// this time, or else at the latest.
    pub(super) fn ancestors<'a>(
        &'a self,
        frame: &'a str,
        time: Option<f64>,
    ) -> Vec<(&'a str, Pose)> {
        let above = |&(name, pose): &(&'a str, Pose)| {
            let edge = self.0.get(name)?;
            Some((edge.parent.as_str(), edge.at(time)? * pose))
        };
        // The count ends a loop of frames.
        std::iter::successors(Some((frame, Pose::identity())), above)
            .take(self.0.len() + 1)
            .collect()
    }

    /// The longest silence, in seconds, of a moving edge on the way from a frame up to `ancestor`.
    pub(super) fn silence(&self, frame: &str, ancestor: &str) -> Option<f64> {
        let chain = self.ancestors(frame, None);
        let below = &chain[..chain.iter().position(|own| own.0 == ancestor)?];
        let moving =
            below.iter().filter_map(|own| self.0.get(own.0)).filter(|edge| !edge.is_static);
        moving.map(|edge| edge.heard.elapsed().as_secs_f64()).reduce(f64::max)
    }

    /// `target_from_source`, if tf joins them.
    pub(super) fn between(&self, target: &str, source: &str, time: Option<f64>) -> Option<Pose> {
        let above_target = self.ancestors(target, time);
        self.ancestors(source, time).into_iter().find_map(|(name, common_from_source)| {
            let (_, common_from_target) = above_target.iter().find(|own| own.0 == name)?;
            Some(common_from_target.inv_mul(&common_from_source))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::msg::{Header, Time};

    fn note(tree: &mut Tree, [parent, child]: [&str; 2], seconds: f64, x: f64) {
        let header = Header { stamp: Time::from_seconds(seconds), frame_id: parent.into() };
        let transform = Pose::translation(x, 0.0, 0.0).into();
        let message = TransformStamped { header, child_frame_id: child.into(), transform };
        tree.note(&message, seconds == 0.0).unwrap();
    }

    #[test]
    fn frames_are_joined_through_an_ancestor_at_the_time_asked() {
        let mut tree = Tree::default();
        note(&mut tree, ["room", "base"], 0.0, 1.0);
        note(&mut tree, ["room", "camera"], 11.0, 5.0);
        note(&mut tree, ["room", "camera"], 10.0, 3.0);
        let x = |time| tree.between("base", "camera", time).map(|pose| pose.translation.x);
        assert_eq!(
            [x(Some(10.5)), x(None), x(Some(11.2)), x(Some(12.0))],
            [Some(3.0), Some(4.0), Some(4.0), None]
        );
    }

    #[test]
    fn only_moving_edges_below_the_ancestor_can_fall_silent() {
        let mut tree = Tree::default();
        note(&mut tree, ["map", "odom"], 10.0, 1.0);
        note(&mut tree, ["odom", "base"], 0.0, 1.0);
        tree.0.values_mut().for_each(|edge| edge.heard -= std::time::Duration::from_secs(2));
        assert!(tree.silence("base", "map").is_some_and(|seconds| seconds >= 2.0));
        assert_eq!([tree.silence("base", "odom"), tree.silence("base", "moon")], [None; 2]);
    }

    #[test]
    fn a_loop_of_frames_ends() {
        let mut tree = Tree::default();
        note(&mut tree, ["a", "b"], 0.0, 1.0);
        note(&mut tree, ["b", "a"], 0.0, 1.0);
        assert_eq!(tree.between("base", "a", None), None);
    }
}
