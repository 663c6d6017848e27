//! From the planes that went in to each instance's words, and the model's answers to them.

use std::borrow::Cow;

use crate::field::Symbol;
use crate::kind::check::{Answer, Model, Word};
use crate::sim::Instances;
use crate::verify::block::Block;
use crate::verify::contract::Contract;
use crate::verify::monitor::Transaction;
use crate::verify::planes::PlanePacker;
use crate::verify::value::PinValue;

/// One word of one instance, and an answer that is due for it.
#[derive(Clone)]
pub(crate) struct ExpectedWord {
    /// Its place in its block, which goes by instance and then by codeword.
    pub place: usize,
    pub word: Word,
    /// A symbol that went in was X or Z, so there is no right answer.
    pub is_unknown: bool,
    pub answer: Answer,
}

/// The planes of a port, from which any instance's symbols can be had.
pub(super) struct Unpacked<'a, V, const W: usize> {
    planes: &'a [V],
    bits: usize,
    packer: PlanePacker<W>,
    pub unknowns: Instances<W>,
    block: Vec<Symbol>,
}

impl<'a, V: PinValue<W>, const W: usize> Unpacked<'a, V, W> {
    #[inline(always)]
    pub fn new(planes: &'a [V], bits: usize) -> Self {
        let mut packer = PlanePacker::new(bits);
        packer.load(planes);
        let unknowns = planes.iter().fold(Instances::ZERO, |any, plane| any | plane.unknowns());
        Self { planes, bits, packer, unknowns, block: Vec::new() }
    }

    /// Gives the symbols of one codeword of one instance. An unknown one may be anything.
    #[inline(always)]
    pub fn levels(&mut self, place: usize, depth: usize) -> Vec<Symbol> {
        self.packer.get(place / depth, self.planes.len() / self.bits, &mut self.block);
        self.block.iter().copied().skip(place % depth).step_by(depth).collect()
    }

    /// Gives the same symbols, with `None` for each that is unknown.
    #[inline(always)]
    pub fn symbols(&mut self, place: usize, depth: usize) -> Vec<Option<Symbol>> {
        let mut symbols: Vec<_> = self.levels(place, depth).into_iter().map(Some).collect();
        if self.unknowns.get(place / depth) {
            let planes = self.planes.chunks(self.bits).skip(place % depth).step_by(depth);
            for (symbol, bits) in symbols.iter_mut().zip(planes) {
                symbol.take_if(|_| bits.iter().any(|bit| bit.unknowns().get(place / depth)));
            }
        }
        symbols
    }
}

/// The model of each instance. One serves all if it has no state.
pub(super) struct Models<'a> {
    contract: &'a Contract,
    copies: Vec<Box<dyn Model>>,
    answers: Vec<Answer>,
}

impl<'a> Models<'a> {
    pub fn new(contract: &'a Contract) -> Self {
        Self { contract, copies: Vec::new(), answers: Vec::new() }
    }

    /// Counts the changes of lock in the first instance's model.
    pub fn lock_changes(&self) -> usize {
        self.copies.first().map_or(0, |model| model.lock_changes())
    }

    pub fn reset(&mut self) {
        self.copies.clear();
    }

    /// Runs the words at these places of a whole packet. Gives the cases of each packet that is due for it.
    /// If the monitor has not kept its data, that is taken from the block that was `sent`.
    #[inline(always)]
    pub fn run<V: PinValue<W>, const W: usize>(
        &mut self,
        input: &Transaction<V>,
        sent: Option<&Block<W>>,
        places: impl Iterator<Item = usize>,
    ) -> Vec<Vec<ExpectedWord>> {
        let (shape, model) = (&self.contract.interface().shape, &self.contract.spec.model);
        let known = |planes: &Vec<_>| planes.iter().copied().map(V::known).collect();
        let [data, erased]: [Cow<[V]>; 2] = match sent.filter(|_| input.data.is_empty()) {
            Some(block) => [&block.data, &block.erased].map(known),
            None => [&input.data, &input.erased].map(Cow::from),
        };
        let mut data = Unpacked::new(&data, shape.input.symbol_bits);
        let (mut erased, mut packets) = (Unpacked::new(&erased, 1), Vec::new());
        for place in places {
            let instance = place / shape.depth;
            let flags = erased.symbols(place, shape.depth);
            let is_unknown = flags.contains(&None)
                || (data.unknowns.get(instance)
                    && data.symbols(place, shape.depth).contains(&None));
            let word = Word {
                symbols: data.levels(place, shape.depth),
                erased: (0..flags.len()).filter(|&index| flags[index] == Some(1)).collect(),
                mode: input.frame.mode,
                tag: input.frame.tag,
                is_spoilt: !input.allowed.right,
                number: (input.number * shape.depth + place % shape.depth)
                    * usize::from(model.has_state()),
                ..Word::default()
            };
            let copy = if model.has_state() { instance } else { 0 };
            while self.copies.len() <= copy {
                self.copies.push(model.after_reset());
            }
            self.copies[copy].push(&word, &mut self.answers);
            packets.resize_with(packets.len().max(self.answers.len()), Vec::new);
            let words = std::iter::repeat_n(word, self.answers.len());
            for ((packet, answer), word) in
                packets.iter_mut().zip(self.answers.drain(..)).zip(words)
            {
                packet.push(ExpectedWord { place, word, is_unknown, answer });
            }
        }
        packets
    }
}
