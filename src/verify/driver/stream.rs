//! The source and the sink around a core that gives words for words.

use super::pace::{Pace, Scene, Tick};
use super::pacing::{LONG_WAIT, Pacing, Pauses, Wait, can_stall_long};
use super::source::PacketSource;
use super::vector::{BEAT_INPUTS, DriveVector, Junk};
use crate::interface::Role;
use crate::kind::check::Sample;
use crate::simd;
use crate::verify::block::Blocks;
use crate::verify::contract::Contract;
use crate::verify::framing::InputSideband;
use crate::verify::protocol::DriverConstraints;
use crate::verify::value::PinValue;

/// After so many clocks in which nothing has moved, a halting sink no longer waits for someone else's valid.
const HALTING_PATIENCE: u64 = 16;

/// So far into a long wait, junk changes only once in so many clocks, since an outside simulator
/// pays for every change. The number is odd, so junk that leaks into a sum does not cancel.
const SLOW_JUNK: usize = 61;

/// What the driver learns from a clock.
#[derive(Clone, Copy, Default)]
pub(crate) struct Feedback {
    pub in_ready: bool,
    /// It is false unless the driver [watches](StreamDriver::watches_valid) it.
    pub out_valid: bool,
    /// The packets since reset whose answers have been judged.
    pub packets_done: usize,
    pub last_beat_is_next: bool,
    /// The driver is to go on until the core comes to rest, even if every word has come out.
    pub lingers: bool,
}

pub(crate) struct StreamDriver<'a, V, const W: usize> {
    contract: &'a Contract,
    pub source: PacketSource<'a, W>,
    junk: Junk<V, W>,
    pacing: Pacing,
    waits: Vec<Wait>,
    constraints: DriverConstraints,
    /// The blocks that follow the last one that is due, only to push it out.
    pushers: usize,
    takes_every_clock: bool,
    /// The idle clocks after a reset that let early signals be early.
    lead: u32,
    patience: u64,
    /// The idle clocks that end a run.
    pub longest_wait: u64,
    /// The clocks after the last word in which a beat too many would show.
    drain: u64,
    feedback: Feedback,
    pace: Pace,
    state: DriverState,
}

/// How far the driver has got, on the clock of its `vector`.
#[derive(Clone, Default)]
struct DriverState {
    vector: DriveVector,
    clock: usize,
    /// The block that is going in. After the stream's last block, its first one is sent again.
    block: usize,
    /// The number since reset of the packet that is going in.
    packet: usize,
    /// The beats of that packet that have gone in.
    beat: usize,
    /// A long wait that would run out of input raises this above the stream's blocks.
    blocks_due: usize,
    blocks_done: usize,
    beats_given: usize,
    gap_left: u32,
    /// The clocks of reset and of the lead after it, this one among them.
    reset_left: u32,
    stalled_clocks: usize,
    waits_done: usize,
    /// The blocks that had come out when the wait before ended.
    blocks_before_wait: usize,
    /// The clocks of the present long wait, once it has begun.
    waited: Option<usize>,
    idle: u64,
    has_waited_in_vain: bool,
    drained: u64,
}

