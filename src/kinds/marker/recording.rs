//! The part of a stream of bits that a synchroniser in software still needs.

use std::ops::Range;

use super::pattern::{Pattern, Sighting};
use crate::codec::Packet;
use crate::field::Symbol;
use crate::simd::append_mapped;

/// Places are counted in bits from the stream's start.
#[derive(Clone, Default)]
pub(super) struct ReceivedBits {
    start: usize,
    bits: Vec<u8>,
}

impl ReceivedBits {
    pub fn push(&mut self, bits: &[Symbol]) {
        append_mapped(&mut self.bits, bits, |bit| bit as u8);
    }

    pub fn start(&self) -> usize {
        self.start
    }

    pub fn end(&self) -> usize {
        self.start + self.bits.len()
    }

    /// The bits are moved only once half of them can go, so each is moved about once.
    pub fn forget_before(&mut self, place: usize) {
        let count = place.clamp(self.start, self.end()) - self.start;
        if 2 * count >= self.bits.len() {
            self.bits.drain(..count);
            self.start += count;
        }
    }

    pub fn bits(&self, places: Range<usize>) -> &[u8] {
        &self.bits[places.start - self.start..places.end - self.start]
    }

    /// Lists where a pattern starts among some places, as far as the stream has come.
    pub fn find(
        &self,
        pattern: Pattern,
        tolerance: usize,
        places: Range<usize>,
    ) -> impl Iterator<Item = (usize, Sighting)> {
        let first = places.start.clamp(self.start, self.end());
        let bits = self.bits(first..(places.end + pattern.length - 1).clamp(first, self.end()));
        let windows = bits.iter().scan(0, |window, &bit| {
            *window = *window << 1 | u64::from(bit);
            Some(*window)
        });
        let windows = windows.skip(pattern.length - 1).zip(first..);
        windows
            .filter_map(move |(window, place)| Some((place, pattern.find_in(window, tolerance)?)))
    }

    pub fn find_at(&self, pattern: Pattern, tolerance: usize, place: usize) -> Option<Sighting> {
        self.find(pattern, tolerance, place..place + 1).next().map(|(_, sighting)| sighting)
    }

    /// Makes a frame of some bits, as symbols of 1 bit or of 8. Its marker starts `at` a place.
    pub fn frame(
        &self,
        at: usize,
        places: Range<usize>,
        is_inverted: bool,
        symbol_bits: usize,
    ) -> Packet {
        // The product gathers the lowest bit of each byte in its top byte, the first on top.
        const GATHER: u64 = 0x8040_2010_0804_0201;
        let (bits, mask) =
            (self.bits(places), Symbol::from(is_inverted) * ((1 << symbol_bits) - 1));
        let byte = |&eight| (u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56) as Symbol ^ mask;
        let symbols: Vec<_> = match symbol_bits {
            8 => bits.as_chunks().0.iter().map(byte).collect(),
            _ => bits.iter().map(|&bit| Symbol::from(bit) ^ mask).collect(),
        };
        Packet { at: Some(at as u64), ..symbols.into() }
    }
}
