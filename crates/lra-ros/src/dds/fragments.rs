//! The start of a long reply, sent ahead of RustDDS's own copy.
//!
//! RustDDS 0.15 writes a stray byte before the inline QoS of a `DATA_FRAG`, so it cannot send a reply
//! that needs fragments together with the identity that Fast DDS ties it to its request by. It is given
//! such a reply without the identity, and we send the first fragments with it beforehand. A reader keeps
//! the identity of the first fragment that it gets, and RustDDS makes good any others that are lost.

use rustdds::{GUID, SampleIdentity};

/// A message of up to this many bytes is never split, on any network.
pub(super) const NEVER_SPLIT: usize = 1024;
/// The size of RustDDS's fragments, which ours must have too.
const FRAGMENT: usize = 256;
/// The bytes in one datagram. Two hold all of any message that RustDDS might not split.
const RUN: usize = 240 * FRAGMENT;

const INFO_DST: u8 = 0x0e;
const DATA_FRAG: u8 = 0x16;
const LITTLE_ENDIAN: u8 = 1;
const INLINE_QOS: u8 = 2;
const CDR_LITTLE_ENDIAN: [u8; 4] = [0, 1, 0, 0];
/// The standard's id for the related identity, and Fast DDS's older one.
const RELATED_IDENTITY: [u16; 2] = [0x0083, 0x800f];
const SENTINEL: [u8; 4] = [1, 0, 0, 0];

fn sequence_number(number: i64) -> Vec<u8> {
    [((number >> 32) as u32).to_le_bytes(), (number as u32).to_le_bytes()].concat()
}

/// RTPS messages that begin a writer's sample of this number, for the participant that `related` names.
pub(super) fn datagrams(
    writer: GUID,
    number: i64,
    related: SampleIdentity,
    message: &[u8],
) -> Vec<Vec<u8>> {
    let (writer, client) = (writer.to_bytes(), related.writer_guid.to_bytes());
    let size = (CDR_LITTLE_ENDIAN.len() + message.len()) as u32;
    let start: Vec<u8> = CDR_LITTLE_ENDIAN.iter().chain(message).copied().take(2 * RUN).collect();
    let datagram = |(index, run): (usize, &[u8])| {
        // No flags, 28 bytes to the inline QoS, and for any reader.
        let mut body = vec![0, 0, 28, 0, 0, 0, 0, 0];
        body.extend(&writer[12..]);
        body.extend(sequence_number(number));
        body.extend(((1 + index * RUN / FRAGMENT) as u32).to_le_bytes());
        body.extend((run.len().div_ceil(FRAGMENT) as u16).to_le_bytes());
        body.extend((FRAGMENT as u16).to_le_bytes());
        body.extend(size.to_le_bytes());
        for id in RELATED_IDENTITY {
            body.extend([id, 24].map(u16::to_le_bytes).concat());
            body.extend(client);
            body.extend(sequence_number(related.sequence_number.into()));
        }
        body.extend(SENTINEL);
        body.extend_from_slice(run);

        // Version 2.4, and the vendor that the GUID begins with.
        let mut datagram = [&b"RTPS"[..], &[2, 4][..], &writer[..2], &writer[..12]].concat();
        datagram.extend([INFO_DST, LITTLE_ENDIAN, 12, 0]);
        datagram.extend(&client[..12]);
        datagram.extend([DATA_FRAG, LITTLE_ENDIAN | INLINE_QOS]);
        datagram.extend((body.len() as u16).to_le_bytes());
        datagram.extend_from_slice(&body);
        datagram
    };
    start.chunks(RUN).enumerate().map(datagram).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fragments_are_numbered_and_hold_the_message() {
        let message: Vec<u8> = (0..70_000).map(|at| (at % 251) as u8).collect();
        let related =
            SampleIdentity { writer_guid: GUID::from_bytes([7; 16]), sequence_number: 9i64.into() };
        let mut whole = Vec::new();
        for datagram in datagrams(GUID::from_bytes([3; 16]), 5, related, &message) {
            let short =
                |at: usize| usize::from(u16::from_le_bytes([datagram[at], datagram[at + 1]]));
            assert!(datagram.len() <= 65_507);
            assert_eq!((datagram[36], short(38)), (DATA_FRAG, datagram.len() - 40));
            assert_eq!((short(56), (short(60) - 1) * short(66)), (5, whole.len()));
            assert_eq!((&datagram[76..92], short(96)), (&[7; 16][..], 9));
            whole.extend_from_slice(&datagram[132..]);
        }
        assert_eq!(whole[4..], message);
    }
}
