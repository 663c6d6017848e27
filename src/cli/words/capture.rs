//! How the words of `encode` and `decode` were captured. A core has these as options of its own.

use clap::Args;

use super::bit_order::BitPermutation;
use super::{WordArgs, WordFormat, WordLengths, WordStyle, Words};
use crate::error::{Result, bail};
use crate::kind::stage::{CodecOptions, FixedFormat, PacketFormats, Stage};
use crate::reference::{PageSize, ParityAt};

#[derive(Args)]
pub(in crate::cli) struct CaptureArgs {
    /// A word is a block of so many codewords, interleaved symbol by symbol
    #[arg(long, value_name = "I", default_value_t = 1)]
    interleave: usize,

    /// In hex and raw, each byte of a binary code gives its lowest bit first
    #[arg(long)]
    pub lsb_first: bool,

    /// In hex and raw, the bits of each byte in the order of sending, such as 32107654; bit 0 is the lowest
    #[arg(long, value_name = "BITS", conflicts_with = "lsb_first")]
    bit_order: Option<BitPermutation>,

    /// With --low-first: a word is its message and then its parity, each lowest degree first
    #[arg(long, requires = "low_first")]
    message_first: bool,

    /// A word with fewer symbols is one of the shortened code
    #[arg(long)]
    variable_length: bool,

    /// A raw file is flash pages with so many bytes of data and of spare, such as 2048+64
    #[arg(long, value_name = "DATA+SPARE")]
    pub page: Option<PageSize>,

    /// Where the first sector's parity starts in the spare, and the bytes from each to the next [default: together at its end]
    #[arg(long, value_name = "OFFSET[+STEP]", requires = "page")]
    parity_at: Option<ParityAt>,
}

impl CaptureArgs {
    /// Adds what a codec must know of how the `words` are written.
    pub fn codec_options(&self, words: &WordArgs, options: CodecOptions) -> CodecOptions {
        CodecOptions {
            interleave: self.interleave,
            variable_length: self.variable_length,
            page: self.page,
            parity_at: self.parity_at,
            low_first: words.low_first,
            message_first: self.message_first,
            pads_last_byte: words.format == WordFormat::HexBytes,
            is_recording: words.format.is_raw(),
            checks_form: !words.low_first,
            may_be_lsb_first: words.format.is_packed()
                && !self.lsb_first
                && self.bit_order.is_none(),
            ..options
        }
    }

    /// Has what is read and what is written follow `--message-first` and `--bit-order`.
    pub fn arrange(
        &self,
        stage: &dyn Stage,
        options: &CodecOptions,
        is_encoder: bool,
        input: &mut Words,
        style: &mut WordStyle,
    ) -> Result<()> {
        let parser = &mut input.parser;
        let PacketFormats::Fixed { message, sent } = stage.formats(options)? else {
            if self.bit_order.is_some() {
                bail!(Options: "--bit-order does not apply to {stage}, whose name gives the order of its bits; leave it out");
            }
            return Ok(());
        };
        if self.message_first {
            let parity = sent.length - message.length;
            parser.parity_apart = if is_encoder { 0 } else { parity };
            style.parity_apart = if is_encoder || options.keep_parity { parity } else { 0 };
        }
        if self.bit_order.is_none() {
            return Ok(());
        }
        if !parser.format.is_packed() && !style.format.is_packed() {
            bail!(Options: "--bit-order is about bytes of 8 bits, and {} has none; add --format hex or --format raw", parser.format);
        }
        let mut sizes = [message, sent].into_iter().map(|format| format.alphabet.size());
        if let Some(size) = sizes.find(|size| !matches!(size, 2 | 256)) {
            bail!(Options: "--bit-order is for bits and bytes, and these symbols are in GF({size}); leave it out");
        }
        parser.set_bit_order(self.bit_order);
        style.bit_order = self.bit_order;
        Ok(())
    }

    /// Reads words of one `format`.
    pub fn read(
        &self,
        words: &WordArgs,
        format: &FixedFormat,
        are_messages: bool,
    ) -> Result<Words> {
        if let Some(page) = self.page {
            words.check_pages(page, if are_messages { page.data } else { page.bytes() })?;
        }
        let lengths = WordLengths::of(format.length, format.may_be_shorter);
        let is_binary = format.alphabet.size() == 2;
        let if_hex =
            (is_binary && words.format == WordFormat::Hex).then_some(FixedFormat::SPARE_BITS);
        let mut words = words.read(&format.alphabet, lengths, self.lsb_first && is_binary)?;
        words.parser.shape.advice = format.advice.as_deref().or(if_hex).unwrap_or_default().into();
        words.are_pages = self.page.is_some();
        words.takes_any_bytes = are_messages && format.length.is_multiple_of(8);
        Ok(words)
    }
}
