//! Stages that are joined by `then`.

mod channel;
mod check;
mod circuit;
mod core;
mod ends;
mod facts;
mod frame_length;
mod frames;
mod packet_stage;
#[cfg(feature = "cli")]
mod presented;
pub(crate) mod presets;
#[cfg(feature = "cli")]
mod proof;
mod sheet;
mod software;
mod stage;

pub(crate) use frame_length::KIND as FRAME_LENGTH;
pub(crate) use frames::Link;
pub(crate) use packet_stage::in_link;
