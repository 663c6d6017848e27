//! The trait of a streaming encoder or decoder.

use super::Packet;
use crate::error::Result;

/// Takes each packet that a codec gives. It may change the packet.
pub(crate) type Emit<'a> = &'a mut dyn FnMut(&mut Packet) -> Result<()>;

/// An encoder or a decoder. It may keep state from one packet to the next.
///
/// Most codecs change the packet in place and pass it on, so nothing is allocated or copied.
/// A clone of a codec that has taken nothing is in the state after reset, and shares its tables.
pub(crate) trait Codec: CloneCodec + Send + Sync {
    /// Takes a packet, or a [piece](Packet::continues) of one, and gives any number to `emit`.
    /// The packet's symbols are in the codec's alphabet. Its contents are unspecified afterwards.
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()>;

    /// Ends the stream, and gives what was held back.
    fn finish(&mut self, _emit: Emit) -> Result<()> {
        Ok(())
    }

    /// Whether the next packet may be a [run](Packet::run), which it then answers with a run.
    /// A word takes less time to decode than to unpack and to pass on by itself.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    fn takes_runs(&self) -> bool {
        false
    }

    /// Whether it fills in [`Packet::json`] when asked to. Otherwise the command writes the usual fields.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    fn writes_json(&self) -> bool {
        false
    }

    /// What the user should know once the stream has ended. With `all_failed`, no word of a file decoded.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    fn advice(&self, _all_failed: bool) -> Vec<String> {
        Vec::new()
    }

    /// For the model of a synchroniser: how often its output `locked` has changed.
    fn lock_changes(&self) -> usize {
        0
    }
}

/// Lets a boxed codec be cloned. Every codec that derives `Clone` has it.
pub(crate) trait CloneCodec {
    fn clone_codec(&self) -> Box<dyn Codec>;
}

impl<T: Codec + Clone + 'static> CloneCodec for T {
    fn clone_codec(&self) -> Box<dyn Codec> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Codec> {
    fn clone(&self) -> Self {
        (**self).clone_codec()
    }
}
