//! ROS 2's topics, services and actions, on DDS. Nothing here knows MoveIt.

pub(crate) mod action;
mod fragments;
mod graph;
pub(crate) mod names;
pub(crate) mod parameters;
pub(crate) mod service;
mod wire;

use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::sync::{Arc, Mutex};
use std::task::{Wake, Waker};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use rustdds::no_key::{DataWriter, DeserializedCacheChange, SimpleDataReader};
use rustdds::policy::{Durability, History, ResourceLimits};
use rustdds::{
    DomainParticipant, DomainParticipantBuilder, GUID, QosPolicies, QosPolicyBuilder, RTPSEntity,
    SampleIdentity, StatusEvented, Timestamp, Topic, TopicKind, WriteOptionsBuilder,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use self::graph::Graph;
use self::names::{Names, dds_type};
pub(crate) use self::wire::Payload;
use self::wire::Verbatim;
use crate::threads::{lock, spawn};

type Guids = Vec<[u8; 16]>;
pub(crate) type Sample = DeserializedCacheChange<Payload>;

/// A reader is new for this long, and is waited for this long.
const NEW_FOR: Duration = Duration::from_secs(1);
const GREETING: Duration = Duration::from_millis(250);

/// A GUID begins with the number of its maker.
fn is_cyclone(guid: GUID) -> bool {
    guid.to_bytes()[..2] == [0x01, 0x10]
}

/// How a topic is delivered, and how many of its messages are kept.
#[derive(Clone, Copy)]
pub(crate) enum Delivery {
    /// A reader of this kind hears any writer.
    BestEffort(i32),
    Reliable(i32),
    /// Reliable, and for late readers too.
    Latched(i32),
}

impl Delivery {
    fn policies(self, is_reader: bool) -> QosPolicies {
        let (Self::BestEffort(depth) | Self::Reliable(depth) | Self::Latched(depth)) = self;
        let mut policies = QosPolicyBuilder::new().history(History::KeepLast { depth });
        if is_reader {
            // Or else 64 are kept, however large.
            policies = policies.resource_limits(ResourceLimits {
                max_samples: depth,
                max_instances: 1,
                max_samples_per_instance: depth,
            });
        }
        let reliable = |own: QosPolicyBuilder| own.reliable(rustdds::Duration::from_millis(100));
        match self {
            Self::BestEffort(_) => policies.best_effort().durability(Durability::Volatile),
            Self::Reliable(_) => reliable(policies).durability(Durability::Volatile),
            Self::Latched(_) => reliable(policies).durability(Durability::TransientLocal),
        }
        .build()
    }
}

/// A ROS node.
pub(crate) struct Node {
    pub names: Names,
    participant: DomainParticipant,
    publisher: rustdds::Publisher,
    subscriber: rustdds::Subscriber,
    graph: Arc<Graph>,
    /// Our readers and our writers, and the writer that tells ROS's tools of them.
    entities: Mutex<([Guids; 2], Option<Writer>)>,
}

impl Node {
    pub(crate) fn join(domain: u16, is_local: bool, names: Names) -> Result<Arc<Self>> {
        let mut builder = DomainParticipantBuilder::new(domain);
        if is_local {
            builder = builder.with_only_networks([Ipv4Addr::LOCALHOST]);
        }
        let participant = builder.build().context("cannot join the DDS domain")?;
        let graph = Arc::new(Graph::default());
        let (listener, noted) = (participant.status_listener(), Arc::clone(&graph));
        spawn("graph", move || {
            let events = std::pin::pin!(listener.as_async_status_stream());
            futures::executor::block_on_stream(events).for_each(|event| noted.note(event));
        });
        let node = Self {
            names,
            publisher: participant.create_publisher(&QosPolicies::qos_none())?,
            subscriber: participant.create_subscriber(&QosPolicies::qos_none())?,
            participant,
            graph,
            entities: Mutex::default(),
        };
        let kind = "rmw_dds_common/msg/ParticipantEntitiesInfo";
        let announcer = node.writer("ros_discovery_info".into(), kind, Delivery::Latched(1))?;
        lock(&node.entities).1 = Some(announcer);
        Ok(Arc::new(node))
    }

    /// Tells ROS's tools which readers and writers are this node's.
    pub(crate) fn announce(&self) {
        let ([readers, writers], Some(announcer)) = &*lock(&self.entities) else { return };
        let Names { node, namespace, .. } = &self.names;
        let namespace = if namespace.is_empty() { "/" } else { namespace };
        let nodes = vec![(namespace, node, readers, writers)];
        announcer.publish(&(self.participant.guid().to_bytes(), nodes));
    }

    pub(crate) fn subscribe(&self, name: &str, kind: &str, delivery: Delivery) -> Result<Reader> {
        self.reader(format!("rt{}", self.names.resolve(name)), kind, delivery)
    }

    pub(crate) fn advertise(&self, name: &str, kind: &str, delivery: Delivery) -> Result<Writer> {
        self.writer(format!("rt{}", self.names.resolve(name)), kind, delivery)
    }

    /// The full names of the topics of this type that have a publisher.
    pub(crate) fn published(&self, kind: &str) -> Vec<String> {
        let topics = self.graph.written(&dds_type(kind));
        topics.iter().filter_map(|topic| topic.strip_prefix("rt")).map(String::from).collect()
    }

    fn topic(&self, name: &str, kind: &str, policies: &QosPolicies) -> Result<Topic> {
        let topic =
            self.participant.create_topic(name.into(), dds_type(kind), policies, TopicKind::NoKey);
        topic.with_context(|| format!("cannot make the topic {name}"))
    }

    fn reader(&self, name: String, kind: &str, delivery: Delivery) -> Result<Reader> {
        let policies = delivery.policies(true);
        let topic = self.topic(&name, kind, &policies)?;
        let inner: SimpleDataReader<Payload, Verbatim> =
            self.subscriber.create_simple_datareader_no_key(&topic, Some(policies))?;
        lock(&self.entities).0[0].push(inner.guid().to_bytes());
        Ok(Reader { name, inner, graph: Arc::clone(&self.graph) })
    }

    fn writer(&self, name: String, kind: &str, delivery: Delivery) -> Result<Writer> {
        let policies = delivery.policies(false);
        let topic = self.topic(&name, kind, &policies)?;
        let inner: DataWriter<Payload, Verbatim> =
            self.publisher.create_datawriter_no_key(&topic, Some(policies))?;
        let is_primed = matches!(delivery, Delivery::Reliable(_));
        if is_primed {
            // See `Writer::greet`. RustDDS sends no heartbeats until something has been written.
            let to_nobody = WriteOptionsBuilder::new().to_single_reader(GUID::GUID_UNKNOWN).build();
            let _ = inner.write_with_options(Payload::of(&0u32), to_nobody);
        }
        lock(&self.entities).0[1].push(inner.guid().to_bytes());
        let (graph, participant) = (Arc::clone(&self.graph), self.participant.clone());
        Ok(Writer { name, inner, graph, participant, written: Mutex::new(is_primed.into()) })
    }
}

struct Unpark(Thread);

impl Wake for Unpark {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}

pub(crate) struct Reader {
    name: String,
    inner: SimpleDataReader<Payload, Verbatim>,
    graph: Arc<Graph>,
}

impl Reader {
    /// The topic, without DDS's prefix.
    pub(crate) fn name(&self) -> &str {
        &self.name[2..]
    }

    /// Has the next sample unpark this thread.
    pub(crate) fn wake_me(&self) {
        self.inner.set_waker(Some(Waker::from(Arc::new(Unpark(thread::current())))));
    }

    /// The next sample if there is one, or why it cannot be read.
    pub(crate) fn take(&self) -> Option<Result<Sample, String>> {
        self.inner.drain_read_notifications();
        self.inner.try_take_one().map_err(|error| error.to_string()).transpose()
    }

    /// The next sample that comes in time.
    pub(crate) fn wait(&self, patience: Duration) -> Option<Sample> {
        let began = Instant::now();
        loop {
            self.wake_me();
            match self.take() {
                Some(Ok(sample)) => return Some(sample),
                Some(Err(cause)) => log::error!("{}: {cause}", self.name()),
                None => thread::park_timeout(patience.checked_sub(began.elapsed())?),
            }
        }
    }

    /// Hands each message, or what is wrong with it, to `handle` on a thread of its own.
    pub(crate) fn listen<M: DeserializeOwned>(
        self,
        handle: impl Fn(Result<M, String>) -> Result<(), String> + Send + 'static,
    ) {
        spawn("topic", move || {
            // A sensor repeats its fault many times a second.
            let mut last_logged: Option<Instant> = None;
            loop {
                let Some(sample) = self.wait(Duration::from_secs(1)) else { continue };
                if let Err(cause) =
                    crate::threads::survive(|| handle(sample.sample.decode())).flatten()
                    && last_logged.is_none_or(|then| then.elapsed().as_secs() >= 1)
                {
                    log::error!("{}: {cause}", self.name());
                    last_logged = Some(Instant::now());
                }
            }
        });
    }

    fn peers(&self) -> Vec<(GUID, Instant)> {
        self.graph.peers(self.inner.guid())
    }
}

pub(crate) struct Writer {
    name: String,
    inner: DataWriter<Payload, Verbatim>,
    graph: Arc<Graph>,
    participant: DomainParticipant,
    /// The number of the latest sample.
    written: Mutex<i64>,
}

impl Writer {
    pub(crate) fn publish(&self, message: &impl Serialize) {
        self.write(message, None);
    }

    /// When the latest of its readers was found, if it has any.
    pub(crate) fn newest_reader(&self) -> Option<Instant> {
        self.peers().into_iter().map(|(_, since)| since).max()
    }

    fn peers(&self) -> Vec<(GUID, Instant)> {
        self.graph.peers(self.inner.guid())
    }

    /// Cyclone DDS drops whatever was written before the first heartbeat that it hears, so a new
    /// reader of its making must have acknowledged one.
    fn greet(&self) {
        let is_new =
            |&(reader, since): &(GUID, Instant)| is_cyclone(reader) && since.elapsed() < NEW_FOR;
        if self.peers().iter().any(is_new) {
            let _ = self.inner.wait_for_acknowledgments(GREETING);
        }
    }

    /// Returns the sample's number, unless it could not be sent.
    fn write(&self, message: &impl Serialize, mut related: Option<SampleIdentity>) -> Option<i64> {
        self.greet();
        let (payload, mut written) = (Payload::of(message), lock(&self.written));
        if let Some(related) = related.take_if(|_| payload.bytes().len() > fragments::NEVER_SPLIT) {
            let datagrams =
                fragments::datagrams(self.inner.guid(), *written + 1, related, payload.bytes());
            self.send_ahead(related.writer_guid, &datagrams);
        }
        let options = WriteOptionsBuilder::new()
            .source_timestamp(Timestamp::now())
            .related_sample_identity_opt(related);
        let Ok(identity) = self.inner.write_with_options(payload, options.build()) else {
            log::error!("{}: a message could not be sent", self.name);
            return None;
        };
        *written = identity.sequence_number.into();
        Some(*written)
    }

    /// Sends to the readers of a client's participant. A request names our own, and so goes without.
    fn send_ahead(&self, client: GUID, datagrams: &[Vec<u8>]) {
        let Ok(socket) = UdpSocket::bind((Ipv4Addr::UNSPECIFIED, 0)) else { return };
        let (peers, readers) = (self.peers(), self.participant.discovered_readers());
        let is_theirs =
            |guid: GUID| guid.prefix == client.prefix && peers.iter().any(|peer| peer.0 == guid);
        let readers = readers
            .iter()
            .map(|own| &own.reader_proxy)
            .filter(|own| is_theirs(own.remote_reader_guid));
        let locators = readers.flat_map(|own| &own.unicast_locator_list);
        let mut addresses: Vec<_> =
            locators.map(|&own| SocketAddr::from(own)).filter(SocketAddr::is_ipv4).collect();
        addresses.sort();
        addresses.dedup();
        for (address, datagram) in
            addresses.iter().flat_map(|own| std::iter::repeat(own).zip(datagrams))
        {
            // A reader also lists addresses that cannot be reached from here.
            let _ = socket.send_to(datagram, address);
        }
    }
}
