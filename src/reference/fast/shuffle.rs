//! Reed-Solomon codes with symbols of up to a byte, in AVX2.
//!
//! A product is linear in each half of a byte. So two byte shuffles, with the 16 multiples of each
//! half as their tables, multiply a whole vector of symbols by one more. Every stage is a sum of those.

use std::arch::x86_64::{
    __m256i as Vector, _mm256_alignr_epi8, _mm256_and_si256, _mm256_blendv_epi8,
    _mm256_broadcastsi128_si256, _mm256_cmpeq_epi8, _mm256_cvtsi256_si32, _mm256_movemask_epi8,
    _mm256_permute2x128_si256, _mm256_set1_epi8, _mm256_setzero_si256, _mm256_shuffle_epi8,
    _mm256_srli_epi16, _mm256_xor_si256,
};
use std::array::from_fn;
use std::sync::Arc;

use bytemuck::cast;

use super::logs::{Log, Logs};
use crate::code::Code;
use crate::field::{Poly, Symbol};
use crate::simd::{Simd, ones};

const MOST_CHECKS: usize = 32;

/// The multiples of a symbol: by each low half of a byte, then by each high half.
type Multiples = Vector;
/// The low halves of 16 symbols, then their high halves.
type Halves = Vector;
/// A symbol for each place in a word.
type LocatorValues = [Vector; 8];

pub(super) struct ShuffleCoder {
    checks: usize,
    multiples: Arc<[Multiples; 256]>,
    /// The multiples of the element that each symbol on the wire stands for. Most codes share it with
    /// `multiples`, and all the tables then fit the first-level cache.
    wire_multiples: Arc<[Multiples; 256]>,
    to_wire: [u8; 256],
    /// For each 16 syndromes, the share in them of a 1 at each place of the word.
    syndrome_rows: Vec<Vec<Halves>>,
    /// For each 16 parity symbols, the share in them of a 1 in each syndrome of the message.
    parity_rows: Vec<Vec<Halves>>,
    /// For each j up to t, the low and the high halves of X^-j at each place.
    powers: Vec<[LocatorValues; 2]>,
    /// For each place, the logarithm of X^-(first + checks).
    factors: Vec<Log>,
}

#[allow(unsafe_code, reason = "calls code that needs detected processor features")]
impl ShuffleCoder {
    pub fn new(code: &Code, logs: &Logs, simd: Simd) -> Option<Self> {
        let roots = code.roots().filter(|roots| roots.count <= MOST_CHECKS && simd.has_avx2())?;
        let (field, n, checks) = (&roots.field, code.n(), roots.count);
        if code.alphabet() != field || field.characteristic() != 2 || field.size() > 256 {
            return None;
        }
        let element = |byte: usize| if byte < field.size() { byte as Symbol } else { 0 };
        let multiples_of = |symbol: Symbol| {
            let half = |index: usize| if index < 16 { index } else { (index - 16) << 4 };
            cast(from_fn::<_, 32, _>(|index| field.mul(symbol, element(half(index))) as u8))
        };
        let rows = |columns: Vec<Vec<Symbol>>| {
            let row = |first| columns.iter().map(|column| halves(&column[first..])).collect();
            (0..checks).step_by(16).map(row).collect()
        };
        let syndromes = |degree| (0..checks).map(|j| field.pow(roots.root(j), degree)).collect();
        // The parity that cancels syndrome j alone is 0 at every other root, and 1 at that.
        let parities = (0..checks).map(|j| {
            let others = (0..checks).filter(|&other| other != j).map(|other| roots.root(other));
            let product = Poly::with_roots(others, field);
            let scale = field.inv(product.eval(roots.root(j), field));
            product.coefficients().iter().rev().map(|&term| field.mul(term, scale)).collect()
        });

        // Past the word's end 1/X is 0, which is no locator's root.
        let inverse =
            |place| if place < n { field.pow(field.inv(roots.base()), n - 1 - place) } else { 0 };
        let power = |j, place| if j == 0 { 1 } else { field.pow(inverse(place), j) as u8 };
        let powers = |j| {
            [0, 4].map(|shift| cast(from_fn::<_, 256, _>(|place| power(j, place) >> shift & 15)))
        };
        let multiples = Arc::new(from_fn(|byte| multiples_of(element(byte))));
        Some(Self {
            checks,
            wire_multiples: match code.has_dual_basis() {
                true => Arc::new(from_fn(|byte| multiples_of(code.from_wire(element(byte))))),
                false => Arc::clone(&multiples),
            },
            multiples,
            to_wire: from_fn(|byte| code.to_wire(element(byte)) as u8),
            syndrome_rows: rows((0..n).rev().map(syndromes).collect()),
            parity_rows: rows(parities.collect()),
            powers: (0..=checks / 2).map(powers).collect(),
            factors: (0..n)
                .map(|place| logs.of(field.pow(inverse(place), roots.first + checks)))
                .collect(),
        })
    }

