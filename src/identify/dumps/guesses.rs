//! Guessing the strength of a dump's code, and where the first sector's parity is.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::trial::{LayoutGuess, PageSample};
use crate::reference::Reference;

/// Controllers leave up to so many bytes before the parity, for the mark of a bad block and for the user.
const LARGEST_USUAL_OFFSET: usize = 16;

/// So many sectors are tried, in case the first have too many errors.
const SECTORS_DECODED: usize = 2;

/// Every codeword is a multiple of the field's polynomial f(x), and so is the difference of two, whatever
/// their mask. Let d be a difference of two messages, and Q(e) the sum of x^-(j + 1) over the bits j below e
/// in which the spares differ. The parity is bits o to e just if d x^-o + Q(o) = Q(e) modulo f. So a table of
/// Q finds every such pair at once. Two differences together leave few that fit by chance.
pub(super) fn by_remainders(
    sample: &PageSample,
    polynomial: u32,
    most_tries: usize,
) -> Vec<LayoutGuess> {
    let (degree, data, pages) = (polynomial.ilog2() as usize, sample.page.data, &sample.pages);
    let over_x = |value: u32| (value ^ ((value & 1) * polynomial)) >> 1;
    // A page of zeros is a codeword with no mask, and one of ones with the erased page's.
    let plain = [0, 0xFF].map(|byte| vec![byte; sample.page.bytes()]);
    let with_plain =
        pages.iter().tuples().take(1).flat_map(|(a, b)| plain.each_ref().map(|base| (base, a, b)));
    let mut guesses = Vec::new();
    for (base, a, b) in pages.iter().tuples().chain(with_plain).take(most_tries) {
        let sides = [a, b].map(|page| {
            let bits = |bytes: std::ops::Range<usize>| {
                bytes.flat_map(move |at| {
                    (0..8).rev().map(move |bit| u32::from(page[at] ^ base[at]) >> bit & 1)
                })
            };
            let mut message = bits(0..sample.sector)
                .fold(0, |sum, bit| (sum << 1).min(sum << 1 ^ polynomial) ^ bit);
            let (mut power, mut sum) = (1, 0);
            let step = |bit: u32| {
                let start = message ^ sum;
                (message, power) = (over_x(message), over_x(power));
                sum ^= bit * power;
                (start, sum)
            };
            bits(data..sample.page.bytes()).map(step).collect_vec()
        });
        let both = || sides[0].iter().zip(&sides[1]).enumerate();
        let ends: FxHashMap<_, _> =
            both().rev().map(|(bit, (a, b))| ((a.1, b.1), bit + 1)).collect();
        guesses.extend(both().step_by(8).filter_map(|(start, (a, b))| {
            let bits = ends.get(&(a.0, b.0))?.checked_sub(start).filter(|&bits| bits > 0)?;
            // The last bits of three parities may happen to be the same.
            Some(LayoutGuess { polynomial, t: bits.div_ceil(degree), offset: start / 8 })
        }));
    }
    guesses
}

/// Decodes a few sectors with each strength, at the offsets that controllers tend to have.
pub(super) fn by_decoding(sample: &PageSample, polynomial: u32) -> Vec<LayoutGuess> {
    let (degree, spare, sectors) =
        (polynomial.ilog2() as usize, sample.page.spare, sample.sectors());
    let mut guesses = Vec::new();
    for t in 2..=8 * (spare / sectors) / degree {
        let (bytes, guess) =
            ((degree * t).div_ceil(8), |offset| LayoutGuess { polynomial, t, offset });
        let Some((code, reference)) = sample
            .code(guess(0), "")
            .and_then(|code| Some((code.clone(), Reference::new(&code).ok()?)))
        else {
            continue;
        };
        let at_the_end = [spare - sectors * bytes, spare / sectors - bytes];
        let offsets = (0..=LARGEST_USUAL_OFFSET.min(at_the_end[0])).chain(at_the_end).unique();
        // A word with the erased page's mask is the inverse of one with none.
        let decodes = |&offset: &usize| {
            sample.pages.iter().take(SECTORS_DECODED).cartesian_product([0, 1]).any(
                |(page, inverted)| {
                    let mut word = sample.word(page, 0, offset, &code);
                    word.iter_mut().for_each(|bit| *bit ^= inverted);
                    reference.correct_in_place(&mut word, &[]).is_some()
                },
            )
        };
        guesses.extend(offsets.filter(decodes).map(guess));
    }
    guesses
}
