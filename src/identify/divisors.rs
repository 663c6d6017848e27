//! Binary cyclic codes: the generator divides every word, or under a mask every difference of two.

use itertools::Itertools;
use num_bigint::BigUint;
use rand::seq::SliceRandom;

use super::candidate::{Candidate, weigh, with_and_without_parity_bit};
use super::reading::Reading;
use super::roots::names_from_generator;
use crate::code::MAX_LENGTH;
use crate::field::Symbol;
use crate::verify::random_for;

const FAMILY_COST: f64 = 3.0;

/// Euclid's algorithm takes bits^2 steps. A search takes about this many in all, and at least a few tries.
const STEPS_A_SEARCH: usize = 1 << 29;
const TRIES: (usize, usize) = (6, 48);

/// A polynomial over GF(2), with bit i the coefficient of x^i.
pub(super) type Binary = BigUint;

pub(super) fn polynomial(highest_first: impl Iterator<Item = bool>) -> Binary {
    let digits = highest_first.map(u8::from).collect_vec();
    Binary::from_radix_be(&digits, 2).unwrap_or_default()
}

/// Returns the quotient and the remainder.
pub(super) fn divide(mut dividend: Binary, divisor: &Binary) -> (Binary, Binary) {
    let mut quotient = Binary::ZERO;
    while let Some(shift) = dividend.bits().checked_sub(divisor.bits()) {
        quotient.set_bit(shift, true);
        dividend ^= divisor << shift;
    }
    (quotient, dividend)
}

fn remainder(dividend: &Binary, divisor: &Binary) -> Binary {
    // Most divisors fit in a register.
    let Ok(short) = i128::try_from(divisor) else { return divide(dividend.clone(), divisor).1 };
    let bits = dividend
        .iter_u64_digits()
        .rev()
        .flat_map(|digit| (0..64).rev().map(move |bit| digit >> bit & 1));
    let shift_in = |rest: u128, bit: u64| {
        let rest = rest << 1 | u128::from(bit);
        rest.min(rest ^ short as u128)
    };
    bits.fold(0, shift_in).into()
}

/// Returns the greatest common divisor without its factors of x, which no generator has.
fn gcd(mut a: Binary, mut b: Binary) -> Binary {
    let odd = |value: &mut Binary| *value >>= value.trailing_zeros().unwrap_or(0);
    odd(&mut a);
    odd(&mut b);
    while b != Binary::ZERO {
        if a > b {
            std::mem::swap(&mut a, &mut b);
        }
        if a == Binary::ZERO {
            return b;
        }
        b ^= &a;
        odd(&mut b);
    }
    a
}

/// Returns the polynomials that divide most of the multiples which `count` words give, the likeliest first.
/// `multiple` makes one from the two words that a try starts with and another. Some words may be
/// damaged, so the tries start from different ones.
pub(super) fn common_divisors(
    count: usize,
    bits: usize,
    multiple: impl Fn([usize; 3]) -> Binary,
) -> Vec<Binary> {
    let tries = (STEPS_A_SEARCH / (bits * bits).max(1)).clamp(TRIES.0, TRIES.1).min(count.pow(2));
    let (mut order, mut rng, mut found) = ((0..count).collect_vec(), random_for(1, 0), Vec::new());
    for _ in 0..tries {
        let with = |&word: &usize| multiple([order[0], order[1 % count], word]);
        let multiples = order
            .iter()
            .map(with)
            .filter(|multiple| *multiple != Binary::ZERO)
            .unique()
            .collect_vec();
        let mut divisor = multiples.iter().take(2).cloned().fold(Binary::ZERO, gcd);
        order.shuffle(&mut rng);
        if divisor.bits() < 2 {
            continue;
        }
        // It may have factors by chance, which the other multiples lack.
        let support = |divisor: &Binary| {
            multiples.iter().filter(|multiple| remainder(multiple, divisor) == Binary::ZERO).count()
        };
        let worth =
            |divisor: &Binary| (divisor.bits() - 1) * support(divisor).saturating_sub(1) as u64;
        let mut best = worth(&divisor);
        for multiple in &multiples {
            let smaller = gcd(divisor.clone(), remainder(multiple, &divisor));
            if smaller != divisor && smaller.bits() > 1 && worth(&smaller) > best {
                (best, divisor) = (worth(&smaller), smaller);
            }
        }
        let support = support(&divisor);
        if 2 * (support + count - multiples.len()) > count {
            found.push((best, divisor));
        }
        // A damaged first word leaves only small factors that all the multiples share.
        if support == multiples.len() && found.last().is_some_and(|(_, divisor)| divisor.bits() > 8)
        {
            break;
        }
    }
    found.into_iter().sorted().rev().map(|(_, divisor)| divisor).dedup().take(3).collect()
}

