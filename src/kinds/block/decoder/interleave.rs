//! Interleaving that is deeper than a beat is wide. A block is sorted into its codewords, which
//! pass through the decoder of their lane in turn and are then interleaved again. Each sort is a
//! RAM of two banks, written in one order and read in the other. All lanes use the same addresses.

use super::receive::{Received, ReceivedSymbols};
use crate::circuit::outgoing::Outgoing;
use crate::interface::Shape;
use crate::netlist::{Builder, Cycle, Net, Timed, Wires, bits_for};

/// Gives the codewords of each block one after another.
pub(super) fn split(m: &mut Builder, shape: &Shape, block: Received) -> Received {
    if shape.turns() == 1 {
        return block;
    }
    m.module(
        "deinterleave",
        "Stores a block as it comes, and reads it out a codeword at a time.",
        |m| {
            let (Timed { value: data, beat }, symbols) = (block.data, shape.symbols_in);
            let stored =
                if shape.erasures { Net::concat([data, block.erased.value]) } else { data };
            m.comment("Symbols are written in the order in which they come.");
            let memory = m.when(beat.valid, |m| {
                let address = in_block_order(m, "write", shape.beats_in(), beat.last);
                m.memory("blocks", address, stored)
            });

            m.comment("Once a block is whole, it is read with a stride of its depth.");
            let written = m.later("written", beat.end());
            let reading = m.each_beat("reading", written);
            let (address, word_ends) = m.when(reading.valid, |m| {
                let word_ends = Cycle::new(m, "symbol", symbols).last;
                (
                    in_codeword_order(m, "read", shape.turns(), symbols, word_ends, reading.last).0,
                    word_ends,
                )
            });
            let words = m.split_into_words(reading, shape.turns(), reading.valid & word_ends);
            let symbol = m.look_up("stored", memory, words.with(address));
            let erased = if shape.erasures {
                symbol.value.slice(data.width()..stored.width())
            } else {
                block.erased.value
            };
            let data = symbol.value.slice(0..data.width());
            let tag = block.descriptor.tag.map(|tag| words.with(m.fetch(tag, reading)));
            let is_misframed = words.with(m.fetch(block.descriptor.is_misframed, reading));
            let descriptor = block.descriptor.with_tag(m, tag).with_framing(m, is_misframed);
            Received::registered(
                m,
                "word",
                symbol.with(ReceivedSymbols { data, erased }),
                descriptor,
            )
        },
    )
}

/// Interleaves the codewords into a block again. Every beat comes out with the status of the
/// codeword that it belongs to.
pub(super) fn merge(m: &mut Builder, shape: &Shape, word: Timed<Outgoing>) -> Timed<Outgoing> {
    if shape.turns() == 1 {
        return word;
    }
    let Timed { value: word, beat } = m.leave_room("decoded", word, 0);
    let word = m.wires("decoded", &word);
    m.explain(word.data, "A symbol of the decoded codeword.");
    word.errors
        .map(|errors| m.explain(errors, "The error value that was added to the decoded symbol."));
    word.status
        .map(|status| m.explain(status, "The status of the codeword, with its last symbol."));
    word.tag.map(|tag| m.explain(tag, "The tag of the codeword's block."));
    let of_symbol = (word.data, word.errors);
    let of_codeword = (word.status, word.tag);
    m.explain(beat.valid, "High while there is a decoded symbol.");
    m.module("reinterleave", "Stores the decoded codewords, and reads them out interleaved.", |m| {
        m.comment("Each codeword is written with a stride of the block's depth.");
        let block = m.gather_words(beat, shape.turns());
        let (blocks, status_address) = m.when(beat.valid, |m| {
            let (address, codeword) = in_codeword_order(
                m,
                "write",
                shape.turns(),
                shape.symbols_out,
                beat.last,
                block.last,
            );
            (
                m.memory("blocks", address, Net::concat(of_symbol.nets())),
                Net::concat([codeword, address.top_bit()]),
            )
        });
        let statuses = m.when(beat.last, |m| {
            m.memory("statuses", status_address, Net::concat(of_codeword.nets()))
        });

        m.comment("Once a block is whole, it is read in order.");
        let written = m.later("written", block);
        let reading = m.span("reading", written, shape.beats_out());
        let (address, codeword) = m.when(reading.valid, |m| {
            let codeword = m.declare("read_codeword", bits_for(shape.turns() - 1));
            let last = m.constant(
                "last_codeword",
                codeword.width(),
                shape.turns() - 1,
                "The number of a block's last codeword.",
            );
            m.next_from_zero(codeword, codeword.plus(1).unless(codeword.equals(last)));
            (in_block_order(m, "read", shape.beats_out(), reading.last), codeword)
        });
        let data = m.look_up("data", blocks, reading.with(address));
        let status =
            m.look_up("status", statuses, reading.with(Net::concat([codeword, address.top_bit()])));
        let (symbol, errors) = unpack(
            m,
            &of_symbol,
            "symbol",
            "A symbol of the decoded block, or its error value.",
            data.value,
        );
        let (status, tag) = unpack(
            m,
            &of_codeword,
            "codeword",
            "The status or the tag of the symbol's codeword.",
            status.value,
        );
        data.with(Outgoing { status, errors, tag, ..Outgoing::of(symbol) })
    })
}

/// Splits a stored word into the bundle that was packed in it.
fn unpack<T: Wires>(m: &mut Builder, like: &T, name: &str, meaning: &str, stored: Net) -> T {
    m.wires(name, &like.unpacked(stored)).map("", &mut |_, part| m.explain(part, meaning))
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
    let following = m.wire(format!("{name}_codeword_next"), codeword.plus(1).unless(block_ends));
    m.next_from_zero(codeword, word_ends.select(following, codeword));
    let stride = m.constant("stride", width, depth % (1 << width), "The codewords in a block.");
    m.next_from_zero(place, word_ends.select(following.resize(width), place + stride));
    (banked(m, name, place, block_ends), codeword)
}
