//! The RAM's circuit: one pipeline that every read and write goes through in order.
//!
//! ```text
//! requests --> control --> encoder --> array --> decoder --+--> read_data, error reports
//!                 ^                                        |
//!                 +--- a partial write's old bytes, a repair
//! ```
//!
//! Clearing, the second half of a partial write and the scrubber's work enter it as reads and writes
//! too. So there is just one hazard: a read of the word that the clock before has written.

mod control;
mod data_path;
mod operations;

use self::operations::{Requests, Results};
use crate::interface::{Interface, Role};
use crate::kinds::block::WholeWord;
use crate::netlist::{Builder, Radix};

/// Returns the latency of a read, and the clocks from a write to the one on which the array takes it.
pub(super) fn build(
    m: &mut Builder,
    interface: &Interface,
    word: &WholeWord,
    depth: usize,
) -> (usize, usize) {
    let reset = m.reset();
    let requests = Requests::declare(m, interface);
    let results = Results::declare(m, interface);
    let summary = "Chooses each clock's read and write: the user's, or else those of clearing, a partial write or the scrubber.";
    let (ready, operations) =
        m.module("control", summary, |m| control::choose(m, &requests, &results, depth));
    let summary = "Encodes a write, and holds it for the array. The two halves of a partial write add up here.";
    let accesses = m.module("encoder", summary, |m| data_path::encode(m, word, operations));
    let summary = "The words. A read of the one that is being written takes that from a register.";
    let fetched = m.module("array", summary, |m| data_path::access(m, word, accesses, depth));
    let summary = "Corrects the word that was read.";
    let latency = m.module("decoder", summary, |m| data_path::decode(m, word, fetched, &results));

    m.comment("Reset holds requests off, since one that was taken then would be lost.");
    let outputs = [(Role::InReady, ready & !reset)].into_iter().chain(results.ports());
    for (role, value) in outputs {
        let port = interface[role].drive(m, value);
        match role {
            Role::OutData => m.show(port, Radix::Symbols),
            Role::OutValid
            | Role::Corrected
            | Role::Failed
            | Role::ErrorAddress
            | Role::ErrorSyndrome => m.show(port, Radix::Number),
            _ => {}
        }
    }
    (latency, accesses.beat.latency() + 1)
}
