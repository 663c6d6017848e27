//! How a frame is cut, which is all that the reference and the circuit share.

use crate::field::Symbol;

#[derive(Clone, Copy)]
pub(super) struct BlockCut {
    /// The bytes that go into the code at a time.
    pub bytes: usize,
    /// This byte fills up the last piece. Without one that is a word of the shortened code.
    pub fill: Option<Symbol>,
    /// To a receiver, a frame that needs fill has lost bytes.
    pub is_receiver: bool,
}
