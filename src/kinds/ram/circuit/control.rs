//! Which read and which write enter the pipeline on each clock.

use super::operations::{Operations, ReadOperation, Requests, Results};
use crate::circuit::lanes;
use crate::netlist::{Builder, Net, Timed};

/// What the scrubber does on a clock.
struct Scrubber {
    reads: Net,
    /// It has done with its word, and goes on to the next.
    steps: Net,
    repairs: Net,
    data: Net,
}

/// Returns whether requests are taken, and the operations. Their beat marks the clocks that have a read.
pub(super) fn choose(
    m: &mut Builder,
    requests: &Requests,
    results: &Results,
    depth: usize,
) -> (Net, Timed<Operations>) {
    let [is_ready, is_clearing] = ["is_ready", "is_clearing"].map(|name| m.declare(name, 1));
    m.explain(is_ready, "Requests are taken.");
    let sweep = m.declare("sweep_address", requests.write_address.width());
    let takes_write = m.wire("takes_write", requests.write & is_ready);
    let is_partial = m.wire("is_partial", takes_write & (!requests.strobes).is_nonzero());
    let scrubber = scrubber(m, requests, results, [is_ready, takes_write, sweep]);

    m.comment("One address sweeps the words: once to clear them, and then over and over for the scrubber.");
    let is_at_end = m.wire("sweep_is_at_end", sweep.is(depth - 1));
    let wraps = if depth.is_power_of_two() { Net::low() } else { is_at_end };
    m.when(is_clearing | scrubber.steps, |m| m.next_from_zero(sweep, sweep.plus(1).unless(wraps)));
    m.next_from(is_clearing, Net::high(), is_clearing & !is_at_end);
    m.comment("A partial write holds requests off until its old word has come back.");
    m.next_from_zero(
        is_ready,
        (is_clearing & is_at_end) | results.is_for_merge | (is_ready & !is_partial),
    );
    let fetches = if is_partial.is_always(false) {
        is_partial
    } else {
        m.flag("fetches_old_word", is_partial)
    };
    let old_bytes = m.when(is_ready, |m| m.register("old_bytes", !requests.strobes));

    m.comment(
        "The write. If the old word of a partial one cannot be corrected, it stays as it is.",
    );
    let is_new = m.wire("has_new_address", takes_write | scrubber.repairs | is_clearing);
    let store_address = m.when(is_new, |m| {
        m.register("store_address", takes_write.select(requests.write_address, sweep))
    });
    let stores = m.flag("stores", (is_new & !is_partial) | results.merges);
    let data = lanes::only(requests.data, requests.strobes.only_if(takes_write))
        | lanes::only(results.data, old_bytes.only_if(results.merges))
        | scrubber.data.only_if(scrubber.repairs);

    m.comment("The read.");
    let asked = if scrubber.reads.is_always(false) {
        requests.read_address
    } else {
        requests.read.select(requests.read_address, sweep)
    };
    let asked = m.wire("asked_address", asked);
    let reads = m.wire("reads", (requests.read & is_ready) | fetches | scrubber.reads);
    let operations = Operations {
        read: ReadOperation {
            address: fetches.select(store_address, asked),
            is_for_merge: fetches,
            is_for_scrub: scrubber.reads,
        },
        collides: stores & store_address.equals(asked),
        writes: is_new | results.merges,
        merges: results.merges,
        data,
        inject: requests.inject.only_if(takes_write),
        stores,
        store_address,
    };
    let beat = m.stream(reads, reads, 1);
    let operations = m.leave_room("next", beat.with(operations), 1);
    let operations = operations.with(m.wires("next", &operations.value));
    operations.value.explain(m);
    (is_ready, operations)
}

/// It reads a word on a clock with no read, and writes it back on a later one with no write.
fn scrubber(
    m: &mut Builder,
    requests: &Requests,
    results: &Results,
    [is_ready, takes_write, sweep]: [Net; 3],
) -> Scrubber {
    if requests.scrub.is_always(false) {
        let idle = Net::low();
        return Scrubber {
            reads: idle,
            steps: idle,
            repairs: idle,
            data: Net::zero(requests.data.width()),
        };
    }
    m.comment(
        "The scrubber works on one word at a time. A write to that word calls its repair off.",
    );
    let [is_busy, has_word, is_stale] =
        ["is_scrubbing", "has_scrubbed_data", "is_overwritten"].map(|name| m.declare(name, 1));
    let reads = m.wire("scrubber_reads", requests.scrub & is_ready & !requests.read & !is_busy);
    let steps = m.wire("scrubber_steps", has_word & is_ready & !requests.write);
    m.next_from_zero(is_busy, reads | (is_busy & !steps));
    m.next_from_zero(has_word, results.is_for_scrub | (has_word & !steps));
    m.next(is_stale, (is_stale & is_busy) | (takes_write & requests.write_address.equals(sweep)));
    let (data, has_errors) = m.when(results.is_for_scrub, |m| {
        (
            m.register("scrubbed_data", results.data),
            m.register("needs_repair", results.error_valid & !results.error_failed),
        )
    });
    Scrubber {
        reads,
        steps,
        repairs: m.wire("scrubber_repairs", steps & has_errors & !is_stale),
        data,
    }
}
