//! Memories in the simulator. A word is a row of [`Lanes`], so an access costs one copy for
//! each different address among the lanes.

use bytemuck::Pod;

use super::gates::{LOW, ReadPort, WritePort};
use super::instruction::Slot;
use super::{Lanes, transpose};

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

/// Serves only the lanes of `wanted`. The port's data and its address have different slots.
#[inline(always)]
pub(super) fn read<const W: usize>(
    port: &ReadPort,
    words: &[Lanes<W>],
    slots: &mut [Lanes<W>],
    mut wanted: Lanes<W>,
) {
    while let Some((address, alike)) = first_address(&port.address, slots, wanted) {
        for (&slot, &bit) in port.data.iter().zip(&words[address * port.data.len()..]) {
            slots[slot] = alike.select(bit, slots[slot]);
        }
        wanted = wanted ^ alike;
    }
}

#[inline(always)]
pub(super) fn write<const W: usize>(
    port: &WritePort,
    width: usize,
    words: &mut [Lanes<W>],
    slots: &[Lanes<W>],
) {
    let mut wanted = slots[port.enable];
    while let Some((address, alike)) = first_address(&port.address, slots, wanted) {
        for (&slot, bit) in port.data.iter().zip(&mut words[address * width + port.low..]) {
            *bit = alike.select(slots[slot], *bit);
        }
        wanted = wanted ^ alike;
    }
}

/// A table's address is data, so it differs in every lane. Transposing turns the
/// address bits into a number for each lane, and the entries back into bits.
#[inline(always)]
pub(super) fn look_up<const W: usize>(port: &ReadPort, table: &[u16], slots: &mut [Lanes<W>]) {
    let mask = table.len() - 1;
    let table = &table[..=mask];
    match port.address.len().max(port.data.len()) {
        ..=8 => {
            map_numbers::<W, 8, u8>(port, slots, |address| table[usize::from(address) & mask] as u8)
        }
        _ => map_numbers::<W, 16, u16>(port, slots, |address| table[usize::from(address) & mask]),
    }
}

#[inline(always)]
fn map_numbers<const W: usize, const BITS: usize, Number: Pod>(
    port: &ReadPort,
    slots: &mut [Lanes<W>],
    entry: impl Fn(Number) -> Number,
) {
    let mut rows: [_; BITS] =
        std::array::from_fn(|bit| slots[port.address.get(bit).map_or(LOW, |&slot| slot)]);
    transpose(&mut rows);
    for row in &mut rows {
        bytemuck::cast_slice_mut(&mut row.0).iter_mut().for_each(|number| *number = entry(*number));
    }
    transpose(&mut rows);
    for (&row, &slot) in rows.iter().zip(&port.data) {
        slots[slot] = row;
    }
}
