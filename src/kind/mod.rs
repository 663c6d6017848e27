//! The questions that every kind of core answers, and [`Core`], which is one that has been built.
//!
//! The commands, the testbench, the data sheet, the proofs and diagnosis ask these questions, and
//! never which kind they have. The answers are in `kinds/`, a folder for each.

pub(crate) mod check;
mod codec_options;
mod core;
pub(crate) mod core_part;
mod definition;
#[cfg(feature = "cli")]
pub(crate) mod diagnosis;
mod facts;
mod given;
pub(crate) mod link;
mod packets;
#[cfg(feature = "cli")]
pub(crate) mod proof;
pub(crate) mod sheet;
pub(crate) mod stage;
mod timing;
#[cfg(feature = "cli")]
pub(crate) mod words;

pub use self::core::Core;
pub(crate) use definition::Kind;
pub(crate) use given::{Given, Origin};
pub(crate) use timing::Timing;
