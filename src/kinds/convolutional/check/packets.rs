//! The packets that a decoder is tried on.

use itertools::Itertools;
use rand::Rng;

use super::super::code::Convolutional;
use super::super::reference::{ShiftRegister, Trellis};
use super::PortValues;
use super::model::Certainty;
use crate::field::Symbol;
use crate::interface::Rate;
use crate::kind::check::{Random, Word, WordKind, WordMaker, add_noise};

/// Makes packets that a decoder must correct, and those that strain its metrics and its tie-breaking.
pub(crate) struct NoisyPackets {
    code: Convolutional,
    encoder: ShiftRegister,
    rate: Rate,
    port: PortValues,
    certainty: Certainty,
    /// Most of them have an answer that is sure, since only those show a fault in someone else's core.
    is_foreign: bool,
}

impl NoisyPackets {
    pub(super) fn new(
        code: &Convolutional,
        port: PortValues,
        certainty: Certainty,
        is_foreign: bool,
    ) -> Self {
        Self {
            code: code.clone(),
            encoder: ShiftRegister::new(code),
            rate: code.rate(),
            port,
            certainty,
            is_foreign,
        }
    }

    /// Makes a packet at full scale, which every right decoder corrects.
    #[cfg(feature = "cli")]
    pub fn with_lone_errors(&self, rng: &mut Random, message: &[Symbol]) -> Vec<Symbol> {
        let mut packet = self.encoder.clone().encode(message);
        self.add_lone_errors(rng, &mut packet);
        self.give_sizes(rng, &mut packet, self.port.soft.largest());
        packet
    }

    /// Turns bits into values of at least this size. At full scale they drive metrics as far apart as those can go.
    fn give_sizes(&self, rng: &mut Random, bits: &mut [Symbol], least: i8) {
        for bit in bits {
            let size = rng.random_range(least..=self.port.soft.largest());
            *bit = self.port.of_size(*bit, size, rng.random());
        }
    }

    /// Turns values round, each far from the last and from the ends.
    fn add_lone_errors(&self, rng: &mut Random, bits: &mut [Symbol]) {
        let (&Certainty { gap, corrects, .. }, (period, sent)) =
            (&self.certainty, self.rate.fraction());
        let gap = (gap + 2 * period) * sent / period;
        let mut at = gap + rng.random_range(0..gap);
        while corrects && at + gap < bits.len() {
            bits[at] ^= 1;
            at += gap + rng.random_range(0..gap);
        }
    }
}

impl WordMaker for NoisyPackets {
    fn make(&self, _: u64, rng: &mut Random, Word { symbols, .. }: &mut Word) -> WordKind {
        use WordKind::*;
        const OURS: [WordKind; 8] =
            [Noise, Clean, LoneErrors, ManyErrors, Fade, Gaussian, Gaussian, Gaussian];
        const THEIRS: [WordKind; 8] =
            [Noise, Clean, Clean, LoneErrors, LoneErrors, LoneErrors, LoneErrors, LoneErrors];
        let (port, length) = (self.port, symbols.len());
        let kind = (if self.is_foreign { THEIRS } else { OURS })[rng.random_range(0..8)];
        if kind == Noise {
            return kind;
        }
        let message =
            symbols[..self.rate.message_in(length)].iter().map(|symbol| symbol & 1).collect_vec();
        symbols.copy_from_slice(&self.encoder.clone().encode(&message)[..length]);
        match kind {
            Gaussian => {
                let deviation = rng.random_range(0.3..1.0);
                add_noise(rng, symbols, deviation, |signal| port.of_signal(signal));
                return kind;
            }
            LoneErrors => self.add_lone_errors(rng, symbols),
            ManyErrors => {
                symbols.iter_mut().for_each(|bit| *bit ^= Symbol::from(rng.random_ratio(1, 6)))
            }
            _ => {}
        }
        let largest = port.soft.largest();
        let least = (f32::from(largest) / self.certainty.spread).ceil() as i8;
        let least = if rng.random() { largest } else { least };
        self.give_sizes(rng, symbols, least);
        if kind == Fade {
            let start = rng.random_range(0..length);
            let fade =
                symbols[start..].iter_mut().take(rng.random_range(1..=2 * self.certainty.gap));
            fade.for_each(|symbol| *symbol = port.symbol(rng.random_range(-1.0..1.0)));
        }
        kind
    }

    fn without_errors(&self, word: &Word) -> Vec<Symbol> {
        let values = word.symbols.iter().map(|&symbol| self.port.value(symbol)).collect_vec();
        let sent =
            ShiftRegister::new(&self.code).encode(&Trellis::new(&self.code, &values).message);
        sent[..values.len()].iter().map(|&bit| self.port.of_bit(bit)).collect()
    }
}
