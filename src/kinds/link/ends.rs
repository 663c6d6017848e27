//! The small codecs at the two ends of a link.

use crate::codec::{Codec, Emit, Packet, WordStatus};
use crate::error::Result;
use crate::field::Symbol;

/// Follows the last frame with enough idle ones to bring it out of the interleavers.
#[derive(Clone)]
pub(super) struct Flusher {
    pub idle_frame: Vec<Symbol>,
    pub frames: usize,
}

impl Codec for Flusher {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        emit(packet)
    }

    fn finish(&mut self, emit: Emit) -> Result<()> {
        (0..self.frames).try_for_each(|_| emit(&mut self.idle_frame.clone().into()))
    }
}

/// Gives a stream of bits in whole bytes, so that nothing pads it but at its end.
#[derive(Clone, Default)]
pub(super) struct WholeBytes(Vec<Symbol>);

impl Codec for WholeBytes {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        packet.symbols.splice(..0, self.0.drain(..));
        self.0.extend(packet.symbols.drain(packet.symbols.len() / 8 * 8..));
        emit(packet)
    }

    fn finish(&mut self, emit: Emit) -> Result<()> {
        if self.0.is_empty() { Ok(()) } else { emit(&mut std::mem::take(&mut self.0).into()) }
    }
}

/// Says where each frame starts, if they come one by one.
#[derive(Clone)]
pub(super) struct Odometer {
    pub symbol_bits: usize,
    pub start: u64,
    pub end: u64,
}

impl Codec for Odometer {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        self.end += (packet.symbols.len() * self.symbol_bits) as u64;
        if !packet.continues {
            packet.at = Some(std::mem::replace(&mut self.start, self.end));
        }
        emit(packet)
    }
}

/// Gives a status to a frame that no decoder has judged, so that it is counted.
#[derive(Clone)]
pub(super) struct Tallier;

impl Codec for Tallier {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        if !packet.continues && packet.statuses.is_empty() {
            packet.statuses.push(WordStatus::default());
        }
        emit(packet)
    }
}

/// Fills up each packet with zeros to a multiple of so many symbols, as a circuit that widens its beats does.
#[derive(Clone)]
pub(super) struct Padder {
    pub multiple: usize,
    pub count: usize,
}

impl Codec for Padder {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        self.count += packet.symbols.len();
        if !packet.continues {
            let count = std::mem::take(&mut self.count);
            packet
                .symbols
                .resize(packet.symbols.len() + count.next_multiple_of(self.multiple) - count, 0);
        }
        emit(packet)
    }
}
