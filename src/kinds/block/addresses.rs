//! The addresses of a RAM that holds interleaved blocks, in each order that they are gone through.

use super::plan::Plan;
use crate::netlist::{Builder, Cycle, MemoryId, Net, bits_for};
use crate::reference::BlockPart;

/// Puts a bank bit, which flips after each block, below the address. The two banks then leave no gap in the RAM.
fn banked(m: &mut Builder, name: &str, place: Net, block_ends: Net) -> Net {
    let bank = m.declare(format!("{name}_bank"), 1);
    m.next_from_zero(bank, bank ^ block_ends);
    m.wire(format!("{name}_address"), Net::concat([bank, place]))
}

/// A RAM with two banks for blocks of so many beats.
pub(super) fn two_banks(
    m: &mut Builder,
    name: &str,
    beats: usize,
    address: Net,
    data: Net,
) -> MemoryId {
    m.memory_of(name, 2 * beats, address, data)
}

pub(super) fn in_block_order(m: &mut Builder, name: &str, symbols: usize, block_ends: Net) -> Net {
    let place = m.declare(format!("{name}_place"), bits_for(symbols - 1));
    m.next_from_zero(place, place.plus(1).unless(block_ends));
    banked(m, name, place, block_ends)
}

/// Symbol s of codeword c is at s * depth + c. Returns the address and c.
pub(super) fn in_codeword_order(
    m: &mut Builder,
    name: &str,
    depth: usize,
    symbols: usize,
    word_ends: Net,
    block_ends: Net,
) -> (Net, Net) {
    let width = bits_for(symbols * depth - 1);
    let place = m.declare(format!("{name}_place"), width);
    let codeword = m.declare(format!("{name}_codeword"), bits_for(depth - 1));
    let following = m.wire(format!("{name}_codeword_next"), codeword.plus(1).unless(block_ends));
    m.next_from_zero(codeword, word_ends.select(following, codeword));
    let stride = m.constant("stride", width, depth % (1 << width), "The codewords in a block.");
    m.next_from_zero(place, word_ends.select(following.resize(width), place + stride));
    (banked(m, name, place, block_ends), codeword)
}

/// Goes through a block's message, or through all of it if `part` is the parity, as a port has it.
pub(super) fn in_port_order(
    m: &mut Builder,
    name: &str,
    plan: &Plan,
    part: BlockPart,
    block_ends: Net,
) -> Net {
    let (code, depth) = (plan.code, plan.shape.depth);
    let (start, each) = match part {
        BlockPart::Message => (0, code.k()),
        BlockPart::Parity => (depth * code.k(), code.parity()),
    };
    let symbols = start + depth * each;
    if plan.apart != Some(part) {
        return in_block_order(m, name, plan.shape.input.beats(symbols), block_ends);
    }
    let width = bits_for(symbols - 1);
    let place = m.declare(format!("{name}_place"), width);
    let mut is_apart = Net::high();
    if start > 0 {
        is_apart = m.declare(format!("{name}_is_apart"), 1);
        m.next_from_zero(is_apart, !block_ends & (is_apart | place.is(start - 1)));
    }
    let codeword_ends = m.when(is_apart, |m| Cycle::new(m, "apart_symbol", each).last);
    let wrapped = |step: usize| step % (1 << width);
    let stride = m.constant("apart_stride", width, wrapped(depth), "The codewords in a block.");
    let back = m.constant(
        "apart_return",
        width,
        wrapped(1_usize.wrapping_sub((each - 1) * depth)),
        "The step from one codeword's last symbol that is apart to the next one's first.",
    );
    let step = is_apart.select(codeword_ends.select(back, stride), Net::constant(width, 1));
    let step = m.wire(format!("{name}_step"), step);
    m.next_from_zero(place, (place + step).unless(block_ends));
    banked(m, name, place, block_ends)
}
