//! The options of `encode` and `decode`, as a stage sees them.

use crate::codec::SoftBits;
use crate::error::Result;
use crate::reference::{Algorithm, PageSize, ParityAt, Values};

/// How to build a codec. The default gives bare messages and statuses, as a scoreboard needs.
#[derive(Clone)]
pub(crate) struct CodecOptions {
    /// The width of a symbol, for a stage whose packets have any length.
    pub symbol_bits: usize,
    /// A decoder gives the whole corrected word, and not only its message. A link's never does.
    pub keep_parity: bool,
    /// A decoder fills in each status's positions.
    pub positions: bool,
    pub interleave: usize,
    pub variable_length: bool,
    /// A packet is a flash page of this size, with a codeword for each sector.
    pub page: Option<PageSize>,
    pub parity_at: Option<ParityAt>,
    pub algorithm: Option<Algorithm>,
    pub values: Option<Values>,
    /// The width of the soft values that a decoder is given.
    pub soft_bits: Option<usize>,
    pub traceback: Option<usize>,
    pub explain: bool,
    /// The working has numbers in place of powers of alpha.
    pub decimal: bool,
    pub json: bool,
    /// The working and the JSON have words lowest degree first. Packets never do.
    pub low_first: bool,
    /// With `low_first`, the JSON has a word's message and then its parity.
    pub message_first: bool,
    /// Spare bits may fill up the last byte that is sent.
    pub pads_last_byte: bool,
    /// A packet is a whole file, and so may have been cut off anywhere.
    pub is_recording: bool,
    /// A decoder refuses words that are in another form of their standard.
    pub checks_form: bool,
    /// One such form is that each byte gives its lowest bit first.
    pub may_be_lsb_first: bool,
}

impl Default for CodecOptions {
    fn default() -> Self {
        Self {
            symbol_bits: 8,
            keep_parity: false,
            positions: false,
            interleave: 1,
            variable_length: false,
            page: None,
            parity_at: None,
            algorithm: None,
            values: None,
            soft_bits: None,
            traceback: None,
            explain: false,
            decimal: false,
            json: false,
            low_first: false,
            message_first: false,
            pads_last_byte: false,
            is_recording: false,
            checks_form: false,
            may_be_lsb_first: false,
        }
    }
}

/// An option of `encode` or `decode` that only some stages take.
#[derive(Clone, Copy, PartialEq, strum::Display)]
#[strum(serialize_all = "kebab-case", prefix = "--")]
pub(crate) enum CodecOption {
    Interleave,
    #[cfg(feature = "cli")]
    Algorithm,
    #[cfg(feature = "cli")]
    Values,
    SoftBits,
    Traceback,
    Explain,
    #[cfg(feature = "cli")]
    Decimal,
    MessageFirst,
    Page,
}

impl CodecOptions {
    pub fn soft(&self) -> Result<SoftBits> {
        self.soft_bits.map_or(Ok(SoftBits::WIDEST), SoftBits::new)
    }

    /// The options that differ from their defaults.
    #[cfg(feature = "cli")]
    pub fn given(&self) -> impl Iterator<Item = CodecOption> {
        let options = [
            (CodecOption::Interleave, self.interleave != 1),
            (CodecOption::Algorithm, self.algorithm.is_some()),
            (CodecOption::Values, self.values.is_some()),
            (CodecOption::SoftBits, self.soft_bits.is_some()),
            (CodecOption::Traceback, self.traceback.is_some()),
            (CodecOption::Explain, self.explain),
            (CodecOption::Decimal, self.decimal),
            (CodecOption::MessageFirst, self.message_first),
            (CodecOption::Page, self.page.is_some()),
        ];
        options.into_iter().filter_map(|(option, is_given)| is_given.then_some(option))
    }
}
