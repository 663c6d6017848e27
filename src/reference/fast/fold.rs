//! Shortens a long binary word by carry-less multiplications, before tables divide what is left.
//!
//! Each 64 bits of the word are multiplied by their own power of x modulo g, so no product waits for another.
#![allow(unsafe_code, reason = "calls instructions that need detected processor features")]

use std::arch::x86_64::{
    __m128i, _mm_clmulepi64_si128, _mm_setzero_si128, _mm_shuffle_epi8, _mm_xor_si128,
};
use std::array::from_fn;

use bytemuck::cast;
use itertools::Itertools;

use super::steps::{DivisionSteps, Register};
use crate::simd::Simd;

/// A wider remainder takes more multiplications than the tables take time.
const LONGEST_TAIL: usize = 4;

pub(super) struct Fold<const TAIL: usize> {
    /// For each 16 bytes from the word's end, the powers of both their halves: the first words, and the rest.
    powers: Vec<(__m128i, [__m128i; TAIL])>,
}

impl<const TAIL: usize> Fold<TAIL> {
    /// It is for words of up to so many `bytes`.
    pub fn new(steps: &DivisionSteps<TAIL>, bytes: usize, simd: Simd) -> Option<Self> {
        let first = steps.step((0, [0; TAIL]), 1);
        let powers = std::iter::successors(Some(first), |&power| Some(steps.step(power, 0)));
        let pair = |(low, high): (Register<TAIL>, Register<TAIL>)| {
            (cast([low.0, high.0]), from_fn(|i| cast([low.1[i], high.1[i]])))
        };
        (TAIL <= LONGEST_TAIL && simd.has_avx2() && is_x86_feature_detected!("pclmulqdq"))
            .then(|| Self { powers: powers.tuples().map(pair).take(bytes / 16 + 1).collect() })
    }

    /// Gives x^(n-k) bytes(x) mod g.
    pub fn divide(&self, steps: &DivisionSteps<TAIL>, bytes: &[u8]) -> Register<TAIL> {
        // SAFETY: `new` makes one only for a processor with these features.
        let (head, tail) = unsafe { self.sum_of_products(bytes) };
        // The high half of each sum belongs to the word before it, and that of the first is still to be divided.
        let high = |i: usize| tail.get(i).map_or(0, |sum| (sum >> 64) as u64);
        let carried = steps.step((0, [0; TAIL]), (head >> 64) as u64);
        (
            carried.0 ^ head as u64 ^ high(0),
            from_fn(|i| carried.1[i] ^ tail[i] as u64 ^ high(i + 1)),
        )
    }

    #[target_feature(enable = "avx2,pclmulqdq")]
    fn sum_of_products(&self, bytes: &[u8]) -> (u128, [u128; TAIL]) {
        let ((start, whole), mut padded) = (bytes.as_rchunks::<16>(), [0; 16]);
        padded[16 - start.len()..].copy_from_slice(start);
        let backwards = cast(from_fn::<_, 16, _>(|index| 15 - index as u8));
        let (mut head, mut tail) = (_mm_setzero_si128(), [_mm_setzero_si128(); TAIL]);
        let mut add = |bytes: [u8; 16], (first, rest): &(__m128i, [__m128i; TAIL])| {
            let halves = _mm_shuffle_epi8(cast(bytes), backwards);
            let with_product = |sum, power| {
                let low = _mm_clmulepi64_si128::<0x00>(halves, power);
                _mm_xor_si128(sum, _mm_xor_si128(low, _mm_clmulepi64_si128::<0x11>(halves, power)))
            };
            head = with_product(head, *first);
            for i in 0..TAIL {
                tail[i] = with_product(tail[i], rest[i]);
            }
        };
        for (&bytes, powers) in whole.iter().rev().zip(&self.powers) {
            add(bytes, powers);
        }
        add(padded, &self.powers[whole.len()]);
        (cast(head), tail.map(cast))
    }
}
