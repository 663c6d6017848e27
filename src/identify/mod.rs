//! Finding the code of some captured words.
//!
//! Each way of reading the capture is searched for a preset, a run of roots, a generator and a
//! CRC. What is found is then weighed: a code explains so many bits of each word that it fits,
//! and it costs the bits that it took to choose it from all that were tried.

mod candidate;
mod crcs;
mod divisors;
mod fields;
mod known;
mod ranking;
mod reading;
mod roots;
mod spectrum;

use std::ops::ControlFlow;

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

/// `readings` are the ways in which one capture may be meant. With a `field`, roots are sought in no other.
pub(crate) fn identify(readings: Vec<Reading>, field: Option<&Field>) -> Findings {
    let mut readings = reading::with_variants(readings);
    // Presets are quick to try. One that fits settles how the capture is cut into words.
    let mut candidates = search_all(&readings, known::search);
    let is_conclusive =
        |found: &Candidate| found.bits > CONCLUSIVE_BITS && found.check_bits > MOST_BITS_A_SYMBOL;
    if let Some(best) = candidates
        .iter()
        .filter(|found| is_conclusive(found))
        .max_by(|a, b| a.bits.total_cmp(&b.bits))
    {
        readings.retain(|reading| reading.words.len() == best.words);
    }
    candidates.extend(search_all(&readings, |reading| {
        [
            roots::search(reading, field, Effort::Usual),
            divisors::search(reading),
            crcs::search(reading),
        ]
        .concat()
    }));
    for reading in readings.iter().filter(|reading| !reading.is_mirrored && field.is_none()) {
        if candidates.iter().any(is_conclusive) {
            break;
        }
        candidates.extend(roots::search(reading, None, Effort::Wide));
    }
    Findings::of(candidates)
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
