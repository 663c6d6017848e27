//! What our ports carry on one clock.

use std::ops::{Index, IndexMut, Range};

use crate::field::Symbol;
use crate::interface::{Format, Role};

/// A bit of a four-state simulation: `None` is X or Z.
pub(crate) type Bit = Option<bool>;

/// The value of each port just before a rising edge, lowest bit first. An absent port has no bits.
#[derive(Clone)]
pub(crate) struct Sample<T = Bit> {
    /// The ports lie side by side.
    pub bits: Vec<T>,
    places: [(u32, u32); Role::COUNT],
}

impl<T: Copy> Sample<T> {
    /// Makes one with these ports in this order, each of so many bits.
    pub fn new(ports: impl Iterator<Item = (Role, usize)>, fill: T) -> Self {
        let (mut places, mut end) = ([(0, 0); Role::COUNT], 0);
        for (port, width) in ports {
            places[port as usize] = (end, end + width as u32);
            end += width as u32;
        }
        Self { bits: vec![fill; end as usize], places }
    }

    /// Makes another with the same ports.
    pub fn filled_with<U: Copy>(&self, fill: U) -> Sample<U> {
        Sample { bits: vec![fill; self.bits.len()], places: self.places }
    }
}

impl<T> Sample<T> {
    #[inline(always)]
    pub fn place(&self, port: Role) -> Range<usize> {
        let (start, end) = self.places[port as usize];
        start as usize..end as usize
    }

    #[inline(always)]
    pub fn has(&self, port: Role) -> bool {
        !self.place(port).is_empty()
    }
}

impl Sample {
    pub fn is_high(&self, port: Role) -> bool {
        self[port] == [Some(true)]
    }
}

impl<T> Index<Role> for Sample<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, port: Role) -> &[T] {
        &self.bits[self.place(port)]
    }
}

impl<T> IndexMut<Role> for Sample<T> {
    #[inline(always)]
    fn index_mut(&mut self, port: Role) -> &mut [T] {
        let place = self.place(port);
        &mut self.bits[place]
    }
}

/// Gives the symbols of a port in their order, or none if the core lacks it.
pub(crate) fn symbols<'a>(
    format: &'a Format,
    port: &'a [Bit],
) -> impl Iterator<Item = Option<Symbol>> + 'a {
    let lanes = (0..format.lanes).filter(|_| !port.is_empty()).map(|index| format.lane(index));
    lanes.map(|lane| {
        Some(number(&port[lane * format.symbol_bits..][..format.symbol_bits])? as Symbol)
    })
}

pub(crate) fn number(bits: &[Bit]) -> Option<u64> {
    bits.iter().rev().try_fold(0, |number, &bit| Some(number << 1 | u64::from(bit?)))
}

pub(crate) fn to_bits(symbols: &[Symbol], width: usize) -> Vec<bool> {
    symbols.iter().flat_map(|symbol| (0..width).map(move |bit| symbol >> bit & 1 == 1)).collect()
}

pub(crate) fn to_symbols(bits: &[bool], width: usize) -> Vec<Symbol> {
    let symbol =
        |bits: &[bool]| bits.iter().rev().fold(0, |symbol, &bit| symbol << 1 | Symbol::from(bit));
    bits.chunks(width).map(symbol).collect()
}

/// Gives the bits of a data port beat after beat, with ones in the spare lanes of the last.
pub(crate) fn data_port_bits(format: &Format, symbols: &[Symbol]) -> Vec<bool> {
    let mut bits = Vec::with_capacity(format.beats(symbols.len()) * format.data_bits());
    for beat in symbols.chunks(format.lanes) {
        for lane in 0..format.lanes {
            let symbol = beat.get(format.lane(lane)).unwrap_or(&!0);
            bits.extend((0..format.symbol_bits).map(|bit| symbol >> bit & 1 == 1));
        }
    }
    bits
}

/// Counts the symbols of a last beat. The first is always kept, and the first gap in `keep` ends them.
pub(crate) fn kept_symbols(format: &Format, keep: &[bool]) -> usize {
    let dropped = (0..keep.len()).filter(|&bit| !keep[bit]).map(|bit| format.kept_by(bit));
    dropped.filter(|&first| first > 0).min().unwrap_or(format.lanes)
}

/// Writes bits, the lowest first, as hex digits.
pub(crate) fn hex(bits: &[bool]) -> String {
    to_symbols(bits, 4)
        .into_iter()
        .rev()
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}
