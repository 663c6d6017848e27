//! The stages of an encoder and of an errors-and-erasures decoder, for any multiplier.

use std::array::from_fn;
use std::panic::RefUnwindSafe;

use bytemuck::Zeroable;

use super::multiplier::Multiplier;
use crate::code::{Code, Roots};
use crate::field::{Poly, Symbol};
use crate::reference::fast::logs::{Log, Logs};
use crate::simd::ones;

pub(super) const MOST_CHECKS: usize = 32;

/// Hides the way to multiply.
pub(in crate::reference::fast) trait VectorCoder:
    Send + Sync + RefUnwindSafe
{
    /// Writes the parity of the first k symbols after them.
    fn encode(&self, word: &mut [Symbol]);

    /// There are no more erasures than checks.
    fn correct(&self, word: &mut [Symbol], erased: &[usize], logs: &Logs) -> Option<usize>;
}

/// So many vectors of places are searched at once, so that each factor is fetched once for all.
const BLOCK: usize = 4;

pub(super) struct Stages<M: Multiplier> {
    multiplier: M,
    checks: usize,
    to_wire: Vec<Symbol>,
    /// The parity that cancels a 1 in each syndrome.
    parities: Vec<M::Operand>,
    /// Entry i has a 1 in lane i.
    units: Vec<M::Operand>,
    /// For each block of places and each j up to the checks, X^-j at each place.
    powers: Vec<Vec<[M::Operand; BLOCK]>>,
    /// For each place, X and the logarithm of X^-(first + checks).
    places: Vec<(Symbol, Log)>,
}

impl<M: Multiplier> Stages<M> {
    pub fn new(multiplier: M, code: &Code, roots: &Roots, logs: &Logs) -> Self {
        let (field, n, checks) = (&roots.field, code.n(), roots.count);
        let operand = |symbol: &dyn Fn(usize) -> Symbol| multiplier.operand(M::vector(symbol));
        // The parity that cancels syndrome j alone is 0 at every other root, and 1 at that.
        let parity = |j| {
            let others = (0..checks).filter(|&other| other != j).map(|other| roots.root(other));
            let product = Poly::with_roots(others, field);
            let (scale, terms) =
                (field.inv(product.eval(roots.root(j), field)), product.coefficients());
            operand(&|lane| terms.iter().rev().nth(lane).map_or(0, |&term| field.mul(term, scale)))
        };
        let locators: Vec<_> = (0..n).rev().map(|degree| field.pow(roots.base(), degree)).collect();
        let inverses: Vec<_> = locators.iter().map(|&x| field.inv(x)).collect();
        // Past the word's end 1/X is 0, which is no locator's root.
        let power = |j, place: usize| match inverses.get(place) {
            Some(&inverse) => field.pow(inverse, j),
            None => Symbol::from(j == 0),
        };
        let block = |start: usize| {
            let row = |j| from_fn(|i| operand(&|lane| power(j, start + i * M::LANES + lane)));
            (0..=checks).map(row).collect()
        };
        let factor = |&inverse| logs.of(field.pow(inverse, roots.first + checks));
        Self {
            checks,
            to_wire: (0..field.size()).map(|element| code.to_wire(element as Symbol)).collect(),
            parities: (0..checks).map(parity).collect(),
            units: (0..M::LANES).map(|one| operand(&|lane| Symbol::from(lane == one))).collect(),
            powers: (0..n).step_by(BLOCK * M::LANES).map(block).collect(),
            places: locators.iter().copied().zip(inverses.iter().map(factor)).collect(),
            multiplier,
        }
    }

    /// The solver's array takes `N` vectors. `most` is the highest degree that the locator may have.
    #[inline(always)]
    fn decode<const N: usize>(
        &self,
        syndromes: M::Vector,
        most: usize,
        word: &mut [Symbol],
        erased: &[usize],
        logs: &Logs,
    ) -> Option<usize> {
        let (mut array, one) = ([M::Vector::zeroed(); N], self.checks + most);
        array[0] = syndromes;
        for (i, vector) in array.iter_mut().enumerate() {
            let factor = Symbol::from(i == one / M::LANES);
            *vector = self.multiplier.add_product(*vector, factor, self.units[one % M::LANES]);
        }
        let (array, degree) = self.solve(array, erased)?;
        let term = |index: usize| M::lane(&array[index / M::LANES], index % M::LANES);

        let (mut errors, mut found) = ([(0, 0); MOST_CHECKS], 0);
        for (block, powers) in self.powers.iter().enumerate() {
            let even = self.evaluate(powers, (0..degree + 1).step_by(2), |j| term(most + j));
            let odd = self.evaluate(powers, (1..degree + 1).step_by(2), |j| term(most + j));
            let omega = self.evaluate(powers, 0..degree, term);
            for i in 0..BLOCK {
                // Forney, for the high part of locator times syndromes: e = X^-(first + checks) omega(1/X) / odd.
                for lane in ones(self.multiplier.equal_lanes(even[i], odd[i])) {
                    let place = (block * BLOCK + i) * M::LANES + lane;
                    let (odd, omega) = (M::lane(&odd[i], lane), M::lane(&omega[i], lane));
                    // The derivative is 0 at a repeated root.
                    if odd == 0 {
                        return None;
                    }
                    let quotient = logs.subtract(self.places[place].1, logs.of(odd));
                    errors[found] = (place as u16, logs.product(logs.of(omega), quotient));
                    found += 1;
                }
            }
        }
        if found != degree {
            return None;
        }
        let mut changed = 0;
        for &(place, value) in &errors[..found] {
            word[usize::from(place)] ^= self.to_wire[usize::from(value)];
            changed += usize::from(value != 0);
        }
        Some(changed)
    }

