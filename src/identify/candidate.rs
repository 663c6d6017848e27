//! A code that may be the capture's, and how much the words say for it.

use std::borrow::Cow;
use std::ops::ControlFlow;

use itertools::Itertools;
use statrs::function::factorial::ln_binomial;

use super::reading::Reading;
use crate::code::Code;
use crate::field::{Matrix, Symbol};
use crate::parallel;
use crate::reference::{Reference, Turns};

/// The columns from which the words' rank is judged.
const RANK_COLUMNS: usize = 256;

/// The check bits that words can have in any order: the sum of their bytes, and a few by chance.
pub(super) const SUM_BITS: usize = 12;

/// A code that [`identify`](crate::identify()) has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Candidate {
    /// Its name, which a [`Coder`](crate::Coder) takes. Unless it has the key `apart`, it also parses
    /// as a [`Code`] or a [`Crc`](crate::Crc).
    pub code: String,
    /// The options that `fecgen decode` needs for these words, such as `--interleave 4`.
    pub options: Vec<String>,
    /// What else the user should know, in whole sentences.
    pub remarks: Vec<String>,
    /// The preset or the catalogue's CRC that it is, or is made from.
    pub preset: Option<String>,
    /// The number of words that were searched, which is at most 64.
    pub words: usize,
    /// How many of those are codewords.
    pub clean: usize,
    /// How many others it can correct.
    pub correctable: usize,
    /// Random words would fit one such code, of all that were tried, once in 2^bits times at the most.
    pub bits: f64,
    /// It decides between readings that fit equally well.
    pub(super) preference: f64,
    /// The bits of parity in a word.
    pub(super) check_bits: f64,
    pub(super) is_crc: bool,
    pub(super) is_mirrored: bool,
    /// It checks more than the sum of a word's symbols or bytes, which is the same in any order of them.
    pub(super) depends_on_order: bool,
    /// The codewords of a block, and whether its parity is apart.
    pub(super) block: Option<(usize, bool)>,
}

impl Candidate {
    /// `explained` has the bits that the code explains of each word that counts, and `cost` those
    /// that it took to choose it.
    pub(super) fn new(
        code: String,
        reading: &Reading,
        check_bits: f64,
        explained: &[f64],
        cost: f64,
    ) -> Self {
        let words = reading.words.len();
        let distinct = reading.words.iter().unique().count().max(explained.len());
        let choice_of_words = ln_binomial(distinct as u64, explained.len() as u64) / 2_f64.ln();
        Self {
            code,
            options: reading.options.clone(),
            remarks: reading.remarks.clone(),
            preset: None,
            words,
            clean: 0,
            correctable: 0,
            bits: explained.iter().sum::<f64>() - choice_of_words - cost - reading.cost,
            preference: (reading.trimmed * words) as f64,
            check_bits,
            is_crc: false,
            is_mirrored: reading.is_mirrored,
            depends_on_order: true,
            block: reading.depth.map(|depth| (depth, reading.has_parity_apart)),
        }
    }

    /// Says whether it may have been found in this reading.
    pub(super) fn is_from(&self, reading: &Reading) -> bool {
        self.words == reading.words.len() && self.options == reading.options
    }

