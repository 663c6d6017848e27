//! One stage of a name: a block code, a CRC, a scrambler, or a link of several.

use std::fmt::Display;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use serde::Serialize;
use serde_json::Value;

use super::link::LinkStage;
pub(crate) use super::packets::{AnyLength, FixedFormat, PacketFormats};
use super::{Kind, Origin};
use crate::codec::{Codec, SoftBits};
use crate::error::Result;
use crate::interface::Options;
use crate::reference::{Algorithm, Values};

/// What a name stands for. It displays as a name that parses back to it.
pub(crate) trait Stage: Display + Send + Sync + RefUnwindSafe {
    /// The packets that it takes and sends.
    fn formats(&self, options: &CodecOptions) -> Result<PacketFormats>;

    /// The codec from messages to what is sent.
    fn encoder(&self, options: &CodecOptions) -> Result<Box<dyn Codec>>;

    /// The codec from what is received to messages.
    fn decoder(&self, options: &CodecOptions) -> Result<Box<dyn Codec>>;

    /// What `info` shows.
    fn facts(&self, detail: Detail) -> Result<Facts>;

    /// The core that `options` ask for.
    fn core(&self, options: &Options, origin: Origin) -> Result<Arc<dyn Kind>>;

    /// Gives what it is in a link, unless that is just its codecs and its cores on each frame.
    fn in_link(&self) -> Option<Vec<Arc<dyn LinkStage>>> {
        None
    }

    /// Whether its codecs heed an option. The commands refuse one that they do not.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    fn takes(&self, _option: CodecOption) -> bool {
        false
    }

    /// Whether its decoder corrects errors, so that they are worth counting.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    fn corrects(&self) -> bool {
        false
    }

    /// Noise passes its decoder as a good packet about once in two to this power.
    fn detection_bits(&self) -> f64 {
        0.0
    }

    /// Whether what it makes of a packet depends on how many came before.
    fn counts_packets(&self) -> bool {
        false
    }

    /// Whether `decode` leaves out a packet that has failed.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    fn drops_failed(&self) -> bool {
        false
    }

    /// Warnings that the name may not mean what the user thinks.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    fn cautions(&self) -> Vec<String> {
        Vec::new()
    }
}

/// How to build a codec. The default gives bare messages and statuses, as a scoreboard needs.
#[derive(Clone)]
pub(crate) struct CodecOptions {
    /// The width of a symbol, for a stage whose packets have [any length](AnyLength).
    pub symbol_bits: usize,
    /// A decoder gives the whole corrected word, and not only its message. A link's never does.
    pub keep_parity: bool,
    /// A decoder fills in each status's positions.
    pub positions: bool,
    pub interleave: usize,
    pub variable_length: bool,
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
        ];
        options.into_iter().filter_map(|(option, is_given)| is_given.then_some(option))
    }
}

/// The options of `info`.
#[derive(Clone, Copy)]
pub(crate) struct Detail {
    /// Tables that run to many pages are shown too.
    pub full: bool,
    pub low_first: bool,
}

/// What `info` or `list` has to say, as text and as JSON.
pub(crate) struct Facts {
    pub text: String,
    /// One object for `info`, and an array of them for `list`.
    pub json: Value,
}

impl Facts {
    pub fn new(text: impl Into<String>, json: impl Serialize) -> Self {
        Self { text: text.into(), json: serde_json::to_value(json).expect("every key is a string") }
    }
}

/// A kind of stage, as the parser of names and `list` know it.
pub(crate) struct StageKind {
    /// Whether a name, in lower case, is meant as one of this kind, even if it is mistyped.
    pub claims: fn(&str) -> bool,
    pub parse: fn(&str) -> Result<Arc<dyn Stage>>,
    /// Its lines of `list`.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub list: fn() -> Result<Facts>,
}
