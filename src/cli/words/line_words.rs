//! The words of a link that sends bits: frames on one side, and a string of bits or soft values on the other.

use super::quantiser::Quantiser;
use super::{WordArgs, WordFormat, WordLengths, WordStyle, Words};
use crate::error::{Result, bail};
use crate::field::Field;
use crate::kind::stage::{AnyLength, FixedFormat};

pub(in crate::cli) struct LineWords<'a> {
    pub stage: String,
    /// The frames, unless they have any length.
    pub message: Option<&'a FixedFormat>,
    pub frames: AnyLength,
    pub is_encoder: bool,
}

impl LineWords<'_> {
    /// The symbols of the frames that a decoder gives.
    pub fn frame_alphabet(&self) -> Field {
        let is_bytes = self.frames.keeps_bytes() && !self.frames.is_bit_stream;
        self.message
            .map_or(Field::binary(if is_bytes { 8 } else { 1 }), |message| message.alphabet.clone())
    }

    /// A decoder has a `quantiser`.
    pub fn read(
        &self,
        words: &WordArgs,
        lsb_first: bool,
        quantiser: Option<Quantiser>,
    ) -> Result<Words> {
        if words.low_first || lsb_first {
            let option = if lsb_first { "--lsb-first" } else { "--low-first" };
            bail!(Options: "{option} does not apply to {}, which sends each symbol top bit first; leave it out", self.stage);
        }
        let (alphabet, length) = match self.message {
            _ if !self.is_encoder => return words.read_bit_stream(quantiser),
            None => return words.read_packets(&self.stage, self.frames, false, None),
            Some(message) if words.format == WordFormat::Bits => {
                (Field::binary(1), message.length * message.alphabet.degree())
            }
            Some(message) => (message.alphabet.clone(), message.length),
        };
        let mut words = words.read(&alphabet, WordLengths::of(length, false), false)?;
        words.takes_any_bytes = length.is_multiple_of(8);
        Ok(words)
    }

    /// Says how to write what comes out, in the input's format unless `format` is another.
    pub fn style(
        &self,
        words: &WordArgs,
        format: Option<WordFormat>,
        is_json: bool,
    ) -> Result<WordStyle> {
        if self.is_encoder || (self.message.is_none() && self.frames.is_bit_stream) {
            return Ok(words.bit_stream_style(format));
        }
        let (alphabet, format) = (
            self.frame_alphabet(),
            format.unwrap_or(if words.format.is_soft() { WordFormat::Raw } else { words.format }),
        );
        if !is_json && (format, alphabet.size()) != (WordFormat::Bits, 256) {
            format.check("--output-format", &alphabet)?;
        }
        Ok(WordStyle::new(&alphabet, format, false))
    }
}
