//! Arithmetic modulo a CRC's polynomial g(x), on polynomials whose bit i is the coefficient of x^i.

use super::Crc;

#[derive(Clone, Copy)]
pub(crate) struct CrcRing {
    width: usize,
    /// The polynomial with its leading term. At a width of 128 that falls off, as it does from a product with x.
    modulus: u128,
}

impl CrcRing {
    pub fn of(crc: &Crc) -> Self {
        Self { width: crc.width, modulus: crc.poly | 1_u128.unbounded_shl(crc.width as u32) }
    }

    pub fn modulus(self) -> u128 {
        self.modulus
    }

    pub fn times_x(self, value: u128) -> u128 {
        value << 1 ^ (self.modulus * (value >> (self.width - 1)))
    }

    /// g(x) has a constant term, so x has an inverse.
    fn over_x(self, value: u128) -> u128 {
        (value ^ (self.modulus * (value & 1))) >> 1
    }

    /// `value` times x^exponent.
    pub fn shifted(self, value: u128, exponent: i64) -> u128 {
        let step = if exponent < 0 { Self::over_x } else { Self::times_x };
        (0..exponent.unsigned_abs()).fold(value, |value, _| step(self, value))
    }

    pub fn times(self, a: u128, b: u128) -> u128 {
        (0..self.width).rev().fold(0, |product, bit| self.times_x(product) ^ (a * (b >> bit & 1)))
    }

    /// x^first, x^(first + 1) and so on.
    pub fn powers(self, first: i64) -> impl Iterator<Item = u128> {
        std::iter::successors(Some(self.shifted(1, first)), move |&power| Some(self.times_x(power)))
    }
}

/// The sums of some vectors over GF(2), kept in echelon form.
#[derive(Clone, Default)]
pub(crate) struct BitSpan {
    /// Sums with distinct top bits, each with the vectors that it is made of.
    rows: Vec<(u128, u128)>,
    /// The vectors, in the order in which they were added.
    pub vectors: Vec<u128>,
}

impl BitSpan {
    /// What is left of a value, and the vectors that were taken out.
    fn reduce(&self, value: u128) -> (u128, u128) {
        self.rows.iter().fold((value, 0), |(rest, taken), &(row, parts)| {
            if rest ^ row < rest { (rest ^ row, taken ^ parts) } else { (rest, taken) }
        })
    }

    /// A bit for each vector, such that those add up to the value; `None` if none do.
    pub fn express(&self, value: u128) -> Option<u128> {
        let (rest, taken) = self.reduce(value);
        (rest == 0).then_some(taken)
    }

    /// Adds a vector, and says whether it is independent of those before.
    pub fn add(&mut self, vector: u128) -> bool {
        let (rest, taken) = self.reduce(vector);
        self.rows.extend((rest != 0).then_some((rest, taken | 1 << self.vectors.len())));
        self.vectors.push(vector);
        rest != 0
    }
}
