//! Division of a word of symbols by g(x), which packs them 64 bits at a time.

use super::steps::{Buffer, DivisionSteps, MAX_WORDS, Register, store};
use crate::code::Code;
use crate::field::{Poly, Symbol};
use crate::simd::Simd;

/// Hides the sizes, which must be constants for the remainder to stay in registers.
pub(in crate::reference) trait Divider:
    Send + Sync + std::panic::RefUnwindSafe
{
    /// Writes the parity of the first k symbols after them.
    fn encode(&self, word: &mut [Symbol]);

    /// Packs word mod g into the start of `buffer`, and returns that part.
    fn remainder<'a>(&self, word: &[Symbol], buffer: &'a mut Buffer) -> &'a [u64];

    /// Which symbol of the remainder a packed bit belongs to, from the first, and its value there.
    fn locate(&self, bit: usize) -> (usize, Symbol);
}

/// Builds the divider of a code of characteristic 2 that has a generator, unless its remainder is too wide.
pub(in crate::reference) fn divider(code: &Code, simd: Simd) -> Option<Box<dyn Divider>> {
    let generator = code.generator()?;
    match (code.alphabet().characteristic(), code.symbol_bits()) {
        (2, 1) => with_symbols::<64>(code, generator, simd),
        (2, ..=8) => with_symbols::<8>(code, generator, simd),
        (2, _) => with_symbols::<4>(code, generator, simd),
        _ => None,
    }
}

fn with_symbols<const SYMBOLS: usize>(
    code: &Code,
    generator: &Poly,
    simd: Simd,
) -> Option<Box<dyn Divider>> {
    Some(match generator.degree().div_ceil(SYMBOLS) {
        1 => Box::new(Sliced::<SYMBOLS, 0>::new(code, generator, simd)),
        2 => Box::new(Sliced::<SYMBOLS, 1>::new(code, generator, simd)),
        3..=5 => Box::new(Sliced::<SYMBOLS, 4>::new(code, generator, simd)),
        6..=9 => Box::new(Sliced::<SYMBOLS, 8>::new(code, generator, simd)),
        10..=MAX_WORDS => {
            Box::new(Sliced::<SYMBOLS, { MAX_WORDS - 1 }>::new(code, generator, simd))
        }
        _ => return None,
    })
}

/// A remainder with `SYMBOLS` symbols in each word, highest degree first and padded with
/// zeros at the end. It stays in the wire's basis, since that change is linear too.
struct Sliced<const SYMBOLS: usize, const TAIL: usize> {
    steps: DivisionSteps<TAIL>,
    k: usize,
    simd: Simd,
}

impl<const SYMBOLS: usize, const TAIL: usize> Sliced<SYMBOLS, TAIL> {
    const BITS: usize = 64 / SYMBOLS;

    fn new(code: &Code, generator: &Poly, simd: Simd) -> Self {
        let (field, parity) = (code.alphabet(), generator.degree());
        let row = |bit: usize| {
            let (slot, value) = Self::slot_and_value(bit);
            if usize::from(value) >= field.size() {
                return [0; MAX_WORDS];
            }
            let term = Poly::new(vec![code.from_wire(value)]).shifted(parity + SYMBOLS - 1 - slot);
            let remainder = term.div_rem(generator, field).1.padded(parity);
            let sent: Vec<_> = remainder.iter().rev().map(|&s| code.to_wire(s)).collect();
            let mut words = [0; MAX_WORDS];
            Self::add_parity(&mut words, &sent);
            words
        };
        let rows: Vec<_> = (0..64).map(row).collect();
        Self { steps: DivisionSteps::new(&rows), k: code.k(), simd }
    }

    /// Where a symbol sits in its word. The tables allow any order, and in
    /// this one four adjacent symbols go in with a single load and shift.
    #[inline(always)]
    fn shift(slot: usize) -> usize {
        16 * (slot % 4) + Self::BITS * (slot / 4)
    }

    fn slot_and_value(bit: usize) -> (usize, Symbol) {
        (bit / 16 + bit % 16 / Self::BITS * 4, 1 << (bit % Self::BITS))
    }

    #[inline(always)]
    fn pack(symbols: &[Symbol; SYMBOLS]) -> u64 {
        let mut word = 0;
        for (i, &[a, b, c, d]) in symbols.as_chunks().0.iter().enumerate() {
            let four = u64::from(a) | u64::from(b) << 16 | u64::from(c) << 32 | u64::from(d) << 48;
            word |= four << Self::shift(4 * i);
        }
        word
    }

    #[inline(always)]
    fn pack_part(symbols: &[Symbol], first_slot: usize) -> u64 {
        let slots = symbols.iter().zip(first_slot..);
        slots.fold(0, |word, (&s, slot)| word | u64::from(s) << Self::shift(slot))
    }

    #[inline(always)]
    fn add_parity(words: &mut [u64], parity: &[Symbol]) {
        let (whole, rest) = parity.as_chunks();
        for (word, symbols) in words.iter_mut().zip(whole) {
            *word ^= Self::pack(symbols);
        }
        if let Some(word) = words.get_mut(whole.len()) {
            *word ^= Self::pack_part(rest, 0);
        }
    }

    /// x^(n-k) message(x) mod g.
    #[inline(always)]
    fn divide(&self, message: &[Symbol]) -> Register<TAIL> {
        let (start, whole) = message.as_rchunks();
        let mut remainder =
            self.steps.step((0, [0; TAIL]), Self::pack_part(start, SYMBOLS - start.len()));
        for symbols in whole {
            remainder = self.steps.step(remainder, Self::pack(symbols));
        }
        remainder
    }

    #[inline(always)]
    fn unpack(word: u64, symbols: &mut [Symbol]) {
        for (slot, symbol) in symbols.iter_mut().enumerate() {
            *symbol = (word >> Self::shift(slot)) as Symbol & (Symbol::MAX >> (16 - Self::BITS));
        }
    }
}

impl<const SYMBOLS: usize, const TAIL: usize> Divider for Sliced<SYMBOLS, TAIL> {
    fn encode(&self, word: &mut [Symbol]) {
        let (message, parity) = word.split_at_mut(self.k);
        self.simd.run(
            #[inline(always)]
            || {
                let (head, tail) = self.divide(message);
                for (i, symbols) in parity.chunks_mut(SYMBOLS).enumerate() {
                    Self::unpack(if i == 0 { head } else { tail[i - 1] }, symbols);
                }
            },
        );
    }

    fn remainder<'a>(&self, word: &[Symbol], buffer: &'a mut Buffer) -> &'a [u64] {
        let (message, parity) = word.split_at(self.k);
        self.simd.run(
            #[inline(always)]
            || {
                store(self.divide(message), buffer);
                Self::add_parity(buffer, parity);
            },
        );
        &buffer[..parity.len().div_ceil(SYMBOLS)]
    }

    fn locate(&self, bit: usize) -> (usize, Symbol) {
        let (slot, value) = Self::slot_and_value(bit % 64);
        (bit / 64 * SYMBOLS + slot, value)
    }
}
