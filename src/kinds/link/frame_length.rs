//! `frame:BYTES`, which only says how long frames are.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use crate::codec::Chain;
use crate::error::{Result, bail};
use crate::field::{Field, syntax};
use crate::kind::link::{LinkStage, Nature, Part, PartOptions, Place};
use crate::kind::stage::{CodecOptions, Detail, Facts, FixedFormat, LinkStageKind, PacketFormats};
use crate::text::plural;

const LONGEST: usize = 1 << 16;

pub(crate) const KIND: LinkStageKind = LinkStageKind {
    claims: |name| name.starts_with("frame"),
    parse: |name, _| match name.strip_prefix("frame:").map(|bytes| syntax::number(bytes.trim())) {
        Some(Ok(bytes @ 1..=LONGEST)) => Ok(Arc::new(FrameLength(bytes))),
        _ => bail!("write it like frame:256, with a length of 1 to {LONGEST} bytes"),
    },
    listed: &[["frame:256", "Frames have 256 bytes, where no block code says so."]],
};

struct FrameLength(usize);

#[derive(Serialize)]
struct FrameLengthJson {
    code: String,
    family: &'static str,
    bytes: usize,
}

impl LinkStage for FrameLength {
    fn nature(&self) -> Nature {
        Nature::default()
    }

    fn formats(&self, _: &CodecOptions) -> Result<PacketFormats> {
        let frame = FixedFormat::new(&Field::binary(8), self.0);
        Ok(PacketFormats::Fixed { message: frame.clone(), sent: frame })
    }

    fn facts(&self, _: &Place, _: Detail) -> Result<Facts> {
        let json = FrameLengthJson { code: self.to_string(), family: "frame", bytes: self.0 };
        Ok(Facts::new(format!("{self}\nFrames have {} here.\n", plural(self.0, "byte")), json))
    }

    fn encoder(&self, _: &Place, _: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(later)
    }

    fn decoder(&self, _: &Place, _: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(later)
    }

    fn parts(&self, _: &Place, _: &mut PartOptions) -> Result<Vec<Part>> {
        Ok(Vec::new())
    }
}

impl fmt::Display for FrameLength {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "frame:{}", self.0)
    }
}
