//! Finding the code of some captured words.
//!
//! Each way of reading the capture is searched for a preset, a run of roots, a generator and a
//! CRC. What is found is then weighed: a code explains so many bits of each word that it fits,
//! and it costs the bits that it took to choose it from all that were tried.

mod candidate;
mod checks;
mod crcs;
mod divisors;
mod fields;
mod known;
mod ranking;
mod reading;
mod roots;
mod spectrum;

use std::ops::ControlFlow;

use itertools::Itertools;

pub(crate) use candidate::Candidate;
pub(crate) use fields::{minimal_polynomial, primitive_polynomials};
pub(crate) use known::as_preset;
pub(crate) use ranking::Findings;
pub(crate) use reading::{MOST_WORDS, Reading};

use self::fields::Effort;
use crate::field::Field;
use crate::parallel;

/// No wider search would find a better explanation than one of so many bits.
const CONCLUSIVE_BITS: f64 = 64.0;
/// A code with no more check bits may have only the root 1. Every field has that, so it settles none.
const MOST_BITS_A_SYMBOL: f64 = 16.0;

/// A long file may be cut in hundreds of ways, and each has dozens of variants. So readings are
/// taken so many symbols at a time, the shortest words first, and the later ones only for presets.
const SYMBOLS_A_GROUP: usize = 1 << 19;
const MOST_GROUPS_SEARCHED: usize = 3;

/// `readings` are the ways in which one capture may be meant. With a `field`, roots are sought in no other.
pub(crate) fn identify(readings: Vec<Reading>, field: Option<&Field>) -> Findings {
    let (mut candidates, mut searched) = (Vec::new(), Vec::new());
    for (number, group) in in_groups(readings).into_iter().enumerate() {
        let mut readings = reading::with_variants(group);
        // Presets are quick to try. One that fits settles how the capture is cut into words.
        candidates.extend(search_all(&readings, known::search));
        let conclusive = candidates.iter().filter(|found| is_conclusive(found));
        match conclusive.max_by(|a, b| a.bits.total_cmp(&b.bits)) {
            Some(best) => readings.retain(|reading| reading.words.len() == best.words),
            None if number >= MOST_GROUPS_SEARCHED => continue,
            None => {}
        }
        candidates.extend(search_all(&readings, |reading| {
            [
                roots::search(reading, field, Effort::Usual),
                divisors::search(reading),
                crcs::search(reading),
            ]
            .concat()
        }));
        if candidates.iter().any(is_conclusive) {
            break;
        }
        searched
            .extend(readings.into_iter().filter(|reading| !reading.is_mirrored && field.is_none()));
    }
    for reading in &searched {
        if candidates.iter().any(is_conclusive) {
            break;
        }
        candidates.extend(roots::search(reading, None, Effort::Wide));
    }
    Findings::of(candidates)
}

fn is_conclusive(found: &Candidate) -> bool {
    found.bits > CONCLUSIVE_BITS && found.check_bits > MOST_BITS_A_SYMBOL
}

fn in_groups(mut readings: Vec<Reading>) -> Vec<Vec<Reading>> {
    if readings.iter().map(Reading::symbols).sum::<usize>() <= SYMBOLS_A_GROUP {
        return vec![readings];
    }
    readings.sort_by_key(|reading| reading.longest() * reading.width.max(1));
    let mut symbols = 0;
    let groups = readings.into_iter().chunk_by(|reading| {
        symbols += reading.symbols();
        symbols / SYMBOLS_A_GROUP
    });
    groups.into_iter().map(|(_, group)| group.collect()).collect()
}

fn search_all(
    readings: &[Reading],
    search: impl Fn(&Reading) -> Vec<Candidate> + Sync,
) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    parallel::in_order(parallel::all_threads(), readings.iter(), search, |found| {
        candidates.extend(found);
        ControlFlow::Continue(())
    });
    candidates
}
