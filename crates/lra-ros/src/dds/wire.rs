//! Samples as bytes. They are decoded later, so that a malformed request can still be answered.

use std::convert::Infallible;

use byteorder::{BigEndian, LittleEndian};
use rustdds::RepresentationIdentifier;
use rustdds::bytes::Bytes;
use rustdds::no_key::{Decode, DefaultDecoder, DeserializerAdapter, SerializerAdapter};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// A writer may add this many bytes to a message, to round its size.
const PADDING: usize = 7;

/// A message in CDR.
pub(crate) struct Payload {
    bytes: Bytes,
    is_big_endian: bool,
}

impl Payload {
    pub(super) fn of(message: &impl Serialize) -> Self {
        let bytes = cdr_encoding::to_vec::<_, LittleEndian>(message);
        let mut bytes = bytes.expect("every message has a CDR form");
        bytes.resize(bytes.len().next_multiple_of(4), 0);
        Self { bytes: bytes.into(), is_big_endian: false }
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Reads a value from the front, and leaves the rest. Its size must be a multiple of 8.
    pub(super) fn take<T: DeserializeOwned>(&mut self) -> Result<T, String> {
        let read = if self.is_big_endian {
            cdr_encoding::from_bytes::<T, BigEndian>(&self.bytes)
        } else {
            cdr_encoding::from_bytes::<T, LittleEndian>(&self.bytes)
        };
        let (value, size) = read.map_err(malformed)?;
        self.bytes = self.bytes.slice(size.min(self.bytes.len())..);
        Ok(value)
    }

    /// Reads all of it. Bytes that are left over are fields that we would have ignored.
    pub(crate) fn decode<T: DeserializeOwned>(mut self) -> Result<T, String> {
        let value = self.take()?;
        match self.bytes.len() {
            0..=PADDING => Ok(value),
            spare => Err(malformed(format!("{spare} bytes are left over"))),
        }
    }
}

fn malformed(cause: impl std::fmt::Display) -> String {
    format!("the message is malformed, or not laid out as in ROS 2 Jazzy: {cause}")
}

/// Has DDS pass payloads through as they are.
#[derive(Clone)]
pub(super) struct Verbatim;

impl DeserializerAdapter<Payload> for Verbatim {
    type Error = Infallible;
    type Decoded = Payload;

    fn supported_encodings() -> &'static [RepresentationIdentifier] {
        &[RepresentationIdentifier::CDR_LE, RepresentationIdentifier::CDR_BE]
    }

    fn transform_decoded(decoded: Payload) -> Payload {
        decoded
    }
}

impl DefaultDecoder<Payload> for Verbatim {
    type Decoder = Self;
    const DECODER: Self = Self;
}

impl<'de> Decode<'de, Payload> for Verbatim {
    type Error = Infallible;

    fn decode_bytes(
        self,
        bytes: &'de [u8],
        encoding: RepresentationIdentifier,
    ) -> Result<Payload, Infallible> {
        let is_big_endian = encoding == RepresentationIdentifier::CDR_BE;
        Ok(Payload { bytes: Bytes::copy_from_slice(bytes), is_big_endian })
    }
}

impl SerializerAdapter<Payload> for Verbatim {
    type Error = Infallible;

    fn output_encoding() -> RepresentationIdentifier {
        RepresentationIdentifier::CDR_LE
    }

    fn to_bytes(payload: &Payload) -> Result<Bytes, Infallible> {
        Ok(payload.bytes.clone())
    }
}
