//! What stands for the marker in a link that runs on and has none. Its receiver counts from the first bit.

use std::fmt;

use crate::circuit::axi_stream::{AxiStream, FrameBeat};
use crate::codec::{Chain, Codec, Emit, Packet};
use crate::error::Result;
use crate::field::Symbol;
use crate::interface::Format;
use crate::kind::link::{
    Layer, LinkSignals, LinkStage, Nature, Part, PartLogic, PartOptions, Place,
};
use crate::kind::stage::{AnyLength, CodecOptions, Detail, Facts, PacketFormats};
use crate::netlist::{Builder, Cycle};
use crate::simd::Simd;

pub(crate) struct Unmarked;

impl LinkStage for Unmarked {
    fn nature(&self) -> Nature {
        Nature { layer: Layer::Marker, symbol_bits: Some(1), ..Nature::default() }
    }

    fn formats(&self, _: &CodecOptions) -> Result<PacketFormats> {
        Ok(PacketFormats::AnyLength(AnyLength::default()))
    }

    fn facts(&self, _: &Place, _: Detail) -> Result<Facts> {
        Ok(Facts::new("", ()))
    }

    fn encoder(&self, _: &Place, _: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(later)
    }

    fn decoder(&self, place: &Place, _: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(later.after("", BitCounter::new(place)))
    }

    fn parts(&self, place: &Place, wanted: &mut PartOptions) -> Result<Vec<Part>> {
        let summary = "Counts the bits of each frame.".into();
        let mut part =
            Part::new("framer", summary, [Format::plain(1, 1); 2], BitCounter::new(place));
        part.facts.push(
            "The link has no marker, so the first value after reset must be a frame's first."
                .into(),
        );
        Ok(Vec::from_iter(wanted.is_receiver.then_some(part)))
    }
}

/// It has no name, since the link puts it in.
impl fmt::Display for Unmarked {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        Ok(())
    }
}

#[derive(Clone)]
struct BitCounter {
    frame_bits: usize,
    bits: Vec<Symbol>,
    frames: u64,
}

impl BitCounter {
    fn new(place: &Place) -> Self {
        let [frame_bits, _] = place.bits.expect("only frames of one length run on with no marker");
        Self { frame_bits, bits: Vec::new(), frames: 0 }
    }
}

impl Codec for BitCounter {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        self.bits.append(&mut packet.symbols);
        for frame in self.bits.chunks_exact(self.frame_bits) {
            emit(&mut Packet {
                at: Some(self.frames * self.frame_bits as u64),
                ..frame.to_vec().into()
            })?;
            self.frames += 1;
        }
        self.bits.drain(..self.bits.len() / self.frame_bits * self.frame_bits);
        Ok(())
    }
}

impl PartLogic for BitCounter {
    fn build(&self, m: &mut Builder, input: AxiStream, _: &mut LinkSignals) -> (AxiStream, usize) {
        let last = m.when(input.passes(), |m| Cycle::new(m, "bit_in_frame", self.frame_bits).last);
        (input.with_beat(m, FrameBeat::plain(input.beat.data, last)), 0)
    }

    fn model(&self, _: Simd, later: Chain) -> Result<Chain> {
        Ok(later.after("", self.clone()))
    }
}
