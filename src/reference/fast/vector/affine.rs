//! Symbols of one or two bytes, in AVX-512 with GFNI.
//!
//! Multiplying by a symbol is a matrix over GF(2), and one instruction applies 8 by 8 bits of a matrix
//! to 64 bytes. So it serves any field. Each 8 lanes may have a matrix of their own.

use std::arch::x86_64::{
    __m512i, _mm512_cmpeq_epi8_mask, _mm512_cvtepi64_epi8, _mm512_cvtsi512_si32,
    _mm512_gf2p8affine_epi64_epi8, _mm512_mask_blend_epi8, _mm512_permutex2var_epi8,
    _mm512_permutexvar_epi8, _mm512_set1_epi64, _mm512_srlv_epi64, _mm512_xor_si512,
};
use std::array::from_fn;

use bytemuck::{Zeroable, cast};

use super::multiplier::Multiplier;
use crate::code::{Code, Roots};
use crate::field::Symbol;
use crate::simd::Simd;

/// A linear map of symbols, by the byte that comes out and then by the byte that goes in.
type BitMatrix<T, const BYTES: usize> = [[T; BYTES]; BYTES];

pub(super) struct BitMatrices<const BYTES: usize> {
    /// The product by each element.
    products: Vec<BitMatrix<u64, BYTES>>,
    syndromes: Vec<[Horner<BYTES>; 2]>,
}

/// Horner's rule at 8 roots r, each in 8 lanes. Lane i sums the symbols whose place is i modulo 8.
struct Horner<const BYTES: usize> {
    /// The product by r^32, which moves the sums on by a step of 32 symbols.
    step: BitMatrix<__m512i, BYTES>,
    /// From the wire's basis, the products by r^24, r^16, r^8 and 1, for each quarter of a step.
    quarters: [BitMatrix<__m512i, BYTES>; 4],
    /// The products by r^4, r^2 and r, which fold 8 lanes into one.
    folds: [BitMatrix<__m512i, BYTES>; 3],
}

impl<const BYTES: usize> BitMatrices<BYTES> {
    pub fn new(code: &Code, roots: &Roots, simd: Simd) -> Option<Self> {
        if !simd.has_gfni() {
            return None;
        }
        let field = &roots.field;
        let horner = |first: usize| {
            let power = |exponent, basis: &dyn Fn(Symbol) -> Symbol| {
                let of_root = |j| match j < roots.count {
                    true => field.pow(roots.root(j), exponent),
                    false => 0,
                };
                let each: [BitMatrix<u64, BYTES>; 8] = from_fn(|i| {
                    matrix(field.degree(), |symbol| field.mul(basis(symbol), of_root(first + i)))
                });
                from_fn(|to| from_fn(|from| cast(each.map(|own| own[to][from]))))
            };
            Horner {
                step: power(32, &|symbol| symbol),
                quarters: [24, 16, 8, 0].map(|exponent| power(exponent, &|s| code.from_wire(s))),
                folds: [4, 2, 1].map(|exponent| power(exponent, &|symbol| symbol)),
            }
        };
        let product = |factor| matrix(field.degree(), |symbol| field.mul(symbol, factor as Symbol));
        Some(Self {
            products: (0..field.size()).map(product).collect(),
            syndromes: (0..roots.count).step_by(16).map(|j| [horner(j), horner(j + 8)]).collect(),
        })
    }

    /// Gives `sum` + `matrix` times `vector`.
    #[inline(always)]
    fn apply(
        &self,
        mut sum: [__m512i; BYTES],
        matrix: &BitMatrix<__m512i, BYTES>,
        vector: [__m512i; BYTES],
    ) -> [__m512i; BYTES] {
        for (sum, row) in sum.iter_mut().zip(matrix) {
            for (&part, plane) in row.iter().zip(vector) {
                *sum = unsafe {
                    _mm512_xor_si512(*sum, _mm512_gf2p8affine_epi64_epi8::<0>(plane, part))
                };
            }
        }
        sum
    }

    /// Takes the next 32 symbols into the sums for 16 syndromes.
    #[inline(always)]
    fn step(&self, sums: &mut [[__m512i; BYTES]; 2], rules: &[Horner<BYTES>; 2], symbols: __m512i) {
        let mut added = [[__m512i::zeroed(); BYTES]; 2];
        for quarter in 0..4 {
            let mut eight = [symbols; BYTES];
            for (byte, plane) in eight.iter_mut().enumerate() {
                let places =
                    0x0E0C_0A08_0604_0200 + (16 * quarter + byte) as i64 * 0x0101_0101_0101_0101;
                *plane = unsafe { _mm512_permutexvar_epi8(_mm512_set1_epi64(places), symbols) };
            }
            for (added, rule) in added.iter_mut().zip(rules) {
                *added = self.apply(*added, &rule.quarters[quarter], eight);
            }
        }
        for i in 0..2 {
            sums[i] = self.apply(added[i], &rules[i].step, sums[i]);
        }
    }
}

