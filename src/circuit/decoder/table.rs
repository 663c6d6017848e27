//! Syndrome-table decoding of a whole word at once, for memory codes and any short binary code.

use super::patterns::Detector;
use super::receive::Received;
use super::{Findings, Timed, Verdict};
use crate::circuit::control::{Span, collect};
use crate::circuit::{Plan, matrix};
use crate::code::{Code, Structure};
use crate::netlist::{Builder, Linear, Net, Radix};

/// What the table says of a syndrome.
pub(crate) struct Entry {
    /// All zero for a word that failed.
    pub errors: Net,
    pub corrected: Net,
    pub failed: Net,
}

/// H times the word, whose first bit is lowest.
pub(crate) fn syndrome(m: &mut Builder, code: &Code, word: Net) -> Net {
    let columns = code.check_columns();
    let rows =
        (0..code.n() - code.k()).map(|row| columns.iter().map(|column| column[row]).collect());
    m.comment(matrix::comment(
        "The syndrome is H times the word. Row i of H gives its bit i, and column j is bit j of the word.",
        rows.collect(),
    ));
    m.xors(
        "syndrome",
        Linear::from(word).transform(code.n() - code.k(), |row, column| columns[column][row]),
    )
}

pub(crate) fn look_up(m: &mut Builder, code: &Code, syndrome: Net) -> Entry {
    let mut detector = Detector::new(syndrome, &code.check_columns(), code.t(), code.n());
    let errors = detector.errors(m);
    let errors = m.wire("pattern", errors);
    let corrected = detector.weight(m, code.t());
    let corrected = m.wire("weight", corrected);
    Entry {
        errors,
        corrected,
        failed: m.wire("unknown", syndrome.is_nonzero() & corrected.is_zero()),
    }
}

/// The message of a whole codeword.
pub(crate) fn message(m: &mut Builder, code: &Code, word: Net) -> Net {
    let Structure::Rows(linear) = code.structure() else {
        return word.slice(0..code.k() * code.symbol_bits());
    };
    let known = Net::concat(linear.information_set.iter().map(|&index| word.bit(index)));
    let known = m.wire("information", known);
    m.xors(
        "message",
        Linear::from(known).transform(code.k(), |bit, index| linear.recovery.rows[index][bit] == 1),
    )
}

pub(super) fn find_errors(m: &mut Builder, plan: &Plan, received: &Received) -> Findings {
    let Plan { code, shape, .. } = plan;
    let beats = shape.beats(code.n());
    m.module("lookup", "Looks the syndrome up among those of the correctable patterns.", |m| {
        // The word is whole a clock before `done` if it is one beat, and with `done` otherwise.
        let (word, whole, mut time) = match beats {
            1 => (received.data, received.last, 0),
            _ => (
                m.when(received.take, |m| collect(m, "word", received.data, beats)),
                received.done,
                1,
            ),
        };
        let sum = syndrome(m, code, word.slice(0..code.n()));
        let mut sum = m.register("syndrome", sum);
        m.show(sum, Radix::Stages);
        let mut known = m.flag("syndrome_valid", whole);
        if plan.is_fast() {
            m.comment("A second register gives the syndrome's wide fan-out a clock of its own.");
            (sum, known) = (m.register("syndrome_spread", sum), m.flag("spread_valid", known));
            time += 1;
        }

        let entry = look_up(m, code, sum);
        m.comment("The pattern leaves a beat at a time.");
        let pattern = entry.errors.resize(beats * shape.lanes);
        let errors = m.declare("errors", shape.lanes);
        m.explain(errors, "The lanes that are in error; none if the word fails.");
        if beats == 1 {
            m.next(errors, pattern);
        } else {
            let later = m.declare("later_errors", pattern.width() - shape.lanes);
            let next = known.select(pattern, later.resize(pattern.width()));
            m.next(errors, next.slice(0..shape.lanes));
            m.next(later, next.slice(shape.lanes..pattern.width()));
        }
        let verdict = m.when(m.enable() & known, |m| {
            Verdict { failed: entry.failed, corrected: entry.corrected }.registered(m, "word")
        });
        let errors =
            Timed { value: errors, beat: Span::after(m, "out", known, beats), time: time + 1 };
        m.show_while(errors.value, Radix::Symbols, errors.beat.valid);
        Findings { errors, verdict: errors.with(verdict), clean_failures: true }
    })
}
