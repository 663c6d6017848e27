//! Convolutional codes: their encoders, and their Viterbi decoders.

mod check;
mod circuit;
mod code;
mod codec;
mod core;
#[cfg(feature = "cli")]
mod diagnosis;
mod explain;
mod in_link;
#[cfg(feature = "cli")]
mod loss;
mod name;
#[cfg(feature = "cli")]
mod presented;
#[cfg(feature = "cli")]
mod proof;
mod reference;
mod sheet;
mod spectrum;
mod stage;

#[cfg(feature = "cli")]
pub(crate) use name::PRESETS;
pub(crate) use stage::KIND;
