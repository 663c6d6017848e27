//! Errors-and-erasures decoding of binary BCH and Reed-Solomon codes, on the stack.

use super::chien::{BLOCK, Chien};
use super::divider::{Divider, divider};
use super::locator::FastLocator;
use super::logs::{Log, Logs};
use super::packed::PackedSyndromes;
use super::steps::MAX_WORDS;
use super::syndromes::SyndromeTables;
#[cfg(target_arch = "x86_64")]
use super::vector::{VectorCoder, vector_coder};
use crate::code::Code;
use crate::field::Symbol;
use crate::simd::Simd;

/// Scratch arrays come in two sizes, since clearing the large ones would dominate a small code.
const FEW_CHECKS: usize = 32;
const MAX_CHECKS: usize = 256;

pub(in crate::reference) struct FastDecoder {
    code: Code,
    count: usize,
    /// In a binary narrow-sense code, S_2j = S_j^2 and every error value is 1.
    is_binary_narrow_sense: bool,
    /// For each position, the logarithms of 1/X and of X^-first.
    positions: Vec<(Log, Log)>,
    divider: Box<dyn Divider>,
    syndromes: SyndromeTables,
    chien: Chien,
    logs: Logs,
    pub simd: Simd,
    #[cfg(target_arch = "x86_64")]
    vector: Option<Box<dyn VectorCoder>>,
}

impl FastDecoder {
    /// Returns `None` for a code that only the textbook decoders take.
    pub fn new(code: &Code, simd: Simd) -> Option<Self> {
        let roots = code.roots().filter(|roots| roots.count <= MAX_CHECKS)?;
        let field = &roots.field;
        if !code.is_binary() && code.alphabet() != field {
            return None;
        }
        let divider = divider(code, simd)?;
        let logs = Logs::new(field);
        let position = |i| {
            let inverse = field.pow(field.inv(roots.base()), i);
            (logs.of(inverse), logs.of(field.pow(inverse, roots.first)))
        };
        let share = |bit, root| match divider.locate(bit) {
            (index, value)
                if index < code.parity() && usize::from(value) < code.alphabet().size() =>
            {
                field.mul(code.from_wire(value), field.pow(root, code.parity() - 1 - index))
            }
            _ => 0,
        };
        let words = (0..).take_while(|word| divider.locate(64 * word).0 < code.parity()).count();
        Some(Self {
            code: code.clone(),
            count: roots.count,
            is_binary_narrow_sense: code.is_binary() && roots.first == 1,
            positions: (0..code.n()).map(position).collect(),
            syndromes: SyndromeTables::new(roots, words, share),
            chien: Chien::new(roots, &logs),
            divider,
            #[cfg(target_arch = "x86_64")]
            vector: vector_coder(code, &logs, simd),
            logs,
            simd,
        })
    }

    /// Writes the parity of the first k symbols after them.
    pub fn encode(&self, word: &mut [Symbol]) {
        #[cfg(target_arch = "x86_64")]
        if let Some(vector) = &self.vector {
            return vector.encode(word);
        }
        self.divider.encode(word);
    }

