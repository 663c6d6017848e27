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
#[cfg(test)]
mod tests;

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

/// `readings` are the ways in which one capture may be meant. With a `field`, no other is tried.
pub(crate) fn identify(readings: Vec<Reading>, field: Option<&Field>) -> Findings {
    let readings = reading::with_variants(readings);
    let mut candidates = Vec::new();
    let search = |reading: &Reading| {
        let by_roots = roots::search(reading, field, Effort::Usual);
        [known::search(reading), by_roots, divisors::search(reading), crcs::search(reading)]
            .concat()
    };
    parallel::in_order(parallel::all_threads(), readings.iter(), search, |found| {
        candidates.extend(found);
        ControlFlow::Continue(())
    });
    for reading in readings.iter().filter(|reading| !reading.is_mirrored && field.is_none()) {
        if candidates.iter().any(|found: &Candidate| found.bits > CONCLUSIVE_BITS) {
            break;
        }
        candidates.extend(roots::search(reading, None, Effort::Wide));
    }
    Findings::of(candidates)
}
