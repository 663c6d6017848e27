//! The Chien search: polynomials evaluated at one point after another.

use itertools::Itertools;

use super::mode::{Mode, power_of};
use super::syndrome::{beta, roots_of};
use crate::code::Code;
use crate::netlist::{Builder, Linear, Net, Radix};

/// The lowest power of x in a polynomial, for each mode.
pub(crate) type Lowest<'a> = &'a dyn Fn(&Code) -> i64;

/// A register that holds `coefficient * x^(lowest + degree)` for the point at hand.
#[derive(Clone, Copy)]
pub(crate) struct Term<'a> {
    pub value: Net,
    lowest: Lowest<'a>,
    degree: i64,
}

#[derive(Clone, Copy)]
pub(crate) struct ChienSearch<'a> {
    pub mode: Mode<'a>,
    /// The points that a clock covers.
    pub lanes: usize,
    pub load: Net,
    /// This is high while the registers hold a word's terms.
    pub valid: Net,
}

impl Term<'_> {
    pub fn exponent(&self, code: &Code) -> i64 {
        (self.lowest)(code) + self.degree
    }
}

impl ChienSearch<'_> {
    /// Register j starts at coefficient j and is multiplied by beta^(lowest + j) for
    /// each point, so k points on the registers sum to x^lowest p(x) at x = beta^k.
    pub fn terms<'a>(
        &self,
        m: &mut Builder,
        name: &str,
        coefficients: &[Net],
        lowest: Lowest<'a>,
    ) -> Vec<Term<'a>> {
        let term = |(&coefficient, degree): (&Net, i64)| {
            let name = format!("{name}{degree}");
            let term = Term { value: m.declare(&name, self.mode.bits()), lowest, degree };
            let step = |code: &Code| term.exponent(code) * self.lanes as i64;
            match self.mode.codes.iter().map(|code| power_of(code, step(code)).1).all_equal_value()
            {
                Ok(1) => {
                    m.comment(format!("{name} keeps its value during the search."));
                    m.when(self.load, |m| m.next(term.value, coefficient));
                }
                same => {
                    let name_of = |step| self.mode.codes[0].field().power_name(step);
                    let factor = same.map_or("its mode's constant".into(), name_of);
                    m.comment(format!("{name} is multiplied by {factor} on each clock."));
                    let stepped = self.mode.times(m, &name, term.value, step);
                    m.next(term.value, self.load.select(coefficient, stepped));
                }
            }
            m.show_while(term.value, Radix::Element, self.valid);
            term
        };
        let terms = coefficients.iter().zip(0..).map(term).collect_vec();
        if self.mode.codes.len() == 1 && !terms.is_empty() {
            let title =
                format!("Chien search: each {} steps by its own power", name.replace('_', " "));
            let registers = terms.iter().map(|term| term.value).collect_vec();
            m.figure(&title, name, self.mode.codes[0].field(), &registers);
        }
        terms
    }

    /// The sum of the terms in one mode, `offset` points on from the one that the registers hold.
    pub fn sum_at(&self, code: &Code, terms: &[Term], offset: i64) -> Linear {
        let scaled = |term: &Term| self.mode.scaled(code, term.value, term.exponent(code) * offset);
        terms.iter().map(scaled).fold(Linear::zero(self.mode.bits()), |sum, term| sum + term)
    }

    /// Scaling every term by one power of x moves no root and changes no ratio.
    /// Returns the power that makes the constant multipliers lightest.
    pub fn cheapest_scale(&self, exponents: &[i64], offsets: &[i64]) -> i64 {
        let (roots, field) = (roots_of(&self.mode.codes[0]), self.mode.codes[0].field());
        let weight = |exponent: i64| -> u32 {
            let constant = beta(roots, exponent);
            (0..field.degree()).map(|bit| field.mul(constant, 1 << bit).count_ones()).sum()
        };
        let cost = |scale: &i64| -> u32 {
            let steps = offsets.iter().copied().chain([self.lanes as i64]);
            steps
                .cartesian_product(exponents)
                .map(|(step, exponent)| weight((exponent + scale) * step))
                .sum()
        };
        exponents.iter().map(|exponent| -exponent).min_by_key(cost).unwrap_or(0)
    }
}
