//! How long a decoder whose words vary may hold its input off, by its data sheet.

use crate::verify::contract::Promises;

/// A stall reaches `s_axis_tready` within this many clocks.
const STALL_DELAY: u64 = 3;

/// All times are the latest that the rule allows. They are exact while the output is not stalled.
pub(super) struct HoldLimit {
    fewest_clocks: u64,
    waits_for_longer_words: bool,
    /// The input must be ready from this clock on.
    ready_by: u64,
    /// A last beat need not wait from this clock on.
    free_by: u64,
    /// No stall so far is felt from this clock on.
    settled_by: u64,
    /// The beats of the word whose last beat may be waiting.
    waiting: Option<u64>,
}

impl HoldLimit {
    pub fn new(promises: Promises) -> Option<Self> {
        Some(Self {
            fewest_clocks: promises.fewest_clocks? as u64,
            waits_for_longer_words: promises.waits_for_longer_words,
            ready_by: 0,
            free_by: 0,
            settled_by: 0,
            waiting: None,
        })
    }

    pub fn stall(&mut self, clock: u64) {
        self.settled_by = clock + STALL_DELAY;
        self.ready_by = self.ready_by.max(self.settled_by) + 1;
        self.free_by = self.free_by.max(self.settled_by) + 1;
    }

    /// Says whether `s_axis_tready` may be so on this clock.
    pub fn allows(&mut self, clock: u64, is_ready: bool) -> bool {
        if let Some(beats) = self.waiting.take_if(|_| is_ready) {
            let beats = if self.waits_for_longer_words { beats } else { 0 };
            self.free_by = clock.max(self.settled_by) + beats.max(self.fewest_clocks);
        }
        is_ready || clock < self.ready_by
    }

    /// The last of a word's beats is taken. After a slip, the core then adds `padding` more.
    pub fn end_word(&mut self, clock: u64, beats: usize, padding: usize) {
        let clock = if padding > 0 { clock.max(self.settled_by) + padding as u64 } else { clock };
        self.ready_by = self.free_by.max(self.settled_by + 1).max(clock + 1);
        self.waiting = Some((beats + padding) as u64);
    }
}
