//! What `encode`, `decode` and `info` do with any name, for the library.

use std::fmt;

use super::names;
use crate::codec::{Codec, Emit, Packet, SoftBits};
use crate::error::{Context, ErrorKind, Result, bail};
use crate::field::{Field, Symbol};
use crate::kind::stage::{CodecOption, CodecOptions, Detail, PacketFormats};

/// The encoder or the decoder of any name: a code, a CRC, a scrambler or a link.
///
/// Its frames have a block code's symbols. Where they have any length, they are bytes, or bits if
/// the code is convolutional or adds a part of a byte to each. A link with a marker or a convolutional code
/// sends bits. With a marker its decoder takes them in pieces of any size, and holds a few frames back until [`finish`](Self::finish).
///
/// ```
/// let name = "crc-8 then scramble:ccsds";
/// let sent = fecgen::Coder::encoder(name)?.push(&[1, 2])?.remove(0).symbols;
/// assert_eq!(sent, [0xFE, 0x4A, 0x15]);
///
/// let frames = fecgen::Coder::decoder(name)?.push(&sent)?;
/// assert_eq!((&frames[0].symbols[..], frames[0].failed), (&[1, 2][..], false));
/// # Ok::<(), fecgen::Error>(())
/// ```
pub struct Coder {
    name: String,
    codec: Box<dyn Codec>,
    alphabet: Field,
    alphabet_out: Field,
    /// The symbols of a frame that goes in, unless it may have any number.
    length: Option<usize>,
    takes_soft_values: bool,
}

/// A frame that comes out of a [`Coder`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coded {
    /// What an encoder sends, or the message that a decoder has found.
    pub symbols: Vec<Symbol>,
    /// Whether any stage of a decoder has failed the frame.
    pub failed: bool,
    /// The number of symbols that all its stages have changed.
    pub corrected: usize,
    /// Where a link's decoder found it, in sent bits from the start of the stream.
    pub at: Option<u64>,
}

impl Coder {
    /// Makes the coder from messages to what is sent.
    pub fn encoder(name: &str) -> Result<Self> {
        Self::new(name, true)
    }

    /// Makes the coder from what is received to messages.
    pub fn decoder(name: &str) -> Result<Self> {
        Self::new(name, false)
    }

    fn new(name: &str, is_encoder: bool) -> Result<Self> {
        let (stage, mut options) = (names::parse(name)?, CodecOptions::default());
        let mut takes_soft_values = false;
        let (alphabet, length, alphabet_out) = match stage.formats(&options)? {
            PacketFormats::Fixed { message, sent } => {
                let (format, out) = if is_encoder { (message, sent) } else { (sent, message) };
                (format.alphabet, Some(format.length), out.alphabet)
            }
            PacketFormats::AnyLength(packets) => {
                takes_soft_values = packets.is_bit_stream && !is_encoder;
                options.symbol_bits =
                    if packets.keeps_bytes() && !packets.is_bit_stream { 8 } else { 1 };
                (Field::binary(options.symbol_bits), None, Field::binary(options.symbol_bits))
            }
            PacketFormats::Line { message, frames, .. } => {
                takes_soft_values = stage.takes(CodecOption::SoftBits) && !is_encoder;
                options.symbol_bits =
                    if frames.keeps_bytes() && !frames.is_bit_stream { 8 } else { 1 };
                let (alphabet, length) = match message {
                    Some(message) => (message.alphabet, Some(message.length)),
                    None => (Field::binary(options.symbol_bits), None),
                };
                if is_encoder {
                    (alphabet, length, Field::binary(1))
                } else {
                    (Field::binary(1), None, alphabet)
                }
            }
        };
        let codec = if is_encoder { stage.encoder(&options)? } else { stage.decoder(&options)? };
        Ok(Self {
            name: stage.to_string(),
            codec,
            alphabet,
            alphabet_out,
            length,
            takes_soft_values,
        })
    }

    /// The field of the symbols that go in, and that of those which come out.
    ///
    /// ```
    /// assert_eq!(fecgen::Coder::encoder("ccsds-tm")?.alphabets().map(|field| field.size()), [256, 2]);
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn alphabets(&self) -> [&Field; 2] {
        [&self.alphabet, &self.alphabet_out]
    }

    /// Takes the next frame of the stream, and returns those that come out for it.
    ///
    /// A frame of the wrong length, or with a symbol outside the alphabet, is an error. One that
    /// cannot be corrected is not: see [`Coded::failed`].
    pub fn push(&mut self, frame: &[Symbol]) -> Result<Vec<Coded>> {
        if let Some(length) = self.length.filter(|&length| length != frame.len()) {
            bail!(Input: "a frame of {} has {length} symbols, not {}", self.name, frame.len());
        }
        self.alphabet.check_symbols(frame)?;
        let sure = |&bit| if self.takes_soft_values { SoftBits::WIDEST.of_bit(bit) } else { bit };
        let mut packet = Vec::from_iter(frame.iter().map(sure)).into();
        frames_of(|emit| self.codec.push(&mut packet, emit))
    }

    /// Gives a convolutional code's decoder a packet with a soft value for each bit: positive for 1,
    /// negative for 0, and 0 for nothing known. For any other coder that is an error.
    ///
    /// ```
    /// let packets = fecgen::Coder::decoder("conv:7/5,tail=zero")?.push_soft(&[9, 7, 8, -90, -80, -99])?;
    /// assert_eq!((&packets[0].symbols[..], packets[0].corrected), (&[0][..], 3));
    /// # Ok::<(), fecgen::Error>(())
    /// ```
    pub fn push_soft(&mut self, values: &[i8]) -> Result<Vec<Coded>> {
        if !self.takes_soft_values {
            bail!(Input: "only a convolutional code's decoder takes soft values; give {} its symbols", self.name);
        }
        let mut packet =
            Vec::from_iter(values.iter().map(|&value| Symbol::from(value as u8))).into();
        frames_of(|emit| self.codec.push(&mut packet, emit))
    }

    /// Ends the stream, and returns any frames that were held back.
    pub fn finish(mut self) -> Result<Vec<Coded>> {
        frames_of(|emit| self.codec.finish(emit))
    }
}

/// Collects the whole frames that `run` emits.
fn frames_of(run: impl FnOnce(Emit) -> Result<()>) -> Result<Vec<Coded>> {
    let (mut frames, mut pieces) = (Vec::new(), Packet::default());
    let ended = run(&mut |packet| {
        if packet.gather(&mut pieces) {
            let (failed, corrected) = (packet.has_failed(), packet.corrected());
            frames.push(Coded {
                symbols: std::mem::take(&mut packet.symbols),
                failed,
                corrected,
                at: packet.at,
            });
        }
        Ok(())
    });
    ended.or_kind(ErrorKind::Input).map(|()| frames)
}

impl fmt::Debug for Coder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Coder({})", self.name)
    }
}

/// What [`info`] has to say.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Info {
    /// The page that `fecgen info` prints.
    pub text: String,
    /// The object that `fecgen info --json` prints.
    pub json: String,
}

/// Describes what a name stands for, with such facts as a code's weights or a CRC's distances.
///
/// ```
/// assert!(fecgen::info("bch:15,5")?.text.contains("True minimum distance 7"));
/// # Ok::<(), fecgen::Error>(())
/// ```
pub fn info(name: &str) -> Result<Info> {
    let facts = names::parse(name)?.facts(Detail { full: false, low_first: false })?;
    Ok(Info { text: facts.text, json: facts.json.to_string() })
}
