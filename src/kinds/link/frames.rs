//! A link's stages, and the frames between them.

use std::sync::Arc;

use itertools::Itertools;

use super::super::marker::Unmarked;
use crate::error::{Result, bail};
use crate::field::{Field, Symbol};
use crate::kind::link::{Layer, LinkStage, Nature, Place};
use crate::kind::stage::{AnyLength, CodecOptions, FixedFormat, PacketFormats};
use crate::text::plural;

/// Stages in the order of sending.
#[derive(Clone)]
pub(crate) struct Link {
    /// A name that parses back to it.
    pub name: String,
    pub stages: Vec<Placed>,
}

/// A stage with the frames that it has in its link. They follow from the name alone.
#[derive(Clone)]
pub(crate) struct Placed {
    pub stage: Arc<dyn LinkStage>,
    pub nature: Nature,
    pub place: Place,
    /// The symbols that it takes. They are regrouped, top bit first, where a neighbour's differ.
    pub alphabet: Field,
    /// What it does to frames of any length, unless it has a length of its own.
    pub packets: Option<AnyLength>,
}

impl Placed {
    /// The bits that it sends for so many.
    pub fn sent_bits(&self, bits: usize) -> usize {
        sent_bits(&*self.stage, self.packets, bits)
            .or(self.place.bits.map(|[_, sent]| sent))
            .unwrap_or(bits)
    }
}

fn sent_bits(stage: &dyn LinkStage, packets: Option<AnyLength>, bits: usize) -> Option<usize> {
    stage.sent_bits(bits).or(packets.map(|packets| bits + packets.added_bits))
}

impl Link {
    /// Refuses stages that do not fit together. A preset gives its own `name`.
    pub fn new(name: Option<String>, mut stages: Vec<Arc<dyn LinkStage>>) -> Result<Self> {
        let name = name.unwrap_or_else(|| stages.iter().join(" then "));
        check_order(&stages)?;
        let formats = |stages: &[Arc<dyn LinkStage>]| -> Result<Vec<_>> {
            stages.iter().map(|stage| stage.formats(&CodecOptions::default())).collect()
        };
        let has_length = frame_bits(&stages, &formats(&stages)?)?.is_some();
        let (last, has_marker) = (
            stages[stages.len() - 1].nature(),
            stages.iter().any(|stage| stage.nature().layer == Layer::Marker),
        );
        // With no marker, a convolutional code can run on only if its receiver can count the frames.
        let has_packets =
            last.layer == Layer::Channel && !has_marker && (last.ends_frames || !has_length);
        let mut line_start = stages
            .iter()
            .rposition(|stage| stage.nature().layer <= Layer::Marker)
            .map_or(0, |last| last + 1);
        if last.layer == Layer::Channel && !has_marker && !has_packets {
            stages.insert(line_start, Arc::new(Unmarked));
            line_start += 1;
        }

        let (formats, natures) =
            (formats(&stages)?, stages.iter().map(|stage| stage.nature()).collect_vec());
        let frames = frame_bits(&stages, &formats)?;
        let bits_around = |index: usize| frames.as_ref().map(|bits| [bits[index], bits[index + 1]]);
        let packets = |index: usize| match formats[index] {
            PacketFormats::AnyLength(packets) => Some(packets),
            _ => None,
        };
        let has_bytes = |index: usize| match bits_around(index) {
            Some([bits, _]) => bits.is_multiple_of(8),
            None => (0..index)
                .filter_map(packets)
                .map(|own| own.added_bits)
                .sum::<usize>()
                .is_multiple_of(8),
        };
        let own_alphabet = |index: usize| match &formats[index] {
            _ if natures[..index].iter().any(|earlier| earlier.layer == Layer::Marker) => {
                Some(Field::binary(1))
            }
            PacketFormats::Fixed { message, .. } => Some(message.alphabet.clone()),
            _ => natures[index].symbol_bits.map(Field::binary).or_else(|| {
                let own = packets(index).filter(|own| own.needs_bytes_or_bits)?;
                Some(Field::binary(if has_bytes(index) && own.keeps_bytes() { 8 } else { 1 }))
            }),
        };
        let place = |(index, stage): (usize, &Arc<dyn LinkStage>)| {
            // A stage that takes any symbols has its neighbour's, so that none are regrouped for it.
            let later =
                (index + 1..stages.len()).filter(|&later| natures[later].layer <= Layer::Marker);
            let alphabet = (0..=index)
                .rev()
                .chain(later)
                .find_map(own_alphabet)
                .unwrap_or_else(|| Field::binary(8));
            if natures[index].symbol_bits == Some(8) && !has_bytes(index) {
                bail!("{stage} takes whole bytes, and the stages before it do not send those");
            }
            let place = Place {
                symbol_bits: alphabet.symbol_bits(),
                bits: bits_around(index),
                before: natures[..index].into(),
                after: natures[index + 1..].into(),
                runs_on: index >= line_start && !has_packets,
                message_bits: frames.as_ref().map(|bits| bits[0]),
            };
            stage.check(&place)?;
            Ok(Placed {
                stage: stage.clone(),
                nature: natures[index].clone(),
                place,
                alphabet,
                packets: packets(index),
            })
        };
        Ok(Self { name, stages: stages.iter().enumerate().map(place).try_collect()? })
    }

