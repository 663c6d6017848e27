//! Encoders and decoders in software, one algorithm a file.
//!
//! Every decoder returns the one codeword with 2 errors + erasures < d, or fails,
//! so all of them agree on every word. They work on the mother code, and `layers` does the rest.

mod algebraic;
mod algorithm;
mod berlekamp_massey;
mod berlekamp_welch;
mod binary;
mod blocks;
pub(crate) mod bytes;
mod checks;
mod decoder;
mod differences;
mod euclid;
mod fast;
mod forney;
mod frequency;
mod interleaving;
mod layers;
mod locator;
mod meggitt;
mod message;
mod pages;
mod peterson;
pub(crate) mod properties;
mod register;
mod search;
mod shortened;
mod syndrome;
mod table;
mod trapping;
mod turns;
mod words;
pub(crate) mod working;

pub use algorithm::{Algorithm, Values};
pub use blocks::Decoded;
pub(crate) use blocks::differences;
pub(crate) use interleaving::{
    BlockPart, Interleaving, check_depth, indices_in_word, interleaved, substream,
};
pub(crate) use message::generator_matrix;
pub(crate) use pages::{PageSize, ParityAt, SectorMap};
pub(crate) use register::SyndromeRegister;
pub(crate) use shortened::check_can_shorten;
pub(crate) use syndrome::SyndromeFormer;
pub(crate) use turns::Turns;
pub use words::Reference;

use crate::code::Code;
use crate::field::{Poly, Symbol};
use checks::Checks;
use working::Working;

/// The values of a word of a BCH or Reed-Solomon code at the code's consecutive roots.
pub(crate) fn syndromes(code: &Code, word: &[Symbol]) -> Vec<Symbol> {
    let checks = Checks::new(&code.mother());
    checks.syndromes(&checks.lift(word))
}

/// The shortest error locator, with constant term 1, that explains the syndromes.
pub(crate) fn locator(code: &Code, syndromes: &[Symbol]) -> Poly {
    berlekamp_massey::locator(syndromes, code.field(), &mut Working::discarded()).polynomial
}
