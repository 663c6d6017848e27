//! Finding the code of some captured words.
//!
//! Each way of reading the capture is searched for a preset, a run of roots, a generator and a
//! CRC. What is found is then weighed: a code explains so many bits of each word that it fits,
//! and it costs the bits that it took to choose it from all that were tried.

mod candidate;
mod checks;
mod crcs;
mod divisors;
#[cfg(feature = "cli")]
pub(crate) mod dumps;
mod fields;
mod known;
mod layouts;
#[cfg(feature = "cli")]
pub(crate) mod markers;
mod ranking;
mod reading;
mod roots;
mod spectrum;

use itertools::Itertools;

pub use candidate::Candidate;
#[cfg(feature = "cli")]
pub(crate) use fields::{minimal_polynomial, primitive_polynomials};
#[cfg(feature = "cli")]
pub(crate) use known::as_preset;
pub(crate) use ranking::Ranking;
pub(crate) use reading::{MOST_WORDS, Reading};

use self::candidate::search_all;
use self::fields::Effort;
use crate::error::{Result, bail};
use crate::field::{Field, Symbol};
use crate::parallel;
use crate::reference::Reference;

/// No wider search would find a better explanation than one of so many bits.
const CONCLUSIVE_BITS: f64 = 64.0;
/// A code with no more check bits may have only the root 1. Every field has that, so it settles none.
const MOST_BITS_A_SYMBOL: f64 = 16.0;

/// A long file may be cut in hundreds of ways, and each has dozens of variants. So readings are
/// taken so many symbols at a time, the shortest words first, and the later ones only for presets.
const SYMBOLS_A_GROUP: usize = 1 << 19;
const MOST_GROUPS_SEARCHED: usize = 3;

/// Finds the codes and CRCs that some captured words are of, the best first, as `fecgen identify` does.
///
/// The words are in the order of sending. A dozen different ones are ample, and a minority may be damaged.
/// `symbol_bits` is the width that they were captured in, such as 8 for bytes. With `None` they may be
/// of any field. The list is empty if nothing fits better than chance.
///
/// ```
/// let reference = fecgen::Reference::new(&"qr-1m".parse()?)?;
/// let words = [b"the first packet", b"and another one."].map(|text| reference.encode_bytes(text).unwrap());
/// assert_eq!(fecgen::identify(&words, Some(8))?[0].code, "qr-1m");
/// # Ok::<(), fecgen::Error>(())
/// ```
pub fn identify_words<T: Copy + Into<Symbol>>(
    words: &[impl AsRef<[T]>],
    symbol_bits: Option<usize>,
) -> Result<Vec<Candidate>> {
    let symbols = |word: &[T]| word.iter().map(|&symbol| symbol.into()).collect_vec();
    let words = words.iter().map(|word| symbols(word.as_ref())).collect_vec();
    if let Some(bits) = symbol_bits {
        if !(1..=16).contains(&bits) {
            bail!(Options: "a symbol has 1 to 16 bits, not {bits}");
        }
        let alphabet = Field::binary(bits);
        words.iter().try_for_each(|word| alphabet.check_symbols(word))?;
    }
    let width = symbol_bits.or(words.iter().flatten().all(|&symbol| symbol <= 1).then_some(1));
    let reading =
        Reading::new(words.iter().take(MOST_WORDS).cloned().collect(), width.unwrap_or(0));
    let with_every_check = |candidate: Candidate| {
        let reference = candidate.code.parse().and_then(|code| Reference::new(&code));
        let Some(reference) =
            reference.ok().filter(|_| width == Some(1) && candidate.options.is_empty())
        else {
            return candidate;
        };
        let is_clean = |word: &&Vec<Symbol>| {
            reference.decode(word).is_ok_and(|decoded| !decoded.failed && decoded.corrected() == 0)
        };
        candidate.with_every_check(&words.iter().filter(is_clean).cloned().collect_vec())
    };
    Ok(identify(vec![reading], None).named.into_iter().map(with_every_check).collect())
}

/// `readings` are the ways in which one capture may be meant. With a `field`, roots are sought in no other.
pub(crate) fn identify(readings: Vec<Reading>, field: Option<&Field>) -> Ranking {
    let (mut candidates, mut searched) = (Vec::new(), Vec::new());
    let threads = parallel::all_threads();
    for (number, group) in in_groups(readings).into_iter().enumerate() {
        let mut readings = reading::with_variants(group);
        // Presets are quick to try. One that fits settles how the capture is cut into words.
        candidates.extend(search_all(threads, &readings, known::search));
        let conclusive = candidates.iter().filter(|found| is_conclusive(found));
        match conclusive.max_by(|a, b| a.bits.total_cmp(&b.bits)) {
            Some(best) => readings.retain(|reading| reading.words.len() == best.words),
            None if number >= MOST_GROUPS_SEARCHED => continue,
            None => {}
        }
        candidates.extend(search_all(threads, &readings, |reading| {
            [
                roots::search(reading, field, Effort::Usual),
                divisors::search(reading),
                crcs::search(reading),
            ]
            .concat()
        }));
        searched.extend(readings.into_iter().filter(|reading| !reading.is_mirrored));
        if candidates.iter().any(is_conclusive) {
            break;
        }
    }
    layouts::search(&searched, field, &mut candidates);
    for reading in searched.iter().filter(|_| field.is_none()) {
        if candidates.iter().any(is_conclusive) {
            break;
        }
        candidates.extend(roots::search(reading, None, Effort::Wide));
    }
    Ranking::of(candidates)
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
