//! A block code or a CRC as a stage of a link. It works on each frame as it does on a word.

use std::fmt;
use std::sync::Arc;

use crate::codec::Chain;
use crate::error::{Result, bail};
use crate::interface::Options;
use crate::kind::Origin;
use crate::kind::link::{LinkStage, Nature, Part, PartOptions, Place};
use crate::kind::stage::{CodecOption, CodecOptions, Detail, Facts, PacketFormats, Stage};

/// Gives the stages that a name stands for in a link.
pub(crate) fn in_link(stage: Arc<dyn Stage>) -> Vec<Arc<dyn LinkStage>> {
    stage.in_link().unwrap_or_else(|| vec![Arc::new(PacketStage(stage))])
}

struct PacketStage(Arc<dyn Stage>);

impl LinkStage for PacketStage {
    fn nature(&self) -> Nature {
        Nature {
            corrects: self.0.corrects(),
            detection_bits: self.0.detection_bits(),
            has_memory: self.0.counts_packets(),
            ..Nature::default()
        }
    }

    fn formats(&self, options: &CodecOptions) -> Result<PacketFormats> {
        self.0.formats(options)
    }

    fn check(&self, place: &Place) -> Result<()> {
        if self.0.counts_packets() && place.after.iter().any(Nature::has_marker) {
            bail!(
                "{self} has masks in turn, and a receiver that starts at any marker cannot know the turn; name one mask, or leave out sync:"
            );
        }
        Ok(())
    }

    fn facts(&self, _: &Place, detail: Detail) -> Result<Facts> {
        self.0.facts(detail)
    }

    fn encoder(&self, _: &Place, options: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(later.after_boxed(self, self.0.encoder(options)?))
    }

    fn decoder(&self, _: &Place, options: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(later.after_boxed(self, self.0.decoder(options)?))
    }

    fn parts(&self, place: &Place, wanted: &mut PartOptions) -> Result<Vec<Part>> {
        let Some(bits) = place.bits.filter(|_| self.0.corrects()) else {
            let options = Options {
                parallel: Some(place.symbol_bits),
                strip_parity: wanted.is_receiver,
                ..wanted.of_a_core()
            };
            return Ok(vec![Part::of_core(self.0.core(&options, Origin::Generated)?, options)]);
        };
        let plain = wanted.of_a_block_core();
        let with_lanes = |lanes: usize| -> Result<Part> {
            let options = Options { parallel: Some(lanes), msb_first: lanes > 1, ..plain.clone() };
            Ok(Part::of_core(self.0.core(&options, Origin::Generated)?, options))
        };
        // A binary code keeps up with the link's port, as far as its words are whole beats with one status.
        let fits = |&lanes: &usize| {
            place.symbol_bits == 1
                && lanes <= wanted.parallel
                && bits.iter().all(|bits| bits % lanes == 0)
        };
        let mut wider = [8, 4, 2].into_iter().filter(fits).flat_map(with_lanes);
        let has_one_status =
            |part: &Part| part.core.iter().all(|(core, _)| core.interface().shape.depth == 1);
        // A code that is not cyclic takes a whole word at a time.
        let narrowest = || {
            with_lanes(1).or_else(|error| with_lanes(bits[1] / place.symbol_bits).or(Err(error)))
        };
        Ok(vec![wider.find(has_one_status).map_or_else(narrowest, Ok)?])
    }

    fn takes(&self, _: &Place, option: CodecOption) -> bool {
        self.0.takes(option)
    }

    fn cautions(&self) -> Vec<String> {
        self.0.cautions()
    }
}

impl fmt::Display for PacketStage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