impl<'a, V: PinValue<W>, const W: usize> StreamDriver<'a, V, W> {
    /// An instance that runs `alone` gives its number among those of its batch.
    pub fn new(
        contract: &'a Contract,
        pacing: Pacing,
        blocks: Box<dyn Blocks<W> + 'a>,
        alone: Option<usize>,
    ) -> Self {
        let (shape, has) = (&contract.interface().shape, |port| contract.has(port));
        let mut constraints = contract.constraints.clone();
        constraints.unbroken_words |= !has(Role::InValid);
        if !has(Role::InReady) && !contract.has_parity_slots() && !contract.is_generated() {
            // No encoder can take words faster than it sends them.
            let surplus = shape.beats_out().saturating_sub(shape.beats_in());
            constraints.word_gap = constraints.word_gap.max(surplus as u32);
        }
        let (takes_every_clock, patience) = (contract.takes_every_clock(), contract.patience());
        let may_reset = has(Role::Reset) && !constraints.reset_once;
        let is_possible = |wait: &Wait| match wait {
            Wait::FullReset => may_reset && has(Role::OutReady) && has(Role::InReady),
            Wait::Pause => {
                !constraints.unbroken_words && (shape.beats_in() > 1 || contract.has_parity_slots())
            }
            Wait::Idle => !takes_every_clock,
            Wait::Stall => can_stall_long(contract),
        };
        let latency = u64::from(contract.protocol.latency.unwrap_or(0));
        let mut driver = Self {
            contract,
            source: PacketSource::new(contract, pacing, blocks),
            junk: Junk::new(contract, &pacing, alone),
            pacing,
            waits: pacing.waits.iter().copied().filter(is_possible).collect(),
            pushers: contract.protocol.push_words as usize,
            takes_every_clock,
            lead: if takes_every_clock { 0 } else { contract.lead as u32 },
            patience,
            longest_wait: 4 * patience + 8 * shape.beats_in() as u64 + 4096 + latency,
            drain: if contract.is_generated() { 0 } else { 2 * shape.beats_out() as u64 + 16 },
            feedback: Feedback { in_ready: true, ..Feedback::default() },
            pace: Pace::new(&pacing, shape.beats_in().max(shape.beats_out()), may_reset),
            state: DriverState::default(),
            constraints,
        };
        driver.state.vector.ready = pacing.is_steady();
        if has(Role::Reset) || !takes_every_clock {
            driver.state.reset_left = driver.reset_length();
        }
        driver.offer(Tick::STEADY);
        driver
    }

    /// Says whether it answers `m_axis_tvalid` at once, as it always does `s_axis_tready`.
    #[inline(always)]
    pub fn watches_valid(&self) -> bool {
        let Pacing { pauses, halts_first, .. } = self.pacing;
        self.contract.has(Role::OutReady)
            && (pauses == Pauses::ShySink || halts_first || !self.waits.is_empty())
    }

    /// Says whether every block that is due has come out.
    #[inline(always)]
    pub fn has_all_out(&self) -> bool {
        self.wait().is_none() && !self.is_due(self.state.blocks_done) && !self.feedback.lingers
    }

    #[inline(always)]
    pub fn is_over(&self) -> bool {
        // What comes out after the last word of a core that is fed for ever is not the stream's.
        let drain = if self.pushers > 0 || self.takes_every_clock { 0 } else { self.drain };
        (self.has_all_out() && self.state.drained >= drain) || self.state.idle >= self.longest_wait
    }

    /// Sets the inputs of the present clock.
    #[inline(always)]
    pub fn write(&mut self, sample: &mut Sample<V>) {
        let (contract, state) = (self.contract, &self.state);
        let is_long_wait = state.waited.is_some_and(|clocks| clocks > SLOW_JUNK);
        let turn = if is_long_wait { state.clock / SLOW_JUNK } else { state.clock };
        let (mut vector, junk) = (state.vector, self.junk.on(turn));
        if !vector.valid || vector.reset {
            vector.last = contract.is_generated() && junk[0].highs().get(0);
            vector.write(contract, sample);
            return self.junk.write(turn, sample);
        }
        vector.write(contract, sample);
        if vector.is_slot {
            return BEAT_INPUTS.into_iter().for_each(|port| sample[port].fill(V::splat(false)));
        }
        let (packet, places) = (self.source.packet(state.packet), &contract.lanes);
        let (block, beat) = (&*packet.block, packet.plan.beat_of_block(state.beat));
        // Only our cores have promised to ignore padding, and the erasure flags of spare lanes.
        let spare = |place| if contract.is_generated() { junk[place] } else { V::splat(false) };
        for place in sample.place(Role::InData).skip(places.data_in.len()) {
            sample.bits[place] = spare(place);
        }
        for (index, &place) in places.data_in.iter().enumerate() {
            let Some(place) = place else { continue };
            sample.bits[place] = match block.data.get(beat * places.data_in.len() + index) {
                Some(&plane) => V::known(plane),
                None => junk[place],
            };
        }
        for (index, &place) in places.erased.iter().enumerate() {
            let Some(place) = place else { continue };
            sample.bits[place] = match block.erased.get(beat * places.erased.len() + index) {
                Some(&plane) => V::known(plane),
                None => spare(place),
            };
        }
        // The simulator's own traffic keeps the processor from fetching ahead.
        let next_beat = block.data.iter().skip((beat + 1) * places.data_in.len());
        next_beat.take(places.data_in.len()).for_each(simd::prefetch);
        let ports = [Role::InKeep, Role::InMode, Role::InTag];
        if ports.into_iter().any(|port| contract.has(port)) {
            let sideband =
                InputSideband::of_beat(contract.interface(), block.frame, state.beat, vector.last);
            for port in ports {
                for (bit, level) in sample[port].iter_mut().enumerate() {
                    *level = V::splat(sideband.bit(port, bit));
                }
            }
        }
    }

