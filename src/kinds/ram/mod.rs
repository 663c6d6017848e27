//! A RAM that stores codewords, with partial writes and a scrubber.

mod check;
mod circuit;
mod core;
mod ports;
#[cfg(feature = "cli")]
mod presented;
#[cfg(feature = "cli")]
mod proof;
mod reference;
mod sheet;

pub(super) use self::core::Ram;
