//! A link in software: its packets, and its stages' codecs in a row.

use std::ops::Range;

use super::ends::{Flusher, Odometer, Tallier, WholeBytes};
use super::frames::{Link, Placed};
use crate::codec::Chain;
use crate::error::{Result, bail};
use crate::kind::link::Layer;
use crate::kind::stage::{AnyLength, CodecOptions, FixedFormat, PacketFormats};

impl Link {
    /// Whether it sends a string of bits, which has nothing to do with any stage's symbols.
    fn sends_bits(&self) -> bool {
        self.marker().is_some() || self.takes_soft_values()
    }

    /// Sums up what the stages do to frames of any length.
    fn any_length(&self) -> AnyLength {
        let mut whole = AnyLength::default();
        for Placed { packets, nature, .. } in
            self.stages.iter().filter(|placed| placed.nature.layer != Layer::Channel)
        {
            whole.added_bits += packets.map_or(0, |own| own.added_bits);
            whole.needs_bytes_or_bits |=
                packets.is_some_and(|own| own.needs_bytes_or_bits) || nature.symbol_bits.is_some();
        }
        whole
    }

    pub fn packet_formats(&self, options: &CodecOptions) -> Result<PacketFormats> {
        for Placed { stage, nature, .. } in self.stages.iter().filter(|_| options.variable_length) {
            let is_rigid = matches!(stage.formats(options)?, PacketFormats::Fixed { message, .. } if !message.may_be_shorter);
            if is_rigid
                || nature.layer == Layer::Marker
                || nature.layer == Layer::Channel
                || nature.has_memory
            {
                bail!(Options: "--variable-length does not apply to a link with {stage}; leave it out, or put the code in blocks:");
            }
        }
        let format = |placed: &Placed, side: usize| {
            let length = placed.place.bits?[side] / placed.place.symbol_bits;
            Some(FixedFormat {
                may_be_shorter: options.variable_length,
                ..FixedFormat::new(&placed.alphabet, length)
            })
        };
        let (message, frames) = (format(self.first(), 0), self.any_length());
        Ok(match message.clone().zip(format(self.last(), 1)) {
            _ if self.sends_bits() => {
                let frames = AnyLength { is_bit_stream: !frames.needs_bytes_or_bits, ..frames };
                PacketFormats::Line { message, frames, is_continuous: self.marker().is_some() }
            }
            Some((message, sent)) => PacketFormats::Fixed { message, sent },
            None => PacketFormats::AnyLength(frames),
        })
    }

    /// Gives the width of the symbols that a stage takes and sends. Where frames have any length, the user's decide.
    fn widths(&self, placed: &Placed, options: &CodecOptions) -> [usize; 2] {
        let takes_any = placed.place.bits.is_none() && !self.any_length().needs_bytes_or_bits;
        let own = if takes_any && placed.nature.layer != Layer::Channel {
            options.symbol_bits
        } else {
            placed.place.symbol_bits
        };
        [own, if placed.nature.layer == Layer::Marker { 1 } else { own }]
    }

    /// Gives the width of the symbols of its frames, and of what it sends.
    fn outer_widths(&self, options: &CodecOptions) -> [usize; 2] {
        let outside = |placed: &Placed| {
            placed.place.bits.map_or(options.symbol_bits, |_| placed.place.symbol_bits)
        };
        [outside(self.first()), if self.sends_bits() { 1 } else { outside(self.last()) }]
    }

    /// Joins the codecs of some stages, between symbols of these widths. With `is_encoder` false they run backwards.
    pub fn chain(
        &self,
        stages: Range<usize>,
        is_encoder: bool,
        [from, to]: [usize; 2],
        options: &CodecOptions,
        last: Chain,
    ) -> Result<Chain> {
        let (mut later, mut width) = (last, to);
        let mut order = Vec::from_iter(&self.stages[stages]);
        if is_encoder {
            order.reverse();
        }
        for placed in order {
            let ([takes, sends], Placed { stage, place, .. }) =
                (self.widths(placed, options), placed);
            let options = CodecOptions {
                symbol_bits: takes,
                keep_parity: false,
                positions: false,
                json: false,
                checks_form: false,
                ..options.clone()
            };
            (later, width) = match is_encoder {
                true => (stage.encoder(place, &options, later.regrouping(sends, width))?, takes),
                false => (stage.decoder(place, &options, later.regrouping(takes, width))?, sends),
            };
        }
        Ok(later.regrouping(from, width))
    }

    pub fn whole_encoder(&self, options: &CodecOptions) -> Result<Chain> {
        let last = if self.marker().is_some() && options.pads_last_byte {
            Chain::of(WholeBytes::default())
        } else {
            Chain::default()
        };
        let chain =
            self.chain(0..self.stages.len(), true, self.outer_widths(options), options, last)?;
        Ok(chain.after("", Flusher { idle_frame: self.idle_frame(), frames: self.delay() }))
    }

    pub fn whole_decoder(&self, options: &CodecOptions) -> Result<Chain> {
        let [message, sent] = self.outer_widths(options);
        let chain =
            self.chain(0..self.stages.len(), false, [sent, message], options, Chain::of(Tallier))?;
        Ok(match self.marker() {
            Some(_) => chain,
            None => chain.after("", Odometer { symbol_bits: sent, start: 0, end: 0 }),
        })
    }
}
