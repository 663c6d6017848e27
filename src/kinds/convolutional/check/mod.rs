//! How a convolutional code's cores are checked: the packets that they get, and their models.

mod model;
mod packets;
mod port_values;
#[cfg(test)]
mod tests;

use super::core::ConvolutionalCore;
use super::reference::{Decided, ShiftRegister, Viterbi};
use super::spectrum::{free_distance, spectrum};
use crate::error::{Result, bail};
use crate::interface::Role;
use crate::kind::check::{Checked, Model, Sender, Theory, WordMaker};
use crate::simd::Simd;
use model::{Certainty, ViterbiModel};
use packets::NoisyPackets;
pub(super) use port_values::PortValues;

/// `ber` counts the errors in so many bits of each packet, unless it is given a length.
const BITS_A_PACKET: usize = 1024;
const LONGEST_PACKET: usize = 1 << 18;

/// The union bound sums so many terms of the spectrum. Where it is tight, more would add a few percent.
const TERMS_OF_THE_BOUND: usize = 12;

impl ConvolutionalCore {
    pub(super) fn port_values(&self) -> Option<PortValues> {
        Some(PortValues { soft: self.decoder?.soft, format: self.soft_format })
    }

    pub(super) fn noisy_packets(&self, port: PortValues) -> NoisyPackets {
        NoisyPackets::new(&self.code, port, self.certainty(), self.is_foreign)
    }

    fn certainty(&self) -> Certainty {
        Certainty::new(&self.code, free_distance(&self.code))
    }
}

impl Checked for ConvolutionalCore {
    fn model(&self, simd: Simd) -> Result<Box<dyn Model>> {
        let Some((plan, port)) = self.decoder.zip(self.port_values()) else {
            return Ok(Box::new(ShiftRegister::new(&self.code)));
        };
        Ok(Box::new(ViterbiModel {
            viterbi: Viterbi::new(&self.code, plan.depth, simd),
            port,
            has_error_mask: self.interface.has(Role::OutErrors),
            certainty: self.is_foreign.then(|| self.certainty()),
            values: Vec::new(),
            decided: Decided::default(),
        }))
    }

    fn word_maker(&self, _: Simd) -> Result<Option<Box<dyn WordMaker>>> {
        Ok(self.port_values().map(|port| Box::new(self.noisy_packets(port)) as _))
    }

    fn can_correct(&self) -> bool {
        self.decoder.is_some()
    }

    fn sender(&self, _: usize, length: Option<usize>, _: Simd) -> Result<Option<Sender>> {
        let Some(plan) = self.decoder else { return Ok(None) };
        // With no tail a packet stands for part of an endless stream, so its weak end is not counted.
        let (rate, uncounted) = (self.code.rate(), if self.code.has_tail { 0 } else { plan.depth });
        let message = length.map_or(BITS_A_PACKET + uncounted, |length| rate.message_in(length));
        let (sent, encoder) = (rate.sent_for(message), ShiftRegister::new(&self.code));
        if let Some(length) = length
            .filter(|&length| message <= uncounted || length != sent || length > LONGEST_PACKET)
        {
            bail!(
                Options: "--length {length} must be the values of a whole packet, from {} to {LONGEST_PACKET}; a message of {message} bits sends {sent}",
                rate.sent_for(uncounted + 1)
            );
        }
        let period = rate.fraction().0 as f64;
        let terms = spectrum(&self.code).take(TERMS_OF_THE_BOUND);
        Ok(Some(Sender {
            message,
            sent,
            encode: Box::new(move |word| *word = encoder.clone().encode(word)),
            soft: Some(plan.soft).filter(|soft| soft.width() > 1),
            uncounted,
            frames: None,
            theory: Theory::UnionBound(
                terms.map(|term| (term.weight, term.message_bits as f64 / period)).collect(),
            ),
        }))
    }

    fn check_bits(&self) -> usize {
        self.decoder.map_or(1, |plan| self.code.states() * plan.metric_bits(&self.code))
    }
}