    /// Writes the parity of the first k symbols after them.
    pub fn encode(&self, word: &mut [Symbol]) {
        // SAFETY: `new` makes a coder only for a processor with AVX2.
        unsafe { self.write_parity(word) }
    }

    /// Corrects a word that has no erasures.
    pub fn correct(&self, word: &mut [Symbol], logs: &Logs) -> Option<usize> {
        // SAFETY: as in `encode`.
        unsafe {
            if self.checks + self.checks / 2 < 32 {
                self.decode::<1>(word, logs)
            } else {
                self.decode::<2>(word, logs)
            }
        }
    }
}

impl ShuffleCoder {
    #[target_feature(enable = "avx2")]
    fn write_parity(&self, word: &mut [Symbol]) {
        let (message, parity) = word.split_at_mut(word.len() - self.checks);
        let mut syndromes = [[0; 16]; MOST_CHECKS / 16];
        self.compute_syndromes(message, &mut syndromes);
        for (rows, parity) in self.parity_rows.iter().zip(parity.chunks_mut(16)) {
            let sums =
                sum_rows(rows, syndromes.as_flattened(), |&byte| self.multiples[usize::from(byte)]);
            for (symbol, sum) in parity.iter_mut().zip(sums) {
                *symbol = self.to_wire[usize::from(sum)].into();
            }
        }
    }

