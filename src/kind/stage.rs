//! One stage of a name: a block code, a CRC, a scrambler, or a link of several.

use std::fmt::Display;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

pub(crate) use super::codec_options::{CodecOption, CodecOptions};
pub(crate) use super::facts::{Detail, Facts};
use super::link::LinkStage;
pub(crate) use super::packets::{AnyLength, FixedFormat, PacketFormats};
use super::{Kind, Origin};
use crate::codec::Codec;
use crate::error::Result;
use crate::interface::Options;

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

/// A kind of stage, as the parser of names and `list` know it.
pub(crate) struct StageKind {
    /// Whether a name, in lower case, is meant as one of this kind, even if it is mistyped.
    pub claims: fn(&str) -> bool,
    pub parse: fn(&str) -> Result<Arc<dyn Stage>>,
    /// Its lines of `list`.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub list: fn() -> Result<Facts>,
}

/// A kind of stage that only a link has, as the parser of names and `list` know it. Alone it is a link of one.
pub(crate) struct LinkStageKind {
    /// Whether a name, in lower case, is meant as one of this kind, even if it is mistyped.
    pub claims: fn(&str) -> bool,
    /// It is given the name in lower case.
    pub parse: fn(&str, ParseStage) -> Result<Arc<dyn LinkStage>>,
    /// An example of each form, and what it does.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub listed: &'static [[&'static str; 2]],
}

/// Parses the name of a code that stands inside a stage's.
pub(crate) type ParseStage = fn(&str) -> Result<Arc<dyn Stage>>;
