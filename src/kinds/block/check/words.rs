//! Received words: codewords with errors, from none to more than the code can take.

use rand::{Rng, RngCore};

use super::directed::{Directed, OPENING_WORDS};
use crate::code::Code;
use crate::error::Result;
use crate::field::{Poly, Symbol};
use crate::kind::check::{Random, Word, WordKind, WordMaker};
use crate::reference::Reference;
use crate::simd::Simd;

/// The default mix for a decoder, in sixteenths.
const MIX: [WordKind; 16] = {
    use WordKind::{AtEnds, AtLimit, Beyond, Clean, Correctable, Degenerate, Noise};
    [
        AtLimit,
        Clean,
        Correctable,
        Beyond,
        AtEnds,
        Noise,
        AtLimit,
        Correctable,
        Degenerate,
        AtLimit,
        Beyond,
        Correctable,
        AtEnds,
        AtLimit,
        Correctable,
        Beyond,
    ]
};

/// Says what stands at a place of the mix, for a code with these keys.
fn kind_at(place: usize, code: &Code) -> WordKind {
    match (MIX[place], place) {
        (_, 7 | 13) if code.has_erased_mask() => WordKind::ErasedPage,
        (_, 6 | 11) if code.layers().is_extended => WordKind::ParityBit,
        // One place keeps its scattered errors.
        (kind, 15) => kind,
        (WordKind::Correctable | WordKind::AtLimit, _) if code.burst().is_some() => WordKind::Burst,
        (WordKind::AtEnds, _) if code.burst().is_some() => WordKind::BurstAtEnd,
        (WordKind::Beyond, _) if code.burst().is_some() => WordKind::BeyondBurst,
        (kind, _) => kind,
    }
}

pub(crate) struct ReceivedWords {
    modes: Vec<ModeTables>,
    pub(super) has_erasures: bool,
    pub(super) directed: Option<Directed>,
    /// Without the code's distance, which can take seconds to find, words are clean or noise.
    pub uses_distance: bool,
}

struct ModeTables {
    code: Code,
    reference: Reference,
    /// These polynomials have all the code's roots but one group. Each is highest degree first.
    near_generators: Vec<Vec<Symbol>>,
}

impl ReceivedWords {
    pub fn new(modes: &[Code], simd: Simd) -> Result<Self> {
        let mode = |code: &Code| {
            let reference = Reference::with_simd(&code.without_turns(), simd)?;
            Ok(ModeTables { code: code.clone(), reference, near_generators: near_generators(code) })
        };
        let modes = modes.iter().map(mode).collect::<Result<_>>()?;
        Ok(Self { modes, has_erasures: false, directed: None, uses_distance: true })
    }

    fn damage(&self, code: &Code, kind: WordKind, rng: &mut Random, word: &mut Word) {
        let (n, redundancy, largest) =
            (word.symbols.len(), code.distance() - 1, (code.alphabet().size() - 1) as Symbol);
        let erasures = match kind {
            _ if !self.has_erasures || kind == WordKind::Clean || rng.random_ratio(1, 4) => 0,
            WordKind::Beyond | WordKind::Noise if rng.random_ratio(1, 4) => {
                rng.random_range(redundancy + 1..=n)
            }
            _ => rng.random_range(0..=redundancy),
        };
        let most = (redundancy.saturating_sub(erasures) / 2).min(code.t());
        let errors = match kind {
            WordKind::Correctable | WordKind::AtEnds => rng.random_range(most.min(1)..=most),
            WordKind::AtLimit => most,
            WordKind::Beyond => most + rng.random_range(1..=3),
            WordKind::Degenerate => rng.random_range(0..=most),
            WordKind::ParityBit => rng.random_range(1..=most + 1),
            WordKind::ErasedPage => rng.random_range(0..=most + 1),
            _ => 0,
        };

        // `erased` first gathers every position that is hit.
        let hits = (errors + erasures).min(n);
        if kind == WordKind::AtEnds {
            let ends = if rng.random() { [0, n - 1] } else { [n - 1, 0] };
            word.erased.extend(ends.iter().take(hits.min(rng.random_range(1..=2))));
        }
        if kind == WordKind::ParityBit {
            word.erased.push(n - 1);
        }
        if hits > n / 2 || hits > 64 {
            let others = rand::seq::index::sample(rng, n, hits)
                .into_iter()
                .filter(|index| !word.erased.contains(index));
            let others: Vec<_> = others.take(hits - word.erased.len()).collect();
            word.erased.extend(others);
        }
        while word.erased.len() < hits {
            let index = rng.random_range(0..n as u32) as usize;
            if !word.erased.contains(&index) {
                word.erased.push(index);
            }
        }
        for (hit, &index) in word.erased.iter().enumerate() {
            // An erased symbol is sometimes right, which the count of changes must show.
            let least = Symbol::from(hit >= erasures || rng.random_ratio(3, 4));
            word.symbols[index] ^= rng.random_range(least..=least * largest);
        }
        word.erased.truncate(erasures);

        if kind == WordKind::Degenerate {
            let patterns = &self.modes[word.mode].near_generators;
            let pattern = &patterns[rng.random_range(0..patterns.len())];
            let room = n + code.mother().n() - code.n() - pattern.len();
            let (start, factor) = (rng.random_range(0..=room), rng.random_range(1..=largest));
            for (symbol, &coefficient) in word.symbols.iter_mut().skip(start).zip(pattern) {
                *symbol ^= code.to_wire(code.alphabet().mul(coefficient, factor));
            }
        }
    }
}

