//! Peterson's closed forms for binary BCH codes with t <= 3, multiplied through
//! by their denominators.
//!
//! With D = S1^3 + S3 and A = S1^2 S3 + S5:
//!
//! | t | locator                |
//! |---|------------------------|
//! | 1 | 1, S1                  |
//! | 2 | S1, S1^2, D            |
//! | 3 | D, D S1, A, D^2 + A S1 |
//!
//! Where the constant term would be 0, a 1 takes its place. That gives 1 + S1 x for
//! a word with at most one error. For any other such word it gives a polynomial with
//! a repeated root, so the word fails with no further logic.

use super::Solution;
use crate::circuit::gf::Gf;
use crate::netlist::{Builder, Net, Radix};

pub(crate) const LARGEST_T: usize = 3;

/// `syndromes` runs from S1 to S(2t), and is valid when `start` is high.
pub(crate) fn solve(m: &mut Builder, gf: Gf, syndromes: &[Net], start: Net) -> Solution {
    let (locator, done, clocks) = match *syndromes {
        [s1, _] => (vec![gf.constant(1), s1], start, 0),
        [s1, s2, s3, _] => {
            m.comment("D = S1^3 + S3. If S1 = 0, the constant term is 1.");
            let cube = gf.multiply(m, "s1_cubed", s1, s2);
            let constant = Net::concat([s1.bit(0) | s1.is_zero(), s1.slice(1..gf.bits())]);
            (latch(m, start, "sigma", &[constant, s2, cube ^ s3]), m.flag("done", start), 1)
        }
        [s1, s2, s3, _, s5, _] => {
            let (locator, done) = three_errors(m, gf, [s1, s2, s3, s5], start);
            (locator, done, 2)
        }
        _ => unreachable!("Peterson's forms are chosen only for t = 1, 2 and 3"),
    };

    m.comment("The locator's length is its degree.");
    let width = crate::circuit::control::bits_for(locator.len() - 1);
    let degrees = locator.iter().enumerate().skip(1);
    let length = degrees.fold(Net::zero(width), |lower, (degree, coefficient)| {
        coefficient.is_nonzero().select(Net::constant(width, degree), lower)
    });
    let length = m.wire("length", length);
    Solution { locator, evaluator: Vec::new(), length, too_long: Net::low(), done, clocks }
        .explained(m)
}

fn three_errors(
    m: &mut Builder,
    gf: Gf,
    [s1, s2, s3, s5]: [Net; 4],
    start: Net,
) -> (Vec<Net>, Net) {
    m.comment("First clock: D = S1^3 + S3 and A = S1^2 S3 + S5.");
    let square = gf.factor(m, "s2", s2).named("s2", |name, row| m.wire(name, row));
    let cube = m.wire("s1_cubed", square.times(s1));
    let product = m.wire("s2_s3", square.times(s3));
    let [s1, d, a] = m.when(m.enable() & start, |m| {
        [("s1", s1), ("d", cube ^ s3), ("a", product ^ s5)]
            .map(|(name, value)| m.register(name, value))
    });
    let halfway = m.flag("halfway", start);
    m.explain(halfway, "The results will be valid on the next clock.");

    m.comment("Second clock. D = 0 means one error or none, and 1 then takes its place.");
    let factor = gf.factor(m, "s1", s1).named("s1", |name, row| m.wire(name, row));
    let single = m.wire("at_most_one", d.is_zero());
    let d_s1 = m.wire("d_s1", factor.times(d));
    let a_s1 = m.wire("a_s1", factor.times(a));
    let d_squared = m.xors("d_squared", gf.squared(d, 1));
    let d_squared = m.wire("d_squared", d_squared);
    let constant = Net::concat([d.bit(0) | single, d.slice(1..gf.bits())]);
    let locator =
        latch(m, halfway, "sigma", &[constant, single.select(s1, d_s1), a, d_squared ^ a_s1]);
    (locator, m.flag("done", halfway))
}

fn latch(m: &mut Builder, when: Net, name: &str, coefficients: &[Net]) -> Vec<Net> {
    m.when(m.enable() & when, |m| {
        let register = |(degree, &value)| {
            let register = m.register(format!("{name}{degree}"), value);
            m.show(register, Radix::Element);
            register
        };
        coefficients.iter().enumerate().map(register).collect()
    })
}
