//! The rarer layouts of a capture. Each has too many readings to search them all from the start,
//! so they are tried only if the usual readings leave something to explain.

use itertools::{Itertools, iproduct};

use super::candidate::{Candidate, search_all};
use super::fields::Effort;
use super::reading::{Reading, in_bit_order};
use super::{crcs, divisors, known, roots};
use crate::field::{Field, Symbol};
use crate::parallel;
use crate::reference::{BlockPart, Interleaving};

/// A code that explains so many bits shows that the symbols are read in their right order.
const SETTLING_BITS: f64 = 24.0;

/// A layout gets so many readings, with so many symbols in all.
const MOST_READINGS: usize = 512;
const MOST_SYMBOLS: usize = 1 << 21;

/// A search of a field takes as many steps as it has elements, so a larger one must be named.
const LARGEST_FIELD: Symbol = 1024;

/// A file of lines has fewer readings than this. A file that is cut in many ways has more.
const MOST_READINGS_WITH_A_HEADER: usize = 64;

const MOST_MASKS: usize = 8;

/// The most parity of a codeword whose parts have to be put in order, in symbols and in bits.
const MOST_PARITY_SYMBOLS: usize = 64;
const MOST_PARITY_BITS: usize = 128;

const LOW_FIRST: &str = "--low-first";

type Variants<'a> = Box<dyn Iterator<Item = Reading> + 'a>;

/// It makes the readings in one layout of a usual reading.
type Rearrangement = fn(&Reading) -> Variants<'_>;

/// Adds to the `candidates` of the `usual` readings, until one shows how the words are laid out.
pub(super) fn search(usual: &[Reading], field: Option<&Field>, candidates: &mut Vec<Candidate>) {
    let usual = usual.iter().filter(|reading| field.is_some() || reading.largest() < LARGEST_FIELD);
    let usual = usual.filter(|reading| !reading.has_usual_layout).collect_vec();
    // One mask may fit most of the words, and leave the others for damaged.
    let may_have_turns = |reading: &&Reading| {
        settled(candidates).is_none_or(|found| found.clean < found.words && found.is_from(reading))
    };
    let unexplained = usual.iter().copied().filter(may_have_turns).collect_vec();
    candidates.extend(search_in(masks_in_turn, &unexplained, field));
    for layout in [bit_orders, unequal_lengths, halves, parity_apart] {
        if settled(candidates).is_none() {
            candidates.extend(search_in(layout, &usual, field));
        }
    }
    if settled(candidates).is_none() {
        let first = &usual[..usual.len().min(MOST_READINGS_WITH_A_HEADER)];
        let search = |reading: &&Reading| crcs::search_after_header(reading);
        candidates.extend(search_all(parallel::all_threads(), first, search));
    }
}

/// Returns the best candidate that shows the symbols to be in their right order.
fn settled(candidates: &[Candidate]) -> Option<&Candidate> {
    let settling =
        candidates.iter().filter(|found| found.bits > SETTLING_BITS && found.depends_on_order);
    settling.max_by(|a, b| a.bits.total_cmp(&b.bits))
}

/// Searches the readings in one layout, as far as the limits allow.
fn search_in(layout: Rearrangement, usual: &[&Reading], field: Option<&Field>) -> Vec<Candidate> {
    let mut symbols = 0;
    let readings = usual.iter().copied().flat_map(layout).take(MOST_READINGS);
    let affordable = readings.take_while(|reading| {
        symbols += reading.symbols();
        symbols <= MOST_SYMBOLS
    });
    let readings = affordable.filter(|reading| !reading.telling_words().is_empty()).collect_vec();
    search_all(parallel::all_threads(), &readings, |reading| {
        let mut found = roots::search(reading, field, Effort::Quick);
        if reading.masks_in_turn.is_none() {
            found.extend(known::search(reading));
        }
        if divisors::may_have_generator(reading) {
            found.extend(divisors::search(reading));
        }
        found
    })
}

fn masks_in_turn(reading: &Reading) -> Variants<'_> {
    let most = reading.usual_length().map_or(0, |_| MOST_MASKS.min(reading.words.len() / 2));
    Box::new((2..=most).map(|masks| Reading {
        masks_in_turn: Some(masks),
        cost: reading.cost + 4.0,
        ..reading.clone()
    }))
}

/// Swaps the halves of each byte, its pairs of bits and its single bits, in every combination
/// that the usual readings lack.
fn bit_orders(reading: &Reading) -> Variants<'_> {
    let flips = (1..7).filter(|_| reading.width == 8 && reading.options.is_empty());
    Box::new(flips.flat_map(|flip: usize| {
        let order = [7, 6, 5, 4, 3, 2, 1, 0].map(|bit| bit ^ flip);
        let bytes = reading.changed(5.0, |word| in_bit_order(word, order));
        let bytes = bytes.with_option(&format!("--bit-order {}", order.iter().join("")));
        let bits = bytes.top_bits_first();
        [bits.without_padding(), vec![bits, bytes]].concat()
    }))
}

fn unequal_lengths(reading: &Reading) -> Variants<'_> {
    let depths =
        reading.depths().filter(|&depth| reading.depth.is_none() && !reading.is_divided_by(depth));
    Box::new(depths.map(|depth| Reading { is_ragged: true, ..reading.split(depth) }))
}

/// Lists the parity symbols that a codeword of this length may have.
fn parities(reading: &Reading, length: usize) -> std::ops::Range<usize> {
    let most = if reading.is_binary() { MOST_PARITY_BITS } else { MOST_PARITY_SYMBOLS };
    2..length.min(most + 1)
}

/// Reads the words backwards, unless the user has had that done.
fn low_first(reading: &Reading) -> Reading {
    if reading.options.iter().any(|option| option == LOW_FIRST) {
        return reading.clone();
    }
    reading.changed(2.0, |word| word.iter().rev().copied().collect()).with_option(LOW_FIRST)
}

/// Backwards, a word with each half lowest degree first is its parity and then its message.
fn halves(reading: &Reading) -> Variants<'_> {
    let length = if reading.depth.is_none() { reading.length() } else { 0 };
    let backwards = low_first(reading);
    Box::new(parities(reading, length).map(move |parity| {
        let rotated = |word: &[Symbol]| {
            let (first, rest) = word.split_at(parity.min(word.len()));
            [rest, first].concat()
        };
        Reading { parity: Some(parity), ..backwards.changed(3.0, rotated) }
            .with_option("--message-first")
    }))
}

/// A block that starts with its parity has it at the end when it is read backwards.
fn parity_apart(reading: &Reading) -> Variants<'_> {
    let depths =
        reading.depths().filter(|&depth| reading.depth.is_none() && reading.is_divided_by(depth));
    let sizes =
        depths.flat_map(|depth| iproduct!([depth], parities(reading, reading.length() / depth)));
    let ways =
        [reading.clone(), low_first(reading)].into_iter().dedup_by(|a, b| a.options == b.options);
    let ways = ways.collect_vec();
    Box::new(sizes.flat_map(move |(depth, parity)| {
        let interleaving = Interleaving { depth, apart: Some(BlockPart::Parity), parity };
        let joined = |block: &[Symbol]| {
            let mut block = block.to_vec();
            interleaving.join(BlockPart::Parity, &mut block, &mut []);
            block
        };
        let split = |blocks: &Reading| Reading {
            parity: Some(parity),
            has_parity_apart: true,
            ..blocks.changed(3.0, joined).split(depth)
        };
        ways.iter().map(split).collect_vec()
    }))
}
