//! The cutting of a frame of any length into the codewords of a block code.

mod circuit;
mod cut;
mod reference;
mod stage;

pub(crate) use stage::KIND;
