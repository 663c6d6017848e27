//! What a link's core is tried on: random frames, and for a receiver all that can happen to them on the way.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use itertools::Itertools;
use rand::Rng;
use rand_distr::StandardNormal;
use rustc_hash::FxBuildHasher;

use super::core::LinkCore;
use crate::codec::{Chain, Codec, Packet, SoftBits};
use crate::error::Result;
use crate::field::Symbol;
use crate::interface::Role;
use crate::kind::check::{
    Answer, Model, Random, Word, WordKind, WordMaker, fill_symbols, only_answer, random_for,
};

/// What happens to the words of a receiver that counts its frames, and of one that searches for them.
const OF_FRAMES: [WordKind; 4] =
    [WordKind::Clean, WordKind::WrongBit, WordKind::Gaussian, WordKind::Burst];
const OF_A_STREAM: [WordKind; 16] = {
    use WordKind::*;
    [
        Clean,
        Clean,
        Clean,
        Clean,
        WrongBit,
        Gaussian,
        Gaussian,
        Gaussian,
        Burst,
        Burst,
        Slip,
        Gap,
        Turn,
        DamagedMarker,
        DamagedMarker,
        StrayMarker,
    ]
};

/// A word's random symbols only seed what is done to it, so that a maker and the line agree on that.
#[derive(Clone)]
pub(super) struct Impairments {
    kinds: &'static [WordKind],
    /// A transmitter's frames mostly start with this.
    first_byte: Option<Symbol>,
}

impl Impairments {
    pub fn new(core: &LinkCore) -> Self {
        match (core.is_receiver, core.interface.has(Role::Locked)) {
            (false, _) => Self { kinds: &[WordKind::Plain], first_byte: core.link.first_byte() },
            (true, false) => Self { kinds: &OF_FRAMES, first_byte: None },
            (true, true) => Self { kinds: &OF_A_STREAM, first_byte: None },
        }
    }

    fn draw(&self, word: &Word) -> (WordKind, Random) {
        let mut rng = random_for(FxBuildHasher.hash_one(&word.symbols), 0);
        (self.kinds[rng.random_range(0..self.kinds.len())], rng)
    }
}

impl WordMaker for Impairments {
    fn make(&self, index: u64, _: &mut Random, word: &mut Word) -> WordKind {
        word.symbols[0] = self.first_byte.filter(|_| index % 16 != 15).unwrap_or(word.symbols[0]);
        self.draw(word).0
    }

    fn without_errors(&self, word: &Word) -> Vec<Symbol> {
        word.symbols.clone()
    }
}

/// A transmitter and a channel. Each word becomes the next frame, or the next piece of the stream.
#[derive(Clone)]
pub(super) struct LineSimulator {
    impairments: Impairments,
    /// The stages up to the marker, and those after it. They are kept as they were at reset too.
    stages: [Chain; 2],
    fresh: [Chain; 2],
    searches: bool,
    has_any_length: bool,
    frame_symbols: usize,
    symbol_bits: usize,
    first_byte: Option<Symbol>,
    marker_bits: usize,
    sequence: Option<u64>,
    /// The values that the port takes, its lanes, and the noise at which the link about stops working.
    soft: SoftBits,
    port: (usize, usize),
    worst_deviation: f32,
    /// The signal that has been sent and not yet taken, as 1 and -1.
    line: VecDeque<f32>,
    has_begun: bool,
    /// So many more frames have a copy of their marker at this place.
    strays: (usize, usize),
    quarter_turns: usize,
}

impl LineSimulator {
    pub fn new(core: &LinkCore) -> Result<Self> {
        let (link, stages) = (&core.link, core.link.stages.len());
        let marker = link.marker().map(|index| &link.stages[index]);
        let split = link.marker().map_or(stages, |index| index + 1);
        let fresh = [core.encoders(0..split)?, core.encoders(split..stages)?];
        let [sent, coded] = link.last().place.bits.unwrap_or([1, 2]).map(|bits| bits as f32);
        let (symbol_bits, line) = (core.formats[0].symbol_bits, core.formats[1]);
        Ok(Self {
            impairments: Impairments::new(core),
            stages: fresh.clone(),
            fresh,
            searches: core.searches(),
            has_any_length: link.message_bits().is_none(),
            frame_symbols: core.message_bits / symbol_bits,
            symbol_bits,
            first_byte: link.first_byte(),
            marker_bits: marker.map_or(0, |marker| marker.nature.marker_bits.max(8)),
            sequence: marker.and_then(|marker| marker.place.sequence()),
            soft: core.soft().map_or(SoftBits::new(1), Ok)?,
            port: (line.lanes, if core.soft().is_some() { 1 } else { line.symbol_bits }),
            worst_deviation: if core.soft().is_some() { 0.6 * (coded / sent).sqrt() } else { 0.5 },
            line: VecDeque::new(),
            has_begun: false,
            strays: (0, 0),
            quarter_turns: 0,
        })
    }

