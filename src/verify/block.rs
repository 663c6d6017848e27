//! The stimulus of one packet for every instance at once, as planes.

use itertools::Itertools;
use strum::EnumCount;

use super::contract::Contract;
use super::planes::{PlanePacker, packing_order};
use super::spec::{error_format, transmit};
use crate::field::Symbol;
use crate::interface::{Interface, Role};
use crate::kind::check::{Answer, Coverage, Frame, Model, Word, WordKind};
use crate::sim::Instances;

/// A word for each instance, or several that are interleaved. All have one frame.
///
/// A plane holds one bit of every instance. Planes are in the order of their symbols.
#[derive(Clone, Default)]
pub(crate) struct Block<const W: usize> {
    pub frame: Frame,
    pub data: Vec<Instances<W>>,
    /// A plane for each symbol, if the core takes erasures.
    pub erased: Vec<Instances<W>>,
    pub numbering: Numbering,
    pub kinds: [u64; WordKind::COUNT],
    pub prediction: Option<Prediction<W>>,
}

/// The numbers in its run of a block's words. They go by instance, and then by codeword.
#[derive(Clone, Copy, Default)]
pub(crate) struct Numbering {
    pub first: u64,
    /// Words past so many only fill up the last round of a run, and are not judged.
    pub count: usize,
}

/// What the model gives for a block. An instance that gives just this needs no closer look.
#[derive(Clone, Default)]
pub(crate) struct Prediction<const W: usize> {
    pub data: Vec<Instances<W>>,
    pub errors: Vec<Instances<W>>,
    /// Each codeword's failure flag, and then its count.
    pub status: Vec<Instances<W>>,
    pub coverage: Coverage,
}

/// The words of some instances that share a handshake.
pub(crate) trait WordSource {
    fn instances(&self) -> usize {
        1
    }

    /// Says whether they are a user's, and so must not pass through the kind's transmitter.
    fn are_as_sent(&self) -> bool {
        false
    }

    /// Counts each instance's blocks. It may say `usize::MAX` until the last has been made.
    fn blocks(&self) -> usize;

    fn numbering(&self, block: usize) -> Numbering;

    /// Makes a word in the space of an earlier one. Its `place` goes by instance, and then by codeword.
    fn fill(&mut self, block: usize, place: usize, word: &mut Word) -> WordKind;
}

/// Makes the blocks of a stream, in the order of sending.
pub(crate) trait Blocks<const W: usize> {
    /// It may say `usize::MAX` until the last has been made.
    fn count(&self) -> usize;

    fn numbering(&self, number: usize) -> Numbering;

    /// Makes a block in the space of an earlier one.
    fn make(&mut self, number: usize, block: &mut Block<W>);

    /// Says whether a block is the same each time that it is sent.
    fn is_repeatable(&self) -> bool {
        true
    }

    /// Takes note that the core has been reset.
    fn reset(&mut self) {}
}

/// Packs words into blocks, each with its prediction if the model has no state.
pub(super) struct PackedWords<'a, S, const W: usize> {
    contract: &'a Contract,
    words: S,
    packer: BlockPacker<W>,
    model: Option<Box<dyn Model>>,
    /// There is one for each instance, if the kind has any.
    transmitters: Vec<Box<dyn Model>>,
    word: Word,
    answers: Vec<Answer>,
}

impl<'a, S: WordSource, const W: usize> PackedWords<'a, S, W> {
    pub fn new(contract: &'a Contract, words: S) -> Self {
        let spec = &contract.spec;
        let transmitter = spec.transmitter.as_ref().filter(|_| !words.are_as_sent());
        let copies = transmitter.into_iter().cycle().take(words.instances());
        Self {
            contract,
            packer: BlockPacker::new(&spec.interface),
            model: spec.is_predictable().then(|| spec.model.after_reset()),
            transmitters: copies.map(|own| own.after_reset()).collect(),
            words,
            word: Word::default(),
            answers: Vec::new(),
        }
    }

    #[inline(always)]
    fn pack(&mut self, number: usize, block: &mut Block<W>) {
        let Self { contract, words, packer, word, answers, .. } = self;
        let (depth, numbering) = (contract.interface().shape.depth, words.numbering(number));
        let (mut kinds, mut coverage) = ([0; WordKind::COUNT], Coverage::default());
        for (instance, codeword) in packing_order(words.instances()).cartesian_product(0..depth) {
            let place = instance * depth + codeword;
            let kind = words.fill(number, place, word);
            contract.fit(word);
            if let Some(transmitter) = self.transmitters.get_mut(instance) {
                transmit(&mut **transmitter, word, answers);
            }
            packer.put_word(instance, codeword, word);
            kinds[kind as usize] += u64::from(place < numbering.count);
            if place == 0 {
                block.frame = word.frame();
            }
            let Some(model) = &mut self.model else { continue };
            model.push(word, answers);
            packer.put_answer(instance, codeword, &answers[0]);
            if place < numbering.count {
                coverage.count_word(word.erased.len(), answers[0].status);
            }
        }
        (block.numbering, block.kinds) = (numbering, kinds);
        packer.take_words(block);
        if self.model.is_some() {
            packer.take_answers(contract.interface(), block).coverage = coverage;
        }
    }
}

