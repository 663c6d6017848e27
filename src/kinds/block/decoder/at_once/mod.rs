//! Decoding a whole word at once: its syndrome, and then all its errors from that.

mod entry;
mod one_symbol;
mod table;
mod two_bits;

use super::findings::{Failures, Findings, Verdict};
use super::receive::Received;
use crate::circuit::mask;
use crate::code::{Code, Structure};
use crate::interface::Architecture;
use crate::kinds::block::plan::Plan;
use crate::netlist::{Builder, Linear, Net, Radix, Timed, collect};
use entry::ErrorPattern;

/// Returns the syndrome of a word whose first symbol is lowest.
pub(crate) fn syndrome(m: &mut Builder, plan: &Plan, word: Net) -> Net {
    match plan.architecture {
        Architecture::Table => table::syndrome(m, plan.code, word),
        _ if plan.code.is_binary() => two_bits::syndromes(m, plan.code, word),
        _ => one_symbol::syndromes(m, plan.code, word),
    }
}

pub(crate) fn look_up(m: &mut Builder, plan: &Plan, syndrome: Net) -> ErrorPattern {
    match plan.architecture {
        Architecture::Table => table::look_up(m, plan.code, syndrome),
        _ if plan.code.is_binary() => two_bits::solve(m, plan.code, syndrome),
        _ => one_symbol::solve(m, plan.code, syndrome),
    }
}

/// The message of a whole codeword as it is sent.
pub(crate) fn message(m: &mut Builder, code: &Code, word: Net) -> Net {
    information(m, code, word ^ mask::constant(&code.whole_mask(), code.symbol_bits()))
}

/// The message of a whole codeword that has no mask.
pub(super) fn information(m: &mut Builder, code: &Code, word: Net) -> Net {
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
    let (name, summary) = match plan.architecture {
        Architecture::Table => {
            ("lookup", "Looks the syndrome up among those of the correctable patterns.")
        }
        _ => ("locate", "Tries the locator's closed form at every position at once."),
    };
    m.module(name, summary, |m| {
        let word = whole_word(m, received.data);
        let sum =
            syndrome(m, plan, word.value.slice(0..plan.code.n() * plan.shape.input.symbol_bits));
        let sum = m.stage("syndrome", word.with(sum));
        m.show(sum.value, Radix::Stages);
        let entry = look_up(m, plan, sum.value);
        let multiplexer = usize::from(!received.data.beat.is_pulse());
        let entry = m.leave_room("entry", sum.with(entry), multiplexer);
        let [failed, corrected] =
            [entry.value.failed, entry.value.corrected].map(|it| entry.with(it));
        let verdict = Verdict::attach(m, received.descriptor, failed, corrected);
        let errors = beat_by_beat(m, entry.with(entry.value.errors), plan.shape.input.data_bits());
        Findings { errors, verdict, failures: Failures::KnownFirst }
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

fn beat_by_beat(m: &mut Builder, pattern: Timed<Net>, width: usize) -> Timed<Net> {
    m.comment("The pattern leaves a beat at a time.");
    let beat = m.each_beat("out", pattern.beat);
    let (bits, errors) = (beat.clocks() * width, m.declare("errors", width));
    if beat.is_pulse() {
        m.next(errors, pattern.value);
    } else {
        let later = m.declare("later_errors", bits - width);
        let next = pattern.beat.valid.select(pattern.value.resize(bits), later.resize(bits));
        m.next(errors, next.slice(0..width));
        m.next(later, next.slice(width..bits));
    }
    m.show_while(errors, Radix::Symbols, beat.valid);
    beat.with(m.explain(errors, "The lanes that are in error; none if the word fails."))
}