    pub fn correct(&self, word: &mut [Symbol], erased: &[usize]) -> Option<usize> {
        if erased.len() > self.count {
            return None;
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(vector) = &self.vector {
            return vector.correct(word, erased, &self.logs);
        }
        let mut buffer = [0; MAX_WORDS];
        let remainder = self.divider.remainder(word, &mut buffer);
        self.find_errors(&self.syndromes, remainder, erased, &mut |index, error| {
            word[index] ^= error
        })
    }

    /// Corrects a binary word of 8 bits a byte, whose spare bits are zeros.
    pub fn correct_packed(&self, word: &mut [u8], packed: &PackedSyndromes) -> Option<usize> {
        let mut buffer = [0; MAX_WORDS];
        let remainder = packed.remainder(word, &mut buffer);
        let mut flip = |index: usize, error| word[index / 8] ^= (error as u8) << (7 - index % 8);
        self.find_errors(&packed.tables, remainder, &[], &mut flip)
    }

    /// Unless the word fails, `correct` is given the index and the value of each error.
    #[inline]
    fn find_errors(
        &self,
        tables: &SyndromeTables,
        remainder: &[u64],
        erased: &[usize],
        correct: &mut dyn FnMut(usize, Symbol),
    ) -> Option<usize> {
        if remainder.iter().all(|&bits| bits == 0) {
            return Some(0);
        }
        self.simd.run(
            #[inline(always)]
            || match self.count {
                ..=FEW_CHECKS => {
                    self.solve::<{ FEW_CHECKS + 1 }>(tables, remainder, erased, correct)
                }
                _ => self.solve::<{ MAX_CHECKS + 1 }>(tables, remainder, erased, correct),
            },
        )
    }

    /// `SIZE` is the room for a locator's coefficients.
    #[inline(always)]
    fn solve<const SIZE: usize>(
        &self,
        tables: &SyndromeTables,
        remainder: &[u64],
        erased: &[usize],
        correct: &mut dyn FnMut(usize, Symbol),
    ) -> Option<usize> {
        let (logs, last) = (&self.logs, self.positions.len() - 1);
        let mut values = [0; SIZE];
        tables.compute(remainder, &mut values);
        let mut syndromes = [0; SIZE];
        for (log, &value) in syndromes.iter_mut().zip(&values[..self.count]) {
            *log = logs.of(value);
        }

        let mut locator = FastLocator::<SIZE>::one(logs);
        for &index in erased {
            let (inverse, _) = self.positions[last - index];
            locator.add_root(logs.subtract(0, inverse), logs);
        }
        let only_flips = self.is_binary_narrow_sense && erased.is_empty();
        locator.extend_to_errors(&syndromes[..self.count], only_flips, logs)?;

        let mut roots = [(0, 0); SIZE];
        let roots = &mut roots[..locator.length];
        self.find_roots(&locator, roots)?;
        if only_flips {
            roots.iter_mut().for_each(|(_, value)| *value = 1);
        } else {
            self.forney(&locator, &syndromes, roots)?;
        }

        let mut changed = 0;
        for &(position, value) in &*roots {
            correct(last - usize::from(position), self.code.to_wire(value));
            changed += usize::from(value != 0);
        }
        Some(changed)
    }

    /// Fills `roots` with positions and the sum of the locator's odd terms there, or fails.
    #[inline(always)]
    fn find_roots<const SIZE: usize>(
        &self,
        locator: &FastLocator<SIZE>,
        roots: &mut [(u16, Symbol)],
    ) -> Option<()> {
        let mut terms = locator.values;
        let mut found = 0;
        for block in (0..self.positions.len()).step_by(BLOCK) {
            let masks = self.chien.next_block(&mut terms[1..=roots.len()], &self.logs);
            for (i, mut candidates) in masks.into_iter().enumerate() {
                while candidates != 0 {
                    let position = block + 64 * i + candidates.trailing_zeros() as usize;
                    candidates &= candidates - 1;
                    let &(inverse, _) = self.positions.get(position)?;
                    let (even, odd) = self.logs.evaluate(locator.logs(), inverse);
                    roots[found] = (position as u16, odd);
                    found += usize::from(even == odd);
                    if found == roots.len() {
                        return Some(());
                    }
                }
            }
        }
        None
    }

    /// Replaces each root's odd terms by its error value. In characteristic 2 the odd
    /// terms are x sigma'(x), so e = X^-first omega(1/X) / odd.
    #[inline(always)]
    fn forney<const SIZE: usize>(
        &self,
        locator: &FastLocator<SIZE>,
        syndromes: &[Log],
        roots: &mut [(u16, Symbol)],
    ) -> Option<()> {
        let logs = &self.logs;
        let mut omega = [0; SIZE];
        let omega = &mut omega[..roots.len()];
        for (degree, coefficient) in omega.iter_mut().enumerate() {
            *coefficient = logs.of(logs.convolve(locator.logs(), syndromes, degree));
        }
        let mut all_bits = 0;
        for (position, value) in roots {
            let (inverse, factor) = self.positions[usize::from(*position)];
            let (even, odd) = logs.evaluate(omega, inverse);
            *value = logs.product(logs.of(even ^ odd), logs.subtract(factor, logs.of(*value)));
            all_bits |= *value;
        }
        (usize::from(all_bits) < self.code.alphabet().size()).then_some(())
    }
}
