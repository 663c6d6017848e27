//! How the commands read and show a convolutional code's packets.

use itertools::Itertools;

use super::core::ConvolutionalCore;
use crate::codec::SoftBits;
use crate::field::Symbol;
use crate::interface::SoftFormat;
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

    fn soft_text(&self, symbols: &[Symbol]) -> Option<String> {
        let width = self.soft_input()?.width();
        let signed = |&symbol: &Symbol| (symbol as i8) << (8 - width) >> (8 - width);
        (width > 1 && self.soft_format == SoftFormat::TwosComplement)
            .then(|| symbols.iter().map(signed).join(" "))
    }

    fn definition(&self) -> Option<String> {
        Some(self.code.definition()).filter(|definition| *definition != self.code.name)
    }

    fn table_notes(&self, registers: &[&str], _: bool) -> Vec<String> {
        let has = |name: &str| registers.iter().any(|register| register.contains(name));
        let is_folded = self.decoder.is_some_and(|plan| plan.clocks > 1);
        let notes = [
            (
                has("metric"),
                "A path metric adds up the received values where the path sends a 1. It wraps, and of two the one that is ahead survives. \
                             The costs of decode --explain differ from each other by the same amounts, with the least for the best.",
            ),
            (
                has("_state"),
                "even_state and odd_state are where the two tracebacks stand: the one at an even step, and the one at an odd step.",
            ),
            (
                is_folded,
                "With --clocks-per-bit the path metrics move from register to register, so only the trace has them.",
            ),
        ];
        notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.into()).collect()
    }
}