    /// Gives the bits of a random frame, with its marker. One that no transmitter may send is left out.
    fn frame(&mut self, symbols: usize, rng: &mut Random) -> Vec<Symbol> {
        let mut frame = vec![0; symbols];
        if rng.random_range(0..16) > 0 {
            fill_symbols(rng, &mut frame, Symbol::MAX >> (16 - self.symbol_bits));
        }
        frame[0] = self.first_byte.unwrap_or(frame[0]);
        self.stages[0].answer(frame.into()).map_or(Vec::new(), |sent| sent.symbols)
    }

    fn send(&mut self, bits: Vec<Symbol>) {
        let sent = self.stages[1].push(&mut Packet::from(bits), &mut |sent| {
            self.line.extend(sent.symbols.iter().map(|&bit| f32::from(2 * bit) - 1.0));
            Ok(())
        });
        sent.expect("the stages after a marker take any bits");
    }

    /// Makes so many bits of silence, of noise or of the scrambler's own sequence.
    fn filler(&self, count: usize, rng: &mut Random) -> Vec<Symbol> {
        let (choice, mut state) = (rng.random_range(0..3), rng.random::<u64>() | 1);
        let bit = |_| match (choice, self.sequence) {
            (0, _) => 0,
            (1, Some(taps)) => {
                state = state << 1 | u64::from((state & taps).count_ones() & 1);
                state as Symbol & 1
            }
            _ => rng.random_range(0..2),
        };
        (0..count).map(bit).collect()
    }

    /// Sends frames until the line has so many values. What happens to the frames themselves happens to the first.
    fn fill_line(&mut self, count: usize, mut kind: WordKind, rng: &mut Random) {
        while self.line.len() < count
            || matches!(kind, WordKind::Gap | WordKind::DamagedMarker | WordKind::StrayMarker)
        {
            let longest = if rng.random_range(0..4) == 0 {
                self.frame_symbols
            } else {
                self.frame_symbols.min(24)
            };
            let symbols = if self.has_any_length {
                rng.random_range(1..=longest)
            } else {
                self.frame_symbols
            };
            let (mut bits, marker) = (self.frame(symbols, rng), self.marker_bits);
            let length = bits.len();
            match std::mem::replace(&mut kind, WordKind::Clean) {
                _ if length == 0 => {}
                // A gap may keep the spacing of the frames, and may start just after a marker.
                WordKind::Gap => match rng.random_range(0..3) {
                    0 => bits = self.filler(length * rng.random_range(1..4), rng),
                    1 => drop(bits.splice(marker.., self.filler(length - marker, rng))),
                    _ => drop(bits.splice(..0, self.filler(rng.random_range(1..3 * length), rng))),
                },
                WordKind::DamagedMarker => {
                    let (share, start) = (
                        rng.random_range(1..=8),
                        if self.has_any_length && rng.random() { length - marker } else { 0 },
                    );
                    bits[start..start + marker].iter_mut().for_each(|bit| {
                        *bit ^= Symbol::from(rng.random_range(0..64) < share * share)
                    });
                }
                WordKind::StrayMarker => {
                    self.strays = (rng.random_range(1..12), rng.random_range(0..length))
                }
                _ => {}
            }
            if self.strays.0 > 0 && self.strays.1 + marker <= bits.len() {
                bits.copy_within(..marker, self.strays.1);
            }
            self.strays.0 = self.strays.0.saturating_sub(1);
            if self.has_any_length && rng.random() {
                bits.extend(self.filler(rng.random_range(0..100), rng));
            }
            self.send(bits);
        }
    }

