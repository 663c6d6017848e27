//! The circuit generators, and [`Core`], which is what they make.

mod blocks;
mod chien;
mod control;
mod core;
mod decoder;
mod encoder;
mod gf;
mod matrix;
mod plan;
mod ports;
mod remainder;
mod solver;
mod stream;
mod syndrome;

pub use self::core::Core;
use plan::Plan;

use crate::outline::Architecture;

/// In clocks, when nothing pauses.
#[derive(Clone, Copy)]
pub(crate) struct Timing {
    /// From a word's first input to its first output.
    latency: usize,
    /// From its first output to its last, both counted.
    output_clocks: usize,
}

impl Timing {
    /// Of a core whose answer comes all at once.
    pub(crate) fn of(latency: usize) -> Self {
        Self { latency, output_clocks: 1 }
    }
}

/// `name`, numbered if it is one of several.
fn lane_name(name: &str, index: usize, count: usize) -> String {
    if count == 1 { name.into() } else { format!("{name}{index}") }
}
