//! Services. ROS has two ways to tie a reply to its request, and each peer is spoken to in its own:
//! Cyclone DDS puts a header before the message, and Fast DDS an identity beside it.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::{Duration, Instant};

use anyhow::Result;
use rustdds::{GUID, SampleIdentity, SequenceNumber};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Delivery, Node, Payload, Reader, Sample, Writer, is_cyclone};
use crate::threads::{spawn, survive, wait_until};

const QUEUE: Delivery = Delivery::Reliable(128);
/// A reply waits this long for its client's reader to be discovered.
const DISCOVERY: Duration = Duration::from_secs(5);
/// By this long after we have found a server, it has found us.
const MUTUAL: Duration = Duration::from_millis(300);

/// Whom to answer.
#[derive(Clone, Copy)]
pub(super) struct Caller {
    identity: SampleIdentity,
    /// Cyclone's number for the client, and for the call.
    header: Option<(u64, i64)>,
}

#[derive(Clone)]
pub(super) struct Replies(Arc<Writer>);

impl Replies {
    /// A reply that is written before the client's reader is known would be lost, so it waits.
    pub(super) fn send(&self, caller: Caller, reply: impl Serialize + Send + 'static) {
        let (writer, client) = (Arc::clone(&self.0), caller.identity.writer_guid);
        let is_known = move |writer: &Writer| {
            let is_theirs = |reader: GUID| match client.entity_id.kind().is_reader() {
                true => reader == client,
                false => reader.prefix == client.prefix,
            };
            writer.peers().iter().any(|peer| is_theirs(peer.0))
        };
        let send = move || {
            wait_until(DISCOVERY, || is_known(&writer));
            match caller.header {
                Some(header) => writer.write(&(header, reply), None),
                None => writer.write(&reply, Some(caller.identity)),
            };
        };
        if is_known(&self.0) { send() } else { spawn("reply", send) }
    }
}

pub(super) struct Server {
    requests: Reader,
    pub replies: Replies,
}

impl Server {
    /// `name` is the full one.
    pub(super) fn new(node: &Node, name: &str, kind: &str) -> Result<Self> {
        let replies = node.writer(format!("rr{name}Reply"), &format!("{kind}_Response"), QUEUE)?;
        let requests =
            node.reader(format!("rq{name}Request"), &format!("{kind}_Request"), QUEUE)?;
        Ok(Self { requests, replies: Replies(Arc::new(replies)) })
    }

    /// Hands each request, or what is wrong with it, to `handle` on a thread of its own.
    pub(super) fn run<Q: DeserializeOwned>(
        self,
        handle: impl Fn(&Replies, Caller, Result<Q, String>) + Send + 'static,
    ) {
        spawn("service", move || {
            loop {
                let Some(sample) = self.requests.wait(Duration::from_secs(1)) else { continue };
                match opened(sample) {
                    Ok((caller, request)) => handle(&self.replies, caller, request.decode()),
                    Err(cause) => log::error!("{}: {cause}", self.requests.name()),
                }
            }
        });
    }
}

fn opened(sample: Sample) -> Result<(Caller, Payload), String> {
    let (related, writer) = (sample.related_sample_identity(), sample.writer_guid);
    let named = related.map(|own| own.writer_guid).filter(|own| own.prefix == writer.prefix);
    let identity = SampleIdentity {
        writer_guid: named.unwrap_or(writer),
        sequence_number: sample.sequence_number,
    };
    let mut payload = sample.sample;
    let header = is_cyclone(writer).then(|| payload.take()).transpose()?;
    Ok((Caller { identity, header }, payload))
}

/// What a service answers.
pub(crate) trait Reply: Serialize + Send + 'static {
    /// The answer to a request that could not be read, or that met a bug.
    fn refusal(cause: &str) -> Self;
}

impl Node {
    /// Answers the requests of a service, one after another.
    pub(crate) fn serve<Q: DeserializeOwned, R: Reply>(
        &self,
        name: &str,
        kind: &str,
        answer: impl Fn(Q) -> R + Send + 'static,
    ) -> Result<()> {
        self.serve_noting(name, kind, |_| (), answer)
    }

    /// As [`Self::serve`], and tells `refused` why a request could not be read, or met a bug.
    pub(crate) fn serve_noting<Q: DeserializeOwned, R: Reply>(
        &self,
        name: &str,
        kind: &str,
        refused: impl Fn(&str) + Send + 'static,
        answer: impl Fn(Q) -> R + Send + 'static,
    ) -> Result<()> {
        let name = self.names.resolve(name);
        Server::new(self, &name, kind)?.run(move |replies, caller, request: Result<Q, String>| {
            let reply = request.and_then(|request| survive(|| answer(request)));
            let reply = reply.unwrap_or_else(|cause| {
                log::error!("{name}: {cause}");
                refused(&cause);
                R::refusal(&cause)
            });
            replies.send(caller, reply);
        });
        Ok(())
    }
}

pub(super) struct Client {
    requests: Writer,
    replies: Reader,
    /// For Cyclone's header.
    id: u64,
    calls: AtomicI64,
}

impl Client {
    pub(super) fn new(node: &Node, name: &str, kind: &str) -> Result<Self> {
        let replies = node.reader(format!("rr{name}Reply"), &format!("{kind}_Response"), QUEUE)?;
        let requests =
            node.writer(format!("rq{name}Request"), &format!("{kind}_Request"), QUEUE)?;
        Ok(Self { requests, replies, id: fastrand::u64(..), calls: AtomicI64::new(1) })
    }

    /// The server that was found last, since one that has died lingers; and since when.
    fn server(&self) -> Option<(GUID, Instant)> {
        let (reader, asked) = self.requests.peers().into_iter().max_by_key(|peer| peer.1)?;
        let mut writers = self.replies.peers().into_iter();
        let (_, heard) = writers.find(|peer| peer.0.prefix == reader.prefix)?;
        Some((reader, asked.max(heard)))
    }

    pub(super) fn has_server(&self) -> bool {
        self.server().is_some()
    }

    pub(super) fn is_ready(&self) -> bool {
        self.server().is_some_and(|(_, since)| since.elapsed() > MUTUAL)
    }

    /// Returns the number that the reply will bear.
    pub(super) fn send(&self, request: &impl Serialize) -> Option<i64> {
        if is_cyclone(self.server()?.0) {
            let number = self.calls.fetch_add(1, Ordering::Relaxed);
            return self.requests.write(&((self.id, number), request), None).map(|_| number);
        }
        let writer_guid = self.replies.inner.guid();
        let identity = SampleIdentity { writer_guid, sequence_number: SequenceNumber::UNKNOWN };
        self.requests.write(request, Some(identity))
    }

    /// The reply to a call, if it comes in time. Replies to other calls are dropped.
    pub(super) fn reply<R: DeserializeOwned>(
        &self,
        number: i64,
        patience: Duration,
    ) -> Option<Result<R, String>> {
        let deadline = Instant::now() + patience;
        loop {
            let sample = self.replies.wait(deadline.saturating_duration_since(Instant::now()))?;
            let (related, mut payload) = (sample.related_sample_identity(), sample.sample);
            let is_ours = if is_cyclone(sample.writer_guid) {
                payload.take::<(u64, i64)>() == Ok((self.id, number))
            } else {
                related.is_some_and(|own| {
                    own.writer_guid.prefix == self.replies.inner.guid().prefix
                        && i64::from(own.sequence_number) == number
                })
            };
            if is_ours {
                return Some(payload.decode());
            }
        }
    }
}