    /// Visits the inputs of at most so many clocks from the present one, as they will be if the
    /// outputs that it watches stay as they are. Asking a simulator on every clock would be slow.
    #[cfg(feature = "cli")]
    pub fn look_ahead(
        &mut self,
        clocks: usize,
        sample: &mut Sample<V>,
        mut visit: impl FnMut(&Sample<V>),
    ) {
        let present = (self.state.clone(), self.pace.clone());
        for _ in 0..clocks {
            self.write(sample);
            visit(sample);
            if self.needs_news() {
                break;
            }
            self.step();
            if self.is_over() {
                break;
            }
        }
        (self.state, self.pace) = present;
    }

    /// Says whether the next clock may depend on just how many words have come out.
    #[cfg(feature = "cli")]
    fn needs_news(&self) -> bool {
        let state = &self.state;
        let is_halting = self.pacing.halts_first && state.blocks_done == 0;
        let waits_for_room = self.stalls_with_no_ready() && state.waited.is_none();
        let may_give_up = state.waited.is_none() && state.block > self.last_block_for_wait();
        state.reset_left > 0
            || (is_halting && self.feedback.out_valid)
            || match self.wait() {
                Some(_) => waits_for_room || may_give_up,
                None => state.block + 1 >= self.pace.blocks_before_reset,
            }
    }

    /// Moves on to the next clock.
    #[inline(always)]
    pub fn advance(&mut self, feedback: Feedback) {
        self.feedback = feedback;
        self.source.retire(feedback.packets_done, self.state.packet);
        self.step();
    }

