//! The Fourier transform over a finite field.

use itertools::Itertools;

use super::{Field, Poly, Symbol};
use crate::error::{Result, bail};

/// The transform F_j = sum of V_i w^(ij), whose length is the order of the kernel w.
///
/// Vectors are lowest index first. A method that takes one fails if its length
/// is wrong or a symbol is not in the field.
///
/// ```
/// let transform = fecgen::Transform::new(&"gf:7".parse()?, 6)?;
/// let spectrum = transform.forward(&[1, 2, 3, 4, 5, 6])?;
/// assert_eq!(spectrum, [0, 3, 6, 4, 2, 5]);
/// assert_eq!(transform.inverse(&spectrum)?, [1, 2, 3, 4, 5, 6]);
/// # Ok::<(), fecgen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Transform {
    field: Field,
    kernel: Symbol,
    length: usize,
}

impl Transform {
    /// The transform with kernel alpha^((q - 1) / length). The length must divide q - 1.
    pub fn new(field: &Field, length: usize) -> Result<Self> {
        let period = field.size() - 1;
        if length == 0 || !period.is_multiple_of(length) {
            bail!(
                Options: "GF({}) has no transform of length {length}; the length must divide {period}: {}",
                field.size(),
                (1..=period).filter(|&n| period.is_multiple_of(n)).join(", ")
            );
        }
        Self::with_kernel(field, field.alpha_pow((period / length) as i64))
    }

    /// The transform with the given non-zero kernel.
    pub fn with_kernel(field: &Field, kernel: Symbol) -> Result<Self> {
        field.check_symbols(&[kernel])?;
        let Some(length) = field.order_of(kernel) else {
            bail!(Options: "the kernel cannot be 0");
        };
        Ok(Self { field: field.clone(), kernel, length })
    }

    /// The kernel w.
    pub fn kernel(&self) -> Symbol {
        self.kernel
    }

    /// The number of symbols in a vector.
    pub fn length(&self) -> usize {
        self.length
    }

    /// The spectrum of `vector`.
    pub fn forward(&self, vector: &[Symbol]) -> Result<Vec<Symbol>> {
        self.check(vector)?;
        Ok(cooley_tukey(vector, self.kernel, &self.field))
    }

    /// The vector with this spectrum: V_i = (1/n) sum of F_j w^(-ij).
    pub fn inverse(&self, spectrum: &[Symbol]) -> Result<Vec<Symbol>> {
        self.check(spectrum)?;
        let field = &self.field;
        let n = field.integer(self.length);
        let sums = cooley_tukey(spectrum, field.inv(self.kernel), field);
        Ok(sums.into_iter().map(|sum| field.div(sum, n)).collect())
    }

    /// The cyclic convolution y_i = sum of u_m v_(i-m), by multiplying the spectra.
    pub fn convolve(&self, u: &[Symbol], v: &[Symbol]) -> Result<Vec<Symbol>> {
        let pairs = self.forward(u)?.into_iter().zip(self.forward(v)?);
        self.inverse(&pairs.map(|(a, b)| self.field.mul(a, b)).collect_vec())
    }

    /// The coefficients of sigma(x), the product of (1 - w^i x) over the i with V_i not zero.
    pub fn locator(&self, vector: &[Symbol]) -> Result<Vec<Symbol>> {
        self.check(vector)?;
        let support = vector.iter().positions(|&symbol| symbol != 0);
        let locators = support.map(|i| self.field.pow(self.kernel, i));
        Ok(Poly::locating(locators, &self.field).coefficients().to_vec())
    }

    /// The coefficients of omega(x) in the key equation sigma(x) F(x) = omega(x) (1 - x^n).
    pub fn evaluator(&self, vector: &[Symbol]) -> Result<Vec<Symbol>> {
        let locator = Poly::new(self.locator(vector)?);
        let spectrum = Poly::new(self.forward(vector)?).truncated(locator.degree());
        let product = locator.mul(&spectrum, &self.field);
        Ok(product.truncated(locator.degree()).coefficients().to_vec())
    }

    fn check(&self, vector: &[Symbol]) -> Result<()> {
        if vector.len() != self.length {
            bail!(
                Input: "the vector has {} symbols, but the kernel {} has order {}; the two must be equal",
                vector.len(),
                self.kernel,
                self.length
            );
        }
        self.field.check_symbols(vector)
    }
}

/// Splits the vector into `radix` interleaved parts, for the smallest prime
/// `radix` that divides its length: F_j = sum over r of w^(rj) part_r[j].
fn cooley_tukey(vector: &[Symbol], kernel: Symbol, field: &Field) -> Vec<Symbol> {
    let n = vector.len();
    let Some(radix) = (2..=n).find(|&radix| n.is_multiple_of(radix)) else {
        return vector.to_vec();
    };
    let powers = (0..n).map(|i| field.pow(kernel, i)).collect_vec();
    let mut spectrum = vec![0; n];
    for r in 0..radix {
        let part = vector[r..].iter().step_by(radix).copied().collect_vec();
        if part.iter().all(|&symbol| symbol == 0) {
            continue;
        }
        let part = cooley_tukey(&part, powers[radix % n], field);
        let mut exponent = 0;
        for (sum, &term) in spectrum.iter_mut().zip(part.iter().cycle()) {
            *sum = field.add(*sum, field.mul(term, powers[exponent]));
            exponent += r;
            if exponent >= n {
                exponent -= n;
            }
        }
    }
    spectrum
}
