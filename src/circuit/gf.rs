//! Arithmetic of GF(2^m) as gates.

use itertools::Itertools;

use crate::field::{Field, Symbol};
use crate::netlist::{Beat, Builder, Linear, Net, Timed, Wires, joined, wires};

/// Up to this many bits, a table of inverses is smaller than computing them.
const WIDEST_INVERSE_TABLE: usize = 10;

#[derive(Clone, Copy)]
pub(crate) struct Gf<'a>(pub &'a Field);

/// An element as the matrix that multiplies by it: bit i of a product is the
/// parity of row i masked by the other factor. Multipliers that have a factor in
/// common share its matrix, and with it all the reduction by the field polynomial.
#[derive(Clone)]
pub(crate) struct Factor {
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

    /// Puts an element in a dual basis, where bit i is one and the same bit of x alpha^(from + i).
    /// So the bits of x, x alpha, x alpha^2 and so on are windows of one sequence, and are mostly
    /// the same sums.
    pub fn to_dual_basis(self) -> impl Fn(Linear) -> Linear {
        let (field, bits) = (self.0, self.bits());
        let map = move |(bit, from): (usize, i64), x: Symbol| -> Symbol {
            let of = |i: usize| (field.mul(x, field.alpha_pow(from + i as i64)) >> bit & 1) << i;
            (0..bits).map(of).sum()
        };
        let weight =
            |&basis: &_| (0..bits).map(|bit| map(basis, 1 << bit).count_ones()).sum::<u32>();
        let bases = (0..bits).cartesian_product(1 - bits as i64..=0);
        let lightest = bases.min_by_key(weight).expect("a field has a bit");
        move |x| x.slice(0..bits).map(x.width(), |x| map(lightest, x))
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
            return self.constant_factor(value, basis);
        }
        let columns = (0..bits).map(|j| self.times(x, 1 << j).map(bits, &basis)).collect_vec();
        let row = |i| Linear::concat(columns.iter().map(|column| column.slice(i..i + 1)));
        Factor { rows: m.shared_xors(name, (0..bits).map(row).collect()) }
    }

    pub fn constant_factor(self, value: Symbol, basis: impl Fn(Symbol) -> Symbol) -> Factor {
        let column = |j: usize| basis(self.0.mul(value, 1 << j));
        let row = |i| Net::from_bits((0..self.bits()).map(|j| column(j) >> i & 1 == 1).collect());
        Factor { rows: (0..self.bits()).map(row).collect() }
    }

    pub fn factor(self, m: &mut Builder, name: &str, x: Net) -> Factor {
        self.factor_in(m, name, x, |product| product)
    }

    /// `a * b`, with no register.
    pub fn multiply(self, m: &mut Builder, name: &str, a: Net, b: Net) -> Net {
        let factor = self.factor(m, name, a);
        let product = m.wires(name, &factor).times(b);
        m.wire(name, product)
    }

    /// `a * b` in registers, in the basis that `basis` maps to. The earlier becomes the matrix.
    pub fn product(
        self,
        m: &mut Builder,
        name: &str,
        a: Timed<Net>,
        b: Timed<Net>,
        basis: impl Fn(Symbol) -> Symbol,
    ) -> Timed<Net> {
        let (early, late) = if a.beat.latency() <= b.beat.latency() { (a, b) } else { (b, a) };
        let early = m.one_stage_before(&format!("{name}_first"), early, late.beat);
        let factor = self.factor_in(m, name, early.value, basis);
        let factor = m.stage(name, early.with(factor));
        let both = m.align((name, factor), (&format!("{name}_second"), late));
        m.stage(name, both.with(both.value.0.times(both.value.1)))
    }

    /// A polynomial at x^(2^squarings), by Estrin's scheme: each step turns p(y) into q(y^2), with
    /// q(i) = p(2i) + p(2i + 1) y. Squaring is linear, so a step has one matrix and no more
    /// products. `coefficients` is told when they are wanted, and gives them with the lowest degree
    /// first.
    pub fn evaluate(
        self,
        m: &mut Builder,
        name: &str,
        x: Timed<Net>,
        squarings: usize,
        coefficients: impl FnOnce(&mut Builder, Beat) -> Vec<Net>,
    ) -> Timed<Net> {
        let step = |m: &mut Builder, index: usize, x: Timed<Net>, terms: Vec<Net>| {
            let name = format!("{name}_step{index}");
            let power = m.xors(&name, self.squared(x.value, squarings + index));
            let by_power = self.factor(m, &name, power);
            m.stage(&name, x.with(Halving { x: x.value, by_power, terms }))
        };
        let mut now = step(m, 0, x, Vec::new());
        now.value.terms = coefficients(m, now.beat);
        for index in 1.. {
            let Halving { x, by_power, terms } = &now.value;
            let pair =
                |pair: &[Net]| pair.get(1).map_or(pair[0], |&high| by_power.times(high) ^ pair[0]);
            match terms.chunks(2).map(pair).collect_vec()[..] {
                [value] => return m.stage(name, now.with(value)),
                ref terms => now = step(m, index, now.with(*x), terms.to_vec()),
            }
        }
        unreachable!("each step halves the terms")
    }

    pub fn has_inverse_table(self) -> bool {
        self.bits() <= WIDEST_INVERSE_TABLE
    }

    /// 1 / x for each x. The inverse of zero is zero.
    pub fn invert(self, m: &mut Builder, values: Timed<Vec<Net>>) -> Timed<Vec<Net>> {
        if !self.has_inverse_table() {
            return self.invert_by_powers(m, values);
        }
        let inverse = |x| if x == 0 { 0 } else { self.0.inv(x as Symbol) };
        let summary = format!("1 / x in GF({}), and 0 for 0.", self.0.size());
        let table =
            m.table("inverses", &summary, self.bits(), (0..self.0.size()).map(inverse).collect());
        m.look_up("inverse", table, values)
    }

    /// Itoh and Tsujii: with u(j) = x^(2^j - 1), u(i + j) = u(i)^(2^j) u(j), and
    /// 1 / x = u(m - 1)^2. The bits of m - 1 say when to double j and when to add one.
    fn invert_by_powers(self, m: &mut Builder, values: Timed<Vec<Net>>) -> Timed<Vec<Net>> {
        let goal = self.bits() - 1;
        let doubles = (0..goal.ilog2())
            .rev()
            .flat_map(|bit| [true, false].into_iter().take(1 + (goal >> bit & 1)));
        let mut powers = values.with(values.value.iter().map(|&x| Power { x, u: x }).collect_vec());
        let mut ones = 1;
        for double in doubles {
            let added = if double { ones } else { 1 };
            ones += added;
            let name = format!("u{ones}_lane");
            let operands = |&Power { x, u }: &Power| Operands {
                x,
                left: m.xors(&name, self.squared(u, added)),
                right: self.factor(m, &name, if double { u } else { x }),
            };
            let operands = powers.with(powers.value.iter().map(operands).collect_vec());
            let operands = m.stage(&format!("for_{name}"), operands);
            let product =
                |Operands { x, left, right }: &Operands| Power { x: *x, u: right.times(*left) };
            powers = m.stage(&name, operands.with(operands.value.iter().map(product).collect()));
        }
        let inverses =
            powers.value.iter().map(|power| m.xors("inverse", self.squared(power.u, 1))).collect();
        m.stage("inverse", powers.with(inverses))
    }
}

/// An element, and the power of it that has been reached.
struct Power {
    x: Net,
    u: Net,
}
wires!(Power { x, u });

/// A step of Estrin's scheme: `terms` is a polynomial in the power of x that `by_power` multiplies
/// by.
struct Halving {
    x: Net,
    by_power: Factor,
    terms: Vec<Net>,
}
wires!(Halving { x, by_power, terms });

struct Operands {
    x: Net,
    left: Net,
    right: Factor,
}
wires!(Operands { x, left, right });

impl Wires for Factor {
    fn map(&self, name: &str, f: &mut dyn FnMut(&str, Net) -> Net) -> Self {
        Self { rows: self.rows.map(&joined(name, "row"), f) }
    }
}

impl Factor {
    /// Gives the element that it multiplies by, which is its product with 1.
    pub fn element(&self) -> Net {
        Net::concat(self.rows.iter().map(|row| row.bit(0)))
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
