//! The Chien search: polynomials evaluated at one point after another.

use itertools::Itertools;

use super::gf::Gf;
use super::syndrome::beta;
use crate::code::Roots;
use crate::netlist::{Builder, Linear, Net, Radix};

/// A register that holds `coefficient * x^exponent` for the point at hand.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub value: Net,
    exponent: i64,
}

#[derive(Clone, Copy)]
pub(super) struct ChienSearch<'a> {
    pub roots: &'a Roots,
    /// The points that a clock covers.
    pub lanes: usize,
    pub load: Net,
    /// High while the registers hold a word's terms.
    pub valid: Net,
}

impl ChienSearch<'_> {
    /// Register j starts at coefficient j and is multiplied by beta^(lowest + j) for
    /// each point, so k points on the registers sum to x^lowest p(x) at x = beta^k.
    pub fn terms(
        &self,
        m: &mut Builder,
        name: &str,
        coefficients: &[Net],
        lowest: i64,
    ) -> Vec<Term> {
        let gf = Gf(&self.roots.field);
        let term = |((j, &coefficient), exponent): ((usize, &Net), i64)| {
            let name = format!("{name}{j}");
            let step = beta(self.roots, exponent * self.lanes as i64);
            let value = m.declare(&name, gf.bits());
            if step == 1 {
                m.comment(format!("{name} stands still."));
                m.when(self.load, |m| m.next(value, coefficient));
            } else {
                let factor = gf.0.power_name(step);
                m.comment(format!("{name} is multiplied by {factor} on each clock."));
                let stepped = m.xors(&name, gf.times(value, step));
                m.next(value, self.load.select(coefficient, stepped));
            }
            m.show_while(value, Radix::Element, self.valid);
            Term { value, exponent }
        };
        coefficients.iter().enumerate().zip(lowest..).map(term).collect()
    }

    /// The sum of the terms, `offset` points on from the one that the registers hold.
    pub fn sum_at(&self, terms: &[Term], offset: i64) -> Linear {
        let gf = Gf(&self.roots.field);
        let scaled = |term: &Term| gf.times(term.value, beta(self.roots, term.exponent * offset));
        terms.iter().map(scaled).fold(Linear::zero(gf.bits()), |sum, term| sum + term)
    }

    /// Scaling every term by one power of x moves no root and changes no ratio.
    /// Returns the power that makes the constant multipliers lightest.
    pub fn cheapest_scale(&self, exponents: &[i64], offsets: &[i64]) -> i64 {
        let field = &self.roots.field;
        let weight = |exponent: i64| -> u32 {
            let constant = beta(self.roots, exponent);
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
