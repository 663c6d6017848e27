//! The scrambler in software. Adding the sequence twice undoes it, so one codec serves both ways.

use std::sync::Arc;

use super::sequence::{INVERTED_SYNC, SYNC, Scrambler};
use crate::codec::{Codec, Emit, Packet, WordStatus};
use crate::error::{Result, bail};
use crate::field::Symbol;

/// The sequence as symbols, each with its first bit on top.
#[derive(Clone)]
pub(super) struct Keystream {
    /// The next symbol is linear in the register, so it is the sum of an entry for each of its bytes.
    tables: Arc<[[Symbol; 256]]>,
    starts: Arc<[u64]>,
    symbol_bits: usize,
    sync_bits: usize,
    frame: usize,
    state: u64,
    sync_bits_left: usize,
}

impl Keystream {
    pub fn new(scrambler: &Scrambler, symbol_bits: usize) -> Self {
        let symbol = |state| {
            let after = scrambler.states_after(state).nth(symbol_bits - 1).unwrap_or(0);
            after as Symbol & Symbol::MAX >> (16 - symbol_bits)
        };
        let table = |place: usize| std::array::from_fn(|byte| symbol((byte as u64) << (8 * place)));
        Self {
            tables: (0..scrambler.degree().div_ceil(8)).map(table).collect(),
            starts: scrambler.starts().into(),
            symbol_bits,
            sync_bits: scrambler.sync_bits(),
            frame: 0,
            state: scrambler.seed,
            sync_bits_left: scrambler.sync_bits(),
        }
    }

    /// Adds the next symbols of the sequence.
    pub fn add_to(&mut self, symbols: &mut [Symbol]) {
        for symbol in symbols {
            let entries = self.tables.iter().zip(self.state.to_le_bytes());
            let mut key = entries.fold(0, |sum, (table, byte)| sum ^ table[usize::from(byte)]);
            self.state = self.state << self.symbol_bits | u64::from(key);
            if self.sync_bits_left > 0 {
                let spared = self.sync_bits_left.min(self.symbol_bits);
                let mask = ((1 << spared) - 1) << (self.symbol_bits - spared);
                key = if self.frame == 0 { key | mask } else { key & !mask };
                self.sync_bits_left -= spared;
            }
            *symbol ^= key;
        }
    }

    pub fn next_frame(&mut self) {
        self.start_frame((self.frame + 1) % self.starts.len());
    }

    pub fn start_frame(&mut self, frame: usize) {
        (self.frame, self.state, self.sync_bits_left) = (frame, self.starts[frame], self.sync_bits);
    }

    pub fn is_in_first_frame(&self) -> bool {
        self.frame == 0
    }

    /// Whether a frame's sequence depends on how many came before it.
    pub fn counts_frames(&self) -> bool {
        self.starts.len() > 1
    }
}

#[derive(Clone)]
pub(super) struct ScramblerCodec {
    keystream: Keystream,
    is_decoder: bool,
    is_out_of_step: bool,
}

impl ScramblerCodec {
    pub fn new(scrambler: &Scrambler, symbol_bits: usize, is_decoder: bool) -> Self {
        let keystream = Keystream::new(scrambler, if scrambler.is_dvb { 8 } else { symbol_bits });
        Self { keystream, is_decoder, is_out_of_step: false }
    }

    /// A receiver may start anywhere, so it finds each group by its inverted sync byte.
    fn follow_sync_byte(&mut self, packet: &Packet) -> Result<()> {
        let is_first = self.keystream.is_in_first_frame();
        match packet.symbols.first().filter(|_| !packet.has_failed()) {
            Some(&INVERTED_SYNC) if self.is_decoder => {
                self.keystream.start_frame(0);
                self.is_out_of_step = false;
            }
            Some(&SYNC) if self.is_decoder && is_first => self.is_out_of_step = true,
            Some(&INVERTED_SYNC) if !is_first => bail!(
                Input: "it starts with B8, which a receiver takes for the start of a group; give transport packets, which start with 47"
            ),
            _ => {}
        }
        Ok(())
    }
}

impl Codec for ScramblerCodec {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        if self.keystream.sync_bits_left > 0 {
            self.follow_sync_byte(packet)?;
        }
        self.keystream.add_to(&mut packet.symbols);
        if !packet.continues {
            self.keystream.next_frame();
            if self.is_decoder {
                let cause = "its place in its group of eight is unknown until a sync byte is B8";
                let failure = self.is_out_of_step.then_some(cause.into());
                packet.statuses.push(WordStatus { failure, ..WordStatus::default() });
            }
        }
        emit(packet)
    }
}
