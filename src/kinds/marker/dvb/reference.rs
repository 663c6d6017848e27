//! Finding DVB's packets in software, which looks ahead and so loses none to locking.

use itertools::Itertools;

use super::super::recording::ReceivedBits;
use super::plan::{PACKET_BITS, SYNC};
use crate::codec::{Codec, Emit, Packet};
use crate::error::{Result, bail};

/// So many packets are looked at for each.
const AHEAD: usize = 8;

/// A recording that ends sooner must have this many, unless it starts and ends with its packets.
const FEWEST_IN_A_RECORDING: usize = 5;

#[derive(Clone, Default)]
pub(super) struct DvbDeframer {
    recording: ReceivedBits,
    /// The place of the next packet, or else the first that has not been searched.
    next: usize,
    /// It has the polarity while there is a lock.
    is_inverted: Option<bool>,
}

impl DvbDeframer {
    /// Gives whether each of the next whole packets starts with B8 or with 47.
    fn sync_bytes(&self, at: usize) -> Vec<Option<bool>> {
        let packets = (self.recording.end() - at) / PACKET_BITS;
        let sync = |packet| {
            self.recording.find_at(SYNC, 0, at + packet * PACKET_BITS).map(|sync| sync.is_inverted)
        };
        (0..packets.min(AHEAD)).map(sync).collect()
    }

    /// Gives the polarity, if packets start at a place.
    fn lock_at(&self, at: usize) -> Option<bool> {
        let all = self.sync_bytes(at);
        let found = all.iter().flatten().collect_vec();
        let is_just_packets = at < 8 && self.recording.end() - at - all.len() * PACKET_BITS < 8;
        let is_sure = match all.len() {
            AHEAD => found.len() + 1 >= AHEAD,
            few => {
                found.len() == few && few >= if is_just_packets { 1 } else { FEWEST_IN_A_RECORDING }
            }
        };
        // A group's first packet alone is taken as it stands.
        let inverted = found.iter().filter(|is_b8| ***is_b8).count();
        is_sure.then_some(2 * inverted > found.len() && inverted > 1)
    }

    fn run(&mut self, ahead: usize, emit: Emit) -> Result<()> {
        while self.next + ahead <= self.recording.end() {
            let Some(is_inverted) = self.is_inverted else {
                let places = self.next..self.next + PACKET_BITS;
                let found = self
                    .recording
                    .find(SYNC, 0, places.clone())
                    .find_map(|(at, _)| Some((at, self.lock_at(at)?)));
                (self.next, self.is_inverted) =
                    found.map_or((places.end, None), |(at, polarity)| (at, Some(polarity)));
                continue;
            };
            let (at, ahead) = (self.next, self.sync_bytes(self.next));
            if ahead[0].is_none() && 2 * ahead.iter().flatten().count() < ahead.len() {
                (self.next, self.is_inverted) =
                    ((at - PACKET_BITS / 2).max(self.recording.start()), None);
                continue;
            }
            let is_inverted = is_inverted ^ ahead.starts_with(&[Some(!is_inverted); 3]);
            (self.next, self.is_inverted) = (at + PACKET_BITS, Some(is_inverted));
            emit(&mut self.recording.frame(at, at..self.next, is_inverted, 8))?;
        }
        self.recording.forget_before(self.next.saturating_sub(PACKET_BITS));
        Ok(())
    }
}

impl Codec for DvbDeframer {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        self.recording.push(&packet.symbols);
        self.run((AHEAD + 1) * PACKET_BITS, emit)
    }

    fn finish(&mut self, emit: Emit) -> Result<()> {
        self.run(PACKET_BITS, emit)
    }
}

/// Refuses a packet that no receiver could find.
#[derive(Clone)]
pub(super) struct SyncByteGuard;

impl Codec for SyncByteGuard {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        if SYNC.find_in(packet.symbols[0].into(), 0).is_none() {
            bail!(Input: "it does not start with the sync byte 47, which a receiver looks for; give transport packets, from the first byte of one");
        }
        emit(packet)
    }
}
