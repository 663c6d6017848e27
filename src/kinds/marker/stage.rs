//! `sync:MARKER` as a stage of a link.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use super::dvb::DvbSync;
use super::fixed::{FixedDeframer, FixedPlan};
use super::pattern::Pattern;
use super::sender::MarkerSender;
use super::tail::{TailDeframer, TailGuard, TailPlan};
use crate::codec::{Chain, Packet};
use crate::error::{Result, bail};
use crate::field::syntax::Arguments;
use crate::interface::Format;
use crate::kind::link::{Layer, LinkStage, Nature, Part, PartOptions, Place};
use crate::kind::stage::{AnyLength, CodecOptions, Detail, Facts, LinkStageKind, PacketFormats};
use crate::text::plural;

pub(crate) const KIND: LinkStageKind = LinkStageKind {
    claims: |name| name.starts_with("sync"),
    parse: |name, _| parse(name),
    listed: &[
        [
            "sync:0x1ACFFC1D",
            "A marker goes before each frame. With tail=HEX frames have any length.",
        ],
        ["sync:dvb", "The receiver finds DVB's sync bytes."],
    ],
};

struct Marker {
    marker: Pattern,
    tail: Option<Pattern>,
}

fn parse(name: &str) -> Result<Arc<dyn LinkStage>> {
    let arguments = Arguments::parse(name.strip_prefix("sync:").unwrap_or(""), &["tail"])?;
    let tail = arguments.text("tail").map(|tail| Pattern::parse(tail, "tail")).transpose()?;
    Ok(match arguments.values[..] {
        ["dvb"] if tail.is_some() => bail!("DVB's packets have one length; leave out the tail"),
        ["dvb"] => Arc::new(DvbSync),
        [marker] => Arc::new(Marker { marker: Pattern::parse(marker, "marker")?, tail }),
        _ => bail!("write it like sync:0x1ACFFC1D, with the marker in hex, or sync:dvb"),
    })
}

#[derive(Serialize)]
struct MarkerJson {
    code: String,
    family: &'static str,
    marker: String,
    tail: Option<String>,
}

impl Marker {
    fn sender(&self) -> MarkerSender {
        MarkerSender { marker: self.marker, tail: self.tail, has_begun: false }
    }

    fn fixed_plan(&self, place: &Place, lanes: usize) -> Result<FixedPlan> {
        let Some([bits, _]) = place.bits else {
            bail!(Name: "a receiver must know where the frames of {self} end; put frame:BYTES or a block code before it, or give it tail=HEX");
        };
        Ok(FixedPlan::new(self.marker, bits, place, lanes))
    }
}

impl LinkStage for Marker {
    fn nature(&self) -> Nature {
        let symbol_bits = self.tail.map(|_| 8);
        Nature {
            layer: Layer::Marker,
            marker_bits: self.marker.length,
            symbol_bits,
            ..Nature::default()
        }
    }

    fn formats(&self, _: &CodecOptions) -> Result<PacketFormats> {
        Ok(PacketFormats::AnyLength(AnyLength {
            needs_bytes_or_bits: true,
            ..AnyLength::default()
        }))
    }

    fn sent_bits(&self, message_bits: usize) -> Option<usize> {
        Some(self.marker.length + message_bits + self.tail.map_or(0, |tail| tail.length))
    }

    fn check(&self, place: &Place) -> Result<()> {
        if self.tail.is_some() && place.bits.is_some() {
            bail!(
                "the frames before {self} have one length, so they need no tail; leave it out, or put the code in blocks:"
            );
        }
        Ok(())
    }

    fn facts(&self, _: &Place, _: Detail) -> Result<Facts> {
        let tail = self
            .tail
            .map(|tail| format!(", and a tail of {} after it", plural(tail.length, "bit")));
        let text = format!(
            "{self}\nA marker of {} bits goes before each frame{}.\n",
            self.marker.length,
            tail.unwrap_or_default()
        );
        let (marker, tail) = (self.marker.to_string(), self.tail.map(|tail| tail.to_string()));
        Ok(Facts::new(text, MarkerJson { code: self.to_string(), family: "marker", marker, tail }))
    }

    fn encoder(&self, place: &Place, _: &CodecOptions, later: Chain) -> Result<Chain> {
        let later = later.after("", self.sender()).regrouping(place.symbol_bits, 1);
        Ok(match self.tail {
            Some(tail) => later.after(
                "",
                TailGuard {
                    plan: TailPlan::new(self.marker, tail, place),
                    pieces: Packet::default(),
                },
            ),
            None => later,
        })
    }

    fn decoder(&self, place: &Place, _: &CodecOptions, later: Chain) -> Result<Chain> {
        Ok(match self.tail {
            Some(tail) => {
                Chain::of(TailDeframer::new(TailPlan::new(self.marker, tail, place), later))
            }
            None => Chain::of(FixedDeframer::new(self.fixed_plan(place, 1)?, place, later)),
        })
    }

    fn parts(&self, place: &Place, wanted: &mut PartOptions) -> Result<Vec<Part>> {
        let (lanes, line) = (wanted.marker_lanes, Format::plain(wanted.marker_lanes, 1));
        if [self.marker].iter().chain(&self.tail).any(|pattern| pattern.length % lanes != 0) {
            bail!("--parallel {lanes} does not divide the bits of {self}; give 1, 2 or 4");
        }
        let summary = format!("Finds the frames of {self}.");
        Ok(vec![match self.tail {
            _ if !wanted.is_receiver => {
                let mut part = Part::new(
                    "marker",
                    format!("Adds {self} to each frame."),
                    [line; 2],
                    self.sender(),
                );
                part.facts.push(
                    "Nothing is sent between frames, so the source must supply any idle ones."
                        .into(),
                );
                part
            }
            Some(_) if lanes > 1 => bail!(
                "a receiver looks for the tail of {self} one bit a clock; leave out --parallel"
            ),
            Some(tail) => {
                let plan = TailPlan::new(self.marker, tail, place);
                Part {
                    facts: plan.facts(),
                    ..Part::new("synchroniser", summary, [Format::plain(1, 8), line], plan)
                }
            }
            None => {
                let plan = self.fixed_plan(place, lanes)?;
                let part = Part::new(
                    "synchroniser",
                    summary,
                    [Format::plain(1, plan.symbol_bits()), line],
                    plan,
                );
                Part { facts: plan.facts(), flush_bits: self.marker.length, ..part }
            }
        }])
    }
}

impl fmt::Display for Marker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "sync:{}", self.marker)?;
        self.tail.map_or(Ok(()), |tail| write!(f, ",tail={tail}"))
    }
}
