//! The families of codes, with the keys that each takes.

use std::sync::Arc;

use super::{Code, Definition, advice, cyclic, linear, reed_solomon, secded};
use crate::error::Result;
use crate::field::syntax::Arguments;

/// How the codes of one family are named.
pub(crate) struct FamilySyntax {
    pub prefix: &'static str,
    pub example: &'static str,
    pub summary: &'static str,
    pub keys: &'static [&'static str],
    define: fn(&Arguments) -> Result<Definition>,
}

pub(crate) const FAMILIES: &[FamilySyntax] = &[
    FamilySyntax {
        prefix: "bch",
        example: "bch:15,5",
        summary: "BCH",
        keys: &["n", "k", "t", "q", "m", "poly", "first-root", "root-step"],
        define: advice::define_bch,
    },
    FamilySyntax {
        prefix: "rs",
        example: "rs:255,239",
        summary: "Reed-Solomon, systematic",
        keys: &["n", "k", "t", "q", "m", "poly", "first-root", "root-step", "basis"],
        define: reed_solomon::define,
    },
    FamilySyntax {
        prefix: "rs-eval",
        example: "rs-eval:5,3,q=5,points=0/1/2/3/4",
        summary: "Reed-Solomon by evaluation",
        keys: &["n", "k", "t", "q", "m", "poly", "points"],
        define: reed_solomon::define_by_evaluation,
    },
    FamilySyntax {
        prefix: "cyclic",
        example: "cyclic:7,3,g=0x17",
        summary: "Binary cyclic, from g(x)",
        keys: &["n", "k", "g"],
        define: cyclic::define,
    },
    FamilySyntax {
        prefix: "hamming",
        example: "hamming:7,4",
        summary: "Hamming, in cyclic form",
        keys: &["n", "k", "m", "poly"],
        define: cyclic::define_hamming,
    },
    FamilySyntax {
        prefix: "secded",
        example: "secded:72,64",
        summary: "Hsiao SECDED, for memories",
        keys: &["n", "k"],
        define: secded::define,
    },
    FamilySyntax {
        prefix: "linear",
        example: "linear:101010/010101",
        summary: "Binary linear, from G",
        keys: &[],
        define: linear::define,
    },
];

impl FamilySyntax {
    pub(super) fn code(&self, arguments: &Arguments) -> Result<Code> {
        Ok(Code { definition: Arc::new((self.define)(arguments)?), preset: None })
    }
}
