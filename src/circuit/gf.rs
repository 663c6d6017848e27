//! Arithmetic of GF(2^m) as gates.

use itertools::Itertools;

use super::lane_name;
use crate::field::{Field, Symbol};
use crate::netlist::{Builder, Linear, Net};

/// Up to this many bits, a table of inverses is smaller than computing them.
const WIDEST_INVERSE_TABLE: usize = 10;

#[derive(Clone, Copy)]
pub(super) struct Gf<'a>(pub &'a Field);

/// An element as the matrix that multiplies by it: bit i of a product is the
/// parity of row i masked by the other factor. Multipliers that have a factor in
/// common share its matrix, and with it all the reduction by the field polynomial.
#[derive(Clone)]
pub(super) struct Factor {
    pub rows: Vec<Net>,
}

impl Gf<'_> {
    pub fn bits(self) -> usize {
        self.0.degree()
    }

    pub fn constant(self, value: Symbol) -> Net {
        Net::constant(self.bits(), value.into())
    }

    pub fn times(self, x: impl Into<Linear>, constant: Symbol) -> Linear {
        x.into().map(self.bits(), |bit| self.0.mul(bit, constant))
    }

    /// x^(2^count), which is linear in characteristic 2.
    pub fn squared(self, x: impl Into<Linear>, count: usize) -> Linear {
        x.into().map(self.bits(), |bit| (0..count).fold(bit, |power, _| self.0.mul(power, power)))
    }

    /// The matrix of `x`, giving its products in the basis that `basis` maps to.
    pub fn factor_in(
        self,
        m: &mut Builder,
        name: &str,
        x: Net,
        basis: impl Fn(Symbol) -> Symbol,
    ) -> Factor {
        let bits = self.bits();
        if let Some(value) = x.constant_bits() {
            let value = value.iter().rev().fold(0, |value, &bit| value << 1 | Symbol::from(bit));
            let row = |i| {
                Net::from_bits(
                    (0..bits).map(|j| basis(self.0.mul(value, 1 << j)) >> i & 1 == 1).collect(),
                )
            };
            return Factor { rows: (0..bits).map(row).collect() };
        }
        let columns = (0..bits).map(|j| self.times(x, 1 << j).map(bits, &basis)).collect_vec();
        let row = |i| Linear::concat(columns.iter().map(|column| column.slice(i..i + 1)));
        Factor { rows: m.shared_xors(name, (0..bits).map(row).collect()) }
    }

    pub fn factor(self, m: &mut Builder, name: &str, x: Net) -> Factor {
        self.factor_in(m, name, x, |product| product)
    }

    /// `a * b`, with no register.
    pub fn multiply(self, m: &mut Builder, name: &str, a: Net, b: Net) -> Net {
        let factor = self.factor(m, name, a).named(name, |name, row| m.wire(name, row));
        m.wire(name, factor.times(b))
    }

    /// 1 / x, and the clocks that it takes. The inverse of zero is zero.
    pub fn invert(self, m: &mut Builder, values: &[Net]) -> (Vec<Net>, usize) {
        if self.bits() > WIDEST_INVERSE_TABLE {
            let results = values
                .iter()
                .enumerate()
                .map(|(lane, &x)| self.invert_by_powers(m, &format!("lane{lane}"), x));
            let (inverses, clocks): (_, Vec<_>) = results.unzip();
            return (inverses, clocks[0]);
        }
        let inverse = |x| if x == 0 { 0 } else { self.0.inv(x as Symbol) };
        let entries = (0..self.0.size()).map(inverse).collect_vec();
        let summary = format!("1 / x in GF({}), and 0 for 0.", self.0.size());
        let table = m.table("inverses", &summary, self.bits(), entries);
        let read = |(lane, &x)| m.read(&lane_name("inverse", lane, values.len()), table, x);
        let inverses = values.iter().enumerate().map(read).collect();
        (inverses, 1)
    }

    /// Itoh and Tsujii: with u(j) = x^(2^j - 1), u(i + j) = u(i)^(2^j) u(j), and
    /// 1 / x = u(m - 1)^2. The bits of m - 1 say when to double j and when to add one.
    fn invert_by_powers(self, m: &mut Builder, name: &str, mut x: Net) -> (Net, usize) {
        let goal = self.bits() - 1;
        let doubles = (0..goal.ilog2())
            .rev()
            .flat_map(|bit| [true, false].into_iter().take(1 + (goal >> bit & 1)));
        let (mut power, mut ones, mut clocks) = (x, 1, 0);
        for double in doubles {
            let (other, added) = if double { (power, ones) } else { (x, 1) };
            ones += added;
            let name = format!("{name}_u{ones}");
            let shifted = m.xors(&format!("{name}_left"), self.squared(power, added));
            let shifted = m.register(format!("{name}_left"), shifted);
            let factor =
                self.factor(m, &name, other).named(&name, |name, row| m.register(name, row));
            let waiting = m.register(format!("{name}_x_early"), x);
            x = m.register(format!("{name}_x"), waiting);
            power = m.register(name, factor.times(shifted));
            clocks += 2;
        }
        let name = format!("{name}_inverse");
        let inverse = m.xors(&name, self.squared(power, 1));
        (m.register(name, inverse), clocks + 1)
    }
}

impl Factor {
    /// Passes each row, with the name `{name}_row{i}`, to `signal`.
    pub fn named(&self, name: &str, mut signal: impl FnMut(String, Net) -> Net) -> Self {
        Self {
            rows: self
                .rows
                .iter()
                .enumerate()
                .map(|(i, &row)| signal(format!("{name}_row{i}"), row))
                .collect(),
        }
    }

    pub fn times(&self, other: Net) -> Net {
        Self::sum_of_products(&[(self, other)])
    }

    pub fn sum_of_products(products: &[(&Self, Net)]) -> Net {
        let bit = |i: usize| {
            Net::sum(products.iter().map(|(factor, other)| (factor.rows[i] & *other).parity()))
        };
        Net::concat((0..products[0].0.rows.len()).map(bit))
    }
}
