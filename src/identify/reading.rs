//! The ways in which a capture may be meant.

use itertools::{Itertools, iproduct};

use crate::field::Symbol;
use crate::reference::substream;
use crate::text::plural;

/// More words than this would add nothing.
pub(crate) const MOST_WORDS: usize = 64;

/// A search looks at so many words. All are counted afterwards.
pub(super) const WORDS_SEARCHED: usize = 15;

/// A stream is cut in many ways, so each cut keeps about so many symbols.
#[cfg(feature = "cli")]
const SYMBOLS_A_CUT: usize = 1 << 15;
#[cfg(feature = "cli")]
const FEWEST_WORDS_A_CUT: usize = 12;

const DEEPEST_INTERLEAVING: usize = 16;

/// The longest word of any code.
#[cfg(feature = "cli")]
const LONGEST_WORD: usize = 1 << 16;

#[derive(Clone, Default)]
pub(crate) struct Reading {
    /// The words are in transmission order.
    pub words: Vec<Vec<Symbol>>,
    /// The bits that each symbol was written in, or 0 for numbers of any size.
    pub width: usize,
    /// The zeros that may stand before a binary word, to fill a hex digit.
    pub leading_pad: usize,
    /// What `decode` needs to read the capture so.
    pub options: Vec<String>,
    /// What no option can tell it.
    pub remarks: Vec<String>,
    /// The bits that it takes to choose this reading.
    pub cost: f64,
    /// Its symbols or their bits are reversed, which gives the mirror image of the code.
    pub is_mirrored: bool,
    /// Its words were whole bytes, and `trimmed` bits of each were taken for padding.
    pub is_of_bytes: bool,
    pub trimmed: usize,
    /// Its words are known to have none of the rarer layouts.
    pub has_usual_layout: bool,
    /// The codewords of the interleaved blocks that it was taken out of.
    pub depth: Option<usize>,
    /// Those had their parity codeword by codeword.
    pub has_parity_apart: bool,
    /// Its words differ in length, and that is no damage.
    pub is_ragged: bool,
    /// Its words are in order only if their code has so many parity symbols.
    pub parity: Option<usize>,
    /// So many masks take turns.
    pub masks_in_turn: Option<usize>,
}

impl Reading {
    pub fn new(words: Vec<Vec<Symbol>>, width: usize) -> Self {
        Self { words, width, ..Self::default() }
    }

    /// Lists each way to cut a stream of `total` symbols, which starts with this one word, into words.
    #[cfg(feature = "cli")]
    pub fn cuts(&self, total: usize) -> Vec<Self> {
        let lengths = (3..=total.min(LONGEST_WORD))
            .filter(|&length| total.is_multiple_of(length))
            .collect_vec();
        let cost = (lengths.len() as f64).log2();
        let cut = |length: usize| {
            let words = (SYMBOLS_A_CUT / length).clamp(FEWEST_WORDS_A_CUT, MOST_WORDS);
            Self { cost, ..self.first_words(length, words) }
        };
        lengths.into_iter().map(cut).collect()
    }

    #[cfg(feature = "cli")]
    pub fn cut(&self, length: usize) -> Self {
        self.first_words(length, MOST_WORDS)
    }

    #[cfg(feature = "cli")]
    fn first_words(&self, length: usize, count: usize) -> Self {
        self.with_words(self.words[0].chunks_exact(length).take(count).map_into().collect())
    }

    /// Unlike `clone`, this does not copy the words that it replaces.
    pub(super) fn with_words(&self, words: Vec<Vec<Symbol>>) -> Self {
        Self { words, options: self.options.clone(), remarks: self.remarks.clone(), ..*self }
    }

    pub(super) fn symbols(&self) -> usize {
        self.words.iter().map(Vec::len).sum()
    }

    pub(super) fn is_binary(&self) -> bool {
        self.largest() <= 1
    }

    pub(super) fn largest(&self) -> Symbol {
        self.words.iter().flatten().copied().max().unwrap_or(0)
    }

    /// Says whether its symbols may be bytes of something else.
    pub(super) fn has_bytes(&self) -> bool {
        self.width == 8 || (self.width == 0 && (16..256).contains(&self.largest()))
    }

