//! The encoders and decoders of block codes.

mod addresses;
mod apart;
mod architecture;
pub(super) mod check;
mod combinational;
mod core;
mod decoder;
#[cfg(feature = "cli")]
pub(super) mod diagnosis;
mod encoder;
pub(super) mod facts;
mod framer;
#[cfg(feature = "cli")]
mod layouts;
pub(super) mod limits;
mod modes;
pub(super) mod options;
mod plan;
mod ports;
mod positions;
#[cfg(feature = "cli")]
pub(super) mod presented;
#[cfg(feature = "cli")]
pub(super) mod proof;
mod sheet;
pub(crate) mod stage;
#[cfg(test)]
mod tests;
mod turns;
mod whole_word;

pub(crate) use self::core::{BlockCore, module_stem};
#[cfg(feature = "cli")]
pub(crate) use layouts::solver_layouts;
pub(super) use whole_word::WholeWord;
