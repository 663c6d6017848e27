//! Memories in the simulator. A word is a row of [`Lanes`], so an address that
//! all lanes share costs one copy; lanes that differ are served one by one.

use super::gates::Access;
use super::instruction::Slot;
use super::{Lanes, transpose};

/// The address, if every lane has the same one.
#[inline(always)]
fn shared_address<const W: usize>(port: &Access<Slot>, slots: &[Lanes<W>]) -> Option<usize> {
    let mut address = 0;
    for &slot in port.address.iter().rev() {
        address = address << 1 | usize::from(slots[slot as usize].uniform()?);
    }
    Some(address)
}

fn lane_address<const W: usize>(port: &Access<Slot>, slots: &[Lanes<W>], lane: usize) -> usize {
    port.address
        .iter()
        .rev()
        .fold(0, |address, &slot| address << 1 | usize::from(slots[slot as usize].get(lane)))
}

#[inline(always)]
pub(super) fn read<const W: usize>(
    port: &Access<Slot>,
    words: &[Lanes<W>],
    slots: &mut [Lanes<W>],
) {
    let (enable, width) = (slots[port.enable as usize], port.data.len());
    if let Some(address) = shared_address(port, slots) {
        for (&slot, &bit) in port.data.iter().zip(&words[address * width..]) {
            slots[slot as usize] = enable.select(bit, slots[slot as usize]);
        }
        return;
    }
    for lane in enable.high_lanes() {
        let address = lane_address(port, slots, lane);
        for (&slot, bit) in port.data.iter().zip(&words[address * width..]) {
            slots[slot as usize].set(lane, bit.get(lane));
        }
    }
}

#[inline(always)]
pub(super) fn write<const W: usize>(
    port: &Access<Slot>,
    words: &mut [Lanes<W>],
    slots: &[Lanes<W>],
) {
    let (enable, width) = (slots[port.enable as usize], port.data.len());
    if let Some(address) = shared_address(port, slots) {
        for (&slot, bit) in port.data.iter().zip(&mut words[address * width..]) {
            *bit = enable.select(slots[slot as usize], *bit);
        }
        return;
    }
    for lane in enable.high_lanes() {
        let address = lane_address(port, slots, lane);
        for (&slot, bit) in port.data.iter().zip(&mut words[address * width..]) {
            bit.set(lane, slots[slot as usize].get(lane));
        }
    }
}

/// A table's address is data, so it differs in every lane. Transposing turns the
/// address bits into a 16-bit number for each lane, and the entries back into bits.
#[inline(always)]
pub(super) fn look_up<const W: usize>(port: &Access<Slot>, table: &[u16], slots: &mut [Lanes<W>]) {
    let mut rows = [Lanes::ZERO; 16];
    for (row, &slot) in rows.iter_mut().zip(&port.address) {
        *row = slots[slot as usize];
    }
    transpose(&mut rows);
    let mask = table.len() - 1;
    let table = &table[..=mask];
    for row in &mut rows {
        for number in bytemuck::cast_slice_mut::<u64, u16>(&mut row.0) {
            *number = table[usize::from(*number) & mask];
        }
    }
    transpose(&mut rows);
    let enable = slots[port.enable as usize];
    for (&row, &slot) in rows.iter().zip(&port.data) {
        slots[slot as usize] = enable.select(row, slots[slot as usize]);
    }
}
