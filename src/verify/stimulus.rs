//! The words that a core is tried on. Word number i depends on the seed and on i
//! alone, so threads and lanes can make theirs in any order.

use rand::{Rng, RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Oracle, Word};
use crate::code::Code;
use crate::error::{Result, bail};
use crate::field::{Poly, Symbol};
use crate::outline::CoreKind;

pub(crate) type Random = Xoshiro256PlusPlus;

/// About a day of simulation for the smallest cores.
const MOST_EXHAUSTIVE_BITS: usize = 36;

/// What was done to a word.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// A random message or element, or a word from an exhaustive run.
    Plain,
    Clean,
    Correctable,
    /// As many errors and erasures as the code can take.
    AtLimit,
    /// Correctable, in the first or last position or both.
    AtEnds,
    Beyond,
    /// Built so that all syndromes but a few are zero, as random words never are.
    Degenerate,
    Noise,
}

impl Kind {
    pub const ALL: [(Self, &str); 8] = [
        (Self::Plain, "plain"),
        (Self::Clean, "clean"),
        (Self::Correctable, "1 to t errors"),
        (Self::AtLimit, "t errors"),
        (Self::AtEnds, "errors at the ends"),
        (Self::Beyond, "more than t errors"),
        (Self::Degenerate, "degenerate syndromes"),
        (Self::Noise, "noise"),
    ];

    /// The default mix for a decoder, in sixteenths.
    const MIX: [Self; 16] = {
        use Kind::{AtEnds, AtLimit, Beyond, Clean, Correctable, Degenerate, Noise};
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
}

pub(crate) struct Stimulus<'a> {
    pub oracle: Oracle<'a>,
    pub seed: u64,
    /// Every possible word in turn, in place of random ones.
    exhaustive: bool,
    /// Polynomials with all the code's roots but one group, highest degree first.
    near_generators: Vec<Vec<Symbol>>,
}

impl<'a> Stimulus<'a> {
    pub fn random(oracle: Oracle<'a>, seed: u64) -> Self {
        let near_generators =
            oracle.code.as_ref().map_or(Vec::new(), |(code, _)| near_generators(code));
        Self { oracle, seed, exhaustive: false, near_generators }
    }

    /// Also returns the number of words, counting each pattern of erasures.
    pub fn exhaustive(oracle: Oracle<'a>, seed: u64) -> Result<(Self, u64)> {
        let (field, length) = (oracle.outline.input_field(), oracle.outline.shape.symbols_in);
        let bits = length * (field.degree() + usize::from(oracle.outline.options.erasures));
        if bits > MOST_EXHAUSTIVE_BITS {
            bail!(
                "--exhaustive would take 2^{bits} words, and the limit is 2^{MOST_EXHAUSTIVE_BITS}; use --words N"
            );
        }
        Ok((Self { oracle, seed, exhaustive: true, near_generators: Vec::new() }, 1 << bits))
    }

    pub fn word(&self, index: u64) -> Word {
        let mut word = Word::default();
        self.fill(index, &mut word);
        word
    }

    /// Makes word number `index` in the space of an earlier one.
    #[inline(always)]
    pub fn fill(&self, index: u64, word: &mut Word) -> Kind {
        let outline = self.oracle.outline;
        let (field, length) = (outline.input_field(), outline.shape.symbols_in);
        let (bits, largest) = (field.degree(), (field.size() - 1) as Symbol);
        word.symbols.resize(length, 0);
        word.erased.clear();
        if self.exhaustive {
            for (place, symbol) in word.symbols.iter_mut().rev().enumerate() {
                *symbol = (index >> (place * bits)) as Symbol & largest;
            }
            let erasable = if self.oracle.outline.options.erasures { length } else { 0 };
            word.erased
                .extend((0..erasable).filter(|place| index >> (length * bits + place) & 1 == 1));
            return Kind::Plain;
        }

        let mut rng = random_for(self.seed, index);
        fill_symbols(&mut rng, &mut word.symbols, largest);
        match rng.next_u32() % 64 {
            0 => word.symbols.fill(0),
            1 => word.symbols.fill(largest),
            _ => {}
        }
        let Some((code, reference)) = self
            .oracle
            .code
            .as_ref()
            .filter(|_| self.oracle.outline.options.core != CoreKind::Encoder)
        else {
            return Kind::Plain;
        };
        // The first words go through the mix in order, so that even a short run has every kind.
        let kind =
            Kind::MIX[if index < 16 { index as usize } else { rng.next_u32() as usize % 16 }];
        let has_distance = outline.code_with_distance().is_some();
        let kind = match kind {
            Kind::Clean => kind,
            Kind::Degenerate if self.near_generators.is_empty() => Kind::Noise,
            _ if has_distance => kind,
            _ => Kind::Noise,
        };
        if kind != Kind::Noise {
            reference.encode_in_place(&mut word.symbols);
        }
        if has_distance {
            self.damage(code, kind, &mut rng, word);
        }
        kind
    }

