//! The inputs of each circuit, clock by clock, with the outputs that fecgen's reference gives.

use fecgen::{Field, Reference, Symbol};

#[derive(Clone, Copy, Debug)]
pub struct DividerInputs {
    pub enable: bool,
    pub first: bool,
    pub data_in: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct ChienInputs {
    pub enable: bool,
    pub load: bool,
    pub locator: u16,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChienOutputs {
    pub sum: Symbol,
    pub is_root: bool,
}

/// x^shift r(x) mod g(x), for a (7,3) cyclic code.
fn remainder(reference: &Reference, word: u8, shift: usize) -> u8 {
    // x^7 = 1 modulo g(x), so multiplying by x rotates the word.
    let mut bits: Vec<_> = (0..7).rev().map(|i| Symbol::from(word >> i & 1)).collect();
    bits.rotate_left(shift);
    // A codeword leaves no remainder. Taking away the one that starts alike leaves degree 3 or less.
    let codeword = reference.encode(&bits[..3]).expect("a message has three bits");
    bits.iter().zip(codeword).fold(0, |rest, (&r, c)| rest << 1 | u8::from(r != c))
}

/// One word, with the remainder of as much of it as has gone in, times x^shift.
pub fn division(reference: &Reference, word: u8, shift: usize) -> Vec<(DividerInputs, u8)> {
    let clock = |i: u8| {
        let inputs = DividerInputs { enable: true, first: i == 6, data_in: word >> i & 1 == 1 };
        (inputs, remainder(reference, word >> i, shift))
    };
    (0..7).rev().map(clock).collect()
}

/// All 128 words back to back, and then again with a pause after each bit.
pub fn every_division(reference: &Reference, shift: usize) -> Vec<(DividerInputs, u8)> {
    let mut vectors: Vec<_> = (0..128).flat_map(|word| division(reference, word, shift)).collect();
    for (inputs, held) in vectors.clone() {
        vectors.push((inputs, held));
        for (first, data_in) in [(false, false), (false, true), (true, false), (true, true)] {
            vectors.push((DividerInputs { enable: false, first, data_in }, held));
        }
    }
    vectors
}

/// All 16 elements, times alpha^power.
pub fn every_product(field: &Field, power: i64) -> Vec<(Symbol, Symbol)> {
    (0..16).map(|element| (element, field.mul(element, field.alpha_pow(power)))).collect()
}

/// A clock to load the locator, and one for each of the 15 positions.
pub fn search(field: &Field, locator: u16) -> Vec<(ChienInputs, ChienOutputs)> {
    let clock = |k: i64| {
        let term = |j: i64| field.mul(locator >> (4 * j) & 15, field.alpha_pow(j * k));
        let sum = (0..4).map(term).fold(0, |sum, term| field.add(sum, term));
        let load = k == 0;
        // The port changes after the load, to show that the circuit no longer looks at it.
        let locator = if load { locator } else { !locator };
        (ChienInputs { enable: !load, load, locator }, ChienOutputs { sum, is_root: sum == 0 })
    };
    (0..=15).map(clock).collect()
}

/// All 65,536 locators back to back. Each search has one pause, and half load with `enable` high.
pub fn every_search(field: &Field) -> impl Iterator<Item = (ChienInputs, ChienOutputs)> {
    (0..=u16::MAX).flat_map(|locator| {
        let mut vectors = search(field, locator);
        vectors[0].0.enable = locator % 2 == 1;
        let k = usize::from(locator % 15);
        let pause = ChienInputs { enable: false, load: false, locator: !locator };
        vectors.insert(k + 1, (pause, vectors[k].1));
        vectors
    })
}
