//! Running a user's own core in Icarus or Verilator, against the reference.

mod bench;
mod harness;
mod instance;
mod parameters;
mod pins;
mod shrink;
mod stream;

pub(crate) use bench::Bench;
pub(crate) use parameters::{RealCrc, real_crc};
pub(crate) use shrink::{Shrunk, shrink};
pub(crate) use stream::{Stream, Streams};

use std::time::Duration;

use super::{HdlSimulator, Setting, Sources};

/// A user's core, and how it must be driven.
pub(crate) struct Design {
    pub sources: Sources,
    pub top: String,
    pub parameters: Vec<Setting>,
    pub ties: Vec<Setting>,
    pub simulator: HdlSimulator,
    /// The fewest idle clocks after each beat, and after a word's last.
    pub symbol_gap: u32,
    pub word_gap: u32,
    /// The input pauses only between words.
    pub unbroken_words: bool,
    pub reset_clocks: u32,
    pub resets_in_mid_word: bool,
    /// The clocks without progress that make a hang.
    pub patience: u64,
    /// How long the simulator may stay at one moment of simulated time.
    pub timeout: Duration,
}