    pub(super) fn longest(&self) -> usize {
        self.words.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// Returns the length of most words, or else of the longest. A minority of other lengths is damage.
    pub(super) fn length(&self) -> usize {
        self.usual_length().unwrap_or(self.longest())
    }

    pub(super) fn usual_length(&self) -> Option<usize> {
        let counts = self.words.iter().map(Vec::len).filter(|_| !self.is_ragged).counts();
        counts
            .into_iter()
            .find(|&(_, count)| 4 * count > 3 * self.words.len())
            .map(|(length, _)| length)
    }

    /// Picks some of the words that say anything: each once, and none of one symbol over and over.
    pub(super) fn telling_words(&self) -> Vec<&[Symbol]> {
        let length = self.usual_length();
        let fits = |word: &&[Symbol]| {
            length.is_none_or(|length| word.len() == length) && !word.iter().all_equal()
        };
        let all = self.words.iter().map(Vec::as_slice).filter(fits).unique().collect_vec();
        let count = all.len().min(WORDS_SEARCHED);
        (0..count).map(|index| all[index * all.len() / count]).collect()
    }

    pub(super) fn changed(&self, cost: f64, change: impl Fn(&[Symbol]) -> Vec<Symbol>) -> Self {
        let words = self.words.iter().map(|word| change(word)).collect();
        Self { cost: self.cost + cost, ..self.with_words(words) }
    }

    pub(super) fn with_option(mut self, option: &str) -> Self {
        self.options.push(option.into());
        self
    }

    fn with_remark(mut self, remark: &str) -> Self {
        self.remarks.push(remark.into());
        self
    }

    /// Reads its bytes as bits, in both orders.
    fn as_bits(&self) -> Vec<Self> {
        let lowest_first = self.changed(1.0, |word| in_bit_order(word, [0, 1, 2, 3, 4, 5, 6, 7]));
        vec![self.top_bits_first(), lowest_first.with_option("--lsb-first").top_bits_first()]
    }

    /// Reads each of its bytes as bits, from the top one down.
    pub(super) fn top_bits_first(&self) -> Self {
        let bits_of = |word: &[Symbol]| {
            word.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1)).collect()
        };
        let bits = Self { width: 1, is_of_bytes: true, ..self.changed(1.0, bits_of) };
        if self.width == 0 { bits.with_remark("Each number is a byte of 8 bits.") } else { bits }
    }

    /// The sum of each word and the next that has the same mask, if masks take turns. Those have no mask.
    pub(super) fn without_turns(&self) -> Self {
        let Some(period) = self.masks_in_turn else { return self.clone() };
        let sum =
            |(a, b): (&Vec<Symbol>, &Vec<Symbol>)| a.iter().zip(b).map(|(a, b)| a ^ b).collect();
        self.with_words(self.words.iter().zip(&self.words[period..]).map(sum).collect())
    }

    /// Reads its bits as bytes, top bit first, if every word is whole ones.
    pub(super) fn as_bytes(&self) -> Option<Self> {
        let byte = |bits: &[Symbol]| bits.iter().fold(0, |byte, bit| byte << 1 | bit);
        let bytes = || self.changed(1.0, |word| word.chunks(8).map(byte).collect());
        let are_whole = self.words.iter().all(|word| word.len().is_multiple_of(8));
        are_whole.then(|| {
            Self { width: 8, ..bytes() }.with_remark("Each 8 bits are a byte, top bit first.")
        })
    }

    /// Returns the readings that drop each number of bits at either end that may be padding.
    pub(super) fn without_padding(&self) -> Vec<Self> {
        let is_usual = |test: &dyn Fn(&[Symbol]) -> bool| {
            2 * self.words.iter().filter(|word| test(word)).count() > self.words.len()
        };
        let is_lead = |&bits: &usize| {
            is_usual(&|word| word.len() > bits + 2 && word[..bits].iter().all(|&bit| bit == 0))
        };
        let is_tail = |&bits: &usize| {
            is_usual(&|word| word.len() > bits + 2 && word[word.len() - bits..].iter().all_equal())
        };
        let tails =
            (1..=7 * usize::from(self.is_of_bytes)).take_while(is_tail).map(|bits| (0, bits));
        let trims = (1..=self.leading_pad).take_while(is_lead).map(|bits| (bits, 0)).chain(tails);
        let trim = |(lead, tail): (usize, usize)| {
            let middle = |word: &[Symbol]| {
                word.get(lead..word.len().saturating_sub(tail)).unwrap_or_default().into()
            };
            let trimmed = Self { trimmed: lead + tail, ..self.changed(2.0, middle) };
            let remark = format!("Each word is followed by {} of padding.", plural(tail, "bit"));
            if tail > 0 { trimmed.with_remark(&remark) } else { trimmed }
        };
        trims.map(trim).collect()
    }

    /// Lists each depth at which its words may be interleaved blocks, whether or not that divides them.
    pub(super) fn depths(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        let length = if !self.is_binary() && self.largest() < 1024 { self.length() } else { 0 };
        (2..=DEEPEST_INTERLEAVING).filter(move |depth| (3..1024).contains(&(length / depth)))
    }

    /// Says whether its words are blocks of so many codewords of one length.
    pub(super) fn is_divided_by(&self, depth: usize) -> bool {
        self.usual_length().is_some_and(|length| length.is_multiple_of(depth))
    }

    /// Reads each word as a block of so many codewords.
    pub(super) fn split(&self, depth: usize) -> Self {
        let words =
            iproduct!(&self.words, 0..depth).map(|(block, first)| substream(block, first, depth));
        let words = self.with_words(words.take(MOST_WORDS).collect());
        Self { cost: self.cost + 5.0, depth: Some(depth), ..words }
            .with_option(&interleave_option(depth))
    }

    fn deinterleaved(&self) -> Vec<Self> {
        self.depths()
            .filter(|&depth| self.is_divided_by(depth))
            .map(|depth| self.split(depth))
            .collect()
    }

    fn mirrors(&self) -> Vec<Self> {
        let mut mirrors = vec![
            self.changed(3.0, |word| word.iter().rev().copied().collect())
                .with_option("--low-first"),
        ];
        if !self.is_binary() {
            let spare = self.largest().leading_zeros();
            let turned = self.changed(4.0, |word| {
                word.iter().map(|symbol| symbol.reverse_bits() >> spare).collect()
            });
            let turned = turned.with_remark("The bits of each symbol are reversed.");
            let are_bytes = self.width == 8 && spare == 8;
            mirrors.push(if are_bytes {
                turned.with_option("--bit-order 01234567")
            } else {
                turned
            });
        }
        mirrors.into_iter().map(|mirror| Self { is_mirrored: true, ..mirror }).collect()
    }
}

