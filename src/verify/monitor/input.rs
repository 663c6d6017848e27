//! Follows the stream that goes in.

use std::collections::VecDeque;

use super::hold::HoldLimit;
use super::violation::{Followed, broken, control, is_high, is_valid, level, violation};
use crate::interface::Role;
use crate::kind::check::{Coverage, Frame, Sample, Symptom};
use crate::verify::contract::Contract;
use crate::verify::framing::{Allowed, InputSideband, WordFinder};
use crate::verify::value::{PinValue, differing, gather};

/// No core holds so many symbols. The limit keeps the memory bounded where nothing ever comes out.
const MOST_IN_FLIGHT: usize = 1 << 22;

/// These must hold still once a core has begun to answer the beat that is on offer.
const OFFER: [Role; 7] = {
    use Role::*;
    [InValid, InData, InLast, InErased, InKeep, InMode, InTag]
};

/// A packet that has begun to go in, and whose answer has not been judged.
pub(crate) struct Transaction<V> {
    /// Packets are numbered from the latest reset.
    pub number: usize,
    /// The clock on which its first beat was taken.
    pub start_clock: u64,
    /// Its length is 0 until it is whole.
    pub frame: Frame,
    /// Its bits are in the order of its symbols. They are kept only [if need be](Contract::needs_input_kept).
    pub data: Vec<V>,
    pub erased: Vec<V>,
    pub(super) beats_in: usize,
    /// The beats of its answer. Until it is whole they are those of the longest word that it could be.
    pub beats_out: usize,
    pub is_whole: bool,
    pub allowed: Allowed,
    /// After broken framing, some way of matching packets to words has gone past it.
    pub is_passed: bool,
}

impl<V> Transaction<V> {
    /// Says whether something must still come out for it.
    pub fn is_due(&self) -> bool {
        !self.is_passed && !self.allowed.missing
    }
}

pub(crate) struct InputMonitor<'a, V, const W: usize> {
    contract: &'a Contract,
    pub in_flight: VecDeque<Transaction<V>>,
    /// The space of transactions that are over.
    pub spare: Vec<Transaction<V>>,
    pub(super) packets: usize,
    /// The beats so far of the packet that is going in.
    pub(super) beat: usize,
    pub(super) was_misframed: bool,
    /// The parity slots that are still to follow the latest block.
    pub(super) slots_left: usize,
    /// A core with a fixed latency has here the clock of each beat that is to come out.
    pub(super) schedule: VecDeque<u64>,
    pub(super) hold_limit: Option<HoldLimit>,
    fixed_latency: Option<u32>,
    keeps_data: bool,
    finder: WordFinder,
    sideband: InputSideband,
    /// The clocks with nothing on offer since a beat went in, until the next one is offered.
    gap: Option<u64>,
    /// A waiting beat that has been counted already, and whether it breaks the framing.
    previewed: Option<(Sample<V>, bool)>,
}

impl<'a, V: PinValue<W>, const W: usize> InputMonitor<'a, V, W> {
    pub(super) fn new(contract: &'a Contract, spare: Vec<Transaction<V>>) -> Self {
        Self {
            contract,
            in_flight: VecDeque::new(),
            spare,
            packets: 0,
            beat: 0,
            was_misframed: false,
            slots_left: 0,
            schedule: VecDeque::new(),
            hold_limit: contract.promises.and_then(HoldLimit::new),
            fixed_latency: contract.fixed_latency(),
            keeps_data: contract.needs_input_kept(),
            finder: WordFinder::new(contract.framing_rule()),
            sideband: InputSideband::default(),
            gap: None,
            previewed: None,
        }
    }

    /// Takes a clock, and says whether a beat was offered and refused.
    #[inline(always)]
    pub(super) fn follow(
        &mut self,
        clock: u64,
        sample: &Sample<V>,
        coverage: &mut Coverage,
    ) -> Followed<bool> {
        self.was_misframed = false;
        if let Some(limit) = &mut self.hold_limit
            && !limit.allows(clock, level(sample, Role::InReady)? != Some(false))
        {
            return broken("s_axis_tready is low for longer than it must be");
        }
        if let Some((before, is_misframed)) = &self.previewed {
            if OFFER.iter().any(|&port| !differing(&sample[port], &before[port]).is_zero()) {
                return broken("a beat came out for an input that changed before it was taken");
            }
            let is_refused = level(sample, Role::InReady)? == Some(false);
            if !is_refused {
                (self.was_misframed, self.gap, self.previewed) = (*is_misframed, Some(0), None);
            }
            return Ok(is_refused);
        }
        let is_in_word = self.is_in_word();
        let is_slot = self.slots_left > 0
            && !self.contract.protocol.parity_slots
            && is_high(sample, Role::InParity);
        if !is_slot && is_valid(sample, [Role::InValid, Role::InStart], is_in_word)? == Some(false)
        {
            self.gap = self.gap.map(|gap| gap + 1);
            return Ok(false);
        }
        if let Some(gap) = self.gap.take() {
            coverage.count_gap(gap, is_in_word);
        }
        if level(sample, Role::InReady)? == Some(false) {
            return Ok(true);
        }
        self.gap = Some(0);
        self.accept(clock, sample, coverage).map(|()| false)
    }

    /// Counts a beat that was refused on this clock, since the output answers it already. A core
    /// with no register between its ports does that whenever it is stalled.
    #[cold]
    pub(super) fn preview(
        &mut self,
        clock: u64,
        sample: &Sample<V>,
        coverage: &mut Coverage,
    ) -> Followed {
        if self.previewed.is_none() && self.slots_left == 0 {
            self.accept(clock, sample, coverage)?;
            self.previewed = Some((sample.clone(), std::mem::take(&mut self.was_misframed)));
        }
        Ok(())
    }

