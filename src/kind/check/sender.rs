//! What `ber` asks of a decoder: the words to send to it, and what theory expects.

use crate::code::Code;
use crate::codec::{Chain, SoftBits};
use crate::field::Symbol;

/// Turns a message into the word that is sent for it.
type Encode = Box<dyn Fn(&mut Vec<Symbol>) + Send + Sync>;

/// Turns random messages into the words that go into a channel.
pub(crate) struct Sender {
    /// The symbols of a message, and of the word that is sent for it.
    pub message: usize,
    pub sent: usize,
    pub encode: Encode,
    /// The decoder takes a soft value for each bit.
    pub soft: Option<SoftBits>,
    /// The symbols at the end of an answer whose errors are not counted.
    pub uncounted: usize,
    pub theory: Theory,
    /// A link's transmitter has state, and stands in for `encode`.
    pub frames: Option<FrameSender>,
}

pub(crate) struct FrameSender {
    /// It takes a frame's symbols, and gives bits.
    pub encoder: Chain,
    pub first_byte: Option<Symbol>,
    /// So many frames go before those that are counted, for the receiver to lock on, and so many push the last one out.
    pub lead: usize,
    pub trail: usize,
}

impl Sender {
    pub fn of_frames(
        message: usize,
        sent: usize,
        soft: Option<SoftBits>,
        frames: FrameSender,
    ) -> Self {
        Self {
            message,
            sent,
            encode: Box::new(|_| {}),
            soft,
            uncounted: 0,
            theory: Theory::None,
            frames: Some(frames),
        }
    }
}

pub(crate) enum Theory {
    None,
    /// A word is right if it has no more errors than this code corrects.
    BoundedDistance(Code),
    /// Each weight of the paths that a decoder may take for the right one, with the message bits that
    /// those spoil for each that is sent.
    UnionBound(Vec<(usize, f64)>),
}
