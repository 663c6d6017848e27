//! A word's way through the encoder, the array and the decoder.

use super::operations::{Operations, ReadOperation, Results};
use crate::circuit::mask;
use crate::kinds::block::WholeWord;
use crate::netlist::{Builder, Net, Timed, wires};

/// What the array does on a clock.
#[derive(Clone, Copy)]
pub(super) struct Accesses {
    operations: Operations,
    /// The codeword to store, with no mask.
    word: Net,
}

/// A word that has been read.
#[derive(Clone, Copy)]
pub(super) struct FetchedWord {
    read: ReadOperation,
    word: Net,
}

#[derive(Clone, Copy)]
struct SummedWord {
    read: ReadOperation,
    message: Net,
    syndrome: Net,
}
wires!(SummedWord { read, message, syndrome });

#[derive(Clone, Copy)]
struct WordFlags {
    has_errors: Net,
    count: Net,
    failed: Net,
}
wires!(WordFlags { has_errors, count, failed });

/// The code is linear, so a partial write's codeword is that of its new bytes plus that of its old ones.
pub(super) fn encode(
    m: &mut Builder,
    code: &WholeWord,
    operations: Timed<Operations>,
) -> Timed<Accesses> {
    let data = code.codeword(m, operations.value.data);
    let encoded =
        m.leave_room("encoded", operations.with(Operations { data, ..operations.value }), 1);
    let Operations { writes, merges, data, inject, .. } = encoded.value;
    let word = m.declare("word", data.width());
    m.when(writes, |m| m.next(word, data ^ merges.select(word, inject)));
    m.explain(word, "The codeword to store, with any injected errors and no mask.");
    encoded.value.explain(m);
    encoded.with(Accesses { operations: encoded.value, word })
}

pub(super) fn access(
    m: &mut Builder,
    code: &WholeWord,
    accesses: Timed<Accesses>,
    depth: usize,
) -> Timed<FetchedWord> {
    let (Accesses { operations, word }, code) = (accesses.value, &code.0.code);
    let word = m.wire("masked_word", word ^ mask::constant(&code.whole_mask(), code.symbol_bits()));
    let memory =
        m.when(operations.stores, |m| m.memory_of("words", depth, operations.store_address, word));
    m.prefer_block_ram(memory);
    let stored =
        m.when(accesses.beat.valid, |m| m.read("stored_word", memory, operations.read.address));
    let (forwarded, collides) =
        (m.register("forwarded_word", word), m.register("is_forwarded", operations.collides));
    let read = m.registers("fetched", &operations.read);
    read.explain(m);
    let beat = m.later("fetched", accesses.beat);
    let Timed { value: (read, word), beat } =
        m.leave_room("chosen", beat.with((read, collides.select(forwarded, stored))), 0);
    read.explain(m);
    let word = m.wire("fetched_word", word);
    beat.with(FetchedWord { read, word: m.explain(word, "The word that was read.") })
}

/// Drives the `results`, and returns their latency.
pub(super) fn decode(
    m: &mut Builder,
    code: &WholeWord,
    fetched: Timed<FetchedWord>,
    results: &Results,
) -> usize {
    let FetchedWord { read, word } = fetched.value;
    let summed =
        SummedWord { read, syndrome: code.syndrome(m, word), message: code.message(m, word) };
    let summed = m.stage("summed", fetched.with(summed));
    let SummedWord { read, message, syndrome } = summed.value;
    let [errors, count, failed] = code.errors(m, syndrome);
    let found = WordFlags { has_errors: syndrome.is_nonzero(), count, failed };
    let corrected = SummedWord {
        read,
        message: message ^ errors,
        syndrome: code.standard_syndrome(m, syndrome),
    };
    // The flags have one more gate before their registers.
    let Timed { value: (SummedWord { read, message, syndrome }, found), beat } =
        m.leave_room("result", summed.with((corrected, found)), 1);

    m.comment("The answer, and the report of any error.");
    m.next(results.data, message);
    m.next(results.error_address, read.address);
    m.next(results.error_syndrome, syndrome);
    let is_users = beat.valid & !read.is_for_merge & !read.is_for_scrub;
    let flags = [
        (results.read_valid, is_users),
        (results.corrected, found.count.only_if(is_users)),
        (results.failed, is_users & found.failed),
        (results.error_valid, beat.valid & found.has_errors),
        (results.error_failed, beat.valid & found.failed),
        (results.is_for_merge, beat.valid & read.is_for_merge),
        (results.merges, beat.valid & read.is_for_merge & !found.failed),
        (results.is_for_scrub, beat.valid & read.is_for_scrub),
    ];
    for (flag, value) in flags.into_iter().filter(|(flag, _)| !flag.is_always(false)) {
        m.next_from_zero(flag, value);
    }
    beat.latency() + 1
}
