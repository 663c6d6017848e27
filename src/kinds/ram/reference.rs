//! What a RAM stores for a write, and what a read makes of it, according to the reference.

use crate::code::Code;
use crate::error::Result;
use crate::field::Symbol;
use crate::kind::check::{Status, to_bits, to_symbols};
use crate::reference::{Reference, SyndromeFormer};

pub(crate) struct WordCodec {
    reference: Reference,
    syndromes: SyndromeFormer,
}

/// What a read of a stored word gives. The lowest bit of each port is first.
#[derive(Clone)]
pub(super) struct ReadResult {
    pub data: Vec<bool>,
    pub status: Status,
    pub syndrome: Vec<bool>,
}

impl WordCodec {
    pub(super) fn new(code: &Code) -> Result<Self> {
        Ok(Self { reference: Reference::new(code)?, syndromes: SyndromeFormer::new(code) })
    }

    fn codeword(&self, mut message: Vec<Symbol>) -> Vec<Symbol> {
        message.resize(self.reference.code().n(), 0);
        self.reference.encode_in_place(&mut message);
        message
    }

    /// Gives the `write_data` and the `inject` that store a word.
    pub(super) fn split(&self, word: &[Symbol]) -> [Vec<bool>; 2] {
        let mut corrected = word.to_vec();
        self.reference.correct_in_place(&mut corrected, &[]);
        let message = self.reference.message_of(&corrected);
        let errors = self
            .codeword(message.clone())
            .iter()
            .zip(word)
            .map(|(sent, stored)| sent ^ stored)
            .collect();
        [message, errors]
            .map(|symbols: Vec<_>| to_bits(&symbols, self.reference.code().symbol_bits()))
    }

    /// Writes a word, and reads it.
    pub(super) fn read_back(&self, data: &[bool], inject: &[bool]) -> ReadResult {
        let bits = self.reference.code().symbol_bits();
        let mut word = self.codeword(to_symbols(data, bits));
        word.iter_mut().zip(to_symbols(inject, bits)).for_each(|(symbol, error)| *symbol ^= error);
        let syndrome = to_bits(&self.syndromes.of(&word), bits);
        let changed = self.reference.correct_in_place(&mut word, &[]);
        let status = Status { failed: changed.is_none(), corrected: changed.unwrap_or(0) };
        ReadResult { data: to_bits(&self.reference.message_of(&word), bits), status, syndrome }
    }
}
