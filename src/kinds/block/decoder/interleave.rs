//! Interleaving that is deeper than a beat is wide. A block is sorted into its codewords, which
//! pass through the decoder of their lane in turn and are then interleaved again. Each sort is a
//! RAM of two banks, written in one order and read in the other. All lanes use the same addresses.

use super::receive::{Received, ReceivedSymbols};
use crate::circuit::outgoing::Outgoing;
use crate::kinds::block::addresses::{in_codeword_order, in_port_order, two_banks};
use crate::kinds::block::plan::Plan;
use crate::netlist::{Beat, Builder, Cycle, Net, Timed, Wires, bits_for};
use crate::reference::BlockPart;

/// Gives the codewords of each block one after another.
pub(super) fn split(m: &mut Builder, plan: &Plan, block: Received) -> Received {
    let shape = &plan.shape;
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
                let address = in_port_order(m, "write", plan, BlockPart::Parity, beat.last);
                two_banks(m, "blocks", shape.turns() * symbols, address, stored)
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
/// codeword that it belongs to, or with that of the block if a part of it is apart.
pub(super) fn merge(m: &mut Builder, plan: &Plan, word: Timed<Outgoing>) -> Timed<Outgoing> {
    let shape = &plan.shape;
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
                two_banks(
                    m,
                    "blocks",
                    shape.turns() * shape.symbols_out,
                    address,
                    Net::concat(of_symbol.nets()),
                ),
                Net::concat([codeword, address.bit(0)]),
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
            let part =
                if plan.options.strip_parity { BlockPart::Message } else { BlockPart::Parity };
            (in_port_order(m, "read", plan, part, reading.last), codeword)
        });
        let data = m.look_up("data", blocks, reading.with(address));
        let status =
            m.look_up("status", statuses, reading.with(Net::concat([codeword, address.bit(0)])));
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
        let (status, tag) = match plan.apart {
            Some(_) => of_the_block(m, plan, beat.with(word), block, data.beat),
            None => (status, tag),
        };
        data.with(Outgoing { status, errors, tag, ..Outgoing::of(symbol) })
    })
}

/// The status and the tag of the whole block that is `going_out`. It has failed if any codeword
/// has, and otherwise counts the changes in them all.
fn of_the_block(
    m: &mut Builder,
    plan: &Plan,
    Timed { value: word, beat }: Timed<Outgoing>,
    block: Beat,
    going_out: Beat,
) -> (Option<Net>, Option<Net>) {
    m.comment("The statuses of a block's codewords are added up.");
    let (own, bits) =
        (word.status.expect("a decoder has a status"), plan.interface.shape.status_bits - 1);
    let [is_first, failed, count] =
        [("first_codeword", 1), ("block_failed", 1), ("block_count", bits)]
            .map(|(name, width)| m.declare(name, width));
    m.when(beat.last, |m| {
        m.next_from(is_first, Net::high(), block.last);
        m.next(failed, failed.unless(is_first) | own.bit(0));
        m.next(count, count.unless(is_first) + own.slice(1..own.width()).resize(bits));
    });
    let status = m.later("written", block).with(Net::concat([failed, count.unless(failed)]));
    let status = m.attach("block_status", "The status of the block.", status);
    let tag = word.tag.map(|tag| m.attach("block_tag", "The tag of the block.", block.with(tag)));
    (Some(m.fetch(status, going_out)), tag.map(|tag| m.fetch(tag, going_out)))
}

/// Splits a stored word into the bundle that was packed in it.
fn unpack<T: Wires>(m: &mut Builder, like: &T, name: &str, meaning: &str, stored: Net) -> T {
    m.wires(name, &like.unpacked(stored)).map("", &mut |_, part| m.explain(part, meaning))
}
