//! The encoder's and the Viterbi decoder's circuits.

mod acs;
mod decoder;
mod encoder;
mod input;
mod traceback;

pub(super) use decoder::{ViterbiPlan, decoder};
pub(super) use encoder::{drawn_outputs, encoder};
