//! What a run put a core through, and what it left out.

use std::ops::AddAssign;

use super::Status;
use crate::interface::{Interface, Role, Shape};

/// Counts of what really happened. An event that many instances share is counted once.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Coverage {
    /// Clocks with nothing on offer, between two beats.
    pub input_pauses: u64,
    /// Input pauses between two beats of one block.
    pub pauses_in_mid_word: u64,
    /// Clocks on which a beat waited for the sink.
    pub output_stalls: u64,
    /// Resets that struck with a word in flight.
    pub resets: u64,
    /// Blocks that were on offer as soon as the one before had gone in.
    pub back_to_back: u64,
    pub misframed_beats: u64,
    /// Beats with `tlast` inside a word, in a core that keeps the framing rule.
    pub slips: u64,
    /// Words that the reference could not correct.
    pub uncorrectable: u64,
    /// Words in which the reference changed a symbol.
    pub corrected: u64,
    pub with_erasures: u64,
    /// Packets that were compared, from a core that may give any number.
    pub answers: u64,
    pub lock_changes: u64,
    /// Words that were shorter than their mode's longest, and had a message.
    pub shortened: u64,
    /// Words that had no room for a message.
    pub too_short: u64,
    pub mode_changes: u64,
    pub broken_keeps: u64,
    /// Words that came with a number that is no mode.
    pub no_modes: u64,
    pub partial_writes: u64,
    /// Reads of the address that was written on the clock before.
    pub reads_behind_writes: u64,
    /// Words that a scrubber repaired, and repairs that it gave up for a newer write.
    pub repairs: u64,
    pub overtaken_repairs: u64,
    /// Clocks that could not be judged, between a fault that lost the count of beats and the next reset.
    pub skipped_clocks: u64,
    /// Where packets have any length, a bit for each number of lanes that a last beat has had.
    /// Someone else's bus may be wider still, and is then never said to have had them all.
    last_beats: [u128; 8],
}

impl Coverage {
    /// Counts a word, by the reference's verdict on it.
    #[inline(always)]
    pub fn count_word(&mut self, erasures: usize, Status { failed, corrected }: Status) {
        self.uncorrectable += u64::from(failed);
        self.corrected += u64::from(corrected > 0);
        self.with_erasures += u64::from(erasures > 0);
    }

    /// Keeps just the counts that [`count_word`](Self::count_word) makes.
    #[cfg(feature = "cli")]
    pub fn of_words(self) -> Self {
        let Self { uncorrectable, corrected, with_erasures, answers, .. } = self;
        Self { uncorrectable, corrected, with_erasures, answers, ..Self::default() }
    }

    /// Notes how full the last beat is, for a word of so many symbols.
    pub fn count_last_beat(&mut self, shape: &Shape, symbols: usize) {
        if shape.is_endless {
            let lane = shape.input.last_lanes(symbols) - 1;
            if let Some(lanes) = self.last_beats.get_mut(lane / 128) {
                *lanes |= 1 << (lane % 128);
            }
        }
    }

    /// Counts the idle clocks between a beat that went in and the next one on offer.
    #[inline(always)]
    pub fn count_gap(&mut self, clocks: u64, is_in_word: bool) {
        self.input_pauses += clocks;
        self.pauses_in_mid_word += if is_in_word { clocks } else { 0 };
        self.back_to_back += u64::from(clocks == 0 && !is_in_word);
    }

    /// Lists what can happen to such a core, and never did.
    pub fn not_exercised(&self, interface: &Interface) -> Vec<&'static str> {
        let (is_clocked, has_streams) = (interface.has(Role::Clock), interface.has_streams());
        let has_status = interface.shape.status_bits > 0;
        let needs_room = interface.is_too_short(0, 1);
        let paused_in_long_words = self.input_pauses > 0 && interface.shape.beats_in() > 1;
        let is_endless = interface.shape.is_endless;
        // A core that cannot report broken framing is spared it.
        let reports = has_streams && interface.has(Role::FramingError);
        let last_beats: u32 = self.last_beats.iter().map(|lanes| lanes.count_ones()).sum();
        let has_every_last_beat = last_beats as usize == interface.shape.input.lanes;
        let events = [
            ("input pause", is_clocked, self.input_pauses),
            ("pause in mid-word", has_streams && paused_in_long_words, self.pauses_in_mid_word),
            ("output stall", interface.has(Role::OutReady), self.output_stalls),
            ("reset in mid-word", has_streams, self.resets),
            ("words back to back", is_clocked, self.back_to_back),
            ("wrong tlast", interface.has(Role::InLast) && !is_endless, self.misframed_beats),
            ("slip", interface.can_slip(), self.slips),
            ("corrected word", has_status && interface.coding.corrects(), self.corrected),
            ("uncorrectable word", has_status, self.uncorrectable),
            ("change of lock", interface.has(Role::Locked), self.lock_changes),
            ("erasure", interface.shape.erasures, self.with_erasures),
            ("shortened word", interface.shape.is_variable && !is_endless, self.shortened),
            (
                "word that is too short",
                interface.shape.is_variable && needs_room && (reports || !is_endless),
                self.too_short,
            ),
            ("broken tkeep", reports && interface.has(Role::InKeep), self.broken_keeps),
            (
                "last beat of some lengths",
                is_endless && interface.has(Role::InKeep),
                has_every_last_beat.into(),
            ),
            ("change of mode", interface.shape.modes > 1, self.mode_changes),
            ("number that is no mode", !interface.shape.modes.is_power_of_two(), self.no_modes),
            ("partial write", interface.has(Role::WriteStrobe), self.partial_writes),
            ("read just behind a write", interface.has_addresses(), self.reads_behind_writes),
        ];
        let missed = events.into_iter().filter(|&(_, applies, count)| applies && count == 0);
        missed.map(|(name, ..)| name).collect()
    }
}

impl AddAssign for Coverage {
    fn add_assign(&mut self, other: Self) {
        self.input_pauses += other.input_pauses;
        self.pauses_in_mid_word += other.pauses_in_mid_word;
        self.output_stalls += other.output_stalls;
        self.resets += other.resets;
        self.back_to_back += other.back_to_back;
        self.misframed_beats += other.misframed_beats;
        self.slips += other.slips;
        self.uncorrectable += other.uncorrectable;
        self.corrected += other.corrected;
        self.with_erasures += other.with_erasures;
        self.answers += other.answers;
        self.lock_changes += other.lock_changes;
        self.shortened += other.shortened;
        self.too_short += other.too_short;
        self.mode_changes += other.mode_changes;
        self.broken_keeps += other.broken_keeps;
        self.no_modes += other.no_modes;
        self.partial_writes += other.partial_writes;
        self.reads_behind_writes += other.reads_behind_writes;
        self.repairs += other.repairs;
        self.overtaken_repairs += other.overtaken_repairs;
        self.skipped_clocks += other.skipped_clocks;
        self.last_beats.iter_mut().zip(other.last_beats).for_each(|(own, more)| *own |= more);
    }
}
