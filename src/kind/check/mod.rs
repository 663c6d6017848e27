//! What verification asks of a kind of core, and the plain data in the questions.

mod coverage;
mod frame;
mod mismatch;
mod questions;
mod random;
mod sample;
mod sender;
mod word;
mod word_kind;

pub(crate) use coverage::Coverage;
pub(crate) use frame::{Frame, FramingError};
pub use mismatch::Mismatch;
pub(crate) use mismatch::{Observed, Symptom};
pub(crate) use questions::{
    BareCircuit, BareInputs, BareWiring, Checked, CircuitChecker, Corrector, HeldInputs, Model,
    Traffic, TrafficPlan, WordMaker, only_answer,
};
pub(crate) use random::{Random, add_noise, fill_symbols, random_for};
pub(crate) use sample::{
    Bit, Sample, data_port_bits, hex, kept_symbols, number, symbols, to_bits, to_symbols,
};
pub(crate) use sender::{FrameSender, Sender, Theory};
pub use word::{Answer, Status, Word};
pub(crate) use word_kind::WordKind;
