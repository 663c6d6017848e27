//! The ways in which a capture may be meant.

use itertools::{Itertools, iproduct};

use crate::field::Symbol;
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
    fn with_words(&self, words: Vec<Vec<Symbol>>) -> Self {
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
        let counts = self.words.iter().map(Vec::len).counts();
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

    fn changed(&self, cost: f64, change: impl Fn(&[Symbol]) -> Vec<Symbol>) -> Self {
        let words = self.words.iter().map(|word| change(word)).collect();
        Self { cost: self.cost + cost, ..self.with_words(words) }
    }

    fn with_option(mut self, option: &str) -> Self {
        self.options.push(option.into());
        self
    }

    fn with_remark(mut self, remark: &str) -> Self {
        self.remarks.push(remark.into());
        self
    }

    /// Reads its bytes as bits, in both orders.
    fn as_bits(&self) -> Vec<Self> {
        let bits = |order: [usize; 8]| {
            let bits_of = |word: &[Symbol]| {
                word.iter().flat_map(|byte| order.map(|bit| byte >> bit & 1)).collect()
            };
            let bits = Self { width: 1, is_of_bytes: true, ..self.changed(1.0, bits_of) };
            if self.width == 0 {
                bits.with_remark("Each number is a byte of 8 bits.")
            } else {
                bits
            }
        };
        let lowest_first = bits([0, 1, 2, 3, 4, 5, 6, 7]).with_option("--lsb-first");
        vec![bits([7, 6, 5, 4, 3, 2, 1, 0]), Self { cost: lowest_first.cost + 1.0, ..lowest_first }]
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
    fn without_padding(&self) -> Vec<Self> {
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

    fn deinterleaved(&self) -> Vec<Self> {
        let length =
            self.usual_length().filter(|_| !self.is_binary() && self.largest() < 1024).unwrap_or(0);
        let split = |depth: usize| {
            let words = iproduct!(&self.words, 0..depth)
                .map(|(block, first)| block.iter().copied().skip(first).step_by(depth).collect());
            let reading =
                Self { cost: self.cost + 5.0, ..self.with_words(words.take(MOST_WORDS).collect()) };
            reading.with_option(&format!("--interleave {depth}"))
        };
        let fits =
            |&depth: &usize| length.is_multiple_of(depth) && (3..1024).contains(&(length / depth));
        (2..=DEEPEST_INTERLEAVING).filter(fits).map(split).collect()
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
            mirrors.push(turned.with_remark("The bits of each symbol are reversed."));
        }
        mirrors.into_iter().map(|mirror| Self { is_mirrored: true, ..mirror }).collect()
    }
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
