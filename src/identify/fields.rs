//! The fields in which a capture's roots are looked for.

use std::sync::OnceLock;

use itertools::Itertools;

use super::known::preset_fields;
use super::reading::Reading;
use crate::field::{Embedding, Field, MAX_FIELD_SIZE, Symbol, gcd, prime_power};

/// Up to this degree, every field is usual.
const MOST_USUAL_BITS: usize = 8;
/// Up to this degree, every primitive polynomial is tried with any roots. Above it, only with the usual ones.
pub(super) const MOST_SEARCHED_BITS: usize = 13;
/// Up to this degree, polynomials that are only irreducible are tried too.
const MOST_IRREDUCIBLE_BITS: usize = 10;
/// This bounds elements times symbols, since an odd field has no fast transform.
const LARGEST_ODD_SEARCH: usize = 1 << 22;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// It searches the default fields, and those of the presets.
    Quick,
    Usual,
    /// It searches the fields that the usual effort leaves out.
    Wide,
}

/// The field of the symbols, and that of the roots. Making their tables is left to whoever searches them.
#[derive(Clone)]
pub(super) enum Choice {
    Given(Field),
    /// GF(2^m) with this polynomial, for both.
    Binary(u32),
    /// The default fields of these sizes.
    Sizes(usize, usize),
}

impl Choice {
    pub fn fields(&self) -> Option<(Field, Field)> {
        let of_size = |size| prime_power(size).and_then(|(p, m)| Field::new(p, m, None).ok());
        let field = match *self {
            Self::Given(ref field) => field.clone(),
            Self::Sizes(alphabet, roots) => return of_size(alphabet).zip(of_size(roots)),
            Self::Binary(polynomial) => {
                let m = polynomial.ilog2() as usize;
                (2..1 << m)
                    .find_map(|alpha| Field::with_alpha(2, m, Some(polynomial), Some(alpha)).ok())?
            }
        };
        Some((field.clone(), field))
    }
}

/// Returns the irreducible polynomials of a degree, each with whether it is primitive.
fn polynomials(m: usize) -> &'static [(u32, bool)] {
    static FOUND: [OnceLock<Vec<(u32, bool)>>; 17] = [const { OnceLock::new() }; 17];
    FOUND[m].get_or_init(|| {
        let field = Field::binary(m);
        let (embedding, period) = (Embedding::new(&Field::binary(1), &field), field.size() - 1);
        let leaders = (1..period).filter(|&exponent| {
            let coset = embedding.coset(exponent);
            coset.len() == m && coset.iter().all(|&other| other >= exponent)
        });
        let polynomial =
            |exponent| (minimal_polynomial(&embedding, exponent), gcd(exponent, period) == 1);
        leaders
            .map(polynomial)
            .sorted_by_key(|&(polynomial, _)| (polynomial.count_ones(), polynomial))
            .collect()
    })
}

/// Returns the primitive polynomials of a degree, with the fewest terms first.
#[cfg(feature = "cli")]
pub(crate) fn primitive_polynomials(m: usize) -> impl Iterator<Item = u32> + Clone {
    polynomials(m)
        .iter()
        .filter(|(_, is_primitive)| *is_primitive)
        .map(|&(polynomial, _)| polynomial)
}

/// Returns the minimal polynomial over GF(2) of a power of alpha, as a number.
pub(crate) fn minimal_polynomial(embedding: &Embedding, exponent: usize) -> u32 {
    embedding
        .minimal_polynomial(exponent)
        .coefficients()
        .iter()
        .rev()
        .fold(0, |number, &bit| number << 1 | u32::from(bit))
}

