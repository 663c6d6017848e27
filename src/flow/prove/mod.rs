//! Formal proofs of a core's Verilog, against properties that are written in Verilog by themselves.
//!
//! Each kind states what its core does with data. The rules of the handshake are here, for all kinds.

mod adapter;
mod beats;
mod cases;
mod engine;
mod flags;
mod graph;
mod handshake;
mod solver;
mod sums;
#[cfg(test)]
mod tests;
mod trace;
mod verilog;
mod wiring;

pub(crate) use beats::beat_for_beat;
pub(crate) use engine::{ProofResult, Prover};
pub(crate) use verilog::{field_product, instance, literal};

use crate::error::Result;
use crate::kind::Kind;
use crate::kind::proof::{Property, UnderProof};

/// Lists all that is claimed of a module of some kind.
pub(crate) fn properties(
    kind: &dyn Kind,
    target: &UnderProof,
    is_generated: bool,
) -> Result<Vec<Property>> {
    let mut properties = kind.properties(target)?;
    if target.interface.has_streams() {
        let counts_beats = kind.is_one_for_one();
        properties.extend(flags::property(target).filter(|_| counts_beats));
        properties.extend(handshake::properties(target, is_generated, counts_beats));
    }
    Ok(properties)
}
