//! Memories in the simulator. A word is a row of [`Lanes`], so an access costs one copy for
//! each different address among the lanes.

use aligned_vec::{AVec, ConstAlign};
use bytemuck::Pod;

use super::byte_table::ByteTable;
use super::gates::{LOW, Memory, ReadPort, WritePort};
use super::instruction::Slot;
use super::{Lanes, transpose};
use crate::simd;

/// A memory of no more bits stays in the cache by itself.
const MOST_CACHED_BITS: usize = 1024;

/// Starts on a cache line, so that no vector straddles two.
pub(super) type AlignedLanes<const W: usize> = AVec<Lanes<W>, ConstAlign<64>>;

/// What a memory holds in each lane. For a table that is nothing.
#[derive(Clone)]
pub(super) struct Ram<const W: usize> {
    pub bits: AlignedLanes<W>,
    width: usize,
    reading: Walk,
    writing: Walk,
}

/// Buffers go through their addresses in the same order again and again, but an LFSR's order is
/// none that the processor can foresee.
#[derive(Clone)]
struct Walk {
    latest: usize,
    /// For each address, the one that last came after it.
    successors: Vec<u32>,
}

impl Walk {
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

impl<const W: usize> Ram<W> {
    /// With its initial values, and else zeros.
    pub fn new(memory: &Memory) -> Self {
        let bits = memory.initial().iter().map(|&bit| Lanes::splat(bit == Some(true)));
        let width = if let Memory::Words { width, .. } = *memory { width } else { 1 };
        let walk = Walk { latest: 0, successors: vec![0; bits.len() / width] };
        Self { bits: AVec::from_iter(64, bits), width, reading: walk.clone(), writing: walk }
    }

    /// Serves only the lanes of `wanted`. The port's data and its address have different slots.
    #[inline(always)]
    pub fn read(&mut self, port: &ReadPort, slots: &mut [Lanes<W>], mut wanted: Lanes<W>) {
        while let Some((address, alike)) = first_address(&port.address, slots, wanted) {
            let bits = port.data.iter().zip(&self.bits[address * self.width..]);
            if (!alike).is_zero() {
                bits.for_each(|(&slot, &bit)| slots[slot] = bit);
                let next = self.reading.step_to(address);
                return self.prefetch(next);
            }
            bits.for_each(|(&slot, &bit)| slots[slot] = alike.select(bit, slots[slot]));
            wanted = wanted ^ alike;
        }
    }

    #[inline(always)]
    pub fn write(&mut self, port: &WritePort, slots: &[Lanes<W>]) {
        let mut wanted = slots[port.enable];
        while let Some((address, alike)) = first_address(&port.address, slots, wanted) {
            let bits = port.data.iter().zip(&mut self.bits[address * self.width + port.low..]);
            if (!alike).is_zero() {
                bits.for_each(|(&slot, bit)| *bit = slots[slot]);
                let next = self.writing.step_to(address);
                return self.prefetch(next);
            }
            bits.for_each(|(&slot, bit)| *bit = alike.select(slots[slot], *bit));
            wanted = wanted ^ alike;
        }
    }

    #[inline(always)]
    fn prefetch(&self, address: usize) {
        if W > 1 && self.bits.len() > MOST_CACHED_BITS {
            self.bits[address * self.width..][..self.width].iter().for_each(simd::prefetch);
        }
    }
}

/// The address of the first of some lanes, and all of them that have it.
#[inline(always)]
fn first_address<const W: usize>(
    address: &[Slot],
    slots: &[Lanes<W>],
    among: Lanes<W>,
) -> Option<(usize, Lanes<W>)> {
    let lane = if among.get(0) { 0 } else { among.first_high()? };
    let (mut number, mut unlike) = (0, Lanes::ZERO);
    for &slot in address.iter().rev() {
        let bit = slots[slot].get(lane);
        number = number << 1 | usize::from(bit);
        unlike = unlike | slots[slot] ^ Lanes::splat(bit);
    }
    Some((number, among & !unlike))
}

/// A table's address is data, so it differs in every lane. Transposing turns the
/// address bits into a number for each lane, and the entries back into bits.
#[inline(always)]
pub(super) fn look_up<const W: usize>(port: &ReadPort, table: &[u16], slots: &mut [Lanes<W>]) {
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

/// The same, for a port of up to 8 bits each way.
#[inline(always)]
pub(super) fn look_up_bytes<const W: usize>(
    port: &ReadPort,
    table: &ByteTable,
    slots: &mut [Lanes<W>],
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
    slots: &mut [Lanes<W>],
    map: impl Fn(&mut [Number]),
) {
    let mut rows: [_; BITS] =
        std::array::from_fn(|bit| slots[port.address.get(bit).map_or(LOW, |&slot| slot)]);
    transpose(&mut rows);
    for row in &mut rows {
        map(bytemuck::cast_slice_mut(&mut row.0));
    }
    transpose(&mut rows);
    for (&row, &slot) in rows.iter().zip(&port.data) {
        slots[slot] = row;
    }
}
