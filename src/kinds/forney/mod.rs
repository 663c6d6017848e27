//! Forney's convolutional interleaver of bytes.

mod circuit;
mod reference;
mod sizes;
mod stage;

pub(crate) use stage::KIND;
