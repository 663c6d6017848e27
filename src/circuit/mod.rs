//! The circuit generators, and [`Core`], which is what they make.

mod blocks;
mod chien;
mod control;
mod core;
mod decoder;
mod encoder;
mod gf;
mod matrix;
mod options;
mod plan;
mod ports;
mod remainder;
mod solver;
mod stream;
mod syndrome;

pub use self::core::Core;
pub(crate) use self::core::Subject;
pub use options::{Architecture, CoreKind, Optimize, Options};
use plan::Plan;
pub(crate) use plan::{check_erasures, check_flags, check_interleave, is_word_code};
pub(crate) use stream::Shape;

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
