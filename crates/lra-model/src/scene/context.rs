//! What a scene keeps for the messages and requests that follow it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Pose, Scene};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Context {
    /// The current values of the robot's variables.
    pub(crate) joints: BTreeMap<String, f64>,
    /// Their current velocities and accelerations, where a state gave them.
    #[serde(default)]
    pub(crate) velocities: BTreeMap<String, f64>,
    #[serde(default)]
    pub(crate) accelerations: BTreeMap<String, f64>,
    /// `world_from_frame` for fixed frames.
    #[serde(default)]
    pub(crate) fixed: BTreeMap<String, Pose>,
    /// Scenes stored by the first release have fixed frames, objects and subframes all here.
    #[serde(default)]
    frames: BTreeMap<String, Pose>,
}

impl Context {
    /// Gives the subframes of a scene stored by the first release to their objects.
    pub(crate) fn migrate(scene: &mut Scene) {
        let mut frames = std::mem::take(&mut scene.context.frames);
        for object in &mut scene.objects {
            let prefix = format!("{}/", object.name);
            let inside = frames.range(prefix.clone()..);
            for (name, pose) in inside.map_while(|(n, pose)| Some((n.strip_prefix(&prefix)?, pose)))
            {
                object.subframes.insert(name.to_owned(), object.pose.inv_mul(pose));
            }
            for name in object.subframes.keys() {
                frames.remove(&format!("{prefix}{name}"));
            }
        }
        for object in scene.all_objects() {
            frames.remove(&object.name);
        }
        scene.context.fixed.extend(frames);
    }
}
