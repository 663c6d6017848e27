//! Meggitt's decoder for cyclic codes. Shifting the syndrome moves its error
//! pattern up a place, so one detector, for errors in the top position, serves all.

use itertools::Itertools;

use super::findings::{Findings, Verdict};
use super::receive::Received;
use super::tally;
use crate::circuit::patterns::Detector;
use crate::circuit::plan::Plan;
use crate::circuit::remainder::Modulus;
use crate::netlist::{Builder, Linear, Net, Radix, Timed, bits_for};

pub(super) fn find_errors(m: &mut Builder, plan: &Plan, received: &Received) -> Findings {
    let modulus = Modulus::new(plan.code, 1);
    let remainder = m.module("divider", "Divides the premultiplied word by g(x).", |m| {
        divide(m, plan, &modulus, received.data)
    });
    let summary = "Shifts the syndrome, and takes out each error that reaches the top.";
    let (errors, leftover) =
        m.module("meggitt", summary, |m| search(m, plan, &modulus, received, remainder));
    let verdict = m.module("status", "Counts the corrected bits.", |m| {
        let count = tally::count(m, "count", errors, bits_for(plan.code.t()));
        Verdict::attach(m, leftover, count)
    });
    Findings { errors, verdict, clean_failures: false }
}

/// The word is premultiplied so that its first bit counts as the register's top stage.
fn divide(m: &mut Builder, plan: &Plan, modulus: &Modulus, data: Timed<Net>) -> Timed<Net> {
    let shift = modulus.degree() as i64 - (data.beat.clocks() * plan.shape.lanes) as i64;
    m.comment("The beat modulo g(x).");
    let Timed { value, beat } =
        m.leave_room_after_map("beat", data.with(modulus.reduce(data.value.into(), shift)), 2);
    let first = m.first("first", beat);
    let remainder = m.when(beat.valid, |m| modulus.accumulate(m, value, plan.shape.lanes, first));
    m.later("", beat.end()).with(remainder)
}

/// Returns the errors, and whether any syndrome is left after them.
fn search(
    m: &mut Builder,
    plan: &Plan,
    modulus: &Modulus,
    received: &Received,
    remainder: Timed<Net>,
) -> (Timed<Net>, Timed<Net>) {
    let (n, t, lanes, degree) = (plan.code.n(), plan.code.t(), plan.shape.lanes, modulus.degree());
    m.comment("The search takes a clock for each beat.");
    let beat = m.each_beat("search", remainder.beat);
    m.show(beat.valid, Radix::States(&["idle", "searching"]));
    let syndrome = m.declare("syndrome", degree);
    m.show_while(syndrome, Radix::Stages, beat.valid);

    let powers = modulus.powers(degree as i64 - n as i64).take(n);
    let mut columns =
        powers.map(|power| power.iter().map(|&bit| bit == 1).collect_vec()).collect_vec();
    columns.reverse();
    let detected = Detector::new(m, syndrome, &columns, t, lanes).errors(m);
    let detected = received.descriptor.clear_spare_lanes(m, beat.with(detected));
    let detected = m.wire("detected", detected);
    m.show_while(detected, Radix::Stages, beat.valid);

    m.comment("The errors are taken out of the syndrome, and it moves on by a beat.");
    let cleaned =
        Linear::from(syndrome) + modulus.reduce(detected.into(), degree as i64 - lanes as i64);
    let shifted = m.xors("syndrome", modulus.shifted(cleaned.clone(), lanes));
    let load = remainder.beat.valid;
    let working = m.wire("working", load | beat.valid);
    m.when(working, |m| m.next(syndrome, load.select(remainder.value, shifted)));

    m.comment("A syndrome left over after the last beat means that the word failed.");
    // Up to t errors in the last beat are sure to be detected, so their stages need no look.
    let rest = match plan.shape.last_lanes(n) {
        last_lanes if last_lanes <= t => syndrome.slice(0..degree - last_lanes),
        _ => m.xors("rest", cleaned),
    };
    let errors = m.stage("errors", beat.with(detected));
    let leftover = m.stage("leftover", beat.with(rest.is_nonzero()));
    m.explain(errors.value, "The lanes that are in error.");
    m.explain(leftover.value, "With a word's last beat: its syndrome has not been cleared.");
    (errors, leftover)
}
