//! What the synchroniser's circuit gives, beat by beat.

use super::plan::{CONFIRMATIONS, MOST_MISSES, PACKET_BITS, SYNC};
use crate::codec::{Codec, Emit, Packet};
use crate::error::Result;
use crate::field::Symbol;

#[derive(Clone)]
pub(super) struct DvbModel {
    lanes: usize,
    window: u64,
    bits: usize,
    /// For each place in a packet, the sync bytes in a row that ended there, and whether the last was B8.
    runs: Vec<(usize, bool)>,
    grid: Option<PacketGrid>,
    packet: Vec<Symbol>,
    lock_changes: usize,
}

#[derive(Clone, Copy)]
struct PacketGrid {
    /// The count of bits at which the next byte ends.
    next_byte: usize,
    is_inverted: bool,
    had_b8: bool,
    hits: usize,
    misses: usize,
}

impl DvbModel {
    pub fn new(lanes: usize) -> Self {
        let runs = vec![(0, false); PACKET_BITS];
        Self { lanes, window: 0, bits: 0, runs, grid: None, packet: Vec::new(), lock_changes: 0 }
    }

    fn is_locked(&self) -> bool {
        self.grid.is_some_and(|grid| grid.hits >= CONFIRMATIONS)
    }

    /// Gives whether the byte that ends with the stream's bit number `end`, counted from 1, is B8 or 47.
    fn sync_at(&self, end: usize) -> Option<bool> {
        SYNC.find_in(self.window >> (self.bits - end), 0).map(|sync| sync.is_inverted)
    }

    fn beat(&mut self, emit: Emit) -> Result<()> {
        let mut found = None;
        for end in self.bits + 1 - self.lanes..=self.bits {
            let (sync, (run, was_b8)) = (self.sync_at(end), self.runs[end % PACKET_BITS]);
            self.runs[end % PACKET_BITS] = sync.map_or((0, false), |is_b8| (run + 1, is_b8));
            // Two in a row that are alike are both 47, as sent.
            found = found.or((run >= 2 && sync == Some(was_b8)).then_some((end, was_b8)));
        }
        let Some(mut grid) = self.grid else {
            if let Some((end, is_inverted)) = found {
                self.grid = Some(PacketGrid {
                    next_byte: end + 8,
                    is_inverted,
                    had_b8: false,
                    hits: 0,
                    misses: 0,
                });
                self.packet.push(SYNC.bits as Symbol);
            }
            return Ok(());
        };
        if grid.next_byte > self.bits {
            return Ok(());
        }
        if self.packet.is_empty() {
            let sync = self.sync_at(grid.next_byte);
            if sync.is_none() && (!self.is_locked() || grid.misses == MOST_MISSES) {
                self.grid = None;
                return Ok(());
            }
            let is_b8 = sync == Some(!grid.is_inverted);
            grid.is_inverted ^= is_b8 && grid.had_b8;
            grid.had_b8 = is_b8 && !grid.had_b8;
            grid.hits += usize::from(sync.is_some());
            grid.misses = if sync.is_some() { 0 } else { grid.misses + 1 };
        }
        let byte = (self.window >> (self.bits - grid.next_byte)) as u8;
        self.packet.push(Symbol::from(if grid.is_inverted { !byte } else { byte }));
        self.grid = Some(PacketGrid { next_byte: grid.next_byte + 8, ..grid });
        if 8 * self.packet.len() == PACKET_BITS {
            emit(&mut std::mem::take(&mut self.packet).into())?;
        }
        Ok(())
    }
}

impl Codec for DvbModel {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        for &bit in &packet.symbols {
            (self.window, self.bits) = (self.window << 1 | u64::from(bit), self.bits + 1);
            if self.bits.is_multiple_of(self.lanes) {
                let was_locked = self.is_locked();
                self.beat(emit)?;
                self.lock_changes += usize::from(self.is_locked() != was_locked);
            }
        }
        Ok(())
    }

    fn lock_changes(&self) -> usize {
        self.lock_changes
    }
}