    #[inline(always)]
    fn step(&mut self) {
        let (vector, blocks_done) = (self.state.vector, self.source.blocks_done);
        let takes = vector.valid && !vector.reset && self.feedback.in_ready;
        let is_offered = !vector.reset && self.feedback.out_valid;
        let (gives, has_sent_all) = (is_offered && vector.ready, self.has_sent_all());
        // A core that is fed for ever goes on giving words, which are no progress.
        let has_finished_block =
            blocks_done > self.state.blocks_done && self.is_due(self.state.blocks_done);
        let state = &mut self.state;
        let is_on_purpose = state.gap_left > 0 || state.reset_left > 0 || state.waited.is_some();
        let moves = (takes && !has_sent_all) || gives || has_finished_block;
        state.idle = if moves || is_on_purpose { 0 } else { state.idle + 1 };
        state.has_waited_in_vain |= state.idle > self.patience + 1;
        state.beats_given += usize::from(gives);
        state.stalled_clocks =
            if gives { 0 } else { state.stalled_clocks + usize::from(is_offered) };
        (state.clock, state.blocks_done) = (state.clock + 1, blocks_done);
        state.gap_left = state.gap_left.saturating_sub(1);
        if takes {
            self.count_beat();
        }
        if self.state.reset_left > 0 {
            self.state.reset_left -= 1;
            (self.state.block, self.state.packet, self.state.beat) = (blocks_done, 0, 0);
            if self.state.reset_left == 0 {
                self.source.restart();
            }
        }
        self.state.drained += u64::from(self.has_all_out());
        let tick = match self.wait() {
            Some(wait) => Tick { ready: !self.go_on_waiting(wait, gives), ..Tick::STEADY },
            None => self.random_tick(),
        };
        if tick.reset {
            self.state.reset_left = self.reset_length();
        }
        if self.state.reset_left > 0 || takes || !vector.valid || vector.reset {
            self.offer(tick);
        }
        let state = &mut self.state;
        state.vector.ready = if self.pacing.pauses == Pauses::ShySink {
            is_offered || state.has_waited_in_vain
        } else if self.pacing.halts_first && blocks_done == 0 {
            // Only someone else's core may keep its answer back until the sink is ready.
            let is_impatient = state.idle > HALTING_PATIENCE && !self.contract.is_generated();
            let gives_up = state.has_waited_in_vain || is_impatient;
            // The beats of a halting block wait for 3, 2 and 1 clocks in turn.
            state.stalled_clocks >= 3 - state.beats_given % 3 || (!is_offered && gives_up)
        } else {
            tick.ready
        };
    }

    #[inline(always)]
    fn random_tick(&mut self) -> Tick {
        if !self.pacing.is_random() {
            return Tick::STEADY;
        }
        let (is_due, state) = (self.is_due(self.state.blocks_done), &self.state);
        let has_begun = state.packet + usize::from(state.beat > 0);
        self.pace.tick(Scene {
            blocks_done: state.blocks_done,
            has_word_in_flight: is_due && has_begun > self.feedback.packets_done,
            last_beat_is_next: self.feedback.last_beat_is_next,
            can_stall: self.contract.has(Role::OutReady),
        })
    }

    #[inline(always)]
    fn is_due(&self, block: usize) -> bool {
        block < self.source.count.max(self.state.blocks_due)
    }

    /// Says whether all that the last word needs behind it has gone in too.
    #[inline(always)]
    fn has_sent_all(&self) -> bool {
        self.state.block.checked_sub(self.pushers).is_some_and(|block| !self.is_due(block))
    }

    fn reset_length(&self) -> u32 {
        self.constraints.reset_clocks + self.lead
    }

    /// Gives the long wait that is under way, or is next.
    #[inline(always)]
    fn wait(&self) -> Option<Wait> {
        self.waits.get(self.state.waits_done).copied()
    }

    /// A core that cannot refuse input is stalled once it is empty, and gets just one word meanwhile.
    #[inline(always)]
    fn stalls_with_no_ready(&self) -> bool {
        self.wait() == Some(Wait::Stall) && !self.contract.has(Role::InReady)
    }

    /// A wait that a whole pass over the stream's words has had no place for is given up.
    fn last_block_for_wait(&self) -> usize {
        self.state.blocks_before_wait + self.source.count
    }

