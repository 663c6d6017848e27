//! The encoder and decoder that keep up with the simulator, for characteristic 2.
//!
//! Division by g, the syndromes of the remainder and the locator's values at all
//! positions are each linear over GF(2), so each is a sum of rows from a table.
//! Only Berlekamp-Massey and Forney multiply. Nothing here allocates per word.
//! Where the processor allows, `vector` takes over the commonest Reed-Solomon codes.

mod chien;
mod decoder;
mod divider;
#[cfg(target_arch = "x86_64")]
mod fold;
mod locator;
mod logs;
mod packed;
mod rows;
mod steps;
mod syndromes;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod vector;

pub(super) use decoder::FastDecoder;
pub(super) use divider::{Divider, divider};
pub(super) use packed::PackedSyndromes;
