//! The monitor itself: reset, and where each packet that comes out ends.

use super::input::{InputMonitor, Transaction};
use super::output::{StalledBeat, Watchdog};
use super::packet::OutputPacket;
use super::violation::{Followed, broken, broken_in, is_high, is_valid, level};
use crate::interface::Role;
use crate::kind::check::Sample;
use crate::sim::Instances;
use crate::verify::contract::Contract;
use crate::verify::framing::Allowed;
use crate::verify::report::Report;
use crate::verify::value::PinValue;

/// A packet that is so many times as long as the interface says has lost its `tlast`.
const LONGEST_PACKET: usize = 4;

#[derive(PartialEq)]
enum Phase {
    /// Before the first reset or input, a core may do anything.
    PoweringUp,
    Running,
    /// The count of beats is lost until the next reset.
    Derailed,
}

pub(crate) struct Monitor<'a, V, const W: usize> {
    contract: &'a Contract,
    is_one_for_one: bool,
    has_fixed_latency: bool,
    patience: u64,
    turns: usize,
    phase: Phase,
    pub input: InputMonitor<'a, V, W>,
    /// The packet that is coming out. It is whole on the clock that `has_packet`.
    pub packet: OutputPacket<V>,
    pub has_packet: bool,
    /// A beat waits at the input, and a core may already act on it.
    pub is_refusing: bool,
    /// How often `locked` has changed since reset. It starts low.
    pub lock_changes: usize,
    stalled: StalledBeat<V, W>,
    watchdog: Watchdog,
}

impl<'a, V: PinValue<W>, const W: usize> Monitor<'a, V, W> {
    pub fn new(contract: &'a Contract) -> Self {
        Self {
            contract,
            is_one_for_one: contract.spec.kind.is_one_for_one(),
            has_fixed_latency: contract.fixed_latency().is_some(),
            patience: contract.patience(),
            turns: contract.interface().shape.turns(),
            phase: Phase::PoweringUp,
            input: InputMonitor::new(contract, Vec::new()),
            packet: OutputPacket::default(),
            has_packet: false,
            is_refusing: false,
            lock_changes: 0,
            stalled: StalledBeat::none(),
            watchdog: Watchdog::default(),
        }
    }

    #[inline(always)]
    pub fn is_derailed(&self) -> bool {
        self.phase == Phase::Derailed
    }

    /// Gives up until the next reset.
    pub fn derail(&mut self) {
        self.start_again(Phase::Derailed);
    }

    fn start_again(&mut self, phase: Phase) {
        let mut spare = std::mem::take(&mut self.input.spare);
        spare.extend(self.input.in_flight.drain(..));
        (self.phase, self.input) = (phase, InputMonitor::new(self.contract, spare));
        (self.stalled, self.watchdog) = (StalledBeat::none(), Watchdog::default());
        self.packet.clear();
        (self.has_packet, self.lock_changes) = (false, 0);
    }

    /// Says whether broken framing has left it open which word someone else's core is answering.
    #[inline(always)]
    pub fn is_in_doubt(&self) -> bool {
        let is_open = |next: &Transaction<V>| next.is_passed || next.allowed != Allowed::RIGHT;
        !self.contract.is_generated() && self.input.in_flight.front().is_some_and(is_open)
    }

    /// Counts the beats of the next answer, going by the word that is next in flight.
    #[inline(always)]
    fn beats_due(&self) -> usize {
        let longest = || self.contract.interface().shape.beats_out();
        self.input.in_flight.front().map_or_else(longest, |next| next.beats_out)
    }

    #[inline(always)]
    pub fn last_beat_is_next(&self) -> bool {
        let beats = if self.has_packet { 0 } else { self.packet.beats };
        self.is_one_for_one
            && self.input.in_flight.front().is_some_and(|next| next.beats_out == beats + 1)
    }

