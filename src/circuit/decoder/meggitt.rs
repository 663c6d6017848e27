//! Meggitt's decoder for cyclic codes. Shifting the syndrome moves its error
//! pattern up a place, so one detector, for errors in the top position, serves all.

use itertools::Itertools;

use super::patterns::Detector;
use super::receive::Received;
use super::{Findings, Timed, Verdict, tally};
use crate::circuit::Plan;
use crate::circuit::control::{Flow, Span, bits_for, delay};
use crate::circuit::remainder::Modulus;
use crate::netlist::{Builder, Linear, Radix};

pub(super) fn find_errors(
    m: &mut Builder,
    flow: Flow,
    plan: &Plan,
    received: &Received,
) -> Findings {
    let Plan { code, shape, .. } = plan;
    let (n, lanes, beats) = (code.n(), shape.lanes, shape.beats(code.n()));
    let modulus = Modulus::new(code, 1);
    let degree = modulus.degree();
    // The word is premultiplied so that its first bit counts as x^(degree - 1): the register's top stage.
    let top = degree as i64 - 1;

    let remainder = m.module("divider", "Divides the premultiplied word by g(x).", |m| {
        let shift = top + 1 - (beats * lanes) as i64;
        m.when(received.take, |m| modulus.divide(m, code, received.data, received.first, shift))
    });

    let (errors, leftover) = m.module(
        "meggitt",
        "Shifts the syndrome, and takes out each error that reaches the top.",
        |m| {
            let beat = Span::after(m, "search", received.done, beats);
            m.show(beat.valid, Radix::States(&["idle", "searching"]));
            let syndrome = m.declare("syndrome", degree);
            m.show_while(syndrome, Radix::Stages, beat.valid);
            let powers = modulus.powers(top + 1 - n as i64).take(n);
            let mut columns =
                powers.map(|power| power.iter().map(|&bit| bit == 1).collect_vec()).collect_vec();
            columns.reverse();
            let detected = Detector::new(syndrome, &columns, code.t(), lanes).errors(m);
            let detected = m.wire("detected", shape.clear_spare_lanes(detected, beat.last, n));
            m.show_while(detected, Radix::Stages, beat.valid);

            let cleaned =
                Linear::from(syndrome) + modulus.reduce(detected.into(), top + 1 - lanes as i64);
            let shifted = m.xors("syndrome", modulus.shifted(cleaned.clone(), lanes));
            let enable = flow.enable(m, "working", &[received.done, beat.valid]);
            m.when(enable, |m| m.next(syndrome, received.done.select(remainder, shifted)));

            m.comment("A syndrome left over after the last beat means that the word failed.");
            // Up to t errors in the last beat are sure to be detected, so their stages need no look.
            let last_lanes = shape.last_lanes(n);
            let rest = if last_lanes <= code.t() {
                syndrome.slice(0..degree - last_lanes)
            } else {
                m.xors("rest", cleaned)
            };
            let leftover = m.register("leftover", rest.is_nonzero());
            let errors = m.register("errors", detected);
            m.explain(leftover, "With a word's last beat: its syndrome has not been cleared.");
            m.explain(errors, "The lanes that are in error.");
            (Timed { value: (), beat, time: 1 }.later(m, "errors", 1, errors), leftover)
        },
    );

    let verdict = m.module("status", "Counts the corrected bits.", |m| {
        let count = tally::count(m, errors.with([("count", errors.value)]), bits_for(code.t()));
        let failed = delay(m, "failed", leftover, count.time - errors.time);
        tally::verdict(m, plan, count.with(Verdict { failed, corrected: count.value[0] }))
    });
    Findings { errors, verdict, clean_failures: false }
}
