//! Symbols of up to a byte, in AVX2.
//!
//! A product is linear in each half of a byte. So two byte shuffles, with the 16 multiples of each
//! half as their tables, multiply a whole vector of symbols by one more.

use std::arch::x86_64::{
    __m256i, _mm256_alignr_epi8, _mm256_and_si256, _mm256_blendv_epi8, _mm256_broadcastsi128_si256,
    _mm256_cmpeq_epi8, _mm256_cvtsi256_si32, _mm256_movemask_epi8, _mm256_permute2x128_si256,
    _mm256_set1_epi8, _mm256_setzero_si256, _mm256_shuffle_epi8, _mm256_srli_epi16,
    _mm256_xor_si256,
};
use std::array::from_fn;
use std::sync::Arc;

use bytemuck::cast;

use super::multiplier::Multiplier;
use crate::code::{Code, Roots};
use crate::field::Symbol;
use crate::simd::{Simd, with_avx2};

/// The multiples of a symbol: by each low half of a byte, then by each high half.
type Multiples = __m256i;
/// The low halves of 16 symbols, then their high halves.
type Halves = __m256i;

pub(super) struct Shuffle {
    multiples: Arc<[Multiples; 256]>,
    /// The multiples of the element that each symbol on the wire stands for. Most codes share it with
    /// `multiples`, and all the tables then fit the first-level cache.
    wire_multiples: Arc<[Multiples; 256]>,
    /// For each 16 syndromes, the share in them of a 1 at each place of the word.
    syndrome_rows: Vec<Vec<Halves>>,
}

impl Shuffle {
    pub fn new(code: &Code, roots: &Roots, simd: Simd) -> Option<Self> {
        if !simd.has_avx2() {
            return None;
        }
        let field = &roots.field;
        let element = |byte: usize| if byte < field.size() { byte as Symbol } else { 0 };
        let multiples_of = |symbol: Symbol| {
            let half = |index: usize| if index < 16 { index } else { (index - 16) << 4 };
            Self::vector(|index| field.mul(symbol, element(half(index))))
        };
        let share = |j, degree| if j < roots.count { field.pow(roots.root(j), degree) } else { 0 };
        let row = |first: usize, degree| {
            Self::vector(|index| share(first + index % 16, degree) >> (index / 16 * 4) & 15)
        };
        let rows = |first| (0..code.n()).rev().map(|degree| row(first, degree)).collect();
        let multiples = Arc::new(from_fn(|byte| multiples_of(element(byte))));
        Some(Self {
            wire_multiples: match code.has_dual_basis() {
                true => Arc::new(from_fn(|byte| multiples_of(code.from_wire(element(byte))))),
                false => Arc::clone(&multiples),
            },
            multiples,
            syndrome_rows: (0..roots.count).step_by(16).map(rows).collect(),
        })
    }
}

// SAFETY: `new` makes one only for a processor with AVX2, and no instruction here takes a pointer.
impl Multiplier for Shuffle {
    type Vector = __m256i;
    /// The low halves of the symbols, and their high halves.
    type Operand = [__m256i; 2];
    const LANES: usize = 32;

    #[inline(always)]
    fn run<R>(&self, kernel: impl FnOnce() -> R) -> R {
        unsafe { with_avx2(kernel) }
    }

    #[inline(always)]
    fn operand(&self, vector: __m256i) -> Self::Operand {
        unsafe {
            let mask = _mm256_set1_epi8(15);
            [_mm256_and_si256(vector, mask), _mm256_and_si256(_mm256_srli_epi16::<4>(vector), mask)]
        }
    }

    #[inline(always)]
    fn add_product(&self, sum: __m256i, factor: Symbol, [low, high]: Self::Operand) -> __m256i {
        let [of_low, of_high] =
            bytemuck::cast_ref::<_, [_; 2]>(&self.multiples[usize::from(factor as u8)]);
        unsafe {
            let low = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(*of_low), low);
            let high = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(*of_high), high);
            _mm256_xor_si256(_mm256_xor_si256(sum, low), high)
        }
    }

    #[inline(always)]
    fn shifted(&self, vector: __m256i, above: __m256i) -> __m256i {
        unsafe { _mm256_alignr_epi8::<1>(_mm256_permute2x128_si256::<0x21>(vector, above), vector) }
    }

    #[inline(always)]
    fn select(&self, is_a: bool, a: __m256i, b: __m256i) -> __m256i {
        unsafe { _mm256_blendv_epi8(b, a, _mm256_set1_epi8(-i8::from(is_a))) }
    }

    #[inline(always)]
    fn first(&self, vector: __m256i) -> Symbol {
        unsafe { (_mm256_cvtsi256_si32(vector) as u8).into() }
    }

    #[inline(always)]
    fn equal_lanes(&self, a: __m256i, b: __m256i) -> u64 {
        unsafe { (_mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b)) as u32).into() }
    }

    #[inline(always)]
    fn syndromes(&self, word: &[Symbol]) -> __m256i {
        let mut pieces = [0; 2];
        for (piece, rows) in pieces.iter_mut().zip(&self.syndrome_rows) {
            *piece = unsafe { sum_rows(rows, word, &self.wire_multiples) };
        }
        cast(pieces)
    }
}

/// The sum of each row times its symbol.
#[inline]
#[target_feature(enable = "avx2")]
fn sum_rows(rows: &[Halves], word: &[Symbol], multiples: &[Multiples; 256]) -> u128 {
    // Taken as numbers, the symbols would be loaded together and then picked apart, which is slower.
    let term = |sum, (&row, [low, _]): (_, &[u8; 2])| {
        _mm256_xor_si256(sum, _mm256_shuffle_epi8(multiples[usize::from(*low)], row))
    };
    let ((eights, rows), (symbols, rest)) =
        (rows.as_chunks::<8>(), bytemuck::cast_slice(word).as_chunks::<8>());
    let mut sum = rows.iter().zip(rest).fold(_mm256_setzero_si256(), term);
    for (rows, symbols) in eights.iter().zip(symbols) {
        sum = rows.iter().zip(symbols).fold(sum, term);
    }
    let [low, high]: [u128; 2] = cast(sum);
    low ^ high
}
