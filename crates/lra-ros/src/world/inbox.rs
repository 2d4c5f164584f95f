//! The topics that change the scene. They are read together, so that an object is added before it
//! is attached, and before a request that came after it is answered.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use anyhow::Result;
use lra_planner::model::MessageKind;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::World;
use crate::dds::{Delivery, Node, Payload, Reader, Sample};
use crate::msg::{self, Framed};
use crate::threads::{lock, spawn, survive};

type Apply = fn(&World, MessageKind, Payload) -> Result<(), String>;

fn apply<M: DeserializeOwned + Serialize + Framed>(
    world: &World,
    kind: MessageKind,
    payload: Payload,
) -> Result<(), String> {
    world.apply(kind, &payload.decode::<M>()?)
}

pub(crate) struct Inbox {
    world: Arc<World>,
    topics: Mutex<Vec<(Reader, MessageKind, Apply)>>,
    /// The number of each publisher's latest message.
    numbers: Mutex<BTreeMap<rustdds::GUID, i64>>,
}

impl Inbox {
    pub(crate) fn open(node: &Node, world: Arc<World>) -> Result<Arc<Self>> {
        use MessageKind::{
            AttachedCollisionObject, CollisionObject, PlanningScene, PlanningSceneWorld,
        };
        let topic = |name, kind: MessageKind, depth, apply: Apply| -> Result<_> {
            let reader = node.subscribe(
                name,
                &format!("moveit_msgs/msg/{kind:?}"),
                Delivery::Reliable(depth),
            )?;
            Ok((reader, kind, apply))
        };
        let topics = vec![
            topic("planning_scene", PlanningScene, 256, apply::<msg::PlanningScene>)?,
            topic(
                "planning_scene_world",
                PlanningSceneWorld,
                16,
                apply::<msg::PlanningSceneWorld>,
            )?,
            topic("collision_object", CollisionObject, 1024, apply::<msg::CollisionObject>)?,
            topic(
                "attached_collision_object",
                AttachedCollisionObject,
                1024,
                apply::<msg::AttachedCollisionObject>,
            )?,
        ];
        let inbox = Arc::new(Self { world, topics: Mutex::new(topics), numbers: Mutex::default() });
        let own = Arc::clone(&inbox);
        spawn("scene", move || {
            loop {
                lock(&own.topics).iter().for_each(|topic| topic.0.wake_me());
                own.settle();
                std::thread::park_timeout(std::time::Duration::from_secs(1));
            }
        });
        Ok(inbox)
    }

    /// Applies all that has come, in the order in which it came.
    pub(crate) fn settle(&self) {
        let topics = lock(&self.topics);
        let mut arrived = Vec::new();
        for topic in topics.iter() {
            // A reader keeps one publisher's messages in order, even if a lost one came late.
            let mut latest = rustdds::Timestamp::ZERO;
            for sample in std::iter::from_fn(|| topic.0.take()) {
                latest = sample.as_ref().map_or(latest, |own| latest.max(own.receive_instant));
                arrived.push((latest, topic, sample));
            }
        }
        arrived.sort_by_key(|own| own.0);
        for (_, (reader, kind, apply), sample) in arrived {
            sample.iter().for_each(|own| self.count(reader, own));
            let applied = sample.and_then(|own| survive(|| apply(&self.world, *kind, own.sample))?);
            if let Err(cause) = applied {
                log::error!("{}: the scene is left as it was: {cause}", reader.name());
                self.world.doubt(&cause);
            }
        }
    }

    /// Even a reliable topic loses messages, once a queue overflows.
    fn count(&self, reader: &Reader, sample: &Sample) {
        let number = i64::from(sample.sequence_number);
        let before = lock(&self.numbers).insert(sample.writer_guid, number);
        if let Some(lost @ 1..) = before.map(|before| number - before - 1) {
            let cause = format!("{lost} messages on {} were lost", reader.name());
            log::error!("{cause}, so the scene may lack obstacles");
            self.world.doubt(&cause);
        }
    }
}
