//! Reed-Solomon codes of up to 32 checks, in vectors of symbols.
//!
//! Every stage is a sum of vectors, each times one symbol. `coder` has the stages, and there is a
//! way to multiply for each instruction set.
#![allow(unsafe_code, reason = "calls instructions that need detected processor features")]

mod affine;
mod coder;
mod multiplier;
mod shuffle;

use self::affine::BitMatrices;
pub(super) use self::coder::VectorCoder;
use self::coder::{MOST_CHECKS, Stages};
use self::shuffle::Shuffle;
use super::logs::Logs;
use crate::code::Code;
use crate::simd::Simd;

/// Gives `None` unless this processor has a way to multiply the code's symbols.
pub(super) fn vector_coder(code: &Code, logs: &Logs, simd: Simd) -> Option<Box<dyn VectorCoder>> {
    let roots = code.roots().filter(|roots| roots.count <= MOST_CHECKS)?;
    if *code.alphabet() != roots.field || roots.field.characteristic() != 2 {
        return None;
    }
    // Beyond 12 bits, the matrices and the powers outgrow the cache.
    Some(match (roots.field.degree(), simd.has_gfni()) {
        (..=8, true) => {
            Box::new(Stages::new(BitMatrices::<1>::new(code, roots, simd)?, code, roots, logs))
        }
        (..=12, true) => {
            Box::new(Stages::new(BitMatrices::<2>::new(code, roots, simd)?, code, roots, logs))
        }
        (..=8, _) => Box::new(Stages::new(Shuffle::new(code, roots, simd)?, code, roots, logs)),
        _ => return None,
    })
}
