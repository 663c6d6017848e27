//! Syndrome-table decoding of a whole word at once, for memory codes and any short binary code.

use super::findings::{Findings, Verdict};
use super::receive::Received;
use crate::circuit::matrix;
use crate::circuit::patterns::Detector;
use crate::circuit::plan::Plan;
use crate::code::{Code, Structure};
use crate::netlist::{Builder, Linear, Net, Radix, Timed, collect, wires};

/// What the table says of a syndrome.
pub(crate) struct Entry {
    /// All zero for a word that failed.
    pub errors: Net,
    pub corrected: Net,
    pub failed: Net,
}
wires!(Entry { errors, corrected, failed });

/// H times the word, whose first bit is lowest.
pub(crate) fn syndrome(m: &mut Builder, code: &Code, word: Net) -> Net {
    let columns = code.check_columns();
    let heading = "The syndrome is H times the word. Row i of H gives its bit i, and column j is bit j of the word.";
    m.comment(matrix::comment(heading, code.n() - code.k(), code.n(), |row, column| {
        columns[column][row]
    }));
    m.xors(
        "syndrome",
        Linear::from(word).transform(code.n() - code.k(), |row, column| columns[column][row]),
    )
}

pub(crate) fn look_up(m: &mut Builder, code: &Code, syndrome: Net) -> Entry {
    let mut detector = Detector::new(m, syndrome, &code.check_columns(), code.t(), code.n());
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
    let code = plan.code;
    m.module("lookup", "Looks the syndrome up among those of the correctable patterns.", |m| {
        let word = whole_word(m, received.data);
        let sum = syndrome(m, code, word.value.slice(0..code.n()));
        let sum = m.stage("syndrome", word.with(sum));
        m.show(sum.value, Radix::Stages);
        let entry = look_up(m, code, sum.value);
        let multiplexer = usize::from(!received.data.beat.is_pulse());
        let entry = m.leave_room("entry", sum.with(entry), multiplexer);
        let verdict =
            Verdict::attach(m, entry.with(entry.value.failed), entry.with(entry.value.corrected));
        let errors = beat_by_beat(m, entry.with(entry.value.errors), plan.shape.lanes);
        Findings { errors, verdict, clean_failures: true }
    })
}

fn whole_word(m: &mut Builder, data: Timed<Net>) -> Timed<Net> {
    if data.beat.is_pulse() {
        return data;
    }
    m.comment("The word gathers here.");
    let word = m.when(data.beat.valid, |m| collect(m, "word", data.value, data.beat.clocks()));
    m.later("word", data.beat.end()).with(word)
}

fn beat_by_beat(m: &mut Builder, pattern: Timed<Net>, lanes: usize) -> Timed<Net> {
    m.comment("The pattern leaves a beat at a time.");
    let beat = m.each_beat("out", pattern.beat);
    let (bits, errors) = (beat.clocks() * lanes, m.declare("errors", lanes));
    if beat.is_pulse() {
        m.next(errors, pattern.value);
    } else {
        let later = m.declare("later_errors", bits - lanes);
        let next = pattern.beat.valid.select(pattern.value.resize(bits), later.resize(bits));
        m.next(errors, next.slice(0..lanes));
        m.next(later, next.slice(lanes..bits));
    }
    m.show_while(errors, Radix::Symbols, beat.valid);
    beat.with(m.explain(errors, "The lanes that are in error; none if the word fails."))
}