impl WordMaker for ReceivedWords {
    fn make(&self, index: u64, rng: &mut Random, word: &mut Word) -> WordKind {
        let (ModeTables { code, reference, near_generators }, length) =
            (&self.modes[word.mode], word.symbols.len());
        if length <= code.parity() {
            word.erased.extend((0..length).filter(|_| self.has_erasures && rng.random_ratio(1, 8)));
            return WordKind::Noise;
        }
        if let Some(directed) = &self.directed
            && let Some(number) = directed.number(index)
        {
            reference.encode_in_place(&mut word.symbols);
            directed.spoil(number, &mut word.symbols);
            return WordKind::Directed;
        }
        // The first words go through the mix in order, so that even a short run has every kind.
        let place =
            if index < OPENING_WORDS { index as usize } else { rng.next_u32() as usize % 16 };
        let kind = match kind_at(place, code) {
            WordKind::Clean => WordKind::Clean,
            WordKind::Degenerate if near_generators.is_empty() => WordKind::Noise,
            kind if self.uses_distance => kind,
            _ => WordKind::Noise,
        };
        match kind {
            WordKind::Noise => {}
            WordKind::ErasedPage => word.symbols.fill((code.alphabet().size() - 1) as Symbol),
            _ => reference.encode_in_place(&mut word.symbols),
        }
        match kind {
            WordKind::Burst | WordKind::BurstAtEnd | WordKind::BeyondBurst => {
                add_burst(code, kind, rng, &mut word.symbols)
            }
            _ if self.uses_distance => self.damage(code, kind, rng, word),
            _ => {}
        }
        kind
    }

    fn without_errors(&self, word: &Word) -> Vec<Symbol> {
        let (reference, mut symbols) = (&self.modes[word.mode].reference, word.symbols.clone());
        if reference.correct_in_place(&mut symbols, &word.erased).is_none() {
            let message = reference.message_of(&symbols);
            symbols[..message.len()].copy_from_slice(&message);
            reference.encode_in_place(&mut symbols);
        }
        symbols
    }
}

/// The first and last bits of a burst are wrong, and those between are random.
fn add_burst(code: &Code, kind: WordKind, rng: &mut Random, bits: &mut [Symbol]) {
    let (n, longest) = (bits.len(), code.burst().unwrap_or(1));
    let wraps = kind == WordKind::BeyondBurst && longest > 1 && rng.random_ratio(1, 4);
    let length = match kind {
        _ if wraps => rng.random_range(2..=longest),
        WordKind::BeyondBurst => rng.random_range(longest + 1..=n.min(2 * longest + 1)),
        _ if rng.random() => longest,
        _ => rng.random_range(1..=longest),
    };
    let start = match kind {
        _ if wraps => n - rng.random_range(1..length),
        WordKind::BurstAtEnd => usize::from(rng.random::<bool>()) * (n - length),
        _ => rng.random_range(0..=n - length),
    };
    for place in 0..length {
        bits[(start + place) % n] ^=
            Symbol::from(place == 0 || place + 1 == length || rng.random());
    }
}

/// Gives g(x) with one root's minimal polynomial divided out, for a few roots at each end of the run.
fn near_generators(code: &Code) -> Vec<Vec<Symbol>> {
    let crate::code::Structure::Roots { generator, roots, embedding } = code.structure() else {
        return Vec::new();
    };
    let without = |root: usize| {
        let factor: Poly = embedding.minimal_polynomial(roots.exponent(root));
        generator.div_rem(&factor, code.alphabet()).0.coefficients().iter().rev().copied().collect()
    };
    (0..roots.count).filter(|&root| root < 4 || root + 4 >= roots.count).map(without).collect()
}