    /// Takes the next piece of the stream.
    fn piece(&mut self, count: usize, kind: WordKind, rng: &mut Random) -> Vec<f32> {
        let can_slip = self.impairments.kinds.contains(&WordKind::Slip);
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        let late_start = if is_first && can_slip && rng.random() {
            rng.random_range(0..count.min(4096))
        } else {
            0
        };
        let slip = if kind == WordKind::Slip {
            [1, 1, 2, 3, 8, 16, 48][rng.random_range(0..7)]
        } else {
            0
        };
        self.fill_line(late_start + count + slip, kind, rng);
        self.line.drain(..late_start);
        let at = rng.random_range(0..count);
        if rng.random() {
            self.line.drain(at..at + slip);
        } else {
            (0..slip).for_each(|_| self.line.insert(at, 1.0));
        }
        let mut piece = self.line.drain(..count).collect_vec();
        let before = self.quarter_turns;
        if kind == WordKind::Turn {
            // Few receivers are built for a quarter turn, so one is soon undone.
            self.quarter_turns = (before / 2 * 2 + [2, 2, 2, 1][rng.random_range(0..4)]) % 4;
        } else if rng.random_range(0..4) == 0 {
            self.quarter_turns = before / 2 * 2;
        }
        for (index, pair) in piece.chunks_mut(2).enumerate() {
            let turns = if 2 * index < at { before } else { self.quarter_turns };
            if let ([i, q], 1) = (&mut *pair, turns % 2) {
                (*i, *q) = (-*q, *i);
            }
            pair.iter_mut().filter(|_| turns >= 2).for_each(|value| *value = -*value);
        }
        piece
    }

    /// Takes the next frame. Where lengths vary, instances that share a handshake must agree on them, so they
    /// follow from the word's own, and one in eight is cut short.
    fn whole_frame(&mut self, count: usize, rng: &mut Random) -> Vec<f32> {
        let (lanes, bits) = self.port;
        let symbols = match self.has_any_length {
            true => (count * bits / self.symbol_bits % self.frame_symbols + 1)
                .next_multiple_of((lanes * bits).div_ceil(self.symbol_bits)),
            false => self.frame_symbols,
        };
        let sent = self.frame(symbols, rng);
        self.send(sent);
        let lost = if self.has_any_length && count / lanes % 8 == 5 {
            count * 7 / lanes % (self.line.len() / (lanes * bits))
        } else {
            0
        };
        self.line.truncate(self.line.len() - lost * lanes * bits);
        self.line.drain(..).collect()
    }
}

impl Model for LineSimulator {
    fn push(&mut self, word: &Word, answers: &mut Vec<Answer>) {
        let ((kind, mut rng), count) = (self.impairments.draw(word), word.symbols.len());
        let mut signal = if self.searches {
            self.piece(count, kind, &mut rng)
        } else {
            self.whole_frame(count, &mut rng)
        };
        let at = rng.random_range(0..signal.len());
        match kind {
            WordKind::WrongBit => signal[at] = -signal[at],
            WordKind::Gaussian => {
                let deviation = self.worst_deviation * rng.random_range(0.6..1.1);
                signal
                    .iter_mut()
                    .for_each(|value| *value += deviation * rng.sample::<f32, _>(StandardNormal));
            }
            WordKind::Burst => {
                let length = (signal.len() as f32).powf(rng.random()) as usize;
                signal
                    .iter_mut()
                    .skip(at)
                    .take(length)
                    .for_each(|value| *value = 1.5 * rng.sample::<f32, _>(StandardNormal));
            }
            _ => {}
        }
        // Two's complement has a second symbol for a sure 0, which no rounding gives.
        let (soft, lowest) = (self.soft, 1 << (self.soft.width() - 1));
        let symbol = |&value: &f32| {
            if value < -2.0 && soft.width() > 1 {
                lowest
            } else {
                soft.symbol(value * soft.best_mean())
            }
        };
        let grouped =
            |values: &[f32]| values.iter().fold(0, |high, value| high << 1 | symbol(value));
        only_answer(answers, word).symbols = signal.chunks(self.port.1).map(grouped).collect();
    }

    fn after_reset(&self) -> Box<dyn Model> {
        Box::new(Self {
            stages: self.fresh.clone(),
            line: VecDeque::new(),
            has_begun: false,
            strays: (0, 0),
            quarter_turns: 0,
            ..self.clone()
        })
    }

    fn has_state(&self) -> bool {
        true
    }
}