/// The matrix of a linear map of symbols of so many bits. The instruction has a byte's first row in its top byte.
fn matrix<const BYTES: usize>(
    bits: usize,
    map: impl Fn(Symbol) -> Symbol,
) -> BitMatrix<u64, BYTES> {
    let mut matrix = [[0; BYTES]; BYTES];
    for from in 0..bits {
        for to in crate::simd::ones(map(1 << from).into()) {
            matrix[to / 8][from / 8] |= 1 << (8 * (7 - to % 8) + from % 8);
        }
    }
    matrix
}

#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,gfni,bmi1,popcnt")]
fn with_gfni<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

// SAFETY: `new` makes one only for a processor with these features, and no instruction here takes a pointer.
impl<const BYTES: usize> Multiplier for BitMatrices<BYTES> {
    type Vector = [__m512i; BYTES];
    type Operand = Self::Vector;
    const LANES: usize = 64;

    #[inline(always)]
    fn run<R>(&self, kernel: impl FnOnce() -> R) -> R {
        unsafe { with_gfni(kernel) }
    }

    #[inline(always)]
    fn operand(&self, vector: Self::Vector) -> Self::Vector {
        vector
    }

    #[inline(always)]
    fn add_product(
        &self,
        sum: Self::Vector,
        factor: Symbol,
        operand: Self::Vector,
    ) -> Self::Vector {
        let mut everywhere = [[__m512i::zeroed(); BYTES]; BYTES];
        let parts = self.products[usize::from(factor)].as_flattened();
        for (wide, &part) in everywhere.as_flattened_mut().iter_mut().zip(parts) {
            *wide = unsafe { _mm512_set1_epi64(part as i64) };
        }
        self.apply(sum, &everywhere, operand)
    }

    #[inline(always)]
    fn shifted(&self, mut vector: Self::Vector, above: Self::Vector) -> Self::Vector {
        let next_lanes = cast(from_fn::<_, 64, _>(|lane| lane as u8 + 1));
        for (plane, above) in vector.iter_mut().zip(above) {
            *plane = unsafe { _mm512_permutex2var_epi8(*plane, next_lanes, above) };
        }
        vector
    }

    #[inline(always)]
    fn select(&self, is_a: bool, mut a: Self::Vector, b: Self::Vector) -> Self::Vector {
        for (a, b) in a.iter_mut().zip(b) {
            *a = unsafe { _mm512_mask_blend_epi8(u64::from(is_a).wrapping_neg(), b, *a) };
        }
        a
    }

    #[inline(always)]
    fn first(&self, vector: Self::Vector) -> Symbol {
        let mut bytes = [0; 2];
        for (byte, plane) in bytes.iter_mut().zip(vector) {
            *byte = unsafe { _mm512_cvtsi512_si32(plane) } as u8;
        }
        Symbol::from_le_bytes(bytes)
    }

    #[inline(always)]
    fn equal_lanes(&self, a: Self::Vector, b: Self::Vector) -> u64 {
        let mut lanes = u64::MAX;
        for (a, b) in a.into_iter().zip(b) {
            lanes &= unsafe { _mm512_cmpeq_epi8_mask(a, b) };
        }
        lanes
    }

    #[inline(always)]
    fn syndromes(&self, word: &[Symbol]) -> Self::Vector {
        let ((start, steps), mut padded) = (word.as_rchunks::<32>(), [0; 32]);
        padded[32 - start.len()..].copy_from_slice(start);
        let mut eights = [[0_u64; 8]; BYTES];
        for (pair, rules) in self.syndromes.iter().enumerate() {
            let mut sums = [[__m512i::zeroed(); BYTES]; 2];
            self.step(&mut sums, rules, cast(padded));
            for &symbols in steps {
                self.step(&mut sums, rules, cast(symbols));
            }
            for (i, (mut sum, rule)) in sums.into_iter().zip(rules).enumerate() {
                for (fold, bits) in rule.folds.iter().zip([32, 16, 8]) {
                    let mut later = sum;
                    for plane in &mut later {
                        *plane = unsafe { _mm512_srlv_epi64(*plane, _mm512_set1_epi64(bits)) };
                    }
                    sum = self.apply(later, fold, sum);
                }
                for (eights, plane) in eights.iter_mut().zip(sum) {
                    eights[2 * pair + i] =
                        cast::<_, [u64; 2]>(unsafe { _mm512_cvtepi64_epi8(plane) })[0];
                }
            }
        }
        eights.map(cast)
    }
}
