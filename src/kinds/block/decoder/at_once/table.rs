//! Syndrome-table decoding, for memory codes and any short binary code.

use super::entry::ErrorPattern;
use crate::circuit::patterns::Detector;
use crate::circuit::{mask, matrix};
use crate::code::Code;
use crate::netlist::{Builder, Linear, Net};

/// H times the word, whose first bit is lowest.
pub(super) fn syndrome(m: &mut Builder, code: &Code, word: Net) -> Net {
    let columns = code.check_columns();
    let heading = "The syndrome is H times the word. Row i of H gives its bit i, and column j is bit j of the word.";
    m.comment(matrix::comment(heading, code.n() - code.k(), code.n(), |row, column| {
        columns[column][row]
    }));
    m.xors(
        "syndrome",
        Linear::from(word).transform(code.n() - code.k(), |row, column| columns[column][row]),
    ) ^ mask::syndrome(&code.whole_mask(), &columns)
}

pub(super) fn look_up(m: &mut Builder, code: &Code, syndrome: Net) -> ErrorPattern {
    let mut detector = Detector::new(m, syndrome, &code.check_columns(), code.t(), code.n());
    let errors = detector.errors(m);
    let errors = m.wire("pattern", errors);
    let corrected = detector.weight(m, code.t());
    let corrected = m.wire("weight", corrected);
    ErrorPattern {
        errors,
        corrected,
        failed: m.wire("uncorrectable", syndrome.is_nonzero() & corrected.is_zero()),
    }
}
