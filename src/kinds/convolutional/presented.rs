//! How the commands read and show a convolutional code's packets.

use super::core::ConvolutionalCore;
use crate::codec::SoftBits;
use crate::kind::stage::AnyLength;
use crate::kind::words::{AnswerForm, Presented};

impl Presented for ConvolutionalCore {
    fn packets(&self) -> AnyLength {
        AnyLength { is_bit_stream: true, ..AnyLength::default() }
    }

    fn answer_form(&self) -> AnswerForm {
        AnswerForm::Polynomial(if self.decoder.is_some() { "message" } else { "codeword" })
    }

    fn soft_input(&self) -> Option<SoftBits> {
        self.decoder.map(|plan| plan.soft)
    }

    fn definition(&self) -> Option<String> {
        Some(self.code.definition()).filter(|definition| *definition != self.code.name)
    }

    fn table_notes(&self, registers: &[&str], _: bool) -> Vec<String> {
        let note = "A path metric adds up the received values where the path sends a 1. It wraps, and of two the one that is ahead survives.";
        Vec::from_iter(registers.iter().any(|name| name.starts_with("metric")).then(|| note.into()))
    }
}
