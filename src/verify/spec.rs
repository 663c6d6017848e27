//! What a core must do: its interface, and its reference model.

use std::sync::Arc;

use crate::error::Result;
use crate::interface::{Format, Interface, Role};
use crate::kind::Kind;
use crate::kind::check::{Answer, Frame, Model, Status, Word};
use crate::simd::Simd;

#[derive(Clone)]
pub(crate) struct Spec {
    pub kind: Arc<dyn Kind>,
    /// This is the kind's, less anything that someone else's core is known to lack.
    pub interface: Interface,
    /// It stays in its state after reset. Each user runs a copy.
    pub model: Arc<dyn Model>,
    /// The words of a stimulus pass through a copy of this on their way to the core.
    pub transmitter: Option<Arc<dyn Model>>,
    pub simd: Simd,
}

impl Spec {
    pub fn new(kind: &Arc<dyn Kind>, simd: Simd) -> Result<Self> {
        let (interface, model) = (kind.interface().clone(), kind.model(simd)?.into());
        let transmitter = kind.transmitter(simd)?.map(Arc::from);
        Ok(Self { kind: kind.clone(), interface, model, transmitter, simd })
    }

    /// Says whether each word has one answer, which follows from that word alone.
    pub fn is_predictable(&self) -> bool {
        !self.model.has_state() && self.kind.is_one_for_one()
    }

    /// Gives the first answer to a word that follows a reset.
    pub fn answer(&self, word: &Word) -> Answer {
        let mut answers = Vec::new();
        self.model.after_reset().push(word, &mut answers);
        answers.into_iter().next().unwrap_or_default()
    }

    /// Says whether the core's data is unspecified for such a word, if it fails.
    pub fn gives_up_failures(&self, frame: Frame) -> bool {
        !self.interface.keeps_failed_words
            && !self.interface.is_too_short(frame.mode, frame.symbols)
    }

    pub fn ignores_data(&self, word: &Word, status: Status) -> bool {
        status.failed && self.gives_up_failures(word.frame())
    }
}

/// Gives the format of the error values. They have the lanes of the data, but may have wider symbols.
pub(super) fn error_format(interface: &Interface) -> Format {
    let data = interface.shape.output;
    match interface.width(Role::OutErrors) {
        width if width > data.port_bits() => Format { symbol_bits: width / data.lanes, ..data },
        _ => data,
    }
}

/// Passes a word through a transmitter. `answers` is space to work in.
#[inline(always)]
pub(super) fn transmit(transmitter: &mut dyn Model, word: &mut Word, answers: &mut Vec<Answer>) {
    transmitter.push(word, answers);
    std::mem::swap(&mut word.symbols, &mut answers[0].symbols);
}