pub(super) fn choices(reading: &Reading, given: Option<&Field>, effort: Effort) -> Vec<Choice> {
    let (n, largest, words) =
        (reading.length(), usize::from(reading.largest()), reading.telling_words());
    let extensions = |alphabet: usize, count: usize| {
        let sizes =
            std::iter::successors(Some(alphabet * alphabet), move |size| Some(size * alphabet));
        let sizes = sizes.take_while(|&size| size <= MAX_FIELD_SIZE).filter(move |&size| size > n);
        sizes.take(count).map(move |size| Choice::Sizes(alphabet, size))
    };
    match (given, effort) {
        _ if reading.is_mirrored && n.max(largest) >= 1 << MOST_IRREDUCIBLE_BITS => {
            return Vec::new();
        }
        // A field of odd characteristic does not hold GF(2).
        (Some(field), _) if reading.is_binary() => {
            let holds_bits = field.characteristic() == 2;
            return Vec::from_iter(holds_bits.then(|| Choice::Sizes(2, field.size())));
        }
        (Some(field), _) => {
            return Vec::from_iter((largest < field.size()).then(|| Choice::Given(field.clone())));
        }
        // Every polynomial is some step in the default field. With more words, the generator shows the roots.
        (None, Effort::Usual) if reading.is_binary() => {
            return extensions(2, if words.len() < 3 { 16 } else { usize::from(words.len() < 8) })
                .collect();
        }
        (None, Effort::Quick | Effort::Wide) if reading.is_binary() => return Vec::new(),
        _ => {}
    }

    // A few words may happen to lack the top bit.
    let fewest_bits = largest.ilog2() as usize + 1;
    let most_bits =
        fewest_bits + if words.len() * n < 24 { 2 } else { usize::from(words.len() < 4) };
    let most_bits = most_bits.min(if reading.width == 0 { 16 } else { reading.width });
    let mut choices = Vec::new();
    for m in (fewest_bits..=most_bits).filter(|&m| n < 1 << m) {
        let default = Field::binary(m).polynomial();
        if effort == Effort::Quick {
            let known = preset_fields().filter(|field| field.degree() == m).map(Field::polynomial);
            choices.extend([default].into_iter().chain(known).unique().map(Choice::Binary));
            continue;
        }
        let others = polynomials(m).iter().filter(|&&(polynomial, is_primitive)| {
            polynomial != default && (is_primitive || m <= MOST_IRREDUCIBLE_BITS)
        });
        choices.extend((effort == Effort::Usual).then_some(Choice::Binary(default)));
        if (effort == Effort::Usual) == (m <= MOST_USUAL_BITS) && !reading.is_mirrored {
            let others = others.filter(|&&(polynomial, _)| {
                m <= MOST_SEARCHED_BITS || has_usual_root(&words, polynomial)
            });
            choices.extend(others.map(|&(polynomial, _)| Choice::Binary(polynomial)));
        }
    }
    if effort == Effort::Usual {
        let is_odd_field =
            |&size: &usize| reading.width == 0 && size % 2 == 1 && prime_power(size).is_some();
        let odd =
            (largest + 1..=largest + largest / 8 + 4).filter(is_odd_field).take(8).collect_vec();
        let searchable = odd
            .iter()
            .filter(|&&size| n < size && size * n <= LARGEST_ODD_SEARCH && size < MAX_FIELD_SIZE);
        choices.extend(searchable.map(|&size| Choice::Sizes(size, size)));
        let small =
            [1 << fewest_bits].into_iter().chain(odd.first().copied()).filter(|&size| size <= 16);
        let is_quick = |choice: &Choice| matches!(choice, Choice::Sizes(_, size) if size % 2 == 0 || size * n <= LARGEST_ODD_SEARCH);
        choices.extend(small.flat_map(|alphabet| extensions(alphabet, 2)).filter(is_quick));
    }
    choices
}

/// Says whether x is a root of most words, but for a mask. It is for a first root of 0 or 1, and needs no tables.
fn has_usual_root(words: &[&[Symbol]], polynomial: u32) -> bool {
    let mut values = vec![0_u32; words.len()];
    // The words go side by side, so that no step waits for the one before.
    for place in (1..=words.iter().map(|word| word.len()).max().unwrap_or(0)).rev() {
        for (value, word) in values.iter_mut().zip(words) {
            let symbol = word.len().checked_sub(place).map_or(0, |index| word[index]);
            *value = (*value << 1).min(*value << 1 ^ polynomial) ^ u32::from(symbol);
        }
    }
    let is_usual =
        |(&value, count): (&u32, usize)| 2 * count > words.len() && (count > 1 || value == 0);
    values.iter().counts().into_iter().any(is_usual)
}