    /// The reformulated inversionless Berlekamp-Massey of Sarwate and Shanbhag. It turns the syndromes,
    /// some zeros and a 1 into the evaluator and the locator, and gives the locator's length if that is within the radius.
    #[inline(always)]
    fn solve<const N: usize>(
        &self,
        mut delta: [M::Vector; N],
        erased: &[usize],
    ) -> Option<([M::Vector; N], usize)> {
        let (m, zero) = (&self.multiplier, M::Vector::zeroed());
        // Each erasure multiplies the locator by 1 + X x.
        for &place in erased {
            for i in 0..N {
                let shifted = m.shifted(delta[i], delta.get(i + 1).copied().unwrap_or(zero));
                delta[i] = m.add_product(shifted, self.places[place].0, m.operand(delta[i]));
            }
        }
        // `slack` is the steps since those, less twice the errors.
        let (mut theta, mut gamma, mut slack) = (delta, 1, 0_i32);
        for _ in erased.len()..self.checks {
            let discrepancy = m.first(delta[0]);
            let grows = (discrepancy != 0) & (slack >= 0);
            for i in 0..N {
                let shifted = m.shifted(delta[i], delta.get(i + 1).copied().unwrap_or(zero));
                let scaled = m.add_product(zero, gamma, m.operand(shifted));
                delta[i] = m.add_product(scaled, discrepancy, m.operand(theta[i]));
                theta[i] = m.select(grows, shifted, theta[i]);
            }
            (gamma, slack) = std::hint::select_unpredictable(
                grows,
                (discrepancy, -slack - 1),
                (gamma, slack + 1),
            );
        }
        (slack >= 0).then(|| (delta, (self.checks + erased.len() - slack as usize) / 2))
    }

    /// At each place of a block, the sum of a polynomial's terms of these degrees.
    #[inline(always)]
    fn evaluate(
        &self,
        powers: &[[M::Operand; BLOCK]],
        degrees: impl Iterator<Item = usize>,
        coefficient: impl Fn(usize) -> Symbol,
    ) -> [M::Vector; BLOCK] {
        let mut sums = [M::Vector::zeroed(); BLOCK];
        for degree in degrees {
            let (factor, powers) = (coefficient(degree), &powers[degree]);
            for i in 0..BLOCK {
                sums[i] = self.multiplier.add_product(sums[i], factor, powers[i]);
            }
        }
        sums
    }
}

impl<M: Multiplier> VectorCoder for Stages<M> {
    fn encode(&self, word: &mut [Symbol]) {
        let k = word.len() - self.checks;
        word[k..].fill(0);
        self.multiplier.run(
            #[inline(always)]
            || {
                let (syndromes, mut parity) =
                    (self.multiplier.syndromes(word), M::Vector::zeroed());
                for (j, &row) in self.parities.iter().enumerate() {
                    parity = self.multiplier.add_product(parity, M::lane(&syndromes, j), row);
                }
                for (lane, symbol) in word[k..].iter_mut().enumerate() {
                    *symbol = self.to_wire[usize::from(M::lane(&parity, lane))];
                }
            },
        )
    }

    fn correct(&self, word: &mut [Symbol], erased: &[usize], logs: &Logs) -> Option<usize> {
        self.multiplier.run(
            #[inline(always)]
            || {
                let syndromes = self.multiplier.syndromes(word);
                let zeros = self.multiplier.equal_lanes(syndromes, M::Vector::zeroed());
                if zeros.count_ones() as usize == M::LANES {
                    return Some(0);
                }
                let most = (self.checks + erased.len()) / 2;
                match (self.checks + most) / M::LANES {
                    0 => self.decode::<1>(syndromes, most, word, erased, logs),
                    1 => self.decode::<2>(syndromes, most, word, erased, logs),
                    _ => self.decode::<3>(syndromes, most, word, erased, logs),
                }
            },
        )
    }
}
