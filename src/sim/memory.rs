//! Memories in the simulator. A word is a row of [`Instances`], so an access costs one copy for
//! each different address among the instances.

use aligned_vec::{AVec, ConstAlign};
use bytemuck::Pod;

use super::byte_table::ByteTable;
use super::gates::{Memory, ReadPort, WritePort};
use super::instruction::Slot;
use super::{Instances, transpose};
use crate::simd;

/// A memory of up to this many bits stays in the cache with no prefetching.
const MOST_CACHED_BITS: usize = 1024;

/// The array starts on a cache line, so that no vector straddles two.
pub(super) type AlignedSlots<const W: usize> = AVec<Instances<W>, ConstAlign<64>>;

/// What a memory holds in each instance. A table holds nothing, since all share its entries.
#[derive(Clone)]
pub(super) struct SlicedRam<const W: usize> {
    pub bits: AlignedSlots<W>,
    width: usize,
    reading: Predictor,
    writing: Predictor,
}

/// Predicts a port's next address, for prefetching. A buffer goes through its addresses in the same
/// order again and again, but the processor cannot foresee an LFSR's order.
#[derive(Clone)]
struct Predictor {
    latest: usize,
    /// For each address, the one that last came after it.
    successors: Vec<u32>,
}

impl Predictor {
    /// Returns the address that is likely to follow.
    #[inline(always)]
    fn step_to(&mut self, address: usize) -> usize {
        if address != self.latest {
            self.successors[self.latest] = address as u32;
            self.latest = address;
        }
        self.successors[address] as usize
    }
}

impl<const W: usize> SlicedRam<W> {
    /// Each bit starts at its initial value, or else at zero.
    pub fn new(memory: &Memory) -> Self {
        let bits = memory.initial().iter().map(|&bit| Instances::splat(bit == Some(true)));
        let width = if let Memory::Words { width, .. } = *memory { width } else { 1 };
        let predictor = Predictor { latest: 0, successors: vec![0; bits.len() / width] };
        Self {
            bits: AVec::from_iter(64, bits),
            width,
            reading: predictor.clone(),
            writing: predictor,
        }
    }

    /// Serves only the instances of `wanted`. The port's data and its address have different slots.
    #[inline(always)]
    pub fn read(&mut self, port: &ReadPort, slots: &mut [Instances<W>], mut wanted: Instances<W>) {
        while let Some((address, alike)) = first_address(&port.address, slots, wanted) {
            let bits = port.data.iter().zip(&self.bits[address * self.width..]);
            if (!alike).is_zero() {
                for (&slot, &bit) in bits {
                    slots[slot] = bit;
                }
                let next = self.reading.step_to(address);
                return self.prefetch(next);
            }
            bits.for_each(|(&slot, &bit)| slots[slot] = alike.select(bit, slots[slot]));
            wanted = wanted ^ alike;
        }
    }

    #[inline(always)]
    pub fn write(&mut self, port: &WritePort, slots: &[Instances<W>]) {
        let mut wanted = slots[port.enable];
        while let Some((address, alike)) = first_address(&port.address, slots, wanted) {
            let bits = port.data.iter().zip(&mut self.bits[address * self.width + port.low..]);
            if (!alike).is_zero() {
                for (&slot, bit) in bits {
                    *bit = slots[slot];
                }
                let next = self.writing.step_to(address);
                return self.prefetch(next);
            }
            bits.for_each(|(&slot, bit)| *bit = alike.select(slots[slot], *bit));
            wanted = wanted ^ alike;
        }
    }

    #[inline(always)]
    fn prefetch(&self, address: usize) {
        if self.bits.len() > MOST_CACHED_BITS {
            self.bits[address * self.width..][..self.width].iter().for_each(simd::prefetch);
        }
    }
}

/// Returns the address in the first instance of `among`, and which of `among` have that address.
#[inline(always)]
fn first_address<const W: usize>(
    address: &[Slot],
    slots: &[Instances<W>],
    among: Instances<W>,
) -> Option<(usize, Instances<W>)> {
    let instance = if among.get(0) { 0 } else { among.first_high()? };
    let (mut number, mut unlike) = (0, Instances::ZERO);
    for &slot in address.iter().rev() {
        let bit = slots[slot].get(instance);
        number = number << 1 | usize::from(bit);
        unlike = unlike | slots[slot] ^ Instances::splat(bit);
    }
    Some((number, among & !unlike))
}

/// A table's address is data, so it differs in every instance. Transposing turns the
/// address bits into a number for each instance, and the entries back into bits.
#[inline(always)]
pub(super) fn look_up<const W: usize>(port: &ReadPort, table: &[u16], slots: &mut [Instances<W>]) {
    let mask = table.len() - 1;
    let table = &table[..=mask];
    map_numbers::<W, 16, u16>(
        port,
        slots,
        #[inline(always)]
        |numbers| {
            numbers.iter_mut().for_each(|number| *number = table[usize::from(*number) & mask]);
        },
    );
}

/// A faster [`look_up`] for a table whose addresses and entries have at most 8 bits.
#[inline(always)]
pub(super) fn look_up_bytes<const W: usize>(
    port: &ReadPort,
    table: &ByteTable,
    slots: &mut [Instances<W>],
) {
    map_numbers::<W, 8, u8>(
        port,
        slots,
        #[inline(always)]
        |numbers| table.look_up(numbers),
    );
}

#[inline(always)]
fn map_numbers<const W: usize, const BITS: usize, Number: Pod>(
    port: &ReadPort,
    slots: &mut [Instances<W>],
    map: impl Fn(&mut [Number]),
) {
    let mut rows = [Instances::ZERO; BITS];
    for (row, &slot) in rows.iter_mut().zip(&port.address) {
        *row = slots[slot];
    }
    transpose(&mut rows);
    for row in &mut rows {
        map(bytemuck::cast_slice_mut(&mut row.0));
    }
    transpose(&mut rows);
    for (&row, &slot) in rows.iter().zip(&port.data) {
        slots[slot] = row;
    }
}
