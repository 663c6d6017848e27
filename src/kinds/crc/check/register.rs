//! A CRC's `remainder` core, which has no handshake: its register, or one step of it.

use crate::crc::CrcSymbols;
use crate::field::Symbol;
use crate::interface::Role;
use crate::kind::check::{
    Answer, BareCircuit, BareInputs, BareWiring, Bit, CircuitChecker, Coverage, Mismatch, Sample,
    Symptom, Word, data_port_bits, kept_symbols, symbols,
};
use crate::kinds::crc::CrcCore;
use crate::kinds::crc::core::Job;

/// A longer packet is still judged, but not shown.
const MOST_SYMBOLS_SHOWN: usize = 1 << 16;

/// Gives a CRC as the answer of a `remainder` core, which has the top bit first.
pub(super) fn bits_of_crc(crc: &CrcSymbols, value: u128) -> Vec<Symbol> {
    (0..crc.crc.width).rev().map(|bit| (value >> bit & 1) as Symbol).collect()
}

/// Reads the answer of a `remainder` core as a number.
#[cfg(feature = "cli")]
pub(crate) fn crc_of_bits(bits: &[Symbol]) -> u128 {
    bits.iter().fold(0, |value, &bit| value << 1 | u128::from(bit))
}

fn value_of(port: &[Bit]) -> Option<u128> {
    port.iter().rev().try_fold(0, |value, &bit| Some(value << 1 | u128::from(bit?)))
}

fn top_bit_first(port: &[Bit]) -> Vec<Option<Symbol>> {
    port.iter().rev().map(|bit| bit.map(Symbol::from)).collect()
}

impl BareCircuit for CrcCore {
    fn inputs(&self, word: &Word, _: bool) -> BareInputs {
        let (format, crc) = (&self.interface.shape.input, &self.symbols.crc);
        let (beats, chunks) = (format.beats(word.symbols.len()), word.symbols.chunks(format.lanes));
        let mut ports = vec![(Role::InData, data_port_bits(format, &word.symbols))];
        if self.job == Job::Step {
            let mut register = crc.init;
            let states = chunks.flat_map(|symbols| {
                let state = crc.oriented(register);
                register = crc.divide(register, self.symbols.bits_of(symbols));
                (0..crc.width).map(move |bit| state >> bit & 1 == 1)
            });
            ports.push((Role::InState, states.collect()));
        } else {
            ports.push((Role::InKeep, chunks.flat_map(|beat| format.keep(beat.len())).collect()));
            ports.push((Role::InLast, (1..=beats).map(|number| number == beats).collect()));
        }
        BareInputs { beats, ports }
    }

    fn answer(&self, readings: &[Sample]) -> Answer {
        let value = value_of(&readings[0][Role::OutData]).unwrap_or(0);
        let xorout = if self.job == Job::Step { self.symbols.crc.xorout } else { 0 };
        Answer { symbols: bits_of_crc(&self.symbols, value ^ xorout), ..Answer::default() }
    }

    fn checker(&self, wiring: BareWiring) -> Box<dyn CircuitChecker + '_> {
        Box::new(RegisterChecker {
            core: self,
            first_clears: wiring.first_clears,
            packet: None,
            is_cleared: false,
            has_compared: false,
            words: 0,
        })
    }
}

struct RegisterChecker<'a> {
    core: &'a CrcCore,
    first_clears: bool,
    packet: Option<PacketSoFar>,
    /// The register has been emptied, so the next beat starts a packet with no `first`.
    is_cleared: bool,
    has_compared: bool,
    /// With no clock, each step counts as a word.
    words: u64,
}

/// The packet since the last `first`.
#[derive(Default)]
struct PacketSoFar {
    /// The reference's register.
    register: u128,
    shown: Option<Vec<Symbol>>,
    /// Nothing more can be said of it: it has been found wrong, or has gone on after a partial beat.
    is_closed: bool,
    has_ended: bool,
    /// It has had a beat since its CRC could last be read.
    is_unread: bool,
}

impl CircuitChecker for RegisterChecker<'_> {
    fn clock(&mut self, sample: &Sample, coverage: &mut Coverage) -> Option<Mismatch> {
        if sample.is_high(Role::Reset) {
            (self.packet, self.is_cleared) = (None, !sample.has(Role::First));
            return None;
        }
        if self.core.job == Job::Step {
            self.check_step(sample)
        } else {
            self.follow(sample, coverage)
        }
    }

    fn words(&self) -> u64 {
        self.words
    }

    fn has_word_in_flight(&self) -> bool {
        self.packet.as_ref().is_some_and(|packet| packet.is_unread && !packet.is_closed)
    }

    fn has_compared(&self) -> bool {
        self.has_compared
    }
}