pub(super) fn interleave_option(depth: usize) -> String {
    format!("--interleave {depth}")
}

/// Makes each byte of the bits that `order` lists, from its top bit down.
pub(super) fn in_bit_order(bytes: &[Symbol], order: [usize; 8]) -> Vec<Symbol> {
    bytes.iter().map(|byte| order.iter().fold(0, |sent, bit| sent << 1 | byte >> bit & 1)).collect()
}

/// Adds the readings that follow from these, and drops any duplicates.
pub(super) fn with_variants(mut readings: Vec<Reading>) -> Vec<Reading> {
    let mut add = |more: &dyn Fn(&Reading) -> Vec<Reading>| {
        readings.extend(readings.iter().flat_map(more).collect_vec())
    };
    add(&|reading| if reading.has_bytes() { reading.as_bits() } else { Vec::new() });
    add(&|reading| if reading.width == 1 { reading.without_padding() } else { Vec::new() });
    add(&Reading::deinterleaved);
    add(&|reading| if reading.options.is_empty() { reading.mirrors() } else { Vec::new() });
    readings.retain(|reading| !reading.telling_words().is_empty());
    // Readings of bytes come first, since they know of their padding.
    readings.sort_by_key(|reading| (reading.is_mirrored, !reading.is_of_bytes));
    readings.into_iter().unique_by(|reading| reading.words.clone()).collect()
}