    /// Moves the present long wait on by a clock. Says whether it stalls the next one.
    fn go_on_waiting(&mut self, wait: Wait, gives: bool) -> bool {
        let shape = &self.contract.interface().shape;
        let (stall, last_block) = (wait.stall_clocks(shape), self.last_block_for_wait());
        let (needs_room, state) = (self.stalls_with_no_ready(), &mut self.state);
        state.blocks_due = state.blocks_due.max(state.block + 2);
        let is_over = match (state.waited, stall) {
            (None, _) if state.blocks_done > last_block => true,
            (None, _) => {
                let is_place = match needs_room {
                    true => state.block <= state.blocks_done + self.pushers,
                    false => {
                        gives && state.beats_given >= self.pacing.place_among(shape.beats_out())
                    }
                };
                state.waited = (stall.is_some() && is_place).then_some(0);
                return state.waited.is_some();
            }
            // A core that offers nothing meanwhile is left to the monitor's patience.
            (Some(waited), Some(clocks)) => {
                state.stalled_clocks >= clocks || waited > clocks + self.patience as usize
            }
            (Some(_), None) => state.gap_left == 0,
        };
        state.waited = state.waited.map(|waited| waited + 1);
        if is_over {
            (state.waits_done, state.waited, state.beats_given) = (state.waits_done + 1, None, 0);
            state.blocks_before_wait = state.blocks_done;
            // Each word that has met the wait must be judged before reset may drop it.
            self.pace.blocks_before_reset = self.pace.blocks_before_reset.max(state.block + 1);
            if wait == Wait::FullReset {
                self.state.reset_left = self.reset_length();
            }
        }
        stall.is_some()
    }

    /// Counts the beats of the packet that is going in, with its parity slots.
    #[inline(always)]
    fn beats_with_slots(&mut self) -> usize {
        let packet = self.source.packet(self.state.packet);
        match self.contract.has_parity_slots() {
            true => packet.block.frame.beats_out(self.contract.interface()).max(packet.plan.beats),
            false => packet.plan.beats,
        }
    }

    #[inline(always)]
    fn count_beat(&mut self) {
        let DriverConstraints { symbol_gap, word_gap, unbroken_words, .. } = self.constraints;
        let (beats, wait) = (self.beats_with_slots(), self.wait());
        let (ends, state) = (self.state.vector.ends, &mut self.state);
        state.gap_left = if ends { word_gap.max(symbol_gap) } else { symbol_gap };
        // A halting block pauses between its beats, or at its end if it cannot be broken. So do
        // the blocks that push it out.
        let is_halting = self.pacing.halts_first && state.block <= self.pushers;
        state.gap_left += u32::from(is_halting && ends == (unbroken_words || beats == 1));
        let waits_here = match wait {
            Some(Wait::Pause) => !ends && state.beat + 1 == self.pacing.place_among(beats),
            Some(Wait::Idle) => ends,
            _ => false,
        };
        if waits_here {
            (state.gap_left, state.waited) = (state.gap_left + LONG_WAIT as u32, Some(0));
        }
        if self.takes_every_clock {
            state.gap_left = 0;
        }
        state.beat += 1;
        if ends {
            state.block += usize::from(!self.source.packet(state.packet).plan.is_decoy);
            (state.packet, state.beat) = (state.packet + 1, 0);
        }
    }

    /// Chooses the source's side of the vector.
    #[inline(always)]
    fn offer(&mut self, tick: Tick) {
        let (state, beat) = (&self.state, self.state.beat);
        let (reset, ready) = (state.reset_left > self.lead, state.vector.ready);
        let must_go_on = self.takes_every_clock || (self.constraints.unbroken_words && beat > 0);
        let holds_back = self.stalls_with_no_ready()
            && beat == 0
            && state.block > state.blocks_done + self.pushers;
        let is_free = state.gap_left == 0 && !holds_back;
        let valid = is_free && (must_go_on || (tick.offer && !self.has_sent_all()));
        if state.reset_left > 0 || self.source.count == 0 || (!valid && beat == 0) {
            // Only our cores have promised to refuse a beat during reset.
            let valid =
                reset && tick.offer && self.contract.is_generated() && !self.pacing.is_quiet;
            self.state.vector = DriveVector { reset, valid, ready, ..DriveVector::default() };
            return;
        }
        let beats = self.beats_with_slots();
        let plan = &self.source.packet(self.state.packet).plan;
        self.state.vector = DriveVector {
            reset,
            valid,
            starts: valid && beat == 0,
            last: valid && plan.is_last(beat),
            ends: valid && beat + 1 == beats,
            is_slot: beat >= plan.beats,
            ready,
        };
    }
}
