//! Arithmetic in GF(p^m), by tables of the powers of alpha.

use std::fmt;
use std::sync::Arc;

use super::residues::{Residues, default_polynomial};
use crate::error::{Result, bail};

/// An element of a field: base-p digit i is the coefficient of x^i. Unless the field's name has
/// the key `alpha`, x is alpha.
pub type Symbol = u16;

pub(crate) const MAX_FIELD_SIZE: usize = 1 << 16;

/// The finite field GF(p^m), of up to 65536 elements. Clones share their tables.
///
/// The arithmetic takes elements of the field, that is, symbols below
/// [`size`](Self::size). It may panic on others.
///
/// ```
/// let field: fecgen::Field = "gf:16".parse()?;
/// assert_eq!(field.alpha_pow(4), 3); // alpha^4 = alpha + 1
/// assert_eq!(field.mul(11, field.inv(11)), 1);
/// # Ok::<(), fecgen::Error>(())
/// ```
#[derive(Clone)]
pub struct Field(Arc<Tables>);

struct Tables {
    characteristic: usize,
    degree: usize,
    polynomial: u32,
    /// Two periods of alpha^i, so that a sum of two logarithms needs no reduction.
    powers: Vec<Symbol>,
    logs: Vec<u16>,
}

impl Field {
    /// GF(p^m) with the given polynomial, as base-p digits, or else the default one. Alpha is its root.
    pub(crate) fn new(p: usize, m: usize, polynomial: Option<u32>) -> Result<Self> {
        Self::with_alpha(p, m, polynomial, None)
    }

    /// Makes a field with any primitive element as alpha, so that the polynomial need only be irreducible.
    pub(crate) fn with_alpha(
        p: usize,
        m: usize,
        polynomial: Option<u32>,
        alpha: Option<usize>,
    ) -> Result<Self> {
        let polynomial = polynomial.unwrap_or_else(|| default_polynomial(p, m));
        let ring = Residues::new(p, m, polynomial);
        let Some(powers) = ring.primitive_powers(alpha.unwrap_or(ring.x())) else {
            return Err(ring.refusal(alpha));
        };
        let size = ring.size;
        let mut logs = vec![0; size];
        for (exponent, &power) in powers.iter().enumerate() {
            logs[usize::from(power)] = exponent as u16;
        }
        Ok(Self(Arc::new(Tables {
            characteristic: p,
            degree: m,
            polynomial,
            powers: powers.repeat(2),
            logs,
        })))
    }

    /// GF(2^m) with the default polynomial, for m in 1..=16.
    pub(crate) fn binary(m: usize) -> Self {
        Self::new(2, m, None).expect("the default polynomials are primitive")
    }

    /// The number of elements, p^m.
    pub fn size(&self) -> usize {
        self.0.logs.len()
    }

    /// The bits that hold one element.
    pub(crate) fn symbol_bits(&self) -> usize {
        (self.size() - 1).ilog2() as usize + 1
    }

    /// The prime p.
    pub fn characteristic(&self) -> usize {
        self.0.characteristic
    }

    /// The degree m over GF(p).
    pub fn degree(&self) -> usize {
        self.0.degree
    }

    /// The polynomial of the field, with its coefficients as base-p digits. Alpha is its root,
    /// unless the field's name has the key `alpha`.
    pub fn polynomial(&self) -> u32 {
        self.0.polynomial
    }

    /// Alpha, if it is not the polynomial's root x.
    pub(crate) fn chosen_alpha(&self) -> Option<Symbol> {
        let x = Residues::new(self.characteristic(), self.degree(), self.polynomial()).x();
        Some(self.alpha_pow(1)).filter(|&alpha| usize::from(alpha) != x)
    }

    pub(crate) fn has_default_polynomial(&self) -> bool {
        self.polynomial() == default_polynomial(self.characteristic(), self.degree())
    }

    /// `a + b`.
    #[inline]
    pub fn add(&self, a: Symbol, b: Symbol) -> Symbol {
        match (self.characteristic(), self.degree()) {
            (2, _) => a ^ b,
            (p, 1) => {
                let sum = usize::from(a) + usize::from(b);
                sum.checked_sub(p).unwrap_or(sum) as Symbol
            }
            _ => self.add_in_odd_extension(a, b),
        }
    }

    /// a + b = a (1 + b/a), and adding 1 changes only the lowest digit.
    fn add_in_odd_extension(&self, a: Symbol, b: Symbol) -> Symbol {
        if a == 0 {
            return b;
        }
        let p = self.characteristic() as Symbol;
        let ratio = self.div(b, a);
        let wraps = ratio % p == p - 1;
        self.mul(a, if wraps { ratio + 1 - p } else { ratio + 1 })
    }

