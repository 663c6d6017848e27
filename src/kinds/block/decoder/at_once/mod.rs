//! Decoding a whole word at once: its syndrome, and then all its errors from that.

mod entry;
mod erasures;
mod one_symbol;
mod symbols;
mod table;
mod two_bits;
mod two_symbols;

use super::findings::{Failures, Findings, Verdict};
use super::receive::Received;
use crate::circuit::mask;
use crate::code::{Code, Structure};
use crate::interface::Architecture;
use crate::kinds::block::plan::Plan;
use crate::netlist::{Builder, Linear, Net, Radix, Timed, collect, wires};
use entry::ErrorPattern;

const ERRORS: &str = "The lanes that are in error; none if the word fails.";

/// What a syndrome says of its word, and that syndrome as a port shows it.
struct Looked {
    entry: ErrorPattern,
    shown: Option<Net>,
}
wires!(Looked { entry, shown });

/// Returns the syndrome of a word whose first symbol is lowest.
pub(crate) fn syndrome(m: &mut Builder, plan: &Plan, word: Net) -> Net {
    match plan.architecture {
        Architecture::Table => table::syndrome(m, plan.code, word),
        _ if plan.code.is_binary() => two_bits::syndromes(m, plan.code, word),
        _ if plan.code.t() == 2 || plan.options.erasures => {
            m.explain(word, "The received word, with its first symbol lowest.");
            m.boundary("syndromes", "Evaluates the word at each root.", |m| {
                let sums = symbols::syndromes(m, plan.code, word);
                let sums = m.wire("sums", sums);
                m.explain(sums, "The syndromes, the first lowest.")
            })
        }
        _ => symbols::syndromes(m, plan.code, word),
    }
}

/// Turns that syndrome into the one that a port shows.
pub(crate) fn standard_syndrome(m: &mut Builder, plan: &Plan, syndrome: Net) -> Net {
    match plan.architecture {
        Architecture::Table => syndrome,
        _ if plan.code.is_binary() => two_bits::standard(m, plan.code, syndrome),
        _ => symbols::standard(m, plan.code, syndrome),
    }
}

/// `erased` has a bit for each symbol.
pub(crate) fn look_up(m: &mut Builder, plan: &Plan, syndrome: Net, erased: Net) -> ErrorPattern {
    match plan.architecture {
        Architecture::Table => table::look_up(m, plan.code, syndrome),
        _ if plan.code.is_binary() => two_bits::solve(m, plan.code, syndrome),
        _ if plan.options.erasures => erasures::solve(m, plan.code, syndrome, erased),
        _ if plan.code.t() == 2 => two_symbols::solve(m, plan.code, syndrome),
        _ => one_symbol::solve(m, plan.code, syndrome),
    }
}

/// The message of a whole codeword as it is sent.
pub(crate) fn message(m: &mut Builder, code: &Code, word: Net) -> Net {
    information(m, code, word ^ mask::constant(&code.whole_mask(), code.symbol_bits()))
}

/// The message of a whole codeword that has no mask.
pub(crate) fn information(m: &mut Builder, code: &Code, word: Net) -> Net {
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
        let (n, is_sparing) = (plan.code.n(), plan.spares_registers());
        let word = whole_word(m, "word", received.data);
        let erased = plan
            .options
            .erasures
            .then(|| whole_word(m, "erased", received.erased).value.slice(0..n));
        let sum = syndrome(m, plan, word.value.slice(0..n * plan.shape.input.symbol_bits));
        let sums = word.with(vec![
            ("syndrome".to_string(), sum),
            ("erasures".into(), erased.unwrap_or(Net::zero(n))),
        ]);
        let sums = if is_sparing { m.leave_room("", sums, 0) } else { m.stage("", sums) };
        let [sum, erased] = [0, 1].map(|part| m.wire(&sums.value[part].0, sums.value[part].1));
        m.show(sum, Radix::Stages);
        let entry = look_up(m, plan, sum, erased);
        let shown = plan.options.syndrome.then(|| standard_syndrome(m, plan, sum));
        let multiplexer = usize::from(!received.data.beat.is_pulse());
        let Timed { value: Looked { entry, shown }, beat } =
            m.leave_room("", sums.with(Looked { entry, shown }), multiplexer);
        let verdict = Verdict::attach(
            m,
            received.descriptor,
            beat.with(entry.failed),
            beat.with(entry.corrected),
        );
        let syndrome =
            shown.map(|shown| m.attach("word_syndrome", "The word's syndrome.", beat.with(shown)));
        let errors = match is_sparing {
            true => {
                let errors = m.wire("errors", entry.errors.resize(plan.shape.input.data_bits()));
                beat.with(m.explain(errors, ERRORS))
            }
            false => beat_by_beat(m, beat.with(entry.errors), plan.shape.input.data_bits()),
        };
        Findings { syndrome, ..Findings::new(errors, verdict, Failures::KnownFirst) }
    })
}

fn whole_word(m: &mut Builder, name: &str, data: Timed<Net>) -> Timed<Net> {
    if data.beat.is_pulse() {
        return data;
    }
    m.comment("The word gathers here.");
    let word = m.when(data.beat.valid, |m| collect(m, name, data.value, data.beat.clocks()));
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
    beat.with(m.explain(errors, ERRORS))
}
