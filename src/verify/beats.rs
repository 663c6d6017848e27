//! Words as the beats that carry them, for the testbench that goes with a core.

use itertools::Itertools;

use super::contract::Contract;
use super::driver::PacketPlan;
use super::framing::{Allowed, InputSideband, WordFinder, sideband_out};
use super::spec::Spec;
use crate::field::Symbol;
use crate::interface::{Format, Group, Port, Role};
use crate::kind::Core;
use crate::kind::check::{Answer, Coverage, Model, Status, Word, to_bits};

/// One beat has a value for each port of the stream's payload, in their order.
pub(crate) type Transfer = Vec<PortValue>;

pub(crate) struct PortValue {
    /// The lowest is first.
    pub bits: Vec<bool>,
    /// The core is held to it.
    pub matters: bool,
}

/// The beats of a generated core's two streams since reset.
pub(crate) struct Transcript {
    contract: Contract,
    model: Box<dyn Model>,
    finder: WordFinder,
    /// Each has beside it whether it breaks the framing.
    pub inputs: Vec<(Transfer, bool)>,
    pub outputs: Vec<Transfer>,
    /// `locked` rises before the last of those.
    pub must_have_locked: bool,
}

impl Transcript {
    pub fn new(core: &Core, spec: &Spec) -> Self {
        let (contract, model) = (Contract::of_netlist(core, spec), spec.model.after_reset());
        let finder = WordFinder::new(contract.framing_rule());
        Self {
            contract,
            model,
            finder,
            inputs: Vec::new(),
            outputs: Vec::new(),
            must_have_locked: false,
        }
    }

    /// Adds a block, which has `shape.depth` words.
    pub fn send(&mut self, block: &[Word]) {
        let mut block = block.to_vec();
        block.iter_mut().for_each(|word| self.contract.fit(word));
        let beats = block[0].frame().beats_in(self.contract.interface());
        self.send_as(&block, &PacketPlan::whole(beats));
    }

    /// Adds a longest block with no `tlast`, then with a beat lost, and then whole.
    pub fn break_framing(&mut self, block: &[Word]) {
        let beats = block[0].frame().beats_in(self.contract.interface());
        self.send_as(block, &PacketPlan::decoy(beats, 0..0, false));
        if self.contract.interface().can_slip() {
            self.send_as(block, &PacketPlan::decoy(beats, 0..1, true));
        }
        if self.finder.rule.drops_word() {
            self.send(block);
        }
        self.send(block);
    }

    fn send_as(&mut self, block: &[Word], packet: &PacketPlan) {
        let (interface, frame, mut allowed) =
            (self.contract.interface(), block[0].frame(), Allowed::RIGHT);
        let (format, depth) = (&interface.shape.input, interface.shape.depth);
        for index in 0..packet.beats {
            let sideband = InputSideband::of_beat(interface, frame, index, packet.is_last(index));
            let places = || places(format, packet.beat_of_block(index));
            let value = |&Port { role, width, .. }: &Port| {
                // Spare lanes have ones, so that a core which takes them for data fails.
                let symbol =
                    |place: usize| *block[place % depth].symbols.get(place / depth).unwrap_or(&!0);
                let bits = match role {
                    Role::InData => data(format, places().map(symbol)),
                    Role::InLast => vec![sideband.last],
                    Role::InErased => places()
                        .map(|place| block[place % depth].erased.contains(&(place / depth)))
                        .collect(),
                    Role::InKeep | Role::InMode | Role::InTag => {
                        (0..width).map(|bit| sideband.bit(role, bit)).collect()
                    }
                    _ => unreachable!("{role:?} is no part of a beat going in"),
                };
                PortValue { bits, matters: true }
            };
            let reading = self.finder.take(interface, &sideband, &mut Coverage::default());
            allowed = reading.end.unwrap_or(allowed);
            self.inputs.push((
                interface.payload(Group::InputStream).map(value).collect(),
                reading.is_misframed && !interface.takes_one_stream(),
            ));
        }
        if allowed == Allowed::LOST {
            return;
        }
        let largest = Symbol::MAX >> (16 - format.symbol_bits);
        let has_locked = self.model.lock_changes() > 0;
        let answer = |word: &Word| {
            let (mut word, mut answers) =
                (Word { is_spoilt: !allowed.right, ..word.clone() }, Vec::new());
            if allowed.has_slipped && !self.contract.spec.kind.is_one_for_one() {
                // What follows may depend on the word as the core has padded it.
                let beats =
                    (0..packet.beats).map(|index| packet.beat_of_block(index) * format.lanes);
                let kept = beats.flat_map(|first| {
                    (first..first + format.lanes)
                        .map(|place| *word.symbols.get(place).unwrap_or(&largest))
                });
                word.symbols =
                    kept.pad_using(word.symbols.len(), |_| 0).take(word.symbols.len()).collect();
            }
            self.model.push(&word, &mut answers);
            answers
        };
        let answers = block.iter().map(answer).collect_vec();
        for packet in 0..answers[0].len() {
            let answers = answers.iter().map(|own| &own[packet]).collect_vec();
            self.must_have_locked |= has_locked;
            self.answer(
                block,
                &answers,
                !allowed.right && self.contract.spec.kind.is_one_for_one(),
            );
        }
    }