impl<S: WordSource, const W: usize> Blocks<W> for PackedWords<'_, S, W> {
    fn count(&self) -> usize {
        self.words.blocks()
    }

    fn numbering(&self, number: usize) -> Numbering {
        self.words.numbering(number)
    }

    fn make(&mut self, number: usize, block: &mut Block<W>) {
        self.contract.spec.simd.run(
            #[inline(always)]
            || self.pack(number, block),
        );
    }

    fn is_repeatable(&self) -> bool {
        self.transmitters.is_empty()
    }

    fn reset(&mut self) {
        self.transmitters.iter_mut().for_each(|own| *own = own.after_reset());
    }
}

/// Takes each instance's words and answers one by one, and turns them into planes.
pub(crate) struct BlockPacker<const W: usize> {
    data_in: Interleaver<W>,
    erased: Interleaver<W>,
    data_out: Interleaver<W>,
    errors: Interleaver<W>,
    status: Interleaver<W>,
    flags: Vec<Symbol>,
}

/// A packer that takes a block's codewords one by one.
struct Interleaver<const W: usize> {
    packer: PlanePacker<W>,
    depth: usize,
    /// The instance's block so far.
    symbols: Vec<Symbol>,
}

impl<const W: usize> Interleaver<W> {
    #[inline(always)]
    fn put(&mut self, instance: usize, codeword: usize, symbols: &[Symbol]) {
        if self.depth == 1 {
            return self.packer.put(instance, symbols);
        }
        self.symbols.resize(symbols.len() * self.depth, 0);
        let places = self.symbols[codeword..].iter_mut().step_by(self.depth);
        places.zip(symbols).for_each(|(place, &symbol)| *place = symbol);
        if codeword + 1 == self.depth {
            self.packer.put(instance, &self.symbols);
        }
    }
}

impl<const W: usize> BlockPacker<W> {
    pub fn new(interface: &Interface) -> Self {
        let shape = &interface.shape;
        let of = |bits| Interleaver {
            packer: PlanePacker::new(bits),
            depth: shape.depth,
            symbols: Vec::new(),
        };
        Self {
            data_in: of(shape.input.symbol_bits),
            erased: of(shape.erasures.into()),
            data_out: of(shape.output.symbol_bits),
            errors: of(if interface.has(Role::OutErrors) {
                error_format(interface).symbol_bits
            } else {
                0
            }),
            status: of(shape.status_bits),
            flags: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn put_word(&mut self, instance: usize, codeword: usize, word: &Word) {
        self.data_in.put(instance, codeword, &word.symbols);
        if self.erased.packer.has_bits() {
            self.flags.clear();
            self.flags.resize(word.symbols.len(), 0);
            word.erased.iter().for_each(|&index| self.flags[index] = 1);
            self.erased.put(instance, codeword, &self.flags);
        }
    }

    #[inline(always)]
    pub fn put_answer(&mut self, instance: usize, codeword: usize, answer: &Answer) {
        self.data_out.put(instance, codeword, &answer.symbols);
        if !answer.errors.is_empty() {
            self.errors.put(instance, codeword, &answer.errors);
        }
        if self.status.packer.has_bits() {
            self.status.put(instance, codeword, &[answer.status.to_bits()]);
        }
    }

    /// Replaces the inputs of a block, which has its frame already.
    #[inline(always)]
    pub fn take_words(&mut self, block: &mut Block<W>) {
        let symbols = block.frame.symbols * self.data_in.depth;
        self.data_in.packer.take(&mut block.data, symbols);
        self.erased.packer.take(&mut block.erased, symbols);
    }

    #[inline(always)]
    pub fn take_answers<'b>(
        &mut self,
        interface: &Interface,
        block: &'b mut Block<W>,
    ) -> &'b mut Prediction<W> {
        let (depth, prediction) = (self.data_out.depth, block.prediction.get_or_insert_default());
        let symbols = block.frame.symbols_out(interface) * depth;
        self.data_out.packer.take(&mut prediction.data, symbols);
        self.errors.packer.take(&mut prediction.errors, symbols);
        self.status.packer.take(&mut prediction.status, depth);
        prediction
    }
}