impl RegisterChecker<'_> {
    fn check_step(&mut self, sample: &Sample) -> Option<Mismatch> {
        let CrcCore { symbols: written, interface, .. } = self.core;
        let (crc, state) = (&written.crc, value_of(&sample[Role::InState])?);
        let beat: Vec<_> =
            symbols(&interface.shape.input, &sample[Role::InData]).collect::<Option<_>>()?;
        (self.words, self.has_compared) = (self.words + 1, true);
        let due = crc.oriented(crc.divide(crc.oriented(state), written.bits_of(&beat)));
        (value_of(&sample[Role::OutData]) != Some(due)).then(|| {
            let problem = format!("the step from the state {} is wrong", crc.hex(state));
            let (due, got) = (bits_of_crc(written, due), top_bit_first(&sample[Role::OutData]));
            Mismatch::of_value(problem, self.words - 1, Some(beat), due, got)
        })
    }

    /// The output is judged whenever it could be read: on a clock that does not go on with the
    /// packet, or on every clock if the core cannot be stopped. A core that has `last` owes
    /// nothing until then.
    fn follow(&mut self, sample: &Sample, coverage: &mut Coverage) -> Option<Mismatch> {
        let (crc, can_stop) = (&self.core.symbols, sample.has(Role::Enable));
        let takes = !can_stop || sample.is_high(Role::Enable);
        let starts = takes && (std::mem::take(&mut self.is_cleared) || sample.is_high(Role::First));
        let (has_last, is_last) = (sample.has(Role::InLast), sample.is_high(Role::InLast));
        let is_read = |packet: &&mut PacketSoFar| {
            !packet.is_closed && (starts || !takes || !can_stop) && (packet.has_ended || !has_last)
        };
        let read = self.packet.as_mut().filter(is_read);
        self.has_compared |= read.is_some();
        let mismatch = read.and_then(|packet| packet.check(crc, sample, self.words - 1));

        coverage.input_pauses += u64::from(!takes && self.packet.is_some());
        if self.first_clears && !takes && sample.is_high(Role::First) {
            (self.packet, self.is_cleared) = (None, true);
        }
        self.is_cleared |= takes && is_last && !sample.has(Role::First);
        if starts {
            self.words += 1;
            coverage.back_to_back += u64::from(self.packet.is_some());
            let (register, shown) = (crc.crc.init, Some(Vec::new()));
            self.packet = Some(PacketSoFar { register, shown, ..PacketSoFar::default() });
        }
        let Some(packet) = self.packet.as_mut().filter(|packet| takes && !packet.is_closed) else {
            return mismatch;
        };
        let shape = &self.core.interface.shape;
        let keep = if is_last || !has_last { &sample[Role::InKeep][..] } else { &[] };
        let taken = keep.iter().copied().collect::<Option<Vec<_>>>().and_then(|keep| {
            let count = kept_symbols(&shape.input, &keep);
            coverage.broken_keeps += u64::from(!keep.is_empty() && keep != shape.input.keep(count));
            coverage.count_last_beat(shape, count);
            symbols(&shape.input, &sample[Role::InData]).take(count).collect::<Option<Vec<_>>>()
        });
        let Some(taken) = taken else {
            packet.is_closed = true;
            let problem = "X or Z in the word that went in".into();
            return mismatch.or(Some(Mismatch::of(Symptom::Unknown, problem, 0, self.words - 1)));
        };
        let ends = is_last || taken.len() < shape.input.lanes;
        packet.is_closed = std::mem::replace(&mut packet.has_ended, ends);
        coverage.skipped_clocks += u64::from(packet.is_closed);
        packet.is_unread = can_stop;
        packet.register = crc.crc.divide(packet.register, crc.bits_of(&taken));
        packet.shown = packet.shown.take().filter(|shown| shown.len() < MOST_SYMBOLS_SHOWN);
        packet.shown.iter_mut().for_each(|shown| shown.extend(&taken));
        mismatch
    }
}

impl PacketSoFar {
    fn check(&mut self, crc: &CrcSymbols, sample: &Sample, word: u64) -> Option<Mismatch> {
        self.is_unread = false;
        let due = crc.crc.finish(self.register);
        let problem = match value_of(&sample[Role::OutData]) {
            None => "X or Z in the CRC",
            Some(got) if got != due => "the CRC is wrong",
            Some(_) => return None,
        };
        self.is_closed = true;
        let (due, got) = (bits_of_crc(crc, due), top_bit_first(&sample[Role::OutData]));
        Some(Mismatch::of_value(problem.into(), word, self.shown.take(), due, got))
    }
}
