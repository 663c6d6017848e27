//! The shift register that divides by g(x).

use itertools::Itertools;

use crate::code::Code;
use crate::field::{Field, Symbol};
use crate::netlist::{Builder, Linear, Net, Radix};

/// Arithmetic modulo a monic polynomial. A remainder is a list of its
/// coefficients, or one vector with the constant term lowest.
pub(crate) struct Modulus<'a> {
    alphabet: &'a Field,
    /// The polynomial's coefficients, without the leading one.
    taps: Vec<Symbol>,
}

impl<'a> Modulus<'a> {
    /// g(x^depth): interleaving `depth` codewords gives a multiple of it.
    pub fn new(code: &'a Code, depth: usize) -> Self {
        let generator = code
            .generator()
            .expect("only codes with a generator get a shift register")
            .coefficients();
        let spread = |&tap| std::iter::once(tap).chain(std::iter::repeat_n(0, depth - 1));
        Self {
            alphabet: code.alphabet(),
            taps: generator[..generator.len() - 1].iter().flat_map(spread).collect(),
        }
    }

    pub fn degree(&self) -> usize {
        self.taps.len()
    }

    pub fn bits(&self) -> usize {
        self.degree() * self.alphabet.degree()
    }

    /// x^first, x^(first + 1), ... modulo g(x); `first` may be negative.
    pub fn powers(&self, first: i64) -> impl Iterator<Item = Vec<Symbol>> {
        let mut power = vec![0; self.degree()];
        power[0] = 1;
        for _ in 0..first.unsigned_abs() {
            power = if first < 0 { self.over_x(power) } else { self.times_x(power) };
        }
        std::iter::successors(Some(power), |power| Some(self.times_x(power.clone())))
    }

    fn times_x(&self, mut remainder: Vec<Symbol>) -> Vec<Symbol> {
        remainder.insert(0, 0);
        let carry = remainder.pop().unwrap_or(0);
        remainder
            .iter()
            .zip(&self.taps)
            .map(|(&r, &tap)| r ^ self.alphabet.mul(carry, tap))
            .collect()
    }

    fn over_x(&self, remainder: Vec<Symbol>) -> Vec<Symbol> {
        let multiple = self.alphabet.div(remainder[0], self.taps[0]);
        let cleared =
            remainder.iter().zip(&self.taps).map(|(&r, &tap)| r ^ self.alphabet.mul(multiple, tap));
        cleared.skip(1).chain([multiple]).collect()
    }

    /// A beat modulo g(x), when its last symbol counts as `x^shift` and each before it as one power
    /// more.
    pub fn reduce(&self, symbols: Linear, shift: i64) -> Linear {
        let bits = self.alphabet.degree();
        let mut powers = self.powers(shift).take(symbols.width() / bits).collect_vec();
        powers.reverse();
        symbols.transform(self.bits(), |row, column| {
            let coefficient = powers[column / bits][row / bits];
            coefficient != 0
                && self.alphabet.mul(coefficient, 1 << (column % bits)) >> (row % bits) & 1 == 1
        })
    }

    /// The register after `steps` clocks with no input: `remainder * x^steps` modulo g(x).
    pub fn shifted(&self, remainder: Linear, steps: usize) -> Linear {
        let (kept, leaving) = self.shift_out(remainder, steps);
        kept + self.reduce(leaving, self.degree() as i64)
    }

    /// A plain shift by `steps`: what stays in the register, and the beat of symbols that leave its
    /// top.
    pub fn shift_out(&self, remainder: Linear, steps: usize) -> (Linear, Linear) {
        let bits = self.alphabet.degree();
        let moved = Linear::concat([Linear::zero(steps * bits), remainder]);
        let leaving = moved.slice(self.bits()..moved.width()).split(bits).into_iter().rev();
        (moved.slice(0..self.bits()), Linear::concat(leaving))
    }

    pub fn radix(&self) -> Radix {
        if self.alphabet.size() == 2 { Radix::Stages } else { Radix::Symbols }
    }

    /// The register that takes a word `lanes` symbols at a time, each beat already
    /// [reduced](Self::reduce).
    pub fn accumulate(&self, m: &mut Builder, beat: Linear, lanes: usize, first: Net) -> Net {
        m.comment("Bit 0 is the constant term. A word's first beat starts from an empty register.");
        let remainder = m.declare("remainder", self.bits());
        let earlier = m.wire("previous", remainder.unless(first));
        let next = m.xors("remainder", self.shifted(earlier.into(), lanes) + beat);
        m.next(remainder, next);
        m.show(remainder, self.radix());
        m.figure("Division by g(x)", "r", self.alphabet, &[remainder]);
        m.explain(remainder, "The word so far, modulo g(x).")
    }
}

/// Symbols from a port, in the basis of the powers of alpha.
pub(crate) fn from_wire(code: &Code, symbols: impl Into<Linear>) -> Linear {
    each_symbol(code, symbols.into(), Code::from_wire)
}

pub(crate) fn to_wire(code: &Code, symbols: Linear) -> Linear {
    each_symbol(code, symbols, Code::to_wire)
}

fn each_symbol(code: &Code, symbols: Linear, change: fn(&Code, Symbol) -> Symbol) -> Linear {
    let bits = code.symbol_bits();
    Linear::concat(
        symbols.split(bits).iter().map(|symbol| symbol.map(bits, |bit| change(code, bit))),
    )
}
