//! The sizes of a CRC's core, and polynomials modulo g(x) as gates.

use super::length::Length;
use crate::circuit::lanes;
use crate::circuit::outgoing::Outgoing;
use crate::crc::{Crc, CrcRing, CrcSymbols};
use crate::interface::{Coding, Interface, Shape};
use crate::netlist::{Beat, Builder, Linear, Net, Timed, bits_for};

pub(super) struct CrcPlan<'a> {
    pub interface: &'a Interface,
    pub shape: Shape,
    pub symbols: &'a CrcSymbols,
    pub crc: &'a Crc,
    pub ring: CrcRing,
    /// The register before a packet. A header is divided as zeros, which turn this into `init`.
    pub start: u128,
    /// A checker drops the CRC.
    pub strips: bool,
    /// The CRC fills so many beats, and so many lanes more.
    pub whole_beats: usize,
    pub odd_lanes: usize,
}

/// What a core with streams makes.
pub(super) struct Made {
    pub beats: Timed<Outgoing>,
    /// The beat on offer breaks the framing if any of these is high.
    pub flaws: Vec<Net>,
}

impl<'a> CrcPlan<'a> {
    pub fn new(interface: &'a Interface, symbols: &'a CrcSymbols) -> Self {
        let (shape, crc) = (interface.shape, &symbols.crc);
        let (whole_beats, odd_lanes) =
            (symbols.tail() / shape.input.lanes, symbols.tail() % shape.input.lanes);
        let strips = matches!(interface.coding, Coding::Decodes { strips: true, .. });
        let ring = CrcRing::of(crc);
        Self {
            interface,
            shape,
            symbols,
            crc,
            ring,
            start: ring.shifted(crc.init, -(crc.header_bits() as i64)),
            strips,
            whole_beats,
            odd_lanes,
        }
    }

    /// Follows each packet through its header, if it has one.
    pub fn count_header(&self, m: &mut Builder, beat: Beat) -> Option<Length> {
        (self.symbols.header() > 0).then(|| {
            m.comment("How many of the packet's beats have come, to find the end of its header.");
            Length::count(m, "header_", beat, self.symbols.header(), self.shape.input.lanes)
        })
    }

    /// A beat with zeros in place of any symbols of the header.
    pub fn covered(&self, m: &mut Builder, header: Length, data: Net) -> Net {
        m.comment("The header is divided as zeros.");
        let lanes = header.lanes_after(self.symbols.header(), self.shape.input.lanes);
        m.wire("covered", lanes::only(data, lanes))
    }

    pub fn constant(&self, value: u128) -> Net {
        Net::from_bits((0..self.crc.width).map(|bit| value >> bit & 1 == 1).collect())
    }

    /// The sum of a column for each bit of the input that is set.
    pub fn sum_of(
        &self,
        input: impl Into<Linear>,
        columns: impl IntoIterator<Item = u128>,
    ) -> Linear {
        let input = input.into();
        let columns = Vec::from_iter(columns.into_iter().take(input.width()));
        input.transform(self.crc.width, |row, column| columns[column] >> row & 1 == 1)
    }

    /// Symbols, the first lowest, as a polynomial whose highest term is the first bit to be divided.
    pub fn polynomial(&self, symbols: Net) -> Linear {
        let bits = (0..symbols.width()).rev().map(|turn| symbols.bit(self.symbols.turn(turn)));
        Linear::concat(bits.map(Linear::from))
    }

    /// Between the register's order of bits and the CRC's, either way.
    pub fn oriented(&self, value: Net) -> Net {
        if self.crc.refout { Net::concat(value.split(1).into_iter().rev()) } else { value }
    }

    /// How many lanes are not in use, as a number. With one lane it is always 0.
    pub fn spare_count(&self, used: Net) -> Net {
        let (count, last) = (self.shape.input.lanes, lanes::last_of(used));
        let bit = |bit: usize| {
            Net::any(
                (0..count)
                    .filter(|spare| spare >> bit & 1 == 1)
                    .map(|spare| last.bit(count - 1 - spare)),
            )
        };
        Net::concat((0..bits_for(count - 1)).map(bit))
    }
}
