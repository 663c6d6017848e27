//! Encoders and decoders in software, as streams of packets.

mod chain;
mod packet;
mod regroup;
mod soft;
mod streaming;

pub(crate) use chain::Chain;
pub(crate) use packet::{Packet, WordStatus, ordered, ordered_in_halves};
pub(crate) use regroup::Regroup;
pub(crate) use soft::SoftBits;
pub(crate) use streaming::{Codec, Emit};