    /// Lists the stages that have a name.
    pub fn named(&self) -> impl Iterator<Item = &Placed> {
        self.stages.iter().filter(|placed| !placed.stage.to_string().is_empty())
    }

    /// The name with every stage spelt out.
    pub fn definition(&self) -> String {
        self.named().map(|placed| &placed.stage).join(" then ")
    }

    pub fn first(&self) -> &Placed {
        &self.stages[0]
    }

    pub fn last(&self) -> &Placed {
        &self.stages[self.stages.len() - 1]
    }

    /// Gives the number of the stage that finds the frames, if what is sent is one stream with no ends.
    pub fn marker(&self) -> Option<usize> {
        self.stages.iter().position(|placed| placed.nature.layer == Layer::Marker)
    }

    pub fn takes_soft_values(&self) -> bool {
        self.last().nature.layer == Layer::Channel
    }

    pub fn message_bits(&self) -> Option<usize> {
        self.first().place.message_bits
    }

    /// The bits that are sent for a frame of so many. A punctured code may send one more or less for a later frame.
    pub fn sent_bits(&self, message_bits: usize) -> usize {
        self.stages.iter().fold(message_bits, |bits, placed| placed.sent_bits(bits))
    }

    /// Counts the frames that its interleavers hold back.
    pub fn delay(&self) -> usize {
        self.stages
            .iter()
            .filter_map(|placed| Some(placed.nature.delay_bits / placed.place.bits?[0]))
            .sum()
    }

    /// Gives a frame that says nothing, as symbols of the first stage.
    pub fn idle_frame(&self) -> Vec<Symbol> {
        let symbols = self.message_bits().map_or(1, |bits| bits / self.first().place.symbol_bits);
        let mut frame = self.first().nature.null_packet.clone().unwrap_or(vec![0; symbols]);
        frame[0] = self.first_byte().unwrap_or(frame[0]);
        frame
    }

    /// Gives the byte that every frame must start with.
    pub fn first_byte(&self) -> Option<Symbol> {
        self.stages.iter().find_map(|placed| {
            placed.nature.first_byte.or(Some(placed.nature.null_packet.as_ref()?[0]))
        })
    }
}

fn check_order(stages: &[Arc<dyn LinkStage>]) -> Result<()> {
    for (early, late) in stages.iter().tuple_combinations() {
        match (early.nature().layer, late.nature().layer) {
            (Layer::Channel, _) => bail!(
                "{late} cannot follow {early}, whose receiver takes the values from the channel; put the convolutional code last"
            ),
            (Layer::Marker, Layer::Marker) => {
                bail!("a link has one marker, and this has {early} and {late}; leave one out")
            }
            (Layer::Marker, Layer::Frame) => {
                bail!(
                    "{late} cannot follow {early}, since a receiver must have found a frame before it undoes that stage; put it before the marker"
                )
            }
            _ => {}
        }
    }
    Ok(())
}

/// The bits of the frame before each stage and after the last, or `None` if frames have any length.
fn frame_bits(
    stages: &[Arc<dyn LinkStage>],
    formats: &[PacketFormats],
) -> Result<Option<Vec<usize>>> {
    let size = |format: &FixedFormat| format.length * format.alphabet.symbol_bits();
    let alphabet_size = |formats: &PacketFormats| match formats {
        PacketFormats::Fixed { message, .. } => message.alphabet.size(),
        _ => 2,
    };
    let sizes = stages.iter().zip(formats.iter().map(alphabet_size));
    if let Some((stage, q)) = sizes.clone().find(|(_, q)| !q.is_power_of_two())
        && let Some((other, _)) = sizes.clone().find(|&(_, other)| other != q)
    {
        bail!(
            "{stage} has symbols in GF({q}), which are not bits, so it cannot be joined to {other}"
        );
    }

    // The first stage with a fixed length sets the frames of the stages before it too.
    let mut added = 0;
    let first = stages.iter().zip(formats).find_map(|(stage, formats)| match formats {
        PacketFormats::Fixed { message, .. } => Some((stage, size(message))),
        PacketFormats::AnyLength(packets) | PacketFormats::Line { frames: packets, .. } => {
            added += packets.added_bits;
            None
        }
    });
    let Some((first, room)) = first else { return Ok(None) };
    if room <= added {
        bail!(
            "{first} takes {} a frame, and the stages before it add {added}, which leaves no message; choose a longer code",
            plural(room, "bit")
        );
    }
    let mut frames = vec![room - added];
    for (index, (stage, formats)) in stages.iter().zip(formats).enumerate() {
        let given = frames[index];
        frames.push(match formats {
            PacketFormats::Fixed { message, sent } if size(message) == given => size(sent),
            PacketFormats::Fixed { message, .. } => bail!(
                "{} sends {given} bits a frame, but {stage} takes {}; shorten a code with the key n, or put frame:BYTES first, so that they agree",
                stages[index - 1],
                size(message)
            ),
            PacketFormats::AnyLength(packets) | PacketFormats::Line { frames: packets, .. } => {
                sent_bits(&**stage, Some(*packets), given).unwrap_or(given)
            }
        });
    }
    Ok(Some(frames))
}
