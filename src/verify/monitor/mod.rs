//! Follows a core's two streams, checks every rule of the handshake, and turns beats into packets.
//!
//! It goes by the ports alone, whoever wrote the core and whatever drives or simulates it. With
//! many instances it follows the one handshake that they share, and keeps the data of them all.

mod hold;
mod input;
mod output;
mod packet;
mod violation;
mod watcher;

pub(super) use input::Transaction;
pub(crate) use packet::OutputPacket;
pub(super) use packet::{OTHER_STATUS, SIDEBAND_OUT};
pub(super) use violation::{Followed, Violation, broken, violation};
pub(super) use watcher::Monitor;
