//! The closed form of a Reed-Solomon code that corrects two symbols.
//!
//! The locators of two errors are the roots of D X^2 + A X + B, where D = S0 S2 + S1^2,
//! A = S0 S3 + S1 S2 and B = S1 S3 + S2^2. One error makes D zero, and has S2 X = S3.
//! At each position X is a constant, so its test and its error value need no multiplier.

use itertools::Itertools;

use super::entry::ErrorPattern;
use super::symbols::{self, columns};
use crate::circuit::gf::{Factor, Gf};
use crate::circuit::inverse::inverse;
use crate::circuit::lanes;
use crate::circuit::remainder::to_wire;
use crate::code::Code;
use crate::netlist::{Builder, Net};

/// Gives D, A and B for four syndromes in a row.
pub(super) fn quadratic(m: &mut Builder, gf: Gf, s: &[Net]) -> [Net; 3] {
    m.comment("Two errors are the roots of D X^2 + A X + B.");
    let [by_s2, by_s3] = [("by_s2", s[2]), ("by_s3", s[3])].map(|(name, factor)| {
        let matrix = gf.factor(m, name, factor);
        m.wires(name, &matrix)
    });
    let squares = m.shared_xors("square", vec![gf.squared(s[1], 1), gf.squared(s[2], 1)]);
    [
        m.wire("d", by_s2.times(s[0]) ^ squares[0]),
        m.wire("a", Factor::sum_of_products(&[(&by_s3, s[0]), (&by_s2, s[1])])),
        m.wire("b", by_s3.times(s[1]) ^ squares[1]),
    ]
}

/// Gives a bit for each position, which is high at a root of sigma0 X^2 + sigma1 X + sigma2.
pub(super) fn roots(m: &mut Builder, code: &Code, sigma: [Net; 3]) -> Net {
    for (term, power) in sigma.into_iter().zip(["X^2", "X", "1"]) {
        m.explain(term, format!("The locator's coefficient of {power}."));
    }
    let is_root = m.boundary("search", "Tries the locator at every position at once.", |m| {
        search(m, code, sigma)
    });
    m.explain(is_root, "A bit for each position, which is high at a root.")
}

fn search(m: &mut Builder, code: &Code, sigma: [Net; 3]) -> Net {
    let (field, gf) = (code.field(), Gf(code.field()));
    m.comment("At a root, sigma0 X + sigma2 / X = sigma1. In a dual basis, neighbouring positions share their sums.");
    let to_dual = gf.to_dual_basis();
    let mut times = |name, term: Net, power: i64| {
        let factor = |x| if power < 0 { field.inv(x) } else { x };
        let products = columns(code).into_iter().map(|(x, _)| to_dual(gf.times(term, factor(x))));
        m.shared_xors(name, products.collect())
    };
    let (high, low) = (times("sigma0_times_x", sigma[0], 1), times("sigma2_over_x", sigma[2], -1));
    let middle = m.xors("dual_sigma1", to_dual(sigma[1].into()));
    let middle = m.wire("dual_sigma1", middle);
    m.wire(
        "is_root",
        Net::concat(high.into_iter().zip(low).map(|(high, low)| (high ^ low).equals(middle))),
    )
}

/// Gives the quadratic where there are two errors, and otherwise `one[0]` X^2 + `one[1]` X.
pub(super) fn locator(m: &mut Builder, is_two: Net, [d, a, b]: [Net; 3], one: &[Net]) -> [Net; 3] {
    [
        m.wire("sigma0", is_two.select(d, one[0])),
        m.wire("sigma1", is_two.select(a, one[1])),
        m.wire("sigma2", b.only_if(is_two)),
    ]
}

pub(super) fn solve(m: &mut Builder, code: &Code, syndromes: Net) -> ErrorPattern {
    let (field, gf, s) = (code.field(), Gf(code.field()), symbols::apart(m, code, syndromes));
    let [d, a, b] = quadratic(m, gf, &s);
    let is_two = m.wire("is_like_two_errors", d.is_nonzero());
    let is_one = m.wire("is_like_one_error", !is_two & b.is_zero() & s[2].is_nonzero());
    let sigma = locator(m, is_two, [d, a, b], &s[2..]);
    let is_root = roots(m, code, sigma);

    m.comment("One error must give a root inside the word, and two errors two. Any further syndromes must follow the locator.");
    let by_sigma = (0..3).filter(|_| s.len() > 4).map(|j| {
        let matrix = gf.factor(m, &format!("by_sigma{j}"), sigma[j]);
        m.wires(&format!("by_sigma{j}"), &matrix)
    });
    let by_sigma = by_sigma.collect_vec();
    let follows = |three: &[Net]| {
        Factor::sum_of_products(&by_sigma.iter().zip(three.iter().rev().copied()).collect_vec())
            .is_zero()
    };
    let has_root =
        m.wire("has_root", is_root.is_nonzero() & Net::all(s[2..].windows(3).map(follows)));
    let one = m.wire("one_error", is_one & has_root);
    let two = m.wire("two_errors", is_two & has_root & !Net::sum(is_root.split(1)));
    let is_in_error = m.wire("is_in_error", is_root.only_if(one | two));

    m.comment("The error at X is (P + Q X) / w, with P = S0 + S1 D / A and Q = S0 D / A.");
    let by_d = gf.factor(m, "by_d", d);
    let by_d = m.wires("by_d", &by_d);
    let [d_s0, d_s1] = [0, 1].map(|j| m.wire(format!("d_s{j}"), by_d.times(s[j])));
    let over_a = inverse(m, gf, "over_a", a);
    let over_a = gf.factor(m, "over_a", over_a);
    let over_a = m.wires("over_a", &over_a);
    let (p, q) = (m.wire("p", over_a.times(d_s1) ^ s[0]), m.wire("q", over_a.times(d_s0)));
    let value = |(x, w)| to_wire(code, gf.times(p, field.inv(w)) + gf.times(q, field.div(x, w)));
    let values =
        Net::concat(m.shared_xors("value", columns(code).into_iter().map(value).collect()));
    let values = m.wire("values", values);
    ErrorPattern {
        errors: m.wire("pattern", lanes::only(values, is_in_error)),
        corrected: m.wire("weight", Net::concat([one, two])),
        failed: m.wire("uncorrectable", syndromes.is_nonzero() & !one & !two),
    }
}