    /// Computes the syndromes of a word that begins with these symbols, and has zeros after them.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn compute_syndromes(&self, symbols: &[Symbol], syndromes: &mut [[u8; 16]]) {
        // Taken as numbers, the symbols would be loaded together and then picked apart, which is slower.
        let (multiples, symbols) =
            (&*self.wire_multiples, bytemuck::cast_slice::<_, [u8; 2]>(symbols));
        for (piece, rows) in syndromes.iter_mut().zip(&self.syndrome_rows) {
            *piece = sum_rows(rows, symbols, |[low, _]| multiples[usize::from(*low)]);
        }
    }

    /// The solver's array takes `N` vectors.
    #[target_feature(enable = "avx2")]
    fn decode<const N: usize>(&self, word: &mut [Symbol], logs: &Logs) -> Option<usize> {
        let mut array = [_mm256_setzero_si256(); N];
        let pieces = bytemuck::cast_slice_mut::<_, [u8; 16]>(&mut array);
        self.compute_syndromes(word, pieces);
        if pieces.iter().all(|piece| *piece == [0; 16]) {
            return Some(0);
        }
        let t = self.checks / 2;
        pieces.as_flattened_mut()[self.checks + t] = 1;
        let errors = self.solve(&mut array)?;
        let (evaluator, locator) = bytemuck::cast_slice::<_, u8>(&array).split_at(t);

        let [even, odd] = [0, 1].map(|first| self.evaluate(&locator[..=errors], first, 2));
        let roots: [u32; 8] =
            from_fn(|i| _mm256_movemask_epi8(_mm256_cmpeq_epi8(even[i], odd[i])) as u32);
        let roots: [u64; 4] = cast(roots);
        if roots.iter().map(|bits| bits.count_ones()).sum::<u32>() as usize != errors {
            return None;
        }
        // Forney, for the high part of locator times syndromes: e = X^-(first + checks) omega(1/X) / odd.
        let [odd, omega]: [[u8; 256]; 2] =
            [cast(odd), cast(self.evaluate(&evaluator[..errors], 0, 1))];
        let log = |byte: u8| logs.of(byte.into());
        for (block, bits) in roots.into_iter().enumerate() {
            for place in ones(bits).map(|bit| 64 * block + bit) {
                let value = logs.product(
                    log(omega[place]),
                    logs.subtract(self.factors[place], log(odd[place])),
                );
                word[place] ^= Symbol::from(self.to_wire[usize::from(value as u8)]);
            }
        }
        Some(errors)
    }

    /// The reformulated inversionless Berlekamp-Massey of Sarwate and Shanbhag. It turns the syndromes,
    /// t zeros and a 1 into the evaluator and the locator, and gives the locator's length if it is at most t.
    #[target_feature(enable = "avx2")]
    fn solve<const N: usize>(&self, array: &mut [Vector; N]) -> Option<usize> {
        // `slack` is the steps so far, less twice the length.
        let (mut delta, mut theta, mut gamma, mut slack) = (*array, *array, 1, 0_i32);
        for _ in 0..self.checks {
            let discrepancy = _mm256_cvtsi256_si32(delta[0]) as u8;
            let grows = (discrepancy != 0) & (slack >= 0);
            for i in 0..N {
                let above = delta.get(i + 1).copied().unwrap_or(_mm256_setzero_si256());
                let shifted = _mm256_alignr_epi8::<1>(
                    _mm256_permute2x128_si256::<0x21>(delta[i], above),
                    delta[i],
                );
                delta[i] = _mm256_xor_si256(
                    self.times(gamma, split(shifted)),
                    self.times(discrepancy, split(theta[i])),
                );
                theta[i] =
                    _mm256_blendv_epi8(theta[i], shifted, _mm256_set1_epi8(-i8::from(grows)));
            }
            (gamma, slack) = std::hint::select_unpredictable(
                grows,
                (discrepancy, -slack - 1),
                (gamma, slack + 1),
            );
        }
        *array = delta;
        (slack >= 0).then(|| (self.checks - slack as usize) / 2)
    }

    /// At every place, the sum of a polynomial's terms of degree `first`, `first + step` and so on.
    #[target_feature(enable = "avx2")]
    fn evaluate(&self, polynomial: &[u8], first: usize, step: usize) -> LocatorValues {
        let mut sums = [_mm256_setzero_si256(); 8];
        for degree in (first..polynomial.len()).step_by(step) {
            let (coefficient, [low, high]) = (polynomial[degree], &self.powers[degree]);
            for i in 0..8 {
                sums[i] = _mm256_xor_si256(sums[i], self.times(coefficient, [low[i], high[i]]));
            }
        }
        sums
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn times(&self, factor: u8, [low, high]: [Vector; 2]) -> Vector {
        let [of_low, of_high] =
            bytemuck::cast_ref::<_, [_; 2]>(&self.multiples[usize::from(factor)]);
        _mm256_xor_si256(
            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(*of_low), low),
            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(*of_high), high),
        )
    }
}

/// The sum of each row times its factor.
#[inline]
#[target_feature(enable = "avx2")]
fn sum_rows<T>(rows: &[Halves], factors: &[T], multiples: impl Fn(&T) -> Multiples) -> [u8; 16] {
    let term =
        |sum, (&row, factor)| _mm256_xor_si256(sum, _mm256_shuffle_epi8(multiples(factor), row));
    let count = rows.len().min(factors.len());
    let ((eights, rows), (factors, rest)) =
        (rows[..count].as_chunks::<8>(), factors[..count].as_chunks::<8>());
    let mut sum = rows.iter().zip(rest).fold(_mm256_setzero_si256(), term);
    for (rows, factors) in eights.iter().zip(factors) {
        sum = rows.iter().zip(factors).fold(sum, term);
    }
    let [low, high]: [u128; 2] = cast(sum);
    (low ^ high).to_le_bytes()
}

/// The low halves of the symbols, and their high halves.
#[inline]
#[target_feature(enable = "avx2")]
fn split(symbols: Vector) -> [Vector; 2] {
    let mask = _mm256_set1_epi8(15);
    [_mm256_and_si256(symbols, mask), _mm256_and_si256(_mm256_srli_epi16::<4>(symbols), mask)]
}

/// The low and the high halves of the first 16 symbols, with zeros if there are fewer.
fn halves(symbols: &[Symbol]) -> Halves {
    let symbol = |index: usize| symbols.get(index % 16).copied().unwrap_or(0) as u8;
    cast(from_fn::<_, 32, _>(|index| symbol(index) >> (index / 16 * 4) & 15))
}
