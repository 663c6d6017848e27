//! A CRC as a stage: its name, its facts and its codecs.

mod codec;
mod explain;
mod facts;

use std::sync::Arc;

#[cfg(feature = "cli")]
pub(crate) use self::facts::catalogue;

use self::codec::CrcCodec;
use super::CrcCore;
use crate::codec::Codec;
use crate::crc::{Crc, is_crc_name};
use crate::error::{Result, bail};
use crate::interface::Options;
use crate::kind::stage::{
    AnyLength, CodecOption, CodecOptions, Detail, Facts, PacketFormats, Stage, StageKind,
};

use crate::kind::{Kind, Origin};

const LISTED: &str =
    "A CRC goes by its name, as crc-32 does (`fecgen list --crc`), or by its parameters:
  crc:width=16,poly=0x1021,init=0,refin=false,refout=false,xorout=0
The key skip=N leaves a header of N bytes uncovered, and swap=1 sends its bytes in the other order.
";

pub(crate) const KIND: StageKind = StageKind {
    claims: is_crc_name,
    parse: |name| Ok(Arc::new(name.parse::<Crc>()?)),
    list: || Ok(Facts::new(LISTED, ())),
};

impl Stage for Crc {
    fn formats(&self, _: &CodecOptions) -> Result<PacketFormats> {
        Ok(PacketFormats::AnyLength(packets_of(self)))
    }

    fn encoder(&self, options: &CodecOptions) -> Result<Box<dyn Codec>> {
        Ok(Box::new(CrcCodec::new(self, false, options)))
    }

    fn decoder(&self, options: &CodecOptions) -> Result<Box<dyn Codec>> {
        Ok(Box::new(CrcCodec::new(self, true, options)))
    }

    fn facts(&self, detail: Detail) -> Result<Facts> {
        if detail.low_first {
            bail!(
                "--low-first does not apply to a CRC, whose reversed form is shown anyway; leave it out"
            );
        }
        Ok(facts::describe(self))
    }

    fn core(&self, options: &Options, origin: Origin) -> Result<Arc<dyn Kind>> {
        Ok(Arc::new(CrcCore::new(self, options, origin)?))
    }

    fn takes(&self, option: CodecOption) -> bool {
        option == CodecOption::Explain
    }

    fn detection_bits(&self) -> f64 {
        self.width as f64
    }

    fn cautions(&self) -> Vec<String> {
        self.form_hint().into_iter().collect()
    }
}

pub(super) fn packets_of(crc: &Crc) -> AnyLength {
    AnyLength {
        added_bits: crc.width,
        needs_bytes_or_bits: true,
        is_lowest_first: crc.refin,
        is_bit_stream: false,
    }
}