    /// Takes the ports just before a rising edge, and says whether the core is in reset.
    #[inline(always)]
    pub fn clock(&mut self, sample: &Sample<V>, report: &mut Report) -> Followed<bool> {
        if std::mem::take(&mut self.has_packet) {
            self.packet.clear();
        }
        if is_high(sample, Role::Reset) {
            return self.reset(sample, report).map(|()| true);
        }
        if self.phase == Phase::PoweringUp && has_input(sample) {
            self.phase = Phase::Running;
        }
        if self.phase != Phase::Running {
            report.coverage.skipped_clocks += u64::from(self.is_derailed());
            return Ok(false);
        }
        level(sample, Role::Reset)?;
        if level(sample, Role::FramingError)?.is_some_and(|flag| flag != self.input.was_misframed) {
            return broken(
                "framing_error is not high on just the clock after a wrong s_axis_tlast or other broken framing",
            );
        }
        // Only the model can say whether a word that ends on this clock has an answer at all.
        let was_owed = self.is_one_for_one || self.is_owed();
        let is_refused = self.input.follow(report.clocks, sample, &mut report.coverage)?;
        match self.is_one_for_one && !self.is_in_doubt() {
            true => self.count_beats_out(sample, is_refused, report)?,
            false => self.follow_tlast(sample, [is_refused, was_owed], report)?,
        }
        Ok(false)
    }

    #[cold]
    fn reset(&mut self, sample: &Sample<V>, report: &mut Report) -> Followed {
        let in_flight = self.input.in_flight.len() * self.contract.interface().shape.depth;
        report.coverage.resets += u64::from(in_flight > 0);
        self.start_again(Phase::Running);
        if self.contract.is_generated() {
            let ready = sample[Role::InReady].first();
            let ready = ready.map_or(Instances::ZERO, |ready| ready.unlike(V::splat(false)));
            return broken_in(ready, || "s_axis_tready is high during reset".into());
        }
        // AXI4-Stream allows that, so someone else's core gets only a remark.
        report.ready_in_reset += u64::from(is_high(sample, Role::InReady));
        report.dropped += in_flight as u64;
        Ok(())
    }

    /// Follows the output where the word that went in says how long its answer is.
    #[inline(always)]
    fn count_beats_out(
        &mut self,
        sample: &Sample<V>,
        is_refused: bool,
        report: &mut Report,
    ) -> Followed {
        let (beat, clock) = (self.packet.beats, report.clocks);
        let valid =
            is_valid(sample, [Role::OutValid, Role::OutStart], beat > 0)?.unwrap_or_else(|| {
                let schedule = &mut self.input.schedule;
                schedule.front().is_some_and(|&due| due <= clock) && schedule.pop_front().is_some()
            });
        if valid && is_refused {
            let claims_the_end = || is_high(sample, Role::OutLast) || beat + 1 >= self.beats_due();
            if self.input.in_flight.front().is_none_or(|next| !next.is_whole && claims_the_end()) {
                self.input.preview(clock, sample, &mut report.coverage)?;
            }
        }
        // Someone else's status counts only with a codeword's last beat. The marks are checked below.
        let beats = self.beats_due();
        let has_status = beat + self.turns >= beats || self.contract.is_generated();
        self.stalled.check(self.contract, sample, valid, |port| match port {
            Role::OutLast | Role::OutStart => false,
            _ => has_status || !port.is_status(),
        })?;
        if !self.has_fixed_latency {
            self.check_progress(sample, valid, [is_refused, true])?;
        }
        if !valid {
            return Ok(());
        }
        let Some(is_whole) = self.input.in_flight.front().map(|next| next.is_whole) else {
            return broken("a beat came out with no word in flight");
        };
        // A packet of any length has no count to end its answer, so its own beats must bound that.
        if beats == usize::MAX && self.is_overlong() {
            return broken("far more beats have come out than have gone in");
        }
        let is_last = beat + 1 >= beats;
        for (port, due) in [(Role::OutLast, is_last), (Role::OutStart, beat == 0)] {
            if level(sample, port)?.is_some_and(|level| level != due) {
                let (name, level) = (port.name(), if due { "low" } else { "high" });
                let of = if beats == usize::MAX {
                    ", before the input's end".into()
                } else {
                    format!(" of {beats}")
                };
                return broken(&format!("{name} is {level} on beat {}{of}", beat + 1));
            }
        }
        self.has_packet = self.take_beat(sample, report)? && is_last;
        if self.has_packet && !is_whole {
            return broken("a word came out whole before it had all gone in");
        }
        Ok(())
    }

