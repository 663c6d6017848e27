//! The end of every decoder: the error values are added to the received word.
//!
//! ```text
//! errors ----> hold ------+
//!                         v
//! received --> buffer -->(+)--> drop the parity --> data
//! verdict ----------------------------------------> status
//! ```

use super::at_once;
use super::findings::{Failures, Findings, Verdict};
use super::receive::Received;
use crate::circuit::descriptor::Descriptor;
use crate::circuit::plan::Plan;
use crate::circuit::{mask, tail};
use crate::netlist::{Beat, Builder, Cycle, Net, Timed, wires};

#[derive(Clone, Copy)]
pub(super) struct Decoded {
    pub data: Net,
    /// Zero except on a word's last beat.
    pub status: Net,
}
wires!(Decoded { data, status });

pub(super) fn correct(
    m: &mut Builder,
    plan: &Plan,
    received: &Received,
    findings: &Findings,
) -> Timed<Decoded> {
    let Findings { verdict, failures, .. } = *findings;
    let takes_back = failures == Failures::Scrambled && !plan.options.low_latency;
    let verdict_comes_first = takes_back || failures == Failures::KnownFirst;
    let errors = hold(m, findings, verdict_comes_first);
    let data = m.module("buffer", "Keeps the received word until its errors are known.", |m| {
        let data = m.replay(received.data, errors.beat);
        m.explain(data, "The received word, in step with its error values.")
    });

    m.comment("The corrected beat.");
    let failed = if takes_back { m.fetch(verdict.failed, errors.beat) } else { Net::low() };
    let mut word = errors.with(m.wire("corrected_data", failed.select(data, data ^ errors.value)));
    if plan.options.strip_parity {
        word = strip_parity(m, plan, word, verdict_comes_first);
    }
    word.with(Decoded { data: word.value, status: status(m, plan, verdict, word.beat) })
}

/// The error values, once the verdict is known on their first beat, or else on their last.
fn hold(m: &mut Builder, findings: &Findings, verdict_comes_first: bool) -> Timed<Net> {
    let verdict = [findings.verdict.failed, findings.verdict.corrected];
    m.module("hold", "Holds the error values back until the word's verdict is known.", |m| {
        let errors = match verdict_comes_first {
            true => m.start_after("errors", findings.errors, &verdict),
            false => m.end_after("errors", findings.errors, &verdict),
        };
        errors.with(m.explain(errors.value, "The error values, in step with the verdict."))
    })
}

fn strip_parity(
    m: &mut Builder,
    plan: &Plan,
    word: Timed<Net>,
    verdict_comes_first: bool,
) -> Timed<Net> {
    let shape = &plan.shape;
    let word = unmask_message(m, plan, word);
    let word = m.leave_room("corrected", word, 0);
    m.comment("Only the message goes out.");
    let beats = shape.beats(shape.symbols_out);
    let message = if word.beat.is_pulse() {
        word.with(at_once::message(m, plan.code, word.value).resize(shape.data_bits()))
    } else if beats == word.beat.clocks() {
        word
    } else {
        let message = m.starting_with("message", word.beat, beats);
        if verdict_comes_first {
            message.with(word.value)
        } else {
            keep_last_beat(m, word, message)
        }
    };
    let descriptor = Descriptor::fixed(m, message.beat, shape, shape.symbols_out);
    message.with(descriptor.clear_spare_lanes(m, message))
}

/// A word of one beat is left to [`at_once::message`].
fn unmask_message(m: &mut Builder, plan: &Plan, word: Timed<Net>) -> Timed<Net> {
    let mut over_message = plan.code.whole_mask();
    over_message[plan.code.k()..].fill(0);
    if word.beat.is_pulse() || over_message.iter().all(|&symbol| symbol == 0) {
        return word;
    }
    let rows = mask::rows(&over_message, &plan.shape, 1);
    let mask =
        tail::by_beat(m, "mask", word.beat, &rows, |m| Cycle::new(m, "masked_beat", rows.len()));
    let both = m.align(("masked", word), ("late_mask", mask));
    both.with(m.wire("unmasked", both.value.0 ^ both.value.1))
}

/// The message's last beat carries the status, so it waits until the parity has been searched.
fn keep_last_beat(m: &mut Builder, word: Timed<Net>, message: Beat) -> Timed<Net> {
    let tail = m.when(message.last, |m| m.register("message_tail", word.value));
    if message.is_pulse() {
        return word.beat.end().with(tail);
    }
    let valid = m.wire("message_out", (message.valid & !message.last) | word.beat.last);
    word.beat.thinned(valid).with(word.beat.last.select(tail, word.value))
}

fn status(m: &mut Builder, plan: &Plan, verdict: Verdict, beat: Beat) -> Net {
    m.comment("The status is zero except on a word's last beat.");
    let [failed, corrected] =
        [verdict.failed, verdict.corrected].map(|part| m.fetch(part, beat.end()));
    let corrected = corrected.resize(plan.shape.status_bits - 1).only_if(beat.last & !failed);
    Net::concat([beat.last & failed, corrected])
}