    /// Weighs a code against the words. It is `None` unless the code fits most of them.
    pub(super) fn of_code(code: &Code, reading: &Reading, cost: f64) -> Option<Self> {
        let varies = reading.usual_length().is_none();
        if reading.parity.is_some_and(|parity| parity != code.parity()) {
            return None;
        }
        let reference = Reference::new(&code.without_turns())
            .and_then(|fixed| if varies { fixed.variable_length() } else { Ok(fixed) })
            .ok()?;
        let (alphabet, parity) = (code.alphabet(), code.parity());
        let check_bits = parity as f64 * (alphabet.size() as f64).log2();
        // The distance of any other code takes a search.
        let corrects = code.has_locators() || code.preset().is_some();
        let fit = |word: &Vec<Symbol>| {
            let has_length = if varies {
                (parity + 1..=code.n()).contains(&word.len())
            } else {
                word.len() == code.n()
            };
            let mut codeword =
                (has_length && alphabet.check_symbols(word).is_ok()).then(|| word.clone())?;
            reference.encode_in_place(&mut codeword);
            if codeword == *word {
                return Some((0, codeword));
            }
            codeword.clone_from(word);
            Some((corrects.then(|| reference.correct_in_place(&mut codeword, &[]))??, codeword))
        };
        // A random word is within e errors of a codeword once in q^(n-k) / (C(n, e) (q-1)^e) times.
        let explains = |errors: usize| {
            let patterns = ln_binomial(code.n() as u64, errors as u64) / 2_f64.ln()
                + errors as f64 * ((alphabet.size() - 1) as f64).log2();
            check_bits - patterns - 2.0 * (errors as f64 + 1.0).log2()
        };
        let mut words = Cow::from(&reading.words);
        if let Some(turns) = Turns::of(code) {
            for (number, word) in words.to_mut().iter_mut().enumerate() {
                turns.after(number).toggle(word, 1);
            }
        }
        let fits = words.iter().filter_map(fit).sorted().collect_vec();
        if 2 * fits.iter().filter(|(errors, _)| explains(*errors) > 0.0).count()
            <= reading.words.len()
        {
            return None;
        }

        let is_telling = |(errors, word): &&(usize, Vec<Symbol>)| {
            let message = &word[..word.len() - parity];
            explains(*errors) > 0.0
                && !(message.iter().all_equal() && (message.len() > 1 || message[0] == 0))
        };
        let mut telling = fits.iter().filter(is_telling).unique_by(|(_, word)| word).collect_vec();
        if !varies {
            telling.truncate(independent(
                code,
                &telling.iter().map(|(_, word)| &word[..]).collect_vec(),
            ));
        }
        let explained = telling.iter().map(|(errors, _)| explains(*errors)).collect_vec();
        let mut candidate = Self::new(code.to_string(), reading, check_bits, &explained, cost);
        candidate.clean = fits.iter().filter(|(errors, _)| *errors == 0).count();
        candidate.correctable = fits.len() - candidate.clean;
        candidate.depends_on_order = parity > 1 && (corrects || check_bits > SUM_BITS as f64);
        candidate.options.extend(varies.then(|| "--variable-length".into()));
        if reading.trimmed > 0
            && !reading.is_of_bytes
            && code.preset().is_none()
            && code.full_length() > Some(code.n())
        {
            let remark = format!(
                "A number does not show where its word starts, so n may be up to {}.",
                code.n() + reading.trimmed
            );
            candidate.remarks.push(remark);
        }
        candidate.preference += 8.0 * f64::from(reading.is_of_bytes && code.k().is_multiple_of(8));
        Some(candidate)
    }
}

/// Says how many of the codewords count. Words that are mostly sums of each other, as a counter's
/// are, fit a code together or not at all.
fn independent(code: &Code, words: &[&[Symbol]]) -> usize {
    let field = code.alphabet();
    let varying =
        (0..code.k()).filter(|&column| !words.iter().map(|word| word[column]).all_equal());
    let columns = varying.take(RANK_COLUMNS).collect_vec();
    if columns.is_empty() {
        return words.len().min(1);
    }
    let difference = |row: usize, column: usize| {
        field.sub(words[row][columns[column]], words[0][columns[column]])
    };
    let rank = 1 + Matrix::from_fn(words.len(), columns.len(), difference)
        .eliminate(0..columns.len(), field)
        .columns
        .len();
    // Random bits often fall a little short of full rank.
    if rank + 2 * usize::from(code.is_binary()) < words.len().min(code.k() + 1) {
        rank
    } else {
        words.len()
    }
}

/// Returns the mask that the most of these words have on their parity, and how many have it.
fn usual_mask<'a>(
    reference: &Reference,
    words: impl IntoIterator<Item = &'a [Symbol]>,
) -> Option<(Vec<Symbol>, usize)> {
    let code = reference.code();
    let mask_of = |word: &[Symbol]| {
        let mut codeword = [&vec![0; code.n().checked_sub(word.len())?], word].concat();
        code.alphabet().check_symbols(word).ok()?;
        reference.encode_in_place(&mut codeword);
        let parity = codeword.iter().rev().zip(word.iter().rev()).take(code.parity());
        Some(parity.map(|(a, b)| a ^ b).collect_vec())
    };
    let masks = words.into_iter().filter_map(mask_of).counts();
    let (mut mask, count) = masks.into_iter().max_by_key(|(mask, count)| (*count, mask.clone()))?;
    mask.reverse();
    Some((mask, count))
}