    fn damage(&self, code: &Code, kind: Kind, rng: &mut Random, word: &mut Word) {
        let (n, redundancy, largest) =
            (code.n(), code.distance() - 1, (code.alphabet().size() - 1) as Symbol);
        let erasures = match kind {
            _ if !self.oracle.outline.options.erasures
                || kind == Kind::Clean
                || rng.random_ratio(1, 4) =>
            {
                0
            }
            Kind::Beyond | Kind::Noise if rng.random_ratio(1, 4) => {
                rng.random_range(redundancy + 1..=n)
            }
            _ => rng.random_range(0..=redundancy),
        };
        let most = redundancy.saturating_sub(erasures) / 2;
        let errors = match kind {
            Kind::Plain | Kind::Clean | Kind::Noise => 0,
            Kind::Correctable | Kind::AtEnds => rng.random_range(most.min(1)..=most),
            Kind::AtLimit => most,
            Kind::Beyond => most + rng.random_range(1..=3),
            Kind::Degenerate => rng.random_range(0..=most),
        };

        // `erased` first gathers every position that is hit.
        let hits = (errors + erasures).min(n);
        if kind == Kind::AtEnds {
            let ends = if rng.random() { [0, n - 1] } else { [n - 1, 0] };
            word.erased.extend(ends.iter().take(hits.min(rng.random_range(1..=2))));
        }
        if hits > n / 2 || hits > 64 {
            let others = rand::seq::index::sample(rng, n, hits)
                .into_iter()
                .filter(|index| !word.erased.contains(index));
            let others: Vec<_> = others.take(hits - word.erased.len()).collect();
            word.erased.extend(others);
        }
        while word.erased.len() < hits {
            let index = rng.random_range(0..n);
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

        if kind == Kind::Degenerate {
            let pattern = &self.near_generators[rng.random_range(0..self.near_generators.len())];
            let (start, factor) =
                (rng.random_range(0..=n - pattern.len()), rng.random_range(1..=largest));
            for (symbol, &coefficient) in word.symbols[start..].iter_mut().zip(pattern) {
                *symbol ^= code.to_wire(code.alphabet().mul(coefficient, factor));
            }
        }
    }
}

/// An independent generator for each `stream` of a seed.
pub(crate) fn random_for(seed: u64, stream: u64) -> Random {
    Random::seed_from_u64(seed.wrapping_mul(0xD129_1A2B_5C3F_9E47).rotate_left(32) ^ stream)
}

/// `largest` is one less than a power of two.
#[inline(always)]
pub(crate) fn fill_symbols(rng: &mut Random, symbols: &mut [Symbol], largest: Symbol) {
    if largest == 1 {
        for chunk in symbols.chunks_mut(64) {
            let bits = rng.next_u64();
            chunk
                .iter_mut()
                .enumerate()
                .for_each(|(place, symbol)| *symbol = (bits >> place & 1) as Symbol);
        }
    } else {
        rng.fill_bytes(bytemuck::cast_slice_mut(symbols));
        symbols.iter_mut().for_each(|symbol| *symbol = Symbol::from_le(*symbol) & largest);
    }
}

/// g(x) with one root's minimal polynomial divided out, for a few roots at each end of the run.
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
