//! Interleaving. A block is sorted into its codewords, which pass through one
//! ordinary decoder in turn and are then interleaved again. Each sort is a RAM of
//! two banks, written in one order and read in the other.

use super::receive::Received;
use crate::circuit::Timing;
use crate::circuit::control::{Cycle, Flow, Output, Span, bits_for};
use crate::netlist::{Builder, Net};
use crate::outline::Shape;

/// The timing of a block, given that of the decoder between the two sorts.
pub(super) fn timing(shape: &Shape, inner: Timing) -> Timing {
    // Each sort waits for a whole block, and has some registers of its own.
    let split = shape.beats_in() + 3;
    let merge = (shape.depth - 1) * shape.symbols_in + inner.output_clocks + 2;
    Timing { latency: split + inner.latency + merge, output_clocks: shape.beats_out() }
}

pub(super) fn split(m: &mut Builder, flow: Flow, shape: &Shape, block: &Received) -> Received {
    m.module(
        "deinterleave",
        "Stores a block as it comes, and reads it out a codeword at a time.",
        |m| {
            let symbols = shape.symbols_in;
            let stored =
                if shape.erasures { Net::concat([block.data, block.erased]) } else { block.data };
            let memory = m.when(block.take, |m| {
                let address = in_block_order(m, "write", shape.beats_in(), block.last);
                m.memory("blocks", address, stored)
            });
            let reading = Span::after(m, "reading", block.done, shape.beats_in());
            let (address, word_ends) = m.when(m.enable() & reading.valid, |m| {
                let word_ends = Cycle::new(m, "symbol", symbols).last;
                (
                    in_codeword_order(m, "read", shape.depth, symbols, word_ends, reading.last).0,
                    word_ends,
                )
            });
            let symbol = m.read("stored", memory, address);
            let data = m.register("data", symbol.slice(0..shape.symbol_bits));
            let erased =
                if shape.erasures { m.register("erased", symbol.top_bit()) } else { block.erased };
            let found = [
                m.flag("stored_valid", reading.valid),
                m.flag("stored_last", reading.valid & word_ends),
            ];
            let [valid, last] = [m.flag("valid", found[0]), m.flag("last", found[1])];
            Received::new(m, flow, "word", [data, erased, valid, last])
        },
    )
}

/// Every beat comes out with the status of the codeword that it belongs to.
pub(super) fn merge(m: &mut Builder, shape: &Shape, word: Output) -> Output {
    let status = m.wire("word_status", word.status.expect("a decoder has a status"));
    let word = Output { data: m.wire("word_data", word.data), ..word };
    m.explain(status, "The status of the codeword, with its last beat.");
    m.explain(word.data, "A symbol of the decoded codeword.");
    m.explain(word.valid, "There is such a symbol.");
    m.module("reinterleave", "Stores the decoded codewords, and reads them out interleaved.", |m| {
        let advance = m.enable();
        let last_word = m.when(advance & word.last, |m| Cycle::new(m, "word", shape.depth).last);
        let block_ends = m.wire("block_ends", word.last & last_word);
        let (blocks, status_address) = m.when(advance & word.valid, |m| {
            let (address, codeword) = in_codeword_order(
                m,
                "write",
                shape.depth,
                shape.symbols_out,
                word.last,
                block_ends,
            );
            (m.memory("blocks", address, word.data), Net::concat([codeword, address.top_bit()]))
        });
        let statuses =
            m.when(advance & word.last, |m| m.memory("statuses", status_address, status));

        let written = m.flag("written", block_ends);
        let reading = Span::after(m, "reading", written, shape.beats_out());
        let (address, codeword) = m.when(advance & reading.valid, |m| {
            let codeword = m.declare("read_codeword", bits_for(shape.depth - 1));
            m.next_from_zero(codeword, codeword.plus(1).unless(codeword.is(shape.depth - 1)));
            (in_block_order(m, "read", shape.beats_out(), reading.last), codeword)
        });
        let data = m.read("data", blocks, address);
        let status = m.read("status", statuses, Net::concat([codeword, address.top_bit()]));
        m.explain(data, "A symbol of the decoded block.");
        m.explain(status, "The status of its codeword.");
        let beat = reading.delayed(m, "block", 1);
        Output { valid: beat.valid, last: beat.last, data, status: Some(status) }
    })
}

/// The address under a bank bit that flips after each block.
fn banked(m: &mut Builder, name: &str, place: Net, block_ends: Net) -> Net {
    let bank = m.declare(format!("{name}_bank"), 1);
    m.next_from_zero(bank, bank ^ block_ends);
    m.wire(format!("{name}_address"), Net::concat([place, bank]))
}

fn in_block_order(m: &mut Builder, name: &str, symbols: usize, block_ends: Net) -> Net {
    let place = m.declare(format!("{name}_place"), bits_for(symbols - 1));
    m.next_from_zero(place, place.plus(1).unless(block_ends));
    banked(m, name, place, block_ends)
}

/// Symbol s of codeword c is at s * depth + c. Returns the address and c.
fn in_codeword_order(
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
    let following = m.wire(format!("{name}_following"), codeword.plus(1).unless(block_ends));
    m.next_from_zero(codeword, word_ends.select(following, codeword));
    m.next_from_zero(
        place,
        word_ends.select(following.resize(width), place.plus(depth % (1 << width))),
    );
    (banked(m, name, place, block_ends), codeword)
}
