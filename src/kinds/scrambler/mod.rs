//! Additive scramblers, which add a fixed sequence to each frame.

mod check;
mod circuit;
mod core;
#[cfg(feature = "cli")]
mod presented;
#[cfg(feature = "cli")]
mod proof;
mod reference;
mod sequence;
mod sheet;
mod stage;
#[cfg(test)]
mod tests;

pub(crate) use stage::KIND;
