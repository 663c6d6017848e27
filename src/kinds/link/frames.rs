//! The frames between a link's stages.

use std::sync::Arc;

use itertools::Itertools;

use crate::error::{Result, bail};
use crate::field::Field;
use crate::kind::stage::{CodecOptions, FixedFormat, PacketFormats, Stage};
use crate::text::plural;

/// A stage with the frames that it has in its link. They follow from the name alone.
#[derive(Clone)]
pub(crate) struct Placed {
    pub stage: Arc<dyn Stage>,
    /// The symbols that it takes and sends. They are regrouped, top bit first, where a neighbour's differ.
    pub alphabet: Field,
    /// The symbols of its message and of what it sends. It is `None` where frames have any length.
    pub lengths: Option<[usize; 2]>,
    /// The stage itself fixes those lengths.
    pub has_own_length: bool,
}

impl Placed {
    pub fn symbol_bits(&self) -> usize {
        self.alphabet.symbol_bits()
    }
}

/// Works out the frames of each stage, and refuses stages whose frames do not fit together.
pub(super) fn place(stages: &[Arc<dyn Stage>]) -> Result<Vec<Placed>> {
    let options = CodecOptions::default();
    let formats: Vec<_> = stages.iter().map(|stage| stage.formats(&options)).try_collect()?;
    let frames = frame_bits(stages, &formats)?;
    let bits_around = |index: usize| frames.as_ref().map(|bits| [bits[index], bits[index + 1]]);
    let own_alphabet = |index: usize| match &formats[index] {
        PacketFormats::Fixed { message, .. } => Some(message.alphabet.clone()),
        PacketFormats::AnyLength(packets) => packets.needs_bytes_or_bits.then(|| {
            let has_bytes = bits_around(index).is_none_or(|[bits, _]| bits.is_multiple_of(8));
            Field::binary(if has_bytes && packets.keeps_bytes() { 8 } else { 1 })
        }),
    };
    let place = |(index, stage): (usize, &Arc<dyn Stage>)| {
        // A stage that takes any symbols has its neighbour's, so that none are regrouped for it.
        let mut nearest = (0..=index).rev().chain(index + 1..stages.len());
        let alphabet = nearest.find_map(own_alphabet).unwrap_or_else(|| Field::binary(8));
        let lengths = bits_around(index).map(|both| both.map(|bits| bits / alphabet.symbol_bits()));
        let has_own_length = matches!(formats[index], PacketFormats::Fixed { .. });
        Placed { stage: stage.clone(), alphabet, lengths, has_own_length }
    };
    Ok(stages.iter().enumerate().map(place).collect())
}

/// The bits of the frame before each stage and after the last, or `None` if frames have any length.
fn frame_bits(stages: &[Arc<dyn Stage>], formats: &[PacketFormats]) -> Result<Option<Vec<usize>>> {
    let size = |format: &FixedFormat| format.length * format.alphabet.symbol_bits();
    let alphabet_size = |formats: &PacketFormats| match formats {
        PacketFormats::Fixed { message, .. } => message.alphabet.size(),
        PacketFormats::AnyLength(_) => 2,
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
        PacketFormats::AnyLength(packets) => {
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
    for (index, formats) in formats.iter().enumerate() {
        let given = frames[index];
        frames.push(match formats {
            PacketFormats::AnyLength(packets) => given + packets.added_bits,
            PacketFormats::Fixed { message, sent } if size(message) == given => size(sent),
            PacketFormats::Fixed { message, .. } => bail!(
                "{} sends {given} bits a frame, but {} takes {}; shorten a code with the key n, so that they agree",
                stages[index - 1],
                stages[index],
                size(message)
            ),
        });
    }
    Ok(Some(frames))
}
