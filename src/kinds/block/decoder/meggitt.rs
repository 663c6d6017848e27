//! Meggitt's decoder for cyclic codes. Shifting the syndrome moves its error
//! pattern up a place, so one detector, for errors in the top position, serves all.

use super::findings::{Failures, Findings, Verdict};
use super::receive::Received;
use super::{divider, tally};
use crate::circuit::patterns::Detector;
use crate::circuit::remainder::Modulus;
use crate::kinds::block::plan::Plan;
use crate::netlist::{Builder, Linear, Net, Radix, Timed, bits_for};

pub(super) fn find_errors(m: &mut Builder, plan: &Plan, received: &Received) -> Findings {
    let modulus = Modulus::new(plan.code, 1);
    let remainder = divider::divide(m, plan, &modulus, received.data);
    let summary = "Shifts the syndrome, and takes out each error that reaches the top.";
    let (errors, leftover) =
        m.module("meggitt", summary, |m| search(m, plan, &modulus, received, remainder));
    let verdict = m.module("status", "Counts the corrected bits.", |m| {
        let count = tally::count(m, "count", errors, bits_for(plan.code.t()));
        Verdict::attach(m, received.descriptor, leftover, count)
    });
    Findings::new(errors, verdict, Failures::Scrambled)
}

/// Returns the errors, and whether any syndrome is left after them.
fn search(
    m: &mut Builder,
    plan: &Plan,
    modulus: &Modulus,
    received: &Received,
    remainder: Timed<Net>,
) -> (Timed<Net>, Timed<Net>) {
    let (n, t, lanes, degree) =
        (plan.code.mother().n(), plan.code.t(), plan.shape.input.lanes, modulus.degree());
    m.comment("The search takes a clock for each beat.");
    let beat = m.each_beat("search", remainder.beat);
    m.show(beat.valid, Radix::States(&["idle", "searching"]));
    let syndrome = m.declare("syndrome", degree);
    m.show_while(syndrome, Radix::Stages, beat.valid);

    let columns = divider::columns(modulus, n);
    let detected = Detector::new(m, syndrome, &columns, t, lanes.min(n)).errors(m).resize(lanes);
    let detected = received.descriptor.clear_spare_lanes(m, beat.with(detected));
    let detected = m.wire("detected", detected);
    m.show_while(detected, Radix::Stages, beat.valid);
    m.figure("The syndrome register and its detector", "s", plan.code.alphabet(), &[syndrome]);
    m.figure_detector(detected, syndrome);

    m.comment("The errors are taken out of the syndrome, and it moves on by a beat.");
    let cleaned =
        Linear::from(syndrome) + modulus.reduce(detected.into(), degree as i64 - lanes as i64);
    let shifted = m.xors("syndrome", modulus.shifted(cleaned.clone(), lanes));
    let load = remainder.beat.valid;
    let working = m.wire("working", load | beat.valid);
    m.when(working, |m| m.next(syndrome, load.select(remainder.value, shifted)));

    m.comment("A syndrome left over after the last beat means that the word failed.");
    // Up to t errors in the last beat are sure to be detected, so their stages need no look.
    let rest = match n - (beat.clocks() - 1) * lanes {
        last_lanes if last_lanes <= t => syndrome.slice(0..degree - last_lanes),
        _ => m.xors("rest", cleaned),
    };
    let errors = m.stage("errors", beat.with(detected));
    let leftover = m.stage("leftover", beat.with(rest.is_nonzero()));
    m.explain(errors.value, "The lanes that are in error.");
    m.explain(
        leftover.value,
        "On a word's last beat, this is high if its syndrome has not been cleared.",
    );
    (errors, leftover)
}