    /// Follows the output where only `m_axis_tlast` says where a packet ends.
    #[inline(always)]
    fn follow_tlast(
        &mut self,
        sample: &Sample<V>,
        [is_refused, was_owed]: [bool; 2],
        report: &mut Report,
    ) -> Followed {
        self.is_refusing = is_refused;
        let valid = level(sample, Role::OutValid)? == Some(true);
        let mark = if valid { level(sample, Role::OutLast)? } else { Some(false) };
        let is_last = mark.unwrap_or(self.packet.beats + 1 >= self.beats_due());
        let has_status = is_last || self.contract.is_generated();
        self.stalled.check(self.contract, sample, valid, |port| has_status || !port.is_status())?;
        self.check_progress(sample, valid, [is_refused, was_owed])?;
        if level(sample, Role::Locked)?
            .is_some_and(|is_locked| is_locked != (self.lock_changes % 2 == 1))
        {
            self.lock_changes += 1;
            report.coverage.lock_changes += 1;
        }
        // A packet may begin with words that have been dealt with, and end with later ones.
        let may_have_begun = !self.is_one_for_one && self.input.packets > 0;
        if valid && !is_refused && self.input.in_flight.is_empty() && !may_have_begun {
            return broken("a beat came out with no word in flight");
        }
        self.has_packet = valid && self.take_beat(sample, report)? && is_last;
        if self.is_overlong() {
            let when = if self.is_one_for_one { ", after broken framing" } else { "" };
            return broken(&format!("m_axis_tlast has not come{when}"));
        }
        if self.has_packet && is_refused && self.is_one_for_one {
            self.input.preview(report.clocks, sample, &mut report.coverage)?;
        }
        Ok(())
    }

    /// Says whether the packet that is coming out is far too long for the beats that have gone in.
    fn is_overlong(&self) -> bool {
        let shape = &self.contract.interface().shape;
        // A packet of any length may be many times the longest that the interface speaks of.
        let taken = self.input.in_flight.front().map_or(1, |next| next.beats_in);
        let words = match self.contract.interface().takes_one_stream() {
            true => 1 + self.input.packets,
            false => taken.div_ceil(shape.beats_in()),
        };
        self.packet.beats > LONGEST_PACKET * shape.beats_out() * words
    }

    /// Follows a beat that is on offer at the output, and says whether it is taken.
    #[inline(always)]
    fn take_beat(&mut self, sample: &Sample<V>, report: &mut Report) -> Followed<bool> {
        if level(sample, Role::OutReady)? != Some(false) {
            return self.packet.push(self.contract, report.clocks, sample).map(|()| true);
        }
        report.coverage.output_stalls += 1;
        self.stalled.keep(self.contract, sample);
        if let Some(limit) = &mut self.input.hold_limit {
            limit.stall(report.clocks);
        }
        Ok(false)
    }

    #[inline(always)]
    fn check_progress(
        &mut self,
        sample: &Sample<V>,
        valid: bool,
        [is_refused, may_be_owed]: [bool; 2],
    ) -> Followed {
        match valid {
            true => self.watchdog.feed(sample, self.patience),
            false => {
                let is_owed = may_be_owed && self.is_owed();
                self.watchdog.wait(sample, is_owed, is_refused, self.patience)
            }
        }
    }

    /// Says whether a word has gone in, with all that it needs behind it.
    #[inline(always)]
    fn is_owed(&self) -> bool {
        let packets = &self.input.in_flight;
        if self.contract.interface().resyncs {
            // An iterator of a ring costs more than the rest of an idle clock.
            return (0..packets.len())
                .map(|index| &packets[index])
                .any(|packet| packet.is_due() && packet.is_whole && !packet.allowed.has_slipped);
        }
        let last = self.contract.protocol.push_words as usize;
        packets.get(last).is_some_and(|packet| packet.is_whole)
            && (packets.len() > last + 1 || self.input.slots_left == 0)
    }
}

/// Says whether a core that has had no reset is being given its first beat.
fn has_input<V: PinValue<W>, const W: usize>(sample: &Sample<V>) -> bool {
    let is_known = |port| sample[port].iter().all(|bit: &V| bit.unknowns().is_zero());
    let strobe = [Role::InValid, Role::InStart].into_iter().find(|&port| sample.has(port));
    is_known(Role::Reset) && strobe.map_or(is_known(Role::InData), |strobe| is_high(sample, strobe))
}
