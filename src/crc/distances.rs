//! The longest message at each Hamming distance.
//!
//! A multiple of g(x) with w terms and degree n is an error pattern that goes unseen in any word of
//! more than n bits. So each weight is sought at the lowest degree, as far as a fixed amount of work allows.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Crc, CrcRing};

/// Every message of up to so many bits is tried.
const LISTED_BITS: usize = 26;
/// The search at each weight keeps and looks up at most so many sums.
const MOST_KEPT: usize = 1 << 21;
const MOST_LOOKED_UP: usize = 1 << 24;
/// The period is sought up to the square of this.
const BABY_STEPS: u64 = 1 << 20;

/// The distance is at least `distance` for messages of up to `bits`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CrcReach {
    pub distance: usize,
    pub bits: u64,
    /// Whether one bit more is known to lower it. If not, the search stopped here.
    pub is_exact: bool,
}

/// No multiple of some weights has a degree below this.
#[derive(Clone, Copy)]
struct Bound {
    degree: u64,
    /// Some multiple has just that degree, so it is no mere bound.
    is_met: bool,
}

impl Crc {
    /// The longest message at each distance from 3 up, for as long as some message has that distance.
    pub(crate) fn reaches(&self) -> Vec<CrcReach> {
        let (ring, width) = (CrcRing::of(self), self.width as u64);
        let (listed, weight_of_g) = (lowest_degrees(ring), ring.modulus().count_ones() as usize);
        let mut bound = period(ring);
        let mut reaches = Vec::new();
        for (weight, lowest) in listed.into_iter().enumerate().take(weight_of_g).skip(2) {
            // With the factor x + 1, every multiple has an even weight.
            let is_possible = weight > 2 && (weight % 2 == 0 || weight_of_g % 2 == 1);
            let unlisted = width + LISTED_BITS as u64;
            let found = match lowest {
                Some(degree) => Bound { degree, is_met: true },
                None if is_possible && bound.degree >= unlisted => {
                    Some(search(ring, weight, bound.degree))
                        .filter(|found| found.degree >= unlisted)
                        .unwrap_or(Bound { degree: unlisted, is_met: false })
                }
                None => bound,
            };
            if (found.degree, !found.is_met) < (bound.degree, !bound.is_met) {
                bound = found;
            }
            reaches.push(CrcReach {
                distance: weight + 1,
                bits: bound.degree - width,
                is_exact: bound.is_met,
            });
        }
        reaches
    }
}

/// For each weight, the lowest degree that it has among the multiples by short messages.
fn lowest_degrees(ring: CrcRing) -> [Option<u64>; 129] {
    let mut degrees = [None; 129];
    let mut multiple = 0;
    // A Gray code, which comes to each degree in turn.
    for step in 1_u32..1 << LISTED_BITS {
        multiple ^= ring.modulus() << step.trailing_zeros();
        degrees[multiple.count_ones() as usize].get_or_insert_with(|| multiple.ilog2().into());
    }
    degrees
}

/// The least n with x^n = 1, by baby steps and giant steps.
fn period(ring: CrcRing) -> Bound {
    let mut exponents = FxHashMap::default();
    for (exponent, power) in (0..BABY_STEPS).zip(ring.powers(0)) {
        if exponents.insert(power, exponent).is_some() {
            return Bound { degree: exponent, is_met: true };
        }
    }
    let (stride, mut power) = (ring.shifted(1, BABY_STEPS as i64), 1);
    for giant in 1..=BABY_STEPS {
        power = ring.times(power, stride);
        if let Some(baby) = exponents.get(&power) {
            return Bound { degree: giant * BABY_STEPS - baby, is_met: true };
        }
    }
    Bound { degree: BABY_STEPS * BABY_STEPS, is_met: false }
}

/// Meets in the middle: 1 + x^n + some of the terms between must equal the sum of the others.
/// No lighter multiple has a degree below `limit`, so the two halves never share a term.
fn search(ring: CrcRing, weight: usize, limit: u64) -> Bound {
    let (kept_terms, sought_terms) = ((weight - 1) / 2, (weight - 2) / 2);
    let (mut kept, mut between, mut looked_up) = (FxHashSet::default(), Vec::new(), 0_usize);
    for (degree, top) in (1..limit).zip(ring.powers(1)) {
        looked_up = looked_up.saturating_add(choices(between.len(), sought_terms));
        if looked_up > MOST_LOOKED_UP || choices(between.len() + 1, kept_terms) > MOST_KEPT {
            return Bound { degree, is_met: false };
        }
        if any_sum(&between, sought_terms, top ^ 1, &mut |sum| kept.contains(&sum)) {
            return Bound { degree, is_met: true };
        }
        any_sum(&between, kept_terms - 1, top, &mut |sum| {
            kept.insert(sum);
            false
        });
        between.push(top);
    }
    Bound { degree: limit, is_met: false }
}

fn choices(of: usize, take: usize) -> usize {
    (0..take)
        .fold(1, |count: usize, taken| count.saturating_mul(of.saturating_sub(taken)) / (taken + 1))
}

/// Whether `holds` for `start` plus any so many of the terms.
fn any_sum(
    terms: &[u128],
    count: usize,
    start: u128,
    holds: &mut impl FnMut(u128) -> bool,
) -> bool {
    match count {
        0 => holds(start),
        _ => (count - 1..terms.len())
            .any(|last| any_sum(&terms[..last], count - 1, start ^ terms[last], holds)),
    }
}
