//! How the words of `encode` and `decode` were captured. A core has these as options of its own.

use clap::Args;

use super::{WordArgs, WordFormat, WordLengths, Words};
use crate::error::Result;
use crate::kind::stage::{CodecOptions, FixedFormat};

#[derive(Args)]
pub(in crate::cli) struct CaptureArgs {
    /// A word is a block of so many codewords, interleaved symbol by symbol
    #[arg(long, value_name = "I", default_value_t = 1)]
    interleave: usize,

    /// In hex and raw, each byte of a binary code gives its lowest bit first
    #[arg(long)]
    pub lsb_first: bool,

    /// A word with fewer symbols is one of the shortened code
    #[arg(long)]
    variable_length: bool,
}

impl CaptureArgs {
    /// Adds what a codec must know of how the `words` are written.
    pub fn codec_options(&self, words: &WordArgs, options: CodecOptions) -> CodecOptions {
        CodecOptions {
            interleave: self.interleave,
            variable_length: self.variable_length,
            low_first: words.low_first,
            pads_last_byte: words.format == WordFormat::HexBytes,
            is_recording: words.format.is_raw(),
            checks_form: !words.low_first,
            may_be_lsb_first: words.format.is_packed() && !self.lsb_first,
            ..options
        }
    }

    /// Reads words of one `format`.
    pub fn read(
        &self,
        words: &WordArgs,
        format: &FixedFormat,
        are_messages: bool,
    ) -> Result<Words> {
        let lengths = WordLengths::of(format.length, format.may_be_shorter);
        let is_binary = format.alphabet.size() == 2;
        let if_hex =
            (is_binary && words.format == WordFormat::Hex).then_some(FixedFormat::SPARE_BITS);
        let mut words = words.read(&format.alphabet, lengths, self.lsb_first && is_binary)?;
        words.parser.shape.advice = format.advice.as_deref().or(if_hex).unwrap_or_default().into();
        words.takes_any_bytes = are_messages && format.length.is_multiple_of(8);
        Ok(words)
    }
}
