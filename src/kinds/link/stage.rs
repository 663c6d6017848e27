//! A link as a stage.

use std::fmt;
use std::sync::Arc;

use super::core::LinkCore;
use super::frames::Link;
use crate::codec::Codec;
use crate::error::Result;
use crate::interface::Options;
use crate::kind::link::LinkStage;
use crate::kind::stage::{CodecOption, CodecOptions, Detail, Facts, PacketFormats, Stage};
use crate::kind::{Kind, Origin};

impl Stage for Link {
    fn formats(&self, options: &CodecOptions) -> Result<PacketFormats> {
        self.packet_formats(options)
    }

    fn encoder(&self, options: &CodecOptions) -> Result<Box<dyn Codec>> {
        Ok(Box::new(self.whole_encoder(options)?))
    }

    fn decoder(&self, options: &CodecOptions) -> Result<Box<dyn Codec>> {
        Ok(Box::new(self.whole_decoder(options)?))
    }

    fn facts(&self, detail: Detail) -> Result<Facts> {
        self.describe(detail)
    }

    fn core(&self, options: &Options, origin: Origin) -> Result<Arc<dyn Kind>> {
        Ok(Arc::new(LinkCore::new(self, options, origin)?))
    }

    fn in_link(&self) -> Option<Vec<Arc<dyn LinkStage>>> {
        Some(self.named().map(|placed| placed.stage.clone()).collect())
    }

    /// `--interleave` could be meant for any stage, so each code takes it as a key. A frame has no two halves.
    fn takes(&self, option: CodecOption) -> bool {
        ![CodecOption::Interleave, CodecOption::MessageFirst, CodecOption::Page].contains(&option)
            && self.stages.iter().any(|placed| placed.stage.takes(&placed.place, option))
    }

    fn corrects(&self) -> bool {
        self.stages.iter().any(|placed| placed.nature.corrects)
    }

    fn detection_bits(&self) -> f64 {
        self.stages
            .iter()
            .map(|placed| placed.nature.detection_bits + placed.nature.marker_bits as f64)
            .sum()
    }

    /// A transport packet says for itself that it has failed.
    fn drops_failed(&self) -> bool {
        self.first().nature.null_packet.is_none()
    }

    fn cautions(&self) -> Vec<String> {
        self.stages.iter().flat_map(|placed| placed.stage.cautions()).collect()
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