    /// `-a`.
    #[inline]
    pub fn neg(&self, a: Symbol) -> Symbol {
        match self.characteristic() {
            2 => a,
            p => self.mul(a, (p - 1) as Symbol),
        }
    }

    /// `a - b`.
    #[inline]
    pub fn sub(&self, a: Symbol, b: Symbol) -> Symbol {
        self.add(a, self.neg(b))
    }

    /// `a * b`.
    #[inline]
    pub fn mul(&self, a: Symbol, b: Symbol) -> Symbol {
        match (self.log(a), self.log(b)) {
            (Some(i), Some(j)) => self.0.powers[i + j],
            _ => 0,
        }
    }

    /// `1 / a`.
    ///
    /// # Panics
    /// If `a` is zero.
    #[inline]
    pub fn inv(&self, a: Symbol) -> Symbol {
        self.0.powers[self.size() - 1 - self.log(a).expect("division by zero")]
    }

    /// `a / b`.
    ///
    /// # Panics
    /// If `b` is zero.
    #[inline]
    pub fn div(&self, a: Symbol, b: Symbol) -> Symbol {
        self.mul(a, self.inv(b))
    }

    /// `a` to the power `exponent`, with 0^0 = 1.
    pub fn pow(&self, a: Symbol, exponent: usize) -> Symbol {
        let period = self.size() - 1;
        match self.log(a) {
            Some(log) => self.0.powers[log * (exponent % period) % period],
            None => Symbol::from(exponent == 0),
        }
    }

    /// Alpha to a power of either sign.
    pub fn alpha_pow(&self, exponent: i64) -> Symbol {
        self.0.powers[exponent.rem_euclid(self.size() as i64 - 1) as usize]
    }

    /// The i below `size() - 1` with alpha^i = `a`. Zero has none.
    #[inline]
    pub fn log(&self, a: Symbol) -> Option<usize> {
        (a != 0).then(|| usize::from(self.0.logs[usize::from(a)]))
    }

    /// The least i > 0 with a^i = 1. Zero has none.
    pub(crate) fn order_of(&self, a: Symbol) -> Option<usize> {
        let period = self.size() - 1;
        Some(period / gcd(period, self.log(a)?))
    }

    /// 1 + 1 + ... + 1, `count` times.
    pub(crate) fn integer(&self, count: usize) -> Symbol {
        (count % self.characteristic()) as Symbol
    }

    pub(crate) fn sum(&self, terms: impl IntoIterator<Item = Symbol>) -> Symbol {
        terms.into_iter().fold(0, |sum, term| self.add(sum, term))
    }

    /// The sum of the products of corresponding terms, as far as both lists go.
    pub(crate) fn dot<'a>(
        &self,
        left: impl IntoIterator<Item = &'a Symbol>,
        right: impl IntoIterator<Item = &'a Symbol>,
    ) -> Symbol {
        self.sum(left.into_iter().zip(right).map(|(&a, &b)| self.mul(a, b)))
    }

    /// Adds `factor` times `source` to `target`, as far as both go.
    pub(crate) fn add_multiple(&self, target: &mut [Symbol], factor: Symbol, source: &[Symbol]) {
        if factor != 0 {
            for (sum, &term) in target.iter_mut().zip(source) {
                *sum = self.add(*sum, self.mul(factor, term));
            }
        }
    }

    /// Refuses a list that holds anything but elements of this field.
    pub(crate) fn check_symbols(&self, symbols: &[Symbol]) -> Result<()> {
        let size = self.size();
        // No symbol exceeds the OR of all, which is the quickest bound to find.
        if usize::from(symbols.iter().fold(0, |bits, &symbol| bits | symbol)) < size {
            return Ok(());
        }
        let largest = symbols.iter().fold(0, |largest, &s| largest.max(s));
        if usize::from(largest) < size {
            return Ok(());
        }
        let before = symbols.iter().take_while(|&&s| s != largest).count();
        bail!(Input: "symbol {} is {largest}, but GF({size}) has only 0 to {}", before + 1, size - 1)
    }
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        let key = |field: &Self| (field.size(), field.polynomial(), field.alpha_pow(1));
        key(self) == key(other)
    }
}

impl Eq for Field {}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Field({self})")
    }
}

/// Splits `size` into p and m, if it is p^m for a prime p.
pub(crate) fn prime_power(size: usize) -> Option<(usize, usize)> {
    let p = (2..=size).find(|&p| size.is_multiple_of(p))?;
    let m = size.ilog(p);
    (p.pow(m) == size).then_some((p, m as usize))
}

pub(crate) fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}
