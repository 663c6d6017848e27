//! The encoder and the decoder of interleaved blocks that have a part codeword by codeword.
//!
//! A symbol's place no longer says which codeword it is in, so the ports show a block as one word,
//! with one status. Inside is the pipeline of the plainly interleaved core, with other addresses.

mod check;
mod core;

pub(super) use self::core::ApartCore;
