//! Decoding a word as it is sent, around any decoder of its mother code.

use itertools::Itertools;

use super::binary::{self, BitDecoder};
use super::working::{FailureReason, Working, WorkingStep};
use crate::code::{Code, Reach};
use crate::field::Symbol;

/// Corrects a word of the mother code, given the indices of its erasures, and says how many changed.
pub(super) type MotherDecoder<'a> =
    &'a dyn Fn(&mut [Symbol], &[usize], &mut Working) -> Option<usize>;

/// On failure it returns `None` and leaves the word alone.
pub(super) fn correct(
    code: &Code,
    mother: MotherDecoder,
    word: &mut [Symbol],
    erased: &[usize],
    working: &mut Working,
) -> Option<usize> {
    let layers = code.layers();
    if !erased.is_empty() && erased.len() >= code.distance() {
        return working.fail(FailureReason::TooManyErasures);
    }
    layers.toggle_mask(word);
    if !layers.mask.is_empty() {
        working.note(|| WorkingStep::Unmasked(word.to_vec()));
    }
    let changed = match code.has_at_most_a_mask() {
        true => mother(word, erased, working),
        false => correct_unmasked(code, mother, word, erased, working),
    };
    layers.toggle_mask(word);
    changed
}

fn correct_unmasked(
    code: &Code,
    mother: MotherDecoder,
    word: &mut [Symbol],
    erased: &[usize],
    working: &mut Working,
) -> Option<usize> {
    let (n, layers, mut trial) = (code.n(), code.layers(), word.to_vec());
    if layers.is_extended {
        let positions = erased.iter().map(|index| n - 1 - index).collect_vec();
        let decoder = ExtendedDecoder { mother, radius: code.radius() };
        for (position, _) in binary::errors(&decoder, code, &trial, &positions, working)? {
            trial[n - 1 - position] ^= 1;
        }
    } else {
        // The symbols that were not sent are erasures.
        trial.resize(n + layers.punctured, 0);
        let erased = erased.iter().copied().chain(n..trial.len()).collect_vec();
        mother(&mut trial, &erased, working)?;
        trial.truncate(n);
    }

    let changed = (0..n).filter(|&index| trial[index] != word[index]).collect_vec();
    let errors = changed.iter().filter(|index| !erased.contains(index)).count();
    if matches!(layers.reach, Reach::Errors(most) if errors > most) {
        return working.fail(FailureReason::BeyondReach { errors });
    }
    if n != code.mother().n() {
        working.note(|| {
            WorkingStep::AsSent(changed.iter().rev().map(|index| n - 1 - index).collect())
        });
    }
    word.copy_from_slice(&trial);
    Some(changed.len())
}

/// The mother code corrects all bits but the last, and the word's parity then says if that one is wrong.
struct ExtendedDecoder<'a> {
    mother: MotherDecoder<'a>,
    radius: usize,
}

impl BitDecoder for ExtendedDecoder<'_> {
    fn wrong_bits(&self, word: &[Symbol], working: &mut Working) -> Option<Vec<usize>> {
        let mut trial = word.to_vec();
        let (last, rest) = trial.split_last_mut()?;
        (self.mother)(rest, &[], working)?;
        let (received, expected) = (*last, rest.iter().fold(0, |sum, bit| sum ^ bit));
        working.note(|| WorkingStep::ParityBit { received, expected });
        *last = expected;
        let wrong =
            trial.iter().rev().zip(word.iter().rev()).positions(|(a, b)| a != b).collect_vec();
        match wrong.len() {
            errors if errors > self.radius => working.fail(FailureReason::BeyondRadius { errors }),
            _ => Some(wrong),
        }
    }
}
