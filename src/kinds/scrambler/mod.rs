//! Scramblers: additive ones, which add a fixed sequence to each frame, and self-synchronising ones.

mod check;
mod circuit;
mod core;
mod dvb_receiver;
mod in_link;
#[cfg(feature = "cli")]
mod presented;
#[cfg(feature = "cli")]
mod proof;
mod reference;
mod self_sync;
mod sequence;
mod sheet;
mod stage;
#[cfg(test)]
mod tests;

pub(crate) use self_sync::KIND as SELF_SYNC;
pub(crate) use stage::KIND;
