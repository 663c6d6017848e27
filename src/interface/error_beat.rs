//! How a decoder that gives positions lays an error on its output.

use std::iter::repeat_n;

use super::Format;
use crate::field::Symbol;

/// The position is lowest, and the value is above it. The checks see each bit as a lane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ErrorBeat {
    pub position_bits: usize,
    /// A binary code has none, since every value is 1.
    pub value_bits: usize,
    pub whole_bytes: bool,
}

impl ErrorBeat {
    pub fn format(self) -> Format {
        let bits = self.position_bits + self.value_bits;
        let lanes = if self.whole_bytes { bits.next_multiple_of(8) } else { bits };
        Format { whole_bytes: self.whole_bytes, ..Format::plain(lanes, 1) }
    }

    /// Gives the bits of a packet with these errors. With none, it has a beat of zeros.
    pub fn packet(self, errors: &[(usize, Symbol)]) -> Vec<Symbol> {
        let lanes = self.format().lanes;
        let bits = |number: usize, width| (0..width).map(move |bit| (number >> bit & 1) as Symbol);
        let beat = |&(position, value): &(usize, Symbol)| {
            let fields =
                bits(position, self.position_bits).chain(bits(value.into(), self.value_bits));
            fields.chain(repeat_n(0, lanes)).take(lanes)
        };
        if errors.is_empty() { vec![0; lanes] } else { errors.iter().flat_map(beat).collect() }
    }

    /// Reads the position and the value off each beat of a packet.
    #[cfg(feature = "cli")]
    pub fn errors(self, packet: &[Symbol]) -> Vec<(usize, Symbol)> {
        let number =
            |bits: &[Symbol]| bits.iter().rfold(0, |sum, &bit| sum << 1 | usize::from(bit));
        let error = |beat: &[Symbol]| {
            let (position, value) = beat.split_at(self.position_bits);
            (number(position), if self.value_bits == 0 { 1 } else { number(value) as Symbol })
        };
        packet.chunks_exact(self.format().lanes).map(error).collect()
    }

    /// Writes each as `position:value`, or as the position alone for a binary code.
    #[cfg(feature = "cli")]
    pub fn text(self, errors: &[(usize, Symbol)]) -> String {
        let text = |(position, value): &(usize, Symbol)| match self.value_bits {
            0 => position.to_string(),
            _ => format!("{position}:{value}"),
        };
        itertools::join(errors.iter().map(text), " ")
    }
}