/// Returns the code under so many masks in turn, and what they cost. A damaged word alone has a mask
/// of its own, so each must be that of several.
fn with_masks_in_turn(code: &Code, reading: &Reading, count: usize) -> Option<(Code, f64)> {
    let reference = Reference::new(code).ok()?;
    let mask_of_turn = |turn: usize| {
        let words = reading.words[turn..].iter().step_by(count).map(Vec::as_slice);
        let (mask, agreeing) = usual_mask(&reference, words.clone())?;
        (agreeing > 1 && 2 * agreeing > words.count()).then_some(mask)
    };
    let masked = code.with_masks(&(0..count).map(mask_of_turn).collect::<Option<Vec<_>>>()?);
    let cost = masked.turns().len() * (2 + code.parity() * code.symbol_bits());
    masked.has_masks_in_turn().then_some((masked, cost as f64))
}

/// Returns the code under the mask that most of the words have, on its parity, and what that costs.
pub(super) fn with_mask(code: &Code, reading: &Reading) -> Option<(Code, f64)> {
    let (mask, _) = usual_mask(&Reference::new(code).ok()?, reading.telling_words())?;
    let (masked, erased) = (code.with_mask(&mask)?, code.with_keys(&[("mask", "erased")])?);
    let largest = (code.alphabet().size() - 1) as Symbol;
    Some(match () {
        () if masked == *code => (masked, 0.0),
        () if mask.iter().all(|&symbol| symbol == largest) => (masked, 3.0),
        () if masked == erased => (erased, 3.0),
        () => (masked, 2.0 + (code.parity() * code.symbol_bits()) as f64),
    })
}

/// Returns the reading, and for bits the same without the last, which may be an overall parity: even, or odd
/// under a mask. With each comes whether that bit was cut, for `extend=1` to put back.
/// Any masks in turn are cancelled.
pub(super) fn with_and_without_parity_bit(reading: &Reading) -> Vec<(Reading, bool)> {
    let reading = &reading.without_turns();
    let even =
        reading.words.iter().filter(|word| word.iter().fold(0, |sum, bit| sum ^ bit) == 0).count();
    let is_alike = 2 * even.max(reading.words.len() - even) > reading.words.len();
    let mut cut = reading.clone();
    cut.words.iter_mut().for_each(|word| word.truncate(word.len().saturating_sub(1)));
    [(reading.clone(), false)]
        .into_iter()
        .chain((reading.is_binary() && is_alike).then_some((cut, true)))
        .collect()
}

/// Returns the candidate for a name with no mask and no parity bit.
pub(super) fn weigh(
    name: &str,
    is_extended: bool,
    reading: &Reading,
    cost: f64,
) -> Option<Candidate> {
    let mut code: Code = name.parse().ok()?;
    if is_extended {
        code = code.with_keys(&[("n", &(code.n() + 1).to_string()), ("extend", "1")])?;
    }
    let (code, mask_cost) = match (code.alphabet().characteristic(), reading.masks_in_turn) {
        (2, None) => with_mask(&code, reading)?,
        (2, Some(count)) => with_masks_in_turn(&code, reading, count)?,
        _ => (code, 0.0),
    };
    Candidate::of_code(&code, reading, cost + mask_cost + 2.0 * f64::from(is_extended))
}

/// Gathers what a search finds in each place, in their order.
pub(super) fn search_all<Place: Sync>(
    threads: usize,
    places: &[Place],
    search: impl Fn(&Place) -> Vec<Candidate> + Sync,
) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    parallel::in_order(threads, places.iter(), search, |found| {
        candidates.extend(found);
        ControlFlow::Continue(())
    });
    candidates
}
