//! Convolutional codes in software.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod encoder;
mod forward;
#[cfg(test)]
mod tests;
mod textbook;
mod viterbi;

pub(super) use encoder::ShiftRegister;
pub(super) use textbook::Trellis;
pub(super) use viterbi::{Decided, Viterbi};
