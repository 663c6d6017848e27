//! What the stages must know of a word besides its symbols. It travels with the word.
//! Its length is in the beat itself. For a fixed code all of it is constant, and folds away.

use crate::netlist::{Attribute, Beat, Builder, Net, Timed};
use crate::outline::Shape;

#[derive(Clone, Copy)]
pub(super) struct Descriptor {
    spare_lanes: Attribute,
}

impl Descriptor {
    /// Of words of so many symbols, from `beat` on.
    pub fn fixed(m: &mut Builder, beat: Beat, shape: &Shape, symbols: usize) -> Self {
        Self::filling(m, beat, shape, shape.last_lanes(symbols))
    }

    /// Of words that fill so many lanes of their last beat, which may be none.
    pub fn filling(m: &mut Builder, beat: Beat, shape: &Shape, last_lanes: usize) -> Self {
        let spare = Net::from_bits((0..shape.lanes).map(|lane| lane >= last_lanes).collect());
        let meaning = "The lanes of the word's last beat that carry no symbol.";
        Self { spare_lanes: m.attach("spare_lanes", meaning, beat.with(spare)) }
    }

    /// Zeroes the lanes that lie past the end of the word.
    pub fn clear_spare_lanes(self, m: &mut Builder, Timed { value, beat }: Timed<Net>) -> Net {
        let spare = m.fetch(self.spare_lanes, beat.end());
        let lanes = value.split(value.width() / spare.width()).into_iter().zip(spare.split(1));
        Net::concat(lanes.map(|(lane, is_spare)| lane.unless(beat.last & is_spare)))
    }
}
