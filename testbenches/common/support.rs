//! What the test modules share.

use std::path::{Path, PathBuf};

use fecgen::{Algorithm, Code, Reference, Symbol, Values};
use proptest::test_runner::{Config, RngSeed};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A path from the top of the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn code(name: &str) -> Code {
    name.parse().unwrap_or_else(|error| panic!("{error}"))
}

pub fn reference(name: &str) -> Reference {
    Reference::new(&code(name)).unwrap()
}

/// The default decoder, and then every textbook one that suits the code.
pub fn every_decoder(code: &Code) -> Vec<Reference> {
    use Algorithm::*;
    let by_syndromes = [Peterson, Euclid, BerlekampMassey]
        .into_iter()
        .flat_map(|algorithm| [(algorithm, Values::Forney), (algorithm, Values::Frequency)]);
    let others =
        [BerlekampWelch, Meggitt, Table, Search, Trapping].map(|other| (other, Values::Forney));
    let textbook = (by_syndromes.chain(others))
        .filter_map(|(algorithm, values)| Reference::with_algorithm(code, algorithm, values).ok());
    let default = Reference::new(code).unwrap();
    [default].into_iter().chain(textbook).collect()
}

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0.random_range(0..limit)
    }

    pub fn symbols(&mut self, code: &Code, count: usize) -> Vec<Symbol> {
        let size = code.alphabet().size();
        (0..count).map(|_| self.below(size) as Symbol).collect()
    }

    /// The word with errors and erasures at distinct places, as many as fit, and the erasure flags.
    pub fn damage(
        &mut self,
        code: &Code,
        codeword: &[Symbol],
        errors: usize,
        erasures: usize,
    ) -> (Vec<Symbol>, Vec<bool>) {
        let (n, size) = (code.n(), code.alphabet().size());
        let (mut word, mut erased) = (codeword.to_vec(), vec![false; n]);
        let places = sample(&mut self.0, n, n.min(errors + erasures));
        for (count, index) in places.into_iter().enumerate() {
            erased[index] = count >= errors;
            // An erased symbol may happen to be right.
            let least = usize::from(!erased[index]);
            let error = (least + self.below(size - least)) as Symbol;
            word[index] = code.alphabet().add(word[index], error);
        }
        (word, erased)
    }
}

/// The preset, message and codeword of each vector.
pub fn vectors() -> impl Iterator<Item = (String, Vec<Symbol>, Vec<Symbol>)> {
    vectors_in(include_str!("../data/standards.jsonl"))
}

/// The same for words as they are sent, whose codes go by their families' names.
pub fn vectors_as_sent() -> impl Iterator<Item = (String, Vec<Symbol>, Vec<Symbol>)> {
    vectors_in(include_str!("../data/as-sent.jsonl"))
}

fn vectors_in(text: &str) -> impl Iterator<Item = (String, Vec<Symbol>, Vec<Symbol>)> {
    text.lines().map(|line| {
        let vector: serde_json::Value = serde_json::from_str(line).unwrap();
        let symbols = |key: &str| serde_json::from_value(vector[key].clone()).unwrap();
        let name = vector["code"].as_str().unwrap().to_owned();
        (name, symbols("message"), symbols("codeword"))
    })
}
