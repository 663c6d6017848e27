//! The closed form of a Reed-Solomon code that corrects one symbol.
//!
//! An error Y at the locator X gives the syndromes S(j) = Y w X^j, where w is a constant of the
//! position. So S1 = S0 X finds the position, and Y = S0 / w. Any further syndromes must go on in
//! the same ratio, which two errors cannot make them do.

use itertools::Itertools;

use super::entry::ErrorPattern;
use crate::circuit::gf::Gf;
use crate::circuit::remainder::{from_wire, to_wire};
use crate::circuit::syndrome::beta;
use crate::circuit::{mask, puncture};
use crate::code::Code;
use crate::field::Symbol;
use crate::netlist::{Builder, Linear, Net};

/// X and w of each symbol. X is 1 in the middle, since the powers near 1 have the fewest terms.
fn columns(code: &Code) -> Vec<(Symbol, Symbol)> {
    let (roots, field, middle) = (puncture::free_roots(code), code.field(), code.n() as i64 / 2);
    let unsent = puncture::unsent_locator(code, middle);
    let column = |index: usize| {
        let locator = beta(&roots, middle - index as i64);
        (
            locator,
            field.mul(field.pow(locator, roots.first), unsent.eval(field.inv(locator), field)),
        )
    };
    (0..code.n()).map(column).collect()
}

/// S0, S1 and so on, the first lowest.
pub(super) fn syndromes(m: &mut Builder, code: &Code, word: Net) -> Net {
    let (field, gf, columns) = (code.field(), Gf(code.field()), columns(code));
    let factors = |j: usize| columns.iter().map(move |&(x, w)| field.mul(w, field.pow(x, j)));
    let (symbols, whole_mask) = (from_wire(code, word).split(gf.bits()), code.whole_mask());
    let sum = |j| {
        let terms = symbols.iter().zip(factors(j));
        terms.fold(Linear::zero(gf.bits()), |sum, (symbol, factor)| {
            sum + gf.times(symbol.clone(), factor)
        })
    };
    let of_mask = |j| {
        let terms = whole_mask.iter().zip(factors(j));
        terms.fold(0, |sum, (&symbol, factor)| sum ^ field.mul(code.from_wire(symbol), factor))
    };
    m.comment(format!(
        "S(j) is the sum of r w X^j over the symbols r, where X = 1 at symbol {} of the word.",
        code.n() / 2
    ));
    let checks = 0..code.n() - code.k();
    m.xors("syndrome", Linear::concat(checks.clone().map(sum)))
        ^ mask::constant(&checks.map(of_mask).collect_vec(), gf.bits())
}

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
    let named = |(j, sum)| m.wire(format!("s{j}"), sum);
    let s = syndromes.split(gf.bits()).into_iter().enumerate().map(named).collect_vec();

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