    /// Adds the beats of a packet out. One that `is_spoilt` has any data, and every status failed.
    fn answer(&mut self, block: &[Word], answers: &[&Answer], is_spoilt: bool) {
        let (interface, frame) = (self.contract.interface(), block[0].frame());
        let (shape, format) = (&interface.shape, &interface.shape.output);
        let symbols = answers[0].symbols.len() * shape.depth;
        let (beats, padded) = (format.beats(symbols), symbols + frame.ones_after(interface));
        for beat in 0..beats {
            let (last, first) = (beat + 1 == beats, beat * format.lanes % shape.depth);
            let words = first..first + shape.substreams();
            let status = |word: usize| {
                if is_spoilt { Status { failed: true, corrected: 0 } } else { answers[word].status }
            };
            let lanes = |format: &Format, of: fn(&Answer) -> &[Symbol], ones_until: usize| {
                let symbol = |place: usize| {
                    let own = of(answers[place % shape.depth]).get(place / shape.depth);
                    own.copied().unwrap_or((place < ones_until).into())
                };
                data(format, places(format, beat).map(symbol))
            };
            let value = |&Port { role, width, matters_with, .. }: &Port| {
                let bits = match role {
                    Role::OutData => lanes(format, |answer| &answer.symbols, padded),
                    Role::OutErrors => {
                        lanes(&self.contract.lanes.error_format, |answer| &answer.errors, 0)
                    }
                    Role::Syndrome => to_bits(&answers[0].syndrome, format.symbol_bits),
                    Role::OutLast => vec![last],
                    Role::OutStatus => to_bits(
                        &words.clone().map(|word| status(word).to_bits()).collect_vec(),
                        shape.status_bits,
                    ),
                    _ => (0..width)
                        .map(|bit| {
                            sideband_out(interface, frame, symbols - beat * format.lanes, role, bit)
                        })
                        .collect(),
                };
                let is_due = last || !matters_with.contains(&Role::OutLast);
                let is_free = |word: usize| {
                    is_spoilt || self.contract.spec.ignores_data(&block[word], status(word))
                };
                let is_given_up = matches!(role, Role::OutData | Role::OutErrors | Role::Syndrome)
                    && words.clone().any(is_free);
                PortValue { bits, matters: is_due && !is_given_up }
            };
            self.outputs.push(interface.payload(Group::OutputStream).map(value).collect());
        }
    }
}

/// Gives the number in its block of the symbol in each lane of a beat.
fn places(format: &Format, beat: usize) -> impl Iterator<Item = usize> {
    (0..format.lanes).map(move |lane| beat * format.lanes + format.lane(lane))
}

/// Gives the bits of a data port that has these symbols in its lanes.
fn data(format: &Format, lanes: impl Iterator<Item = Symbol>) -> Vec<bool> {
    let mut bits = to_bits(&lanes.collect_vec(), format.symbol_bits);
    bits.resize(format.port_bits(), false);
    bits
}
