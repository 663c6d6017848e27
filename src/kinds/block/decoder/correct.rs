//! The end of every decoder: the error values are added to the received word.
//!
//! ```text
//! errors ----> hold ------+
//!                         v
//! received --> buffer -->(+)--> drop the parity --> data
//! verdict ----------------------------------------> status
//! ```

use super::findings::{Failures, Findings, Verdict};
use super::receive::Received;
use super::strip::{self, Corrected};
use crate::circuit::descriptor::Descriptor;
use crate::circuit::outgoing::Outgoing;
use crate::kinds::block::plan::Plan;
use crate::netlist::{Attribute, Beat, Builder, Net, Timed};

/// With `tells_early`, the status is on every beat of a word, and not just its last.
pub(super) fn correct(
    m: &mut Builder,
    plan: &Plan,
    received: &Received,
    findings: &Findings,
    tells_early: bool,
) -> Timed<Outgoing> {
    let (verdict, failures, descriptor) =
        (findings.verdict, findings.failures, received.descriptor);
    let takes_back = failures == Failures::Scrambled && !plan.options.low_latency;
    let verdict_comes_first = takes_back || tells_early || failures == Failures::KnownFirst;
    let errors = hold(m, plan, findings, descriptor, verdict_comes_first);
    let data = m.module("buffer", "Keeps the received word until its errors are known.", |m| {
        let data = m.replay(received.data, errors.beat);
        m.explain(data, "The received word, in step with its error values.")
    });

    m.comment("The corrected beat.");
    let failed = if takes_back { m.fetch(verdict.failed, errors.beat) } else { Net::low() };
    let word = errors.with(Corrected {
        data: m.wire("corrected_data", failed.select(data, data ^ errors.value)),
        added: plan.options.error_mask.then(|| errors.value.unless(failed)),
    });
    let (word, message) = match plan.options.strip_parity {
        true => strip::parity(m, plan, descriptor, word, verdict_comes_first),
        false => (word, None),
    };
    // A message that is cut short stays in step with its word, which has the descriptor.
    let (beat, last) = (message.map_or(word.beat, |message| message.word), word.beat.last);
    let used = plan.shape.is_flexible().then(|| {
        let spare = message.map_or_else(
            || m.fetch(descriptor.spare_lanes, beat.end()),
            |message| message.spare_lanes,
        );
        !spare.only_if(last)
    });
    let has_one_beat = beat.is_pulse() && word.beat.is_pulse();
    word.with(Outgoing {
        data: word.value.data,
        errors: word.value.added,
        syndrome: findings.syndrome.map(|syndrome| m.fetch(syndrome, beat)),
        status: Some(match tells_early || has_one_beat {
            true => status(m, plan, verdict, beat, Net::high()),
            false => status(m, plan, verdict, beat.end(), last),
        }),
        used,
        mode: (plan.shape.modes > 1).then(|| m.fetch(descriptor.mode, beat)),
        tag: descriptor.tag.map(|tag| m.fetch(tag, beat)),
    })
}

/// Delays the error values until the verdict is known on their first beat, or else on their last.
fn hold(
    m: &mut Builder,
    plan: &Plan,
    findings: &Findings,
    descriptor: Descriptor,
    verdict_comes_first: bool,
) -> Timed<Net> {
    let verdict = [findings.verdict.failed, findings.verdict.corrected];
    let job = match verdict_comes_first {
        true => "Holds the error values back until the word's verdict is known.",
        false => "Delays the error values, so that the word's last meets its verdict.",
    };
    m.module("hold", job, |m| {
        let errors = match verdict_comes_first {
            true if m.is_elastic(findings.errors.beat) => m.queue(
                "errors",
                findings.errors,
                &[&verdict[..], &wanted_at_output(plan, descriptor)].concat(),
            ),
            true => m.start_after("errors", findings.errors, &verdict),
            false => m.end_after("errors", findings.errors, &verdict),
        };
        errors.with(m.explain(errors.value, "The error values, in step with the verdict."))
    })
}

fn wanted_at_output(plan: &Plan, descriptor: Descriptor) -> Vec<Attribute> {
    let to_strip = [descriptor.later_beats, descriptor.is_too_short]
        .into_iter()
        .filter(|_| plan.options.strip_parity);
    [descriptor.spare_lanes, descriptor.mode]
        .into_iter()
        .chain(descriptor.tag)
        .chain(to_strip)
        .collect()
}

/// Returns the word's status on the clocks of `beat`, and zero on those where `shown` is low.
fn status(m: &mut Builder, plan: &Plan, verdict: Verdict, beat: Beat, shown: Net) -> Net {
    m.comment(match shown.is_always(true) {
        true => "The word's status.",
        false => "The status is zero except on a word's last beat.",
    });
    let [failed, corrected] = [verdict.failed, verdict.corrected].map(|part| m.fetch(part, beat));
    let corrected = corrected.resize(plan.shape.status_bits - 1).only_if(shown & !failed);
    m.wire("word_status", Net::concat([shown & failed, corrected]))
}