    #[inline(always)]
    fn is_in_word(&self) -> bool {
        self.beat > 0 || self.slots_left > 0
    }

    #[inline(always)]
    fn accept(&mut self, clock: u64, sample: &Sample<V>, coverage: &mut Coverage) -> Followed {
        if level(sample, Role::InStart)? == Some(self.is_in_word()) {
            let (beat, beats) = (self.beat + 1, self.contract.interface().shape.beats_in());
            return broken(&format!(
                "s_axis_start disagrees with the count, on beat {beat} of {beats}"
            ));
        }
        if level(sample, Role::InParity)? == Some(self.slots_left == 0) {
            return broken("s_axis_parity is not high on just the beats of the parity");
        }
        let beats_out = match self.slots_left {
            0 => self.take(clock, sample, coverage)?,
            _ => {
                self.slots_left -= 1;
                1
            }
        };
        if let Some(latency) = self.fixed_latency {
            self.schedule.extend((clock + u64::from(latency)..).take(beats_out));
        }
        Ok(())
    }

    #[inline(always)]
    fn read_sideband(&mut self, sample: &Sample<V>) -> Followed {
        let (interface, sideband) = (self.contract.interface(), &mut self.sideband);
        // The mode and the tag are read only with a word's first beat.
        if self.beat == 0 {
            let number = |port| {
                let mut bits = sample[port].iter().rev();
                bits.try_fold(0, |high, &bit| {
                    control(port, bit).map(|bit| high << 1 | u64::from(bit))
                })
            };
            (sideband.mode, sideband.tag) = (number(Role::InMode)? as usize, number(Role::InTag)?);
        }
        sideband.keep.clear();
        for &bit in &sample[Role::InKeep] {
            sideband.keep.push(control(Role::InKeep, bit)?);
        }
        sideband.last = level(sample, Role::InLast)?.unwrap_or_else(|| {
            self.finder.room(interface, sideband.mode) <= interface.shape.input.lanes
        });
        Ok(())
    }

    /// Adds a beat to its packet. Gives the beats out that answer it, in a core with a fixed latency.
    #[inline(always)]
    fn take(&mut self, clock: u64, sample: &Sample<V>, coverage: &mut Coverage) -> Followed<usize> {
        self.read_sideband(sample)?;
        let (contract, is_lost) = (self.contract, self.finder.rule.drops_word());
        let (interface, beat) = (contract.interface(), self.beat);
        let reading = self.finder.take(interface, &self.sideband, coverage);
        self.was_misframed = reading.is_misframed;
        if beat == 0 && !is_lost {
            self.begin(clock)?;
        }
        self.beat += 1;
        if reading.end.is_some() {
            if let Some(limit) = &mut self.hold_limit {
                limit.end_word(clock, self.beat, reading.missing_beats);
            }
            (self.beat, self.packets) = (0, self.packets + 1);
        }
        let Some(packet) = self.in_flight.back_mut().filter(|_| !is_lost) else { return Ok(0) };
        let (shape, places) = (&interface.shape, &contract.lanes);
        if self.keeps_data {
            let erasable = reading.symbols.min(places.erased.len());
            gather(
                &mut packet.data,
                sample,
                &places.data_in[..reading.symbols * shape.input.symbol_bits],
            );
            gather(&mut packet.erased, sample, &places.erased[..erasable]);
        }
        packet.beats_in += 1;
        let Some(allowed) = reading.end else { return Ok(usize::from(beat < packet.beats_out)) };
        // A word that was cut short is answered at its full length.
        let longest = interface.longest_in(packet.frame.mode).filter(|_| allowed.has_slipped);
        let symbols = beat * shape.input.lanes + reading.symbols;
        packet.frame.symbols = longest.unwrap_or(symbols / shape.depth);
        if self.keeps_data && allowed.has_slipped {
            let bits = packet.frame.symbols * shape.depth * shape.input.symbol_bits;
            packet.data.resize(bits, V::splat(false));
        }
        (packet.is_whole, packet.allowed) = (true, allowed);
        packet.beats_out = packet.frame.beats_out(interface);
        if contract.has_parity_slots() {
            self.slots_left = packet.beats_out.saturating_sub(packet.beats_in);
        }
        Ok(packet.beats_out.saturating_sub(beat) - self.slots_left)
    }

    fn begin(&mut self, clock: u64) -> Followed {
        let interface = self.contract.interface();
        let (shape, WordFinder { mode, tag, .. }) = (&interface.shape, &self.finder);
        // A short word counts as 64 symbols, for what is kept beside them.
        let words = self.in_flight.len() * shape.depth;
        if words * if shape.is_variable { 64 } else { shape.symbols_in.max(64) } > MOST_IN_FLIGHT {
            return violation(
                Symptom::Hang,
                format!("{words} words have gone in and not come out"),
                0,
            );
        }
        let frame = Frame { mode: *mode, tag: *tag, ..Frame::default() };
        let longest = interface.longest_in(*mode).map(|symbols| Frame { symbols, ..frame });
        let (mut data, mut erased) =
            self.spare.pop().map(|old| (old.data, old.erased)).unwrap_or_default();
        data.clear();
        erased.clear();
        self.in_flight.push_back(Transaction {
            number: self.packets,
            start_clock: clock,
            frame,
            data,
            erased,
            beats_in: 0,
            beats_out: longest.map_or(usize::MAX, |longest| longest.beats_out(interface)),
            is_whole: false,
            allowed: Allowed::RIGHT,
            is_passed: false,
        });
        Ok(())
    }
}
