//! A scene as serde stores it. What the first release did not have has a default.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::contacts::{Contacts, Pairs};
use crate::scene::Context;
use crate::{AttachedObject, Error, Object, Pose, Result, Scene};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Scene")]
pub(super) struct StoredScene {
    objects: Vec<Object>,
    attached: Vec<AttachedObject>,
    world_from_base: Pose,
    padding: f64,
    allowed_pairs: Pairs,
    allowed_with_all: BTreeSet<String>,
    context: Context,
    #[serde(default)]
    link_padding: BTreeMap<String, f64>,
    #[serde(default)]
    forbidden_pairs: Pairs,
    #[serde(default)]
    forbidden_with_all: BTreeSet<String>,
    #[serde(default)]
    replaces_srdf: bool,
}

impl From<Scene> for StoredScene {
    fn from(scene: Scene) -> Self {
        Self {
            objects: scene.objects,
            attached: scene.attached,
            world_from_base: scene.world_from_base,
            padding: scene.padding,
            context: scene.context,
            link_padding: scene.link_padding,
            allowed_pairs: scene.contacts.allowed_pairs,
            allowed_with_all: scene.contacts.allowed_with_all,
            forbidden_pairs: scene.contacts.forbidden_pairs,
            forbidden_with_all: scene.contacts.forbidden_with_all,
            replaces_srdf: scene.contacts.replaces_srdf,
        }
    }
}

impl TryFrom<StoredScene> for Scene {
    type Error = Error;

    fn try_from(stored: StoredScene) -> Result<Self> {
        let mut scene = Self {
            objects: stored.objects,
            attached: stored.attached,
            world_from_base: stored.world_from_base,
            padding: stored.padding,
            context: stored.context,
            link_padding: stored.link_padding,
            contacts: Contacts {
                allowed_pairs: stored.allowed_pairs,
                allowed_with_all: stored.allowed_with_all,
                forbidden_pairs: stored.forbidden_pairs,
                forbidden_with_all: stored.forbidden_with_all,
                replaces_srdf: stored.replaces_srdf,
            },
        };
        Context::migrate(&mut scene);
        scene.validate().map(|()| scene)
    }
}
