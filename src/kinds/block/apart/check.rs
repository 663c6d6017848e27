//! A block is checked as its codewords are, one by one.

use itertools::Itertools;

use super::core::ApartCore;
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::kind::check::{
    Answer, Checked, Corrector, Model, Random, Sender, Status, Word, WordKind, WordMaker,
};
use crate::kinds::block::check::BlockModel;
use crate::reference::{BlockPart, Interleaving, indices_in_word, interleaved, substream};
use crate::simd::Simd;

/// One block in so many keeps its codewords that are beyond the code. They would spoil most others.
const BLOCKS_TO_ONE_BEYOND: u64 = 3;

impl Checked for ApartCore {
    fn model(&self, simd: Simd) -> Result<Box<dyn Model>> {
        let options = &self.plain.options;
        Ok(Box::new(ApartModel {
            of_a_codeword: BlockModel::new(&self.plain, simd)?,
            interleaving: self.interleaving,
            input: if options.is_decoder { BlockPart::Parity } else { BlockPart::Message },
            output: if options.strip_parity { BlockPart::Message } else { BlockPart::Parity },
        }))
    }

    fn word_maker(&self, simd: Simd) -> Result<Option<Box<dyn WordMaker>>> {
        let words = self.plain.word_maker(simd)?;
        Ok(words.map(|words| Box::new(ReceivedBlocks(words, self.interleaving)) as _))
    }

    fn directed_rounds(&self) -> Vec<(u64, &'static str)> {
        let (rounds, depth) = (self.plain.directed_rounds(), self.interleaving.depth as u64);
        rounds.into_iter().map(|(words, name)| (words.div_ceil(depth), name)).collect()
    }

    fn can_correct(&self) -> bool {
        self.plain.can_correct()
    }

    fn sender(&self, _: usize, _: Option<usize>, _: Simd) -> Result<Option<Sender>> {
        bail!(Options: "apart= changes no error rate; leave the key out")
    }

    fn check_bits(&self) -> usize {
        self.plain.check_bits()
    }
}

/// The codewords of a block that has `part` in it.
fn codewords(interleaving: Interleaving, part: BlockPart, block: &Word) -> Vec<Word> {
    let (mut block, depth) = (block.clone(), interleaving.depth);
    interleaving.join(part, &mut block.symbols, &mut block.erased);
    let word = |index| Word {
        erased: indices_in_word(&block.erased, index, depth),
        ..substream(&block.symbols, index, depth).into()
    };
    (0..depth).map(word).collect()
}

/// The block that has `part` in it, from the symbols of each of its codewords.
fn block_of(
    interleaving: Interleaving,
    part: BlockPart,
    words: impl IntoIterator<Item = Vec<Symbol>>,
) -> Vec<Symbol> {
    let mut block = interleaved(&Vec::from_iter(words)).into_owned();
    interleaving.separate(part, &mut block);
    block
}

#[derive(Clone)]
struct ApartModel {
    of_a_codeword: BlockModel,
    interleaving: Interleaving,
    /// The part that can be apart in what goes in, and in what comes out.
    input: BlockPart,
    output: BlockPart,
}

impl ApartModel {
    fn codewords(&self, block: &Word) -> Vec<Word> {
        codewords(self.interleaving, self.input, block)
    }

    fn answer(&self, word: &Word) -> Answer {
        let mut answers = Vec::new();
        self.of_a_codeword.clone().push(word, &mut answers);
        answers.remove(0)
    }
}

impl Model for ApartModel {
    fn push(&mut self, block: &Word, answers: &mut Vec<Answer>) {
        let each = self.codewords(block).iter().map(|word| self.answer(word)).collect_vec();
        let failed = each.iter().any(|answer| answer.status.failed);
        let corrected = each.iter().map(|answer| answer.status.corrected).filter(|_| !failed).sum();
        let (symbols, errors): (Vec<_>, Vec<_>) =
            each.into_iter().map(|answer| (answer.symbols, answer.errors)).unzip();
        let [symbols, errors] =
            [symbols, errors].map(|words| block_of(self.interleaving, self.output, words));
        let status = Status { failed, corrected };
        *answers = vec![Answer { symbols, status, errors, ..Answer::default() }];
    }

    fn after_reset(&self) -> Box<dyn Model> {
        Box::new(self.clone())
    }

    fn has_state(&self) -> bool {
        false
    }

    fn corrector(&self) -> Option<&dyn Corrector> {
        self.of_a_codeword.corrector().and(Some(self))
    }
}

impl Corrector for ApartModel {
    fn uncorrected(&self, block: &Word) -> Vec<Symbol> {
        let words = self.codewords(block);
        let uncorrected = words.iter().map(|word| self.of_a_codeword.uncorrected(word));
        block_of(self.interleaving, self.output, uncorrected)
    }

    fn count_errors(&self, block: &Word) -> usize {
        self.codewords(block).iter().map(|word| self.of_a_codeword.count_errors(word)).sum()
    }

    fn must_flag(&self, block: &Word) -> bool {
        let must_flag =
            |word| self.answer(word).status.failed && self.of_a_codeword.must_flag(word);
        self.codewords(block).iter().any(must_flag)
    }
}

/// Blocks of the words that the plain core is tried on.
struct ReceivedBlocks(Box<dyn WordMaker>, Interleaving);

impl WordMaker for ReceivedBlocks {
    fn make(&self, index: u64, rng: &mut Random, block: &mut Word) -> WordKind {
        let Self(maker, interleaving) = self;
        let (mut words, mut kinds) =
            (codewords(*interleaving, BlockPart::Parity, block), Vec::new());
        for (word, number) in words.iter_mut().zip(index * interleaving.depth as u64..) {
            let mut kind = maker.make(number, rng, word);
            let is_beyond = matches!(
                kind,
                WordKind::Beyond | WordKind::BeyondBurst | WordKind::Noise | WordKind::Degenerate
            );
            if is_beyond && !index.is_multiple_of(BLOCKS_TO_ONE_BEYOND) {
                (*word, kind) = (maker.without_errors(word).into(), WordKind::Clean);
            }
            kinds.push(kind);
        }
        let flags = |word: &Word| {
            (0..word.symbols.len()).map(|at| Symbol::from(word.erased.contains(&at))).collect()
        };
        let erased = block_of(*interleaving, BlockPart::Parity, words.iter().map(flags));
        block.erased = erased.iter().positions(|&flag| flag == 1).collect();
        block.symbols =
            block_of(*interleaving, BlockPart::Parity, words.into_iter().map(|word| word.symbols));
        kinds[0]
    }

    fn without_errors(&self, block: &Word) -> Vec<Symbol> {
        let Self(maker, interleaving) = self;
        let words = codewords(*interleaving, BlockPart::Parity, block);
        block_of(
            *interleaving,
            BlockPart::Parity,
            words.iter().map(|word| maker.without_errors(word)),
        )
    }
}
