//! Stages that are joined by `then`.

mod check;
mod core;
mod frames;
#[cfg(feature = "cli")]
mod presented;
#[cfg(feature = "cli")]
mod proof;
mod sheet;
pub(crate) mod stage;