/// Writes a sentence on the odds that so many multiples of a generator share one more factor, if those are worth it.
pub(super) fn doubt(multiples: usize) -> Option<String> {
    let odds = 1_usize << multiples.saturating_sub(1).min(20);
    (odds < 100).then(|| {
        format!(
            "With so few words, the polynomial has a factor too many about once in {odds} times."
        )
    })
}

/// Says quickly whether three words running differ by multiples of one polynomial that is worth a search.
pub(super) fn may_have_generator(reading: &Reading) -> bool {
    if !reading.is_binary() {
        return false;
    }
    // The last bit may be that of an extended code, which is no part of the multiple.
    let degree = reading.parity.map_or((reading.length() / 4).min(8), |parity| parity - 1) as u64;
    with_and_without_parity_bit(reading).iter().any(|(inner, _)| {
        let mut triples = polynomials(&inner.telling_words()).into_iter().tuple_windows();
        triples.any(|(a, b, c)| gcd(&a ^ b, a ^ c).bits() > degree)
    })
}

fn polynomials(words: &[&[Symbol]]) -> Vec<Binary> {
    words.iter().map(|word| polynomial(word.iter().map(|&bit| bit == 1))).collect()
}

pub(super) fn search(reading: &Reading) -> Vec<Candidate> {
    let mut found = Vec::new();
    if !reading.is_binary() || reading.is_mirrored {
        return found;
    }
    for (inner, is_extended) in with_and_without_parity_bit(reading) {
        let (words, n) = (inner.telling_words(), inner.length());
        if words.len() < 2 || n > MAX_LENGTH {
            continue;
        }
        let words = polynomials(&words);
        let plain = common_divisors(words.len(), n, |[.., word]| words[word].clone());
        let masked = (words.len() > 2).then(|| {
            common_divisors(words.len(), n, |[base, _, word]| &words[base] ^ &words[word])
        });
        for generator in plain.into_iter().chain(masked.into_iter().flatten()).unique() {
            let degree = generator.bits() as usize - 1;
            let Some(k) = n.checked_sub(degree) else { continue };
            let cost = FAMILY_COST + degree as f64 + 1.5 * (degree as f64).log2();
            let Some(mut cyclic) =
                weigh(&format!("cyclic:{n},{k},g={generator:#x}"), is_extended, reading, cost)
            else {
                continue;
            };
            let masks =
                usize::from(cyclic.code.contains("mask=")) + cyclic.code.matches('/').count();
            cyclic.remarks.extend(doubt(cyclic.clean.saturating_sub(masks)));
            let bits = generator.to_radix_be(2).into_iter().map(Symbol::from).collect_vec();
            let names = if cyclic.bits > 0.0 {
                names_from_generator(&bits, n, reading.words.len())
            } else {
                Vec::new()
            };
            found.extend(
                names.iter().filter_map(|(name, cost)| weigh(name, is_extended, reading, *cost)),
            );
            found.push(cyclic);
        }
    }
    found
}
