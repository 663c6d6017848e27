//! Between words of symbols and the simulator's planes, which hold one bit of every instance's word.

use super::value::PinValue;
use crate::field::Symbol;
use crate::sim::{Instances, transpose};

/// A square of 64 rows, and one more so that squares do not share cache sets.
const STRIDE: usize = 65;

/// Gathers a word for each instance, then turns them into planes 64 by 64 bits at a time.
pub(super) struct PlanePacker<const W: usize> {
    bits: usize,
    /// The symbols that an instance can have.
    room: usize,
    squares: Vec<Instances<W>>,
    /// A word of 8-bit symbols on its way in.
    bytes: Vec<u8>,
}

impl<const W: usize> PlanePacker<W> {
    pub fn new(bits: usize) -> Self {
        Self { bits, room: 0, squares: Vec::new(), bytes: Vec::new() }
    }

    /// A packer for a port that the core lacks has none.
    #[inline(always)]
    pub fn has_bits(&self) -> bool {
        self.bits > 0
    }

    #[cold]
    fn grow(&mut self, symbols: usize) {
        let squares =
            64_usize.checked_div(self.bits).map_or(0, |in_a_row| symbols.div_ceil(in_a_row));
        self.squares.resize(squares * STRIDE, Instances::ZERO);
        self.room = symbols;
    }

    #[inline(always)]
    pub fn put(&mut self, instance: usize, symbols: &[Symbol]) {
        if symbols.len() > self.room {
            self.grow(symbols.len());
        }
        // With the common widths as constants, the loop becomes vector code.
        match self.bits {
            0 => {}
            1 => self.put_with(instance, symbols, 1),
            8 => self.put_bytes(instance, symbols),
            10 => self.put_with(instance, symbols, 10),
            bits => self.put_with(instance, symbols, bits),
        }
    }

    #[inline(always)]
    fn put_bytes(&mut self, instance: usize, symbols: &[Symbol]) {
        self.bytes.resize(symbols.len().next_multiple_of(8), 0);
        self.bytes.iter_mut().zip(symbols).for_each(|(byte, &symbol)| *byte = symbol as u8);
        let squares = self.squares.as_chunks_mut::<STRIDE>().0;
        for (square, &bytes) in squares.iter_mut().zip(self.bytes.as_chunks().0) {
            square[instance % 64].0[instance / 64] = u64::from_le_bytes(bytes);
        }
    }

    #[inline(always)]
    fn put_with(&mut self, instance: usize, symbols: &[Symbol], bits: usize) {
        let pack = |chunk: &[Symbol]| {
            chunk
                .iter()
                .enumerate()
                .fold(0, |row, (place, &symbol)| row | u64::from(symbol) << (place * bits))
        };
        let mut rows = self.squares[instance % 64..].iter_mut().step_by(STRIDE);
        let chunks = symbols.chunks_exact(64 / bits);
        let rest = chunks.remainder();
        for (chunk, row) in chunks.zip(&mut rows) {
            row.0[instance / 64] = pack(chunk);
        }
        if let Some(row) = rows.next().filter(|_| !rest.is_empty()) {
            row.0[instance / 64] = pack(rest);
        }
    }

    /// Replaces `planes` with those of so many symbols: plane `i * bits + b` has bit b of every instance's symbol i.
    #[inline(always)]
    pub fn take(&mut self, planes: &mut Vec<Instances<W>>, symbols: usize) {
        planes.clear();
        for square in self.squares.chunks_exact_mut(STRIDE) {
            if planes.len() >= symbols * self.bits {
                break;
            }
            let rows = square.first_chunk_mut::<64>().expect("a square has 64 rows");
            transpose(rows);
            planes.extend_from_slice(&rows[..64 / self.bits * self.bits]);
            rows.fill(Instances::ZERO);
        }
        planes.truncate(symbols * self.bits);
    }

    /// Works the other way round. It takes planes, for [`get`](Self::get) to give each instance's symbols.
    #[inline(always)]
    pub fn load<V: PinValue<W>>(&mut self, planes: &[V]) {
        if planes.len() / self.bits > self.room {
            self.grow(planes.len() / self.bits);
        }
        let parts = planes.chunks(64 / self.bits * self.bits);
        for (square, part) in self.squares.chunks_exact_mut(STRIDE).zip(parts) {
            let rows = square.first_chunk_mut::<64>().expect("a square has 64 rows");
            rows.iter_mut().zip(part).for_each(|(row, plane)| *row = plane.highs());
            transpose(rows);
        }
    }

    /// Replaces `symbols` with the first `count` of an instance.
    #[inline(always)]
    pub fn get(&self, instance: usize, count: usize, symbols: &mut Vec<Symbol>) {
        match self.bits {
            1 => self.get_with(instance, count, symbols, 1),
            8 => self.get_with(instance, count, symbols, 8),
            10 => self.get_with(instance, count, symbols, 10),
            bits => self.get_with(instance, count, symbols, bits),
        }
    }

    #[inline(always)]
    fn get_with(&self, instance: usize, count: usize, symbols: &mut Vec<Symbol>, bits: usize) {
        symbols.resize(count.next_multiple_of(64 / bits), 0);
        for (chunk, square) in
            symbols.chunks_exact_mut(64 / bits).zip(self.squares.chunks_exact(STRIDE))
        {
            let row = square[instance % 64].0[instance / 64];
            for (place, symbol) in chunk.iter_mut().enumerate() {
                *symbol = (row >> (place * bits)) as Symbol & (Symbol::MAX >> (16 - bits));
            }
        }
        symbols.truncate(count);
    }
}

/// Lists the instances, with those together that a [`PlanePacker`] keeps in the same cache lines.
pub(super) fn packing_order(instances: usize) -> impl Iterator<Item = usize> + Clone {
    (0..instances.min(64)).flat_map(move |first| (first..instances).step_by(64))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kind::check::{fill_symbols, random_for};

    #[test]
    fn every_width_survives_packing() {
        for bits in 1..=16 {
            let mut rng = random_for(1, bits as u64);
            let mut words = vec![vec![0; 77]; 128];
            let mut packer = PlanePacker::<2>::new(bits);
            for (instance, word) in words.iter_mut().enumerate() {
                fill_symbols(&mut rng, word, ((1_u32 << bits) - 1) as Symbol);
                packer.put(instance, word);
            }
            let mut planes = Vec::new();
            packer.take(&mut planes, 77);
            packer.load(&planes);
            let mut symbols = Vec::new();
            for (instance, word) in words.iter().enumerate() {
                packer.get(instance, 77, &mut symbols);
                let symbol = |planes: &[Instances<2>]| {
                    planes
                        .iter()
                        .rev()
                        .fold(0, |high, plane| high << 1 | Symbol::from(plane.get(instance)))
                };
                assert_eq!([&planes.chunks(bits).map(symbol).collect(), &symbols], [word; 2]);
            }
        }
    }
}
