//! Who else is on the domain, and which of our readers and writers have found them.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Instant;

use rustdds::{DomainParticipantStatusEvent as Event, GUID};

use crate::threads::lock;

#[derive(Default)]
pub(super) struct Graph(Mutex<Known>);

#[derive(Default)]
struct Known {
    /// When each pair of a local and a remote endpoint matched.
    matches: BTreeMap<(GUID, GUID), Instant>,
    /// The DDS names of each endpoint's topic and type.
    endpoints: BTreeMap<GUID, (String, String)>,
}

impl Graph {
    pub(super) fn note(&self, event: Event) {
        let mut known = lock(&self.0);
        match event {
            Event::ReaderDetected { reader: found } | Event::WriterDetected { writer: found } => {
                known.endpoints.insert(found.guid, (found.topic_name, found.type_name));
            }
            Event::RemoteReaderMatched { local_writer: local, remote_reader: remote }
            | Event::RemoteWriterMatched { local_reader: local, remote_writer: remote } => {
                known.matches.entry((local, remote)).or_insert_with(Instant::now);
            }
            Event::ReaderLost { guid, .. } | Event::WriterLost { guid, .. } => {
                known.forget(|other| other == guid);
            }
            Event::ParticipantLost { id, .. } => known.forget(|other| other.prefix == id),
            Event::RemoteWriterQosIncompatible { remote_writer, .. } => {
                let topic = known.endpoints.get(&remote_writer).map_or("a topic", |own| &own.0);
                log::warn!("a publisher of {topic} is not heard, since its QoS does not fit");
            }
            _ => {}
        }
    }

    /// The remote endpoints that one of ours has matched, and when.
    pub(super) fn peers(&self, local: GUID) -> Vec<(GUID, Instant)> {
        let known = lock(&self.0);
        let own = known.matches.iter().filter(|(pair, _)| pair.0 == local);
        own.map(|(pair, since)| (pair.1, *since)).collect()
    }

    /// The topics of this type that somebody writes to.
    pub(super) fn written(&self, type_name: &str) -> Vec<String> {
        let known = lock(&self.0);
        let writers = known.endpoints.iter().filter(|(guid, _)| guid.entity_id.kind().is_writer());
        writers.filter(|(_, own)| own.1 == type_name).map(|(_, own)| own.0.clone()).collect()
    }
}

impl Known {
    fn forget(&mut self, is_gone: impl Fn(GUID) -> bool) {
        self.matches.retain(|pair, _| !is_gone(pair.1));
        self.endpoints.retain(|guid, _| !is_gone(*guid));
    }
}
