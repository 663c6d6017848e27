//! What a code promises of a word that it cannot correct.

use crate::verify::{Oracle, Word};

/// Whether the word has just one error too many, and the distance leaves room to be sure of noticing.
pub(super) fn must_be_flagged(oracle: &Oracle, word: &Word) -> bool {
    let Some((code, reference)) = oracle.code(word.mode) else { return true };
    let (distance, erasures) = (code.distance(), word.erased.len());
    let most = code.t().min((distance - 1).saturating_sub(erasures) / 2);
    if code.burst().is_some() || 2 * (most + 1) + erasures > distance {
        return false;
    }
    // Then it can be corrected once one of its errors is taken away, or erased.
    (0..word.symbols.len()).filter(|index| !word.erased.contains(index)).any(|index| {
        let (mut symbols, mut erased) = (word.symbols.clone(), word.erased.clone());
        match code.is_binary() {
            true => symbols[index] ^= 1,
            false => erased.push(index),
        }
        reference.correct_in_place(&mut symbols, &erased).is_some()
    })
}
