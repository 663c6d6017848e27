//! The source and the sink around a core. They decide what goes onto its inputs, and judge nothing.

mod pace;
mod pacing;
mod packets;
mod script;
mod source;
mod stream;
mod vector;

#[cfg(feature = "cli")]
pub(crate) use pacing::missed_waits;
pub(crate) use pacing::{LastPattern, Pacing, Pauses, Wait};
pub(super) use packets::PacketPlan;
pub(super) use script::ScriptDriver;
pub(super) use source::PacketSource;
pub(super) use stream::{Feedback, StreamDriver};
