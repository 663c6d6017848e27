//! The syndromes that the closed forms of a Reed-Solomon code work with.
//!
//! An error Y at the locator X adds Y w X^j to S(j), where w is a constant of the position.

use itertools::Itertools;

use crate::circuit::gf::Gf;
use crate::circuit::remainder::from_wire;
use crate::circuit::syndrome::beta;
use crate::circuit::{mask, puncture};
use crate::code::Code;
use crate::field::Symbol;
use crate::netlist::{Builder, Linear, Net};

/// X and w of each symbol. X is 1 in the middle, since the powers near 1 have the fewest terms.
pub(super) fn columns(code: &Code) -> Vec<(Symbol, Symbol)> {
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

/// Gives each syndrome its own name.
pub(super) fn apart(m: &mut Builder, code: &Code, syndromes: Net) -> Vec<Net> {
    let named = |(j, sum)| m.wire(format!("s{j}"), sum);
    syndromes.split(code.symbol_bits()).into_iter().enumerate().map(named).collect()
}

/// Moves X = 1 from the middle of the word to its end, where the textbooks have it.
pub(super) fn standard(m: &mut Builder, code: &Code, syndromes: Net) -> Net {
    let (roots, gf) = (puncture::free_roots(code), Gf(code.field()));
    let shift = (code.mother().n() - 1 - code.n() / 2) as i64;
    let each = syndromes.split(gf.bits()).into_iter().zip(roots.first as i64..);
    m.xors("standard", Linear::concat(each.map(|(sum, j)| gf.times(sum, beta(&roots, j * shift)))))
}
