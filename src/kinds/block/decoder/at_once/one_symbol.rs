//! The closed form of a Reed-Solomon code that corrects one symbol.
//!
//! S1 = S0 X finds the position, and Y = S0 / w. Any further syndromes must go on in the same
//! ratio, which two errors cannot make them do.

use itertools::Itertools;

use super::entry::ErrorPattern;
use super::symbols::{self, columns};
use crate::circuit::gf::Gf;
use crate::circuit::remainder::to_wire;
use crate::code::Code;
use crate::netlist::{Builder, Net};

pub(super) fn solve(m: &mut Builder, code: &Code, syndromes: Net) -> ErrorPattern {
    let (field, gf, columns) = (code.field(), Gf(code.field()), columns(code));
    if code.t() == 0 {
        let failed = m.wire("uncorrectable", syndromes.is_nonzero());
        return ErrorPattern {
            errors: Net::zero(code.n() * gf.bits()),
            corrected: Net::low(),
            failed,
        };
    }
    let s = symbols::apart(m, code, syndromes);

    m.comment("One error gives S0 that is not zero, and S(j) S(j + 2) = S(j + 1)^2 throughout.");
    let keeps_ratio = |(j, three): (usize, &[Net])| {
        let product = gf.multiply(m, &format!("s{j}_s{}", j + 2), three[0], three[2]);
        product.equals(m.xors("square", gf.squared(three[1], 1)))
    };
    let ratios = s.windows(3).enumerate().map(keeps_ratio).collect_vec();
    let is_single = m.wire("is_like_one_error", s[0].is_nonzero() & Net::all(ratios));

    m.comment("The error is where S0 X = S1, and its value is S0 / w.");
    let ratios = columns.iter().map(|&(x, _)| gf.times(s[0], x));
    let values = columns.iter().map(|&(_, w)| to_wire(code, gf.times(s[0], field.inv(w))));
    let multiples = m.shared_xors("s0_times", ratios.chain(values).collect());
    let (ratios, values) = multiples.split_at(code.n());
    let is_here = Net::concat(ratios.iter().map(|ratio| ratio.equals(s[1]) & is_single));
    let is_here = m.wire("is_in_error", is_here);
    let errors = values.iter().zip(is_here.split(1)).map(|(value, is_here)| value.only_if(is_here));
    let corrected = m.wire("weight", is_here.is_nonzero());
    ErrorPattern {
        errors: m.wire("pattern", Net::concat(errors)),
        corrected,
        failed: m.wire("uncorrectable", syndromes.is_nonzero() & !corrected),
    }
}
